"""Keeps a table's columns and row header as wide as their contents."""

from functools import cache
from itertools import zip_longest

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QTableView

from fjsp_desktop.editors.grid.model import SheetModel
from fjsp_desktop.editors.sheets.sheet import Kind, Path

ROWS_MEASURED = 40
PADDING = 16
WIDEST = 170


class ColumnFitter(QObject):
    """Widens a table's columns as their contents need it."""

    def __init__(self, view: QTableView, model: SheetModel) -> None:
        super().__init__(view)
        self._view = view
        self._model = model
        self._fitted: dict[Path, int] = {}
        self._measured: list[object] = []
        view.horizontalScrollBar().valueChanged.connect(self._fit_row_header)
        model.refreshed.connect(self.fit_columns)

    def forget(self) -> None:
        """Forgets the widths so far, so that the columns may shrink for another shop."""
        self._fitted.clear()

    def fit_columns(self) -> None:
        """Widens each column whose contents have grown. A width that was set by hand stays until then."""
        if not self._view.isVisible():
            return
        sheet = self._model.sheet
        measure = cache(self._view.fontMetrics().horizontalAdvance)
        first = max(0, self._view.rowAt(0))
        rows = [sheet.rows[row] for row in range(first, min(len(sheet.rows), first + ROWS_MEASURED))]
        if list(self._fitted) != [column.key for column in sheet.columns]:
            self._fitted = {column.key: 0 for column in sheet.columns}
            self._measured = []
        changed = [row for row, old in zip_longest(rows, self._measured) if row and row != old]
        self._measured = rows
        for at, column in enumerate(sheet.columns):
            least = {Kind.NUMBER: "000", Kind.CHECK: ""}.get(column.kind, "00000")
            if column.kind is Kind.MOMENT and sheet.instance.start:
                least = "0000-00-00 00:00___"
            texts = {column.title, least, *(column.read(row) for row in changed)}
            padding = PADDING // 2 + 2 if column.kind is Kind.CHECK else PADDING
            width = min(WIDEST, max(map(measure, texts)) + padding)
            if width > self._fitted[column.key]:
                self._fitted[column.key] = width
                self._view.setColumnWidth(at, width)
        self._view.horizontalHeader().setStretchLastSection(len(sheet.columns) == 1)
        self._fit_row_header()

    def _fit_row_header(self) -> None:
        """Sizes the row header, which shows the rows' names once those have scrolled out of sight."""
        sheet = self._model.sheet
        bar = self._view.horizontalScrollBar()
        self._model.names_rows = sheet.titled_rows or (
            sheet.grows and bar.value() > self._view.columnWidth(0) // 2
        )
        self._view.verticalHeader().viewport().update()
        rows = range(min(len(sheet.rows), ROWS_MEASURED))
        texts = [sheet.row_name(row) for row in rows] if self._model.names_rows else []
        texts += map(sheet.row_title, range(len(sheet.rows))[-ROWS_MEASURED:])
        texts.append(str(sheet.row_number(len(sheet.rows) - 1) * 10) if sheet.rows else "00")
        padding = PADDING if self._model.names_rows else 8
        width = max(map(self._view.fontMetrics().horizontalAdvance, texts)) + padding
        if self._view.verticalHeader().maximumWidth() != min(WIDEST, width):
            self._view.verticalHeader().setFixedWidth(min(WIDEST, width))
            self._view.updateGeometries()
