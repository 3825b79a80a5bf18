"""Started means running: a machine runs one step, and a started step that runs nowhere pays a new setup."""

from collections import Counter
from dataclasses import replace

from core.analysis.timeline import Key, Timeline
from core.i18n import _
from core.model.instance import Actual, Instance, Job, Operation
from core.model.interruptions import interrupted
from core.model.news import News, Topic
from core.model.remaining import remaining
from core.planning.edits import map_operations, refuse
from core.planning.progress import likely_worker
from core.update.news import step_title
from core.update.questions import NONE, Ask
from core.update.records import Claim, Recorder, step_subject


def with_room_for_running(instance: Instance, recorder: Recorder) -> Instance:
    """Of started steps that would share a machine, a worker or a tool, the best attested one is running.

    The others keep their counts, and go on later.
    """
    room = _Room(instance, recorder)
    actuals = {key: room.admit(key) for key in room.strongest_first()}

    def settled(job: Job, step: int, operation: Operation) -> Operation:
        key = job.name, step
        if key in actuals:
            operation = replace(operation, actual=actuals[key])
        if key in recorder.started:
            _ask_for_machine(job, step, operation, recorder, room.machines)
        elif key in actuals and not operation.actual and room.claims[key].is_on_record:
            text = _("{step} was running, but other work is now; it goes on later")
            recorder.news.append(News(Topic.BEHIND, job.name, text.format(step=step_title(operation, step))))
        is_touched = job.name in recorder.positions or key in actuals
        return interrupted(operation) if is_touched and not job.cancelled else operation

    return map_operations(instance, settled)


def _ask_for_machine(
    job: Job, step: int, operation: Operation, recorder: Recorder, busy: dict[str, Key]
) -> None:
    subject = step_subject(job, operation, step)
    if operation.actual and not recorder.interview.given(Ask.RUNNING_ON, subject):
        return
    options = {}
    for machine in recorder.shop.machines_for(operation):
        other = busy.get(machine, (job.name,))[0]
        wording = _("On {machine}") if other == job.name else _("On {machine}, in place of {job}")
        options[machine] = wording.format(machine=machine, job=other)
    options[NONE] = _("Not running: it needs a new setup")
    text = _("{step} is started. Where is it running?").format(step=step_title(operation, step))
    recorder.interview.ask(Ask.RUNNING_ON, subject, text, options, NONE)


class _Room:
    """The machines, workers and tools that running work holds at present."""

    def __init__(self, instance: Instance, recorder: Recorder) -> None:
        self._line = Timeline(instance, recorder.line.schedule)
        self._copies = {tool.name: tool.count for tool in instance.tools}
        self.machines: dict[str, Key] = {}
        self._workers: set[str] = set()
        self._tools = Counter[str]()
        self.claims: dict[Key, Claim] = {}
        for job in instance.jobs:
            for step, operation in enumerate(job.operations, 1):
                if operation.actual and operation.actual.end is None:
                    silent = Claim(is_on_record=not operation.actual.assumed, is_planned=True)
                    self.claims[job.name, step] = recorder.claims.get((job.name, step), silent)
        unpinned = map_operations(
            instance, lambda _job, _step, own: replace(own, pin=None) if own.pin else own
        )
        self._released = remaining(unpinned).released if instance.workers else {}

    def strongest_first(self) -> list[Key]:
        """Of equals, the one that began last."""
        return sorted(
            self.claims,
            key=lambda key: (self.claims[key], self._line.clock.ticks(self._actual(key).start)),
            reverse=True,
        )

    def admit(self, key: Key) -> Actual | None:
        """The step's record, with its worker, if there is room for it to run."""
        job = self._line.jobs[key[0]]
        operation = job.operations[key[1] - 1]
        actual = self._actual(key)
        claim = self.claims[key]
        work = self._line.shop.work(job, operation, actual.machine, actual.worker)
        if not work.length:
            return actual
        if holder := self.machines.get(actual.machine):
            if claim.is_answered:
                cause = _("it cannot run both {first} and {second}")
                refuse(
                    actual.machine,
                    cause.format(first=self._line.step_name(*holder), second=self._line.step_name(*key)),
                )
            return None
        worker = self._worker(key, operation, actual) if work.tended else actual.worker
        is_tended = bool(work.tended) and self._is_tended_now(key)
        lacks_tool = (
            operation.tool is not None and self._tools[operation.tool] >= self._copies[operation.tool]
        )
        if not claim.is_fact and (lacks_tool or (is_tended and worker in self._workers)):
            return None
        if not self._line.machines[actual.machine].unlimited:
            self.machines[actual.machine] = key
        if is_tended and worker:
            self._workers.add(worker)
        if operation.tool:
            self._tools[operation.tool] += 1
        return replace(actual, worker=worker)

    def _worker(self, key: Key, operation: Operation, actual: Actual) -> str | None:
        """An export names none, so it is the planned one, or else one who is free."""
        if actual.worker and (self.claims[key].is_on_record or not self.claims[key].is_said):
            return actual.worker
        likely = likely_worker(self._line, key, actual.machine, self._line.now, actual.worker)
        crew = (likely, *self._line.shop.workers_for(operation, actual.machine))
        return next((worker for worker in crew if worker not in self._workers), likely)

    def _is_tended_now(self, key: Key) -> bool:
        return self._released.get(key, self._line.now + 1) > self._line.now

    def _actual(self, key: Key) -> Actual:
        actual = self._line.jobs[key[0]].operations[key[1] - 1].actual
        assert actual is not None
        return actual
