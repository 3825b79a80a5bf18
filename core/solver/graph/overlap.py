"""Pieces that are sent ahead. A node's `arrival` is that of its last pieces; the first come sooner."""

from core.solver.compiler.cache import inline, int64, routine, uint32
from core.solver.graph.calendars import done_by, instant, worked
from core.solver.graph.nodes import arrival, previous_stop
from core.solver.graph.shop import OPERATION, Records, Shop, SpecialRules
from core.solver.graph.working_hours import is_tended, running_hours, start_of


@inline
def gets_pieces_ahead(special: SpecialRules, shop: Shop, node: int) -> bool:
    """Whether the node is an operation to which the step before it sends pieces ahead."""
    return special.events[node]["is_sent"] and shop.events[node]["kind"] == OPERATION


@inline
def head_start(special: SpecialRules | None, shop: Shop, nodes: Records, node: int) -> int:
    """Gives how long before a node's last pieces its first ones arrive."""
    if special is None:
        return int64(0)
    if not gets_pieces_ahead(special, shop, node):
        return int64(0)
    return _lead(special, shop, nodes, previous_stop(shop, node))


@routine
def _lead(special: SpecialRules, shop: Shop, nodes: Records, sender: int) -> int:
    """How long before its end an operation, or a source, has done the pieces that it sends ahead."""
    if shop.events[sender]["kind"] != OPERATION:
        return special.events[sender]["lead"]
    own = nodes[sender]
    start = start_of(shop, nodes, sender)
    saved = special.modes[own["mode"]]["change"] if own["keeps_tool"] else 0
    head = max(0, special.modes[own["mode"]]["head"] - saved)
    hours = running_hours(special, shop, nodes, sender)
    if is_tended(shop, nodes, sender):
        worker = nodes[shop.side_constraints[sender]["worker_booking"]]
        head = max(head, special.options[worker["mode"]]["head"] - saved)
        if head <= worker["length"]:
            hours = shop.options[worker["mode"]]["hours"]
        else:
            start = worker["end"]
            head -= worker["length"]
    return own["end"] - done_by(shop, hours, start, head)


@routine
def start_for_last_pieces(special: SpecialRules, shop: Shop, nodes: Records, node: int) -> int:
    """Gives the soonest start from which an operation never has to wait for pieces."""
    own = nodes[node]
    hours = running_hours(special, shop, nodes, node)
    tail = special.modes[own["mode"]]["tail"]
    shared_hours = hours
    tended = int64(0)
    if is_tended(shop, nodes, node):
        worker = nodes[shop.side_constraints[node]["worker_booking"]]
        tail = max(tail, special.options[worker["mode"]]["tail"])
        shared_hours = shop.options[worker["mode"]]["hours"]
        tended = worker["length"]
    end = done_by(shop, hours, arrival(nodes, node), tail)
    released = _start_to_reach(shop, uint32(hours), end, own["length"] - tended)
    return _start_to_reach(shop, uint32(shared_hours), released, tended)


@inline
def _start_to_reach(shop: Shop, hours: int, end: int, length: int) -> int:
    """The soonest time from which so much work is not done before `end`."""
    calendar = shop.resources[hours]
    if not length or not calendar["has_calendar"] or end <= 0:
        return end - length
    work_before = worked(shop.spans, calendar, end - 1) - length
    return instant(shop.spans, calendar, work_before) + 1 if work_before >= 0 else int64(0)
