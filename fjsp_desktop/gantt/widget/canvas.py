"""A scene on screen, to be zoomed and scrolled."""

from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QNativeGestureEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QWidget

from fjsp_desktop.gantt.layout.bars import Group, Layout, Outline
from fjsp_desktop.gantt.layout.geometry import View, whole_span
from fjsp_desktop.gantt.layout.times import Times
from fjsp_desktop.gantt.paint.colours import theme_for
from fjsp_desktop.gantt.paint.frame import Frame
from fjsp_desktop.gantt.paint.painter import paint_chart
from fjsp_desktop.gantt.paint.scene import Scene
from fjsp_desktop.gantt.paint.text import CENTRE, face
from fjsp_desktop.gantt.widget.paint_cache import PaintCache

LOWEST_LANE = 18
ROOMY_LANE = 32
SIDE_ROWS = 4
ZOOM_STEP = 1.4
DEEPEST_ZOOM = 100_000
SHORTEST_SPAN = 0.01
NOTCH = 120


class Canvas(QAbstractScrollArea):
    """Shows a scene, and zooms and scrolls it. It selects nothing."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.scene: Scene | None = None
        self._span: tuple[float, float] | None = None
        """None follows the whole plan as it changes."""
        self._advice = ("", "")
        self._lowest_lane = LOWEST_LANE
        self._paint_cache = PaintCache(self)
        self._paint_cache.unfinished.connect(self._update_lanes)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setMinimumSize(320, 170)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.horizontalScrollBar().actionTriggered.connect(self._follow_scroll_bar)

    def show_scene(self, scene: Scene | None) -> None:
        """Shows another scene in the same span of time, or all of it if the whole plan was in view."""
        outgrown = scene and self.scene and self._holds(self.scene.layout) and not self._holds(scene.layout)
        self.scene = scene
        self._paint_cache.clear()
        if scene is None or outgrown or (self._span and self._span[0] >= scene.layout.finish):
            self._span = None
        self._arrange()

    def mark(self, **marks: Any) -> None:
        """Changes fields of the scene that take no room, such as the selection."""
        if self.scene and (marked := replace(self.scene, **marks)) != self.scene:
            self.scene = marked
            self.viewport().update()

    def advise(self, headline: str, advice: str) -> None:
        """Sets what is said while there is no scene."""
        self._advice = headline, advice
        self.setAccessibleDescription(f"{headline} {advice}".strip())
        self.viewport().update()

    def view(self) -> View:
        """Returns what is on screen now."""
        return self.frame.view(self._span, self._lowest_lane, scroll=self.verticalScrollBar().value())

    def fit(self) -> None:
        """Shows the whole plan, also as it changes."""
        self._span = None
        self._arrange()

    def zoom(self, factor: float, x: float | None = None) -> None:
        """Zooms in by the factor, around `x`, or else around the selection or the middle."""
        if self.scene is None:
            return
        view = self.view()
        selected = self.scene.selected
        if x is None:
            in_view = selected is not None and view.begin <= selected.start <= view.end
            x = view.x(selected.start) if selected and in_view else view.plot.center().x()
        anchor = view.place(max(x, view.plot.left()))
        length = max(view.length / factor, self.scene.layout.length / DEEPEST_ZOOM, SHORTEST_SPAN)
        self._show_places(anchor - (anchor - view.first_place) / view.length * length, length)

    def pan(self, right: float, down: float = 0) -> None:
        """Moves the view by so many pixels."""
        if self.scene is None:
            return
        view = self.view()
        lanes = self.verticalScrollBar()
        lanes.setValue(round(lanes.value() + down))
        if right and self._span:
            self._show_places(view.first_place + right / view.scale, view.length)

    def show_span(self, begin: float, length: float) -> None:
        """Shows so many units of time from `begin` on."""
        assert self.scene is not None
        place = self.scene.layout.folds.place
        self._show_places(place(begin), place(begin + length) - place(begin))

    def show_days(self, count: int) -> None:
        """Shows days from the present, or from the next working day if the shop is closed all that day."""
        if self.scene is None:
            return
        layout = self.scene.layout
        times = Times(layout.plan.instance)
        begin, end = times.days_from(times.present)
        if layout.folds.hides(begin, end):
            begin = layout.folds.within(begin, begin)[0][1]
        begin, end = times.days_from(begin, count)
        self.show_span(begin, end - begin)

    def reveal(self, outline: Outline) -> None:
        """Scrolls as far as is needed to bring the outline into view."""
        view = self.view()
        margin = view.plot.width() * 0.02
        if self._span and (
            view.x(outline.start) > view.plot.right() - margin
            or view.x(outline.end) < view.plot.left() + margin
        ):
            self._show_places(view.layout.folds.place(outline.start) - view.length / 3, view.length)
        band = view.band(outline.lane)
        self.pan(0, min(0, band.top() - view.plot.top()) + max(0, band.bottom() - view.plot.bottom()))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.setClipRect(event.rect())
            if self.scene:
                paint_chart(painter, self.scene, self.frame, self.view(), self._paint_cache.paint)
            else:
                self._paint_advice(painter)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._arrange()

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        self._update_lanes()

    def viewportEvent(self, event: QEvent) -> bool:
        pinch = Qt.NativeGestureType.ZoomNativeGesture
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == pinch:
            self.zoom(1 + event.value(), event.position().x())
            return True
        return super().viewportEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.scene is None:
            return
        across = event.angleDelta().x()
        down = event.angleDelta().y()
        over_axis = event.position().y() < self.frame.plot.top()
        control = event.modifiers() & Qt.KeyboardModifier.ControlModifier
        if event.modifiers() & Qt.KeyboardModifier.ShiftModifier or abs(across) > abs(down):
            self.pan(-(across or down) * 0.7)
        elif control or over_axis or not self.verticalScrollBar().maximum():
            self.zoom(ZOOM_STEP ** (down / NOTCH), event.position().x())
        else:
            self.pan(0, -down / 2)

    def _holds(self, layout: Layout) -> bool:
        """Whether all of this plan lies in view, give or take a pixel."""
        if self._span is None:
            return True
        first, last = map(layout.folds.place, self._span)
        start = layout.folds.place(float(layout.start[layout.is_operation].min(initial=layout.finish)))
        pixel = (last - first) / max(1, self.frame.plot.width())
        return first - pixel <= start and layout.length <= last + pixel

    def _show_places(self, first: float, length: float) -> None:
        """Shows a stretch of the folded axis."""
        assert self.scene is not None
        layout = self.scene.layout
        folds = self.scene.layout.folds
        horizon = max(layout.length * 1.3, folds.place(float(np.nanmax(layout.dues, initial=0))) * 1.03)
        length = min(length, horizon)
        first = max(0, min(first, horizon - length))
        self._span = folds.time(first), folds.time(first + length)
        self._place_scroll_bars()

    def _arrange(self) -> None:
        if self.scene:
            size = self.viewport().size()
            layout = self.scene.layout
            self.mark(theme=theme_for(self.palette()), legend_may_omit_jobs=True)
            # The legend's further rows go to the lanes, if those would otherwise have to scroll.
            for rows in (max(1, min(3, size.height() // 190)), 1):
                self.mark(legend_rows=rows)
                self.frame = Frame(self.scene, size.width(), size.height())
                if self.frame.plot.height() >= LOWEST_LANE * _main_rows(layout):
                    break
            share = self.frame.plot.height() / max(1, _main_rows(layout))
            self._lowest_lane = int(max(LOWEST_LANE, min(ROOMY_LANE, share)))
        self._place_scroll_bars()
        self.viewport().update()

    def _update_lanes(self) -> None:
        """Repaints all but the legend, which a pan or a zoom leaves as it is."""
        if self.scene:
            self.viewport().update(0, 0, self.viewport().width(), int(self.view().plot.bottom()) + 2)

    def _place_scroll_bars(self) -> None:
        across = self.horizontalScrollBar()
        down = self.verticalScrollBar()
        if self.scene:
            view = self.view()
            layout = self.scene.layout
            down.setRange(0, round(view.lane_height * layout.tops[-1] - view.plot.height()))
            down.setPageStep(int(view.plot.height()))
            down.setSingleStep(int(view.lane_height))
            hidden = max(view.first_place, layout.folds.place(whole_span(layout)[1]) - view.length)
            across.setRange(0, round(hidden * view.scale))
            across.setPageStep(int(view.plot.width()))
            across.setSingleStep(40)
            across.setValue(round(view.first_place * view.scale))
        else:
            across.setRange(0, 0)
            down.setRange(0, 0)
        self._update_lanes()

    def _follow_scroll_bar(self) -> None:
        if self.scene:
            view = self.view()
            first = self.horizontalScrollBar().sliderPosition() / view.scale
            time = view.layout.folds.time
            self._span = time(first), time(first + view.length)
            self._update_lanes()

    def _paint_advice(self, painter: QPainter) -> None:
        theme = theme_for(self.palette())
        room = QRectF(self.viewport().rect())
        painter.fillRect(room, theme.paper)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        corner = room.center() - QPointF(70, 72)
        for row, left, width in ((0, 0, 50), (0, 54, 66), (1, 22, 38), (1, 64, 76), (2, 0, 34), (2, 62, 48)):
            painter.setBrush(theme.wash(theme.accent, 0.18 + left / 300))
            painter.drawRoundedRect(QRectF(left, row * 18, width, 14).translated(corner), 3, 3)
        line = QRectF(16, room.center().y() - 6, room.width() - 32, 26)
        face(16, True).draw(painter, line, self._advice[0], theme.ink, CENTRE)
        painter.setFont(face(13).font)
        painter.setPen(theme.muted)
        wrapped = Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap
        painter.drawText(line.adjusted(0, 30, 0, 80), wrapped, self._advice[1])


def _main_rows(layout: Layout) -> int:
    """Counts the rows that should fit without scrolling. Other lanes must not squeeze the machines."""
    main = sum(lane.rows for lane in layout.lanes if lane.group in (Group.MACHINE, Group.JOB))
    return min(layout.tops[-1], main + SIDE_ROWS)
