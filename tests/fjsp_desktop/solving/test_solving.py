from dataclasses import replace

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QGuiApplication, QImage, QKeySequence

from core.analysis.feasibility import check
from core.model.instance import Job, Operation
from core.model.project import Project
from fjsp_desktop.common.background import Task
from fjsp_desktop.solving.comparison_dialog import ComparisonDialog
from fjsp_desktop.solving.evolution import REFRESH_MS

COMPILE_MS = 200_000


@pytest.fixture
def window(window):
    window.session.open_sample("machining-shop")
    return window


def run_endlessly(qtbot, window):
    window.controls.time_limit.setValue(3600)
    with qtbot.waitSignal(window.runner.live_plan, timeout=COMPILE_MS):
        qtbot.keyClick(window, Qt.Key.Key_F5)


def finish(qtbot, window, action):
    with qtbot.waitSignal(window.runner.finished, timeout=COMPILE_MS):
        action()
    qtbot.wait(REFRESH_MS + 50)


def copied_cells():
    return [line.split("\t") for line in QGuiApplication.clipboard().text().splitlines()]


def test_open_edit_solve_stop_export_save_and_reopen(qtbot, window, open_window, user, tmp_path):
    table = window.tables.routings.pane.model
    table.setData(table.index(0, 1), "粗车")
    run_endlessly(qtbot, window)
    assert window.controls.stop.isEnabled() and not window.controls.solve.isEnabled()
    finish(qtbot, window, window.controls.stop.trigger)
    project = window.document.project
    assert check(project.instance, project.plan.schedule) == [] and not project.plan_is_out_of_date

    user.files = [tmp_path / "plot.png", tmp_path / "plot.svg", tmp_path / "shop.json"]
    window.evolution.export.trigger()
    window.evolution.export.trigger()
    assert QImage(str(tmp_path / "plot.png")).width() == 2000
    assert "No plan can be below this" in (tmp_path / "plot.svg").read_text(encoding="utf-8")
    assert window.session.save() and window.close()

    again = open_window()
    assert again.session.open(tmp_path / "shop.json")
    assert again.document.project == project
    assert again.controls.time_limit.value() == 3600 and again.controls.improve.isEnabled()


def test_an_edit_during_a_solve_is_kept_and_leaves_the_plan_out_of_date(qtbot, window):
    run_endlessly(qtbot, window)
    window.tables.jobs.panes[0].model.write("", [(0, 0, "Renamed")])
    finish(qtbot, window, window.runner.stop)
    assert window.document.instance.jobs[0].name == "Renamed"
    assert window.document.project.plan_is_out_of_date


def test_improve_is_no_worse_and_is_one_undo_step(qtbot, window):
    window.document.configure("", generations=1)
    finish(qtbot, window, window.controls.solve.trigger)
    first = window.document.project.plan
    window.document.configure("", algorithm="ga")
    finish(qtbot, window, window.controls.improve.trigger)
    assert window.document.project.plan.schedule.makespan <= first.schedule.makespan
    window.document.undo_stack.undo()
    assert window.document.project.plan is first


def test_stop_is_answered_before_the_solver_ends(qtbot, window):
    run_endlessly(qtbot, window)
    window.controls.stop.trigger()
    assert window.status.text.text().startswith("Stopped") and not window.controls.stop.isEnabled()
    qtbot.waitUntil(lambda: not window.runner.running)
    plan = window.document.project.plan
    assert check(plan.instance, plan.schedule) == [] and window.status.text.text().startswith("Searched")


def test_closing_or_opening_another_file_ends_the_run(qtbot, window, user):
    run_endlessly(qtbot, window)
    user.answers = ["Don't save"]
    window.session.open_sample("machining-shop")
    qtbot.waitUntil(lambda: not Task.active)
    assert window.document.project.plan is None and not window.runner.running
    run_endlessly(qtbot, window)
    user.answers = ["Don't save"]
    assert window.close()
    qtbot.waitUntil(lambda: not Task.active)


def test_a_shop_that_cannot_be_planned_is_explained(qtbot, window, user, small_shop):
    window.document.reset(Project(replace(small_shop, jobs=[Job("Hub", [Operation({})])])))
    with qtbot.waitSignal(window.runner.refused, timeout=COMPILE_MS):
        window.controls.solve.trigger()
    assert "Hub" in user.told[0] and window.controls.solve.isEnabled()


