"""The actions in the real window. Each is timed from its command until its outcome is on show.

All start from the saved plan, and stay in one undo history, so the last row has the peak of a whole round.
"""

import os
import sys
import traceback
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QDialog

from benchmarks import desktop
from benchmarks.actions.driver import Driver, Steps
from benchmarks.actions.measuring import Report, Timing, peak_megabytes
from benchmarks.actions.scenario import VARIATION, Scenario
from core.project.floor_settings import set_variation
from fjsp_desktop.common.background import Task
from fjsp_desktop.common.forms import FormDialog
from fjsp_desktop.export.actions import Exports
from fjsp_desktop.importing.dialog import ImportDialog
from fjsp_desktop.planning.context import PlanContext
from fjsp_desktop.planning.progress_commands import ask_for_next_period

QUICK_EDITS = 12


def _open(driver: Driver) -> Steps:
    driver.document.undo_stack.setClean()
    with driver.timing():
        driver.call(partial(driver.window.session.open, driver.scenario.shop))
        yield driver.is_shown


def _import(driver: Driver) -> Steps:
    driver.document.undo_stack.setClean()
    with driver.timing():
        driver.call(partial(driver.window.session.open, driver.scenario.export))
        yield driver.has_dialog
        preview = driver.dialog(ImportDialog)
        yield lambda: not preview.busy
        for key, answer in driver.scenario.import_answers.items():
            preview.correct(key, answer)
        yield preview.ok.isEnabled
        preview.ok.click()
        yield lambda: driver.is_shown() or driver.has_dialog()
        if driver.has_dialog():  # it asks how many machines each work centre has
            driver.dialog(QDialog).reject()
        yield driver.is_shown


def _pressing(keys: str, driver: Driver) -> Steps:
    with driver.timing():
        driver.press(keys)
        yield driver.is_shown


def _confirming(keys: str, driver: Driver, *moments: float) -> Steps:
    with driver.timing():
        driver.press(keys)
        yield from driver.confirm(*moments)
        yield driver.is_shown


def _writing(name: str, command: Callable[[], object], driver: Driver) -> Steps:
    path = driver.outputs / name
    with driver.choosing(path), driver.timing():
        driver.call(command)
        if path.suffix == ".png":
            yield from driver.confirm()
        yield driver.is_shown
    assert path.is_file()


def _stop(driver: Driver) -> Steps:
    driver.document.configure("", time_limit=3600)
    driver.press("F5")
    yield lambda: driver.presenter.study and not driver.presenter.current_study
    yield from _pressing("Shift+F5", driver)


def _drag_to(driver: Driver, start: float) -> Steps:
    chart = driver.chart
    assert chart.scene is not None
    chart.dragged.emit(chart.scene.layout.machine_lane[driver.scenario.machine], start)
    yield lambda: chart.scene and chart.scene.drag and chart.scene.drag.message


def _drag(driver: Driver) -> Steps:
    """From gripping a bar until the effect of its first place is shown."""
    with driver.timing():
        yield from _drag_to(driver, driver.scenario.later)
    driver.chart.drag_cancelled.emit()


def _drop(driver: Driver, is_held: bool = True) -> Steps:
    """The bar is held still while its effect is read, or else let go as soon as that shows."""
    yield from _drag_to(driver, driver.scenario.later)
    if is_held:
        yield from driver.rest()
    with driver.timing():
        driver.call(driver.chart.dropped.emit)
        yield driver.is_shown


def _undo(driver: Driver) -> Steps:
    yield from _drop(driver)
    yield from driver.rest()
    yield from _pressing("Ctrl+Z", driver)


def _quick_edits(driver: Driver) -> Steps:
    """Pins, each as soon as the chart allows."""
    plan = driver.document.project.plan
    assert plan is not None
    with driver.timing():
        for bar in plan.schedule.operations[:QUICK_EDITS]:
            driver.chart.select(bar.job, bar.step)
            driver.press("P")
            yield driver.is_shown


def _select_late_job(driver: Driver) -> Steps:
    with driver.timing():
        driver.call(partial(driver.chart.select, driver.scenario.late_job))
        yield driver.is_shown
    yield from driver.rest()


def _asking(keys: str, driver: Driver) -> Steps:
    yield from _select_late_job(driver)
    with driver.timing():
        driver.press(keys)
        yield driver.has_dialog
        yield lambda: driver.can_confirm() or not Task.active
    driver.dialog(FormDialog).reject()


def _cancel_promise(driver: Driver) -> Steps:
    """From Cancel until the work has ended."""
    driver.press("Ctrl+Shift+O")
    yield driver.has_dialog
    with driver.timing():
        driver.dialog(FormDialog).reject()
        yield driver.is_idle


