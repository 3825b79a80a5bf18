"""Hours planned against hours available, by day or week, from the present on. The shop must have a start."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from enum import Enum
from fractions import Fraction
from itertools import accumulate, pairwise
from math import ceil
from typing import NamedTuple

from core.analysis.demand import needed_by, start_for
from core.analysis.setups import fixed_time, setups_on
from core.analysis.timeline import Key, Timeline
from core.analysis.tool_changes import repairs_of
from core.analysis.utilisation import share
from core.model.calendar import Calendar, Span, merge_spans
from core.model.ticks import to_ticks, to_units

MOST_PERIODS = 370


class Per(Enum):
    """What the work is grouped by. Per centre, a machine that is in none stands for itself."""

    CENTRE = "centre"
    MACHINE = "machine"
    WORKER = "worker"
    TOOL = "tool"


@dataclass(slots=True)
class Hours:
    """What one operation takes of a period, in ticks."""

    setup: int = 0
    """Setups between families, and operations' fixed time."""
    run: int = 0


@dataclass(slots=True)
class Cell:
    """The ticks that one row has available in one period, and the work that is planned in them."""

    available: int
    work: dict[Key, Hours] = field(default_factory=lambda: defaultdict(Hours))

    def add(self, key: Key, ticks: int, is_setup: bool) -> None:
        """Adds so many ticks of an operation's setup or run time."""
        if is_setup:
            self.work[key].setup += ticks
        else:
            self.work[key].run += ticks

    @property
    def setup(self) -> int:
        """The ticks of setup among the planned ones."""
        return sum(hours.setup for hours in self.work.values())

    @property
    def planned(self) -> int:
        """All ticks of work, setups included."""
        return sum(hours.setup + hours.run for hours in self.work.values())

    @property
    def share(self) -> float:
        """The planned share of the available time. It may exceed 1."""
        return share(self.planned, self.available)


@dataclass(frozen=True, slots=True)
class Load:
    """A table of cells, with a row for each machine, centre, worker or tool and a column for each period."""

    days: list[datetime]
    """The midnight with which each period begins. Of the first, only the part after the present counts."""
    rows: dict[str, list[Cell]]
    """Outside work has no capacity, and so no row."""

    def busiest(self, period: int) -> str | None:
        """Returns the row that is fullest in this period, or None if nothing is planned in it."""
        name = max(self.rows, key=lambda name: self.rows[name][period].share, default=None)
        return name if name and self.rows[name][period].planned else None

    def missing(self, name: str, period: int) -> int:
        """Returns the ticks by which the work up to this period's end exceeds the time until then."""
        return max(0, sum(cell.planned - cell.available for cell in self.rows[name][: period + 1]))

    def shortest(self) -> tuple[str, int] | None:
        """Returns the row and the period at which most time is missing, or None if none is."""
        found = None
        most = 0
        for name, cells in self.rows.items():
            for period, missing in enumerate(accumulate(cell.planned - cell.available for cell in cells)):
                if missing > most:
                    found = name, period
                    most = missing
        return found


class _Span(NamedTuple):
    """Work that advances whenever `hours` does."""

    owner: str
    key: Key
    hours: Calendar
    begin: int
    end: int
    is_setup: bool
    part: Fraction | int = 1
    """Its share of that time: the operations of an oven's load divide it by their sizes."""


def groupings(timeline: Timeline) -> list[Per]:
    """Returns the groupings that mean something in this shop."""
    has = {
        Per.CENTRE: timeline.shop.centres,
        Per.MACHINE: True,
        Per.WORKER: timeline.instance.workers,
        Per.TOOL: timeline.instance.tools,
    }
    return [per for per in Per if has[per]]


def load(timeline: Timeline, per: Per, weekly: bool, by_due_date: bool = False) -> Load:
    """Works out the load by day, or by week from Monday.

    With `by_due_date`, work lies where its due date needs it, so a period may hold more than its hours. What
    should already have been done counts in the first period.
    """
    needs = needed_by(timeline) if by_due_date else {}
    days = _midnights(timeline, weekly, max([to_ticks(timeline.schedule.makespan), *needs.values()]))
    edges = [timeline.now, *map(timeline.clock.ticks, days[1:])]
    if per is Per.WORKER:
        calendars = timeline.shop.worker_hours
        spans = _worker_spans(timeline)
    elif per is Per.TOOL:
        calendars = {}
        spans = _tool_spans(timeline)
    else:
        calendars = {
            name: hours for name, hours in timeline.hours.items() if not timeline.machines[name].unlimited
        }
        spans = _machine_spans(timeline)
    row_of = {name: name for name in calendars}
    if per is Per.CENTRE:
        row_of = {name: timeline.machines[name].centre or name for name in calendars}
    rows = {row: [Cell(0) for _day in days[1:]] for row in dict.fromkeys(row_of.values())}
    for name, hours in calendars.items():
        for cell, (before, after) in zip(rows[row_of[name]], pairwise(map(hours.worked, edges)), strict=True):
            cell.available += after - before
    if per is Per.TOOL:
        rows = {name: list(map(Cell, hours)) for name, hours in _tool_hours(timeline, edges).items()}
        row_of = {name: name for name in rows}
    if by_due_date:
        needed, overdue = _as_needed(timeline, spans, needs)
        spans = iter(needed)
        for span, ticks in overdue:
            rows[row_of[span.owner]][0].add(span.key, int(ticks * span.part), span.is_setup)
    for span in spans:
        _add_span(timeline, span, rows[row_of[span.owner]], edges)
    return Load(days[:-1], rows)


