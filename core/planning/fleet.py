"""How many AGVs the shop needs: solve for 1, 2, ... and for unlimited, each from the plan before."""

from collections.abc import Callable
from dataclasses import replace

from core.floor.dispatch import with_prompt_pickups
from core.floor.fleet_study import THRESHOLD, FleetCurve, FleetPoint, fleet_point
from core.i18n import _
from core.model.instance import UNLIMITED, Instance, with_fleet
from core.model.objective import MAKESPAN
from core.model.problems import PinsMissedError
from core.model.settings import Settings
from core.planning.edits import refuse, valid
from core.solver.run import solve

MOST_VEHICLES = 50


def size_fleet(
    instance: Instance,
    settings: Settings,
    most: int | None = None,
    on_progress: Callable[[FleetCurve], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
    *,
    algorithm: str = "hybrid",
    threshold: float = THRESHOLD,
    stop_when_level: bool = False,
    search_twice: bool = False,
) -> FleetCurve:
    """Each size gets the settings' limits. A stop keeps the points so far.

    It goes up to `most` vehicles, or else until a fleet is good enough or, with `stop_when_level`, until more
    vehicles stop helping. `on_progress` gets the curve after each solve. A size has no point if it lacks an
    AGV that has a fixed trip, or no plan keeps the pins.

    Each size goes on from the plan before, so in a large shop more search can pass for the gain of a vehicle.
    `search_twice` tests that on unlimited and on the largest fleet that was not enough.

    The settings' own algorithm is not used: a GA's plans are so far from the best that their lengths say
    little about the fleet. A shop without due dates is judged by its makespan, whatever goal was chosen.
    """
    if valid(instance).transport is None:
        refuse(_("Transport"), _("the shop has no travel times, so it needs no AGVs"))
    goal = settings.goal_for(instance) if any(job.due is not None for job in instance.jobs) else MAKESPAN
    settings = replace(settings, algorithm=algorithm, objective=goal.name)

    def point(vehicles: int | None, start: FleetPoint | None) -> FleetPoint:
        fleet, earlier = vehicles or UNLIMITED, start.schedule if start else None
        found = solve(with_fleet(instance, fleet), settings, start_from=earlier, should_stop=should_stop)
        return fleet_point(instance, with_prompt_pickups(instance, replace(found.schedule, vehicles=fleet)))

    def publish() -> FleetCurve:
        curve = FleetCurve((*points, unlimited), goal, threshold)
        if on_progress:
            on_progress(curve)
        return curve

    points: list[FleetPoint] = []
    unlimited = point(None, None)
    curve = publish()
    fewest = max((trip.vehicle for trip in instance.fixed_trips), default=1)
    for vehicles in range(fewest, (most or max(fewest, MOST_VEHICLES)) + 1):
        is_answered = curve.recommended or (stop_when_level and curve.level_from)
        if (should_stop and should_stop()) or (most is None and is_answered):
            break
        try:
            points.append(point(vehicles, points[-1] if points else None))
        except PinsMissedError:
            continue
        if goal.rank(points[-1]) < goal.rank(unlimited):
            unlimited = point(None, points[-1])
        curve = publish()
    too_few = [tried for tried in points if curve.excess(tried) > threshold]
    for first in (*too_few[-1:], unlimited) if search_twice else ():
        if not (should_stop and should_stop()):
            curve = replace(curve, second_searches=(*curve.second_searches, point(first.vehicles, first)))
    return curve
