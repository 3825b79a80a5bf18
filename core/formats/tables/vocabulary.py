"""Looks up what a header, a sheet's name or a unit means."""

import re
import unicodedata
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from core.formats.sheets.cells import Cell, Literal
from core.formats.tables.export_words import words_of
from core.formats.tables.fields import FIELDS, TIME
from core.formats.tables.sheet_words import SETTINGS, SHEETS
from core.i18n import _

WORKBOOK_MARK = "fjsp-workbook"
STATION = re.compile(
    r"^l[/&-]?u|^i/?o$|load|station|depot|dock|store|warehouse|lager|装卸|仓|库|上下料|裝卸", re.I
)
TOTAL = re.compile(r"((sub|grand) ?)?(totals?|summe|sum|合计|总计|小计|合計)[:：]?", re.I)

_UNITS = {
    "s": "s|secs?|seconds?|秒",
    "min": "mins?|minutes?|minuten|分钟|分鐘|分",
    "h": "h|hrs?|hours?|hur|stunden|小时|小時",
    "other": "days?|d|weeks?|ms|m|km|met(?:er|re)s?|pcs/h(?:our|r)?|天|米",
}
_IDENTIFIER = re.compile(r"(number|num|no|nr|id|code|index|编号|代码|编码|代号|序号|号|號)$")
_CHOICES = re.compile(
    r"^(alternative|alternate|alt|eligible|available|candidate|possible|optional|capable|allowed"
    r"|可选择?|可用|候选|备选|对应|加工|的)+"
    r"|(options?|list|set|choices?|alternatives?|集合?|列表|per(piece|unit|pc|part))$"
)
_PREFIX = re.compile(
    r"^((operations|work ?orders|\w+_ids)/|(job(oper|head|opdtl|asmbl)|calculated)[._])(?=.)", re.I
)
_SUFFIX = re.compile(r"(?<=\w{3})([./](import ?id|external id|id|code|name)|(?<=[a-z])\.\d)$", re.I)
LABELS = {"job", "order", "part", "step", "operation"}


class Evidence(IntEnum):
    """How much of a header speaks for a meaning."""

    NONE = 0
    HINT = 1
    WORDS = 2
    WHOLE = 3


class Claim(NamedTuple):
    """One thing that a header may mean."""

    meaning: str
    evidence: Evidence


def key_of(text: str) -> str:
    """Letters and digits alone, in lower case and without accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def _index(entries: dict[str, str]) -> dict[str, str]:
    return {key_of(word): meaning for meaning, words in entries.items() for word in words.split(",")}


_COLUMN_INDEX = _index({field.role: field.words for field in FIELDS.values() if field.words})
_TITLE_INDEX = _index({field.role: field.title for field in FIELDS.values() if field.title})
_SETTING_INDEX = _index(SETTINGS)


def word_for(entry: str) -> str:
    """Returns an entry's word in the user's language. It must read back, so it is not from the catalogue."""
    words = entry.split(", ")
    return words[0] if _("Machine").isascii() else next(word for word in words if not word.isascii())


def header_for(role: str) -> str:
    """Returns the header that our own workbook gives a role."""
    return word_for(FIELDS[role].title or FIELDS[role].words)


def titled_role(header: str) -> str | None:
    """Returns the role that our own workbook heads so."""
    return _TITLE_INDEX.get(key_of(header))


@lru_cache(4096)
def detail_title(header: str) -> str | None:
    """Returns "Colour" for "Detail: Colour", which in our own workbook heads a text kept with each order."""
    found = re.fullmatch("(?:Detail|详情): (.+)", header)
    return found[1] if found else None


def meaning_of(cell: Cell) -> str | None:
    """Returns what a column holds, if the whole of this header is known."""
    return (
        _meaning(cell) if isinstance(cell, str) and not isinstance(cell, Literal) and len(cell) < 80 else None
    )


@lru_cache(4096)
def _meaning(header: str) -> str | None:
    if header == "#":
        return "row"
    key = key_of(_unbracketed(split_unit(without_prefix(header))[0]))
    halves = [re.sub("[^a-z0-9]", "", key), re.sub("[a-z]", "", key)]  # "工件 Job"
    if len(halves[0]) > 1 and halves[1] and not halves[1].isascii() and key not in _COLUMN_INDEX:
        return _look_up(halves[0]) or _look_up(halves[1])
    return _look_up(key)


def without_prefix(header: str) -> str:
    """Returns a header without the child table's name that exports put first, as in "JobOper_OprSeq".

    A reference to another table ends in the field that it goes by, as "Work Center/ID" does.
    """
    return _SUFFIX.sub("", _PREFIX.sub("", header))


def _look_up(key: str) -> str | None:
    for spelling in (key, _CHOICES.sub("", key)):
        if spelling in _COLUMN_INDEX:
            return _COLUMN_INDEX[spelling]
        if meaning := _COLUMN_INDEX.get(_IDENTIFIER.sub("", spelling)):
            return "step" if meaning == "operation" else meaning
        if meaning := _COLUMN_INDEX.get(re.sub("(name|description|desc|名称|描述|名)$", "", spelling)):
            return "operation" if meaning == "step" else meaning
    return None


def _unbracketed(header: str) -> str:
    return re.sub(r"[(\[（【].*", "", header, flags=re.DOTALL)


@lru_cache(4096)
def claims_of(header: str) -> tuple[Claim, ...]:
    """Returns everything that a header may mean, with the likeliest first."""
    header = without_prefix(header)
    everything = words_of(header) + " " + "".join(re.findall("[€$¥£]", header))
    words = words_of(_unbracketed(header))
    whole = meaning_of(header)
    claims = [
        Claim(field.role, Evidence.WHOLE)
        for field in FIELDS.values()
        if field.overrides and re.search(field.pattern, everything.strip())
    ]
    if whole and whole != "inert":
        claims.append(Claim(whole, Evidence.WHOLE))
    for field in FIELDS.values():
        if field.pattern and not field.overrides and re.search(field.pattern, words):
            claims.append(Claim(field.role, Evidence.WORDS))
    if whole == "inert":
        claims.append(Claim(whole, Evidence.WHOLE))
    for field in FIELDS.values():
        if field.hint and re.search(field.hint, everything):
            claims.append(Claim(field.role, Evidence.HINT))
    return tuple(claims)


def may_mean(header: str, meaning: str) -> bool:
    """Whether this is among the header's possible meanings."""
    return any(claim.meaning == meaning for claim in claims_of(header))


