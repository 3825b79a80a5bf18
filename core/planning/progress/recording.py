"""Recording how far the shop has got. Times are units; each raises InputError if it cannot be done."""

from dataclasses import replace
from itertools import pairwise
from math import inf

from core.analysis.feasibility import is_feasible
from core.analysis.timeline import Key, Timeline, step_name_in, timeline_of
from core.i18n import _
from core.model.calendar import FAR
from core.model.instance import Actual, Instance, Job, Operation
from core.model.problems import PinsMissedError
from core.model.schedule import Schedule, ScheduledOperation, Trip
from core.model.ticks import to_ticks, to_units
from core.planning.edits import change_operation, job_named, map_operations, operation_at, refuse, valid
from core.planning.pins import advising_to_unpin
from core.planning.progress.corrections import forget, is_reported, without_clashes, without_early_assemblies
from core.planning.retiming.pushing import pushed


def set_now(instance: Instance, schedule: Schedule, now: float) -> Instance:
    """Moves the present on, taking it that all went by the schedule until then, as far as the data let it."""
    time = to_ticks(now)
    planned = {(bar.job, bar.step): bar.machine for bar in schedule.operations}
    timeline = timeline_of(valid(instance), schedule)
    if time < timeline.now:
        refuse(
            _("Present time"), _("it cannot go back before {time}").format(time=timeline.when(timeline.now))
        )
    if not is_feasible(instance, schedule):
        try:
            timeline = timeline_of(instance, pushed(instance, schedule))
        except PinsMissedError as error:
            raise advising_to_unpin(error.problems) from error

    # From a step that is new, or can no longer run on its machine, nothing of a job went by the schedule.
    first_unplanned: dict[str, int] = {}
    for key in sorted(timeline.bars):
        if planned.get(key) != timeline.bars[key].machine and not timeline.has_begun(key):
            first_unplanned.setdefault(*key)

    def recorded(job: Job, step: int, operation: Operation) -> Operation:
        bar = timeline.bars.get((job.name, step))
        actual = operation.actual
        if bar is None or (actual and (actual.end is not None or time == timeline.now)):
            return operation
        if not actual and (step >= first_unplanned.get(job.name, inf) or to_ticks(bar.start) >= time):
            return operation
        begun = actual or _as_planned(bar)
        if to_ticks(bar.end) <= time:
            was_reported = begun.start_reported or not begun.assumed
            begun = replace(begun, end=bar.end, counted_at=None, assumed=True, start_reported=was_reported)
        elif operation.pieces_done and begun.counted_at is None:
            # Otherwise the count would stand for the new present, and the time between would be lost.
            begun = replace(begun, counted_at=to_units(timeline.now) if actual else bar.start)
        return replace(operation, pin=None, actual=begun)

    frozen_until = instance.frozen_until if timeline.begin > time else None
    trips = _trips_begun(timeline, max(time, timeline.begin), first_unplanned)
    instance = replace(
        map_operations(instance, recorded), now=to_units(time), frozen_until=frozen_until, fixed_trips=trips
    )
    return without_early_assemblies(instance) if first_unplanned else instance


def mark(
    instance: Instance,
    schedule: Schedule,
    job: str,
    step: int,
    start: float,
    end: float | None = None,
    machine: str | None = None,
    *,
    worker: str | None = None,
    pieces_done: float | None = None,
) -> Instance:
    """Records that an operation started, and with `end` that it finished; by default as it was planned.

    `pieces_done` are counted at the present, which moves on if it lay before those times. Earlier steps count
    as finished by then. Whatever was on record but cannot have happened alongside counts as not started.
    The rest of its load in an oven is taken to have gone in with it.
    """
    place = step_name_in(instance, job, step)
    operation = operation_at(instance, job, step)
    timeline = timeline_of(instance, schedule)
    known = operation.actual or timeline.bars.get((job, step))
    if machine is None:
        machine = known.machine if known else refuse(place, _("is not in the plan yet"))
    if not timeline.shop.can_do(operation, machine):
        refuse(place, _("{machine} cannot do it").format(machine=machine))
    if worker is not None and worker not in timeline.shop.workers_for(operation, machine):
        refuse(place, _("{worker} cannot do it on {machine}").format(worker=worker, machine=machine))
    if start < 0 or (end is not None and end < start):
        refuse(place, _("cannot start before time zero, or end before it starts"))
    planned = known.worker if known else None
    tool_kept = bool(known and known.tool_kept and known.machine == machine)
    # Where the tool is kept, there may be nothing left for a setter to do.
    if worker is None and (planned or not tool_kept):
        worker = likely_worker(timeline, (job, step), machine, to_ticks(start), planned)
    actual = Actual(machine, start, end, worker=worker, tool_kept=tool_kept)
    if end is None and pieces_done is None and operation.pieces_done:
        actual = replace(actual, counted_at=max(start, _counted_at(timeline, operation)))
    latest = start if end is None else end
    if instance.now is None or to_ticks(latest) > timeline.clock.ticks(instance.now):
        instance = set_now(instance, schedule, latest)
    instance = _earlier_steps_finished(instance, timeline, (job, step), actual)
    done = operation.pieces_done if pieces_done is None else pieces_done
    # More pieces than before show that its new setup is over.
    new_setup = operation.new_setup and done <= operation.pieces_done
    instance = change_operation(
        instance, job, step, pin=None, actual=actual, pieces_done=done, new_setup=new_setup
    )
    loaded_with_it = _others_in_load(instance, timeline, (job, step), actual)
    for other in loaded_with_it:
        instance = change_operation(
            instance, *other, pin=None, actual=replace(actual, counted_at=None, assumed=True)
        )
    for key in [(job, step), *loaded_with_it]:
        if operation_at(instance, *key).actual:
            instance = without_clashes(instance, key)
    return valid(instance)


