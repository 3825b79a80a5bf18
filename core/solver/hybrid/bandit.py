"""Learns during a run which of a few values of a setting gives this shop the best children."""

from collections.abc import Sequence

MEMORY = 0.8
EXPLORING = 3
"""Every so many children, the values take turns whatever their record."""


class Bandit:
    """Chooses among a few values by how good their recent children were."""

    def __init__(self, values: Sequence[float]) -> None:
        self._values = values
        self._records = [0.0] * len(values)
        self._children = 0
        self._chosen = 0
        self._usual: float | None = None

    def choose(self) -> float:
        """Gives the value for the next child."""
        count = len(self._values)
        turn, phase = divmod(self._children, EXPLORING)
        if self._children < count:
            self._chosen = self._children
        else:
            self._chosen = self._records.index(min(self._records)) if phase else turn % count
        self._children += 1
        return self._values[self._chosen]

    def learn(self, cost: float) -> None:
        """Credits the last value with its child's cost, compared with that of the children just before it."""
        usual = cost if self._usual is None else self._usual
        self._records[self._chosen] = MEMORY * self._records[self._chosen] + (1 - MEMORY) * (cost - usual)
        self._usual = MEMORY * usual + (1 - MEMORY) * cost
