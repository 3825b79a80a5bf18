"""Section 3.4: the mutations of the machine segment and of the operation segment."""

import math

from core.solver.compiler.cache import inline, routine
from core.solver.graph.random import Rng, below, exponential, other_than
from core.solver.graph.shop import Indices, Records


@inline
def _genes_spared(hazard: float, rng: Rng) -> int:
    """The run of genes before the next one that mutates: the same as a draw per gene, and far quicker."""
    return int(min(2.0**40, exponential(rng) / hazard)) if hazard else 1 << 40


@routine
def mutate_machines(events: Records, nodes: Indices, machines: Indices, rate: float, rng: Rng) -> None:
    """With probability `rate`, a gene becomes another machine that can do its operation."""
    hazard = -math.log1p(-rate)
    gene = _genes_spared(hazard, rng)
    while gene < len(machines):
        event = events[nodes[gene]]
        if event["mode_count"] > 1:
            machines[gene] = other_than(rng, event["first_mode"], event["mode_count"], machines[gene])
        gene += 1 + _genes_spared(hazard, rng)


@routine
def mutate_jobs(jobs: Indices, rate: float, rng: Rng) -> None:
    """With probability `rate`, a gene swaps with one at a random position."""
    hazard = -math.log1p(-rate)
    gene = _genes_spared(hazard, rng)
    while gene < len(jobs):
        other = below(rng, len(jobs))
        jobs[gene], jobs[other] = jobs[other], jobs[gene]
        gene += 1 + _genes_spared(hazard, rng)
