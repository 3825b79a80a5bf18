"""The outcome of a fleet study: each size's figures, and which size is enough. Times are units."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from statistics import fmean, stdev
from typing import Any

from core.model.fleet_run import Activity
from core.model.frozen import EMPTY
from core.model.objective import OBJECTIVES, Objective
from core.model.schedule import Schedule

THRESHOLD = 0.02
SECONDS = 3
"""Of search for each size, unless a limit is given."""
LEAST_IDLE = 0.1
"""A fleet that keeps jobs waiting must have this share of its time to spare."""
LEVEL_SIZES = 3
"""So many more vehicles must bring next to nothing before the curve counts as level."""
LEVEL_GAIN = 0.005


@dataclass(frozen=True, slots=True, kw_only=True)
class RunFigures:
    """How the AGVs did in one run on call, or on average over several."""

    shares: tuple[float, ...]
    """Of the fleet's time until the last job is complete, for each `Activity`. They add up to 1."""
    loaded_trips: float = 0
    empty_trips: float = 0
    loaded_metres: float = 0
    empty_metres: float = 0
    """Both are 0 unless the floor is drawn."""
    peak_trips: float = 0
    """The most pickups in any 60 minutes."""
    mean_wait: float = 0
    """From when a job calls an AGV until its loading begins."""
    longest_wait: float = 0
    lowest_charge: float = 1
    final_charge: float = 1
    """Shares of a battery: the lowest of any AGV, and their mean at the end."""
    extra: Mapping[str, Any] = EMPTY


@dataclass(frozen=True, slots=True)
class FleetPoint:
    """The results for one size of fleet."""

    vehicles: int | None
    """None for unlimited."""
    schedule: Schedule
    """The best plan for that fleet."""
    planned: float
    """The goal's figure in that plan."""
    samples: tuple[float, ...]
    """The goal's figure on call: one for each series of plans, as the mean of its runs."""
    figures: RunFigures
    extra: Mapping[str, Any] = EMPTY

    @property
    def on_call(self) -> float:
        """The goal's figure on call, which the verdict goes by."""
        return fmean(self.samples)


@dataclass(frozen=True, slots=True)
class FleetStudy:
    """The results for each size of fleet, and the rules by which one of them is recommended."""

    points: tuple[FleetPoint, ...]
    """By size; unlimited comes last."""
    _: KW_ONLY
    objective: str = "makespan"
    threshold: float = THRESHOLD
    availability: float = 1
    """The share of the time that an AGV is not under repair."""
    seconds: float | None = None
    """Of search for each size."""
    runs: int = 1
    """Behind each size's figure."""
    on_aisles: bool = False
    """Whether AGVs took turns in the floor's aisles, or just took the travel times."""
    time_unit: str = "min"
    digest: str = ""
    """Of the shop that was studied."""
    extra: Mapping[str, Any] = EMPTY

    @property
    def goal(self) -> Objective:
        """What the fleets are compared by."""
        return OBJECTIVES[self.objective]

    @property
    def sized(self) -> tuple[FleetPoint, ...]:
        """The points without unlimited."""
        return self.points[:-1]

    def excess(self, point: FleetPoint) -> float:
        """Returns the share by which it is worse than unlimited on call. It may be infinite."""
        return _excess(point.on_call, self.points[-1].on_call)

    def planned_excess(self, point: FleetPoint) -> float:
        """Returns the share by which its plan is worse than unlimited AGVs' plan."""
        return _excess(point.planned, self.points[-1].planned)

    def is_overworked(self, point: FleetPoint) -> bool:
        """Whether it keeps up only by never resting. Finished work then piles up, unseen by the goal."""
        figures = point.figures
        return (
            figures.shares[Activity.IDLE] < LEAST_IDLE
            and figures.mean_wait > self.points[-1].figures.mean_wait
        )

    @property
    def near_enough(self) -> FleetPoint | None:
        """The smallest fleet that comes within the threshold of unlimited on call, overworked or not."""
        return next((point for point in self.sized if self._is_enough(self.excess(point))), None)

    @property
    def recommended(self) -> FleetPoint | None:
        """The smallest fleet that comes within the threshold and has time to spare, if one was found."""
        rested = (point for point in self.sized if not self.is_overworked(point))
        return next((point for point in rested if self._is_enough(self.excess(point))), None)

    @property
    def enough_on_paper(self) -> FleetPoint | None:
        """The smallest fleet that would do if AGVs followed a perfect plan."""
        return next((point for point in self.sized if self._is_enough(self.planned_excess(point))), None)

    @property
    def level_from(self) -> FleetPoint | None:
        """The smallest fleet on which none of the larger ones improves, once enough of those were tried."""
        values = [point.on_call for point in self.sized]
        for at, point in enumerate(self.sized[:-LEVEL_SIZES]):
            if min(values[at:]) >= values[at] * (1 - LEVEL_GAIN):
                return point
        return None

    @property
    def chosen(self) -> FleetPoint | None:
        """The fleet that the verdict names."""
        return self.recommended or self.level_from

    @property
    def in_doubt(self) -> FleetPoint | None:
        """A size up to the recommended one whose series differ too much to say whether it is enough."""
        references = self.points[-1].samples
        for point in self.sized:
            if self.is_overworked(point):
                continue
            pairs = zip(point.samples, references, strict=True)
            margins = [own - (1 + self.threshold) * reference for own, reference in pairs]
            if len(margins) > 1 and abs(fmean(margins)) < 2 * stdev(margins) / math.sqrt(len(margins)):
                return point
            if point is self.recommended:
                break
        return None

    def to_buy(self, at_work: int) -> int:
        """Returns how many AGVs it takes to have so many at work, while others are under repair."""
        return math.ceil(at_work / self.availability - 1e-9)

    def _is_enough(self, excess: float) -> bool:
        return excess <= self.threshold + 1e-9


def _excess(value: float, least: float) -> float:
    if least:
        return value / least - 1
    return math.inf if value else 0
