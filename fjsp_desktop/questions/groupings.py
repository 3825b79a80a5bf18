"""Words that several of the questions use."""

from PySide6.QtWidgets import QComboBox

from core.analysis.load import Per
from core.i18n import N_, _
from core.model.instance import SECONDS_PER_UNIT, Instance
from core.model.ticks import format_units

PER_TITLES = {
    Per.CENTRE: N_("Work centre"),
    Per.MACHINE: N_("Machine"),
    Per.WORKER: N_("Worker"),
    Per.TOOL: N_("Tool"),
}


def hours_number(instance: Instance, units: float) -> str:
    """Spells a time as a number of hours, with one decimal below 100."""
    hours = units * SECONDS_PER_UNIT[instance.time_unit] / 3600
    return format_units(round(hours, 1 if hours < 100 else 0))


def offer_groupings(box: QComboBox, groupings: list[Per], chosen: Per) -> None:
    """Fills `box` without a signal. Each item's data is its `Per`."""
    box.blockSignals(True)
    box.clear()
    for per in groupings:
        box.addItem(_(PER_TITLES[per]), per)
    box.setCurrentIndex(groupings.index(chosen) if chosen in groupings else 0)
    box.blockSignals(False)
