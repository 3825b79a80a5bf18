"""Keeps the painted bars, so that a pan paints only the strip that it uncovers."""

from dataclasses import replace
from math import ceil, isclose

from PySide6.QtCore import QDeadlineTimer, QObject, QPointF, QRectF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QPainter, QPixmap

from fjsp_desktop.gantt.geometry import View
from fjsp_desktop.gantt.painter import paint_body
from fjsp_desktop.gantt.scene import Scene

SETTLE_MILLISECONDS = 250
"""So long after a pan all is painted again, which brings long bars' labels back into view."""
CROWDED = 900
"""A plan with more bars is painted a few lanes at a time, with events handled in between."""
BAND_LANES = 2
BUDGET_MILLISECONDS = 8


class Backdrop(QObject):
    unfinished = Signal()
    """There is more to paint."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._pixmap = QPixmap()
        self._view: View | None = None
        self._look: tuple[object, ...] = ()
        self._bands: list[range] = []
        self._again = QTimer(self, singleShot=True, interval=1)
        self._again.timeout.connect(self.unfinished)
        self._timer = QTimer(self, singleShot=True, interval=SETTLE_MILLISECONDS)
        self._timer.timeout.connect(self._settle)

    def clear(self) -> None:
        self._view, self._look = None, ()

    def paint(self, painter: QPainter, scene: Scene, view: View) -> None:
        ratio, plot, old = painter.device().devicePixelRatioF(), view.plot, self._view
        budget = QDeadlineTimer(BUDGET_MILLISECONDS, Qt.TimerType.PreciseTimer)
        drag = scene.drag.lanes if scene.drag else None
        look = scene.layout, scene.theme, scene.job, scene.emphasis, drag, plot, view.lane_height, ratio
        if old is None or look != self._look or not isclose(old.scale, view.scale):
            self._look = look
            self._begin(scene, view, ratio)
        else:
            self._slide(scene, old, view, ratio)
        self._paint_bands(scene, budget)
        painter.drawPixmap(
            QPointF(round(plot.left() * ratio), round(plot.top() * ratio)) / ratio, self._pixmap
        )

    def _begin(self, scene: Scene, view: View, ratio: float) -> None:
        size = QSize(ceil(view.plot.width() * ratio), ceil(view.plot.height() * ratio))
        if (size, ratio) != (self._pixmap.size(), self._pixmap.devicePixelRatio()):
            self._pixmap = QPixmap(size)
            self._pixmap.setDevicePixelRatio(ratio)
            self._pixmap.fill(scene.theme.paper)
        lanes = view.lanes(scene.layout)
        step = BAND_LANES if len(scene.layout.bars) > CROWDED else max(1, len(lanes))
        bands = [lanes[first : first + step] for first in range(0, len(lanes), step)]
        # Go on from the band that was next, or a steady zoom would never reach the lower ones.
        turn = next((at for at, band in enumerate(bands) if self._bands and self._bands[0][0] in band), 0)
        self._view, self._bands = view, bands[turn:] + bands[:turn]

    def _paint_bands(self, scene: Scene, budget: QDeadlineTimer) -> None:
        while self._bands and (view := self._view):
            lanes = self._bands.pop(0)
            if not (part := (view.band(lanes[0]) | view.band(lanes[-1])) & view.plot).isEmpty():
                self._render(scene, replace(view, part=part))
                if budget.hasExpired():
                    break
        if self._bands:
            self._again.start()

    def _slide(self, scene: Scene, old: View, view: View, ratio: float) -> None:
        across = round((old.begin - view.begin) * old.scale * ratio)
        down = round((old.scroll - view.scroll) * ratio)
        if not across and not down:
            return
        # The kept view moves by whole device pixels, so that old and new paint meet exactly.
        time, plot = across / ratio / old.scale, view.plot
        self._view = moved = replace(
            old, begin=old.begin - time, end=old.end - time, scroll=old.scroll - down / ratio
        )
        self._pixmap.scroll(across, down, self._pixmap.rect())
        width, height = abs(across) / ratio + 1, abs(down) / ratio + 1
        if across:
            left = plot.left() if across > 0 else plot.right() - width
            self._render(scene, replace(moved, part=QRectF(left, plot.top(), width, plot.height()) & plot))
        if down:
            top = plot.top() if down > 0 else plot.bottom() - height
            self._render(scene, replace(moved, part=QRectF(plot.left(), top, plot.width(), height) & plot))
        self._timer.start()

    def _render(self, scene: Scene, view: View) -> None:
        with QPainter(self._pixmap) as painter:
            painter.translate(-view.plot.topLeft())
            painter.setClipRect(view.area.toAlignedRect())
            paint_body(painter, scene, view, hurry=True)

    def _settle(self) -> None:
        self.clear()
        self.unfinished.emit()
