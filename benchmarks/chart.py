"""The chart on a large shop: stalls while a solve feeds it plans, and frames a second in a pan.

python -m benchmarks.chart [--operations 10000] [--every-rule]
"""

import argparse
from collections.abc import Callable
from itertools import cycle, pairwise
from statistics import mean
from time import perf_counter

from PySide6.QtCore import QCoreApplication, QDeadlineTimer, QEvent, Qt, QTimer

from benchmarks import desktop
from benchmarks.shops import generated_shop
from core.model.project import Project
from fjsp_desktop.common.background import Task
from fjsp_desktop.gantt.widget.chart import GanttWidget
from fjsp_desktop.window.main_window import MainWindow

FRAME_MS = 16
ZOOMS = (1.5, 4, 16, 64)
PAN_PIXELS = 12


def frame_gaps(chart: GanttWidget, done: Callable[[], object], interval: int) -> list[float]:
    """Milliseconds from one painted frame to the next, while the chart pans to and fro."""
    ticks, steps = [perf_counter()], cycle([PAN_PIXELS] * 20 + [-PAN_PIXELS] * 20)

    def frame() -> None:
        step = next(steps)
        chart.pan(step, step / 4)
        QCoreApplication.sendPostedEvents(None, QEvent.Type.UpdateRequest)  # paints now
        ticks.append(perf_counter())

    timer = QTimer(interval=interval, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(frame)
    timer.start()
    desktop.run_until(done)
    timer.stop()
    frame()  # so that no time is left out between two measurements
    return [(later - earlier) * 1000 for earlier, later in pairwise(ticks)]


def during_a_solve(window: MainWindow) -> None:
    chart, presenter = window.workbench.centre.chart, window.workbench.presenter
    plans: list[int] = []

    def note_plan() -> None:
        if presenter.study and id(presenter.study) not in plans[-1:]:
            plans.append(id(presenter.study))
            if len(plans) == 1:
                chart.zoom(4)

    presenter.changed.connect(note_plan)
    window.runner.solve()
    empty = frame_gaps(chart, lambda: plans, FRAME_MS)
    print(f"Until the first plan is taken: longest gap {max(empty):.0f} ms")
    gaps = frame_gaps(chart, lambda: not window.runner.running and not Task.active, FRAME_MS)
    print(f"During a solve, {len(plans)} plans shown: {summary(gaps)}")


def at_rest(chart: GanttWidget) -> None:
    for zoom in ZOOMS:
        chart.fit()
        chart.zoom(zoom)
        print(f"At rest, zoom {zoom}: {summary(frame_gaps(chart, QDeadlineTimer(1500).hasExpired, 0))}")


def summary(gaps: list[float]) -> str:
    late = sum(gap > 100 for gap in gaps)
    return f"{1000 / mean(gaps):.0f} frames a second, longest gap {max(gaps):.0f} ms, {late} over 100 ms"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--operations", type=int, default=10_000)
    parser.add_argument("--every-rule", action="store_true")
    options = parser.parse_args()
    window = desktop.start().window
    window.resize(1920, 1050)
    desktop.run_until(lambda: window.runner.engine.ready)
    window.document.reset(Project(generated_shop(options.operations, every_rule=options.every_rule)))
    desktop.run_until(lambda: not Task.active)
    desktop.run_for(1)
    during_a_solve(window)
    chart = window.workbench.centre.chart
    print(f"The chart is {chart.width()} x {chart.height()} pixels")
    at_rest(chart)
    window.retire()
    Task.cancel_all(10_000)


if __name__ == "__main__":
    main()
