"""One line on what the solver is doing, for the status bar."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QHBoxLayout, QWidget

from core.i18n import _, ngettext
from core.model.objective import MAKESPAN
from core.model.schedule import Schedule
from core.solver.outcome import Progress, Result
from fjsp_desktop.common.messages import label
from fjsp_desktop.common.waiting import slim_bar
from fjsp_desktop.document.document import Document
from fjsp_desktop.solving.runner import Runner

REFRESH_MS = 100


class RunStatus(QWidget):
    """Shows a search's progress, and afterwards why it ended."""

    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__()
        self._document = document
        self._runner = runner
        self._described: Schedule | None = None
        self._progress: Progress | None = None
        self._objective = MAKESPAN
        self.text = label()
        self.bar = slim_bar()
        self.bar.setFixedWidth(140)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 4, 0)
        layout.addStretch()
        layout.addWidget(self.text)
        layout.addWidget(self.bar)
        self._timer = QTimer(self, singleShot=True, interval=REFRESH_MS)
        self._timer.timeout.connect(self._show_state)
        runner.engine.state_changed.connect(self._show_engine)
        runner.running_changed.connect(self._start_over)
        runner.stop_asked.connect(self._show_state)
        runner.compiling_began.connect(self._show_state)
        runner.generation.connect(self._note)
        runner.finished.connect(self._show_result)
        document.replaced.connect(self._start_over)
        document.changed.connect(self._follow_plan)
        self._show_state()

    def _note(self, progress: Progress) -> None:
        self._progress = progress
        if not self._timer.isActive():
            self._timer.start()

    def _start_over(self) -> None:
        if self._runner.request:
            request = self._runner.request
            self._objective = request.settings.goal_for(request.instance)
        self._progress = None
        self._timer.stop()
        self._show_state()

    def _show_engine(self) -> None:
        """Shows that the solver is loading, unless a search has already ended and its result is on show."""
        if not self._described:
            self._show_state()

    def _show_state(self) -> None:
        runner = self._runner
        progress = self._progress
        self.bar.setVisible(runner.running or runner.engine.loading)
        self.bar.setMaximum(1000 if progress else 0)
        if runner.stopping:
            self.text.setText(_("Stopped. Checking the best plan…"))
        elif progress:
            # Otherwise Qt repaints the whole window there and then.
            self.bar.setUpdatesEnabled(False)
            self.bar.setValue(round(progress.fraction * 1000))
            self.bar.setUpdatesEnabled(True)
            if progress.calibrating:
                text = _("Calibrating the rates: {seconds:.0f} s")
            else:
                text = _("Searching: generation {generation}, {seconds:.0f} s")
            self.text.setText(text.format(generation=progress.generation, seconds=progress.seconds))
        elif runner.compiling:
            self.text.setText(_("The search starts as soon as the solver is ready…"))
        elif runner.engine.loading and not runner.running:
            self.text.setText(_("Preparing the solver…"))
        else:
            self.text.setText(_("Searching…") if runner.running else _("Ready"))

    def _follow_plan(self) -> None:
        """Clears what was said of a search's plan, such as that it is optimal, once the plan changes."""
        plan = self._document.project.plan
        if self._described and (plan is None or plan.schedule != self._described):
            self._described = None
            if not self._runner.running:
                self._start_over()

    def _show_result(self, result: Result) -> None:
        self._described = result.schedule
        self.bar.hide()
        if result.optimal and self._objective.counts_tardiness:
            text = _("Optimal: no plan is less late. Searched for {seconds:.1f} s")
        elif result.optimal:
            text = _("Optimal: no plan finishes sooner. Searched for {seconds:.1f} s")
        elif result.stalled:
            text = _("Searched for {seconds:.1f} s, until the plan had stopped getting better")
        else:
            text = ngettext(
                "Searched for {seconds:.1f} s ({generation} generation)",
                "Searched for {seconds:.1f} s ({generation} generations)",
                result.generations,
            )
        self.text.setText(text.format(seconds=result.seconds, generation=result.generations))
