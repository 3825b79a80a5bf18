"""What a time is measured in and what it is for: hours a piece, pieces an hour, minutes for the whole lot."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from core.formats.guesses import translated
from core.formats.sheets.cells import Cell, is_mark, text_of
from core.formats.tables.export_words import words_of
from core.formats.tables.fields import WORK_LEFT
from core.formats.tables.table import Row, Table
from core.formats.tables.values.numbers import UNITS, Numbers, stated_unit
from core.formats.tables.vocabulary import claims_of, key_of, unit_of
from core.i18n import N_, _
from core.model.problems import Problem

TIMED = ("time", "fixed", "machine_fixed", "teardown", "wait", "move", "lead", "queue")
_IN_DAYS = ("wait", "move", "lead")
_PIECE = r"(?:pcs?|pieces?|parts?|units?|ea|each|items?|stk|stuck|件|个)"
_DAYS = re.compile(r"\b(d|days?|tage?)\b|天")
_ANSWERS = {**UNITS, "d": N_("Days")}
_RUN_ANSWERS = {
    **UNITS,
    "pcs/h": N_("Pieces an hour"),
    "pcs/min": N_("Pieces a minute"),
    "total hours": N_("Hours for the whole lot"),
}


class TimeFormat(NamedTuple):
    """A time's unit, and whether it is for `per` pieces, a rate, or for the whole lot."""

    unit: str | None = None
    """s, min, h or d."""
    basis: str | None = None
    """"piece", "rate" (pieces per unit of time) or "lot"; None if the words do not say."""
    per: int = 1


_CODES = {
    "HP": TimeFormat("h", "piece"),
    "MP": TimeFormat("min", "piece"),
    "SP": TimeFormat("s", "piece"),
    "PH": TimeFormat("h", "rate"),
    "PM": TimeFormat("min", "rate"),
    "HR": TimeFormat("h", "lot"),
}


@lru_cache(4096)
def format_in(text: str) -> TimeFormat:
    """Returns the format that a header such as "Run Hrs/100", or a cell such as "Pieces/Hour", names."""
    words = words_of(text)
    named = [unit_of(word) for word in re.findall("[a-z]+|分钟|小时|秒", words)]
    unit = next((each for each in named if each in UNITS), "d" if _DAYS.search(words) else unit_of(words))
    unit = None if unit == "other" else unit
    if re.search(
        rf"{_PIECE} ?(/|per|an?|每) ?((man|person) )?(h|hr|hour|min|minute|s|sec|second|小时|分钟)\b"
        r"|\b[up]ph\b",
        words,
    ) or re.search(r"\b(hour|hr) (rate|output)$", words):
        return TimeFormat(unit or "h", "rate")
    if many := re.search(r"(?:/|\bper\b|每) ?(\d{1,6})", words.replace(" 000", "000")):
        return TimeFormat(unit, "piece", max(1, int(many[1])))
    if re.search(
        rf"(/|\bper\b|\bje\b|\bpro\b) ?{_PIECE}|\b(unit|piece|cycle|each|takt)\b|单件|每件|节拍|stuckzeit",
        words,
    ):
        return TimeFormat(unit, "piece")
    if re.search(
        r"\b(total|whole|fixed)\b|(/|\bper\b) ?(lot|order|job)\b|\blot\b|总|整批|" + WORK_LEFT, words
    ):
        return TimeFormat(unit, "lot")
    return TimeFormat(unit)


def format_code(cell: Cell) -> TimeFormat | None:
    """Returns the format that one of Epicor's codes, such as HP, stands for."""
    return _CODES.get(key_of(text_of(cell)).upper())


def is_time_unit(cell: Cell) -> bool:
    """Whether the cell names a unit of time, such as "Minutes" or "Hrs/pc"."""
    text = text_of(cell)
    if not isinstance(cell, str) or len(text) > 30:
        return False
    found = format_in(text)
    return found.unit is not None and bool(found.basis or unit_of(words_of(text)))


def unit_column(table: Table, column: int) -> int | None:
    """Returns the column that gives the unit of this one's times, row by row."""
    if table.roles[column] == "time" and "format" in table.roles:
        return table.column("format")
    units = table.columns("unit")
    owners = {at: _owner(table, at, alone=len(units) == 1) for at in units}
    own = next((at for at, owner in owners.items() if owner == column), None)
    if own is not None or (format_in(table.headers[column]).unit and table.roles[column] != "time"):
        return own
    shared = (at for at, owner in owners.items() if owner is None or table.roles[owner] == "time")
    return None if table.roles[column] == "lead" else next(shared, None)


