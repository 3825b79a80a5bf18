"""A schedule indexed by job, machine and vehicle, in ticks: the ground that every question starts from."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from heapq import heappop, heappush
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from core.i18n import _
from core.model.calendar import Calendar, Clock
from core.model.capabilities import Capabilities, Work, capabilities_of, without_tool_change
from core.model.instance import Instance, Job, Operation, with_fleet
from core.model.memo import memoized
from core.model.on_hold import held_jobs
from core.model.overlap import first_pieces_done, sent_to
from core.model.schedule import Schedule, ScheduledOperation, Trip
from core.model.started_work import FixedOperation, begun_work
from core.model.ticks import to_ticks, to_units
from core.model.travel import Travel
from core.model.wording import when

Key = tuple[str, int]
"""A job's name and a step, from 1."""


class Visit(NamedTuple):
    """The time for which an operation occupies a machine, a worker or a tool."""

    start: int
    end: int
    key: Key


class Run(NamedTuple):
    """How an operation spends its time in the schedule, in ticks."""

    job: Job
    bar: ScheduledOperation
    start: int
    end: int
    work: Work | None
    """What it needs there. None if its machine cannot do it."""
    released: int
    """When its worker is free again. That is its start if it needs none, or names none of the shop's."""
    tending: int
    """The working time until then."""
    worked: int
    """All the time in which it advances. Its tended part stands still while the worker is away."""
    is_unbroken: bool
    """Its machine, and its worker if it names one, work all the time from its start to its end."""


class OvenLoad(NamedTuple):
    """The operations that are in an oven together."""

    machine: str
    start: int
    end: int
    keys: tuple[Key, ...]
    family: str | None
    size: float
    """Of all its operations."""
    capacity: float


def step_name(job: Job | str, step: int) -> str:
    """Returns a step's name for a sentence: by its operation number if it has one, or else its position."""
    if isinstance(job, Job) and 1 <= step <= len(job.operations) and job.operations[step - 1].number:
        return _("{job}, operation {number}").format(job=job.name, number=job.operations[step - 1].number)
    return _("{job}, step {step}").format(job=job if isinstance(job, str) else job.name, step=step)


def step_name_in(instance: Instance, job: str, step: int) -> str:
    """Returns `step_name` for a job's name. For many steps, `Timeline.step_name` is quicker."""
    return step_name(next((own for own in instance.jobs if own.name == job), job), step)


def beyond_capacity(
    visits: list[Visit], capacity: int, is_fact: Callable[[Key], bool]
) -> Iterator[tuple[Visit, Visit]]:
    """Yields each planned visit that finds no room, with the one that would have to end first."""
    running: list[tuple[int, Visit]] = []
    for visit in sorted(visits, key=lambda visit: (visit.start, not is_fact(visit.key), visit.end)):
        while running and running[0][0] <= visit.start:
            heappop(running)
        if visit.end > visit.start:
            if len(running) >= capacity and not is_fact(visit.key):
                yield visit, running[0][1]
            heappush(running, (visit.end, visit))


