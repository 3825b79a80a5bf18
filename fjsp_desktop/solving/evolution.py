"""The evolution curve of the search that is running, or else of the one that found the plan."""

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QHBoxLayout, QToolBar, QVBoxLayout, QWidget

from core.i18n import _
from core.model.evolution import Evolution
from core.solver.evolution_log import EvolutionLog
from core.solver.outcome import Progress
from fjsp_desktop.common.actions import make_action
from fjsp_desktop.common.messages import label
from fjsp_desktop.document.document import Document
from fjsp_desktop.solving.curves import algorithm_name, evolution_picture
from fjsp_desktop.solving.plot import Picture, Plot
from fjsp_desktop.solving.plot_export import export_picture
from fjsp_desktop.solving.runner import Runner

REFRESH_MS = 200


class EvolutionPanel(QWidget):
    """Plots the search generation by generation, and offers the plot for export."""

    changed = Signal()
    """`shown` may differ."""

    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__(autoFillBackground=True)
        self._document = document
        self._runner = runner
        self._log: EvolutionLog | None = None
        self._is_calibrating = False
        self.shown: Evolution | None = None
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.plot = Plot()
        self.plot.setToolTip(_("The wheel zooms, and dragging moves. A double click goes back."))
        self.heading = label()
        self.heading.setObjectName("heading")
        self.whole_run = make_action(self, _("Whole run"), self.plot.show_all)
        self.export = make_action(self, _("Export the e&volution curve…"), self._export)
        self.export.setIconText(_("Export…"))
        self._lay_out()
        self._timer = QTimer(self, singleShot=True, interval=REFRESH_MS)
        self._timer.timeout.connect(self._draw)
        self.plot.view_changed.connect(self._offer_whole_run)
        runner.running_changed.connect(self._follow_run)
        runner.generation.connect(self._note)
        document.changed.connect(self._follow_plan)
        self._draw()

    @property
    def has_curves(self) -> bool:
        """Whether there is anything to plot."""
        return bool(self.plot.picture.curves)

    def sizeHint(self) -> QSize:
        return QSize(460, 330)

    def _lay_out(self) -> None:
        tools = QToolBar()
        tools.setStyleSheet("QToolBar { background: transparent; }")
        tools.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        tools.addActions([self.whole_run, self.export])
        head = QHBoxLayout()
        head.addWidget(self.heading, 1)
        head.addWidget(tools)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(head)
        layout.addWidget(self.plot, 1)
        self.setMinimumHeight(170)

    def _follow_run(self) -> None:
        """The last curve stays until the new run has a generation, so that the window does not jump."""
        self._log = None
        if request := self._runner.request:
            goal = request.settings.goal_for(request.instance)
            self._log = EvolutionLog(request.settings.algorithm, goal.name)
        else:
            self._draw()
        self.plot.reset_view()

    def _note(self, progress: Progress) -> None:
        if self._log:
            self._log.add(progress)
            self._is_calibrating = progress.calibrating
            if not self._timer.isActive():
                self._timer.start()

    def _follow_plan(self) -> None:
        plan = self._document.project.plan
        if not self._runner.running and (plan and plan.evolution) is not self.shown:
            self._draw()
            self.plot.reset_view()

    def _draw(self) -> None:
        plan = self._document.project.plan
        live = self._log.evolution() if self._log else None
        self.shown = live or (plan.evolution if plan else None)
        picture = Picture()
        if self.shown and self.shown.is_drawable():
            instance = plan.instance if plan and not live else self._document.instance
            picture = evolution_picture(self.shown, instance, self._document.stem, is_over=live is None)
            self.heading.setText(
                _("Evolution curve: {algorithm}").format(algorithm=algorithm_name(self.shown))
            )
        if live and self._is_calibrating:
            self.heading.setText(_("Finding pc and pm from a traditional run…"))
        self.plot.draw(picture)
        self.export.setEnabled(self.has_curves)
        self._offer_whole_run()
        self.changed.emit()

    def _offer_whole_run(self) -> None:
        self.whole_run.setVisible(not self.plot.shows_all())

    def _export(self) -> None:
        export_picture(self, self.plot.picture_in_view())
