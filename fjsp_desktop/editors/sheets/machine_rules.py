"""One machine's shifts, downtime and setups."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import ClassVar

from core.formats.sheets.cells import is_mark
from core.i18n import N_, _
from core.model.instance import DAYS, SECONDS_PER_UNIT, Instance, Machine, Moment, Shift
from fjsp_desktop.common.moments import DAY_NAMES, format_moment, parse_moment
from fjsp_desktop.editors.changes.working_time import WEEKDAYS, change_machines
from fjsp_desktop.editors.sheets.jobs import families
from fjsp_desktop.editors.sheets.routing_columns import blank_if_zero, number_or_zero
from fjsp_desktop.editors.sheets.sheet import Column, Kind, Path, Row, Sheet, row_under

Stop = tuple[Moment, Moment]
SetupRow = tuple[str, Mapping[str, float]]
TICKED = "x"


class RuleSheet(Sheet[Row]):
    rule: ClassVar[str]
    """The machine's field that it shows."""

    def __init__(self, instance: Instance, index: int) -> None:
        self.index = index
        known = 0 <= index < len(instance.machines)
        self.grows = self.grows and known
        super().__init__(
            instance, *self.contents(instance, instance.machines[index] if known else Machine(""))
        )

    def contents(self, instance: Instance, machine: Machine) -> tuple[list[Row], list[Column[Row]]]:
        raise NotImplementedError

    def row_name(self, row: int) -> str:
        return _("Row {row}").format(row=row + 1)

    def find(self, path: Path) -> tuple[int, Path] | None:
        return row_under(path, "machines", self.index, self.rule)

    def build(self, rows: list[Row]) -> Instance:
        return change_machines(self.instance, [self.index], **{self.rule: tuple(rows)})


class Shifts(RuleSheet[Shift]):
    rule, add_text = "shifts", N_("Add shift")

    def contents(self, instance: Instance, machine: Machine) -> tuple[list[Shift], list[Column[Shift]]]:
        hint = _("A shift that ends no later than it begins runs into the next day.")
        begin = Column[Shift](
            ("from",), _("From"), lambda s: s.begin, lambda s, t: replace(s, begin=_time(t))
        )
        end = Column[Shift](
            ("to",), _("To"), lambda s: s.end, lambda s, t: replace(s, end=_time(t)), hint=hint
        )
        return list(machine.shifts), [begin, end, *map(_day_column, DAYS, DAY_NAMES)]

    def blank(self, rows: list[Shift], position: int) -> Shift:
        return Shift(WEEKDAYS, "08:00", "16:00")


class Downtime(RuleSheet[Stop]):
    rule, add_text = "downtime", N_("Add downtime")

    def contents(self, instance: Instance, machine: Machine) -> tuple[list[Stop], list[Column[Stop]]]:
        def column(side: int, title: str) -> Column[Stop]:
            return Column(
                (side,),
                title,
                lambda stop: format_moment(stop[side], instance),
                lambda stop, text: (stop[0], parse_moment(text)) if side else (parse_moment(text), stop[1]),
                kind=Kind.MOMENT,
            )

        return list(machine.downtime), [column(0, _("From")), column(1, _("To"))]

    def blank(self, rows: list[Stop], position: int) -> Stop:
        return 0, 3600 // SECONDS_PER_UNIT[self.instance.time_unit]


class Setups(RuleSheet[SetupRow]):
    rule, grows, titled_rows = "setups", False, True

    def contents(self, instance: Instance, machine: Machine) -> tuple[list[SetupRow], list[Column[SetupRow]]]:
        listed = {family for before, row in machine.setups.items() for family in (before, *row)}
        names = sorted(listed.union(families(instance))) if machine.name else []
        return [(name, machine.setups.get(name, {})) for name in names], list(map(_setup_column, names))

    def row_name(self, row: int) -> str:
        return self.rows[row][0]

    def find(self, path: Path) -> tuple[int, Path] | None:
        rows = (
            at for at, row in enumerate(self.rows) if path[:4] == ("machines", self.index, "setups", row[0])
        )
        return next(((at, path[4:]) for at in rows), None)

    def build(self, rows: list[SetupRow]) -> Instance:
        return change_machines(self.instance, [self.index], setups={name: row for name, row in rows if row})


def _time(text: str) -> str:
    if match := re.fullmatch(r"(\d\d?)(?:[:.：]?([0-5]\d)(?::00)?)?", text):
        hour, minute = int(match[1]), int(match[2] or 0)
        if (hour, minute) <= (24, 0):
            return f"{hour:02}:{minute:02}"
    raise ValueError(_('"{text}" is not a time of day like 06:00.').format(text=text))


def _day_column(day: str, title: str) -> Column[Shift]:
    def write(shift: Shift, text: str) -> Shift:
        works = text.casefold() in {TICKED, "1", "✓", "true"}
        if not works and text.casefold() not in {"0", "false"} and not is_mark(text):
            raise ValueError(_("Write x for a working day, and nothing for a day off."))
        return replace(shift, days=tuple(one for one in DAYS if (works if one == day else one in shift.days)))

    return Column(
        ("days", DAYS.index(day)),
        _(title),
        lambda shift: TICKED if day in shift.days else "",
        write,
        kind=Kind.CHECK,
    )


def _setup_column(after: str) -> Column[SetupRow]:
    def write(row: SetupRow, text: str) -> SetupRow:
        times = {**row[1], after: number_or_zero(text)}
        return row[0], {family: time for family, time in times.items() if time}

    return Column((after,), after, lambda row: blank_if_zero(row[1].get(after)), write, kind=Kind.NUMBER)
