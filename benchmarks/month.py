"""Months as a floor lives them: times vary, and the plant is planned anew each working morning.

The floor here is plain Python, and shares only the calendars with the simulator, so it also tests the chances
that the simulator gives. It knows shifts, setups, releases and alike machines, and leaves travel out.
"""

import argparse
import random
from collections.abc import Callable
from dataclasses import replace
from math import exp, log1p, sqrt
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import core
from core.model.calendar import Clock
from core.model.capabilities import Capabilities
from core.model.dispatch_groups import CHANGEOVER_SECONDS, dispatch_groups
from core.model.instance import Actual, Instance, Job, Operation
from core.model.project import Plan
from core.model.ticks import to_ticks, to_units
from core.planning.edits import map_operations
from core.planning.risk import chances_of

BANDS = ((0, 0.2), (0.2, 0.5), (0.5, 0.8), (0.8, 0.95), (0.95, 1.001))
Rank = Callable[[str, Job, int], float | None]
"""Of a job that waits for a machine at some time. The lowest goes first, and None not at all."""


class Begun(NamedTuple):
    """Where and when an operation really ran, in ticks."""

    machine: str
    start: int
    end: int


class Floor:
    """Simulates one month. A seed gives the same real lengths, whatever decides the order of work."""

    def __init__(self, plant: Instance, seed: int) -> None:
        self.plant = plant
        self.clock = Clock(plant)
        self.shop = Capabilities(plant)
        self.begun: dict[str, list[Begun]] = {job.name: [] for job in plant.jobs}
        self._free = dict.fromkeys(self.shop.machines, 0)
        self._family = {machine.name: machine.set_up_for for machine in plant.machines}
        rng = random.Random(seed)
        sigma = sqrt(log1p(plant.variation**2))
        self._factors = {
            job.name: [rng.lognormvariate(-(sigma**2) / 2, sigma) for _step in job.operations]
            for job in plant.jobs
        }

    def live(self, rank: Rank, each_morning: Callable[[int], object] = lambda now: None) -> None:
        """Works until every job is done."""
        day = self.clock.ticks_in(24 * 3600)
        now = 0
        while jobs := [job for job in self.plant.jobs if len(self.begun[job.name]) < len(job.operations)]:
            working = [
                name for name, hours in self.shop.machine_hours.items() if hours.next_working(now) == now
            ]
            if working and not now % day:
                each_morning(now)
            there = [job for job in jobs if self._ready(job) <= now]
            for machine in working:
                if self._free[machine] <= now:
                    self._choose(machine, there, rank, now)
            times = [*self._free.values(), *map(self._ready, jobs), now - now % day + day]
            times += [hours.next_working(now) for hours in set(self.shop.machine_hours.values())]
            now = min(time for time in times if time > now)

    def setup(self, machine: str, job: Job) -> int:
        """Returns the ticks that the machine needs to change from its last family to the job's."""
        row = self.shop.machines[machine].setups.get(self._family[machine] or "", {})
        return to_ticks(row.get(job.family or "", 0))

    def length(self, job: Job, operation: Operation, machine: str | None = None) -> int:
        """Returns the operation's planned ticks, on this machine or on the first that can do it."""
        return self.shop.work(job, operation, machine or self.shop.machines_for(operation)[0]).length

    def reported(self, now: int) -> Instance:
        """Returns the plant with all that has happened so far."""

        def with_actual(job: Job, step: int, operation: Operation) -> Operation:
            if step > len(self.begun[job.name]):
                return operation
            machine, start, end = self.begun[job.name][step - 1]
            actual = Actual(machine, to_units(min(start, now)), to_units(end) if end <= now else None)
            return replace(operation, actual=actual)

        return replace(map_operations(self.plant, with_actual), now=to_units(now))

    def lateness(self, job: Job) -> float:
        """Returns the time by which the job's last step so far ends after its due date."""
        return 0 if job.due is None else to_units(max(0, self._ready(job) - self.clock.ticks(job.due)))

    def _ready(self, job: Job) -> int:
        return self.begun[job.name][-1].end if self.begun[job.name] else self.clock.ticks(job.release)

    def _choose(self, machine: str, there: list[Job], rank: Rank, now: int) -> None:
        ranks = {at: rank(machine, job, now) for at, job in enumerate(there)}
        takers = [(value, at) for at, value in ranks.items() if value is not None]
        if not takers:
            return
        job = there.pop(min(takers)[1])
        step = len(self.begun[job.name])
        hours = self.shop.machine_hours[machine]
        start = hours.next_working(hours.finish(now, self.setup(machine, job)))
        length = round(self.length(job, job.operations[step], machine) * self._factors[job.name][step])
        self._free[machine] = hours.finish(start, max(1, length))
        self._family[machine] = job.family
        self.begun[job.name].append(Begun(machine, start, self._free[machine]))


