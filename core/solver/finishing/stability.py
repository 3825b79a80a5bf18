"""Takes back those differences from an earlier plan that gain nothing."""

from collections.abc import Callable

import numpy as np

from core.solver.graph.candidates import Builder, Candidate
from core.solver.graph.random import new_rng
from core.solver.graph.shop import OPERATION
from core.solver.local.annealing import anneal
from core.solver.local.annealing_state import begin, new_annealing

SLICE_WORK = 10_000_000
HOTTEST, COLDEST = 0.5, 0.03


def steady(
    builder: Builder, plan: Candidate, earlier: Candidate, work: float, has_time: Callable[[], bool]
) -> Candidate:
    """A plan that costs no more than `plan`, and is as close to `earlier` as so much work can bring it.

    It anneals the difference at so low a temperature that the cost can hardly rise.
    """
    shop, arrays = builder.shop, builder.arrays
    builder.build(earlier.ordering)
    search = new_annealing(arrays, builder.graph, new_rng(0))
    search.earlier["end"], search.earlier["choice"] = builder.graph.nodes["end"], earlier.ordering.choice
    search.earlier["counts"][: shop.anchors] = shop.events["kind"] == OPERATION
    begin(search, plan.ordering, builder.build(plan.ordering))
    state = search.state[0]
    state["steadiness"], state["critical"], state["places"] = 1, 0, 1
    state["makespan_weight"], state["tardiness_weight"], state["pin_weight"] = 1, 1e3, 1e6
    work = min(work, 1_000_000 + 50_000 * len(arrays.events) ** 2)
    state["temperature"], state["cooling"] = HOTTEST, np.log(COLDEST / HOTTEST) / work
    while work > 0 and has_time():
        anneal(shop, builder.graph, search, int(min(work, SLICE_WORK)) + 1, np.zeros(1, np.bool_))
        work -= SLICE_WORK
    return builder.candidate(search.best)
