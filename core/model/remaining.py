"""Splits a shop into its settled past and what is left to plan.

The solver and the lower bound see only what is left, so neither needs to know about progress, freezing
or cancelled jobs.
"""

from dataclasses import dataclass
from typing import NamedTuple

from core.model.calendar import Clock
from core.model.capabilities import Capabilities
from core.model.holds import held_jobs
from core.model.instance import Instance, Job, Operation
from core.model.schedule import ScheduledOperation, Trip
from core.model.ticks import to_ticks, to_units


@dataclass(frozen=True, slots=True)
class OpenJob:
    job: Job
    settled: int
    """How many of its operations are in the past."""
    place: str | None
    """Where it lies; None if it starts at whichever machine comes first."""
    ready: int
    planned: int
    """How many of its operations lie before any hold, the settled ones included."""

    @property
    def is_held(self) -> bool:
        return self.planned < len(self.job.operations)

    @property
    def to_plan(self) -> tuple[Operation, ...]:
        return self.job.operations[self.settled : self.planned]


@dataclass(frozen=True, slots=True)
class Remaining:
    """Times are ticks."""

    begin: int
    """Nothing that is left may start before this."""
    operations: tuple[ScheduledOperation, ...]
    """The settled ones. The settled trips are the instance's `fixed_trips`."""
    jobs: tuple[OpenJob, ...]
    """Those with an operation, or the way home, still to do, also if it is on hold."""
    completed: dict[str, int]
    """When each other job ended. A job cancelled before it began is in neither."""
    end: int
    """When the last job ended, or came to its hold, of which nothing is left to plan."""
    machines: dict[str, tuple[int, str | None]]
    """When each came free, and the family that it is set up for."""
    vehicles: dict[int, tuple[int, str]]
    """When and where each AGV comes free, unless that is at zero and as the rules have it."""
    released: dict[tuple[str, int], int]
    """When its worker left, or will leave, each settled operation that has one."""
    tools: dict[str, list[int]]
    """The ends of the settled operations that hold each tool at `begin`."""


class _Settled(NamedTuple):
    machine: str
    worker: str | None
    start: int
    released: int
    end: int


def remaining(instance: Instance) -> Remaining:
    clock, shop = Clock(instance), Capabilities(instance)
    now, frozen = (max(0, clock.ticks(moment or 0)) for moment in (instance.now, instance.frozen_until))
    begin = max(now, frozen)
    transport = instance.transport
    station = transport.station if transport else None
    home = station if transport and transport.return_to_station else None
    machines = {machine.name: (0, machine.set_up_for) for machine in instance.machines}
    starts = transport.vehicle_starts if transport else ()
    vehicles = {start.vehicle: (to_ticks(start.free_from), start.place) for start in starts}
    last_trips: dict[tuple[str | None, int | None], Trip] = {}
    for trip in sorted(instance.fixed_trips, key=lambda trip: (trip.start, trip.end)):
        vehicles[trip.vehicle] = to_ticks(trip.end), trip.destination
        last_trips[trip.job, trip.step] = trip

    settled, open_jobs, completed, released = [], [], {}, {}
    tools: dict[str, list[int]] = {tool.name: [] for tool in instance.tools}
    held = held_jobs(instance.jobs)
    end = 0
    for job in instance.jobs:
        planned = held.get(job.name, len(job.operations))
        place, ready, done = job.location or station, max(0, clock.ticks(job.release)), 0
        for operation in job.operations[:planned]:
            past = _settled(job, operation, clock, shop, now, frozen)
            if past is None:
                break
            place, ready, done = past.machine, past.end + to_ticks(operation.wait), done + 1
            span = to_units(past.start), to_units(past.end)
            settled.append(ScheduledOperation(job.name, done, place, *span, worker=past.worker))
            if past.worker is not None:
                released[job.name, done] = past.released
            if (
                past.end > past.start
                and past.end >= machines[place][0]
                and not shop.machines[place].unlimited
            ):
                machines[place] = past.end, job.family_of(operation)
            if operation.tool and past.end > max(past.start, begin):
                tools[operation.tool].append(past.end)
        carried = last_trips.get((job.name, done + 1))
        if carried:
            place, ready = carried.destination, max(ready, to_ticks(carried.end))
        if not job.cancelled and (done < len(job.operations) or home not in (None, place)):
            open_jobs.append(OpenJob(job, done, place if transport else None, max(ready, begin), planned))
        elif done or carried:
            completed[job.name] = ready
        if job.name in completed or (held.get(job.name) == done and (done or carried)):
            end = max(end, ready)
    return Remaining(
        begin, tuple(settled), tuple(open_jobs), completed, end, machines, vehicles, released, tools
    )


def _settled(
    job: Job, operation: Operation, clock: Clock, shop: Capabilities, now: int, frozen: int
) -> _Settled | None:
    """For an operation that has begun or is frozen."""
    actual, pin = operation.actual, operation.pin
    if actual:
        machine, worker, start = actual.machine, actual.worker, clock.ticks(actual.start)
        work, since = shop.work(job, operation, machine, worker), start
        if operation.pieces_done or actual.counted_at is not None:
            since = now if actual.counted_at is None else clock.ticks(actual.counted_at)
        released, end = shop.finish(machine, worker, since, work)
        end = max(now, end) if actual.end is None else clock.ticks(actual.end)
        if work.tended in (0, work.length):
            released = end if shop.machines[machine].tending == "all" or work.tended else start
        return _Settled(machine, worker, start, min(released, end), end)
    if pin and pin.start is not None and not job.cancelled and (start := clock.ticks(pin.start)) < frozen:
        work = shop.work(job, operation, pin.machine, pin.worker)
        return _Settled(pin.machine, pin.worker, start, *shop.finish(pin.machine, pin.worker, start, work))
    return None
