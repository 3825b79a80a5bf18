"""Lower bounds: no schedule has a shorter makespan, or less weighted tardiness.

Each one relaxes the shop. None assumes that travel times are symmetric or obey the triangle inequality.

`makespan` fits the work into the hours of machines, workers, tools and AGVs. `tardiness` follows each job
through an empty shop, and then through one whose machines have a price for each period. For that, `pools`
merges like machines, `pool_hours` lays out their periods, `trees` ties components to their orders, and
`slots` finds when each task is cheapest.
"""

from dataclasses import dataclass

from core.analysis.bound.makespan import makespan_bound
from core.analysis.bound.tardiness import capacity_bound, empty_shop_bound
from core.problem.data import ProblemData

WIDEST_TELLING_GAP = 0.5
"""A plan that is further above its bound than this share tells more about the bound than about itself."""


@dataclass(frozen=True, slots=True)
class Bound:
    """A problem's lower bounds, in units. Each is worked out once, when it is first read."""

    problem: ProblemData
    counts_queues: bool = False
    """The tardiness then counts the machines' capacity, which takes a few tenths of a second."""

    @property
    def makespan(self) -> float:
        """No plan ends sooner."""
        return makespan_bound(self.problem)

    @property
    def tardiness(self) -> float:
        """No plan has less weighted tardiness."""
        return capacity_bound(self.problem) if self.counts_queues else empty_shop_bound(self.problem)


def telling_gap(value: float, bound: float) -> float | None:
    """The share by which a plan's value lies above its bound. None if that is too wide to say anything."""
    if bound <= 0 or value > bound * (1 + WIDEST_TELLING_GAP):
        return None
    return max(0, value / bound - 1)
