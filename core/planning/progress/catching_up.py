"""Moves the present on in a shop whose data has changed since its plan was made.

The floor worked to the plan as it was handed out, so later changes to routings and quantities do not move
what is taken to have happened. Breakdowns, releases and reported progress do.
"""

from dataclasses import replace

from core.model.calendar import Clock
from core.model.capabilities import Capabilities, capabilities_of, without_tool_change
from core.model.instance import Instance, Job, Operation
from core.model.project import Plan
from core.model.validation import validate
from core.planning.edits import change_operation, operation_at, valid
from core.planning.matching import StepMap, realigned, step_maps
from core.planning.progress.corrections import forget, is_reported, without_clashes, without_early_assemblies
from core.planning.progress.recording import set_now

TIMING = ("times", "per", "fixed", "fixed_by_machine", "by_worker")
"""The fields of an operation that say where it can run and for how long."""


def catch_up(plan: Plan, instance: Instance, now: float) -> Instance:
    """Moves the present of `instance` on, as `set_now` does, by a plan that may be for older data."""
    if plan.instance.jobs == instance.jobs:
        return set_now(instance, plan.schedule, now)
    maps = step_maps(plan.instance, valid(instance))
    former = {job.name: job for job in plan.instance.jobs}
    jobs = [
        _as_planned(job, former[job.name], maps[job.name]) if job.name in maps else job
        for job in instance.jobs
    ]
    handed_out = replace(instance, jobs=tuple(jobs))
    if validate(handed_out):  # such as with a machine that has since been removed
        handed_out = instance
    assumed = set_now(handed_out, realigned(plan, instance), now)
    result = replace(assumed, jobs=tuple(map(_with_progress, instance.jobs, assumed.jobs)))
    shop = capabilities_of(instance)
    for job, planned in zip(instance.jobs, handed_out.jobs, strict=True):
        if job.name in maps and job != former[job.name]:
            lost_steps = 1 not in maps[job.name] and not former[job.name].operations[0].actual
            result = _without_contradicted(result, shop, job, planned, lost_steps)
    return valid(without_early_assemblies(result))


def _as_planned(job: Job, old: Job, steps: StepMap) -> Job:
    """With the routing and the quantity that it had, except in steps whose progress is on record."""
    operations = list(job.operations)
    for before, after in steps.items():
        if not operations[after - 1].actual:
            fields = {name: getattr(old.operations[before - 1], name) for name in (*TIMING, "pieces_done")}
            operations[after - 1] = replace(operations[after - 1], **fields)
    is_running = any(step.actual and step.actual.end is None for step in operations)
    return replace(job, operations=tuple(operations), quantity=job.quantity if is_running else old.quantity)


def _with_progress(job: Job, assumed: Job) -> Job:
    pairs = zip(job.operations, assumed.operations, strict=True)
    return replace(
        job, operations=tuple(replace(own, actual=other.actual, pin=other.pin) for own, other in pairs)
    )


def _without_contradicted(
    instance: Instance, shop: Capabilities, job: Job, planned: Job, lost_steps: bool
) -> Instance:
    """Takes back what the new data tells against. Where first steps have left the list, the rest are open."""
    clock = Clock(instance)
    for step, (own, old) in enumerate(zip(job.operations, planned.operations, strict=True), 1):
        actual = operation_at(instance, job.name, step).actual
        if not actual or own.actual or is_reported(job, step):
            continue
        is_counted = own.pieces_done != old.pieces_done
        if not _can_do(shop, own, actual.machine, actual.worker) or (
            actual.end is not None and (is_counted or lost_steps)
        ):
            return forget(instance, job.name, step, step + 1)
        if is_counted:
            return change_operation(instance, job.name, step, actual=replace(actual, counted_at=None))
        work = shop.work(job, without_tool_change(own, actual.tool_kept), actual.machine, actual.worker)
        end = shop.finish(actual.machine, actual.worker, clock.ticks(actual.start), work)[1]
        if actual.end is not None and end > clock.ticks(instance.now or 0):
            running = replace(actual, end=None, counted_at=actual.start if own.pieces_done else None)
            return without_clashes(
                change_operation(instance, job.name, step, actual=running), (job.name, step)
            )
    return instance


def _can_do(shop: Capabilities, operation: Operation, machine: str, worker: str | None) -> bool:
    return shop.can_do(operation, machine) and worker in (None, *shop.workers_for(operation, machine))
