"""How a job gets to its machine in a simulation, and home."""

import numpy as np

from core.solver.compiler.cache import inline, int64, routine, uint32
from core.solver.dispatch.decisions import next_working
from core.solver.dispatch.state import Simulation
from core.solver.graph.building import fetch, fetch_awaited, links_out_of
from core.solver.graph.calendars import done_by
from core.solver.graph.nodes import (
    Graph,
    gap_between,
    in_ring,
    link,
    previous_in_job,
    previous_stop,
    travel,
    unlink,
)
from core.solver.graph.shop import ANY, NEVER, Shop
from core.solver.graph.timing import job_ready
from core.solver.graph.working_hours import start_of

ROUTES_TRIED = 10
PLACES_TRIED = 12
"""For a trip: so many AGVs' routes, and so many places in each."""


@inline
def way_to_machine(shop: Shop, graph: Graph, run: Simulation, node: int) -> int:
    """Gives the travel before a job joins its queue. That is 0, except on a simulated floor with no fleet."""
    if shop.vehicles or not run.rule[0]["is_floor"]:
        return int64(0)
    origin = graph.nodes[previous_stop(shop, node)]["place"]
    return travel(shop, origin, shop.modes[run.steps[node]["mode"]]["machine"])


@inline
def _first_to_answer(shop: Shop, graph: Graph, origin: int, time: int) -> tuple[int, int]:
    """The AGV that is at `origin` first if it is called at `time`, and when."""
    best = int64(shop.machines)
    soonest = NEVER
    for vehicle in range(shop.machines, shop.machines + shop.vehicles):
        last = graph.nodes[graph.spare[vehicle]]
        is_there = max(time, last["end"]) + gap_between(shop, vehicle, last["exit"], origin)
        if is_there < soonest:
            best = vehicle
            soonest = is_there
    return best, soonest


@inline
def _cheapest_place(shop: Shop, graph: Graph, run: Simulation, trip: int, ready: int, appended: int) -> int:
    """The node of an AGV's route that a trip had best follow. It can always follow `appended`.

    Each route is searched backwards from its end. The trips after a place may be put off, but only for as
    long as that delays nothing.
    """
    nodes = graph.nodes
    own = nodes[trip]
    needed_by = run.steps[trip]["needed_by"]
    best = appended
    lowest = np.inf
    routes = min(shop.vehicles, ROUTES_TRIED)
    first = int64(nodes[appended]["resource"])
    for turn in range(routes):
        vehicle = first + turn
        if vehicle >= shop.machines + shop.vehicles:
            vehicle -= shop.vehicles
        before = graph.spare[vehicle]
        latest_next_start = NEVER
        for _ in range(PLACES_TRIED):
            last = nodes[before]
            after = nodes[last["after"]]
            gap_in = gap_between(shop, vehicle, last["exit"], own["entry"])
            gap_out = gap_between(shop, vehicle, own["exit"], after["entry"])
            end = max(ready, last["end"] + gap_in) + own["length"]
            cost = max(0, end - needed_by) + run.rule[0]["detour"] * (gap_in + gap_out - after["gap"])
            if cost < lowest and end + gap_out <= latest_next_start:
                best = before
                lowest = cost
            if before >= shop.anchors:
                break
            latest_end = max(last["end"], run.steps[before]["needed_by"])
            latest_next_start = min(latest_end, latest_next_start - after["gap"]) - last["length"]
            if latest_next_start < ready + own["length"]:
                break
            before = last["before"]
    run.rule[0]["steps"] += 6 * routes
    return best


@inline
def _move_to_cheapest_place(shop: Shop, graph: Graph, run: Simulation, trip: int) -> None:
    """Moves the trip that was just appended. A job that has waited long can so ride while AGVs were idle."""
    nodes = graph.nodes
    own = nodes[trip]
    ready = job_ready(shop, nodes, trip)
    graph.spare[own["resource"]] = appended = own["before"]
    unlink(shop, nodes, trip)
    before = _cheapest_place(shop, graph, run, trip, ready, appended)
    link(shop, nodes, trip, before)
    own["mode"] = vehicle = own["resource"]
    own["end"] = max(ready, nodes[before]["end"] + own["gap"]) + own["length"]
    graph.spare[vehicle] = nodes[shop.anchors + vehicle]["before"]
    later = own["after"]
    while later < shop.anchors:
        pushed = nodes[later]
        pushed["end"] = max(pushed["end"], nodes[pushed["before"]]["end"] + pushed["gap"] + pushed["length"])
        later = pushed["after"]


@routine
def _call_vehicle(shop: Shop, graph: Graph, run: Simulation, trip: int, goal: int, time: int) -> None:
    """Adds a trip. A plan has its AGV there in good time; on a floor, it sets out when it is called."""
    rule = run.rule[0]
    vehicle = int64(ANY)
    leaves = int64(0)
    if rule["is_floor"]:
        vehicle, leaves = _first_to_answer(shop, graph, graph.nodes[previous_in_job(trip)]["place"], time)
    rule["rank"] = fetch(shop, graph, trip, goal, uint32(vehicle), leaves, rule["rank"])
    if not rule["is_floor"] and in_ring(shop, graph.nodes, trip):
        _move_to_cheapest_place(shop, graph, run, trip)


@inline
def _machine_is_ready(shop: Shop, graph: Graph, mode: int, time: int) -> int:
    """When the machine of a mode could begin it, from `time` on, if the job were there."""
    chosen = shop.modes[mode]
    resource = chosen["resource"]
    if resource < shop.unoccupied:
        last = graph.nodes[graph.spare[resource]]
        setup = gap_between(shop, resource, last["exit"], chosen["family"])
        time = max(time, done_by(shop, resource, last["end"], setup))
    return next_working(shop, resource, time)


@inline
def bring(shop: Shop, graph: Graph, run: Simulation, node: int, mode: int, time: int) -> None:
    """Has the fleet carry a job to the machine of `mode`, unless it went there ahead."""
    order = run.orders[shop.events[node]["job"]]
    if shop.vehicles and not order["is_brought"]:
        run.rule[0]["rank"] = fetch_awaited(shop, graph, node, run.rule[0]["rank"])
        trip = previous_in_job(node)
        run.steps[trip]["needed_by"] = _machine_is_ready(shop, graph, mode, time)
        _call_vehicle(shop, graph, run, trip, uint32(shop.modes[mode]["machine"]), time)
    order["is_brought"] = False


@inline
def note_needed(shop: Shop, graph: Graph, run: Simulation, node: int) -> None:
    """Call once an operation is timed. Its trip may then be put off until it starts."""
    if shop.vehicles and not run.rule[0]["is_floor"]:
        run.steps[previous_in_job(node)]["needed_by"] = start_of(shop, graph.nodes, node)


@inline
def send_home(shop: Shop, graph: Graph, run: Simulation, job: int, time: int) -> None:
    """Has the fleet carry a finished job home. One that is early, and that nothing waits for, can wait."""
    own = shop.jobs[job]
    sink = graph.nodes[own["sink"]]
    trip = previous_in_job(own["sink"])
    first_link, end_link = links_out_of(shop, job)
    run.steps[trip]["needed_by"] = 0
    if first_link == end_link and shop.counts_tardiness:
        run.steps[trip]["needed_by"] = min(own["due"] - sink["lag"], time + run.rule[0]["longest_delay"])
    _call_vehicle(shop, graph, run, trip, uint32(sink["place"]), time)
