from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QHelpEvent, QTextDocumentFragment, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolTip

from core.model.instance import Instance, Job, Machine, Operation
from core.model.project import Plan
from core.model.schedule import Schedule, ScheduledOperation
from fjsp_desktop.common.background import Task
from fjsp_desktop.gantt.paint.colours import DARK, LIGHT
from fjsp_desktop.gantt.paint.frame import legend_corner
from fjsp_desktop.gantt.paint.legend import OFF_SHIFT
from fjsp_desktop.gantt.widget import paint_cache
from tests.support.plans import plain_plan, rich_plan
from tests.support.workbench import LEFT, Bench


def crowded_plan():
    machines, steps = [f"M{number}" for number in range(60)], range(40)
    jobs = [Job(f"J{machine}", [Operation({machine: 5})] * len(steps)) for machine in machines]
    bars = [
        ScheduledOperation(f"J{machine}", step + 1, machine, step * 9 + at % 4, step * 9 + at % 4 + 5)
        for at, machine in enumerate(machines)
        for step in steps
    ]
    shop = Instance([Machine(machine) for machine in machines], jobs)
    return Plan(shop, Schedule(max(bar.end for bar in bars), tuple(bars)))


def colour_at(bench, lane, time, down=0):
    return bench.chart.viewport().grab().toImage().pixelColor(bench.point(lane, time) + QPoint(0, down))


def pixels(chart):
    image = chart.viewport().grab(chart.view().plot.toRect()).toImage()
    return np.array(image.constBits()).astype(int)


def roll(chart, point, notches):
    keys, phase = Qt.KeyboardModifier.ControlModifier, Qt.ScrollPhase.NoScrollPhase
    at, turn = QPointF(point), QPoint(0, 120 * notches)
    QApplication.sendEvent(
        chart.viewport(), QWheelEvent(at, at, QPoint(), turn, Qt.NoButton, keys, phase, False)
    )


def test_a_click_lights_the_whole_route_and_escape_puts_it_out(qtbot):
    bench = Bench(qtbot, plain_plan())
    bench.click("Lathe", 15)
    assert bench.chart.highlighted_job == "Gear"
    assert colour_at(bench, "Mill", 33) == bench.chart.scene.job_fill(1)
    assert colour_at(bench, "Lathe", 1) != bench.chart.scene.job_fill(0)
    assert bench.said == "Gear, step 1 waited for Lathe, which was busy with Shaft, step 1."
    bench.press("Esc")
    assert colour_at(bench, "Lathe", 1) == bench.chart.scene.job_fill(0)


def test_a_click_on_a_late_job_in_the_legend_says_why_it_is_late(qtbot):
    bench = Bench(qtbot, plain_plan())
    entry = next(entry for entry in bench.chart.frame.legend if entry.job == 1)
    point = entry.rect.center() + legend_corner(bench.chart.view())
    QTest.mouseClick(bench.chart.viewport(), LEFT, pos=point.toPoint())
    assert bench.said.startswith("Gear is 5 min late.")


def test_only_work_past_its_due_date_is_underlined(qtbot):
    bench = Bench(qtbot, plain_plan())
    view = bench.chart.view()
    below = int(view.lane_height / 2 - view.padding + 1)
    assert colour_at(bench, "Mill", 47, below) == LIGHT.alarm
    assert colour_at(bench, "Mill", 43, below) != LIGHT.alarm


def test_off_shift_time_is_shaded_only_where_there_are_shifts(qtbot):
    bench = Bench(qtbot, rich_plan())
    bench.workbench.chart_area.tools.fold_time.trigger()
    assert colour_at(bench, "车床", 1000, -20) == LIGHT.shade(OFF_SHIFT)
    assert colour_at(bench, "Wash <b>", 1000, -20) == LIGHT.paper


def test_zoom_keeps_the_time_under_the_pointer_then_pan_then_fit(qtbot):
    bench = Bench(qtbot, plain_plan())
    chart, whole, point = bench.chart, bench.chart.view(), bench.point("Drill", 20)
    roll(chart, point, 3)
    assert chart.view().scale > 2 * whole.scale
    assert chart.view().time(point.x()) == pytest.approx(whole.time(point.x()))
    begin = chart.view().begin
    bench.drag(("Drill", 25), ("Drill", 20))
    bench.drop()
    assert chart.view().begin == pytest.approx(begin + 5, abs=0.1)
    bench.press("Ctrl+0")
    assert (chart.view().begin, chart.view().end) == (whole.begin, whole.end)


