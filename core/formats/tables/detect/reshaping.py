"""Brings routings of an unusual shape into the usual one: an operation a row, and its job in a column."""

from core.formats.sheets.cells import text_of
from core.formats.tables.detect.headers import filled_columns
from core.formats.tables.detect.routing_roles import step_columns
from core.formats.tables.table import Row, Table
from core.formats.tables.values.labels import numbering, skeleton
from core.formats.tables.vocabulary import COLUMNS, meaning_of, word_for


def reshape(table: Table) -> None:
    if has_steps_across(table):
        _transpose(table)
    elif not table.own:
        _headings_to_column(table)


def has_steps_across(table: Table) -> bool:
    """A machine a row, and O11, O12 and so on over the columns."""
    used = table.used_columns()
    shapes = {skeleton(table.headers[at]) for at in used[1:]}
    corner = meaning_of(table.headers[used[0]]) in (None, "machine")
    return corner and len(used) > 2 and shapes in ({"o#"}, {"j#o#"}, {"j#-o#"}) and not step_columns(table)


def _transpose(table: Table) -> None:
    first, *others = table.used_columns()
    rows = [Row(at + 1, [table.headers[at], *(row.cells[at] for row in table.rows)]) for at in others]
    table.headers = ["", *(text_of(row.cells[first]) for row in table.rows)]
    table.rows, table.transposed = rows, True


def _headings_to_column(table: Table) -> None:
    """Each job's name stands alone in the steps' column, above its numbered steps."""
    said = [meaning_of(header) for header in table.headers]
    lone = filled_columns(table.rows[0]) if table.rows else []
    if len(lone) != 1 or said[lone[0]] not in ("step", "operation") or {"job", "order", "part"} & set(said):
        return
    column = lone[0]
    shape = numbering(text_of(row.cells[column]) for row in table.rows if filled_columns(row) != lone)
    names = [
        row.cells[column]
        if filled_columns(row) == lone and skeleton(text_of(row.cells[column])) != shape
        else ""
        for row in table.rows
    ]
    if shape and names[0] != "":
        table.headers.append(word_for(COLUMNS["job"]))
        table.rows = [
            Row(row.number, [*(row.cells if name == "" else [""] * len(row.cells)), name])
            for row, name in zip(table.rows, names, strict=True)
        ]
