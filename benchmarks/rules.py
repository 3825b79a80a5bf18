"""The dispatching rules that planners use without a solver."""

from collections.abc import Callable

import numpy as np

from core.model.instance import Instance
from core.model.objective import TARDINESS
from core.model.schedule import Schedule
from core.solver.compiler.warm_up import warm_up
from core.solver.finishing.checking import checked_schedule
from core.solver.graph.arrays import ShopArrays, arrays_of
from core.solver.graph.candidates import Builder
from core.solver.graph.random import new_rng
from core.solver.graph.shop import Records
from core.solver.hybrid.dispatching import Queue, Weights, dispatch


def _due_date(arrays: ShopArrays) -> Records:
    return arrays.shop.jobs["due"][arrays.shop.events["job"]]


def _shortest_time(arrays: ShopArrays) -> Records:
    shop, times = arrays.shop, np.zeros(arrays.shop.anchors)
    first = shop.events["first_choice"][arrays.operations]
    times[arrays.operations] = np.minimum.reduceat(shop.choices["length"], first)
    return times


RULES: dict[str, Callable[[ShopArrays], Records]] = {
    "earliest due date": _due_date,
    "shortest time": _shortest_time,
}


def by_rule(instance: Instance, name: str) -> Schedule:
    """The better of two readings: the rule decides outright, or only among steps that can start soonest."""
    warm_up()
    arrays = arrays_of(instance, TARDINESS)
    shop, builder, priority = (
        arrays.shop,
        Builder(arrays),
        RULES[name](arrays).astype(np.float64),
    )
    shop.choices["price"] = shop.choices["length"]  # so each step takes the machine that ends it soonest
    plans = []
    for weight in (0.5 / priority.max(), 1e3):
        firsts = arrays.operations[arrays.problem.jobs.first_task[:-1]]
        queue = Queue(firsts, len(firsts), weight * priority, firsts)
        dispatch(shop, builder.graph, Weights(1.0, 0.0, 0.0, 0.0, False), queue, new_rng(0))
        plans.append(builder.as_built(builder.graph.order))
    return checked_schedule(arrays, min(plans, key=lambda plan: plan.cost))
