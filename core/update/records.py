"""Decides each step's progress from what was reported before, what the plan assumes and what is said now."""

from dataclasses import dataclass, replace
from enum import IntEnum

from core.analysis.timeline import Key, Timeline
from core.formats.report import State, StepReport
from core.i18n import _
from core.model.capabilities import Capabilities
from core.model.instance import Actual, Instance, Job, Moment, Operation
from core.model.ticks import to_ticks, to_units
from core.planning.corrections import is_reported
from core.update.news import News, Topic, progress_text, step_title
from core.update.steps import Step

NOTICEABLE = 0.1
"""Running work is behind or ahead once it differs from the plan by this share of its length."""


class Evidence(IntEnum):
    """For a running step being on its machine, from the strongest."""

    REPORTED = 0
    REPORTED_BUT_PLANNED_TO_END = 1
    SAID_AND_PLANNED = 2
    SAID_AND_PLANNED_EARLIER = 3
    PLANNED = 4
    SAID_AND_PLANNED_LATER = 5


@dataclass(slots=True)
class _Entry:
    step: Step
    operation: Operation
    planned: Operation | None
    is_firm: bool
    """Its times were on record before, and stay."""
    evidence: Evidence = Evidence.PLANNED

    @property
    def is_finished(self) -> bool:
        return self.operation.actual is not None and self.operation.actual.end is not None


