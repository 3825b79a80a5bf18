"""The outcome of a fleet study: each size's figures, and which size is enough. It loads no solver."""

import math
from bisect import bisect_left
from dataclasses import dataclass, replace

from core.analysis.figures import figures
from core.analysis.timeline import Timeline
from core.floor.orders import transport_orders
from core.model.instance import Instance
from core.model.objective import MAKESPAN, Objective
from core.model.schedule import Schedule
from core.model.ticks import to_ticks, to_units

THRESHOLD = 0.02
LEVEL_SIZES = 3
"""So many more vehicles must bring next to nothing before the curve counts as level."""
LEVEL_GAIN = 0.005


@dataclass(frozen=True, slots=True)
class FleetPoint:
    """Times are units, and shares run from 0 to 1."""

    vehicles: int | None
    """None for unlimited."""
    schedule: Schedule
    """Its `vehicles` says which fleet it is for."""
    tardiness: float = 0
    use: float | None = None
    """The share of the makespan that an AGV drives. None, like the next, for unlimited."""
    empty_share: float | None = None
    """Of all driving."""
    peak_trips: int = 0
    """The most pickups in any 60 minutes."""
    mean_wait: float = 0
    """From when a job is ready until its pickup."""
    longest_wait: float = 0

    @property
    def makespan(self) -> float:
        return self.schedule.makespan


@dataclass(frozen=True, slots=True)
class FleetCurve:
    points: tuple[FleetPoint, ...]
    """By size; unlimited comes last."""
    goal: Objective = MAKESPAN
    threshold: float = THRESHOLD
    second_searches: tuple[FleetPoint, ...] = ()
    """What some of the points became when they were searched for as long again."""

    def excess(self, point: FleetPoint) -> float:
        """The share by which it is worse than unlimited; infinite where only that is never late."""
        value, least = self.goal.value(point), self.goal.value(self.points[-1])
        return value / least - 1 if least else math.inf if value else 0

    @property
    def recommended(self) -> FleetPoint | None:
        """The smallest fleet within the threshold of unlimited, if one was found."""
        if not self.points or self.points[-1].vehicles is not None:
            return None
        return next(
            (point for point in self.points[:-1] if self.excess(point) <= self.threshold + 1e-9), None
        )

    @property
    def level_from(self) -> FleetPoint | None:
        """The smallest fleet on which none of the larger ones improves, once enough of those were tried."""
        sized = [point for point in self.points if point.vehicles]
        values = [self.goal.value(point) for point in sized]
        for at, point in enumerate(sized[:-LEVEL_SIZES]):
            if min(values[at:]) >= values[at] * (1 - LEVEL_GAIN):
                return point
        return None

    @property
    def unsettled_by(self) -> float:
        """The share that a second search gained, if that casts doubt on the answer; else 0."""
        value, second = self.goal.value, {point.vehicles: point for point in self.second_searches}
        pairs = [(point, second.get(point.vehicles, point)) for point in self.points]
        gain = max((1 - value(new) / value(old) for old, new in pairs if value(old)), default=0)
        answers = self.recommended, replace(self, points=tuple(new for _old, new in pairs)).recommended
        sizes = {answer.vehicles if answer else None for answer in answers}
        return gain if len(sizes) > 1 or gain > max(self.threshold, LEVEL_GAIN) else 0


def fleet_point(instance: Instance, schedule: Schedule) -> FleetPoint:
    line, totals = Timeline(instance, schedule), figures(instance, schedule)
    orders, fleet = transport_orders(line), line.travel.fleet
    pickups, hour = [to_ticks(order.trip.start) for order in orders], line.clock.ticks_in(3600)
    waits = [to_units(order.waited) for order in orders]
    driving = sum(trip.end - trip.start for trip in schedule.trips)
    empty = sum(trip.end - trip.start for trip in schedule.trips if trip.job is None)
    return FleetPoint(
        fleet,
        schedule,
        tardiness=totals.tardiness,
        use=driving / (fleet * schedule.makespan or 1) if fleet else None,
        empty_share=empty / (driving or 1) if fleet else None,
        peak_trips=max(
            (bisect_left(pickups, time + hour) - at for at, time in enumerate(pickups)), default=0
        ),
        mean_wait=sum(waits) / (len(waits) or 1),
        longest_wait=max(waits, default=0),
    )


def vehicles_to_buy(at_work: int, availability: float) -> int:
    """`availability` is the share of the time that an AGV is neither charging nor under repair."""
    return math.ceil(at_work / availability - 1e-9)
