"""A schedule indexed by job, machine and vehicle, in ticks: the ground that every question starts from."""

from collections import defaultdict
from typing import NamedTuple

from core.i18n import _
from core.model.calendar import Clock, calendars
from core.model.instance import Instance, Job, with_fleet
from core.model.schedule import Schedule, ScheduledOperation, Trip
from core.model.ticks import to_ticks
from core.model.travel import Travel
from core.model.wording import when

Key = tuple[str, int]
"""A job's name and a step, from 1."""


class Visit(NamedTuple):
    """An operation that occupies its machine."""

    start: int
    end: int
    key: Key


def step_name(job: str, step: int) -> str:
    return _("{job}, step {step}").format(job=job, step=step)


class Timeline:
    """It takes any schedule, also one that breaks rules; entries that name no step are just not indexed."""

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self.instance = instance = with_fleet(instance, schedule.vehicles)
        self.schedule = schedule
        self.clock, self.hours, self.travel = Clock(instance), calendars(instance), Travel(instance)
        self.jobs = {job.name: job for job in instance.jobs}
        self.machines = {machine.name: machine for machine in instance.machines}
        self.now = max(0, self.clock.ticks(instance.now or 0))
        self.begin = max(self.now, self.clock.ticks(instance.frozen_until or 0))
        self.bars: dict[Key, ScheduledOperation] = {(bar.job, bar.step): bar for bar in schedule.operations}

        self.visits: dict[str, list[Visit]] = {name: [] for name in self.machines}
        for key, bar in self.bars.items():
            if bar.end > bar.start and bar.machine in self.visits and bar.job in self.jobs:
                self.visits[bar.machine].append(Visit(to_ticks(bar.start), to_ticks(bar.end), key))
        for row in self.visits.values():
            row.sort()

        self.routes: dict[int, list[Trip]] = defaultdict(list)
        self.carriages: dict[Key, list[Trip]] = {}
        for trip in sorted(schedule.trips, key=lambda trip: (trip.start, trip.end)):
            self.routes[trip.vehicle].append(trip)
            if trip.job is not None:
                self.carriages.setdefault((trip.job, trip.step or 0), []).append(trip)

    def release(self, job: Job) -> int:
        return max(0, self.clock.ticks(job.release))

    def ready(self, job: Job, step: int) -> int:
        """When the job could leave for this step."""
        before = self.bars.get((job.name, step - 1))
        return to_ticks(before.end) if before else self.release(job)

    def completion(self, job: Job) -> int | None:
        """None for a job that is not in the schedule."""
        for step in range(len(job.operations) + 1, 0, -1):
            if bar := self.bars.get((job.name, step)):
                return to_ticks(bar.end)
            if trips := self.carriages.get((job.name, step)):
                return to_ticks(trips[-1].end)
        return None

    def setup(self, machine: str, position: int) -> int:
        """Working time needed before the machine's visit at `position`."""
        row, setups = self.visits[machine], self.machines[machine].setups
        if not setups:
            return 0
        before = self.jobs[row[position - 1].key[0]].family if position else self.machines[machine].set_up_for
        return to_ticks(setups.get(before or "", {}).get(self.jobs[row[position].key[0]].family or "", 0))

    def when(self, ticks: int) -> str:
        return when(self.instance, ticks)
