"""The fleet, the station and the travel matrix."""

from dataclasses import replace
from typing import Any

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QHBoxLayout, QMenu, QWidget

from core.i18n import _
from core.model.changes.places import add_place, arrange_places
from core.model.instance import Transport
from fjsp_desktop.common.forms import NumberBox, show_value
from fjsp_desktop.common.messages import label
from fjsp_desktop.common.moments import LARGEST
from fjsp_desktop.document.document import Document
from fjsp_desktop.editors import dialogs
from fjsp_desktop.editors.changes.travel import gaps_mirrored, mirrored, resized_fleet
from fjsp_desktop.editors.pages.page import Page
from fjsp_desktop.editors.sheets.named import copy_name
from fjsp_desktop.editors.sheets.sheet import Path
from fjsp_desktop.editors.sheets.travel import NO_TRANSPORT, Travel

MOST_VEHICLES = 9999


class TransportPage(Page):
    """The Transport tab. Until AGVs are switched on, it shows only that switch."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, _("Transport"))
        self.used = QCheckBox(_("AGVs carry jobs between machines"))
        self.vehicles = NumberBox(1, MOST_VEHICLES, decimals=0)
        self.vehicles.setValue(2)
        self.vehicles.setAccessibleName(_("AGVs"))
        self.unlimited = QCheckBox(_("Unlimited"))
        self.station = QComboBox()
        self.station.setToolTip(_("Where jobs and AGVs start"))
        self.station.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.returns = QCheckBox(_("Finished jobs return to it"))
        self.handling = NumberBox(0, LARGEST)
        self.handling.setFixedWidth(140)
        self.handling.setToolTip(_("Time to load and unload. It is added to each loaded trip."))
        self._form = QFormLayout()
        self._form.setContentsMargins(10, 10, 10, 6)
        self._form.setSpacing(6)
        self._form.addRow(self.used)
        self._form.addRow(_("AGVs"), _side_by_side(self.vehicles, self.unlimited))
        self._form.addRow(_("Station"), _side_by_side(self.station, self.returns))
        self._form.addRow(_("Handling time"), self.handling)
        without = _("Without them, a job moves to its next machine in no time.")
        with_them = _("With them, you can draw the floor and size the fleet.")
        self._form.addRow(label(f"{without}\n{with_them}", hint=True))
        self.body.addLayout(self._form)
        self.pane = self.add_table(Travel)
        self.body.addStretch()
        self.pane.add_button(self._fill_menu())
        self.setFocusProxy(self.used)

        self.used.clicked.connect(self._switch)
        self.unlimited.clicked.connect(self._set_fleet)
        self.vehicles.valueChanged.connect(self._set_fleet)
        self.station.activated.connect(self._set_station)
        self.returns.clicked.connect(self._set_return)
        self.handling.valueChanged.connect(self._set_handling)
        self.pane.model.refreshed.connect(self._show_document)
        self._show_document()

    def has_field(self, path: Path) -> bool:
        return path[:1] == ("transport",)

    def reveal(self, path: Path) -> None:
        if not self.pane.reveal(path):
            fields = {"vehicles": self.vehicles, "station": self.station, "return_to_station": self.station}
            fields["handling"] = self.handling
            fields.get(str(path[-1]), self.pane).setFocus()

    def fill_from_positions(self) -> None:
        """Asks for the places' positions and a speed, and fills the travel times from them."""
        if transport := dialogs.ask_positions(self, self.document.instance):
            self._apply(_("Fill from positions"), transport)

    def mirror_down(self) -> None:
        """Copies the upper half of the matrix into the lower."""
        self._apply(_("Mirror travel times"), mirrored(self._transport, from_above=True))

    def mirror_up(self) -> None:
        """Copies the lower half of the matrix into the upper."""
        self._apply(_("Mirror travel times"), mirrored(self._transport, from_above=False))

    def mirror_gaps(self) -> None:
        """Gives each empty cell the time of the way back."""
        self._apply(_("Mirror travel times"), gaps_mirrored(self._transport))

    @property
    def _transport(self) -> Transport:
        return self.document.instance.transport or NO_TRANSPORT

    def _apply(self, text: str, transport: Transport, **fields: Any) -> None:
        self.document.edit(text, replace(self.document.instance, transport=replace(transport, **fields)))

    def _fill_menu(self) -> QAction:
        menu = QMenu(_("Fill"), self)
        menu.addAction(_("From positions and speed…"), self.fill_from_positions)
        menu.addAction(_("Fill empty cells from the opposite direction"), self.mirror_gaps)
        menu.addAction(_("Mirror the upper half into the lower"), self.mirror_down)
        menu.addAction(_("Mirror the lower half into the upper"), self.mirror_up)
        return menu.menuAction()

    def _switch(self, used: bool) -> None:
        instance = self.document.instance
        if used:
            places = [(machine.name, None) for machine in instance.machines]
            self._apply(_("Add transport"), arrange_places(NO_TRANSPORT, places))
            if places:
                self.pane.view.select([0], Travel.first_typed_column)
        else:
            jobs = tuple(replace(job, location=None) for job in instance.jobs)
            self.document.edit(
                _("Remove transport"), replace(instance, transport=None, fixed_trips=(), jobs=jobs)
            )

    def _set_fleet(self) -> None:
        count = None if self.unlimited.isChecked() else int(self.vehicles.value())
        self.document.edit(_("Set fleet size"), resized_fleet(self.document.instance, count))

    def _set_station(self, index: int) -> None:
        transport = self._transport
        name = self.station.itemData(index)
        if index == self.station.count() - 1:
            taken = set(transport.places)
            name = copy_name(_("Station"), taken) if _("Station") in taken else _("Station")
            transport = add_place(transport, name)
        returns = transport.return_to_station and name is not None
        self._apply(_("Set station"), transport, station=name, return_to_station=returns)

    def _set_handling(self, time: float) -> None:
        self._apply(
            _("Set handling time"), self._transport, handling=int(time) if time.is_integer() else time
        )

    def _set_return(self, returns: bool) -> None:
        self._apply(_("Set return to station"), self._transport, return_to_station=returns)

    def _show_document(self) -> None:
        used = self.document.instance.transport is not None
        transport = self._transport
        self.used.setChecked(used)
        handled = used and (self.everything or transport.handling != 0 or self.handling.hasFocus())
        for row, shown in enumerate((True, used, used, handled, not used)):
            self._form.setRowVisible(row, shown)
        self.pane.setVisible(used)
        self.unlimited.setChecked(transport.vehicles is None)
        self.vehicles.setEnabled(transport.vehicles is not None)
        show_value(self.vehicles, transport.vehicles or self.vehicles.value())
        show_value(self.handling, transport.handling)
        self.station.clear()
        self.station.addItem(_("None"))
        for place in transport.places:
            self.station.addItem(place, place)
        self.station.addItem(_("Add a new station"))
        self.station.setCurrentIndex(self.station.findData(transport.station) if transport.station else 0)
        self.returns.setChecked(transport.return_to_station)
        self.returns.setEnabled(transport.station is not None)


def _side_by_side(field: QWidget, option: QCheckBox) -> QHBoxLayout:
    field.setFixedWidth(140)
    layout = QHBoxLayout()
    layout.addWidget(field)
    layout.addWidget(option, 1)
    return layout
