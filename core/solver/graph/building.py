"""Builds a plan event by event, each at the end of its resource's queue: no gap is filled."""

import numpy as np
from numpy.typing import NDArray

from core.solver.compiler.cache import inline, int64, kernel, routine, uint32, uint64
from core.solver.graph.nodes import (
    Graph,
    arrival,
    assign,
    cost_of,
    detach,
    earliest_end,
    finish,
    following,
    gap_between,
    is_pinned,
    link,
    previous,
    route_trip,
    set_lag,
    start_of,
    travel,
    unoccupied,
)
from core.solver.graph.shop import ANY_VEHICLE, NEVER, TRIP, Indices, Ordering, Records, Shop


@routine
def clear(shop: Shop, graph: Graph, reserve_pins: bool) -> None:
    """Empties every queue. `graph.spare` then holds the node that each resource's next event will follow.

    With `reserve_pins`, pinned operations take their places first, and other work goes around them.
    """
    nodes = graph.nodes
    for resource in range(unoccupied(shop)):
        anchor = shop.anchors + resource
        nodes[anchor]["before"] = nodes[anchor]["after"] = graph.spare[resource] = anchor
    for node in shop.pinned[: len(shop.pinned) * reserve_pins]:
        assign(shop, nodes, node, shop.events[node]["first_choice"])
        own = nodes[node]
        if own["length"]:
            link(shop, nodes, node, nodes[shop.anchors + own["resource"]]["before"])
            own["end"] = finish(
                shop, own["resource"], shop.events[node]["pin"], int64(0), int64(0), own["length"]
            )


@inline
def soonest_vehicle(shop: Shop, graph: Graph, origin: int, ready: int) -> tuple[int, int]:
    """The AGV that can leave `origin` first, and when. Of equals, the one that drives and waits least."""
    best, soonest, least_waste = shop.machines, NEVER, NEVER
    for vehicle in range(shop.machines, unoccupied(shop)):
        last = graph.nodes[graph.spare[vehicle]]
        leaves = max(ready, last["end"] + travel(shop, last["exit"], origin))
        if leaves < soonest or (leaves == soonest and leaves - last["end"] < least_waste):
            best, soonest, least_waste = vehicle, leaves, leaves - last["end"]
    return best, soonest


@routine
def append_trip(shop: Shop, graph: Graph, trip: int, goal: int, vehicle: int, not_before: int) -> None:
    nodes, own = graph.nodes, graph.nodes[trip]
    ready = nodes[previous(trip)]["end"]
    detach(nodes, trip)
    own["choice"] = ANY_VEHICLE
    if route_trip(shop, nodes, trip, goal):
        ready = max(ready, not_before)
        own["choice"] = (
            soonest_vehicle(shop, graph, own["entry"], ready)[0] if vehicle == ANY_VEHICLE else vehicle
        )
        link(shop, nodes, trip, graph.spare[own["choice"]])
        graph.spare[own["choice"]] = trip
    own["end"] = max(ready + own["length"], earliest_end(shop, nodes, trip))


@routine
def _place_past_pins(shop: Shop, nodes: Records, node: int, before: int) -> int:
    """The first place from `before` on where the operation is out of the way of the next pinned one."""
    own, machine = nodes[node], nodes[node]["resource"]
    while nodes[before]["after"] < shop.anchors:
        last, pinned = nodes[before], nodes[before]["after"]
        setup = gap_between(shop, machine, last["exit"], own["entry"])
        end = finish(shop, machine, arrival(nodes, node), last["end"], setup, own["length"])
        pin, setup = (
            shop.events[pinned]["pin"],
            gap_between(shop, machine, own["exit"], nodes[pinned]["entry"]),
        )
        if finish(shop, machine, pin, end, setup, int64(1)) <= pin + 1:
            break
        before = pinned
    return before


@inline
def append_operation(shop: Shop, graph: Graph, node: int, choice: int, reserve_pins: bool) -> None:
    nodes, own = graph.nodes, graph.nodes[node]
    assign(shop, nodes, node, choice)
    set_lag(shop, nodes, node)
    if not own["length"]:
        detach(nodes, node)
    elif not (reserve_pins and is_pinned(shop, node)):
        before = graph.spare[own["resource"]]
        if reserve_pins:
            before = uint32(_place_past_pins(shop, nodes, node, int64(before)))
        link(shop, nodes, node, before)
        graph.spare[own["resource"]] = node
    own["end"] = earliest_end(shop, nodes, node)


@inline
def _fetch(shop: Shop, graph: Graph, trip: int, goal: int, rank: int) -> int:
    append_trip(shop, graph, trip, goal, uint32(ANY_VEHICLE), int64(0))
    graph.order[rank] = trip
    return rank + 1


@inline
def append_step(shop: Shop, graph: Graph, node: int, choice: int, rank: int) -> int:
    """An operation with the trips around it, each by the AGV that can come soonest, and around pins.

    They take the graph's order from `rank` on; gives the next free rank.
    """
    if shop.vehicles:
        rank = _fetch(shop, graph, previous(node), shop.choices[choice]["machine"], rank)
    append_operation(shop, graph, node, choice, len(shop.pinned) > 0)
    graph.order[uint64(rank)] = node
    rank += 1
    onward = following(node)
    if (
        shop.vehicles
        and shop.events[onward]["kind"] == TRIP
        and not shop.events[following(onward)]["choices"]
    ):
        rank = _fetch(shop, graph, onward, graph.nodes[following(onward)]["place"], rank)
    return rank


@routine
def close(shop: Shop, graph: Graph, rank: int) -> tuple[int, float, int]:
    """After the last `append_step`: fetches the jobs that only need to go home, and gives the cost."""
    for job in shop.jobs:
        if shop.vehicles and following(job["source"]) == previous(job["sink"]):
            rank = _fetch(shop, graph, previous(job["sink"]), graph.nodes[job["sink"]]["place"], rank)
        set_lag(shop, graph.nodes, job["sink"])
    return cost_of(shop, graph.nodes)


@kernel
def build(
    shop: Shop, graph: Graph, ordering: Ordering, not_before: NDArray[np.int64], reserve_pins: bool
) -> tuple[int, float, int]:
    """Times an ordering, with no node starting before its `not_before`, and gives the cost."""
    nodes, choice = graph.nodes, ordering.choice
    clear(shop, graph, reserve_pins)
    for rank in range(len(ordering.order)):
        node = graph.order[rank] = ordering.order[rank]
        own = nodes[node]
        own["rank"] = rank
        if shop.events[node]["kind"] == TRIP:
            goal = following(node)
            place = (
                shop.choices[choice[goal]]["machine"]
                if shop.events[goal]["choices"]
                else nodes[goal]["place"]
            )
            append_trip(shop, graph, node, place, choice[node], not_before[node])
        else:
            append_operation(shop, graph, node, choice[node], reserve_pins)
            if not_before[node]:
                held = finish(shop, own["resource"], not_before[node], int64(0), int64(0), own["length"])
                own["end"] = max(own["end"], held)
    for job in shop.jobs:
        set_lag(shop, nodes, job["sink"])
    return cost_of(shop, nodes)


@kernel
def read_starts(shop: Shop, nodes: Records, events: Indices, starts: NDArray[np.int64]) -> None:
    for node in events:
        starts[node] = start_of(shop, nodes, node)
