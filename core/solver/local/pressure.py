"""Timing a change where tails say nothing: under calendars, pins or due dates.

A node's gradient is what the energy grows by per tick that the node ends later, through the chains of events
that it holds up now. Summed over the nodes timed so far, it tells early that a change is bad.
"""

from typing import Any

from core.solver.compiler.cache import inline, int64, routine, uint32, uint64
from core.solver.graph.nodes import Graph, completion, following, previous, tied_count, tied_node
from core.solver.graph.running import start_of
from core.solver.graph.shop import Records, Shop, record
from core.solver.graph.timing import held_up_by, retime
from core.solver.local.load_arcs import mark, mark_further_arcs
from core.solver.local.tool_changes import note_tool
from core.solver.local.trial import Trial, touch

LOAD = record(pressure="f8", end="i8", holder="u4")
"""Per node: its pressure, its end before the change, and the node that it waits for."""


@routine
def weigh(shop: Shop, graph: Graph, loads: Records, weights: Any, makespan: int) -> None:
    """Works out every node's gradient and critical predecessor, in one pass from the end of the plan."""
    nodes = graph.nodes
    nobody = len(graph.nodes) - 1
    for node in range(len(nodes)):
        loads[node]["pressure"] = 0.0
        loads[node]["end"] = nodes[node]["end"]
    for job in shop.jobs:
        end = completion(nodes, job["sink"])
        pressure = weights["completion_weight"]
        if end > job["due"]:
            pressure += weights["tardiness_weight"] * job["weight"]
        if end == makespan:
            pressure = pressure + weights["makespan_weight"]
            makespan = -1
        loads[previous(job["sink"])]["pressure"] = pressure
    for node in shop.pinned:
        loads[node]["pressure"] += weights["pin_weight"]
    for rank in range(len(graph.order) - 1, -1, -1):
        node = graph.order[uint64(rank)]
        own = nodes[node]
        holder, ready = held_up_by(shop, nodes, node, True)
        if own["end"] - own["length"] > ready and start_of(shop, nodes, node) > ready:
            holder = uint32(nobody)  # it waits for a shift, or for its pin
        loads[node]["holder"] = holder
        loads[holder]["pressure"] += loads[node]["pressure"]


@inline
def _own_share(nodes: Records, loads: Records, node: int) -> float:
    """What the node's new end adds, beyond what it merely passes on from the node that it waited for."""
    load = loads[node]
    holder = loads[node]["holder"]
    return load["pressure"] * (nodes[node]["end"] - load["end"] - nodes[holder]["end"] + loads[holder]["end"])


@routine
def first_estimate(shop: Shop, graph: Graph, trial: Trial, loads: Records) -> float:
    """Estimates what a change adds to the energy from the nodes that it touches, whatever the shop's size."""
    nodes = graph.nodes
    log = trial.log[0]
    at = 0
    while at < log["touched"]:
        node = trial.touched[uint64(at)]
        at = at + 1
        if len(shop.ties):
            tie = shop.ties[node]
            for member in (tie["owner"], tie["worker_hold"], tie["tool_hold"]):
                touch(nodes, trial, member)
        if nodes[node]["rank"] < len(graph.order):
            retime(shop, nodes, node)
    added = 0.0
    for node in trial.touched[: log["touched"]]:
        if nodes[node]["rank"] < len(graph.order):
            added += _own_share(nodes, loads, node)
    log["steps"] += log["touched"] * (12 if shop.has_calendars else 4)
    return added


@inline
def note_ends(nodes: Records, trial: Trial, loads: Records) -> None:
    """Notes the new ends of a change that was kept. The gradients stay as they were, and so grow stale."""
    for node in trial.timed[: trial.log[0]["timed"]]:
        loads[node]["end"] = nodes[node]["end"]


@routine
def time_changes(shop: Shop, graph: Graph, trial: Trial, loads: Records, allowance: float) -> bool:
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
        worker = shop.ties[node]["worker_hold"] if len(shop.ties) else node
        tool = shop.ties[node]["tool_hold"] if len(shop.ties) else node
        for hold in (worker, tool):
            if shop.holds <= hold < shop.anchors:
                trial.timed[count] = hold
                trial.old_ends[count] = nodes[hold]["end"]
                count += 1
        note_tool(shop.extras, own)
        retime(shop, nodes, node)
        has_moved = own["end"] != loads[node]["end"] or nodes[worker]["end"] != loads[worker]["end"]
        if has_moved:
            pending += mark(graph, following(node)) + mark(graph, own["after"])
        if len(shop.ties) and (has_moved or trial.is_touched[following(node)]):
            for number in range(tied_count(shop.ties, node, True)):
                pending += mark(graph, tied_node(shop.ties, shop.links, nodes, node, number, True))
        if has_moved or trial.is_touched[node]:
            pending += mark_further_arcs(shop.extras, shop, graph, node)
        if not trial.is_touched[node]:
            added += _own_share(nodes, loads, node)
        if rank == log["last"] + 1:  # only now have the touched nodes' old holders all been timed
            for other in trial.touched[: log["touched"]]:
                if nodes[other]["rank"] < size:
                    added += _own_share(nodes, loads, other)
        within = rank <= log["last"] or added <= allowance
    log["timed"] = count
    log["steps"] += count * (12 if shop.has_calendars else 4) + (rank - log["first"]) // 3
    return within
