"""Work starts as late as the due dates allow."""

from dataclasses import replace

import pytest

from core import Instance, Job, Machine, Operation, PinsMissedError, Settings, check, solve
from core.analysis.figures import figures
from core.model.project import Plan, Project
from core.planning.retiming.just_in_time import as_soon_as_possible, just_in_time
from core.planning.retiming.moves import Mover
from core.project import searching
from core.project.events import break_down
from core.project.floor_settings import set_just_in_time
from core.project.proposals import repair_move
from tests.support.shops import random_plant, random_works

BRIEF = Settings(generations=1, threads=1)


def starts(schedule):
    return {(bar.job, bar.step): bar.start for bar in schedule.operations}


def planned(*jobs, machines=("A", "B", "C")):
    shop = Instance([Machine(name) if isinstance(name, str) else name for name in machines], jobs)
    return Plan(shop, solve(shop, BRIEF).schedule)


def three_orders():
    return planned(
        Job("far", [Operation({"A": 10}), Operation({"B": 20})], due=1000),
        Job("late", [Operation({"A": 10})], due=5),
        Job("undated", [Operation({"C": 10})]),
    )


def test_an_early_order_ends_the_margin_before_it_is_due_and_the_others_stay():
    plan = three_orders()
    shifted = just_in_time(plan.instance, plan.schedule, 100)
    assert starts(shifted) == {("far", 1): 870, ("far", 2): 880, ("late", 1): 0, ("undated", 1): 0}
    assert figures(plan.instance, shifted).stock_days == round(100 / 1440, 3)
    assert as_soon_as_possible(plan.instance, shifted) == plan.schedule


def test_a_load_stays_together_and_ends_for_its_most_urgent_order():
    jobs = [Job(f"J{due}", [Operation({"A": 5}), Operation({"Oven": 50})], due=due) for due in (300, 400)]
    plan = planned(*jobs, machines=("A", Machine("Oven", capacity=2)))
    shifted = starts(just_in_time(plan.instance, plan.schedule, 0))
    assert shifted["J300", 2] == shifted["J400", 2] == 250
    assert {shifted["J300", 1], shifted["J400", 1]} == {240, 245}


def test_steps_that_overlap_go_on_overlapping():
    steps = [Operation({"A": 1}, send_ahead=2), Operation({"B": 3})]
    plan = planned(Job("J", steps, quantity=10, due=100))
    assert starts(just_in_time(plan.instance, plan.schedule, 0)) == {("J", 1): 68, ("J", 2): 70}


def test_a_drag_and_a_replan_keep_the_shift():
    plan = three_orders()
    project = set_just_in_time(Project(plan.instance, plan=plan, settings=BRIEF), 100).project
    dragged = Mover(project.plan).drop("undated", 1, "C", 30)
    assert starts(dragged.schedule)["far", 1] == 870
    assert searching.replan(replace(project, plan=dragged)).project.plan.schedule == dragged.schedule
    swapped = Mover(project.plan).drop("late", 1, "A", 2000)
    repaired = repair_move(
        replace(project, plan=swapped), searching.DEFAULT_SEARCH, ("undated", 1)
    ).project.plan
    assert (starts(repaired.schedule)["late", 1], starts(repaired.schedule)["far", 1]) == (0, 870)
    broken = break_down(project, "B", 890, 920).project
    assert starts(searching.replan(broken).project.plan.schedule)["far", 2] == 870
    assert set_just_in_time(project, None).project.plan.schedule == plan.schedule


@pytest.mark.parametrize("make", [random_plant, random_works])
def test_no_rule_is_broken_and_no_order_ends_too_late(make):
    moved = 0
    for seed in range(25):
        shop = make(seed)
        jobs = [replace(job, due=(None, 20, 90, 400)[(at + seed) % 4]) for at, job in enumerate(shop.jobs)]
        shop = replace(shop, jobs=jobs)
        try:
            before = solve(shop, BRIEF).schedule
        except PinsMissedError:
            continue
        after = just_in_time(shop, before, 7)
        assert check(shop, after) == []
        for old, new in zip(figures(shop, before).jobs, figures(shop, after).jobs, strict=True):
            assert new.finish <= max(old.finish, (old.due or 0) - 7), seed
        for old, new in zip(before.operations, after.operations, strict=True):
            assert (new.machine, new.worker) == (old.machine, old.worker) and new.start >= old.start
        moved += after != before
    assert moved > 10
