"""Small changes to a frozen shop, which the planner's actions are made of."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NoReturn

from core.analysis.timeline import step_name
from core.i18n import _
from core.model.instance import Instance, Job, Operation
from core.model.problems import InputError, Problem
from core.model.validation import validate


def refuse(place: str, cause: str) -> NoReturn:
    """Raises an InputError with this one problem."""
    raise InputError([Problem(place, cause)])


def valid(instance: Instance) -> Instance:
    """Returns the shop, or raises an InputError with all that is wrong with it."""
    if problems := validate(instance):
        raise InputError(problems)
    return instance


def job_named(instance: Instance, name: str) -> Job:
    """Returns the job with this name, or refuses the name."""
    for job in instance.jobs:
        if job.name == name:
            return job
    refuse(name, _("there is no such job"))


def operation_at(instance: Instance, job: str, step: int) -> Operation:
    """Returns a job's step, counted from 1, or refuses one that the shop lacks."""
    operations = job_named(instance, job).operations
    if not 1 <= step <= len(operations):
        refuse(step_name(job, step), _("is not an operation of this shop"))
    return operations[step - 1]


def map_operations(instance: Instance, change: Callable[[Job, int, Operation], Operation]) -> Instance:
    """Returns the shop with `change` applied to every step.

    Jobs that come out the same stay the same objects, so that undo steps share them.
    """
    jobs = []
    for job in instance.jobs:
        operations = tuple(change(job, step, operation) for step, operation in enumerate(job.operations, 1))
        jobs.append(job if operations == job.operations else replace(job, operations=operations))
    return replace(instance, jobs=tuple(jobs))


def change_job(instance: Instance, changed: Job) -> Instance:
    """Returns the shop with this job in place of the one that has its name."""
    return replace(
        instance, jobs=tuple(changed if job.name == changed.name else job for job in instance.jobs)
    )


def change_operation(instance: Instance, job: str, step: int, **fields: Any) -> Instance:
    """Returns the shop with these fields of one step changed; the same object if it has them already."""
    old = operation_at(instance, job, step)
    new = replace(old, **fields)
    if new == old:
        return instance
    owner = job_named(instance, job)
    operations = (*owner.operations[: step - 1], new, *owner.operations[step:])
    return change_job(instance, replace(owner, operations=operations))
