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
    """A row's item, which remembers the name that it had, so that a rename can be carried along."""

    item: Item
    source: str | None = None
    """The name it had before the edit, or that of its original. None if it is new."""
    is_copy: bool = False

    def changed(self, **fields: Any) -> "Entry[Item]":
        """Returns the entry with these fields of its item replaced."""
        return replace(self, item=replace(self.item, **fields))


class NamedSheet(Sheet[Entry[Item]]):
    """The base of the tables in which each row is a named thing, such as a job or a machine."""

    def copies(self, originals: list[Entry[Item]]) -> list[Entry[Item]]:
        taken = set(self._names)
        return [
            replace(entry.changed(name=copy_name(entry.item.name, taken)), is_copy=True)
            for entry in originals
        ]

    def unused_name(self, letter: str, rows: list[Entry[Item]]) -> str:
        """Returns a name for a row that is added to `rows`.

        It goes by the row's number, as a paste may add thousands.
        """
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
        """Maps each renamed row's old name to its new one, and each removed row's to None."""
        require_distinct(entry.item.name for entry in rows)
        kept = {entry.source: entry.item.name for entry in rows if not entry.is_copy}
        return {name: kept.get(name) for name in self._before if kept.get(name) != name}


def entries(items: Iterable[Item]) -> list[Entry[Item]]:
    """Wraps each item in an entry that remembers its present name."""
    return [Entry(item, item.name) for item in items]


def field(
    name: str,
    title: str,
    show: Callable[[Any], str],
    parse: Callable[[str], Any],
    kind: Kind = Kind.TEXT,
    **options: Any,
) -> Column[Any]:
    """Returns the column for one attribute of a row's `item`."""
    return Column(
        (name,),
        title,
        lambda row: show(getattr(row.item, name)),
        lambda row, text: row.changed(**{name: parse(text)}),
        kind=kind,
        **options,
    )


def name_field(title: str) -> Column[Any]:
    """Returns the column of names, which refuses an empty cell."""
    return field("name", title, str, _required)


def optional_text(name: str, title: str, **options: Any) -> Column[Any]:
    """Returns a column of text in which an empty cell stands for None."""
    return field(name, title, lambda value: value or "", lambda text: text or None, **options)


def names_field(name: str, title: str, known: Sequence[str], hint: str) -> Column[Any]:
    """Returns a column whose cells each hold any number of the `known` names."""
    return field(
        name, title, format_names, lambda text: parse_names(text, known), Kind.NAMES, hint=hint, choices=known
    )


def tick_field(name: str, title: str, hint: str) -> Column[Any]:
    """Returns a column of tick boxes."""

    def parse(text: str) -> bool:
        return parse_tick(text, _("Write x for yes, and nothing for no."))

    return field(name, title, lambda ticked: TICKED if ticked else "", parse, Kind.CHECK, hint=hint)


def optional_number(name: str, title: str, hint: str, blank: float | None = None) -> Column[Any]:
    """Returns a column of numbers in which an empty cell stands for `blank`."""
    return field(
        name,
        title,
        lambda number: "" if number == blank else format_units(number),
        lambda text: blank if is_mark(text) else parse_number(text),
        Kind.NUMBER,
        hint=hint,
    )


def blank_if_zero(number: float | None) -> str:
    """Writes a number, or nothing for 0 and None."""
    return format_units(number) if number else ""


def number_or_zero(text: str) -> float:
    """Reads a number, which is 0 for an empty cell."""
    return number_or_none(text) or 0


def number_or_none(text: str) -> float | None:
    """Reads a number, which is None for an empty cell and for every mark that an import reads as one."""
    return None if is_mark(text) else parse_number(text)


def parse_tick(text: str, advice: str) -> bool:
    """Reads a cell as ticked or not. Raises ValueError with `advice` if it is neither."""
    ticked = text.casefold() in {TICKED, "1", "✓", "true"}
    if not ticked and text.casefold() not in {"0", "false"} and not is_mark(text):
        raise ValueError(advice)
    return ticked


def require_distinct(names: Iterable[str]) -> None:
    """Raises Refusal if a name occurs twice."""
    for name, times in Counter(names).items():
        if times > 1:
            raise Refusal(_('The name "{name}" is already in use.').format(name=name))


def fresh_name(letter: str, taken: set[str]) -> str:
    """Returns the letter with a number after it, such that the name is not taken."""
    return next(name for number in count(len(taken) + 1) if (name := f"{letter}{number}") not in taken)


def copy_name(original: str, taken: set[str]) -> str:
    """Returns a free name such as "Shaft (2)", and adds it to `taken`."""
    name = next(name for number in count(2) if (name := f"{original} ({number})") not in taken)
    taken.add(name)
    return name


def _required(text: str) -> str:
    if not text:
        raise ValueError(_("A name is needed."))
    return text


def piece_time_or_none(text: str) -> float | None:
    """Reads a time per piece, which may have any decimals, or None for an empty cell."""
    return None if is_mark(text) else parse_piece_time(text)
