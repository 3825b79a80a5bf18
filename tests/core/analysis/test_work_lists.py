from dataclasses import replace
from datetime import date

from core.analysis.load import Per
from core.analysis.timeline import Timeline
from core.analysis.work_lists import shift_on, whole_day, work_lists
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
