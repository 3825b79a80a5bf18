"""Drawing the floor with the mouse and the keys. The canvas reports each change, and makes none itself."""

import math
from collections.abc import Callable
from dataclasses import replace
from enum import Enum, auto
from functools import partial

from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QMenu

from core.floor.edits import Sketch, nearest_on
from core.i18n import _
from core.layout.positions import Point
from core.layout.ways import Network
from core.model.floor import Aisle
from fjsp_desktop.floor.canvas import REACH, FloorCanvas
from fjsp_desktop.floor.dialogs import ask_about_aisle

NUDGES: dict[int, Point] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}
SNAP = 8
"""Points go to round positions at most so many pixels apart."""


class Tool(Enum):
    """What a click or a drag does in the Layout view."""

    MOVE = auto()
    AISLE = auto()
    ONE_WAY = auto()
    MEASURE = auto()


class EditingCanvas(FloorCanvas):
    """A floor canvas on which places are moved and aisles drawn, while its scene is one for editing."""

    edited = Signal(str, object)
    """The undo step's name, and the changed shop."""
    measured = Signal(float)
    """The length, at today's scale, of the line that the user drew."""

    def __init__(self) -> None:
        super().__init__()
        self.tool = Tool.MOVE
        self._is_panning = False
        self._start: Point | None = None
        """Where the line that is being drawn begins."""
        self._dragged: tuple[str, QPointF, Network] | None = None
        """The point that is being dragged, its offset from the pointer, and the floor before."""

    @property
    def _network(self) -> Network:
        assert self.scene is not None
        return self.scene.network

    @property
    def _is_editing(self) -> bool:
        return self.scene is not None and self.scene.editing

    @property
    def is_moving_a_point(self) -> bool:
        return self._dragged is not None

    def use(self, tool: Tool) -> None:
        """Changes to this tool, and ends what the one before had begun."""
        self.tool = tool
        self.cancel_gesture()

    def cancel_gesture(self) -> None:
        """Ends the line, or takes back the drag, that is under way."""
        if self._dragged:
            _name, _offset, before = self._dragged
            self._pressed = None
            self.mark(network=before)
        self._start = None
        self._dragged = None
        self.mark(draft_line=None, picked=None)

    def click(self, pixel: QPointF) -> None:
        if not self._is_editing:
            super().click(pixel)
        elif self.tool is Tool.MOVE:
            self.mark(picked=self.point_at(pixel) or self.aisle_at(pixel))
        else:
            self._draw_to(pixel)

    def drag(self, start: QPointF, pixel: QPointF) -> None:
        if self._is_editing and self.tool is not Tool.MOVE:
            self._start = self._start or self._target(start)
            self.hover(pixel)
            return
        if self._is_editing and not (self._dragged or self._is_panning) and (name := self.point_at(start)):
            self.hold_view()
            self._dragged = name, self.frame.pixels[name] - start, self._network
        if self._dragged:
            name, offset, before = self._dragged
            sketch = Sketch.of(before)
            sketch.points[name] = self._snapped(pixel + offset, before, name)
            self.mark(network=Network(sketch.shop()), picked=name)
        else:
            self._is_panning = True
            super().drag(start, pixel)

    def drop(self, pixel: QPointF) -> None:
        self._is_panning = False
        if self._dragged:
            name, offset, before = self._dragged
            spot = self._snapped(pixel + offset, before, name)
            self.cancel_gesture()
            self._change(_("Move on the floor"), lambda sketch: sketch.move(name, spot))
        elif self._is_editing and self._start:
            self._draw_to(pixel)
            self.cancel_gesture()

    def hover(self, pixel: QPointF) -> None:
        shapes = Qt.CursorShape
        if not self._is_editing:
            super().hover(pixel)
        elif self.tool is Tool.MOVE:
            self.setCursor(shapes.OpenHandCursor if self.point_at(pixel) else shapes.ArrowCursor)
        else:
            self.setCursor(shapes.CrossCursor)
            self.mark(draft_line=(self._start or self._target(pixel), self._target(pixel)))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self._is_editing:
            self.cancel_gesture()
        else:
            super().mouseDoubleClickEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        picked = self.scene.picked if self.scene else None
        if self._is_editing and event.key() == Qt.Key.Key_Escape:
            self.cancel_gesture()
        elif picked and event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self._remove(picked)
        elif isinstance(picked, str) and event.key() in NUDGES:
            x, y = self._network.points[picked]
            right, up = NUDGES[event.key()]
            step = self.frame.round_length(SNAP)
            self._change(
                _("Move on the floor"), lambda sketch: sketch.move(picked, (x + right * step, y + up * step))
            )
            self.mark(picked=picked if picked in self._network.points else None)
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        pixel = QPointF(event.pos())
        was_drawing = self._start is not None
        self.cancel_gesture()
        if self._is_editing and not was_drawing and (picked := self.point_at(pixel) or self.aisle_at(pixel)):
            self.mark(picked=picked)
            menu = self.menu_for(picked)
            menu.exec(event.globalPos())
            menu.deleteLater()

    def menu_for(self, picked: str | Aisle) -> QMenu:
        """Returns the right-click menu of an aisle, or of a point given by its name."""
        menu = QMenu(self)
        if isinstance(picked, Aisle):
            turned = replace(picked, origin=picked.destination, destination=picked.origin)
            choices = {_("Make it one-way"): replace(picked, one_way=True)}
            if picked.one_way:
                choices = {_("Make it two-way"): replace(picked, one_way=False), _("Reverse it"): turned}
            if picked.wide:
                choices[_("Make it narrow: one direction at a time")] = replace(picked, wide=False)
            elif not picked.one_way:
                choices[_("Make it wide: AGVs can pass")] = replace(picked, wide=True)
            open_or_close = _("Open it") if picked.closed else _("Close it")
            choices[open_or_close] = replace(picked, closed=not picked.closed)
            for text, new in choices.items():
                menu.addAction(text, partial(self._change_aisle, picked, new))
            menu.addAction(_("Length, speed and block…"), partial(self._ask_about_aisle, picked))
        else:
            text = (
                _("AGVs no longer charge here") if picked in self._network.chargers else _("AGVs charge here")
            )
            toggle = partial(Sketch.toggle_charger, name=picked)
            menu.addAction(text, partial(self._change, _("Change the chargers"), toggle))
        text = _("Remove the aisle") if isinstance(picked, Aisle) else _("Remove the aisles here")
        menu.addAction(text, partial(self._remove, picked))
        return menu

    def _change_aisle(self, aisle: Aisle, new: Aisle) -> None:
        self._change(_("Change an aisle"), partial(Sketch.change, aisle=aisle, new=new))

    def _ask_about_aisle(self, aisle: Aisle) -> None:
        if new := ask_about_aisle(self, self._network, aisle):
            self._change_aisle(aisle, new)

    def _remove(self, picked: str | Aisle) -> None:
        if isinstance(picked, Aisle):
            self._change(_("Remove the aisle"), partial(Sketch.change, aisle=picked, new=None))
        else:
            self._change(_("Remove the aisles here"), partial(Sketch.remove_aisles_at, name=picked))

    def _change(self, text: str, change: Callable[[Sketch], object]) -> None:
        self.hold_view()
        sketch = Sketch.of(self._network)
        change(sketch)
        self.edited.emit(text, sketch.shop())

    def _draw_to(self, pixel: QPointF) -> None:
        """Draws from the last click to this one.

        The next click goes on from here, until one falls on the same spot.
        """
        start = self._start
        end = self._target(pixel)
        self._start = end
        if start == end:
            self.cancel_gesture()
        elif start and self.tool is Tool.MEASURE:
            self.cancel_gesture()
            self.measured.emit(math.dist(start, end))
        elif start:
            one_way = self.tool is Tool.ONE_WAY
            self._change(
                _("Draw an aisle"),
                lambda sketch: sketch.connect(sketch.point_at(start), sketch.point_at(end), one_way),
            )

    def _target(self, pixel: QPointF) -> Point:
        if self.tool is Tool.MEASURE:
            return self.frame.metres(pixel)
        name = self.point_at(pixel)
        return self._network.points[name] if name else self._snapped(pixel, self._network)

    def _snapped(self, pixel: QPointF, network: Network, moved: str | None = None) -> Point:
        """Returns the position for a pixel: in line with a near point or else a round one, and on a near
        aisle.
        """
        frame = self.frame
        step = frame.round_length(SNAP)
        reach = REACH / frame.view.scale
        others = [point for name, point in network.points.items() if name != moved]
        if self._start:
            others.append(self._start)

        def along(axis: int) -> float:
            value = frame.metres(pixel)[axis]
            nearest = min((point[axis] for point in others), key=lambda at: abs(at - value), default=math.inf)
            return nearest if abs(nearest - value) <= reach else round(value / step) * step

        spot = along(0), along(1)
        on_aisles = [
            nearest_on(spot, network.points[aisle.origin], network.points[aisle.destination])
            for aisle in network.aisles
            if moved not in (aisle.origin, aisle.destination)
        ]
        near = [point for point in on_aisles if math.dist(point, spot) <= reach]
        return min(near, key=partial(math.dist, spot), default=spot)
