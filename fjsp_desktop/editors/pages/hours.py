"""A table of machines or workers, and under it the chosen one's shifts, downtime and overtime."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from core.i18n import _
from core.model.changes.working_time import SHIFT_PRESETS, change_owners
from core.model.instance import Instance
from fjsp_desktop.document.document import Document
from fjsp_desktop.editors import dialogs
from fjsp_desktop.editors.pages.owners import OwnersPage
from fjsp_desktop.editors.pages.page import show_tab
from fjsp_desktop.editors.sheets.hours import Downtime, Overtime, Shifts
from fjsp_desktop.editors.sheets.sheet import Sheet


class HoursPage(OwnersPage):
    """A page of machines or workers, with tabs for the chosen one's working time."""

    def __init__(
        self,
        document: Document,
        title: str,
        sheet: Callable[[Instance, bool], Sheet[Any]],
        shifts_hint: str,
        hint: str = "",
    ) -> None:
        super().__init__(document, title, sheet, hint)
        self.shifts = self.add_rule(Shifts, _("Shifts"), shifts_hint)
        self.downtime = self.add_rule(Downtime, _("Downtime"), _("Work pauses, and resumes afterwards."))
        hint = _("Hours that are added to the shifts. A machine that is down stays down.")
        self.overtime = self.add_rule(Overtime, _("Overtime"), hint)
        self.shifts.add_button(self._preset_menu(), first=True)

    def use_preset(self, action: QAction) -> None:
        """Gives every selected row the shifts of the preset that was chosen in the menu."""
        shifts = SHIFT_PRESETS[action.data()].shifts
        instance = self.document.instance
        if shifts and instance.start is None:
            if (start := dialogs.ask_start(self)) is None:
                return
            instance = replace(instance, start=start)
        chosen = self._without_outside(self.pane.view.chosen_rows() or [self._chosen])
        self.document.edit(_("Set shifts"), change_owners(instance, self.group, chosen, shifts=shifts))

    def follow_cursor(self) -> None:
        super().follow_cursor()
        show_tab(self.rules, self.overtime, self.everything or any(owner.overtime for owner in self.owners))

    def _preset_menu(self) -> QAction:
        menu = QMenu(_("Presets"), self)
        for key, preset in SHIFT_PRESETS.items():
            menu.addAction(preset.describe()).setData(key)
        menu.triggered.connect(self.use_preset)
        return menu.menuAction()
