"""Decides each step's progress from the earlier record, what the plan assumes and what is reported now."""

from dataclasses import replace
from functools import partial

from core.analysis.timeline import Key, Timeline
from core.formats.report import State, StepReport
from core.i18n import _
from core.model.capabilities import Capabilities
from core.model.instance import Actual, Instance, Job, Moment, Operation
from core.model.news import News, Topic
from core.model.ticks import to_units
from core.planning.progress.corrections import is_reported
from core.update.deviations import deviation
from core.update.entries import Claim, Entry, fit_times, in_order
from core.update.orders import with_operations, with_values
from core.update.questions import NONE, Ask, Interview
from core.update.steps import Step
from core.update.wording import progress_text, step_title


class Recorder:
    """Records progress job by job, and gathers what the shop as a whole must then be fitted to.

    `before` is the shop as it was, and `timeline` the same with the present moved on by the plan. `machines`
    is a shop with today's machines. With `overrule`, a report holds against the record.
    """

    def __init__(
        self, before: Instance, timeline: Timeline, machines: Instance, overrule: bool, interview: Interview
    ) -> None:
        self.recorded = {job.name: job for job in before.jobs}
        self.timeline = timeline
        self.interview = interview
        self.shop = Capabilities(machines)
        self._overrule = overrule
        self._now = to_units(timeline.now)
        self._present_before = timeline.clock.ticks(before.now or 0)
        self.news: list[News] = []
        self.positions: dict[str, dict[int, int]] = {}
        """By job, each old step's new position."""
        self.claims: dict[Key, Claim] = {}
        """Of the steps that are taken to be running, by their new positions."""
        self.started: set[Key] = set()
        """The steps that are reported as started, and are next in their jobs."""
        self.inferred: set[Key] = set()
        """The steps that are taken to be finished, though nobody reported that."""

    def job(self, job: Job, steps: list[Step]) -> Job:
        """Returns the job with these steps, of which there must be some, and with their progress."""
        found = [self._entry(job, step, at) for at, step in enumerate(steps, 1)]
        entries = in_order([entry for entry in found if entry], partial(self._finish, job, is_inferred=True))
        fit_times(entries, self.timeline)
        self.positions[job.name] = {
            entry.step.position: at for at, entry in enumerate(entries, 1) if entry.step.position
        }
        for at, entry in enumerate(entries, 1):
            if entry.is_finished and entry.is_inferred:
                self.inferred.add((job.name, at))
            if not entry.is_finished:
                self._note_next_step(job, entry, at)
                if not entry.feeds_next:
                    break
        if not job.cancelled and not any(entry.operation.on_hold for entry in entries):
            self._compare_with_plan(job, entries)
        return with_operations(job, [entry.operation for entry in entries])

    def _note_next_step(self, job: Job, entry: Entry, at: int) -> None:
        if entry.operation.actual:
            self.claims[job.name, at] = entry.claim
        if entry.step.report.state == State.STARTED and not entry.operation.on_hold:
            self.started.add((job.name, at))

    def _entry(self, job: Job, step: Step, at: int) -> Entry | None:
        """Decides one step's progress. It is None for a step that was finished before the shop had it."""
        step = self._with_usable_report(job, step)
        report = step.report
        if step.position is None:
            old = None
            entry = Entry(step, step.routing, None, None)
        else:
            before = self.recorded[job.name]
            old = before.operations[step.position - 1]
            planned = self.timeline.jobs[job.name].operations[step.position - 1]
            operation = with_values(
                step.routing, actual=planned.actual, pin=old.pin, pieces_done=old.pieces_done
            )
            entry = Entry(step, operation, planned, _reported_part(before, step.position))
        if old and self._is_disputed(entry):
            self._note_dispute(job, old, report, at)
            if not self._overrule:
                entry.record(entry.on_record and self._counted(entry.on_record, old.pieces_done or None, job))
                entry.claim = Claim(is_on_record=True, is_reported_started=True)
                return self._allowing_its_machine(job, entry, old)
            entry.operation = replace(
                entry.operation, actual=entry.on_record or entry.operation.actual, pieces_done=0
            )
            entry.on_record = None
        if report.state == State.FINISHED:
            if old is None:
                return None
            self._finish(job, entry, step.is_inferred)
        elif report.state == State.STARTED:
            self._start(job, entry, at)
        elif report.state is None:
            self._go_by_plan(entry)
        else:
            entry.record(None)
        has_count = report.pieces_done is not None and report.state != State.FINISHED
        if has_count and (report.state or not entry.operation.actual):
            entry.operation = with_values(entry.operation, pieces_done=report.pieces_done)
        return self._allowing_its_machine(job, entry, old)

    def _with_usable_report(self, job: Job, step: Step) -> Step:
        """A full count finishes the step. A count or a machine that cannot be used is dropped."""
        report = step.report
        if report.state == State.STARTED and (report.pieces_done or 0) >= job.quantity_of(step.routing):
            report = replace(report, state=State.FINISHED)
        if not any(step.routing.times.values()):
            # Without a time for each piece, a count would leave the step no time at all.
            report = replace(report, pieces_done=None)
        if report.machine is not None and report.machine not in self.shop.machines:
            report = replace(report, machine=None)
        return step if report is step.report else replace(step, report=report)

    def _allowing_its_machine(self, job: Job, entry: Entry, old: Operation | None) -> Entry:
        """Adds the machine on which the step really ran to its choices, and caps its count."""
        operation = entry.operation
        if operation.actual and not self.shop.can_do(operation, operation.actual.machine):
            machine = operation.actual.machine
            if old and self.shop.can_do(old, machine):
                timing = ("times", "per", "fixed", "fixed_by_machine", "by_worker")
                operation = replace(operation, **{name: getattr(old, name) for name in timing})
            else:
                operation = replace(
                    operation, times={**operation.times, machine: max(operation.times.values())}
                )
        if operation.pieces_done > job.quantity_of(operation):
            operation = replace(operation, pieces_done=job.quantity_of(operation))
        entry.operation = operation
        return entry

    def _is_disputed(self, entry: Entry) -> bool:
        """Whether the report goes back on the record, and does not merely go on from it."""
        report = entry.step.report
        on_record = entry.on_record
        if report.state in (None, State.FINISHED):
            return False
        if report.pieces_done is not None and report.pieces_done < entry.operation.pieces_done:
            return True
        if on_record is None:
            return False
        is_elsewhere = report.state == State.STARTED and report.machine not in (None, on_record.machine)
        return on_record.end is not None or report.state == State.OPEN or is_elsewhere

    def _finish(self, job: Job, entry: Entry, is_inferred: bool) -> None:
        """Records the end. Times that are not reported are the plan's, but no later than the present."""
        if entry.on_record and entry.on_record.end is not None:
            entry.record(entry.on_record)
            return
        report = entry.step.report
        assumed = entry.operation.actual
        actual = entry.on_record
        if actual is None or report.machine not in (None, actual.machine):
            choices = self.shop.machines_for(entry.operation)
            bar = self.timeline.bars.get((job.name, entry.step.position or 0))
            planned = bar.machine if bar and bar.machine in choices else choices[0]
            actual = self._begun(job, entry, report.machine or (assumed.machine if assumed else planned))
        end = assumed.end if assumed and assumed.end is not None else self._now
        actual = replace(actual, end=self._moment(report.end, end), counted_at=None)
        begun = entry.on_record or assumed
        if begun and begun.machine != actual.machine and report.start is None:
            actual = replace(actual, start=self._start_after_move(job, entry, actual))
        entry.record(actual)
        entry.is_inferred = is_inferred

    def _start_after_move(self, job: Job, entry: Entry, finished: Actual) -> Moment:
        """A step that began elsewhere took its new machine only for as long as it had work left."""
        assert finished.end is not None
        operation = entry.operation
        machine = finished.machine
        timed_on = machine if self.shop.can_do(operation, machine) else self.shop.machines_for(operation)[0]
        length = self.shop.work(job, operation, timed_on, None).length
        hours = self.shop.running_hours(machine, self.shop.is_unattended(operation, machine))
        end = self._ticks(finished.end)
        start = max(self._ticks(finished.start), hours.instant(max(0, hours.worked(end) - length)))
        if entry.on_record:  # it was still on its first machine when that was reported
            start = max(start, self._present_before)
        return to_units(min(start, end))

    def _start(self, job: Job, entry: Entry, at: int) -> None:
        """Records a running step on the machine that is answered, on record, reported or planned."""
        report = entry.step.report
        assumed = entry.operation.actual
        choices = self.shop.machines_for(entry.operation)
        answer = self.interview.given(Ask.RUNNING_ON, step_subject(job, entry.operation, at))
        is_stated = report.machine is not None or len(choices) == 1
        entry.claim = Claim(
            is_answered=answer in choices,
            is_stated=is_stated,
            has_moved=is_stated and (report.pieces_done or 0) > entry.operation.pieces_done,
            is_on_record=entry.on_record is not None,
            is_reported_started=True,
            is_planned=assumed is not None and assumed.end is None,
            is_named=report.machine is not None,
        )
        if answer in choices:
            machine = answer
        elif answer == NONE:
            machine = None
        elif entry.on_record:
            machine = entry.on_record.machine
        elif report.machine:
            machine = report.machine
        elif assumed and assumed.machine in choices:
            machine = assumed.machine
        else:
            machine = choices[0] if is_stated else None
        if entry.on_record and entry.on_record.machine != machine:
            entry.on_record = None
            entry.record(None)
        if machine is None:
            entry.record(None)
            return
        count = report.pieces_done if report.pieces_done is not None else entry.operation.pieces_done or None
        actual = self._counted(entry.on_record or self._begun(job, entry, machine), count, job)
        entry.operation = replace(entry.operation, actual=actual, new_setup=False)

    def _go_by_plan(self, entry: Entry) -> None:
        """Keeps what the plan assumes for a step of which nothing is reported."""
        actual = entry.operation.actual
        if actual is None:
            return
        entry.claim = Claim(is_on_record=entry.on_record is not None, is_planned=True)
        if not entry.on_record and not self.shop.can_do(entry.operation, actual.machine):
            entry.record(None)
        elif entry.step.is_open and actual.end is not None and actual.assumed:
            entry.record(entry.on_record)

    def _begun(self, job: Job, entry: Entry, machine: str) -> Actual:
        """The start on this machine, with the plan's worker and tool if the plan has it there."""
        assumed = entry.operation.actual
        source = assumed or self.timeline.bars.get((job.name, entry.step.position or 0))
        worker = source.worker if source and source.machine == machine else None
        start = self._moment(entry.step.report.start, assumed.start if assumed else self._now)
        tool_kept = bool(source and source.machine == machine and source.tool_kept)
        return Actual(machine, start, worker=worker, tool_kept=tool_kept)

    def _counted(self, actual: Actual, pieces: float | None, job: Job) -> Actual:
        """Dates a count of 0 to the present, so that a job of many pieces has all its work still to do."""
        if actual.end is not None or pieces is None:
            return actual
        is_fresh = pieces or job.quantity == 1 or self._ticks(actual.start) == self.timeline.now
        return replace(actual, counted_at=None if is_fresh else self._now)

    def _compare_with_plan(self, job: Job, entries: list[Entry]) -> None:
        """Tells of the first step that differs from the plan."""
        for at, entry in enumerate(entries, 1):
            if entry.planned is None:
                continue
            news = deviation(self.timeline, self.shop, job, at, entry.step, entry.operation, entry.planned)
            if news:
                self.news.append(news)
                return

    def _note_dispute(self, job: Job, old: Operation, report: StepReport, at: int) -> None:
        def spelt(step: Operation) -> str:
            text = progress_text(step, job.quantity)
            return f"{text} ({step.actual.machine})" if step.actual and report.machine else text

        actual = Actual(report.machine or "", 0) if report.state == State.STARTED else None
        export = replace(old, actual=actual, pieces_done=report.pieces_done or 0)
        text = _("{step}: reported as {record}, but the export says {export}")
        text = text.format(step=step_title(old, at), record=spelt(old), export=spelt(export))
        self.news.append(News(Topic.DISPUTED, job.name, text))

    def _moment(self, given: Moment | None, otherwise: Moment) -> Moment:
        if given is None or self.timeline.instance.start is None:
            return otherwise
        return to_units(max(0, min(self.timeline.now, self._ticks(given))))

    def _ticks(self, moment: Moment) -> int:
        return self.timeline.clock.ticks(moment)


def step_subject(job: Job, operation: Operation, position: int) -> str:
    """Returns the name by which a question refers to a step."""
    return f"{job.name}:{operation.number or position}"


def _reported_part(job: Job, step: int) -> Actual | None:
    """The reported part of a step's progress.

    That is only its start if the plan has since supplied the end, unless a later step is reported too.
    """
    actual = job.operations[step - 1].actual
    if actual is None or not actual.assumed:
        return actual
    if actual.start_reported and not is_reported(job, step + 1):
        return replace(actual, end=None, assumed=False, start_reported=False)
    return None
