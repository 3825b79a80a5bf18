"""A plan as the lists that the shop floor works from. Times are dates if the plan has a start."""

from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache, cached_property, partial

from core.analysis.figures import figures
from core.analysis.oven_loads import continues_load, listing_order, load_number
from core.analysis.setups import SetupBar, setups_on
from core.analysis.shuttles import loads_of
from core.analysis.timeline import OvenLoad, timeline_of
from core.analysis.tool_changes import ToolChange, tool_changes
from core.model.instance import Job, Machine, Moment, Operation, with_fleet
from core.model.project import Plan
from core.model.schedule import ScheduledOperation, Trip
from core.model.ticks import to_ticks, to_units


@dataclass(frozen=True, slots=True)
class Dispatch:
    """One operation as a row of a machine's or a worker's list."""

    start: Moment
    end: Moment
    job: Job
    step: int
    operation: str
    setup_start: Moment | None
    setup: float | None
    next_place: str | None
    machine: Machine
    worker: str | None
    worker_until: Moment | None
    """When the worker can leave, if that is before its end."""
    load: OvenLoad | None
    load_number: int | None
    change: ToolChange | None
    continues: bool
    """It is in one load with the row before it, and so part of the same entry."""

    @property
    def routing(self) -> Operation:
        """The operation as its job's routing has it."""
        return self.job.operations[self.step - 1]


@dataclass(frozen=True, slots=True)
class Drive:
    """One trip as a row of a list."""

    start: Moment
    end: Moment
    origin: str
    destination: str
    job: str | None
    step: int | None
    """The step that it delivers to; None for an empty trip and for the way home."""
    loads: int | None
    """How many AGV loads it takes, if more than one."""


@dataclass(frozen=True, slots=True)
class JobSummary:
    """One job as a row of the summary."""

    job: Job
    start: Moment
    finish: Moment
    due: Moment | None
    lateness: float | None
    waiting: float


def has_fleet(plan: Plan) -> bool:
    """Whether the plan is for so many AGVs. Otherwise a trip's `vehicle` is only a lane of the chart."""
    transport = with_fleet(plan.instance, plan.schedule.vehicles).transport
    return transport is not None and transport.vehicles is not None


class PlanTables:
    """Makes the rows of a plan's lists."""

    def __init__(self, plan: Plan) -> None:
        self._timeline = timeline_of(plan.instance, plan.schedule)
        self._changes = tool_changes(self._timeline)
        self._date = cache(self._timeline.clock.date)

    def dispatch_lists(self) -> dict[str, list[Dispatch]]:
        """Returns each machine's operations, in order."""
        lists: dict[str, list[Dispatch]] = {name: [] for name in self._timeline.machines}
        for row in self._dispatches:
            lists[row.machine.name].append(row)
        return lists

    def worker_lists(self) -> dict[str, list[Dispatch]]:
        """Returns each worker's operations, in order. A row ends when the worker can leave."""
        lists: dict[str, list[Dispatch]] = {worker.name: [] for worker in self._timeline.instance.workers}
        for row in self._dispatches:
            if row.worker in lists:
                lists[row.worker].append(replace(row, end=row.worker_until or row.end))
        return lists

    def trip_lists(self) -> dict[int, list[Drive]]:
        """Returns the trips by their `vehicle`; see `has_fleet`."""
        return {
            vehicle: [*map(self._drive, route)] for vehicle, route in sorted(self._timeline.routes.items())
        }

    def transports(self) -> list[Drive]:
        """Returns every loaded trip, in the order they leave."""
        trips = sorted(self._timeline.schedule.trips, key=lambda trip: (trip.start, trip.end))
        return [self._drive(trip) for trip in trips if trip.job is not None]

    def job_summary(self) -> list[JobSummary]:
        """Returns a row for each job that has a finish."""
        return [
            JobSummary(
                self._timeline.jobs[row.name],
                self._when(row.start),
                self._when(row.finish),
                None if row.due is None else self._due(self._timeline.jobs[row.name], row.due),
                row.lateness,
                row.waiting,
            )
            for row in figures(self._timeline.instance, self._timeline.schedule).jobs
        ]

    def held_jobs(self) -> list[Job]:
        """Returns the jobs on hold, which have no finish and so no row in the summary."""
        return [job for name, job in self._timeline.jobs.items() if name in self._timeline.held]

    @cached_property
    def _dispatches(self) -> list[Dispatch]:
        setups = {(bar.job, bar.step): bar for bar in setups_on(self._timeline)}
        bars = sorted(self._timeline.schedule.operations, key=partial(listing_order, self._timeline))
        return [self._dispatch(bar, setups.get((bar.job, bar.step))) for bar in bars]

    def _dispatch(self, bar: ScheduledOperation, setup: SetupBar | None) -> Dispatch:
        timeline = self._timeline
        job = timeline.jobs[bar.job]
        following = timeline.bars.get((bar.job, bar.step + 1))
        home = None if job.cancelled or job.name in timeline.held else timeline.travel.home
        released = timeline.tended_until(bar)
        leaves_early = to_ticks(bar.start) < released < to_ticks(bar.end)
        load = timeline.load_of.get((bar.job, bar.step))
        return Dispatch(
            start=self._when(bar.start),
            end=self._when(bar.end),
            job=job,
            step=bar.step,
            operation=job.operations[bar.step - 1].name,
            setup_start=self._when(setup.start) if setup else None,
            setup=setup.length if setup else None,
            next_place=following.machine if following else home,
            machine=timeline.machines[bar.machine],
            worker=bar.worker,
            worker_until=self._when(to_units(released)) if leaves_early else None,
            load=load,
            change=self._changes.get((bar.job, bar.step)),
            load_number=load_number(timeline, load) if load else None,
            continues=continues_load(timeline, bar),
        )

    def _drive(self, trip: Trip) -> Drive:
        step = trip.step if (trip.job, trip.step) in self._timeline.bars else None
        start = self._when(trip.start)
        end = self._when(trip.end)
        loads = loads_of(self._timeline, trip)
        return Drive(start, end, trip.origin, trip.destination, trip.job, step, loads if loads > 1 else None)

    def _due(self, job: Job, units: float) -> Moment:
        """A date stays as it was typed, though the plan counts it to the nearest tick."""
        return job.due if isinstance(job.due, datetime) else self._when(units)

    def _when(self, units: float) -> Moment:
        return self._date(units) if self._timeline.instance.start else units