def mark_not_started(instance: Instance, job: str, step: int) -> Instance:
    """Takes back a step's start, with the job's later steps and trips, and assumed work that awaited it.

    Pieces that were counted before an assumed start stay done.
    """
    operation_at(instance, job, step)

    def uncounted(owner: Job, at: int, operation: Operation) -> Operation:
        reported = operation.actual and not operation.actual.assumed
        return (
            replace(operation, pieces_done=0) if owner.name == job and at >= step and reported else operation
        )

    return without_early_assemblies(forget(map_operations(instance, uncounted), job, step, step + 1))


def likely_worker(timeline: Timeline, key: Key, machine: str, start: int, planned: str | None) -> str | None:
    """Guesses the worker where none was named: the planned one, or else who was there and free soonest."""
    job = timeline.jobs[key[0]]
    shop = timeline.shop
    operation = job.operations[key[1] - 1]
    crew = shop.workers_for(operation, machine)
    if planned in crew:
        return planned
    if not crew or not shop.work(job, operation, machine, crew[0]).tended:
        return None

    def rank(worker: str) -> tuple[int, bool]:
        busy = any(visit.start <= start < visit.end for visit in timeline.worker_visits[worker])
        hours = shop.hours(machine, worker)
        return hours.next_working(start) if hours.has_shifts else FAR, busy

    return min(crew, key=rank)


def _as_planned(bar: ScheduledOperation) -> Actual:
    return Actual(bar.machine, bar.start, worker=bar.worker, assumed=True, tool_kept=bar.tool_kept)


def _counted_at(timeline: Timeline, operation: Operation) -> float:
    """Zero for pieces that were counted before it started."""
    actual = operation.actual
    if actual is None or actual.end is not None:
        return 0
    return to_units(timeline.now if actual.counted_at is None else timeline.clock.ticks(actual.counted_at))


def _others_in_load(instance: Instance, timeline: Timeline, key: Key, actual: Actual) -> list[Key]:
    """The others of its planned load, as far as nothing else is reported of them and they were there."""
    load = timeline.load_of.get(key)
    if load is None or load.machine != actual.machine:
        return []
    ticks = timeline.clock.ticks

    def can_be_in(job: Job, step: int) -> bool:
        before = job.operations[step - 2].actual if step > 1 else None
        is_there = step == 1 or bool(
            before and before.end is not None and ticks(before.end) <= ticks(actual.start)
        )
        return is_there and not job.cancelled and not is_reported(job, step)

    others = [(job_named(instance, job), step) for job, step in load.keys if (job, step) != key]
    return [(job.name, step) for job, step in others if can_be_in(job, step)]


def _earlier_steps_finished(instance: Instance, timeline: Timeline, key: Key, later: Actual) -> Instance:
    """One that sends pieces ahead need only have begun, and have finished when the next one has."""
    job, step = key
    ticks = timeline.clock.ticks
    now = ticks(instance.now or 0)
    for earlier in range(step - 1, 0, -1):
        operation = operation_at(instance, job, earlier)
        actual = operation.actual
        bar = timeline.bars.get((job, earlier))
        if actual is None and bar:
            end = bar.end if to_ticks(bar.end) <= now else None
            actual = replace(_as_planned(bar), end=end)
        if actual is None or ticks(actual.start) > ticks(later.start):
            refuse(step_name_in(instance, job, step), _("cannot start before the job's previous step"))
        limit = later.end if operation.send_ahead else later.start
        if limit is not None and (actual.end is None or ticks(actual.end) > ticks(limit)):
            actual = replace(actual, end=to_units(ticks(limit)), counted_at=None)
        instance = change_operation(instance, job, earlier, pin=None, actual=actual)
        later = actual
    return instance


def _trips_begun(timeline: Timeline, time: int, first_unplanned: dict[str, int]) -> tuple[Trip, ...]:
    fixed = set(timeline.instance.fixed_trips)
    begun = []
    for _vehicle, route in sorted(timeline.routes.items()):
        for trip, following in pairwise([*route, None]):
            assert trip is not None
            served = trip if trip.job else following
            is_planned = served and served.job and (served.step or 0) < first_unplanned.get(served.job, inf)
            if trip in fixed or (to_ticks(trip.start) < time and is_planned):
                begun.append(trip)
    return tuple(begun)
