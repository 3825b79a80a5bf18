"""Each of a planner's actions, on a shop that is small enough to follow on paper."""

from dataclasses import replace
from datetime import datetime

import pytest

import core
from core import Instance, Job, Machine, Operation, Schedule, ScheduledOperation, Transport, Trip
from core.model.project import Plan
from core.planning import pins
from core.planning.changes import events
from core.planning.progress import recording
from core.planning.progress.period import next_period
from core.planning.retiming.moves import Mover, MoveRefusedError
from core.planning.what_if.fleet import size_fleet
from tests.support.shops import random_shop

QUICK = core.Settings(generations=2)
SHOP = Instance(
    [Machine("A"), Machine("B")],
    [
        Job("J1", [Operation({"A": 10}), Operation({"A": 5, "B": 4})]),
        Job("J2", [Operation({"A": 6, "B": 20})]),
    ],
    start=datetime(2027, 1, 11, 6),
    transport=Transport(["S", "A", "B"], [[0, 1, 1], [1, 0, 2], [1, 2, 0]], station="S", vehicles=1),
)
SCHEDULE = Schedule(
    17,
    [
        ScheduledOperation("J1", 1, "A", 1, 11),
        ScheduledOperation("J1", 2, "B", 13, 17),
        ScheduledOperation("J2", 1, "A", 11, 17),
    ],
    [
        Trip("J1", 1, 1, "S", "A", 0, 1),
        Trip(None, None, 1, "A", "S", 1, 2),
        Trip("J2", 1, 1, "S", "A", 2, 3),
        Trip("J1", 2, 1, "A", "B", 11, 13),
    ],
)
PLAN = Plan(SHOP, SCHEDULE)


def slots(schedule):
    return [(bar.machine, bar.start, bar.end) for bar in schedule.operations]


def replan(instance):
    return core.solve(instance, QUICK, start_from=SCHEDULE).schedule


def test_a_drop_sets_the_order_and_later_work_follows():
    assert slots(Mover(PLAN).drop("J2", 1, "A", 0).schedule) == [
        ("A", 7, 17),
        ("B", 19, 23),
        ("A", 1, 7),
    ]


def test_a_late_drop_stays_there_also_through_other_moves():
    plan = Mover(PLAN).drop("J1", 2, "B", 30)
    assert slots(Mover(plan).drop("J2", 1, "B", 0).schedule) == [
        ("A", 3, 13),
        ("B", 30, 34),
        ("B", 1, 21),
    ]


def test_a_move_to_the_same_machine_as_the_step_before_needs_no_trip():
    assert [trip.step for trip in Mover(PLAN).drop("J1", 2, "A", 11).schedule.trips if trip.job == "J1"] == [
        1
    ]


@pytest.mark.parametrize(
    ("instance", "move", "reason"),
    [
        (SHOP, ("J1", 1, "B", 0), "B cannot do it"),
        (SHOP, ("J1", 2, "B", 0), "before the job's previous step"),
        (SHOP, ("J1", 2, "A", 2), "cannot go ahead of J1, step 1"),
        (pins.pin(SHOP, SCHEDULE, "J2", 1, False), ("J2", 1, "B", 0), "is pinned to A"),
        (
            pins.pin(SHOP, SCHEDULE, "J1", 2, True),
            ("J2", 1, "A", 0),
            "would push J1, step 2 off its pinned start",
        ),
        (pins.freeze(SHOP, SCHEDULE, 5), ("J1", 1, "A", 9), "frozen"),
        (recording.set_now(SHOP, SCHEDULE, 5), ("J1", 1, "A", 9), "already begun"),
        (recording.set_now(SHOP, SCHEDULE, 5), ("J2", 1, "B", 4), "in the past"),
    ],
)
def test_an_impossible_drop_is_refused_with_the_reason(instance, move, reason):
    with pytest.raises(MoveRefusedError, match=reason):
        Mover(Plan(instance, SCHEDULE)).preview(*move)


def test_unfreezing_undoes_a_freeze():
    frozen = pins.freeze(SHOP, SCHEDULE, 12)
    assert frozen.fixed_trips == SCHEDULE.trips
    assert pins.unfreeze(frozen) == SHOP


def test_work_resumes_after_a_repair_and_a_waiting_job_is_carried_away():
    schedule = replan(events.add_breakdown(recording.set_now(SHOP, SCHEDULE, 5), "A", 5, 50))
    assert slots(schedule)[0] == ("A", 1, 56)
    assert [(trip.origin, trip.destination) for trip in schedule.trips if trip.job == "J2"] == [
        ("S", "A"),
        ("A", "B"),
    ]


def test_a_cancelled_job_finishes_what_is_running():
    schedule = replan(events.cancel_job(recording.set_now(SHOP, SCHEDULE, 5), "J1"))
    assert slots(schedule) == [("A", 1, 11), ("A", 11, 17)]


def test_an_overrun_undoes_what_was_taken_to_have_followed():
    instance = recording.mark(recording.set_now(SHOP, SCHEDULE, 14), SCHEDULE, "J1", 1, start=1)
    assert slots(replan(instance)) == [("A", 1, 14), ("B", 16, 20), ("A", 14, 20)]


def test_marking_a_late_step_ends_each_earlier_one_before_the_next():
    shop = Instance([Machine("A")], [Job("J", [Operation({"A": 2})] * 3)])
    schedule = core.solve(shop, QUICK).schedule
    undone = recording.mark_not_started(recording.set_now(shop, schedule, 9), "J", 1)
    steps = recording.mark(undone, schedule, "J", 3, start=7).jobs[0].operations
    assert [(step.actual.start, step.actual.end) for step in steps] == [(0, 2), (2, 4), (7, None)]


def test_fleet_sizing_keeps_the_agvs_that_have_driven():
    shop = replace(SHOP, transport=replace(SHOP.transport, vehicles=2))
    schedule = replace(SCHEDULE, trips=[replace(trip, vehicle=2) for trip in SCHEDULE.trips])
    curve = size_fleet(recording.set_now(shop, schedule, 5), QUICK, most=3)
    assert [point.vehicles for point in curve.points] == [2, 3, None]


def test_the_present_cannot_go_back():
    with pytest.raises(core.InputError, match="cannot go back"):
        recording.set_now(recording.set_now(SHOP, SCHEDULE, 5), SCHEDULE, 4)


def test_the_next_period_goes_on_from_where_things_are():
    instance, schedule = next_period(recording.set_now(SHOP, SCHEDULE, 12), SCHEDULE)
    assert instance.start == datetime(2027, 1, 11, 6, 12)
    assert [(job.location, len(job.operations)) for job in instance.jobs] == [("B", 1), ("A", 1)]
    assert slots(schedule) == [("B", 1, 5), ("A", 0, 5)]
    assert next_period(recording.set_now(SHOP, SCHEDULE, 17), SCHEDULE)[0].jobs == ()


def test_the_planned_fleet_curve_never_rises_and_ends_one_past_the_fleet_that_is_enough():
    shop = random_shop(4, 7, 4, 4, ("return",))
    curve = size_fleet(shop, replace(QUICK, generations=1))
    makespans = [point.planned for point in curve.points]
    assert makespans == sorted(makespans, reverse=True)
    assert [point.vehicles for point in curve.points] == [*range(1, len(makespans)), None]
    assert curve.recommended is curve.points[-3]
    assert curve.points[-3].on_call <= 1.02 * curve.points[-1].on_call < curve.points[-4].on_call
    assert all(core.check(shop, point.schedule) == [] for point in curve.points)
