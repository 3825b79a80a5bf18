"""The machines, and under them the chosen one's hours and setups."""

from PySide6.QtWidgets import QInputDialog

from core.i18n import _
from core.model.changes.centres import centres
from core.model.changes.working_time import add_holiday
from fjsp_desktop.common.actions import make_action
from fjsp_desktop.document.document import Document
from fjsp_desktop.editors import dialogs
from fjsp_desktop.editors.overtime_dialog import ask_for_overtime, has_shifts
from fjsp_desktop.editors.pages.hours import HoursPage
from fjsp_desktop.editors.sheets.machines import Machines, has_machine_rules
from fjsp_desktop.editors.sheets.setups import Setups
from fjsp_desktop.editors.work_centres_dialog import ask_work_centres, is_bare_export


class MachinesPage(HoursPage):
    """The Machines tab, with the commands for work centres, holidays and overtime."""

    group = "machines"

    def __init__(self, document: Document) -> None:
        super().__init__(
            document, _("Machines"), Machines, _("With no shifts, a machine works at all hours.")
        )
        hint = _("Time to change from the row's family to the column's. Families come from the Jobs table.")
        self.setups = self.add_rule(Setups, _("Setups"), hint)
        self._holiday = make_action(self, _("Holiday…"), self.add_holiday, "calendar")
        self._holiday.setToolTip(_("Stop every machine for a while"))
        self.saturday = make_action(self, _("Work this Saturday…"), self.work_saturday)
        self.saturday.setIconText(_("Saturday…"))
        self.saturday.setToolTip(_("Work this Saturday, or any other overtime"))
        self._rename = make_action(self, _("Rename the work centre…"), self.rename_centre)
        self.work_centres = make_action(self, _("Work centres…"), self.describe_centres)
        self.work_centres.setToolTip(
            _("How many machines each work centre has, when they work, and the holidays")
        )
        self.pane.add_button(self.work_centres)
        self.pane.add_button(self._holiday)
        self.pane.add_button(self.saturday)
        self.pane.add_commands([self.saturday, self._rename])
        self.follow_cursor()

    def shows_rules(self) -> bool:
        return bool(self.owners) and (self.everything or has_machine_rules(self.document.instance))

    def follow_cursor(self) -> None:
        super().follow_cursor()
        has_centres = bool(centres(self.document.instance)) or is_bare_export(self.document.project)
        self.work_centres.setVisible(has_centres)
        # The page of work centres has the holidays too.
        self._holiday.setVisible(self.shows_rules() and not has_centres)
        self.saturday.setVisible(has_shifts(self.document.instance))
        self._rename.setVisible(bool(centres(self.document.instance)))
        self._rename.setEnabled(self._current_centre() is not None)

    def describe_centres(self) -> None:
        """Opens the page of work centres."""
        if project := ask_work_centres(self, self.document.project):
            self.document.apply(_("Work centres"), project)

    def add_holiday(self) -> None:
        """Asks for a holiday, and adds it to the machines' downtime."""
        if span := dialogs.ask_holiday(self, self.document.instance):
            self.document.edit(_("Add holiday"), add_holiday(self.document.instance, *span))
            self.rules.setCurrentWidget(self.downtime)

    def work_saturday(self) -> None:
        """Asks for overtime on the selected machines, and adds it."""
        chosen = [self.owners[row].name for row in self.pane.view.chosen_rows()]
        if news := ask_for_overtime(self, self.document, chosen):
            self.rules.setCurrentWidget(self.overtime)
            self.pane.warn(news)

    def rename_centre(self) -> None:
        """Asks for a new name for the current machine's work centre."""
        if (old := self._current_centre()) is None:
            return
        name, accepted = QInputDialog.getText(self, _("Rename work centre"), _("Name"), text=old)
        if accepted:
            sheet = Machines(self.document.instance)
            self.pane.model.change(
                _("Rename work centre"), lambda: (sheet.rename_centre(old, name.strip()), [])
            )

    def _current_centre(self) -> str | None:
        machines = self.document.instance.machines
        row = self.pane.view.currentIndex().row()
        return machines[row].centre if 0 <= row < len(machines) else None
