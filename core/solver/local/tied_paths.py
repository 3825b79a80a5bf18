"""Heads and tails where operations are tied by workers and links, and there are no gaps or calendars.

A worker's hold carries a copy of its operation's end and tail, so that both rings read alike.
"""

from core.solver.compiler.cache import inline
from core.solver.graph.nodes import arrival, following, job_tail
from core.solver.graph.shop import Records, Shop
from core.solver.graph.timing import link_ready


@inline
def tied_end(shop: Shop, nodes: Records, node: int) -> int:
    own = nodes[node]
    tie = shop.ties[node]
    ready = max(arrival(nodes, node), nodes[nodes[tie["worker_hold"]]["before"]]["end"])
    for link in range(tie["first_awaited"], tie["first_awaited"] + tie["awaited"]):
        ready = max(ready, link_ready(shop, nodes, node, link))
    return max(ready, nodes[own["before"]]["end"]) + own["length"]


@inline
def tied_tail(shop: Shop, nodes: Records, node: int) -> int:
    """The sink of its job must have its tail."""
    own = nodes[node]
    hold = nodes[shop.ties[node]["worker_hold"]]
    onward = max(nodes[own["after"]]["tail"], nodes[hold["after"]]["tail"])
    return own["length"] + max(job_tail(nodes, node), onward)


@inline
def set_end(shop: Shop, nodes: Records, node: int, end: int) -> None:
    hold = shop.ties[node]["worker_hold"]
    nodes[node]["end"] = end
    nodes[hold]["end"] = end * (hold < shop.anchors)


@inline
def set_tail(shop: Shop, nodes: Records, node: int, tail: int) -> None:
    hold = shop.ties[node]["worker_hold"]
    nodes[node]["tail"] = tail
    nodes[hold]["tail"] = tail * (hold < shop.anchors)


@inline
def set_sink_tail(shop: Shop, nodes: Records, last: int) -> None:
    """For a job's last node: the sink's tail is that of the work that waits for the job."""
    tie = shop.ties[last]
    if tie["waiting"]:
        tail = 0
        for link in shop.links[tie["first_waiting"] : tie["first_waiting"] + tie["waiting"]]:
            waiting = nodes[link["node"]]
            tail = max(tail, waiting["tail"] + waiting["lag"] * link["holds_trip"])
        nodes[following(last)]["tail"] = tail
