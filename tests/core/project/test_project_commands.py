import ast
from dataclasses import replace
from pathlib import Path

import pytest

from core import (
    InputError,
    Instance,
    Job,
    Machine,
    Operation,
    Pin,
    Schedule,
    Settings,
    Tool,
    Transport,
    Trip,
    check,
)
from core import ScheduledOperation as At
from core.analysis.explain import Explanation
from core.analysis.figures import figures
from core.formats.files import load_project, save_project
from core.model.news import Topic
from core.model.project import Plan, Project
from core.planning.changes.interruption import stranded_steps
from core.planning.what_if.promising import promise
from core.project import by_hand, events, kept_plans, present, proposals, searching
from core.project.outcome import chained, precomputed
from core.project.plans import with_data
from core.project.searching import Search
from core.update.progress_phrases import read_progress
from tests.support.plans import plain_plan

ROOT = Path(__file__).parents[3]
QUICK = Settings(generations=4, threads=1)


def project_of(plan):
    return Project(plan.instance, plan=plan, settings=QUICK)


def slot(project, job, step):
    bar = next(bar for bar in project.plan.schedule.operations if (bar.job, bar.step) == (job, step))
    return bar.machine, bar.start, bar.end


def subjects(outcome, topic):
    return [item.subject for item in outcome.news if item.topic == topic]


def mills(transport=None):
    """A needs 5 for its setup and 1 for each of 100 pieces. Mill 2 is idle."""
    step = Operation({"Mills": 1}, fixed=5)
    machines = [Machine(name, centre="Mills") for name in ("Mill 1", "Mill 2")]
    shop = Instance(machines, [Job("A", [step], quantity=100, due=150)], transport=transport)
    return project_of(Plan(shop, Schedule(105, [At("A", 1, "Mill 1", 0, 105)])))


def broken_at_45(project, until=500):
    return events.break_down(present.set_present(project, 45).project, "Mill 1", 45, until).project


def test_a_rush_and_a_promise_add_the_same_components():
    pumps = load_project(ROOT / "resources" / "samples" / "pump-plant.json")[0]
    pumps = searching.solve(pumps, Search(replace(QUICK, generations=1))).project
    rushed = events.rush(pumps, "R", "Pump P40", 5).project.instance.jobs[len(pumps.instance.jobs) :]
    promised = promise(pumps.plan, "Pump P40", 5, "R").earliest.plan.instance.jobs[len(pumps.instance.jobs) :]
    assert len(rushed) == 4 and rushed[:-1] == promised[:-1]
    assert replace(promised[-1], due=None, weight=10) == rushed[-1]


def test_a_replan_is_compared_with_the_plan_that_was_handed_out_even_after_a_save(tmp_path):
    handed_out = replace(plain_plan(), instance=with_gear_due(55))
    pushed = present.mark(project_of(handed_out), ("Gear", 1), 10, 38)
    assert subjects(pushed, Topic.LATE) == ["Gear"]
    save_project(present.mark(pushed.project, ("Gear", 1), 10, 40).project, tmp_path / "shop.json")
    replanned = searching.replan(load_project(tmp_path / "shop.json")[0])
    assert replanned.baseline.schedule == handed_out.schedule and subjects(replanned, Topic.LATE) == ["Gear"]
    assert replanned.project.kept_plans == (replanned.baseline,) and not replanned.project.plan.handed_out


def with_gear_due(due):
    shaft, gear, hub = (shop := plain_plan().instance).jobs
    return replace(shop, jobs=[shaft, replace(gear, due=due), hub])


def test_only_the_latest_automatic_plans_stay_but_all_that_were_named():
    project = kept_plans.keep(project_of(plain_plan()), "Mine").project
    for number in range(8):
        plan = replace(plain_plan(), instance=with_gear_due(number))
        project, _kept = kept_plans.keep_automatically(project, plan, "Before {number}")
        if number == 0:
            project = kept_plans.rename(project, "Before 1", "Monday").project
    assert [plan.name for plan in project.kept_plans] == [
        "Mine",
        "Monday",
        *(f"Before {n}" for n in range(3, 8)),
    ]


