"""Merges a job's routing with the export's, and finds what the export says of each step."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

from core.formats.report import ExportReport, OrderReport, State, StepReport, is_before, step_key
from core.i18n import _
from core.model.instance import Instance, Job, Operation
from core.model.last_export import ExportedOrder
from core.model.news import News, Topic
from core.planning.matching import match_steps
from core.planning.progress.catching_up import TIMING
from core.planning.progress.corrections import is_reported
from core.update.fields import FieldMerger, first_version
from core.update.orders import has_ended, key_of, without_progress
from core.update.wording import step_news, step_title


class Leaving(Enum):
    """Why a step is no longer among the export's work, though it is not finished."""

    CANCELLED = auto()
    MISSING = auto()


@dataclass(frozen=True, slots=True)
class Step:
    """One step of a job, with its version on each side of the merge."""

    routing: Operation
    """As it is to be done from now on."""
    report: StepReport
    """What the export, or the planner, reports of its progress."""
    position: int | None = None
    """In the job as it was, from 1. None for a new step."""
    is_open: bool = False
    """The export shows that it is not finished, if nothing more."""
    is_inferred: bool = False
    """Nobody reported it as finished. That follows from the steps that are still listed."""
    leaving: Leaving | None = None
    last: Operation | None = None
    """As the last export had it."""
    today: Operation | None = None
    """As today's export has it."""


@dataclass(frozen=True, slots=True)
class Export:
    """Today's export as a whole."""

    shop: Instance
    report: ExportReport
    merger: FieldMerger
    lists_finished: bool
    """Some exports keep a step's row when it is finished, and others drop it."""
    unusable: frozenset[str]
    """Orders that it lists, but in a row that cannot be used."""
    filtered_out: frozenset[str]
    """The machines and centres of which it lists nothing, though much work is still to begin there."""

    def omits_place_of(self, step: Operation) -> bool:
        """Whether the step may be missing only because the export is filtered by where work is done."""
        return step.actual is None and bool(step.times) and step.times.keys() <= self.filtered_out


