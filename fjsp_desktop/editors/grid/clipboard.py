"""Blocks of cells as the tab-separated text that spreadsheets put on the clipboard."""

import csv
from collections.abc import Iterable, Sequence
from io import StringIO
from typing import Any

from core.i18n import _
from fjsp_desktop.editors.grid.headed_blocks import too_high
from fjsp_desktop.editors.sheets.sheet import Refusal, Sheet


def copied(sheet: Sheet[Any], rows: Sequence[int], columns: Sequence[int]) -> str:
    """Returns these cells of the sheet as text for the clipboard."""
    return tab_separated([sheet.text(row, column) for column in columns] for row in rows)


def tab_separated(lines: Iterable[Iterable[str]]) -> str:
    """Joins rows of cells into the text that a spreadsheet pastes."""
    text = StringIO()
    writer = csv.writer(text, dialect="excel-tab", lineterminator="\n")
    writer.writerows(map(_as_text, line) for line in lines)
    return text.getvalue()


def read_block(text: str) -> list[list[str]]:
    """Splits the clipboard's text into rows of cells, which may differ in length."""
    try:
        lines = list(csv.reader(StringIO(text, newline=""), dialect="excel-tab"))
    except csv.Error:
        raise Refusal(_("The clipboard does not hold a block of cells.")) from None
    block = [[_unquoted(cell) for cell in line] or [""] for line in lines]
    while len(block) > 1 and not any(block[-1]):
        block.pop()
    return block


def pasted(
    sheet: Sheet[Any], text: str, rows: Sequence[int], columns: Sequence[int]
) -> list[tuple[int, int, str]]:
    """Returns the cells to write.

    One value fills the selection, and a block starts at the selection's corner.
    """
    block = read_block(text)
    if not block:
        return []
    width = max(map(len, block))
    room = len(sheet.columns) - columns[0]
    if len(block) == width == 1:
        return [(row, column, block[0][0]) for row in rows for column in columns]
    if width > room:
        message = _(
            "Nothing was pasted. You copied {width} columns, but from this cell on there is room for {room}."
        )
        raise Refusal(message.format(width=width, room=room))
    if not sheet.grows and len(block) > (room := len(sheet.rows) - rows[0]):
        raise too_high(len(block), room)
    return [
        (row, column, cell)
        for row, line in enumerate(block, rows[0])
        for column, cell in enumerate(line, columns[0])
    ]


def _looks_like_formula(text: str) -> bool:
    return text.startswith(("=", "+", "-", "@")) and not text[1:].replace(".", "", 1).isdigit()


def _as_text(cell: str) -> str:
    """Puts an apostrophe before a name that a spreadsheet would run as a formula."""
    return f"'{cell}" if _looks_like_formula(cell) else cell


def _unquoted(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _looks_like_formula(cell[1:]) else cell