def test_new_work_is_never_only_appended_and_takes_the_idle_machine():
    project = mills()
    old = project.instance.jobs[0]
    new = [Job(name, [Operation({"Mills": 1})], quantity=10, due=1000) for name in "BC"]
    # Whatever B and C do, the long job on a third machine decides the makespan, and none is late.
    long = Job("Long", [Operation({"Oven": 900})])
    shop = replace(
        project.instance, machines=[*project.instance.machines, Machine("Oven")], jobs=[old, long, *new]
    )
    updated = with_data(project, shop, push=True)
    assert updated.plan_is_out_of_date
    replanned = searching.replan(updated).project
    assert sorted(slot(replanned, name, 1) for name in "BC") == [("Mill 2", 0, 10), ("Mill 2", 10, 20)]
    assert slot(replanned, "A", 1) == ("Mill 1", 0, 105)


def test_running_work_leaves_a_broken_machine_with_its_pieces_and_pays_a_new_setup():
    broken = broken_at_45(mills())
    assert stranded_steps(broken.instance) == [("A", 1, "Mill 1", 40, True)]
    waiting = searching.replan(broken).project
    assert slot(waiting, "A", 1) == ("Mill 1", 0, 560)
    assert "Mill 1 is down from 45 to 500" in Explanation(waiting.instance, waiting.plan.schedule).why_late(
        "A"
    )
    moved = searching.replan(events.take_off(broken, ("A", 1)).project).project
    assert slot(moved, "A", 1) == ("Mill 2", 45, 45 + 5 + 60)
    counted = present.mark(present.set_present(moved, 60).project, ("A", 1), 45, pieces_done=50).project
    assert slot(counted, "A", 1) == ("Mill 2", 45, 60 + 50)


def test_work_that_leaves_its_machine_is_carried_from_there():
    broken = broken_at_45(mills(Transport(["Mill 1", "Mill 2"], [[0, 7], [7, 0]])))
    moved = searching.replan(events.take_off(broken, ("A", 1), 30).project).project
    assert slot(moved, "A", 1) == ("Mill 2", 52, 52 + 5 + 70)
    assert moved.plan.schedule.trips == (Trip("A", 1, 1, "Mill 1", "Mill 2", 45, 52),)


def test_a_repair_shorter_than_the_setup_is_not_worth_a_move():
    assert not stranded_steps(broken_at_45(mills(), until=49).instance)[0].is_worth_moving
    with pytest.raises(InputError, match="is not running"):
        events.take_off(mills(), ("A", 1))


def test_a_finished_order_is_not_among_the_late_ones():
    finished = present.set_present(project_of(plain_plan()), 50).project
    totals = figures(finished.instance, finished.plan.schedule)
    assert (totals.late_jobs, totals.tardiness, totals.jobs[1].state.name) == (0, 5, "FINISHED_BY_PLAN")


@pytest.mark.parametrize("typed", [True, False])
def test_progress_loosens_no_pin_silently(typed):
    frozen = by_hand.freeze(present.set_present(project_of(plain_plan()), 15).project, 35).project
    if typed:
        outcome = present.record_progress(frozen, 25, {("Gear", 1): read_progress("not started", 1)})
    else:
        outcome = present.mark_not_started(frozen, ("Gear", 1))
    lost = [
        new.name
        for old, new in zip(frozen.instance.jobs, outcome.project.instance.jobs, strict=True)
        if [step.pin for step in old.operations] != [step.pin for step in new.operations]
    ]
    assert lost and set(subjects(outcome, Topic.PIN)) == set(lost)


def test_typed_progress_may_exceed_the_quantity_and_name_another_machine():
    over = present.record_progress(mills(), 45, {("A", 1): read_progress("104", 100)}).project
    assert slot(over, "A", 1) == ("Mill 1", 0, 45)
    elsewhere = present.record_progress(mills(), 45, {("A", 1): read_progress("30 on Mill 2", 100)}).project
    assert slot(elsewhere, "A", 1)[::2] == ("Mill 2", 45 + 70)
    with pytest.raises(InputError, match="Mill 9"):
        present.record_progress(mills(), 45, {("A", 1): read_progress("30 on Mill 9", 100)})


