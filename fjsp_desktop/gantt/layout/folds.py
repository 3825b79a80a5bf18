"""Folds the time in which the shop is closed out of the axis.

A time's *place* is its distance along the axis. Outside the folds, place and time advance alike. A fold keeps
a little width, so that every place stands for exactly one time and a drop can be read back from it.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, islice, pairwise
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from core.analysis.timeline import Timeline
from core.model.calendar import DAY, Calendar
from core.model.ticks import TICKS_PER_UNIT, to_ticks, to_units

Number = TypeVar("Number", float, NDArray[np.float64])
Span = tuple[float, float]
SHORTEST_FOLD = 3 * 3600
FOLD_WIDTH = 20 * 60
"""Both in seconds."""
MOST_SHIFTS = 2000
"""Of one calendar. Beyond them the axis is not folded, and work is drawn without its pauses."""


class Folds:
    """The spans of time that are folded away, each to the same small width."""

    def __init__(self, spans: Sequence[Span] = (), width: float = 0, day: float = 0) -> None:
        self.spans = spans
        self._times = [edge for span in spans for edge in span]
        totals = [0.0, *accumulate(end - begin - width for begin, end in spans)]
        self._cuts = [cut for pair in pairwise(totals) for cut in pair]
        self._places = [time - cut for time, cut in zip(self._times, self._cuts, strict=True)]
        gaps = sorted(after[0] - before[1] for before, after in pairwise(spans))
        self.day_share = min(1.0, (gaps[len(gaps) // 2] + width) / day) if gaps else 1.0
        """How much of its width a usual working day keeps."""

    def place(self, time: Number) -> Number:
        """Returns the distance of a time, or of each in an array, along the axis."""
        return time - self._cut(time, self._times) if self.spans else time

    def time(self, place: float) -> float:
        """Returns the time at a distance along the axis."""
        return place + self._cut(place, self._places) if self.spans else place

    def within(self, begin: float, end: float) -> Sequence[Span]:
        """Returns the folds that reach into this time."""
        return self.spans[bisect_right(self._times, begin) // 2 : (bisect_right(self._times, end) + 1) // 2]

    def hides(self, begin: float, end: float) -> bool:
        """Whether one fold holds all of this time. A fold's own end is not in it."""
        at = bisect_right(self._times, begin)
        return at % 2 == 1 and end <= self._times[at]

    def open_spans(self, begin: float, end: float) -> list[Span]:
        """Returns the parts of this time that lie outside the folds."""
        edges = [begin, *(edge for span in self.within(begin, end) for edge in span), end]
        return [(first, last) for first, last in zip(edges[::2], edges[1::2], strict=True) if first < last]

    def _cut(self, value: Number, edges: list[float]) -> Number:
        """Returns how much the folds have taken out up to `value`."""
        if isinstance(value, np.ndarray):
            return np.interp(value, edges, self._cuts)
        at = bisect_right(edges, value)
        if at % 2 == 0:
            return self._cuts[at - 1] if at else 0.0
        passed = (value - edges[at - 1]) / (edges[at] - edges[at - 1])
        return self._cuts[at - 1] + passed * (self._cuts[at] - self._cuts[at - 1])


NO_FOLDS = Folds()


def closed_time(timeline: Timeline, work: list[Span], horizon: float) -> Folds:
    """Folds every long gap in which no shift runs and none of `work` is done."""
    calendars = set(shift_calendars(timeline))
    if not calendars:
        return NO_FOLDS
    limit = to_ticks(horizon)
    spans = [(0, 0)]
    for hours in calendars:
        shifts = [*islice(hours.working_spans(0, limit), MOST_SHIFTS)]
        spans += shifts
        limit = shifts[-1][1] if len(shifts) == MOST_SHIFTS else limit
    shortest, width, day = (timeline.clock.ticks_in(seconds) for seconds in (SHORTEST_FOLD, FOLD_WIDTH, DAY))
    work_in_ticks = np.rint(np.array(work).reshape(-1, 2) * TICKS_PER_UNIT)
    open_times = np.concatenate([work_in_ticks, [*spans, (limit, limit)]])
    starts, ends = open_times[open_times[:, 0].argsort()].T
    closes = np.maximum.accumulate(ends)[:-1]
    opens = starts[1:]
    is_long = (closes + shortest <= opens) & (opens <= limit)
    folds = [(begin, end) for begin, end in (np.c_[closes, opens][is_long] / TICKS_PER_UNIT).tolist()]
    return Folds(folds, to_units(width), to_units(day))


def shift_calendars(timeline: Timeline) -> Iterator[Calendar]:
    """Yields the hours of the shop's own machines. One that is always on goes by its workers' shifts."""
    for name, machine in timeline.machines.items():
        own = timeline.hours[name]
        crew = [timeline.shop.worker_hours[worker] for worker in timeline.shop.crews[name]]
        if not machine.unlimited:
            yield from filter(has_breaks, [own] if has_breaks(own) else crew)


def has_breaks(hours: Calendar) -> bool:
    """Whether its shifts leave any of the week free."""
    return hours.shift_before[-1] < hours.week
