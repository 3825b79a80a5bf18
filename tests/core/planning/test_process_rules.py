"""The planner's actions under the rules of format version 3, on shops that can be worked out on paper."""

from dataclasses import replace
from datetime import datetime

import pytest

from core import Instance, Job, Machine, Operation, Schedule, Shift, Tool, check
from core import ScheduledOperation as At
from core.model.instance import DAYS
from core.model.project import Plan
from core.planning import pins
from core.planning.changes import lots
from core.planning.changes.interruption import take_off_machine
from core.planning.progress import recording
from core.planning.progress.period import next_period
from core.planning.retiming.moves import Mover
from core.planning.retiming.pushing import pushed
from core.planning.what_if.promising import promise
from tests.support.loads import oven_plan


def spans(schedule):
    return {(bar.job, bar.step): (bar.start, bar.end) for bar in schedule.operations}


def overlap():
    """Each of 10 pieces takes 2 and then 3, and goes on in pairs."""
    steps = [Operation({"Saw": 2}, send_ahead=2), Operation({"Mill": 3})]
    shop = Instance([Machine("Saw"), Machine("Mill")], [Job("J", steps, quantity=10)])
    return Plan(shop, Schedule(34, [At("J", 1, "Saw", 0, 20), At("J", 2, "Mill", 4, 34)]))


def test_an_order_is_dragged_into_a_load_which_then_waits_for_it():
    mover = Mover(oven_plan())
    assert mover.preview("C", 2, "Oven", 5).load == ("A", "B")
    moved = spans(mover.drop("C", 2, "Oven", 5).schedule)
    assert moved["A", 1] == moved["B", 1] == moved["C", 2] == (4, 14) and moved["D", 1] == (14, 24)


def test_an_order_is_dragged_out_of_a_load_and_the_rest_stays_together():
    mover = Mover(oven_plan())
    assert mover.preview("A", 1, "Oven", 30).load == ()
    assert spans(mover.drop("A", 1, "Oven", 30).schedule) == spans(oven_plan().schedule) | {
        ("A", 1): (30, 40)
    }


def test_an_order_of_another_family_gets_a_load_of_its_own():
    moved = spans(Mover(oven_plan()).drop("D", 1, "Oven", 0).schedule)
    assert (moved["D", 1], moved["A", 1], moved["B", 1], moved["C", 2]) == (
        (0, 10),
        (10, 20),
        (10, 20),
        (20, 30),
    )


def test_a_promise_uses_the_room_in_a_load():
    earliest = promise(oven_plan(), "A", 1).earliest
    assert (
        earliest.finish == 10 and spans(oven_plan().schedule).items() <= spans(earliest.plan.schedule).items()
    )


def test_a_promise_counts_on_the_overlap():
    plan = overlap()
    assert promise(plan, "J", 10).earliest.finish == 34 + 30


def test_a_load_goes_in_together_and_runs_on_into_the_next_period():
    plan = oven_plan()
    shop = recording.mark(plan.instance, plan.schedule, "A", 1, 2)
    schedule = pushed(shop, plan.schedule)
    assert spans(schedule)["A", 1] == spans(schedule)["B", 1] == (2, 12)
    following, carried = next_period(recording.set_now(shop, schedule, 5), schedule)
    assert spans(carried) == {("A", 1): (0, 7), ("B", 1): (0, 7), ("C", 1): (7, 17), ("D", 1): (17, 27)}
    assert following.jobs[0].operations[0].actual and check(following, carried) == []


def test_overlapping_steps_run_on_into_the_next_period():
    plan = overlap()
    for now in (2, 9):
        following, carried = next_period(recording.set_now(plan.instance, plan.schedule, now), plan.schedule)
        assert spans(carried) == {("J", 1): (0, 20 - now), ("J", 2): (max(0, 4 - now), 34 - now)}
        assert following.jobs[0].operations[0].pieces_done == now // 2


def test_marking_the_second_of_overlapping_steps_leaves_the_first_running():
    plan = overlap()
    saw, mill = recording.mark(plan.instance, plan.schedule, "J", 2, 6).jobs[0].operations
    assert (saw.actual.end, mill.actual.start) == (None, 6)


def test_taking_off_a_step_that_sends_ahead_keeps_the_pieces_of_both():
    plan = overlap()
    stopped = take_off_machine(recording.set_now(plan.instance, plan.schedule, 13), "J", 1)
    assert [(step.actual, step.pieces_done) for step in stopped.jobs[0].operations] == [(None, 6), (None, 3)]


def test_unattended_work_runs_on_through_the_night_into_the_next_period():
    machine = Machine("M", shifts=[Shift(DAYS, "08:00", "16:00")], unattended=True)
    shop = Instance(
        [machine], [Job("J", [Operation({"M": 20})])], time_unit="h", start=datetime(2027, 1, 11, 8)
    )
    schedule = Schedule(20, [At("J", 1, "M", 0, 20)])
    assert spans(next_period(recording.set_now(shop, schedule, 12), schedule)[1]) == {("J", 1): (0, 8)}


