"""A line plot in the window's colours. One that has a span can be zoomed along its x axis."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QMouseEvent, QPainterPath, QPalette, QPen, QResizeEvent

from core.model.settings import Stage
from fjsp_desktop.solving.stage_strip import StageStrip

# Told apart with any kind of colour vision, on light and on dark.
COLOURS = ("#2f80d8", "#e08a00", "#12a083", "#c467a5", "#8a8f99")
DOT = 12
NARROW = 640
"""In pixels. A narrower plot has its legend below it."""


@dataclass(frozen=True, slots=True)
class Curve:
    """One line of a plot. `colour` is an index into `COLOURS`."""

    name: str
    """Empty keeps it out of the legend."""
    x: Sequence[float]
    y: Sequence[float]
    colour: int
    dashed: bool = False
    points: bool = False
    bold: bool = False
    """A dashed line is thin, unless it matters as much as a solid one."""


@dataclass(frozen=True, slots=True)
class Picture:
    """All that a plot shows, as data."""

    x_title: str = ""
    y_title: str = ""
    curves: Sequence[Curve] = ()
    marks: Sequence[tuple[float, str]] = ()
    """Upright lines, each with its label."""
    title: str = ""
    """Shown only on a saved image."""
    file_name: str = ""
    """Offered for a saved image, if not the title."""
    ticks: Sequence[tuple[float, str]] = ()
    """In place of the x axis's own."""
    span: tuple[float, float] | None = None
    """The part of the x axis to show at first. None shows all, and cannot be zoomed."""
    stages: Sequence[Stage] = ()
    whole_numbers: bool = True
    """Whether x counts something, such as generations or vehicles."""


class _Axis(pg.AxisItem):
    whole_numbers = False

    def updateAutoSIPrefix(self) -> None:
        """Even when switched off, pyqtgraph keeps the scale of an earlier range, and shows 60 as 60000."""

    def tickSpacing(self, low: float, high: float, size: float) -> list[tuple[float, float]]:
        levels: list[tuple[float, float]] = super().tickSpacing(low, high, size)
        if not self.whole_numbers:
            return levels
        return [level for level in levels if level[0] % 1 == 0] or [(1, 0)]


