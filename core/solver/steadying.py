"""Takes back those differences from an earlier plan that gain nothing."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from core.solver.candidates import Builder, Candidate
from core.solver.shop import Indices, Ordering

PASSES = 3


def steady(builder: Builder, plan: Candidate, earlier: Candidate, has_time: Callable[[], bool]) -> Candidate:
    """A plan that costs no more than `plan`, and is closer to `earlier` where that could be had."""
    operations = builder.translation.operations

    def difference(candidate: Candidate) -> tuple[int, int]:
        machines = candidate.ordering.choice[operations] != earlier.ordering.choice[operations]
        shifts = np.abs(candidate.starts[operations] - earlier.starts[operations])
        return int(machines.sum()), int(shifts.sum())

    for _ in range(PASSES):
        before = plan
        for nodes in _groups(builder, earlier):
            same_choice = plan.ordering.choice[nodes] == earlier.ordering.choice[nodes]
            if (same_choice & (plan.before[nodes] == earlier.before[nodes])).all():
                continue
            if not has_time():
                return plan
            for with_times in (True, False)[: 2 - same_choice.all()]:
                ordering = _restored(builder, plan, earlier, nodes, with_times)
                if builder.build(ordering) <= plan.cost:
                    tried = builder.candidate(ordering)
                    plan = tried if difference(tried) < difference(plan) else plan
        if plan is before:
            break
    return plan


def _groups(builder: Builder, earlier: Candidate) -> Iterator[Indices]:
    """Large ones first: the opening of the plan, whole jobs, then single events."""
    order = earlier.ordering.order
    for eighths in range(7, 0, -1):
        yield order[: len(order) * eighths // 8]
    for job in builder.shop.jobs:
        yield np.arange(job["source"] + 1, job["sink"], dtype=np.uint32)
    for at in range(len(order)):
        yield order[at : at + 1]


def _restored(
    builder: Builder, plan: Candidate, earlier: Candidate, nodes: Indices, with_times: bool
) -> Ordering:
    choice, events = plan.ordering.choice.copy(), builder.translation.events
    choice[nodes] = earlier.ordering.choice[nodes]
    if not with_times:
        return Ordering(plan.ordering.order, choice)
    times: NDArray[np.int64] = plan.starts.copy()
    times[nodes] = earlier.starts[nodes]
    # Each job's events fill the places that fall to the job in their own order, so none overtakes another.
    jobs = builder.shop.events["job"][events[np.argsort(times[events], kind="stable")]]
    order = np.empty_like(events)
    order[np.argsort(jobs, kind="stable")] = events
    return Ordering(order, choice)
