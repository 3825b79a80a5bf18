"""Tabu search on the critical path, for plain shops."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.problem.rules import Rule
from core.solver.compiler.cache import inline, int64, kernel
from core.solver.graph.nodes import (
    Graph,
    assign,
    job_tail,
    link,
    next_in_job,
    previous_in_job,
    set_lag,
    unlink,
)
from core.solver.graph.random import Rng, uniform
from core.solver.graph.shop import Indices, Ordering, Records, Shop, table
from core.solver.local.paths import last_sink, trace_path, update_ends, update_tails
from core.solver.local.reordering import mend_order, sort_by_end
from core.solver.local.tabu_moves import ALLOWED, FORBIDDEN, MOVE, TABU_STATE, Tabu, find_moves, pair_slot

RULES = Rule.TRAVEL
"""The rules that it supports: it times nodes by `plain_end`, and knows of no gaps."""
SORT_INTERVAL = 64
TENURE = 2
TENURE_PER_STEP = 0.12
"""The fewest iterations for which a move may not be undone; more, the longer the critical path."""


def new_tabu(shop: Shop, best: Ordering, rng: Rng) -> Tabu:
    """Makes a search over the whole plan, which keeps its best in `best`."""
    slots = 1 << min(17, (64 * len(best.order)).bit_length())
    return Tabu(
        state=table(TABU_STATE, 1, high=len(best.order) - 1, machine_tenure=1.5),
        moves=table(MOVE, 2),
        pairs=np.zeros(slots, np.uint32),
        modes=np.zeros(len(shop.modes), np.uint32),
        path=np.zeros(len(best.order), np.uint32),
        cursors=np.zeros(shop.machines, np.uint32),
        edges=np.arange(shop.anchors, shop.anchors + shop.machines, dtype=np.uint32),
        best=best,
        rng=rng,
    )


def forget(tabu: Tabu) -> None:
    """Empties the tabu lists."""
    tabu.pairs[:] = tabu.modes[:] = 0


@inline
def forbid_undoing(nodes: Records, tabu: Tabu, move: Any, least: float) -> None:
    """Forbids undoing a move that is about to be made, for between `least` and twice as many iterations."""
    state = tabu.state[0]
    node = move["node"]
    own = nodes[move["node"]]
    tenure = least * (1 + uniform(tabu.rng))
    until = state["iteration"] + 1 + int64(tenure)
    if move["mode"] != own["mode"]:
        tabu.modes[own["mode"]] = state["iteration"] + 1 + int64(tenure * state["machine_tenure"])
    elif nodes[move["before"]]["end"] > own["end"]:
        other = node
        while other != move["before"]:
            other = nodes[other]["after"]
            tabu.pairs[pair_slot(tabu.pairs, node, other)] = until
    else:
        other = own["before"]
        while other != move["before"]:
            tabu.pairs[pair_slot(tabu.pairs, other, node)] = until
            other = nodes[other]["before"]


@inline
def make(shop: Shop, graph: Graph, move: Any) -> tuple[int, int]:
    """Makes a move without timing it, and gives the first and the last rank that it touched."""
    nodes = graph.nodes
    node = move["node"]
    unlink(shop, nodes, node)
    assign(shop, nodes, node, move["mode"])
    set_lag(shop, nodes, node)
    set_lag(shop, nodes, next_in_job(node))
    if nodes[node]["length"]:
        link(shop, nodes, node, move["before"])
    _, first, last = mend_order(shop, graph, node)
    return first, last


@inline
def _last_on_longest_path(nodes: Records, window: Indices) -> tuple[int, int]:
    """Of the paths through the window, where the longest leaves it, and how long that is."""
    last = window[0]
    longest = -1
    for node in window:
        through = nodes[node]["end"] - nodes[node]["length"] + nodes[node]["tail"]
        if through >= longest:
            last = node
            longest = through
    return last, longest


@kernel
def search(shop: Shop, graph: Graph, tabu: Tabu, work: int, stop: NDArray[np.bool_]) -> tuple[int, bool]:
    """Searches for about so many nanoseconds' worth of work.

    Gives the work left, and whether it has ended.
    """
    nodes = graph.nodes
    order = graph.order
    state = tabu.state[0]
    low = state["low"]
    high = state["high"]
    window = order[low : high + 1]
    is_whole = len(window) == len(order)
    update_tails(nodes, order[low:], high - low)
    while True:
        if is_whole:
            last = previous_in_job(last_sink(shop.jobs, nodes, tabu.rng))
            makespan = nodes[last]["end"] + job_tail(nodes, last)
        else:
            last, makespan = _last_on_longest_path(nodes, window)
        if makespan < state["best"]:
            state["best"] = makespan
            state["improved_at"] = state["iteration"]
            for at, node in enumerate(window):
                tabu.best.order[low + at] = node
                tabu.best.mode[node] = nodes[node]["mode"]
        if state["iteration"] - state["improved_at"] >= state["patience"]:
            return work, True
        if work <= 0 or stop[0]:
            return work, False
        steps = trace_path(shop, nodes, last, low, tabu.rng, tabu.path)
        find_moves(shop, nodes, tabu, steps)
        move = tabu.moves[ALLOWED if tabu.moves[ALLOWED]["ties"] else FORBIDDEN]
        work -= 200 + (5 if is_whole else 6) * len(window) + 50 * steps
        if not move["ties"]:
            return work, True
        forbid_undoing(nodes, tabu, move, TENURE + TENURE_PER_STEP * steps)
        first_rank, last_rank = make(shop, graph, move)
        update_ends(nodes, order[: high + 1], first_rank)
        update_tails(nodes, order[low:], last_rank - low)
        state["iteration"] += 1
        if is_whole and state["iteration"] % SORT_INTERVAL == 0:
            sort_by_end(shop.side_constraints, nodes, order)
