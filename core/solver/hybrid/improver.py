"""What the hybrid asks of a local search: to take a child, and work on it a slice at a time."""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from core.solver.graph.candidates import Candidate
from core.solver.graph.shop import Cost, Ordering

Flag = NDArray[np.bool_]


class Improver(Protocol):
    """A local search that works on one child at a time."""

    best: Ordering
    effort: float
    """About the work that one child takes."""
    splice_share: float
    """The share of its children that are to be spliced from their parents. The others are blended."""

    def start(self, child: Candidate, heat: float) -> None:
        """Takes a new child. `heat`, up to 1, says how far the search may stray from it."""

    def advance(self, work: int, work_left_in_run: float, stop: Flag) -> tuple[int, bool]:
        """Searches for so much work. Gives the work not used, and whether the child is done."""

    def best_cost(self) -> Cost:
        """Gives the cost of `best`."""
