from dataclasses import replace
from datetime import datetime

import pytest

from core import Instance, Job, Machine, Operation, Schedule, check
from core import ScheduledOperation as At
from core.analysis.figures import figures
from core.model.cancellation import Cancelled, cancellable
from core.model.instance import DAYS, Shift, Worker
from core.model.project import Plan
from core.model.validation import validate
from core.planning.changes.overtime import add_overtime
from core.planning.retiming.insertion import Inserter
from core.planning.retiming.placing import Placer
from core.planning.what_if.promising import promise
from core.planning.what_if.remedies import remedies
from tests.support.solved import solved_plant


def friday(big_due):
    """From Friday 08:00, in hours. Big fills all but an hour of the day, so J ends on Monday."""
    week = [Shift(DAYS[:5], "08:00", "16:00")]
    jobs = [Job("Big", [Operation({"A": 7})], due=big_due), Job("J", [Operation({"A": 4})], due=30)]
    people = {"workers": [Worker("Ann", ["A"], shifts=week)]}
    shop = Instance(
        [Machine("A", shifts=week)], jobs, time_unit="h", start=datetime(2027, 1, 15, 8), **people
    )
    return Plan(
        shop, Schedule(75, [At("Big", 1, "A", 0, 7, worker="Ann"), At("J", 1, "A", 7, 75, worker="Ann")])
    )


def test_each_remedy_has_its_gain_and_who_pays():
    found = [
        (r.text, r.gain, r.on_time, [harm.job for harm in r.harmed], r.machine_overtime, r.workers)
        for r in remedies(friday(8), "J")
    ]
    assert found == [
        ("Work Saturday 2027-01-16 on A", 48, True, [], 8, ("Ann",)),
        ("Give it the highest priority", 71, True, ["Big"], 0, ()),
    ]


def test_longer_days_are_offered_where_they_gain_enough():
    plan = friday(8)
    big, job = plan.instance.jobs
    plan = replace(plan, instance=replace(plan.instance, jobs=[big, replace(job, due=70)]))
    longer = remedies(plan, "J")[-1]
    assert (longer.text, longer.gain, longer.on_time) == ("Work 2 h longer on A on 2027-01-15", 2, False)


def test_a_remedy_that_costs_nothing_comes_first():
    best, *others = remedies(friday(200), "J")
    assert (best.text, best.finish, best.harmed) == ("Move it ahead where that makes no order late", 4, ())
    assert all("priority" not in remedy.text for remedy in others)


def test_every_remedy_is_a_feasible_plan_with_the_stated_gain():
    tried = 0
    for plan in map(solved_plant, range(30)):
        late = [row for row in figures(plan.instance, plan.schedule).jobs if row.late]
        for row in late[:1]:
            for remedy in remedies(plan, row.name):
                tried += 1
                shop, schedule = remedy.plan.instance, remedy.plan.schedule
                assert validate(shop) == check(shop, schedule) == []
                own = [own for own in figures(shop, schedule).jobs if own.name.split("/")[0] == row.name]
                new = max(own, key=lambda lot: lot.finish)
                assert (round(row.finish - new.finish, 3), new.late) == (remedy.gain, not remedy.on_time)
                assert remedy.gain > 0
                assert not (remedy.harmed and remedy.text.startswith("Move"))
    assert tried >= 7


def test_a_remedy_moves_nothing_that_it_need_not():
    """J is sawn on Friday, behind S, but its second step cannot start before Monday in any case."""
    week = [Shift(DAYS[:5], "08:00", "16:00")]
    steps = [Operation({"Saw": 1}), Operation({"A": 10}, release=72)]
    jobs = [
        Job("S", [Operation({"Saw": 2})], due=500),
        Job("J", steps, due=90),
        Job("K", [Operation({"Saw": 1})]),
    ]
    shop = Instance(
        [Machine(n, shifts=week) for n in ("Saw", "A")], jobs, time_unit="h", start=datetime(2027, 1, 15, 8)
    )
    bars = [
        At("S", 1, "Saw", 0, 2),
        At("J", 1, "Saw", 2, 3),
        At("K", 1, "Saw", 6, 7),
        At("J", 2, "A", 72, 98),
    ]
    (remedy,) = remedies(Plan(shop, Schedule(98, bars)), "J")
    assert (remedy.text, remedy.finish) == ("Work 2 h longer on A on 2027-01-18", 82)
    assert [(change.job, change.step) for change in remedy.moved] == [("J", 2)]


def test_a_long_step_is_split_over_idle_machines():
    machines = [Machine(name, centre="Mills") for name in "AB"]
    shop = Instance(machines, [Job("J", [Operation({"Mills": 1}, fixed=5)], quantity=100, due=60)])
    (remedy,) = remedies(Plan(shop, Schedule(105, [At("J", 1, "A", 0, 105)])), "J")
    assert (remedy.text, remedy.finish, remedy.on_time) == (
        "Split J, step 1 over machines, in 2 lots",
        55,
        True,
    )


@pytest.mark.parametrize("ask", [lambda plan: remedies(plan, "J"), lambda plan: promise(plan, "J", 1)])
def test_a_cancelled_question_tries_no_further_slot(ask, monkeypatch):
    tried = []
    take = Placer._take
    monkeypatch.setattr(Placer, "_take", lambda *arguments: tried.append(1) or take(*arguments))
    with cancellable(lambda: bool(tried)), pytest.raises(Cancelled):
        ask(friday(8))
    assert len(tried) == 1


def test_a_trial_of_overtime_on_shared_arrays_equals_one_from_scratch():
    gains = 0
    for seed in range(30):
        plan = solved_plant(seed)
        now = plan.instance.now or 0
        longer = add_overtime(plan.instance, None, now, now + 30).instance
        jobs = [longer.jobs[-1].name]
        inserter = Inserter(plan.instance, plan.schedule, keep_starts=False)
        shared = inserter.with_hours_of(longer).ahead(jobs, harmless=True)
        assert shared == Inserter(longer, plan.schedule, keep_starts=False).ahead(jobs, harmless=True)
        gains += shared != inserter.ahead(jobs, harmless=True)
    assert gains > 3
