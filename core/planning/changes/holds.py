"""Putting a job on hold by hand, and lifting that. Each raises InputError if it cannot be done."""

from dataclasses import replace

from core.analysis.timeline import step_name_in
from core.i18n import _
from core.model.changes.components import follow_orders
from core.model.instance import Instance, Job
from core.planning.changes.interruption import take_off_machine
from core.planning.edits import change_operation, job_named, map_operations, operation_at, refuse, valid
from core.planning.pins import thaw_from


def open_steps(job: Job) -> list[int]:
    """Returns the positions, from 1, of the job's steps that are not finished."""
    return [at for at, step in enumerate(job.operations, 1) if not step.actual or step.actual.end is None]


def first_to_hold(job: Job) -> int | None:
    """Returns the job's first step that has not begun, or else the one that is running."""
    steps = open_steps(job)
    return next((at for at in steps if not job.operations[at - 1].actual), steps[0] if steps else None)


def hold(instance: Instance, name: str, step: int | None = None) -> Instance:
    """Holds the job from this step on. If that is running, it stops now. A freeze ends."""
    job = job_named(instance, name)
    step = step or first_to_hold(job)
    if job.cancelled or step is None:
        refuse(name, _("it is finished or cancelled, so there is nothing to hold"))
    operation = operation_at(instance, name, step)
    if step not in open_steps(job):
        refuse(
            step_name_in(instance, name, step), _("it is finished or cancelled, so there is nothing to hold")
        )
    if operation.actual:
        instance = take_off_machine(instance, name, step)
    changed = change_operation(instance, name, step, on_hold=True)
    return valid(follow_orders(instance, thaw_from(changed, 0)).instance)


def lift_hold(instance: Instance, name: str) -> Instance:
    """Lifts all of the job's holds, and those that its components have with it."""
    held = job_named(instance, name)
    if not any(step.on_hold for step in held.operations):
        refuse(name, _("it is not on hold itself"))
    if held.held_with_order:
        refuse(name, _('it is on hold with "{order}"; lift that hold').format(order=held.made_for))
    lifted = map_operations(
        instance, lambda job, _at, own: replace(own, on_hold=False) if job.name == name else own
    )
    return follow_orders(instance, lifted).instance
