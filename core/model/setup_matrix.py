"""A machine's setup times between families. Equal matrices are one object, whoever made them.

A plant may give dozens of machines one matrix of 60,000 pairs, so work on it is done once for each object.
"""

from collections.abc import Iterator, Mapping
from functools import cached_property
from hashlib import sha256
from typing import Any
from weakref import WeakValueDictionary

from core.model.frozen import FrozenDict
from core.model.ticks import plain


class SetupMatrix(FrozenDict[str, Mapping[str, float]]):
    """The time from each family to each other. Make one with `setup_matrix`."""

    @cached_property
    def families(self) -> tuple[str, ...]:
        """The families that it names, in the order in which they first appear."""
        return tuple(dict.fromkeys(family for before, row in self.items() for family in (before, *row)))

    def pairs(self) -> Iterator[tuple[str, str, float]]:
        """Yields the family before, the family after and the time, for each pair that is listed."""
        for before, row in self.items():
            for after, time in row.items():
                yield before, after, time

    def __reduce__(self) -> tuple[Any, ...]:
        return setup_matrix, (dict(self),)

    def __deepcopy__(self, memo: object) -> "SetupMatrix":
        return self


_IN_USE = WeakValueDictionary[bytes, SetupMatrix]()


def setup_matrix(times: Mapping[str, Mapping[str, float]]) -> SetupMatrix:
    """Returns the one frozen matrix that lists these times in this order."""
    if isinstance(times, SetupMatrix):
        return times
    matrix = SetupMatrix(
        (before, FrozenDict(zip(row, map(plain, row.values()), strict=True))) for before, row in times.items()
    )
    # The text tells True from 1, and exists also for a half-typed value that cannot be hashed.
    digest = sha256(repr(matrix).encode()).digest()
    return _IN_USE.setdefault(digest, matrix)


NO_SETUPS = setup_matrix({})
