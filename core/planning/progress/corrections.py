"""When one fact about the past is corrected, takes back what cannot have happened along with it."""

from dataclasses import replace
from math import inf

from core.analysis.feasibility import can_run_together
from core.analysis.timeline import Key, Visit, beyond_capacity
from core.model.instance import Instance, Job
from core.model.precedence import awaited_by, components_first
from core.model.remaining import Remaining, remaining
from core.model.schedule import ScheduledOperation
from core.model.ticks import to_ticks
from core.planning.edits import change_operation, job_named, map_operations, operation_at
from core.planning.pins import unfreeze


def without_clashes(instance: Instance, marked: Key) -> Instance:
    """Takes back or cuts short whatever cannot have happened alongside the `marked` step."""
    left = remaining(instance)
    own = next(bar for bar in left.operations if (bar.job, bar.step) == marked)
    instance = _later_steps_cleared(instance, left, own)
    instance = _machine_cleared(instance, left, own)
    for job, step in _short_of_worker_or_tool(instance, left, own):
        if not is_reported(job_named(instance, job), step):
            instance = forget(instance, job, step, step + 1)
    instance = without_early_assemblies(instance)
    # Frozen work may now lack the time for its setup, or the tool that it was to keep.
    if instance.frozen_until is not None and not can_run_together(instance, remaining(instance).operations):
        return unfreeze(instance)
    return instance


def without_early_assemblies(instance: Instance) -> Instance:
    """Takes back assumed or frozen work that began before the jobs that it waits for had ended."""
    cancelled = {job.name for job in instance.jobs if job.cancelled}
    past = None
    for job in [instance.jobs[at] for at in components_first(instance.jobs)]:
        if not awaited_by(job):
            continue
        past = past or _Past(instance)
        if early := past.first_too_early(job, cancelled):
            instance = forget(instance, job.name, *early)
            past = None
    return instance


def forget(instance: Instance, job: str, first_step: int, first_trip: int) -> Instance:
    """Takes back the record of a job's steps and trips from these on.

    Frozen work counted on what is now undone, so the freeze is lifted.
    """
    had_begun = any(operation.actual for operation in job_named(instance, job).operations[first_step - 1 :])
    trips = tuple(trip for trip in instance.fixed_trips if trip.job != job or (trip.step or 0) < first_trip)
    if not had_begun and trips == instance.fixed_trips and instance.frozen_until is None:
        return instance
    instance = map_operations(
        replace(instance, fixed_trips=trips),
        lambda owner, step, op: replace(op, actual=None) if owner.name == job and step >= first_step else op,
    )
    return unfreeze(instance)


def is_reported(job: Job, step: int) -> bool:
    """Whether somebody said that this step, or a later one, has begun."""
    return any(later.actual and not later.actual.assumed for later in job.operations[step - 1 :])


def _later_steps_cleared(instance: Instance, left: Remaining, own: ScheduledOperation) -> Instance:
    job = job_named(instance, own.job)
    following = (own.job, own.step + 1)
    operation = job.operations[own.step - 1]
    if operation.send_ahead:
        return (
            instance if _can_follow(job, left, own) else forget(instance, own.job, own.step + 1, own.step + 1)
        )
    # If the next step is known to have begun, a wait may have been cut short.
    ready = to_ticks(own.end) + (0 if is_reported(job, own.step + 1) else to_ticks(operation.wait))
    leaving = [trip for trip in instance.fixed_trips if (trip.job, trip.step) == following][:1]
    if (
        (operation.actual and operation.actual.end is None)
        or any(to_ticks(trip.start) < ready or trip.origin != own.machine for trip in leaving)
        or any(to_ticks(bar.start) < ready for bar in left.operations if (bar.job, bar.step) == following)
    ):
        return forget(instance, own.job, own.step + 1, own.step + 1)
    return instance


def _can_follow(job: Job, left: Remaining, own: ScheduledOperation) -> bool:
    """Whether what is on record of the next step fits `own`, which sends it pieces ahead."""
    following = next((bar for bar in left.operations if (bar.job, bar.step) == (own.job, own.step + 1)), None)
    sender, receiver = (step.actual for step in job.operations[own.step - 1 : own.step + 1])
    if following is None:
        return True
    if sender is None or receiver is None or following.start < own.start:
        return False
    return receiver.end is None or (sender.end is not None and own.end <= following.end)


