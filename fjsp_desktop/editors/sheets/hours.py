"""The shifts, downtime and overtime of one machine or worker."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any, ClassVar

from core.formats.text.dates import DAY_END
from core.i18n import N_, _
from core.model.calendar import Clock
from core.model.changes.working_time import LEAD_DAYS, SHIFT_PRESETS, WEEKDAYS, change_owners
from core.model.instance import DAYS, SECONDS_PER_UNIT, Instance, Machine, Moment, Shift, Worker
from fjsp_desktop.common.moments import DAY_NAMES, format_moment, moment_units, parse_moment
from fjsp_desktop.editors.sheets.named import TICKED, parse_tick
from fjsp_desktop.editors.sheets.sheet import Column, Kind, Path, Row, Sheet, row_under

TimeSpan = tuple[Moment, Moment]


class RuleSheet(Sheet[Row]):
    """The base of the tables that show one field of one machine, worker or tool."""

    rule: ClassVar[str]
    """The field that it shows."""

    def __init__(self, instance: Instance, index: int, group: str = "machines") -> None:
        self.index = index
        self.group = group
        owners = getattr(instance, group)
        known = 0 <= index < len(owners)
        self.grows = self.grows and known
        super().__init__(instance, *self.contents(instance, owners[index] if known else Machine("")))

    def contents(self, instance: Instance, owner: Any) -> tuple[list[Row], list[Column[Row]]]:
        """Returns the rows and the columns for this machine, worker or tool."""
        raise NotImplementedError

    def row_name(self, row: int) -> str:
        return _("Row {row}").format(row=row + 1)

    def find(self, path: Path) -> tuple[int, Path] | None:
        return row_under(path, self.group, self.index, self.rule)

    def build(self, rows: list[Row]) -> Instance:
        return change_owners(self.instance, self.group, [self.index], **{self.rule: tuple(rows)})


class Shifts(RuleSheet[Shift]):
    """The table of shifts, with a tick for each day of the week."""

    rule = "shifts"
    add_text = N_("Add shift")

    def contents(
        self, instance: Instance, owner: Machine | Worker
    ) -> tuple[list[Shift], list[Column[Shift]]]:
        hint = _("A night shift, such as 22:00 to 06:00, ends on the next day.")
        begin = Column[Shift](
            ("from",), _("From"), lambda s: s.begin, lambda s, t: replace(s, begin=_time(t))
        )
        end = Column[Shift](
            ("to",), _("To"), lambda s: s.end, lambda s, t: replace(s, end=_time(t)), hint=hint
        )
        return list(owner.shifts), [begin, end, *map(_day_column, DAYS, DAY_NAMES)]

    def blank(self, rows: list[Shift], position: int) -> Shift:
        return Shift(WEEKDAYS, "08:00", "16:00")


class Downtime(RuleSheet[TimeSpan]):
    """The table of the spans of time in which a machine or a worker does not work."""

    rule = "downtime"
    add_text = N_("Add downtime")

    def contents(
        self, instance: Instance, owner: Machine | Worker
    ) -> tuple[list[TimeSpan], list[Column[TimeSpan]]]:
        begin = Column[TimeSpan](
            (0,),
            _("From"),
            lambda stop: format_moment(stop[0], instance),
            lambda stop, text: _with_beginning(parse_moment(text), stop, instance),
            kind=Kind.MOMENT,
        )
        end = Column[TimeSpan](
            (1,),
            _("To"),
            lambda stop: format_moment(stop[1], instance),
            lambda stop, text: (stop[0], parse_moment(text, DAY_END)),
            kind=Kind.MOMENT,
        )
        return list(getattr(owner, self.rule)), [begin, end]

    def blank(self, rows: list[TimeSpan], position: int) -> TimeSpan:
        return 0, 3600 // SECONDS_PER_UNIT[self.instance.time_unit]


class Overtime(Downtime):
    """The table of the spans of time that are added to the shifts."""

    rule = "overtime"
    add_text = N_("Add overtime")


class Repairs(Downtime):
    """The table of the spans of time in which one copy of a tool is away."""

    add_text = N_("Add repair")


def _with_beginning(begin: Moment, stop: TimeSpan, instance: Instance) -> TimeSpan:
    """Returns the span with a new beginning. If that lies past its end, the span keeps its length."""
    if instance.start is None and any(isinstance(moment, datetime) for moment in (begin, *stop)):
        return begin, stop[1]
    new, old, end = (moment_units(moment, instance) for moment in (begin, *stop))
    if new < end:
        return begin, stop[1]
    new_end = round(new + end - old, 3)
    return begin, Clock(instance).date(new_end) if isinstance(begin, datetime) else new_end


def has_hours(owner: Machine | Worker) -> bool:
    """Tells whether it has any shifts, downtime or overtime."""
    return bool(owner.shifts or owner.downtime or owner.overtime)


def count_column(rule: str, title: str) -> Column[Any]:
    """Returns a read-only column that counts each row's spans of downtime or overtime."""
    return Column((rule,), title, lambda row: str(len(getattr(row.item, rule)) or ""), None, kind=Kind.NUMBER)


def summary_columns(owners: Sequence[Machine | Worker], everything: bool) -> list[Column[Any]]:
    """Returns the read-only columns that sum up the working time of each machine or worker."""

    columns = [Column[Any](("shifts",), _("Shifts"), lambda row: _shift_summary(row.item.shifts), None)]
    columns.append(count_column("downtime", _("Downtime")))
    if everything or any(owner.overtime for owner in owners):
        columns.append(count_column("overtime", _("Overtime")))
    return columns


def _shift_summary(shifts: Sequence[Shift]) -> str:
    for preset in (*SHIFT_PRESETS.values(), *LEAD_DAYS.values()):
        if preset.shifts == shifts:
            return _(preset.title)
    return ", ".join(f"{shift.begin}–{shift.end}" for shift in shifts)


def _time(text: str) -> str:
    if match := re.fullmatch(r"(\d\d?)(?:[:.：]?([0-5]\d)(?::00)?)?", text):
        hour = int(match[1])
        minute = int(match[2] or 0)
        if (hour, minute) <= (24, 0):
            return f"{hour:02}:{minute:02}"
    raise ValueError(_('"{text}" is not a time of day like 06:00.').format(text=text))


def _day_column(day: str, title: str) -> Column[Shift]:
    def write(shift: Shift, text: str) -> Shift:
        works = parse_tick(text, _("Write x for a working day, and nothing for a day off."))
        days = {*shift.days, day} if works else set(shift.days) - {day}
        return replace(shift, days=tuple(one for one in DAYS if one in days))

    return Column(
        ("days", DAYS.index(day)),
        _(title),
        lambda shift: TICKED if day in shift.days else "",
        write,
        kind=Kind.CHECK,
    )
