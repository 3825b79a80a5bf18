"""Keeps only the rows in which a column holds one of the values that the planner chose."""

from collections import Counter

from core.formats.guesses import Guesses, listed
from core.formats.sheets.cells import Cell, fold, text_of
from core.formats.source import refuse
from core.formats.tables.table import Row, Table
from core.i18n import _, ngettext

ALL_ROWS = "*"
BLANK = "(blank)"
SEPARATOR = "|"


def filter_key(header: str) -> str:
    """Returns the key under which a column's filter is kept."""
    return f"only:{header}"


def row_values(table: Table, column: int) -> list[str]:
    """Returns what each row holds there. A row with a blank order also fills a blank from the row above."""
    owner = table.owner_column()
    values: list[str] = []
    for row in table.rows:
        text = text_of(row.cells[column])
        continues = bool(values) and owner is not None and row.cells[owner] == ""
        values.append(text or (values[-1] if continues else BLANK))
    return values


def wanted_values(answer: str) -> set[str]:
    """Returns the folded values of an answer such as "Open|Started". A value may itself hold a comma."""
    pieces = answer.split(SEPARATOR) if SEPARATOR in answer else [answer, *answer.split(",")]
    return set(map(fold, pieces))


def kept_rows(table: Table, guesses: Guesses) -> list[Row]:
    """Returns the rows that pass the filters. Each gets its order's name, if a row that goes had that."""
    unwanted: set[int] = set()
    for at, header in enumerate(table.headers):
        answer = guesses.given(filter_key(header)) if header and table.roles else None
        if answer is None:
            continue
        label = _('Only rows where "{column}" is').format(column=header)
        guesses.decide(filter_key(header), label, answer, {}, free=True, routine=True)
        if answer != ALL_ROWS:
            unwanted |= _unwanted_rows(table, at, wanted_values(answer), guesses)
    return without_rows(table, {table.rows[at].number for at in unwanted}) if unwanted else table.rows


def _unwanted_rows(table: Table, column: int, wanted: set[str], guesses: Guesses) -> set[int]:
    values = row_values(table, column)
    unwanted = {at for at, value in enumerate(values) if fold(value) not in wanted}
    others = listed([value for value, _count in Counter(values[at] for at in sorted(unwanted)).most_common()])
    if len(unwanted) == len(values):
        cause = _("no row holds one of the chosen values; the column has: {values}")
        refuse(table.place(None, column), cause, values=others)
    if unwanted:
        text = ngettext(
            "{count} row is left out by the filter: {values}",
            "{count} rows are left out by the filter: {values}",
            len(unwanted),
        )
        guesses.note(table.place(None, column), text, count=len(unwanted), values=others)
    return unwanted


def without_rows(table: Table, numbers: set[int]) -> list[Row]:
    """Returns the table's rows less these. A blank that stood for the cell above keeps its meaning."""
    inherited = table.columns(*_inherited_roles(table))
    owners = [table.owner_column() or 0] if table.kind in ("routings", "progress") else inherited
    rows: list[Row] = []
    handed_down: dict[int, Cell] = {}
    for row in table.rows:
        if any(row.cells[at] != "" for at in owners):
            handed_down = {}
        if row.number in numbers:
            handed_down |= {at: row.cells[at] for at in inherited if row.cells[at] != ""}
            continue
        if handed_down:
            cells = [handed_down.get(at, cell) if cell == "" else cell for at, cell in enumerate(row.cells)]
            row = Row(row.number, cells)
            handed_down = {}
        rows.append(row)
    return rows


def _inherited_roles(table: Table) -> tuple[str, ...]:
    if table.kind in ("routings", "progress"):
        return ("job", "part", "quantity", "due", "weight", "customer")
    return () if table.kind in ("orders", "machines", "tools") else ("machine", "worker", "shift_name")
