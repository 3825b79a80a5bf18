"""A replan in which each change must pay for itself."""

from dataclasses import replace

import pytest

from core import Instance, Job, Machine, Operation, Settings, check, solve
from core.analysis.changes import rearranged
from core.analysis.figures import figures
from core.model.instance import Transport
from core.model.objective import TARDINESS
from core.model.problems import InputError
from core.model.schedule import Schedule, ScheduledOperation
from core.planning.changes.events import add_breakdown
from core.planning.progress.recording import set_now
from core.planning.retiming.pushing import pushed
from core.solver.finishing.checking import checked_schedule
from core.solver.finishing.left_shift import unblock_routes
from core.solver.finishing.warm_start import carry_over
from core.solver.graph.arrays import arrays_of
from core.solver.graph.candidates import Builder
from tests.support.shops import random_plant

BRIEF = Settings(objective="tardiness", generations=2, threads=1)


def in_the_wrong_order(weight):
    """Two jobs of 10 that are both due at 10. The second weighs more, and goes last."""
    jobs = [Job(name, [Operation({"M": 10})], due=10, weight=w) for name, w in (("A", 1), ("B", weight))]
    bars = ScheduledOperation("A", 1, "M", 0, 10), ScheduledOperation("B", 1, "M", 10, 20)
    return Instance([Machine("M")], jobs), Schedule(20, bars)


@pytest.mark.parametrize(
    ("weight", "steadiness", "first"), [(1.1, 0, "B"), (1.1, 0.5, "A"), (50, 0.3, "B"), (50, 1, "A")]
)
def test_only_a_gain_that_is_worth_the_change_is_taken(weight, steadiness, first):
    shop, old = in_the_wrong_order(weight)
    new = solve(shop, BRIEF, start_from=old, steadiness=steadiness).schedule
    assert min(new.operations, key=lambda bar: bar.start).job == first


def test_a_steadiness_beyond_its_range_is_refused():
    shop, old = in_the_wrong_order(2)
    with pytest.raises(InputError, match="steadiness"):
        solve(shop, BRIEF, start_from=old, steadiness=2)


@pytest.mark.parametrize("seed", [136, *range(11)])
def test_after_a_breakdown_a_steady_plan_is_no_worse_than_pushing(seed):
    shop = random_plant(seed)
    old = solve(shop, BRIEF).schedule
    now = old.makespan // 2
    shop = add_breakdown(set_now(shop, old, now), shop.machines[0].name, now, now + 5)
    later = figures(shop, pushed(shop, old)).tardiness
    for steadiness in (0, 0.5):
        new = solve(shop, BRIEF, start_from=old, steadiness=steadiness)
        assert not check(shop, new.schedule) and new.value <= later + 1e-6
    again = solve(shop, BRIEF, start_from=new.schedule, steadiness=1).schedule
    assert not rearranged(shop, new.schedule, again).total


@pytest.mark.parametrize(("release", "first"), [(0, "A"), (2000, "B")])
def test_a_small_gain_is_taken_only_beyond_the_next_two_shifts(release, first):
    shop, _old = in_the_wrong_order(1.1)
    jobs = [replace(job, release=release, due=release + 10) for job in shop.jobs]
    others = [Job(f"at {at}", [Operation({"N": 10})], release=at) for at in (0, 2000)]
    shop = Instance([*shop.machines, Machine("N")], [*jobs, *others])
    bars = [
        ScheduledOperation(name, 1, "M", release + at, release + at + 10)
        for name, at in (("A", 0), ("B", 10))
    ]
    bars += [ScheduledOperation(job.name, 1, "N", job.release, job.release + 10) for job in others]
    new = solve(shop, BRIEF, start_from=Schedule(max(bar.end for bar in bars), bars), steadiness=0.5).schedule
    assert min(new.operations[:2], key=lambda bar: bar.start).job == first


def test_a_late_job_does_not_hold_up_the_trips_after_its_own():
    names = ("A", "B", "C", "D")
    travel = tuple(tuple(0.0 if one == other else 1.0 for one in names) for other in names)
    jobs = (
        Job("First", (Operation({"A": 10}), Operation({"B": 10})), due=21),
        Job("Second", (Operation({"C": 20}), Operation({"D": 10})), due=31),
    )
    shop = Instance(tuple(map(Machine, names)), jobs, transport=Transport(names, travel, vehicles=1))
    schedule = solve(shop, Settings(generations=2)).schedule
    broken = replace(shop, machines=(Machine("A", downtime=((0, 100),)), *shop.machines[1:]))
    builder = Builder(arrays_of(broken, TARDINESS))
    carried = builder.candidate(carry_over(builder.arrays, schedule).ordering)
    # Both are late while Second's trip waits behind First's. Then only First is, by the 100 of the stop.
    assert carried.cost.tardiness > 190_000
    unblocked = unblock_routes(builder, carried)
    assert unblocked.cost.tardiness == 100_000
    checked_schedule(builder.arrays, unblocked)