class Plot(pg.PlotWidget):
    """Draws a `Picture` with pyqtgraph."""

    point_clicked = Signal(int)
    """Counted through the curves that have `points`."""
    view_changed = Signal()

    def __init__(self, colours: QPalette | None = None, pixel_ratio: float = 0) -> None:
        """The colours and the pixel ratio are the screen's, unless they are given."""
        super().__init__(enableMenu=False, axisItems={side: _Axis(side) for side in ("bottom", "left")})
        self.picture = Picture()
        self._colours = colours
        self._pixel_ratio = pixel_ratio
        self._lines: list[Any] = []
        self._is_zoomed = False
        self._axes_style: object = None
        self._lines_style: object = None
        self._legend = pg.LegendItem(frame=False, verSpacing=0)
        self._legend.setFlag(self._legend.GraphicsItemFlag.ItemIgnoresTransformations, False)
        self._legend_is_below: bool | None = None
        self.strip = StageStrip(self.plotItem.vb, self.font())
        self.plotItem.layout.removeItem(self.plotItem.getAxis("top"))
        self.plotItem.layout.addItem(self.strip, 1, 1)
        self.plotItem.layout.setContentsMargins(4, 4, 20, 4)
        self.plotItem.hideButtons()
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAcceptDrops(False)
        self.plotItem.vb.sigXRangeChanged.connect(self._follow_x)
        self.plotItem.vb.sigRangeChangedManually.connect(self._note_zoom)
        self._place_legend()
        self.draw(self.picture)

    def draw(self, picture: Picture) -> None:
        """Shows a picture. The zoom is kept, so that a run can be looked at while it goes on."""
        self.picture = picture
        colours = self._colours or QGuiApplication.palette()
        looks = [(curve.name, curve.colour, curve.dashed, curve.points) for curve in picture.curves]
        axes = picture.x_title, picture.y_title, picture.ticks, picture.whole_numbers, colours
        lines = looks, picture.marks, picture.stages, colours
        if axes != self._axes_style:
            self._style_axes(colours)
        if lines != self._lines_style:
            self._style_lines(colours)
        self._axes_style = axes
        self._lines_style = lines
        for side in ("bottom", "left"):
            self.plotItem.getAxis(side).setVisible(bool(picture.curves))
        for line, curve in zip(self._lines, picture.curves, strict=True):
            line.setData(np.array(curve.x, float), np.array(curve.y, float))
        self.plotItem.setMouseEnabled(x=picture.span is not None, y=False)
        if picture.span:
            end = self._last_x()
            self.plotItem.setLimits(
                xMin=0, xMax=end, minXRange=min(end, 2) if picture.whole_numbers else None
            )
        if not self._is_zoomed:
            self.reset_view()
        self._fit_y()

    def reset_view(self) -> None:
        """Goes back to the picture's own span."""
        self._is_zoomed = False
        if self.picture.span:
            self.plotItem.setXRange(*self.picture.span, padding=0)

    def show_all(self) -> None:
        """Zooms out to the whole x axis, however little happens at its end."""
        self._is_zoomed = self.picture.span != (0, self._last_x())
        self.plotItem.setXRange(0, self._last_x(), padding=0)

    def shows_all(self) -> bool:
        """Tells whether the whole x axis is in view."""
        left, right = self.plotItem.viewRange()[0]
        return bool(self.picture.span is None or right - left >= self._last_x() * 0.999)

    def picture_in_view(self) -> Picture:
        """Returns the picture as it is zoomed, to be saved."""
        if self.picture.span is None:
            return self.picture
        return replace(self.picture, span=tuple(self.plotItem.viewRange()[0]))

    def flatten(self) -> None:
        """Redraws its lines in pixels, cut at the axes, for an image. It cannot be zoomed afterwards.

        Many programs that read SVG stretch a pen with the data's scale, and Qt's SVG does not clip.
        """
        view = self.plotItem.vb
        view.disableAutoRange()
        (left, right), (low, high) = view.viewRange()
        for item in self.plotItem.items:
            if isinstance(item, pg.InfiniteLine):
                if left <= item.value() <= right:
                    self._add_flat_line([(item.value(), low), (item.value(), high)], item.pen)
                item.setPen(None)
        for line, curve in zip(self._lines, self.picture.curves, strict=True):
            line.setData([], [])
            pen = line.opts["pen"]
            points = _points_between(curve, left, right) if curve.x else []
            self._add_flat_line(points, pen)
            if not curve.points:
                continue
            for x, y in points:
                dot = QRectF(0, 0, DOT, DOT)
                dot.moveCenter(view.mapViewToScene(QPointF(x, y)))
                self.scene().addEllipse(dot, Qt.PenStyle.NoPen, pen.color())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.reset_view()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        # pyqtgraph resizes the widget before it is fully made.
        if "_legend_is_below" in vars(self):
            self._place_legend()

    def changeEvent(self, event: QEvent) -> None:
        is_made = "_lines_style" in vars(self)
        if is_made and event.type() in (QEvent.Type.PaletteChange, QEvent.Type.StyleChange):
            self.draw(self.picture)
        super().changeEvent(event)

    def _style_axes(self, colours: QPalette) -> None:
        picture = self.picture
        ink = colours.placeholderText().color()
        self.setBackground(colours.base().color())
        for side, title in (("bottom", picture.x_title), ("left", picture.y_title)):
            axis = self.plotItem.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setPen(ink)
            axis.setTextPen(ink)
            axis.setLabel(title, color=ink.name())
            axis.setStyle(maxTickLevel=1)
        self.plotItem.getAxis("bottom").setStyle(hideOverlappingLabels=False)
        self.plotItem.getAxis("left").setStyle(hideOverlappingLabels=True)
        self.plotItem.getAxis("bottom").whole_numbers = picture.whole_numbers
        self.plotItem.getAxis("bottom").setTicks([picture.ticks] if picture.ticks else None)

    def _style_lines(self, colours: QPalette) -> None:
        picture = self.picture
        ink = colours.placeholderText().color()
        rule = colours.mid().color()
        self.plotItem.clear()
        self._legend.setLabelTextColor(colours.text().color())
        self._lines = [self._add_line(curve) for curve in picture.curves]
        self._fill_legend()
        for x, text in picture.marks:
            self._add_mark(x, text, rule, ink)
        for stage in picture.stages[1:]:
            self._add_mark(stage.first_generation - 1, "", colours.window().color(), ink)
        self.strip.show_stages(picture.stages, colours)

    def _add_mark(self, x: float, text: str, rule: QColor, ink: QColor) -> None:
        options = {"position": 1, "color": ink, "anchors": [(0, 0), (0, 0)]}
        mark = pg.InfiniteLine(x, pen=rule, label=text or None, labelOpts=options)
        mark.setZValue(-1)
        self.plotItem.addItem(mark, ignoreBounds=True)

    def _add_flat_line(self, points: Sequence[tuple[float, float]], pen: QPen) -> None:
        path = QPainterPath()
        path.addPolygon([self.plotItem.vb.mapViewToScene(QPointF(x, y)) for x, y in points])
        self.scene().addPath(path, pen)

    def _place_legend(self) -> None:
        is_below = self.width() < NARROW
        if is_below == self._legend_is_below:
            return
        if self._legend_is_below is not None:
            self.plotItem.layout.removeItem(self._legend)
        self._legend_is_below = is_below
        if is_below:
            self.plotItem.layout.addItem(self._legend, 4, 1, Qt.AlignmentFlag.AlignLeft)
        else:
            self.plotItem.layout.addItem(self._legend, 2, 3, Qt.AlignmentFlag.AlignTop)
        self._fill_legend()

    def _fill_legend(self) -> None:
        legend = self._legend
        legend.clear()
        legend.setColumnCount(2 if self._legend_is_below else 1)
        legend.layout.setContentsMargins(0 if self._legend_is_below else 14, 0, 0, 0)
        for line, curve in zip(self._lines, self.picture.curves, strict=True):
            if curve.name:
                legend.addItem(line, curve.name)
        rows = math.ceil(len(legend.items) / legend.columnCount)
        legend.setVisible(rows > 0)
        legend.setMaximumHeight(rows * (self.fontMetrics().height() + 8))

    def _last_x(self) -> float:
        ends = [curve.x[-1] for curve in self.picture.curves if curve.x]
        return max([*ends, *(self.picture.span or [1])])

    def _note_zoom(self) -> None:
        self._is_zoomed = True

    def _follow_x(self) -> None:
        self._fit_y()
        self.view_changed.emit()

    def _fit_y(self) -> None:
        """Fits the y axis to the part of the curves that is in view."""
        left, right = self.plotItem.viewRange()[0] if self.picture.span else (-math.inf, math.inf)
        curves = [curve for curve in self.picture.curves if curve.x]
        values = [y for curve in curves for _x, y in _points_between(curve, left, right)]
        if values:
            low = min(values)
            high = max(*values, low * 1.05) or 10
            # The marks' labels stand above the curves.
            room = (high - low) * (0.25 if self.picture.marks else 0.1)
            self.plotItem.setYRange(low - (high - low) * 0.06, high + room, padding=0)

    def _pass_click(self, line: Any, points: Any, event: object) -> None:
        before = self.picture.curves[: self._lines.index(line)]
        self.point_clicked.emit(
            sum(len(curve.x) for curve in before if curve.points) + int(points[0].index())
        )

    def _add_line(self, curve: Curve) -> Any:
        colour = QColor(COLOURS[curve.colour % len(COLOURS)])
        dash = Qt.PenStyle.DashLine if curve.dashed else Qt.PenStyle.SolidLine
        thickness = 1 if curve.dashed and not curve.bold else 2
        width = thickness * (self._pixel_ratio or self.devicePixelRatioF())
        look = {"pen": pg.mkPen(colour, width=width, style=dash), "antialias": True}
        if curve.points:
            line = pg.PlotDataItem(symbol="o", symbolBrush=colour, symbolPen=None, symbolSize=DOT, **look)
            line.sigPointsClicked.connect(self._pass_click)
        else:
            # Much quicker to make, and a solve has two for each core.
            line = pg.PlotCurveItem(**look)
        self.plotItem.addItem(line)
        return line


def _points_between(curve: Curve, left: float, right: float) -> list[tuple[float, float]]:
    """The curve's points, cut off where it crosses `left` and `right`."""
    points = [(x, y) for x, y in zip(curve.x, curve.y, strict=True) if left <= x <= right]
    if curve.x[0] < left:
        points.insert(0, (left, float(np.interp(left, curve.x, curve.y))))
    if curve.x[-1] > right:
        points.append((right, float(np.interp(right, curve.x, curve.y))))
    return points
