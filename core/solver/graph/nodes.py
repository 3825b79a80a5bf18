"""A plan in the making: which resource serves each event, in what order, and when.

`earliest_end` times a node under every rule. The decoder, the annealer and the planner's moves rest on it.
Fast paths with a timing of their own list the rules that they support.
"""

from typing import NamedTuple

import numpy as np

from core.solver.compiler.cache import inline, int64, routine, uint32, uint64
from core.solver.graph.calendars import instant, worked
from core.solver.graph.shop import NOT_PINNED, Indices, Ordering, Records, Shop


class Graph(NamedTuple):
    nodes: Records
    order: Indices
    """The events, each after all that it waits for."""
    marks: Indices
    """Scratch space, all zero between uses."""
    spare: Indices
    """Scratch space."""


def new_graph(blank: Records, events: Indices) -> Graph:
    # Nodes are a cache line long; start them on one.
    space = np.zeros(blank.nbytes + blank.itemsize, np.uint8)
    skip = -space.ctypes.data % blank.itemsize
    nodes = space[skip : skip + blank.nbytes].view(blank.dtype)
    nodes[:] = blank
    return Graph(nodes, events.copy(), np.zeros(len(blank), np.uint32), np.zeros(len(blank), np.uint32))


@inline
def travel(shop: Shop, origin: int, goal: int) -> int:
    return shop.gaps[uint64(origin * shop.places + goal)]


@inline
def gap_between(shop: Shop, resource: int, exit: int, entry: int) -> int:
    own = shop.resources[resource]
    return shop.gaps[uint64(own["gaps"] + exit * own["gap_width"] + entry)]


@inline
def unoccupied(shop: Shop) -> int:
    return shop.machines + shop.vehicles


@inline
def previous(node: int) -> int:
    """The node before it in its job."""
    return uint32(node - 1)


@inline
def following(node: int) -> int:
    return uint32(node + 1)


@inline
def along_job(node: int, steps: int) -> int:
    """The node so many further on in its job. It may lie outside the job."""
    return int64(node) + steps


@inline
def nodes_per_step(shop: Shop) -> int:
    return 2 if shop.vehicles else 1


@inline
def previous_stop(shop: Shop, operation: int) -> int:
    """The job's operation before this one, or its source."""
    return uint32(operation - nodes_per_step(shop))


@inline
def next_stop(shop: Shop, stop: int) -> int:
    """The job's operation after this operation or source, or else its sink."""
    return uint32(min(int64(stop) + nodes_per_step(shop), int64(shop.jobs[shop.events[stop]["job"]]["sink"])))


@inline
def arrival(nodes: Records, node: int) -> int:
    return nodes[previous(node)]["end"] + nodes[node]["lag"]


@inline
def job_tail(nodes: Records, node: int) -> int:
    """The longest way from the node's end to the end of the plan, through its job."""
    return nodes[following(node)]["lag"] + nodes[following(node)]["tail"]


@inline
def finish(shop: Shop, resource: int, ready: int, free: int, gap: int, length: int) -> int:
    """When work ends that is `ready`, on a resource that comes `free` and then needs a `gap`."""
    own = shop.resources[resource]
    if shop.has_calendars and own["has_calendar"]:
        begun = worked(shop.spans, own, free) + gap
        if ready > free:
            begun = max(begun, worked(shop.spans, own, ready))
        return instant(shop.spans, own, begun + length - 1) + 1
    return max(ready, free + gap) + length


@inline
def earliest_end(shop: Shop, nodes: Records, node: int) -> int:
    own, ready = nodes[node], arrival(nodes, node)
    if len(shop.pinned):
        ready = max(ready, shop.events[node]["pin"])
    return finish(shop, own["resource"], ready, nodes[own["before"]]["end"], own["gap"], own["length"])


@inline
def start_of(shop: Shop, nodes: Records, node: int) -> int:
    own, resource = nodes[node], shop.resources[nodes[node]["resource"]]
    if resource["has_calendar"]:
        return instant(shop.spans, resource, worked(shop.spans, resource, own["end"]) - own["length"])
    return own["end"] - own["length"]


@inline
def completion(nodes: Records, sink: int) -> int:
    return arrival(nodes, sink)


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


@inline
def is_pinned(shop: Shop, node: int) -> bool:
    return shop.events[node]["pin"] != NOT_PINNED


@inline
def assign(shop: Shop, nodes: Records, node: int, choice: int) -> None:
    """Gives an operation, which is in no ring, its machine."""
    own, chosen = nodes[node], shop.choices[choice]
    own["choice"], own["length"], own["place"] = choice, chosen["length"], chosen["machine"]
    own["entry"] = own["exit"] = chosen["family"]
    own["resource"] = chosen["machine"] if chosen["length"] else unoccupied(shop)


@inline
def set_lag(shop: Shop, nodes: Records, node: int) -> None:
    nodes[node]["lag"] = travel(shop, nodes[previous(node)]["place"], nodes[node]["place"])


@inline
def route_trip(shop: Shop, nodes: Records, trip: int, goal: int) -> bool:
    """Lets a trip, which is in no ring, run from where its job lies to `goal`. False if it is not needed."""
    own, origin = nodes[trip], nodes[previous(trip)]["place"]
    own["entry"], own["exit"], own["place"] = origin, goal, goal
    own["length"], own["resource"] = travel(shop, origin, goal), unoccupied(shop)
    return origin != goal and origin != shop.places - 1


@inline
def join(shop: Shop, nodes: Records, first: int, second: int) -> None:
    one, two = nodes[first], nodes[second]
    one["after"], two["before"] = second, first
    two["gap"] = gap_between(shop, one["resource"], one["exit"], two["entry"])


@inline
def link(shop: Shop, nodes: Records, node: int, before: int) -> None:
    """Puts a node into a resource's ring."""
    after = nodes[before]["after"]
    nodes[node]["resource"] = nodes[before]["resource"]
    join(shop, nodes, before, node)
    join(shop, nodes, node, after)


@inline
def detach(nodes: Records, node: int) -> None:
    own = nodes[node]
    own["before"] = own["after"] = len(nodes) - 1
    own["gap"] = 0


@inline
def unlink(shop: Shop, nodes: Records, node: int) -> None:
    if nodes[node]["resource"] != unoccupied(shop):
        join(shop, nodes, nodes[node]["before"], nodes[node]["after"])
        detach(nodes, node)


@routine
def remember(graph: Graph, best: Ordering) -> None:
    for rank in range(len(graph.order)):
        node = best.order[rank] = graph.order[rank]
        best.choice[node] = graph.nodes[node]["choice"]
