"""One generation after another: select, cross, mutate, decode, and age the terminal gene."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.solver.compiler.cache import inline, int64, kernel, routine
from core.solver.genetic.crossover import choose_jobs, cross_jobs, cross_machines
from core.solver.genetic.encoding import Chromosomes, Code, decode, plain_makespan
from core.solver.genetic.fitness import aged, single_value
from core.solver.genetic.mutation import mutate_jobs, mutate_machines
from core.solver.genetic.selection import drop_highest_terminal, keep_elite, pair_parents, spin_roulette
from core.solver.graph.nodes import Graph, remember
from core.solver.graph.random import Rng
from core.solver.graph.shop import Indices, Ordering, Records, Shop, record

METHOD = record(elite="i8", dropped="i8", scaled="?", ceiling="f8", total_time="f8")
# A row per generation: the rates go in, and the objective's best and mean come out.
STEP = record(crossover_rate="f8", mutation_rate="f8", best="f8", mean="f8")
RECORD = record(missed="i8", tardiness="f8", makespan="i8")


class PopulationArrays(NamedTuple):
    """A population, with the room it needs to breed."""

    method: Records
    living: Chromosomes
    young: Chromosomes
    best: Ordering
    """The best plan that it ever decoded; `record` is its cost."""
    record: Records
    fittest: Chromosomes
    """One row: the chromosome of `best`."""
    ranking: Indices
    drawn: Indices
    wheel: NDArray[np.float64]
    kept: Indices
    spare: Indices
    rng: Rng


@routine
def _copy(source: Chromosomes, row: int, target: Chromosomes, to: int) -> None:
    for gene in range(source.jobs.shape[1]):
        target.machines[to, gene] = source.machines[row, gene]
    for gene in range(source.jobs.shape[1]):
        target.jobs[to, gene] = source.jobs[row, gene]
    target.scores[to] = source.scores[row]


@inline
def _breed(shop: Shop, code: Code, members: PopulationArrays, step: Any) -> None:
    method = members.method[0]
    old = members.living
    young = members.young
    rng = members.rng
    size = len(old.scores)
    elite = method["elite"]
    ceiling = method["ceiling"]
    if method["scaled"]:
        ceiling = 0.0
        for score in old.scores:
            ceiling = max(ceiling, score["value"])
    keep_elite(old.scores, members.ranking, elite)
    drawn = members.drawn[: size - elite + method["dropped"]]
    spin_roulette(old.scores, members.ranking[elite:], ceiling, members.wheel, drawn, rng)
    drop_highest_terminal(old.scores, drawn, method["dropped"])
    parents = members.drawn[:size]
    pair_parents(members.ranking[:elite], parents, rng)
    kept = members.kept
    rate = step["crossover_rate"]
    for row in range(0, size - 1, 2):
        one = parents[row]
        two = parents[row + 1]
        cross_machines(
            old.machines[one], old.machines[two], young.machines[row], young.machines[row + 1], rate, rng
        )
        choose_jobs(kept, rate, rng)
        cross_jobs(old.jobs[one], old.jobs[two], young.jobs[row], young.jobs[row + 1], kept, members.spare)
        young.scores[row] = old.scores[one]
        young.scores[row + 1] = old.scores[two]
    if size % 2:
        _copy(old, int64(parents[size - 1]), young, size - 1)
    # The elite also pass on unchanged, in place of as many children, so that the best is never lost.
    for row in range(elite):
        _copy(old, int64(members.ranking[row]), young, row)
    for row in range(elite, size):
        mutate_machines(shop.events, code.nodes, young.machines[row], step["mutation_rate"], rng)
        mutate_jobs(young.jobs[row], step["mutation_rate"], rng)


@kernel
def advance(
    shop: Shop,
    graph: Graph,
    code: Code,
    members: PopulationArrays,
    steps: Records,
    first_born: bool,
    stop: NDArray[np.bool_],
) -> int:
    """Breeds a generation per step, and counts those done. If `first_born`, it only decodes the young."""
    young = members.young
    record = members.record[0]
    size = len(members.young.scores)
    method = members.method[0]
    for done in range(len(steps)):
        step = steps[done]
        if not first_born:
            _breed(shop, code, members, step)
        first_new = 0 if first_born else method["elite"]
        for row in range(first_new, size):
            score = young.scores[row]
            machines = young.machines[row]
            jobs = young.jobs[row]
            cost = (0, 0.0, plain_makespan(shop, graph.nodes, code, machines, jobs) if code.is_plain else 0)
            if cost[2] < record["makespan"] or not code.is_plain:
                cost = decode(shop, graph, code, machines, jobs)
            score["value"] = single_value(shop, cost)
            score["missed"], score["tardiness"], score["makespan"] = cost
            if not first_born:
                score["terminal"] = aged(score["terminal"], score["makespan"], method["total_time"])
            if cost < (record["missed"], record["tardiness"], record["makespan"]):
                record["missed"], record["tardiness"], record["makespan"] = cost
                remember(shop, graph, members.best)
                _copy(young, row, members.fittest, 0)
            if stop[0]:
                return done
        step["mean"] = 0.0
        fittest = np.inf
        for row in range(size):
            score = young.scores[row]
            if not first_born and row < method["elite"]:
                score["terminal"] = aged(score["terminal"], score["makespan"], method["total_time"])
            value = score["tardiness"] if shop.counts_tardiness else score["makespan"]
            step["mean"] += value / size
            if score["value"] < fittest:  # a shorter plan that misses a pin is not the best
                fittest = score["value"]
                step["best"] = value
            _copy(young, row, members.living, row)
    return len(steps)
