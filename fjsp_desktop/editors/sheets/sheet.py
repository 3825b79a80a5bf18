"""What every table has in common: cells are text, and an edit gives a new instance."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from enum import Enum, auto
from typing import Generic, TypeVar

from core.i18n import N_, _
from core.model.changes.components import follow_orders
from core.model.instance import Instance
from core.model.problems import InputError

Row = TypeVar("Row")
Path = tuple[str | int, ...]
Cell = tuple[int, int]
Rows = tuple[Instance, list[int]]
"""The changed shop, and the rows to select in it."""


class Refusal(ValueError):
    """An edit that the shop cannot hold, with the reason in a planner's words."""


class Kind(Enum):
    """What a column holds, which decides how its cells are aligned and edited."""

    TEXT = auto()
    NUMBER = auto()
    MOMENT = auto()
    CHECK = auto()
    NAMES = auto()
    """Any number of the column's choices."""


@dataclass(frozen=True)
class Column(Generic[Row]):
    """Reads one value of a row as text, and writes typed text back into a copy of the row."""

    key: Path
    """Where its value lies within a row, in the words of a problem's path."""
    title: str
    read: Callable[[Row], str]
    write: Callable[[Row, str], Row] | None
    """Raises ValueError with the reason. None makes the column read-only."""
    _: KW_ONLY
    kind: Kind = Kind.TEXT
    hint: str = ""
    choices: Sequence[str] = ()


class Sheet(ABC, Generic[Row]):
    """The base of every table: rows and columns over one instance, which it never changes."""

    add_text = N_("Add row")
    grows = True
    """Whether rows can be added, removed and moved."""
    titled_rows = False
    """Whether `row_name` heads each row."""
    first_typed_column = 0
    """Where Tab and Enter begin a row that is already there."""

    def __init__(self, instance: Instance, rows: Sequence[Row], columns: Iterable[Column[Row]]) -> None:
        self.instance = instance
        self.rows = rows
        self.columns = list(columns)
        self.warnings: list[str] = []
        """What the last edit did beyond its cells, for the planner to read."""

    @abstractmethod
    def build(self, rows: list[Row]) -> Instance:
        """Returns the shop with these rows in place of the table's. Raises Refusal."""

    def with_components(self, before: Instance, after: Instance) -> Instance:
        """Returns `after` with its component orders brought in step with the edit.

        `before` is the shop before the edit, under the new names. Raises Refusal.
        """
        try:
            followed = follow_orders(before, after)
        except InputError as error:
            raise Refusal(str(error.problems[0])) from None
        self.warnings += followed.notes
        return followed.instance

    def find(self, path: Path) -> tuple[int, Path] | None:
        """Returns the row that a problem's path leads to, and the rest of the path."""
        return None

    def blank(self, rows: list[Row], position: int) -> Row:
        """Returns a new row for this position among `rows`."""
        raise NotImplementedError

    def copies(self, originals: list[Row]) -> list[Row]:
        """Returns the rows that duplicating these adds."""
        return originals

    def row_name(self, row: int) -> str:
        """Returns what a message calls the row."""
        return self.text(row, 0)

    def row_number(self, row: int) -> int:
        """Returns the number that the row is shown with."""
        return row + 1

    def row_title(self, row: int) -> str:
        """Returns the text of the row's header."""
        return str(self.row_number(row))

    def continues(self, row: int) -> bool:
        """Tells whether the row belongs with the one above."""
        return False

    def shaded(self, row: int) -> bool:
        """Tells whether the row has the darker background."""
        return False

    def text(self, row: int, column: int) -> str:
        """Returns what a cell shows."""
        return self.columns[column].read(self.rows[row])

    def locate(self, path: Path) -> Cell | None:
        """Returns the cell that a problem's path leads to, or None if it is not in this table."""
        row, rest = self.find(path) or (len(self.rows), ())
        if row >= len(self.rows):
            return None
        fits = [at for at, column in enumerate(self.columns) if _overlap(rest, column.key)]
        return row, max(fits, key=lambda at: min(len(rest), len(self.columns[at].key)), default=0)

    def write(self, cells: Sequence[tuple[int, int, str]]) -> Instance:
        """Returns the shop with all of these cells written, or raises Refusal.

        Rows past the end are added.
        """
        rows = list(self.rows)
        for row in range(len(rows), max(cell[0] for cell in cells) + 1):
            rows.append(self.blank(rows, row))
        for row, changed in self.written(cells, rows).items():
            rows[row] = changed
        return self.build(rows)

    def written(self, cells: Sequence[tuple[int, int, str]], rows: Sequence[Row]) -> dict[int, Row]:
        """Returns those of `rows` that the cells change, by their index."""
        changed: dict[int, Row] = {}
        for row, at, text in cells:
            column = self.columns[at]
            before = changed.get(row) or rows[row]
            try:
                if column.write and text != column.read(before):
                    changed[row] = column.write(before, text.strip())
            except ValueError as error:
                name = self.row_name(row) if row < len(self.rows) else _new_row_name(row, cells)
                message = _("{row}, {column}: {reason}")
                raise Refusal(message.format(row=name, column=column.title, reason=error)) from None
        return changed

    def insert(self, position: int) -> Rows:
        """Adds a blank row at this position."""
        rows = list(self.rows)
        rows.insert(position, self.blank(rows, position))
        return self.build(rows), [position]

    def remove(self, chosen: list[int]) -> Rows:
        """Removes the chosen rows."""
        gone = set(chosen)
        rows = [row for at, row in enumerate(self.rows) if at not in gone]
        return self.build(rows), [max(0, min(chosen[0], len(rows) - 1))]

    def duplicate(self, chosen: list[int]) -> Rows:
        """Adds copies of the chosen rows after the last of them."""
        rows = list(self.rows)
        after = chosen[-1] + 1
        rows[after:after] = self.copies([rows[at] for at in chosen])
        return self.build(rows), list(range(after, after + len(chosen)))

    def move(self, chosen: list[int], step: int) -> Rows:
        """Moves the chosen rows up if `step` is -1, and down if it is 1."""
        rows = list(self.rows)
        if chosen[0] + step < 0 or chosen[-1] + step >= len(rows):
            return self.instance, chosen
        # The row in front goes first, so that it makes room for the next.
        for at in sorted(chosen, reverse=step > 0):
            rows[at], rows[at + step] = rows[at + step], rows[at]
        return self.build(rows), [at + step for at in chosen]


def _new_row_name(row: int, cells: Sequence[tuple[int, int, str]]) -> str:
    """Names a row that the table does not show yet, by where it stands on the clipboard."""
    first = cells[0][0]
    last = cells[-1][0]
    return _("New row") if first == last else _("Row {row} of what was pasted").format(row=row - first + 1)


def _overlap(path: Path, key: Path) -> bool:
    """Tells whether one path begins with the other. A problem with all times thus marks the first."""
    return all(a == b for a, b in zip(path, key, strict=False))


def row_under(path: Path, *prefix: str | int) -> tuple[int, Path] | None:
    """Returns the index that follows `prefix` in a path and the rest after it, or None for another path."""
    if len(path) <= len(prefix) or path[: len(prefix)] != prefix:
        return None
    index = path[len(prefix)]
    return (index, path[len(prefix) + 1 :]) if isinstance(index, int) else None