class Recorder:
    """`before` is the shop as it was, and `line` the same with the present moved on by the plan."""

    def __init__(self, before: Instance, line: Timeline, machines: Instance, overrule: bool) -> None:
        self.recorded = {job.name: job for job in before.jobs}
        self.line, self._shop, self._overrule = line, Capabilities(machines), overrule
        self._now = to_units(line.now)
        self.news: list[News] = []
        self.positions: dict[str, dict[int, int]] = {}
        """By job, each old step's new position."""
        self.running: dict[Key, Evidence] = {}
        self.started: dict[str, list[int]] = {}
        """By job, the new positions of the steps that are said to be started."""

    def job(self, job: Job, steps: list[Step], is_repeated: bool = False) -> Job | None:
        """`job` with these steps and their progress. None if it has no step left.

        `is_repeated` if its started steps were recorded at this present before. A plan made since then
        is no evidence of where they run.
        """
        found = [self._entry(job, step, at, is_repeated) for at, step in enumerate(steps, 1)]
        entries = self._in_order(job, [entry for entry in found if entry])
        self.started[job.name] = [at for at, e in enumerate(entries, 1) if e.step.said.state == State.STARTED]
        self._fit_times(entries)
        self.positions[job.name] = {e.step.position: at for at, e in enumerate(entries, 1) if e.step.position}
        for at, entry in enumerate(entries, 1):
            if entry.operation.actual and not entry.is_finished:
                self.running[job.name, at] = entry.evidence
        self._compare_with_plan(job, entries)
        return replace(job, operations=tuple(entry.operation for entry in entries)) if entries else None

    def _entry(self, job: Job, step: Step, at: int, is_repeated: bool) -> _Entry | None:
        said, position = step.said, step.position
        old = self.recorded[job.name].operations[position - 1] if position else None
        planned = self.line.jobs[job.name].operations[position - 1] if position else None
        reported = _reported_part(self.recorded[job.name], position) if position else None
        firmness = (
            Evidence.REPORTED if old and reported == old.actual else Evidence.REPORTED_BUT_PLANNED_TO_END
        )
        assumed, counted = (
            planned.actual if planned else None,
            min(job.quantity, old.pieces_done if old else 0),
        )
        # Without a time for each piece, a count would leave the step no time at all.
        count = said.pieces_done if any(step.routing.times.values()) else None

        def entry(actual: Actual | None, pieces: int, evidence: Evidence = Evidence.PLANNED) -> _Entry:
            is_firm = bool(actual and reported)
            routing = (
                old
                if old and actual and not self._shop.can_do(step.routing, actual.machine)
                else step.routing
            )
            pin = old.pin if old else None
            operation = replace(routing, actual=actual, pin=pin, pieces_done=min(job.quantity, pieces))
            return _Entry(step, operation, planned, is_firm, firmness if is_firm else evidence)

        if old and self._is_disputed(reported, counted, replace(said, pieces_done=count)):
            self._note_dispute(job, old, said, at)
            if not self._overrule:
                return entry(reported and self._counted(reported, counted or None, job), counted)
            assumed, reported, counted = reported or assumed, None, 0
        if said.state == State.CANCELLED:
            if old and (reported or (old.actual and old.actual.end is not None)):
                return entry(assumed, counted)
            text = _("{step} is no longer to be done").format(step=step_title(step.routing, at))
            self.news.append(News(Topic.CHANGED, job.lot_of or job.name, text))
            return None
        if assumed and not reported and said.state != State.FINISHED:
            assumed = assumed if self._shop.can_do(step.routing, assumed.machine) else None
        pieces = counted if count is None else count
        if said.state == State.FINISHED:
            actual = self._as_said(job, step, reported, assumed, is_finished=True)
            return entry(actual, counted) if actual and position else None
        if said.state == State.STARTED:
            if (
                is_repeated
                and not (assumed or said.machine)
                and len(self._shop.machines_for(step.routing)) > 1
            ):
                return entry(None, pieces)
            actual = self._as_said(job, step, reported, assumed, is_finished=False)
            evidence = self._evidence(said, assumed)
            return entry(actual and self._counted(actual, pieces or count, job), pieces, evidence)
        if said.state == State.OPEN:
            return entry(None, pieces)
        if step.is_open and assumed and assumed.end is not None and assumed.assumed:
            assumed = reported
        return entry(assumed, counted if assumed else max(counted, pieces))

    def _is_disputed(self, reported: Actual | None, counted: int, said: StepReport) -> bool:
        """Going on from what was reported is no dispute; going back on it is."""
        if said.state in (None, State.CANCELLED):
            return False
        if reported and said.machine in self._shop.machines and said.machine != reported.machine:
            return said.state == State.STARTED
        if said.state == State.FINISHED:
            return False
        fewer = said.pieces_done is not None and said.pieces_done < counted
        return fewer or bool(reported and (reported.end is not None or said.state == State.OPEN))

    def _as_said(
        self, job: Job, step: Step, reported: Actual | None, assumed: Actual | None, is_finished: bool
    ) -> Actual | None:
        """What the export does not give comes from the plan. Work ahead of it is dated to the present."""
        said, bar = step.said, self.line.bars.get((job.name, step.position or 0))
        if reported and reported.end is not None:
            return reported
        if (actual := reported) is None:
            choices = self._shop.machines_for(step.routing)
            likely = [said.machine, assumed and assumed.machine, bar and bar.machine]
            fallback = choices[0] if is_finished or len(choices) == 1 else None
            if not (machine := next((name for name in likely if name in choices), fallback)):
                return None
            if is_finished and assumed and not said.machine:
                machine = assumed.machine
            source = assumed or bar
            worker = source.worker if source and source.machine == machine else None
            start = self._moment(said.start, assumed.start if assumed else self._now)
            actual = Actual(machine, start, worker=worker)
        if not is_finished:
            return actual
        end = self._moment(said.end, self._now if not assumed or assumed.end is None else assumed.end)
        return replace(actual, end=end, counted_at=None)

    def _counted(self, actual: Actual, pieces: int | None, job: Job) -> Actual:
        """A count stands for the present. That none is done says something only of a job of many pieces."""
        if actual.end is not None or pieces is None:
            return actual
        is_fresh = pieces or job.quantity == 1 or self._ticks(actual.start) == self.line.now
        return replace(actual, counted_at=None if is_fresh else self._now)

    def _evidence(self, said: StepReport, assumed: Actual | None) -> Evidence:
        if said.machine in self._shop.machines:
            return Evidence.REPORTED
        if assumed is None:
            return Evidence.SAID_AND_PLANNED_LATER
        return Evidence.SAID_AND_PLANNED if assumed.end is None else Evidence.SAID_AND_PLANNED_EARLIER

    def _in_order(self, job: Job, entries: list[_Entry]) -> list[_Entry]:
        """A job's record is finished steps, then at most one running. Later steps keep only their counts."""
        finished: list[_Entry] = []
        rest: list[_Entry] = []
        for at, entry in enumerate(entries):
            is_silent = entry.step.said.state is None and not entry.step.is_open and not rest
            is_overtaken = any(later.step.said.state == State.FINISHED for later in entries[at + 1 :])
            if is_silent and is_overtaken and not entry.is_finished:
                known = entry.operation.actual
                actual = self._as_said(
                    job, entry.step, known if entry.is_firm else None, known, is_finished=True
                )
                entry.operation = replace(entry.operation, actual=actual)
            if entry.is_finished and (entry.is_firm or not rest):
                finished.append(entry)
            elif entry.is_finished and entry.step.said.state == State.FINISHED:
                continue  # it was done out of turn, which a chain of steps cannot show
            elif entry.is_firm and not (rest and rest[0].is_firm):
                rest.insert(0, entry)
            else:
                rest.append(entry)
        for entry in rest[1:]:
            entry.operation = replace(entry.operation, actual=None)
        return finished + rest

    def _fit_times(self, entries: list[_Entry]) -> None:
        """Times that were not on record give way, so that each step ends before the next one starts."""
        begun, limit = [(e, e.operation.actual) for e in entries if e.operation.actual], self.line.now
        spans = []
        for entry, actual in reversed(begun):
            end = limit if actual.end is None else min(limit, self._ticks(actual.end))
            limit = self._ticks(actual.start) if entry.is_firm else min(end, self._ticks(actual.start))
            spans.append((limit, end))
        free = 0
        for (entry, actual), (start, end) in zip(begun, reversed(spans), strict=True):
            old = entry.planned.actual if entry.planned else None
            if entry.is_firm and old and not old.assumed and old.end is not None:
                start, end = self._ticks(actual.start), self._ticks(old.end)
            start = start if entry.is_firm else max(free, start)
            free = max(start, end)
            if start != self._ticks(actual.start):
                actual = replace(actual, start=to_units(start))
            if actual.end is not None and free != self._ticks(actual.end):
                actual = replace(actual, end=to_units(free))
            entry.operation = replace(entry.operation, actual=actual)

    def _compare_with_plan(self, job: Job, entries: list[_Entry]) -> None:
        for at, entry in enumerate(entries, 1):
            if entry.planned is None or not (lead := self._lead(job, entry, entry.planned)):
                continue
            own = entry.operation
            is_started = entry.step.said.state == State.STARTED and not own.actual and not own.pieces_done
            text = _("{step}: {real}; by the plan {planned}").format(
                step=step_title(own, at),
                real=_("running") if is_started else progress_text(own, job.quantity),
                planned=self._planned_text(job, entry, entry.planned),
            )
            self.news.append(News(Topic.AHEAD if lead > 0 else Topic.BEHIND, job.name, text))
            return

    def _lead(self, job: Job, entry: _Entry, planned: Operation) -> int:
        """Positive if the step is further on than planned, and negative if it is behind."""
        own, actual = entry.operation, entry.operation.actual
        more = own.pieces_done > planned.pieces_done
        stage = 2 if entry.is_finished else int(bool(actual) or more)
        planned_stage = 0 if not planned.actual else 1 if planned.actual.end is None else 2
        if not planned.actual and own.pieces_done and not more and not entry.is_finished:
            return 0
        bar = self.line.bars.get((job.name, entry.step.position or 0))
        if not (stage == planned_stage == 1 and actual and bar and entry.step.said.pieces_done is not None):
            return stage - planned_stage
        if not any(own.times.values()) or job.quantity == 1:
            return 0
        hours = self.line.shop.hours(
            bar.machine, bar.worker if self.line.machines[bar.machine].tending == "all" else None
        )
        left = hours.worked(to_ticks(bar.end)) - hours.worked(self.line.now)
        lead = left - self._shop.work(job, own, actual.machine, actual.worker).length
        whole = self._shop.work(job, replace(own, pieces_done=0), actual.machine, actual.worker).length
        return lead if abs(lead) > NOTICEABLE * whole else 0

    def _planned_text(self, job: Job, entry: _Entry, planned: Operation) -> str:
        bar = self.line.bars.get((job.name, entry.step.position or 0))
        if bar is None:
            return _("not started")
        text = _("it ends at {time}") if planned.actual else _("it starts at {time}")
        return text.format(time=self.line.when(to_ticks(bar.end if planned.actual else bar.start)))

    def _note_dispute(self, job: Job, old: Operation, said: StepReport, at: int) -> None:
        actual = Actual(said.machine or "", 0) if said.state == State.STARTED else None
        record, export = (
            progress_text(step, job.quantity)
            + (f" ({step.actual.machine})" if step.actual and said.machine else "")
            for step in (old, replace(old, actual=actual, pieces_done=said.pieces_done or 0))
        )
        text = _("{step}: reported as {record}, but the export says {export}")
        self.news.append(
            News(
                Topic.DISPUTED, job.name, text.format(step=step_title(old, at), record=record, export=export)
            )
        )

    def _moment(self, given: Moment | None, otherwise: Moment) -> Moment:
        if given is None or self.line.instance.start is None:
            return otherwise
        return to_units(max(0, min(self.line.now, self._ticks(given))))

    def _ticks(self, moment: Moment) -> int:
        return self.line.clock.ticks(moment)


def _reported_part(job: Job, step: int) -> Actual | None:
    """A reported start stays one when the plan has since supplied the end, until a later step is reported."""
    actual = job.operations[step - 1].actual
    if actual is None or not actual.assumed:
        return actual
    if actual.start_reported and not is_reported(job, step + 1):
        return replace(actual, end=None, assumed=False, start_reported=False)
    return None
