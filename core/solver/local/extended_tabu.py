"""Tabu search on the critical path, for the makespan of shops with workers or assemblies."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.problem.rules import Rule
from core.solver.compiler.cache import inline, int64, kernel
from core.solver.graph.nodes import (
    Graph,
    assign,
    assign_worker,
    completion,
    link,
    next_in_job,
    previous_in_job,
    remember,
    set_lag,
    unlink,
)
from core.solver.graph.random import Rng, uniform
from core.solver.graph.shop import ANY, NEVER, Ordering, Records, Shop, table
from core.solver.local.extended_moves import (
    CORRECTION,
    MOST_CORRECTED,
    MOVE,
    STATE,
    ExtendedTabu,
    offer_moves,
)
from core.solver.local.extended_paths import earliest_end, longest_tail, set_end, set_sink_tail, set_tail
from core.solver.local.paths import last_sink, trace_path
from core.solver.local.reordering import mend_order, sort_by_end
from core.solver.local.tabu import SORT_INTERVAL
from core.solver.local.tabu_moves import ALLOWED, FORBIDDEN, pair_slot

RULES = Rule.TRAVEL | Rule.WAITS | Rule.LINKS | Rule.WORKERS
"""The rules that it supports. The shop must have workers or links."""
TENURE = 2
TENURE_PER_STEP = 0.15
MACHINE_TENURE = 1.5
"""A return to a machine or worker is forbidden so many times as long as other moves."""


def new_tabu(shop: Shop, best: Ordering, rng: Rng) -> ExtendedTabu:
    """Makes a search that keeps its best plan in `best`."""
    return ExtendedTabu(
        state=table(STATE, 1),
        moves=table(MOVE, 2),
        pairs=np.zeros(1 << min(17, (128 * len(best.order)).bit_length()), np.uint32),
        path=best.order.copy(),
        cursors=np.zeros(shop.unoccupied, np.uint32),
        least=np.zeros(shop.unoccupied, np.int64),
        corrections=table(CORRECTION, 4 * MOST_CORRECTED + 1),
        best=best,
        rng=rng,
    )


def forget(tabu: ExtendedTabu) -> None:
    """Empties the tabu list."""
    tabu.pairs[:] = 0


@inline
def _forbid_undoing(
    shop: Shop, nodes: Records, tabu: ExtendedTabu, member: int, before: int, tenure: float
) -> None:
    """Forbids undoing the move of an operation or its booking that is about to follow `before`."""
    own = nodes[member]
    pairs = tabu.pairs
    now = tabu.state[0]["iteration"] + 1
    if nodes[before]["resource"] != own["resource"]:
        pairs[pair_slot(pairs, member, -1 - int64(own["resource"]))] = now + int64(tenure * MACHINE_TENURE)
    elif own["resource"] < shop.unoccupied and nodes[before]["end"] > own["end"]:
        other = member
        while other != before:
            other = nodes[other]["after"]
            pairs[pair_slot(pairs, member, other)] = now + int64(tenure)
    elif own["resource"] < shop.unoccupied:
        other = own["before"]
        while other != before:
            pairs[pair_slot(pairs, other, member)] = now + int64(tenure)
            other = nodes[other]["before"]


@inline
def _make(shop: Shop, graph: Graph, move: Any) -> tuple[int, int]:
    """Makes a move without timing it, and gives the first and the last rank that it touched."""
    nodes = graph.nodes
    node = move["node"]
    booking = shop.side_constraints[node]["worker_booking"]
    unlink(shop, nodes, node)
    unlink(shop, nodes, booking)
    assign(shop, nodes, node, move["mode"])
    set_lag(shop, nodes, node)
    set_lag(shop, nodes, next_in_job(node))
    nodes[booking]["resource"] = shop.unoccupied
    nodes[booking]["mode"] = ANY
    if move["option"] != ANY:
        assign_worker(shop, nodes, node, move["option"])
        link(shop, nodes, booking, move["booking_before"])
    if nodes[node]["length"]:
        link(shop, nodes, node, move["before"])
    first = last = int64(nodes[node]["rank"])
    for member in (node, booking, nodes[node]["after"], nodes[booking]["after"]):
        if member < shop.anchors:
            _, low, high = mend_order(shop, graph, member)
            if low < high:
                first = min(first, low)
                last = max(last, high)
    return first, last


@kernel
def search(
    shop: Shop, graph: Graph, tabu: ExtendedTabu, work: int, stop: NDArray[np.bool_]
) -> tuple[int, bool]:
    """Goes on for about so many nanoseconds' worth of work. Gives the work left, and whether it has ended."""
    nodes = graph.nodes
    order = graph.order
    state = tabu.state[0]
    first = 0
    last = len(order) - 1
    while True:
        for node in order[first:]:
            set_end(shop, nodes, node, earliest_end(shop, nodes, node))
        for node in order[last::-1]:
            set_sink_tail(shop, nodes, node)
            set_tail(shop, nodes, node, longest_tail(shop, nodes, node))
        if state["iteration"] % SORT_INTERVAL == 0:
            sort_by_end(shop.side_constraints, nodes, order)
        sink = last_sink(shop.jobs, nodes, tabu.rng)
        state["makespan"] = completion(nodes, sink)
        if state["makespan"] < state["best"]:
            state["best"] = state["makespan"]
            state["improved_at"] = state["iteration"]
            remember(shop, graph, tabu.best)
        if state["iteration"] - state["improved_at"] >= state["patience"]:
            return work, True
        if work <= 0 or stop[0]:
            return work, False

        steps = trace_path(shop, nodes, previous_in_job(sink), int64(0), tabu.rng, tabu.path)
        state["steps"] = 0
        for move in tabu.moves:
            move["score"] = NEVER
            move["ties"] = 0
        for resource in range(shop.unoccupied):
            tabu.cursors[resource] = shop.anchors + resource
        for at in range(steps - 1, -1, -1):
            offer_moves(shop, nodes, tabu, tabu.path[at])
        move = tabu.moves[ALLOWED if tabu.moves[ALLOWED]["ties"] else FORBIDDEN]
        work -= 300 + 8 * len(order) + 6 * state["steps"]
        if not move["ties"]:
            return work, True
        tenure = (TENURE + TENURE_PER_STEP * steps) * (1 + uniform(tabu.rng))
        _forbid_undoing(shop, nodes, tabu, move["node"], move["before"], tenure)
        _forbid_undoing(
            shop,
            nodes,
            tabu,
            shop.side_constraints[move["node"]]["worker_booking"],
            move["booking_before"],
            tenure,
        )
        first, last = _make(shop, graph, move)
        state["iteration"] += 1