@pytest.mark.parametrize(
    ("look", "stays_whole"),
    [
        (lambda chart: chart.select("Shaft", reveal=True), True),
        (lambda chart: chart.zoom(1 / 1.4), True),
        (lambda chart: (chart.zoom(1.4), chart.zoom(1 / 1.4)), True),
        (lambda chart: chart.show_span(0, 600), False),
        (lambda chart: chart.show_span(600, 500), False),
    ],
    ids=["first step revealed", "zoomed out", "in and out again", "on the start", "on the end"],
)
def test_a_plan_that_grows_stays_whole_unless_the_view_was_of_a_part(qtbot, look, stays_whole):
    def lasting(end):
        shop = Instance([Machine("Lathe")], [Job("Shaft", [Operation({"Lathe": 1})] * 2)])
        bars = [ScheduledOperation("Shaft", step, "Lathe", at, at + 1) for step, at in ((1, 0), (2, end - 1))]
        return Plan(shop, Schedule(end, tuple(bars)))

    bench = Bench(qtbot, lasting(1000))
    look(bench.chart)
    before = bench.chart.view()
    bench.document.apply("Replan", replace(bench.project, plan=lasting(2000)))
    after = bench.chart.view()
    assert (after.begin, after.end) == pytest.approx((0, 2050) if stays_whole else (before.begin, before.end))


def test_a_panned_chart_looks_as_if_painted_afresh(qtbot):
    bench = Bench(qtbot, plain_plan())
    chart = bench.chart
    chart.show_span(0, 46)
    before = pixels(chart)
    chart.pan(60)
    slid = pixels(chart)
    chart.show_scene(chart.scene)
    fresh = pixels(chart)
    # Only the labels of the bars at either edge may differ.
    assert np.mean(abs(slid - fresh) > 40) < 0.004 < 0.03 < np.mean(abs(before - fresh) > 40)


@pytest.mark.parametrize("step", [9, 70, 200])
def test_a_crowded_chart_that_is_panned_while_unfinished_ends_as_if_painted_whole(qtbot, monkeypatch, step):
    bench = Bench(qtbot, crowded_plan())
    chart = bench.chart
    qtbot.waitUntil(lambda: chart.scene is not None and not Task.active)
    chart.show_span(0, chart.view().plot.width() / 28)
    monkeypatch.setattr(paint_cache, "BUDGET_MILLISECONDS", 0)
    for _frame in range(12):
        chart.pan(step, step / 3)
        pixels(chart)
    monkeypatch.setattr(paint_cache, "BUDGET_MILLISECONDS", 60_000)
    slid = pixels(chart)
    assert chart.view().begin > 0 and chart.view().scroll > 0
    monkeypatch.setattr(paint_cache, "CROWDED", 10**6)
    chart.show_scene(chart.scene)
    assert np.mean(abs(slid - pixels(chart)) > 40) < 0.001


def test_arrow_keys_walk_the_operations(qtbot):
    bench, seen = Bench(qtbot, plain_plan()), []
    for key in ("Right", "Right", "End", "Down", "Left", "Down"):
        bench.press(key)
        seen.append(f"{bench.chart.selected.job} {bench.chart.selected.step}")
    assert seen == ["Shaft 1", "Gear 1", "Hub 1", "Gear 2", "Shaft 2", "Shaft 2"]


def test_a_tooltip_shows_names_as_text(qtbot):
    bench = Bench(qtbot, rich_plan())
    point, viewport = bench.point("车床", 400), bench.chart.viewport()
    QApplication.sendEvent(viewport, QHelpEvent(QEvent.Type.ToolTip, point, viewport.mapToGlobal(point)))
    text = QTextDocumentFragment.fromHtml(QToolTip.text()).toPlainText()
    QToolTip.hideText()
    assert text.startswith("Cover & <i>, step 1")
    assert "to leave 车床, and then for a setup" in text


def test_the_selection_survives_the_view_by_job(qtbot):
    bench = Bench(qtbot, plain_plan())
    bench.click("Mill", 40)
    bench.press("Ctrl+J")
    assert [lane.title for lane in bench.chart.scene.layout.lanes] == ["Shaft", "Gear", "Hub"]
    assert (bench.chart.selected.job, bench.chart.selected.step) == ("Gear", 2)


def test_it_follows_the_dark_theme(qtbot, theme):
    bench = Bench(qtbot, plain_plan())
    try:
        theme.choose("dark")
        qtbot.waitUntil(lambda: colour_at(bench, "Drill", 3) == DARK.paper)
    finally:
        theme.choose("light")


def test_with_no_plan_it_says_what_to_do(qtbot):
    bench = Bench(qtbot, plain_plan())
    bench.document.apply("", replace(bench.project, plan=None))
    assert "Press Solve" in bench.chart.accessibleDescription()
    bench.document.edit("", replace(bench.project.instance, jobs=()))
    assert "No jobs yet" in bench.chart.accessibleDescription()
