"""Tabu search for the weighted tardiness of plain shops with few jobs."""

import numpy as np
from numpy.typing import NDArray

from core.problem.rules import Rule
from core.solver.compiler.cache import inline, kernel, uint64
from core.solver.compiler.simd import VECTOR_WIDTH, larger, load, store
from core.solver.graph.nodes import Graph, arrival, completion, next_in_job, previous_in_job, remember
from core.solver.graph.random import uniform, word
from core.solver.graph.shop import NEVER, Indices, Records, Shop
from core.solver.local.due_date_moves import (
    COMPLETION,
    CRITICAL,
    MINUS_DUE,
    WEIGHT,
    JobTails,
    Table,
    later,
    machine_moves,
    moves_at_end,
)
from core.solver.local.paths import update_ends
from core.solver.local.reordering import sort_by_end
from core.solver.local.tabu import SORT_INTERVAL, forbid_undoing, make
from core.solver.local.tabu_moves import ALLOWED, FORBIDDEN, Tabu

RULES = Rule.TRAVEL | Rule.WAITS | Rule.DUE_DATES
"""The rules that it supports, for up to `VECTOR_WIDTH` jobs."""
OTHER_JOBS = 0.15
"""Each iteration takes the path of one late job, drawn by its cost, and of this share of the others."""
TENURE = 4
TENURE_PER_STEP = 0.05
NO_PATH = -1e30
ROUNDING = 1e-5
"""The share by which a path may fall short of its job's completion, in single precision, and be critical."""


def new_job_tails(shop: Shop, nodes: int) -> JobTails:
    """Makes the tails of a shop with so many nodes. Only those of sinks and sources are set."""
    jobs = np.zeros((4, VECTOR_WIDTH), np.float32)
    columns = np.arange(len(shop.jobs))
    jobs[MINUS_DUE, columns] = -shop.jobs["due"]
    jobs[WEIGHT, columns] = shop.jobs["weight"]
    # Rows are two cache lines long; start them on one.
    space = np.full((nodes + 1) * VECTOR_WIDTH, NO_PATH, np.float32)
    skip = -space.ctypes.data % 64 // space.itemsize
    tails = space[skip : skip + nodes * VECTOR_WIDTH].reshape(nodes, VECTOR_WIDTH)
    tails[shop.jobs["sink"], columns] = 0
    tails[shop.jobs["source"]] = -NO_PATH  # nothing leads to a source
    return JobTails(tails, jobs, np.zeros(nodes, np.uint32))


@inline
def _update_tails(nodes: Records, order: Indices, tails: Table, last: int) -> None:
    for rank in range(last, -1, -1):
        node = order[uint64(rank)]
        by_job = later(load(tails, next_in_job(node)), nodes[next_in_job(node)]["lag"])
        store(tails, node, later(larger(by_job, load(tails, nodes[node]["after"])), nodes[node]["length"]))


@inline
def _note_completions(shop: Shop, nodes: Records, jobs: Table) -> float:
    """Gives the weighted tardiness."""
    tardiness = 0.0
    for column, job in enumerate(shop.jobs):
        end = completion(nodes, job["sink"])
        jobs[COMPLETION, column] = end
        jobs[CRITICAL, column] = end * (1 - ROUNDING)
        tardiness += job["weight"] * max(0, end - job["due"])
    return tardiness


@inline
def _offer_path(shop: Shop, graph: Graph, tabu: Tabu, job_tails: JobTails, sink: int) -> int:
    """Offers the moves on a job's critical path, back to where it meets one done before. Counts the nodes."""
    nodes = graph.nodes
    node = previous_in_job(sink)
    count = 0
    stamp = tabu.state[0]["iteration"] + 1
    coins = word(tabu.rng)
    offered = job_tails.offered
    while nodes[node]["rank"] < len(graph.order) and offered[node] != stamp:
        last = first = node
        while True:
            count += 1
            if shop.events[first]["mode_count"] > 1 and offered[first] != stamp:
                machine_moves(shop, nodes, tabu, job_tails, first)
            offered[first] = stamp
            before = nodes[first]["before"]
            coin = (coins >> count % 61) & 1
            if before >= shop.anchors or nodes[before]["end"] + coin <= arrival(nodes, first):
                break
            first = before
        if first != last:
            # True and False are spelt as comparisons: numba would compile the routine for each constant.
            moves_at_end(shop, nodes, tabu, job_tails, last, first, last != first)
            if nodes[first]["after"] != last:
                moves_at_end(shop, nodes, tabu, job_tails, first, nodes[last]["before"], last == first)
        node = previous_in_job(first)
    return count


@kernel
def search(
    shop: Shop, graph: Graph, tabu: Tabu, job_tails: JobTails, work: int, stop: NDArray[np.bool_]
) -> tuple[int, bool]:
    """Goes on for about so many nanoseconds' worth of work. Gives the work left, and whether it has ended."""
    nodes = graph.nodes
    order = graph.order
    state = tabu.state[0]
    last = len(order) - 1
    while True:
        _update_tails(nodes, order, job_tails.tails, last)
        tardiness = _note_completions(shop, nodes, job_tails.jobs)
        if tardiness < state["tardiness"]:
            state["tardiness"] = tardiness
            state["improved_at"] = state["iteration"]
            remember(shop, graph, tabu.best)
        if state["iteration"] - state["improved_at"] >= state["patience"] or not tardiness:
            return work, True
        if work <= 0 or stop[0]:
            return work, False
        for move in tabu.moves:
            move["score"] = NEVER
            move["ties"] = 0
        steps = 0
        state["steps"] = 0
        drawn = uniform(tabu.rng) * tardiness
        for job in shop.jobs:
            own = job["weight"] * max(0, completion(nodes, job["sink"]) - job["due"])
            if own > 0 and (0 <= drawn < own or uniform(tabu.rng) < OTHER_JOBS):
                steps += _offer_path(shop, graph, tabu, job_tails, job["sink"])
            drawn -= own
        move = tabu.moves[ALLOWED if tabu.moves[ALLOWED]["ties"] else FORBIDDEN]
        work -= 300 + 6 * len(order) + 40 * steps + 12 * state["steps"]
        state["iteration"] += 1
        last = -1
        if move["ties"]:
            forbid_undoing(nodes, tabu, move, TENURE + TENURE_PER_STEP * steps)
            first, last = make(shop, graph, move)
            update_ends(nodes, order, first)
        if state["iteration"] % SORT_INTERVAL == 0:
            sort_by_end(shop.side_constraints, nodes, order)
            last = len(order) - 1
