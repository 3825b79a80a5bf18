"""A table that is worked like a spreadsheet."""

from itertools import groupby

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QPaintEvent, QShowEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QComboBox, QLineEdit, QTableView, QWidget

from core.formats.sheets.cells import is_mark
from core.i18n import _
from fjsp_desktop.editors.grid import clipboard
from fjsp_desktop.editors.grid.column_widths import ROWS_MEASURED, ColumnFitter
from fjsp_desktop.editors.grid.delegate import SheetDelegate
from fjsp_desktop.editors.grid.headed_blocks import pasted_by_headings
from fjsp_desktop.editors.grid.model import SheetModel
from fjsp_desktop.editors.grid.painting import RowHeader, paint_cells
from fjsp_desktop.editors.sheets.named import TICKED
from fjsp_desktop.editors.sheets.sheet import Kind, Rows

Hint = QAbstractItemDelegate.EndEditHint
Select = QItemSelectionModel.SelectionFlag
Move = QTableView.CursorAction
_MOVES = {
    Hint.EditNextItem: Move.MoveNext,
    Hint.EditPreviousItem: Move.MovePrevious,
    Hint.SubmitModelCache: Move.MoveDown,
}
_ENTER_KEYS = Qt.Key.Key_Return, Qt.Key.Key_Enter


