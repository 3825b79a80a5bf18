"""A table of machines, workers or tools, and under it tabs for the chosen one."""

from collections.abc import Callable, Sequence
from typing import Any, ClassVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabWidget

from core.i18n import _
from core.model.changes.working_time import change_owners
from core.model.instance import Instance
from fjsp_desktop.common.actions import make_action
from fjsp_desktop.common.messages import label
from fjsp_desktop.document.document import Document
from fjsp_desktop.editors import dialogs
from fjsp_desktop.editors.grid.pane import SheetPane
from fjsp_desktop.editors.pages.page import Page
from fjsp_desktop.editors.sheets.hours import RuleSheet
from fjsp_desktop.editors.sheets.sheet import Path, Sheet


class OwnersPage(Page):
    """The base of the pages whose rows each have tables of their own, such as shifts or repairs."""

    group: ClassVar[str]
    """The instance's field that it shows."""

    def __init__(
        self, document: Document, title: str, sheet: Callable[[Instance, bool], Sheet[Any]], hint: str = ""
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
        self.body.addWidget(self.rules, 1)
        self.pane.view.selectionModel().currentChanged.connect(self.follow_cursor)
        self.pane.model.refreshed.connect(self.follow_cursor)

    @property
    def owners(self) -> Sequence[Any]:
        return getattr(self.document.instance, self.group)

    def shows_rules(self) -> bool:
        """Tells whether the tabs under the table are to be shown."""
        return bool(self.owners)

    def reveal(self, path: Path) -> None:
        super().reveal(path)
        for pane in self.panes[1:]:
            if pane.model.sheet.locate(path):
                self.rules.setCurrentWidget(pane)
                pane.reveal(path)

    def copy_rule(self) -> None:
        """Asks for other rows, and gives them the table that is in view under the chosen one."""
        rule = self._rule_names[self.rules.currentIndex()]
        if targets := dialogs.ask_others(self, [owner.name for owner in self.owners], self._chosen):
            targets = self._without_outside(targets) if rule == "shifts" else targets
            value = getattr(self.owners[self._chosen], rule)
            changed = change_owners(self.document.instance, self.group, targets, **{rule: value})
            self.document.edit(_("Copy to others"), changed)

    def add_rule(self, sheet: type[RuleSheet[Any]], title: str, hint: str) -> SheetPane:
        """Adds a tab under the table, which shows this sheet for the chosen row."""

        def make(instance: Instance) -> RuleSheet[Any]:
            return sheet(instance, self._chosen, self.group)

        pane = SheetPane(self.document, make, title, hint)
        pane.add_button(make_action(self, _("Copy to…"), self.copy_rule))
        self.panes.append(pane)
        self._rule_names.append(sheet.rule)
        self.rules.addTab(pane, title)
        return pane

    def follow_cursor(self) -> None:
        """Shows the tabs for the row that the cursor is in."""
        owners = self.owners
        shown = self.shows_rules()
        self.rules.setVisible(shown)
        chosen = max(0, min(self.pane.view.currentIndex().row(), len(owners) - 1))
        self._name.setText(owners[chosen].name if shown else "")
        if chosen != self._chosen:
            self._chosen = chosen
            for pane in self.panes[1:]:
                pane.model.refresh()
            self.mark(self.problems)

    def _without_outside(self, rows: list[int]) -> list[int]:
        """Leaves outside work out of a choice of several rows.

        With the shop's shifts, a supplier's lead time of four days would become nine.
        """
        inside = [row for row in rows if not getattr(self.owners[row], "unlimited", False)]
        return inside or rows
