"""The figures of a schedule. Times are units, and shares run from 0 to 1."""

from collections import Counter
from dataclasses import dataclass

from core.analysis.setups import setups_on
from core.analysis.timeline import Timeline
from core.model.instance import Instance, Job
from core.model.objective import OBJECTIVES
from core.model.schedule import Schedule
from core.model.ticks import TICKS_PER_UNIT, to_ticks, to_units


@dataclass(frozen=True, slots=True)
class JobFigures:
    name: str
    start: float
    finish: float
    due: float | None
    lateness: float | None
    """Below zero when early; None without a due date."""
    waiting: float
    """From release to finish, all the time that it was neither worked on nor carried."""
    agv_waiting: float
    """The part of that spent waiting for an AGV."""

    @property
    def late(self) -> bool:
        return (self.lateness or 0) > 0


@dataclass(frozen=True, slots=True)
class MachineFigures:
    """Shares of its working time between zero and the makespan."""

    name: str
    operations: int
    available: float
    working: float
    setup: float
    idle: float


@dataclass(frozen=True, slots=True)
class VehicleFigures:
    """Shares of the makespan."""

    vehicle: int
    trips: int
    """Loaded ones."""
    loaded: float
    empty: float
    idle: float


@dataclass(frozen=True, slots=True)
class Figures:
    makespan: float
    tardiness: float
    """Weighted."""
    late_jobs: int
    machine_use: float
    """The share of all working time spent on operations."""
    agv_use: float | None
    """The AGVs' mean driving share; None with no trips."""
    agv_waiting: float
    jobs: tuple[JobFigures, ...]
    machines: tuple[MachineFigures, ...]
    vehicles: tuple[VehicleFigures, ...]

    def rank(self, objective: str) -> tuple[float, float]:
        """Lower is better."""
        return OBJECTIVES[objective].rank(self)


def figures(instance: Instance, schedule: Schedule) -> Figures:
    line = Timeline(instance, schedule)
    jobs = tuple(row for job in instance.jobs if (row := _job(line, job)))
    machines, vehicles = _machines(line), _vehicles(line)
    tardiness = sum(
        to_ticks(line.jobs[row.name].weight) * to_ticks(row.lateness or 0) for row in jobs if row.late
    )
    available = sum(row.available for row in machines)
    return Figures(
        makespan=schedule.makespan,
        tardiness=tardiness / TICKS_PER_UNIT**2,
        late_jobs=sum(row.late for row in jobs),
        machine_use=_share(sum(row.working * row.available for row in machines), available),
        agv_use=1 - sum(row.idle for row in vehicles) / len(vehicles) if schedule.trips else None,
        agv_waiting=round(sum(row.agv_waiting for row in jobs), 3),
        jobs=jobs,
        machines=machines,
        vehicles=vehicles,
    )


def _job(line: Timeline, job: Job) -> JobFigures | None:
    finish = line.completion(job)
    if finish is None:
        return None
    first, busy, agv_waiting = finish, 0, 0
    for step in range(1, len(job.operations) + 2):
        for at, trip in enumerate(line.carriages.get((job.name, step), ())):
            start = to_ticks(trip.start)
            first, busy = min(first, start), busy + to_ticks(trip.end) - start
            if at == 0 and line.travel.fleet:
                could_leave = line.ready(job, step)
                agv_waiting += max(
                    0, start - (max(could_leave, line.begin) if start >= line.begin else could_leave)
                )
        if bar := line.bars.get((job.name, step)):
            hours, start = line.hours[bar.machine], to_ticks(bar.start)
            first, busy = min(first, start), busy + hours.worked(to_ticks(bar.end)) - hours.worked(start)
    due = None if job.due is None or job.cancelled else line.clock.ticks(job.due)
    return JobFigures(
        job.name,
        to_units(first),
        to_units(finish),
        None if due is None else to_units(due),
        None if due is None else to_units(finish - due),
        to_units(max(0, finish - line.release(job) - busy)),
        to_units(agv_waiting),
    )


def _machines(line: Timeline) -> tuple[MachineFigures, ...]:
    setups: Counter[str] = Counter()
    for bar in setups_on(line):
        setups[bar.machine] += to_ticks(bar.length)
    rows = []
    for name, visits in line.visits.items():
        worked = line.hours[name].worked
        available = worked(to_ticks(line.schedule.makespan))
        working = _share(sum(worked(visit.end) - worked(visit.start) for visit in visits), available)
        setup = _share(setups[name], available)
        rows.append(
            MachineFigures(
                name, len(visits), to_units(available), working, setup, max(0, 1 - working - setup)
            )
        )
    return tuple(rows)


def _vehicles(line: Timeline) -> tuple[VehicleFigures, ...]:
    # AGVs beyond one per operation can never all be used, so a huge fleet gets no row for each.
    fleet = min(line.travel.fleet or 0, max(len(line.schedule.operations) + len(line.jobs), 16))
    rows = []
    for vehicle in sorted({*line.routes, *range(1, fleet + 1)}):
        route, makespan = line.routes.get(vehicle, []), line.schedule.makespan
        loaded = _share(sum(trip.end - trip.start for trip in route if trip.job is not None), makespan)
        empty = _share(sum(trip.end - trip.start for trip in route if trip.job is None), makespan)
        trips = sum(trip.job is not None for trip in route)
        rows.append(VehicleFigures(vehicle, trips, loaded, empty, max(0, 1 - loaded - empty)))
    return tuple(rows)


def _share(part: float, whole: float) -> float:
    return part / whole if whole else 0.0