def names_time(header: str) -> bool:
    """Whether the header has a word for a time or its unit."""
    return re.search(f"{TIME}|分钟|小时|秒", words_of(header)) is not None


def is_alternative(header: str) -> bool:
    """Whether the header is of a second choice, as "Alt machine" is."""
    return re.match("alt|备选", without_prefix(header), re.IGNORECASE) is not None


def stem_of(header: str) -> str | None:
    """Returns the meaning of one of several numbered columns, such as "Machine 2" or "Op 2 time"."""
    return meaning_of(re.sub(r"(op|operation|step|工序)? ?\d+", "", header, flags=re.IGNORECASE))


def setting_of(cell: Cell) -> str | None:
    """Returns the setting that the cell names, such as "time_unit"."""
    return _SETTING_INDEX.get(key_of(cell)) if isinstance(cell, str) else None


def sheet_hint(title: str) -> str | None:
    """Returns the kind of table that a sheet's name or a title suggests."""
    key = key_of(title)
    return next(
        (kind for kind, words in SHEETS.items() if any(key_of(w) in key for w in words.split(","))), None
    )


@lru_cache(4096)
def unit_of(word: str) -> str | None:
    """Returns s, min or h for a unit of time, and "other" for a unit that times cannot be in."""
    return next((unit for unit, words in _UNITS.items() if re.fullmatch(words, word.strip(" ."), re.I)), None)


@lru_cache(4096)
def split_unit(header: str) -> tuple[str, str | None]:
    """Takes the unit off a header such as "Time (min)"."""
    header = header.replace("\n", " ")
    inner = r"(?:in |unit: ?|单位[:：])?([^()\[\]（）]+?)(?: ?(?:/|per ) ?(?:pcs?|piece|part|unit|件))?"
    if (found := re.fullmatch(rf"(.*?) ?[(\[（【]{inner}[)\]）】]", header, re.I)) and unit_of(found[2]):
        return found[1], unit_of(found[2])
    found = re.fullmatch(r"(.+?)(?: in | ?[/,_] ?| )(\w+)\.?", header, re.I)
    if found and (unit := unit_of(found[2])) and (_look_up(key_of(found[1])) in ("time", "fixed")):
        return found[1], unit
    return header, unit_of(header) if len(header) > 2 else None


def unit_in_words(header: str) -> str | None:
    """Returns the unit in the header of a column that is known to hold times, such as "Std hours"."""
    words = re.findall("[a-z]{3,}|分钟|小时|秒", header, re.IGNORECASE)
    return next(filter(None, map(unit_of, words)), None)


def unit_in_title(title: str) -> str | None:
    """Returns the unit that a title such as "Times in minutes" names."""
    words = re.findall(
        r"(?:\bin |[(\[（/]|units?[:：]? |单位[:：]?) ?([a-z]+\b|分钟|小时|秒|米)", title, re.I
    )
    return next(filter(None, map(unit_of, words)), None)
