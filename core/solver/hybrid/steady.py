"""Replanning in which a change must pay for itself: annealing from the earlier plan, at a price."""

from functools import partial
from itertools import cycle, islice

import numpy as np

from core.solver.graph.arrays import ShopArrays
from core.solver.graph.candidates import Builder, Candidate
from core.solver.graph.random import new_rng
from core.solver.graph.shop import Ordering, Records
from core.solver.hybrid.annealing_improver import AnnealingImprover
from core.solver.hybrid.pace import Pace
from core.solver.monitor import Monitor

PRICE = 0.5
"""What a change far ahead must gain at a steadiness of one half.

It counts mean operations: of one job's lateness, or of one machine's share of the makespan.
"""
HEATS = (0.5, 2.0, 8.0)
"""Of the rounds, in turn. Across nights and weekends, a gain may take several moves that gain nothing."""
ROUND_WORK = 2_000
"""Times the square of the events. After so much, a search starts again from the best plan of all."""
RETURNS = 0.2


def price_of_change(arrays: ShopArrays, steadiness: float) -> float:
    """In the objective's ticks."""
    shop = arrays.shop
    scale = shop.jobs["weight"].mean() if shop.counts_tardiness else 1 / shop.machines
    return PRICE * arrays.mean_length * scale * (steadiness / max(1e-3, 1 - steadiness)) ** 2


def steady_replan(monitor: Monitor, start: Candidate, earlier: Records, steadiness: float) -> None:
    """Leaves the monitor with the plan whose objective and changes together cost least."""
    arrays, pace = monitor.arrays, Pace(monitor)
    price, builder = price_of_change(arrays, steadiness), Builder(arrays)
    improvers = [AnnealingImprover(arrays, new_rng(monitor.settings.seed, at)) for at in range(pace.threads)]
    for improver in improvers:
        improver.search.earlier[:] = earlier
        improver.search.state["price"], improver.search.state["returns"] = price, RETURNS
        improver.effort = ROUND_WORK * len(arrays.events) ** 2 + 300_000
        improver.start(start, HEATS[0])

    def charged(improver: AnnealingImprover) -> tuple[float, ...]:
        cost, difference = improver.best_cost(), improver.search.state[0]["best_difference"]
        return cost.missed, monitor.objective(cost) + round(price * difference), cost.makespan

    best, lowest, generation = start, charged(improvers[0]), 0
    heats = islice(cycle(HEATS), 1, None)
    while monitor.report(generation, [(monitor.objective(best.cost),) * 2]):
        left = pace.work_left(generation)
        results = monitor.in_parallel(
            [partial(own.advance, pace.work, left, monitor.stop) for own in improvers]
        )
        generation += 1
        leader = min(improvers, key=charged)
        if charged(leader) < lowest:
            lowest, best = charged(leader), builder.candidate(Ordering(*map(np.copy, leader.best)))
            monitor.settle_on(best)
        for improver, (_unused, is_done) in zip(improvers, results, strict=True):
            if is_done:
                improver.start(best, next(heats))
