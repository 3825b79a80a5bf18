"""How late each event of a timed plan may start, if every resource keeps its sequence."""

import numpy as np
from numpy.typing import NDArray

from core.solver.compiler.cache import inline, int64, kernel, routine, uint32
from core.solver.graph.calendars import done_by, instant, worked
from core.solver.graph.loads import joins_load
from core.solver.graph.nodes import in_ring, next_in_job, next_stop
from core.solver.graph.shop import NEVER, NOT_PINNED, OPERATION, Indices, Records, Shop, SpecialRules
from core.solver.graph.working_hours import running_hours

Ticks = NDArray[np.int64]
Flags = NDArray[np.bool_]
UNLIMITED = 1 << 48
"""A time from this one on sets no limit, and no calendar is asked about it."""


@inline
def owner_of(shop: Shop, member: int) -> int:
    """Gives a booking's operation, and any other node itself."""
    if member >= shop.first_booking:
        return int64(shop.side_constraints[member]["owner"])
    return int64(member)


@routine
def _start_for(shop: Shop, hours: int, end: int, work: int) -> int:
    """Gives the latest start from which so much work is done by `end`; below zero if there is none."""
    if not work or not 0 <= end < UNLIMITED:
        return end
    calendar = shop.resources[hours]
    if not calendar["has_calendar"]:
        return max(end - work, -1)
    before = worked(shop.spans, calendar, end) - work
    return instant(shop.spans, calendar, before) if before >= 0 else int64(-1)


@routine
def _next_in_ring(
    shop: Shop, nodes: Records, member: int, is_leaving: Flags, latest: Ticks
) -> tuple[int, int]:
    """Gives the latest start of the next event that stays on the member's resource, and the gap before it."""
    if member >= shop.anchors:
        return int64(NEVER), int64(0)
    after = nodes[member]["after"]
    gap = int64(0) if is_leaving[owner_of(shop, member)] else nodes[after]["gap"]
    while after < shop.anchors and is_leaving[owner_of(shop, after)]:
        after = nodes[after]["after"]
        gap = int64(0)
    if after >= shop.anchors:
        return int64(NEVER), int64(0)
    return latest[owner_of(shop, after)], gap


@inline
def _worker_booking(shop: Shop, nodes: Records, node: int) -> int:
    """Gives the booking of an operation's worker, or -1 if it has none."""
    if not len(shop.side_constraints):
        return int64(-1)
    booking = int64(shop.side_constraints[node]["worker_booking"])
    return booking if in_ring(shop, nodes, booking) else int64(-1)


@inline
def _sending_limits(
    special: SpecialRules | None, shop: Shop, nodes: Records, node: int, end: int, latest: Ticks
) -> tuple[int, int]:
    """Gives an operation's latest start and end, for the pieces that it sends ahead.

    If it sends none, they are NEVER and `end`.
    """
    if special is None:
        return int64(NEVER), end
    if not special.events[node]["sends"]:
        return int64(NEVER), end
    receiver = next_stop(shop, node)
    if not 0 <= latest[receiver] < UNLIMITED:
        return latest[receiver], latest[receiver]
    way = nodes[receiver]["lag"]
    for trip in range(int64(next_in_job(node)), int64(receiver)):
        way += nodes[trip]["lag"] + nodes[trip]["length"]

    head = special.modes[nodes[node]["mode"]]["head"]
    sending_hours = int64(running_hours(special, shop, nodes, node))
    booking = _worker_booking(shop, nodes, node)
    if booking >= 0:
        head = max(head, special.options[nodes[booking]["mode"]]["head"])
        sending_hours = int64(shop.options[nodes[booking]["mode"]]["hours"])

    tail = special.modes[nodes[receiver]["mode"]]["tail"]
    receiving_hours = int64(running_hours(special, shop, nodes, receiver))
    released = latest[receiver]
    alone = nodes[receiver]["length"]
    booking = _worker_booking(shop, nodes, receiver)
    if booking >= 0:
        worker = nodes[booking]
        tail = max(tail, special.options[worker["mode"]]["tail"])
        released = done_by(shop, shop.options[worker["mode"]]["hours"], released, worker["length"])
        alone -= worker["length"]
    received = done_by(shop, receiving_hours, released, alone)
    start = _start_for(shop, sending_hours, latest[receiver] - way, head)
    return start, _start_for(shop, receiving_hours, received, tail) - way


@inline
def _latest_operation(
    shop: Shop, nodes: Records, node: int, end: int, is_leaving: Flags, latest: Ticks
) -> int:
    """Gives the latest start of an operation whose job needs it to be over by `end`."""
    own = nodes[node]
    shifts = int64(own["place"])
    hours = int64(running_hours(shop.special_rules, shop, nodes, uint32(node)))
    start, end = _sending_limits(shop.special_rules, shop, nodes, uint32(node), end, latest)
    next_start, setup = _next_in_ring(shop, nodes, int64(node), is_leaving, latest)
    if joins_load(shop.special_rules, nodes[own["after"]]):
        start = min(start, next_start)
    else:
        end = min(end, _start_for(shop, shifts, next_start, setup))
    if len(shop.side_constraints):
        tool = int64(shop.side_constraints[node]["tool_booking"])
        end = min(end, _next_in_ring(shop, nodes, tool, is_leaving, latest)[0])
    booking = _worker_booking(shop, nodes, node)
    if booking >= 0:
        worker = nodes[booking]
        released = _start_for(shop, hours, end, own["length"] - worker["length"])
        released = min(released, _next_in_ring(shop, nodes, booking, is_leaving, latest)[0])
        shared_hours = int64(shop.options[worker["mode"]]["hours"])
        return min(start, _start_for(shop, shared_hours, released, worker["length"]))
    start = min(start, _start_for(shop, hours, end, own["length"]))
    if own["length"] and 0 <= start < UNLIMITED:
        # Unattended work, too, starts within a shift.
        return _start_for(shop, shifts, start + 1, int64(1))
    return start


@kernel
def find_latest_starts(shop: Shop, nodes: Records, order: Indices, is_leaving: Flags, latest: Ticks) -> None:
    """Fills in each event's latest start, from the deadlines that `latest` has at the jobs' sinks.

    An event that `is_leaving` its place holds up nothing that stands before it.
    """
    for rank in range(len(order) - 1, -1, -1):
        node = order[rank]
        own = nodes[node]
        end = latest[next_in_job(node)]
        if len(shop.links):
            constraints = shop.side_constraints[node]
            first = constraints["first_waiting"]
            for link in range(first, first + constraints["waiting"]):
                end = min(end, latest[shop.links[link]["node"]])
        end -= nodes[next_in_job(node)]["lag"]
        if shop.events[node]["pin"] != NOT_PINNED:
            latest[node] = shop.events[node]["pin"]
        elif shop.events[node]["kind"] == OPERATION:
            latest[node] = _latest_operation(shop, nodes, node, end, is_leaving, latest)
        else:
            next_start, empty_trip = _next_in_ring(shop, nodes, int64(node), is_leaving, latest)
            latest[node] = min(end, next_start - empty_trip) - own["length"]
        if not joins_load(shop.special_rules, own):
            # A load starts as one.
            member = own["after"]
            while joins_load(shop.special_rules, nodes[member]):
                latest[member] = latest[node]
                member = nodes[member]["after"]
