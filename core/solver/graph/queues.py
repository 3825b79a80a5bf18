"""Puts one event at the end of its resources' queues, choosing those that it is not given.

While a plan is built, `graph.spare` holds the node that each resource's next one will follow. Pinned
operations may already stand further on in a ring; other work then goes around them.
"""

from core.solver.compiler.cache import inline, int64, routine, uint32
from core.solver.graph.calendars import done_by, finish
from core.solver.graph.load_building import append_to_oven, close_awaited_loads
from core.solver.graph.nodes import (
    Graph,
    assign,
    assign_worker,
    detach,
    gap_between,
    in_ring,
    link,
    route_trip,
    tended_with,
    unlink,
)
from core.solver.graph.shop import ANY, NEVER, Records, Shop
from core.solver.graph.timing import job_ready, time_from
from core.solver.graph.tools import free_of_repairs, has_tool_rules, mounted_copy

WORKERS_TRIED = 24
"""Of a larger pool, no more are weighed if one of these can do the work at once."""


@inline
def soonest_vehicle(shop: Shop, graph: Graph, origin: int, ready: int) -> tuple[int, int]:
    """Finds the AGV that can leave `origin` first, and when.

    Of equals, it takes the one that drives and waits least.
    """
    best = shop.machines
    soonest = NEVER
    least_waste = NEVER
    for vehicle in range(shop.machines, shop.machines + shop.vehicles):
        last = graph.nodes[graph.spare[vehicle]]
        leaves = max(ready, last["end"] + gap_between(shop, vehicle, last["exit"], origin))
        if leaves < soonest or (leaves == soonest and leaves - last["end"] < least_waste):
            best = vehicle
            soonest = leaves
            least_waste = leaves - last["end"]
    return best, soonest


@routine
def append_trip(shop: Shop, graph: Graph, trip: int, goal: int, vehicle: int, not_before: int) -> None:
    """Routes a trip to `goal`, appends it to the route of `vehicle`, which may be ANY, and times it."""
    nodes = graph.nodes
    own = graph.nodes[trip]
    ready = job_ready(shop, nodes, trip)
    close_awaited_loads(shop.special_rules, shop, nodes, uint32(trip))
    detach(nodes, trip)
    own["mode"] = ANY
    if route_trip(shop, nodes, trip, goal):
        ready = max(ready, not_before)
        own["mode"] = soonest_vehicle(shop, graph, own["entry"], ready)[0] if vehicle == ANY else vehicle
        link(shop, nodes, trip, graph.spare[own["mode"]])
        graph.spare[own["mode"]] = trip
    own["end"] = max(ready, nodes[own["before"]]["end"] + own["gap"]) + own["length"]


@inline
def _next_pin(shop: Shop, nodes: Records, node: int) -> int:
    """The pinned start of what follows a node in its ring."""
    after = nodes[node]["after"]
    if after >= shop.anchors:
        return NEVER
    return shop.events[shop.side_constraints[after]["owner"] if after >= shop.first_booking else after]["pin"]


@inline
def _free_for(shop: Shop, graph: Graph, resource: int, start: int, length: int) -> int:
    """When a worker or a tool comes free for about so much work, clear of the pinned work that it has."""
    nodes = graph.nodes
    last = graph.spare[resource]
    while max(start, nodes[last]["end"]) + length > _next_pin(shop, nodes, last):
        last = nodes[last]["after"]
    return free_of_repairs(shop.special_rules, int64(resource), nodes[last]["end"], start, length)


@inline
def soonest_copy(shop: Shop, graph: Graph, node: int, start: int, length: int) -> tuple[int, int]:
    """Finds the copy of its tool that lets an operation start first, and when.

    Of equals it takes the last to come free. Where tools are changed it takes the first, which is least
    likely to be needed where it is mounted.
    """
    constraints = shop.side_constraints[node]
    sign = 1 if has_tool_rules(shop.special_rules) else -1
    best = int64(constraints["first_copy"])
    soonest = NEVER
    latest = int64(0)
    for copy in range(
        int64(constraints["first_copy"]), int64(constraints["first_copy"] + constraints["copies"])
    ):
        free = _free_for(shop, graph, copy, start, length)
        if (max(start, free), sign * free) < (soonest, sign * latest):
            best = copy
            soonest = max(start, free)
            latest = free
    return best, soonest


