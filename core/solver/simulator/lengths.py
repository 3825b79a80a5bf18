"""Real lengths: each is independent and lognormal, with the planned length as its mean."""

from math import log1p, sqrt
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from core.problem.data import Column
from core.solver.graph.arrays import ShopArrays
from core.solver.graph.shop import Records, Shop

Factors = NDArray[np.float64]
NORMAL = NormalDist()


def log_deviation(variation: float) -> float:
    """Gives the standard deviation of a factor's logarithm. Its mean is minus half the square of this."""
    return sqrt(log1p(variation**2))


def draw_factors(variation: float, runs: int, count: int, random: np.random.Generator) -> Factors:
    """Draws a row for each run, with so many factors of mean 1.

    Each column has every quantile once, in an order of its own (a Latin hypercube), so that few runs
    already give fair odds.
    """
    sigma = log_deviation(variation)
    quantiles = np.array([NORMAL.inv_cdf((run + 0.5) / runs) for run in range(runs)])
    factors = np.exp(sigma * quantiles)
    factors /= factors.mean()
    return random.permuted(np.tile(factors[:, None], count), axis=0)


def with_lengths(arrays: ShopArrays, shop: Shop, factors: Factors) -> Shop:
    """Gives a copy of `shop` in which each task takes its factor times as long, whoever does it."""
    modes = arrays.problem.modes
    by_mode = factors[modes.task]
    by_option = np.ones(len(shop.options))
    # Only a mode whose workers have their own times has options with lengths, and it shares none of them.
    if (shop.options["length"] > 0).any():
        counts = modes.options
        within = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
        by_option[np.repeat(modes.first_option, counts) + within] = np.repeat(by_mode, counts)
    special = shop.special_rules and shop.special_rules._replace(
        modes=_scaled(shop.special_rules.modes, by_mode, "head", "tail", "change"),
        options=_scaled(shop.special_rules.options, by_option, "head", "tail"),
    )
    return shop._replace(
        modes=_scaled(shop.modes, by_mode, "length", "tended"),
        options=_scaled(shop.options, by_option, "length"),
        special_rules=special,
    )


def _scaled(records: Records, factors: Factors, *columns: str) -> Records:
    scaled = records.view(np.uint8).copy().view(records.dtype)  # as bytes, which is many times quicker
    for column in columns:
        planned: Column = records[column]
        scaled[column] = np.where(planned > 0, np.ceil(planned * factors), planned)
    return scaled