class Timeline:
    """Indexes any schedule, also one that breaks rules. Entries that name no step are left out."""

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        instance = with_fleet(instance, schedule.vehicles)
        self.instance = instance
        self.schedule = schedule
        self.clock = Clock(instance)
        self.shop = capabilities_of(instance)
        self.travel = Travel(instance)
        self.hours = self.shop.machine_hours
        self.jobs = {job.name: job for job in instance.jobs}
        self.machines = {machine.name: machine for machine in instance.machines}
        self.held = held_jobs(instance.jobs)
        """The jobs that stop at a hold, with how many of their steps are planned."""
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
        for trip in sorted(schedule.trips, key=attrgetter("start", "end")):
            self.routes[trip.vehicle].append(trip)
            if trip.job is not None:
                self.carriages.setdefault((trip.job, trip.step or 0), []).append(trip)

    def release(self, job: Job) -> int:
        """Returns when the job may begin, which is no sooner than time zero."""
        return max(0, self.clock.ticks(job.release))

    def operation(self, key: Key) -> Operation | None:
        """Returns the step's operation, or None if the shop has no such step."""
        job = self.jobs.get(key[0])
        return job.operations[key[1] - 1] if job and 1 <= key[1] <= len(job.operations) else None

    def has_begun(self, key: Key) -> bool:
        """Whether the step has a start on record."""
        operation = self.operation(key)
        return bool(operation and operation.actual)

    def ready(self, job: Job, step: int) -> int:
        """Returns when all of the job could leave for this step, if it waited for no other job."""
        before = self.bars.get((job.name, step - 1))
        if before is None or not 2 <= step <= len(job.operations) + 1:
            return self.release(job)
        return to_ticks(before.end) + to_ticks(job.operations[step - 2].wait)

    def sent_ahead(self, job: Job, step: int) -> tuple[int, int] | None:
        """Returns when the first and the last pieces reach a step, or None unless they are sent ahead."""
        before = self.bars.get((job.name, step - 1))
        bar = self.bars.get((job.name, step))
        if not (before and bar and sent_to(job, step - 1)):
            return None
        operation = without_tool_change(job.operations[step - 2], before.tool_kept)
        if not self.shop.can_do(operation, before.machine) or bar.machine not in self.machines:
            return None
        if operation.actual:
            first = self.begun[job.name, step - 1].first_done
        else:
            start = to_ticks(before.start)
            first = first_pieces_done(self.shop, job, operation, before.machine, before.worker, start)
        on_the_way = to_ticks(operation.wait) + self.travel.ticks(before.machine, bar.machine)
        return first + on_the_way, to_ticks(before.end) + on_the_way

    @cached_property
    def begun(self) -> Mapping[Key, FixedOperation]:
        """The operations with an `actual`, as every schedule must show them."""
        return begun_work(self.instance)

    @cached_property
    def loads(self) -> dict[str, list[OvenLoad]]:
        """Each oven's loads, by start."""
        loads: dict[str, list[OvenLoad]] = {}
        for oven, capacity in self.shop.ovens.items():
            loads[oven] = []
            for start, together in groupby(self.visits[oven], lambda visit: visit.start):
                _starts, ends, keys = zip(*together, strict=True)
                size = sum(to_ticks(operation.size) for operation in map(self.operation, keys) if operation)
                family = self.family(keys[0])
                loads[oven].append(OvenLoad(oven, start, max(ends), keys, family, to_units(size), capacity))
        return loads

    @cached_property
    def load_of(self) -> dict[Key, OvenLoad]:
        """The load of each operation that is in an oven."""
        return {key: load for loads in self.loads.values() for load in loads for key in load.keys}

    def running_hours(self, bar: ScheduledOperation) -> Calendar:
        """Returns the hours in which the part of an operation advances that needs no worker."""
        operation = self.operation((bar.job, bar.step))
        unattended = operation is not None and self.shop.is_unattended(operation, bar.machine)
        return self.shop.running_hours(bar.machine, unattended)

    def completion(self, job: Job) -> int | None:
        """Returns when the job is complete, or None if it is not in the schedule or stops at a hold."""
        return None if job.name in self.held else self.last_end(job)

    def last_end(self, job: Job) -> int | None:
        """Returns when all that is planned of a job is over, its wait included. None if nothing is."""
        for step in range(len(job.operations) + 1, 0, -1):
            trips = self.carriages.get((job.name, step))
            if step > 1 and (job.name, step - 1) in self.bars:
                return max(self.ready(job, step), to_ticks(trips[-1].end) if trips else 0)
            if trips:
                return to_ticks(trips[-1].end)
        return None

    @cached_property
    def runs(self) -> dict[Key, Run]:
        """The run of each operation that is a step of the shop, on one of its machines."""
        known = _known_runs(self.shop)
        runs = {}
        for job in self.instance.jobs:
            for step, operation in enumerate(job.operations, 1):
                key = (job.name, step)
                bar = self.bars.get(key)
                if bar is None or bar.machine not in self.machines:
                    continue
                run = known.get(key)
                if run is None or run.job is not job or not _is_done_alike(run.bar, bar):
                    run = self._run(job, operation, bar, self._work(job, operation, bar))
                elif run.bar.start != bar.start or run.bar.end != bar.end:
                    run = self._run(job, operation, bar, run.work)
                runs[key] = run
        known.clear()
        known.update(runs)
        return runs

    def _work(self, job: Job, operation: Operation, bar: ScheduledOperation) -> Work | None:
        if not self.shop.can_do(operation, bar.machine):
            return None
        return self.shop.work(job, without_tool_change(operation, bar.tool_kept), bar.machine, bar.worker)

    def _run(self, job: Job, operation: Operation, bar: ScheduledOperation, work: Work | None) -> Run:
        shop = self.shop
        machine = bar.machine
        start = to_ticks(bar.start)
        end = to_ticks(bar.end)
        together = shop.hours(machine, bar.worker)
        worked_before = together.worked(start)
        is_unbroken = together.worked(end) - worked_before == end - start
        if work is None or bar.worker not in shop.worker_hours or not shop.crews[machine]:
            released = start
        elif work.tended == work.length > 0 or shop.worker_stays(operation, machine):
            released = end
        elif is_unbroken:
            released = min(end, start + work.tended)
        else:
            released = min(end, together.finish(start, work.tended))
        if is_unbroken:
            return Run(job, bar, start, end, work, released, released - start, end - start, True)
        tending = together.worked(released) - worked_before
        alone = shop.running_hours(machine, shop.is_unattended(operation, machine))
        worked = tending + alone.worked(end) - alone.worked(released)
        return Run(job, bar, start, end, work, released, tending, worked, False)

    def tended_until(self, bar: ScheduledOperation) -> int:
        """Returns when the operation's worker is free again; its start if it has none."""
        run = self.runs.get((bar.job, bar.step))
        return run.released if run else to_ticks(bar.start)

    @cached_property
    def worker_visits(self) -> dict[str, list[Visit]]:
        """The tended parts that each worker does, by start."""
        rows: dict[str, list[Visit]] = {worker.name: [] for worker in self.instance.workers}
        if not rows:
            return rows
        for key, run in self.runs.items():
            if run.released > run.start and (worker := self.bars[key].worker) is not None:
                rows[worker].append(Visit(run.start, run.released, key))
        return {name: sorted(row) for name, row in rows.items()}

    def is_fixed(self, trip: Trip) -> bool:
        """Whether one of the schedule's trips has begun or is frozen."""
        return id(trip) in self._fixed_trip_ids

    @cached_property
    def _fixed_trip_ids(self) -> set[int]:
        """Hashing a trip is slow, so that is done only for those that may be copies of fixed ones."""
        fixed = self.instance.fixed_trips
        ids = set(map(id, fixed))
        last_start = max((trip.start for trip in fixed), default=-1)
        others = [trip for trip in self.schedule.trips if trip.start <= last_start and id(trip) not in ids]
        starts = {trip.start for trip in others}
        alike = {trip for trip in fixed if trip.start in starts}
        return ids | {id(trip) for trip in others if trip in alike}

    @cached_property
    def tool_visits(self) -> dict[str, list[Visit]]:
        """The operations that hold a copy of each tool, by start. A kept tool is held since its last use."""
        rows: dict[str, list[Visit]] = {tool.name: [] for tool in self.instance.tools}
        if not rows:
            return rows
        for job in self.instance.jobs:
            for step, operation in enumerate(job.operations, 1):
                if operation.tool in rows and (visit := self._tool_visit((job.name, step))):
                    rows[operation.tool].append(visit)
        return {name: sorted(row) for name, row in rows.items()}

    def _tool_visit(self, key: Key) -> Visit | None:
        bar = self.bars.get(key)
        if bar is None or bar.end <= bar.start or bar.machine not in self.visits:
            return None
        visit = Visit(to_ticks(bar.start), to_ticks(bar.end), key)
        if not bar.tool_kept:
            return visit
        row = self.visits[bar.machine]
        position = bisect_left(row, visit)
        last_end = row[position - 1].end if position else 0
        return visit._replace(start=min(last_end, visit.start))

    def setup(self, machine: str, position: int) -> int:
        """Returns the working time of the setup before the machine's visit at `position`."""
        row = self.visits[machine]
        setups = self.machines[machine].setups
        if not setups or self.shares_load(machine, position):
            return 0
        before = self.family(row[position - 1].key) if position else self.machines[machine].set_up_for
        times = setups.get(before or "")
        return to_ticks(times.get(self.family(row[position].key) or "", 0)) if times else 0

    def shares_load(self, machine: str, position: int) -> bool:
        """Whether the machine's visit at `position` is in one load with the visit before it."""
        row = self.visits[machine]
        return machine in self.shop.ovens and position > 0 and row[position].start == row[position - 1].start

    def family(self, key: Key) -> str | None:
        """Returns the step's own family, or else its job's."""
        return self._families.get(key)

    @cached_property
    def _families(self) -> dict[Key, str | None]:
        return {
            (job.name, step): job.family_of(operation)
            for job in self.instance.jobs
            for step, operation in enumerate(job.operations, 1)
        }

    def step_name(self, job: str, step: int) -> str:
        """Returns the step's name for a sentence."""
        return step_name(self.jobs.get(job, job), step)

    def when(self, ticks: int) -> str:
        """Returns a moment as the user reads it."""
        return when(self.instance, ticks)


@memoized(latest=2)
def _known_runs(_shop: Capabilities) -> dict[Key, Run]:
    """The runs of the latest plan in this shop, which `runs` renews. An edit leaves most as they were."""
    return {}


def _is_done_alike(one: ScheduledOperation, other: ScheduledOperation) -> bool:
    return one.machine == other.machine and one.worker == other.worker and one.tool_kept == other.tool_kept


@memoized(latest=4)
def timeline_of(instance: Instance, schedule: Schedule) -> Timeline:
    """Returns the schedule's timeline, which all who ask about this plan share."""
    return Timeline(instance, schedule)
