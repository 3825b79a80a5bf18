"""The daily update, the progress table and the steady replan, in the window."""

from dataclasses import replace
from datetime import datetime

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QSlider, QToolButton

import core
from core.formats.files import save_project
from core.formats.importer import import_files
from core.model.project import Project
from core.project import events
from core.update.last_export import remember_export
from core.update.questions import Ask
from fjsp_desktop.common.moments import MomentEdit
from fjsp_desktop.planning import suggested_times
from fjsp_desktop.planning.progress_table import PROGRESS, ProgressTable
from tests.support.imports import SAMPLES
from tests.support.mornings import QUICK, imported, solved
from tests.support.plans import plain_plan
from tests.support.workbench import LEFT, Bench, answering, enter


class Tuesday(datetime):
    @classmethod
    def now(cls):
        return datetime(2026, 12, 22, 6)


def when_compared(act):
    """Calls `act` with the update's dialog, once that shows the news."""

    def look():
        dialog = QApplication.activeModalWidget()
        if hasattr(dialog, "tally") and (
            dialog.ok.isEnabled() or dialog.problem.text() or dialog.asking.text()
        ):
            answering(act)
        else:
            QTimer.singleShot(10, look)

    look()


def test_from_monday_s_plan_to_tuesday_s_printed_lists_in_four_clicks(
    open_window, user, qtbot, tmp_path, monkeypatch
):
    reading = import_files([SAMPLES / "monday.xlsx"], {"start": "2026-12-21T06:00"})
    project = Project(reading.valid_instance(), import_profile=reading.profile)
    project = solved(
        remember_export(replace(project, settings=replace(QUICK, objective="tardiness")), reading)
    )
    save_project(project, tmp_path / "monday.json")
    monkeypatch.setattr(suggested_times, "datetime", Tuesday)
    window, clicks, shown = open_window(), [], []
    window.session.open(tmp_path / "monday.json")
    monday = window.document.project

    def click(button):
        qtbot.waitUntil(lambda: button.isVisible() and button.isEnabled(), timeout=60_000)
        clicks.append(button.text())
        QTest.mouseClick(button, LEFT)

    def on_toolbar(text):
        return next(button for button in window.findChildren(QToolButton) if button.text() == text)

    def confirm(dialog):
        shown.append((dialog.tally.text(), window.document.project is monday))
        click(dialog.ok)

    def print_to_file(dialog):
        clicks.append("Print")
        dialog.printer().setOutputFileName(str(tmp_path / "lists.pdf"))
        return QDialog.DialogCode.Accepted

    monkeypatch.setattr(QPrintDialog, "exec", print_to_file)
    user.files.append(SAMPLES / "tuesday.xlsx")
    when_compared(confirm)
    with qtbot.waitSignal(window.runner.finished, timeout=60_000):
        click(on_toolbar("Update"))
    click(on_toolbar("Today's lists"))

    assert clicks == ["Update", "Update and replan", "Today's lists", "Print"]
    ((tally, was_untouched),) = shown
    assert was_untouched and all(
        part in tally for part in ("New: 3", "Changed: 2", "No longer listed: 1", "Behind plan")
    )
    assert (tmp_path / "lists.pdf").read_bytes().startswith(b"%PDF")
    assert "Tue 22 Dec" in window.workbench.chart_area.sentence.text()
    tuesday = window.document.project
    assert not tuesday.plan_is_out_of_date and core.check(tuesday.instance, tuesday.plan.schedule) == []
    assert [plan.name for plan in tuesday.kept_plans] == ["Before update 1"]
    moved = window.workbench.changes.table.model()
    assert {moved.index(row, 1).data() for row in range(moved.rowCount())} == {"10", "20", "30", "40", "50"}
    assert window.document.undo_stack.count() == 1
    window.document.undo_stack.undo()
    assert window.document.project == monday


