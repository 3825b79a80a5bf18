"""Loads, overlap, holds and shuttles on the chart."""

import pytest
from PySide6.QtCore import QPointF, QRectF

from fjsp_desktop.gantt.layout.bars import Kind
from fjsp_desktop.gantt.layout.geometry import View
from fjsp_desktop.gantt.layout.lanes import lay_out
from fjsp_desktop.gantt.widget.tooltips import describe
from tests.support.works import moulding_plan, shuttle_plan, works_plan


def bars_of(layout, kind):
    return [bar for bar in layout.bars if bar.kind is kind]


def test_a_load_is_one_bar_that_its_orders_fill(qapp):
    layout = lay_out(works_plan())
    (load,) = bars_of(layout, Kind.OVEN)
    assert (load.start, load.end) == (40, 160)
    assert not bars_of(layout, Kind.PAUSE), "unattended work does not stop with the shift"
    lines = describe(layout, load)
    assert "The load is 70% full: 7 of 10" in lines
    assert lines[-2:] == ["A, step 1: size 3", "B, step 1: size 4"]
    room = QRectF(0, 0, 800, 400)
    view = View(layout, room, room, 0, 200, lane_height=50)
    first, second = (view.rect(layout.outline(layout.operations[job, 1])) for job in "AB")
    assert first.height() / second.height() == pytest.approx(3 / 4)
    assert view.bar_at(first.center()).item.job == "A"
    assert view.bar_at(second.center()).item.job == "B"
    assert view.bar_at(QPointF(second.center().x(), second.top() - 5)) == load


def test_overlapping_steps_are_stacked_in_their_jobs_lane():
    layout = lay_out(works_plan(), by_job=True)
    saw, mill = (layout.operations["C", step] for step in (1, 2))
    assert (layout.outline(saw).level, layout.outline(mill).level) == (0, 1)
    assert layout.first_sent(saw) == 10


def test_a_held_job_says_so():
    layout = lay_out(works_plan(), by_job=True)
    (hold,) = bars_of(layout, Kind.HOLD)
    assert (hold.start, hold.end) == (2.5, 160)
    work = next(bar for bar in bars_of(layout, Kind.WORK) if bar.item.job == "D")
    assert layout.stops_at_hold(work.item)
    assert describe(layout, work)[-2:] == [
        "Quantity 2.5; the order is for 3",
        "D, step 2 is on hold, so the order has no finish date.",
    ]


def test_a_shuttle_shows_each_way():
    layout = lay_out(shuttle_plan())
    assert [bar.start for bar in bars_of(layout, Kind.LOADED)] == [0, 6, 12]
    assert describe(layout, bars_of(layout, Kind.EMPTY)[0])[-1] == "It shuttles 3 loads of up to 10 pieces"


def test_a_tool_change_opens_its_operation_and_a_repair_lies_in_the_tools_lane():
    layout = lay_out(moulding_plan())
    (change,) = bars_of(layout, Kind.CHANGE)
    assert (change.start, change.end) == (100, 130)
    assert describe(layout, change)[:2] == ["Tool change on Press", "A out, B in"]
    (repair,) = bars_of(layout, Kind.DOWNTIME)
    assert (layout.lanes[repair.lane].title, repair.end) == ("B", 100)
    assert describe(layout, repair)[0] == "B is away for repair"
    assert "Tool: B, which stays in" in describe(layout, bars_of(layout, Kind.WORK)[-1])
