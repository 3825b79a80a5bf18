from dataclasses import replace

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit

from core.analysis.feasibility import check
from core.formats.files import load_project, save_project
from core.model.instance import Actual
from fjsp_desktop.common.moments import MomentEdit
from tests.support.plans import plain_plan
from tests.support.workbench import LEFT, Bench, answering, enter


@pytest.fixture
def bench(qtbot):
    return Bench(qtbot, plain_plan(), engine=True)


def fill_in(*moments, choice=None, name=None, problems=None):
    def fill(dialog):
        for field, moment in zip(dialog.findChildren(MomentEdit), moments, strict=False):
            field.set_moment(moment)
        if choice:
            dialog.findChild(QComboBox).setCurrentText(choice)
        if name is not None:
            dialog.findChild(QLineEdit).setText(name)
        enter(dialog)
        if problems is not None:
            problems.append(dialog.problem.text())
        else:
            assert not dialog.problem.text()

    answering(fill)


def replan(bench, qtbot):
    fill_in()
    with qtbot.waitSignal(bench.runner.finished, timeout=30_000):
        bench.press("F7")


def test_the_present_marks_what_is_finished_and_running_and_cannot_go_back(bench):
    fill_in(25)
    bench.press("Ctrl+T")
    shaft, gear, hub = (job.operations[0].actual for job in bench.project.instance.jobs)
    assert (shaft, gear, hub) == (
        Actual("Lathe", 0, 10, assumed=True),
        Actual("Lathe", 10, assumed=True),
        None,
    )
    assert bench.chart.scene.layout.has_progress and not bench.chart.scene.out_of_date
    fill_in(5, problems=(problems := []))
    bench.press("Ctrl+T")
    assert "cannot go back before 25" in problems[0] and bench.project.instance.now == 25


def test_a_late_finish_pushes_later_work_and_can_be_taken_back(bench):
    bench.click("Lathe", 20)
    fill_in(10, 36)
    bench.press("F")
    assert (bench.slot("Gear", 1), bench.slot("Gear", 2)) == (("Lathe", 10, 36), ("Mill", 36, 56))
    assert "+6 min" in bench.said
    bench.press("N")
    assert bench.project.instance.jobs[1].operations[0].actual is None
    assert bench.slot("Gear", 1)[1] >= 36


def test_a_breakdown_a_rush_order_and_a_replan_are_compared_and_all_undone(bench, qtbot):
    morning = bench.project
    fill_in(10, 100, choice="Lathe")
    bench.press("Ctrl+B")
    assert bench.chart.scene.out_of_date
    assert [outline[:4] for outline in bench.chart.scene.downtime] == [(0, 10, 100, 0)]
    fill_in(60, choice="Gear", name="Urgent")
    bench.press("Ctrl+R")
    replan(bench, qtbot)
    plan = bench.project.plan
    assert not bench.project.plan_is_out_of_date and check(plan.instance, plan.schedule) == []
    assert bench.slot("Shaft", 1) == ("Lathe", 0, 10)
    assert bench.slot("Gear", 1)[0] == bench.slot("Urgent", 1)[0] == "Drill"
    assert bench.slot("Urgent", 2)[2] <= 60
    moved = {(change.job, change.step) for change in bench.workbench.changes.table.source.rows}
    assert {("Gear", 1), ("Urgent", 1), ("Hub", 1)} <= moved and ("Shaft", 1) not in moved
    assert bench.chart.scene.emphasis.origins["Gear", 1][:4] == (0, 10, 30, 0)
    assert bench.project.kept_plans[0].schedule == morning.plan.schedule
    bench.document.undo_stack.setIndex(0)
    assert bench.project == morning and bench.chart.scene.emphasis is None


def test_a_rush_order_with_a_taken_name_is_refused_in_its_dialog(bench):
    fill_in(name="Gear", problems=(problems := []))
    bench.press("Ctrl+R")
    assert "Gear" in problems[0] and bench.document.undo_stack.count() == 0


def hold_or_cancel(bench, job, choice, step=None):
    def fill(dialog):
        dialog.job.setCurrentText(job)
        getattr(dialog, choice).click()
        if step is not None:
            dialog.step.setCurrentIndex(step)
        dialog.ok.click()

    answering(fill)
    bench.run("Hold or cancel a job")


