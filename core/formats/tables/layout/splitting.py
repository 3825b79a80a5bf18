"""Finds the tables on a sheet, also where several stand below or beside each other."""

import json
from collections.abc import Iterator
from contextlib import suppress

from core.formats.guesses import Guesses
from core.formats.sheets.cells import Cell, Literal, Sheet, column_letter, fold, text_of
from core.formats.source import check_cells, refuse
from core.formats.tables.layout.headers import (
    filled_columns,
    find_header,
    heads_matrix,
    heads_steps,
    is_settings,
    joined_header,
    meanings,
    starts_table,
)
from core.formats.tables.table import Row, Table
from core.formats.tables.vocabulary import LABELS, TOTAL, WORKBOOK_MARK
from core.i18n import _


def find_tables(sheets: list[Sheet], file: str, guesses: Guesses) -> list[Table]:
    """Returns the tables of a file's sheets, each with its header and without titles or totals."""
    own = any(sheet.rows and sheet.rows[0][:1] == [WORKBOOK_MARK] for sheet in sheets)
    tables = []
    for sheet in sheets:
        used = [(number, cells) for number, cells in enumerate(sheet.rows, 1) if cells.count("") < len(cells)]
        width = max((len(cells) for _number, cells in used), default=0)
        check_cells(sheet.name, width * len(used))
        rows = [Row(number, cells + [""] * (width - len(cells))) for number, cells in used]
        if own:
            rows = _with_names_unquoted(rows)
        found = [table for block in _blocks(rows, own) for table in _stacked(block, sheet, guesses, own)]
        for at, table in enumerate(found):
            table.delimiter = sheet.delimiter
            table.hidden = sheet.hidden
            table.own = own
            table.file = file
            table.sheet = sheet.name
            table.found_headers = list(table.headers)
            if at:
                corner = column_letter(table.used_columns()[0]) + str(table.header_row)
                table.name = f"{sheet.name} ({corner})"
        tables += found
    return tables


def _with_names_unquoted(rows: list[Row]) -> list[Row]:
    """Our own workbook writes a name that reading would tidy as a JSON string."""
    names: dict[Cell, Cell] = {}
    for cell in set[Cell]().union(*(row.cells for row in rows)):
        if isinstance(cell, str) and cell.startswith('"'):
            with suppress(ValueError):
                names[cell] = Literal(json.loads(cell).encode().decode())
    if not names:
        return rows
    return [Row(number, [names.get(cell, cell) for cell in cells]) for number, cells in rows]


def _blocks(rows: list[Row], own: bool) -> Iterator[list[Row]]:
    """An empty column parts two tables only if what follows it has its own labels."""
    width = len(rows[0].cells) if rows else 0
    empty = [all(row.cells[at] == "" for row in rows) for at in range(width)]
    begin = 0
    gaps = [] if own else [at for at in range(1, width - 1) if empty[at] and not empty[at + 1]]
    for gap in gaps[:20]:
        left = _between(rows[:60], begin, gap)
        right = _between(rows[:60], gap, width)
        if left and right:
            at = find_header(right)[0]
            top = find_header(left)[0]
            repeated = meanings(left[top]) & meanings(right[at]) & (LABELS | {"machine"})
            after_matrix = heads_matrix(left[top].cells, left[top + 1 :]) and meanings(right[at])
            if repeated or after_matrix or heads_matrix(right[at].cells, right[at + 1 :]):
                yield _between(rows, begin, gap)
                begin = gap
    if rows:
        yield _between(rows, begin, width) if begin else rows


def _between(rows: list[Row], begin: int, end: int) -> list[Row]:
    parts = ((row.number, row.cells[begin:end]) for row in rows)
    return [Row(number, [""] * begin + cells) for number, cells in parts if cells.count("") < len(cells)]


