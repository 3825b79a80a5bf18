"""The shop's name, its time unit, the plan's start, its variation and just in time."""

from dataclasses import replace

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLineEdit

from core.i18n import N_, _, ngettext
from core.model.instance import SECONDS_PER_UNIT
from fjsp_desktop.common import messages
from fjsp_desktop.common.moments import DateEdit
from fjsp_desktop.document.document import Document
from fjsp_desktop.editors.changes.timebase import convert_unit, without_start
from fjsp_desktop.editors.dialogs import next_monday
from fjsp_desktop.editors.pages.page import Page
from fjsp_desktop.editors.pages.variation_form import VariationForm
from fjsp_desktop.editors.sheets.sheet import Path

UNITS = {"s": N_("Seconds"), "min": N_("Minutes"), "h": N_("Hours")}


class ShopPage(Page):
    """The Shop tab, which is a form and has no table."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, _("Shop"))
        self.name = QLineEdit()
        self.unit = QComboBox()
        for unit, title in UNITS.items():
            self.unit.addItem(_(title), unit)
        self.dated = QCheckBox(_("Plan by calendar date and clock time"))
        self.start = DateEdit(next_monday())
        form = QFormLayout()
        form.setContentsMargins(10, 12, 10, 10)
        form.setSpacing(8)
        form.addRow(_("Name"), self.name)
        form.addRow(_("Times are in"), self.unit)
        form.addRow(self.dated)
        form.addRow(_("Plan start"), self.start)
        form.addRow(
            messages.label(_("Dates and shifts need a start. Without one, time counts from 0."), hint=True)
        )
        self.body.addLayout(form)
        self.variation_form = VariationForm(document)
        self.body.addWidget(self.variation_form)
        self.variation_form.follow_document()
        self.body.addStretch()
        self.setFocusProxy(self.name)
        self._shown: object = None
        self.name.editingFinished.connect(self._rename)
        self.unit.activated.connect(self._set_unit)
        self.dated.clicked.connect(self._set_start)
        self.start.dateTimeChanged.connect(self._set_start)
        document.changed.connect(self._show_document)
        self._show_document()

    def has_field(self, path: Path) -> bool:
        return path in (("name",), ("time_unit",), ("start",), ("variation",))

    def reveal(self, path: Path) -> None:
        fields = {"name": self.name, "time_unit": self.unit, "variation": self.variation_form.variation}
        fields.get(str(path[0]), self.dated).setFocus()

    def _rename(self) -> None:
        self.document.edit(_("Rename shop"), replace(self.document.instance, name=self.name.text().strip()))

    def _set_unit(self) -> None:
        instance = self.document.instance
        unit = self.unit.currentData()
        if unit == instance.time_unit:
            return
        converted, rounded = convert_unit(instance, unit)
        notes = [
            _("Converting turns 90 minutes into 1.5 hours. Keeping the numbers turns them into 90 hours.")
        ]
        if rounded:
            note = ngettext(
                "Converting rounds {count} time to three decimals.",
                "Converting rounds {count} times to three decimals.",
                rounded,
            )
            notes.append(note.format(count=rounded))
        question = _("Convert the times to the new unit?")
        answers = [_("Convert"), _("Keep the numbers")]
        answer = messages.choose(self, question, answers, notes) if instance.jobs or instance.parts else 0
        if answer is not None:
            project = replace(self.document.project, instance=replace(instance, time_unit=unit))
            if answer == 0:
                margin = project.settings.just_in_time
                if margin:
                    margin = round(margin * SECONDS_PER_UNIT[instance.time_unit] / SECONDS_PER_UNIT[unit], 3)
                settings = replace(project.settings, just_in_time=margin)
                project = replace(project, instance=converted, settings=settings)
            self.document.apply(_("Set time unit"), project)
        self.unit.setCurrentIndex(self.unit.findData(self.document.instance.time_unit))

    def _set_start(self) -> None:
        instance = self.document.instance
        changed = (
            replace(instance, start=self.start.value()) if self.dated.isChecked() else without_start(instance)
        )
        self.document.edit(_("Set plan start"), changed)

    def _show_document(self) -> None:
        instance = self.document.instance
        shown = (instance.name, instance.time_unit, instance.start)
        if shown == self._shown:
            return
        self._shown = shown
        self.name.setText(instance.name)
        self.unit.setCurrentIndex(self.unit.findData(instance.time_unit))
        self.dated.setChecked(instance.start is not None)
        self.start.setEnabled(instance.start is not None)
        if instance.start:
            with QSignalBlocker(self.start):
                self.start.set_date(instance.start)
