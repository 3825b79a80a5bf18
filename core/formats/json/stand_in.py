"""Keeps a saved plan that no longer fits its data, as after the file was edited by hand.

The data that it was made for is lost. A shop that does fit is worked out from the schedule, so that the plan
can be shown as out of date and replanned from. That shop is never saved: the plan is written as it was read.
"""

from collections import defaultdict
from dataclasses import replace

from core.analysis.feasibility import check
from core.model.capabilities import Capabilities
from core.model.instance import SECONDS_PER_UNIT, Instance, Job, Machine, Operation
from core.model.limits import MAX_TIME
from core.model.project import Plan
from core.model.schedule import Schedule, ScheduledOperation
from core.model.ticks import to_ticks, to_units
from core.model.validation import validate


def with_stand_in(stored: Plan, today: Instance) -> Plan:
    """Returns the plan with as much of today's shop, and of its own trips, as passes the check."""
    if validate(today):  # it was saved half typed
        today = Instance((), (), time_unit=today.time_unit)
    times = [time for bar in stored.schedule.operations for time in (bar.start, bar.end)]
    if today.time_unit in SECONDS_PER_UNIT and all(abs(time) <= MAX_TIME for time in times):
        for with_hours, with_trips in ((True, True), (False, True), (True, False), (False, False)):
            schedule = _plain(stored.schedule, with_trips)
            shop = _machines_of(schedule, today, with_hours)
            jobs = _jobs_of(schedule, today, shop)
            shop = replace(shop, jobs=jobs, transport=today.transport if with_trips else None)
            if not validate(shop) and not check(shop, schedule):
                return replace(stored, instance=shop, schedule=schedule, as_saved=stored)
    # The schedule contradicts itself, so nothing of it can be shown.
    return replace(stored, instance=Instance((), ()), schedule=Schedule(0, ()), as_saved=stored)


def _machines_of(schedule: Schedule, today: Instance, with_hours: bool) -> Instance:
    machines = {}
    for old in today.machines:
        machine = Machine(old.name, centre=old.centre, unlimited=old.unlimited)
        if with_hours:
            machine = replace(machine, shifts=old.shifts, downtime=old.downtime, overtime=old.overtime)
        machines[old.name] = machine
    for bar in schedule.operations:
        machines.setdefault(bar.machine, Machine(bar.machine))
    return Instance(
        tuple(machines.values()), (), name=today.name, time_unit=today.time_unit, start=today.start
    )


def _plain(schedule: Schedule, with_trips: bool) -> Schedule:
    bars = tuple(ScheduledOperation(b.job, b.step, b.machine, b.start, b.end) for b in schedule.operations)
    trips = schedule.trips if with_trips else ()
    ends = [bar.end for bar in bars] + [trip.end for trip in trips if trip.job is not None]
    return Schedule(max(ends, default=0), bars, trips, vehicles=schedule.vehicles if with_trips else None)


def _jobs_of(schedule: Schedule, today: Instance, machines: Instance) -> tuple[Job, ...]:
    shop = Capabilities(machines)
    bars_by_job = defaultdict(list)
    for bar in sorted(schedule.operations, key=lambda bar: bar.step):
        bars_by_job[bar.job].append(bar)
    known = {job.name: job for job in today.jobs}
    jobs = []
    for name, bars in bars_by_job.items():
        job = known.get(name) or Job(name, ())
        # Where steps have come or gone, today's names no longer say which is which.
        steps = job.operations if len(job.operations) == len(bars) else [Operation({}) for _bar in bars]
        operations = tuple(_as_planned(step, bar, shop) for step, bar in zip(steps, bars, strict=True))
        jobs.append(
            Job(name, operations, quantity=job.quantity, due=job.due, weight=job.weight, lot_of=job.lot_of)
        )
    return tuple(jobs)


def _as_planned(step: Operation, bar: ScheduledOperation, shop: Capabilities) -> Operation:
    hours = shop.hours(bar.machine, None)
    worked = hours.worked(to_ticks(bar.end)) - hours.worked(to_ticks(bar.start))
    return Operation({bar.machine: 0}, fixed=to_units(worked), name=step.name, number=step.number)
