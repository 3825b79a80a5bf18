"""The neighbourhood of the tabu search for due dates, and each move's estimated weighted tardiness.

The moves are those of `tabu_moves`, on the critical paths of late jobs. Each node has a tail to every job's
completion, all in one vector (after Mati, Dauzère-Pérès and Lahlou 2011), so one estimate covers all jobs.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.solver.compiler.cache import inline, int64, routine, uint32
from core.solver.compiler.simd import Vector, add, larger, load, multiply, spread, total, where_above
from core.solver.graph.nodes import arrival, next_in_job, previous_in_job, travel
from core.solver.graph.shop import Indices, Records, Shop
from core.solver.local.tabu_moves import ALLOWED, Tabu, offer, offer_shift

Table = NDArray[np.float32]
COMPLETION, CRITICAL, MINUS_DUE, WEIGHT = range(4)
"""Rows of `JobTails.jobs`. A path longer than CRITICAL holds its job up."""


class JobTails(NamedTuple):
    """Each node's tail to every job's completion, and what is known of the jobs."""

    tails: Table
    """By node and job: the longest way from the node's start to the job's completion; far below 0 if none."""
    jobs: Table
    offered: Indices
    """For each node, the iteration after the last one in which its moves were offered."""


class Run(NamedTuple):
    """As `tabu_moves.Run`, with a tail and a span for each job."""

    length: int
    end: int
    tail: Vector
    span: Vector


@inline
def later(vector: Vector, ticks: int) -> Vector:
    """Adds so many ticks to every element."""
    return add(vector, spread(ticks))


@inline
def _single(nodes: Records, tails: Table, node: int) -> Run:
    ready = arrival(nodes, node)
    length = nodes[node]["length"]
    tail = later(load(tails, next_in_job(node)), length + nodes[next_in_job(node)]["lag"])
    return Run(length, ready + length, tail, later(tail, ready))


@inline
def _joined(one: Run, two: Run) -> Run:
    return Run(
        one.length + two.length,
        max(one.end + two.length, two.end),
        larger(one.tail, later(two.tail, one.length)),
        larger(larger(one.span, two.span), later(two.tail, one.end)),
    )


@inline
def _through(nodes: Records, tails: Table, before: int, run: Run, after: int) -> Vector:
    free = nodes[before]["end"]
    onward = later(load(tails, after), max(run.end, free + run.length))
    return larger(larger(run.span, later(run.tail, free)), onward)


@inline
def _tardiness(jobs: Table, old: Vector, new: Vector) -> int:
    """Once the longest paths through what moved have changed from `old` to `new`."""
    ends = larger(new, where_above(old, load(jobs, CRITICAL), new, load(jobs, COMPLETION)))
    return int64(total(multiply(load(jobs, WEIGHT), larger(add(ends, load(jobs, MINUS_DUE)), spread(0)))))


@inline
def _cannot_reach(shop: Shop, nodes: Records, tails: Table, origin: int, goal: int) -> bool:
    """True only if no path leads from one node to the other."""
    job = shop.events[goal]["job"]
    two = nodes[goal]
    return origin != goal and (
        nodes[origin]["end"] > two["end"] - two["length"] or tails[origin, job] < tails[goal, job]
    )


@routine
def moves_at_end(
    shop: Shop, nodes: Records, tabu: Tabu, job_tails: JobTails, pivot: int, far: int, is_last: bool
) -> None:
    """Offers to move the block's end `pivot` past each other node up to `far`, and each past it."""
    tails = job_tails.tails
    node = pivot
    outside = nodes[pivot]["after"] if is_last else nodes[pivot]["before"]
    end = passed = skipped = _single(nodes, tails, pivot)
    old = later(load(tails, pivot), nodes[pivot]["end"] - nodes[pivot]["length"])
    while node != far:
        is_neighbour = node == pivot
        node = nodes[node]["before"] if is_last else nodes[node]["after"]
        own = _single(nodes, tails, node)
        old = larger(old, later(load(tails, node), nodes[node]["end"] - nodes[node]["length"]))
        if is_last:
            first = node
            last = pivot
            before = nodes[node]["before"]
            after = outside
            skipped = own if is_neighbour else _joined(own, skipped)
            last_to_front = _joined(end, skipped)
            first_to_back = _joined(passed, own)
            passed = _joined(own, passed)
        else:
            first = pivot
            last = node
            before = outside
            after = nodes[node]["after"]
            skipped = own if is_neighbour else _joined(skipped, own)
            last_to_front = _joined(own, passed)
            first_to_back = _joined(skipped, end)
            passed = _joined(passed, own)
        if _cannot_reach(shop, nodes, tails, next_in_job(first), last):
            score = _tardiness(job_tails.jobs, old, _through(nodes, tails, before, first_to_back, after))
            offer_shift(nodes, tabu, score, first, last, True)
        if not is_neighbour and _cannot_reach(shop, nodes, tails, first, previous_in_job(last)):
            score = _tardiness(job_tails.jobs, old, _through(nodes, tails, before, last_to_front, after))
            offer_shift(nodes, tabu, score, last, first, False)


@routine
def machine_moves(shop: Shop, nodes: Records, tabu: Tabu, job_tails: JobTails, node: int) -> None:
    """Offers to move an operation to each safe place on its other machines."""
    state = tabu.state[0]
    event = shop.events[node]
    own = nodes[node]
    tails = job_tails.tails
    came = nodes[previous_in_job(node)]
    goes = next_in_job(node)
    old = later(load(tails, node), own["end"] - own["length"])
    closed_up = later(load(tails, own["after"]), nodes[own["before"]]["end"])
    for mode in range(event["first_mode"], event["first_mode"] + event["mode_count"]):
        if mode == own["mode"]:
            continue
        chosen = shop.modes[mode]
        ready = came["end"] + event["wait"] + travel(shop, came["place"], chosen["machine"])
        lag = shop.events[goes]["wait"] + travel(shop, chosen["machine"], nodes[goes]["place"])
        rest = later(load(tails, goes), lag)
        before = uint32(shop.anchors + chosen["machine"] if chosen["length"] else len(nodes) - 1)
        after = nodes[before]["after"]
        while after < shop.anchors and nodes[after]["end"] <= came["end"]:
            before = after
            after = nodes[after]["after"]
        while True:
            end = max(ready, nodes[before]["end"]) + chosen["length"]
            new = larger(closed_up, later(larger(rest, load(tails, after)), end))
            score = _tardiness(job_tails.jobs, old, new)
            state["steps"] += 1
            if score <= tabu.moves[ALLOWED]["score"]:
                forbidden = tabu.modes[mode] > state["iteration"]
                offer(tabu, score, forbidden, node, uint32(mode), before)
            if (
                after >= shop.anchors
                or end > own["end"] + own["length"]
                or not _cannot_reach(shop, nodes, tails, goes, after)
            ):
                break
            before = after
            after = nodes[after]["after"]
