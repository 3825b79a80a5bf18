"""Tool changes and repairs in the explanations, the lists and the load view."""

import pytest

from core.analysis.explain import Explanation
from core.analysis.load import Per, load
from core.analysis.timeline import Timeline
from core.analysis.tool_changes import ToolChange, tool_changes
from core.analysis.work_lists import list_groupings, work_lists
from core.model.problems import InputError
from core.planning.changes.events import add_breakdown
from tests.support.works import moulding_plan


@pytest.fixture
def line():
    plan = moulding_plan()
    return Timeline(plan.instance, plan.schedule)


def test_only_a_different_tool_is_changed(line):
    assert tool_changes(line) == {("J2", 1): ToolChange("A", "B", 30_000, 130_000)}


def test_a_repair_is_named_as_the_cause(line):
    explanation = Explanation(line.instance, line.schedule)
    assert explanation.why("J2", 1) == "J2, step 1 waited for the tool B, which was away for repair."
    assert "while the tool B is away for repair" in explanation.why_late("J2")


def test_the_lists_keep_the_change_apart_from_setup_and_run(line):
    rows = work_lists(line, Per.MACHINE, None)["Press"]
    assert [(row.change and row.change.text, row.setup, row.run) for row in rows] == [
        (None, 0, 40),
        ("A out, B in", 0, 40),
        (None, 0, 40),
    ]
    (setting,) = work_lists(line, Per.WORKER, None)["Setter"]
    assert (setting.start, setting.end) == (100, 130)
    assert Per.TOOL not in list_groupings(line)


def test_a_tool_has_no_hours_while_it_is_away(line):
    (first,), (second,) = load(line, Per.TOOL, weekly=False).rows.values()
    assert (first.planned, first.available) == (40_000, 18 * 60_000)
    assert (second.planned, second.setup, second.available) == (110_000, 30_000, 18 * 60_000 - 100_000)


def test_an_absence_and_a_repair_are_entered_like_a_breakdown(line):
    shop = add_breakdown(add_breakdown(line.instance, "Setter", 5, 9), "A", 50, 60)
    assert (shop.workers[0].downtime, shop.tools[0].downtime) == (((5, 9),), ((50, 60),))
    with pytest.raises(InputError):
        add_breakdown(shop, "Nobody", 1, 2)
