"""Dates and times of day as people write them. All are the shop's own clock time."""

import re
import unicodedata
from collections.abc import Collection
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from core.formats.text.numbers import number_readings, read_number
from core.i18n import _

CERTAIN = "certain"
"""In place of an order of day, month and year, where a date's spelling leaves no doubt."""
DAY_START = timedelta()
DUE_TIME = timedelta(hours=23, minutes=59)
"""When in its day a due date with no time falls."""
DAY_END = timedelta(days=1)
"""Downtime and overtime that end on a date with no time include that day."""
SPREADSHEET_EPOCH = datetime(1899, 12, 30)
"""Spreadsheets count their days from here."""

_FORMATS = {"dmy": "%d %m %Y", "mdy": "%m %d %Y", "ymd": "%Y %m %d"}
# strptime's own month names are those of the computer's language, and not the file's.
_MONTHS = (
    "january januar jänner janvier enero gennaio janeiro januari",
    "february februar février fevrier febrero febbraio fevereiro februari",
    "march märz maerz mrz mars marzo março maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre decembre diciembre dicembre dezembro",
)
_FILLERS = {"st", "nd", "rd", "th", "the", "of", "at", "de", "del", "er", "den", "um", "à"}
_CLOCK = (
    r"(?P<chinese_half>上午|下午)? ?(?P<hour>\d\d?)"
    r"(?:[:时点](?P<minute>\d\d)分?(?::?(?P<second>\d\d(\.\d+)?)秒?)?|(?= ?[ap]\.?m)|[时点])"
    r" ?(?:(?P<half>[ap])\.?m\.?)?"
)
_CLOCK_AT_END = re.compile(rf"(?: |(?<=\d)t|(?<=日)){_CLOCK}( uhr| h)?$")
_ZONE = re.compile(r"(:\d\d(\.\d+)?|\dt\d+| [ap]m) ?(z|utc|gmt|(utc|gmt)?[-+]\d\d(:?\d\d)?)$")
_WEEKDAY = re.compile(r"\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b[.,]?|\(?(星期|周)[一二三四五六日天]\)?")
_THREE_NUMBERS = re.compile(
    r"(?:[^\W\d_]{2,}[.,]+ ?)?(\d{1,4}) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d{1,4})[日号.]?"
)
_TWO_NUMBERS = re.compile(r"(\d\d?) ?[-/.月] ?(\d\d?)[日号.]?")
_LIKELY_YEARS = range(2020, 2061)
_MOST_OVERDUE = timedelta(days=120)


@lru_cache(4096)
def date_readings(text: str, near: date | None = None) -> dict[str, date]:
    """Returns what it means under each order that fits it: "dmy", "mdy" and "ymd", or else `CERTAIN`.

    A reading is a datetime if the text gives a time of day. A date with no year is read only with `near`,
    in the year that puts it between four months before that day and eight months after it.
    """
    text = _plain(text)
    if _ZONE.search(text):
        return {}
    with suppress(ValueError):
        if re.match(r"\d{4}-?\d\d-?\d\dt", text):
            return {CERTAIN: datetime.fromisoformat(text.upper())}
        if re.fullmatch(r"20\d{10}(\d\d)?", text):
            return {CERTAIN: datetime.strptime(text.ljust(14, "0"), "%Y%m%d%H%M%S")}
    clock = _CLOCK_AT_END.search(text)
    days = _day_readings(text[: clock.start()].removesuffix(" at").strip(" ,") if clock else text, near)
    if not clock:
        return days
    try:
        return {order: as_datetime(day, _since_midnight(clock)) for order, day in days.items()}
    except (ValueError, OverflowError):
        return {}


def likely_orders(orders: Collection[str], text: str) -> list[str]:
    """Returns the orders that the text may be in. Nobody writes the month first with dots."""
    if "dmy" in orders and re.match(r"\D*\d+\.", text):
        return [order for order in orders if order != "mdy"]
    return list(orders)


def why_no_date(text: str) -> str:
    """Returns the reason why a text has no reading, with a field for the text."""
    if _ZONE.search(_plain(text)):
        return _('"{text}" has a time zone; write the shop\'s own clock time')
    return _('"{text}" is not a date such as 2027-01-11 14:00')


def read_date(text: str) -> date:
    """Reads a typed date, as a datetime if it has a time of day. Raises ValueError with the reason."""
    readings = date_readings(text)
    days = sorted({readings[order] for order in likely_orders(readings, text)})
    if not days:
        raise ValueError(why_no_date(text).format(text=text[:60]))
    if len(days) > 1:
        cause = _('"{text}" may be {one} or {other}; write it in one of these ways')
        raise ValueError(cause.format(text=text, one=iso_text(days[0]), other=iso_text(days[-1])))
    return days[0]


