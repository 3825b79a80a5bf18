"""Keeps a plan close to an earlier one: what counts as a change, and taking back those that gain nothing."""

from collections.abc import Callable

import numpy as np

from core.solver.graph.candidates import Builder, Candidate
from core.solver.graph.random import new_rng
from core.solver.graph.shop import NEVER, Records, table
from core.solver.local.annealing import anneal
from core.solver.local.annealing_state import EARLIER, Annealing, begin, new_annealing
from core.solver.local.energy import difference_of

SLICE_WORK = 10_000_000
HOTTEST = 0.5
COLDEST = 0.03
NEAR = 3.0
"""So many times as much does a change count at the present as one far ahead."""
SOON = 4.0
"""In mean operations, the time over which that excess falls to a third."""
OTHER_WORKER = 0.3


def earlier_plan(builder: Builder, plan: Candidate, is_known: np.ndarray) -> Records:
    """Records each node of the plan, and what changing it counts. `is_known` says which tasks are not new."""
    arrays = builder.arrays
    shop = builder.shop
    nodes = builder.graph.nodes
    builder.build(plan.ordering)
    earlier = table(EARLIER, len(nodes), end=nodes["end"], mode=nodes["mode"], before=nodes["before"])
    known = arrays.operations[is_known]
    ahead = np.maximum(0, plan.starts[known] - arrays.problem.past.begin) / (SOON * arrays.mean_length)
    earlier["weight"][known] = 1 + (NEAR - 1) * np.exp(-ahead)
    if len(shop.side_constraints):
        earlier["weight"][shop.side_constraints["worker_booking"][known]] = (
            OTHER_WORKER * earlier["weight"][known]
        )
        earlier["weight"][-1] = 0
    return earlier


def take_back(
    builder: Builder, plan: Candidate, earlier: Records, work: float, has_time: Callable[[], bool]
) -> Candidate:
    """Finds a plan that costs no more than `plan`, and is as close to `earlier` as the work allows."""
    search = new_annealing(builder.arrays, builder.graph, new_rng(0))
    search.earlier[:] = earlier
    search.state["returns"] = 0.75
    search.state["places"] = 1
    return _anneal_difference(builder, search, plan, work, has_time)


def spare_tool_changes(
    builder: Builder, plan: Candidate, work: float, has_time: Callable[[], bool]
) -> Candidate:
    """Finds a plan that costs no more than `plan`, with as few changes of tools as so much work allows."""
    search = new_annealing(builder.arrays, builder.graph, new_rng(0))
    search.state["counts_changes"] = True
    search.state["noise"] = 0.3 * builder.arrays.mean_length
    return min(_anneal_difference(builder, search, plan, work, has_time), plan, key=lambda each: each.cost)


def _anneal_difference(
    builder: Builder, search: Annealing, plan: Candidate, work: float, has_time: Callable[[], bool]
) -> Candidate:
    """Anneals the count of changes, at so low a temperature that the cost can hardly rise."""
    shop = builder.shop
    arrays = builder.arrays
    cost = builder.build(plan.ordering)
    begin(search, plan.ordering, cost, difference_of(shop, builder.graph.nodes, search.earlier))
    state = search.state[0]
    state["steadiness"] = 1
    state["critical"] = 0
    state["makespan_weight"] = 1
    state["tardiness_weight"] = 1e3
    state["pin_weight"] = 1e6
    state["margin"] = NEVER
    work = min(work, 1_000_000 + 50_000 * len(arrays.events) ** 2)
    state["temperature"] = HOTTEST
    state["cooling"] = np.log(COLDEST / HOTTEST) / work
    while work > 0 and has_time():
        anneal(shop, builder.graph, search, int(min(work, SLICE_WORK)) + 1, np.zeros(1, np.bool_))
        work -= SLICE_WORK
    return builder.candidate(search.best)
