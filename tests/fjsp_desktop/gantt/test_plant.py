"""The lanes and marks of work centres, outside work, workers, tools, waits and assemblies."""

from itertools import combinations

import pytest
from PySide6.QtCore import QSizeF
from PySide6.QtGui import QImage, QPainter
from PySide6.QtTest import QTest

from core.analysis.figures import figures
from fjsp_desktop.export.chart import save_scene
from fjsp_desktop.export.report import Report
from fjsp_desktop.gantt.layout.bars import Group, Kind
from fjsp_desktop.gantt.layout.geometry import row_stacks
from fjsp_desktop.gantt.layout.lanes import Arrangement, lay_out
from fjsp_desktop.gantt.paint import marks
from fjsp_desktop.gantt.paint.frame import Frame
from fjsp_desktop.gantt.paint.scene import Scene
from fjsp_desktop.gantt.paint.text import Face
from fjsp_desktop.gantt.widget.tooltips import describe
from tests.fjsp_desktop.export.test_chart_files import svg_texts
from tests.fjsp_desktop.gantt.test_layout import lane
from tests.support.plans import rich_plan
from tests.support.plants import plant_plan
from tests.support.workbench import LEFT, Bench

TURNING_FOLDED = Arrangement(folded=frozenset({(Group.MACHINE, "Turning")}))


def titles(layout):
    return [lane.title for lane in layout.lanes]


def test_lanes_are_grouped_by_centre_and_workers_and_tools_can_be_hidden():
    layout = lay_out(plant_plan())
    assert titles(layout) == ["Lathe 1", "Lathe 2", "Hardening", "Setter", "Chuck"]
    assert [section.title for section in layout.sections] == ["Turning", "Outside", "Workers", "Tools"]
    hidden = Arrangement(hidden=frozenset({Group.WORKER, Group.TOOL}))
    assert titles(lay_out(plant_plan(), arrangement=hidden)) == ["Lathe 1", "Lathe 2", "Hardening"]


def test_a_shop_without_any_of_this_has_no_headings(qapp):
    assert Frame(Scene(lay_out(rich_plan())), 900, 500).gutter == 0


@pytest.mark.parametrize("arrangement", [Arrangement(), TURNING_FOLDED])
def test_no_two_bars_cover_each_other_and_each_can_be_pointed_at(qapp, arrangement):
    layout = lay_out(plant_plan(), arrangement=arrangement)
    view = Frame(Scene(layout), 1200, 600).view()
    bars = [bar for bar in layout.bars if bar.kind in (Kind.WORK, Kind.USE)]
    rects = [view.rect(bar).adjusted(0.01, 0.01, -0.01, -0.01) for bar in bars]
    assert not any(one.intersects(other) for one, other in combinations(rects, 2))
    assert [view.bar_at(rect.center()) for rect in rects] == bars
    work = [bar for bar in bars if bar.kind is Kind.WORK]
    assert all(view.rect(layout.outline(bar.item)).top() == view.rect(bar).top() for bar in work)


def test_a_centre_folds_into_one_lane_on_which_an_operation_keeps_its_machine():
    layout = lay_out(plant_plan(), arrangement=TURNING_FOLDED)
    assert titles(layout)[:2] == ["All 2", "Hardening"]
    assert layout.machine_for(layout.operations["Shaft/2", 1], 0) == "Lathe 2"


def test_a_click_on_a_heading_folds_its_centre_and_the_menu_unfolds_it_and_hides_the_workers(qtbot):
    bench = Bench(qtbot, plant_plan())
    tools, heading = bench.workbench.chart_area.tools, bench.point("Lathe 1", 0)
    heading.setX(9)
    QTest.mouseClick(bench.chart.viewport(), LEFT, pos=heading)
    assert titles(bench.chart.scene.layout) == ["All 2", "Hardening", "Setter", "Chuck"]
    for action in (tools.fold_centres, tools.fold_centres, tools.groups[Group.WORKER]):
        action.trigger()
    exported = bench.workbench.chart_area.scene_for_export().layout
    assert titles(exported) == ["Lathe 1", "Lathe 2", "Hardening", "Chuck"]


