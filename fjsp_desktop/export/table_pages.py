"""A table on paper, over as many pages as it needs."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QLineF, QRectF, QSizeF
from PySide6.QtGui import QPainter, QPen

from core.i18n import _
from fjsp_desktop.export.pages import Page
from fjsp_desktop.gantt.paint.colours import LIGHT
from fjsp_desktop.gantt.paint.text import LEFT, RIGHT, face
from fjsp_desktop.results.columns import Column

ROW = 22
PADDING = 8


def table_pages(
    title: str, columns: Sequence[Column], rows: Sequence[Any], body: QSizeF, note: str = ""
) -> Iterator[Page]:
    """Yields a table's pages. `note` is a line above the table, on every page."""
    per_page = max(1, int(body.height() // ROW) - (2 if note else 1))
    for first in range(0, len(rows) or 1, per_page):
        heading = _("{title} (continued)").format(title=title) if first else title
        yield Page(
            heading, partial(paint_table, columns, rows[first : first + per_page], body.width(), note=note)
        )


def paint_table(
    columns: Sequence[Column],
    rows: Sequence[Any],
    width: float,
    painter: QPainter,
    beside: Sequence[Any] = (),
    note: str = "",
) -> None:
    """Paints the rows. The columns also leave room for the rows `beside`, so that a page's tables line up."""
    painter.save()
    if note:
        size = max(8, min(12, int(12 * width / face(12).width(note))))
        face(size).draw(painter, QRectF(0, 0, width, ROW - 4), note, LIGHT.ink)
        painter.translate(0, ROW)
    cells = [[column.title, *map(column.text, rows)] for column in columns]
    needs = [
        max(face(12, True).width(texts[0]), *map(face(12).width, [*texts, *map(column.text, beside)]))
        + 2 * PADDING
        for column, texts in zip(columns, cells, strict=True)
    ]
    # Small print is better than a cut name, down to a point.
    size = max(9, min(12, int(12 * width / sum(needs))))
    widths = _column_widths([need * size / 12 for need in needs], width)
    painter.fillRect(QRectF(0, 0, width, ROW), LIGHT.shade(0.08))
    # A line, unlike a thin rectangle, does not vanish in a small preview.
    painter.setPen(QPen(LIGHT.shade(0.25), 0.6))
    for row in range(1, len(rows) + 2):
        # The rows of one entry, such as an oven's load, have no line between them.
        if row > len(rows) or not getattr(rows[row - 1], "continues", False):
            painter.drawLine(QLineF(0, row * ROW, width, row * ROW))
    left = 0.0
    for column, texts, room in zip(columns, cells, widths, strict=True):
        for row, text in enumerate(texts):
            alarming = row > 0 and column.alarming(rows[row - 1])
            cell = QRectF(left + PADDING * 0.6, row * ROW, room - PADDING * 1.2, ROW)
            colour = LIGHT.alarm if alarming else LIGHT.ink
            face(size, bold=row == 0).draw(painter, cell, text, colour, RIGHT if column.numeric else LEFT)
        left += room
    if not rows:
        face(12).draw(painter, QRectF(PADDING, ROW * 1.5, width, ROW), _("Nothing is planned."), LIGHT.muted)
    painter.restore()


def _column_widths(needs: list[float], width: float) -> list[float]:
    """Shares the width between columns. Spare room goes to all alike; a shortage is taken from the widest."""
    if sum(needs) <= width:
        return [need + (width - sum(needs)) / len(needs) for need in needs]
    limit = width
    for at, need in enumerate(sorted(needs)):
        limit = width / (len(needs) - at)
        if need > limit:
            break
        width -= need
    return [min(need, limit) for need in needs]