def _owner(table: Table, unit: int, alone: bool) -> int | None:
    """The column that a column of units is for. None if it is for the whole row."""
    rest = re.sub(r"\b(units?|uom|um)\b.*|单位|einheit", "", words_of(table.headers[unit])).strip()
    others = [at for at, role in enumerate(table.roles) if role != "unit" and table.headers[at]]
    if rest not in ("", "time", "时间", "zeit"):
        alike = [at for at in others if key_of(table.headers[at]) in (key_of(rest), key_of(f"{rest} time"))]
        meaning = next((claim.meaning for claim in claims_of(rest)), None)
        role = "time" if meaning == "machine" else meaning
        if found := alike or [at for at in others if table.roles[at] == role]:
            return found[0]
    elif alone:
        return None
    return max((at for at in others if at < unit), default=None)


class TimeColumn:
    """Reads a column of times whose unit may differ from row to row."""

    def __init__(self, table: Table, column: int, numbers: Numbers) -> None:
        self._table = table
        self.column = column
        self._numbers = numbers
        self._units = unit_column(table, column)
        self._known: dict[Cell, tuple[TimeFormat, Callable[[Cell], float]]] = {}
        self._role = table.roles[column]
        self.stated = TimeFormat() if table.own else format_in(table.headers[column])

    def format(self, row: Row) -> TimeFormat:
        """Returns the format of the row's time."""
        return self._format_and_timer(row)[0]

    def timer(self, row: Row) -> Callable[[Cell], float]:
        """Returns what reads the row's cell, in the shop's unit. A rate becomes the time for one piece."""
        return self._format_and_timer(row)[1]

    def read(self, row: Row) -> float | None:
        """Returns the row's time in the shop's unit, or None for a blank."""
        cell = row.cells[self.column]
        if cell == "" or (is_mark(cell) and text_of(cell).lower() not in ("inf", "∞")):
            return None
        return self._table.read(row, self.column, self.timer(row))

    def _format_and_timer(self, row: Row) -> tuple[TimeFormat, Callable[[Cell], float]]:
        cell = "" if self._units is None else row.cells[self._units]
        if cell not in self._known:
            found = self._of_header(row) if is_mark(cell) else self._of_cell(row, cell)
            if found.basis == "rate":
                timer = self._numbers.rate_timer(found.unit)
            else:
                timer = self._numbers.timer(self._table, self.column, found.unit)
            self._known[cell] = found, timer
        return self._known[cell]

    def _of_header(self, row: Row) -> TimeFormat:
        table = self._table
        stated = self.stated
        if stated.basis == "rate" or (stated.unit == "d" and self._role in _IN_DAYS):
            return stated
        unit = stated_unit(table, self.column)
        if self._role == "lead" and not stated.unit:
            return self._ask(row, self.column, table.heading(self.column), _("this lead time has no unit"))
        if (
            self._units is not None
            and not (unit or stated.unit)
            and table.sample(self._units)
            and not self._is_nothing(row)
        ):
            why = _("this row gives no unit, though others do")
            return self._ask(row, self._units, "-", why)
        return stated._replace(unit=None) if unit else stated

    def _is_nothing(self, row: Row) -> bool:
        return text_of(row.cells[self.column]).strip("0.,") == ""

    def _of_cell(self, row: Row, cell: Cell) -> TimeFormat:
        assert self._units is not None
        found = format_code(cell) if self._table.roles[self._units] == "format" else None
        if not found and is_time_unit(cell):
            found = format_in(text_of(cell))
        if not found:
            why = _('"{text}" is not a known unit of time').format(text=text_of(cell)[:60])
            found = self._ask(row, self._units, text_of(cell), why)
        if self._role != "time":
            return TimeFormat(found.unit)
        return found if found.basis else self.stated._replace(unit=found.unit)

    def _ask(self, row: Row, column: int, word: str, why: str) -> TimeFormat:
        options = translated(_ANSWERS if self._role == "lead" else _RUN_ANSWERS | _ANSWERS)
        problem = Problem(self._table.place(row, column), why)
        label = _('The unit of "{text}"').format(text=word[:60])
        return format_in(self._numbers.guesses.ask(f"unit:{word}", label, options, problem, assume="min"))
