"""Numbers and lengths of time, as people type them."""

import re
import unicodedata
from collections.abc import Callable
from datetime import time, timedelta
from functools import cached_property
from math import isfinite

from core.formats.guesses import Guesses, translated
from core.formats.sheets.cells import ERRORS, Cell
from core.formats.tables.export_words import words_of
from core.formats.tables.table import CellError, Table
from core.formats.tables.vocabulary import split_unit, unit_in_title, unit_in_words, unit_of
from core.i18n import N_, _
from core.model.instance import SECONDS_PER_UNIT
from core.model.problems import Problem

UNITS = {"s": N_("Seconds"), "min": N_("Minutes"), "h": N_("Hours")}
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_SPELLINGS = {
    "point": re.compile(r"[-+]?((\d+|[1-9]\d{0,2}([,' ]\d{3})+)(\.\d*)?|\.\d+)([eE][-+]?\d+)?"),
    "comma": re.compile(r"[-+]?((\d+|[1-9]\d{0,2}([.' ]\d{3})+)(,\d+)?|,\d+)([eE][-+]?\d+)?"),
}
_COUNTED = {"times", "time", "fixed", "quantity", "weight", "release", "due"} | {
    *("wait", "move", "lead", "queue", "teardown", "per", "done", "remaining", "step_quantity")
}
_SECONDS = {**SECONDS_PER_UNIT, "d": 86400}
_CLOCKS = {"h": N_("Hours and minutes"), "min": N_("Minutes and seconds")}


class Numbers:
    def __init__(self, tables: list[Table], guesses: Guesses) -> None:
        self._tables = tables
        self.guesses = guesses
        self._known: dict[str, float] = {}
        self.unit = self.plain_unit = "min"
        """The shop's, and that of a time in the file that names none."""

    def count(self, cell: Cell) -> float:
        """Pieces are whole, so 1,000 is a thousand unless the file writes decimal commas."""
        if (
            isinstance(cell, str)
            and "," in cell
            and _EITHER.fullmatch(cell)
            and not self.evidence
            and not self._has_semicolons()
        ):
            self.evidence.add("point")
        return self.number(cell)

    def number(self, cell: Cell, what: str = N_('"{text}" stands where a number belongs')) -> float:
        value = None
        if isinstance(cell, str):
            value = self._known[cell] if cell in self._known else self._spelt(cell)
        elif isinstance(cell, int | float) and not isinstance(cell, bool):
            value = cell
        if value is None or not isfinite(value):
            if cell in ERRORS:
                what = N_('the cell holds the error "{text}"; recalculate and save the workbook')
            raise CellError(_(what) if cell != "" else _("the cell is empty"), cell)
        return value

    def timer(self, table: Table, column: int | None, unit: str | None = None) -> Callable[[Cell], float]:
        """What reads a column's times, in the shop's unit."""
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
        return lambda cell: self._time(cell, unit, stated, place)

    def rate_timer(self, table: Table, column: int | None, unit: str | None) -> Callable[[Cell], float]:
        """What turns pieces per unit of time into the time for one. A rate of 0 stands for no run time."""

        def time_for_one(cell: Cell) -> float:
            rate = self.number(cell)
            if rate < 0:
                raise CellError(_("a time cannot be negative, but is {text}"), cell)
            return self.in_shop_unit(1 / rate, unit) if rate else 0

        return time_for_one

    @cached_property
    def evidence(self) -> set[str]:
        """The decimal signs that the file's numbers show beyond doubt."""
        texts = {
            cell
            for table in self._tables
            if table.kind != "ignore"
            for at in range(len(table.headers))
            if (table.roles[at] in _COUNTED if table.roles else at)
            for row in table.rows
            if isinstance(cell := row.cells[at], str)
            and not (table.roles and _names_several(table, row.cells))
        }
        return {signs[0] for text in texts if len(signs := _signs_fitting(text)) == 1}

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
                cell, unit = named[1], unit_of(named[2]) or unit
        if isinstance(cell, time | timedelta):
            self.guesses.note("", _("Times written as on a clock are read as hours:minutes:seconds."))
            cell, unit = seconds_in(cell), "s"
        value = self.number(cell, N_('"{text}" stands where a time belongs'))
        if value < 0:
            raise CellError(_("a time cannot be negative, but is {text}"), cell)
        return self.in_shop_unit(value, unit)

    def _clock_unit(self, cell: str, place: str) -> str:
        why = Problem(place, _('"{text}" may be hours or minutes').format(text=cell))
        return self.guesses.ask(
            "colon_times", _("A time with a colon is"), translated(_CLOCKS), why, meanwhile="h"
        )

    def in_shop_unit(self, value: float, unit: str | None = None) -> float:
        unit = unit or self.plain_unit
        return value if unit == self.unit else value * _SECONDS[unit] / _SECONDS[self.unit]

    def _spelt(self, cell: str) -> float | None:
        text = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("’", "'")
        signs = _signs_fitting(text)
        if not signs:
            return None
        sign = signs[0]
        if _EITHER.fullmatch(text) or (
            len(signs) == 1 and (sign == "comma" or self.guesses.given("decimal"))
        ):
            sign = self._decimal_sign(text, None if len(signs) > 1 else sign)
            if sign not in signs:
                return None
        digits = re.sub("[' ,]" if sign == "point" else "[' .]", "", text).replace(",", ".")
        return self._known.setdefault(cell, float(digits))

    def _decimal_sign(self, text: str, evident: str | None) -> str:
        guess = evident or (min(self.evidence) if len(self.evidence) == 1 else None)
        if not guess and not self.evidence and "." in text and not self._has_semicolons():
            guess = "point"
        if guess:
            return self.guesses.decide("decimal", _("Decimal sign"), guess, _sign_options())
        table, row = next(
            (
                (t, row)
                for t in self._tables
                for row in t.rows
                if any(text in str(cell) for cell in row.cells)
            ),
            (self._tables[0], None),
        )
        why = _('"{text}" may hold a decimal sign or a thousands separator').format(text=text)
        return self.ask_decimal_sign(Problem(table.place(row), why))

    def ask_decimal_sign(self, why: Problem) -> str:
        return self.guesses.ask("decimal", _("Decimal sign"), _sign_options(), why, meanwhile="point")


def _sign_options() -> dict[str, str]:
    return {"point": _("Point: 7.5"), "comma": _("Comma: 7,5")}


def stated_unit(table: Table, column: int | None) -> str | None:
    if table.own:
        return None
    header = "" if column is None else table.headers[column]
    is_time = column is not None and table.roles[column : column + 1] not in ([], ["times"], ["ignore"])
    unit = split_unit(header)[1] or (unit_in_words(words_of(header)) if is_time else None)
    return unit or unit_in_title(f"{table.title} {table.name}")


def seconds_in(cell: time | timedelta) -> float:
    if isinstance(cell, time):
        cell = timedelta(
            hours=cell.hour, minutes=cell.minute, seconds=cell.second, microseconds=cell.microsecond
        )
    return round(cell.total_seconds(), 3)


def _signs_fitting(text: str) -> list[str]:
    return [sign for sign, spelling in _SPELLINGS.items() if spelling.fullmatch(text)]


def _names_several(table: Table, cells: list[Cell]) -> bool:
    """Beside a list of machines, 12,15 may be two times."""
    machine = table.column("machine")
    return machine is not None and re.search("[,;/、，]", str(cells[machine])) is not None
