"""The shop's tables in their tabs, with its problems underneath."""

from functools import partial

from PySide6.QtCore import QSettings, QSize, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QTabWidget, QVBoxLayout, QWidget

from core.i18n import _
from core.model.problems import Problem
from fjsp_desktop.common.actions import make_action
from fjsp_desktop.common.finding import FindBar
from fjsp_desktop.document.checker import Checker
from fjsp_desktop.document.document import Document
from fjsp_desktop.editors.grid.finder import Finder
from fjsp_desktop.editors.pages.jobs import JobsPage
from fjsp_desktop.editors.pages.machines import MachinesPage
from fjsp_desktop.editors.pages.page import Page, show_tab
from fjsp_desktop.editors.pages.parts import PartsPage
from fjsp_desktop.editors.pages.routings import RoutingsPage
from fjsp_desktop.editors.pages.shop import ShopPage
from fjsp_desktop.editors.pages.tools import ToolsPage
from fjsp_desktop.editors.pages.transport import TransportPage
from fjsp_desktop.editors.pages.workers import WorkersPage
from fjsp_desktop.editors.problem_list import ProblemList

MOST_MARKED = 2000
SHOWING_EVERYTHING = "tables/files_showing_everything"


class Tables(QWidget):
    """The Shop data page of the side panel. It shows only the tabs that the shop uses."""

    wanted = Signal()
    """A tab was asked for, so the tables must be in view."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.checker = Checker(document, self)
        self.routings = RoutingsPage(document)
        self.jobs = JobsPage(document)
        self.machines = MachinesPage(document)
        self.transport = TransportPage(document)
        self.shop = ShopPage(document)
        self.parts = PartsPage(document)
        self.workers = WorkersPage(document)
        self.tools = ToolsPage(document)
        self.pages = [self.routings, self.jobs, self.machines, self.transport, self.shop]
        self.pages += [self.parts, self.workers, self.tools]
        self.tabs = QTabWidget(documentMode=True)
        for page in self.pages:
            self.tabs.addTab(page, page.title)
        self.page_actions = [
            make_action(self, page.title, partial(self.open_page, page), keys=[f"Ctrl+{number}"])
            for number, page in enumerate(self.pages, 1)
        ]
        self.find_bar = FindBar(_("A name in this table"))
        self.find_bar.serve(self)
        self._finder = Finder(self.find_bar)
        self.problems = ProblemList()
        self.everything = QCheckBox(_("Show all options: due dates, shifts, workers, tools…"))
        self.everything.setObjectName("footer")
        self.everything.setToolTip(_("The rules that this shop already uses are always shown."))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.tabs, 1)
        layout.addWidget(self.find_bar)
        layout.addWidget(self.problems)
        layout.addWidget(self.everything)

        self.everything.toggled.connect(self._show_everything)
        self.find_bar.opened.connect(self._choose_table_to_search)
        self.find_bar.opened.connect(self.wanted)
        self.tabs.currentChanged.connect(self._choose_table_to_search)
        document.replaced.connect(self.find_bar.dismiss)
        self.problems.chosen.connect(self.reveal)
        self.checker.checked.connect(self._show_problems)
        document.changed.connect(self._show_optional_tabs)
        document.replaced.connect(self._recall_choice)
        # Queued, because opening a file signals this before the choice for that file has been recalled.
        document.state_changed.connect(self._remember_choice, Qt.ConnectionType.QueuedConnection)
        self.everything.clicked.connect(self._remember_choice)
        self._show_optional_tabs()

    def sizeHint(self) -> QSize:
        return QSize(460, 500)

    def open_page(self, page: Page) -> None:
        """Brings this tab into view and gives it the focus, unless it is hidden."""
        if self.tabs.isTabVisible(self.pages.index(page)):
            self.wanted.emit()
            self.tabs.setCurrentWidget(page)
            page.setFocus()

    def begin_typing(self) -> None:
        """Puts the cursor into the first cell of the routings, as for a new shop."""
        self.open_page(self.routings)
        self.routings.pane.view.select([0], 0)

    def reveal(self, problem: Problem) -> None:
        """Opens the tab that a problem is about, and puts the cursor on its value."""
        if page := next((page for page in self.pages if page.has_field(problem.path)), None):
            self.open_page(page)
            page.reveal(problem.path)

    def _choose_table_to_search(self) -> None:
        """Points the find bar at the table that has the focus, or else at the first on the page."""
        page = self.pages[self.tabs.currentIndex()]
        views = [pane.view for pane in page.panes]
        view = next((view for view in views if view.hasFocus()), views[0] if views else None)
        self._finder.look_in(view)
        self.setFocusProxy(view or page)

    def _show_problems(self) -> None:
        self.problems.show_problems(self.checker.problems)
        for page in self.pages:
            page.mark(self.checker.problems[:MOST_MARKED])

    def _recall_choice(self) -> None:
        self.everything.setChecked(str(self._document.path) in _files_showing_everything())

    def _remember_choice(self) -> None:
        """Stores "Show all options" in the user's settings, under the file's name.

        The shop does not change.
        """
        if path := self._document.path:
            files = _files_showing_everything() - {str(path)}
            if self.everything.isChecked():
                files.add(str(path))
            QSettings().setValue(SHOWING_EVERYTHING, sorted(files))

    def _show_everything(self, everything: bool) -> None:
        for page in self.pages:
            page.show_everything(everything)
        self._show_optional_tabs()

    def _show_optional_tabs(self) -> None:
        shop = self._document.instance
        for page, used in ((self.parts, shop.parts), (self.workers, shop.workers), (self.tools, shop.tools)):
            # A tab stays while its last row is removed, or the warning about that would go unseen.
            in_use = page.panes[0].model.is_editing
            show_tab(self.tabs, page, self.everything.isChecked() or bool(used) or in_use)
        # Without scroll buttons the panel grows to fit the tabs, which would otherwise be out of sight.
        last_tabs = map(self.tabs.indexOf, (self.workers, self.tools))
        may_scroll = not any(map(self.tabs.isTabVisible, last_tabs))
        if self.tabs.usesScrollButtons() != may_scroll:
            self.tabs.setUsesScrollButtons(may_scroll)


def _files_showing_everything() -> set[str]:
    files = QSettings().value(SHOWING_EVERYTHING, [], list)
    return set(files) if isinstance(files, list) else set()
