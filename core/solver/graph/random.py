"""Random numbers for kernels: SplitMix64, whose whole state is one word that the caller owns."""

import math

import numpy as np
from numpy.typing import NDArray

from core.solver.compiler.cache import inline, int64

Rng = NDArray[np.uint64]
_STEP, _MIX_1, _MIX_2 = map(np.uint64, (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB))


def new_rng(*seed: int) -> Rng:
    """Makes a generator's state from a seed of one or more numbers."""
    # Padded, so that two threads' rng never share a cache line.
    words = np.random.SeedSequence([part % 2**64 for part in seed]).generate_state(16, np.uint64)
    return words.astype(np.uint64)


@inline
def word(rng: Rng) -> int:
    """Draws 62 random bits."""
    rng[0] += _STEP
    mixed = rng[0]
    mixed = (mixed ^ (mixed >> np.uint64(30))) * _MIX_1
    mixed = (mixed ^ (mixed >> np.uint64(27))) * _MIX_2
    return int64((mixed ^ (mixed >> np.uint64(31))) >> np.uint64(2))


@inline
def below(rng: Rng, limit: int) -> int:
    """Draws a whole number from 0 up to `limit`, which is left out."""
    return ((word(rng) >> 31) * limit) >> 31


@inline
def other_than(rng: Rng, first: int, count: int, excluded: int) -> int:
    """Draws one of the `count` numbers from `first` on, but never `excluded`, which is among them."""
    drawn = int64(first) + below(rng, int64(count) - 1)
    return drawn + 1 if drawn >= excluded else drawn


@inline
def uniform(rng: Rng) -> float:
    """Draws a number from 0 up to 1."""
    return (word(rng) >> 9) * 2.0**-53


@inline
def exponential(rng: Rng) -> float:
    """Draws from the exponential distribution with mean 1."""
    return -math.log(1.0 - uniform(rng))
