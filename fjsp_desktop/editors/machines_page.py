"""The machines, and under them the chosen one's shifts, downtime and setups."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QTabWidget

from core.i18n import _
from core.model.instance import Instance
from fjsp_desktop.common.actions import make_action
from fjsp_desktop.common.messages import label
from fjsp_desktop.document.document import Document
from fjsp_desktop.editors import dialogs
from fjsp_desktop.editors.changes.working_time import SHIFT_PRESETS, add_holiday, change_machines
from fjsp_desktop.editors.page import Page
from fjsp_desktop.editors.pane import SheetPane
from fjsp_desktop.editors.sheets.machine_rules import Downtime, RuleSheet, Setups, Shifts
from fjsp_desktop.editors.sheets.machines import Machines, has_machine_rules
from fjsp_desktop.editors.sheets.sheet import Path

RULES: tuple[type[RuleSheet[Any]], ...] = (Shifts, Downtime, Setups)


class MachinesPage(Page):
    def __init__(self, document: Document) -> None:
        super().__init__(document, _("Machines"))
        self.pane = self.add_table(Machines)
        self._holiday = make_action(self, _("Holiday…"), self.add_holiday, "calendar")
        self._holiday.setToolTip(_("Stop every machine for a while"))
        self.pane.add_button(self._holiday)
        self._machine = 0
        self._name = label()
        self._name.setObjectName("heading")
        self._name.setMaximumWidth(150)
        self.rules = QTabWidget(documentMode=True)
        self.rules.setCornerWidget(self._name, Qt.Corner.TopLeftCorner)
        self.shifts = self._add_rule(Shifts, _("Shifts"), _("With no shifts, a machine works at all hours."))
        self.downtime = self._add_rule(Downtime, _("Downtime"), _("Work pauses, and resumes afterwards."))
        hint = _("Time to change from the row's family to the column's. Families come from the Jobs table.")
        self.setups = self._add_rule(Setups, _("Setups"), hint)
        self.shifts.add_button(self._preset_menu(), first=True)
        self.body.addWidget(self.rules, 1)
        self.pane.view.selectionModel().currentChanged.connect(self._follow_cursor)
        self.pane.model.refreshed.connect(self._follow_cursor)
        self._follow_cursor()

    def reveal(self, path: Path) -> None:
        super().reveal(path)
        for pane in self.panes[1:]:
            if pane.model.sheet.locate(path):
                self.rules.setCurrentWidget(pane)
                pane.reveal(path)

    def use_preset(self, action: QAction) -> None:
        """For every selected machine."""
        shifts, instance = SHIFT_PRESETS[action.data()], self.document.instance
        if shifts and instance.start is None:
            if (start := dialogs.ask_start(self)) is None:
                return
            instance = replace(instance, start=start)
        chosen = self.pane.view.chosen_rows() or [self._machine]
        self.document.edit(_("Set shifts"), change_machines(instance, chosen, shifts=shifts))

    def copy_rule(self) -> None:
        rule = RULES[self.rules.currentIndex()].rule
        if targets := dialogs.ask_machines(self, self.document.instance, self._machine):
            instance = self.document.instance
            value = getattr(instance.machines[self._machine], rule)
            self.document.edit(
                _("Copy to other machines"), change_machines(instance, targets, **{rule: value})
            )

    def add_holiday(self) -> None:
        if span := dialogs.ask_holiday(self, self.document.instance):
            self.document.edit(_("Add holiday"), add_holiday(self.document.instance, *span))
            self.rules.setCurrentWidget(self.downtime)

    def _add_rule(self, sheet: type[RuleSheet[Any]], title: str, hint: str) -> SheetPane:
        def make(instance: Instance) -> RuleSheet[Any]:
            return sheet(instance, self._machine)

        pane = SheetPane(self.document, make, title, hint)
        pane.add_button(make_action(self, _("Copy to…"), self.copy_rule))
        self.panes.append(pane)
        self.rules.addTab(pane, title)
        return pane

    def _preset_menu(self) -> QAction:
        menu = QMenu(_("Presets"), self)
        for name, shifts in SHIFT_PRESETS.items():
            hours = (
                _("Mon–Fri {begin}–{end}").format(begin=shifts[0].begin, end=shifts[-1].end) if shifts else ""
            )
            menu.addAction(f"{_(name)}\t{hours}").setData(name)
        menu.triggered.connect(self.use_preset)
        return menu.menuAction()

    def _follow_cursor(self) -> None:
        instance = self.document.instance
        shown = bool(instance.machines) and (self.everything or has_machine_rules(instance))
        self.rules.setVisible(shown)
        self._holiday.setVisible(shown)
        machine = max(0, min(self.pane.view.currentIndex().row(), len(instance.machines) - 1))
        self._name.setText(instance.machines[machine].name if shown else "")
        if machine != self._machine:
            self._machine = machine
            for pane in self.panes[1:]:
                pane.model.refresh()
            self.mark(self.problems)
