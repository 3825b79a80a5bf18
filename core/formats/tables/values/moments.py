"""Cells that hold a moment: a date, a spreadsheet's number for one, or a time since the plan's start."""

import re
from datetime import date, datetime, timedelta

from core.formats.guesses import Guesses, translated
from core.formats.json.codec import write_moment
from core.formats.sheets.cells import Cell, is_number, text_of
from core.formats.tables.table import CellError, Row, Table
from core.formats.tables.values.dates import Dates, date_text
from core.formats.tables.values.numbers import Numbers
from core.formats.tables.vocabulary import split_unit
from core.formats.text.dates import SPREADSHEET_EPOCH, as_datetime, date_readings
from core.formats.text.numbers import number_readings
from core.i18n import N_, _
from core.model.problems import Problem

_SERIAL_DATES = (36526, 73051)  # the years 2000 to 2099, as spreadsheets count days
_RECENT_DATES = (43831, 51136)  # 2020 to 2039
_NUMBERS = {"dates": N_("Dates"), "times": N_("Times since the plan's start")}


class Moments:
    """Reads the moments of one import, and keeps the earliest date."""

    def __init__(self, dates: Dates, numbers: Numbers, guesses: Guesses) -> None:
        self.dates = dates
        self.numbers = numbers
        self.guesses = guesses
        self.first_date: datetime | None = None
        """The earliest date that was read."""
        self._serial_dates: dict[tuple[str, int], bool] = {}
        self._short_dates: dict[tuple[str, int], bool] = {}

    def read(self, table: Table, row: Row, column: int) -> float | date | None:
        """Units since time zero, or a date, which then needs the plan's start."""
        moment = self._parsed(table, row, column)
        if isinstance(moment, date) and (not self.first_date or as_datetime(moment) < self.first_date):
            self.first_date = as_datetime(moment)
        return moment

    def _parsed(self, table: Table, row: Row, column: int) -> float | date | None:
        place = table.place(row, column)

        def parse(cell: Cell) -> float | date:
            is_numeric = is_number(cell) and not isinstance(cell, timedelta)
            if not is_numeric or (isinstance(cell, str) and not _is_plain_number(cell)):
                return self.dates.read(cell, place, table, column)
            if (unit := split_unit(table.headers[column])[1]) == "other":
                raise CellError(_('"{text}" is not a date such as 2027-01-11 14:00'), cell)
            if table.own or unit:
                return self.numbers.in_shop_unit(self.numbers.number(cell), unit)
            if self._holds_short_dates(table, column):
                return self.dates.read(cell, place, table, column)
            value = self.numbers.number(cell)
            if self._may_be_dates(table, column):
                return self._date_or_time(value, place)
            return self.numbers.in_shop_unit(value)

        return table.read(row, column, parse)

    def read_past(self, table: Table, row: Row, column: int) -> date | None:
        """Reads the date of something that has happened. A time since the start is a fault here."""
        moment = self._parsed(table, row, column)
        if moment is not None and not isinstance(moment, date):
            table.fail(
                row, column, _('"{text}" is not a date such as 2027-01-11 14:00'), text=row.cells[column]
            )
        return moment if isinstance(moment, date) else None

    def _holds_short_dates(self, table: Table, column: int) -> bool:
        """Numbers such as 270301 or 05.03 may be dates, and only the planner knows."""
        if (table.name, column) not in self._short_dates:
            cells = [cell for cell in dict.fromkeys(table.filled(column)) if is_number(cell)]
            texts = [date_text(cell) for cell in cells if text_of(cell).strip("0")]
            odd = [text for text in texts if _looks_like_short_date(text, self.dates.near)]
            answer = "times"
            if 2 * len(odd) > len(texts):
                cause = _('"{text}" may be a date, or a time since the plan\'s start').format(text=odd[0])
                why = Problem(table.place(None, column), cause)
                label = _numbers_label(odd[0])
                answer = self.guesses.ask("date_numbers", label, translated(_NUMBERS), why, assume="dates")
            self._short_dates[table.name, column] = answer == "dates"
        return self._short_dates[table.name, column]

    def _may_be_dates(self, table: Table, column: int) -> bool:
        """A column has one reading: beside 20000 and 30000, 40000 is a time too, and no day in 2009."""
        if (table.name, column) not in self._serial_dates:
            cells = set(table.filled(column))
            numbers = [float(text) for cell in cells if re.fullmatch(r"\d+(\.\d+)?", text := text_of(cell))]
            times = [
                n
                for n in numbers
                if n and not _SERIAL_DATES[0] <= n < _SERIAL_DATES[1] and not _is_compact(n)
            ]
            recent = [n for n in numbers if _RECENT_DATES[0] <= n < _RECENT_DATES[1] or _is_compact(n)]
            if times and len(recent) >= len(times):
                why = Problem(
                    table.place(None, column), _("some of these numbers look like dates, and others do not")
                )
                self.guesses.ask(
                    "date_numbers", _numbers_label(recent[0]), translated(_NUMBERS), why, assume="dates"
                )
            self._serial_dates[table.name, column] = (
                not times or self.guesses.given("date_numbers") == "dates" or len(recent) >= len(times)
            )
        return self._serial_dates[table.name, column]

    def _date_or_time(self, value: float, place: str) -> float | date:
        compact = _is_compact(value)
        if compact or _SERIAL_DATES[0] <= value < _SERIAL_DATES[1]:
            label = _numbers_label(value)
            options = translated(_NUMBERS)
            if self.numbers.plain_unit == "s" and not compact:
                why = Problem(place, _("this number may be a spreadsheet's date or a time in seconds"))
                self.guesses.ask("date_numbers", label, options, why)
            if self.guesses.decide("date_numbers", label, "dates", options) == "dates":
                if compact:
                    return self.dates.read(value, place)
                moment = SPREADSHEET_EPOCH + timedelta(minutes=round(value * 1440))
                return moment if value % 1 else moment.date()
        return self.numbers.in_shop_unit(value)


def _is_plain_number(text: str) -> bool:
    """20270301063000 is a date and its time of day."""
    return bool(number_readings(text)) and not re.fullmatch(r"20\d{10}(\d\d)?", text)


def _looks_like_short_date(text: str, near: date) -> bool:
    """Also a year with its week or month, or with its day as in 127060, which cannot be read as a date."""
    if re.fullmatch(r"20[2-4]\d[0-5]\d|1[2-4]\d[0-3]\d\d", text):
        return True
    if not re.fullmatch(r"\d{6}|\d{8}|\d\d?\.\d\d", text):
        return False
    if text.isdecimal() and _SERIAL_DATES[0] <= int(text) < _RECENT_DATES[1]:
        return False
    return bool(date_readings(text, near).keys() & {"dmy", "ymd"} or "mdy" in date_readings(text))


def _is_compact(value: float) -> bool:
    return re.fullmatch(r"20\d\d[01]\d[0-3]\d|99991231", text_of(value)) is not None


def _numbers_label(value: Cell) -> str:
    return _("Numbers such as {number} are").format(number=text_of(value))


def stored(moment: float | date) -> object:
    """Returns a moment as the instance file has it."""
    return write_moment(as_datetime(moment) if isinstance(moment, date) else moment)
