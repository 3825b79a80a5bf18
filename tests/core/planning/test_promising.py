from dataclasses import replace

import pytest

from core import InputError, Instance, Job, Machine, Operation, Schedule, check
from core import ScheduledOperation as At
from core.analysis.changes import rearranged
from core.analysis.figures import figures
from core.model.instance import Part, Pin
from core.model.project import Plan
from core.model.validation import validate
from core.planning.pins import pin
from core.planning.what_if.promising import promise
from tests.support.solved import solved_plant


def queue(*dues):
    """Ten minutes for each of A, B and so on, in turn on one machine. A bolt takes one minute."""
    jobs = [Job(name, [Operation({"M": 10})], due=due) for name, due in zip("ABC", dues, strict=False)]
    shop = Instance([Machine("M")], jobs, parts=[Part("Bolt", [Operation({"M": 1})])])
    bars = [At(job.name, 1, "M", 10 * at, 10 * at + 10) for at, job in enumerate(jobs)]
    return Plan(shop, Schedule(bars[-1].end, bars))


def test_the_order_goes_into_the_first_slack_that_is_large_enough():
    plan = queue(12, 25, 40)
    assert [promise(plan, "Bolt", count).earliest.finish for count in (2, 5, 6, 11)] == [2, 15, 26, 41]


def test_rushing_names_those_who_suffer():
    answer = promise(queue(12, 15, 40), "Bolt", 5)
    assert (answer.earliest.finish, answer.earliest.harmed, answer.rushed.finish) == (25, (), 5)
    assert answer.rushed.harmed == (("A", 15, 5, 3, False), ("B", 25, 5, 10, True))
    assert promise(queue(50), "Bolt", 5).rushed is None


def test_an_order_with_no_due_date_is_not_delayed_and_a_pin_not_even_by_a_rush():
    plan = queue(50, None)
    assert promise(plan, "Bolt", 1).earliest.finish == 21
    pinned = replace(plan.instance.jobs[0], operations=[Operation({"M": 10}, pin=Pin("M", 0))])
    plan = replace(plan, instance=replace(plan.instance, jobs=[pinned, plan.instance.jobs[1]]))
    assert promise(plan, "Bolt", 1).rushed.finish == 11


def test_a_rushed_step_goes_ahead_of_long_work_that_would_begin_before_the_order_arrives():
    steps = [Operation({"Saw": 1}), Operation({"Lathe": 1}), Operation({"M": 1})]
    plan = queue(10)
    machines = [Machine(name) for name in ("Saw", "Lathe", "M")]
    shop = replace(plan.instance, machines=machines, parts=[Part("Bolt", steps)])
    answer = promise(replace(plan, instance=shop), "Bolt", 1)
    assert (answer.earliest.finish, answer.rushed.finish) == (11, 3)


def test_an_assembly_is_promised_with_its_components_in_proportion():
    jobs = [
        Job("Leg", [Operation({"M": 1})], quantity=8),
        Job("Table", [Operation({"M": 1})], quantity=2, after=["Leg"]),
    ]
    plan = Plan(
        Instance([Machine("M")], jobs), Schedule(10, [At("Leg", 1, "M", 0, 8), At("Table", 1, "M", 8, 10)])
    )
    answer = promise(plan, "Table", 3, "T2")
    assert (answer.components, answer.earliest.finish) == (("T2-Leg",), 10 + 12 + 3)


@pytest.mark.parametrize(
    ("order", "message"),
    [(("Nut", 1), "no such part"), (("Bolt", 0), "quantity"), (("Bolt", 1, "A"), "duplicate name")],
)
def test_an_order_that_cannot_be_made_is_refused(order, message):
    with pytest.raises(InputError, match=message):
        promise(queue(10), *order)


def test_a_promised_date_holds_and_costs_only_those_who_are_named():
    rushes = 0
    for seed in range(30):
        plan = solved_plant(seed)
        if seed % 4 == 1:
            bar = plan.schedule.operations[-1]
            if not plan.instance.jobs[-1].operations[-1].actual:
                plan = replace(plan, instance=pin(plan.instance, plan.schedule, bar.job, bar.step, True))
        old = {row.name: row for row in figures(plan.instance, plan.schedule).jobs}
        answer = promise(plan, f"J{seed % 5 + 1}", 2)
        assert answer.earliest.harmed == ()
        rushes += answer.rushed is not None
        for offer in filter(None, (answer.earliest, answer.rushed)):
            shop, schedule = offer.plan.instance, offer.plan.schedule
            assert validate(shop) == check(shop, schedule) == []
            new = {row.name: row for row in figures(shop, schedule).jobs}
            assert (new[answer.job].finish, new[answer.job].lateness) == (offer.finish, 0)
            later = {name for name, row in old.items() if new[name].finish > max(row.finish, row.due or 0)}
            assert later == {harm.job for harm in offer.harmed}
            assert rearranged(shop, plan.schedule, schedule).total == 0
    assert rushes > 10