def _stacked(rows: list[Row], sheet: Sheet, guesses: Guesses, own: bool) -> Iterator[Table]:
    if rows[0].cells[0] == WORKBOOK_MARK or (not own and is_settings(rows)):
        yield Table(sheet.name, 0, [""] * len(rows[0].cells), rows, kind="shop")
        return
    at, headed = (_own_header(rows), True) if own else _first_header(rows, sheet.name, guesses)
    above = rows[:at]
    while at < len(rows):
        header: list[Cell] = rows[at].cells if headed else [""] * len(rows[at].cells)
        number = rows[at].number if headed else 0
        titles = [cell for row in above for cell in row.cells]
        begin = at + 1 if headed else at
        if headed and not own and begin < len(rows) and (joined := joined_header(rows[at], rows[begin])):
            titles += header
            header = joined
            begin += 1
        repeats = [[fold(text_of(cell)) for cell in row.cells] for row in rows[at:begin]]
        body, at = (rows[begin:], len(rows)) if own else _body(rows, begin, repeats)
        captions = [text_of(cell) for row in above[-1:] for cell in row.cells]
        above = [] if own else _take_footnotes(body)
        title = " ".join(text_of(cell) for cell in titles if cell != "")
        table = Table(sheet.name, number, list(map(text_of, header)), body, title, captions)
        totals = [] if own else _take_totals(body)
        for row in totals + (above if at == len(rows) else []):
            text = text_of(row.cells[filled_columns(row)[0]])
            guesses.note_left_out(table.place(row), text)
            table.title += f" {text}"
        yield table
        headed = True


def _own_header(rows: list[Row]) -> int:
    """The first row, unless the planner has put a title above it."""
    headers = (at for at, row in enumerate(rows[:10]) if meanings(row) or len(filled_columns(row)) > 1)
    return next(headers, 0)


def _first_header(rows: list[Row], name: str, guesses: Guesses) -> tuple[int, bool]:
    at, headed = find_header(rows)
    guess = str(rows[at].number if headed else 0)
    label = _('Header of "{table}"').format(table=name)
    options = {str(row.number): _("Row {row}").format(row=row.number) for row in rows[: at + 10]}
    chosen = guesses.decide(
        f"header_row:{name}", label, guess, {"0": _("None")} | options, free=True, routine=guess == "1"
    )
    if chosen == guess:
        return at, headed
    numbers = [str(row.number) for row in rows]
    if chosen != "0" and chosen not in numbers:
        refuse(label, _("there is nothing in row {row}"), row=chosen)
    return (0, False) if chosen == "0" else (numbers.index(chosen), True)


def _body(rows: list[Row], begin: int, header: list[list[str]]) -> tuple[list[Row], int]:
    """The table's rows, less any repeats of its header, and where the next table begins."""
    body: list[Row] = []
    last = max((at for cells in header[-1:] for at, text in enumerate(cells) if text), default=0)
    endings = {cells[last] for cells in header}
    for at in range(begin, len(rows)):
        row = rows[at]
        before = rows[at - 1]
        after_gap = row.number > before.number + 1 or before.cells.count("") == len(before.cells) - 1
        if body and after_gap and heads_steps(row):
            return body, at
        if (
            fold(text_of(row.cells[last])) in endings
            and [fold(text_of(cell)) for cell in row.cells] in header
        ):
            continue
        if body and after_gap and starts_table(rows, at):
            return body, at
        body.append(row)
    return body, len(rows)


def _take_totals(body: list[Row]) -> list[Row]:
    totals = [row for row in body if _is_total(row)]
    numbers = {row.number for row in totals}
    body[:] = [row for row in body if row.number not in numbers]
    return totals


def _is_total(row: Row) -> bool:
    """Whether one of its first two filled cells says so."""
    is_second = False
    for cell in row.cells:
        if cell == "":
            continue
        if isinstance(cell, str) and TOTAL.fullmatch(cell):
            return True
        if is_second:
            break
        is_second = True
    return False


def _take_footnotes(body: list[Row]) -> list[Row]:
    """Removes the lone cells at the end that a gap sets off."""
    end = len(body)
    while end and len(filled_columns(body[end - 1])) == 1:
        end -= 1
    while 0 < end < len(body) and body[end].number == body[end - 1].number + 1:
        end += 1
    notes = body[end:] if end else []
    del body[len(body) - len(notes) :]
    return notes
