"""Makes machines, workers, tools, trips and pins fit the progress that has just been recorded."""

from dataclasses import replace
from functools import cached_property

from core.analysis.pin_conflicts import pin_conflicts
from core.analysis.timeline import Key, Timeline
from core.i18n import _
from core.model.instance import Instance, Job, Operation, Pin
from core.model.news import News, Topic
from core.model.schedule import Trip
from core.model.ticks import to_ticks
from core.planning.edits import map_operations, valid
from core.planning.pins import thaw_from
from core.planning.progress.corrections import without_early_assemblies
from core.problem.derive import derive
from core.update.recorder import Recorder
from core.update.running import with_room_for_running
from core.update.wording import step_title


def made_consistent(instance: Instance, recorder: Recorder) -> Instance:
    """Returns the shop with its running work, trips and pins fitted, and adds to the recorder's news."""
    instance = with_room_for_running(instance, recorder)
    instance = replace(instance, fixed_trips=_trips(instance, recorder))
    if _frozen_premises(instance) != _frozen_premises(recorder.timeline.instance):
        instance = thaw_from(instance, 0)
    pins = _Pins(instance, recorder)
    pinned = _with_recorded_pins(instance, recorder)
    instance = valid(map_operations(pinned, pins.fitting))
    instance = pins.restored(without_early_assemblies(instance), instance, pinned)
    while steps := _steps_with_conflicting_pins(instance):
        instance = pins.without_starts(thaw_from(instance, 0), steps)
    return _with_inferred_assumed(instance, recorder)


def _steps_with_conflicting_pins(instance: Instance) -> set[Key]:
    if not any(step.pin for job in instance.jobs for step in job.operations):
        return set()
    paths = {problem.path for problem in pin_conflicts(derive(instance))}
    return {(instance.jobs[int(path[1])].name, int(path[3]) + 1) for path in paths}


def _with_recorded_pins(instance: Instance, recorder: Recorder) -> Instance:
    """Restores the pins that lapsed when the plan began a step, as it may turn out not to have begun."""

    def pinned(job: Job, step: int, operation: Operation) -> Operation:
        if job.name in recorder.positions or job.name not in recorder.recorded:
            return operation
        pin = recorder.recorded[job.name].operations[step - 1].pin
        return operation if pin == operation.pin else replace(operation, pin=pin)

    return map_operations(instance, pinned)


def _frozen_premises(instance: Instance) -> object:
    """The data that the frozen part of a plan relies on. If that changes, the freeze is lifted."""
    if instance.frozen_until is None:
        return None
    return [
        (job.name, job.quantity, job.release, job.cancelled, job.after, job.family, _unflagged(job))
        for job in instance.jobs
        if any(step.pin or step.actual for step in job.operations)
    ]


def _unflagged(job: Job) -> list[Operation]:
    """Its steps, without the flags that say whether their progress was reported or assumed."""
    steps = []
    for step in job.operations:
        if step.actual:
            step = replace(step, pin=None, actual=replace(step.actual, assumed=False, start_reported=False))
        steps.append(step)
    return steps


def _with_inferred_assumed(instance: Instance, recorder: Recorder) -> Instance:
    """Marks the ends that were only inferred as assumed, so that none counts as reported."""

    def assumed(job: Job, step: int, operation: Operation) -> Operation:
        if (job.name, step) not in recorder.inferred or operation.actual is None:
            return operation
        former = [old for old, new in recorder.positions[job.name].items() if new == step]
        before = recorder.recorded[job.name].operations[former[0] - 1].actual if former else None
        was_reported = before is not None and (before.start_reported or not before.assumed)
        return replace(operation, actual=replace(operation.actual, assumed=True, start_reported=was_reported))

    return map_operations(instance, assumed) if recorder.inferred else instance


def _trips(instance: Instance, recorder: Recorder) -> tuple[Trip, ...]:
    """The fixed trips with their steps' new positions, less those after work that is not finished."""
    jobs = {job.name: job for job in instance.jobs}
    timeline = recorder.timeline
    trips = []
    for trip in instance.fixed_trips:
        if trip.job not in recorder.positions:
            if trip.job is None or trip.job in jobs:
                trips.append(trip)
            continue
        assert trip.job is not None and trip.step is not None
        steps = jobs[trip.job].operations if trip.job in jobs else ()
        goes_home = trip.step > len(timeline.jobs[trip.job].operations)
        step = len(steps) + 1 if goes_home and steps else recorder.positions[trip.job].get(trip.step)
        if step is None:
            continue
        before = steps[step - 2] if step > 1 else None
        start = to_ticks(trip.start)
        has_left = before is None or (
            before.actual
            and before.actual.end is not None
            and timeline.clock.ticks(before.actual.end) <= start
        )
        if has_left or start >= timeline.now:
            trips.append(trip if step == trip.step else replace(trip, step=step))
    return tuple(trips)


class _Pins:
    """Loosens or removes the pins that can no longer be kept, with news of each."""

    def __init__(self, instance: Instance, recorder: Recorder) -> None:
        self._instance = instance
        self._schedule = recorder.timeline.schedule
        self._news = recorder.news

    @cached_property
    def _timeline(self) -> Timeline:
        return Timeline(self._instance, self._schedule)

    def fitting(self, job: Job, step: int, operation: Operation) -> Operation:
        """Returns the operation with as much of its pin as the shop and the present time allow."""
        pin = operation.pin
        if pin is None:
            return operation
        shop = self._timeline.shop
        if operation.actual:
            return replace(operation, pin=None)
        if not shop.can_do(operation, pin.machine):
            self._note(job, step, _("{step}: {machine} can no longer do it, so the pin is removed"))
            return replace(operation, pin=None)
        if pin.worker not in (None, *shop.workers_for(operation, pin.machine)):
            return self._on_machine_only(job, step)
        if job.cancelled or step > self._timeline.held.get(job.name, step):
            return operation  # its time counts only once the step is planned again
        is_past = pin.start is not None and self._timeline.clock.ticks(pin.start) < self._timeline.now
        return self._on_machine_only(job, step) if is_past else operation

    def restored(self, instance: Instance, before: Instance, pinned: Instance) -> Instance:
        """Gives back the pins of `pinned` to the steps that had begun in `before`, and no longer have."""
        if instance is before:
            return instance
        begun = {job.name: [step.actual for step in job.operations] for job in before.jobs}
        jobs = {job.name: job for job in pinned.jobs}

        def with_pin(job: Job, step: int, operation: Operation) -> Operation:
            if operation.actual or not begun[job.name][step - 1]:
                return operation
            owner = jobs[job.name]
            return self.fitting(owner, step, replace(operation, pin=owner.operations[step - 1].pin))

        return map_operations(instance, with_pin)

    def without_starts(self, instance: Instance, keys: set[Key]) -> Instance:
        """Returns the shop with these steps pinned only to their machines."""
        return map_operations(
            instance,
            lambda job, step, old: self._on_machine_only(job, step) if (job.name, step) in keys else old,
        )

    def _on_machine_only(self, job: Job, step: int) -> Operation:
        operation = job.operations[step - 1]
        assert operation.pin is not None
        self._note(job, step, _("{step}: its pin cannot be kept, and now only keeps it on {machine}"))
        return replace(operation, pin=Pin(operation.pin.machine, extra=operation.pin.extra))

    def _note(self, job: Job, step: int, text: str) -> None:
        operation = job.operations[step - 1]
        machine = operation.pin and operation.pin.machine
        self._news.append(
            News(Topic.PIN, job.name, text.format(step=step_title(operation, step), machine=machine))
        )
