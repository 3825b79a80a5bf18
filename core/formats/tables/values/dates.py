"""A column's dates, in one order of day and month; and times of day and days of the week."""

import re
import unicodedata
from collections.abc import Collection
from datetime import date, datetime, time, timedelta
from functools import cached_property

from core.formats.guesses import Guesses, translated
from core.formats.sheets.cells import Cell, fold, text_of
from core.formats.tables.fields import plain_roles
from core.formats.tables.table import CellError, Table
from core.formats.tables.values.numbers import seconds_in
from core.formats.text.dates import (
    CERTAIN,
    as_datetime,
    date_readings,
    iso_text,
    likely_orders,
    time_of_day,
    why_no_date,
)
from core.i18n import N_, _
from core.model.instance import DAYS
from core.model.problems import Problem

DATE_ORDERS = {"dmy": N_("Day, month, year"), "mdy": N_("Month, day, year"), "ymd": N_("Year, month, day")}
_KEY = "date_order"
_DATED = ("release", "due", "from", "to", "actual_start", "actual_end", *plain_roles("moment"))
_NO_DATE = re.compile(
    r"(0000|0001|1753|1899|1900)-\d\d-\d\d.*|00[./]00[./]0000|0{8}|1 day, 0:00:00|[./:] *[./:][ ./:]*"
)


class Dates:
    """Reads the dates of one import, and asks where the order of day and month is in doubt."""

    def __init__(self, tables: list[Table], guesses: Guesses, start: str | None = None) -> None:
        """`start` is the plan's, if the shop has one. It gives the year to dates that have none."""
        self._tables = tables
        self._guesses = guesses
        self._start = start
        self._orders: dict[tuple[str, int], str] = {}

    def read(self, cell: Cell, place: str, table: Table | None = None, column: int | None = None) -> date:
        """Reads a date, as a datetime if it has a time of day. A column's dates are all read in one order."""
        if isinstance(cell, datetime):
            return (min(cell, datetime(9999, 12, 31)) + timedelta(seconds=0.5)).replace(microsecond=0)
        if isinstance(cell, date):
            return cell
        text = date_text(cell)
        readings = date_readings(text, self.near if table else None)
        if CERTAIN in readings:
            return readings[CERTAIN]
        if not readings:
            raise CellError(why_no_date(text), cell)
        if table is None or column is None:
            order = self._order([text], self._tables, place)
        elif (table.name, column) in self._orders:
            order = self._orders[table.name, column]
        else:
            same_file = [each for each in self._tables if each.file == table.file]
            order = self._order([text, *self._ambiguous_in(table, column)], same_file, place)
            self._orders[table.name, column] = order
        if order not in readings:
            raise CellError(why_no_date(text), cell)
        return readings[order]

    @cached_property
    def near(self) -> date:
        """The day that the plan starts, as far as that is known yet."""
        readings = date_readings(self._guesses.given("start") or self._start or "")
        return as_datetime(next(iter(readings.values()), date.today())).date()

    def _order(self, texts: list[str], neighbours: list[Table], place: str) -> str:
        """The order that fits all of `texts`. If several do, the file's other dates or the planner decide."""
        own = self._fitting(texts)
        others = self._fitting(self._ambiguous_dates(neighbours))
        likely = likely_orders([order for order in own if order in others] or own, texts[0])
        label = _("Dates are written as")
        given = self._guesses.given(_KEY)
        is_answered = given is not None and self._guesses.is_corrected(_KEY)
        has_years = all(date_readings(text) for text in texts)
        if len(likely) == 1 and has_years and not (is_answered and given in own):
            if given is not None:
                self._guesses.remember(_KEY, likely[0])  # today's file proves more than the profile
            self._guesses.decide(_KEY, label, likely[0], translated(DATE_ORDERS))
            return likely[0]
        differing = (text for text in texts if len({date_readings(text, self.near)[o] for o in likely}) > 1)
        example = next(differing, None)
        if likely and has_years and example is None and not is_answered:
            return likely[0]
        example = example or texts[0]
        if not likely:
            why = _('"{text}" and the other dates fit no one order of day and month')
        elif not has_years:
            why = _('"{text}" has no year, and is taken to be near the plan\'s start')
        elif "mdy" in likely and "dmy" in likely:
            why = _('"{text}" can be read with the day or the month first')
        else:
            why = _('"{text}" can be read with the year first or last')
        options = translated(DATE_ORDERS)
        if likely:
            days = date_readings(example, self.near)
            options = {order: str(Problem(options[order], iso_text(days[order]))) for order in days}
        problem = Problem(place, why.format(text=example))
        return self._guesses.ask(_KEY, label, options, problem, assume=next(iter(likely), None))

    def _fitting(self, texts: Collection[str]) -> list[str]:
        return [
            order for order in DATE_ORDERS if all(order in date_readings(text, self.near) for text in texts)
        ]

    def _ambiguous_in(self, table: Table, column: int) -> list[str]:
        """The column's dates whose spelling does not show their order."""
        texts = (
            date_text(cell) for cell in dict.fromkeys(table.filled(column)) if not isinstance(cell, date)
        )
        return [text for text in texts if date_readings(text, self.near).keys() - {CERTAIN}]

    def _ambiguous_dates(self, tables: list[Table]) -> list[str]:
        """Without those that may be numbers, which prove nothing."""
        texts = []
        for table in tables:
            for at in range(len(table.headers)):
                if table.kind == "shop" or (table.roles and table.roles[at] in _DATED):
                    texts += self._ambiguous_in(table, at)
        return [text for text in texts if not text.isdecimal() and date_readings(text)]


