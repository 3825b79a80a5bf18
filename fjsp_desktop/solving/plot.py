"""A line plot in the window's colours."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QPalette

# Told apart with any kind of colour vision, on light and on dark.
COLOURS = ("#2f80d8", "#e08a00", "#12a083", "#c467a5", "#8a8f99")


@dataclass(frozen=True, slots=True)
class Curve:
    name: str
    """Empty keeps it out of the legend."""
    x: Sequence[float]
    y: Sequence[float]
    colour: int
    dashed: bool = False
    points: bool = False


@dataclass(frozen=True, slots=True)
class Picture:
    x_title: str = ""
    y_title: str = ""
    curves: Sequence[Curve] = ()
    marks: Sequence[tuple[float, str]] = ()
    """Upright lines, each with its label."""
    title: str = ""
    """Shown only on a saved image."""
    ticks: Sequence[tuple[float, str]] = ()
    """In place of the x axis's own."""


class _CountingAxis(pg.AxisItem):
    """Generations and vehicles come in whole numbers."""

    def tickSpacing(self, low: float, high: float, size: float) -> list[tuple[float, float]]:
        return [level for level in super().tickSpacing(low, high, size) if level[0] % 1 == 0] or [(1, 0)]


class Plot(pg.PlotWidget):
    point_clicked = Signal(int)
    """Counted through the curves that have `points`."""

    def __init__(self, colours: QPalette | None = None, pixel_ratio: float = 0) -> None:
        """Both are the screen's unless given."""
        super().__init__(enableMenu=False, axisItems={"bottom": _CountingAxis("bottom")})
        self.picture = Picture()
        self._colours = colours
        self._pixel_ratio = pixel_ratio
        self._lines: list[Any] = []
        self._marks: list[Any] = []
        self._axes_style: object = None
        self._lines_style: object = None
        self._legend = pg.LegendItem(frame=False, verSpacing=0)
        self._legend.setFlag(self._legend.GraphicsItemFlag.ItemIgnoresTransformations, False)
        self._legend.layout.setContentsMargins(10, 0, 0, 0)
        self.plotItem.layout.addItem(self._legend, 2, 3, Qt.AlignmentFlag.AlignTop)
        self.plotItem.layout.setContentsMargins(4, 6, 8, 2)
        self.plotItem.hideButtons()
        self.plotItem.setMouseEnabled(False, False)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAcceptDrops(False)
        self.plotItem.vb.sigTransformChanged.connect(self._thin_labels)
        self.draw(self.picture)

    def put_legend_below(self) -> None:
        """For a plot that is higher than it is wide."""
        self._legend.setColumnCount(2)
        self._legend.layout.setContentsMargins(0, 4, 0, 0)
        self.plotItem.layout.setContentsMargins(4, 6, 14, 12)
        self.plotItem.layout.removeItem(self._legend)
        self.plotItem.layout.addItem(self._legend, 4, 1, Qt.AlignmentFlag.AlignLeft)

    def draw(self, picture: Picture) -> None:
        self.picture = picture
        colours = self._colours or QGuiApplication.palette()
        looks = [(curve.name, curve.colour, curve.dashed, curve.points) for curve in picture.curves]
        axes, lines = (
            (picture.x_title, picture.y_title, picture.ticks, colours),
            (looks, picture.marks, colours),
        )
        if axes != self._axes_style:
            self._style_axes(colours)
        if lines != self._lines_style:
            self._style_lines(colours)
        self._axes_style, self._lines_style = axes, lines
        for side in ("bottom", "left"):
            self.plotItem.getAxis(side).setVisible(bool(picture.curves))
        for line, curve in zip(self._lines, picture.curves, strict=True):
            line.setData(np.array(curve.x, float), np.array(curve.y, float))
        if values := [y for curve in picture.curves for y in curve.y]:
            low, high = min(values), max(values)
            # The marks' labels stand above the curves.
            high = max(high, low * 1.05) if high else 10
            room = (high - low) * (0.45 if picture.marks and self.height() < 300 else 0.12)
            self.plotItem.setYRange(low - room / 6, high + room, padding=0.02)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.StyleChange) and "_lines_style" in vars(
            self
        ):
            self.draw(self.picture)
        super().changeEvent(event)

    def _style_axes(self, colours: QPalette) -> None:
        picture, ink, rule = self.picture, colours.placeholderText().color(), colours.mid().color()
        self.setBackground(colours.base().color())
        for side, title in (("bottom", picture.x_title), ("left", picture.y_title)):
            axis = self.plotItem.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setPen(rule)
            axis.setTextPen(ink)
            axis.setLabel(title, color=ink.name())
            axis.setStyle(maxTickLevel=1)
        self.plotItem.getAxis("bottom").setTicks([picture.ticks] if picture.ticks else None)

    def _style_lines(self, colours: QPalette) -> None:
        picture, ink, rule = self.picture, colours.placeholderText().color(), colours.mid().color()
        self.plotItem.clear()
        self._legend.clear()
        self._legend.setLabelTextColor(colours.text().color())
        self._lines = [self._add_line(curve) for curve in picture.curves]
        rows = math.ceil(len(self._legend.items) / self._legend.columnCount)
        self._legend.setVisible(rows > 0)
        self._legend.setMaximumHeight(rows * (self.fontMetrics().height() + 8))
        self._marks = [self._add_mark(x, text, rule, ink) for x, text in picture.marks]
        self._thin_labels()

    def _add_mark(self, x: float, text: str, rule: QColor, ink: QColor) -> Any:
        options = {"position": 1, "color": ink, "anchors": [(0, 0), (0, 0)]}
        mark, font = pg.InfiniteLine(x, pen=rule, label=text, labelOpts=options), self.font()
        font.setPointSizeF(font.pointSizeF() * 0.85)
        mark.label.textItem.document().setDocumentMargin(2)
        mark.label.setFont(font)
        mark.setZValue(-1)
        self.plotItem.addItem(mark, ignoreBounds=True)
        return mark

    def _thin_labels(self) -> None:
        """A label shows only if it ends before the next mark, so that it never stands over another stage."""
        next_left = math.inf
        for mark in reversed(self._marks):
            left = self.plotItem.vb.mapViewToScene(QPointF(mark.value(), 0)).x()
            mark.label.setVisible(left + mark.label.textItem.boundingRect().width() <= next_left)
            next_left = left

    def _pass_click(self, line: Any, points: Any, event: object) -> None:
        before = self.picture.curves[: self._lines.index(line)]
        self.point_clicked.emit(
            sum(len(curve.x) for curve in before if curve.points) + int(points[0].index())
        )

    def _add_line(self, curve: Curve) -> Any:
        colour = QColor(COLOURS[curve.colour % len(COLOURS)])
        dash = Qt.PenStyle.DashLine if curve.dashed else Qt.PenStyle.SolidLine
        width = (1 if curve.dashed else 2) * (self._pixel_ratio or self.devicePixelRatioF())
        look = {"pen": pg.mkPen(colour, width=width, style=dash), "antialias": True}
        if curve.points:
            line = pg.PlotDataItem(symbol="o", symbolBrush=colour, symbolPen=None, symbolSize=12, **look)
            line.sigPointsClicked.connect(self._pass_click)
        else:
            # Much quicker to make, and a solve has two for each core.
            line = pg.PlotCurveItem(**look)
        self.plotItem.addItem(line)
        if curve.name:
            self._legend.addItem(line, curve.name)
        return line
