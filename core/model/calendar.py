"""Dates as ticks since time zero, and the hours that a machine works."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from fractions import Fraction
from itertools import accumulate

from core.model.instance import DAYS, SECONDS_PER_UNIT, Instance, Machine, Moment
from core.model.ticks import TICKS_PER_UNIT, to_ticks

Span = tuple[int, int]
DAY = 86400
WEEK = 7 * DAY


class Clock:
    def __init__(self, instance: Instance) -> None:
        self.start = instance.start
        self.seconds_per_unit = SECONDS_PER_UNIT[instance.time_unit]

    def ticks(self, moment: Moment) -> int:
        if not isinstance(moment, datetime):
            return to_ticks(moment)
        return self.ticks_in(int((moment - self._zero()).total_seconds()))

    def ticks_in(self, seconds: int) -> int:
        return round(Fraction(seconds * TICKS_PER_UNIT, self.seconds_per_unit))

    def date(self, units: float) -> datetime:
        """To the nearest second, and no further than dates go.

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


class Calendar:
    """One machine's working time, in ticks.

    Shifts repeat weekly, so they are kept for one week and never unrolled. `shift_spans` are that week's,
    from time zero. `stops` is the downtime, measured on a clock that runs only during shifts.
    """

    def __init__(self, machine: Machine, clock: Clock) -> None:
        self.always_on = not machine.shifts and not machine.downtime
        self.week = clock.ticks_in(WEEK)
        self.shift_spans = _weekly_spans(machine, clock) if machine.shifts else [(0, self.week)]
        self.shift_before = [0, *accumulate(end - begin for begin, end in self.shift_spans)]
        self._shift_begins = [begin for begin, _ in self.shift_spans]
        self.downtime = merge_spans((clock.ticks(begin), clock.ticks(end)) for begin, end in machine.downtime)
        self.stops = merge_spans((self._shift_time(max(0, a)), self._shift_time(b)) for a, b in self.downtime)
        self.stopped_before = [0, *accumulate(end - begin for begin, end in self.stops)]
        self._stop_begins = [begin for begin, _ in self.stops]
        self._work_at_stop = [a - lost for (a, _), lost in zip(self.stops, self.stopped_before, strict=False)]

    def worked(self, time: int) -> int:
        """Working time between zero and `time`."""
        if self.always_on:
            return time
        on_shift = self._shift_time(time)
        begun = bisect_right(self._stop_begins, on_shift)
        if not begun:
            return on_shift
        stop_ends = self.stops[begun - 1][1]
        return (on_shift if on_shift > stop_ends else stop_ends) - self.stopped_before[begun]

    def instant(self, work: int) -> int:
        """When the machine goes on working, having worked so much since zero."""
        if self.always_on:
            return work
        on_shift = work + self.stopped_before[bisect_right(self._work_at_stop, work)]
        weeks, rest = divmod(on_shift, self.shift_before[-1])
        span = bisect_right(self.shift_before, rest) - 1
        return weeks * self.week + self.shift_spans[span][0] + rest - self.shift_before[span]

    def next_working(self, time: int) -> int:
        return self.instant(self.worked(time))

    def finish(self, start: int, length: int) -> int:
        """The last worked instant of `length` ticks of work begun at `start`."""
        if self.always_on or not length:
            return start + length
        return self.instant(self.worked(start) + length - 1) + 1

    def working_spans(self, begin: int, end: int) -> Iterator[Span]:
        """The unbroken stretches of working time between `begin` and `end`."""
        while (begin := self.next_working(begin)) < end:
            until = min(end, self._next_break(begin))
            yield begin, until
            begin = until

    def _next_break(self, time: int) -> int:
        stop = bisect_right(self.downtime, (time, time))
        stop_begins = self.downtime[stop][0] if stop < len(self.downtime) else _NEVER
        if self.shift_before[-1] == self.week:
            return stop_begins
        weeks, rest = divmod(time, self.week)
        shift_ends = next(end for _, end in self.shift_spans if end > rest)
        if shift_ends == self.week and self.shift_spans[0][0] == 0:
            shift_ends += self.shift_spans[0][1]
        return min(stop_begins, weeks * self.week + shift_ends)

    def _shift_time(self, time: int) -> int:
        weeks, rest = divmod(time, self.week)
        begun = bisect_right(self._shift_begins, rest)
        to_come = self.shift_spans[begun - 1][1] - rest if begun else 0
        return weeks * self.shift_before[-1] + self.shift_before[begun] - (to_come if to_come > 0 else 0)


_NEVER = 1 << 62


def calendars(instance: Instance) -> dict[str, Calendar]:
    clock = Clock(instance)
    return {machine.name: Calendar(machine, clock) for machine in instance.machines}


def merge_spans(spans: Iterable[Span]) -> list[Span]:
    """Sorted, with no empty, touching or overlapping spans."""
    merged: list[Span] = []
    for begin, end in sorted(span for span in spans if span[0] < span[1]):
        if merged and begin <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((begin, end))
    return merged


def _weekly_spans(machine: Machine, clock: Clock) -> list[Span]:
    zero = clock.date(0)
    since_monday = zero.weekday() * DAY + zero.hour * 3600 + zero.minute * 60 + zero.second
    spans = []
    for shift in machine.shifts:
        begin, end = (int(text[:-3]) * 3600 + int(text[-2:]) * 60 for text in (shift.begin, shift.end))
        length = end - begin + (DAY if end <= begin else 0)
        for day in shift.days:
            first = (DAYS.index(day) * DAY + begin - since_monday) % WEEK
            spans += [(first, min(first + length, WEEK)), (0, first + length - WEEK)]
    return merge_spans((clock.ticks_in(begin), clock.ticks_in(end)) for begin, end in spans)
