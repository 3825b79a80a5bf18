"""Lines up a job's steps with those of the export, and finds what the export says of each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from core.formats.report import ExportReport, OrderReport, State, StepReport, step_key
from core.i18n import _
from core.model.instance import Job, Operation
from core.planning.matching import match_steps
from core.update import digests
from core.update.digests import OrderDigests
from core.update.news import News, Topic, step_title


@dataclass(frozen=True, slots=True)
class Step:
    routing: Operation
    """As it is to be done from now on."""
    said: StepReport
    position: int | None = None
    """In the job as it was, from 1. None for a new step."""
    is_open: bool = False
    """The export shows that it is not finished, if nothing more."""


class Routings:
    """For one order. `wanted` is the export's work that is left; `last` is what the export before it said."""

    def __init__(
        self, order: OrderReport, wanted: Sequence[Operation], last: OrderDigests, report: ExportReport
    ) -> None:
        self._order, self._wanted, self._last, self._report = order, wanted, last, report
        self._listed = {step_key(step.number): step for step in order.steps}
        self._is_numbered = "number" in report.step_fields
        self.news: list[News] = []

    def steps(self, job: Job | None) -> list[Step]:
        old = job.operations if job else ()
        matches = match_steps(old, self._wanted) if old and self._wanted else {}
        former = {new: before for before, new in matches.items()}
        steps = []
        for at, new in enumerate(self._wanted, 1):
            said = self._said(new, at)
            if at in former:
                steps.append(Step(self._merged(old[former[at] - 1], new, at), said, former[at]))
            elif not self._was_removed(new, said, is_leading=at < min(former, default=at + 1)):
                steps.append(Step(new, said))
                if job:
                    self._note(Topic.CHANGED, _("{step} is new"), new, at)
        is_thinned = False
        for position, operation in enumerate(old, 1):
            if position not in matches:
                said = self._said_of_absent(
                    operation, position, is_leading=position < max(matches, default=0)
                )
                is_thinned |= said.state == State.FINISHED
                at = max(
                    (at for at, step in enumerate(steps, 1) if (step.position or position) < position),
                    default=0,
                )
                steps.insert(at, Step(operation, said, position))
        # An export that drops finished steps thereby says that the others are not.
        return [replace(step, is_open=is_thinned and step.position in matches) for step in steps]

    def _said(self, new: Operation, position: int) -> StepReport:
        key = step_key(new.number or str(position))
        said = self._listed.get(key)
        if (
            said is None
            and not self._order.has_routing
            and any(is_before(key, other) for other in self._listed)
        ):
            return StepReport(key, state=State.FINISHED)
        said = said or StepReport(key)
        return replace(said, pieces_done=new.pieces_done) if new.pieces_done or said.pieces_done else said

    def _said_of_absent(self, old: Operation, position: int, is_leading: bool) -> StepReport:
        """For a step that is not among the work that is left. Cancelled stands for one that is to go."""
        key = step_key(old.number or str(position))
        named = [step for step in self._order.steps if old.name and step.name == old.name]
        said = (
            named[0] if len(named) == 1 and not (self._is_numbered and old.number) else self._listed.get(key)
        )
        if said and said.state == State.FINISHED:
            return said
        if self._order.state == State.FINISHED:
            return StepReport(key, state=State.FINISHED)
        is_listed = said and (said.state or self._is_numbered)
        is_typed = digests.knows_steps(self._last) and not digests.knows_step(self._last, old)
        if (
            is_typed
            and not is_listed
            and not (old.actual and not old.actual.assumed and old.actual.end is not None)
        ):
            return StepReport(key)
        is_leading |= bool(self._is_numbered and old.number) and any(is_before(key, k) for k in self._listed)
        return StepReport(key, state=State.FINISHED if is_leading and not is_listed else State.CANCELLED)

    def _was_removed(self, new: Operation, said: StepReport, is_leading: bool) -> bool:
        """By the planner, or as finished at the start of a period. Only a status undoes the latter."""
        return digests.knows_step(self._last, new) and not (is_leading and said.state)

    def _merged(self, old: Operation, new: Operation, position: int) -> Operation:
        if "times" not in self._report.step_fields:
            return old if self._is_same(old, new) else replace(new, extra=old.extra)
        number = new.number if self._is_numbered else old.number
        if self._is_same(old, new):
            return replace(old, number=number)
        if self._last.get(digests.step_label(new, self._report)) == digests.step_digest(new, self._report):
            self._note(Topic.KEPT, _("{step} stays as typed; the export's is unchanged"), old, position)
            return old
        self._note(Topic.CHANGED, _("{step} has other machines or times"), new, position)
        fields = {name: getattr(new, name) for name in (*digests.step_fields(self._report), "by_worker")}
        return replace(old, number=number, **fields)

    def _is_same(self, old: Operation, new: Operation) -> bool:
        return all(getattr(old, name) == getattr(new, name) for name in digests.step_fields(self._report))

    def _note(self, topic: Topic, text: str, operation: Operation, position: int) -> None:
        self.news.append(News(topic, self._order.name, text.format(step=step_title(operation, position))))


def is_before(number: str, other: str) -> bool:
    return number.isdecimal() and other.isdecimal() and int(number) < int(other)
