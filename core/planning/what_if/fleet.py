"""How many AGVs the shop needs: each size is planned, and then simulated with AGVs on call."""

import json
from collections.abc import Callable
from dataclasses import replace
from hashlib import sha256
from statistics import fmean
from typing import NamedTuple

from core.analysis.figures import figures
from core.floor.run_figures import mean_figures, run_figures
from core.formats.json.instance import write_instance
from core.i18n import _
from core.layout.ways import Network, agreement, with_floor_times
from core.model.fleet_run import FleetRun
from core.model.fleet_study import SECONDS, THRESHOLD, FleetPoint, FleetStudy, RunFigures
from core.model.instance import UNLIMITED, Instance, with_fleet
from core.model.objective import MAKESPAN
from core.model.problems import PinsMissedError
from core.model.schedule import Schedule
from core.model.settings import Settings
from core.planning.edits import refuse, valid

MOST_VEHICLES = 50
AMPLE_FLEET = 200
"""On call, unlimited means an AGV for each job, up to so many. They still drive to it, and take turns."""
SERIES = 4
LARGE_SHOP_SERIES = 2
LARGE_SHOP = 1000
"""A shop with more operations than this is large."""
RUNS = 10
"""How often each plan is simulated in a shop with variation."""


def size_fleet(
    instance: Instance,
    settings: Settings,
    most: int | None = None,
    on_progress: Callable[[FleetStudy], object] | None = None,
    should_stop: Callable[[], bool] = lambda: False,
    *,
    algorithm: str = "hybrid",
    threshold: float = THRESHOLD,
    keep_times: bool = False,
) -> FleetStudy:
    """Plans and simulates each fleet size, within the settings' limits. A stop keeps the points so far.

    It goes up to `most` vehicles, or else to one more than is enough, or until more stop helping.
    `on_progress` gets the study after each size. A size has no point if it lacks an AGV that has a fixed
    trip, or no plan keeps the pins. Travel times that differ from the floor are refused, unless `keep_times`
    says to go by them; the aisles then play no part.

    The settings' own algorithm is not used: a GA's plans are so far from the best that their lengths say
    little about the fleet. A shop without due dates is judged by its makespan, whatever goal was chosen.
    """
    if valid(instance).transport is None:
        refuse(_("Transport"), _("the shop has no travel times, so it needs no AGVs"))
    network = Network(instance)
    mismatch = agreement(network).mismatch
    if mismatch and not keep_times:
        refuse(_("Floor"), mismatch)
    goal = settings.goal_for(instance) if any(job.due is not None for job in instance.jobs) else MAKESPAN
    settings = replace(settings, algorithm=algorithm, objective=goal.name)
    if settings.time_limit is None and settings.generations is None:
        settings = replace(settings, time_limit=SECONDS)
    on_aisles = bool(network.aisles) and not mismatch
    trials = _Trials(network, on_aisles, settings, should_stop)
    study = FleetStudy(
        (trials.unlimited_point(),),
        objective=goal.name,
        threshold=threshold,
        seconds=settings.time_limit,
        runs=trials.series * trials.runs,
        on_aisles=on_aisles,
        time_unit=instance.time_unit,
        digest=study_digest(instance),
    )
    fewest = max((trip.vehicle for trip in instance.fixed_trips), default=1)
    for vehicles in range(fewest, (most or max(fewest, MOST_VEHICLES)) + 1):
        if should_stop() or (most is None and _is_answered(study)):
            break
        if on_progress:
            on_progress(study)
        try:
            point = trials.sized_point(vehicles)
        except PinsMissedError:
            continue
        study = replace(study, points=(*study.sized, point, trials.unlimited_point()))
    return study


def study_digest(instance: Instance) -> str:
    """Hashes the shop and its floor, but not its name, its fleet or the hall's picture."""
    shop = write_instance(replace(with_fleet(instance, UNLIMITED), name=""))
    shop.get("transport", {}).get("agv_floor_plan", {}).pop("picture", None)
    return sha256(json.dumps(shop, sort_keys=True).encode()).hexdigest()[:16]


def run_on_call(instance: Instance, plan: Schedule, on_aisles: bool = True) -> FleetRun:
    """Simulates a plan once with the shop's fleet on call, with each operation taking its planned time.

    AGVs go by the floor if it has aisles, whatever the travel times say. Raises InputError.
    """
    from core.solver.fleet.roads import Roads
    from core.solver.fleet.simulator import FleetSimulator

    network = Network(valid(instance))
    on_aisles = on_aisles and bool(network.aisles)
    shop = with_floor_times(network) if on_aisles else instance
    simulator = FleetSimulator(_with_vehicles(shop, network.transport.vehicles), Roads(network, on_aisles))
    simulator.follow(plan)
    simulator.run(0)
    return simulator.last_run()


