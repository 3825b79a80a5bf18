"""A read-only table that sorts, filters and copies. Cells are spelt only when they come into view."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QFrame, QTableView

from fjsp_desktop.common.messages import tooltip
from fjsp_desktop.editors.grid.clipboard import tab_separated
from fjsp_desktop.gantt.paint.colours import theme_for
from fjsp_desktop.results.columns import Column

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
ROOT = QModelIndex()
PADDING = 14
LEAST_PADDING = 8
WIDEST_COLUMN = 320
NAME_LETTERS = 10
"""The first column is never squeezed to fewer."""
ROWS_MEASURED = 30
KEY_ROWS_MEASURED = 200


class RowModel(QAbstractTableModel):
    """Holds rows of any type, which its `Column`s turn into text."""

    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.columns: Sequence[Column] = ()
        self.rows: Sequence[Any] = ()
        self._given: Sequence[Any] = ()
        self.wanted: Callable[[Any], bool] | None = None

    def fill(self, columns: Sequence[Column], rows: Sequence[Any], by: int, order: Qt.SortOrder) -> None:
        """Replaces the content, filtered and sorted by column `by`. Empty cells come last."""
        self.beginResetModel()
        self.columns = columns
        self._given = rows
        if self.wanted:
            rows = [row for row in rows if self.wanted(row)]
        self.rows = rows
        if 0 <= by < len(columns):
            value = columns[by].value
            backwards = order == Qt.SortOrder.DescendingOrder
            known = sorted((row for row in rows if value(row) is not None), key=value, reverse=backwards)
            self.rows = known + [row for row in rows if value(row) is None]
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """Sorts by a column, or restores the given order for column -1."""
        self.fill(self.columns, self._given, column, order)

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.columns)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        """Gives a cell's text, alignment, colour or tooltip."""
        if role == Role.DisplayRole:
            return self.columns[index.column()].text(self.rows[index.row()])
        if role == Role.ToolTipRole and index.column() == 0:  # It may have been squeezed.
            return tooltip(self.columns[0].text(self.rows[index.row()]))
        if role == Role.TextAlignmentRole:
            return self._alignment(index.column())
        if role == Role.ForegroundRole and self.columns[index.column()].alarming(self.rows[index.row()]):
            return theme_for(QGuiApplication.palette()).alarm
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.columns):
            return None
        if role == Role.TextAlignmentRole:
            return self._alignment(section)
        return self.columns[section].title if role == Role.DisplayRole else None

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        side = Qt.AlignmentFlag.AlignRight if self.columns[column].numeric else Qt.AlignmentFlag.AlignLeft
        return side | Qt.AlignmentFlag.AlignVCenter


class RowTable(QTableView):
    """Shows rows under `Column`s, and signals the row that is chosen."""

    row_chosen = Signal(object)

    def __init__(self, name: str) -> None:
        super().__init__()
        self._key_texts: list[int] = []
        """How wide the texts are, in the columns up to the last that must be `in_view`."""
        self._fitted: list[int] = []
        self.source = RowModel(self)
        self.setModel(self.source)
        self.setAccessibleName(name)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        self.setSortingEnabled(True)
        self.selectionModel().currentRowChanged.connect(self._choose)
        self.clicked.connect(self._choose)

    def fill(self, columns: Sequence[Column], rows: Sequence[Any]) -> None:
        """Replaces the content and fits the columns to it. The sorting and the scroll position stay."""
        header = self.horizontalHeader()
        scrolled = self.verticalScrollBar().value()
        self.source.fill(columns, rows, header.sortIndicatorSection(), header.sortIndicatorOrder())
        keys = max((at + 1 for at, column in enumerate(columns) if column.in_view), default=0)
        texts = [
            self._text_width(column, rows, KEY_ROWS_MEASURED if at < keys else ROWS_MEASURED)
            for at, column in enumerate(columns)
        ]
        for at, text in enumerate(texts):
            self.setColumnWidth(at, text + PADDING)
        self._key_texts = texts[:keys]
        # Order numbers differ at their end.
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle if keys else Qt.TextElideMode.ElideRight)
        self._fit()
        self.verticalScrollBar().setValue(scrolled)

    def show_only(self, wanted: Callable[[Any], bool] | None) -> None:
        """Filters the rows, also those of a later `fill`. None shows all."""
        if wanted or self.source.wanted:
            header = self.horizontalHeader()
            self.source.wanted = wanted
            self.source.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())

    def current_row(self) -> Any:
        """Returns the selected row, or None."""
        rows = self.selectionModel().selectedRows()
        return self.source.rows[rows[0].row()] if rows else None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.matches(QKeySequence.StandardKey.Copy):
            super().keyPressEvent(event)
            return
        model = self.source
        selected = sorted(index.row() for index in self.selectionModel().selectedRows())
        rows = [model.rows[at] for at in selected] or model.rows
        lines = [[column.text(row) for column in model.columns] for row in rows]
        QGuiApplication.clipboard().setText(
            tab_separated([[column.title for column in model.columns], *lines])
        )

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        # Widths that the user has dragged stay.
        if self._fitted == [*map(self.columnWidth, range(len(self._fitted)))]:
            self._fit()

    def _text_width(self, column: Column, rows: Sequence[Any], most_rows: int) -> int:
        measure = self.fontMetrics().horizontalAdvance
        sample = () if column.is_slow else rows[:: len(rows) // most_rows + 1]
        widest = max([measure(column.title) + 8, *map(measure, set(map(column.text, sample)))])
        return min(WIDEST_COLUMN - PADDING, widest)

    def _fit(self) -> None:
        shortest_name = self.fontMetrics().horizontalAdvance("0" * NAME_LETTERS)
        self._fitted = _squeezed(self._key_texts, self.viewport().width(), shortest_name)
        for at, width in enumerate(self._fitted):
            self.setColumnWidth(at, width)

    def _choose(self, index: QModelIndex) -> None:
        if index.isValid():
            self.row_chosen.emit(self.source.rows[index.row()])


def _squeezed(texts: list[int], room: int, shortest_name: int) -> list[int]:
    """Returns column widths for texts of these widths.

    The padding shrinks first, and then the first column.
    """
    if not texts:
        return []
    padding = max(LEAST_PADDING, min(PADDING, (room - sum(texts)) // len(texts)))
    name, *others = (text + padding for text in texts)
    left = room - sum(others)
    # Where the table must scroll anyway, cutting the names gains nothing.
    return [min(name, left) if left >= shortest_name + padding else name, *others]
