"""Numbers and lengths of time, as people type them."""

import re
from collections.abc import Callable, Iterator
from datetime import time, timedelta
from functools import cached_property, lru_cache
from math import isfinite

from core.formats.guesses import Guesses, translated
from core.formats.sheets.cells import Cell, is_error
from core.formats.tables.export_words import words_of
from core.formats.tables.fields import plain_roles
from core.formats.tables.table import CellError, Table
from core.formats.tables.vocabulary import split_unit, unit_in_title, unit_in_words, unit_of
from core.formats.text.numbers import is_ambiguous, number_readings
from core.i18n import N_, _
from core.model.instance import SECONDS_PER_UNIT
from core.model.problems import Problem

UNITS = {"s": N_("Seconds"), "min": N_("Minutes"), "h": N_("Hours")}
_COUNTED = {"times", "time", "fixed", "quantity", "weight", "release", "due"} | {
    *("wait", "move", "lead", "queue", "teardown", "per", "done", "remaining", "scrap"),
    *plain_roles("amount", "time"),
}
_SECONDS = {**SECONDS_PER_UNIT, "d": 86400}
_CLOCKS = {"h": N_("Hours and minutes"), "min": N_("Minutes and seconds")}


class Numbers:
    """Reads the numbers of one import, which all have the same decimal sign."""

    def __init__(self, tables: list[Table], guesses: Guesses) -> None:
        self._tables = tables
        self.guesses = guesses
        self._known: dict[str, float] = {}
        self.unit = self.plain_unit = "min"
        """The shop's, and that of a time in the file that names none."""

    def count(self, cell: Cell) -> float:
        """Reads a number of pieces. 1,000 is a thousand unless the file has decimal commas.

        1.000 is in doubt, and is asked about.
        """
        if isinstance(cell, str) and not cell.isdecimal() and is_ambiguous(number_readings(cell)):
            if "." in cell and not self.evidence:
                self._ask_about(cell)
            elif not self.evidence and not self._has_semicolons():
                self.evidence.add("point")
        return self.number(cell)

    def number(self, cell: Cell, what: str = N_('"{text}" stands where a number belongs')) -> float:
        """Reads a number, or raises CellError with the message `what`."""
        value = None
        if isinstance(cell, str):
            value = self._known[cell] if cell in self._known else self._parsed(cell)
        elif isinstance(cell, int | float) and not isinstance(cell, bool):
            value = cell
        if value is None or not isfinite(value):
            if is_error(cell):
                what = N_('the cell holds the error "{text}"; recalculate and save the workbook')
            raise CellError(_(what) if cell != "" else _("the cell is empty"), cell)
        return value

    def timer(self, table: Table, column: int | None, unit: str | None = None) -> Callable[[Cell], float]:
        """Returns what reads a column's times, in the shop's unit."""
        stated = unit or stated_unit(table, column)
        unit = stated or self.plain_unit
        if unit == "other" and self.guesses.given("time_unit"):
            unit = self.plain_unit
        if unit == "other":
            table.fail(
                None,
                column,
                _("the values are not in seconds, minutes or hours; if they are, choose the unit"),
            )
            table.raise_problems()
        place = table.place(None, column)

        @lru_cache(4096, typed=True)
        def read(cell: Cell) -> float:
            return self._time(cell, unit, stated, place)

        return read

    def rate_timer(self, unit: str | None) -> Callable[[Cell], float]:
        """Returns what turns pieces per unit of time into the time for one. A rate of 0 is no run time."""

        def time_for_one(cell: Cell) -> float:
            rate = self.number(cell)
            if rate < 0:
                raise CellError(_("a time cannot be negative, but is {text}"), cell)
            return self.in_shop_unit(1 / rate, unit) if rate else 0

        return time_for_one

    @cached_property
    def evidence(self) -> set[str]:
        """The decimal signs that the file's numbers show beyond doubt."""
        texts = set[str]().union(*self._columns_of_texts())
        fitting = (list(number_readings(text)) for text in texts if not text.isdecimal())
        return {signs[0] for signs in fitting if len(signs) == 1}

    @cached_property
    def _points_may_group(self) -> bool:
        """Who writes 250 with no decimals would not write 1.200 for 1.2."""
        return any(
            any(re.fullmatch(r"[1-9]\d{0,2}", text) for text in texts)
            and any(re.fullmatch(r"[1-9]\d{0,2}\.\d\d0", text) for text in texts)
            for texts in self._columns_of_texts()
        )

    def _columns_of_texts(self) -> Iterator[set[str]]:
        """For each column of numbers, the cells that are stored as text."""
        for table in self._tables:
            if table.kind == "ignore":
                continue
            rows = [row.cells for row in table.rows if not (table.roles and _names_several(table, row.cells))]
            for at in range(len(table.headers)):
                is_counted = table.roles[at] in _COUNTED if table.roles else at > 0
                if is_counted:
                    texts = {cell for cells in rows if isinstance(cell := cells[at], str)}
                    # 05.03 under a due date may be the fifth of March.
                    if table.roles and table.roles[at] in ("release", "due"):
                        texts = {text for text in texts if not re.fullmatch(r"\d\d?\.[01]\d", text)}
                    yield texts

    def _has_semicolons(self) -> bool:
        return any(table.delimiter == ";" for table in self._tables)

    def _time(self, cell: Cell, unit: str, stated: str | None, place: str) -> float:
        if isinstance(cell, str) and cell not in self._known and not cell.isdecimal():
            if clock := re.fullmatch(r"(\d{1,6}):([0-5]\d):([0-5]\d)", cell):
                cell = timedelta(hours=int(clock[1]), minutes=int(clock[2]), seconds=int(clock[3]))
            elif clock := re.fullmatch(r"(\d{1,6}):([0-5]\d)", cell):
                unit = stated if stated in ("h", "min") else self._clock_unit(cell, place)
                return self.in_shop_unit(int(clock[1]) + int(clock[2]) / 60, unit)
            elif (named := re.fullmatch(r"([\d.,]+) ?(\D+)", cell)) and unit_of(named[2]) in UNITS:
                cell = named[1]
                unit = unit_of(named[2]) or unit
        if isinstance(cell, time | timedelta):
            self.guesses.note("", _("Times written as on a clock are read as hours:minutes:seconds."))
            cell = seconds_in(cell)
            unit = "s"
        value = self.number(cell, N_('"{text}" stands where a time belongs'))
        if value < 0:
            raise CellError(_("a time cannot be negative, but is {text}"), cell)
        return self.in_shop_unit(value, unit)

    def _clock_unit(self, cell: str, place: str) -> str:
        why = Problem(place, _('"{text}" may be hours or minutes').format(text=cell))
        return self.guesses.ask(
            "colon_times", _("A time with a colon is"), translated(_CLOCKS), why, assume="h"
        )

    def in_shop_unit(self, value: float, unit: str | None = None) -> float:
        """Converts a time from this unit, or else from that of times which name none."""
        unit = unit or self.plain_unit
        return value if unit == self.unit else value * _SECONDS[unit] / _SECONDS[self.unit]

    def _parsed(self, text: str) -> float | None:
        readings = number_readings(text)
        if not readings:
            return None
        sign = next(iter(readings))
        if is_ambiguous(readings):
            sign = self._decimal_sign(text)
        elif len(readings) == 1 and (sign == "comma" or self.guesses.given("decimal")):
            sign = self._state_sign(sign)
        return self._known.setdefault(text, readings[sign]) if sign in readings else None

    def _decimal_sign(self, text: str) -> str:
        """For a number such as 1,250."""
        if len(self.evidence) == 1:
            return self._state_sign(min(self.evidence))
        if "." in text and not (self.evidence or self._has_semicolons() or self._points_may_group):
            return self._state_sign("point")
        return self._ask_about(text)

    def _state_sign(self, sign: str) -> str:
        return self.guesses.decide("decimal", _("Decimal sign"), sign, _sign_options())

    def _ask_about(self, text: str) -> str:
        earlier = self.guesses.made.get("decimal")
        why = earlier.why if earlier else None
        if why is None:
            cause = _('"{text}" may hold a decimal sign or a thousands separator').format(text=text)
            why = Problem(self._place_of(text), cause)
        return self.ask_decimal_sign(why)

    def _place_of(self, text: str) -> str:
        for table in self._tables:
            for row in table.rows:
                if any(text in str(cell) for cell in row.cells):
                    return table.place(row)
        return self._tables[0].place()

    def ask_decimal_sign(self, why: Problem) -> str:
        """Asks whether the file has decimal points or commas, and returns "point" or "comma"."""
        return self.guesses.ask("decimal", _("Decimal sign"), _sign_options(), why, assume="point")


def _sign_options() -> dict[str, str]:
    return {"point": _("Point: 7.5"), "comma": _("Comma: 7,5")}


def stated_unit(table: Table, column: int | None) -> str | None:
    """Returns the unit that the column's header, or else the table's title, names."""
    if table.own:
        return None
    header = "" if column is None else table.headers[column]
    is_time = column is not None and table.roles[column : column + 1] not in ([], ["times"], ["ignore"])
    unit = split_unit(header)[1] or (unit_in_words(words_of(header)) if is_time else None)
    return unit or unit_in_title(f"{table.title} {table.name}")


def seconds_in(cell: time | timedelta) -> float:
    """Returns a length of time, or the time since midnight, in seconds."""
    if isinstance(cell, time):
        cell = timedelta(
            hours=cell.hour, minutes=cell.minute, seconds=cell.second, microseconds=cell.microsecond
        )
    return round(cell.total_seconds(), 3)


def _names_several(table: Table, cells: list[Cell]) -> bool:
    """Beside a list of machines, 12,15 may be two times."""
    machine = table.column("machine")
    return machine is not None and re.search("[,;/、，]", str(cells[machine])) is not None
