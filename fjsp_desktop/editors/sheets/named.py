"""Tables whose rows have names that other data refers to, and the usual kinds of column."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import Any, Generic, TypeVar

from core.formats.sheets.cells import is_mark
from core.i18n import _
from core.model.ticks import format_units
from fjsp_desktop.common.moments import parse_number, parse_piece_time
from fjsp_desktop.editors.sheets.lists import format_names, parse_names
from fjsp_desktop.editors.sheets.sheet import Column, Kind, Refusal, Sheet

Item = TypeVar("Item", bound=Any)
TICKED = "x"


@dataclass(frozen=True)
class Entry(Generic[Item]):
    item: Item
    source: str | None = None
    """The name it had before the edit, or that of its original. None if it is new."""
    is_copy: bool = False

    def changed(self, **fields: Any) -> "Entry[Item]":
        return replace(self, item=replace(self.item, **fields))


class NamedSheet(Sheet[Entry[Item]]):
    def copies(self, originals: list[Entry[Item]]) -> list[Entry[Item]]:
        taken = set(self._names)
        return [
            replace(entry.changed(name=copy_name(entry.item.name, taken)), is_copy=True)
            for entry in originals
        ]

    def unused_name(self, letter: str, rows: list[Entry[Item]]) -> str:
        """For a row added to `rows`. A paste may add thousands, so each is told apart by its number."""
        name = f"{letter}{len(rows) + 1}"
        return copy_name(name, set(self._names)) if name in self._names else name

    @cached_property
    def _names(self) -> frozenset[str]:
        return frozenset(self._before)

    @cached_property
    def _before(self) -> list[str]:
        """The names of all its items, also of those that have no row."""
        return [entry.item.name for entry in self.rows]

    def new_names(self, rows: list[Entry[Item]]) -> dict[str, str | None]:
        """What each renamed row is now called, and None for each removed one."""
        require_distinct(entry.item.name for entry in rows)
        kept = {entry.source: entry.item.name for entry in rows if not entry.is_copy}
        return {name: kept.get(name) for name in self._before if kept.get(name) != name}


def entries(items: Iterable[Item]) -> list[Entry[Item]]:
    return [Entry(item, item.name) for item in items]


def field(
    name: str,
    title: str,
    show: Callable[[Any], str],
    parse: Callable[[str], Any],
    kind: Kind = Kind.TEXT,
    **options: Any,
) -> Column[Any]:
    """The column for one attribute of a row's `item`."""
    return Column(
        (name,),
        title,
        lambda row: show(getattr(row.item, name)),
        lambda row, text: row.changed(**{name: parse(text)}),
        kind=kind,
        **options,
    )


def name_field(title: str) -> Column[Any]:
    return field("name", title, str, _required)


def optional_text(name: str, title: str, **options: Any) -> Column[Any]:
    return field(name, title, lambda value: value or "", lambda text: text or None, **options)


def names_field(name: str, title: str, known: Sequence[str], hint: str) -> Column[Any]:
    return field(
        name, title, format_names, lambda text: parse_names(text, known), Kind.NAMES, hint=hint, choices=known
    )


def tick_field(name: str, title: str, hint: str) -> Column[Any]:
    def parse(text: str) -> bool:
        return parse_tick(text, _("Write x for yes, and nothing for no."))

    return field(name, title, lambda ticked: TICKED if ticked else "", parse, Kind.CHECK, hint=hint)


def optional_number(name: str, title: str, hint: str, blank: float | None = None) -> Column[Any]:
    """An empty cell stands for `blank`."""
    return field(
        name,
        title,
        lambda number: "" if number == blank else format_units(number),
        lambda text: blank if is_mark(text) else parse_number(text),
        Kind.NUMBER,
        hint=hint,
    )


def blank_if_zero(number: float | None) -> str:
    return format_units(number) if number else ""


def number_or_zero(text: str) -> float:
    return number_or_none(text) or 0


def number_or_none(text: str) -> float | None:
    """None for an empty cell, and for every dash or mark that an import reads as one."""
    return None if is_mark(text) else parse_number(text)


def parse_tick(text: str, advice: str) -> bool:
    ticked = text.casefold() in {TICKED, "1", "✓", "true"}
    if not ticked and text.casefold() not in {"0", "false"} and not is_mark(text):
        raise ValueError(advice)
    return ticked


def require_distinct(names: Iterable[str]) -> None:
    for name, times in Counter(names).items():
        if times > 1:
            raise Refusal(_('The name "{name}" is already in use.').format(name=name))


def fresh_name(letter: str, taken: set[str]) -> str:
    return next(name for number in count(len(taken) + 1) if (name := f"{letter}{number}") not in taken)


def copy_name(original: str, taken: set[str]) -> str:
    """Also adds it to `taken`."""
    name = next(name for number in count(2) if (name := f"{original} ({number})") not in taken)
    taken.add(name)
    return name


def _required(text: str) -> str:
    if not text:
        raise ValueError(_("A name is needed."))
    return text


def piece_time_or_none(text: str) -> float | None:
    """As `number_or_none`, for a time per piece, which may have any decimals."""
    return None if is_mark(text) else parse_piece_time(text)