@routine
def soonest_worker(shop: Shop, graph: Graph, mode: int, start: int) -> tuple[int, int]:
    """Finds the option that ends the tended part first, and when it can begin.

    Of equals, it takes the last to come free.
    """
    chosen = shop.modes[mode]
    best = int64(chosen["first_option"])
    soonest = NEVER
    latest = int64(0)
    known = (int64(-1), int64(0), int64(0))
    end = int64(0)
    has_free_worker = False
    count = int64(chosen["options"])
    # In a large pool, each machine begins its search at another worker.
    skipped = chosen["machine"] * WORKERS_TRIED % count if count > WORKERS_TRIED else 0
    for turn in range(count):
        if turn >= WORKERS_TRIED and has_free_worker:
            break
        place = skipped + turn
        option = int64(chosen["first_option"]) + (place if place < count else place - count)
        own = shop.options[option]
        tended = tended_with(shop, mode, option)
        free = _free_for(shop, graph, own["resource"], start, tended)
        asked = int64(own["hours"]), max(start, free), tended
        if asked[1] + tended > soonest:
            continue
        if asked != known:
            known = asked
            end = done_by(shop, own["hours"], max(start, free), tended)
        if (end, -free) < (soonest, -latest):
            best = option
            soonest = end
            latest = free
            has_free_worker = end <= start + tended
    return best, done_by(shop, shop.options[best]["hours"], max(start, latest), int64(1)) - 1


@inline
def _append_bookings(shop: Shop, graph: Graph, node: int, ready: int, option: int, copy: int) -> None:
    nodes = graph.nodes
    own = graph.nodes[node]
    constraints = shop.side_constraints[node]
    chosen = shop.modes[own["mode"]]
    start = max(ready, nodes[own["before"]]["end"] + own["gap"])
    for booking in (constraints["worker_booking"], constraints["tool_booking"]):
        if booking < shop.anchors:
            detach(nodes, booking)
            nodes[booking]["resource"] = shop.unoccupied
            nodes[booking]["mode"] = ANY
    needs_tool = constraints["copies"] > 0 and own["length"] > 0
    if needs_tool:
        start = soonest_copy(shop, graph, node, start, own["length"])[1]
    if chosen["options"]:
        if not 0 <= option - int64(chosen["first_option"]) < chosen["options"]:
            option, start = soonest_worker(shop, graph, own["mode"], start)
        assign_worker(shop, nodes, node, option)
        worker = graph.spare[shop.options[option]["resource"]]
        link(shop, nodes, constraints["worker_booking"], worker)
        start = max(start, nodes[worker]["end"])
    if needs_tool:
        if copy == ANY:
            copy = mounted_copy(shop.special_rules, shop, graph.spare, uint32(node), own["before"])
        copy = soonest_copy(shop, graph, node, start, own["length"])[0] if copy == ANY else copy
        nodes[constraints["tool_booking"]]["mode"] = copy
        link(shop, nodes, constraints["tool_booking"], graph.spare[copy])


@inline
def _steps_aside(shop: Shop, nodes: Records, node: int) -> bool:
    """If a node would delay the pinned operation after it in its ring, it goes behind that one."""
    own = nodes[node]
    pin = _next_pin(shop, nodes, node)
    if pin == NEVER:
        return False
    after = own["after"]
    if finish(shop, own["resource"], pin, own["end"], nodes[after]["gap"], int64(1)) <= pin + 1:
        return False
    unlink(shop, nodes, node)
    link(shop, nodes, node, after)
    return True


@routine
def append_operation(
    shop: Shop, graph: Graph, node: int, mode: int, ready: int, option: int, copy: int
) -> None:
    """Appends an operation to its machine, worker and tool, and times it.

    `option` and `copy` may each be ANY.
    """
    nodes = graph.nodes
    nobody = uint32(len(graph.nodes) - 1)
    assign(shop, nodes, node, mode)
    detach(nodes, node)
    is_loaded = append_to_oven(shop.special_rules, shop, graph, uint32(node), ready)
    if in_ring(shop, nodes, node) and not is_loaded:
        link(shop, nodes, node, graph.spare[nodes[node]["resource"]])
    members = uint32(node), nobody, nobody
    if len(shop.side_constraints):
        _append_bookings(shop, graph, node, ready, option, copy)
        members = (
            uint32(node),
            shop.side_constraints[node]["worker_booking"],
            shop.side_constraints[node]["tool_booking"],
        )
    is_placed = is_loaded
    while not is_placed:
        time_from(shop, nodes, node, ready)
        is_placed = True
        for member in members:
            if len(shop.pinned) and is_placed and _steps_aside(shop, nodes, member):
                is_placed = False
    for member in members:
        if in_ring(shop, nodes, member):
            graph.spare[nodes[member]["resource"]] = member