def _with_vehicles(instance: Instance, vehicles: int | None) -> Instance:
    driven = (trip.vehicle for trip in instance.fixed_trips)
    return with_fleet(instance, vehicles or max(1, min(len(instance.jobs), AMPLE_FLEET), *driven))


def _is_answered(study: FleetStudy) -> bool:
    if study.recommended:
        return study.recommended is not study.sized[-1]
    return study.level_from is not None


class _OnCall(NamedTuple):
    plan: Schedule
    value: float
    """The goal's figure on call."""
    figures: RunFigures


class _Trials:
    """Several series of plans, each with a seed of its own and a share of the time.

    One plan's luck so counts for little. Within a series, each size goes on from the plan before. It is also
    tried on the plan that serves unlimited AGVs best, and they on its plan, so that a longer search cannot
    pass for the gain of a vehicle.
    """

    def __init__(
        self, network: Network, on_aisles: bool, settings: Settings, should_stop: Callable[[], bool]
    ) -> None:
        from core.solver.fleet.roads import Roads

        self._network = network
        self._instance = network.instance
        self._roads = Roads(network, on_aisles)
        self._goal = settings.goal_for(self._instance)
        self._should_stop = should_stop
        operations = sum(len(job.operations) for job in self._instance.jobs)
        self.series = SERIES if operations <= LARGE_SHOP else LARGE_SHOP_SERIES
        self.runs = RUNS if self._instance.variation else 1
        seconds = settings.time_limit and settings.time_limit / self.series
        seeds = [(settings.seed * self.series + at) % 2**31 for at in range(self.series)]
        self._settings = [replace(settings, time_limit=seconds, seed=seed) for seed in seeds]
        self._latest: list[Schedule] = []
        self._with_ample_fleet: list[_OnCall] = []
        for series in range(self.series):
            self._latest.append(self._solve(series, None, None))
            self._with_ample_fleet += self._simulate(series, None, [self._latest[series]])
        self._unlimited_plan = min(self._latest, key=self._rank)

    def unlimited_point(self) -> FleetPoint:
        """Returns the point for unlimited AGVs, as it stands after the sizes so far."""
        return self._point(None, self._unlimited_plan, self._with_ample_fleet)

    def sized_point(self, vehicles: int) -> FleetPoint:
        """Plans and simulates one fleet size. Raises PinsMissedError if no plan for it keeps the pins."""
        self._latest = [self._solve(series, vehicles, plan) for series, plan in enumerate(self._latest)]
        on_call = []
        for series, plan in enumerate(self._latest):
            self._with_ample_fleet[series] = _best(
                [self._with_ample_fleet[series], *self._simulate(series, None, [plan])]
            )
            on_call.append(
                _best(self._simulate(series, vehicles, [plan, self._with_ample_fleet[series].plan]))
            )
        best = min(self._latest, key=self._rank)
        if self._rank(best) < self._rank(self._unlimited_plan):
            self._unlimited_plan = self._solve(0, None, best)
        return self._point(vehicles, best, on_call)

    def _rank(self, plan: Schedule) -> tuple[float, float]:
        return self._goal.rank(figures(self._instance, plan))

    def _point(self, vehicles: int | None, plan: Schedule, on_call: list[_OnCall]) -> FleetPoint:
        planned = self._goal.value(figures(self._instance, plan))
        samples = tuple(round(each.value, 3) for each in on_call)
        return FleetPoint(vehicles, plan, planned, samples, mean_figures([each.figures for each in on_call]))

    def _solve(self, series: int, vehicles: int | None, start: Schedule | None) -> Schedule:
        from core.solver.run import solve

        fleet = vehicles or UNLIMITED
        shop = with_fleet(self._instance, fleet)
        found = solve(shop, self._settings[series], start_from=start, should_stop=self._should_stop)
        return replace(found.schedule, vehicles=fleet)

    def _simulate(self, series: int, vehicles: int | None, plans: list[Schedule]) -> list[_OnCall]:
        """Simulates these plans with AGVs on call. Every plan and size of a series meets the same lengths."""
        from core.solver.fleet.simulator import FleetSimulator

        shop = _with_vehicles(self._instance, vehicles)
        simulator = FleetSimulator(shop, self._roads, self.runs, self._settings[series].seed)
        on_call = []
        for plan in plans:
            simulator.follow(plan)
            value = fmean(self._goal.value(simulator.totals(run)) for run in range(self.runs))
            on_call.append(_OnCall(plan, value, run_figures(simulator.last_run(), self._network)))
        return on_call


def _best(on_call: list[_OnCall]) -> _OnCall:
    return min(on_call, key=lambda each: each.value)