def test_an_import_that_tells_of_progress_becomes_an_update(open_window, user, qtbot, tmp_path):
    export = "Work Order,Op No,Machine,Hours,Op Status\nA,10,Lathe,5,{}\nA,20,Mill,3,{}\n".format
    window = open_window()
    window.document.reset(replace(solved(imported(tmp_path, export("Open", "Open"))), settings=QUICK))
    for statuses, now, end in [(("Complete", "Open"), 7, 10), (("Complete", "Complete"), 9, 9)]:
        (tmp_path / "today.csv").write_text(export(*statuses))
        user.files.append(tmp_path / "today.csv")

        def confirm(dialog, now=now):
            dialog.now.set_moment(now)
            qtbot.waitUntil(dialog.ok.isEnabled)
            dialog.ok.click()

        when_compared(confirm)
        with qtbot.waitSignal(window.runner.finished, timeout=60_000):
            window.import_export.import_into_shop()
        assert window.document.project.plan.schedule.makespan == end


def test_the_update_waits_for_an_answer_that_cannot_be_assumed(open_window, user, qtbot, tmp_path):
    export = "Work Order,Part,Op No,Machine,Hours,Op Status\nA,Hub,10,Lathe,5,Open\n"
    shop = events.rush(imported(tmp_path, export), "Rush", "Hub").project
    window = open_window()
    window.document.reset(replace(solved(shop), settings=QUICK))
    (tmp_path / "today.csv").write_text(export + "B,Hub,10,Lathe,5,Open")
    user.files.append(tmp_path / "today.csv")
    waited = []

    def answer(dialog):
        box = dialog.questions.boxes[Ask.SAME_ORDER, "Rush"]
        waited.append((dialog.ok.isEnabled(), box.currentIndex()))
        QTest.keyClick(box, Qt.Key.Key_Down)
        qtbot.waitUntil(dialog.ok.isEnabled)
        dialog.ok.click()

    when_compared(answer)
    with qtbot.waitSignal(window.runner.finished, timeout=60_000):
        window.import_export.import_into_shop()
    assert waited == [(False, -1)]
    assert [(job.name, job.weight) for job in window.document.instance.jobs] == [("A", 1), ("B", 10)]
    assert window.document.undo_stack.count() == 1


@pytest.fixture
def bench(qtbot):
    return Bench(qtbot, plain_plan(), engine=True)


def replan(bench, qtbot, stop=None):
    def fill(dialog):
        if stop is not None:
            dialog.findChild(QSlider).setValue(stop)
        enter(dialog)

    answering(fill)
    with qtbot.waitSignal(bench.runner.finished, timeout=30_000):
        bench.press("F7")


def test_with_no_news_only_the_slider_at_best_plan_moves_anything(bench, qtbot):
    before = bench.project.plan.schedule
    replan(bench, qtbot)
    assert bench.project.plan.schedule == before and "Improve" in bench.said
    replan(bench, qtbot, stop=4)
    assert (bench.project.plan.schedule.makespan, bench.project.settings.steadiness) == (40, 0)
    assert bench.workbench.changes.summary.text().endswith("1 on another machine, 2 only shifted in time.")


def test_progress_typed_in_the_table_pushes_the_plan_and_is_news(bench, qtbot):
    def fill(dialog):
        table = dialog.findChild(ProgressTable)
        dialog.findChild(MomentEdit).set_moment(100)
        for row, text in enumerate(["soon", *"nnnn"]):
            table.model().setData(table.model().index(row, PROGRESS), text)
        dialog.ok.click()
        problems.append(dialog.isVisible() and dialog.problem.text())
        table.model().setData(table.model().index(0, PROGRESS), "not started")
        problems.append(dialog.problem.text())
        dialog.ok.click()

    problems = []
    answering(fill)
    bench.run("Enter progress in a table")
    assert "soon" in problems[0] and not problems[1]
    assert bench.slot("Shaft", 1) == ("Lathe", 100, 110) and bench.project.plan.schedule.makespan == 150
    replan(bench, qtbot, stop=3)
    assert bench.project.plan.schedule.makespan < 150