class Routings:
    """Pairs the steps of one order's lots with the export's. `wanted` is the export's work that is left."""

    def __init__(
        self, export: Export, order: OrderReport, wanted: Sequence[Operation], last: ExportedOrder | None
    ) -> None:
        self._export = export
        self._order = order
        self._wanted = wanted
        self._last = last
        self._listed = {step_key(step.number): step for step in order.steps}
        self._is_numbered = "number" in export.report.step_fields
        self.news: list[News] = []

    def new_steps(self) -> list[Step]:
        """Returns the steps of an order that the shop does not have."""
        return [
            self._listed_step(without_progress(new), None, at, None) for at, new in enumerate(self._wanted, 1)
        ]

    def steps(self, job: Job, recorded: Job) -> list[Step]:
        """Returns the job's steps, merged with the export's, and with the export's new ones among them.

        `job` has the progress that the plan assumes by now, and `recorded` what was on record before.
        """
        old = job.operations
        matches = match_steps(old, self._wanted) if self._wanted else {}
        known = self._as_exported(self._wanted)
        known_old = self._as_exported(old) if len(matches) < len(old) else {}
        steps = []
        for position, mine in enumerate(old, 1):
            if at := matches.get(position):
                steps.append(self._matched(mine, position, at, known.get(at)))
            else:
                is_leading = position < max(matches, default=0)
                steps.append(self._absent(job, recorded, position, is_leading, known_old.get(position)))
        if self._is_reordered():
            # The listed steps take each other's places, and the others stay where they are.
            listed = [step for step in steps if step.today]
            in_export_order = iter(sorted(listed, key=lambda step: matches[step.position or 0]))
            steps = [next(in_export_order) if step.today else step for step in steps]
        for at in range(1, len(self._wanted) + 1):
            if at not in matches.values():
                self._add(steps, at, known.get(at), is_leading=at < min(matches.values(), default=at + 1))
        # An export that drops finished steps thereby says that the others are not.
        if any(step.report.state == State.FINISHED and not step.today for step in steps):
            steps = [replace(step, is_open=True) if step.today else step for step in steps]
        return self._with_holds(steps, recorded)

    def stopped_steps(self, job: Job, recorded: Job, is_lot: bool) -> list[Step]:
        """Returns the steps of a job that leaves the plan. What is not reported as finished stops.

        The export's counts are of the whole order, so they are not given to a job that is one of its lots.
        """
        steps = []
        for position, operation in enumerate(job.operations, 1):
            report = self._row_of(operation, position) or StepReport("")
            was_over = has_ended(recorded.operations[position - 1])
            if was_over and (report.state is None or is_reported(recorded, position)):
                report = StepReport(report.number)
            elif report.state != State.FINISHED:
                count = None if is_lot else max(report.pieces_done or 0, operation.pieces_done)
                report = StepReport(report.number, state=State.HELD, pieces_done=count)
            steps.append(Step(operation, report, position))
        return steps

    def _as_exported(self, steps: Sequence[Operation]) -> dict[int, Operation]:
        """By their positions, the last export's version of those that it had."""
        if self._last is None or not steps:
            return {}
        former = {key_of(step): step for step in self._last.former_steps if key_of(step)}
        known = {at: former[key_of(step)] for at, step in enumerate(steps, 1) if key_of(step) in former}
        listed = self._last.job.operations
        matches = match_steps(listed, steps) if listed else {}
        return known | {at: listed[position - 1] for position, at in matches.items()}

    def _is_reordered(self) -> bool:
        """Whether the export changed the order of the steps. If not, the shop's order stays."""
        if self._last is None or not self._last.job.operations or not self._wanted:
            return True
        matches = match_steps(self._last.job.operations, self._wanted)
        positions = [matches[before] for before in sorted(matches)]
        return positions != sorted(positions)

    def _matched(self, mine: Operation, position: int | None, at: int, last: Operation | None) -> Step:
        export = self._export
        today = self._wanted[at - 1]
        columns = export.report.step_fields
        whole = self._set_aside(today)
        if whole and position and self._report_of(today, at).state:
            # The next period cut it down to its rest. The export's count is of the whole step.
            mine = replace(mine, **{name: getattr(whole, name) for name in (*TIMING, "whole_cycles")})
        merged = export.merger.merged(last or first_version(mine, today, columns), mine, today)
        routing = merged.record
        if self._is_numbered and today.number != mine.number:
            routing = replace(routing, number=today.number)
        if merged.changed or merged.left_as_typed:
            title = step_title(routing, position or at)
            self.news += step_news(export.shop, self._order.name, title, mine, today, merged, columns)
        return self._listed_step(routing, position, at, last)

    def _add(self, steps: list[Step], at: int, last: Operation | None, is_leading: bool) -> None:
        """Puts in a step that the job lacks, unless the planner took it out."""
        today = self._wanted[at - 1]
        report = self._report_of(today, at)
        mine = self._set_aside(today)
        # The next period drops steps that only the plan has finished. A first status corrects that.
        is_corrected = is_leading and report.state and self._last and not self._last.has_status
        if mine:
            step = self._matched(mine, None, at, last)
            self._note(Topic.CHANGED, _("{step} is back in the export"), today, at)
        elif last is None or is_corrected:
            step = self._listed_step(without_progress(today), None, at, None)
            self._note(Topic.CHANGED, _("{step} is new"), today, at)
        else:
            if report.state:
                self._note(Topic.KEPT, _("{step} was deleted here, and stays out"), today, at)
            return
        earlier = [index for index, other in enumerate(steps, 1) if self._comes_before(other, at)]
        steps.insert(max(earlier, default=0), step)

    def _set_aside(self, today: Operation) -> Operation | None:
        """The shop's version of the step, from before it left the plan."""
        if self._last is None or not self._last.set_aside or not key_of(today):
            return None
        return next((step for step in self._last.set_aside if key_of(step) == key_of(today)), None)

    def _comes_before(self, step: Step, at: int) -> bool:
        if step.today is not None:
            return any(step.today is other for other in self._wanted[: at - 1])
        return step.report.state == State.FINISHED or is_before(
            key_of(step.routing), key_of(self._wanted[at - 1])
        )

    def _listed_step(self, routing: Operation, position: int | None, at: int, last: Operation | None) -> Step:
        """The step that is at `at` among the export's work that is left."""
        today = self._wanted[at - 1]
        report = self._report_of(today, at)
        key = step_key(report.number)
        # A table of progress alone may leave out finished steps too.
        is_passed = key not in self._listed and any(is_before(key, other) for other in self._listed)
        if is_passed and not self._order.has_routing:
            report = StepReport(key, state=State.FINISHED)
            return Step(routing, report, position, is_inferred=True, last=last, today=today)
        return Step(routing, report, position, last=last, today=today)

    def _report_of(self, new: Operation, position: int) -> StepReport:
        key = step_key(new.number or str(position))
        report = self._listed.get(key) or StepReport(key)
        # The import has put the count into the step, if it could use it and knew the order by that name.
        is_settled = self._order.has_routing or self._last is None
        if new.pieces_done or (report.pieces_done and is_settled):
            return replace(report, pieces_done=new.pieces_done)
        return report

    def _absent(
        self, job: Job, recorded: Job, position: int, is_leading: bool, last: Operation | None
    ) -> Step:
        """Decides why a step is not among the export's work that is left."""
        mine = job.operations[position - 1]
        key = step_key(mine.number or str(position))
        report = self._row_of(mine, position)
        step = Step(mine, StepReport(key), position, last=last)
        if report and report.state == State.FINISHED:
            return replace(step, report=report)
        if has_ended(recorded.operations[position - 1]) and is_reported(recorded, position):
            return step
        if report and report.state == State.CANCELLED:
            return replace(step, leaving=Leaving.CANCELLED)
        finished = replace(step, report=StepReport(key, state=State.FINISHED))
        if self._order.state == State.FINISHED and self._order.status:
            return finished
        if last is None and self._last is not None:
            return step  # it was typed
        if self._was_dropped_as_finished(mine, key, is_leading):
            return replace(finished, is_inferred=True)
        return replace(step, leaving=Leaving.MISSING)

    def _row_of(self, step: Operation, position: int) -> StepReport | None:
        """The export's row for one of the shop's steps."""
        named = [other for other in self._order.steps if step.name and other.name == step.name]
        if len(named) == 1 and not (self._is_numbered and step.number):
            return named[0]
        if self._is_numbered and not step.number and self._last is not None:
            return None
        return self._listed.get(step_key(step.number or str(position)))

    def _was_dropped_as_finished(self, step: Operation, key: str, is_leading: bool) -> bool:
        """Whether the export has dropped the step because it is finished.

        That holds only for an order's first steps, and only in an export that lists steps.
        """
        if not self._order.has_routing:
            return has_ended(step)
        if self._export.omits_place_of(step):
            return False
        if self._is_numbered and step.number:
            if any(is_before(other, key) for other in self._listed):
                return False
            is_leading = is_leading or any(is_before(key, other) for other in self._listed)
        return is_leading and (not self._export.lists_finished or step.actual is not None)

    def _with_holds(self, steps: list[Step], recorded: Job) -> list[Step]:
        """A hold that the export lifts or places is applied. Any other stays as the planner has it."""
        if self._order.state is None and "on_hold" not in self._export.report.step_fields:
            return steps
        holds = [step.routing.on_hold for step in steps]
        was_held = [bool(step.last and step.last.on_hold and not step.leaving) for step in steps]
        is_held = [bool(step.today and step.today.on_hold) for step in steps]
        for index in range(len(steps)):
            if was_held[index] and not is_held[index]:
                # On a finished step, the hold had passed to the next one.
                later = (at for at in range(index, len(steps)) if not _was_over(steps[at], recorded))
                holds[next(later, index)] = False
        for index in range(len(steps)):
            if is_held[index] and not was_held[index]:
                holds[index] = True
        changed = list(steps)
        for index, step in enumerate(steps):
            if holds[index] != step.routing.on_hold:
                changed[index] = replace(step, routing=replace(step.routing, on_hold=holds[index]))
        return changed

    def _note(self, topic: Topic, text: str, operation: Operation, position: int) -> None:
        self.news.append(News(topic, self._order.name, text.format(step=step_title(operation, position))))


def _was_over(step: Step, recorded: Job) -> bool:
    return step.position is not None and has_ended(recorded.operations[step.position - 1])