def date_text(cell: Cell) -> str:
    """Returns the cell's text, with the zero that a spreadsheet drops from 010327 or 15.10."""
    text = text_of(cell)
    if text.isdecimal() and len(text) in (5, 7):
        return f"0{text}"
    return f"{text}0" if isinstance(cell, float) and re.fullmatch(r"\d\d?\.1", text) else text


def is_no_date(cell: Cell) -> bool:
    """Whether the cell is a database's date that is not set: its first day, or a mask like "/  /"."""
    return _NO_DATE.fullmatch(text_of(cell)) is not None


def read_time_of_day(cell: Cell) -> str:
    """Returns the cell's time of day as HH:MM, up to 24:00."""
    if isinstance(cell, float) and 0 < cell < 1:
        cell = timedelta(days=cell)
    since_midnight = cell if isinstance(cell, time | timedelta) else time_of_day(text_of(cell))
    if since_midnight is None or seconds_in(since_midnight) < 0:
        raise CellError(_('"{text}" is not a time of day such as 06:00'), cell)
    hours, minutes = divmod(round(seconds_in(since_midnight) / 60), 60)
    return f"{hours:02}:{minutes:02}"


def read_days(cell: Cell) -> list[str]:
    """Returns the days that a cell such as "Mon-Fri" names."""
    text = re.sub("星期|周|礼拜", ",", unicodedata.normalize("NFKC", text_of(cell)).lower())
    if whole := {"daily": 7, "all": 7, "everyday": 7, "每天": 7, "weekdays": 5, "工作日": 5}.get(fold(text)):
        return list(DAYS[:whole])
    numbers = {name: at % 7 for at, name in enumerate([*DAYS, *"一二三四五六日", *"1234567"])} | {"天": 6}
    days: list[str] = []
    for part in re.findall(r"[^,;/、\s]+", re.sub(r"[ ,]*(?:[-–—~至到]|\bto\b)[ ,]*", "-", text)):
        ends = [numbers.get(word[:3]) for word in part.split("-")]
        if len(ends) > 2 or ends[0] is None or ends[-1] is None:
            raise CellError(_('"{text}" is not a list of days such as Mon-Fri'), cell)
        days += [DAYS[(ends[0] + at) % 7] for at in range((ends[-1] - ends[0]) % 7 + 1)]
    if not days:
        raise CellError(_("the shift has no days"))
    return days
