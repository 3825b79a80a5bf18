"""The axis without the time in which the shop is closed."""

from dataclasses import replace
from datetime import datetime
from itertools import pairwise

import numpy as np
import pytest
from PySide6.QtCore import QSizeF

from core.model.instance import DAYS, Instance, Job, Machine, Operation, Shift
from core.model.project import Plan
from core.model.schedule import Schedule
from core.model.schedule import ScheduledOperation as At
from fjsp_desktop.export.chart_pages import chart_pages
from fjsp_desktop.gantt.layout.axis import axis_for
from fjsp_desktop.gantt.layout.lanes import lay_out
from fjsp_desktop.gantt.layout.times import Times
from fjsp_desktop.gantt.paint.scene import Scene
from tests.support.plans import plain_plan
from tests.support.workbench import Bench

DAY = 1440


def fortnight(oven=None, **lathe):
    """From Monday 06:00, with shifts until 14:00. The oven has no shifts."""
    machines = [Machine("Lathe", shifts=[Shift(DAYS[:5], "06:00", "14:00")], **lathe), Machine("Oven")]
    operations = [At("A", 1, "Lathe", 0, 240), At("B", 1, "Lathe", 11 * DAY, 11 * DAY + 240)]
    operations += [At("C", 1, "Oven", oven, oven + 240)] if oven else []
    jobs = [Job(item.job, [Operation({item.machine: 240})]) for item in operations]
    instance = Instance(machines, jobs, start=datetime(2027, 1, 11, 6))
    return Plan(instance, Schedule(11 * DAY + 240, operations))


def test_nights_and_weekends_are_folded_but_not_overtime_or_work_at_night():
    assert lay_out(fortnight()).folds.spans[3:5] == [(3 * DAY + 480, 4 * DAY), (4 * DAY + 480, 7 * DAY)]
    assert lay_out(fortnight(oven=700)).folds.spans[:2] == [(480, 700), (940, DAY)]
    saturday = lay_out(fortnight(overtime=[(5 * DAY, 5 * DAY + 300)])).folds
    assert saturday.spans[4:6] == [(4 * DAY + 480, 5 * DAY), (5 * DAY + 300, 7 * DAY)]
    assert not lay_out(plain_plan()).folds.spans


def test_every_place_on_the_axis_stands_for_one_time():
    folds, times = lay_out(fortnight()).folds, np.linspace(-100, 60 * DAY, 2000)
    places = folds.place(times)
    assert (np.diff(places) > 0).all() and folds.place(DAY + 60.0) == 480 + 20 + 60
    assert [folds.place(time) for time in times.tolist()] == pytest.approx(places)
    assert [folds.time(place) for place in places.tolist()] == pytest.approx(times)


def test_the_axis_names_no_day_or_hour_that_is_folded_away():
    layout = lay_out(fortnight())
    times, folds = Times(layout.plan.instance), layout.folds
    axis = axis_for(times, 4 * DAY, 7 * DAY + 470, 500, folds=folds)
    assert [period.text for period in axis.periods] == ["Fri 15 Jan", "Mon 18 Jan"]
    assert [tick.text for tick in axis.ticks] == ["06:00", "08:00", "10:00", "12:00"] * 2
    for length in (0.1 * 1.6**power for power in range(24)):
        ticks = axis_for(times, folds.time(2490.0), folds.time(2490 + length), 1000, folds=folds).ticks
        assert len(ticks) < 60 and all(one.time < other.time for one, other in pairwise(ticks))


@pytest.mark.parametrize("target", [DAY + 120, 7 * DAY + 60, 8 * DAY + 400])
def test_a_drag_across_folded_time_lands_where_it_is_dropped(qtbot, target):
    bench = Bench(qtbot, fortnight())
    grip, view = bench.point("Lathe", 200), bench.chart.view()
    pointer = view.time(view.x(target) + grip.x() - view.x(0))
    bench.drag(("Lathe", 200), ("Lathe", pointer))
    held = view.rect(bench.chart.scene.drag.dragged)
    bench.drop()
    assert view.x(bench.slot("A", 1)[1]) == pytest.approx(view.x(target), abs=3)
    assert (held.left(), held.width()) == pytest.approx((view.x(target), 240 * view.scale), abs=3)


@pytest.mark.parametrize(("now", "day"), [(None, 0), (2 * DAY + 100, 2), (5 * DAY + 100, 7)])
def test_today_and_this_week_count_from_the_present_or_the_next_working_day(qtbot, now, day):
    plan = fortnight()
    bench = Bench(qtbot, replace(plan, instance=replace(plan.instance, now=now)))
    midnight = day * DAY - 360
    for command, days in (("Ctrl+Shift+D", 1), ("Ctrl+Shift+W", 7)):
        bench.press(command)
        view = bench.chart.view()
        assert (view.begin, view.end) == pytest.approx((max(0, midnight), midnight + days * DAY))


def test_a_shop_without_a_calendar_is_offered_none_of_this(qtbot):
    bench = Bench(qtbot, plain_plan())
    tools = bench.workbench.chart_area.tools
    actions = tools.today, tools.week, tools.fold_time, tools.fold_centres, *tools.groups.values()
    assert not any(action.isVisible() for action in actions)


def test_printed_pages_hold_whole_working_days_and_lose_none(qapp):
    starts = [day * DAY + minute for day in (0, 1, 2, 3, 4, 7, 8, 9) for minute in range(0, 480, 20)]
    items = [At(f"J{n}", 1, "Lathe", start, start + 20) for n, start in enumerate(starts)]
    shop = replace(fortnight().instance, jobs=[Job(item.job, [Operation({"Lathe": 20})]) for item in items])
    pages = chart_pages(Scene(lay_out(Plan(shop, Schedule(items[-1].end, items)))), QSizeF(1030, 650))
    views = [page.paint.keywords["view"] for page in pages]
    assert len(views) > 1 and all(view.begin % DAY == 0 for view in views)
    assert all(sum(view.begin <= item.start < view.end for view in views) == 1 for item in items)


def test_a_saturday_of_overtime_keeps_its_date_where_its_name_has_no_room():
    layout = lay_out(fortnight(overtime=[(5 * DAY, 5 * DAY + 300)]))
    axis = axis_for(Times(layout.plan.instance), 4 * DAY, 7 * DAY + 470, 500, folds=layout.folds)
    assert [axis.periods[1].fitting(room, len) for room in (10, 9, 1)] == ["Sat 16 Jan", "16", ""]
