"""The labels of the import preview."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from fjsp_desktop.common.messages import label


def wrapped(text: str, wrap: bool = True) -> QLabel:
    """Returns a label whose text can be selected, and by default wraps."""
    widget = label(text)
    if wrap:
        widget.setWordWrap(True)
        widget.setMinimumWidth(1)  # a long word must not widen the page
    widget.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return widget


def heading(text: str, wrap: bool = True) -> QLabel:
    """Returns such a label in bold."""
    widget = wrapped(text, wrap)
    font = widget.font()
    font.setBold(True)
    widget.setFont(font)
    return widget
