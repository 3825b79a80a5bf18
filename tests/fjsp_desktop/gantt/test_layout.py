import random
from dataclasses import replace

import pytest

from core.analysis.feasibility import check
from core.model.instance import with_fleet
from fjsp_desktop.gantt.layout.bars import Kind
from fjsp_desktop.gantt.layout.lanes import lay_out
from fjsp_desktop.gantt.layout.tags import short_names
from fjsp_desktop.gantt.widget.tooltips import describe
from tests.support.plans import plain_plan, rich_plan


def lane(layout, title):
    bars = [bar for bar in layout.bars if layout.lanes[bar.lane].title == title]
    return [(bar.kind, bar.start, bar.end) for bar in sorted(bars, key=lambda bar: bar.start)]


@pytest.mark.parametrize("plan", [plain_plan(), rich_plan()])
def test_the_plans_that_these_tests_draw_are_feasible(plan):
    assert check(plan.instance, plan.schedule) == []


def test_a_setup_precedes_its_operation_which_pauses_overnight():
    assert lane(lay_out(rich_plan()), "车床") == [
        (Kind.WORK, 40, 240),
        (Kind.SETUP, 240, 300),
        (Kind.WORK, 300, 480),
        (Kind.PAUSE, 480, 1440),
        (Kind.WORK, 1440, 1660),
    ]


def test_downtime_and_a_step_of_no_length_have_bars():
    assert lane(lay_out(rich_plan()), "Wash <b>") == [(Kind.VISIT, 280, 280), (Kind.DOWNTIME, 600, 720)]


def test_an_agv_is_loaded_empty_or_waiting():
    assert lane(lay_out(rich_plan()), "AGV 1") == [
        (Kind.LOADED, 0, 40),
        (Kind.EMPTY, 40, 80),
        (Kind.LOADED, 80, 120),
        (Kind.WAIT, 120, 240),
        (Kind.LOADED, 240, 280),
    ]


def test_an_unused_agv_has_a_lane_and_unlimited_ones_never_wait():
    plan = rich_plan()
    assert lay_out(replace(plan, instance=with_fleet(plan.instance, 2))).lanes[-1].title == "AGV 2"
    assert Kind.WAIT not in lay_out(replace(plan, instance=with_fleet(plan.instance, "unlimited"))).kinds


def test_a_lane_per_job_accounts_for_all_its_time():
    assert lane(lay_out(rich_plan(), by_job=True), "Cover & <i>") == [
        (Kind.WAIT, 0, 80),
        (Kind.LOADED, 80, 120),
        (Kind.WAIT, 120, 300),
        (Kind.WORK, 300, 480),
        (Kind.PAUSE, 480, 1440),
        (Kind.WORK, 1440, 1660),
    ]


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        (Kind.PAUSE, "Paused Mon 11 Jan 14:00 – Tue 12 Jan 06:00"),
        (Kind.PAUSE, "Due at Tue 12 Jan 07:00: 2 h 40 min late"),
        (Kind.SETUP, "From steel to alloy, for Cover & <i>, step 1"),
        (Kind.EMPTY, "From 车床 to LU"),
        (Kind.LOADED, "AGV 1 carries 法兰盘"),
        (Kind.WAIT, "AGV 1 waits at 车床"),
        (Kind.DOWNTIME, "Mon 11 Jan 16:00 – 18:00 (2 h)"),
    ],
)
def test_tooltips(kind, expected):
    layout = lay_out(rich_plan())
    assert expected in describe(layout, next(bar for bar in layout.bars if bar.kind is kind))


@pytest.mark.parametrize(
    ("names", "tags"),
    [
        (["J1", "J12"], ["J1", "J12"]),
        (["J1", "J12", "J123", "J1234"], ["J1", "J12", "123", "234"]),
        (["WO-24060", "WO-24061", "Rush 1"], ["060", "061", "R1"]),
        (["4107 Valve", "5107 Valve"], ["4107", "5107"]),
        (["2027-0415", "2027-0416"], ["415", "416"]),
        (["WO-1007-A", "WO-1007-B"], ["007-A", "007-B"]),
        (["WO-1007", "SO-1007"], ["W007", "S007"]),
        (["SO129", "SO130-音箱壳", "SO130-通用底板"], ["129", "130a", "130b"]),
        (["Drive shaft", "Disc spring", "Pump housing", "Spindle"], ["DrS", "DiS", "PH", "Spi"]),
        (["Drive shaft", "Drive sleeve"], ["Drive shaft", "Drive sleeve"]),
        (["轴", "法兰盘"], ["轴", "法兰"]),
    ],
)
def test_every_job_has_a_tag_of_its_own(names, tags):
    assert short_names(names) == tags


def test_no_two_names_get_the_same_tag():
    rng = random.Random(1)
    pieces = ["WO", "SO", "-", " ", "1", "007", "1007", "a", "Gear", "轴", "/"]
    for _trial in range(300):
        names = list({"".join(rng.choices(pieces, k=rng.randint(1, 4))): 0 for _name in range(30)})
        tags = short_names(names)
        assert all(tags) and len(set(tags)) == len(names), names
