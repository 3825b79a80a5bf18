"""Brings routings of an unusual shape into the usual one: an operation a row, and its job in a column."""

import re

from core.formats.sheets.cells import is_mark, text_of
from core.formats.tables.column import Column
from core.formats.tables.layout.headers import filled_columns
from core.formats.tables.table import Row, Table
from core.formats.tables.values.labels import numbering, skeleton, unpack_labels
from core.formats.tables.values.lists import PAIR
from core.formats.tables.vocabulary import header_for, meaning_of


def reshape(table: Table) -> None:
    """Changes a table of routings in place, so that each row is an operation with its job."""
    if has_steps_across(table):
        _transpose(table)
    elif has_jobs_across(table):
        _stack_jobs(table)
    elif not table.own:
        _headings_to_column(table)


def is_step_header(header: str) -> bool:
    """Whether the header numbers a step, as Op 1, O2 and Step 3 do."""
    shape = skeleton(header)
    return "#" in shape and (
        shape == "o#" or meaning_of(re.sub("[#第道]", "", shape)) in ("step", "operation")
    )


def step_columns(table: Table) -> list[int]:
    """Returns the columns Op 1, Op 2 and so on, if they stand over cells such as M1(3)."""
    steps = [
        at
        for at, header in enumerate(table.headers)
        if re.search(r"\d|第", header) and is_step_header(header)
    ]
    paired = len(steps) > 1 and any(PAIR.search(text_of(cell)[:200]) for cell in table.sample(steps[0])[:5])
    return steps if paired else []


def has_steps_across(table: Table) -> bool:
    """Whether the table has a machine a row, and O11, O12 and so on over the columns."""
    used = table.used_columns()
    shapes = {skeleton(table.headers[at]) for at in used[1:]}
    corner = meaning_of(table.headers[used[0]]) in (None, "machine")
    if not corner or len(used) < 3 or shapes not in ({"o#"}, {"j#o#"}, {"j#-o#"}) or step_columns(table):
        return False
    # O1, O2, O3 name no job, so the rows may as well be jobs.
    named = meaning_of(table.headers[used[0]]) == "machine" or Column(table, used[0]).machine_likeness
    return bool(named or unpack_labels(table.headers[at] for at in used[1:]))


def has_jobs_across(table: Table) -> bool:
    """Whether each job has columns of its own, with its name above them and a step a row."""
    blocks = _blocks(table)
    headers = {tuple(table.headers[at] for at in columns) for columns in blocks.values()}
    if len(blocks) < 2 or len(headers) > 1 or any(map(is_step_header, blocks)):
        return False
    meanings = set(map(meaning_of, min(headers)))
    leading = table.headers[: min(min(blocks.values()))]
    return {"machine", "time"} <= meanings and not {"job", "order", "part"} & {
        *meanings,
        *map(meaning_of, leading),
    }


def _blocks(table: Table) -> dict[str, list[int]]:
    """The columns below each caption."""
    blocks: dict[str, list[int]] = {}
    name = ""
    for at, caption in enumerate(table.captions):
        if (name := caption or name) and table.headers[at]:
            blocks.setdefault(name, []).append(at)
    return blocks


def _stack_jobs(table: Table) -> None:
    blocks = _blocks(table)
    first = min(blocks.values())
    shared = [at for at in range(first[0]) if table.headers[at]]
    table.rows = [
        Row(row.number, [name, *(row.cells[at] for at in shared + columns)])
        for name, columns in blocks.items()
        for row in table.rows
        if not all(is_mark(row.cells[at]) for at in columns)
    ]
    table.headers = [header_for("job"), *(table.headers[at] for at in shared + first)]
    table.captions = []


def _transpose(table: Table) -> None:
    first, *others = table.used_columns()
    rows = [Row(at + 1, [table.headers[at], *(row.cells[at] for row in table.rows)]) for at in others]
    table.headers = ["", *(text_of(row.cells[first]) for row in table.rows)]
    table.rows = rows
    table.transposed = True


def _headings_to_column(table: Table) -> None:
    """Each job's name stands alone in the steps' column, above its numbered steps."""
    meanings = [meaning_of(header) for header in table.headers]
    lone = filled_columns(table.rows[0]) if table.rows else []
    if (
        len(lone) != 1
        or meanings[lone[0]] not in ("step", "operation")
        or {"job", "order", "part"} & set(meanings)
    ):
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
        table.headers.append(header_for("job"))
        table.rows = [
            Row(row.number, [*(row.cells if name == "" else [""] * len(row.cells)), name])
            for row, name in zip(table.rows, names, strict=True)
        ]
