"""The results: a table each for jobs, machines and whatever else the shop has."""

from PySide6.QtCore import QModelIndex, QTimer, Signal
from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from core.i18n import _
from fjsp_desktop.common.messages import label
from fjsp_desktop.editors.pages.page import show_tab
from fjsp_desktop.results.latest_task import is_small
from fjsp_desktop.results.lazy_panel import LazyPanel
from fjsp_desktop.results.orders import JobRow
from fjsp_desktop.results.presenter import Presenter
from fjsp_desktop.results.study import Study
from fjsp_desktop.results.table import RowTable
from fjsp_desktop.results.tables import TITLES, result_tables, row_filters

TYPING_PAUSE_MILLISECONDS = 200


class ResultsPanel(LazyPanel):
    """Shows the plan's tables as tabs, filtered by what Find has found."""

    job_chosen = Signal(str)

    def __init__(self, presenter: Presenter) -> None:
        super().__init__(presenter)
        self._shown: Study | None = None
        self._unfolded: set[str] = set()
        self.tabs = QTabWidget(documentMode=True)
        self._note = label(hint=True)
        self.tables = {key: RowTable(_(title)) for key, title in TITLES.items()}
        self.jobs = self.tables["jobs"]
        for table in self.tables.values():
            self.tabs.addTab(table, table.accessibleName())
        self._note.setContentsMargins(8, 5, 8, 5)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.tabs, 1)
        layout.addWidget(self._note)
        self.jobs.row_chosen.connect(self._choose)
        self.jobs.activated.connect(self._toggle)
        self._offer(["jobs", "machines"])
        self._pause = QTimer(self, singleShot=True, interval=TYPING_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self._filter)
        presenter.found_changed.connect(self._follow_find)

    def add_page(self, page: QWidget, title: str) -> None:
        """Puts a page before the tables. It stays hidden until `offer_page` shows it."""
        self.tabs.insertTab(0, page, title)
        self.offer_page(page, False)

    def offer_page(self, page: QWidget, shown: bool) -> None:
        """Shows or hides the tab of a page that was added."""
        show_tab(self.tabs, page, shown)

    def refresh(self) -> None:
        """Fills the tables, unless they are up to date or out of sight."""
        study = self.presenter.study
        if study is None:
            self._note.setText(_("No plan yet"))
        else:
            self._note.setText(_("Out of date") if self.presenter.out_of_date else "")
        self._note.setVisible(bool(self._note.text()))
        if study is self._shown or (study and not self.watched):
            return
        has_same_figures = study and self._shown and study.figures is self._shown.figures
        self._shown = study
        if has_same_figures:  # as after a pin
            return
        contents = result_tables(study.plan, study.figures, self._unfolded) if study else {}
        for key, table in self.tables.items():
            if content := contents.get(key):
                table.fill(content.columns, content.rows)
            else:
                table.fill((), ())
        self._offer([*contents] or ["jobs", "machines"])
        self._filter()

    def _follow_find(self) -> None:
        """A large plan's tables wait for a pause in the typing."""
        if self._shown and not is_small(self._shown.plan):
            self._pause.start()
        else:
            self._filter()

    def _filter(self) -> None:
        study = self.presenter.study
        found = self.presenter.found
        filters = row_filters(study.layout, found.operations) if study and found else {}
        for key, table in self.tables.items():
            table.show_only(filters.get(key))

    def _offer(self, keys: list[str]) -> None:
        for key, table in self.tables.items():
            show_tab(self.tabs, table, key in keys)

    def _toggle(self, index: QModelIndex) -> None:
        """Shows or hides an order's components."""
        row = self.jobs.source.rows[index.row()]
        if row.components:
            self._unfolded ^= {row.name}
            self._shown = None
            self.refresh()
            self.jobs.selectRow([each.name for each in self.jobs.source.rows].index(row.name))

    def _choose(self, row: JobRow) -> None:
        self.job_chosen.emit(max(row.lots, key=lambda lot: lot.figures.finish, default=row).name)
