"""The figures of a schedule. Times are units, and shares run from 0 to 1."""

from dataclasses import dataclass

from core.analysis import utilisation
from core.analysis.chances import Chances
from core.analysis.order_states import OrderState, state_of
from core.analysis.shuttles import legs
from core.analysis.timeline import Timeline, timeline_of
from core.analysis.utilisation import MachineFigures, ToolFigures, WorkerFigures, share
from core.model.components import top_orders
from core.model.instance import Instance, Job
from core.model.memo import memoized
from core.model.objective import OBJECTIVES
from core.model.overlap import sent_to
from core.model.schedule import Schedule, ScheduledOperation
from core.model.ticks import TICKS_PER_UNIT, to_ticks, to_units


@dataclass(frozen=True, slots=True)
class JobFigures:
    """When a job starts and finishes, how late that is, and how long it waits."""

    name: str
    start: float
    finish: float
    due: float | None
    lateness: float | None
    """Below zero when early; None without a due date."""
    waiting: float
    """The time in which it could have gone on, but was neither worked on nor carried.

    It counts from its release, or from when the jobs in its `after` are complete. An operation's `wait`
    is part of the routing, and does not count.
    """
    agv_waiting: float
    """The part of that spent waiting for an AGV."""
    state: OrderState
    is_component: bool = False

    @property
    def late(self) -> bool:
        """Whether it is late and something can still be done about that.

        A finished order is not. Nor is a component: the order that it is made for is late in its place.
        """
        return (self.lateness or 0) > 0 and not self.state.is_finished and not self.is_component


@dataclass(frozen=True, slots=True)
class VehicleFigures:
    """How an AGV spends its time, in shares of the makespan."""

    vehicle: int
    trips: int
    """How many loaded trips it makes."""
    loaded: float
    empty: float
    idle: float


@dataclass(frozen=True, slots=True)
class Figures:
    """All figures of one schedule."""

    makespan: float
    tardiness: float
    """Weighted, and of finished orders too."""
    late_jobs: int
    machine_use: float
    """The share of all working time spent on operations. Outside work does not count."""
    agv_use: float | None
    """The AGVs' mean driving share; None with no trips, and with unlimited AGVs."""
    agv_waiting: float
    jobs: tuple[JobFigures, ...]
    machines: tuple[MachineFigures, ...]
    vehicles: tuple[VehicleFigures, ...]
    """Only of a fleet: with unlimited AGVs, a trip's `vehicle` is just a lane of the chart."""
    centres: tuple[MachineFigures, ...]
    workers: tuple[WorkerFigures, ...]
    tools: tuple[ToolFigures, ...]
    on_hold: tuple[str, ...] = ()
    """The jobs that stop at a hold. They have no finish, so they are not among `jobs`."""
    stock_days: float = 0
    """How long the open orders that finish early lie until they are due, in all."""
    chances: Chances | None = None
    """For a shop with variation, once the floor simulator has run the plan."""

    @property
    def worker_use(self) -> float:
        """The share of all workers' working time spent tending machines."""
        tending = sum(row.use * row.available for row in self.workers)
        return share(tending, sum(row.available for row in self.workers))

    def latest_first(self) -> list[JobFigures]:
        """Returns the late jobs, the latest first."""
        return sorted((row for row in self.jobs if row.late), key=lambda row: -(row.lateness or 0))

    def rank(self, objective: str) -> tuple[float, float]:
        """Returns a key by which plans sort from best to worst under this objective."""
        return OBJECTIVES[objective].rank(self)


@memoized(latest=4)
def figures(instance: Instance, schedule: Schedule) -> Figures:
    """Works out how well the schedule serves the orders, and how much it uses each resource."""
    timeline = timeline_of(instance, schedule)
    components = top_orders(instance.jobs)
    jobs = tuple(row for job in instance.jobs if (row := _job(timeline, job, job.name in components)))
    machines = utilisation.machine_figures(timeline)
    vehicles = _vehicles(timeline) if timeline.travel.fleet else ()
    tardiness = sum(
        to_ticks(timeline.jobs[row.name].weight) * max(0, to_ticks(row.lateness or 0)) for row in jobs
    )
    agv_use = None
    if vehicles and schedule.trips:
        agv_use = 1 - sum(row.idle for row in vehicles) / len(vehicles)
    return Figures(
        makespan=schedule.makespan,
        tardiness=tardiness / TICKS_PER_UNIT**2,
        late_jobs=sum(1 for row in jobs if row.late),
        machine_use=utilisation.pooled("", machines).use,
        agv_use=agv_use,
        agv_waiting=round(sum(row.agv_waiting for row in jobs), 3),
        jobs=jobs,
        machines=machines,
        vehicles=vehicles,
        centres=utilisation.centre_figures(timeline, machines),
        workers=utilisation.worker_figures(timeline),
        tools=utilisation.tool_figures(timeline),
        on_hold=tuple(job.name for job in instance.jobs if job.name in timeline.held),
        stock_days=_stock_days(timeline, jobs),
    )


