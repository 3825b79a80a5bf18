"""How soon Stop acts, and the window's longest stall during a large solve while a table is scrolled."""

import statistics
import time
from itertools import pairwise

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from benchmarks import desktop
from benchmarks.shops import generated_shop
from core.model.project import Project
from core.model.settings import ALGORITHMS
from fjsp_desktop.common.background import Task
from fjsp_desktop.window.main_window import MainWindow

OPERATIONS = 10_000
FRAME_MS = 16
EDIT_MS = 2500


def stop_seconds(window: MainWindow, algorithm: str, after: float) -> tuple[float, float]:
    """Until the window says that it has stopped, and until the checked plan is in the document.

    Both count from when the click was due, so the wait for a busy window is included.
    """
    window.document.configure("", algorithm=algorithm, time_limit=3600)
    window.controls.solve.trigger()
    due = time.perf_counter() + after
    desktop.run_for(after)
    assert window.runner.running, "the run ended before it could be stopped"
    window.controls.stop.trigger()
    QApplication.processEvents()
    answered = time.perf_counter() - due
    desktop.run_until(lambda: not window.runner.running)
    return answered, time.perf_counter() - due


def stalls(window: MainWindow, editing: bool) -> list[float]:
    """Milliseconds between frames, from Solve until the plan is shown. Each edit sets off a check."""
    view = window.tables.routings.pane.view
    ticks = [time.perf_counter()]
    bar = view.verticalScrollBar()

    def scroll() -> None:
        ticks.append(time.perf_counter())
        bar.setValue((bar.value() + 37) % bar.maximum())

    frames = QTimer(interval=FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
    edits = QTimer(interval=EDIT_MS)
    frames.timeout.connect(scroll)
    edits.timeout.connect(lambda: view.table.setData(view.table.index(bar.value(), 1), f"Step {len(ticks)}"))
    frames.start()
    if editing:
        edits.start()
    window.controls.solve.trigger()
    window.tables.open_page(window.tables.routings)
    desktop.run_until(lambda: not window.runner.running)
    edits.stop()
    desktop.run_for(2)
    frames.stop()
    return [(later - earlier) * 1000 for earlier, later in pairwise(ticks)]


def report_stops(window: MainWindow, name: str, moments: list[float]) -> None:
    for algorithm in ALGORITHMS:
        answers, plans = zip(*(stop_seconds(window, algorithm, after) for after in moments), strict=True)
        print(
            f"Stop, {name}, {algorithm}, slowest of {len(moments)}: "
            f"answered in {max(answers):.3f} s, plan after {max(plans):.3f} s"
        )


def main() -> None:
    window = desktop.start().window
    desktop.run_until(lambda: window.runner.engine.ready)
    report_stops(window, "the first sample", [0.3, 0.6, 0.9])
    for name, editing in (("scrolling", False), ("scrolling and editing", True)):
        window.document.reset(Project(generated_shop(OPERATIONS)))
        desktop.run_for(1)
        desktop.run_until(lambda: not Task.active)
        gaps = stalls(window, editing)
        at = sum(gaps[: gaps.index(max(gaps))]) / 1000
        print(
            f"Frames, {OPERATIONS} operations, {name}: median gap {statistics.median(gaps):.0f} ms, longest "
            f"{max(gaps):.0f} ms at {at:.1f} s, {sum(gap > 100 for gap in gaps)} of {len(gaps)} over 100 ms"
        )
    report_stops(window, f"{OPERATIONS} operations", [1, 3, 5])
    window.retire()
    Task.cancel_all(10_000)


if __name__ == "__main__":
    main()
