"""The improved GA's pc and pm, as two rows of a table whose columns stand over their stages."""

from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPalette

from core.model.settings import Stage

HEADING_WIDTH = 36
_HEADING = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class StageStrip(pg.GraphicsWidget):
    """Draws each stage's rates above its generations, and follows the plot's zoom."""

    def __init__(self, view: Any, font: QFont) -> None:
        """`view` is the plot's ViewBox, which lies under it."""
        super().__init__()
        self._view = view
        self._font = QFont(font)
        self._font.setPointSizeF(font.pointSizeF() * 0.8)
        self._metrics = QFontMetricsF(self._font)
        self._stages: Sequence[Stage] = ()
        self._ink = QColor()
        self._shade = QColor()
        view.sigTransformChanged.connect(self._repaint)

    def show_stages(self, stages: Sequence[Stage], colours: QPalette) -> None:
        """Shows these stages. With none, the strip takes no room."""
        self._stages = stages
        self._ink = colours.text().color()
        self._shade = colours.window().color()
        self.setFixedHeight(2 * self._metrics.height() + 4 if stages else 0)
        self.update()

    def cells(self) -> list[tuple[QRectF, str]]:
        """Returns each stage's place in view, with its rates if they fit there."""
        edges = [self._x(stage.first_generation - 1) for stage in self._stages]
        cells = []
        for stage, left, right in zip(self._stages, edges, [*edges[1:], self.size().width()], strict=False):
            rates = [f"{stage.crossover_rate:g}", f"{stage.mutation_rate:g}"]
            fits = max(map(self._metrics.horizontalAdvance, rates)) + 1 <= right - left
            cells.append(
                (QRectF(left, 0, right - left, self.size().height()), "\n".join(rates) if fits else "")
            )
        return cells

    def boundingRect(self) -> QRectF:
        """Includes the heading, which stands to the left of the strip."""
        return QRectF(-HEADING_WIDTH, 0, self.size().width() + HEADING_WIDTH, self.size().height())

    def paint(self, painter: QPainter, *ignored: object) -> None:
        """Draws the heading and the cells."""
        if not self._stages:
            return
        painter.setFont(self._font)
        painter.setPen(self._ink)
        painter.drawText(
            QRectF(-HEADING_WIDTH, 0, HEADING_WIDTH - 7, self.size().height()), _HEADING, "pc\npm"
        )
        for cell, rates in self.cells():
            if cell.width() > 1:
                painter.fillRect(cell.adjusted(1, 0, 0, 0), self._shade)
                painter.drawText(cell, Qt.AlignmentFlag.AlignCenter, rates)

    def _x(self, generation: float) -> float:
        x = self.mapFromScene(self._view.mapViewToScene(QPointF(generation, 0))).x()
        return float(min(max(x, 0), self.size().width()))

    def _repaint(self) -> None:
        self.update()
