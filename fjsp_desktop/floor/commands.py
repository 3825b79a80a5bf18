"""The tools for drawing the floor. Each change is one undo step."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMenu

from core.floor.edits import Sketch, with_floor
from core.i18n import N_, _
from core.layout.positions import bounds
from core.layout.ways import Network
from core.model.floor import HallPicture
from core.model.instance import Instance
from core.model.problems import InputError
from core.project.fleet import fill_travel_times
from fjsp_desktop.common import messages
from fjsp_desktop.common.actions import add_actions, make_action
from fjsp_desktop.common.forms import NumberBox, show_value
from fjsp_desktop.common.speeds import speed_unit
from fjsp_desktop.common.waiting import wait_for
from fjsp_desktop.document.document import Document
from fjsp_desktop.floor import dialogs
from fjsp_desktop.floor.editing import EditingCanvas, Tool
from fjsp_desktop.floor.paint.scene import decoded

HINTS = {
    Tool.MOVE: N_("Drag machines into place, then draw aisles. Right-click an aisle to change it."),
    Tool.AISLE: N_("Click from machine to machine, or on the floor for a corner. Esc ends the aisle."),
    Tool.ONE_WAY: N_("Click from point to point in the driving direction. Esc ends the aisle."),
    Tool.MEASURE: N_("Click both ends of something whose length you know."),
}


class FloorCommands(QObject):
    """Holds the actions of the Layout view, and hands each change of the floor to the document."""

    tool_changed = Signal()

    def __init__(self, document: Document, canvas: EditingCanvas) -> None:
        super().__init__(canvas)
        self._document = document
        self._canvas = canvas
        act = partial(make_action, self)
        group = QActionGroup(self)
        group.setExclusionPolicy(QActionGroup.ExclusionPolicy.ExclusiveOptional)
        titles = {Tool.MOVE: _("Move"), Tool.AISLE: _("Draw aisle"), Tool.ONE_WAY: _("Draw one-way")}
        self.tools = {
            tool: group.addAction(act(title, partial(self.use, tool))) for tool, title in titles.items()
        }
        for action in self.tools.values():
            action.setCheckable(True)
        self.speed = NumberBox(0.001, 1e6)
        self.speed.setAccessibleName(_("The AGVs' speed"))
        self.speed.setToolTip(_("The AGVs' speed"))
        self.speed.setFixedWidth(112)
        self.speed.valueChanged.connect(self._set_speed)
        # Enter leaves the field, so that Ctrl+Z undoes the change and not just the typing.
        self.speed.lineEdit().returnPressed.connect(canvas.setFocus)
        self.fill = act(_("Fill travel times"), self._fill)
        self.paste = act(_("Positions and aisles as tables…"), self._paste)
        self.add_picture = act(_("Picture of the hall…"), self._add_picture)
        self.remove_picture = act(_("Remove the picture"), self._remove_picture)
        self.measure = act(_("Set the scale by a known length"), partial(self.use, Tool.MEASURE))
        self.clear = act(_("Start again from the travel times"), self._clear)
        menu = QMenu(_("More"), canvas)
        self.more: QAction = menu.menuAction()
        add_actions(
            menu,
            [self.add_picture, self.measure, self.remove_picture, None, self.paste, self.fill, self.clear],
        )
        canvas.edited.connect(self.apply)
        canvas.measured.connect(self._set_scale)
        self.use(Tool.MOVE)

    @property
    def hint(self) -> str:
        return _(HINTS[self._canvas.tool])

    def use(self, tool: Tool) -> None:
        """Makes this the tool that the mouse works with."""
        self._canvas.use(tool)
        self._canvas.setFocus()
        for other, action in self.tools.items():
            action.setChecked(other is tool)
        self.tool_changed.emit()

    def show_floor(self, network: Network) -> None:
        """Brings the speed box and the picture's commands up to date with this floor."""
        self.speed.setSuffix(" " + speed_unit(network.instance))
        show_value(self.speed, round(network.speed, 3))
        self.remove_picture.setEnabled(network.floor.picture is not None)

    def apply(self, text: str, instance: Instance) -> None:
        """Takes over the floor of `instance`, as one undo step called `text`."""
        self._document.apply(text, with_floor(self._document.project, instance))

    def _sketch(self) -> Sketch:
        return Sketch.of(Network(self._document.instance))

    def _set_speed(self, speed: float) -> None:
        # The positions are stored first, as those that come from the travel times would follow the speed.
        shop = self._sketch().shop()
        assert shop.transport is not None
        self.apply(_("Set the AGVs' speed"), replace(shop, transport=replace(shop.transport, speed=speed)))

    def _fill(self) -> None:
        waiting = partial(wait_for, self._canvas, _("Finding the shortest ways…"))
        try:
            self._document.perform(_("Fill travel times"), fill_travel_times, waiting)
        except InputError as error:
            messages.warn(self._canvas, _("The travel times cannot be filled yet."), error.problems)

    def _paste(self) -> None:
        if shop := dialogs.ask_for_tables(self._canvas, Network(self._document.instance)):
            self._apply_and_fit(_("Positions and aisles"), shop)

    def _add_picture(self) -> None:
        if not (image := dialogs.ask_for_picture(self._canvas)):
            return
        sketch = self._sketch()
        size = decoded(image).size()
        left, bottom, right, top = bounds(sketch.points.values())
        hint = _("A guess will do. You can correct it later with More > Set the scale by a known length.")
        usual = sketch.picture.width if sketch.picture else 100
        if not (width := dialogs.ask_for_length(self._canvas, _("Its width in metres"), hint, usual)):
            return
        height = width * size.height() / size.width()
        if not sketch.network.transport.positions:  # nobody has placed them, so they start inside the hall
            factor = 0.7 * min(width / (right - left or 1), height / (top - bottom or 1))
            sketch.rescale(factor)
            left, bottom, right, top = bounds(sketch.points.values())
        corner = round((left + right - width) / 2, 3), round((bottom + top + height) / 2, 3)
        if sketch.picture:
            corner = sketch.picture.left, sketch.picture.top
        sketch.picture = HallPicture(image, *corner, width)
        self._apply_and_fit(_("Picture of the hall"), sketch.shop())

    def _remove_picture(self) -> None:
        self._apply_and_fit(_("Remove the picture"), replace(self._sketch(), picture=None).shop())

    def _set_scale(self, drawn: float) -> None:
        hint = _("The picture, the places and the aisles are scaled together.")
        self.use(Tool.MOVE)
        if metres := dialogs.ask_for_length(self._canvas, _("This line's length in metres"), hint, drawn):
            sketch = self._sketch()
            sketch.rescale(metres / drawn)
            self._apply_and_fit(_("Scale"), sketch.shop())

    def _clear(self) -> None:
        shop = self._document.instance
        assert shop.transport is not None
        bare = replace(shop, transport=replace(shop.transport, positions={}, floor=None))
        self._apply_and_fit(_("Start again from the travel times"), bare)

    def _apply_and_fit(self, text: str, instance: Instance) -> None:
        self.apply(text, instance)
        self._canvas.fit()
