"""Tells a table's header from the titles above it and the data below it."""

import re
from collections.abc import Sequence
from datetime import date

from core.formats.sheets.cells import Cell, fold, is_mark, is_number, text_of
from core.formats.tables.table import Row
from core.formats.tables.vocabulary import LABELS, meaning_of, setting_of, titled_role, unit_of

_SEARCHED = 40
_NO_TIME_UNITS = ("", "-", "pcs", "件", "%", "$", "€", "£", "¥", "元", "eur", "usd", "kg", "mm")


def filled_columns(row: Row) -> list[int]:
    """Returns the columns in which the row is not blank."""
    return [at for at, cell in enumerate(row.cells) if cell != ""]


def meanings(row: Row) -> set[str]:
    """Returns what the row's cells would mean as headers."""
    return {meaning for cell in row.cells if cell != "" and (meaning := meaning_of(cell))}


def is_settings(rows: Sequence[Row]) -> bool:
    """Whether the rows are settings, each with a name and a value."""
    pairs = [[cell for cell in row.cells if cell != ""] for row in rows[:_SEARCHED]]
    named = sum(
        setting_of(cells[0]) is not None and not meaning_of(cells[-1]) for cells in pairs if len(cells) > 1
    )
    specific = any(setting_of(cells[0]) not in (None, "name") for cells in pairs)
    return all(len(cells) <= 3 for cells in pairs) and specific and named > 0 and 2 * named >= len(rows) - 1


def heads_matrix(header: Sequence[Cell], below: Sequence[Row]) -> bool:
    """Whether the rows below are named as the columns are."""
    if not below:
        return False
    first = filled_columns(below[0])[0]
    if meaning_of(below[0].cells[first]) == "from" and first + 1 < len(header):
        first += 1
    if meaning_of(header[first]) in LABELS or is_number(header[first]):
        return False
    across = [fold(text_of(cell)) for cell in header[first + 1 :] if cell != ""]
    down = [fold(text_of(row.cells[first])) for row in below[: len(across) + 1]]
    shared = len(set(across) & set(down))
    return shared >= 2 and 2 * shared >= len(across) == len(set(across))


def starts_table(rows: Sequence[Row], at: int) -> bool:
    """Whether a row that follows a gap in one table is the header of another."""
    row = rows[at]
    known = meanings(row) & LABELS if any(is_number(cell) for cell in row.cells) else meanings(row)
    columns = filled_columns(row)
    worded = len(columns) > 1 and not any(is_number(cell) or isinstance(cell, date) for cell in row.cells)
    leads = worded and (bool(known & {"machine", *LABELS}) or _heads_helpers(row))
    return len(known) > 1 or leads or heads_matrix(row.cells, rows[at + 1 : at + 2 + len(row.cells)])


def _heads_helpers(row: Row) -> bool:
    return titled_role(text_of(row.cells[filled_columns(row)[0]])) in ("worker", "tool")


def heads_steps(row: Row) -> bool:
    """Whether the row is O1, O2, O3 or the like, over a grid."""
    cells = [text_of(row.cells[at]) for at in filled_columns(row)[1:]]
    return len(cells) > 1 and all(
        re.fullmatch(r"(op?|step|operation|工序) ?\d+", text, re.I) for text in cells
    )


def find_header(rows: Sequence[Row]) -> tuple[int, bool]:
    """Returns the index of the table's first row, and whether that is a header."""
    wide = [at for at, row in enumerate(rows[:_SEARCHED]) if len(filled_columns(row)) > 1]
    if not wide:
        return next(((at, True) for at, row in enumerate(rows[:_SEARCHED]) if meanings(row)), (0, False))
    for at in wide:
        row = rows[at]
        below = rows[at + 1 : at + 6]
        if not _is_title(row, below):
            if meanings(row) or not _is_data(row, below) or heads_matrix(row.cells, rows[at + 1 :][:1100]):
                return at, True
            return next(first for first in wide if _is_data(rows[first], below)), False
    return wide[0], True


def joined_header(top: Row, second: Row) -> list[Cell] | None:
    """Returns the header that two rows make, as "Machines" over M1 and M2, or "Time" over "min"."""
    if with_units := _with_units(top, second):
        return with_units
    labels = [at for at, cell in enumerate(top.cells) if meaning_of(cell) in LABELS]
    new = [at for at, cell in enumerate(second.cells) if cell not in ("", top.cells[at])]
    if not labels or len(new) < 2 or set(labels) & set(new) or all(top.cells[at] != "" for at in new):
        return None
    names = [text_of(second.cells[at]) for at in new]
    numbered = names == [str(number + 1) for number in range(len(new))]
    if not numbered and any(is_number(name) or is_mark(name) for name in names):
        return None
    return [second.cells[at] if at in new else cell for at, cell in enumerate(top.cells)]


def _with_units(top: Row, second: Row) -> list[Cell] | None:
    texts = [text_of(cell).strip("()[]（）") for cell in second.cells]
    units = [text for text in texts if text.lower() not in _NO_TIME_UNITS and meaning_of(text) != "unit"]
    repeated = len(set(units)) < len(units)
    if not (repeated or len(meanings(top)) > 1) or not all(map(unit_of, units)):
        return None
    headers = zip(map(text_of, top.cells), texts, strict=True)
    return [f"{header} ({text})" if unit_of(text) else header for header, text in headers]


def _is_title(row: Row, below: Sequence[Row]) -> bool:
    columns = filled_columns(row)
    known = len(meanings(row))
    if text_of(row.cells[columns[0]]).startswith("#") and not known:
        return True
    if not below or joined_header(row, below[0]):
        return False
    if any(len(meanings(other)) > max(1, known) for other in below[: 1 if known > 1 else 5]):
        return True
    if known > 1:
        captions = [cell for cell in row.cells if isinstance(cell, str) and cell.endswith((":", "："))]
        return 0 < len(captions) < len(columns) and any(len(meanings(other)) > 1 for other in below)
    reach = sorted(filled_columns(other)[-1] for other in below)[len(below) // 2]
    worded = not any(is_number(cell) or (cell != "" and is_mark(cell)) for cell in below[0].cells)
    return columns[-1] < reach or (worded and len(filled_columns(below[0])) > len(columns))


def _is_data(row: Row, below: Sequence[Row]) -> bool:
    columns = filled_columns(row)
    has_corner = all(columns[0] <= filled_columns(other)[0] for other in below)
    cells = [row.cells[at] for at in columns[1:]]
    return has_corner and any(is_number(cell) or isinstance(cell, date) for cell in cells)
