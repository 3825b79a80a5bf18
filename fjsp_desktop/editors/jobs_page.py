"""The orders, with the commands for lots and for a column of the planner's own."""

from collections.abc import Callable

from PySide6.QtWidgets import QInputDialog, QWidget

from core.i18n import _
from fjsp_desktop.common.actions import make_action
from fjsp_desktop.document.document import Document
from fjsp_desktop.editors.lots_dialog import ask_to_join, ask_to_split, split_orders, splittable
from fjsp_desktop.editors.page import Page
from fjsp_desktop.editors.sheets.jobs import Jobs


class JobsPage(Page):
    def __init__(self, document: Document) -> None:
        super().__init__(document, _("Jobs"))
        self._titles: list[str] = []
        """Of the columns added here. The shop holds one only once a job has text in it."""
        self.pane = self.add_table(lambda instance, everything: Jobs(instance, everything, self._titles))
        self.split = make_action(self, _("Split into lots…"), lambda: self._ask(ask_to_split))
        self.join = make_action(self, _("Join lots…"), lambda: self._ask(ask_to_join))
        column = make_action(self, _("Add a text column…"), self.add_column)
        self.pane.add_commands([self.split, self.join, column])
        self._split_button = make_action(self, self.split.text(), self.split.trigger)
        self.pane.add_button(self._split_button)
        self.pane.add_button(self.join)
        self.pane.model.refreshed.connect(self._show_commands)
        document.replaced.connect(self._titles.clear)
        self._show_commands()

    def add_column(self) -> None:
        title, accepted = QInputDialog.getText(self, _("Add a text column"), _("Title"))
        if accepted and (title := title.strip()):
            self._titles.append(title)
            self.pane.model.refresh()
            keys = [column.key for column in self.pane.model.sheet.columns]
            self.pane.view.select(self.pane.view.chosen()[0][:1] or [0], keys.index(("details", title)))

    def _ask(self, ask: Callable[[QWidget, Document, str | None], str]) -> None:
        chosen = [self.document.instance.jobs[row].name for row in self.pane.view.chosen_rows()]
        if news := ask(self, self.document, chosen[0] if chosen else None):
            self.pane.warn(news)

    def _show_commands(self) -> None:
        instance = self.document.instance
        has_lots, can_split = bool(split_orders(instance)), bool(splittable(instance))
        self.split.setVisible(can_split)
        self._split_button.setVisible(can_split and (self.everything or has_lots))
        self.join.setVisible(has_lots)