def test_an_operation_stands_still_while_its_worker_is_away_and_a_wait_follows_its_step():
    layout = lay_out(plant_plan())
    assert lane(layout, "Lathe 1") == [
        (Kind.WORK, 0, 60),
        (Kind.DWELL, 60, 90),
        (Kind.WORK, 210, 240),
        (Kind.PAUSE, 240, 1440),
        (Kind.WORK, 1440, 1530),
    ]
    assert [bar.tended for bar in layout.bars if bar.kind is Kind.WORK and bar.lane == 0] == [20, 240, 1470]
    at_work = [(start, end) for kind, start, end in lane(layout, "Setter") if kind is Kind.USE]
    assert at_work == [(0, 20), (20, 40), (210, 240), (1440, 1470)]


def test_in_a_jobs_lane_neither_a_wait_nor_a_missing_component_shows_as_queueing():
    layout = lay_out(plant_plan(), by_job=True)
    assert [kind for kind, _start, _end in lane(layout, "Shaft/1")] == [Kind.WORK, Kind.DWELL, Kind.WORK]
    assert lane(layout, "Pump")[0] == (Kind.WORK, 210, 240)


def test_a_tooltip_names_all_that_an_operation_needs():
    layout = lay_out(plant_plan())
    assert {
        "Mon 11 Jan 06:00 – 07:00 (1 h)",
        "Operation number 10",
        "Work centre Turning",
        "Worker: Setter, until Mon 11 Jan 06:20",
        "Tool: Chuck",
        "Then waits 30 min",
        "Lot of Shaft",
        "Goes into Pump",
    } <= set(describe(layout, layout.bars[0]))
    assert all(describe(layout, bar)[0] for bar in layout.bars)


@pytest.mark.parametrize("by_job", [False, True])
def test_a_lit_assembly_shows_an_arrow_from_each_component(qapp, tmp_path, monkeypatch, by_job):
    arrows = []
    monkeypatch.setattr(marks, "draw_link", lambda painter, start, end, colour: arrows.append((start, end)))
    scene = Scene(lay_out(plant_plan(), by_job), job=2)
    save_scene(scene, tmp_path / "chart.svg")
    (one, tip), (two, same_tip) = arrows
    assert one.x() < two.x() == tip.x() and tip == same_tip
    assert scene.related == {0, 1, 2}


def test_an_export_has_the_headings_the_lots_tags_and_the_new_symbols(qapp, tmp_path):
    save_scene(Scene(lay_out(plant_plan())), tmp_path / "chart.svg")
    wanted = {
        "Turning",
        "Setter",
        "Chuck",
        "Sha-a",
        "Sha-b",
        "Wait after a step",
        "Worker present",
        "Shop closed",
    }
    assert wanted <= set(svg_texts(tmp_path / "chart.svg"))


def test_pages_are_cut_between_lanes():
    layout = lay_out(plant_plan())
    assert layout.tops == [0, 1, 2, 4, 5, 7]
    assert row_stacks(layout, 3) == [range(2), range(2, 5), range(5, 7)]
    assert [len(rows) for rows in row_stacks(layout, 1)] == [1] * 7


def test_the_report_has_tables_and_lists_for_workers_and_outside_work(qapp, monkeypatch):
    plan, drawn = plant_plan(), []
    pages = Report(Scene(lay_out(plan)), figures(plan.instance, plan.schedule), []).pages(QSizeF(1030, 650))
    assert [page.title for page in pages[1:]] == [
        *("Jobs", "Machines", "Centres", "Workers", "Tools"),
        "Dispatch lists",
    ]
    monkeypatch.setattr(Face, "draw", lambda face, painter, rect, text, *rest: drawn.append(text))
    image = QImage(10, 10, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        pages[6].paint(painter)
    assert {"Setter", "Chuck", "Lot of", "Mon 11 Jan 06:20", "30 min"} <= set(drawn)
    assert [text for text in drawn if ": " in text] == [
        *("Dispatch list: Lathe 1 (Turning)", "Outside work: Hardening", "Dispatch list: Lathe 2 (Turning)"),
        "Work list: Setter",
    ]
