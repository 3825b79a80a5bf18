import random
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

from core import Instance, Job, Machine, Operation, Settings, Shift, solve
from core.analysis.bound import Bound, telling_gap
from core.analysis.bound.pools import pooled
from core.analysis.prices import POOLED_FROM, machine_prices
from core.model.cancellation import Cancelled, cancellable
from core.problem.derive import derive
from tests.support.brute_force import optimum
from tests.support.shops import random_plant, random_shop, random_works, with_due_dates

MONDAY = datetime(2027, 1, 11)


def test_it_is_not_rounded_up_to_a_step_that_the_week_does_not_have():
    # Every time is a multiple of 10 h, but the second week begins at 168 h.
    machine = Machine("A", shifts=[Shift(("mon",), "00:00", "10:00")])
    shop = Instance([machine], [Job("J", [Operation({"A": 20})])], time_unit="h", start=MONDAY)
    assert Bound(derive(shop)).makespan == 178


def test_it_is_rounded_up_to_the_step_that_all_times_share():
    jobs = [Job(name, [Operation({"A": 1100, "B": 1100})]) for name in "XYZ"]
    assert Bound(derive(Instance([Machine("A"), Machine("B")], jobs))).makespan == 2200


def with_queues(shop):
    return Bound(derive(shop), counts_queues=True).tardiness


def ten_due_at_once(*machines, **shop):
    """Each takes 60 and is due then, so alone each would be on time."""
    times = {machine.name: 60 for machine in machines}
    return Instance(machines, [Job(f"J{at}", [Operation(times)], due=60) for at in range(10)], **shop)


@pytest.mark.parametrize(("machines", "best"), [("A", 60 * 45), ("AB", 2 * 60 * 10)])
def test_orders_that_queue_for_machines_are_proven_late(machines, best):
    shop = ten_due_at_once(*map(Machine, machines))
    assert Bound(derive(shop)).tardiness == 0
    assert 0.9 * best <= with_queues(shop) <= best


def test_only_working_hours_count_as_capacity():
    # One order a day: the second is a day late, the third two days, and so on.
    every_day = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
    shop = ten_due_at_once(Machine("A", shifts=[Shift(every_day, "00:00", "01:00")]), start=MONDAY)
    assert 0.7 * 1440 * 45 <= with_queues(shop) <= 1440 * 45


def test_components_queue_for_the_sake_of_their_orders():
    parts = [Job(f"P{at}", [Operation({"A": 60})]) for at in range(10)]
    orders = [Job(f"J{at}", [Operation({"Out": 1})], due=61, after=[f"P{at}"]) for at in range(10)]
    shop = Instance([Machine("A"), Machine("Out", unlimited=True)], parts + orders)
    assert 0.9 * 60 * 45 <= with_queues(shop) <= 60 * 45


def test_an_oven_takes_several_orders_at_once():
    best = 5 * 60
    assert 0.5 * best <= with_queues(ten_due_at_once(Machine("A", capacity=5))) <= best


@pytest.mark.parametrize("make", [random_shop, random_plant, random_works])
def test_no_plan_is_less_late_than_the_bound(make):
    raised = 0
    for seed in range(6):
        rng = random.Random(seed)
        shop = make(seed, jobs=3, steps=2, machines=1 + seed % 2)
        shop = replace(shop, jobs=[replace(job, due=rng.choice((0, 0, 9, None))) for job in shop.jobs])
        bound = with_queues(shop)
        assert bound <= optimum(shop, "tardiness")[0]
        raised += bound > Bound(derive(shop)).tardiness
    assert raised


def with_twin_machines(shop):
    """Each machine gets a twin that does the same work in the same hours, but stands elsewhere."""
    twin = {machine.name: machine.name + "b" for machine in shop.machines}
    machines = [*shop.machines, *(replace(machine, name=twin[machine.name]) for machine in shop.machines)]

    def on_both(step):
        return replace(step, times=step.times | {twin.get(name, name): t for name, t in step.times.items()})

    jobs = [replace(job, operations=[on_both(step) for step in job.operations]) for job in shop.jobs]
    transport = shop.transport
    if transport:
        places = [*transport.places, *twin.values()]
        rng = random.Random(len(shop.jobs[0].operations))
        times = [[rng.randint(0, 6) for _goal in places] for _origin in places]
        transport = replace(transport, places=places, times=times)
    return replace(shop, machines=machines, jobs=jobs, transport=transport)


@pytest.mark.parametrize("seed", range(3))
def test_the_bound_holds_where_machines_are_pooled(seed):
    shop = with_twin_machines(with_due_dates(random_shop(seed, jobs=7, steps=2, machines=1 + seed % 2)))
    assert len(pooled(derive(shop)).members) == len(shop.machines) // 2
    assert Bound(derive(shop)).tardiness < with_queues(shop) <= solve(shop, Settings(generations=3)).value


def test_a_plant_prices_its_like_machines_alike_and_its_scarce_ones_highest():
    # Each operation has three machines to choose from. The second three have twice the work of the first.
    count = POOLED_FROM // 3 + 1
    machine = (np.arange(count)[:, None] % 2 * 3 + np.arange(3)).ravel()
    length = np.where(machine < 3, 1000, 2000)
    prices = machine_prices(np.arange(count + 1) * 3, machine, length, np.zeros(6, np.int64))
    assert prices == pytest.approx([0, 0, 0, 1 / 3, 1 / 3, 1 / 3], abs=1e-3)


def test_tardiness_is_not_rounded_up_to_a_step_that_the_due_dates_do_not_have():
    jobs = [Job("X", [Operation({"A": 30})], due=30), Job("Y", [Operation({"A": 30})], due=40)]
    assert 0 < with_queues(Instance([Machine("A")], jobs)) <= 20


def test_a_cancelled_bound_stops_and_can_be_asked_for_again():
    bound = Bound(derive(ten_due_at_once(Machine("A"))), counts_queues=True)
    with cancellable(lambda: True), pytest.raises(Cancelled):
        assert bound.tardiness
    assert bound.tardiness > 0


@pytest.mark.parametrize(
    ("value", "bound", "gap"), [(120, 100, 0.2), (100, 100, 0), (823, 100, None), (5, 0, None)]
)
def test_only_a_narrow_gap_is_told(value, bound, gap):
    assert telling_gap(value, bound) == (gap and pytest.approx(gap))
