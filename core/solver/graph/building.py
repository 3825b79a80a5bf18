"""Builds a plan event by event, each at the end of its resources' queues: no gap is filled.

`build` follows a whole ordering. A decoder or a dispatching rule, which decides as it goes, calls
`begin_plan`, then `append_step` and `complete_job`, and last `end_plan`.
"""

import numpy as np
from numpy.typing import NDArray

from core.solver.compiler.cache import inline, int64, kernel, routine, uint32, uint64
from core.solver.graph.load_building import (
    clear_loads,
    close_awaited_loads,
    close_pinned_loads,
    retime_in_pinned_load,
    take_loading,
)
from core.solver.graph.nodes import Graph, is_pinned, next_in_job, previous_in_job, set_lag
from core.solver.graph.queues import append_operation, append_trip
from core.solver.graph.shop import ANY, MARKER, TRIP, Indices, Ordering, Records, Shop
from core.solver.graph.timing import cost_of, job_ready, time_from
from core.solver.graph.working_hours import start_of

NOT_FETCHED = -1
"""As the end of a trip home that is all that is left of its job."""


@routine
def _clear(shop: Shop, graph: Graph, reserve_pins: bool) -> None:
    """Empties every queue. With `reserve_pins`, pinned operations then take their places."""
    nodes = graph.nodes
    for resource in range(shop.unoccupied):
        anchor = shop.anchors + resource
        nodes[anchor]["before"] = nodes[anchor]["after"] = graph.spare[resource] = anchor
    for job in shop.jobs:
        if next_in_job(job["source"]) == job["sink"]:
            set_lag(shop, nodes, job["sink"])
    clear_loads(shop.special_rules, shop, nodes)
    if reserve_pins:
        for node in shop.pinned:
            event = shop.events[node]
            append_operation(shop, graph, node, event["first_mode"], event["pin"], int64(ANY), int64(ANY))
        close_pinned_loads(shop.special_rules, shop, nodes)
        for resource in range(shop.unoccupied):
            graph.spare[resource] = shop.anchors + resource


@inline
def _place(
    shop: Shop, graph: Graph, node: int, mode: int, bookings: tuple[int, int], not_before: int, reserved: bool
) -> None:
    nodes = graph.nodes
    nodes[node]["place"] = shop.modes[mode]["machine"]
    set_lag(shop, nodes, node)
    close_awaited_loads(shop.special_rules, shop, nodes, uint32(node))
    ready = job_ready(shop, nodes, node)
    if not (reserved and is_pinned(shop, node)):
        append_operation(shop, graph, node, mode, max(not_before, ready), bookings[0], bookings[1])
    elif not retime_in_pinned_load(shop.special_rules, shop, nodes, uint32(node), ready):
        time_from(shop, nodes, node, ready)
    if shop.events[next_in_job(node)]["kind"] == MARKER:
        set_lag(shop, nodes, next_in_job(node))


@inline
def has_only_trip_home(shop: Shop, job: int) -> bool:
    """Whether all that is left of a job is an AGV's trip back to the station."""
    own = shop.jobs[job]
    return shop.vehicles > 0 and next_in_job(own["source"]) == previous_in_job(own["sink"])


