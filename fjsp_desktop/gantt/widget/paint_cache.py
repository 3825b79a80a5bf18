"""Keeps the painted bars, so that a pan paints only what it uncovers.

A crowded plan is painted a piece at a time, within a budget for each frame, and with a margin all round so
that a pan finds its bars ready.
"""

from dataclasses import replace
from math import ceil, isclose

from PySide6.QtCore import QDeadlineTimer, QObject, QPointF, QRectF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QPainter, QPixmap

from fjsp_desktop.gantt.layout.geometry import View
from fjsp_desktop.gantt.paint.painter import paint_body
from fjsp_desktop.gantt.paint.scene import Scene

SETTLE_MILLISECONDS = 250
"""So long after a pan all is painted again, which brings long bars' labels back into view."""
CROWDED = 900
"""In bars."""
MARGIN = 96
"""In pixels. It is made up again once a pan has used half of it."""
PIECE_PIXELS = 15_000
"""Of a piece that a pan uncovers. It is small, so that the pan keeps its pace."""
LARGE_PIECE_PIXELS = 200_000
LARGE_PIECE_BARS = 1200
"""When all is painted anew, pieces grow to one of these limits, as each has a fixed cost."""
BUDGET_MILLISECONDS = 6
BREATH_MILLISECONDS = 5
"""Between frames, so that a pan's own frames do the painting instead of coming on top."""


class PaintCache(QObject):
    """A pixmap of the bars in and around the view."""

    unfinished = Signal()
    """There is more to paint."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._pixmap = QPixmap()
        self._view: View | None = None
        """What the pixmap shows. It follows the view on screen in steps."""
        self._place = 0.0, 0.0
        self._margin = 0.0
        self._look: tuple[object, ...] = ()
        self._pieces: list[QRectF] = []
        self._again = QTimer(self, singleShot=True, interval=BREATH_MILLISECONDS)
        self._again.timeout.connect(self.unfinished)
        self._timer = QTimer(self, singleShot=True, interval=SETTLE_MILLISECONDS)
        self._timer.timeout.connect(self._settle)

    def clear(self) -> None:
        """Has everything painted again, from the next frame on."""
        self._look = ()

    def paint(self, painter: QPainter, scene: Scene, view: View) -> None:
        """Brings the pixmap as far up to date as a frame's time allows, and draws it."""
        ratio = painter.device().devicePixelRatioF()
        plot = view.plot
        kept = self._view
        drag = scene.drag.lanes if scene.drag else None
        look: tuple[object, ...] = (
            scene.layout,
            scene.theme,
            scene.job,
            scene.emphasis,
            drag,
            plot,
            view.lane_height,
            ratio,
            scene.colouring,
            scene.found,
        )
        if kept is None or not isclose(kept.scale, view.scale):
            kept = self._begin(scene, view, ratio)
        elif look != self._look:
            # The old paint stays on show until it is painted over, so it must be in its place.
            self._slide(scene, kept, _drift(kept, view, ratio))
            kept = self._begin(scene, view, ratio)
        elif (view.begin, view.scroll) != self._place:
            self._timer.start()
            shift = _drift(kept, view, ratio)
            if max(abs(shift.x()), abs(shift.y())) > self._margin / 2:
                kept = self._slide(scene, kept, shift)
        self._look = look
        self._place = (view.begin, view.scroll)
        shift = _drift(kept, view, ratio)
        self._paint_pieces(scene, kept, plot.translated(-shift))
        corner = QPointF(round(plot.left() * ratio), round(plot.top() * ratio)) / ratio
        painter.drawPixmap(corner + shift - QPointF(self._margin, self._margin), self._pixmap)

    def _room(self, view: View) -> QRectF:
        return view.plot.adjusted(-self._margin, -self._margin, self._margin, self._margin)

    def _begin(self, scene: Scene, view: View, ratio: float) -> View:
        self._margin = round(MARGIN * ratio) / ratio if len(scene.layout.bars) > CROWDED else 0
        room = self._room(view)
        size = QSize(ceil(room.width() * ratio), ceil(room.height() * ratio))
        if (size, ratio) != (self._pixmap.size(), self._pixmap.devicePixelRatio()):
            self._pixmap = QPixmap(size)
            self._pixmap.setDevicePixelRatio(ratio)
            self._pixmap.fill(scene.theme.paper)
        # Go on from the piece that was next, or a steady zoom would never reach the lower ones.
        turn = next((piece.top() for piece in self._pieces if piece.intersects(view.plot)), room.top())
        self._view = view
        pixels_per_bar = view.plot.width() * view.plot.height() / max(1, view.visible().sum())
        pixels = min(LARGE_PIECE_PIXELS, LARGE_PIECE_BARS * pixels_per_bar)
        self._pieces = sorted(self._cut(view, room, pixels), key=lambda piece: piece.top() < turn)
        return view

    def _slide(self, scene: Scene, old: View, shift: QPointF) -> View:
        ratio = self._pixmap.devicePixelRatio()
        room = self._room(old)
        self._view = old.moved(-shift.x(), -shift.y())
        self._pixmap.scroll(round(shift.x() * ratio), round(shift.y() * ratio), self._pixmap.rect())
        uncovered = []
        if across := shift.x():
            left = room.left() if across > 0 else room.right() + across - 1
            uncovered.append(QRectF(left, room.top(), abs(across) + 1, room.height()) & room)
        if down := shift.y():
            top = room.top() if down > 0 else room.bottom() + down - 1
            uncovered.append(QRectF(room.left(), top, room.width(), abs(down) + 1) & room)
        waiting = [piece.translated(shift) & room for piece in self._pieces]
        self._pieces = [piece for strip in uncovered for piece in self._cut(self._view, strip, PIECE_PIXELS)]
        self._pieces += [piece for piece in waiting if not piece.isEmpty()]
        with self._painter(old) as painter:
            for strip in uncovered:
                painter.fillRect(strip, scene.theme.paper)
        return self._view

    def _cut(self, view: View, part: QRectF, pixels: float) -> list[QRectF]:
        """Cuts a part into pieces between lanes, so that no bar is painted twice."""
        if not self._margin:
            return [part]
        step = ceil(pixels / part.width() / view.lane_height)
        rows = range(view.row(part.top()), view.row(part.bottom() - 0.01) + 1, step)
        return [
            QRectF(part.left(), view.row_top(n), part.width(), step * view.lane_height) & part for n in rows
        ]

    def _paint_pieces(self, scene: Scene, view: View, seen: QRectF) -> None:
        budget = QDeadlineTimer(BUDGET_MILLISECONDS, Qt.TimerType.PreciseTimer)
        self._pieces.sort(key=lambda piece: not piece.intersects(seen))
        while self._pieces:
            part = self._pieces.pop(0)
            with self._painter(view) as painter:
                painter.setClipRect(part.toAlignedRect())
                paint_body(painter, scene, replace(view, part=part), simplify=True)
            if self._margin and budget.hasExpired():
                break
        if self._pieces:
            self._again.start()

    def _painter(self, view: View) -> QPainter:
        painter = QPainter(self._pixmap)
        painter.translate(-self._room(view).topLeft())
        return painter

    def _settle(self) -> None:
        self.clear()
        self.unfinished.emit()


def _drift(kept: View, view: View, ratio: float) -> QPointF:
    """Returns how far the kept paint must move, in whole device pixels, so that old and new meet exactly."""
    across = (kept.first_place - view.first_place) * kept.scale
    down = kept.scroll - view.scroll
    return QPointF(round(across * ratio), round(down * ratio)) / ratio
