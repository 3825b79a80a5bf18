"""When a node runs.

`retime` times one under every rule. The decoder, the simulation, the annealer and the planner's moves rest on
it. A fast path with a timing of its own lists the rules that it supports.
"""

from core.solver.compiler.cache import inline, int64, routine, uint32
from core.solver.graph.calendars import done_by, finish
from core.solver.graph.loads import joins_load
from core.solver.graph.nodes import arrival, completion, in_ring, next_in_job, previous_in_job
from core.solver.graph.overlap import gets_pieces_ahead, head_start, start_for_last_pieces
from core.solver.graph.shop import Records, Shop, SpecialRules
from core.solver.graph.tools import TIMED, keep_tool, ready_after_repair
from core.solver.graph.working_hours import is_tended, run_on, running_hours, start_of


@inline
def link_ready(shop: Shop, nodes: Records, node: int, link: int) -> int:
    """Gives when one of its links lets a node start. Without a fleet, the trip is the node's lag."""
    row = shop.links[link]
    trip = nodes[node]["lag"] if row["holds_trip"] else 0
    return completion(nodes, next_in_job(row["last"])) + trip


@inline
def job_ready(shop: Shop, nodes: Records, node: int) -> int:
    """Gives when a node could start if it needed no resource."""
    ready = arrival(nodes, node) - head_start(shop.special_rules, shop, nodes, uint32(node))
    if shop.has_earliest:
        ready = max(ready, shop.events[node]["earliest"])
    if len(shop.links):
        constraints = shop.side_constraints[node]
        for link in range(
            constraints["first_awaited"], constraints["first_awaited"] + constraints["awaited"]
        ):
            ready = max(ready, link_ready(shop, nodes, node, link))
    return ready


@inline
def _held_back(special: SpecialRules | None, shop: Shop, nodes: Records, node: int, ready: int) -> int:
    """`ready`, or later if the node must wait for the rest of its load or for its last pieces."""
    if special is None:
        return ready
    member = nodes[node]["after"]
    while nodes[member]["joins"]:
        ready = max(ready, job_ready(shop, nodes, member))
        member = nodes[member]["after"]
    if gets_pieces_ahead(special, shop, node):
        ready = max(ready, start_for_last_pieces(special, shop, nodes, node))
    return ready


@inline
def time_from(shop: Shop, nodes: Records, node: int, ready: int) -> None:
    """Times a node and its bookings, so that it starts as soon after `ready` as its resources let it."""
    own = nodes[node]
    free = nodes[own["before"]]["end"]
    gap = own["gap"]
    if joins_load(shop.special_rules, own):
        own["end"] = free
        return
    worker_booking = tool_booking = uint32(len(nodes) - 1)
    if len(shop.side_constraints):
        worker_booking = shop.side_constraints[node]["worker_booking"]
        tool_booking = shop.side_constraints[node]["tool_booking"]
        ready = max(ready, nodes[nodes[tool_booking]["before"]]["end"])
    keep_tool(shop.special_rules, shop, nodes, uint32(node))
    while ready != TIMED:
        start = _held_back(shop.special_rules, shop, nodes, uint32(node), ready)
        if is_tended(shop, nodes, node):
            worker = nodes[worker_booking]
            start = max(start, nodes[worker["before"]]["end"], done_by(shop, own["resource"], free, gap))
            worker["end"] = done_by(shop, shop.options[worker["mode"]]["hours"], start, worker["length"])
            hours = running_hours(shop.special_rules, shop, nodes, uint32(node))
            own["end"] = done_by(shop, hours, worker["end"], own["length"] - worker["length"])
        elif not run_on(shop.special_rules, shop, nodes, uint32(node), start):
            own["end"] = finish(shop, own["resource"], start, free, gap, own["length"])
        ready = ready_after_repair(shop.special_rules, shop, nodes, uint32(node), ready)
    if len(shop.side_constraints) and in_ring(shop, nodes, tool_booking):
        nodes[tool_booking]["end"] = own["end"]
        if in_ring(shop, nodes, worker_booking) and not nodes[worker_booking]["length"]:
            nodes[worker_booking]["end"] = nodes[nodes[worker_booking]["before"]]["end"]


@inline
def retime(shop: Shop, nodes: Records, node: int) -> None:
    """Times a node from the ends of all that it waits for."""
    time_from(shop, nodes, node, job_ready(shop, nodes, node))


@inline
def _last_arrival(special: SpecialRules | None, shop: Shop, nodes: Records, node: int) -> tuple[int, int]:
    """The node that brings its job, or the last job of its load, and when that lets it start."""
    blocker = previous_in_job(node)
    ready = arrival(nodes, node)
    if special is None:
        return blocker, ready
    if gets_pieces_ahead(special, shop, node):
        first_pieces = ready - head_start(special, shop, nodes, node)
        return blocker, max(first_pieces, start_for_last_pieces(special, shop, nodes, node))
    member = nodes[node]["after"]
    while nodes[member]["joins"] and not nodes[node]["joins"]:
        if arrival(nodes, member) > ready:
            blocker = previous_in_job(member)
            ready = arrival(nodes, member)
        member = nodes[member]["after"]
    return blocker, ready


@inline
def critical_predecessor(shop: Shop, nodes: Records, node: int, job_wins_ties: bool) -> tuple[int, int]:
    """Gives the node's critical predecessor, which lets it start last, and when that does."""
    own = nodes[node]
    blocker, ready = _last_arrival(shop.special_rules, shop, nodes, uint32(node))
    free = nodes[own["before"]]["end"] + own["gap"]
    job_edge = int64(job_wins_ties)  # one tick, for the side that wins a tie
    resource_edge = 1 - job_edge
    if free + resource_edge > ready and own["before"] != len(nodes) - 1:
        blocker = own["before"]
        ready = free
    if len(shop.side_constraints):
        constraints = shop.side_constraints[node]
        for booking in (constraints["worker_booking"], constraints["tool_booking"]):
            before = nodes[booking]["before"]
            waits = before < shop.anchors and (
                booking == constraints["tool_booking"] or nodes[booking]["length"] > 0
            )
            if waits and nodes[before]["end"] + resource_edge > ready:
                blocker = shop.side_constraints[before]["owner"]
                ready = nodes[before]["end"]
        for link in range(
            constraints["first_awaited"], constraints["first_awaited"] + constraints["awaited"]
        ):
            if link_ready(shop, nodes, node, link) + job_edge > ready:
                blocker = shop.links[link]["last"]
                ready = link_ready(shop, nodes, node, link)
    return blocker, ready


@routine
def cost_of(shop: Shop, nodes: Records) -> tuple[int, float, int]:
    """Gives the fields of a timed graph's `Cost`."""
    missed = 0
    tardiness = 0.0
    makespan = shop.settled_end
    for job in shop.jobs:
        end = completion(nodes, job["sink"])
        makespan = max(makespan, end)
        if shop.counts_tardiness:
            tardiness += job["weight"] * max(0, end - job["due"])
    for node in shop.pinned:
        missed += start_of(shop, nodes, node) - shop.events[node]["pin"]
    return missed, tardiness, makespan
