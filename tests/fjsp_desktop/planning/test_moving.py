from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QLabel

from core.analysis.feasibility import check
from core.analysis.figures import figures
from fjsp_desktop.common.moments import MomentEdit
from fjsp_desktop.gantt.layout.bars import Outline
from fjsp_desktop.planning.move_preview import Moves
from fjsp_desktop.results import latest_task
from tests.support.plans import plain_plan, rich_plan
from tests.support.workbench import Bench, answering, enter


@pytest.fixture
def bench(qtbot):
    return Bench(qtbot, plain_plan(), engine=True)


def test_a_drag_lights_lanes_shows_its_effect_and_can_be_undone_and_redone(bench):
    before = bench.project
    bench.drag(("Lathe", 20), ("Drill", 10))
    drag = bench.chart.scene.drag
    assert set(drag.lanes) == {0, 2}
    assert drag.message[1:] == ("Makespan 40 min (−10 min)", "Late jobs 1 → 0, total lateness −5 min")
    assert {outline[:4] for outline in drag.followers} == {(0, 10, 20, 0), (1, 20, 40, 0)}
    assert bench.project is before
    bench.drop()
    after = bench.project
    assert (bench.slot("Gear", 1), bench.slot("Gear", 2)) == (("Drill", 0, 15), ("Mill", 20, 40))
    assert bench.figure("Makespan") == "40 min" and bench.chart.scene.drag is None
    bench.press("Ctrl+Z")
    assert bench.project is before and bench.figure("Makespan") == "50 min"
    bench.press("Ctrl+Y")
    assert bench.project is after


def test_a_drag_works_where_previews_come_from_another_thread(bench, qtbot, monkeypatch):
    monkeypatch.setattr(latest_task, "SMALL_PLAN", 0)
    bench.drag(("Lathe", 20), ("Drill", 10))
    qtbot.waitUntil(lambda: bench.chart.scene.drag.landing == Outline(2, 0, 15, 0))
    bench.drop()
    assert bench.slot("Gear", 1) == ("Drill", 0, 15)
    qtbot.waitUntil(lambda: bench.figure("Makespan") == "40 min")


def test_dropped_late_it_stays_there_until_it_is_hastened(bench):
    bench.drag(("Lathe", 35), ("Lathe", 43))
    bench.drop()
    assert bench.slot("Hub", 1) == ("Lathe", 38, 48)
    bench.press("Ctrl+Home")
    assert bench.slot("Hub", 1) == ("Lathe", 30, 40)


@pytest.mark.parametrize(
    ("source", "target", "reason"),
    [
        (("Lathe", 5), ("Mill", 5), "Mill cannot do it"),
        (("Mill", 40), ("Mill", 12), "cannot come before the job's previous step"),
    ],
)
def test_an_impossible_drop_is_refused_with_the_reason(bench, source, target, reason):
    bench.drag(source, target)
    assert bench.chart.scene.drag.refused and reason in bench.chart.scene.drag.message[1]
    bench.drop()
    assert reason in bench.said and bench.document.undo_stack.count() == 0


def test_escape_abandons_a_drag(bench):
    bench.drag(("Lathe", 20), ("Drill", 10))
    bench.press("Esc")
    bench.drop()
    assert bench.chart.scene.drag is None and bench.document.undo_stack.count() == 0


def test_an_out_of_date_plan_cannot_be_dragged(bench):
    bench.document.edit("", replace(bench.project.instance, jobs=bench.project.instance.jobs[:2]))
    bench.drag(("Lathe", 20), ("Drill", 10))
    bench.drop()
    assert "out of date" in bench.said and bench.slot("Gear", 1)[0] == "Lathe"


def test_setups_and_trips_follow_a_move(qtbot):
    bench = Bench(qtbot, rich_plan(), engine=True)
    bench.click("车床", 100)
    bench.press("Ctrl+Right")
    plan = bench.project.plan
    assert bench.slot("法兰盘", 1)[1] == bench.slot("Cover & <i>", 1)[2]
    assert plan.schedule.trips[-1].start == bench.slot("法兰盘", 1)[2]
    assert check(plan.instance, plan.schedule) == []


