"""Everything that shows, exports or works a plan, as parts for the main window to place."""

from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QDockWidget, QMainWindow, QMenu, QTableView, QWidget

from core.i18n import _
from fjsp_desktop.common.actions import make_action
from fjsp_desktop.document.document import Document
from fjsp_desktop.export.actions import Exports
from fjsp_desktop.floor.switch import FloorSwitch
from fjsp_desktop.planning.changes_panel import ChangesPanel
from fjsp_desktop.planning.commands import Commands
from fjsp_desktop.planning.context import PlanContext
from fjsp_desktop.planning.plans_panel import PlansPanel
from fjsp_desktop.questions.menu import Questions
from fjsp_desktop.results.chart_area import ChartArea
from fjsp_desktop.results.lazy_panel import LazyPanel
from fjsp_desktop.results.panel import ResultsPanel
from fjsp_desktop.results.presenter import Presenter
from fjsp_desktop.solving.runner import Runner
from fjsp_desktop.window.docks import make_dock


class Workbench(QObject):
    """Makes the chart, the results and the plan's commands. In its lists of actions, None is a separator."""

    chart_wanted = Signal()
    dock_wanted = Signal(QDockWidget)

    def __init__(self, document: Document, runner: Runner, window: QMainWindow) -> None:
        super().__init__(window)
        self.presenter = Presenter(document, runner, self)
        self.chart_area = ChartArea(self.presenter)
        self.floor = FloorSwitch(self.presenter, self.chart_area, self)
        self.results = ResultsPanel(self.presenter)
        self.results.job_chosen.connect(self._light)
        context = PlanContext(self.presenter, self.chart_area)
        self.commands = Commands(context, self)
        self.questions = Questions(context, self)
        self.questions.step_chosen.connect(self._light)
        self.plans = PlansPanel(self.presenter, self.commands.keep)
        self.changes = ChangesPanel(self.presenter)
        self.changes.step_chosen.connect(self._light)
        self.results.add_page(self.changes, _("What moved"))
        self.results_dock = _dock("results", _("Results"), self.results, window)
        self.plans_dock = _dock("plans", _("Compare plans"), self.plans, window)
        self.commands.replanning.finished.connect(self._show_changes)
        self.plans.compared.connect(self._show_changes)
        compare = make_action(
            self, _("&Compare plans"), partial(self._go_to, self.plans_dock), keys=["Ctrl+Shift+K"]
        )
        exports = Exports(self.presenter, self.chart_area, self)
        self.print_actions = exports.print_actions
        self.export_actions = [
            *exports.export_actions,
            self.questions.dates,
            self.floor.save_orders,
            self.floor.save_floor,
        ]
        self.plan_actions = [*self.commands.menu, compare]
        self._go_to_changes = make_action(self, _("What &moved"), self._focus_changes, keys=["Ctrl+Shift+M"])
        self.go_to = QMenu(_("&Go to"), window)
        self.go_to.addActions(
            [
                make_action(self, _("The Gantt &chart"), self._go_to_chart, keys=["Ctrl+G"]),
                make_action(
                    self, _("The &results"), partial(self._go_to, self.results_dock), keys=["Ctrl+Shift+R"]
                ),
                self._go_to_changes,
            ]
        )
        self.view_actions = [*self.chart_area.tools.actions, None, self.floor.toggle, self.go_to.menuAction()]
        self.toolbar_actions = [*self.commands.toolbar, self.questions.today]
        self.presenter.changed.connect(self._offer_changes)
        self.commands.plan_kept.connect(partial(self.dock_wanted.emit, self.plans_dock))
        self.chart_area.find_bar.opened.connect(self.chart_wanted)
        self.presenter.refresh()

    def shut_down(self) -> None:
        """Stops the background work of all its parts."""
        self.presenter.shut_down()
        self.floor.shut_down()
        self.plans.shut_down()
        self.commands.dragging.cancel()

    def _offer_changes(self) -> None:
        is_comparing = self.presenter.options.baseline is not None
        self.results.offer_page(self.changes, is_comparing)
        self._go_to_changes.setVisible(is_comparing)

    def _show_changes(self) -> None:
        """They are listed beside the chart, which so keeps its height and all its lanes."""
        self.results.tabs.setCurrentWidget(self.changes)
        self.dock_wanted.emit(self.results_dock)

    def _focus_changes(self) -> None:
        self._show_changes()
        self.changes.table.setFocus()

    def _go_to_chart(self) -> None:
        self.chart_wanted.emit()
        if self.chart_area.chart.isHidden():
            self.floor.show_chart.trigger()
        self.chart_area.setFocus()

    def _light(self, job: str, step: int | None = None) -> None:
        self.chart_area.chart.select(job, step, reveal=True)

    def _go_to(self, dock: QDockWidget) -> None:
        self.dock_wanted.emit(dock)
        if table := next((table for table in dock.findChildren(QTableView) if table.isVisibleTo(dock)), None):
            table.setFocus()


def _dock(name: str, title: str, panel: QWidget, window: QMainWindow) -> QDockWidget:
    dock = make_dock(name, title, panel, window)
    if isinstance(panel, LazyPanel):
        dock.visibilityChanged.connect(panel.set_watched)
    return dock
