"""Takes an operation out of its load, and finds it another: one that is there, or one of its own."""

import numpy as np

from core.solver.compiler.cache import inline, int64, routine, uint32
from core.solver.graph.loads import can_join, first_of_load, last_of_load, own_length
from core.solver.graph.nodes import gap_between
from core.solver.graph.random import uniform
from core.solver.graph.shop import Records, Shop, SpecialRules
from core.solver.local.annealing_state import Annealing
from core.solver.local.booking_moves import PUSHING_WEIGHT, WAITING_WEIGHT
from core.solver.local.trial import Trial, drop, lift, touch


@inline
def mate_of(special: SpecialRules | None, nodes: Records, node: int) -> int:
    """Gives another operation of the node's load, or else the last node, which stands for none."""
    if special is None:
        return uint32(len(nodes) - 1)
    own = nodes[node]
    if own["joins"]:
        return own["before"]
    return own["after"] if nodes[own["after"]]["joins"] else uint32(len(nodes) - 1)


@inline
def _settle(shop: Shop, nodes: Records, trial: Trial, member: int) -> None:
    """Gives all of a load the length of its longest, and keeps setups out of it."""
    first = first_of_load(nodes, member)
    after = nodes[last_of_load(nodes, member)]["after"]
    length = int64(0)
    node = first
    while node != after:
        length = max(length, own_length(shop, nodes, node))
        node = nodes[node]["after"]
    node = first
    while node != after:
        touch(nodes, trial, node)
        nodes[node]["length"] = length
        if node != first:
            nodes[node]["gap"] = 0
        node = nodes[node]["after"]


@inline
def lift_from_load(special: SpecialRules | None, shop: Shop, nodes: Records, trial: Trial, node: int) -> bool:
    """Lifts an operation out of a load that it shares. Gives False, with nothing done, for any other node."""
    if special is None:
        return False
    own = nodes[node]
    mate = mate_of(special, nodes, node)
    if mate == len(nodes) - 1:
        return False
    lift(shop, nodes, trial, node)
    if not own["joins"]:
        nodes[mate]["joins"] = False
    own["joins"] = False
    own["length"] = own_length(shop, nodes, node)
    _settle(shop, nodes, trial, mate)
    return True


@inline
def drop_into_oven(
    special: SpecialRules | None,
    shop: Shop,
    nodes: Records,
    annealing: Annealing,
    node: int,
    ready: int,
    before: int,
    taboo: tuple[int, int],
) -> bool:
    """Drops a node at the best of the next few places from `before` on.

    Gives False if there is only the `taboo`.

    That is where the node was: the node that it followed, and a mate in its load.
    """
    if special is None:
        return False
    return _drop_into_oven(special, shop, nodes, annealing, uint32(node), ready, uint32(before), taboo)


@routine
def _drop_into_oven(
    special: SpecialRules,
    shop: Shop,
    nodes: Records,
    annealing: Annealing,
    node: int,
    ready: int,
    before: int,
    taboo: tuple[int, int],
) -> bool:
    own = nodes[node]
    state = annealing.state[0]
    nobody = uint32(len(nodes) - 1)
    if state["newcomer"] == node:
        place = last_of_load(nodes, state["host"])
        joins = True
    else:
        place, joins = _best_place(special, shop, nodes, annealing, node, ready, before, taboo)
    if place == nobody:
        return False
    drop(shop, nodes, annealing.trial, node, place)
    if joins:
        own["joins"] = True
        _settle(shop, nodes, annealing.trial, node)
    return True


@inline
def _best_place(
    special: SpecialRules,
    shop: Shop,
    nodes: Records,
    annealing: Annealing,
    node: int,
    ready: int,
    before: int,
    taboo: tuple[int, int],
) -> tuple[int, bool]:
    """The node to follow, and whether to join its load."""
    own = nodes[node]
    guide = annealing.state[0]
    nobody = uint32(len(nodes) - 1)
    barred_place = taboo[0] if taboo[1] == nobody else nobody
    barred_load = first_of_load(nodes, taboo[1])
    best = nobody
    joins = False
    lowest = np.inf
    place = last_of_load(nodes, before)
    for _ in range(guide["places"]):
        last = nodes[place]
        first = nodes[place]["after"]
        after = nodes[first]
        gap_in = gap_between(shop, own["resource"], last["exit"], own["entry"])
        gap_out = gap_between(shop, own["resource"], own["exit"], after["entry"])
        start = max(ready, last["end"] + gap_in)
        score = guide["gap_weight"] * (gap_in + gap_out - after["gap"]) + WAITING_WEIGHT * (start - ready)
        if first < shop.anchors:
            score += PUSHING_WEIGHT * max(0, start + own["length"] + gap_out + after["length"] - after["end"])
        score += guide["noise"] * uniform(annealing.rng)
        if score < lowest and place != barred_place:
            best = place
            joins = False
            lowest = score
        if first >= shop.anchors:
            break
        place = last_of_load(nodes, first)
        if first != barred_load and can_join(special, nodes, first, node):
            end = max(ready, after["end"] - after["length"]) + max(own["length"], after["length"])
            score = WAITING_WEIGHT * (end - own["length"] - ready) + PUSHING_WEIGHT * (end - after["end"])
            score += guide["noise"] * uniform(annealing.rng)
            if score < lowest:
                best = place
                joins = True
                lowest = score
    return best, joins
