"""Splits a shop into its settled past and what is left to plan.

The solver and the lower bound see only what is left, so neither needs to know about progress, freezing
or cancelled jobs.
"""

from dataclasses import dataclass

from core.model.calendar import Calendar, Clock, calendars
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


@dataclass(frozen=True, slots=True)
class Remaining:
    """Times are ticks."""

    begin: int
    """Nothing that is left may start before this."""
    operations: tuple[ScheduledOperation, ...]
    """The settled ones. The settled trips are the instance's `fixed_trips`."""
    jobs: tuple[OpenJob, ...]
    """Those with an operation, or the way home, still to do."""
    completed: dict[str, int]
    """When each other job ended. A job cancelled before it began is in neither."""
    machines: dict[str, tuple[int, str | None]]
    """When each came free, and the family that it is set up for."""
    vehicles: dict[int, tuple[int, str]]
    """When and where each AGV comes free, unless that is at zero and as the rules have it."""


def remaining(instance: Instance) -> Remaining:
    clock, hours = Clock(instance), calendars(instance)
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

    settled, open_jobs, completed = [], [], {}
    for job in instance.jobs:
        place, ready, done = job.location or station, max(0, clock.ticks(job.release)), 0
        for operation in job.operations:
            past = _settled(job, operation, clock, hours, now, frozen)
            if past is None:
                break
            place, start, ready = past
            done += 1
            settled.append(ScheduledOperation(job.name, done, place, to_units(start), to_units(ready)))
            if ready > start and ready >= machines[place][0]:
                machines[place] = ready, job.family
        carried = last_trips.get((job.name, done + 1))
        if carried:
            place, ready = carried.destination, max(ready, to_ticks(carried.end))
        if not job.cancelled and (done < len(job.operations) or home not in (None, place)):
            open_jobs.append(OpenJob(job, done, place if transport else None, max(ready, begin)))
        elif done or carried:
            completed[job.name] = ready
    return Remaining(begin, tuple(settled), tuple(open_jobs), completed, machines, vehicles)


def _settled(
    job: Job, operation: Operation, clock: Clock, hours: dict[str, Calendar], now: int, frozen: int
) -> tuple[str, int, int] | None:
    """The machine, start and end of an operation that has begun or is frozen."""
    actual, pin = operation.actual, operation.pin
    if actual:
        machine, start = actual.machine, clock.ticks(actual.start)
        if actual.end is not None:
            return machine, start, clock.ticks(actual.end)
        return machine, start, max(now, hours[machine].finish(start, operation.length(machine, job.quantity)))
    if pin and pin.start is not None and not job.cancelled and (start := clock.ticks(pin.start)) < frozen:
        return (
            pin.machine,
            start,
            hours[pin.machine].finish(start, operation.length(pin.machine, job.quantity)),
        )
    return None
