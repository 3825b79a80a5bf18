"""How many AGVs the shop needs: solve for 1, 2, ... and for unlimited, each from the plan before."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from core.i18n import _
from core.model.instance import UNLIMITED, Instance, with_fleet
from core.model.problems import PinsMissedError
from core.model.schedule import Schedule
from core.model.settings import Settings
from core.planning.edits import refuse, valid
from core.solver.run import solve

GOOD_ENOUGH = 1.02
MOST_VEHICLES = 50


@dataclass(frozen=True, slots=True)
class FleetPoint:
    vehicles: int | None
    """None for unlimited."""
    schedule: Schedule
    """Its `vehicles` says which fleet it is for."""

    @property
    def makespan(self) -> float:
        return self.schedule.makespan


@dataclass(frozen=True, slots=True)
class FleetCurve:
    points: tuple[FleetPoint, ...]
    """By size; unlimited comes last."""

    @property
    def recommended(self) -> FleetPoint | None:
        """The smallest fleet within 2% of unlimited, if one was found."""
        if not self.points or self.points[-1].vehicles is not None:
            return None
        limit = self.points[-1].makespan * GOOD_ENOUGH + 1e-9
        return next((point for point in self.points[:-1] if point.makespan <= limit), None)


def size_fleet(
    instance: Instance,
    settings: Settings,
    most: int | None = None,
    on_progress: Callable[[FleetCurve], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
    *,
    algorithm: str = "hybrid",
) -> FleetCurve:
    """Each size gets the settings' limits, and the makespan as its objective. A stop keeps the points so far.

    It goes up to `most` vehicles, or else until a fleet is good enough. `on_progress` gets the curve after
    each solve. A size has no point if it lacks an AGV that has a fixed trip, or no plan keeps the pins.

    The settings' own algorithm is not used: a GA's plans are so far from the best that their lengths say
    little about the fleet.
    """
    if valid(instance).transport is None:
        refuse(_("Transport"), _("the shop has no travel times, so it needs no AGVs"))
    settings = replace(settings, algorithm=algorithm, objective="makespan")

    def point(vehicles: int | None, start: FleetPoint | None) -> FleetPoint:
        fleet, earlier = vehicles or UNLIMITED, start.schedule if start else None
        found = solve(with_fleet(instance, fleet), settings, start_from=earlier, should_stop=should_stop)
        return FleetPoint(vehicles, replace(found.schedule, vehicles=fleet))

    def publish() -> FleetCurve:
        curve = FleetCurve((*points, unlimited))
        if on_progress:
            on_progress(curve)
        return curve

    points: list[FleetPoint] = []
    unlimited = point(None, None)
    curve = publish()
    fewest = max((trip.vehicle for trip in instance.fixed_trips), default=1)
    for vehicles in range(fewest, (most or max(fewest, MOST_VEHICLES)) + 1):
        if (should_stop and should_stop()) or (most is None and curve.recommended):
            break
        try:
            points.append(point(vehicles, points[-1] if points else None))
        except PinsMissedError:
            continue
        if points[-1].makespan < unlimited.makespan:
            unlimited = point(None, points[-1])
        curve = publish()
    return curve
