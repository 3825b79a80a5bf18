"""Reads the fields that go straight to one key of the instance file, as their `Key` declares."""

from functools import partial

from core.formats.json.text import Json
from core.formats.sheets.cells import Cell, is_mark
from core.formats.tables.draft import Draft
from core.formats.tables.fields import keys_of
from core.formats.tables.table import CellError, Row, Table
from core.formats.tables.values.dates import is_no_date
from core.formats.tables.values.moments import stored
from core.formats.tables.values.time_formats import TimeColumn
from core.formats.tables.values.words import read_flag
from core.i18n import _
from core.model.ticks import plain


def read_plain_fields(table: Table, draft: Draft, rows: list[Row], record: str, into: Json) -> None:
    """Reads the rows' plain fields `into` one record. A blank or an amount of 0 says nothing."""
    if not table.has_any(keys_of(record)):
        return
    for role, key in keys_of(record).items():
        column = table.column(role)
        if column is None:
            continue
        given = {row.cells[column]: row for row in reversed(rows) if row.cells[column] != ""}
        values = {_value(table, draft, row, column, key.value) for row in given.values()} - {None}
        if len(values) > 1 and record == "job":
            table.fail(rows[-1], column, _("another row of the same job holds a different value"))
        elif len(values) > 1:
            table.fail(rows[-1], column, _("another row of the same step holds a different value"))
        elif values:
            into[key.name] = values.pop()


def _value(table: Table, draft: Draft, row: Row, column: int, kind: str) -> object:
    cell = row.cells[column]
    if kind == "tick":
        return read_flag(table, row, column, draft.guesses)
    if kind == "family":
        return draft.family_name(cell) if table.own or not is_mark(cell) else None
    if is_mark(cell):
        return None
    if kind == "time":
        return TimeColumn(table, column, draft.numbers).read(row)
    if kind == "amount":
        return table.read(row, column, partial(_amount, draft))
    if is_no_date(cell) and not table.own:
        return None
    moment = draft.moments.read(table, row, column)
    return None if moment is None else stored(moment)


def _amount(draft: Draft, cell: Cell) -> float | None:
    amount = draft.numbers.count(cell)
    if amount < 0:
        raise CellError(_("must be a number above 0, not {text}"), cell)
    return plain(amount) or None
