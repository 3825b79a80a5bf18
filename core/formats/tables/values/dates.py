"""Dates, times of day and days of the week, as people type them."""

import re
import unicodedata
from datetime import date, datetime, time, timedelta
from functools import cached_property

from core.formats.guesses import Guesses
from core.formats.sheets.cells import Cell, fold, text_of
from core.formats.tables.table import CellError, Table
from core.formats.tables.values.numbers import seconds_in
from core.i18n import N_, _
from core.model.instance import DAYS
from core.model.problems import InputError, Problem

DATE_ORDERS = {"dmy": N_("Day, month, year"), "mdy": N_("Month, day, year"), "ymd": N_("Year, month, day")}
_MONTHS = [
    "jan",
    "feb",
    "mar|mär|mrz",
    "apr",
    "may|mai",
    "jun",
    "jul",
    "aug",
    "sep",
    "oct|okt",
    "nov",
    "dec|dez",
]
_CLOCK = (
    r"(上午|下午)? ?(\d\d?)"
    r"(?:[:时点](\d\d)分?(?::?(\d\d)(\.\d+)?秒?)?|(?= ?[ap]\.?m)|[时点])"
    r" ?(?:([ap])\.?m\.?)?"
)
_WEEKDAY = re.compile(
    r"\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b[.,]?"  # it adds nothing to the date
    r"|\(?(星期|周)[一二三四五六日天]\)?"
)
_DATED = ("release", "due", "from", "to", "actual_start", "actual_end")
_NO_DATE = re.compile(r"(0000|0001|1753|1899|1900)-\d\d-\d\d.*|00[./]00[./]0000|0{8}|1 day, 0:00:00")
_THREE_NUMBERS = re.compile(r"(\d{1,4}) ?([-/.年]) ?(\d\d?) ?[-/.月] ?(\d{1,4})[日号.]?")


class Dates:
    def __init__(self, tables: list[Table], guesses: Guesses) -> None:
        self._tables = tables
        self._guesses = guesses

    def read(self, cell: Cell, place: str) -> date:
        """A datetime, if the cell gives a time of day."""
        if isinstance(cell, datetime):
            return (min(cell, datetime(9999, 12, 31)) + timedelta(seconds=0.5)).replace(microsecond=0)
        if isinstance(cell, date):
            return cell
        try:
            day, clock = _parted(text_of(cell))
            found = self._day(day, place)
            return datetime.combine(found, _time_of_day(clock)) + _overflow(clock) if clock else found
        except InputError:
            raise
        except (ValueError, OverflowError):
            if re.search(r":\d\d(\.\d+)? ?(z|utc|gmt|[-+]\d\d:?\d\d)$", text_of(cell), re.IGNORECASE):
                raise CellError(
                    _('"{text}" has a time zone; write the shop\'s own clock time'), cell
                ) from None
            raise CellError(_('"{text}" is not a date such as 2027-01-11 14:00'), cell) from None

    def _day(self, text: str, place: str) -> date:
        if re.fullmatch(r"\d{8}", text):
            return date.fromisoformat(text)
        if found := _THREE_NUMBERS.fullmatch(text):
            evident = len(found[1]) == 4 or found[2] == "年"
            return _in_order(found, "ymd" if evident else self._order(found, place))
        month = [at for at, name in enumerate(_MONTHS, 1) if re.search(f"(?<![a-z])({name})", text)]
        numbers = re.findall(r"\d+", text)
        if len(month) != 1 or len(numbers) != 2:
            raise ValueError(text)
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return date(_year(year), month[0], int(day))

    def _order(self, found: re.Match[str], place: str) -> str:
        label, options = _("Order in dates"), {order: _(text) for order, text in DATE_ORDERS.items()}
        possible = self._possible_orders
        if len(possible) > 1 and found[2] == "." and "dmy" in possible:
            possible = ["dmy"]  # nobody writes the month first with dots
        if len(possible) == 1:
            return self._guesses.decide("date_order", label, possible[0], options)
        if possible and len({_in_order(found, order) for order in possible}) == 1:
            return self._guesses.given("date_order") or possible[0]
        why = (
            _('"{text}" can be read with the day or the month first')
            if possible
            else _('"{text}" and the other dates fit no one order of day and month')
        )
        problem = Problem(place, why.format(text=found[0]))
        return self._guesses.ask("date_order", label, options, problem, meanwhile=next(iter(possible), None))

    @cached_property
    def _possible_orders(self) -> list[str]:
        texts = {
            cell
            for table in self._tables
            for at in range(len(table.headers))
            if table.kind == "shop" or (table.roles and table.roles[at] in _DATED)
            for cell in table.filled(at)
            if isinstance(cell, str)
        }
        found = [each for text in texts if (each := _THREE_NUMBERS.fullmatch(_parted(text)[0]))]
        found = [each for each in found if len(each[1]) < 3 and each[2] != "年"]
        orders = [order for order in ("dmy", "mdy") if all(_fits(each, order) for each in found)]
        # 27-01-12 is as likely a day in 2027 as one in 2012; with 01/12/27, nobody means 2001.
        year_first = all(_fits(each, "ymd") and 20 <= int(each[1]) <= 60 for each in found)
        return orders + ["ymd"] * year_first


