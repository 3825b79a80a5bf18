"""Heads and tails in a shop with workers and links, but with no gaps or calendars.

A worker's booking carries a copy of its operation's end and tail, so that both rings read alike.
"""

from core.solver.compiler.cache import inline
from core.solver.graph.nodes import arrival, job_tail, next_in_job
from core.solver.graph.shop import Records, Shop
from core.solver.graph.timing import link_ready


@inline
def earliest_end(shop: Shop, nodes: Records, node: int) -> int:
    """Gives the earliest end that an operation's job, machine, worker and links allow."""
    own = nodes[node]
    constraints = shop.side_constraints[node]
    ready = max(arrival(nodes, node), nodes[nodes[constraints["worker_booking"]]["before"]]["end"])
    for link in range(constraints["first_awaited"], constraints["first_awaited"] + constraints["awaited"]):
        ready = max(ready, link_ready(shop, nodes, node, link))
    return max(ready, nodes[own["before"]]["end"]) + own["length"]


@inline
def longest_tail(shop: Shop, nodes: Records, node: int) -> int:
    """Gives the longest way from an operation's start to the plan's end.

    Its job's sink must have its tail.
    """
    own = nodes[node]
    booking = nodes[shop.side_constraints[node]["worker_booking"]]
    onward = max(nodes[own["after"]]["tail"], nodes[booking["after"]]["tail"])
    return own["length"] + max(job_tail(nodes, node), onward)


@inline
def set_end(shop: Shop, nodes: Records, node: int, end: int) -> None:
    """Sets the end of an operation and of its worker's booking."""
    booking = shop.side_constraints[node]["worker_booking"]
    nodes[node]["end"] = end
    nodes[booking]["end"] = end if booking < shop.anchors else 0


@inline
def set_tail(shop: Shop, nodes: Records, node: int, tail: int) -> None:
    """Sets the tail of an operation and of its worker's booking."""
    booking = shop.side_constraints[node]["worker_booking"]
    nodes[node]["tail"] = tail
    nodes[booking]["tail"] = tail if booking < shop.anchors else 0


@inline
def set_sink_tail(shop: Shop, nodes: Records, last: int) -> None:
    """Gives the sink after a job's last node the tail of the work that waits for the job."""
    constraints = shop.side_constraints[last]
    if constraints["waiting"]:
        tail = 0
        for link in shop.links[
            constraints["first_waiting"] : constraints["first_waiting"] + constraints["waiting"]
        ]:
            waiting = nodes[link["node"]]
            trip = waiting["lag"] if link["holds_trip"] else 0
            tail = max(tail, trip + waiting["tail"])
        nodes[next_in_job(last)]["tail"] = tail
