"""Learns during a run which of a few values of a setting gives this shop the best children."""

from collections.abc import Sequence

MEMORY = 0.8
EXPLORING = 3
"""Every so many children, the values take turns whatever their record."""


class Bandit:
    def __init__(self, values: Sequence[float]) -> None:
        self._values = values
        self._records = [0.0] * len(values)
        self._children = self._chosen = 0
        self._usual: float | None = None

    def choose(self) -> float:
        count = len(self._values)
        (turn, phase) = divmod(self._children, EXPLORING)
        if self._children < count:
            self._chosen = self._children
        else:
            self._chosen = self._records.index(min(self._records)) if phase else turn % count
        self._children += 1
        return self._values[self._chosen]

    def learn(self, cost: float) -> None:
        """Children get better as the run goes, so each is judged against those just before it."""
        usual = cost if self._usual is None else self._usual
        self._records[self._chosen] = MEMORY * self._records[self._chosen] + (1 - MEMORY) * (cost - usual)
        self._usual = MEMORY * usual + (1 - MEMORY) * cost
