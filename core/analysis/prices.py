"""Machine prices: weights under which the cheapest way to do all the work is as dear as it can be.

For any weights that sum to 1, the busiest machine carries at least the weighted mean load, and so at least
the sum of each operation's cheapest priced time. The best weights are the dual of the load-balancing LP;
multiplicative updates come close to them in milliseconds.
"""

import numpy as np
from numpy.typing import NDArray

ROUNDS = 300
MOST_WORK = 12_000_000
POOLED_FROM = 10_000
"""With so many choices, interchangeable machines are priced together."""


def machine_prices(
    first_choice: NDArray[np.int64],
    machine: NDArray[np.int64],
    length: NDArray[np.int64],
    other_load: NDArray[np.int64],
) -> NDArray[np.float64]:
    """Returns each machine's price, which is higher the scarcer it is. They sum to 1.

    Operation i's choices begin at `first_choice[i]`. `other_load` is what each machine has to do besides.
    """
    if len(machine) < POOLED_FROM:
        return _searched_prices(first_choice, machine, length, other_load)
    hashes = work_hashes(first_choice, machine, length, len(other_load))
    _hashes, firsts, pool_of, sizes = np.unique_all(hashes)
    # The first machine stands for its pool, with its share of the pool's work.
    is_first = np.isin(np.arange(len(other_load)), firsts)
    counts = np.diff(first_choice)
    chosen = np.flatnonzero(is_first[machine] | np.repeat(counts == 1, counts))
    pools = pool_of[machine[chosen]]
    prices = _searched_prices(
        np.searchsorted(chosen, first_choice),
        pools,
        length[chosen] // sizes[pools],
        np.bincount(pool_of, other_load).astype(np.int64) // sizes,
    )
    return (prices / sizes)[pool_of]


def work_hashes(
    first_choice: NDArray[np.int64], machine: NDArray[np.int64], length: NDArray[np.int64], machines: int
) -> NDArray[np.float64]:
    """Returns a number for each machine, which is the same for those that are interchangeable.

    Those can do the same operations in the same times. Operations that have no choice do not count.
    """
    counts = np.diff(first_choice)
    weights = np.where(counts > 1, 1 + np.random.default_rng(0).random(len(counts)), 0)
    sums = np.bincount(machine, np.repeat(weights, counts) * (length + 1), machines)
    return np.where(sums > 0, sums, -np.arange(machines))


def _searched_prices(
    first_choice: NDArray[np.int64],
    machine: NDArray[np.int64],
    length: NDArray[np.int64],
    other_load: NDArray[np.int64],
) -> NDArray[np.float64]:
    count = len(other_load)
    prices = best_prices = np.full(count, 1 / count)
    if not len(machine):
        return prices
    # An operation with no choice is just part of its machine's load.
    counts = np.diff(first_choice)
    is_free = np.repeat(counts > 1, counts)
    busy = other_load + np.bincount(machine[~is_free], length[~is_free], count)
    machine = machine[is_free]
    work = length[is_free].astype(np.float64)
    counts = counts[counts > 1]
    starts = counts.cumsum() - counts
    owner = np.repeat(np.arange(len(counts)), counts)
    rounds = min(ROUNDS, max(10, MOST_WORK // max(1, len(machine))))
    best = -1.0
    excess = np.zeros(count)
    for done in range(rounds):
        cost = work * prices[machine]
        cheapest = np.minimum.reduceat(cost, starts)
        if (value := cheapest.sum() + busy @ prices) > best:
            best = value
            best_prices = prices
        chosen = np.flatnonzero(cost == cheapest[owner])
        shares = work[chosen]
        if len(chosen) > len(starts):  # some operations are as cheap on several machines
            shares /= np.bincount(owner[chosen])[owner[chosen]]
        load = busy + np.bincount(machine[chosen], shares, count)
        excess = 0.5 * excess + 0.5 * np.clip(load / max(value, 1) - 1, -1, 1)
        prices = prices * np.exp(0.5 * 0.01 ** (done / rounds) * excess)
        prices = np.maximum(prices / prices.sum(), 1e-9)
    return best_prices / best_prices.sum()
