"""The hybrid's parts, each on a case small enough to work out by hand."""

import numpy as np
import pytest

from core.model.instance import Instance, Job, Machine, Operation, Transport
from core.solver.compiler.warm_up import warm_up
from core.solver.finishing.checking import checked_schedule
from core.solver.finishing.left_shift import left_shift_trips
from core.solver.graph.arrays import arrays_of, set_prices
from core.solver.graph.candidates import Builder, Candidate
from core.solver.graph.random import new_rng
from core.solver.graph.shop import ANY, Cost, Ordering
from core.solver.hybrid.annealing_improver import AnnealingImprover
from core.solver.hybrid.bandit import Bandit
from core.solver.hybrid.first_plans import FirstPlans
from core.solver.hybrid.fleet_relaxation import RelaxedFleetImprover, without_fleet
from core.solver.hybrid.population import Population, splice
from tests.support.shops import random_plant


def two_machines(routings, trip=1):
    warm_up()
    jobs = [Job(f"J{at}", [Operation(times) for times in steps]) for at, steps in enumerate(routings, 1)]
    transport = Transport(["A", "B"], [[0, trip], [trip, 0]], vehicles=1)
    arrays = arrays_of(Instance([Machine("A"), Machine("B")], jobs, transport=transport))
    set_prices(arrays)
    return arrays


def planned(arrays, order):
    modes = np.full(len(arrays.blank), ANY, np.uint32)
    modes[arrays.operations] = np.arange(len(arrays.operations))
    return Builder(arrays).candidate(Ordering(np.array(order, np.uint32), modes))


def test_a_trip_that_waited_for_no_reason_leaves_when_its_job_is_ready():
    arrays = two_machines([[{"A": 2}, {"B": 1}], [{"A": 10}, {"B": 50}]])
    first, second = arrays.events[:4], arrays.events[4:]
    slow = planned(arrays, [*first[:2], *second, *first[2:]])
    shifted = left_shift_trips(Builder(arrays), slow)

    def pickups(plan):
        return {trip.job: trip.start for trip in checked_schedule(arrays, plan).trips if trip.job}

    assert pickups(slow) == {"J1": 14, "J2": 12}
    assert pickups(shifted) == {"J1": 2, "J2": 12}
    assert shifted.cost == slow.cost


def test_relaxing_the_fleet_finds_johnsons_order_and_fits_the_trips_in():
    arrays = two_machines([[{"A": 30}, {"B": 10}], [{"A": 20}, {"B": 20}], [{"A": 10}, {"B": 30}]])
    worst = planned(arrays, arrays.events)
    improver = RelaxedFleetImprover(arrays, without_fleet(arrays, worst, 71_000), new_rng(0))
    improver.start(worst, 1.0)
    assert any(improver.advance(1_000_000, 1e9, np.zeros(1, np.bool_))[1] for _ in range(100))
    assert worst.cost.makespan == 101_000
    assert checked_schedule(arrays, Builder(arrays).candidate(improver.best)).makespan == 71


def test_a_fleet_that_is_the_bottleneck_is_not_relaxed():
    arrays = two_machines([[{"A": 1}, {"B": 1}]] * 3, trip=10)
    assert without_fleet(arrays, planned(arrays, arrays.events), 52_000) is None


def test_the_bandit_favours_the_best_value_and_still_tries_the_others():
    bandit, costs, chosen = Bandit((1, 2, 3)), {1: 110, 2: 100, 3: 120}, []
    for child in range(90):
        chosen.append(bandit.choose())
        bandit.learn(costs[chosen[-1]] - child)  # all children get better as the run goes
    assert chosen[:3] == [1, 2, 3]
    assert [chosen[45:].count(value) for value in (1, 2, 3)] == [5, 35, 5]


@pytest.mark.parametrize("seed", range(12))
def test_a_spliced_child_is_feasible_and_keeps_one_side_of_its_first_parent(seed):
    warm_up()
    rules = [("travel", "zero"), ("fleet", "return"), ("workers", "assemblies", "zero")][seed % 3]
    arrays = arrays_of(random_plant(seed, 9, 5, 4, rules))
    set_prices(arrays)
    one = FirstPlans(arrays).first()
    annealer = AnnealingImprover(arrays, new_rng(seed))
    annealer.start(one, 1.0)
    annealer.advance(500_000, 500_000, np.zeros(1, np.bool_))
    builder = Builder(arrays)
    two = builder.candidate(annealer.builder.ordering(annealer.builder.graph.order))
    assert (one.before != two.before).any()

    child = builder.candidate(splice(arrays, one, two, np.random.default_rng(seed)))
    checked_schedule(arrays, child)

    def is_kept(side):
        return (child.ordering.mode[side] == one.ordering.mode[side]).all()

    starts = one.starts[arrays.operations]
    early = arrays.operations[starts < 0.15 * one.cost.makespan]
    late = arrays.operations[starts > 0.85 * one.cost.makespan]
    assert (is_kept(early) and (child.starts[early] == one.starts[early]).all()) or is_kept(late)
    assert builder.candidate(splice(arrays, one, one, np.random.default_rng(seed))).cost == one.cost


def test_a_fleet_is_annealed_in_short_runs_only_with_time_for_many():
    arrays = two_machines([[{"A": 3}, {"B": 2}]] * 30)
    hurried = AnnealingImprover(arrays, new_rng(0))
    hurried.fit_runs_to(hurried.effort)
    leisurely = AnnealingImprover(arrays, new_rng(0))
    leisurely.fit_runs_to(100 * leisurely.effort)
    assert (hurried.splice_share, leisurely.splice_share) == (0, 1)
    assert leisurely.effort < hurried.effort / 10


def member(makespan, differences, first=0):
    before = np.zeros(20, np.uint32)
    before[first : first + differences] = 1
    return Candidate(None, Cost(0, 0, makespan), None, before)


def survivors(progress):
    population = Population(3)
    population.admit([member(11, 1), member(10, 0), member(13, 10, 10), member(12, 10)], progress)
    return [plan.cost.makespan for plan in population.members], population.vacancies


def test_early_in_a_run_a_near_copy_of_the_best_gives_way_to_worse_plans():
    assert survivors(0) == ([10, 12, 13], 0)


def test_late_in_a_run_the_population_is_smaller_and_only_cost_counts():
    assert survivors(1) == ([10, 11], 0)
