import csv
import re
from dataclasses import replace
from datetime import datetime

import pytest
from PySide6.QtCore import QDate
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QCheckBox, QTableView

from core.analysis.feasibility import check
from core.analysis.figures import figures
from core.model.instance import Instance, Job, Machine, Operation
from core.model.project import Plan
from core.model.schedule import Schedule, ScheduledOperation
from fjsp_desktop.common.forms import FormDialog
from fjsp_desktop.questions import what_if_dialog
from tests.support.plans import numbered_plan, plain_plan
from tests.support.workbench import LEFT, Bench, answering, enter, sheets_in


@pytest.fixture
def bench(qtbot):
    return Bench(qtbot, numbered_plan(), engine=True)


def column(table, title):
    (own,) = [column for column in table.source.columns if column.title == title]
    return [own.text(row) for row in table.source.rows]


def page_count(path):
    return len(re.findall(rb"/Type /Page\b", path.read_bytes()))


def test_a_shop_with_no_dates_sees_no_questions(qtbot):
    plan = plain_plan()
    jobs = [replace(job, due=None) for job in plan.instance.jobs]
    bench = Bench(qtbot, replace(plan, instance=replace(plan.instance, jobs=jobs)))
    questions = bench.workbench.questions
    assert not questions.menu.menuAction().isVisible() and not questions.today.isVisible()


def test_a_promise_changes_nothing_until_it_is_accepted_and_then_holds(bench, qtbot):
    before, seen = bench.project, []

    def ask(dialog, accept=False):
        dialog.like.setCurrentText("Shaft")
        dialog.quantity.setValue(1)
        qtbot.waitUntil(lambda: dialog.ok.isEnabled() or bool(dialog.problem.text()), timeout=30_000)
        assert not dialog.problem.text()
        seen.append((dialog.earliest.text(), dialog.rushed.text(), column(dialog.harmed, "Delayed order")))
        assert "the rushed date, Mon 11 Jan 12:00" in dialog.harm_heading.text()
        if accept:
            enter(dialog)

    answering(ask)
    bench.run("When can I promise an order?")
    assert bench.project is before
    answering(lambda dialog: ask(dialog, accept=True))
    bench.run("When can I promise an order?")
    earliest, rushed, harmed = seen[1]
    assert "Tue 12 Jan 13:00" in earliest and "Mon 11 Jan 12:00" in rushed and harmed == ["WO-1", "WO-2"]
    shop, schedule = bench.project.instance, bench.project.plan.schedule
    new = figures(shop, schedule).jobs[-1]
    assert (check(shop, schedule), new.name, new.finish, new.due) == ([], "New order 1", 29, 29)
    assert bench.project.goal.name == "tardiness" and not bench.project.plan_is_out_of_date
    bench.document.undo_stack.undo()
    assert bench.project == before


def test_a_promise_takes_no_hours_that_have_passed_by_the_clock(bench, qtbot, monkeypatch):
    monkeypatch.setattr(what_if_dialog, "likely_present", lambda context: 6)
    notes = []

    def accept(dialog):
        qtbot.waitUntil(dialog.ok.isEnabled, timeout=30_000)
        notes.extend(dialog.note.text().splitlines())
        dialog.rushed.click()
        enter(dialog)

    answering(accept)
    bench.run("When can I promise an order?")
    assert notes == [
        "10 Turn → 20 Slot",
        "This assumes that work has gone as planned until Mon 11 Jan 14:00.",
    ]
    assert bench.slot("WO-2", 1) == ("Lathe", 5, 25) and bench.slot("New order 1", 1)[1] == 25


def test_a_promise_says_which_answer_it_shows_and_can_search_on(bench, qtbot):
    seen = []

    def ask(dialog):
        dialog.quantity.setValue(1)
        qtbot.waitUntil(dialog.longer.isVisible, timeout=30_000)
        dialog.longer.click()
        seen.extend([dialog.basis.text(), dialog.ok.isEnabled()])
        qtbot.waitUntil(dialog.longer.isVisible, timeout=30_000)
        seen.append(column(dialog.harmed, "Delayed order"))

    answering(ask)
    bench.run("When can I promise an order?")
    assert seen[0].startswith("With other work rearranged for Mon 11 Jan 12:00") and seen[0].endswith(
        "Still searching…"
    )
    assert seen[1:] == [True, ["WO-1"]]


def test_a_name_that_is_taken_cannot_be_accepted(bench, qtbot):
    seen = []

    def ask(dialog):
        dialog.name.setText("WO-1")
        qtbot.waitUntil(lambda: bool(dialog.problem.text()), timeout=30_000)
        seen.append(("duplicate name" in dialog.problem.text(), dialog.ok.isEnabled()))

    answering(ask)
    bench.run("When can I promise an order?")
    assert seen == [(True, False)]