@routine
def begin_plan(shop: Shop, graph: Graph) -> None:
    """Empties the graph.

    Until the plan is whole, `graph.marks` counts the open jobs that each operation waits for.
    """
    _clear(shop, graph, len(shop.pinned) > 0)
    for job in range(len(shop.jobs)):
        if has_only_trip_home(shop, job):
            graph.nodes[previous_in_job(shop.jobs[job]["sink"])]["end"] = NOT_FETCHED
    for link in shop.links[: len(shop.links) // 2]:
        last = link["last"]
        if shop.events[last]["kind"] != MARKER and not has_only_trip_home(shop, shop.events[last]["job"]):
            graph.marks[link["operation"]] += 1


@inline
def is_released(graph: Graph, operation: int) -> bool:
    """Whether every job that the operation waits for has been built."""
    return not graph.marks[operation]


@routine
def fetch(shop: Shop, graph: Graph, trip: int, goal: int, vehicle: int, not_before: int, rank: int) -> int:
    """Appends a trip at `rank` of the graph's order. Gives the next free rank, as do the functions below."""
    append_trip(shop, graph, trip, goal, vehicle, not_before)
    graph.order[uint64(rank)] = trip
    return rank + 1


@inline
def _fetch_soonest(shop: Shop, graph: Graph, trip: int, goal: int, rank: int) -> int:
    return fetch(shop, graph, trip, uint32(goal), uint32(ANY), int64(0), rank)


@inline
def fetch_home(shop: Shop, graph: Graph, last: int, rank: int) -> int:
    """Appends the trip home of a job of which nothing else is left, unless that has been done already."""
    if graph.nodes[last]["end"] != NOT_FETCHED:
        return rank
    return _fetch_soonest(shop, graph, last, graph.nodes[next_in_job(last)]["place"], rank)


@inline
def fetch_awaited(shop: Shop, graph: Graph, node: int, rank: int) -> int:
    """Brings home the jobs that an operation waits for, where that is all that is left of them."""
    if len(shop.links):
        first = shop.side_constraints[previous_in_job(node)]["first_awaited"]
        constraints = shop.side_constraints[node]
        for link in shop.links[first : constraints["first_awaited"] + constraints["awaited"]]:
            rank = fetch_home(shop, graph, link["last"], rank)
    return rank


@routine
def place_step(shop: Shop, graph: Graph, node: int, mode: int, not_before: int, rank: int) -> int:
    """Appends an operation whose trip has been appended, with the worker and tool that come free first."""
    _place(shop, graph, node, mode, (int64(ANY), int64(ANY)), not_before, True)
    graph.order[uint64(rank)] = node
    return rank + 1


@inline
def append_step(shop: Shop, graph: Graph, node: int, mode: int, rank: int) -> int:
    """Appends a released operation and its trip around any pins, on the resources that are free first."""
    if shop.vehicles:
        rank = fetch_awaited(shop, graph, node, rank)
        rank = _fetch_soonest(shop, graph, previous_in_job(node), shop.modes[mode]["machine"], rank)
    return place_step(shop, graph, uint32(node), uint32(mode), int64(0), int64(rank))


@inline
def complete_job(shop: Shop, graph: Graph, job: int, rank: int) -> int:
    """Sends a job home after its last operation, and releases what waited for it."""
    sink = shop.jobs[job]["sink"]
    if shop.events[previous_in_job(sink)]["kind"] == TRIP:
        rank = _fetch_soonest(shop, graph, previous_in_job(sink), graph.nodes[sink]["place"], rank)
    release_waiting(shop, graph, job)
    return rank


@inline
def release_waiting(shop: Shop, graph: Graph, job: int) -> None:
    """Tells the operations that wait for a job that its end is known."""
    first, end = links_out_of(shop, job)
    for link in shop.links[first:end]:
        graph.marks[link["operation"]] -= 1


@inline
def links_out_of(shop: Shop, job: int) -> tuple[int, int]:
    """Gives the first row of the links that wait for a job, and the row after the last."""
    if not len(shop.links):
        return int64(0), int64(0)
    constraints = shop.side_constraints[previous_in_job(shop.jobs[job]["sink"])]
    return int64(constraints["first_waiting"]), int64(constraints["first_waiting"] + constraints["waiting"])


@routine
def end_plan(shop: Shop, graph: Graph, rank: int) -> tuple[int, float, int]:
    """Fetches the jobs that only need to go home, and gives the cost."""
    if shop.vehicles:
        for job in shop.jobs:
            rank = fetch_home(shop, graph, previous_in_job(job["sink"]), rank)
    return cost_of(shop, graph.nodes)


@kernel
def build(
    shop: Shop, graph: Graph, ordering: Ordering, not_before: NDArray[np.int64], reserve_pins: bool
) -> tuple[int, float, int]:
    """Times an ordering, with no node starting before its `not_before`, and gives the cost."""
    nodes = graph.nodes
    mode = ordering.mode
    _clear(shop, graph, reserve_pins)
    take_loading(shop.special_rules, nodes, ordering)
    for rank in range(len(ordering.order)):
        node = graph.order[rank] = ordering.order[rank]
        nodes[node]["rank"] = rank
        if shop.events[node]["kind"] == TRIP:
            goal = next_in_job(node)
            is_home = shop.events[goal]["kind"] == MARKER
            place = nodes[goal]["place"] if is_home else shop.modes[mode[goal]]["machine"]
            append_trip(shop, graph, node, uint32(place), mode[node], not_before[node])
        else:
            bookings = int64(ANY), int64(ANY)
            if len(shop.side_constraints):
                constraints = shop.side_constraints[node]
                bookings = (
                    int64(mode[constraints["worker_booking"]]),
                    int64(mode[constraints["tool_booking"]]),
                )
            _place(shop, graph, node, mode[node], bookings, not_before[node], reserve_pins)
    return cost_of(shop, nodes)


@kernel
def read_starts(shop: Shop, nodes: Records, events: Indices, starts: NDArray[np.int64]) -> None:
    """Fills `starts` with the start of each of these events."""
    for node in events:
        starts[node] = start_of(shop, nodes, node)