def _add_span(timeline: Timeline, span: _Span, cells: list[Cell], edges: list[int]) -> None:
    """Shares a span's work among the cells of the periods that it touches."""
    worked = span.hours.worked
    on_shift = timeline.hours[timeline.bars[span.key].machine].worked
    first = max(0, bisect_right(edges, span.begin) - 1)
    last = min(len(cells), bisect_right(edges, span.end))
    for at in range(first, last):
        begin = max(span.begin, edges[at])
        end = min(span.end, edges[at + 1])
        ticks = worked(end) - worked(begin)
        if ticks > 0:
            cells[at].add(span.key, int(ticks * span.part), span.is_setup)
            # Unattended work brings the hours that it runs outside the shifts.
            cells[at].available += ceil(max(0, ticks - (on_shift(end) - on_shift(begin))) * span.part)


def _as_needed(
    timeline: Timeline, spans: Iterator[_Span], needs: dict[Key, int]
) -> tuple[list[_Span], list[tuple[_Span, int]]]:
    """The open spans laid back from when they are needed, and the ticks that fall before the present."""
    ends = dict(needs)
    needed = []
    overdue = []
    for span in sorted(spans, key=lambda span: -span.begin):
        worked = span.hours.worked
        work = worked(span.end) - worked(max(span.begin, timeline.now))
        if span.key not in ends or work <= 0:
            continue
        end = max(timeline.now, ends[span.key])
        begin = max(timeline.now, start_for(span.hours, end, work))
        ends[span.key] = begin
        needed.append(span._replace(begin=begin, end=end))
        if left_over := work - (worked(end) - worked(begin)):
            overdue.append((span, left_over))
    return needed, overdue


def _midnights(timeline: Timeline, weekly: bool, until: int) -> list[datetime]:
    """The edges of the periods."""
    today = datetime.combine(timeline.clock.date(to_units(timeline.now)).date(), time())
    first = today - timedelta(today.weekday()) if weekly else today
    length = timedelta(7 if weekly else 1)
    periods = -((first - timeline.clock.date(to_units(until))) // length)
    return [first + at * length for at in range(min(max(1, periods), MOST_PERIODS) + 1)]


def _operation_spans(timeline: Timeline, key: Key) -> tuple[list[_Span], _Span | None]:
    """On its machine: those of its tended part, or of all of it if that needs no worker; and the rest."""
    bar = timeline.bars[key]
    start = to_ticks(bar.start)
    released = timeline.tended_until(bar)
    end = to_ticks(bar.end)
    alone = timeline.running_hours(bar)
    hours = alone
    until = end
    if released > start:
        hours = timeline.shop.hours(bar.machine, bar.worker)
        until = released
    set_up = min(until, hours.finish(start, fixed_time(timeline, bar)))
    opening = [
        _Span(bar.machine, key, hours, start, set_up, True),
        _Span(bar.machine, key, hours, set_up, until, False),
    ]
    return opening, _Span(bar.machine, key, alone, until, end, False) if until < end else None


def _machine_spans(timeline: Timeline) -> Iterator[_Span]:
    for setup in setups_on(timeline):
        span = to_ticks(setup.start), to_ticks(setup.end)
        yield _Span(setup.machine, (setup.job, setup.step), timeline.hours[setup.machine], *span, True)
    for machine, visits in timeline.visits.items():
        if timeline.machines[machine].unlimited:
            continue
        for visit in visits:
            opening, rest = _operation_spans(timeline, visit.key)
            spans = [*opening, rest] if rest else opening
            if oven := timeline.load_of.get(visit.key):
                size = timeline.jobs[visit.key[0]].operations[visit.key[1] - 1].size
                part = Fraction(to_ticks(size), to_ticks(oven.size))
                spans = [span._replace(part=part) for span in spans]
            yield from spans


def _worker_spans(timeline: Timeline) -> Iterator[_Span]:
    for worker, visits in timeline.worker_visits.items():
        for visit in visits:
            tended, _rest = _operation_spans(timeline, visit.key)
            yield from (span._replace(owner=worker) for span in tended)


def _tool_spans(timeline: Timeline) -> Iterator[_Span]:
    for tool, visits in timeline.tool_visits.items():
        for visit in visits:
            opening, rest = _operation_spans(timeline, visit.key)
            yield from (span._replace(owner=tool) for span in (*opening, rest) if span)


def _tool_hours(timeline: Timeline, edges: list[int]) -> dict[str, list[int]]:
    """By tool and period, the time in which any of its machines works, for each copy that is not away."""
    machines: dict[str, set[str]] = defaultdict(set)
    for job in timeline.instance.jobs:
        for operation in job.operations:
            if operation.tool:
                machines[operation.tool].update(timeline.shop.machines_for(operation))
    hours: dict[str, list[int]] = {}
    for tool in timeline.instance.tools:
        calendars = {id(timeline.hours[name]): timeline.hours[name] for name in machines[tool.name]}.values()
        repairs = repairs_of(timeline, tool)
        hours[tool.name] = []
        for begin, end in pairwise(edges):
            spans = merge_spans(span for each in calendars for span in each.working_spans(begin, end))
            away = sum(_within(spans, repair.start, repair.end) for repair in repairs)
            hours[tool.name].append(max(0, tool.count * _within(spans, begin, end) - away))
    return hours


def _within(spans: Sequence[Span], begin: int, end: int) -> int:
    return sum(max(0, min(last, end) - max(first, begin)) for first, last in spans)
