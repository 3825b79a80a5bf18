"""What the annealer minimises."""

from typing import Any

from core.solver.compiler.cache import inline, routine
from core.solver.graph.nodes import completion
from core.solver.graph.shop import Records, Shop
from core.solver.local.trial import Trial

OTHER_MACHINE = 3.0
"""As much of a difference as moving so many operations in time."""


@inline
def _upkeep(shop: Shop, state: Any, node: Any, is_anchor: bool) -> float:
    """A node's share of the resource time in use. Less of it leaves room for later gains."""
    if is_anchor or node["resource"] >= shop.machines + shop.vehicles:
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


@routine
def difference_from(earlier: Records, nodes: Records, reach: float) -> float:
    """About the number of operations that moved, with those that moved little counting less."""
    total = 0.0
    for node in range(len(nodes)):
        was, shift = earlier[node], abs(nodes[node]["end"] - earlier[node]["end"])
        moved = (
            0.3 * (shift > 0)
            + shift / (shift + reach)
            + OTHER_MACHINE * (nodes[node]["choice"] != was["choice"])
        )
        total += was["counts"] * moved
    return total
