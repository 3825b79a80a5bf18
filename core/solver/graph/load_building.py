"""Puts one operation into an oven while a plan is built: into the last load, or into a new one.

A load is open until something that waits for one of its operations has been timed. An open load can be put
off, or made longer, for a newcomer; a closed one takes only those that change nothing.
"""

from core.solver.compiler.cache import inline, int64, routine, uint32
from core.solver.graph.calendars import done_by, finish
from core.solver.graph.loads import can_join, first_of_load, in_oven, last_of_load
from core.solver.graph.nodes import Graph, is_pinned, link, previous_in_job, unlink
from core.solver.graph.shop import ALONE, JOIN, UNDECIDED, Ordering, Records, Shop, SpecialRules
from core.solver.graph.working_hours import running_hours, start_of, untended_span


@inline
def clear_loads(special: SpecialRules | None, shop: Shop, nodes: Records) -> None:
    """Resets the loads before a plan is built.

    Pinned operations are timed first, and must see nothing of the last plan.
    """
    if special is None:
        return
    for node in range(shop.first_booking):
        nodes[node]["loading"] = UNDECIDED
    for node in shop.pinned:
        nodes[node]["lag"] = 0
        if previous_in_job(node) != shop.jobs[shop.events[node]["job"]]["source"]:
            nodes[previous_in_job(node)]["end"] = 0


@inline
def close_pinned_loads(special: SpecialRules | None, shop: Shop, nodes: Records) -> None:
    """Closes the loads of pinned operations, so that no newcomer puts them off."""
    if special is None:
        return
    for node in shop.pinned:
        nodes[node]["is_awaited"] = True


@inline
def take_loading(special: SpecialRules | None, nodes: Records, ordering: Ordering) -> None:
    """Copies from the ordering whether each operation is to join a load."""
    if special is None:
        return
    for node in range(len(ordering.loading)):
        nodes[node]["loading"] = ordering.loading[node]


@inline
def close_awaited_loads(special: SpecialRules | None, shop: Shop, nodes: Records, node: int) -> None:
    """Closes the loads that an event waits for. Call it before the event is timed."""
    if special is None:
        return
    nodes[previous_in_job(node)]["is_awaited"] = True
    if len(shop.links):
        constraints = shop.side_constraints[node]
        for awaited in shop.links[
            constraints["first_awaited"] : constraints["first_awaited"] + constraints["awaited"]
        ]:
            nodes[awaited["last"]]["is_awaited"] = True


@inline
def retime_in_pinned_load(
    special: SpecialRules | None, shop: Shop, nodes: Records, node: int, ready: int
) -> bool:
    """Times a pinned operation in an oven.

    If it is late, it alone is put off. Gives False if it is in no oven.
    """
    if special is None:
        return False
    if not in_oven(special, nodes, node):
        return False
    own = nodes[node]
    start = done_by(shop, own["resource"], max(ready, start_of(shop, nodes, node)), int64(1)) - 1
    own["end"] = done_by(shop, running_hours(special, shop, nodes, node), start, own["length"])
    return True


@inline
def append_to_oven(special: SpecialRules | None, shop: Shop, graph: Graph, node: int, ready: int) -> bool:
    """Appends an operation that has its machine, and is in no ring, to that oven.

    Gives False if it is no oven.
    """
    if special is None:
        return False
    own = graph.nodes[node]
    own["joins"] = own["is_awaited"] = False
    if not in_oven(special, graph.nodes, node):
        return False
    _append_to_oven(special, shop, graph, uint32(node), ready)
    return True


@routine
def _append_to_oven(special: SpecialRules, shop: Shop, graph: Graph, node: int, ready: int) -> None:
    nodes = graph.nodes
    own = graph.nodes[node]
    last = graph.spare[own["resource"]]
    while not _join(special, shop, nodes, node, last, ready):
        link(shop, nodes, node, last)
        own["end"] = untended_span(special, shop, nodes, node, ready, own["length"])[1]
        if not _delays_pin(shop, nodes, node, own["end"]):
            break
        last = last_of_load(nodes, own["after"])
        unlink(shop, nodes, node)
    graph.spare[own["resource"]] = node


@inline
def _delays_pin(shop: Shop, nodes: Records, last: int, end: int) -> bool:
    """Whether a load that ends then is in the way of a pinned one that stands behind it in the ring."""
    after = nodes[last]["after"]
    if after >= shop.anchors:
        return False
    pin = shop.events[after]["pin"]
    return finish(shop, nodes[last]["resource"], pin, end, nodes[after]["gap"], int64(1)) > pin + 1


@inline
def _join(special: SpecialRules, shop: Shop, nodes: Records, node: int, last: int, ready: int) -> bool:
    """Puts the node into the load that ends with `last`, if it can and should be there."""
    own = nodes[node]
    if last >= shop.anchors or own["loading"] == ALONE:
        return False
    first = first_of_load(nodes, last)
    if not can_join(special, nodes, first, node):
        return False
    old_start = start_of(shop, nodes, first)
    old_end = nodes[first]["end"]
    length = max(own["length"], nodes[first]["length"])
    end = old_end
    is_changed = ready > old_start or length > nodes[first]["length"]
    if is_changed:
        start, end = untended_span(special, shop, nodes, first, max(ready, old_start), length)
        members, is_open, has_pin = _survey(shop, nodes, first)
        if not is_open or _delays_pin(shop, nodes, last, end):
            return False
        if own["loading"] != JOIN:
            alone = max(ready, old_end) + own["length"]
            is_worth_it = members * (end - old_end) <= alone - end
            if is_pinned(shop, node):
                is_worth_it = ready < old_end
            if not is_worth_it or (has_pin and start > old_start):
                return False
    link(shop, nodes, node, last)
    own["joins"] = True
    own["gap"] = 0
    member = first if is_changed else node
    while member != own["after"]:
        nodes[member]["length"] = length
        nodes[member]["end"] = end
        member = nodes[member]["after"]
    return True


@inline
def _survey(shop: Shop, nodes: Records, first: int) -> tuple[int, bool, bool]:
    """A load's number of operations, whether it is open, and whether one of them is pinned to a start."""
    members = 0
    is_open = True
    has_pin = False
    member = first
    while member == first or nodes[member]["joins"]:
        members += 1
        is_open = is_open and not nodes[member]["is_awaited"]
        has_pin = has_pin or is_pinned(shop, member)
        member = nodes[member]["after"]
    return members, is_open, has_pin
