"""Making a command for menus and toolbars."""

import re
from collections.abc import Callable, Iterable, Sequence

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QToolBar, QToolButton, QWidget

from fjsp_desktop.common.forms import finish_typing
from fjsp_desktop.common.icons import icon


def make_action(
    parent: QObject,
    text: str,
    run: Callable[[], object],
    picture: str = "",
    keys: Sequence[str | QKeySequence.StandardKey] = (),
) -> QAction:
    """Returns a command that commits any half-typed field and then calls `run`."""
    action = QAction(text, parent)
    action.triggered.connect(finish_typing)
    action.triggered.connect(lambda: run())
    action.setIconText(re.sub(r"\(&.\)|&", "", text))
    if picture:
        action.setIcon(icon(picture))
    if keys:
        action.setShortcuts([QKeySequence(key) for key in keys])
        shortcut = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(f"{action.iconText().rstrip('…')} ({shortcut})")
    return action


def add_actions(holder: QMenu | QToolBar, actions: Iterable[QAction | None]) -> None:
    """Adds the actions in order. None stands for a separator."""
    for action in actions:
        if action is None:
            holder.addSeparator()
        else:
            holder.addAction(action)


def submenu(title: str, actions: Iterable[QAction | None], parent: QWidget) -> QAction:
    """Returns an entry that opens a menu of these actions."""
    menu = QMenu(title, parent)
    add_actions(menu, actions)
    return menu.menuAction()


def show_text(toolbar: QToolBar, action: QAction) -> QToolButton:
    """Puts the text beside the icon on the action's button. An action with a menu opens that."""
    button = toolbar.widgetForAction(action)
    assert isinstance(button, QToolButton)
    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    if action.menu():
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return button
