"""Carries a change of jobs or parts through to fixed trips and to the parts' orders."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from core.model.instance import Instance, Job, Operation, Part
from core.model.schedule import Trip

Delivery = tuple[str, int]
"""A job, and the step that a trip takes it to."""


def redirect_trips(instance: Instance, new: Callable[[str, int], Delivery | None]) -> tuple[Trip, ...]:
    """A trip whose job or step has gone stays as an empty one, since its AGV did drive there."""

    def redirected(trip: Trip) -> Trip:
        if trip.job is None or trip.step is None:
            return trip
        job, step = new(trip.job, trip.step) or (None, None)
        return replace(trip, job=job, step=step)

    return tuple(map(redirected, instance.fixed_trips))


def bare(operations: Sequence[Operation]) -> tuple[Operation, ...]:
    """The routing alone, without one job's pins and progress."""
    return tuple(
        replace(step, pin=None, actual=None) if step.pin or step.actual else step for step in operations
    )


def order_of(job: Job, part: Part) -> Job:
    return replace(job, part=part.name, operations=part.operations, family=part.family or job.family)


def has_begun(job: Job, instance: Instance) -> bool:
    started = any(step.actual for step in job.operations)
    return started or any(trip.job == job.name for trip in instance.fixed_trips)


def follow_parts(
    instance: Instance, successors: Mapping[str, Part], sources: Mapping[Delivery, Delivery]
) -> tuple[Job, ...]:
    """The jobs once each part has become its successor; `sources` says which old step each new one was.

    An order keeps its own routing if it has begun, or if it was changed by hand.
    """
    before = {part.name: part for part in instance.parts}

    def followed(job: Job) -> Job:
        old, new = before.get(job.part or ""), successors.get(job.part or "")
        if old is None or old == new:
            return job
        if new is None:
            return replace(job, part=None)
        job = replace(job, part=new.name, family=new.family if job.family == old.family else job.family)
        if has_begun(job, instance) or bare(job.operations) != old.operations:
            return job
        pins = {(old.name, at): step.pin for at, step in enumerate(job.operations, 1) if step.pin}
        operations = (
            replace(step, pin=pin) if (pin := pins.get(sources.get((new.name, at), ("", 0)))) else step
            for at, step in enumerate(new.operations, 1)
        )
        return replace(job, operations=tuple(operations))

    return tuple(map(followed, instance.jobs))
