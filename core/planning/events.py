"""Breakdowns and cancellations. Each raises InputError if it cannot be done."""

from dataclasses import replace

from core.i18n import _
from core.model.calendar import Clock
from core.model.instance import Instance, Moment
from core.model.links import awaited_by
from core.model.ticks import to_ticks, to_units
from core.planning.edits import job_named, refuse, valid
from core.planning.pins import thaw_from, unfreeze


def add_breakdown(instance: Instance, machine: str, begin: Moment, end: Moment) -> Instance:
    """Work on the machine resumes after the repair. A freeze ends at the breakdown."""
    if all(other.name != machine for other in instance.machines):
        refuse(machine, _("there is no such machine"))
    machines = [
        replace(m, downtime=(*m.downtime, (begin, end))) if m.name == machine else m
        for m in instance.machines
    ]
    instance = valid(replace(instance, machines=tuple(machines)))
    clock, since = Clock(instance), Clock(instance).ticks(begin)
    # The frozen operation that the breakdown cuts into will end later than its followers allow.
    return (
        unfreeze(instance, to_units(max(0, since)))
        if since < clock.ticks(instance.frozen_until or 0)
        else instance
    )


def cancel_job(instance: Instance, name: str) -> Instance:
    """It finishes its running operation or trip, then leaves. A freeze ends where it was next due.

    The jobs that waited for it no longer do: see `release_warning`.
    """
    job, clock = job_named(instance, name), Clock(instance)
    now = clock.ticks(instance.now or 0)
    coming = [to_ticks(trip.start) for trip in instance.fixed_trips if trip.job == name]
    coming += [clock.ticks(op.pin.start) for op in job.operations if op.pin and op.pin.start is not None]
    if coming := [time for time in coming if time >= now]:
        instance = thaw_from(instance, min(coming))
    cancelled = replace(job, cancelled=True, operations=tuple(replace(op, pin=None) for op in job.operations))
    return replace(
        instance, jobs=tuple(cancelled if other.name == name else other for other in instance.jobs)
    )


def waiting_for(instance: Instance, name: str) -> list[str]:
    """The unfinished jobs that wait for this one."""
    return [
        job.name
        for job in instance.jobs
        if not job.cancelled and name in awaited_by(job) and not job.operations[-1].actual
    ]


def release_warning(instance: Instance, cancelled: str) -> str:
    """Names the unfinished jobs that wait for this one until it is cancelled. Empty if there are none."""
    waiting = waiting_for(instance, cancelled)
    text = _("These jobs waited for {job}, and now go ahead without it: {jobs}.")
    return text.format(job=cancelled, jobs=", ".join(waiting)) if waiting else ""
