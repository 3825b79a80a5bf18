"""The small questions that the editors ask."""

from dataclasses import replace
from datetime import date, datetime, time, timedelta

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QListWidget, QListWidgetItem, QPushButton, QWidget

from core.i18n import _
from core.model.instance import SECONDS_PER_UNIT, Instance, Moment, Transport
from core.model.project import Project
from fjsp_desktop.common.forms import FormDialog, NumberBox, refusal
from fjsp_desktop.common.moments import UNIT_NAMES, DateEdit, MomentEdit
from fjsp_desktop.document.document import Document
from fjsp_desktop.editors.changes.travel import from_positions
from fjsp_desktop.editors.pane import SheetPane
from fjsp_desktop.editors.sheets.travel import Positions

CHECKED, UNCHECKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


def next_monday() -> datetime:
    today = date.today()
    return datetime.combine(today + timedelta(days=-today.weekday() % 7), time(6))


def ask_start(parent: QWidget) -> datetime | None:
    dialog = FormDialog(
        parent, _("Plan start"), _("Set shifts"), _("Shifts follow the clock, so the plan needs a start.")
    )
    dialog.form.addRow(_("Plan start"), start := DateEdit(next_monday()))
    return dialog.ask(start.value)


def ask_holiday(parent: QWidget, instance: Instance) -> tuple[Moment, Moment] | None:
    dialog = FormDialog(
        parent, _("Add holiday"), _("Add"), _("This is added to the downtime of every machine.")
    )
    first: Moment = 0
    last: Moment = 86400 / SECONDS_PER_UNIT[instance.time_unit]
    if instance.start:
        first, last = (datetime.combine(instance.start.date() + timedelta(days), time()) for days in (1, 2))
    dialog.form.addRow(_("From"), begin := MomentEdit(instance, first))
    dialog.form.addRow(_("To"), end := MomentEdit(instance, last))

    def answer() -> tuple[Moment, Moment]:
        if end.units() <= begin.units():
            raise refusal(_("It must end after it begins."))
        return begin.moment(), end.moment()

    return dialog.ask(answer)


def ask_machines(parent: QWidget, instance: Instance, source: int) -> list[int]:
    hint = _('The ticked machines get this table of "{machine}" in place of their own.')
    dialog = FormDialog(
        parent, _("Copy to other machines"), _("Copy"), hint.format(machine=instance.machines[source].name)
    )
    names, every = QListWidget(), QPushButton(_("Tick all"), autoDefault=False)
    items = {
        at: QListWidgetItem(machine.name, names)
        for at, machine in enumerate(instance.machines)
        if at != source
    }

    def tick(state: Qt.CheckState) -> None:
        for item in items.values():
            item.setCheckState(state)

    def ticked() -> list[int]:
        if chosen := [at for at, item in items.items() if item.checkState() == CHECKED]:
            return chosen
        raise refusal(_("Tick at least one machine."))

    tick(UNCHECKED)
    names.setSpacing(2)
    every.clicked.connect(lambda: tick(CHECKED))
    dialog.form.addRow(names)
    dialog.form.addRow(every)
    return dialog.ask(ticked) or []


def ask_positions(parent: QWidget, instance: Instance) -> Transport | None:
    """The transport with its matrix filled from each place's x and y."""
    hint = _("Give each place's x and y, in metres for example. Every travel time is replaced.")
    dialog = FormDialog(parent, _("Fill from positions"), _("Fill"), hint)
    draft = Document(Project(instance), dialog)
    pane = SheetPane(draft, Positions, _("Positions"))
    pane.tools.hide()
    pane.setMinimumHeight(260)
    pane.view.horizontalHeader().setSectionResizeMode(pane.view.horizontalHeader().ResizeMode.Stretch)
    speed = NumberBox(0.001, 1e6)
    speed.setValue(Positions(instance).transport.speed or SECONDS_PER_UNIT[instance.time_unit])
    route = QComboBox()
    route.addItems([_("Along aisles (x, then y)"), _("In a straight line")])
    dialog.form.addRow(pane)
    dialog.form.addRow(_("Distance per {unit}").format(unit=_(UNIT_NAMES[instance.time_unit])), speed)
    dialog.form.addRow(_("AGVs drive"), route)

    def answer() -> Transport:
        if pane.refusal.isVisible():
            # Closing now would use the cell's old value and take the reason out of sight.
            pane.refusal.hide()
            raise refusal(pane.refusal.text())
        sheet = Positions(draft.instance)
        if unplaced := sheet.unplaced():
            raise refusal(_('"{place}" needs both an x and a y.').format(place=unplaced[0]))
        placed = replace(sheet.transport, positions=dict(sheet.rows))
        if len(set(placed.positions.values())) < 2:
            raise refusal(_("All places are at one spot."))
        return from_positions(placed, speed.value(), along_aisles=route.currentIndex() == 0)

    return dialog.ask(answer)
