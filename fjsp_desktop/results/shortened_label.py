"""A label that takes the room it is given, and ends in an ellipsis where its text needs more."""

from bisect import bisect_left

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QSizePolicy

WRAPPED = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextWordWrap


class ShortenedLabel(QLabel):
    """Wraps its plain text within its size, and never asks the layout for more."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)

    def shown_text(self) -> str:
        """Returns as much of the text as fits."""
        text = self.text()
        if not self._overflows(text):
            return text
        too_long = bisect_left(range(len(text)), True, key=lambda end: self._overflows(f"{text[:end]}…"))
        return f"{text[: max(0, too_long - 1)].rstrip()}…"

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.drawText(self.contentsRect(), WRAPPED, self.shown_text())

    def _overflows(self, text: str) -> bool:
        room = self.contentsRect()
        return self.fontMetrics().boundingRect(room, WRAPPED, text).height() > room.height()
