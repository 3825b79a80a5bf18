"""A planner's actions under workers, tools, waits, outside work and assemblies, followed on paper."""

from dataclasses import replace
from datetime import datetime
from random import Random

import pytest

import core
from core import Instance, Job, Machine, Operation, Transport
from core.model.instance import DAYS, Shift, Tool, Worker
from core.model.project import Plan
from core.planning import pins
from core.planning.changes import events
from core.planning.changes.new_orders import add_order
from core.planning.progress import recording
from core.planning.progress.period import next_period
from core.planning.retiming.moves import Mover

QUICK = core.Settings(generations=2)
A, B = Machine("A"), Machine("B")


def solved(shop, start_from=None):
    return core.solve(shop, QUICK, start_from=start_from).schedule


def spans(schedule):
    return {(bar.job, bar.step): (bar.start, bar.end) for bar in schedule.operations}


def carried(shop, now):
    schedule = solved(shop)
    following, carried_over = next_period(recording.set_now(shop, schedule, now), schedule)
    return following, Plan(following, carried_over)


def one_after_another(**shared):
    """X on A from 0 to 10, then Y on B until 15, for want of whatever they share."""
    tool = "Jig" if "tools" in shared else None
    jobs = [
        Job("X", [Operation({"A": 10}, tool=tool)]),
        Job("Y", [Operation({"B": 5}, tool=tool)], release=6),
    ]
    return Instance([A, B], jobs, **shared)


STAFFED = one_after_another(workers=[Worker("Ann", ["A", "B"])])
JIGGED = one_after_another(tools=[Tool("Jig")])
ASSEMBLY = Instance([A, B], [Job("X", [Operation({"A": 10})]), Job("Y", [Operation({"B": 5})], after=["X"])])


def test_pins_and_progress_name_the_worker():
    schedule = solved(STAFFED)
    assert pins.pin(STAFFED, schedule, "X", 1, True).jobs[0].operations[0].pin.worker == "Ann"
    assert pins.pin(STAFFED, schedule, "X", 1, False).jobs[0].operations[0].pin.worker is None
    assert pins.freeze(STAFFED, schedule, 3).jobs[0].operations[0].pin.worker == "Ann"
    assumed = recording.set_now(STAFFED, schedule, 3).jobs[0].operations[0].actual
    reported = recording.mark(STAFFED, schedule, "X", 1, 1).jobs[0].operations[0].actual
    assert [(each.worker, each.assumed) for each in (assumed, reported)] == [("Ann", True), ("Ann", False)]


@pytest.mark.parametrize("shop", [STAFFED, JIGGED, ASSEMBLY])
def test_an_overrun_takes_back_the_assumed_start_of_what_had_to_wait(shop):
    schedule = solved(shop)
    late = recording.mark(recording.set_now(shop, schedule, 12), schedule, "X", 1, start=4)
    assert spans(solved(late, schedule)) == {("X", 1): (4, 14), ("Y", 1): (14, 19)}


@pytest.mark.parametrize("shop", [STAFFED, JIGGED, ASSEMBLY])
def test_a_reported_start_elsewhere_stands(shop):
    schedule = solved(shop)
    late = recording.mark(recording.mark(shop, schedule, "Y", 1, 10), schedule, "X", 1, start=4)
    assert spans(solved(late, schedule))["Y", 1] == (10, 15)


def test_outside_work_never_clashes():
    shop = Instance([Machine("Out", unlimited=True)], [Job(name, [Operation({"Out": 9})]) for name in "XY"])
    schedule = solved(shop)
    marked = recording.mark(recording.set_now(shop, schedule, 5), schedule, "X", 1, start=2)
    assert spans(solved(marked)) == {("X", 1): (2, 11), ("Y", 1): (0, 9)}


def test_a_count_of_pieces_ages_as_the_present_moves_on():
    shop = Instance([A], [Job("X", [Operation({"A": 1}, fixed=5)], quantity=80)])
    schedule = solved(shop)
    counted = recording.mark(recording.set_now(shop, schedule, 60), schedule, "X", 1, 0, pieces_done=40)
    assert solved(counted).makespan == solved(recording.set_now(counted, schedule, 70)).makespan == 100


