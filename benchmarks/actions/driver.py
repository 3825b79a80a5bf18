"""Works the real window as a user would, and notes how long it stalls meanwhile."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar
from unittest.mock import patch

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog, QMessageBox

from benchmarks import desktop
from benchmarks.actions.scenario import SEARCH_SECONDS, Scenario
from core.solver.outcome import Result
from fjsp_desktop.common.background import Task
from fjsp_desktop.common.forms import FormDialog
from fjsp_desktop.common.moments import MomentEdit

TICK_MS = 10
PATIENCE_SECONDS = 120
REST_SECONDS = 0.6
Steps = Iterator[Callable[[], object]]
"""An action is a generator that yields what it waits for. So it goes on inside a dialog's event loop too."""
Dialog = TypeVar("Dialog", bound=QDialog)


class Driver:
    """The window, with a stopwatch."""

    def __init__(self, scenario: Scenario, outputs: Path) -> None:
        self.scenario = scenario
        self.outputs = outputs
        self.window = desktop.start().window
        self.document = self.window.document
        self.presenter = self.window.workbench.presenter
        self.chart = self.window.workbench.chart_area.chart
        self.window.runner.finished.connect(self._leave_search_out)
        self._calls_under_way = 0
        self.seconds = self.processor_seconds = self.stall_seconds = 0.0
        self._is_timing = False
        self._was_searching = False
        self._last_tick = time.perf_counter()

    def play(self, steps: Steps) -> None:
        """Run the event loop until the steps are done. Ends the process if they fail."""
        loop = QEventLoop()
        timer = QTimer(interval=TICK_MS, timerType=Qt.TimerType.PreciseTimer)
        awaited: Callable[[], object] | None = self.is_idle
        deadline = time.perf_counter() + PATIENCE_SECONDS

        def tick() -> None:
            nonlocal awaited
            self._note_stall()
            if isinstance(box := QApplication.activeModalWidget(), QMessageBox):
                raise RuntimeError(box.text())
            if time.perf_counter() > deadline:
                raise TimeoutError(steps)
            while awaited and awaited():
                awaited = next(steps, None)
            if awaited is None:
                loop.quit()

        timer.timeout.connect(tick)
        timer.start()
        loop.exec()
        timer.stop()

    @contextmanager
    def timing(self) -> Iterator[None]:
        """Time the steps within, up to the chart's next frame. A search that they start is left out."""
        self._was_searching = self.window.runner.running
        self.seconds = self.stall_seconds = 0
        began = self._last_tick = time.perf_counter()
        used = time.process_time()
        self._is_timing = True
        yield
        QApplication.sendPostedEvents()
        self._note_stall()
        self._is_timing = False
        self.seconds += time.perf_counter() - began
        self.processor_seconds = time.process_time() - used

    def call(self, function: Callable[[], object]) -> None:
        """Call it from the event loop, as it may open a dialog and not return until that is closed."""

        def run() -> None:
            function()
            self._calls_under_way -= 1

        self._calls_under_way += 1
        QTimer.singleShot(0, run)

    def press(self, keys: str) -> None:
        """Trigger the command that has this shortcut."""
        actions = self.window.findChildren(QAction)
        self.call(next(action for action in actions if QKeySequence(keys) in action.shortcuts()).trigger)

    @contextmanager
    def choosing(self, path: Path) -> Iterator[None]:
        """Answer the file dialogs within with this path."""
        answer = str(path), ""
        with (
            patch.object(QFileDialog, "getSaveFileName", return_value=answer),
            patch.object(QFileDialog, "getOpenFileName", return_value=answer),
        ):
            yield

    def has_dialog(self) -> bool:
        return isinstance(QApplication.activeModalWidget(), QDialog)

    def dialog(self, kind: type[Dialog]) -> Dialog:
        """Return the dialog that is open."""
        dialog = QApplication.activeModalWidget()
        assert isinstance(dialog, kind), dialog
        return dialog

    def can_confirm(self) -> bool:
        """Whether a form is open, and has the answer that its main button needs."""
        form = QApplication.activeModalWidget()
        return isinstance(form, FormDialog) and form.ok.isEnabled()

    def confirm(self, *moments: float) -> Steps:
        """Enter these times in the form that is about to open, wait for its preview, and confirm it."""
        yield lambda: isinstance(QApplication.activeModalWidget(), FormDialog)
        form = self.dialog(FormDialog)
        for field, moment in zip(form.findChildren(MomentEdit), moments, strict=False):
            field.set_moment(moment)
        yield lambda: not Task.active
        assert form.ok.isEnabled(), form.problem.text()
        self.call(form.ok.click)

    def is_shown(self) -> bool:
        """Whether the last command has returned, and the chart shows its outcome."""
        if self._calls_under_way or self.window.runner.running:
            return False
        return self.document.project.plan is None or self.presenter.current_study is not None

    def is_idle(self) -> bool:
        """Whether all work in the background has ended too."""
        return self.is_shown() and not Task.active

    def rest(self) -> Steps:
        """Waits until the window has also done what it puts off, such as the lower bound."""
        quiet_since = time.perf_counter()

        def has_rested() -> bool:
            nonlocal quiet_since
            if not self.is_idle():
                quiet_since = time.perf_counter()
            return time.perf_counter() - quiet_since > REST_SECONDS

        yield has_rested

    def _note_stall(self) -> None:
        now = time.perf_counter()
        if self._is_timing:
            self.stall_seconds = max(self.stall_seconds, now - self._last_tick)
        self._last_tick = now

    def _leave_search_out(self, result: Result) -> None:
        if self._is_timing and not self._was_searching:
            self.seconds -= min(result.seconds, SEARCH_SECONDS)
