"""Section 3.1: a chromosome's three segments, and decoding with AGV times (equations 6 to 8)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.solver.building import append_step, clear, close
from core.solver.compiled import routine
from core.solver.graph import Graph
from core.solver.shop import Indices, Ordering, Records, Shop, record
from core.solver.translation import Translation

SCORE = record(terminal="f8", value="f8", missed="i8", tardiness="f8", makespan="i8")


class Chromosomes(NamedTuple):
    """A row per individual."""

    machines: Indices
    """A gene per operation, in the fixed order O11, O12, ...: a row of the shop's `choices`."""
    jobs: Indices
    """The operation segment: the k-th occurrence of a job stands for its k-th operation."""
    scores: Records
    """The terminal gene, with the `Cost` that decoding gave and that cost as one number."""


class Code(NamedTuple):
    """What the genes of one shop stand for."""

    nodes: Indices
    """Each machine gene's operation."""
    first_gene: Indices
    """Each job's first machine gene."""
    next_gene: Indices
    """Scratch space, per job."""


def new_code(translation: Translation) -> Code:
    jobs = translation.shop.events["job"][translation.operations]
    first = np.searchsorted(jobs, np.arange(len(translation.shop.jobs))).astype(np.uint32)
    return Code(translation.operations, first, np.zeros(len(first) + 16, np.uint32))


def random_chromosomes(translation: Translation, count: int, random: np.random.Generator) -> Chromosomes:
    events = translation.shop.events[translation.operations]
    machines = events["first_choice"] + random.integers(events["choices"], size=(count, len(events)))
    scores = np.zeros(count, SCORE)
    scores["terminal"] = 1
    jobs = random.permuted(np.tile(events["job"], (count, 1)), axis=1)
    return Chromosomes(machines.astype(np.uint32), np.ascontiguousarray(jobs), scores)


def encode(translation: Translation, ordering: Ordering) -> tuple[Indices, NDArray[np.uint32]]:
    """The machine and operation segments of a plan."""
    events = translation.shop.events[ordering.order]
    return ordering.choice[translation.operations], events["job"][events["choices"] > 0]


@routine
def decode(shop: Shop, graph: Graph, code: Code, machines: Indices, jobs: Indices) -> tuple[int, float, int]:
    """Each operation starts at the later of its AGV's arrival and its machine coming free."""
    clear(shop, graph, len(shop.pinned) > 0)
    for job in range(len(code.first_gene)):
        code.next_gene[job] = code.first_gene[job]
    rank = np.int64(0)
    for job in jobs:
        gene = code.next_gene[job]
        code.next_gene[job] = gene + 1
        rank = append_step(shop, graph, code.nodes[gene], machines[gene], rank)
    return close(shop, graph, rank)