def _break_down(driver: Driver) -> Steps:
    return _confirming("Ctrl+B", driver, driver.scenario.start, driver.scenario.later)


def _replan(driver: Driver) -> Steps:
    yield from _break_down(driver)
    yield from driver.rest()
    yield from _confirming("F7", driver)


def _update(driver: Driver) -> Steps:
    with driver.choosing(driver.scenario.export):
        yield from _confirming("Ctrl+U", driver, driver.scenario.tomorrow)


def _next_period(driver: Driver) -> Steps:
    context = PlanContext(driver.presenter, driver.window.workbench.chart_area)
    with driver.timing():
        driver.call(partial(ask_for_next_period, context))
        yield from driver.confirm(driver.scenario.tomorrow)
        yield driver.is_shown


def _risk(driver: Driver) -> Steps:
    with driver.timing():
        context = PlanContext(driver.presenter, driver.window.workbench.chart_area)
        driver.call(partial(context.change, "", partial(set_variation, variation=VARIATION)))
        yield lambda: driver.presenter.study and driver.presenter.study.figures.chances


def _load(driver: Driver) -> Steps:
    questions = driver.window.workbench.questions
    with driver.timing():
        driver.call(questions.load.trigger)
        yield driver.is_idle
    assert questions.load_window is not None
    questions.load_window.close()


def _showing_dialog(command: Callable[[], object], driver: Driver) -> Steps:
    with driver.timing():
        driver.call(command)
        yield lambda: driver.has_dialog() and not Task.active
    driver.dialog(QDialog).reject()


def _exports(driver: Driver) -> Exports:
    exports = driver.window.findChild(Exports)
    assert exports is not None
    return exports


ACTIONS: dict[str, Callable[[Driver], Steps]] = {
    "import": _import,
    "open": _open,
    "save": lambda driver: _writing("shop.json", driver.window.session.save_as, driver),
    "solve": partial(_pressing, "F5"),
    "stop": _stop,
    "pin": partial(_pressing, "P"),
    "drag": _drag,
    "drop": _drop,
    "quick-drop": partial(_drop, is_held=False),
    "undo": _undo,
    "quick-edits": _quick_edits,
    "mark": lambda driver: _confirming("F", driver, driver.scenario.start, driver.scenario.end + 1),
    "why-late": _select_late_job,
    "remedies": partial(_asking, "Ctrl+Shift+L"),
    "promise": partial(_asking, "Ctrl+Shift+O"),
    "cancel-promise": _cancel_promise,
    "rush": partial(_confirming, "Ctrl+R"),
    "breakdown": _break_down,
    "replan": _replan,
    "update": _update,
    "next-period": _next_period,
    "risk": _risk,
    "load": _load,
    "lists": lambda driver: _showing_dialog(driver.window.workbench.questions.lists.trigger, driver),
    "planned-dates": lambda driver: _writing(
        "dates.csv", driver.window.workbench.questions.dates.trigger, driver
    ),
    "print-preview": lambda driver: _showing_dialog(_exports(driver).print_report, driver),
    "pdf": lambda driver: _writing("report.pdf", _exports(driver).save_report, driver),
    "png": lambda driver: _writing("chart.png", _exports(driver).save_chart, driver),
    "plan-workbook": lambda driver: _writing("plan.xlsx", _exports(driver).save_tables, driver),
    "shop-workbook": lambda driver: _writing("shop.xlsx", driver.window.import_export.export_data, driver),
}


def run(scenario: Scenario, names: list[str], outputs: Path, report: Report) -> None:
    """Do the named actions in one window, and report each."""
    driver = Driver(scenario, outputs)
    sys.excepthook = _give_up
    document = driver.document
    desktop.run_until(lambda: driver.window.runner.engine.ready)
    driver.play(_open(driver))
    saved = document.project

    def from_saved_plan(name: str) -> Steps:
        nonlocal saved
        driver.window.docks.hide_lower()
        document.apply("", saved)
        yield driver.is_shown
        driver.chart.select(scenario.job, scenario.step)
        yield from driver.rest()
        yield from ACTIONS[name](driver)
        if name == "open":
            saved = document.project

    for name in names:
        driver.play(from_saved_plan(name))
        report(Timing(name, driver.seconds, driver.processor_seconds, peak_megabytes(), driver.stall_seconds))
    driver.window.shut_down()
    Task.cancel_all(60_000)


def _give_up(*error: Any) -> None:
    """Qt would only print an error in a slot, and the benchmark would wait for ever."""
    traceback.print_exception(*error)
    os._exit(1)
