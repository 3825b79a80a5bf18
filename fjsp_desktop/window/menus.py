"""The Edit menu, the choices in the View menu, and Help."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import QUrl
from PySide6.QtGui import QAction, QActionGroup, QDesktopServices, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from core.i18n import _
from fjsp_desktop import __version__
from fjsp_desktop.common import language, messages
from fjsp_desktop.common.actions import add_actions, make_action
from fjsp_desktop.common.icons import icon
from fjsp_desktop.common.state_folder import state_folder
from fjsp_desktop.common.theme import THEMES, Theme
from fjsp_desktop.document.document import Document
from fjsp_desktop.editors.grid.view import SheetView


class EditMenu(QMenu):
    """Undo, redo and find, then the commands of the table that has the focus."""

    def __init__(self, document: Document, find: QAction, parent: QWidget) -> None:
        super().__init__(_("&Edit"), parent)
        self.undo = document.undo_stack.createUndoAction(self)
        self.redo = document.undo_stack.createRedoAction(self)
        for action, name, keys in (
            (self.undo, "undo", ["Ctrl+Z"]),
            (self.redo, "redo", ["Ctrl+Y", "Ctrl+Shift+Z"]),
        ):
            action.setIcon(icon(name))
            action.setShortcuts([QKeySequence(key) for key in keys])
        add_actions(self, [self.undo, self.redo, None, find, None])
        self._borrowed: list[QAction] = []
        self.aboutToShow.connect(self._borrow)

    def _borrow(self) -> None:
        for action in self._borrowed:
            self.removeAction(action)
        focus = QApplication.focusWidget()
        self._borrowed = focus.actions() if isinstance(focus, SheetView) else []
        self.addActions(self._borrowed)


class ChoiceMenu(QMenu):
    """A menu in which exactly one entry is ticked. It calls `choose` with that entry's key."""

    def __init__(
        self,
        title: str,
        choices: Mapping[str, str],
        current: str,
        choose: Callable[[str], None],
        parent: QWidget,
    ) -> None:
        super().__init__(title, parent)
        self._choose = choose
        group = QActionGroup(self)
        for key, text in choices.items():
            action = group.addAction(self.addAction(text))
            action.setData(key)
            action.setCheckable(True)
            action.setChecked(key == current)
        group.triggered.connect(self._pass_on)

    def _pass_on(self, action: QAction) -> None:
        self._choose(action.data())


def theme_menu(theme: Theme, parent: QWidget) -> QAction:
    """Makes the submenu that chooses between light and dark."""
    choices = {key: _(text) for key, text in THEMES.items()}
    return ChoiceMenu(_("&Theme"), choices, theme.choice, theme.choose, parent).menuAction()


def language_menu(choose: Callable[[str], None], parent: QWidget) -> QAction:
    """Makes the submenu that calls `choose` with a language's code."""
    choices = {language.SYSTEM: _("Follow the system"), **language.LANGUAGES}
    return ChoiceMenu(_("&Language"), choices, language.choice(), choose, parent).menuAction()


class HelpMenu(QMenu):
    """Offers the first steps, the log folder and the version."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(_("&Help"), parent)
        add_actions(
            self,
            [
                make_action(self, _("&Getting started"), self._explain, keys=["F1"]),
                make_action(self, _("Open the &log folder"), self._open_log_folder),
                make_action(self, _("&About"), self._about),
            ],
        )

    def _explain(self) -> None:
        lines = [
            _("1. Open your spreadsheet or a sample, or type the shop into the tables on the left."),
            _("2. Press Solve (F5). Stop keeps the best plan so far, and Improve goes on from it."),
            _("3. Drag operations on the chart to adjust the plan. Everything can be undone."),
            _("4. Print or export from the File menu."),
            "",
            _("In a table, just type to change a cell, and copy and paste blocks with Excel."),
            _("Ctrl+1 to Ctrl+8 go to the tables, and Esc leaves one."),
            _("Ctrl+G goes to the chart. There the arrows select an operation, and Enter moves it."),
        ]
        messages.inform(self.parentWidget(), _("From a shop to a plan"), lines)

    def _open_log_folder(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(state_folder()))

    def _about(self) -> None:
        lines = [
            _("A job shop scheduler with AGV transport."),
            _("It uses Qt through PySide6, under the LGPL 3."),
        ]
        messages.inform(self.parentWidget(), f"FJSP Desktop {__version__}", lines)