def test_a_cancelled_component_releases_its_assembly_with_a_warning():
    assert solved(events.cancel_job(ASSEMBLY, "X")).makespan == 5
    assert "go ahead without it: Y" in events.release_warning(ASSEMBLY, "X")
    assert events.release_warning(ASSEMBLY, "Y") == ""


def test_a_rush_order_has_the_routing_but_not_the_progress():
    step = Operation({"A": 6}, per=2, wait=3, tool="Jig", number="10", pieces_done=1)
    shop = Instance([A], [Job("X", [step], quantity=4)], tools=[Tool("Jig")])
    assert add_order(shop, "X").jobs[-1].operations == (replace(step, pieces_done=0),)


def test_a_move_goes_to_any_machine_of_the_centre():
    shop = Instance([replace(m, centre="C") for m in (A, B)], [Job("X", [Operation({"C": 4})])])
    mover = Mover(Plan(shop, solved(shop)))
    assert mover.machines_for("X", 1) == ("A", "B")
    assert mover.drop("X", 1, "B", 2).schedule.makespan == 6


def test_the_next_period_forgets_complete_components_and_carries_a_last_wait():
    drying = replace(ASSEMBLY, jobs=[Job("X", [Operation({"A": 10}, wait=8)]), ASSEMBLY.jobs[1]])
    assert spans(carried(drying, 12)[1].schedule)["Y", 1] == (6, 11)
    assert [(job.name, job.after) for job in carried(drying, 18)[0].jobs] == [("Y", ())]


def test_the_next_period_waits_for_a_component_on_its_way_home():
    times = [[0, 4, 0], [4, 0, 0], [0, 0, 0]]
    shop = replace(ASSEMBLY, transport=Transport(["S", "A", "B"], times, station="S", return_to_station=True))
    assert [(job.name, job.release) for job in carried(shop, 15)[0].jobs] == [("Y", 3)]


def test_the_next_period_keeps_a_setter_only_for_the_rest_of_the_setting():
    jobs = [Job("X", [Operation({"A": 5}, fixed=10)], quantity=3), STAFFED.jobs[1]]
    shop = replace(STAFFED, machines=[replace(A, tending="fixed"), B], jobs=jobs)
    assert spans(solved(carried(shop, 7)[0])) == {("X", 1): (0, 18), ("Y", 1): (3, 8)}


def test_the_next_period_shifts_overtime_and_absence():
    hours = {"downtime": [(1, 2), (40, 50)], "overtime": [(2, 9), (60, 70)]}
    shop = replace(STAFFED, machines=[replace(A, **hours), B], workers=[Worker("Ann", ["A"], **hours)])
    following = carried(shop, 5)[0]
    for owner in (following.machines[0], following.workers[0]):
        assert (owner.downtime, owner.overtime) == (((35, 45),), ((0, 4), (55, 65)))


def test_a_drag_of_two_days_costs_days_not_weeks_where_workers_and_nights_are_shared():
    rng, days = Random(0), [Shift(DAYS, "08:00", "16:00")]
    names = [f"M{at}" for at in range(6)]
    jobs = [
        Job(f"J{at}", [Operation({name: rng.randint(30, 200)}) for name in rng.sample(names, 4)])
        for at in range(30)
    ]
    workers = [Worker(f"W{at}", names) for at in range(4)]
    shop = Instance(
        [Machine(n, shifts=days) for n in names], jobs, workers=workers, start=datetime(2027, 1, 11)
    )
    schedule = core.solve(shop, core.Settings(generations=1)).schedule
    mover = Mover(Plan(shop, schedule))
    ends = [mover.preview(b.job, b.step, b.machine, b.start + 2 * 1440).makespan for b in schedule.operations]
    assert max(ends) - schedule.makespan <= 3 * 1440
