"""Section 3.6: fitness (equation 12) and the terminal gene (equation 13)."""

import numpy as np

from core.solver.compiler.cache import inline
from core.solver.graph.arrays import ShopArrays
from core.solver.graph.shop import Shop

MISSED_PIN_WEIGHT = 1000.0
TIE_BREAK_WEIGHT = 1e-6


def total_time(arrays: ShopArrays) -> float:
    """Gives Tmax: the sum of each operation's longest time."""
    first = arrays.shop.events["first_mode"][arrays.operations]
    return max(1.0, float(np.maximum.reduceat(arrays.shop.modes["length"], first).sum(dtype=np.float64)))


def one_machine_time(arrays: ShopArrays) -> float:
    """Gives Cmax: the largest total time of all the operations that one machine can do."""
    modes = arrays.shop.modes
    return float(np.bincount(modes["machine"], modes["length"]).max(initial=0))


@inline
def single_value(shop: Shop, cost: tuple[int, float, int]) -> float:
    """Turns a cost into the one number that equation 12 takes. In the paper's shop, that is the makespan."""
    missed, tardiness, makespan = cost
    return MISSED_PIN_WEIGHT * missed + (
        tardiness + TIE_BREAK_WEIGHT * makespan if shop.counts_tardiness else makespan
    )


@inline
def fitness(value: float, ceiling: float) -> float:
    """Applies equation 12: the fitness is how far the value lies below the ceiling."""
    return max(0.0, ceiling - value)


@inline
def aged(terminal_gene: float, makespan: int, total: float) -> float:
    """Applies equation 13: the terminal gene grows with each generation, and faster for a longer plan."""
    return terminal_gene + makespan / total
