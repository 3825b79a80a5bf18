"""Section 3.1: a chromosome's three segments, and decoding with AGV times (equations 6 to 8)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.model.evolution import Chromosome
from core.problem.rules import Rule
from core.solver.compiler.cache import int64, routine
from core.solver.graph.arrays import ShopArrays
from core.solver.graph.building import (
    append_step,
    begin_plan,
    complete_job,
    end_plan,
    is_released,
    links_out_of,
)
from core.solver.graph.nodes import Graph, travel
from core.solver.graph.shop import Indices, Ordering, Records, Shop, record

PLAIN_RULES = Rule.TRAVEL
"""The rules that `plain_makespan` supports."""
SCORE = record(terminal="f8", value="f8", missed="i8", tardiness="f8", makespan="i8")
STATE = record(free="i8", place="u4", gene="u4", owed="u4")


class Chromosomes(NamedTuple):
    """The chromosomes of a population, with a row per individual."""

    machines: Indices
    """A gene per operation, in the fixed order O11, O12, ...: a row of the shop's `modes`."""
    jobs: Indices
    """The operation segment: the k-th occurrence of a job stands for its k-th operation."""
    scores: Records
    """The terminal gene, with the `Cost` that decoding gave and that cost as one number."""


class Genes(NamedTuple):
    """One individual's row of `Chromosomes.machines` and of `Chromosomes.jobs`."""

    machines: Indices
    jobs: Indices


class Code(NamedTuple):
    """What the genes of one shop stand for."""

    nodes: Indices
    """Each machine gene's operation."""
    first_gene: Indices
    """Each job's first machine gene, and then the number of genes."""
    is_plain: bool
    """The shop has no rule that `plain_makespan` lacks."""
    states: Records
    """Scratch space, per job and then per machine."""
    stack: Indices
    """Scratch space."""


def new_code(arrays: ShopArrays) -> Code:
    """Works out what this shop's genes stand for."""
    jobs = arrays.shop.events["job"][arrays.operations]
    first = np.searchsorted(jobs, np.arange(len(arrays.shop.jobs) + 1)).astype(np.uint32)
    states = np.zeros(len(first) + arrays.shop.machines + 4, STATE)
    return Code(
        arrays.operations,
        first,
        arrays.rules.uses_only(PLAIN_RULES),
        states,
        np.zeros(len(arrays.shop.links) + 1, np.uint32),
    )


def random_chromosomes(arrays: ShopArrays, count: int, random: np.random.Generator) -> Chromosomes:
    """Draws so many individuals, each with a terminal gene of 1."""
    events = arrays.shop.events[arrays.operations]
    machines = events["first_mode"] + random.integers(events["mode_count"], size=(count, len(events)))
    scores = np.zeros(count, SCORE)
    scores["terminal"] = 1
    jobs = random.permuted(np.tile(events["job"], (count, 1)), axis=1)
    return Chromosomes(machines.astype(np.uint32), np.ascontiguousarray(jobs), scores)


def encode(arrays: ShopArrays, ordering: Ordering) -> Genes:
    """Gives the machine and operation segments of a plan."""
    events = arrays.shop.events[ordering.order]
    return Genes(ordering.mode[arrays.operations], events["job"][events["mode_count"] > 0])


def job_numbers(arrays: ShopArrays) -> NDArray[np.int64]:
    """Gives each open job's number in the paper's notation, where jobs count from 1 in the shop's order."""
    numbers = {job.name: number for number, job in enumerate(arrays.problem.instance.jobs, 1)}
    return np.array([numbers[name] for name in arrays.problem.jobs.names])


def fixed_order(arrays: ShopArrays) -> NDArray[np.intp]:
    """Gives the positions of the machine genes in the order that they are written in: O11, O12, ..."""
    return np.argsort(job_numbers(arrays)[arrays.problem.tasks.job], kind="stable")


def written_out(arrays: ShopArrays, chromosomes: Chromosomes, value: float) -> Chromosome:
    """Writes the first row in the paper's notation: machines and jobs count from 1 in the shop's order."""
    modes = chromosomes.machines[0][fixed_order(arrays)]
    return Chromosome(
        machines=tuple((arrays.shop.modes["machine"][modes] + 1).tolist()),
        jobs=tuple(job_numbers(arrays)[chromosomes.jobs[0]].tolist()),
        terminal=float(chromosomes.scores["terminal"][0]),
        value=value,
    )


@routine
def plain_makespan(shop: Shop, nodes: Records, code: Code, machines: Indices, jobs: Indices) -> int:
    """Gives the makespan if each operation starts once its AGV has arrived and its machine is free.

    This is the paper's rule alone, several times as quick as `decode`, which keeps the whole plan.
    """
    by_job = code.states
    by_machine = code.states[len(shop.jobs) :]
    for job in range(len(shop.jobs)):
        source = nodes[shop.jobs[job]["source"]]
        state = by_job[job]
        state["free"] = source["end"]
        state["place"] = source["place"]
        state["gene"] = code.first_gene[job]
    for machine in range(shop.machines):
        by_machine[machine]["free"] = nodes[shop.anchors + machine]["end"]
    for job in jobs:
        state = by_job[job]
        chosen = shop.modes[machines[state["gene"]]]
        machine = chosen["machine"]
        length = chosen["length"]
        end = state["free"] + travel(shop, state["place"], machine)
        if length:
            end = by_machine[machine]["free"] = max(end, by_machine[machine]["free"]) + length
        state["free"] = end
        state["place"] = machine
        state["gene"] += 1
    makespan = shop.settled_end
    for job in range(len(shop.jobs)):
        home = nodes[shop.jobs[job]["sink"]]["place"]
        makespan = max(makespan, by_job[job]["free"] + travel(shop, by_job[job]["place"], home))
    return makespan


@routine
def decode(shop: Shop, graph: Graph, code: Code, machines: Indices, jobs: Indices) -> tuple[int, float, int]:
    """Builds the plan in the graph, under every rule, and gives its cost.

    The genes of a job that waits for another are owed to it, and read as soon as that one is complete.
    """
    begin_plan(shop, graph)
    for job in range(len(shop.jobs)):
        code.states[job]["gene"] = code.first_gene[job]
        code.states[job]["owed"] = 0
    rank = int64(0)
    for named in jobs:
        code.states[named]["owed"] += 1
        code.stack[0] = named
        depth = 1
        while depth:
            depth -= 1
            job = code.stack[depth]
            state = code.states[job]
            while state["owed"] and is_released(graph, code.nodes[state["gene"]]):
                rank = append_step(shop, graph, code.nodes[state["gene"]], machines[state["gene"]], rank)
                state["gene"] += 1
                state["owed"] -= 1
                if state["gene"] == code.first_gene[job + 1]:
                    rank = complete_job(shop, graph, job, rank)
                    first, end = links_out_of(shop, job)
                    for link in shop.links[first:end]:
                        code.stack[depth] = shop.events[link["node"]]["job"]
                        depth += 1
    return end_plan(shop, graph, rank)
