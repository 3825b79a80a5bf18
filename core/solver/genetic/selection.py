"""Section 3.2: the elite, the roulette wheel, dropping by terminal gene, and pairing the parents."""

import numpy as np
from numpy.typing import NDArray

from core.solver.compiler.cache import routine, select
from core.solver.genetic.fitness import fitness
from core.solver.graph.random import Rng, below, uniform
from core.solver.graph.shop import Indices, Records


@routine
def keep_elite(scores: Records, ranking: Indices, count: int) -> None:
    """Step 1: fills `ranking` with all the individuals, the best `count` first."""
    for at in range(len(scores)):
        ranking[at] = at
    for place in range(count):
        best = place
        for at in range(place + 1, len(scores)):
            if scores[ranking[at]]["value"] < scores[ranking[best]]["value"]:
                best = at
        ranking[place], ranking[best] = ranking[best], ranking[place]


@routine
def spin_roulette(
    scores: Records, entrants: Indices, ceiling: float, wheel: NDArray[np.float64], drawn: Indices, rng: Rng
) -> None:
    """Step 2: fills `drawn` from `entrants`, in proportion to fitness; evenly if none has any."""
    total = 0.0
    for at in range(len(entrants)):
        total += fitness(scores[entrants[at]]["value"], ceiling)
        wheel[at] = total
    for draw in range(len(drawn)):
        ball = uniform(rng) * total
        low = 0
        size = len(entrants)
        while size > 1:
            half = size >> 1
            low += select(wheel[low + half - 1] <= ball, half, 0)
            size -= half
        drawn[draw] = entrants[low if total else below(rng, len(entrants))]


@routine
def drop_highest_terminal(scores: Records, drawn: Indices, count: int) -> None:
    """Step 3: moves the `count` with the highest terminal gene to the end of `drawn`."""
    for last in range(len(drawn) - 1, len(drawn) - 1 - count, -1):
        highest = last
        for at in range(last):
            if scores[drawn[at]]["terminal"] > scores[drawn[highest]]["terminal"]:
                highest = at
        drawn[last], drawn[highest] = drawn[highest], drawn[last]


@routine
def pair_parents(elite: Indices, parents: Indices, rng: Rng) -> None:
    """Puts the elite at the end of `parents`, then shuffles them all. Neighbours are mates."""
    for at in range(len(elite)):
        parents[len(parents) - len(elite) + at] = elite[at]
    for at in range(len(parents) - 1, 0, -1):
        other = below(rng, at + 1)
        parents[at], parents[other] = parents[other], parents[at]
