"""An oven's loads. A load is a run of operations in the oven's ring, of which all but the first `join`.

Each has the load's length and end. The first is timed for all of them, so it waits for whatever any of them
waits for; the others only follow it.
"""

from typing import Any

from core.solver.compiler.cache import inline, int64, uint32
from core.solver.graph.shop import ALONE, JOIN, Ordering, Records, Shop, SpecialRules


@inline
def joins_load(special: SpecialRules | None, node: Any) -> bool:
    """Whether a node, given as its record, is in one load with the node before it."""
    if special is None:
        return False
    return node["joins"]


@inline
def in_oven(special: SpecialRules | None, nodes: Records, node: int) -> bool:
    """Whether the node's resource is an oven."""
    if special is None:
        return False
    return special.capacities[nodes[node]["resource"]] > 0


@inline
def first_of_load(nodes: Records, node: int) -> int:
    """Gives the first operation of the node's load, or the node itself if it is in no load."""
    first = uint32(node)
    while nodes[first]["joins"]:
        first = nodes[first]["before"]
    return first


@inline
def last_of_load(nodes: Records, node: int) -> int:
    """Gives the last operation of the node's load, or the node itself if it is in no load."""
    last = uint32(node)
    while nodes[nodes[last]["after"]]["joins"]:
        last = nodes[last]["after"]
    return last


@inline
def room_in_load(special: SpecialRules, nodes: Records, first: int) -> int:
    """Gives the capacity that is left in the load that begins with `first`."""
    member = uint32(first)
    room = special.capacities[nodes[member]["resource"]] - special.events[member]["size"]
    while nodes[nodes[member]["after"]]["joins"]:
        member = nodes[member]["after"]
        room -= special.events[member]["size"]
    return room


@inline
def is_same_family(special: SpecialRules, one: int, other: int) -> bool:
    """Whether two operations may share a load, as far as their families go."""
    return special.events[one]["family"] == special.events[other]["family"]


@inline
def can_join(special: SpecialRules, nodes: Records, first: int, node: int) -> bool:
    """Whether a node is of the family of the load that begins with `first`, and fits into it."""
    if not is_same_family(special, first, node):
        return False
    return special.events[node]["size"] <= room_in_load(special, nodes, first)


@inline
def own_length(shop: Shop, nodes: Records, node: int) -> int:
    """Gives the time that an operation would take in a load of its own."""
    return int64(shop.modes[nodes[node]["mode"]]["length"])


@inline
def remember_loads(special: SpecialRules | None, nodes: Records, best: Ordering) -> None:
    """Notes in `best` which operations share a load."""
    if special is None:
        return
    for node in best.order:
        best.loading[node] = JOIN if nodes[node]["joins"] else ALONE


@inline
def gather_loads(special: SpecialRules | None, nodes: Records, order: Any, best: Ordering) -> None:
    """Remembers each load in one piece, so that building fills it before anything follows it."""
    if special is None:
        return
    rank = 0
    for node in order:
        if nodes[node]["joins"]:
            continue
        best.order[rank] = member = node
        rank += 1
        while nodes[nodes[member]["after"]]["joins"]:
            best.order[rank] = member = nodes[member]["after"]
            rank += 1
