"""What the annealer minimises."""

from typing import Any

import numpy as np

from core.solver.compiler.cache import inline
from core.solver.graph.loads import joins_load
from core.solver.graph.nodes import completion
from core.solver.graph.shop import Records, Shop
from core.solver.local.trial import Trial

OTHER_NEIGHBOUR = 0.25
"""Of a change. Moving one operation gives three of them another predecessor."""


@inline
def _usage_cost(shop: Shop, state: Any, node: Any, is_anchor: bool) -> float:
    """Gives the energy for the resource time that a node uses. Less of it leaves room for later gains."""
    if is_anchor or node["resource"] >= shop.machines + shop.vehicles or joins_load(shop.special_rules, node):
        return 0.0
    if node["resource"] >= shop.machines:
        return state["driving_weight"] * (node["gap"] + node["length"])
    chosen = shop.modes[node["mode"]]
    return state["load_weight"] * (node["gap"] + chosen["price"] + (node["length"] - chosen["length"]))


@inline
def added_usage_cost(shop: Shop, nodes: Records, state: Any, trial: Trial) -> float:
    """Gives what a trial adds to the energy by using more machine time or more driving."""
    added = 0.0
    for at in range(trial.log[0]["touched"]):
        node = trial.touched[at]
        is_anchor = node >= shop.anchors
        old = _usage_cost(shop, state, trial.originals[at], is_anchor)
        added += _usage_cost(shop, state, nodes[node], is_anchor) - old
    return added


@inline
def energy_of(shop: Shop, nodes: Records, state: Any, cost: tuple[int, float, int]) -> float:
    """Gives the energy that depends on times: missed pins, tardiness, makespan and completions."""
    ends = 0.0
    for job in shop.jobs:
        ends += completion(nodes, job["sink"])
    missed, tardiness, makespan = cost
    return (
        state["pin_weight"] * missed
        + state["tardiness_weight"] * tardiness
        + state["makespan_weight"] * makespan
        + state["completion_weight"] * ends
    )


@inline
def _difference(shop: Shop, earlier: Records, node: int, own: Any) -> float:
    """New work that comes in between changes nobody's order."""
    was = earlier[node]
    before = own["before"]
    is_reordered = before != was["before"] and (before >= shop.anchors or earlier[before]["weight"] > 0)
    changes = 1.0 if own["mode"] != was["mode"] else 0.0
    if is_reordered:
        changes += OTHER_NEIGHBOUR
    return was["weight"] * changes


@inline
def added_difference(shop: Shop, nodes: Records, earlier: Records, trial: Trial) -> float:
    """Estimates how many more changes from the earlier plan a trial makes: of machine, worker or order."""
    added = 0.0
    for at in range(trial.log[0]["touched"]):
        node = trial.touched[at]
        added += _difference(shop, earlier, node, nodes[node])
        added -= _difference(shop, earlier, node, trial.originals[at])
    return added


def difference_of(shop: Shop, nodes: Records, earlier: Records) -> float:
    """Counts those differences for a whole plan. It is for Python."""
    before = nodes["before"]
    is_reordered = (before != earlier["before"]) & (
        (before >= shop.anchors) | (earlier["weight"][before] > 0)
    )
    changes = np.where(nodes["mode"] != earlier["mode"], 1.0, 0.0)
    changes[is_reordered] += OTHER_NEIGHBOUR
    return float(earlier["weight"] @ changes)
