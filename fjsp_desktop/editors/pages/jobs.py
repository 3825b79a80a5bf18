"""The orders, with the commands for lots and for a column of the planner's own."""

from collections.abc import Callable

from PySide6.QtWidgets import QInputDialog, QWidget

from core.i18n import _
from fjsp_desktop.common.actions import make_action
from fjsp_desktop.document.document import Document
from fjsp_desktop.editors.lots_dialog import ask_to_join, ask_to_split, split_orders, splittable
from fjsp_desktop.editors.pages.page import Page
from fjsp_desktop.editors.sheets.jobs import Jobs
from fjsp_desktop.editors.sheets.sheet import Path


class JobsPage(Page):
    """The Jobs tab, in which an order's components can be folded away under it."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, _("Jobs"))
        self._titles: list[str] = []
        """Of the columns added here. The shop holds one only once a job has text in it."""
        self._unfolded: set[str] = set()
        self.pane = self.add_table(
            lambda instance, everything: Jobs(instance, everything, self._titles, frozenset(self._unfolded))
        )
        self.unfold = make_action(self, "", self.toggle_all)
        self.pane.add_button(self.unfold)
        self.pane.view.verticalHeader().sectionClicked.connect(self.toggle)
        self.split = make_action(self, _("Split into lots…"), lambda: self._ask(ask_to_split))
        self.join = make_action(self, _("Join lots…"), lambda: self._ask(ask_to_join))
        column = make_action(self, _("Add a text column…"), self.add_column)
        self.pane.add_commands([self.split, self.join, column])
        self._split_button = make_action(self, self.split.text(), self.split.trigger)
        self.pane.add_button(self._split_button)
        self.pane.add_button(self.join)
        self.pane.model.refreshed.connect(self._show_commands)
        document.replaced.connect(self._titles.clear)
        document.replaced.connect(lambda: self._fold(set()))
        self._show_commands()

    @property
    def sheet(self) -> Jobs:
        sheet = self.pane.model.sheet
        assert isinstance(sheet, Jobs)
        return sheet

    def toggle(self, row: int) -> None:
        """Shows or hides the components of the order in this row."""
        if row < len(self.sheet.rows) and (order := self.sheet.rows[row].item.order) in self._assemblies():
            self._fold(self._unfolded ^ {order})

    def toggle_all(self) -> None:
        """Shows every order's components, or hides those that are shown."""
        self.pane.view.clearSelection()
        self._fold(set() if self._unfolded & self._assemblies() else self._assemblies())

    def reveal(self, path: Path) -> None:
        job = self.document.instance.jobs[int(path[1])]
        if job.name in self.sheet.folds.tops:
            self._fold(self._unfolded | {self.sheet.folds.tops[job.name]})
        super().reveal(path)

    def _assemblies(self) -> set[str]:
        return set(self.sheet.folds.tops.values())

    def _fold(self, unfolded: set[str]) -> None:
        if unfolded != self._unfolded:
            self._unfolded = unfolded
            self.pane.model.refresh()
            self.mark(self.problems)

    def add_column(self) -> None:
        """Asks for a title, and adds a text column of that name."""
        title, accepted = QInputDialog.getText(self, _("Add a text column"), _("Title"))
        if accepted and (title := title.strip()):
            self._titles.append(title)
            self.pane.model.refresh()
            keys = [column.key for column in self.pane.model.sheet.columns]
            self.pane.view.select(self.pane.view.chosen()[0][:1] or [0], keys.index(("details", title)))

    def _ask(self, ask: Callable[[QWidget, Document, str | None], str]) -> None:
        chosen = [self.sheet.rows[row].item.name for row in self.pane.view.chosen_rows()]
        if news := ask(self, self.document, chosen[0] if chosen else None):
            self.pane.warn(news)

    def _show_commands(self) -> None:
        instance = self.document.instance
        has_lots = bool(split_orders(instance))
        can_split = bool(splittable(instance))
        self.unfold.setVisible(bool(self._assemblies()))
        self.unfold.setText(
            _("Hide components") if self._unfolded & self._assemblies() else _("Show components")
        )
        self.split.setVisible(can_split)
        self._split_button.setVisible(can_split and (self.everything or has_lots))
        self.join.setVisible(has_lots)
