import random
from dataclasses import replace
from itertools import combinations

from core import Instance, Job, Machine, Operation, Schedule, ScheduledOperation
from core.analysis.changes import changes, rearranged
from core.model.instance import Actual

SHOP = Instance(
    [Machine("A"), Machine("B")], [Job(name, [Operation({"A": 1, "B": 1})]) for name in "pqrstuv"]
)


def plan(**sequences):
    """A letter for each job, and a space for each idle minute."""
    bars = [
        ScheduledOperation(job, 1, machine, at, at + 1)
        for machine, jobs in sequences.items()
        for at, job in enumerate(jobs)
        if job != " "
    ]
    return Schedule(max(bar.end for bar in bars), bars)


def reordered(before, after):
    return {change.job for change in changes(before, after) if change.reordered}


def test_a_shift_in_time_is_no_rearrangement():
    assert rearranged(SHOP, plan(A="pqr"), plan(A=" pq sr")) == (0, 0, 3)


def test_one_jump_is_one_change_however_many_it_passes():
    before, after = plan(A="pqrstu"), plan(A="tpqs", B="r")
    assert rearranged(SHOP, before, after) == (1, 1, 5)
    assert reordered(before, after) == {"t"}


def test_of_two_that_swap_the_one_that_kept_its_time_is_not_blamed():
    assert reordered(plan(A="pq"), plan(A=" qp")) == {"p"}
    assert reordered(plan(A=" pq"), plan(A="qp")) == {"q"}


def test_begun_work_and_outside_work_have_no_order():
    begun = replace(SHOP.jobs[0], operations=[Operation({"A": 1}, actual=Actual("A", 1, 2))])
    assert rearranged(replace(SHOP, jobs=[begun, *SHOP.jobs[1:]]), plan(A="pq"), plan(A="qp")) == (0, 0, 1)
    outside = replace(SHOP, machines=[Machine("A", unlimited=True), Machine("B")])
    assert rearranged(outside, plan(A="pq"), plan(A="qp")).total == 0


def test_the_reordered_are_the_fewest_that_explain_the_sequence():
    rng = random.Random(1)
    for _ in range(60):
        order = "".join(rng.sample("pqrstuv", 7))
        longest = max(n for n in range(8) for run in combinations(order, n) if list(run) == sorted(run))
        moved = reordered(plan(A="pqrstuv"), plan(A=order))
        rest = [job for job in order if job not in moved]
        assert (rest, len(rest)) == (sorted(rest), longest)
