"""Everything that shows, exports or works a plan, as parts for the main window to place."""

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QDockWidget, QWidget

from core.i18n import _
from fjsp_desktop.document.document import Document
from fjsp_desktop.results.centre import Centre
from fjsp_desktop.results.panel import ResultsPanel
from fjsp_desktop.results.presenter import Presenter
from fjsp_desktop.solving.runner import Runner


class Workbench(QObject):
    """In the lists of actions, None stands for a separator."""

    def __init__(self, document: Document, runner: Runner, window: QWidget) -> None:
        super().__init__(window)
        self.presenter = Presenter(document, runner, self)
        self.centre = Centre(self.presenter)
        self.results = ResultsPanel(self.presenter)
        self.results.job_chosen.connect(self._light)
        self.docks = [_dock("results", _("Results"), self.results, window)]
        self.export_actions: list[QAction | None] = []
        self.plan_actions: list[QAction | None] = []
        self.view_actions = self.centre.view_actions
        self.toolbar_actions: list[QAction | None] = []
        self.presenter.refresh()

    def shut_down(self) -> None:
        self.presenter.shut_down()

    def _light(self, job: str) -> None:
        self.centre.chart.select(job, reveal=True)


def _dock(name: str, title: str, panel: QWidget, window: QWidget) -> QDockWidget:
    dock = QDockWidget(title, window)
    dock.setObjectName(name)
    dock.setWidget(panel)
    return dock
