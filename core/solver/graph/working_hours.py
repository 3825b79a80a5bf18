"""The hours by which a node's work advances, and when it started."""

from core.solver.compiler.cache import inline, int64, uint32
from core.solver.graph.calendars import done_by, finish, instant, worked
from core.solver.graph.nodes import in_ring
from core.solver.graph.shop import OPERATION, Records, Shop, SpecialRules


@inline
def running_hours(special: SpecialRules | None, shop: Shop, nodes: Records, node: int) -> int:
    """Gives the resource whose calendar holds while the node needs no worker.

    That is its own, unless it runs unattended.
    """
    if special is None:
        return uint32(nodes[node]["resource"])
    if shop.events[node]["kind"] != OPERATION:
        return uint32(nodes[node]["resource"])
    return special.modes[nodes[node]["mode"]]["running_hours"]


@inline
def is_tended(shop: Shop, nodes: Records, node: int) -> bool:
    """Whether an operation occupies a worker.

    It does not if the worker was only for a tool change that is spared.
    """
    if not len(shop.side_constraints):
        return False
    booking = shop.side_constraints[node]["worker_booking"]
    return in_ring(shop, nodes, booking) and nodes[booking]["length"] > 0


@inline
def start_of(shop: Shop, nodes: Records, node: int) -> int:
    """Works out when a timed node starts, back from its end."""
    part = nodes[node]
    hours = running_hours(shop.special_rules, shop, nodes, uint32(node))
    if is_tended(shop, nodes, node):
        part = nodes[shop.side_constraints[node]["worker_booking"]]
        hours = shop.options[part["mode"]]["hours"]
    calendar = shop.resources[hours]
    if calendar["has_calendar"]:
        return instant(shop.spans, calendar, worked(shop.spans, calendar, part["end"]) - part["length"])
    return part["end"] - part["length"]


@inline
def untended_span(
    special: SpecialRules, shop: Shop, nodes: Records, node: int, ready: int, length: int
) -> tuple[int, int]:
    """Gives the start and end of an operation with no worker, if it is `ready` and takes so long."""
    own = nodes[node]
    start = finish(shop, own["resource"], ready, nodes[own["before"]]["end"], own["gap"], int64(1)) - 1
    return start, done_by(shop, running_hours(special, shop, nodes, node), start, length)


@inline
def run_on(special: SpecialRules | None, shop: Shop, nodes: Records, node: int, ready: int) -> bool:
    """Times an unattended operation with no worker. False, with nothing done, for any other node."""
    if special is None:
        return False
    own = nodes[node]
    if not shop.has_calendars or running_hours(special, shop, nodes, node) == own["resource"]:
        return False
    own["end"] = untended_span(special, shop, nodes, node, ready, own["length"])[1]
    return True