def _machine_cleared(instance: Instance, left: Remaining, own: ScheduledOperation) -> Instance:
    """Others that began on its machine while it ran did not; one that was there before it had ended."""
    if any(machine.name == own.machine and machine.unlimited for machine in instance.machines):
        return instance
    is_oven = any(machine.name == own.machine and machine.capacity for machine in instance.machines)
    for bar in left.operations:
        if is_oven and bar.start == own.start and operation_at(instance, bar.job, bar.step).actual:
            continue  # they are one load
        if bar is own or bar.machine != own.machine or max(bar.start, own.start) >= min(bar.end, own.end):
            continue
        actual = operation_at(instance, bar.job, bar.step).actual
        if actual and bar.start < own.start:
            ended = replace(
                actual, end=own.start, counted_at=None, assumed=actual.assumed or actual.end is None
            )
            instance = change_operation(instance, bar.job, bar.step, actual=ended)
            instance = _senders_ended(instance, bar.job, bar.step, own.start)
        else:
            instance = forget(instance, bar.job, bar.step, bar.step + 1)
    return instance


def _senders_ended(instance: Instance, job: str, step: int, time: float) -> Instance:
    """A step is over, so the steps that sent it pieces ahead are over too."""
    for earlier in range(step - 1, 0, -1):
        actual = operation_at(instance, job, earlier).actual
        if actual and actual.end is None:
            ended = replace(actual, end=time, counted_at=None, assumed=True)
            instance = change_operation(instance, job, earlier, actual=ended)
    return instance


def _short_of_worker_or_tool(instance: Instance, left: Remaining, own: ScheduledOperation) -> list[Key]:
    """Those that would have begun while `own` held the worker or the last copy of the tool that they need."""
    marked = (own.job, own.step)
    jobs = {job.name: job for job in instance.jobs}
    tool = jobs[own.job].operations[own.step - 1].tool
    tended = []
    holding = []
    for bar in left.operations:
        key = (bar.job, bar.step)
        start = to_ticks(bar.start)
        if own.worker is not None and bar.worker == own.worker:
            tended.append(Visit(start, left.released[key], key))
        if tool is not None and jobs[bar.job].operations[bar.step - 1].tool == tool:
            holding.append(Visit(start, to_ticks(bar.end), key))
    copies = next((each.count for each in instance.tools if each.name == tool), 1)
    return [
        visit.key
        for visits, capacity in ((tended, 1), (holding, copies))
        for visit, _holder in beyond_capacity(visits, capacity, marked.__eq__)
        if to_ticks(own.start) <= visit.start < to_ticks(own.end)
    ]


class _Past:
    """When the settled steps and the fixed trips of a shop started, and when its complete jobs ended."""

    def __init__(self, instance: Instance) -> None:
        left = remaining(instance)
        self._completed = left.completed
        self._starts = {(bar.job, bar.step): bar.start for bar in left.operations}
        self._first_trips: dict[tuple[str | None, int | None], float] = {}
        for trip in instance.fixed_trips:
            key = (trip.job, trip.step)
            self._first_trips[key] = min(trip.start, self._first_trips.get(key, trip.start))

    def first_too_early(self, job: Job, cancelled: set[str]) -> tuple[int, int] | None:
        """Returns the job's first step, and its first trip, to forget."""

        def is_early(start: float | None, awaited: tuple[str, ...]) -> bool:
            if start is None:
                return False
            ends = [self._completed.get(name, inf) for name in awaited if name not in cancelled]
            return any(to_ticks(start) < end for end in ends)

        for step, operation in enumerate(job.operations, 1):
            if is_reported(job, step):
                continue
            start = self._starts.get((job.name, step))
            if is_early(self._first_trips.get((job.name, step)), job.after) or is_early(start, job.after):
                return step, step
            if is_early(start, operation.after):
                return step, step + 1
        return None