def test_keys_change_the_order_and_the_machine_leaving_no_gaps(bench):
    bench.click("Lathe", 20)
    bench.press("Ctrl+Right")
    assert (bench.slot("Hub", 1), bench.slot("Gear", 1)) == (("Lathe", 10, 20), ("Lathe", 20, 40))
    bench.press("Ctrl+Left")
    bench.press("Ctrl+Left")
    assert (bench.slot("Gear", 1), bench.slot("Shaft", 1)) == (("Lathe", 0, 20), ("Lathe", 20, 30))
    bench.press("Ctrl+Down")
    assert bench.slot("Gear", 1) == ("Drill", 0, 15)


def test_the_menu_s_dialog_previews_and_moves(bench):
    point, viewport, seen = bench.point("Lathe", 20), bench.chart.viewport(), []

    def fill(dialog):
        dialog.findChild(QComboBox).setCurrentText("Drill")
        dialog.findChild(MomentEdit).set_moment(2)
        seen.extend(label.text() for label in dialog.findChildren(QLabel))
        enter(dialog)

    QApplication.sendEvent(
        viewport, QContextMenuEvent(QContextMenuEvent.Mouse, point, viewport.mapToGlobal(point))
    )
    answering(fill)
    QTest.keyClick(QApplication.activePopupWidget(), Qt.Key.Key_M)
    assert any("Drill, 2 – 17" in text for text in seen)
    assert bench.slot("Gear", 1) == ("Drill", 2, 17)


def test_a_pin_holds_against_a_drag_and_a_solve_until_it_is_removed(bench, qtbot):
    bench.click("Lathe", 20)
    bench.press("P")
    assert bench.chart.scene.layout.has_pins and not bench.chart.scene.out_of_date
    bench.drag(("Lathe", 20), ("Drill", 10))
    bench.drop()
    assert "pinned" in bench.said
    with qtbot.waitSignal(bench.runner.finished, timeout=30_000):
        bench.runner.solve()
    assert bench.slot("Gear", 1) == ("Lathe", 10, 30)
    bench.press("U")
    bench.press("Ctrl+Down")
    assert bench.slot("Gear", 1)[0] == "Drill"


def test_a_pin_to_the_machine_lights_only_that_lane_and_is_undone(bench):
    bench.click("Lathe", 20)
    bench.press("Shift+P")
    bench.drag(("Lathe", 20), ("Drill", 10))
    assert bench.chart.scene.drag.lanes == (0,)
    bench.drop()
    bench.press("Ctrl+Z")
    assert bench.project.instance == plain_plan().instance


def test_a_freeze_is_one_step_and_holds_what_starts_before_it(bench):
    answering(lambda dialog: (dialog.findChild(MomentEdit).set_moment(15), enter(dialog)))
    bench.run("Freeze the plan until")
    pinned = [
        [operation.pin is not None for operation in job.operations] for job in bench.project.instance.jobs
    ]
    assert pinned == [[True, True], [True, False], [False]] and bench.document.undo_stack.count() == 1
    bench.drag(("Lathe", 20), ("Drill", 30))
    bench.drop()
    assert "frozen" in bench.said
    bench.run("Unfreeze")
    assert bench.project.instance == plain_plan().instance


def test_a_drag_counts_an_order_s_late_lots_as_one(qtbot):
    plan = plain_plan()
    jobs = [replace(job, due=5, lot_of=None if job.name == "Gear" else "Set") for job in plan.instance.jobs]
    bench = Bench(qtbot, replace(plan, instance=replace(plan.instance, jobs=jobs)), engine=True)
    bench.drag(("Lathe", 20), ("Drill", 10))
    assert bench.chart.scene.drag.message[2].startswith("Late jobs 2 → 2")
    bench.drop()


def test_a_drop_that_was_worked_out_ahead_serves_only_its_own_place():
    plan = plain_plan()
    item = plan.schedule.operations[0]
    moves = Moves(plan, figures(plan.instance, plan.schedule))
    moves.prepare_drop(item, "No such machine", 50)
    moves.prepare_drop(item, item.machine, 50)
    for start in (50, 70):
        dropped = moves.drop(item, item.machine, start).schedule.operations
        assert [bar.start for bar in dropped if (bar.job, bar.step) == (item.job, item.step)] == [start]