def by_rule(floor: Floor) -> None:
    """Works the month with no plan, by apparent tardiness cost with setups."""
    minute = floor.clock.ticks_in(60)
    lengths = {job.name: [floor.length(job, step) for step in job.operations] for job in floor.plant.jobs}

    def rank(machine: str, job: Job, now: int) -> float | None:
        step = len(floor.begun[job.name])
        if not floor.shop.can_do(job.operations[step], machine):
            return None
        hours = floor.shop.machine_hours[machine]
        left = sum(lengths[job.name][step:])
        slack = max(0, hours.worked(floor.clock.ticks(job.due or 0)) - hours.worked(now) - 2 * left)
        urgency = exp(-slack / (800 * minute) - floor.setup(machine, job) / (200 * minute))
        return -job.weight / (left + lengths[job.name][step]) * urgency

    floor.live(rank)


def by_lists(floor: Floor, settings: core.Settings, forecasts: list[tuple[Job, float]] | None) -> None:
    """Works the month by each morning's lists per work centre.

    It adds the open orders' chances to `forecasts`.
    """
    centres = dispatch_groups(floor.plant)
    changeover = floor.clock.ticks_in(CHANGEOVER_SECONDS)
    plans: list[core.Schedule] = []
    bars: dict[tuple[str, int], core.ScheduledOperation] = {}

    def replan(now: int) -> None:
        shop = floor.reported(now)
        earlier = plans[-1] if plans else None
        plans.append(core.solve(shop, settings, start_from=earlier, steadiness=settings.steadiness).schedule)
        bars.update({(bar.job, bar.step): bar for bar in plans[-1].operations})
        if forecasts is not None:
            chances = chances_of(Plan(shop, plans[-1]), runs=100).jobs
            for job in shop.jobs:
                if chances[job.name].is_open and (chance := chances[job.name].chance) is not None:
                    forecasts.append((job, chance))

    def rank(machine: str, job: Job, _now: int) -> float | None:
        bar = bars[job.name, len(floor.begun[job.name]) + 1]
        if centres[bar.machine] != centres[machine] or not floor.shop.can_do(
            job.operations[bar.step - 1], machine
        ):
            return None
        planned = floor.shop.machine_hours[machine].worked(to_ticks(bar.start))
        return planned + changeover if floor.setup(machine, job) else planned

    floor.live(rank, replan)


def main() -> None:
    """Runs the benchmark that the command line asks for, and prints its figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--variation", type=float, default=0.25)
    parser.add_argument("--months", type=int, default=6)
    parser.add_argument("--seconds", type=float, default=1, help="for each morning's plan")
    parser.add_argument("--generations", type=int, help="in place of the seconds")
    parser.add_argument("--chances", action="store_true", help="also hold the chances against what happened")
    options = parser.parse_args()
    plant = replace(core.load(options.file), transport=None, variation=options.variation)
    seconds = None if options.generations else options.seconds
    settings = core.Settings(objective="tardiness", time_limit=seconds, generations=options.generations)
    ruled = []
    planned = []
    outcomes = []
    for seed in range(options.months):
        ruled.append(Floor(plant, seed))
        by_rule(ruled[-1])
        planned.append(Floor(plant, seed))
        forecasts: list[tuple[Job, float]] = []
        by_lists(planned[-1], settings, forecasts if options.chances else None)
        outcomes += [(chance, not planned[-1].lateness(job)) for job, chance in forecasts]
    print("| The floor works by | Weighted tardiness | Orders on time |\n| --- | --- | --- |")
    for title, floors in (("The rule", ruled), ("Our lists", planned)):
        tardiness = mean(sum(job.weight * floor.lateness(job) for job in plant.jobs) for floor in floors)
        on_time = mean(sum(not floor.lateness(job) for job in plant.jobs) for floor in floors)
        print(f"| {title} | {tardiness:,.0f} | {on_time:.1f} |")
    if outcomes:
        print("\n| Chance given | Forecasts | Their mean | On time |\n| --- | --- | --- | --- |")
    for low, high in BANDS:
        if band := [outcome for outcome in outcomes if low <= outcome[0] < high]:
            given, kept = (mean(column) for column in zip(*band, strict=True))
            print(f"| {low:.0%} to {high:.0%} | {len(band):,} | {given:.0%} | {kept:.0%} |")


if __name__ == "__main__":
    main()