def test_a_late_order_is_explained_and_a_remedy_applied(bench, qtbot):
    seen = []

    def ask(dialog):
        qtbot.waitUntil(dialog.ok.isEnabled, timeout=30_000)
        seen.extend([dialog.why.text(), dialog.remedies.current_row()])
        enter(dialog)

    answering(ask)
    bench.run("Why is it late?")
    why, remedy = seen
    assert why.startswith("WO-2 is ") and "in the queue at Lathe" in why
    shop, schedule = bench.project.instance, bench.project.plan.schedule
    assert check(shop, schedule) == [] and figures(shop, schedule).jobs[1].finish == remedy.finish < 27


def test_a_click_on_the_load_lists_the_work_and_leads_to_the_chart(bench):
    bench.run("Where is the bottleneck?")
    window = bench.workbench.questions.load_window
    grid, work = window.grid, window.work
    assert window.bottleneck.text() == "Mon 11 Jan: the bottleneck is Lathe, at 100%."
    assert window.caption.text() == "Lathe: 8 h of 8 h are planned, 2 h of them for setup."
    QTest.mouseClick(grid.viewport(), LEFT, pos=grid.visualRect(grid.source.index(1, 1)).center())
    assert column(work, "Operation") == ["WO-2, operation 20"]
    QTest.mouseClick(work.viewport(), LEFT, pos=work.visualRect(work.source.index(0, 0)).center())
    assert (bench.chart.selected.job, bench.chart.selected.step) == ("WO-2", 2)


def test_the_lists_are_those_of_the_chosen_day_and_share_a_page(bench, user, tmp_path):
    seen = []
    user.files.append(tmp_path / "lists.pdf")

    def choose(dialog):
        seen.append(column(dialog.table, "Operation"))
        dialog.save.click()
        dialog.day.setDate(QDate(2027, 1, 16))
        seen.append((dialog.summary.text(), dialog.ok.isEnabled()))
        dialog.day.setDate(QDate(2027, 1, 12))
        seen.append(column(dialog.table, "Order"))
        answering(lambda preview: seen.append(len(sheets_in(preview))))
        enter(dialog)

    answering(choose)
    bench.run("What do I hand out?")
    assert seen == [["10 Turn", "10 Turn", "20 Slot"], ("Nothing is planned.", False), ["WO-2", "WO-2"], 1]
    assert page_count(tmp_path / "lists.pdf") == 1


def test_the_day_of_the_lists_can_be_typed_with_its_dashes(bench):
    seen = []

    def choose(dialog):
        dialog.day.selectAll()
        QTest.keyClicks(dialog.day, "2026-12-22")
        seen.extend([dialog.day.text(), dialog.summary.text()])

    answering(choose)
    bench.run("What do I hand out?")
    assert seen == ["2026-12-22", "Nothing is planned."]


def test_a_day_with_only_outside_work_is_not_printed_unasked(qtbot):
    machines = [Machine("Plater", unlimited=True), Machine("Lathe")]
    job = Job("WO-1", [Operation({"Plater": 48}), Operation({"Lathe": 1})])
    shop = Instance(machines, [job], time_unit="h", start=datetime(2021, 1, 9))
    bars = [ScheduledOperation("WO-1", 1, "Plater", 0, 48), ScheduledOperation("WO-1", 2, "Lathe", 48, 49)]
    bench = Bench(qtbot, Plan(shop, Schedule(49, bars)))
    seen = []
    answering(lambda dialog: seen.append(dialog.day.text()))
    bench.run("Print today's lists")
    assert seen == ["2021-01-11"]


def test_a_form_grows_for_a_long_row_but_stays_on_the_screen(qtbot):
    dialog = FormDialog(None, "Form", "OK", "A hint")
    qtbot.addWidget(dialog)
    dialog.show()
    box = QCheckBox("A long choice " * 6)
    for widget in (box, *(QTableView() for _ in range(6))):
        dialog.form.addRow(widget)
        widget.show()
    dialog.show_problem("")
    assert dialog.width() > box.sizeHint().width() > 420
    assert dialog.height() < dialog.screen().availableSize().height()


def test_todays_lists_need_only_the_printers_dialog(bench, tmp_path, monkeypatch):
    def choose_printer(dialog):
        dialog.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
        return 1

    monkeypatch.setattr(QPrintDialog, "exec", choose_printer)
    bench.run("Print today's lists")
    assert page_count(tmp_path / "printed.pdf") == 1
    assert bench.said == "Sent to the printer: Dispatch lists · Mon 11 Jan"


def test_the_planned_dates_are_keyed_by_order_and_operation_number(bench, user, tmp_path):
    user.files.append(path := tmp_path / "dates.csv")
    bench.run("Export planned dates for the ERP")
    rows = csv.DictReader(path.read_text("utf-8-sig").splitlines())
    assert [(row["order"], row["operation_number"], row["end"]) for row in rows] == [
        ("WO-1", "10", "2027-01-11 13:00"),
        ("WO-1", "20", "2027-01-11 15:00"),
        ("WO-2", "10", "2027-01-12 09:00"),
        ("WO-2", "20", "2027-01-12 11:00"),
    ]
