from dataclasses import replace
from datetime import date, datetime

from core.analysis.load import Per
from core.analysis.timeline import Timeline
from core.analysis.work_lists import list_groupings, rule_for, shift_on, whole_day, work_lists
from core.model.instance import DAYS, Actual, Shift
from core.planning.edits import change_operation
from tests.support.plans import numbered_plan, rich_plan

MONDAY = date(2027, 1, 11)


def listed(plan, period=None, per=Per.MACHINE):
    lists = work_lists(Timeline(plan.instance, plan.schedule), per, period)
    return {
        name: [(work.job.name, work.number, work.pieces_left, work.setup, work.run) for work in rows]
        for name, rows in lists.items()
    }


def test_a_shift_lists_only_the_work_that_advances_in_it():
    plan = numbered_plan()
    assert listed(plan, shift_on(MONDAY, Shift(DAYS, "08:00", "13:00"))) == {
        "Lathe": [("WO-1", "10", 4, 1, 4)]
    }
    assert listed(plan, shift_on(MONDAY, Shift(DAYS, "22:00", "06:00"))) == {}


def test_finished_work_is_left_out_and_a_centre_has_one_list():
    plan = numbered_plan()
    shop = replace(plan.instance, now=5, machines=[replace(m, centre="Cell") for m in plan.instance.machines])
    plan = replace(plan, instance=change_operation(shop, "WO-1", 1, actual=Actual("Lathe", 0, 5)))
    day = whole_day(Timeline(plan.instance, plan.schedule), MONDAY)
    assert listed(plan, day, Per.CENTRE) == {"Cell": [("WO-1", "20", 4, 2, 0), ("WO-2", "10", 3, 1, 3)]}


def test_a_list_starts_an_operation_with_its_setup():
    plan = rich_plan()
    cover = work_lists(Timeline(plan.instance, plan.schedule), Per.MACHINE, None)["车床"][1]
    assert (cover.start, cover.bar.start, cover.setup, cover.run) == (240, 300, 60, 400)


def test_outside_work_has_no_setup():
    plan = numbered_plan()
    lathe, mill = plan.instance.machines
    plan = replace(plan, instance=replace(plan.instance, machines=[lathe, replace(mill, unlimited=True)]))
    assert listed(plan)["Mill"][0] == ("WO-1", "20", 4, 0, 2)


def test_a_row_tells_the_family_the_description_the_neighbours_and_whether_the_order_is_late():
    plan = numbered_plan()
    first, second = plan.instance.jobs
    second = replace(second, due=1000)
    jobs = [
        replace(first, due=1, family="steel", details={"Note": "x", "Item Description": "Shaft 20"}),
        second,
    ]
    lists = work_lists(Timeline(replace(plan.instance, jobs=jobs), plan.schedule), Per.MACHINE, None)
    turn, mill = lists["Lathe"][0], lists["Mill"][0]
    assert (turn.family, turn.description, turn.is_late) == ("steel", "Shaft 20", True)
    assert (turn.comes_from, turn.goes_to) == (None, "20 Mill")
    assert (mill.comes_from, mill.goes_to) == ("10 Lathe", None)
    assert not any(work.is_late for rows in lists.values() for work in rows if work.job.name == second.name)


def test_a_shop_with_centres_gets_their_lists_first_each_with_its_rule():
    plan = numbered_plan()
    assert list_groupings(Timeline(plan.instance, plan.schedule))[0] is Per.MACHINE
    machines = [replace(machine, centre="Cell") for machine in plan.instance.machines]
    line = Timeline(replace(plan.instance, machines=machines), plan.schedule)
    assert list_groupings(line)[0] is Per.CENTRE
    rows = work_lists(line, Per.CENTRE, None)["Cell"]
    assert (
        rule_for(line, Per.CENTRE, rows)
        == "A free machine takes the first job on this list that has arrived."
    )
    assert rule_for(line, Per.MACHINE, rows) == ""


def test_lists_may_cover_several_days():
    plan = numbered_plan()
    period = whole_day(Timeline(plan.instance, plan.schedule), MONDAY, 3)
    assert period == (datetime(2027, 1, 11), datetime(2027, 1, 14))
