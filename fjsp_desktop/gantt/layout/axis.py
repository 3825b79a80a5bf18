"""Chooses the time axis's ticks to suit the zoom."""

from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from math import ceil, floor, log10
from typing import NamedTuple

from core.model.calendar import DAY, WEEK
from core.model.ticks import TICKS_PER_UNIT, format_units
from fjsp_desktop.gantt.layout.folds import NO_FOLDS, Folds
from fjsp_desktop.gantt.layout.times import Times, clock_text, day_text, month_text

SPACING = 54
"""The fewest pixels from one tick to the next."""
CLOCK_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 14400, 21600, 43200)


class Tick(NamedTuple):
    """A labelled moment on the axis."""

    time: float
    text: str
    short: str = ""
    """For a day that folds have left too narrow for `text`, such as a Saturday of overtime."""

    def fitting(self, room: float, width: Callable[[str], float]) -> str:
        """Returns the longest of its texts that fits the room, or an empty one."""
        return next((text for text in (self.text, self.short) if width(text) <= room), "")


class Axis(NamedTuple):
    """The labels of the time axis, in two rows."""

    ticks: list[Tick]
    periods: list[Tick]
    """The days, months or years above the ticks. The first may begin before the view does."""


def axis_for(
    times: Times,
    begin: float,
    end: float,
    width: float,
    part: tuple[float, float] | None = None,
    folds: Folds = NO_FOLDS,
) -> Axis:
    """Returns the axis for a view of this span and width. With `part`, only the ticks in those times."""
    least = (folds.place(end) - folds.place(begin)) * SPACING / max(width, SPACING)
    digits = len(format_units(round(end)))
    begin, end = part or (begin, end)
    if times.dated and times.clock.date(end).year < 9000:
        return _calendar_axis(times, folds, begin, end, least)
    step = max(round_step(least * max(1, digits / 5)), 1 / TICKS_PER_UNIT)
    counts = range(ceil(begin / step), floor(end / step) + 1)
    return Axis([Tick(count * step, format_units(count * step)) for count in counts], [])


def round_step(least: float) -> float:
    """Returns the smallest of 1, 2, 5, 10, 20, ... that is at least `least`."""
    power = 10.0 ** floor(log10(least))
    return next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor >= least)


def _calendar_axis(times: Times, folds: Folds, begin: float, end: float, least: float) -> Axis:
    clock = times.clock
    unit = times.clock.seconds_per_unit
    first = clock.date(begin)
    last = clock.date(end)
    seconds = least * unit
    zero = clock.date(0)
    midnight = first.replace(hour=0, minute=0, second=0)

    def units(date: datetime) -> float:
        return round((date - zero).total_seconds() / unit, 3)

    def every(
        origin: datetime, step: int, since: datetime = first, until: datetime = last
    ) -> Iterator[datetime]:
        """Yields dates `step` seconds apart, without the steps that are folded away whole."""
        counts = range(
            int((since - origin).total_seconds() // step), int((until - origin).total_seconds() // step) + 1
        )
        dates = (origin + timedelta(seconds=step * count) for count in counts)
        return (date for date in dates if not folds.hides(time := units(date), time + step / unit))

    def months(step: int) -> Iterator[datetime]:
        counts = range((first.year * 12 + first.month - 1) // step * step, last.year * 12 + last.month, step)
        return (datetime(max(1, count // 12), count % 12 + 1, 1) for count in counts)

    if seconds > CLOCK_STEPS[-2]:  # Longer steps span folds, which make a day narrower.
        seconds /= folds.day_share
    if seconds <= CLOCK_STEPS[-1]:
        step = next(step for step in CLOCK_STEPS if step >= seconds * (1.3 if step < 60 else 1))
        spans = [(clock.date(since), clock.date(until)) for since, until in folds.open_spans(begin, end)]
        dates = dict.fromkeys(date for span in spans for date in every(midnight, step, *span))
        ticks = [
            (date, clock_text(date, step < 60))
            for date in dates
            if not folds.hides(time := units(date), time)
        ]
        periods = [(date, day_text(date)) for date in every(midnight, DAY)]
    elif seconds <= WEEK * 2:
        step = DAY if seconds <= DAY * 2.5 else WEEK
        monday = midnight - timedelta(days=midnight.weekday())
        is_roomy = seconds * 1.5 <= step
        ticks = [(date, day_text(date) if is_roomy else str(date.day)) for date in every(monday, step)]
        periods = [(date, month_text(date)) for date in months(1)]
    else:
        count = ceil(seconds * 1.3 / (30 * DAY))
        count = next((n for n in (1, 3, 6) if n >= count), 12 * ceil(round_step(count / 12)))
        ticks = [(date, month_text(date)) for date in months(count)]
        periods = []

    def placed(dates: list[tuple[datetime, str]]) -> list[Tick]:
        return [Tick(units(date), text, _short_text(date, text)) for date, text in dates]

    return Axis([tick for tick in placed(ticks) if tick.time >= begin], placed(periods))


def _short_text(date: datetime, text: str) -> str:
    return str(date.day) if text == day_text(date) else ""
