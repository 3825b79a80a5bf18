"""The small questions that the editors ask."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QListWidget, QListWidgetItem, QPushButton, QWidget

from core.i18n import _
from core.model.instance import SECONDS_PER_UNIT, Instance, Job, Moment, Operation, Transport
from core.model.project import Project
from core.model.validation import validate
from fjsp_desktop.common import messages
from fjsp_desktop.common.forms import FormDialog, NumberBox, refusal
from fjsp_desktop.common.moments import UNIT_NAMES, DateEdit, MomentEdit
from fjsp_desktop.document.document import Document
from fjsp_desktop.editors.changes.travel import from_positions
from fjsp_desktop.editors.grid.pane import SheetPane
from fjsp_desktop.editors.sheets.sheet import Sheet
from fjsp_desktop.editors.sheets.step_times import StepTimes
from fjsp_desktop.editors.sheets.travel import Positions

CHECKED = Qt.CheckState.Checked
UNCHECKED = Qt.CheckState.Unchecked


def next_monday() -> datetime:
    """Returns 06:00 on the coming Monday, or on today if that is a Monday."""
    today = date.today()
    return datetime.combine(today + timedelta(days=-today.weekday() % 7), time(6))


def check_and_warn(parent: QWidget, instance: Instance) -> bool:
    """Tells whether the shop is valid, and shows the planner its problems if it is not."""
    if problems := validate(instance):
        messages.warn(parent, _("Please correct the data in the tables first."), problems)
    return not problems


def ask_start(parent: QWidget) -> datetime | None:
    """Asks for the plan's start, which shifts need. Returns None on Cancel."""
    dialog = FormDialog(
        parent, _("Plan start"), _("Set shifts"), _("Shifts follow the clock, so the plan needs a start.")
    )
    dialog.form.addRow(_("Plan start"), start := DateEdit(next_monday()))
    return dialog.ask(start.value)


def ask_holiday(parent: QWidget, instance: Instance) -> tuple[Moment, Moment] | None:
    """Asks when a holiday begins and ends. Returns None on Cancel."""
    dialog = FormDialog(
        parent, _("Add holiday"), _("Add"), _("This is added to the downtime of every machine.")
    )
    first: Moment = 0
    last: Moment = 86400 / SECONDS_PER_UNIT[instance.time_unit]
    if instance.start:
        first, last = (datetime.combine(instance.start.date() + timedelta(days), time()) for days in (1, 2))
    dialog.form.addRow(_("From"), begin := MomentEdit(instance, first))
    dialog.form.addRow(_("To"), end := MomentEdit(instance, last))
    end.follow(begin)

    def answer() -> tuple[Moment, Moment]:
        if end.units() <= begin.units():
            raise refusal(_("It must end after it begins."))
        return begin.moment(), end.moment()

    return dialog.ask(answer)


def ask_others(parent: QWidget, owners: Sequence[str], source: int) -> list[int]:
    """Asks which machines or workers are to get a table of the one at `source`, and returns their rows."""
    hint = _('This table of "{name}" replaces the table of each one that you tick.')
    dialog = FormDialog(parent, _("Copy to others"), _("Copy"), hint.format(name=owners[source]))
    names = QListWidget()
    every = QPushButton(_("Tick all"), autoDefault=False)
    items = {at: QListWidgetItem(name, names) for at, name in enumerate(owners) if at != source}

    def tick(state: Qt.CheckState) -> None:
        for item in items.values():
            item.setCheckState(state)

    def ticked() -> list[int]:
        if chosen := [at for at, item in items.items() if item.checkState() == CHECKED]:
            return chosen
        raise refusal(_("Tick at least one."))

    tick(UNCHECKED)
    names.setSpacing(2)
    every.clicked.connect(lambda: tick(CHECKED))
    dialog.form.addRow(names)
    dialog.form.addRow(every)
    return dialog.ask(ticked) or []


def ask_step_times(parent: QWidget, instance: Instance, step: Operation, name: str) -> Operation | None:
    """Lets the planner edit one step's times by machine and worker. Returns None on Cancel."""
    hint = _(
        "A time in brackets comes from the centre or the step; type over it to make an exception. "
        "Once a worker has a time on a machine, only those with a time can do the step there."
    )
    dialog = FormDialog(parent, _("Times of {step}").format(step=name), _("Set times"), hint)
    draft = Document(Project(replace(instance, jobs=(Job(name, (step,)),))), dialog)
    pane = _draft_pane(draft, StepTimes, dialog.windowTitle())
    dialog.form.addRow(pane)
    dialog.setMinimumWidth(560)
    dialog.resize(560, dialog.heightForWidth(560))

    def answer() -> Operation:
        _require_accepted(pane)
        return draft.instance.jobs[0].operations[0]

    return dialog.ask(answer)


def _draft_pane(draft: Document, sheet: Callable[[Instance], Sheet[Any]], name: str) -> SheetPane:
    pane = SheetPane(draft, sheet, name)
    pane.tools.hide()
    pane.setMinimumHeight(260)
    return pane


def _require_accepted(pane: SheetPane) -> None:
    """Keeps the dialog open while an entry is refused, or the cell's old value would be used unseen."""
    if pane.refusal.isVisible():
        pane.refusal.hide()
        raise refusal(pane.refusal.text())


def ask_positions(parent: QWidget, instance: Instance) -> Transport | None:
    """Asks for the places' positions and a speed, and returns the transport with its times filled."""
    hint = _("Give each place's x and y, in metres for example. Every travel time is replaced.")
    dialog = FormDialog(parent, _("Fill from positions"), _("Fill"), hint)
    draft = Document(Project(instance), dialog)
    pane = _draft_pane(draft, Positions, _("Positions"))
    pane.view.horizontalHeader().setSectionResizeMode(pane.view.horizontalHeader().ResizeMode.Stretch)
    speed = NumberBox(0.001, 1e6)
    speed.setValue(Positions(instance).transport.speed or SECONDS_PER_UNIT[instance.time_unit])
    route = QComboBox()
    route.addItems([_("Along aisles (x, then y)"), _("In a straight line")])
    dialog.form.addRow(pane)
    dialog.form.addRow(_("Distance per {unit}").format(unit=_(UNIT_NAMES[instance.time_unit])), speed)
    dialog.form.addRow(_("AGVs drive"), route)

    def answer() -> Transport:
        _require_accepted(pane)
        sheet = Positions(draft.instance)
        if unplaced := sheet.unplaced():
            raise refusal(_('"{place}" needs both an x and a y.').format(place=unplaced[0]))
        placed = replace(sheet.transport, positions=dict(sheet.rows))
        if len(set(placed.positions.values())) < 2:
            raise refusal(_("All places are at one spot."))
        return from_positions(placed, speed.value(), along_aisles=route.currentIndex() == 0)

    return dialog.ask(answer)