def read_moment(text: str, bare_date: timedelta = DAY_START) -> float | datetime:
    """Reads a typed date, or a number of units since time zero. Raises ValueError with the reason.

    `bare_date` is the time of day of a date that gives none.
    """
    text = text.strip()
    if number_readings(text) and not re.fullmatch(r"20\d{6}(\d{4}|\d{6})?", text):
        return read_number(text)
    try:
        return as_datetime(read_date(text), bare_date)
    except OverflowError:
        raise ValueError(why_no_date(text).format(text=text)) from None


def as_datetime(day: date, bare_date: timedelta = DAY_START) -> datetime:
    """Returns a date as a datetime. `bare_date` is the time of day of one that gives none."""
    return day if isinstance(day, datetime) else datetime.combine(day, time()) + bare_date


def iso_text(day: date) -> str:
    """Writes a date in the one way that cannot be misread."""
    return day.isoformat(" ", "minutes") if isinstance(day, datetime) else day.isoformat()


def time_of_day(text: str) -> timedelta | None:
    """Returns the time since midnight, up to 24:00. None if the text is no time of day."""
    text = _plain(text)
    clock = re.fullmatch(_CLOCK, f"{text}:00" if text.isdecimal() else text)
    try:
        return _since_midnight(clock) if clock else None
    except ValueError:
        return None


def _plain(text: str) -> str:
    return _WEEKDAY.sub("", unicodedata.normalize("NFKC", text[:100]).lower()).strip(" ,")


def _day_readings(text: str, near: date | None) -> dict[str, date]:
    if text.isdecimal():
        return _compact_readings(text)
    if found := _THREE_NUMBERS.fullmatch(text):
        if len(found[1]) == 4 or "年" in text:
            return _certain(_day(found.groups(), "ymd"))
        days = {order: day for order in _FORMATS if (day := _day(found.groups(), order))}
        # 27-01-12 is as likely a day in 2027 as one in 2012; with 01/12/27, nobody means 2001.
        return {order: day for order, day in days.items() if order != "ymd" or day.year in _LIKELY_YEARS}
    if found := _TWO_NUMBERS.fullmatch(text):
        orders = ("mdy",) if "月" in text else ("dmy", "mdy")
        return {order: day for order in orders if (day := _day_near(found.groups(), order, near))}
    return _named_month_readings(text, near)


def _compact_readings(digits: str) -> dict[str, date]:
    """Such as 20270301, 01032027 or 270301."""
    if len(digits) == 8 and (day := _day((digits[:4], digits[4:6], digits[6:]), "ymd")) and day.year >= 1900:
        return {CERTAIN: day}
    if len(digits) not in (6, 8):
        return {}
    fields = (digits[:2], digits[2:4], digits[4:])
    days = {order: day for order in _FORMATS if (day := _day(fields, order))}
    return {order: day for order, day in days.items() if day.year in _LIKELY_YEARS}


def _named_month_readings(text: str, near: date | None) -> dict[str, date]:
    words = [word for word in re.findall(r"[^\W\d_]+(?:-feira)?", text) if word not in _FILLERS]
    if len(words) == 2 and text.startswith(words[0]) and _month(words[1]):
        del words[0]  # a weekday, in any language
    month = _month(words[0]) if len(words) == 1 else None
    numbers = re.findall(r"\d+", text)
    if month and len(numbers) == 2:
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return _certain(_day((day, month, year), "dmy"))
    if month and len(numbers) == 1 and (day_near := _day_near((numbers[0], month), "dmy", near)):
        return {"dmy": day_near}
    return {}


def _month(word: str) -> str | None:
    """The number of the one month whose name begins so."""
    months = [
        number
        for number, names in enumerate(_MONTHS, 1)
        if any(name.startswith(word) for name in names.split())
    ]
    return str(months[0]) if len(months) == 1 and len(word) >= 3 else None


def _day(fields: tuple[str, ...], order: str) -> date | None:
    filled = (
        f"20{field}" if part == "y" and len(field) == 2 else field
        for part, field in zip(order, fields, strict=True)
    )
    try:
        return datetime.strptime(" ".join(filled), _FORMATS[order]).date()
    except ValueError:
        return None


def _day_near(fields: tuple[str, ...], order: str, near: date | None) -> date | None:
    if near is None or near.year < 1900:
        return None
    earliest = near - _MOST_OVERDUE
    days = (_day((*fields, str(year)), order) for year in (earliest.year, earliest.year + 1))
    return next((day for day in days if day and day >= earliest), None)


def _certain(day: date | None) -> dict[str, date]:
    return {CERTAIN: day} if day else {}


def _since_midnight(clock: re.Match[str]) -> timedelta:
    hour = int(clock["hour"])
    minute = int(clock["minute"] or 0)
    second = float(clock["second"] or 0)
    if hour > 24 or minute > 59 or second >= 60:
        raise ValueError(clock[0])
    if clock["half"] == "a" or clock["chinese_half"] == "上午":
        hour %= 12
    elif clock["half"] == "p" or clock["chinese_half"] == "下午":
        hour = hour % 12 + 12
    return timedelta(hours=hour, minutes=minute, seconds=second)
