"""Decides which started steps are running. One that is not needs a new setup when it goes on."""

from dataclasses import replace

from core.analysis.timeline import Key, timeline_of
from core.i18n import _
from core.model.instance import Actual, Instance, Job, Operation
from core.model.interruptions import interrupted
from core.model.news import News, Topic
from core.model.occupancy import Occupancy
from core.model.remaining import remaining
from core.planning.edits import map_operations, refuse
from core.planning.progress.recording import likely_worker
from core.update.questions import NONE, Ask
from core.update.recorder import Claim, Recorder, step_subject
from core.update.wording import step_title


def with_room_for_running(instance: Instance, recorder: Recorder) -> Instance:
    """Returns the shop with no machine, worker or tool taken by two running steps.

    The step with the strongest claim runs. The others keep their counts, and go on later.
    """
    room = _Room(instance, recorder)
    actuals = {key: room.admit(key) for key in room.strongest_first()}
    for job, step in sorted(actuals):
        if (job, step - 1) in actuals and actuals[job, step - 1] is None:
            actuals[job, step] = None  # no more pieces are sent ahead to it

    def settled(job: Job, step: int, operation: Operation) -> Operation:
        key = job.name, step
        if key in actuals:
            operation = replace(operation, actual=actuals[key])
        if key in recorder.started:
            _ask_for_machine(job, step, operation, recorder, room.taken)
        elif key in actuals and not operation.actual and room.claims[key].is_on_record:
            text = _("{step} was running, but other work is now; it goes on later")
            recorder.news.append(News(Topic.BEHIND, job.name, text.format(step=step_title(operation, step))))
        is_touched = job.name in recorder.positions or key in actuals
        return interrupted(operation) if is_touched and not job.cancelled else operation

    return map_operations(instance, settled)


def _ask_for_machine(job: Job, step: int, operation: Operation, recorder: Recorder, taken: Occupancy) -> None:
    subject = step_subject(job, operation, step)
    if operation.actual and not recorder.interview.given(Ask.RUNNING_ON, subject):
        return
    options = {}
    for machine in recorder.shop.machines_for(operation):
        is_there = operation.actual is not None and operation.actual.machine == machine
        other = None if is_there else taken.in_the_way(job, operation, machine)
        wording = _("On {machine}, in place of {job}") if other else _("On {machine}")
        options[machine] = wording.format(machine=machine, job=other and other.name)
    options[NONE] = _("Not running: it needs a new setup")
    text = _("{step} is started. Where is it running?").format(step=step_title(operation, step))
    recorder.interview.ask(Ask.RUNNING_ON, subject, text, options, NONE)


class _Room:
    """Lets the steps that claim to be running onto their machines."""

    def __init__(self, instance: Instance, recorder: Recorder) -> None:
        self._timeline = timeline_of(instance, recorder.timeline.schedule)
        self.taken = Occupancy(instance)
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
        """Returns the steps by the strength of their claims, and of equals the one that began last first."""
        return sorted(
            self.claims,
            key=lambda key: (self.claims[key], self._timeline.clock.ticks(self._actual(key).start)),
            reverse=True,
        )

    def admit(self, key: Key) -> Actual | None:
        """Returns the step's record, with its worker, or None if there is no room for it to run."""
        job = self._timeline.jobs[key[0]]
        operation = job.operations[key[1] - 1]
        actual = self._actual(key)
        claim = self.claims[key]
        work = self._timeline.shop.work(job, operation, actual.machine, actual.worker)
        if not work.length:
            return actual
        if other := self.taken.in_the_way(job, operation, actual.machine):
            if claim.is_answered:
                cause = _("it cannot run both {first} and {second}")
                refuse(actual.machine, cause.format(first=other.name, second=job.name))
            return None
        worker = self._worker(key, operation, actual) if work.tended else actual.worker
        tending = worker if work.tended and self._is_tended_now(key) else None
        if not claim.is_fact and (self.taken.lacks_tool(operation) or tending in self.taken.workers):
            return None
        self.taken.add(job, operation, actual.machine, tending)
        return replace(actual, worker=worker)

    def _worker(self, key: Key, operation: Operation, actual: Actual) -> str | None:
        """The step's worker. An export names none, so it is the planned one, or else one who is free."""
        if actual.worker and (self.claims[key].is_on_record or not self.claims[key].is_reported_started):
            return actual.worker
        likely = likely_worker(self._timeline, key, actual.machine, self._timeline.now, actual.worker)
        crew = (likely, *self._timeline.shop.workers_for(operation, actual.machine))
        return next((worker for worker in crew if worker not in self.taken.workers), likely)

    def _is_tended_now(self, key: Key) -> bool:
        return self._released.get(key, self._timeline.now + 1) > self._timeline.now

    def _actual(self, key: Key) -> Actual:
        actual = self._timeline.jobs[key[0]].operations[key[1] - 1].actual
        assert actual is not None
        return actual
