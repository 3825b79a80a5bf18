"""What the annealer minimises."""

from typing import Any

from core.solver.compiler.cache import inline
from core.solver.graph.loads import joins_load
from core.solver.graph.nodes import completion
from core.solver.graph.shop import Records, Shop
from core.solver.local.trial import Trial

OTHER_NEIGHBOUR = 0.25
"""Of a change. Moving one operation gives three of them another predecessor."""


@inline
def _upkeep(shop: Shop, state: Any, node: Any, is_anchor: bool) -> float:
    """A node's share of the resource time in use. Less of it leaves room for later gains."""
    if is_anchor or node["resource"] >= shop.machines + shop.vehicles or joins_load(shop.extras, node):
        return 0.0
    if node["resource"] >= shop.machines:
        return state["driving_weight"] * (node["gap"] + node["length"])
    chosen = shop.choices[node["choice"]]
    return state["load_weight"] * (node["gap"] + chosen["price"] + (node["length"] - chosen["length"]))


@inline
def added_upkeep(shop: Shop, nodes: Records, state: Any, trial: Trial) -> float:
    added = 0.0
    for at in range(trial.log[0]["touched"]):
        node = trial.touched[at]
        is_anchor = node >= shop.anchors
        added += _upkeep(shop, state, nodes[node], is_anchor) - _upkeep(
            shop, state, trial.originals[at], is_anchor
        )
    return added


@inline
def energy_of(shop: Shop, nodes: Records, state: Any, cost: tuple[int, float, int]) -> float:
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
    return was["weight"] * ((own["choice"] != was["choice"]) + OTHER_NEIGHBOUR * is_reordered)


@inline
def added_difference(shop: Shop, nodes: Records, earlier: Records, trial: Trial) -> float:
    """About how many more operations have another machine, worker or order than in the earlier plan."""
    added = 0.0
    for at in range(trial.log[0]["touched"]):
        node = trial.touched[at]
        added += _difference(shop, earlier, node, nodes[node])
        added -= _difference(shop, earlier, node, trial.originals[at])
    return added


def difference_of(shop: Shop, nodes: Records, earlier: Records) -> float:
    """The same for a whole plan, from Python."""
    before = nodes["before"]
    is_reordered = (before != earlier["before"]) & (
        (before >= shop.anchors) | (earlier["weight"][before] > 0)
    )
    return float(
        earlier["weight"] @ ((nodes["choice"] != earlier["choice"]) + OTHER_NEIGHBOUR * is_reordered)
    )
