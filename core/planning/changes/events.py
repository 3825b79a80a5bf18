"""Breakdowns and cancellations. Each raises InputError if it cannot be done."""

from dataclasses import replace

from core.i18n import _
from core.model.calendar import Clock
from core.model.changes.components import follow_orders
from core.model.changes.working_time import change_owners
from core.model.instance import Instance, Moment
from core.model.precedence import awaited_by
from core.model.ticks import to_ticks, to_units
from core.planning.edits import change_job, job_named, refuse, valid
from core.planning.pins import thaw_from, unfreeze


def what_can_break(instance: Instance) -> dict[str, str]:
    """Maps each name that can break down to its group: "machines", "workers" or "tools".

    A name that several groups have belongs to the first.
    """
    groups: dict[str, str] = {}
    for group in ("machines", "workers", "tools"):
        for owner in getattr(instance, group):
            groups.setdefault(owner.name, group)
    return groups


def add_breakdown(instance: Instance, machine: str, begin: Moment, end: Moment) -> Instance:
    """Adds downtime to a machine, whose work resumes after the repair. A freeze ends at the breakdown.

    `machine` may also name a worker who is absent, or a tool that is away for repair.
    """
    if machine not in (groups := what_can_break(instance)):
        refuse(machine, _("there is no such machine"))
    owners = getattr(instance, groups[machine])
    at = [owner.name for owner in owners].index(machine)
    downtime = (*owners[at].downtime, (begin, end))
    instance = valid(change_owners(instance, groups[machine], [at], downtime=downtime))
    clock = Clock(instance)
    since = clock.ticks(begin)
    # The frozen operation that the breakdown cuts into will end later than its followers allow.
    if since < clock.ticks(instance.frozen_until or 0):
        return unfreeze(instance, to_units(max(0, since)))
    return instance


def cancel_job(instance: Instance, name: str) -> Instance:
    """Cancels a job and its components. Each finishes its running operation or trip, and then leaves.

    A freeze ends where one of them was next due. The jobs that waited for it no longer do: see
    `release_warning`.
    """
    job_named(instance, name)
    clock = Clock(instance)
    staying = {job.name for job in _cancelled(instance, name).jobs if not job.cancelled}
    leaving = {job.name: job for job in instance.jobs if not job.cancelled and job.name not in staying}
    coming = [to_ticks(trip.start) for trip in instance.fixed_trips if trip.job in leaving]
    pins = [step.pin for job in leaving.values() for step in job.operations if step.pin]
    coming += [clock.ticks(pin.start) for pin in pins if pin.start is not None]
    coming = [time for time in coming if time >= clock.ticks(instance.now or 0)]
    return _cancelled(thaw_from(instance, min(coming)) if coming else instance, name)


def _cancelled(instance: Instance, name: str) -> Instance:
    job = job_named(instance, name)
    cancelled = replace(job, cancelled=True, operations=tuple(replace(op, pin=None) for op in job.operations))
    return follow_orders(instance, change_job(instance, cancelled)).instance


def waiting_for(instance: Instance, name: str) -> list[str]:
    """Returns the unfinished jobs that wait for this one."""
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