def test_a_held_job_is_not_planned_until_its_hold_is_lifted(bench, qtbot):
    def steps():
        replan(bench, qtbot)
        return [bar.step for bar in bench.project.plan.schedule.operations if bar.job == "Gear"]

    fill_in(15)
    bench.press("Ctrl+T")
    hold_or_cancel(bench, "Gear", "hold")
    assert steps() == [1]
    hold_or_cancel(bench, "Gear", "hold", step=0)
    assert steps() == []
    hold_or_cancel(bench, "Gear", "lift")
    assert steps() == [1, 2]


def test_a_cancelled_job_finishes_its_running_step_and_leaves(bench, qtbot):
    fill_in(15)
    bench.press("Ctrl+T")
    hold_or_cancel(bench, "Gear", "drop")
    replan(bench, qtbot)
    assert [(i.step, i.end) for i in bench.project.plan.schedule.operations if i.job == "Gear"] == [(1, 30)]


def test_the_next_period_drops_finished_jobs(bench):
    fill_in(25)
    bench.run("Start the next period")
    assert [job.name for job in bench.project.instance.jobs] == ["Gear", "Hub"]
    assert bench.figure("Makespan") == "25 min" and bench.document.undo_stack.count() == 1


def test_a_kept_plan_is_compared_and_brings_its_data_back(bench):
    morning, panel = bench.project, bench.workbench.plans
    fill_in(name="Morning")
    bench.press("Ctrl+K")
    fill_in(name="Morning", problems=(problems := []))
    bench.press("Ctrl+K")
    assert "already named" in problems[0]
    bench.drag(("Lathe", 20), ("Drill", 10))
    bench.drop()
    model = panel.table.model()
    assert [model.index(row, 1).data() for row in range(2)] == ["40 min", "50 min (+10 min)"]
    QTest.mouseClick(panel.differences, LEFT)
    assert len(bench.chart.scene.emphasis.origins) == 3
    bench.document.edit("", replace(bench.project.instance, jobs=morning.instance.jobs[:1]))
    QTest.mouseClick(panel.back, LEFT)
    assert (bench.project.instance, bench.project.plan) == (morning.instance, morning.plan)
    fill_in(name="Early")
    QTest.mouseClick(panel.rename, LEFT)
    assert [plan.name for plan in bench.project.kept_plans] == ["Early"]
    QTest.mouseClick(panel.discard, LEFT)
    assert bench.project == morning


def test_half_typed_data_is_named_before_any_dialog_opens(bench, user):
    instance = bench.project.instance
    bench.document.edit("", replace(instance, machines=instance.machines[:2]))
    bench.press("F7")
    assert "correct the data" in user.told[0] and "Drill" in user.told[0]


def test_a_breakdown_that_is_over_before_the_plan_starts_is_refused(bench):
    before = bench.project
    fill_in(-30, -10, problems=(problems := []))
    bench.press("Ctrl+B")
    assert "before the plan starts" in problems[0] and bench.project is before


def test_a_plan_that_only_gave_way_is_still_news_once_saved_and_opened(bench, qtbot, tmp_path):
    bench.click("Lathe", 5)
    fill_in(0, 40)
    bench.press("F")
    assert bench.slot("Gear", 1) == ("Lathe", 40, 60)
    save_project(bench.project, tmp_path / "shop.json")
    opened = Bench(qtbot, load_project(tmp_path / "shop.json")[0].plan, engine=True)
    opened.document.configure("Settings", steadiness=0.1)
    replan(opened, qtbot)
    assert opened.slot("Gear", 1) == ("Drill", 40, 55) and not opened.project.plan.pushed_later


@pytest.mark.parametrize(("keys", "now"), [("Ctrl+T", 25), ("F7", 25), ("F7", 20)])
def test_a_pin_that_a_breakdown_has_overtaken_is_named_and_can_be_lifted(bench, qtbot, keys, now):
    for time in (5, 35):
        bench.click("Lathe", time)
        bench.press("P")
    fill_in(20, 60, choice="Lathe")
    bench.press("Ctrl+B")
    said = []

    def lift(dialog):
        dialog.findChild(MomentEdit).set_moment(now)
        enter(dialog)
        said.append(dialog.problem.text())
        dialog.findChild(QCheckBox, "lift").setChecked(True)
        enter(dialog)

    answering(lift)
    bench.press(keys)
    qtbot.waitUntil(lambda: not bench.runner.running, timeout=30_000)
    assert said[0].startswith("Hub") and "is pinned to 30" in said[0] and "Unpin" in said[0]
    assert bench.project.instance.now == now
    assert bench.project.instance.jobs[2].operations[0].pin is None
