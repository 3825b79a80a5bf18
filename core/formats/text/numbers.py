"""Numbers as people write them: with a decimal point or comma, and perhaps in groups of thousands."""

import re
import unicodedata
from math import isfinite

from core.i18n import _

_SPELLINGS = {
    "point": re.compile(r"[-+]?((\d+|[1-9]\d{0,2}([,' ]\d{3})+)(\.\d*)?|\.\d+)([eE][-+]?\d+)?"),
    "comma": re.compile(r"[-+]?((\d+|[1-9]\d{0,2}([.' ]\d{3})+)(,\d+)?|,\d+)([eE][-+]?\d+)?"),
}
_GROUPING = {"point": re.compile("[' ,]"), "comma": re.compile("[' .]")}


def number_readings(text: str) -> dict[str, float]:
    """Returns its value under each decimal sign that fits it: "point", "comma", both or neither."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'")
    values = {
        sign: float(_GROUPING[sign].sub("", text).replace(",", "."))
        for sign, spelling in _SPELLINGS.items()
        if spelling.fullmatch(text)
    }
    return {sign: value for sign, value in values.items() if isfinite(value)}


def is_ambiguous(readings: dict[str, float]) -> bool:
    """Whether its sign may mark decimals or thousands, as in 1,250."""
    return len(set(readings.values())) > 1


def read_number(text: str, among_commas: bool = False) -> float:
    """Reads a typed number, as an int if it is whole. Raises ValueError with the reason.

    1.250 is a decimal, unless it stands among numbers with decimal commas.
    """
    text = text.strip()
    readings = number_readings(text)
    if not readings:
        raise ValueError(_('"{text}" is not a number.').format(text=text[:60]))
    if is_ambiguous(readings) and "," in text:
        raise ValueError(
            _('"{text}" could be thousands or a decimal. Leave out the comma.').format(text=text)
        )
    if is_ambiguous(readings) and among_commas:
        raise ValueError(_('"{text}" can be read in two ways, as other rows have commas').format(text=text))
    value = next(iter(readings.values()))
    return int(value) if value.is_integer() else value


def plain_number(text: str) -> float | None:
    """Reads a number as `read_number` does, but returns None where that refuses."""
    try:
        return read_number(text)
    except ValueError:
        return None
