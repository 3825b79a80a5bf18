"""Reads the fields that go straight to one key of the instance file, as their `Key` declares."""

from core.formats.json.text import Json
from core.formats.sheets.cells import is_mark
from core.formats.tables.draft import Draft
from core.formats.tables.fields import FIELDS
from core.formats.tables.table import Row, Table
from core.formats.tables.values.moments import stored
from core.formats.tables.values.words import read_flag
from core.i18n import _

_KEYS = {role: field.key for role, field in FIELDS.items() if field.key}


def read_plain_fields(table: Table, draft: Draft, rows: list[Row], record: str, into: Json) -> None:
    """`rows` all describe the one record. A blank says nothing, and neither does an amount of 0."""
    for role, key in _KEYS.items():
        if key.record != record or (column := table.column(role)) is None:
            continue
        given = {row.cells[column]: row for row in reversed(rows) if row.cells[column] != ""}
        values = {_value(table, draft, row, column, key.value) for row in given.values()} - {None}
        if len(values) > 1:
            table.fail(rows[-1], column, _("another row of the same step holds a different value"))
        elif values:
            into[key.name] = values.pop()


def _value(table: Table, draft: Draft, row: Row, column: int, kind: str) -> object:
    if kind == "tick":
        return read_flag(table, row, column, draft.guesses)
    if kind == "family":
        return draft.family_name(row.cells[column])
    if is_mark(row.cells[column]):
        return None
    if kind == "moment":
        moment = draft.moments.read(table, row, column)
        return None if moment is None else stored(moment)
    amount = table.read(row, column, draft.numbers.count)
    return int(amount) if amount and amount % 1 == 0 else amount or None
