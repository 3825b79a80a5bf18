"""A plan in the making: which resource serves each event, in what order, and when.

Only these accessors know how nodes are laid out and joined. `timing` works out when they run.
"""

from typing import NamedTuple

import numpy as np

from core.solver.compiler.cache import inline, int64, uint32, uint64
from core.solver.graph.loads import remember_loads
from core.solver.graph.shop import NOT_PINNED, Indices, Ordering, Records, Shop, SpecialRules


class Graph(NamedTuple):
    """The nodes of one plan, with their topological order."""

    nodes: Records
    order: Indices
    """The events, each after all that it waits for."""
    marks: Indices
    """Scratch space, all zero between uses."""
    spare: Indices
    """Scratch space."""


def new_graph(blank: Records, events: Indices) -> Graph:
    """Makes an empty graph from a shop's blank nodes."""
    # Nodes are a cache line long; start them on one.
    space = np.zeros(blank.nbytes + blank.itemsize, np.uint8)
    skip = -space.ctypes.data % blank.itemsize
    nodes = space[skip : skip + blank.nbytes].view(blank.dtype)
    nodes[:] = blank
    return Graph(nodes, events.copy(), np.zeros(len(blank), np.uint32), np.zeros(len(blank), np.uint32))


@inline
def travel(shop: Shop, origin: int, goal: int) -> int:
    """Gives the time of a loaded trip between two places."""
    return shop.gaps[uint64(origin * shop.places + goal)]


@inline
def gap_between(shop: Shop, resource: int, exit: int, entry: int) -> int:
    """Gives the setup or empty trip that a resource needs from a node's `exit` to the next's `entry`."""
    own = shop.resources[resource]
    return shop.gaps[uint64(own["gaps"] + exit * own["gap_width"] + entry)]


@inline
def in_ring(shop: Shop, nodes: Records, node: int) -> bool:
    """Whether it occupies a resource. A node that is only lifted out of its ring still counts."""
    return nodes[node]["resource"] < shop.unoccupied


@inline
def previous_in_job(node: int) -> int:
    """Gives the node before this one in its job."""
    return uint32(node - 1)


@inline
def next_in_job(node: int) -> int:
    """Gives the node after this one in its job."""
    return uint32(node + 1)


@inline
def along_job(node: int, steps: int) -> int:
    """Gives the node so many further on in its job. It may lie outside the job."""
    return int64(node) + steps


@inline
def nodes_per_step(shop: Shop) -> int:
    """Gives 2 with a fleet, where each operation has a trip before it, and else 1."""
    return 2 if shop.vehicles else 1


@inline
def previous_stop(shop: Shop, operation: int) -> int:
    """Gives the job's operation before this one, or its source."""
    return uint32(operation - nodes_per_step(shop))


@inline
def next_stop(shop: Shop, stop: int) -> int:
    """Gives the job's operation after this operation or source, or else its sink."""
    return uint32(min(int64(stop) + nodes_per_step(shop), int64(shop.jobs[shop.events[stop]["job"]]["sink"])))


@inline
def arrival(nodes: Records, node: int) -> int:
    """Gives when the job is there for this node: the end of the node before it, plus the lag."""
    return nodes[previous_in_job(node)]["end"] + nodes[node]["lag"]


@inline
def job_tail(nodes: Records, node: int) -> int:
    """Gives the longest way from the node's end to the end of the plan, through its job."""
    return nodes[next_in_job(node)]["lag"] + nodes[next_in_job(node)]["tail"]


@inline
def completion(nodes: Records, sink: int) -> int:
    """Gives when the job with this sink is complete."""
    return arrival(nodes, sink)


@inline
def is_pinned(shop: Shop, node: int) -> bool:
    """Whether the node is pinned to a start."""
    return shop.events[node]["pin"] != NOT_PINNED


@inline
def assign(shop: Shop, nodes: Records, node: int, mode: int) -> None:
    """Gives an operation, which is in no ring, its machine."""
    own = nodes[node]
    chosen = shop.modes[mode]
    own["mode"] = mode
    own["length"] = chosen["length"]
    own["place"] = chosen["machine"]
    own["entry"] = own["exit"] = chosen["family"]
    own["resource"] = chosen["resource"]


@inline
def _is_sent(special: SpecialRules | None, node: int) -> bool:
    if special is None:
        return False
    return special.events[node]["is_sent"]


