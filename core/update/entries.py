"""A job's progress while it is being decided, and what makes its steps one chain in order and in time."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from core.analysis.timeline import Timeline
from core.formats.report import State
from core.model.instance import Actual, Operation
from core.model.ticks import to_units
from core.update.orders import has_ended
from core.update.steps import Step


class Claim(NamedTuple):
    """The evidence that a step is on its machine now. Of two that want one machine, the greater runs."""

    is_answered: bool = False
    """The planner has just said so."""
    is_stated: bool = False
    """It is reported as started, and its machine is named or is the only one."""
    has_moved: bool = False
    """It is stated, and its count has risen."""
    is_on_record: bool = False
    is_reported_started: bool = False
    """It is reported as started, wherever."""
    is_planned: bool = False
    """The plan has it running at present."""
    is_named: bool = False
    """Its machine is named."""

    @property
    def is_fact(self) -> bool:
        """Whether it runs even if the shop's workers or tools would not suffice."""
        return self.is_answered or self.is_on_record or self.is_named


@dataclass(slots=True)
class Entry:
    """One step, with the progress that the update has given it so far."""

    step: Step
    operation: Operation
    """With its progress as it is now taken to be."""
    planned: Operation | None
    """With the progress that the plan gives it. None for a new step."""
    on_record: Actual | None
    """What was reported before this update. Those times stay."""
    claim: Claim = field(default_factory=Claim)
    is_inferred: bool = False

    @property
    def is_finished(self) -> bool:
        return has_ended(self.operation)

    @property
    def is_firm(self) -> bool:
        """Whether its start was reported before, and so may not be moved."""
        return bool(self.on_record and self.operation.actual)

    @property
    def feeds_next(self) -> bool:
        """Whether it has begun and sends pieces ahead, so that the next step may be running too."""
        return bool(self.operation.actual and self.operation.send_ahead)

    def record(self, actual: Actual | None) -> None:
        """Sets the step's progress. None means that it has not begun."""
        if actual != self.operation.actual:
            self.operation = replace(self.operation, actual=actual)


def in_order(entries: list[Entry], finish_unreported: Callable[[Entry], None]) -> list[Entry]:
    """Returns a job's finished steps, then those that can be running, and then the rest with no start.

    `finish_unreported` is called for a step of which nothing is reported, though a later one is finished.
    """
    finished: list[Entry] = []
    rest: list[Entry] = []
    reported_finished = [at for at, entry in enumerate(entries) if entry.step.report.state == State.FINISHED]
    last_finished = max(reported_finished, default=0)
    for at, entry in enumerate(entries):
        is_unreported = entry.step.report.state is None and not entry.step.is_open and not rest
        if is_unreported and at < last_finished and not entry.is_finished:
            finish_unreported(entry)
        if entry.is_finished and (entry.is_firm or not rest):
            finished.append(entry)
        elif entry.is_finished and entry.step.report.state == State.FINISHED:
            continue  # it was done out of turn, which a chain of steps cannot show
        elif entry.is_firm and not (rest and (rest[0].is_firm or rest[-1].feeds_next)):
            rest.insert(0, entry)
        else:
            rest.append(entry)
    _pass_holds_on(finished, rest)
    may_run = True
    for entry in rest:
        if not may_run or entry.is_finished or entry.operation.on_hold:
            entry.record(None)
        may_run = entry.feeds_next
    return finished + rest


def _pass_holds_on(finished: list[Entry], rest: list[Entry]) -> None:
    """A hold on a finished step passes to the first step that is left."""
    for entry in finished:
        if entry.operation.on_hold:
            entry.operation = replace(entry.operation, on_hold=False)
            if rest:
                rest[0].operation = replace(rest[0].operation, on_hold=True)


def fit_times(entries: list[Entry], timeline: Timeline) -> None:
    """Moves the times that were not on record, so that each step follows the one before it."""
    ticks = timeline.clock.ticks
    begun = [(entry, entry.operation.actual) for entry in entries if entry.operation.actual]
    # Backwards from the present, no step may end after the next one starts.
    next_start = timeline.now
    spans = []
    for entry, actual in reversed(begun):
        latest = timeline.now if entry.feeds_next else next_start
        end = latest if actual.end is None else min(latest, ticks(actual.end))
        next_start = ticks(actual.start) if entry.is_firm else min(next_start, end, ticks(actual.start))
        spans.append((next_start, end))
    # Then forwards, no step may start before the one before it has ended.
    free = 0
    for (entry, actual), (start, end) in zip(begun, reversed(spans), strict=True):
        if entry.on_record and entry.on_record.end is not None:
            end = ticks(entry.on_record.end)
        if not entry.is_firm:
            start = max(free, start)
        end = max(start, end)
        free = start if entry.feeds_next else end
        if start != ticks(actual.start):
            actual = replace(actual, start=to_units(start))
        if actual.end is not None and end != ticks(actual.end):
            actual = replace(actual, end=to_units(end))
        entry.record(actual)
