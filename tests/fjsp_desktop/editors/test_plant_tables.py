"""The window with the sample plant."""

from dataclasses import replace
from datetime import datetime

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QInputDialog, QListWidget

from core.model.instance import Transport
from core.model.validation import validate
from fjsp_desktop.editors.grid.view import SheetView
from tests.fjsp_desktop.editors.test_tables import go_to, in_next_dialog, type_keys


@pytest.fixture
def plant(window):
    window.session.open_sample("pump-plant")
    return window


def tabs(window):
    bar = window.tables.tabs
    return [bar.tabText(at) for at in range(bar.count()) if bar.isTabVisible(at)]


def plan_action(window, text):
    return next(action for action in window.workbench.plan_actions if action and action.iconText() == text)


def test_tabs_and_views_follow_the_shop(window):
    page = window.tables.routings
    assert len(tabs(window)) == 5 and not page.sheet.as_list and not page.switch.isVisible()
    assert not plan_action(window, "Work this Saturday…").isEnabled()
    window.session.open_sample("pump-plant")
    assert tabs(window)[5:] == ["Workers", "Tools"] and page.sheet.as_list
    page.switch.trigger()
    assert "Lathe 1" in [column.title for column in page.sheet.columns]


def test_where_is_ticked_in_a_list(qtbot, plant):
    view = go_to(plant, plant.tables.routings, 0, 3)
    qtbot.keyClick(view, Qt.Key.Key_F2)
    editor = QApplication.focusWidget()
    qtbot.keyClick(editor, Qt.Key.Key_Down, Qt.KeyboardModifier.AltModifier)
    names = editor.findChild(QListWidget)
    names.findItems("Turning", Qt.MatchFlag.MatchExactly)[0].setCheckState(Qt.CheckState.Checked)
    qtbot.keyClick(names, Qt.Key.Key_Return)
    qtbot.keyClick(editor, Qt.Key.Key_Return)
    qtbot.waitUntil(
        lambda: plant.document.instance.jobs[0].operations[0].times == {"Band saw": 2, "Turning": 2}
    )


def test_saturday_is_one_action_and_one_undo_step(plant):
    before = plant.document.instance
    go_to(plant, plant.tables.machines, 1, 0)
    in_next_dialog(lambda dialog: None)
    plant.tables.machines.saturday.trigger()
    shop = plant.document.instance
    working = {owner.name: owner.overtime for owner in (*shop.machines, *shop.workers) if owner.overtime}
    hours = ((datetime(2027, 1, 16, 6), datetime(2027, 1, 16, 14)),)
    assert working == {"Lathe 1": hours, "Setter": hours}
    plant.document.undo_stack.undo()
    assert plant.document.instance is before
    in_next_dialog(lambda dialog: None)
    plan_action(plant, "Work this Saturday…").trigger()
    assert all(worker.overtime == hours for worker in plant.document.instance.workers)


def test_an_order_is_split_and_joined(qtbot, plant):
    before = plant.document.instance
    go_to(plant, plant.tables.jobs, 1, 0)
    in_next_dialog(lambda dialog: None)
    plant.tables.jobs.split.trigger()
    assert plant.document.instance.jobs[4].after == ("Casing P40/1", "Casing P40/2", "Impeller P40")
    join = plan_action(plant, "Join lots…")
    qtbot.waitUntil(join.isEnabled)
    in_next_dialog(lambda dialog: None)
    join.trigger()
    assert plant.document.instance == before


def test_the_warning_about_the_last_tool_is_seen(plant):
    page = plant.tables.tools
    go_to(plant, page, 0, 0)
    page.panes[0].remove_rows()
    assert page.panes[0].warning.isVisible() and "no longer need" in page.panes[0].warning.text()


def test_a_workers_overtime_problem_leads_to_its_cell(plant):
    shop, page = plant.document.instance, plant.tables.workers
    plant.document.edit(
        "", replace(shop, workers=(shop.workers[0], replace(shop.workers[1], overtime=((9, 1),))))
    )
    plant.tables.reveal(validate(plant.document.instance)[0])
    assert page.overtime.view.hasFocus() and page.overtime.view.currentIndex().column() == 1


def test_a_text_column_is_added_and_filled(qtbot, plant, monkeypatch):
    monkeypatch.setattr(QInputDialog, "getText", lambda *ignored: ("Drawing", True))
    go_to(plant, plant.tables.jobs, 0, 0)
    plant.tables.jobs.add_column()
    type_keys(qtbot, "D-1\n")
    assert plant.document.instance.jobs[0].details == {"Drawing": "D-1"}


def test_a_fixed_time_is_set_for_one_machine(plant):
    go_to(plant, plant.tables.routings, 1, 0)
    in_next_dialog(lambda dialog: dialog.findChild(SheetView).table.write("", [(1, 1, "50")]))
    plant.tables.routings.step_times.trigger()
    assert plant.document.instance.jobs[0].operations[1].fixed_by_machine == {"Lathe 1": 50, "Lathe 2": 30}


def test_the_handling_time_shows_when_used_and_is_edited(window):
    page, transport = window.tables.transport, Transport(["Lathe", "Mill"], [[0, 1], [1, 0]])
    window.tables.open_page(page)
    window.document.edit("", replace(window.document.instance, transport=transport))
    assert not page.handling.isVisible()
    window.tables.everything.setChecked(True)
    page.handling.setValue(1.5)
    window.tables.everything.setChecked(False)
    assert page.handling.isVisible() and window.document.instance.transport.handling == 1.5
