"""Starts, again and again, that next step of any job, on any machine, which scores lowest.

It weighs an AGV's way and a slow machine against every other choice at once. So for the makespan it beats the
simulation where the fleet is the bottleneck or machines differ much, though at a cost that grows with the
jobs.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.solver.compiler.cache import inline, int64, kernel, uint32
from core.solver.graph.building import append_step, begin_plan, complete_job, end_plan
from core.solver.graph.calendars import finish
from core.solver.graph.nodes import Graph, gap_between, next_stop, previous_stop, travel
from core.solver.graph.queues import soonest_vehicle
from core.solver.graph.random import Rng, below, exponential, uniform
from core.solver.graph.shop import NEVER, NOT_PINNED, OPERATION, Indices, Shop


class Weights(NamedTuple):
    """The weights of a step's score, beside its earliest start, which has weight 1."""

    length: float
    """On its priced length, beyond that on its cheapest machine."""
    gap: float
    """On the setup and the driving that it causes."""
    haste: float
    """How far the job's arrival stands in for its start, from 0 to 1: an AGV need not wait for a machine."""
    noise: float
    """In ticks."""
    assigned: bool
    """Keep to the machines given, rather than choose as it goes."""


class Queue(NamedTuple):
    """The jobs that compete for the next step."""

    nodes: Indices
    """The next operation of each job, most urgent job first."""
    window: int
    """How many jobs compete at a time, which keeps the work linear in the size of the shop."""
    bias: NDArray[np.float64]
    """Each node's part of the score that never changes."""
    mode: Indices


@inline
def _score(shop: Shop, graph: Graph, rule: Weights, node: int, mode: int) -> float:
    nodes = graph.nodes
    chosen = shop.modes[mode]
    came = nodes[previous_stop(shop, node)]
    machine = chosen["machine"]
    ready = came["end"]
    spent = travel(shop, came["place"], machine)
    if shop.vehicles and came["place"] != machine and came["place"] != shop.places - 1:
        vehicle, leaves = soonest_vehicle(shop, graph, came["place"], ready)
        ready = leaves + spent
        spent += gap_between(shop, vehicle, nodes[graph.spare[vehicle]]["exit"], came["place"])
    else:
        ready += spent
    if shop.events[node]["pin"] != NOT_PINNED or not chosen["length"]:
        return np.float64(ready)
    last = nodes[graph.spare[machine]]
    setup = gap_between(shop, machine, last["exit"], chosen["family"])
    start = finish(shop, machine, ready, last["end"], setup, int64(1))
    if shop.vehicles:
        return start - rule.haste * (start - ready) + rule.gap * (setup + spent)
    return start + rule.gap * setup


@kernel
def dispatch(shop: Shop, graph: Graph, rule: Weights, queue: Queue, rng: Rng) -> tuple[int, float, int]:
    """Builds a whole plan in the graph by the greedy rule, and gives its cost."""
    begin_plan(shop, graph)
    waiting = queue.nodes
    first = 0
    rank = int64(0)
    while first < len(waiting):
        lowest = np.float64(NEVER)
        best_at = first
        best_mode = int64(0)
        for at in range(first, min(len(waiting), first + queue.window)):
            node = waiting[at]
            event = shop.events[node]
            bias = queue.bias[node]
            begin = int64(queue.mode[node] if rule.assigned else event["first_mode"])
            end = begin + (1 if rule.assigned else int64(event["mode_count"]))
            cheapest = np.inf
            for mode in range(begin, end):
                cheapest = min(cheapest, shop.modes[mode]["price"])
            for mode in range(begin, end):
                score = bias + rule.length * (shop.modes[mode]["price"] - cheapest)
                score += _score(shop, graph, rule, node, mode)
                if score < lowest and rule.noise:
                    score += rule.noise * uniform(rng)
                if score < lowest:
                    lowest = score
                    best_at = at
                    best_mode = mode
        node = waiting[best_at]
        rank = append_step(shop, graph, node, uint32(best_mode), rank)
        waiting[best_at] = onward = next_stop(shop, node)
        if shop.events[onward]["kind"] != OPERATION:
            rank = complete_job(shop, graph, shop.events[node]["job"], rank)
            waiting[best_at] = waiting[first]
            first += 1
    return end_plan(shop, graph, rank)


@kernel
def balance(
    shop: Shop, operations: Indices, mode: Indices, loads: NDArray[np.float64], grain: float, rng: Rng
) -> None:
    """Anneals the choice of machines towards low priced work and even loads. `loads` must match `mode`."""
    rounds = 150 * len(operations)
    mean = loads.mean()
    for done in range(rounds):
        node = operations[below(rng, len(operations))]
        event = shop.events[node]
        other = event["first_mode"] + below(rng, event["mode_count"])
        old = shop.modes[mode[node]]
        new = shop.modes[other]
        relief = max(0.0, loads[old["machine"]] - 0.5 * old["length"] - mean) * old["length"]
        burden = max(0.0, loads[new["machine"]] + 0.5 * new["length"] - mean) * new["length"]
        change = new["price"] - old["price"] + (burden - relief) / (grain * 8)
        if other != mode[node] and change < 0.05 * grain * (1 - done / rounds) * exponential(rng):
            loads[old["machine"]] -= old["length"]
            loads[new["machine"]] += new["length"]
            mean += (new["length"] - old["length"]) / len(loads)
            mode[node] = other
