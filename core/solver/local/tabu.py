"""Tabu search on the critical path, for plain shops."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.problem.rules import Rule
from core.solver.compiler.cache import inline, int64, kernel
from core.solver.graph.nodes import Graph, assign, completion, following, link, remember, set_lag, unlink
from core.solver.graph.random import Rng, uniform
from core.solver.graph.shop import Ordering, Records, Shop
from core.solver.local.paths import last_sink, trace_path, update_ends, update_tails
from core.solver.local.reordering import mend_order, sort_by_end
from core.solver.local.tabu_moves import ALLOWED, FORBIDDEN, MOVE, TABU_STATE, Tabu, find_moves, pair_slot

RULES = Rule.TRAVEL
"""Those that it supports: it times nodes by `plain_end`, and knows of no gaps."""
SORT_INTERVAL = 64
TENURE, TENURE_PER_STEP = 2, 0.15
"""The fewest iterations for which a move may not be undone; more, the longer the critical path."""
MACHINE_TENURE = 1.5
"""How many times as long a return to a machine is forbidden."""


def new_tabu(shop: Shop, best: Ordering, rng: Rng) -> Tabu:
    slots = 1 << min(17, (64 * len(best.order)).bit_length())
    pairs, choices, path, cursors = (
        np.zeros(size, np.uint32) for size in (slots, len(shop.choices), len(best.order), shop.machines)
    )
    return Tabu(np.zeros(1, TABU_STATE), np.zeros(2, MOVE), pairs, choices, path, cursors, best, rng)


def forget(tabu: Tabu) -> None:
    tabu.pairs[:] = tabu.choices[:] = 0


@inline
def _forbid_undoing(nodes: Records, tabu: Tabu, move: Any, steps: int) -> None:
    state, node, own = tabu.state[0], move["node"], nodes[move["node"]]
    tenure = (TENURE + TENURE_PER_STEP * steps) * (1 + uniform(tabu.rng))
    until = state["iteration"] + 1 + int64(tenure)
    if move["choice"] != own["choice"]:
        tabu.choices[own["choice"]] = state["iteration"] + 1 + int64(tenure * MACHINE_TENURE)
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
def _make(shop: Shop, graph: Graph, move: Any) -> None:
    nodes, node = graph.nodes, move["node"]
    unlink(shop, nodes, node)
    assign(shop, nodes, node, move["choice"])
    set_lag(shop, nodes, node)
    set_lag(shop, nodes, following(node))
    if nodes[node]["length"]:
        link(shop, nodes, node, move["before"])
    _, first, last = mend_order(shop, graph, node)
    update_ends(nodes, graph.order, first)
    update_tails(nodes, graph.order, last)


@kernel
def search(shop: Shop, graph: Graph, tabu: Tabu, work: int, stop: NDArray[np.bool_]) -> tuple[int, bool]:
    """Goes on for about so many nanoseconds' worth of work. Gives the work left, and whether it has ended."""
    nodes, order, state = graph.nodes, graph.order, tabu.state[0]
    update_tails(nodes, order, len(order) - 1)
    while True:
        sink = last_sink(shop.jobs, nodes, tabu.rng)
        if completion(nodes, sink) < state["best"]:
            state["best"], state["improved_at"] = completion(nodes, sink), state["iteration"]
            remember(shop, graph, tabu.best)
        if state["iteration"] - state["improved_at"] >= state["patience"]:
            return work, True
        if work <= 0 or stop[0]:
            return work, False
        steps = trace_path(shop, nodes, sink, tabu.rng, tabu.path)
        find_moves(shop, nodes, tabu, steps)
        move = tabu.moves[ALLOWED if tabu.moves[ALLOWED]["ties"] else FORBIDDEN]
        work -= 200 + 5 * len(order) + 50 * steps
        if not move["ties"]:
            return work, True
        _forbid_undoing(nodes, tabu, move, steps)
        _make(shop, graph, move)
        state["iteration"] += 1
        if state["iteration"] % SORT_INTERVAL == 0:
            sort_by_end(shop.ties, nodes, order)
