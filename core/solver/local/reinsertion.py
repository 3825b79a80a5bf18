"""The annealer's general move: lift a run of one job's events, and put each back at a good place."""

from typing import Any

import numpy as np

from core.solver.chance import Dice, below, uniform, word
from core.solver.compiled import inline, int64, routine, uint32, uint64
from core.solver.graph import (
    Graph,
    arrival,
    assign,
    finish,
    following,
    gap_between,
    job_tail,
    previous,
    route_trip,
    set_lag,
    unoccupied,
)
from core.solver.local.trial import Trial, drop, lift, touch
from core.solver.shop import ANY_VEHICLE, NEVER, OPERATION, TRIP, Records, Shop

KEEP_MACHINE = -1
LONGEST_RUN = 24


@inline
def last_ending_by(shop: Shop, graph: Graph, resource: int, time: int, near: int) -> int:
    """The resource's last node that ends by `time`, or its anchor. The search sets out from rank `near`."""
    nodes, anchor = graph.nodes, uint32(shop.anchors + resource)
    node = anchor
    for rank in range(near, max(-1, near - 4 * len(shop.resources)), -1):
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
    shop: Shop, nodes: Records, node: int, before: int, barred: int, guide: Any, dice: Dice
) -> int:
    """Of the next few places from `before` on, the one with the shortest path and the least added gap."""
    own, resource = nodes[node], nodes[before]["resource"]
    ready, rest = arrival(nodes, node), job_tail(nodes, node)
    best, lowest, coins = barred, np.float64(NEVER), word(dice)
    for step in range(guide["places"]):
        last, after = nodes[before], nodes[nodes[before]["after"]]
        gap_in = gap_between(shop, resource, last["exit"], own["entry"])
        gap_out = gap_between(shop, resource, own["exit"], after["entry"])
        score = guide["gap_weight"] * (gap_in + gap_out - after["gap"]) + guide["noise"] * (
            (coins >> 4 * step) & 15
        )
        if guide["by_tails"]:
            score += max(ready, last["end"] + gap_in) + max(rest, gap_out + after["tail"])
        if score < lowest and before != barred:
            best, lowest = before, score
        if last["after"] >= shop.anchors or (guide["by_tails"] and after["tail"] <= rest and best != barred):
            break
        before = last["after"]
    return best


@inline
def _choice_on(shop: Shop, node: int, machine: int) -> int:
    event = shop.events[node]
    for choice in range(event["first_choice"], event["first_choice"] + event["choices"]):
        if shop.choices[choice]["machine"] == machine:
            return int64(choice)
    return -1


@routine
def reinsert(
    shop: Shop,
    graph: Graph,
    trial: Trial,
    span: tuple[int, int, int],
    machine: int,
    shift: int,
    guide: Any,
    dice: Dice,
) -> bool:
    """Moves the nodes from span's first to its second by about `shift`, and to `machine` if they can.

    The span's third node must end up somewhere new; False if it cannot.
    """
    nodes, nowhere = graph.nodes, uint32(len(graph.nodes) - 1)
    first, last, seed = uint32(span[0]), uint32(span[1]), uint32(span[2])
    base = trial.log[0]["touched"]
    for node in range(first, last + 2):
        touch(nodes, trial, node)
    barred = nodes[seed]["before"]
    for node in range(first, last + 1):
        lift(shop, nodes, trial, uint32(node))
        choice = -1 if machine == KEEP_MACHINE else _choice_on(shop, node, machine)
        if choice >= 0:
            assign(shop, nodes, node, choice)
    for node in range(first, last + 1):
        if shop.events[node]["kind"] == TRIP:
            own = nodes[node]
            vehicle = int64(own["resource"])
            if vehicle == unoccupied(shop) or uniform(dice) < guide["other_vehicle"]:
                vehicle = shop.machines + below(dice, shop.vehicles)
            own["choice"] = ANY_VEHICLE
            if route_trip(shop, nodes, node, nodes[node + 1]["place"]):
                own["choice"] = own["resource"] = vehicle
    for node in range(int64(last), int64(first) - 1, -1):
        if not shop.vehicles:
            set_lag(shop, nodes, node)
            set_lag(shop, nodes, node + 1)
        nodes[node]["tail"] = nodes[node]["length"] + job_tail(nodes, node)

    for node in range(first, last + 1):
        own, was = nodes[node], trial.originals[base + node - first]
        ready, before = arrival(nodes, node), nowhere
        if own["resource"] != unoccupied(shop):
            target = max(nodes[previous(node)]["end"], was["end"] - was["length"] + shift - 1)
            before = last_ending_by(shop, graph, own["resource"], target, int64(own["rank"]))
            before = _best_place(shop, nodes, node, before, barred if node == seed else nowhere, guide, dice)
            if node == seed and before == barred:
                return False
            drop(shop, nodes, trial, node, before)
        own["end"] = finish(shop, own["resource"], ready, nodes[before]["end"], own["gap"], own["length"])
    return True


@inline
def with_trips(shop: Shop, first: int, last: int) -> tuple[int, int]:
    """A run of operations, widened by the trips that a change of their machines would alter."""
    return first - (shop.events[previous(first)]["kind"] == TRIP), last + (
        shop.events[following(last)]["kind"] == TRIP
    )


@inline
def neighbour_operation(shop: Shop, node: int, later: bool) -> int:
    """The job's next or previous operation, or `node` itself if there is none."""
    stride = (2 if shop.vehicles else 1) * (1 if later else -1)
    job = shop.jobs[shop.events[node]["job"]]
    other = int64(node) + stride
    return (
        other
        if job["source"] < other < job["sink"] and shop.events[other]["kind"] == OPERATION
        else int64(node)
    )
