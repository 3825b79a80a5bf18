"""The record that declares one thing that a column can hold."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from core.formats.tables.column import Column


class Cells(Enum):
    """What a field's cells must be. Other cells veto the header."""

    ANYTHING = "anything"
    NAMES = "names"
    AMOUNTS = "amounts"
    MOMENTS = "moments"
    DATES = "dates"
    TICKS = "ticks"

    def fit(self, column: "Column") -> bool:
        """Whether the column's cells are of this kind."""
        return not column.values or _TESTS[self](column)


_TESTS: dict[Cells, Callable[["Column"], bool]] = {
    Cells.ANYTHING: lambda column: True,
    Cells.NAMES: lambda column: not (column.holds_evident_dates or column.holds_ticks),
    Cells.AMOUNTS: lambda column: not (column.holds_dates or column.holds_ticks) and column.has_digits,
    Cells.MOMENTS: lambda column: not column.holds_ticks and column.has_digits,
    Cells.DATES: lambda column: column.holds_dates,
    Cells.TICKS: lambda column: column.holds_ticks or set(column.texts) <= {"", "0", "1"},
}


class Key(NamedTuple):
    """The key that a plain field stands for, in the instance file and in the model alike.

    Reading it, its column in our own workbook, a part's routing and the daily update all follow from this.
    """

    records: str
    """Which of "operation", "job", "machine" and "tool" have it, with spaces between."""
    name: str
    value: Literal["amount", "time", "tick", "moment", "family"]
    of_order: bool = False
    """It is true of one order's step, so it is no part of a routing."""


@dataclass(frozen=True, slots=True)
class Field:
    """One thing that a column can hold, with the headers and the cells that show it."""

    role: str
    """What the command line and a profile call it."""
    label: str = ""
    tables: str = ""
    """The kinds of table in which it is read, with spaces between. With none it is only recognised."""
    cells: Cells = Cells.ANYTHING
    words: str = ""
    """Whole headers, with commas between."""
    title: str = ""
    """Its English and Chinese header in our own workbook, where those are not the first of `words`."""
    pattern: str = ""
    """Words within a header, which is in lower case and has spaces between its words."""
    hint: str = ""
    """Words that merely suggest it, once no field's pattern fits."""
    overrides: bool = False
    """The pattern also sees what is in brackets, and goes before any whole header."""
    prefers: str = ""
    """Of several columns with this meaning, one with these words goes first."""
    yields: str = ""
    """And one with these goes last."""
    stands_in: Mapping[str, str] = field(default_factory=dict)
    """By kind of table, the role that it takes if no other column has that."""
    repeats: bool = False
    """Several columns of a table may have it."""
    asked: bool = False
    """An export often has it without meaning it as a rule of the plan, so it is read only when chosen."""
    likely: tuple[str, ...] | None = None
    """If a column with this meaning is left out, that is a question with these roles. None if it is not."""
    key: Key | None = None
    """Set for a field that needs no reader of its own."""
