from dataclasses import replace
from itertools import pairwise

import pytest

from fjsp_desktop.gantt.layout.axis import axis_for
from fjsp_desktop.gantt.layout.times import Times
from tests.support.plans import plain_plan, rich_plan


def texts(ticks):
    return [tick.text for tick in ticks]


def test_numbers_are_round_and_exact():
    axis = axis_for(Times(plain_plan().instance), 0.05, 0.45, 300)
    assert texts(axis.ticks) == ["0.1", "0.2", "0.3", "0.4"]


def test_hours_lie_under_their_day():
    axis = axis_for(Times(rich_plan().instance), 0, 1440, 230)
    assert texts(axis.ticks) == ["06:00", "12:00", "18:00", "00:00", "06:00"]
    assert axis.periods == [(-360, "Mon 11 Jan", "11"), (1080, "Tue 12 Jan", "12")]


def test_weeks_begin_on_monday_under_their_month():
    axis = axis_for(Times(rich_plan().instance), 0, 30 * 1440, 400)
    assert texts(axis.ticks) == ["Mon 18 Jan", "Mon 25 Jan", "Mon 1 Feb", "Mon 8 Feb"]
    assert texts(axis.periods) == ["Jan 2027", "Feb 2027"]


@pytest.mark.parametrize("unit", ["s", "min", "h"])
@pytest.mark.parametrize("plan", [plain_plan(), rich_plan()])
def test_every_zoom_has_ticks_that_are_not_crowded(plan, unit):
    times = Times(replace(plan.instance, time_unit=unit))
    for span in (5 * 1.7**power for power in range(45)):
        ticks = axis_for(times, 0, span, 1000).ticks
        assert len(ticks) >= 2, span
        assert min(b.time - a.time for a, b in pairwise(ticks)) / span * 1000 >= 21, span
