"""A few rows of figures, to be read and copied."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class TextTable(QTableWidget):
    """A read-only table whose first column names the row, and whose others hold numbers."""

    def __init__(self, titles: Sequence[str]) -> None:
        super().__init__(0, len(titles))
        self._rows: Sequence[Sequence[str]] = ()
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setSelectionMode(self.SelectionMode.ExtendedSelection)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.show_titles(titles)

    def show_titles(self, titles: Sequence[str]) -> None:
        """Sets the columns' titles, which may have two lines."""
        self._titles = [title.replace("\n", " ") for title in titles]
        self.setColumnCount(len(titles))
        for column, title in enumerate(titles):
            self.setHorizontalHeaderItem(column, _item(title, column))

    def show_rows(self, rows: Sequence[Sequence[str]]) -> None:
        """Replaces the rows."""
        self._rows = rows
        self.setRowCount(len(rows))
        for row, texts in enumerate(rows):
            for column, text in enumerate(texts):
                self.setItem(row, column, _item(text, column))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Copy takes the headings with the selected rows, or with all if none is selected."""
        if event.matches(QKeySequence.StandardKey.Copy):
            selected = [row for at, row in enumerate(self._rows) if self.selectionModel().isRowSelected(at)]
            # The cells hold figures and our own words, so none needs quoting.
            lines = ["\t".join(row) + "\n" for row in (self._titles, *(selected or self._rows))]
            QGuiApplication.clipboard().setText("".join(lines))
        else:
            super().keyPressEvent(event)


def _item(text: str, column: int) -> QTableWidgetItem:
    item = QTableWidgetItem(text)
    item.setTextAlignment(_RIGHT if column else _LEFT)
    return item
