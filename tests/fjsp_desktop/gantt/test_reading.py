"""Finding, labels, the legend and differences."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit, QVBoxLayout, QWidget

from core.model.schedule import Schedule
from core.model.schedule import ScheduledOperation as At
from fjsp_desktop.common.finding import FindBar, Query, matching, open_find_bar
from fjsp_desktop.export.chart import chart_image
from fjsp_desktop.gantt.layout.lanes import lay_out
from fjsp_desktop.gantt.layout.search import Search
from fjsp_desktop.gantt.paint.colours import StatusColour, fill
from fjsp_desktop.gantt.paint.legend import legend_entries
from fjsp_desktop.gantt.paint.scene import Scene
from fjsp_desktop.gantt.paint.text import Face
from fjsp_desktop.results.study import Options, study
from tests.fjsp_desktop.gantt.test_widget import colour_at
from tests.fjsp_desktop.results.test_results import cells
from tests.support.plans import plain_plan, station_plan
from tests.support.plants import plant_plan
from tests.support.workbench import Bench


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        (Query("pUMP"), ["Pump 1"]),
        (Query("shaft"), ["Shaft/1 1", "Shaft/2 1", "Shaft/1 2", "Shaft/2 2"]),
        (Query("lathe 1"), ["Shaft/1 1", "Pump 1"]),
        (Query("Acme，harden"), ["Shaft/1 2", "Shaft/2 2"]),
        (Query("S-1, Turning", late_only=True), ["Shaft/2 1"]),
        (Query("(.*"), []),
    ],
)
def test_work_is_found_by_order_part_customer_or_machine(query, expected):
    found = Search(lay_out(plant_plan())).find(query)
    assert [f"{item.job} {item.step}" for item in found.operations] == expected


def test_a_whole_name_finds_only_itself():
    assert matching("m1", ["M1", "M10"]) == ["M1"] and matching("m", ["M1", "M10"]) == ["M1", "M10"]


def test_find_fades_the_chart_filters_the_tables_and_steps_through_the_matches(qtbot):
    bench = Bench(qtbot, plain_plan())
    bar, results, colours = (
        bench.workbench.chart_area.find_bar,
        bench.workbench.results,
        bench.chart.scene.job_fill,
    )
    bench.press("Ctrl+F")
    assert bar.field.hasFocus()
    QTest.keyClicks(bar.field, "mill")
    assert bar.outcome.text() == "2 operations"
    assert colour_at(bench, "Mill", 11) == colours(0) != colour_at(bench, "Lathe", 1)
    assert [[row[0] for row in cells(t)] for t in (results.jobs, results.tables["machines"])] == [
        ["Gear", "Shaft"],
        ["Mill"],
    ]
    seen = []
    for _press in range(3):
        QTest.keyClick(bar.field, Qt.Key.Key_Return)
        seen.append(bench.chart.selected.job)
    assert seen == ["Shaft", "Gear", "Shaft"]
    bar.late_only.click()
    assert [row[0] for row in cells(results.jobs)] == ["Gear"]
    QTest.keyClick(bar.field, Qt.Key.Key_Escape)
    assert bar.isHidden() and bench.chart.hasFocus()
    assert len(cells(results.jobs)) == 3 and bench.chart.scene.found is None


def test_ctrl_f_opens_the_bar_of_the_view_that_has_the_focus(qtbot):
    view, field, own, default = QWidget(), QLineEdit(), FindBar(""), FindBar("")
    layout = QVBoxLayout(view)
    layout.addWidget(field)
    layout.addWidget(own)
    own.serve(view)
    qtbot.addWidget(view)
    with qtbot.waitActive(view):
        view.show()
        view.activateWindow()
    field.setFocus()
    open_find_bar(default)
    assert own.field.hasFocus() and default.isHidden()


def test_the_chosen_colours_go_into_exports(qtbot):
    bench = Bench(qtbot, plain_plan())
    bench.workbench.chart_area.tools.colours["lateness"].trigger()
    assert colour_at(bench, "Mill", 33) == fill(StatusColour.LATE)
    assert bench.workbench.chart_area.scene_for_export().job_fill(1) == fill(StatusColour.LATE)


def test_differences_are_told_by_colour():
    before = plain_plan()
    moved = [At("Gear", 1, "Drill", 0, 15), At("Gear", 2, "Mill", 20, 40), At("Hub", 1, "Lathe", 35, 45)]
    after = replace(before, schedule=Schedule(45, [*before.schedule.operations[:2], *moved]))
    result = study(after, Options(baseline=before), live=False)
    colours = Scene(result.layout, emphasis=result.emphasis).colours
    of_item = {bar.item: colour for bar, colour in zip(result.layout.bars, colours.bars, strict=True)}
    expected = [
        StatusColour.NONE,
        StatusColour.NONE,
        StatusColour.MOVED,
        StatusColour.SOONER,
        StatusColour.LATER,
    ]
    assert [of_item[item] for item in after.schedule.operations] == expected
    assert [swatch.text for swatch in colours.key] == ["Another machine", "Later", "Sooner"]


@pytest.mark.parametrize(("count", "listed"), [(8, 8), (90, 0)])
def test_with_many_jobs_the_legend_gives_way(qapp, count, listed):
    scene = Scene(lay_out(station_plan(count, "Order ")), legend_rows=3, legend_may_omit_jobs=True)
    assert sum(entry.job is not None for entry in legend_entries(scene, 1200)) == listed


@pytest.mark.parametrize(("count", "first"), [(4, "WO-1000"), (40, "000")])
def test_a_bar_has_its_order_s_name_or_else_the_end_of_its_number(qapp, monkeypatch, count, first):
    plan, drawn = station_plan(count), []
    names = {job.name: f"WO-{1000 + n}" for n, job in enumerate(plan.instance.jobs)}
    shop = replace(
        plan.instance, jobs=[replace(j, name=names[j.name]) for j in plan.instance.jobs], transport=None
    )
    schedule = Schedule(
        plan.schedule.makespan, [replace(i, job=names[i.job]) for i in plan.schedule.operations]
    )
    scene = Scene(lay_out(replace(plan, instance=shop, schedule=schedule)), legend_rows=0)
    monkeypatch.setattr(
        Face, "draw", lambda face, painter, rect, text, *rest: drawn.append((face, rect, text))
    )
    chart_image(scene)
    labels = [(face, text) for face, rect, text in drawn if rect.top() > 41 and text not in ("M", "step 1")]
    assert len(labels) == count and labels[0][1] == first
    assert {(face.font.bold(), len(text)) for face, text in labels} == {(False, len(first))}
