import random
from dataclasses import replace
from datetime import datetime

import pytest
from PySide6.QtCore import QDate, Qt, QTimer
from PySide6.QtWidgets import QApplication, QCalendarWidget, QListWidget

from core.formats.files import load_project, save_project
from core.model.project import Project
from core.model.validation import validate
from fjsp_desktop.common import resources
from fjsp_desktop.editors.grid.view import SheetView
from tests.support.shops import random_shop

Key = Qt.Key
CONTROL = Qt.KeyboardModifier.ControlModifier


def type_keys(qtbot, text):
    for letter in text:
        key = {"\t": Key.Key_Tab, "\n": Key.Key_Return}.get(letter, letter)
        qtbot.keyClick(QApplication.focusWidget(), key)
        QApplication.processEvents()


def go_to(window, page, row, column):
    window.tables.open_page(page)
    page.panes[0].view.select([row], column)
    return page.panes[0].view


def in_next_dialog(fill):
    def act():
        dialog = QApplication.activeModalWidget()
        try:
            fill(dialog)
            dialog.ok.click()
        finally:
            if dialog.isVisible():
                dialog.reject()

    QTimer.singleShot(0, act)


def test_a_shop_is_typed_from_nothing_and_undone(qtbot, window):
    window.session.new()
    empty = window.document.project
    view = window.tables.routings.pane.view
    type_keys(qtbot, "A\tCut\t3\t\t4\t\tDrill\t\t2.5\t\tB\t\t1\n")
    jobs = window.document.instance.jobs
    assert [[step.times for step in job.operations] for job in jobs] == [
        [{"M1": 3, "M3": 4}, {"M2": 2.5}],
        [{"M1": 1}],
    ]
    assert validate(window.document.instance) == []
    while window.document.modified:
        qtbot.keyClick(view, Key.Key_Z, CONTROL)
    assert window.document.project == empty
    qtbot.keyClick(view, Key.Key_Y, CONTROL)
    assert window.document.instance.jobs[0].name == "A"


def test_a_refused_entry_says_why_and_stays_on_its_cell(qtbot, window):
    view = go_to(window, window.tables.routings, 0, 2)
    type_keys(qtbot, "abc\n")
    assert window.tables.routings.pane.refusal.text() == 'Shaft · 1, Lathe: "abc" is not a number.'
    assert (view.currentIndex().row(), window.document.modified) == (0, False)


def test_typing_on_after_a_refused_entry_changes_no_cell_and_keeps_the_reason(qtbot, window):
    go_to(window, window.tables.routings, 0, 2)
    refusal = window.tables.routings.pane.refusal
    type_keys(qtbot, "3o\t5\t")
    assert refusal.isVisible() and '"3o5" is not a number' in refusal.text() and not window.document.modified
    for _letter in "o5":
        qtbot.keyClick(QApplication.focusWidget(), Key.Key_Backspace)
    type_keys(qtbot, "0\t6\t")
    assert window.document.instance.jobs[0].operations[0].times == {"Lathe": 30, "Mill": 6}
    view = go_to(window, window.tables.routings, 0, 2)
    type_keys(qtbot, "3o\n")
    qtbot.keyClick(QApplication.focusWidget(), Key.Key_Escape)
    assert view.hasFocus() and not refusal.isVisible() and view.currentIndex().data() == "30"


def test_a_bad_cell_is_marked_listed_and_reached_by_a_click(qtbot, window):
    view = go_to(window, window.tables.routings, 1, 3)
    type_keys(qtbot, "-2\n")
    problems = window.tables.problems.list
    qtbot.waitUntil(problems.isVisible)
    assert "negative" in view.table.index(1, 3).data(Qt.ItemDataRole.ToolTipRole)
    window.tables.open_page(window.tables.jobs)
    qtbot.mouseClick(
        problems.viewport(), Qt.MouseButton.LeftButton, pos=problems.visualItemRect(problems.item(0)).center()
    )
    assert view.isVisible() and view.currentIndex() == view.table.index(1, 3)
    window.document.undo_stack.undo()
    qtbot.waitUntil(lambda: not problems.isVisible() and not view.table.marks)


def test_a_check_that_ends_during_typing_leaves_the_entry_alone(qtbot, window):
    go_to(window, window.tables.routings, 0, 2)
    with qtbot.waitSignal(window.tables.checker.checked):
        type_keys(qtbot, "-2\t1")
    type_keys(qtbot, "5\n")
    assert window.document.instance.jobs[0].operations[0].times == {"Lathe": -2, "Mill": 15}


def test_blocks_and_rows_are_worked_by_shortcuts(qtbot, window):
    view = go_to(window, window.tables.routings, 0, 2)
    QApplication.clipboard().setText("7\t8\n9\t\n")
    qtbot.keyClick(view, Key.Key_V, CONTROL)
    assert window.document.undo_stack.count() == 1
    view.selectAll()
    qtbot.keyClick(view, Key.Key_C, CONTROL)
    assert QApplication.clipboard().text() == "Shaft\tTurn\t7\t8\nShaft\tSlot\t9\t–\nGear\t\t–\t4\n"
    view = go_to(window, window.tables.jobs, 0, 0)
    qtbot.keyClick(view, Key.Key_D, CONTROL)
    qtbot.keyClick(view, Key.Key_Down, Qt.KeyboardModifier.AltModifier)
    assert [job.name for job in window.document.instance.jobs] == ["Shaft", "Gear", "Shaft (2)"]
    qtbot.keyClick(view, Key.Key_Delete, CONTROL)
    assert len(window.document.instance.jobs) == 2


