"""Makes the workbench's actions."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence

from fjsp_desktop.icons import icon


def make_action(
    parent: QObject, text: str, run: Callable[[], object], picture: str = "", keys: Sequence[str] = ()
) -> QAction:
    action = QAction(text, parent)
    action.triggered.connect(lambda: run())
    action.setIconText(action.iconText().rstrip("…"))
    if picture:
        action.setIcon(icon(picture))
    if keys:
        action.setShortcuts([QKeySequence(key) for key in keys])
        shortcut = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(f"{action.iconText()} ({shortcut})")
    return action
