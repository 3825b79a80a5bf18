"""Pinning operations, and freezing the opening of a plan. Each raises InputError if it cannot be done."""

from collections.abc import Sequence
from dataclasses import replace

from core.analysis.feasibility import is_feasible
from core.analysis.pin_conflicts import pin_conflicts
from core.analysis.timeline import step_name_in, timeline_of
from core.i18n import _
from core.model.calendar import Clock
from core.model.instance import Instance, Job, Operation, Pin
from core.model.problems import InputError, Problem
from core.model.schedule import Schedule
from core.model.ticks import to_ticks, to_units
from core.planning.edits import change_operation, map_operations, operation_at, refuse, valid
from core.problem.derive import derive


def pin(instance: Instance, schedule: Schedule, job: str, step: int, to_start: bool) -> Instance:
    """Pins a step to its machine in the schedule, and with `to_start` to its start and worker too."""
    instance = unpin(instance, job, step)
    bar = next((bar for bar in schedule.operations if (bar.job, bar.step) == (job, step)), None)
    if operation_at(instance, job, step).actual:
        refuse(step_name_in(instance, job, step), _("has already begun"))
    if bar is None:
        refuse(step_name_in(instance, job, step), _("is not in the plan yet"))
    new = Pin(bar.machine, bar.start, worker=bar.worker) if to_start else Pin(bar.machine)
    return _without_conflicts(change_operation(instance, job, step, pin=new), schedule)


def unpin(instance: Instance, job: str, step: int) -> Instance:
    """Removes a step's pin. If the step was frozen, the frozen part of the plan now ends where it starts."""
    old = operation_at(instance, job, step).pin
    if old and old.start is not None:
        instance = thaw_from(instance, Clock(instance).ticks(old.start))
    return change_operation(instance, job, step, pin=None)


def freeze(instance: Instance, schedule: Schedule, until: float) -> Instance:
    """Pins all that starts before `until`, trips included, and lets nothing else start before it."""
    timeline = timeline_of(instance, schedule)
    end = to_ticks(until)
    if end <= timeline.now:
        refuse(_("Freeze"), _("choose a time after {time}").format(time=timeline.when(timeline.now)))
    if end < timeline.begin:
        return unfreeze(instance, until)

    def pinned(job: Job, step: int, operation: Operation) -> Operation:
        bar = timeline.bars.get((job.name, step))
        if bar is None or operation.actual or job.cancelled or to_ticks(bar.start) >= end:
            return operation
        return replace(operation, pin=Pin(bar.machine, bar.start, worker=bar.worker, tool_kept=bar.tool_kept))

    trips = tuple(trip for trip in schedule.trips if to_ticks(trip.start) < end)
    return _without_conflicts(
        replace(map_operations(instance, pinned), frozen_until=to_units(end), fixed_trips=trips), schedule
    )


def unfreeze(instance: Instance, since: float = 0) -> Instance:
    """Removes the freeze from that time on, with every pinned start in it."""
    clock = Clock(instance)
    begin = to_ticks(since)
    end = clock.ticks(instance.frozen_until or 0)

    def freed(_job: Job, _step: int, operation: Operation) -> Operation:
        start = operation.pin.start if operation.pin else None
        return (
            replace(operation, pin=None)
            if start is not None and begin <= clock.ticks(start) < end
            else operation
        )

    return thaw_from(map_operations(instance, freed), begin)


def thaw_from(instance: Instance, time: int) -> Instance:
    """Ends the frozen part at `time`, in ticks, if it reached further. Pins stay."""
    clock = Clock(instance)
    now = max(0, clock.ticks(instance.now or 0))
    if instance.frozen_until is None or time >= clock.ticks(instance.frozen_until):
        return instance
    trips = tuple(trip for trip in instance.fixed_trips if to_ticks(trip.start) < max(now, time))
    return replace(instance, frozen_until=to_units(time) if time > now else None, fixed_trips=trips)


def _without_conflicts(instance: Instance, schedule: Schedule) -> Instance:
    """Refuses pins that cannot all be kept. A schedule that keeps them spares the search for a conflict."""
    if not is_feasible(valid(instance), schedule) and (conflicts := pin_conflicts(derive(instance))):
        raise InputError(conflicts)
    return instance


def advising_to_unpin(missed: Sequence[Problem]) -> InputError:
    """Makes the error for missed pins, with the advice to unpin.

    The advice joins the first cause, so that there is still one problem for each pin.
    """
    first, *others = missed
    cause = _("{cause}. Unpin it to go on.").format(cause=first.cause)
    return InputError([replace(first, cause=cause), *others])
