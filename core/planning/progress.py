"""Recording how far the shop has got. Times are units; each raises InputError if it cannot be done."""

from dataclasses import replace
from itertools import pairwise

from core.analysis.feasibility import check
from core.analysis.timeline import Key, Timeline, step_name_in
from core.i18n import _
from core.model.calendar import Clock
from core.model.instance import Actual, Instance, Job, Operation
from core.model.problems import InputError, PinsMissedError
from core.model.remaining import remaining
from core.model.schedule import Schedule, Trip
from core.model.ticks import to_ticks, to_units
from core.planning.edits import change_operation, job_named, map_operations, operation_at, refuse, valid
from core.planning.pins import unfreeze
from core.planning.pushing import pushed


def set_now(instance: Instance, schedule: Schedule, now: float) -> Instance:
    """Moves the present on, taking it that all went by the schedule until then, as far as the data let it."""
    time, planned = to_ticks(now), {(bar.job, bar.step) for bar in schedule.operations}
    line = Timeline(valid(instance), schedule)
    if time < line.now:
        refuse(_("Present time"), _("it cannot go back before {time}").format(time=line.when(line.now)))
    if check(instance, schedule):
        try:
            line = Timeline(instance, pushed(instance, schedule))
        except PinsMissedError as error:
            raise InputError(error.problems) from error

    def recorded(job: Job, step: int, operation: Operation) -> Operation:
        bar, actual = line.bars.get((job.name, step)), operation.actual
        if bar is None or (actual and (actual.end is not None or time == line.now)):
            return operation
        if not actual and ((job.name, step) not in planned or to_ticks(bar.start) >= time):
            return operation
        end = bar.end if to_ticks(bar.end) <= time else None
        return replace(operation, pin=None, actual=replace(actual or Actual(bar.machine, bar.start), end=end))

    frozen_until = instance.frozen_until if line.begin > time else None
    trips = _trips_begun(line, max(time, line.begin), {job for job, _step in planned})
    return replace(
        map_operations(instance, recorded), now=to_units(time), frozen_until=frozen_until, fixed_trips=trips
    )


def mark(
    instance: Instance,
    schedule: Schedule,
    job: str,
    step: int,
    start: float,
    end: float | None = None,
    machine: str | None = None,
) -> Instance:
    """Records that an operation started, and with `end` that it finished; by default on its planned machine.

    The present moves on if it lay before that. Earlier steps count as finished by then. Whatever was on
    record but cannot have happened alongside counts as not started.
    """
    place, operation = step_name_in(instance, job, step), operation_at(instance, job, step)
    bars = Timeline(instance, schedule).bars
    if machine is None:
        source = operation.actual or bars.get((job, step))
        machine = source.machine if source else refuse(place, _("is not in the plan yet"))
    if machine not in operation.times:
        refuse(place, _("{machine} cannot do it").format(machine=machine))
    if start < 0 or (end is not None and end < start):
        refuse(place, _("cannot start before time zero, or end before it starts"))
    latest = start if end is None else end
    if instance.now is None or to_ticks(latest) > Clock(instance).ticks(instance.now):
        instance = set_now(instance, schedule, latest)
    clock, following = Clock(instance), to_ticks(start)
    for earlier in range(step - 1, 0, -1):
        actual, bar = operation_at(instance, job, earlier).actual, bars.get((job, earlier))
        actual = actual or (Actual(bar.machine, bar.start, bar.end) if bar else None)
        if actual is None or clock.ticks(actual.start) > following:
            refuse(place, _("cannot start before the job's previous step"))
        if actual.end is None or clock.ticks(actual.end) > following:
            actual = replace(actual, end=to_units(following))
        instance = change_operation(instance, job, earlier, pin=None, actual=actual)
        following = clock.ticks(actual.start)
    instance = change_operation(instance, job, step, pin=None, actual=Actual(machine, start, end))
    return valid(_without_clashes(instance, (job, step), running=end is None))


def mark_not_started(instance: Instance, job: str, step: int) -> Instance:
    """Also the job's later steps, and its trips onward from this one."""
    operation_at(instance, job, step)
    return _forget(instance, job, step, step + 1)


def _trips_begun(line: Timeline, time: int, planned_jobs: set[str]) -> tuple[Trip, ...]:
    fixed, begun = set(line.instance.fixed_trips), []
    for _vehicle, route in sorted(line.routes.items()):
        for trip, following in pairwise([*route, None]):
            assert trip is not None
            served = trip.job or (following and following.job)
            if trip in fixed or (to_ticks(trip.start) < time and served in planned_jobs):
                begun.append(trip)
    return tuple(begun)


def _without_clashes(instance: Instance, marked: Key, running: bool) -> Instance:
    """Others that began on its machine while it ran did not; one that was there before it had ended."""
    bars = remaining(instance).operations
    own = next(bar for bar in bars if (bar.job, bar.step) == marked)
    leaving = [trip for trip in instance.fixed_trips if (trip.job, trip.step) == (own.job, own.step + 1)]
    onward = [bar for bar in bars if (bar.job, bar.step) == (own.job, own.step + 1)]
    moved = any(trip.start < own.end or trip.origin != own.machine for trip in leaving[:1])
    if running or moved or any(bar.start < own.end for bar in onward):
        instance = _forget(instance, own.job, own.step + 1, own.step + 1)
    for bar in bars:
        overlaps = bar.machine == own.machine and max(bar.start, own.start) < min(bar.end, own.end)
        if bar is own or not overlaps:
            continue
        actual = operation_at(instance, bar.job, bar.step).actual
        if actual and bar.start < own.start:
            instance = change_operation(instance, bar.job, bar.step, actual=replace(actual, end=own.start))
        else:
            instance = _forget(instance, bar.job, bar.step, bar.step + 1)
    return instance


def _forget(instance: Instance, job: str, first_step: int, first_trip: int) -> Instance:
    """What was frozen counted on the work that is now undone, so the freeze is lifted."""
    had_begun = any(operation.actual for operation in job_named(instance, job).operations[first_step - 1 :])
    trips = tuple(trip for trip in instance.fixed_trips if trip.job != job or (trip.step or 0) < first_trip)
    if not had_begun and trips == instance.fixed_trips and instance.frozen_until is None:
        return instance
    instance = map_operations(
        replace(instance, fixed_trips=trips),
        lambda owner, step, op: replace(op, actual=None) if owner.name == job and step >= first_step else op,
    )
    return unfreeze(instance)
