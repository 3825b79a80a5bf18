"""The few inputs that decide a fleet study, each with what it is taken to be. They are the shop's data."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLabel, QMenu, QPushButton, QSizePolicy, QWidget

from core.i18n import _
from core.layout.ways import Network
from core.model.floor import Battery
from core.model.instance import SECONDS_PER_UNIT
from core.model.limits import MAX_TIME
from core.model.problems import InputError
from core.model.wording import some_names
from core.project import fleet
from core.project.outcome import Command
from fjsp_desktop.common import messages
from fjsp_desktop.common.forms import NumberBox, show_value
from fjsp_desktop.common.moments import UNIT_NAMES
from fjsp_desktop.common.speeds import speed_unit
from fjsp_desktop.common.waiting import wait_for
from fjsp_desktop.document.document import Document

FIELD_WIDTH = 130
RUNNING_PER_CHARGING = 6
"""A new battery is taken to run this many times as long as it charges."""


class FleetAssumptions(QWidget):
    """Edits the speed, handling time, load and battery of the shop's AGVs. Each change is an undo step."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.speed = NumberBox(0.001, 1e6)
        self.handling = NumberBox(0, MAX_TIME)
        self.pieces = NumberBox(0, MAX_TIME)
        self.running = NumberBox(0, MAX_TIME)
        self.running.setSpecialValueText(_("No battery"))
        self.charging = NumberBox(0, MAX_TIME)
        self.charging.setAccessibleName(_("Charging time"))
        self.chargers = QPushButton(autoDefault=False)
        self.chargers.setAccessibleName(_("The places that charge"))
        self.chargers.setMenu(QMenu(self))
        self.chargers.menu().aboutToShow.connect(self._list_chargers)
        self.notes: dict[QWidget, QLabel] = {}
        self._charging_row = QWidget()
        self._lay_out()
        self.speed.valueChanged.connect(self._set_speed)
        self.handling.valueChanged.connect(self._set_handling)
        self.pieces.valueChanged.connect(self._set_pieces)
        self.running.valueChanged.connect(self._set_battery_times)
        self.charging.valueChanged.connect(self._set_battery_times)

    def refresh(self) -> None:
        """Shows the document's values."""
        shop = self._document.instance
        if shop.transport is None:
            return
        network = Network(shop)
        for box in (self.handling, self.running, self.charging):
            box.setSuffix(" " + _(UNIT_NAMES.get(shop.time_unit, "")))
        self._show_speed(network)
        show_value(self.handling, shop.transport.handling)
        if shop.transport.handling:
            self._note(self.handling, _("To load and unload, for each trip."))
        else:
            self._note(
                self.handling, _("Loading and unloading take no time. Real AGVs need some."), is_guess=True
            )
        self._show_pieces()
        self._show_battery(network)

    def _lay_out(self) -> None:
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(4)
        grid.setColumnStretch(2, 1)
        titles = {
            self.speed: _("Speed"),
            self.handling: _("Handling time"),
            self.pieces: _("Pieces per trip"),
            self.running: _("Battery runs for"),
        }
        for row, (field, title) in enumerate(titles.items()):
            caption = messages.label(title)
            caption.setBuddy(field)
            field.setAccessibleName(title)
            field.setFixedWidth(FIELD_WIDTH)
            note = messages.label(hint=True)
            self.notes[field] = note
            note.setWordWrap(False)
            note.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            rest = QHBoxLayout()
            if field is self.running:
                rest.addWidget(self._charging_row)
            rest.addWidget(note, 1)
            grid.addWidget(caption, row, 0)
            grid.addWidget(field, row, 1)
            grid.addLayout(rest, row, 2)
        self.charging.setFixedWidth(FIELD_WIDTH - 30)
        charging = QHBoxLayout(self._charging_row)
        charging.setContentsMargins(0, 0, 8, 0)
        for widget in (messages.label(_("Charging time")), self.charging, self.chargers):
            charging.addWidget(widget)

    def _note(self, field: QWidget, text: str, is_guess: bool = False) -> None:
        note = self.notes[field]
        note.setText(text)
        note.setToolTip(messages.tooltip(text))
        note.setStyleSheet("QLabel { color: palette(text); font-weight: 600 }" if is_guess else "")

    def _show_speed(self, network: Network) -> None:
        self.speed.setSuffix(" " + speed_unit(network.instance))
        self.speed.setEnabled(network.is_drawn)
        self.speed.setSpecialValueText("" if network.is_drawn else _("As entered"))
        show_value(self.speed, round(network.speed, 3) if network.is_drawn else 0)
        if not network.aisles:
            self._note(self.speed, _("No aisles are drawn, so AGVs never meet on their way."), is_guess=True)
        elif network.transport.speed is None:
            self._note(self.speed, _("No speed is given, so this is one metre a second."), is_guess=True)
        else:
            metres = round(network.speed / SECONDS_PER_UNIT.get(network.instance.time_unit, 1), 2)
            self._note(
                self.speed, _("That is {metres:g} m/s. The travel times follow it.").format(metres=metres)
            )

    def _show_pieces(self) -> None:
        given = {job.per_trip for job in self._document.instance.jobs}
        self.pieces.setSpecialValueText(_("By order") if len(given) > 1 else _("Whole order"))
        common = next(iter(given)) if len(given) == 1 else None
        show_value(self.pieces, common or 0)
        if len(given) > 1:
            self._note(self.pieces, _("Orders have their own. A number here replaces them all."))
        elif any(given):
            self._note(self.pieces, _("A larger order takes several trips."))
        else:
            has_lots = any(job.quantity > 1 for job in self._document.instance.jobs)
            self._note(self.pieces, _("An AGV carries all of an order's pieces at once."), is_guess=has_lots)

    def _show_battery(self, network: Network) -> None:
        battery = network.floor.battery
        show_value(self.running, battery.running_time if battery else 0)
        show_value(self.charging, battery.charging_time if battery else 0)
        self._charging_row.setVisible(battery is not None)
        places = (
            _("at {places}").format(places=some_names(network.chargers)) if network.chargers else _("Nowhere")
        )
        shown = self.fontMetrics().elidedText(places, Qt.TextElideMode.ElideRight, 2 * FIELD_WIDTH)
        self.chargers.setText(shown.replace("&", "&&"))
        if battery:
            self._note(self.running, _("Batteries start full."))
        else:
            self._note(self.running, _("AGVs never charge."), is_guess=True)

    def _list_chargers(self) -> None:
        network = Network(self._document.instance)
        menu = self.chargers.menu()
        menu.clear()
        for name in dict.fromkeys([*network.chargers, *network.places]):
            action = menu.addAction(name.replace("&", "&&"))
            action.setCheckable(True)
            action.setChecked(name in network.chargers)
            action.triggered.connect(partial(self._set_charger, name))

    def _perform(self, text: str, command: Command) -> None:
        try:
            self._document.perform(text, command, partial(wait_for, self, text))
        except InputError as error:
            messages.warn(self, _("That cannot be done."), error.problems)
        self.refresh()

    def _set_speed(self, speed: float) -> None:
        self._perform(_("Set the AGVs' speed"), partial(fleet.set_speed, speed=speed))

    def _set_handling(self, time: float) -> None:
        self._perform(_("Handling time"), partial(fleet.set_handling, handling=time))

    def _set_pieces(self, pieces: float) -> None:
        self._perform(_("Pieces per trip"), partial(fleet.set_pieces_per_trip, pieces=pieces or None))

    def _set_battery_times(self) -> None:
        network = Network(self._document.instance)
        running = self.running.value()
        charging = self.charging.value()
        chargers = tuple(network.chargers)
        if network.floor.battery is None:
            charging = round(running / RUNNING_PER_CHARGING, 1)
            station = network.transport.station
            chargers = chargers or ((station,) if station else network.places[:1])
        battery = Battery(running, charging) if running else None
        self._perform(_("Battery"), partial(fleet.set_battery, battery=battery, chargers=chargers))

    def _set_charger(self, name: str, charges: bool) -> None:
        network = Network(self._document.instance)
        others = tuple(charger for charger in network.chargers if charger != name)
        chargers = (*others, name) if charges else others
        command = partial(fleet.set_battery, battery=network.floor.battery, chargers=chargers)
        self._perform(_("Change the chargers"), command)
