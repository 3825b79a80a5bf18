"""Carries a change of jobs or parts through to fixed trips, waiting jobs and the parts' orders."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import Any

from core.model import kinds
from core.model.changes.steps import change_steps
from core.model.instance import Instance, Job, Operation, Part
from core.model.precedence import awaited_by
from core.model.schedule import Trip
from core.planning.changes.new_orders import OF_ONE_ORDER, with_own_components

Delivery = tuple[str, int]
"""A job, and the step that a trip takes it to."""


def rename_job_references(instance: Instance, names: Mapping[str, str | None]) -> Instance:
    """Gives whatever waits for a job that job's new name, or ends the wait if the name is None."""
    if not names:
        return instance

    def after(old: Sequence[str]) -> tuple[str, ...]:
        return tuple(new for name in old if (new := names.get(name, name)) is not None)

    shop = change_steps(instance, lambda step: replace(step, after=after(step.after)) if step.after else step)
    jobs = [replace(job, after=after(job.after)) if job.after else job for job in shop.jobs]
    renamed = []
    for job in jobs:
        new_order = names.get(job.made_for or "")
        renamed.append(replace(job, made_for=new_order) if new_order else job)
    return replace(shop, jobs=tuple(renamed))


def under_new_names(instance: Instance, names: Mapping[str, str | None]) -> Instance:
    """Returns the shop from before an edit with its jobs renamed, so that the two can be compared."""
    return kinds.renamed(instance, kinds.Kind.JOB, {old: new for old, new in names.items() if new})


def with_components_for_copies(instance: Instance, originals: Mapping[str, Job]) -> Instance:
    """Gives each copy of an order its own components.

    `originals` maps each new job to the one that it copies. A copied lot shares its order's components.
    """
    for name, original in originals.items():
        if awaited_by(original) and not original.lot_of and original.quantity > 0:
            instance = with_own_components(instance, name, original)
    jobs = [
        replace(job, held_with_order=False, components_by_hand=())
        if job.name in originals and not job.lot_of
        else job
        for job in instance.jobs
    ]
    return replace(instance, jobs=tuple(jobs))


def redirect_trips(instance: Instance, new: Callable[[str, int], Delivery | None]) -> tuple[Trip, ...]:
    """Returns the fixed trips, each with the job and step that `new` gives it.

    A trip whose job or step has gone stays as an empty one, since its AGV did drive there.
    """

    def redirected(trip: Trip) -> Trip:
        if trip.job is None or trip.step is None:
            return trip
        job, step = new(trip.job, trip.step) or (None, None)
        return replace(trip, job=job, step=step)

    return tuple(map(redirected, instance.fixed_trips))


def without_order_data(operations: Sequence[Operation]) -> tuple[Operation, ...]:
    """Returns the steps without one order's pins, progress, material dates and holds."""
    return _without(operations, OF_ONE_ORDER)


def routing_of(operations: Sequence[Operation]) -> tuple[Operation, ...]:
    """Returns what all orders of a part have in common: the steps without their quantities and waits for
    jobs.
    """
    return _without(operations, {**OF_ONE_ORDER, "after": (), "quantity": None})


def _without(operations: Sequence[Operation], defaults: Mapping[str, Any]) -> tuple[Operation, ...]:
    values = attrgetter(*defaults)
    plain = tuple(defaults.values())
    return tuple(step if values(step) == plain else replace(step, **defaults) for step in operations)


def order_of(job: Job, part: Part) -> Job:
    """Makes the job an order for this part.

    What one of its old steps waited for, the whole job now waits for.
    """
    after = tuple(dict.fromkeys(awaited_by(job)))
    return replace(
        job, part=part.name, operations=part.operations, family=part.family or job.family, after=after
    )


def has_begun(job: Job, instance: Instance) -> bool:
    """Tells whether any of the job's work or trips is on record."""
    started = any(step.actual or step.pieces_done for step in job.operations)
    return started or any(trip.job == job.name for trip in instance.fixed_trips)


def apply_part_changes(
    instance: Instance, successors: Mapping[str, Part], sources: Mapping[Delivery, Delivery]
) -> tuple[Job, ...]:
    """Returns the jobs after an edit of the parts.

    `successors` gives each old part's new form, and `sources` each new step's old one.

    An order keeps its own routing if it has begun, or if it was changed by hand. It keeps its pins, dates,
    holds, step quantities and what its steps wait for; where such a step has gone, the whole job waits.
    """
    before = {part.name: part for part in instance.parts}

    def followed(job: Job) -> Job:
        old = before.get(job.part or "")
        new = successors.get(job.part or "")
        if old is None or old == new:
            return job
        if new is None:
            return replace(job, part=None)
        job = replace(job, part=new.name, family=new.family if job.family == old.family else job.family)
        if has_begun(job, instance) or routing_of(job.operations) != routing_of(old.operations):
            return job
        own = {
            (old.name, at): replace(
                step, after=tuple(name for name in step.after if name not in shared.after)
            )
            for at, (step, shared) in enumerate(zip(job.operations, old.operations, strict=True), 1)
        }
        operations = tuple(
            _as_ordered(step, own.pop(sources.get((new.name, at), ("", 0)), None))
            for at, step in enumerate(new.operations, 1)
        )
        orphans = (name for step in own.values() for name in step.after)
        if any(step.on_hold for step in own.values()) and operations:
            operations = (replace(operations[0], on_hold=True), *operations[1:])
        return replace(job, operations=operations, after=tuple(dict.fromkeys((*job.after, *orphans))))

    return tuple(map(followed, instance.jobs))


def _as_ordered(step: Operation, former: Operation | None) -> Operation:
    """Returns a part's step with the pin, dates and quantity that one order had on it."""
    if former is None:
        return step
    own = {name: getattr(former, name) for name in OF_ONE_ORDER}
    after = tuple(dict.fromkeys((*step.after, *former.after)))
    return replace(step, **own, quantity=former.quantity or step.quantity, after=after)
