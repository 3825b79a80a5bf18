"""Timing a change where tails say nothing: under calendars, pins or due dates.

A node's pressure is what the energy grows by per tick that the node ends later, through the chains of
events that it holds up now. Summed over the nodes timed so far, it tells early that a change is bad.
"""

from typing import Any

from core.solver.compiler.cache import inline, int64, routine, uint32, uint64
from core.solver.graph.nodes import Graph, arrival, completion, earliest_end, following, previous, start_of
from core.solver.graph.shop import Records, Shop, record
from core.solver.local.trial import Trial

LOAD = record(pressure="f8", end="i8", holder="u4")
"""Per node: its pressure, its end before the change, and the node that it waits for."""


@routine
def weigh(shop: Shop, graph: Graph, loads: Records, weights: Any, makespan: int) -> None:
    nodes, nobody = graph.nodes, len(graph.nodes) - 1
    for node in range(len(nodes)):
        loads[node]["pressure"], loads[node]["end"] = 0.0, nodes[node]["end"]
    for job in shop.jobs:
        end, pressure = completion(nodes, job["sink"]), weights["completion_weight"]
        if end > job["due"]:
            pressure += weights["tardiness_weight"] * job["weight"]
        if end == makespan:
            pressure, makespan = pressure + weights["makespan_weight"], -1
        loads[previous(job["sink"])]["pressure"] = pressure
    for node in shop.pinned:
        loads[node]["pressure"] += weights["pin_weight"]
    for rank in range(len(graph.order) - 1, -1, -1):
        node = graph.order[uint64(rank)]
        own = nodes[node]
        ready, free = arrival(nodes, node), nodes[own["before"]]["end"] + own["gap"]
        holder = previous(node) if ready >= free else own["before"]
        if own["end"] - own["length"] > max(ready, free) and start_of(shop, nodes, node) > max(ready, free):
            holder = uint32(nobody)  # it waits for a shift, or for its pin
        loads[node]["holder"] = holder
        loads[holder]["pressure"] += loads[node]["pressure"]


@inline
def _own_share(nodes: Records, loads: Records, node: int) -> float:
    """What the node's new end adds, beyond what it merely passes on from the node that it waited for."""
    load, holder = loads[node], loads[node]["holder"]
    return load["pressure"] * (nodes[node]["end"] - load["end"] - nodes[holder]["end"] + loads[holder]["end"])


@routine
def time_changes(shop: Shop, graph: Graph, trial: Trial, loads: Records, allowance: float) -> bool:
    """Times only what the change reaches. False once it is seen to add more energy than allowed."""
    nodes, marks, log, size = graph.nodes, graph.marks, trial.log[0], len(graph.order)
    pending, count, rank, added, within = 0, 0, log["first"], 0.0, True
    while rank <= log["last"] or pending:
        node = graph.order[uint64(rank)]
        rank += 1
        is_due = marks[node] | trial.is_touched[node]
        pending -= int64(marks[node])
        marks[node] = 0
        if not (is_due and within):
            continue
        own = nodes[node]
        trial.timed[count], trial.old_ends[count] = node, own["end"]
        count += 1
        own["end"] = earliest_end(shop, nodes, node)
        if own["end"] != loads[node]["end"]:
            for waiting in (following(node), own["after"]):
                if nodes[waiting]["rank"] < size and not marks[waiting]:
                    marks[waiting] = 1
                    pending += 1
        if not trial.is_touched[node]:
            added += _own_share(nodes, loads, node)
        if rank == log["last"] + 1:  # only now have the touched nodes' old holders all been timed
            for other in trial.touched[: log["touched"]]:
                added += _own_share(nodes, loads, other) * (nodes[other]["rank"] < size)
        within = rank <= log["last"] or added <= allowance
    log["timed"] = count
    log["steps"] += count * (12 if shop.has_calendars else 4) + (rank - log["first"]) // 3
    return within
