"""Paints a table's cells and row numbers in one pass.

Qt's own way asks Python a dozen questions for each cell, which is too slow while a solve holds the GIL.
"""

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QColor, QGuiApplication, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QHeaderView, QStyle, QStyleOptionViewItem, QTableView

from core.i18n import _
from fjsp_desktop.common.theme import ACCENT, ERROR
from fjsp_desktop.editors.grid.model import SheetModel, alignment
from fjsp_desktop.editors.sheets.sheet import Kind
from fjsp_desktop.editors.sheets.where_columns import CANNOT, is_inherited

Span = tuple[int, int, int]
"""A row or column, its first pixel and its size."""
MARGIN = 4
CORNER = 7
_FOCUS = QPen(QColor(ACCENT), 2, j=Qt.PenJoinStyle.MiterJoin)


def paint_cells(view: QTableView, model: SheetModel, area: QRect) -> None:
    """Paints the cells in `area`, with the grid, the selection and the marks of problems."""
    rows = _spans(view.verticalHeader(), area.top(), area.bottom())
    columns = _spans(view.horizontalHeader(), area.left(), area.right())
    if not rows or not columns:
        return
    colours = view.palette()
    sheet = model.sheet
    right = sum(columns[-1][1:])
    bottom = sum(rows[-1][1:])
    with QPainter(view.viewport()) as painter:
        for row, top, height in rows:
            if row < len(sheet.rows) and sheet.shaded(row):
                painter.fillRect(0, top, right, height, colours.alternateBase())
        selection = view.selectionModel().selection()
        for part in map(selection.at, range(selection.count())):
            corners = model.index(part.top(), part.left()), model.index(part.bottom(), part.right())
            block = view.visualRect(corners[0]).united(view.visualRect(corners[1]))
            painter.fillRect(block.intersected(area), _tint(ACCENT, 55 if view.hasFocus() else 30))
        grid = colours.midlight()
        for _row, top, height in rows:
            painter.fillRect(0, top + height - 1, right, 1, grid)
        for column, left, width in columns:
            painter.fillRect(left + width - 1, 0, 1, bottom, grid)
            _paint_column(painter, view, model, rows, (column, left, width))
        if view.hasFocus() and view.currentIndex().isValid():
            painter.setPen(_FOCUS)
            painter.drawRect(view.visualRect(view.currentIndex()).adjusted(1, 1, -1, -1))


class RowHeader(QHeaderView):
    """The strip at the left of a table, with each row's number or name."""

    def __init__(self, model: SheetModel) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self._model = model
        self.setSectionsClickable(True)
        self.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = QGuiApplication.palette()
        width = self.width()
        elide = self.fontMetrics().elidedText
        flags = alignment(Kind.TEXT if self._model.names_rows else Kind.NUMBER).value
        with QPainter(self.viewport()) as painter:
            painter.setPen(colours.placeholderText().color())
            for row, top, height in _spans(self, event.rect().top(), event.rect().bottom()):
                painter.fillRect(0, top, width, height, colours.window())
                text = elide(self._model.row_title(row), Qt.TextElideMode.ElideMiddle, width - 2 * MARGIN + 2)
                painter.drawText(MARGIN, top, width - 2 * MARGIN, height, flags, text)


def _paint_column(
    painter: QPainter, view: QTableView, model: SheetModel, rows: list[Span], span: Span
) -> None:
    at, left, width = span
    sheet = model.sheet
    colours = view.palette()
    metrics = view.fontMetrics()
    column = sheet.columns[at]
    ink = colours.text().color()
    quiet = colours.placeholderText().color()
    flags = alignment(column.kind).value | Qt.TextFlag.TextSingleLine.value
    room = width - 2 * MARGIN - 1
    surely_fits = room // metrics.height()
    for row, top, height in rows:
        if (row, at) in model.marks:
            _paint_mark(painter, QRect(left, top, width - 1, height - 1))
        is_new = row >= len(sheet.rows)
        text = ""
        if not is_new:
            text = sheet.text(row, at)
        elif at == 0:
            text = _("New…")
        if column.kind is Kind.CHECK and not is_new:
            _paint_tick(painter, view, QRect(left, top, width - 1, height - 1), bool(text))
        elif text:
            faint = is_new or text == CANNOT or not column.write or (at == 0 and sheet.continues(row))
            faint = faint or (column.kind is Kind.NUMBER and is_inherited(text))
            painter.setPen(quiet if faint else ink)
            if len(text) > surely_fits:
                text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, room)
            painter.drawText(left + MARGIN, top, room, height - 1, flags, text)


def _paint_mark(painter: QPainter, cell: QRect) -> None:
    corner = cell.topRight() + QPoint(1, 0)
    painter.fillRect(cell, _tint(ERROR, 50))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(ERROR))
    painter.drawPolygon([corner, corner - QPoint(CORNER, 0), corner + QPoint(0, CORNER)])
    painter.setBrush(Qt.BrushStyle.NoBrush)


def _paint_tick(painter: QPainter, view: QTableView, cell: QRect, ticked: bool) -> None:
    option = QStyleOptionViewItem()
    state = QStyle.StateFlag
    option.rect = QRect(0, 0, 14, 14)
    option.rect.moveCenter(cell.center())
    option.state = state.State_Enabled | (state.State_On if ticked else state.State_Off)
    view.style().drawPrimitive(QStyle.PrimitiveElement.PE_IndicatorItemViewItemCheck, option, painter, view)


def _spans(header: QHeaderView, first_pixel: int, last_pixel: int) -> list[Span]:
    first = header.logicalIndexAt(first_pixel)
    last = header.logicalIndexAt(last_pixel)
    if first < 0:
        return []
    sections = range(first, last + 1 if last >= 0 else header.count())
    return [(at, header.sectionViewportPosition(at), header.sectionSize(at)) for at in sections]


def _tint(colour: str, alpha: int) -> QColor:
    tint = QColor(colour)
    tint.setAlpha(alpha)
    return tint