class SheetView(QTableView):
    """Gives a sheet the keys, the selection and the clipboard of a spreadsheet."""

    entry_abandoned = Signal()

    def __init__(self, model: SheetModel) -> None:
        super().__init__()
        self.table = model
        self._just_refused = False
        self._tabbed: tuple[int, tuple[int, int]] | None = None
        """The column where a run of Tabs began, and the cell that it has reached."""
        self.setVerticalHeader(RowHeader(model))
        self.setModel(model)
        self.setItemDelegate(SheetDelegate(model, self))
        self.setWordWrap(False)
        self.setCornerButtonEnabled(False)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        triggers = self.EditTrigger
        self.setEditTriggers(triggers.DoubleClicked | triggers.EditKeyPressed | triggers.AnyKeyPressed)
        rows = self.verticalHeader()
        columns = self.horizontalHeader()
        rows.setDefaultSectionSize(self.fontMetrics().height() + 8)
        for header in (rows, columns):
            header.setHighlightSections(False)
            header.setTextElideMode(Qt.TextElideMode.ElideRight)
            header.setResizeContentsPrecision(ROWS_MEASURED)
        # A header asks each cell of its column whether it is selected, which takes seconds in a large shop.
        columns.setSelectionModel(QItemSelectionModel(model, self))
        self._fitter = ColumnFitter(self, model)
        model.refused.connect(self._note_refusal)
        model.document.replaced.connect(self._start_afresh)
        self.clicked.connect(self._toggle)

    def chosen(self) -> tuple[list[int], list[int]]:
        """Returns the selected rows and columns, or else those of the current cell."""
        selection = self.selectionModel().selection()
        current = self.currentIndex()
        ranges = [selection.at(at) for at in range(selection.count())]
        if not ranges:
            return ([current.row()], [current.column()]) if current.isValid() else ([], [])
        rows = {row for part in ranges for row in range(part.top(), part.bottom() + 1)}
        columns = {column for part in ranges for column in range(part.left(), part.right() + 1)}
        return sorted(rows), sorted(columns)

    def chosen_rows(self) -> list[int]:
        """Returns the selected rows, without the empty one at the end."""
        return [row for row in self.chosen()[0] if row < len(self.table.sheet.rows)]

    def select(self, rows: list[int], column: int) -> None:
        """Selects these rows of one column.

        Qt's `setCurrentIndex` would add to the selection while Ctrl or Shift is held for a shortcut.
        """
        index = self.table.index
        selection = QItemSelection()
        for _offset, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]):
            together = [row for _at, row in run]
            selection.select(index(together[0], column), index(together[-1], column))
        self.selectionModel().setCurrentIndex(index(rows[0], column), Select.NoUpdate)
        self.selectionModel().select(selection, Select.ClearAndSelect)
        self.scrollTo(self.currentIndex())
        self.setFocus()

    def copy(self) -> None:
        """Puts the selected cells on the clipboard."""
        QGuiApplication.clipboard().setText(
            clipboard.copied(self.table.sheet, self.chosen_rows(), self.chosen()[1])
        )

    def cut(self) -> None:
        """Puts the selected cells on the clipboard, and clears them."""
        self.copy()
        self.clear_cells()

    def paste(self) -> None:
        """Pastes the clipboard's cells: by their headings if they have any, or else at the selection."""
        sheet = self.table.sheet
        rows, columns = self.chosen()
        rows = self.chosen_rows() or rows or [0]
        text = QGuiApplication.clipboard().text()

        def edit() -> Rows:
            if instance := pasted_by_headings(sheet, clipboard.read_block(text), rows[0]):
                return instance, []
            cells = clipboard.pasted(sheet, text, rows, columns or [0])
            if len({cell[2] for cell in cells}) == 1 and self._is_scattered():
                cells = self._selected(cells)
            return sheet.write(cells) if cells else sheet.instance, []

        self.table.change(_("Paste"), edit)

    def clear_cells(self) -> None:
        """Empties the selected cells, except for the names in the first column."""
        columns = self.chosen()[1]
        sheet = self.table.sheet
        columns = [at for at in columns if at > 0 or sheet.titled_rows]
        cells = [(row, column, "") for row in self.chosen_rows() for column in columns]
        self.table.write(_("Clear cells"), self._selected(cells) if self._is_scattered() else cells)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        editing = self.state() == self.State.EditingState
        if event.key() == Qt.Key.Key_Escape and not editing and not self.window().isModal():
            # Tab walks the cells, so this is the keyboard's way out.
            QWidget.focusNextPrevChild(self.window(), True)
        elif event.key() == Qt.Key.Key_Space and self._is_tick(self.currentIndex()):
            self._toggle(self.currentIndex())
        elif event.key() in _ENTER_KEYS:
            if not editing:
                self._enter()
        else:
            super().keyPressEvent(event)

    def moveCursor(self, move: QTableView.CursorAction, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        home = self._home_column()
        reached = super().moveCursor(move, modifiers)
        along = move in (Move.MoveNext, Move.MovePrevious) and reached.row() == self.currentIndex().row()
        home = min(home, reached.column())
        self._tabbed = (home, (reached.row(), reached.column())) if along else None
        return self._past_its_name(reached) if move == Move.MoveNext else reached

    def commitData(self, editor: QWidget) -> None:
        self._just_refused = False
        super().commitData(editor)

    def closeEditor(self, editor: QWidget, hint: Hint) -> None:
        """Moves on after an entry: right with Tab, and with Enter down to the column where the Tabs began.

        A refused entry stays open with its text, so that what is typed next cannot replace it unseen.
        """
        if hint in _MOVES and self._just_refused:
            line = editor.lineEdit() if isinstance(editor, QComboBox) else editor
            assert isinstance(line, QLineEdit)
            line.end(False)
            return
        super().closeEditor(editor, Hint.NoHint)
        if hint == Hint.RevertModelCache:
            self.entry_abandoned.emit()
        elif hint == Hint.SubmitModelCache:
            self._start_next_row(self._home_column())
        elif hint in _MOVES:
            following = self.moveCursor(_MOVES[hint], Qt.KeyboardModifier.NoModifier)
            self.selectionModel().setCurrentIndex(following, Select.ClearAndSelect)

    def paintEvent(self, event: QPaintEvent) -> None:
        paint_cells(self, self.table, event.rect())

    def showEvent(self, event: QShowEvent) -> None:
        self._fitter.fit_columns()
        super().showEvent(event)

    def _enter(self) -> None:
        """Ends the row after a run of Tabs, or on an empty last cell. Elsewhere it edits the cell."""
        index = self.currentIndex()
        if self._home_column() != index.column():
            self._start_next_row(self._home_column())
        elif self._is_tick(index):
            self._toggle(index)
        elif 0 < index.column() == self.table.columnCount() - 1 and is_mark(index.data() or ""):
            self._start_next_row(self.table.sheet.first_typed_column)
        else:
            self.edit(index)

    def _start_next_row(self, column: int) -> None:
        below = self.moveCursor(Move.MoveDown, Qt.KeyboardModifier.NoModifier)
        self.selectionModel().setCurrentIndex(below.siblingAtColumn(column), Select.ClearAndSelect)

    def _past_its_name(self, index: QModelIndex) -> QModelIndex:
        sheet = self.table.sheet
        if index.row() < len(sheet.rows) and index.column() < sheet.first_typed_column:
            return index.siblingAtColumn(sheet.first_typed_column)
        return index

    def _home_column(self) -> int:
        cell = self.currentIndex().row(), self.currentIndex().column()
        return self._tabbed[0] if self._tabbed and self._tabbed[1] == cell else cell[1]

    def _is_tick(self, index: QModelIndex) -> bool:
        return index.isValid() and self.table.sheet.columns[index.column()].kind is Kind.CHECK

    def _toggle(self, index: QModelIndex) -> None:
        if self._is_tick(index):
            self.table.setData(index, "" if index.data() else TICKED)

    def _is_scattered(self) -> bool:
        return self.selectionModel().selection().count() > 1

    def _selected(self, cells: list[tuple[int, int, str]]) -> list[tuple[int, int, str]]:
        return [cell for cell in cells if self.selectionModel().isSelected(self.table.index(*cell[:2]))]

    def _note_refusal(self) -> None:
        self._just_refused = True

    def _start_afresh(self) -> None:
        self._fitter.forget()
        self.reset()
        self.scrollToTop()
        self.horizontalScrollBar().setValue(0)
