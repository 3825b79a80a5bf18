"""A table of machines or workers, and under it the chosen one's shifts, downtime and overtime."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, ClassVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QTabWidget

from core.i18n import _
from core.model.changes.working_time import SHIFT_PRESETS, change_owners
from core.model.instance import Instance, Machine, Worker
from fjsp_desktop.common.actions import make_action
from fjsp_desktop.common.messages import label
from fjsp_desktop.document.document import Document
from fjsp_desktop.editors import dialogs
from fjsp_desktop.editors.page import Page, show_tab
from fjsp_desktop.editors.pane import SheetPane
from fjsp_desktop.editors.sheets.hours import Downtime, Overtime, RuleSheet, Shifts
from fjsp_desktop.editors.sheets.sheet import Path, Sheet


class HoursPage(Page):
    group: ClassVar[str]
    """The instance's field that it shows."""

    def __init__(
        self,
        document: Document,
        title: str,
        sheet: Callable[[Instance, bool], Sheet[Any]],
        shifts_hint: str,
        hint: str = "",
    ) -> None:
        super().__init__(document, title)
        self.pane = self.add_table(sheet, hint)
        self._chosen = 0
        self._rule_names: list[str] = []
        self._name = label()
        self._name.setObjectName("heading")
        self._name.setMaximumWidth(150)
        self.rules = QTabWidget(documentMode=True)
        self.rules.setCornerWidget(self._name, Qt.Corner.TopLeftCorner)
        self.shifts = self.add_rule(Shifts, _("Shifts"), shifts_hint)
        self.downtime = self.add_rule(Downtime, _("Downtime"), _("Work pauses, and resumes afterwards."))
        hint = _("Hours that are added to the shifts. Downtime wins over them.")
        self.overtime = self.add_rule(Overtime, _("Overtime"), hint)
        self.shifts.add_button(self._preset_menu(), first=True)
        self.body.addWidget(self.rules, 1)
        self.pane.view.selectionModel().currentChanged.connect(self.follow_cursor)
        self.pane.model.refreshed.connect(self.follow_cursor)

    @property
    def owners(self) -> Sequence[Machine | Worker]:
        return getattr(self.document.instance, self.group)

    def shows_rules(self) -> bool:
        return bool(self.owners)

    def reveal(self, path: Path) -> None:
        super().reveal(path)
        for pane in self.panes[1:]:
            if pane.model.sheet.locate(path):
                self.rules.setCurrentWidget(pane)
                pane.reveal(path)

    def use_preset(self, action: QAction) -> None:
        """For every selected row."""
        shifts, instance = SHIFT_PRESETS[action.data()].shifts, self.document.instance
        if shifts and instance.start is None:
            if (start := dialogs.ask_start(self)) is None:
                return
            instance = replace(instance, start=start)
        chosen = self._without_outside(self.pane.view.chosen_rows() or [self._chosen])
        self.document.edit(_("Set shifts"), change_owners(instance, self.group, chosen, shifts=shifts))

    def copy_rule(self) -> None:
        rule = self._rule_names[self.rules.currentIndex()]
        if targets := dialogs.ask_others(self, [owner.name for owner in self.owners], self._chosen):
            targets = self._without_outside(targets) if rule == "shifts" else targets
            value = getattr(self.owners[self._chosen], rule)
            changed = change_owners(self.document.instance, self.group, targets, **{rule: value})
            self.document.edit(_("Copy to others"), changed)

    def add_rule(self, sheet: type[RuleSheet[Any]], title: str, hint: str) -> SheetPane:
        def make(instance: Instance) -> RuleSheet[Any]:
            return sheet(instance, self._chosen, self.group)

        pane = SheetPane(self.document, make, title, hint)
        pane.add_button(make_action(self, _("Copy to…"), self.copy_rule))
        self.panes.append(pane)
        self._rule_names.append(sheet.rule)
        self.rules.addTab(pane, title)
        return pane

    def follow_cursor(self) -> None:
        owners, shown = self.owners, self.shows_rules()
        self.rules.setVisible(shown)
        show_tab(self.rules, self.overtime, self.everything or any(owner.overtime for owner in owners))
        chosen = max(0, min(self.pane.view.currentIndex().row(), len(owners) - 1))
        self._name.setText(owners[chosen].name if shown else "")
        if chosen != self._chosen:
            self._chosen = chosen
            for pane in self.panes[1:]:
                pane.model.refresh()
            self.mark(self.problems)

    def _without_outside(self, rows: list[int]) -> list[int]:
        """In the shop's shifts, a supplier's four days would become nine. Chosen alone, it gets them."""
        inside = [row for row in rows if not getattr(self.owners[row], "unlimited", False)]
        return inside or rows

    def _preset_menu(self) -> QAction:
        menu = QMenu(_("Presets"), self)
        for key, preset in SHIFT_PRESETS.items():
            menu.addAction(preset.describe()).setData(key)
        menu.triggered.connect(self.use_preset)
        return menu.menuAction()
