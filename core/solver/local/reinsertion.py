"""The annealer's general move: lift a run of one job's events, and put each back at a good place."""

import numpy as np

from core.solver.compiler.cache import inline, int64, routine, uint32, uint64
from core.solver.graph.loads import in_oven
from core.solver.graph.nodes import (
    Graph,
    along_job,
    arrival,
    assign,
    gap_between,
    in_ring,
    job_tail,
    next_in_job,
    nodes_per_step,
    previous_in_job,
    route_trip,
    set_lag,
)
from core.solver.graph.random import below, uniform, word
from core.solver.graph.shop import ANY, NEVER, OPERATION, TRIP, Records, Shop
from core.solver.graph.timing import job_ready, time_from
from core.solver.local.annealing_state import Annealing
from core.solver.local.booking_moves import PUSHING_WEIGHT, WAITING_WEIGHT, drop_bookings, lift_bookings
from core.solver.local.oven_places import drop_into_oven, lift_from_load, mate_of
from core.solver.local.tool_changes import change_time_added
from core.solver.local.trial import drop, lift, touch

KEEP_MACHINE = -1
OTHER_VEHICLE = 0.22
"""The chance that a lifted trip goes to any AGV, not back to its own."""


@inline
def last_ending_by(shop: Shop, graph: Graph, resource: int, time: int, near: int) -> int:
    """Finds the resource's last node that ends by `time`, or its anchor.

    The search sets out from rank `near`.
    """
    nodes = graph.nodes
    anchor = uint32(shop.anchors + resource)
    node = anchor
    for rank in range(near, max(-1, near - 4 * shop.unoccupied), -1):
        other = graph.order[uint64(rank)]
        if nodes[other]["resource"] == resource and nodes[other]["before"] != len(nodes) - 1:
            node = other
            break
    while node != anchor and nodes[node]["end"] > time:
        node = nodes[node]["before"]
    while nodes[node]["after"] != anchor and nodes[nodes[node]["after"]]["end"] <= time:
        node = nodes[node]["after"]
    return node


@inline
def _best_place(
    shop: Shop, nodes: Records, annealing: Annealing, node: int, ready: int, before: int, barred: int
) -> int:
    """Of the next few places from `before` on, the one that seems to delay least and adds the least gap."""
    own = nodes[node]
    resource = nodes[before]["resource"]
    guide = annealing.state[0]
    rest = job_tail(nodes, node)
    best = barred
    lowest = np.float64(NEVER)
    coins = word(annealing.rng)
    for step in range(guide["places"]):
        last = nodes[before]
        after = nodes[nodes[before]["after"]]
        gap_in = gap_between(shop, resource, last["exit"], own["entry"])
        gap_out = gap_between(shop, resource, own["exit"], after["entry"])
        changes = change_time_added(shop.special_rules, shop, nodes, uint32(node), uint32(before))
        score = guide["gap_weight"] * (gap_in + gap_out - after["gap"] + changes)
        score += guide["noise"] / 15 * ((coins >> 4 * step) & 15)
        start = max(ready, last["end"] + gap_in)
        if guide["by_tails"]:
            score += start + max(rest, gap_out + after["tail"])
        else:
            pushed = 0
            if last["after"] < shop.anchors:
                pushed = max(0, start + own["length"] + gap_out + after["length"] - after["end"])
            score += WAITING_WEIGHT * (start - ready) + PUSHING_WEIGHT * pushed
        if score < lowest and before != barred:
            best = before
            lowest = score
        if last["after"] >= shop.anchors or (guide["by_tails"] and after["tail"] <= rest and best != barred):
            break
        before = last["after"]
    return best


@inline
def mode_on(shop: Shop, node: int, machine: int) -> int:
    """Finds the node's mode on this machine, or gives -1."""
    event = shop.events[node]
    for mode in range(event["first_mode"], event["first_mode"] + event["mode_count"]):
        if shop.modes[mode]["machine"] == machine:
            return int64(mode)
    return -1


