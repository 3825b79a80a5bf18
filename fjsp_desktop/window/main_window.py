"""The main window, which makes the other parts and connects them."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QSizePolicy, QWidget

from core.i18n import _
from fjsp_desktop.common.actions import add_actions, make_action, show_text, submenu
from fjsp_desktop.common.theme import Theme
from fjsp_desktop.document.document import Document
from fjsp_desktop.document.key_dialog import ask_about_keys
from fjsp_desktop.editors.tables import Tables
from fjsp_desktop.solving.controls import Controls
from fjsp_desktop.solving.runner import Runner
from fjsp_desktop.solving.search_panel import SearchPanel
from fjsp_desktop.solving.status import RunStatus
from fjsp_desktop.solving.studies import Studies
from fjsp_desktop.window.chart_and_plot import ChartAndPlot
from fjsp_desktop.window.docks import Docks, make_dock
from fjsp_desktop.window.file_menu import FileMenu
from fjsp_desktop.window.import_export import ImportExport
from fjsp_desktop.window.menus import EditMenu, HelpMenu, language_menu, theme_menu
from fjsp_desktop.window.session import Session
from fjsp_desktop.window.side_pages import SidePageSwitcher
from fjsp_desktop.window.workbench import Workbench

MESSAGE_MS = 10_000


class MainWindow(QMainWindow):
    """Shows one document: its tables, the solver's controls, and its plan."""

    language_chosen = Signal(str)

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.document = Document(parent=self)
        self.runner = Runner(self.document, self)
        self.session = Session(self.document, self)
        self.import_export = ImportExport(self.document, self)
        self.tables = Tables(self.document)
        self.controls = Controls(self.document, self.runner, self)
        self.studies = Studies(self.document, self)
        self.search = SearchPanel(self.document, self.runner)
        self.evolution = self.search.evolution
        self.status = RunStatus(self.document, self.runner)
        self.workbench = Workbench(self.document, self.runner, self)
        self.statusBar().addPermanentWidget(self.status)
        results = self.workbench.results_dock
        data = make_dock("tables", _("Shop data"), self.tables, self)
        search = make_dock("search", _("Algorithm"), self.search, self)
        self.chart_and_plot = ChartAndPlot(self.workbench, self.search)
        self.docks = Docks(self, self.chart_and_plot, [data, results, search], [self.workbench.plans_dock])
        SidePageSwitcher(self.document, self.runner, data, results, search)
        self._add_toolbar(self._add_menus(theme))
        self.docks.recall()
        self.addActions(self.tables.page_actions)
        self.setAcceptDrops(True)
        self._connect_parts(data)
        self._show_title()

    def _connect_parts(self, data: QDockWidget) -> None:
        self.tables.wanted.connect(partial(self.docks.turn_to, data))
        self.workbench.dock_wanted.connect(self.docks.turn_to)
        self.workbench.chart_area.tools.find_bar_without_plan = self.tables.find_bar
        self.document.replaced.connect(self.docks.hide_lower)
        # Queued, so that the shop is on show behind the question.
        self.document.replaced.connect(self._ask_about_keys, Qt.ConnectionType.QueuedConnection)
        self.runner.started.connect(self.docks.narrow)
        self.workbench.chart_wanted.connect(self.docks.narrow)
        self.workbench.floor.fleet_study_wanted.connect(self.studies.size_fleet)
        self.studies.fleet_report_wanted.connect(self.workbench.floor.report)
        self.studies.fleet_replay_wanted.connect(self.workbench.floor.replay_on_call)
        self.search.compare.clicked.connect(self.studies.compare)
        self.session.emptied.connect(self.tables.begin_typing)
        self.session.message_posted.connect(self._say)
        self.import_export.message_posted.connect(self._say)
        self.import_export.update_wanted.connect(self.workbench.commands.update_from)
        self.document.changed.connect(self._show_title)
        self.document.state_changed.connect(self._show_title)

    def begin(self, file: Path | None) -> None:
        """Opens the first shop, and starts loading the solver in the background."""
        self.session.begin(file)
        self.runner.engine.load()

    def shut_down(self) -> None:
        """Saves the layout and stops all background work, without asking about unsaved changes."""
        self.docks.remember()
        self.runner.cancel()
        self.runner.engine.shut_down()
        self.studies.shut_down()
        self.workbench.shut_down()
        self.session.autosave.discard()

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(not self.isVisible() or self.session.may_close())
        if event.isAccepted():
            self.shut_down()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            QTimer.singleShot(0, self.session, self.session.offer_reload)
        super().changeEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        urls = event.mimeData().urls()
        if len(urls) == 1 and urls[0].isLocalFile():
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        # Later, so that the file manager is not kept waiting on our questions.
        QTimer.singleShot(0, self, partial(self.session.open, Path(event.mimeData().urls()[0].toLocalFile())))

    def _ask_about_keys(self) -> None:
        ask_about_keys(self, self.document)

    def _add_menus(self, theme: Theme) -> list[QAction]:
        """Fills the menu bar, and returns the commands that the toolbar repeats."""
        bench = self.workbench
        docks = self.docks
        bar = self.menuBar()
        files = FileMenu(
            self.session,
            self.import_export,
            bench.commands.update,
            bench.print_actions,
            [*bench.export_actions, self.evolution.export],
            self,
        )
        edit = EditMenu(self.document, bench.chart_area.tools.find, self)
        bench.go_to.addAction(
            make_action(self, _("&Algorithm and evolution curve"), self._go_to_search, keys=["Ctrl+Shift+A"])
        )
        solve = [*self.controls.run_actions, None, *self.studies.actions]
        panels = [docks.show_side, docks.widen, None, docks.unlock, docks.restore]
        looks = [
            submenu(_("&Panels"), panels, self),
            theme_menu(theme, self),
            language_menu(self.language_chosen.emit, self),
        ]
        bar.addMenu(files)
        bar.addMenu(edit)
        add_actions(bar.addMenu(_("&Solve")), solve)
        add_actions(bar.addMenu(_("&Plan")), bench.plan_actions)
        bar.addMenu(bench.questions.menu)
        add_actions(bar.addMenu(_("&View")), [*bench.view_actions, None, *looks])
        bar.addMenu(HelpMenu(self))
        return [*files.toolbar_actions, edit.undo, edit.redo]

    def _add_toolbar(self, everyday: list[QAction]) -> None:
        toolbar = self.addToolBar(_("Toolbar"))
        docks = self.docks
        gap = QWidget()
        toolbar.setObjectName("main")
        toolbar.setMovable(False)
        toolbar.setIconSize(QSize(20, 20))
        toolbar.toggleViewAction().setVisible(False)
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        add_actions(toolbar, [*everyday, None])
        self.controls.fill(toolbar)
        add_actions(toolbar, [None, *self.workbench.toolbar_actions])
        for action in filter(None, self.workbench.toolbar_actions):
            show_text(toolbar, action)
        toolbar.addWidget(gap)
        toolbar.addActions([docks.show_side, docks.widen, docks.show_lower])

    def _go_to_search(self) -> None:
        self.docks.turn_to(self.docks.side[-1])
        self.search.setFocus()

    def _say(self, news: str) -> None:
        self.statusBar().showMessage(news, MESSAGE_MS)

    def _show_title(self) -> None:
        # Qt shows the mark for unsaved changes at [*], and reads a doubled one as plain text.
        self.setWindowTitle(f"{self.document.title.replace('[*]', '[*][*]')}[*]")
        self.setWindowModified(self.document.modified)
