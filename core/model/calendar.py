"""Dates as ticks since time zero, and the hours that a machine or a worker works."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.model.instance import DAYS, SECONDS_PER_UNIT, Instance, Machine, Moment, Worker
from core.model.ticks import TICKS_PER_UNIT, to_ticks

Span = tuple[int, int]
Ticks = NDArray[np.int64]
DAY = 86400
WEEK = 7 * DAY


class Clock:
    """Converts between a shop's dates and ticks since its time zero."""

    def __init__(self, instance: Instance) -> None:
        self.start = instance.start
        self.seconds_per_unit = SECONDS_PER_UNIT[instance.time_unit]

    def ticks(self, moment: Moment) -> int:
        """Converts a date, or units since time zero, to ticks."""
        if not isinstance(moment, datetime):
            return to_ticks(moment)
        return self.ticks_in(int((moment - self._zero()).total_seconds()))

    def ticks_in(self, seconds: int) -> int:
        """Converts seconds to the nearest tick. A tie goes to the even one."""
        ticks, rest = divmod(seconds * TICKS_PER_UNIT, self.seconds_per_unit)
        is_tie = 2 * rest == self.seconds_per_unit
        rounds_up = 2 * rest > self.seconds_per_unit or (is_tie and ticks % 2 == 1)
        return ticks + 1 if rounds_up else ticks

    def date(self, units: float) -> datetime:
        """Converts units since time zero to a date: to the nearest second, and no further than dates go.

        In hours a tick is 3.6 s, so a whole minute that falls on this tick is taken to be what was meant.
        """
        try:
            seconds = round(units * self.seconds_per_unit)
            if self.seconds_per_unit > TICKS_PER_UNIT:
                minute = seconds + 30 - (seconds + self._zero().second + 30) % 60
                seconds = minute if self.ticks_in(minute) == to_ticks(units) else seconds
            return self._zero() + timedelta(seconds=seconds)
        except OverflowError:
            return datetime.max.replace(microsecond=0) if units > 0 else datetime.min

    def _zero(self) -> datetime:
        if self.start is None:
            raise ValueError("a date needs the plan's start")
        return self.start


REGULAR, OFF, ON = range(3)
"""A stretch of a calendar goes by the shifts, is downtime, or is overtime."""


class Calendar:
    """Working time, in ticks.

    Shifts repeat weekly, so they are kept for one week and never unrolled: `shift_spans` are that week's,
    from time zero. Downtime and overtime cut time into stretches, from `begins`.
    """

    def __init__(
        self, week: int, shift_spans: list[Span], downtime: Iterable[Span] = (), overtime: Iterable[Span] = ()
    ) -> None:
        self.week = week
        self.shift_spans = shift_spans
        self.downtime = merge_spans(downtime)
        self.shift_before = [0, *accumulate(end - begin for begin, end in shift_spans)]
        self._shift_begins = [begin for begin, _ in shift_spans]
        self.always_on = self.shift_before[-1] == week and not self.downtime
        if not self.has_shifts:
            overtime = [*overtime, (FAR, _NEVER)]
        self.overtime = _without(merge_spans(overtime), self.downtime) if self.shift_before[-1] < week else []
        kinds = {0: REGULAR}
        for span, kind in sorted([*((s, OFF) for s in self.downtime), *((s, ON) for s in self.overtime)]):
            kinds[max(0, span[0])] = kind
            if span[1] < _NEVER:
                kinds[max(0, span[1])] = REGULAR
        self.begins = list(kinds)
        self.kinds = list(kinds.values())
        self.worked_before = [0]
        """For each stretch, the working time before it."""
        self.offsets = [0]
        """For each stretch, what to add to its `_clock` to get `worked`."""
        for at, begin in enumerate(self.begins[1:]):
            self.worked_before.append(self.offsets[at] + self._clock(self.kinds[at], begin))
            self.offsets.append(self.worked_before[-1] - self._clock(self.kinds[at + 1], begin))

    @property
    def has_shifts(self) -> bool:
        """Whether it has weekly hours. Those of a machine and a worker whose shifts never meet do not."""
        return self.shift_before[-1] > 0

    def shared_with(self, other: "Calendar") -> "Calendar":
        """Returns the time in which both work."""
        if other.always_on or other is self:
            return self
        if self.always_on:
            return other
        shifts = _without(self.shift_spans, _without([(0, self.week)], other.shift_spans))
        overtime = [
            span
            for one, two in ((self, other), (other, self))
            for begin, end in one.overtime
            for span in two.working_spans(max(0, begin), end)
        ]
        return Calendar(self.week, shifts or [(0, 0)], [*self.downtime, *other.downtime], overtime)

    def worked(self, time: int) -> int:
        """Returns the working time between zero and `time`."""
        if self.always_on:
            return time
        stretch = bisect_right(self.begins, time, 1) - 1
        return self.offsets[stretch] + self._clock(self.kinds[stretch], time)

    def instant(self, work: int) -> int:
        """Returns the moment at which work goes on, after so much of it since zero."""
        if self.always_on:
            return work
        stretch = bisect_right(self.worked_before, work, 1) - 1
        if self.kinds[stretch] == ON:
            return work - self.offsets[stretch]
        weeks, rest = divmod(work - self.offsets[stretch], self.shift_before[-1])
        span = bisect_right(self.shift_before, rest) - 1
        return weeks * self.week + self.shift_spans[span][0] + rest - self.shift_before[span]

    def next_working(self, time: int) -> int:
        """Returns the first moment of working time from `time` on."""
        return self.instant(self.worked(time))

    def finish(self, start: int, length: int) -> int:
        """Returns the last worked instant of `length` ticks of work begun at `start`."""
        if self.always_on or not length:
            return start + length
        return self.instant(self.worked(start) + length - 1) + 1

    def finish_all(self, starts: Ticks, lengths: Ticks) -> Ticks:
        """Does `finish` for whole arrays. The calendar must have shifts."""
        if self.always_on:
            return starts + lengths
        first, last = np.array(self.shift_spans).T
        before = np.array(self.shift_before)
        kinds = np.array(self.kinds)
        offsets = np.array(self.offsets)
        weeks, rest = np.divmod(starts, self.week)
        span: Any = np.minimum(np.searchsorted(last, rest), len(last) - 1)
        on_shift = weeks * before[-1] + before[span] + np.clip(rest, first[span], last[span]) - first[span]
        stretch: Any = np.searchsorted(self.begins, starts, "right") - 1
        clock = np.where(kinds[stretch] == REGULAR, on_shift, 0)
        clock = np.where(kinds[stretch] == ON, starts, clock)
        work = offsets[stretch] + clock + lengths - 1
        stretch = np.searchsorted(self.worked_before, work, "right") - 1
        work -= offsets[stretch]
        weeks, rest = np.divmod(work, before[-1])
        span = np.searchsorted(before, rest, "right") - 1
        ends = np.where(kinds[stretch] == ON, work, weeks * self.week + first[span] + rest - before[span]) + 1
        return np.where(lengths > 0, ends, starts)

    def working_spans(self, begin: int, end: int) -> Iterator[Span]:
        """Returns the unbroken stretches of working time between `begin` and `end`."""
        while (begin := self.next_working(begin)) < end:
            until = self._next_edge(begin)
            while until < end and self.next_working(until) == until:
                until = self._next_edge(until)
            yield begin, min(end, until)
            begin = until

    def _next_edge(self, time: int) -> int:
        """The end of the shift or stretch in which `time` is worked."""
        stretch = bisect_right(self.begins, time, 1)
        stretch_ends = self.begins[stretch] if stretch < len(self.begins) else _NEVER
        if self.kinds[stretch - 1] == ON or self.shift_before[-1] == self.week:
            return stretch_ends
        weeks, rest = divmod(time, self.week)
        return min(stretch_ends, weeks * self.week + next(end for _, end in self.shift_spans if end > rest))

    def _clock(self, kind: int, time: int) -> int:
        """A clock that runs while a stretch of this kind is worked."""
        if kind != REGULAR:
            return time if kind == ON else 0
        weeks, rest = divmod(time, self.week)
        begun = bisect_right(self._shift_begins, rest)
        to_come = self.shift_spans[begun - 1][1] - rest if begun else 0
        return weeks * self.shift_before[-1] + self.shift_before[begun] - (to_come if to_come > 0 else 0)


