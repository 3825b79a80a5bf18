"""When a node runs.

`retime` times one under every rule. The decoder, the simulation, the annealer and the planner's moves rest on
it. A fast path with a timing of its own lists the rules that it supports.
"""

from core.solver.compiler.cache import inline, int64, routine, uint32
from core.solver.graph.calendars import done_by, finish
from core.solver.graph.loads import joins_load
from core.solver.graph.nodes import arrival, completion, following, in_ring, previous
from core.solver.graph.overlap import gets_pieces_ahead, head_start, start_for_last_pieces
from core.solver.graph.running import is_tended, run_on, running_hours, start_of
from core.solver.graph.shop import Extras, Records, Shop
from core.solver.graph.tools import TIMED, keep_tool, ready_after_repair


@inline
def link_ready(shop: Shop, nodes: Records, node: int, link: int) -> int:
    """Gives when one of its links lets a node start. Without a fleet, the trip is the node's lag."""
    row = shop.links[link]
    trip = nodes[node]["lag"] if row["holds_trip"] else 0
    return completion(nodes, following(row["last"])) + trip


@inline
def job_ready(shop: Shop, nodes: Records, node: int) -> int:
    """Gives when a node could start if it needed no resource."""
    ready = arrival(nodes, node) - head_start(shop.extras, shop, nodes, uint32(node))
    if shop.has_earliest:
        ready = max(ready, shop.events[node]["earliest"])
    if len(shop.links):
        tie = shop.ties[node]
        for link in range(tie["first_awaited"], tie["first_awaited"] + tie["awaited"]):
            ready = max(ready, link_ready(shop, nodes, node, link))
    return ready


@inline
def _held_back(extras: Extras | None, shop: Shop, nodes: Records, node: int, ready: int) -> int:
    """`ready`, or later if the node must wait for the rest of its load or for its last pieces."""
    if extras is None:
        return ready
    member = nodes[node]["after"]
    while nodes[member]["joins"]:
        ready = max(ready, job_ready(shop, nodes, member))
        member = nodes[member]["after"]
    if gets_pieces_ahead(extras, shop, node):
        ready = max(ready, start_for_last_pieces(extras, shop, nodes, node))
    return ready


@inline
def time_from(shop: Shop, nodes: Records, node: int, ready: int) -> None:
    """Sets the end of a node, and of its holds, that starts as soon after `ready` as its resources let it."""
    own = nodes[node]
    free = nodes[own["before"]]["end"]
    gap = own["gap"]
    if joins_load(shop.extras, own):
        own["end"] = free
        return
    worker_hold = tool_hold = uint32(len(nodes) - 1)
    if len(shop.ties):
        worker_hold = shop.ties[node]["worker_hold"]
        tool_hold = shop.ties[node]["tool_hold"]
        ready = max(ready, nodes[nodes[tool_hold]["before"]]["end"])
    keep_tool(shop.extras, shop, nodes, uint32(node))
    while ready != TIMED:
        start = _held_back(shop.extras, shop, nodes, uint32(node), ready)
        if is_tended(shop, nodes, node):
            worker = nodes[worker_hold]
            start = max(start, nodes[worker["before"]]["end"], done_by(shop, own["resource"], free, gap))
            worker["end"] = done_by(shop, shop.options[worker["choice"]]["hours"], start, worker["length"])
            hours = running_hours(shop.extras, shop, nodes, uint32(node))
            own["end"] = done_by(shop, hours, worker["end"], own["length"] - worker["length"])
        elif not run_on(shop.extras, shop, nodes, uint32(node), start):
            own["end"] = finish(shop, own["resource"], start, free, gap, own["length"])
        ready = ready_after_repair(shop.extras, shop, nodes, uint32(node), ready)
    if len(shop.ties) and in_ring(shop, nodes, tool_hold):
        nodes[tool_hold]["end"] = own["end"]
        if in_ring(shop, nodes, worker_hold) and not nodes[worker_hold]["length"]:
            nodes[worker_hold]["end"] = nodes[nodes[worker_hold]["before"]]["end"]


@inline
def retime(shop: Shop, nodes: Records, node: int) -> None:
    """Times a node from the ends of all that it waits for."""
    time_from(shop, nodes, node, job_ready(shop, nodes, node))


@inline
def _last_arrival(extras: Extras | None, shop: Shop, nodes: Records, node: int) -> tuple[int, int]:
    """The node that brings its job, or the last job of its load, and when that lets it start."""
    holder = previous(node)
    ready = arrival(nodes, node)
    if extras is None:
        return holder, ready
    if gets_pieces_ahead(extras, shop, node):
        first_pieces = ready - head_start(extras, shop, nodes, node)
        return holder, max(first_pieces, start_for_last_pieces(extras, shop, nodes, node))
    member = nodes[node]["after"]
    while nodes[member]["joins"] and not nodes[node]["joins"]:
        if arrival(nodes, member) > ready:
            holder = previous(member)
            ready = arrival(nodes, member)
        member = nodes[member]["after"]
    return holder, ready


@inline
def held_up_by(shop: Shop, nodes: Records, node: int, job_wins_ties: bool) -> tuple[int, int]:
    """Gives the node's critical predecessor, which lets it start last, and when that does."""
    own = nodes[node]
    holder, ready = _last_arrival(shop.extras, shop, nodes, uint32(node))
    free = nodes[own["before"]]["end"] + own["gap"]
    job_edge = int64(job_wins_ties)  # one tick, for the side that wins a tie
    resource_edge = 1 - job_edge
    if free + resource_edge > ready and own["before"] != len(nodes) - 1:
        holder = own["before"]
        ready = free
    if len(shop.ties):
        tie = shop.ties[node]
        for hold in (tie["worker_hold"], tie["tool_hold"]):
            before = nodes[hold]["before"]
            waits = before < shop.anchors and (hold == tie["tool_hold"] or nodes[hold]["length"] > 0)
            if waits and nodes[before]["end"] + resource_edge > ready:
                holder = shop.ties[before]["owner"]
                ready = nodes[before]["end"]
        for link in range(tie["first_awaited"], tie["first_awaited"] + tie["awaited"]):
            if link_ready(shop, nodes, node, link) + job_edge > ready:
                holder = shop.links[link]["last"]
                ready = link_ready(shop, nodes, node, link)
    return holder, ready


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
