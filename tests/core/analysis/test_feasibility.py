"""One broken rule at a time, in a plan that is small enough to follow on paper."""

from dataclasses import replace

import pytest

from core import Instance, Job, Machine, Operation, Pin, Schedule, ScheduledOperation, Transport, Trip, check
from core.analysis.explain import Explanation
from core.analysis.figures import figures
from core.analysis.setups import setups_on
from core.analysis.timeline import Timeline
from core.model.instance import Actual
from core.planning.edits import change_operation

SHOP = Instance(
    [Machine("A", setups={"x": {"y": 3}}), Machine("B", downtime=[(9, 11)])],
    [
        Job("J1", [Operation({"A": 4}), Operation({"B": 3})], family="x", due=10, weight=2),
        Job("J2", [Operation({"A": 2})], family="y", release=1),
    ],
    transport=Transport(["S", "A", "B"], [[0, 1, 5], [2, 0, 2], [5, 3, 0]], station="S", vehicles=1),
)
PLAN = Schedule(
    12,
    [
        ScheduledOperation("J1", 1, "A", 1, 5),
        ScheduledOperation("J1", 2, "B", 7, 12),
        ScheduledOperation("J2", 1, "A", 8, 10),
    ],
    [
        Trip("J1", 1, 1, "S", "A", 0, 1),
        Trip(None, None, 1, "A", "S", 1, 3),
        Trip("J2", 1, 1, "S", "A", 3, 4),
        Trip("J1", 2, 1, "A", "B", 5, 7),
    ],
)


def with_entry(field, at, **changes):
    entries = list(getattr(PLAN, field))
    entries[at : at + 1] = [replace(entries[at], **changes)] if changes else []
    return replace(PLAN, **{field: entries})


def test_the_plan_is_feasible():
    assert check(SHOP, PLAN) == []


@pytest.mark.parametrize(
    ("schedule", "message"),
    [
        (with_entry("operations", 2), "J2, step 1: is missing"),
        (replace(PLAN, operations=PLAN.operations * 2), "is listed twice"),
        (with_entry("operations", 2, job="J9"), "J9, step 1: is not an operation"),
        (with_entry("operations", 2, machine="B"), "B cannot do it"),
        (with_entry("operations", 2, end=11), "works for 3, but needs 2"),
        (with_entry("operations", 1, start=9, end=14), "outside the working time of B"),
        (with_entry("operations", 2, start=4, end=6), "J1, step 1 and J2, step 1 overlap"),
        (with_entry("operations", 2, start=7, end=9), "no room for the setup"),
        (with_entry("operations", 1, start=6, end=9), "starts before the job is there"),
        (with_entry("operations", 1, end=float("nan")), "not a finite number"),
        (with_entry("trips", 3), "needs exactly one trip, from A to B"),
        (with_entry("trips", 3, start=4, end=6), "leaves before the job is ready"),
        (with_entry("trips", 3, end=6), "must take 2"),
        (with_entry("trips", 3, vehicle=2), "AGV 2: is not in the fleet"),
        (with_entry("trips", 3, destination="Z"), "names a place"),
        (with_entry("trips", 3, step=7), "has a trip that it does not need"),
        (with_entry("trips", 1), "starts where the AGV is not"),
        (with_entry("trips", 2, start=2, end=3), "before the AGV is free"),
        (replace(PLAN, vehicles="unlimited"), "no place for the empty trip"),
        (replace(PLAN, makespan=11), "the makespan is 12, not 11"),
    ],
)
def test_a_broken_schedule(schedule, message):
    assert message in "\n".join(map(str, check(SHOP, schedule)))


@pytest.mark.parametrize(
    ("shop", "message"),
    [
        (change_operation(SHOP, "J2", 1, pin=Pin("A", 9)), "is pinned to 9, but starts at 8"),
        (change_operation(SHOP, "J2", 1, times={"A": 2, "B": 2}, pin=Pin("B")), "is pinned to B"),
        (change_operation(SHOP, "J1", 1, actual=Actual("A", 1, 6)), "must run on A from 1 to 6"),
        (replace(SHOP, now=2), "J1, step 1: starts before 2"),
        (replace(SHOP, frozen_until=0.5), "the trip at 0 lies in the past"),
        (replace(SHOP, fixed_trips=[Trip("J2", 1, 1, "S", "A", 2, 3)]), "fixed trip at 2 is missing"),
        (replace(SHOP, jobs=[SHOP.jobs[0], replace(SHOP.jobs[1], cancelled=True)]), "the job is cancelled"),
        (replace(SHOP, jobs=[SHOP.jobs[0], replace(SHOP.jobs[1], release=4)]), "before the job is ready"),
        (replace(SHOP, transport=replace(SHOP.transport, return_to_station=True)), "from B to S"),
    ],
)
def test_a_schedule_that_other_data_rule_out(shop, message):
    assert message in "\n".join(map(str, check(shop, PLAN)))


def test_figures():
    result = figures(SHOP, PLAN)
    assert (result.tardiness, result.late_jobs, result.agv_waiting) == (4, 1, 2)
    assert [(job.finish, job.lateness, job.waiting) for job in result.jobs] == [(12, 2, 2), (10, None, 6)]
    assert [(row.available, row.working, row.setup) for row in result.machines] == [
        (12, 0.5, 0.25),
        (10, 0.3, 0),
    ]
    assert (result.vehicles[0].loaded, result.vehicles[0].empty) == (4 / 12, 2 / 12)
    assert [(bar.job, bar.start, bar.end) for bar in setups_on(Timeline(SHOP, PLAN))] == [("J2", 5, 8)]


@pytest.mark.parametrize("time", [float("nan"), float("inf"), 1e306])
def test_a_time_beyond_counting_is_a_problem(time):
    plan = replace(PLAN, operations=[replace(PLAN.operations[0], end=time)])
    assert "not a finite number" in check(SHOP, plan)[0].cause


def test_explanations():
    explanation = Explanation(SHOP, PLAN)
    assert explanation.critical_path() == [
        PLAN.trips[0],
        PLAN.operations[0],
        PLAN.trips[3],
        PLAN.operations[1],
    ]
    assert "bottleneck is B" in explanation.bottleneck()
    assert "J1, step 1 to leave A, and then for a setup" in explanation.why("J2", 1)
    assert "previous step" in explanation.why("J1", 2)
    assert "J1 is 2 min late" in explanation.why_late("J1")
    quick = replace(SHOP, machines=[Machine("A"), Machine("B", downtime=[(6, 9)])])
    plan = replace(
        PLAN,
        operations=[
            PLAN.operations[0],
            replace(PLAN.operations[1], start=9),
            replace(PLAN.operations[2], start=5, end=7),
        ],
    )
    assert "busy with J1, step 1" in Explanation(quick, plan).why("J2", 1)
    assert "downtime on B" in Explanation(quick, plan).why("J1", 2)
    short = change_operation(quick, "J1", 1, times={"A": 1})
    plan = replace(
        PLAN,
        operations=[
            replace(PLAN.operations[0], end=2),
            plan.operations[1],
            replace(PLAN.operations[2], start=4, end=6),
        ],
    )
    assert "waited for an AGV" in Explanation(short, plan).why("J2", 1)
