"""When a node runs.

`retime` times one under every rule. The decoder, the simulation, the annealer and the planner's moves rest on
it. A fast path with a timing of its own lists the rules that it supports.
"""

from core.solver.compiler.cache import inline, int64, routine, uint32
from core.solver.graph.calendars import instant, worked
from core.solver.graph.nodes import arrival, completion, following, in_ring, previous
from core.solver.graph.shop import Records, Shop


@inline
def finish(shop: Shop, resource: int, ready: int, free: int, gap: int, length: int) -> int:
    """When work ends that is `ready`, on a resource that comes `free` and then needs a `gap`."""
    own = shop.resources[resource]
    if shop.has_calendars and own["has_calendar"]:
        begun = worked(shop.spans, own, free if gap else max(ready, free)) + gap
        if gap and ready > free:
            begun = max(begun, worked(shop.spans, own, ready))
        return instant(shop.spans, own, begun + length - 1) + 1
    return max(ready, free + gap) + length


@inline
def done_by(shop: Shop, resource: int, start: int, length: int) -> int:
    """When so much work from `start` on is done, by the resource's calendar."""
    return finish(shop, resource, start, int64(0), int64(0), length) if length else start


@inline
def link_ready(shop: Shop, nodes: Records, node: int, link: int) -> int:
    """When one of its links lets a node start. Without a fleet, the trip is the node's lag."""
    row = shop.links[link]
    return completion(nodes, following(row["last"])) + nodes[node]["lag"] * row["holds_trip"]


@inline
def job_ready(shop: Shop, nodes: Records, node: int) -> int:
    """When it could start if it needed no resource."""
    ready = arrival(nodes, node)
    if shop.has_earliest:
        ready = max(ready, shop.events[node]["earliest"])
    if len(shop.links):
        tie = shop.ties[node]
        for link in range(tie["first_awaited"], tie["first_awaited"] + tie["awaited"]):
            ready = max(ready, link_ready(shop, nodes, node, link))
    return ready


@inline
def time_from(shop: Shop, nodes: Records, node: int, ready: int) -> None:
    """Sets the end of a node, and of its holds, that starts as soon after `ready` as its resources let it."""
    own = nodes[node]
    free, gap, length = nodes[own["before"]]["end"], own["gap"], own["length"]
    if not len(shop.ties):
        own["end"] = finish(shop, own["resource"], ready, free, gap, length)
        return
    tie = shop.ties[node]
    worker, tool = nodes[tie["worker_hold"]], nodes[tie["tool_hold"]]
    ready = max(ready, max(nodes[worker["before"]]["end"], nodes[tool["before"]]["end"]))
    if in_ring(shop, nodes, tie["worker_hold"]):
        ready = max(ready, done_by(shop, own["resource"], free, gap))
        ready = worker["end"] = done_by(
            shop, shop.options[worker["choice"]]["hours"], ready, worker["length"]
        )
        own["end"] = done_by(shop, own["resource"], ready, length - worker["length"])
    else:
        own["end"] = finish(shop, own["resource"], ready, free, gap, length)
    if in_ring(shop, nodes, tie["tool_hold"]):
        tool["end"] = own["end"]


@inline
def retime(shop: Shop, nodes: Records, node: int) -> None:
    time_from(shop, nodes, node, job_ready(shop, nodes, node))


@inline
def start_of(shop: Shop, nodes: Records, node: int) -> int:
    part, hours = nodes[node], uint32(nodes[node]["resource"])
    if len(shop.ties) and in_ring(shop, nodes, shop.ties[node]["worker_hold"]):
        part = nodes[shop.ties[node]["worker_hold"]]
        hours = shop.options[part["choice"]]["hours"]
    calendar = shop.resources[hours]
    if calendar["has_calendar"]:
        return instant(shop.spans, calendar, worked(shop.spans, calendar, part["end"]) - part["length"])
    return part["end"] - part["length"]


@inline
def held_up_by(shop: Shop, nodes: Records, node: int, job_wins_ties: bool) -> tuple[int, int]:
    """The node that lets it start last, and when that does."""
    own = nodes[node]
    holder, ready, free = previous(node), arrival(nodes, node), nodes[own["before"]]["end"] + own["gap"]
    if free + (not job_wins_ties) > ready and own["before"] != len(nodes) - 1:
        holder, ready = own["before"], free
    if len(shop.ties):
        tie = shop.ties[node]
        for hold in (tie["worker_hold"], tie["tool_hold"]):
            before = nodes[hold]["before"]
            if nodes[before]["end"] + (not job_wins_ties) > ready and before < shop.anchors:
                holder, ready = shop.ties[before]["owner"], nodes[before]["end"]
        for link in range(tie["first_awaited"], tie["first_awaited"] + tie["awaited"]):
            if link_ready(shop, nodes, node, link) + job_wins_ties > ready:
                holder, ready = shop.links[link]["last"], link_ready(shop, nodes, node, link)
    return holder, ready


@routine
def cost_of(shop: Shop, nodes: Records) -> tuple[int, float, int]:
    """The fields of a `Cost`."""
    missed, tardiness, makespan = 0, 0.0, shop.settled_end
    for job in shop.jobs:
        end = completion(nodes, job["sink"])
        makespan = max(makespan, end)
        if shop.counts_tardiness:
            tardiness += job["weight"] * max(0, end - job["due"])
    for node in shop.pinned:
        missed += start_of(shop, nodes, node) - shop.events[node]["pin"]
    return missed, tardiness, makespan
