"""One table of a sheet, and the way that its faults name their cell."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from core.formats.sheets.cells import Cell, column_letter, text_of
from core.formats.tables.fields import FIELDS
from core.i18n import _
from core.model.problems import InputError, Problem

T = TypeVar("T")
MOST_FAULTS = 50_000
_HALF_SAMPLE = 250


class CellError(Exception):
    """Says why a cell cannot be read; the table adds where."""

    def __init__(self, cause: str, cell: Cell = "") -> None:
        super().__init__(cause.format(text=text_of(cell)[:60]))


class CellPlace(str):
    """A place in words that also knows its cells, so that the preview can show them beside a message."""

    table: str
    row: int | None
    columns: tuple[int, ...]
    fill: str = ""
    """For a blank cell that has a harmless reading: how the choice of that reads."""


class Row(NamedTuple):
    """A row's cells, with its number on the sheet."""

    number: int
    cells: list[Cell]


@dataclass(slots=True)
class Table:
    """A header and its rows, with what has been found out about them."""

    name: str
    header_row: int
    """From 1; 0 if it has none."""
    headers: list[str]
    rows: list[Row]
    """None is empty, and each is as long as `headers`."""
    title: str = ""
    captions: list[str] = field(default_factory=list)
    """The row above the header, by column."""
    file: str = ""
    sheet: str = ""
    found_headers: list[str] = field(default_factory=list)
    """The headers as the file has them, before the table is reshaped."""
    delimiter: str = ""
    hidden: bool = False
    own: bool = False
    """It is in a workbook that this product wrote."""
    alone: bool = False
    """It is the only table, so messages need not name it."""
    transposed: bool = False
    kind: str = "ignore"
    roles: list[str] = field(default_factory=list)
    """By column; empty for a matrix or a list of settings. Change it with `set_role`."""
    candidates: dict[str, list[int]] = field(default_factory=dict)
    """By role, the columns that fit it best."""
    keeps_numbers: bool = False
    """Its steps' numbers were chosen as operation numbers, so they are kept even if they only count."""
    owners: dict[int, str] = field(default_factory=dict)
    """By a row's number, the job or part that it was read for."""
    problems: list[Problem] = field(default_factory=list)
    _first_columns: dict[str, int] = field(default_factory=dict, init=False)

    @property
    def is_our_csv(self) -> bool:
        """Whether it has the columns of a CSV file that this product wrote, and so means what it does."""
        written = {"fixed", "quantity", "release", "due", "weight", "family"}
        return written <= set(self.roles) and "ignore" not in self.roles

    def set_role(self, column: int, role: str) -> None:
        """Gives a column its role. Columns that have none yet are left out."""
        self.roles = self.roles or ["ignore"] * len(self.headers)
        self.roles[column] = role
        self._first_columns = {role: at for at, role in reversed(list(enumerate(self.roles)))}

    def has_any(self, roles: Iterable[str]) -> bool:
        """Whether some column has one of these roles."""
        return not self._first_columns.keys().isdisjoint(roles)

    def column(self, role: str) -> int | None:
        """Returns the first column that has the role."""
        return self._first_columns.get(role)

    def columns(self, *roles: str) -> list[int]:
        """Returns every column that has one of these roles, from the left."""
        return [at for at, role in enumerate(self.roles) if role in roles] if self.has_any(roles) else []

    def used_columns(self) -> list[int]:
        """Returns the columns that have a header or a cell."""
        return [
            at
            for at, header in enumerate(self.headers)
            if header or any(r.cells[at] != "" for r in self.rows)
        ]

    def filled(self, column: int) -> list[Cell]:
        """Returns the column's cells that are not blank."""
        return [row.cells[column] for row in self.rows if row.cells[column] != ""]

    def sample(self, column: int) -> list[Cell]:
        """Returns enough filled cells to tell what a column holds, from all over, as it may be sorted."""
        later = self.rows[_HALF_SAMPLE:]
        spread = self.rows[:_HALF_SAMPLE] + later[:: len(later) // _HALF_SAMPLE + 1]
        cells = [row.cells[column] for row in spread if row.cells[column] != ""]
        if 2 * len(cells) > len(spread):
            return cells
        cells = self.filled(column)
        rest = cells[_HALF_SAMPLE:]
        return cells[:_HALF_SAMPLE] + rest[:: len(rest) // _HALF_SAMPLE + 1]

    def owner_column(self) -> int | None:
        """Returns the column that says whose routing a row belongs to."""
        return self._first_columns.get("job", self._first_columns.get("part"))

    def column_key(self, column: int) -> str:
        """Returns the key under which an answer about the column's role is kept."""
        return f"column:{self.name}!{column_letter(column)}"

    def cell(self, row: Row, role: str) -> Cell:
        """Returns the row's cell for a role, or a blank if no column has that."""
        column = self._first_columns.get(role)
        return "" if column is None else row.cells[column]

    def read(self, row: Row, column: int, parse: Callable[[Cell], T]) -> T | None:
        """Returns the parsed cell, or records why it cannot be parsed and returns None."""
        try:
            return parse(row.cells[column])
        except CellError as error:
            self.fail(row, column, str(error))
            return None

    def fail(self, row: Row | None, column: int | None, cause: str, /, **fields: object) -> None:
        """Records a fault in a row, a column or a cell. `fields` are filled into `cause`."""
        self.problems.append(Problem(self.place(row, column), cause.format(**fields) if fields else cause))
        if len(self.problems) >= MOST_FAULTS:
            self.raise_problems()

    def require(self, *roles: str) -> None:
        """Raises InputError unless each of these roles has a column."""
        if missing := [role for role in roles if role not in self.roles]:
            cause = _('no column was found for "{field}"')
            raise InputError(
                Problem(self.place(), cause.format(field=_(FIELDS[role].label))) for role in missing
            )

    def raise_problems(self) -> None:
        """Raises InputError if any fault has been recorded."""
        if self.problems:
            raise InputError(self.problems)

    def about(self, label: str) -> str:
        """Adds the table's name to a guess's label, unless it is the only table."""
        return label if self.alone else _('{label} in "{table}"').format(label=label, table=self.name)

    def heading(self, column: int) -> str:
        """Returns what messages call a column: its header, or else its letter."""
        return self.headers[column][:60] or column_letter(column)

    def place(
        self, row: Row | None = None, column: int | None = None, about: Sequence[int] = ()
    ) -> CellPlace:
        """Names a cell, row or column for a message. `about` are further columns that it concerns."""
        place = CellPlace(self._place_in_words(row, column))
        place.table = self.name
        place.row = row.number if row else None
        place.columns = (*about,) if column is None else (column, *about)
        return place

    def _place_in_words(self, row: Row | None, column: int | None) -> str:
        number = row.number if row else self.header_row
        heading = "" if column is None else self.heading(column)
        if self.transposed and row:
            text = _("Column {letter}, row {column}") if heading else _("Column {letter}")
        elif row and heading:
            text = (
                _("Row {row}, column {column}") if self.alone else _('"{table}", row {row}, column {column}')
            )
        elif row:
            text = _("Row {row}") if self.alone else _('"{table}", row {row}')
        else:
            text = _('"{table}", column {column}') if heading else _('"{table}"')
        letter = column_letter(max(0, number - 1))
        return text.format(table=self.name, row=number, column=heading, letter=letter)