@inline
def _way_time(special: SpecialRules | None, shop: Shop, node: int, origin: int, goal: int) -> int:
    """How long a trip takes, or the way to another node."""
    loaded = travel(shop, origin, goal)
    if special is None:
        return loaded
    # Every resource but the machines has empty travel for its gaps.
    if special.events[node]["is_sent"]:
        return gap_between(shop, shop.unoccupied, origin, goal)
    back = gap_between(shop, shop.unoccupied, goal, origin)
    return loaded + (special.events[node]["rounds"] - 1) * (back + loaded)


@inline
def set_lag(shop: Shop, nodes: Records, node: int) -> None:
    """Works out the wait and the travel between a node and the one before it in its job."""
    trip = _way_time(
        shop.special_rules, shop, uint32(node), nodes[previous_in_job(node)]["place"], nodes[node]["place"]
    )
    nodes[node]["lag"] = shop.events[node]["wait"] + trip


@inline
def route_trip(shop: Shop, nodes: Records, trip: int, goal: int) -> bool:
    """Lets a trip, which is in no ring, run from where its job lies to `goal`. False if it is not needed."""
    own = nodes[trip]
    origin = nodes[previous_in_job(trip)]["place"]
    own["entry"] = origin
    own["exit"] = goal
    own["place"] = goal
    own["length"] = _way_time(shop.special_rules, shop, uint32(trip), origin, own["place"])
    own["resource"] = shop.unoccupied
    return origin != goal and origin != shop.places - 1 and not _is_sent(shop.special_rules, uint32(trip))


@inline
def assign_worker(shop: Shop, nodes: Records, node: int, option: int) -> None:
    """Gives an operation, whose booking is in no ring, its worker. That may change its length."""
    own = nodes[node]
    booking = nodes[shop.side_constraints[node]["worker_booking"]]
    chosen = shop.options[option]
    booking["mode"] = option
    booking["resource"] = chosen["resource"]
    booking["length"] = tended_with(shop, own["mode"], option)
    own["length"] = max(chosen["length"], shop.modes[own["mode"]]["length"])


@inline
def tended_with(shop: Shop, mode: int, option: int) -> int:
    """Gives how long a mode occupies the worker of this option."""
    return max(shop.options[option]["length"], shop.modes[mode]["tended"])


@inline
def side_neighbour_count(side_constraints: Records, node: int, later: bool) -> int:
    """Counts the nodes that `side_neighbour` gives."""
    return 2 + int64(side_constraints[node]["waiting"] if later else side_constraints[node]["awaited"])


@inline
def side_neighbour(
    side_constraints: Records, links: Records, nodes: Records, node: int, number: int, later: bool
) -> int:
    """Gives what comes just before or after an event with its worker (0), with its tool (1), or by a link.

    Where nothing does, it is a node that is no event.
    """
    constraints = side_constraints[node]
    if number < 2:
        booking = nodes[constraints["tool_booking"] if number else constraints["worker_booking"]]
        return side_constraints[booking["after"] if later else booking["before"]]["owner"]
    if later:
        return links[constraints["first_waiting"] + uint32(number - 2)]["node"]
    return links[constraints["first_awaited"] + uint32(number - 2)]["last"]


@inline
def join(shop: Shop, nodes: Records, first: int, second: int) -> None:
    """Makes two nodes neighbours in a ring, and sets the gap between them."""
    one = nodes[first]
    two = nodes[second]
    one["after"] = second
    two["before"] = first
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
    """Clears a node's own pointers into its ring."""
    own = nodes[node]
    own["before"] = own["after"] = len(nodes) - 1
    own["gap"] = 0


@inline
def unlink(shop: Shop, nodes: Records, node: int) -> None:
    """Takes a node out of its ring, if it is in one, and closes the ring."""
    if in_ring(shop, nodes, node):
        join(shop, nodes, nodes[node]["before"], nodes[node]["after"])
        detach(nodes, node)


@inline
def remember(shop: Shop, graph: Graph, best: Ordering) -> None:
    """Copies the graph's order, modes and loads into `best`."""
    for booking in range(shop.first_booking, shop.anchors):
        best.mode[booking] = graph.nodes[booking]["mode"]
    for rank in range(len(graph.order)):
        node = best.order[rank] = graph.order[rank]
        best.mode[node] = graph.nodes[node]["mode"]
    remember_loads(shop.special_rules, graph.nodes, best)
