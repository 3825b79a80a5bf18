"""A tab of the shop's tables."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from core.model.instance import Instance
from core.model.problems import Problem
from fjsp_desktop.document.document import Document
from fjsp_desktop.editors.grid.pane import SheetPane
from fjsp_desktop.editors.sheets.sheet import Path, Sheet


class Page(QWidget):
    """The base of every tab. It holds the tab's tables, and marks the shop's problems in them."""

    def __init__(self, document: Document, title: str) -> None:
        super().__init__()
        self.document = document
        self.title = title
        self.everything = False
        """Whether to show the rules that this shop does not use."""
        self.panes: list[SheetPane] = []
        self.problems: Sequence[Problem] = ()
        self.body = QVBoxLayout(self)
        self.body.setContentsMargins(0, 0, 0, 0)
        self.body.setSpacing(0)

    def add_table(self, sheet: Callable[[Instance, bool], Sheet[Any]], hint: str = "") -> SheetPane:
        """Adds a table. `sheet` makes its contents from the shop, and from whether all options are shown."""
        pane = SheetPane(self.document, lambda instance: sheet(instance, self.everything), self.title, hint)
        self.panes.append(pane)
        self.body.addWidget(pane, 1)
        self.setFocusProxy(pane)
        return pane

    def show_everything(self, everything: bool) -> None:
        """Shows or hides the columns for the rules that the shop does not use."""
        self.everything = everything
        for pane in self.panes:
            pane.model.refresh()
        self.mark(self.problems)

    def mark(self, problems: Sequence[Problem]) -> None:
        """Marks these problems in every table of the page."""
        self.problems = problems
        for pane in self.panes:
            pane.model.mark(problems)

    def has_field(self, path: Path) -> bool:
        """Tells whether the value at a problem's path is edited on this page."""
        return self.panes[0].model.sheet.locate(path) is not None

    def reveal(self, path: Path) -> None:
        """Puts the cursor on the value at a problem's path."""
        self.panes[0].reveal(path)


def show_tab(tabs: QTabWidget, page: QWidget, shown: bool) -> None:
    """Shows or hides the tab of a page."""
    # Qt lays the tables out again even if nothing changes.
    if tabs.isTabVisible(at := tabs.indexOf(page)) != shown:
        tabs.setTabVisible(at, shown)