def test_a_due_date_is_picked_from_the_calendar(qtbot, window):
    window.document.edit("", replace(window.document.instance, start=datetime(2027, 1, 11, 6)))
    window.tables.everything.setChecked(True)
    view = go_to(window, window.tables.jobs, 0, 3)
    qtbot.keyClick(view, Key.Key_F2)
    editor = QApplication.focusWidget()
    qtbot.keyClick(editor, Key.Key_Down, Qt.KeyboardModifier.AltModifier)
    editor.findChild(QCalendarWidget).clicked.emit(QDate(2027, 1, 14))
    qtbot.keyClick(editor, Key.Key_Return)
    qtbot.waitUntil(lambda: window.document.instance.jobs[0].due == datetime(2027, 1, 14, 23, 59))


def test_shifts_are_preset_and_copied_and_a_holiday_reaches_all(window):
    page = window.tables.machines
    window.tables.everything.setChecked(True)
    go_to(window, page, 0, 0)
    in_next_dialog(lambda dialog: None)
    page.shifts.tools.actions()[0].menu().actions()[2].trigger()
    assert [len(machine.shifts) for machine in window.document.instance.machines] == [2, 0]
    in_next_dialog(lambda dialog: dialog.findChild(QListWidget).item(0).setCheckState(Qt.CheckState.Checked))
    page.copy_rule()
    in_next_dialog(lambda dialog: None)
    page.add_holiday()
    shop = window.document.instance
    assert [(len(machine.shifts), len(machine.downtime)) for machine in shop.machines] == [(2, 1)] * 2
    assert validate(shop) == []


def test_transport_is_set_up_with_a_station_a_fleet_and_positions(window):
    page = window.tables.transport
    page.used.click()
    page.station.activated.emit(page.station.count() - 1)
    page.returns.click()
    page.unlimited.click()
    page.vehicles.setValue(3)
    typed = [(0, 0, "0"), (0, 1, "0"), (1, 0, "120"), (1, 1, "0"), (2, 1, "60")]
    in_next_dialog(lambda dialog: dialog.findChild(SheetView).table.write("", typed))
    page.fill_from_positions()
    assert window.document.instance.transport.times == ((0, None, None), (None, 0, None), (None, None, 0))
    in_next_dialog(lambda dialog: dialog.findChild(SheetView).table.write("", [*typed, (2, 0, "0")]))
    page.fill_from_positions()
    transport = window.document.instance.transport
    assert (transport.station, transport.return_to_station, transport.vehicles) == ("Station", True, 3)
    assert transport.times == ((0, 2, 1), (2, 0, 3), (1, 3, 0))
    assert validate(window.document.instance) == []


def test_changing_the_unit_asks_whether_to_convert(window, user):
    unit = window.tables.shop.unit
    for answer, expected in (("Cancel", ("min", 4)), ("Convert", ("s", 240))):
        user.answers = [answer]
        unit.setCurrentIndex(0)
        unit.activated.emit(0)
        assert (unit.currentData(), window.document.instance.jobs[1].operations[0].times["Mill"]) == expected


@pytest.mark.parametrize("seed", range(3))
def test_any_run_of_edits_can_be_drawn_saved_and_undone(window, tmp_path, seed):
    plant = load_project(resources.FOLDER / "samples" / "pump-plant.json")[0]
    rng, start = random.Random(seed), plant if seed == 2 else Project(random_shop(seed))
    texts = [
        "",
        "-",
        "0",
        "-1",
        "2.5",
        "abc",
        "M1",
        "J1",
        "x",
        "07:00",
        "2027-01-12 08:00",
        "零件 <b>",
        "1\t2\n3\t4",
    ]
    window.document.reset(start)
    window.tables.everything.setChecked(True)
    panes = [(page, pane) for page in window.tables.pages for pane in page.panes]
    for _round in range(120):
        page, pane = rng.choice(panes)
        window.tables.open_page(page)
        rows, columns = pane.model.rowCount(), pane.model.columnCount()
        if not (rows and columns):
            continue
        pane.view.select(
            sorted(rng.sample(range(rows), min(rows, rng.randint(1, 2)))), rng.randrange(columns)
        )
        QApplication.clipboard().setText(rng.choice(texts))
        rng.choice([action for action in pane.view.actions() if not action.text().endswith("…")]).trigger()
        pane.view.paste()
        for problem in validate(window.document.instance)[:2]:
            window.tables.reveal(problem)
        pane.grab()
    assert window.document.undo_stack.count() > 30
    save_project(window.document.project, tmp_path / "draft.json")
    assert load_project(tmp_path / "draft.json")[0] == window.document.project
    window.document.undo_stack.setIndex(0)
    assert window.document.project is start


def test_enter_returns_to_the_column_where_the_tabs_began(qtbot, window):
    window.session.new()
    assert window.tables.routings.pane.hint.isVisible()
    type_keys(qtbot, "A\tCut\t3\nB\tTurn\t\t4\nC\t\t5\n")
    jobs = window.document.instance.jobs
    assert {job.name: job.operations[0].times for job in jobs} == {
        "A": {"M1": 3},
        "B": {"M2": 4},
        "C": {"M1": 5},
    }
    assert not window.tables.routings.pane.hint.isVisible()
    view = go_to(window, window.tables.routings, 0, 2)
    type_keys(qtbot, "6\n")
    assert (view.currentIndex().row(), view.currentIndex().column()) == (1, 2)


def test_the_keyboard_reaches_the_chart_from_widened_tables(qtbot, window):
    view = go_to(window, window.tables.routings, 0, 0)
    window.docks.widen.trigger()
    qtbot.keyClick(view, Key.Key_G, CONTROL)
    assert window.workbench.chart_area.chart.hasFocus()
