"""Makes the pictures in docs/images by following the tutorial in the real window.

Run `python docs/screenshots.py`. It needs no display. Each search is held to a seed, a number of
generations and a number of threads, so the plans are the same every time.
"""

import math
import os
import sys
from collections.abc import Callable
from datetime import datetime
from itertools import combinations
from pathlib import Path

import numpy as np
from PySide6.QtCore import QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QAction, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QDialog, QSpinBox, QWidget

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from benchmarks.desktop import SCRATCH, run_for, run_until, start
from core.formats.importer import import_files
from core.model.project import Project
from core.model.schedule import Schedule
from core.model.settings import Settings
from core.update.last_export import remember_export
from fjsp_desktop.common.forms import FormDialog
from fjsp_desktop.common.moments import MomentEdit
from fjsp_desktop.importing.dialog import ImportDialog
from fjsp_desktop.planning.update_dialog import UpdateDialog
from fjsp_desktop.window.main_window import MainWindow

TUTORIAL = Path(__file__).with_name("tutorial.md")
IMAGES = TUTORIAL.with_name("images")
SIZE = (1366, 768)
SIDE_WIDTH = 460
SEED = 1
GENERATIONS = 20
THREADS = 2
BROKEN_MACHINE = "Lathe 1"
BREAKDOWN = datetime(2027, 1, 12, 9)
RUSH_QUANTITY = 10
EXPORTS = TUTORIAL.parents[1] / "resources" / "samples"
TUESDAY = datetime(2026, 12, 22, 6)


def save(widget: QWidget, name: str) -> None:
    """Saves a picture of the widget in its 256 commonest colours, for a third of the file size."""
    run_for(0.5)
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
    colours, counts = np.unique(np.frombuffer(image.constBits(), np.uint32), return_counts=True)
    palette = colours[np.argsort(-counts, kind="stable")[:256]].tolist()
    if not image.convertToFormat(QImage.Format.Format_Indexed8, palette).save(
        f"{IMAGES / name}.png", None, 0
    ):
        raise OSError(f"{name}.png could not be written to {IMAGES}")


def open_sample(window: MainWindow, name: str) -> None:
    """Opens a sample, with settings that give the same plan every time."""
    window.document.undo_stack.setClean()
    window.session.open_sample(name)
    window.document.configure(
        "Settings", seed=SEED, generations=GENERATIONS, threads=THREADS, time_limit=None
    )


def settle(window: MainWindow) -> Schedule:
    """Waits until the search has ended and its plan is drawn, and returns that."""
    run_until(lambda: not window.runner.running and window.workbench.presenter.can_edit_plan)
    assert window.document.project.plan is not None
    return window.document.project.plan.schedule


def command(window: MainWindow, key: str, answer: Callable[[QDialog], None] | None = None) -> None:
    """Runs the command that has this key. `answer` gets its dialog, which by default is just confirmed."""

    def respond() -> None:
        dialog = QApplication.activeModalWidget()
        assert isinstance(dialog, QDialog)
        if answer:
            answer(dialog)
        if isinstance(dialog, FormDialog):
            dialog.ok.click()
        else:
            dialog.reject()

    QTimer.singleShot(1000, respond)
    next(action for action in window.findChildren(QAction) if action.shortcut().toString() == key).trigger()


def solve_and_drag(window: MainWindow) -> None:
    open_sample(window, "machining-shop")
    window.controls.solve.trigger()
    schedule = settle(window)
    save(window, "window")

    window.docks.show_side.trigger()
    run_for(0.5)
    chart = window.workbench.chart_area.chart
    item = next(item for item in schedule.operations if (item.job, item.step) == ("Drive shaft", 2))

    def point(machine: str) -> QPoint:
        assert chart.scene is not None
        view = chart.view()
        lane = chart.scene.layout.machine_lane[machine]
        return QPointF(view.x((item.start + item.end) / 2), view.band(lane).center().y()).toPoint()

    source = point(item.machine)
    target = point("Lathe 2" if item.machine == "Lathe 1" else "Lathe 1")
    QTest.mousePress(chart.viewport(), Qt.MouseButton.LeftButton, pos=source)
    QTest.mouseMove(chart.viewport(), target)
    save(window.workbench.chart_area, "drag")
    QTest.mouseRelease(chart.viewport(), Qt.MouseButton.LeftButton, pos=target)


