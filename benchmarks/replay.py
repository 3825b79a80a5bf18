"""Frames a second of the floor's replay in the real window: 100 machines, 20 AGVs and 10,000 operations.

python -m benchmarks.replay [--seconds 5] [--picture FILE.png]
"""

import argparse
from dataclasses import replace
from itertools import pairwise
from time import perf_counter, thread_time

from PySide6.QtCore import QEvent, QObject

import core
from benchmarks import desktop
from benchmarks.shops import generated_shop
from core.layout.ways import Network, with_floor_times
from core.model.floor import Aisle, Floor
from core.model.instance import Instance
from core.model.project import Plan, Project
from fjsp_desktop.floor.panel import FloorPanel

OPERATIONS = 10_000
VEHICLES = 20
COLUMNS = 17


def hall() -> Instance:
    """Returns a shop with rows of machines along one-way aisles that run in turn to the right and to the
    left.
    """
    shop = generated_shop(OPERATIONS)
    assert shop.transport is not None
    names = shop.transport.places
    rows = [names[at : at + COLUMNS] for at in range(0, len(names), COLUMNS)]
    positions = {name: (12.0 * x, -12.0 * y) for y, row in enumerate(rows) for x, name in enumerate(row)}
    junctions: dict[str, tuple[float, float]] = {}
    aisles = []
    for y, row in enumerate(rows):
        junctions |= {f"west {y}": (-12.0, -12.0 * y), f"east {y}": (12.0 * COLUMNS, -12.0 * y)}
        stops = [f"west {y}", *row, f"east {y}"]
        if y % 2:
            stops.reverse()
        aisles += [Aisle(origin, goal, one_way=True) for origin, goal in pairwise(stops)]
        if y > 0:
            aisles += [Aisle(f"{side} {y - 1}", f"{side} {y}") for side in ("west", "east")]
    floor = Floor(junctions=junctions, aisles=tuple(aisles))
    transport = replace(shop.transport, vehicles=VEHICLES, positions=positions, speed=60, floor=floor)
    return with_floor_times(Network(replace(shop, transport=transport)))


class FrameCounter(QObject):
    """Notes the time of each paint event of the widget that it watches."""

    def __init__(self) -> None:
        super().__init__()
        self.times: list[float] = []

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint:
            self.times.append(perf_counter())
        return False


def measure(title: str, panel: FloorPanel, seconds: float) -> None:
    """Plays the replay for so many seconds, and prints its frame rate."""
    assert panel.analysis and panel.analysis.plan
    panel.player.seek(panel.analysis.plan.replay.end // 4)
    desktop.run_for(1)
    counter = FrameCounter()
    panel.canvas.installEventFilter(counter)
    panel.player.play()
    begun = thread_time()
    desktop.run_for(seconds)
    work = (thread_time() - begun) / len(counter.times) * 1000
    panel.player.play(False)
    panel.canvas.removeEventFilter(counter)
    slowest = max(later - earlier for earlier, later in pairwise(counter.times)) * 1000
    print(f"{title}: {len(counter.times) / seconds:.0f} frames a second, the slowest {slowest:.0f} ms")
    print(f"  a frame takes {work:.0f} ms of processor time")


def main() -> None:
    """Runs the benchmark that the command line asks for, and prints its figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--picture", help="save the window's last frame")
    options = parser.parse_args()
    shop = hall()
    schedule = core.solve(shop, core.Settings(time_limit=1, threads=1)).schedule
    print(
        f"{len(shop.machines)} machines, {len(schedule.operations)} operations, {len(schedule.trips)} trips"
    )
    window = desktop.start().window
    desktop.run_until(lambda: window.runner.engine.ready)
    window.showNormal()
    window.resize(1366, 768)
    window.docks.show_lower.trigger()
    window.document.reset(Project(shop, plan=Plan(shop, schedule)))
    desktop.run_until(lambda: window.workbench.presenter.can_edit_plan)
    switch = window.workbench.floor
    begun = perf_counter()
    switch.show_floor.trigger()
    panel = switch.panel
    assert panel is not None
    desktop.run_until(lambda: panel.analysis and panel.analysis.plan)
    print(f"ready to play after {perf_counter() - begun:.1f} s")
    measure("the floor", panel, options.seconds)
    switch.with_chart.trigger()
    measure("the floor with the chart", panel, options.seconds)
    if options.picture:
        window.grab().save(options.picture)
    window.shut_down()


if __name__ == "__main__":
    main()