def test_lots_share_a_steps_own_quantity_and_its_size_and_are_joined_again():
    steps = [Operation({"Saw": 1}, quantity=9, pieces_done=6), Operation({"Oven": 0}, fixed=5, size=3)]
    shop = replace(oven_plan().instance, jobs=[Job("J", steps, quantity=12.5)])
    split = lots.split_into_lots(shop, "J", [7.5, 5])
    assert [(lot.operations[0].quantity, lot.operations[0].pieces_done) for lot in split.jobs] == [
        (5, 5),
        (4, 1),
    ]
    assert [(lot.operations[0].size, lot.operations[1].size) for lot in split.jobs] == [(1, 1.8), (1, 1.2)]
    assert lots.join_lots(split, "J") == shop


def press():
    """Mounting the mould takes 5, and it is away for repair from 1000. B follows A with the mould kept."""
    jobs = [Job(name, [Operation({"Press": 1, "Spare": 1}, tool="Mould")], quantity=10) for name in "AB"]
    tools = [Tool("Mould", change=5, downtime=[(1000, 1100), (-9, -1)])]
    shop = Instance([Machine("Press"), Machine("Spare")], jobs, tools=tools)
    return Plan(shop, Schedule(25, [At("A", 1, "Press", 0, 15), At("B", 1, "Press", 15, 25, tool_kept=True)]))


def test_a_mould_that_was_kept_stays_so_in_progress_and_in_a_freeze():
    plan = press()
    running = recording.set_now(plan.instance, plan.schedule, 18)
    marked = recording.mark(plan.instance, plan.schedule, "B", 1, 15)
    frozen = pins.freeze(plan.instance, plan.schedule, 18)
    assert [check(shop, plan.schedule) for shop in (running, marked, frozen)] == [[], [], []]


@pytest.mark.parametrize("now", [3, 15, 18])
def test_the_next_period_remembers_what_is_mounted(now):
    plan = press()
    following, carried = next_period(recording.set_now(plan.instance, plan.schedule, now), plan.schedule)
    assert (following.machines[0].mounted, carried.makespan) == ("Mould", 25 - now)
    assert following.tools[0].downtime == ((1000 - now, 1100 - now),)


def test_work_that_leaves_its_press_pays_the_change_again():
    plan = press()
    stopped = take_off_machine(recording.set_now(plan.instance, plan.schedule, 19), "B", 1)
    moved = pushed(stopped, Schedule(0, [plan.schedule.operations[0], At("B", 1, "Spare", 19, 25)]))
    assert spans(moved)["B", 1] == (19, 19 + 5 + 6)


@pytest.mark.parametrize(
    ("before", "own"), [({"send_ahead": 1}, {}), ({}, {"tool": "T"}), ({}, {"unattended": True})]
)
def test_lots_stay_out_of_an_oven_that_their_step_may_not_use(before, own):
    steps = [Operation({"Saw": 1}, **before), Operation({"Mill": 1, "Oven": 1}, size=3, **own)]
    machines = [Machine("Saw"), Machine("Mill"), Machine("Oven", capacity=2)]
    shop = Instance(machines, [Job("J", steps, quantity=4)], tools=[Tool("T")])
    split = lots.split_into_lots(shop, "J", [2, 2])
    assert [lot.operations[1].size for lot in split.jobs] == [3, 3]
    assert lots.join_lots(split, "J") == shop


@pytest.mark.parametrize(("end", "stays_frozen"), [(10, True), (12, False)])
def test_a_corrected_end_lifts_a_freeze_that_it_leaves_no_time_to_set_up_for(end, stays_frozen):
    jobs = [Job("A", [Operation({"M": 10})], family="x"), Job("B", [Operation({"M": 10})], family="y")]
    shop = Instance([Machine("M", setups={"x": {"y": 5}})], jobs)
    schedule = Schedule(25, [At("A", 1, "M", 0, 10), At("B", 1, "M", 15, 25)])
    facts = recording.mark(pins.freeze(shop, schedule, 20), schedule, "A", 1, 0, end)
    assert (facts.frozen_until is not None) == stays_frozen
    assert spans(pushed(facts, schedule))["B", 1] == (end + 5, end + 15)


def test_a_step_marked_elsewhere_lifts_a_freeze_that_counted_on_its_tool():
    step = Operation({"M": 10, "N": 10}, tool="T")
    shop = Instance(
        [Machine("M"), Machine("N")], [Job("A", [step]), Job("B", [step])], tools=[Tool("T", change=2)]
    )
    schedule = Schedule(22, [At("A", 1, "M", 0, 12), At("B", 1, "M", 12, 22, tool_kept=True)])
    facts = recording.mark(pins.freeze(shop, schedule, 20), schedule, "A", 1, 0, 12, "N")
    assert spans(pushed(facts, schedule))["B", 1] == (12, 24)
