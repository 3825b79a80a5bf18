"""Shows a sheet to Qt, and turns edits into undo steps."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt, Signal

from core.i18n import _
from core.model.instance import Instance
from core.model.problems import Problem
from fjsp_desktop.common.messages import tooltip
from fjsp_desktop.document.document import Document
from fjsp_desktop.editors.sheets.sheet import Cell, Kind, Refusal, Rows, Sheet

Index = QModelIndex | QPersistentModelIndex
TOP = QModelIndex()
Role = Qt.ItemDataRole
_TEXT_ROLES = (Role.DisplayRole.value, Role.EditRole.value)
_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _FIXED | Qt.ItemFlag.ItemIsEditable
LONG_TEXT = 20
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class SheetModel(QAbstractTableModel):
    """Qt's model of a sheet. Where rows can be added, the last row is an empty one to type in."""

    refused = Signal(str)
    warned = Signal(str)
    refreshed = Signal()

    def __init__(self, document: Document, make: Callable[[Instance], Sheet[Any]], parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self.sheet = make(document.instance)
        self.marks: dict[Cell, str] = {}
        self.names_rows = self.sheet.titled_rows
        self.is_editing = False
        """Whether the change that the document is announcing was made in this table."""
        self._make = make
        self._rows, self._columns = self._shape()
        document.changed.connect(self._follow_document)

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else self._rows

    def columnCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else self._columns

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not 0 <= (at := index.column()) < len(self.sheet.columns) or not self.sheet.columns[at].write:
            return _FIXED
        return _FIXED if self.sheet.columns[at].kind is Kind.CHECK else _EDITABLE

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row = index.row()
        column = index.column()
        sheet = self.sheet
        if not (0 <= row < len(sheet.rows) and column < len(sheet.columns)):
            return None
        if role == Role.ToolTipRole:
            text = sheet.text(row, column)
            return tooltip(self.marks.get((row, column), text if len(text) > LONG_TEXT else "")) or None
        return sheet.text(row, column) if role in _TEXT_ROLES else None

    def row_title(self, row: int) -> str:
        """Returns the text of the row's header: its number, or its name once that has scrolled away."""
        if not 0 <= row < len(self.sheet.rows):
            return ""
        return self.sheet.row_name(row) if self.names_rows else self.sheet.row_title(row)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        sheet = self.sheet
        if orientation == Qt.Orientation.Vertical:
            return self.row_title(section) if role == Role.DisplayRole else None
        if not 0 <= section < len(sheet.columns):
            return None
        if role == Role.TextAlignmentRole:
            return alignment(sheet.columns[section].kind)
        if role == Role.ToolTipRole:
            return tooltip(sheet.columns[section].hint or sheet.columns[section].title)
        return sheet.columns[section].title if role == Role.DisplayRole else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if index.row() >= len(self.sheet.rows) and not value.strip():
            return True
        text = _("Edit {column}").format(column=self.sheet.columns[index.column()].title)
        return self.write(text, [(index.row(), index.column(), value)])

    def write(self, text: str, cells: Sequence[tuple[int, int, str]]) -> bool:
        """Writes the cells as one undo step called `text`, and tells whether they were accepted."""
        return not cells or self.change(text, lambda: (self.sheet.write(cells), [])) is not None

    def change(self, text: str, edit: Callable[[], Rows]) -> list[int] | None:
        """Makes the edit one undo step called `text`.

        Returns the rows to select, or None if it was refused.
        """
        warnings = self.sheet.warnings
        warnings.clear()
        try:
            instance, rows = edit()
        except Refusal as refusal:
            self.refused.emit(str(refusal))
            return None
        self.is_editing = True
        try:
            self.document.edit(text, instance)
        finally:
            self.is_editing = False
        if warnings:
            self.warned.emit(" ".join(warnings))
        return rows

    def mark(self, problems: Sequence[Problem]) -> None:
        """Marks the cells that these problems are about."""
        marks: dict[Cell, str] = {}
        for problem in problems:
            if cell := self.sheet.locate(problem.path):
                marks[cell] = f"{marks.get(cell, '')}\n{problem.cause}".strip()
        if marks != self.marks:
            self.marks = marks
            self._repaint()

    def refresh(self) -> None:
        """Makes the sheet anew from the document.

        Rows and columns are added or removed at the end, because a reset would lose the selection and an open
        editor.
        """
        titles = self._titles()
        self.sheet = self._make(self.document.instance)
        rows, columns = self._shape()
        self._resize_rows(rows)
        self._resize_columns(columns)
        if columns and titles != self._titles():
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, columns - 1)
        if rows:
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, rows - 1)
        self.refreshed.emit()
        self._repaint()

    def _resize_rows(self, rows: int) -> None:
        if rows > self._rows:
            self.beginInsertRows(TOP, self._rows, rows - 1)
            self._rows = rows
            self.endInsertRows()
        elif rows < self._rows:
            self.beginRemoveRows(TOP, rows, self._rows - 1)
            self._rows = rows
            self.endRemoveRows()

    def _resize_columns(self, columns: int) -> None:
        if columns > self._columns:
            self.beginInsertColumns(TOP, self._columns, columns - 1)
            self._columns = columns
            self.endInsertColumns()
        elif columns < self._columns:
            self.beginRemoveColumns(TOP, columns, self._columns - 1)
            self._columns = columns
            self.endRemoveColumns()

    def _follow_document(self) -> None:
        if self.sheet.instance is not self.document.instance:
            self.refresh()

    def _repaint(self) -> None:
        if self._rows and self._columns:
            self.dataChanged.emit(self.index(0, 0), self.index(self._rows - 1, self._columns - 1))

    def _titles(self) -> list[str]:
        return [column.title for column in self.sheet.columns]

    def _shape(self) -> tuple[int, int]:
        rows = len(self.sheet.rows)
        if self.sheet.grows:
            rows += 1  # the empty row to type in
        return rows, len(self.sheet.columns)


def alignment(kind: Kind) -> Qt.AlignmentFlag:
    """Returns how a cell of this kind is aligned: numbers to the right, and all else to the left."""
    return _RIGHT if kind is Kind.NUMBER else _LEFT
