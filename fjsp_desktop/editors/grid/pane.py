"""A table with its row commands, its hint, and why an edit was refused or what else it changed."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QPoint, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QToolBar, QVBoxLayout, QWidget

from core.i18n import _
from core.model.instance import Instance
from fjsp_desktop.common.actions import make_action, show_text
from fjsp_desktop.common.messages import label
from fjsp_desktop.document.document import Document
from fjsp_desktop.editors.grid.model import SheetModel
from fjsp_desktop.editors.grid.view import SheetView
from fjsp_desktop.editors.sheets.sheet import Path, Rows, Sheet

Key = QKeySequence.StandardKey


class SheetPane(QWidget):
    """A table under its toolbar, and over the lines for refusals, warnings and a hint."""

    def __init__(
        self, document: Document, make: Callable[[Instance], Sheet[Any]], name: str, hint: str = ""
    ) -> None:
        super().__init__()
        self.model = SheetModel(document, make, self)
        self.view = SheetView(self.model)
        self.view.setAccessibleName(name)
        self.tools = QToolBar()
        self.tools.setIconSize(QSize(16, 16))
        self.refusal = label(hint=True)
        self.refusal.setObjectName("refusal")
        self.refusal.hide()
        self.warning = label(hint=True)
        self.warning.setObjectName("warning")
        self.warning.hide()
        self.hint = label(hint, hint=True)
        self.hint.setContentsMargins(6, 3, 6, 3)
        self.hint.setVisible(bool(hint))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        for widget in (self.tools, self.view, self.refusal, self.warning, self.hint):
            layout.addWidget(widget)
        self.setFocusProxy(self.view)

        self._row_actions = self._make_row_actions() if type(self.model.sheet).grows else []
        self._add_cell_actions()
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.view.customContextMenuRequested.connect(self._show_menu)
        self.view.selectionModel().selectionChanged.connect(self._update_actions)
        self.model.refused.connect(self.refuse)
        self.model.refreshed.connect(self.refusal.hide)
        self.model.warned.connect(self.warn)
        self.model.refreshed.connect(self.warning.hide)
        self.view.entry_abandoned.connect(self.refusal.hide)
        self.model.refreshed.connect(self._update_actions)
        self._update_actions()

    def add_button(self, action: QAction, *, first: bool = False) -> None:
        """Adds a button with text to the toolbar."""
        if first:
            self.tools.insertAction(self.tools.actions()[0], action)
        else:
            self.tools.addAction(action)
        show_text(self.tools, action).setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def add_commands(self, actions: list[QAction]) -> None:
        """Adds commands to the table's own menu, and so to the Edit menu while the table has the focus."""
        separator = QAction(self)
        separator.setSeparator(True)
        self.view.addActions([separator, *actions])

    def warn(self, text: str) -> None:
        """Shows a warning under the table, until the next change."""
        self.warning.setText(text[:600])
        self.warning.show()

    def refuse(self, reason: str) -> None:
        """Shows under the table why an edit was refused."""
        self.refusal.setText(reason[:400])
        self.refusal.show()

    def reveal(self, path: Path) -> bool:
        """Selects the cell at a problem's path, and tells whether this table has one."""
        cell = self.model.sheet.locate(path)
        if cell:
            self.view.select([cell[0]], cell[1])
        return cell is not None

    def change_rows(self, text: str, edit: Callable[[], Rows], column: int | None = None) -> None:
        """Makes the edit one undo step called `text`, and selects the rows that it returns."""
        column = max(0, self.view.currentIndex().column()) if column is None else column
        if rows := self.model.change(text, edit):
            self.view.select(rows, min(column, self.model.columnCount() - 1))

    def add_row(self) -> None:
        """Adds a row after the selected ones, or at the end."""
        sheet = self.model.sheet
        chosen = self.view.chosen_rows()
        position = chosen[-1] + 1 if chosen else len(sheet.rows)
        self.change_rows(_(sheet.add_text), lambda: sheet.insert(position))

    def duplicate_rows(self) -> None:
        """Adds a copy of each selected row."""
        self.change_rows(_("Duplicate"), lambda: self.model.sheet.duplicate(self.view.chosen_rows()))

    def remove_rows(self) -> None:
        """Removes the selected rows."""
        self.change_rows(_("Remove"), lambda: self.model.sheet.remove(self.view.chosen_rows()))

    def move_up(self) -> None:
        """Moves the selected rows up by one."""
        self.change_rows(_("Move up"), lambda: self.model.sheet.move(self.view.chosen_rows(), -1))

    def move_down(self) -> None:
        """Moves the selected rows down by one."""
        self.change_rows(_("Move down"), lambda: self.model.sheet.move(self.view.chosen_rows(), 1))

    def _make_row_actions(self) -> list[QAction]:
        add = make_action(self, _(self.model.sheet.add_text), self.add_row, "add", ["Ins"])
        others = [
            make_action(self, _("Duplicate"), self.duplicate_rows, "duplicate", ["Ctrl+D"]),
            make_action(self, _("Remove"), self.remove_rows, "remove", ["Ctrl+Del"]),
            make_action(self, _("Move up"), self.move_up, "up", ["Alt+Up"]),
            make_action(self, _("Move down"), self.move_down, "down", ["Alt+Down"]),
        ]
        self.add_button(add)
        self.tools.addActions(others)
        self.view.addActions([add, *others])
        return others

    def _add_cell_actions(self) -> None:
        view = self.view
        separator = QAction(self)
        separator.setSeparator(True)
        view.addActions(
            [
                separator,
                make_action(self, _("Cut"), view.cut, keys=[Key.Cut]),
                make_action(self, _("Copy"), view.copy, keys=[Key.Copy]),
                make_action(self, _("Paste"), view.paste, keys=[Key.Paste]),
                make_action(self, _("Clear cells"), view.clear_cells, keys=["Del"]),
            ]
        )
        for action in view.actions():
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)

    def _show_menu(self, point: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions(self.view.actions())
        menu.popup(self.view.viewport().mapToGlobal(point))

    def _update_actions(self) -> None:
        chosen = self.view.selectionModel().hasSelection() and bool(self.view.chosen_rows())
        for action in self._row_actions:
            action.setEnabled(chosen)
