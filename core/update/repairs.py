"""Makes machines, workers, tools, trips and pins fit the progress that has just been recorded."""

from collections import Counter
from dataclasses import replace

from core.analysis.pin_conflicts import pin_conflicts
from core.analysis.timeline import Key, Timeline
from core.i18n import _
from core.model.instance import Instance, Job, Operation, Pin
from core.model.remaining import remaining
from core.model.schedule import Trip
from core.model.ticks import to_ticks
from core.planning.corrections import without_early_assemblies
from core.planning.edits import map_operations, valid
from core.planning.pins import thaw_from
from core.planning.progress import likely_worker
from core.problem.derive import derive
from core.update.news import News, Topic, step_title
from core.update.records import Evidence, Recorder


def repaired(instance: Instance, recorder: Recorder) -> Instance:
    """Adds to the recorder's news."""
    instance = _with_room_for_running(instance, recorder)
    instance = replace(instance, fixed_trips=_trips(instance, recorder))
    if _times(instance) != _times(recorder.line.instance):
        instance = thaw_from(instance, 0)
    pins = _Pins(instance, recorder)
    instance = without_early_assemblies(valid(map_operations(instance, pins.fitting)))
    while paths := {problem.path for problem in pin_conflicts(derive(instance))}:
        keys = {(instance.jobs[int(path[1])].name, int(path[3]) + 1) for path in paths}
        instance = pins.without_starts(thaw_from(instance, 0), keys)
    return instance


def _times(instance: Instance) -> object:
    """What the frozen part of a plan counts on."""
    if instance.frozen_until is None:
        return None
    return [
        (job.name, job.quantity, job.release, job.cancelled, job.after, job.family, _unflagged(job))
        for job in instance.jobs
        if any(step.pin or step.actual for step in job.operations)
    ]


def _unflagged(job: Job) -> list[Operation]:
    return [
        replace(s, pin=None, actual=replace(s.actual, assumed=False, start_reported=False)) if s.actual else s
        for s in job.operations
    ]


def _with_room_for_running(instance: Instance, recorder: Recorder) -> Instance:
    """Of started steps that would share a machine, a worker or a tool, the best attested one is running.

    The others keep their counts, and are planned to go on later.
    """
    line = Timeline(instance, recorder.line.schedule)
    running = {
        (job.name, step): Evidence.PLANNED if operation.actual.assumed else Evidence.REPORTED
        for job in instance.jobs
        for step, operation in enumerate(job.operations, 1)
        if operation.actual and operation.actual.end is None
    } | recorder.running

    def staffed(job: Job, step: int, operation: Operation) -> Operation:
        actual = operation.actual
        if not actual or actual.end is not None or (job.name, step) not in recorder.running:
            return operation
        if actual.worker and recorder.running[job.name, step] == Evidence.REPORTED:
            return operation
        worker = likely_worker(line, (job.name, step), actual.machine, line.now, actual.worker)
        return replace(operation, actual=replace(actual, worker=worker))

    instance = map_operations(instance, staffed)
    left = remaining(
        map_operations(
            instance,
            lambda _job, _step, operation: replace(operation, pin=None) if operation.pin else operation,
        )
    )
    room = Counter({("tool", tool.name): tool.count - 1 for tool in instance.tools})
    taken, waiting = Counter[tuple[str, str]](), set()
    bars = [bar for bar in left.operations if (bar.job, bar.step) in running and to_ticks(bar.end) > line.now]
    for bar in sorted(bars, key=lambda bar: (running[bar.job, bar.step], -bar.start)):
        key, tool = (bar.job, bar.step), line.jobs[bar.job].operations[bar.step - 1].tool
        needs = [] if line.machines[bar.machine].unlimited else [("machine", bar.machine)]
        needs += [("worker", bar.worker)] if bar.worker and left.released[key] > line.now else []
        needs += [("tool", tool)] if tool else []
        if running[key] != Evidence.REPORTED and any(taken[need] > room[need] for need in needs):
            waiting.add(key)
        else:
            taken.update(needs)
    return map_operations(
        instance,
        lambda job, step, operation: (
            replace(operation, actual=None) if (job.name, step) in waiting else operation
        ),
    )


def _trips(instance: Instance, recorder: Recorder) -> tuple[Trip, ...]:
    """With their steps' new positions, and without those of work that turns out to be unfinished."""
    jobs, line, trips = {job.name: job for job in instance.jobs}, recorder.line, []
    for trip in instance.fixed_trips:
        if trip.job not in recorder.positions:
            trips += [trip] if trip.job is None or trip.job in jobs else []
            continue
        assert trip.job is not None and trip.step is not None
        steps = jobs[trip.job].operations if trip.job in jobs else ()
        goes_home = trip.step > len(line.jobs[trip.job].operations)
        step = len(steps) + 1 if goes_home and steps else recorder.positions[trip.job].get(trip.step)
        if step is None:
            continue
        before, start = steps[step - 2] if step > 1 else None, to_ticks(trip.start)
        has_left = before is None or (
            before.actual and before.actual.end is not None and line.clock.ticks(before.actual.end) <= start
        )
        if has_left or start >= line.now:
            trips.append(replace(trip, step=step))
    return tuple(trips)


class _Pins:
    def __init__(self, instance: Instance, recorder: Recorder) -> None:
        self._line, self._news = Timeline(instance, recorder.line.schedule), recorder.news

    def fitting(self, job: Job, step: int, operation: Operation) -> Operation:
        pin, shop = operation.pin, self._line.shop
        if pin is None:
            return operation
        if operation.actual or job.cancelled:
            return replace(operation, pin=None)
        if not shop.can_do(operation, pin.machine):
            self._note(job, step, _("{step}: {machine} can no longer do it, so the pin is removed"))
            return replace(operation, pin=None)
        if pin.worker not in (None, *shop.workers_for(operation, pin.machine)):
            return self._on_machine_only(job, step)
        is_past = pin.start is not None and self._line.clock.ticks(pin.start) < self._line.now
        return self._on_machine_only(job, step) if is_past else operation

    def without_starts(self, instance: Instance, keys: set[Key]) -> Instance:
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