@routine
def reinsert(
    shop: Shop,
    graph: Graph,
    annealing: Annealing,
    span: tuple[int, int, int],
    machine: int,
    shift: int,
) -> bool:
    """Moves the nodes from span's first to its second by about `shift`, and to `machine` if they can.

    The span's third node must end up somewhere new; False if it cannot.
    """
    nodes = graph.nodes
    nowhere = uint32(len(graph.nodes) - 1)
    first = uint32(span[0])
    last = uint32(span[1])
    seed = uint32(span[2])
    trial = annealing.trial
    rng = annealing.rng
    changes_lags = machine != KEEP_MACHINE and not shop.vehicles
    last_touched = next_in_job(last) if changes_lags else last
    for node in range(first, last_touched + 1):
        touch(nodes, trial, node)
        annealing.targets[node - first] = nodes[node]["end"] - nodes[node]["length"] + shift - 1
    if annealing.state[0]["margin"] < NEVER:
        touch(nodes, trial, next_in_job(last))
    barred = nodes[seed]["before"]
    mate = mate_of(shop.special_rules, nodes, seed)
    for node in range(first, last + 1):
        if not lift_from_load(shop.special_rules, shop, nodes, trial, uint32(node)):
            lift(shop, nodes, trial, uint32(node))
        if len(shop.side_constraints):
            lift_bookings(shop, nodes, trial, uint32(node))
        mode = -1 if machine == KEEP_MACHINE else mode_on(shop, node, machine)
        if mode >= 0:
            assign(shop, nodes, node, mode)
    for node in range(first, last + 1):
        if shop.events[node]["kind"] == TRIP:
            own = nodes[node]
            vehicle = int64(own["resource"])
            if vehicle == shop.unoccupied or uniform(rng) < OTHER_VEHICLE:
                vehicle = shop.machines + below(rng, shop.vehicles)
            own["mode"] = ANY
            if route_trip(shop, nodes, node, nodes[next_in_job(node)]["place"]):
                own["mode"] = own["resource"] = vehicle
    for node in range(int64(last), int64(first) - 1, -1):
        if changes_lags:
            set_lag(shop, nodes, node)
            set_lag(shop, nodes, next_in_job(node))
        nodes[node]["tail"] = nodes[node]["length"] + job_tail(nodes, node)

    for node in range(first, last + 1):
        own = nodes[node]
        ready = (
            job_ready(shop, nodes, node)
            if len(shop.links) or shop.special_rules is not None
            else arrival(nodes, node)
        )
        if in_ring(shop, nodes, node):
            target = max(nodes[previous_in_job(node)]["end"], annealing.targets[node - first])
            before = last_ending_by(shop, graph, own["resource"], target, int64(own["rank"]))
            taboo = barred if node == seed else nowhere
            if in_oven(shop.special_rules, nodes, uint32(node)):
                taboos = taboo, mate if node == seed else nowhere
                if not drop_into_oven(
                    shop.special_rules, shop, nodes, annealing, node, ready, before, taboos
                ):
                    return False
            elif annealing.state[0]["newcomer"] == node:
                drop(shop, nodes, trial, node, uint32(annealing.state[0]["host"]))
            else:
                before = _best_place(shop, nodes, annealing, node, ready, before, taboo)
                if node == seed and before == barred:
                    return False
                drop(shop, nodes, trial, node, before)
        if len(shop.side_constraints):
            drop_bookings(shop, graph, annealing, uint32(node), ready, nowhere)
        time_from(shop, nodes, node, ready)
    return True


@inline
def with_trips(shop: Shop, first: int, last: int) -> tuple[int, int]:
    """Widens a run of operations by the trips that a change of their machines would alter."""
    trips_before = 1 if shop.events[previous_in_job(first)]["kind"] == TRIP else 0
    trips_after = 1 if shop.events[next_in_job(last)]["kind"] == TRIP else 0
    return along_job(first, -trips_before), along_job(last, trips_after)


@inline
def neighbour_operation(shop: Shop, node: int, later: bool) -> int:
    """Gives the job's next or previous operation, or `node` itself if there is none."""
    job = shop.jobs[shop.events[node]["job"]]
    other = along_job(node, nodes_per_step(shop) * (1 if later else -1))
    return (
        other
        if job["source"] < other < job["sink"] and shop.events[other]["kind"] == OPERATION
        else int64(node)
    )
