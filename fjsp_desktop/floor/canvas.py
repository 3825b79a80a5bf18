"""The floor on screen: zooming, panning, and selecting jobs and AGVs. `EditingCanvas` adds the drawing."""

import math
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPixmap, QWheelEvent
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from core.floor.edits import nearest_on
from core.floor.replay import Stay
from core.i18n import _
from core.model.floor import Aisle
from fjsp_desktop.common.messages import tooltip
from fjsp_desktop.floor.paint.background import paint_background, round_pen
from fjsp_desktop.floor.paint.frame import Frame, View
from fjsp_desktop.floor.paint.replay import HitBox, paint_replay
from fjsp_desktop.floor.paint.scene import Scene
from fjsp_desktop.floor.tooltips import describe_aisle, describe_point, describe_stay
from fjsp_desktop.gantt.paint.colours import theme_for

REACH = 9
"""Pixels within which the pointer is on a point or an aisle."""
ZOOM_STEP = 1.25
SCALES = 1e-9, 2000
"""The fewest and the most pixels per metre."""
_MOVING = {"time", "job", "vehicle", "draft_line"}
"""The fields of a scene that leave its background as it is."""


class FloorCanvas(QWidget):
    """Shows a scene, and keeps its background as a picture so that a replay repaints only what moves."""

    chosen = Signal(object, object)
    """The job and the AGV that were clicked; each may be None."""

    def __init__(self) -> None:
        super().__init__()
        self.scene: Scene | None = None
        self.hit_boxes: list[HitBox] = []
        self._view: View | None = None
        """None shows the whole floor."""
        self._frame: Frame | None = None
        self._background: QPixmap | None = None
        self._pressed: QPointF | None = None
        self._is_dragging = False
        self.setAccessibleName(_("Floor"))
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(320, 120)
        self.setMouseTracking(True)

    @property
    def frame(self) -> Frame:
        assert self.scene is not None
        self._frame = self._frame or Frame(self.scene, QRectF(self.rect()), self._view)
        return self._frame

    def show_scene(self, scene: Scene | None) -> None:
        """Shows this scene, in the window's theme."""
        self.scene = scene and replace(scene, theme=theme_for(self.palette()))
        self._redraw()

    def mark(self, **fields: Any) -> None:
        """Replaces these fields of the scene, and repaints as much as they affect."""
        if self.scene:
            self.scene = replace(self.scene, **fields)
            if fields.keys() <= _MOVING:
                self.update()
            else:
                self._redraw()

    def fit(self) -> None:
        """Zooms so that the whole floor is in view."""
        self._look(None)

    def hold_view(self) -> None:
        """Keeps the present zoom, so that the floor does not slide away under the pointer while it is
        changed.
        """
        self._view = self.frame.view

    def zoom(self, factor: float, pixel: QPointF | None = None) -> None:
        """Zooms by this factor around a pixel, or around the middle."""
        if self.scene:
            frame = self.frame
            scale = min(max(frame.view.scale * factor, SCALES[0]), SCALES[1])
            x, y = frame.metres(pixel or frame.area.center())
            centre_x, centre_y = frame.view.centre
            kept = frame.view.scale / scale
            self._look(View(scale, (x + (centre_x - x) * kept, y + (centre_y - y) * kept)))

    def stay_at(self, pixel: QPointF) -> Stay | None:
        """Returns the job or the AGV that is drawn at this pixel."""
        return next((spot.stay for spot in reversed(self.hit_boxes) if spot.box.contains(pixel)), None)

    def point_at(self, pixel: QPointF) -> str | None:
        """Returns the name of the junction at this pixel, or of the place whose stop or card is there."""
        frame = self.frame
        near = [name for name, at in frame.pixels.items() if (at - pixel).manhattanLength() <= REACH + 3]
        if near:
            return min(near, key=lambda name: (frame.pixels[name] - pixel).manhattanLength())
        return next((name for name, card in frame.cards.items() if card.box.contains(pixel)), None)

    def aisle_at(self, pixel: QPointF) -> Aisle | None:
        """Returns the nearest aisle within reach of this pixel."""
        assert self.scene is not None
        network = self.scene.network
        spot = self.frame.metres(pixel)

        def distance(aisle: Aisle) -> float:
            ends = network.points[aisle.origin], network.points[aisle.destination]
            return math.dist(spot, nearest_on(spot, *ends)) * self.frame.view.scale

        return min(
            (aisle for aisle in network.aisles if distance(aisle) <= REACH), key=distance, default=None
        )

    def click(self, pixel: QPointF) -> None:
        """Selects the job or the AGV at this pixel, or nothing."""
        stay = self.stay_at(pixel)
        self.chosen.emit(stay and stay.job, stay and stay.vehicle)

    def drag(self, start: QPointF, pixel: QPointF) -> None:
        """Pans the floor as the pointer moves from `start` to `pixel`."""
        frame = self.frame
        self._look(View(frame.view.scale, frame.metres(frame.area.center() + start - pixel)))
        self._pressed = pixel

    def drop(self, pixel: QPointF) -> None:
        """Ends a drag. After a pan there is nothing to do."""

    def hover(self, pixel: QPointF) -> None:
        """Gives the pointer the shape that suits what is under it."""
        shapes = Qt.CursorShape
        self.setCursor(shapes.PointingHandCursor if self.stay_at(pixel) else shapes.ArrowCursor)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if (scene := self.scene) is None:
                painter.fillRect(self.rect(), theme_for(self.palette()).paper)
                return
            painter.drawPixmap(0, 0, self._painted_background(scene))
            self.hit_boxes = paint_replay(painter, scene, self.frame)
            if scene.draft_line:
                start, end = map(self.frame.at, scene.draft_line)
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(round_pen(scene.theme.accent, 3))
                painter.drawLine(start, end)
                painter.drawEllipse(end, 4, 4)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.scene and event.button() == Qt.MouseButton.LeftButton:
            self._pressed = event.position()
            self._is_dragging = False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixel = event.position()
        if self.scene and self._pressed is not None and event.buttons():
            if (pixel - self._pressed).manhattanLength() >= QApplication.startDragDistance():
                self._is_dragging = True
            if self._is_dragging:
                self.drag(self._pressed, pixel)
        elif self.scene:
            self.hover(pixel)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self.scene and self._pressed is not None:
            self._pressed = None
            if self._is_dragging:
                self.drop(event.position())
            else:
                self.click(event.position())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if not self.stay_at(event.position()):
            self.fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(ZOOM_STEP ** (event.angleDelta().y() / 120), event.position())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.chosen.emit(None, None)
        elif event.text() in ("+", "=", "-"):
            self.zoom(1 / ZOOM_STEP if event.text() == "-" else ZOOM_STEP)
        else:
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.PaletteChange) and "scene" in vars(self):
            self.show_scene(self.scene)
        elif isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), tooltip(self._describe(QPointF(event.pos()))), self)
            return True
        return super().event(event)

    def _describe(self, pixel: QPointF) -> str:
        if (scene := self.scene) is None:
            return ""
        if stay := self.stay_at(pixel):
            return describe_stay(scene, stay)
        if name := self.point_at(pixel):
            return describe_point(scene, name)
        return describe_aisle(scene, aisle) if (aisle := self.aisle_at(pixel)) else ""

    def _look(self, view: View | None) -> None:
        self._view = view
        self._redraw()

    def _redraw(self) -> None:
        self._frame = None
        self._background = None
        self.hit_boxes = []
        self.update()

    def _painted_background(self, scene: Scene) -> QPixmap:
        ratio = self.devicePixelRatioF()
        if self._background is None or self._background.devicePixelRatio() != ratio:
            self._background = QPixmap(self.size() * ratio)
            self._background.setDevicePixelRatio(ratio)
            with QPainter(self._background) as painter:
                paint_background(painter, scene, self.frame)
        return self._background
