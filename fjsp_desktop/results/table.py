"""A read-only table that sorts, filters and copies. Cells are spelt only when they come into view."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemView, QFrame, QTableView

from fjsp_desktop.editors.clipboard import tab_separated
from fjsp_desktop.gantt.paint.colours import theme_for
from fjsp_desktop.results.columns import Column

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
ROOT = QModelIndex()


class RowModel(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.columns: Sequence[Column] = ()
        self.rows: Sequence[Any] = ()
        self._given: Sequence[Any] = ()
        self.wanted: Callable[[Any], bool] | None = None

    def fill(self, columns: Sequence[Column], rows: Sequence[Any], by: int, order: Qt.SortOrder) -> None:
        self.beginResetModel()
        self.columns, self._given = columns, rows
        self.rows = rows = [*filter(self.wanted, rows)] if self.wanted else rows
        if 0 <= by < len(columns):
            value, backwards = columns[by].value, order == Qt.SortOrder.DescendingOrder
            known = sorted((row for row in rows if value(row) is not None), key=value, reverse=backwards)
            self.rows = known + [row for row in rows if value(row) is None]
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.fill(self.columns, self._given, column, order)

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.columns)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.DisplayRole:
            return self.columns[index.column()].text(self.rows[index.row()])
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
    row_chosen = Signal(object)

    def __init__(self, name: str) -> None:
        super().__init__()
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
        header, scrolled = self.horizontalHeader(), self.verticalScrollBar().value()
        self.source.fill(columns, rows, header.sortIndicatorSection(), header.sortIndicatorOrder())
        sample, measure = rows[:: len(rows) // 30 + 1], self.fontMetrics().horizontalAdvance
        for at, column in enumerate(columns):
            widest = max(measure(column.title) + 8, *map(measure, ["", *map(column.text, sample)]))
            self.setColumnWidth(at, min(320, widest + 14))
        self.verticalScrollBar().setValue(scrolled)

    def show_only(self, wanted: Callable[[Any], bool] | None) -> None:
        """Filters the rows, also those of a later `fill`. None shows all."""
        if wanted or self.source.wanted:
            header, self.source.wanted = self.horizontalHeader(), wanted
            self.source.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())

    def current_row(self) -> Any:
        rows = self.selectionModel().selectedRows()
        return self.source.rows[rows[0].row()] if rows else None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.matches(QKeySequence.StandardKey.Copy):
            super().keyPressEvent(event)
            return
        model = self.source
        chosen = sorted(index.row() for index in self.selectionModel().selectedRows()) or range(
            len(model.rows)
        )
        lines = [[column.text(model.rows[row]) for column in model.columns] for row in chosen]
        QGuiApplication.clipboard().setText(
            tab_separated([[column.title for column in model.columns], *lines])
        )

    def _choose(self, index: QModelIndex) -> None:
        if index.isValid():
            self.row_chosen.emit(self.source.rows[index.row()])
