"""Heads and tails in a shop with workers and links, but with no gaps or calendars.

A worker's booking carries a copy of its operation's end and tail, so that both rings read alike.
"""

from core.solver.compiler.cache import inline
from core.solver.graph.nodes import arrival, following, job_tail
from core.solver.graph.shop import Records, Shop
from core.solver.graph.timing import link_ready


@inline
def tied_end(shop: Shop, nodes: Records, node: int) -> int:
    """Gives the earliest end that an operation's job, machine, worker and links allow."""
    own = nodes[node]
    tie = shop.ties[node]
    ready = max(arrival(nodes, node), nodes[nodes[tie["worker_hold"]]["before"]]["end"])
    for link in range(tie["first_awaited"], tie["first_awaited"] + tie["awaited"]):
        ready = max(ready, link_ready(shop, nodes, node, link))
    return max(ready, nodes[own["before"]]["end"]) + own["length"]


@inline
def tied_tail(shop: Shop, nodes: Records, node: int) -> int:
    """Gives the longest way from an operation's start to the plan's end.

    Its job's sink must have its tail.
    """
    own = nodes[node]
    hold = nodes[shop.ties[node]["worker_hold"]]
    onward = max(nodes[own["after"]]["tail"], nodes[hold["after"]]["tail"])
    return own["length"] + max(job_tail(nodes, node), onward)


@inline
def set_end(shop: Shop, nodes: Records, node: int, end: int) -> None:
    """Sets the end of an operation and of its worker's booking."""
    hold = shop.ties[node]["worker_hold"]
    nodes[node]["end"] = end
    nodes[hold]["end"] = end if hold < shop.anchors else 0


@inline
def set_tail(shop: Shop, nodes: Records, node: int, tail: int) -> None:
    """Sets the tail of an operation and of its worker's booking."""
    hold = shop.ties[node]["worker_hold"]
    nodes[node]["tail"] = tail
    nodes[hold]["tail"] = tail if hold < shop.anchors else 0


@inline
def set_sink_tail(shop: Shop, nodes: Records, last: int) -> None:
    """Gives the sink after a job's last node the tail of the work that waits for the job."""
    tie = shop.ties[last]
    if tie["waiting"]:
        tail = 0
        for link in shop.links[tie["first_waiting"] : tie["first_waiting"] + tie["waiting"]]:
            waiting = nodes[link["node"]]
            trip = waiting["lag"] if link["holds_trip"] else 0
            tail = max(tail, trip + waiting["tail"])
        nodes[following(last)]["tail"] = tail
