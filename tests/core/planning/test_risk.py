"""Each order's chance, and planning for it."""

import random
from dataclasses import replace
from math import exp, log, sqrt
from statistics import NormalDist

import pytest

from core import Instance, Job, Machine, Operation, Pin, Schedule, ScheduledOperation, Settings, solve
from core.analysis.adherence import has_left_plan
from core.analysis.variation import measured_variation
from core.model.instance import Actual
from core.model.project import Plan
from core.planning.retiming.just_in_time import just_in_time
from core.planning.risk import chances_of
from core.planning.what_if.promising import promise

SIGMA = sqrt(log(1 + 0.25**2))
NORMAL = NormalDist(log(100) - SIGMA**2 / 2, SIGMA)
"""Of the logarithm of a length that is planned as 100, with a variation of 25%."""


def one_operation(due=120, variation=0.25, operation=None, **shop):
    job = Job("J", [operation or Operation({"M": 100})], due=due)
    instance = Instance([Machine("M")], [job], variation=variation, **shop)
    return Plan(instance, Schedule(100, [ScheduledOperation("J", 1, "M", 0, 100)]))


def test_one_operation_gives_the_lognormals_own_quantiles():
    own = chances_of(one_operation()).orders["J"]
    assert own.likely == pytest.approx(exp(NORMAL.inv_cdf(0.5)), rel=0.002)
    assert own.safe == pytest.approx(exp(NORMAL.inv_cdf(0.9)), rel=0.002)
    assert own.chance == pytest.approx(NORMAL.cdf(log(120)), abs=0.002)
    assert own.is_at_risk and own.planned == 100


def test_running_work_takes_at_least_as_long_as_it_has():
    running = Operation({"M": 100}, actual=Actual("M", 0))
    own = chances_of(one_operation(operation=running, now=95)).orders["J"]
    done = NORMAL.cdf(log(95))
    assert own.chance == pytest.approx((NORMAL.cdf(log(120)) - done) / (1 - done), abs=0.002)


def test_frozen_work_varies_too():
    frozen = one_operation(operation=Operation({"M": 100}, pin=Pin("M", 0)), frozen_until=50)
    assert chances_of(frozen).orders == chances_of(one_operation()).orders


def test_with_no_variation_all_goes_by_the_plan():
    own = chances_of(one_operation(variation=0)).orders["J"]
    assert (own.likely, own.safe, own.chance, own.is_at_risk) == (100, 100, 1, False)


def test_an_order_is_on_time_only_if_all_its_lots_are():
    lots = [Job(f"J/{name}", [Operation({name: 100})], due=120, lot_of="J") for name in "AB"]
    shop = Instance([Machine("A"), Machine("B")], lots, variation=0.25)
    chances = chances_of(
        Plan(shop, Schedule(100, [ScheduledOperation(f"J/{m}", 1, m, 0, 100) for m in "AB"]))
    )
    assert list(chances.orders) == ["J"]
    assert chances.orders["J"].chance == pytest.approx(NORMAL.cdf(log(120)) ** 2, abs=0.02)


def test_the_chances_show_what_a_small_margin_costs():
    plan = one_operation(due=1000)
    for margin in (0, 40):
        shifted = replace(plan, schedule=just_in_time(plan.instance, plan.schedule, margin))
        assert chances_of(shifted).orders["J"].chance == pytest.approx(
            NORMAL.cdf(log(100 + margin)), abs=0.002
        )


def test_a_promise_has_its_chance_only_with_variation():
    assert promise(one_operation(variation=0), "J", 1).earliest.chance is None
    offer = promise(one_operation(), "J", 1).earliest
    assert 0.45 < offer.chance.chance < 0.6 and offer.chance.safe > offer.finish + 30


def test_the_search_prefers_a_plan_that_looks_later_but_is_less_late():
    # Behind Light, Heavy ends just when it is due, and so is late in half the runs, at 20 times the cost.
    jobs = [
        Job("Light", [Operation({"M": 100})], due=190),
        Job("Heavy", [Operation({"M": 100})], due=200, weight=20),
    ]
    shop = Instance([Machine("M")], jobs)
    for variation, first, on_paper in ((0, "Light", 0), (0.25, "Heavy", 10)):
        result = solve(replace(shop, variation=variation), Settings(generations=2, threads=1))
        assert min(result.schedule.operations, key=lambda bar: bar.start).job == first
        assert result.value == on_paper


def reported(lengths, **actual):
    jobs = [
        Job(f"J{at}", [Operation({"M": 100}, actual=Actual("M", 1000 * at, 1000 * at + length, **actual))])
        for at, length in enumerate(lengths)
    ]
    return Instance([Machine("M")], jobs, now=1000 * len(jobs))


def test_the_variation_is_suggested_from_enough_reported_times():
    rng = random.Random(0)
    lengths = [round(exp(rng.gauss(NORMAL.mean, SIGMA)), 1) for _ in range(400)]
    measured = measured_variation(reported([*lengths, 900, 900]))
    assert measured.variation == pytest.approx(0.25, abs=0.03) and measured.ratio == pytest.approx(
        1, abs=0.05
    )
    assert measured_variation(reported([*lengths[:19], 100])) is None
    assert measured_variation(reported(lengths, assumed=True)) is None


def test_a_floor_that_has_left_the_plan_has_nothing_in_hand():
    plan = one_operation(operation=Operation({"M": 100}, actual=Actual("M", 60)), now=70)
    assert has_left_plan(plan.instance, plan.schedule, 0.5)
    assert not has_left_plan(plan.instance, plan.schedule, 1)
    assert not has_left_plan(replace(plan.instance, variation=0), plan.schedule, 0.5)
    on_time = one_operation(operation=Operation({"M": 100}, actual=Actual("M", 10)), now=70)
    assert not has_left_plan(on_time.instance, plan.schedule, 0.5)
