"""One change to every step of every routing."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from core.model.instance import Instance, Job, Operation, Part

Routed = TypeVar("Routed", Job, Part)


def all_steps(instance: Instance) -> list[Operation]:
    """Returns the steps of the shop's jobs, and then those of its parts."""
    routings = [job.operations for job in instance.jobs] + [part.operations for part in instance.parts]
    return [step for routing in routings for step in routing]


def change_steps(instance: Instance, change: Callable[[Operation], Operation]) -> Instance:
    """Changes each step of each job and part. What comes out the same stays the same object."""

    def routing(owner: Routed) -> Routed:
        operations = tuple(map(change, owner.operations))
        return owner if operations == owner.operations else replace(owner, operations=operations)

    return replace(
        instance,
        jobs=tuple(routing(job) for job in instance.jobs),
        parts=tuple(routing(part) for part in instance.parts),
    )
