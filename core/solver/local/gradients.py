"""Timing a change where tails say nothing: under calendars, pins or due dates.

A node's gradient is what the energy grows by per tick that the node ends later, through the chains of events
that it holds up now. Summed over the nodes timed so far, it tells early that a change is bad.
"""

from typing import Any

from core.solver.compiler.cache import inline, int64, routine, uint32, uint64
from core.solver.graph.nodes import (
    Graph,
    completion,
    next_in_job,
    previous_in_job,
    side_neighbour,
    side_neighbour_count,
)
from core.solver.graph.shop import Records, Shop, record
from core.solver.graph.timing import critical_predecessor, retime
from core.solver.graph.working_hours import start_of
from core.solver.local.load_arcs import mark, mark_further_arcs
from core.solver.local.tool_changes import note_tool
from core.solver.local.trial import Trial, touch

GRADIENT = record(gradient="f8", end="i8", blocker="u4")
"""Per node: its gradient, its end before the change, and the node that it waits for."""


@routine
def update_gradients(shop: Shop, graph: Graph, gradients: Records, weights: Any, makespan: int) -> None:
    """Works out every node's gradient and critical predecessor, in one pass from the end of the plan."""
    nodes = graph.nodes
    nobody = len(graph.nodes) - 1
    for node in range(len(nodes)):
        gradients[node]["gradient"] = 0.0
        gradients[node]["end"] = nodes[node]["end"]
    for job in shop.jobs:
        end = completion(nodes, job["sink"])
        gradient = weights["completion_weight"]
        if end > job["due"]:
            gradient += weights["tardiness_weight"] * job["weight"]
        if end == makespan:
            gradient = gradient + weights["makespan_weight"]
            makespan = -1
        gradients[previous_in_job(job["sink"])]["gradient"] = gradient
    for node in shop.pinned:
        gradients[node]["gradient"] += weights["pin_weight"]
    for rank in range(len(graph.order) - 1, -1, -1):
        node = graph.order[uint64(rank)]
        own = nodes[node]
        blocker, ready = critical_predecessor(shop, nodes, node, True)
        if own["end"] - own["length"] > ready and start_of(shop, nodes, node) > ready:
            blocker = uint32(nobody)  # it waits for a shift, or for its pin
        gradients[node]["blocker"] = blocker
        gradients[blocker]["gradient"] += gradients[node]["gradient"]


@inline
def _own_share(nodes: Records, gradients: Records, node: int) -> float:
    """What the node's new end adds, beyond what it merely passes on from the node that it waited for."""
    own = gradients[node]
    blocker = gradients[node]["blocker"]
    return own["gradient"] * (
        nodes[node]["end"] - own["end"] - nodes[blocker]["end"] + gradients[blocker]["end"]
    )


@routine
def first_estimate(shop: Shop, graph: Graph, trial: Trial, gradients: Records) -> float:
    """Estimates what a change adds to the energy from the nodes that it touches, whatever the shop's size."""
    nodes = graph.nodes
    log = trial.log[0]
    at = 0
    while at < log["touched"]:
        node = trial.touched[uint64(at)]
        at = at + 1
        if len(shop.side_constraints):
            constraints = shop.side_constraints[node]
            for member in (constraints["owner"], constraints["worker_booking"], constraints["tool_booking"]):
                touch(nodes, trial, member)
        if nodes[node]["rank"] < len(graph.order):
            retime(shop, nodes, node)
    added = 0.0
    for node in trial.touched[: log["touched"]]:
        if nodes[node]["rank"] < len(graph.order):
            added += _own_share(nodes, gradients, node)
    log["steps"] += log["touched"] * (12 if shop.has_calendars else 4)
    return added


@inline
def note_ends(nodes: Records, trial: Trial, gradients: Records) -> None:
    """Notes the new ends of a change that was kept. The gradients stay as they were, and so grow stale."""
    for node in trial.timed[: trial.log[0]["timed"]]:
        gradients[node]["end"] = nodes[node]["end"]


@routine
def time_changes(shop: Shop, graph: Graph, trial: Trial, gradients: Records, allowance: float) -> bool:
    """Times only what the change reaches. False once it is seen to add more energy than allowed."""
    nodes = graph.nodes
    marks = graph.marks
    log = trial.log[0]
    size = len(graph.order)
    pending = 0
    count = 0
    rank = log["first"]
    added = 0.0
    within = True
    while rank <= log["last"] or pending:
        node = graph.order[uint64(rank)]
        rank += 1
        is_due = marks[node] | trial.is_touched[node]
        pending -= int64(marks[node])
        marks[node] = 0
        if not (is_due and within):
            continue
        own = nodes[node]
        trial.timed[count] = node
        trial.old_ends[count] = own["end"]
        count += 1
        worker = shop.side_constraints[node]["worker_booking"] if len(shop.side_constraints) else node
        tool = shop.side_constraints[node]["tool_booking"] if len(shop.side_constraints) else node
        for booking in (worker, tool):
            if shop.first_booking <= booking < shop.anchors:
                trial.timed[count] = booking
                trial.old_ends[count] = nodes[booking]["end"]
                count += 1
        note_tool(shop.special_rules, own)
        retime(shop, nodes, node)
        has_moved = own["end"] != gradients[node]["end"] or nodes[worker]["end"] != gradients[worker]["end"]
        if has_moved:
            pending += mark(graph, next_in_job(node)) + mark(graph, own["after"])
        if len(shop.side_constraints) and (has_moved or trial.is_touched[next_in_job(node)]):
            for number in range(side_neighbour_count(shop.side_constraints, node, True)):
                pending += mark(
                    graph, side_neighbour(shop.side_constraints, shop.links, nodes, node, number, True)
                )
        if has_moved or trial.is_touched[node]:
            pending += mark_further_arcs(shop.special_rules, shop, graph, node)
        if not trial.is_touched[node]:
            added += _own_share(nodes, gradients, node)
        if rank == log["last"] + 1:  # only now have the touched nodes' old holders all been timed
            for other in trial.touched[: log["touched"]]:
                if nodes[other]["rank"] < size:
                    added += _own_share(nodes, gradients, other)
        within = rank <= log["last"] or added <= allowance
    log["timed"] = count
    log["steps"] += count * (12 if shop.has_calendars else 4) + (rank - log["first"]) // 3
    return within
