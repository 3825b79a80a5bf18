"""The chart on a large shop: stalls while a solve feeds it plans, and frames a second in a pan.

With --reading, the shop works in shifts and centres, and the pan goes on while the chart is folded, coloured
and searched.

python -m benchmarks.chart [--operations 10000] [--every-rule] [--reading]
"""

import argparse
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import cycle, pairwise
from statistics import mean
from time import perf_counter

from PySide6.QtCore import QCoreApplication, QDeadlineTimer, QEvent, Qt, QTimer

from benchmarks import desktop
from benchmarks.shops import generated_shop
from core.model.instance import DAYS, Instance, Shift
from core.model.project import Project
from fjsp_desktop.common.background import Task
from fjsp_desktop.gantt.widget.chart import GanttWidget
from fjsp_desktop.results.chart_area import ChartArea
from fjsp_desktop.window.main_window import MainWindow

FRAME_MS = 16
ZOOMS = (1.5, 4, 16, 64)
PAN_PIXELS = 12
READING_MS = 7000


def frame_gaps(chart: GanttWidget, done: Callable[[], object], interval: int) -> list[float]:
    """Returns the milliseconds from each painted frame to the next, while the chart pans to and fro."""
    ticks = [perf_counter()]
    steps = cycle([PAN_PIXELS] * 20 + [-PAN_PIXELS] * 20)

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
    """Pans the chart while a solve feeds it plans, and prints the frame rate."""
    chart = window.workbench.chart_area.chart
    presenter = window.workbench.presenter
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
    """Pans the finished plan at each zoom, and prints the frame rates."""
    for zoom in ZOOMS:
        chart.fit()
        chart.zoom(zoom)
        print(f"At rest, zoom {zoom}: {summary(frame_gaps(chart, QDeadlineTimer(1500).hasExpired, 0))}")


def as_a_plant(shop: Instance) -> Instance:
    """Gives the shop nights and weekends to fold, centres of five machines, and customers to colour by."""
    shifts = (Shift(DAYS[:5], "06:00", "22:00"),)
    machines = [
        replace(own, shifts=shifts, centre=f"Centre {at // 5}") for at, own in enumerate(shop.machines)
    ]
    jobs = [replace(job, customer=f"Customer {at % 40}") for at, job in enumerate(shop.jobs)]
    return replace(shop, machines=tuple(machines), jobs=tuple(jobs))


def while_reading(chart_area: ChartArea) -> None:
    """Pans the chart while it is folded, coloured and searched, and prints the frame rates."""
    chart = chart_area.chart
    tools = chart_area.tools
    field = chart_area.find_bar.field
    colours = [tools.colours[mode].trigger for mode in ("lateness", "family", "customer", "job")]
    typing = [
        partial(field.setText, text[:n]) for text in ("Customer 17", "M12") for n in range(len(text) + 1)
    ]
    tasks: list[tuple[str, Sequence[Callable[[], object]], int]] = [
        ("Folding time", [tools.fold_time.trigger], 1500),
        ("Folding centres", [tools.fold_centres.trigger], 1500),
        ("Colouring", colours, 500),
        ("Finding", typing, 150),
    ]
    for name, steps, interval in tasks:
        chart.fit()
        chart.zoom(ZOOMS[0])
        if name == "Finding":
            tools.find.trigger()
        timer = QTimer(interval=interval)
        timer.timeout.connect(partial(_run_next, cycle(steps)))
        timer.start()
        gaps = frame_gaps(chart, QDeadlineTimer(READING_MS).hasExpired, FRAME_MS)
        timer.stop()
        desktop.run_until(lambda: not Task.active)
        print(f"{name}, a change every {interval} ms: {summary(gaps)}")


def _run_next(steps: Iterator[Callable[[], object]]) -> None:
    next(steps)()


def summary(gaps: list[float]) -> str:
    """Puts the frame rate and the stalls of these gaps into words."""
    late = sum(gap > 100 for gap in gaps)
    return f"{1000 / mean(gaps):.0f} frames a second, longest gap {max(gaps):.0f} ms, {late} over 100 ms"


def main() -> None:
    """Runs the benchmark that the command line asks for, and prints its figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--operations", type=int, default=10_000)
    parser.add_argument("--every-rule", action="store_true")
    parser.add_argument("--reading", action="store_true")
    options = parser.parse_args()
    window = desktop.start().window
    window.resize(1920, 1050)
    desktop.run_until(lambda: window.runner.engine.ready)
    shop = generated_shop(options.operations, every_rule=options.every_rule or options.reading)
    window.document.reset(Project(as_a_plant(shop) if options.reading else shop))
    desktop.run_until(lambda: not Task.active)
    desktop.run_for(1)
    during_a_solve(window)
    chart = window.workbench.chart_area.chart
    print(f"The chart is {chart.width()} x {chart.height()} pixels")
    if options.reading:
        window.workbench.results_dock.raise_()
        while_reading(window.workbench.chart_area)
    else:
        at_rest(chart)
    window.shut_down()
    Task.cancel_all(10_000)


if __name__ == "__main__":
    main()