def _parted(text: str) -> tuple[str, re.Match[str] | None]:
    text = _WEEKDAY.sub("", unicodedata.normalize("NFKC", text[:100]).lower()).strip()
    clock = re.search(rf"(?:[ t]|(?<=日)){_CLOCK}$", text)
    return (text[: clock.start()] if clock else text).removesuffix(" at").strip(" ,"), clock


def _time_of_day(clock: re.Match[str]) -> time:
    hour, half = int(clock[2]), clock[6] or {"上午": "a", "下午": "p"}.get(clock[1])
    if half:
        hour = hour % 12 + 12 * (half == "p")
    micro = round(float(clock[5] or 0) * 10**6)
    return time(0 if hour == 24 else hour, int(clock[3] or 0), int(clock[4] or 0), micro)


def _overflow(clock: re.Match[str]) -> timedelta:
    return timedelta(days=clock[2] == "24")


def _year(digits: str) -> int:
    if len(digits) not in (2, 4):
        raise ValueError(digits)
    return int(digits) + (2000 if len(digits) == 2 else 0)


def _in_order(found: re.Match[str], order: str) -> date:
    parts = dict(zip(order, found.group(1, 3, 4), strict=False))
    return date(_year(parts.get("y", "")), int(parts.get("m", "")), int(parts.get("d", "")))


def _fits(found: re.Match[str], order: str) -> bool:
    try:
        return bool(_in_order(found, order))
    except ValueError:
        return False


def is_no_date(cell: Cell) -> bool:
    """Databases write their first day where a date is not set."""
    return _NO_DATE.fullmatch(text_of(cell)) is not None


def as_datetime(day: date) -> datetime:
    return day if isinstance(day, datetime) else datetime.combine(day, time())


def read_time_of_day(cell: Cell) -> str:
    if isinstance(cell, time | timedelta) or (isinstance(cell, float) and 0 < cell < 1):
        minutes = round((cell * 86400 if isinstance(cell, float) else seconds_in(cell)) / 60)
        return f"{minutes // 60:02}:{minutes % 60:02}"
    text = unicodedata.normalize("NFKC", text_of(cell)).lower().strip()
    clock = re.fullmatch(_CLOCK, f"{text}:00" if text.isdecimal() else text)
    try:
        if clock:
            return f"{_time_of_day(clock):%H:%M}".replace("00:", "24:" if _overflow(clock) else "00:")
    except ValueError:
        pass
    raise CellError(_('"{text}" is not a time of day such as 06:00'), cell)


def read_days(cell: Cell) -> list[str]:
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
