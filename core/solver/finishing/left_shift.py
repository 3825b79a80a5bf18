"""Lets trips leave sooner where that costs nothing.

A search has no reason to hurry a trip that holds nothing up, so it may leave a job lying beside an idle AGV.
"""

import numpy as np

from core.solver.graph.candidates import Builder, Candidate
from core.solver.graph.shop import ANY, TRIP, Indices, Ordering, ready_times

MOST_TRIES = 300
MOST_EVENTS_TIMED = 400_000
MOST_ROUNDS = 12
LEAST_GAIN = 0.02
"""The share of the objective for which the AGVs' planned routes are given up."""


def left_shift_trips(builder: Builder, plan: Candidate) -> Candidate:
    """Sends stretches of trips first come, first served; a stretch that cannot be is split in two."""
    order = plan.ordering.order
    trips = order[builder.shop.events["kind"][order] == TRIP]
    trips = trips[~builder.arrays.is_sent(trips)]
    stretches = [trips]
    tries = min(MOST_TRIES, MOST_EVENTS_TIMED // max(1, len(order)))
    builder.build(plan.ordering)
    ready = ready_times(builder.shop, builder.graph.nodes)
    for stretch in stretches:
        if not tries or (plan.starts[stretch] == ready[stretch]).all():
            continue
        tries -= 1
        tried = builder.candidate(_when_ready(plan, stretch, ready))
        if tried.cost <= plan.cost and tried.starts[trips].sum() < plan.starts[trips].sum():
            plan = tried
            ready = ready_times(builder.shop, builder.graph.nodes)
        elif len(stretch) > 1:
            stretches += np.array_split(stretch, 2)
    return plan


def unblock_routes(builder: Builder, plan: Candidate) -> Candidate:
    """Sends all trips first come, first served, if a delay has made their old order costly.

    An AGV that waits for one late job holds up every trip after it. The operations keep their sequences.
    """
    arrays = builder.arrays
    trips = np.flatnonzero(arrays.shop.events["kind"] == TRIP).astype(np.uint32)
    trips = trips[~arrays.is_sent(trips)]
    if not len(trips):
        return plan
    best = plan
    builder.build(plan.ordering)
    for _ in range(MOST_ROUNDS):
        # Each round brings jobs forward, and so changes which come first.
        ready = ready_times(builder.shop, builder.graph.nodes)
        tried = builder.candidate(_when_ready(best, trips, ready))
        if tried.cost >= best.cost:
            break
        best = tried
    value = arrays.objective.value
    return best if value(best.cost) < (1 - LEAST_GAIN) * value(plan.cost) else plan


def _when_ready(plan: Candidate, trips: Indices, ready: np.ndarray) -> Ordering:
    order = plan.ordering.order
    mode = plan.ordering.mode
    times = plan.starts.copy()
    times[trips] = ready[trips]
    mode = mode.copy()
    mode[trips] = ANY
    return Ordering(order[np.argsort(times[order], kind="stable")], mode, plan.ordering.loading)