def test_typed_progress_does_not_charge_for_a_tool_that_was_kept():
    jobs = [Job(name, [Operation({"Press": 1}, tool="Mould")], quantity=10) for name in "AB"]
    shop = Instance([Machine("Press")], jobs, tools=[Tool("Mould", change=5)])
    bars = [At("A", 1, "Press", 0, 15), At("B", 1, "Press", 15, 25, tool_kept=True)]
    project = project_of(Plan(shop, Schedule(25, bars)))
    typed = present.record_progress(project, 18, {("B", 1): read_progress("running", 10)}).project
    assert slot(typed, "B", 1) == ("Press", 15, 25)


def test_the_next_period_keeps_every_field_of_a_running_step_that_is_not_about_its_length():
    project = mills()
    step = replace(project.instance.jobs[0].operations[0], name="Mill", family="steel", quantity=100, wait=0)
    shop = replace(project.instance, jobs=[replace(project.instance.jobs[0], operations=[step])])
    project = with_data(project, shop)
    (rest,) = (
        present.next_period(present.set_present(project, 45).project).project.instance.jobs[0].operations
    )
    assert rest == replace(step, times={"Mill 1": 0}, fixed=60, pin=Pin("Mill 1", 0))


def test_no_command_copies_a_record_by_listing_its_fields():
    """A field that is added later would be lost."""
    files = [path for name in ("planning", "project") for path in (ROOT / "core" / name).rglob("*.py")]
    calls = [
        node
        for path in files
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call)
    ]
    made = [
        call for call in calls if getattr(call.func, "id", "") in ("Operation", "Job", "Machine", "Instance")
    ]
    assert [ast.unparse(call) for call in made] == ["Job('', (), part=like)"]


def test_an_outcome_from_older_data_is_refused():
    start = project_of(plain_plan())
    command = precomputed(start, by_hand.pin(start, ("Hub", 1), True))
    renamed = kept_plans.keep(start, "Meanwhile").project
    assert command(renamed).project.kept_plans == renamed.kept_plans
    with pytest.raises(InputError, match="changed in the meantime"):
        chained(lambda project: events.cancel(project, "Gear"), command)(start)


def queue():
    """On one machine X, Y and Z take 10 each and are just in time. Each could also run on the spare one."""
    jobs = [Job(name, [Operation({"M": 10, "Spare": 10})], due=10 * at) for at, name in enumerate("XYZ", 1)]
    stock = Job("Stock", [Operation({"M": 5})], release=30)
    bars = [At(name, 1, "M", 10 * at, 10 * at + 10) for at, name in enumerate("XYZ")]
    shop = Instance([Machine("M"), Machine("Spare")], [*jobs, stock])
    return project_of(Plan(shop, Schedule(35, [*bars, At("Stock", 1, "M", 30, 35)])))


@pytest.mark.parametrize(("wanted", "date"), [(None, 5), (8, 8)])
def test_a_search_keeps_a_rushed_date_and_wins_back_what_it_cost(wanted, date):
    project = queue()
    quick = promise(project.plan, "Stock", 1, "R", wanted)
    assert quick.urgent.cost[:3] == (0, 3, 15) and not quick.urgent.is_searched
    offer = proposals.better_promise(project, quick, Search()).urgent
    assert (offer.finish, offer.cost[:3], offer.harmed, offer.is_searched) == (date, (0, 0, 0), (), True)
    accepted = proposals.accept_offer(project, offer).project
    order = figures(accepted.instance, accepted.plan.schedule).jobs[-1]
    assert check(accepted.instance, accepted.plan.schedule) == [] and order.finish <= order.due == date
    assert accepted.instance.jobs[-1].weight == 10 and not accepted.instance.jobs[-1].operations[0].pin


def test_a_requested_date_is_met_without_harm_if_it_can_be_and_else_not_offered():
    assert promise(queue().plan, "Stock", 1, wanted=4).requested is None
    easy = promise(queue().plan, "Stock", 1, wanted=90).requested
    assert (easy.finish, easy.harmed, easy.plan.instance.jobs[-1].weight) == (90, (), 1)


def test_a_repair_keeps_the_move_and_mends_the_rest():
    moved = by_hand.move(queue(), ("Z", 1), "M", 0)
    assert subjects(moved, Topic.LATE) == ["X", "Y"] and "adds 20 min" in moved.summary()
    repaired = proposals.repair_move(moved.project, Search(), ("Z", 1)).project
    assert slot(repaired, "Z", 1) == ("M", 0, 10) and repaired.instance == moved.project.instance
    assert figures(repaired.instance, repaired.plan.schedule).tardiness == 0