def test_the_rate_table_is_kept_plotted_flagged_and_recalibrated(qtbot, window):
    window.session.open_sample("six-by-six")
    window.search.show_settings.click()
    window.search.algorithm.setCurrentIndex(1)
    window.search.algorithm.activated.emit(1)
    window.search.settings.fields["population_size"].setValue(20)
    finish(qtbot, window, window.controls.solve.trigger)
    rates, panel, picture = (
        window.document.project.rate_table,
        window.search.settings.rates,
        window.evolution.plot.picture,
    )
    assert panel.table.rowCount() == len(rates.stages)
    assert len(picture.curves) == 4 and picture.stages == rates.stages
    window.tables.jobs.panes[0].view.select([0], 0)
    window.tables.jobs.panes[0].duplicate_rows()
    qtbot.waitUntil(panel.stale.isVisible)
    finish(qtbot, window, panel.recalibrate.click)
    qtbot.waitUntil(panel.stale.isHidden)


def test_fleet_sizing_plots_each_size_and_a_click_opens_its_plan(qtbot, window):
    dialog = window.studies.size_fleet()
    dialog.seconds.setValue(0.05)
    dialog.most.setValue(2)
    dialog.start_button.click()
    qtbot.waitUntil(dialog.start_button.isEnabled, timeout=COMPILE_MS)
    assert [dialog.table.item(row, 0).text() for row in range(3)] == ["1", "2", "Unlimited"]
    dialog.plot.grab()
    spot = dialog.plot.plotItem.vb.mapViewToScene(QPointF(1, dialog.points[0].on_call))
    qtbot.mouseClick(dialog.plot.viewport(), Qt.MouseButton.LeftButton, pos=dialog.plot.mapFromScene(spot))
    project = window.document.project
    assert project.instance.transport.vehicles == 1 and not project.plan_is_out_of_date
    assert check(project.instance, project.plan.schedule) == []


def test_the_comparison_starts_at_once_and_can_be_stopped(qtbot, window):
    window.session.open_sample("three-by-three")
    window.search.compare.click()
    dialog = window.findChild(ComparisonDialog)
    qtbot.waitUntil(dialog.export_button.isEnabled, timeout=COMPILE_MS)
    curves = dialog.plot.picture.curves
    assert [(curve.name, len(curve.x)) for curve in curves] == [("Improved GA", 61), ("Traditional GA", 61)]
    dialog.seeds.setValue(1000)
    dialog.generations.setValue(5)
    dialog.start_button.click()
    qtbot.waitUntil(lambda: dialog.bar.value() > 3, timeout=COMPILE_MS)
    dialog.stop_button.click()
    qtbot.waitUntil(dialog.start_button.isEnabled)
    assert dialog.table.rowCount() == 3
    assert not window.document.modified

    dialog.table.selectRow(1)
    qtbot.keySequence(dialog.table, QKeySequence.StandardKey.Copy)
    assert [line[0] for line in copied_cells()] == ["Method", "Improved GA, with calibration"]
    qtbot.keySequence(dialog.table, QKeySequence.StandardKey.SelectAll)
    qtbot.keySequence(dialog.table, QKeySequence.StandardKey.Copy)
    assert copied_cells()[1:] == [[dialog.table.item(row, at).text() for at in range(6)] for row in range(3)]


def test_a_run_is_shown_only_with_its_own_plan(qtbot, window):
    window.session.open_sample("three-by-three")
    window.document.configure("", algorithm="ga", generations=3)
    panel, dialog = window.evolution, window.studies.size_fleet()

    def shown():
        return {
            bool(panel.plot.picture.curves),
            panel.export.isEnabled(),
            bool(window.search.chromosome.jobs.text()),
        }

    finish(qtbot, window, window.controls.solve.trigger)
    dialog.seconds.setValue(0.01)
    dialog.most.setValue(1)
    dialog.start_button.click()
    qtbot.waitUntil(dialog.start_button.isEnabled, timeout=COMPILE_MS)
    assert shown() == {True}
    dialog.open_plan(0)
    assert shown() == {False}
    window.document.undo_stack.undo()
    window.document.undo_stack.undo()  # the study
    assert shown() == {True}
    window.document.undo_stack.undo()
    assert shown() == {False}
