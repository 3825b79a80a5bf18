"""Keeps the painted bars, so that a pan paints only the strip that it uncovers."""

from dataclasses import replace
from math import ceil, isclose

from PySide6.QtCore import QObject, QPointF, QRectF, QTimer, Signal
from PySide6.QtGui import QPainter, QPixmap

from fjsp_desktop.gantt.geometry import View
from fjsp_desktop.gantt.painter import paint_body
from fjsp_desktop.gantt.scene import Scene

SETTLE_MILLISECONDS = 250


class Backdrop(QObject):
    settled = Signal()
    """The pan has ended: paint again, to bring long bars' labels back into view."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._pixmap = QPixmap()
        self._view: View | None = None
        self._look: tuple[object, ...] = ()
        self._timer = QTimer(self, singleShot=True, interval=SETTLE_MILLISECONDS)
        self._timer.timeout.connect(self._settle)

    def clear(self) -> None:
        self._view, self._look = None, ()

    def paint(self, painter: QPainter, scene: Scene, view: View) -> None:
        ratio, plot, old = painter.device().devicePixelRatioF(), view.plot, self._view
        drag = scene.drag.lanes if scene.drag else None
        look = scene.layout, scene.theme, scene.job, scene.emphasis, drag, plot, view.lane_height, ratio
        if old is None or look != self._look or not isclose(old.scale, view.scale):
            self._pixmap = QPixmap(ceil(plot.width() * ratio), ceil(plot.height() * ratio))
            self._pixmap.setDevicePixelRatio(ratio)
            self._look, self._view = look, view
            self._render(scene, view)
        else:
            self._slide(scene, old, view, ratio)
        painter.drawPixmap(QPointF(round(plot.left() * ratio), round(plot.top() * ratio)) / ratio, self._pixmap)

    def _slide(self, scene: Scene, old: View, view: View, ratio: float) -> None:
        across = round((old.begin - view.begin) * old.scale * ratio)
        down = round((old.scroll - view.scroll) * ratio)
        if not across and not down:
            return
        # The kept view moves by whole device pixels, so that old and new paint meet exactly.
        time, plot = across / ratio / old.scale, view.plot
        self._view = moved = replace(old, begin=old.begin - time, end=old.end - time, scroll=old.scroll - down / ratio)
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
        self.settled.emit()