_NEVER = 1 << 62
FAR = 1 << 48
"""Later than any plan can end. A calendar with no shifts works from then on, so that every search ends."""


def calendar_of(owner: Machine | Worker, clock: Clock) -> Calendar:
    """Returns a machine's or a worker's working time."""
    week = clock.ticks_in(WEEK)
    downtime, overtime = (
        [(clock.ticks(begin), clock.ticks(end)) for begin, end in spans]
        for spans in (owner.downtime, owner.overtime)
    )
    return Calendar(week, _weekly_spans(owner, clock) if owner.shifts else [(0, week)], downtime, overtime)


def calendars(instance: Instance, owners: Iterable[Machine | Worker] | None = None) -> dict[str, Calendar]:
    """Returns each machine's calendar, or each of these owners'. Equal hours share one object."""
    clock = Clock(instance)
    known = {}
    found = {}
    if owners is None:
        owners = instance.machines
    for owner in owners:
        if (hours := (owner.shifts, owner.downtime, owner.overtime)) not in known:
            known[hours] = calendar_of(owner, clock)
        found[owner.name] = known[hours]
    return found


def merge_spans(spans: Iterable[Span]) -> list[Span]:
    """Returns the spans in order, with none that is empty, and none that touch or overlap."""
    merged: list[Span] = []
    for begin, end in sorted(span for span in spans if span[0] < span[1]):
        if merged and begin <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((begin, end))
    return merged


def _without(spans: list[Span], holes: list[Span]) -> list[Span]:
    """Both are merged, and so is the result."""
    left = []
    ends = [end for _begin, end in holes]
    for begin, end in spans:
        at = bisect_right(ends, begin)
        while at < len(holes) and holes[at][0] < end:
            left.append((begin, holes[at][0]))
            begin = holes[at][1]
            at += 1
        left.append((begin, end))
    return merge_spans(left)


def _weekly_spans(owner: Machine | Worker, clock: Clock) -> list[Span]:
    zero = clock.date(0)
    since_monday = zero.weekday() * DAY + zero.hour * 3600 + zero.minute * 60 + zero.second
    spans = []
    for shift in owner.shifts:
        begin, end = (int(text[:-3]) * 3600 + int(text[-2:]) * 60 for text in (shift.begin, shift.end))
        length = end - begin + (DAY if end <= begin else 0)
        for day in shift.days:
            first = (DAYS.index(day) * DAY + begin - since_monday) % WEEK
            spans += [(first, min(first + length, WEEK)), (0, first + length - WEEK)]
    return merge_spans((clock.ticks_in(begin), clock.ticks_in(end)) for begin, end in spans)