def _stock_days(timeline: Timeline, jobs: tuple[JobFigures, ...]) -> float:
    early = sum(max(0, -(row.lateness or 0)) for row in jobs if not row.state.is_finished)
    return round(early * timeline.clock.seconds_per_unit / (24 * 3600), 3)


def components_complete(timeline: Timeline, job: Job) -> int:
    """Returns when the last of the jobs in `job.after` is complete, or 0 if there is none."""
    awaited = filter(None, map(timeline.jobs.get, job.after))
    return max((timeline.completion(other) or 0 for other in awaited if not other.cancelled), default=0)


def _job(timeline: Timeline, job: Job, is_component: bool) -> JobFigures | None:
    finish = timeline.completion(job)
    if finish is None:
        return None
    first = finish
    busy = 0
    agv_waiting = 0
    components = components_complete(timeline, job)
    for step in range(1, len(job.operations) + 2):
        key = (job.name, step)
        trips = timeline.carriages.get(key, ())
        for trip in trips:
            busy += to_ticks(trip.end) - to_ticks(trip.start)
        if trips:
            left = to_ticks(trips[0].start)
            first = min(first, left)
            if timeline.travel.fleet:
                agv_waiting += _agv_waiting(timeline, job, step, left, components)
        if run := timeline.runs.get(key):
            first = min(first, run.start)
            busy += run.worked
            if job.operations[step - 1].wait:
                busy += waited_after(timeline, job, step)
            if sent_to(job, step - 1):
                busy -= _overlap(timeline, job, timeline.bars[key])
    could_begin = max(timeline.release(job), min(first, components))
    due = None if job.due is None or job.cancelled else timeline.clock.ticks(job.due)
    return JobFigures(
        job.name,
        to_units(first),
        to_units(finish),
        None if due is None else to_units(due),
        None if due is None else to_units(finish - due),
        to_units(max(0, finish - could_begin - busy)),
        to_units(agv_waiting),
        state_of(timeline, job),
        is_component,
    )


def _agv_waiting(timeline: Timeline, job: Job, step: int, left: int, components: int) -> int:
    """Ticks for which a job that `left` for this step then had been waiting only for an AGV."""
    ready = timeline.ready(job, step)
    # The present and the components hold back only a trip that leaves after them.
    for moment in (timeline.begin, components):
        if ready < moment <= left:
            ready = moment
    return max(0, left - ready)


def _overlap(timeline: Timeline, job: Job, bar: ScheduledOperation) -> int:
    """Ticks of its work on pieces that were sent ahead, which count for the step before it already."""
    worked = timeline.running_hours(bar).worked
    until = min(to_ticks(bar.end), timeline.ready(job, bar.step))
    return max(0, worked(until) - worked(to_ticks(bar.start)))


def waited_after(timeline: Timeline, job: Job, step: int) -> int:
    """Returns the ticks of a planned step's `wait`. What really happened next may have cut it short."""
    wait = to_ticks(job.operations[step - 1].wait)
    if not wait:
        return 0
    end = to_ticks(timeline.bars[job.name, step].end)
    trips = timeline.carriages.get((job.name, step + 1))
    goes_on = trips[0] if trips else timeline.bars.get((job.name, step + 1))
    return max(0, min(wait, to_ticks(goes_on.start) - end)) if goes_on else wait


def _vehicles(timeline: Timeline) -> tuple[VehicleFigures, ...]:
    # AGVs beyond one per operation can never all be used, so a huge fleet gets no row for each.
    fleet = min(timeline.travel.fleet or 0, max(len(timeline.schedule.operations) + len(timeline.jobs), 16))
    has_shuttles = any(job.per_trip for job in timeline.instance.jobs)
    rows = []
    for vehicle in sorted({*timeline.routes, *range(1, fleet + 1)}):
        route = timeline.routes.get(vehicle, [])
        if has_shuttles:
            route = [way for trip in route for way in legs(timeline, trip)]
        makespan = timeline.schedule.makespan
        carrying = [trip.end - trip.start for trip in route if trip.job is not None]
        loaded = share(sum(carrying), makespan)
        empty = share(sum(trip.end - trip.start for trip in route if trip.job is None), makespan)
        rows.append(VehicleFigures(vehicle, len(carrying), loaded, empty, max(0, 1 - loaded - empty)))
    return tuple(rows)
