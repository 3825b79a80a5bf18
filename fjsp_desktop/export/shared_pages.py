"""Several tables on paper. Short ones share a page; only one that is longer than a page is split."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QPainter

from fjsp_desktop.export.pages import Page
from fjsp_desktop.export.table_pages import ROW, paint_table, table_pages
from fjsp_desktop.gantt.paint.colours import LIGHT
from fjsp_desktop.gantt.paint.text import face
from fjsp_desktop.results.columns import Column

HEADING = 26
SPACE = 16


class Table(NamedTuple):
    """A table with its heading, and perhaps a line of text above it."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Any]
    note: str = ""

    @property
    def height(self) -> float:
        """Its height on paper. An empty table has two rows' room to say so."""
        rows_above = 2 if self.note else 1
        return HEADING + ROW * (rows_above + (len(self.rows) or 2))


def shared_pages(title: str, tables: Iterable[Table], body: QSizeF) -> Iterator[Page]:
    """Yields the tables' pages. `title` heads those that are shared; a table that is alone heads its own."""
    for stack in _stacks(tables, body.height()):
        if len(stack) == 1:
            yield from table_pages(stack[0].title, stack[0].columns, stack[0].rows, body, stack[0].note)
        else:
            yield Page(title, partial(_paint_stack, stack, body.width()))


def _stacks(tables: Iterable[Table], height: float) -> list[list[Table]]:
    stacks: list[list[Table]] = []
    room = 0.0
    for table in tables:
        if table.height > room:
            stacks.append([])
            room = height
        stacks[-1].append(table)
        room -= table.height + SPACE
    return stacks


def _paint_stack(tables: list[Table], width: float, painter: QPainter) -> None:
    for table in tables:
        face(14, True).draw(painter, QRectF(0, 0, width, HEADING - 2), table.title, LIGHT.ink)
        painter.translate(0, HEADING)
        # Tables with the same columns line up.
        alike = [row for other in tables if other.columns is table.columns for row in other.rows]
        paint_table(table.columns, table.rows, width, painter, alike, table.note)
        painter.translate(0, table.height - HEADING + SPACE)
