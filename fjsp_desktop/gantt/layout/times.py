"""A plan's times in a planner's words: dates where the plan has a start, numbers where it has none."""

from datetime import datetime

from core.i18n import N_, _
from core.model.calendar import DAY, Clock
from core.model.instance import Instance
from core.model.ticks import format_units
from core.model.wording import duration, work_duration
from fjsp_desktop.common.moments import DAY_NAMES, moment_units

MONTHS = (
    *(N_("Jan"), N_("Feb"), N_("Mar"), N_("Apr"), N_("May"), N_("Jun")),
    *(N_("Jul"), N_("Aug"), N_("Sep"), N_("Oct"), N_("Nov"), N_("Dec")),
)


def day_text(date: datetime) -> str:
    """Spells a day, as in "Mon 11 Jan"."""
    return _("{weekday} {day} {month}").format(
        weekday=_(DAY_NAMES[date.weekday()]), day=date.day, month=_(MONTHS[date.month - 1])
    )


def month_text(date: datetime) -> str:
    """Spells a month, as in "Jan 2027"."""
    return _("{month} {year}").format(month=_(MONTHS[date.month - 1]), year=date.year)


def clock_text(date: datetime, seconds: bool = False) -> str:
    """Spells a time of day, as in "06:00"."""
    return f"{date:%H:%M:%S}" if seconds else f"{date:%H:%M}"


def date_text(date: datetime, seconds: bool = False) -> str:
    """Spells a day and its time, as in "Mon 11 Jan 06:00"."""
    return f"{day_text(date)} {clock_text(date, seconds)}"


class Times:
    """Spells the moments and lengths of one shop, which are given in its unit."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.clock = Clock(instance)
        self.unit = instance.time_unit
        self.dated = instance.start is not None

    def moment(self, units: float) -> str:
        """Spells a moment as a date, or as a number if the shop has no start."""
        return date_text(self.clock.date(units), self.unit == "s") if self.dated else format_units(units)

    def span(self, start: float, end: float) -> str:
        """Spells a start and an end. An end on the same day is only a time of day."""
        until = self.moment(end)
        if self.dated and self.clock.date(start).date() == self.clock.date(end).date():
            until = clock_text(self.clock.date(end), self.unit == "s")
        return f"{self.moment(start)} – {until}"

    def duration(self, units: float) -> str:
        """Spells a length of time on the clock, in days from 24 hours on."""
        return duration(self._instance, units)

    def work(self, units: float) -> str:
        """Spells a length of working time, which is never in days."""
        return work_duration(self._instance, units)

    @property
    def present(self) -> float:
        """The present on record, or the plan's start if none is set."""
        return max(0, moment_units(self._instance.now or 0, self._instance))

    def days_from(self, units: float, count: int = 1) -> tuple[float, float]:
        """Returns the span of so many whole days, from the one that holds this time or the plan's start."""
        midnight = self.clock.date(units).replace(hour=0, minute=0, second=0)
        begin = moment_units(midnight, self._instance)
        return max(0, begin), begin + count * DAY / self.clock.seconds_per_unit

    def difference(self, units: float) -> str:
        """Spells a length of time with its sign."""
        size = self.duration(abs(units))
        return ("+" if units > 0 else "−") + size if round(units, 3) else "±0"
