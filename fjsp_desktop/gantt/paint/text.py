"""Measuring and drawing text. Sizes are in pixels, so that screen, image and paper agree."""

from functools import cache, lru_cache
from threading import local

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontInfo, QFontMetricsF, QGuiApplication, QPainter

from fjsp_desktop.common.language import CHINESE_FONTS
from fjsp_desktop.common.printable import printable

LEFT = 0.0
CENTRE = 0.5
RIGHT = 1.0


class Face:
    """The chart's font in one size and weight. `width(text)` measures a text, and remembers it."""

    def __init__(self, pixels: int, bold: bool) -> None:
        self.font = QFont([QFontInfo(QGuiApplication.font()).family(), *CHINESE_FONTS])
        self.font.setPixelSize(pixels)
        self.font.setBold(bold)
        # Hinted widths change with the scale, so labels measured here would not fit on paper.
        self.font.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
        self._metrics = QFontMetricsF(self.font)
        self._drop = self._metrics.capHeight() / 2
        self.width = lru_cache(20_000)(self._width)
        self._elided = lru_cache(20_000)(self._elide)

    def _width(self, text: str) -> float:
        return self._metrics.horizontalAdvance(printable(text))

    def _elide(self, text: str, room: int) -> str:
        return self._metrics.elidedText(printable(text), Qt.TextElideMode.ElideRight, room)

    def fitted(self, text: str, room: float) -> str:
        """Returns the text, shortened with an ellipsis if it is wider than the room."""
        return text if self.width(text) <= room + 0.01 else self._elided(text, int(room))

    def draw(self, painter: QPainter, rect: QRectF, text: str, colour: QColor, align: float = LEFT) -> None:
        """Draws one line, centred in height and shortened to fit."""
        text = self.fitted(text, rect.width())
        painter.setFont(self.font)
        painter.setPen(colour)
        left = rect.left() + (rect.width() - self.width(text)) * align
        painter.drawText(QPointF(left, round(rect.center().y() + self._drop)), printable(text))


class _Faces(local):
    """Qt's font metrics must not be shared between threads, and exports are painted on their own."""

    def __init__(self) -> None:
        self.get = cache(Face)


_faces = _Faces()


def face(pixels: int = 12, bold: bool = False) -> Face:
    """Returns this thread's font of that height in pixels."""
    return _faces.get(pixels, bold)