def replay_on_the_floor(window: MainWindow) -> None:
    """Pictures the moment when the most AGVs drive, well apart, and the most places hold a job."""
    open_sample(window, "machining-shop")
    window.controls.solve.trigger()
    settle(window)
    switch = window.workbench.floor
    window.resize(SIZE[0] - 166, SIZE[1] + 200)
    switch.show_floor.trigger()
    switch.with_chart.trigger()
    assert switch.panel and switch.panel.analysis and switch.panel.analysis.plan
    replay = switch.panel.analysis.plan.replay
    network = switch.panel.analysis.network

    def liveliness(time: int) -> tuple[int, int]:
        now = replay.at(time)
        trips = [stay for stay in now.vehicles if stay.trip]
        spots = [replay.position(stay, time, network)[0] for stay in trips]
        are_apart = all(math.dist(*pair) > 25 for pair in combinations(spots, 2))
        return len(trips) if are_apart else 0, len({stay.place for stay in now.jobs if not stay.trip})

    switch.panel.player.seek(max(range(0, replay.end, 500), key=liveliness))
    save(window.workbench.chart_area, "floor")
    switch.show_chart.trigger()
    window.resize(*SIZE)
    window.docks.show_side.trigger()


def run_the_papers_algorithm(window: MainWindow) -> None:
    open_sample(window, "six-by-six")
    window.document.configure("Settings", algorithm="iga", generations=None)
    window.controls.solve.trigger()
    settle(window)
    save(window, "paper")


def import_spreadsheet(window: MainWindow) -> None:
    path = SCRATCH / "routings.csv"
    example = TUTORIAL.read_text(encoding="utf-8").split("```text\n")[1].split("```")[0]
    path.write_text(example, encoding="utf-8")
    dialog = ImportDialog(window, path)
    dialog.resize(1160, 550)
    dialog.show()
    run_until(lambda: not dialog.busy)
    save(dialog, "import")
    dialog.reject()


def break_machine(dialog: QDialog) -> None:
    dialog.findChildren(QComboBox)[0].setCurrentText(BROKEN_MACHINE)
    dialog.findChildren(MomentEdit)[0].set_moment(BREAKDOWN)


def work_the_week(window: MainWindow) -> None:
    open_sample(window, "week")
    window.controls.solve.trigger()
    settle(window)
    save(window, "week")
    command(window, "Ctrl+B", break_machine)
    command(window, "Ctrl+R", lambda dialog: dialog.findChildren(QSpinBox)[0].setValue(RUSH_QUANTITY))
    command(window, "F7")
    settle(window)
    save(window, "replan")
    command(window, "Ctrl+Shift+P", lambda dialog: save(dialog, "print"))


def update_on_tuesday(window: MainWindow) -> None:
    reading = import_files([EXPORTS / "monday.xlsx"], {"start": "2026-12-21T06:00"})
    settings = Settings(objective="tardiness", seed=SEED, generations=GENERATIONS, threads=THREADS)
    project = Project(reading.valid_instance(), settings=settings, import_profile=reading.profile)
    window.document.reset(remember_export(project, reading))
    window.controls.solve.trigger()
    settle(window)

    def look() -> None:
        dialog = QApplication.activeModalWidget()
        if not isinstance(dialog, UpdateDialog):
            QTimer.singleShot(100, look)
            return
        dialog.now.set_moment(TUESDAY)
        dialog.table.setFocus()
        run_until(dialog.ok.isEnabled)
        save(dialog, "update")
        dialog.reject()

    QTimer.singleShot(100, look)
    window.workbench.commands.update_from(EXPORTS / "tuesday.xlsx")


def main() -> None:
    os.environ.update(QT_QPA_PLATFORM="offscreen", LANGUAGE="en", QT_LOGGING_RULES="default.warning=false")
    shell = start()
    shell.theme.choose("light")
    window = shell.window
    window.showNormal()
    window.resize(*SIZE)
    window.resizeDocks([window.docks.side[0]], [SIDE_WIDTH], Qt.Orientation.Horizontal)
    run_until(lambda: window.runner.engine.ready)
    solve_and_drag(window)
    replay_on_the_floor(window)
    run_the_papers_algorithm(window)
    import_spreadsheet(window)
    work_the_week(window)
    update_on_tuesday(window)
    window.shut_down()


if __name__ == "__main__":
    main()
