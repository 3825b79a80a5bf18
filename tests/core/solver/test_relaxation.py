"""The relaxation's target starts, and dispatching by them."""

from datetime import datetime

import numpy as np
import pytest

import core
from benchmarks.generate_plant import generate_plant
from core.model.instance import DAYS, Instance, Job, Machine, Operation, Shift, Transport
from core.model.objective import TARDINESS
from core.solver.dispatch.policy_search import PolicySearch
from core.solver.dispatch.priorities import Dispatcher, Priorities
from core.solver.finishing.checking import checked_schedule
from core.solver.graph.arrays import arrays_of, set_prices
from core.solver.relaxation.periods import MOST_WEEKS
from core.solver.relaxation.targets import TargetStarts
from tests.support.shops import random_plant, random_works, with_due_dates


def dispatcher_of(shop):
    arrays = arrays_of(shop, TARDINESS)
    set_prices(arrays)
    return Dispatcher(arrays, Priorities(arrays))


def targets_of(shop, sweeps=40):
    """Each operation's target start by its job and step, in units."""
    dispatcher = dispatcher_of(shop)
    dispatcher.simulate(dispatcher.default)
    problem = dispatcher.builder.arrays.problem
    targets = TargetStarts(dispatcher.builder, problem.tasks.pinned_start, np.random.default_rng(0))
    for _ in range(sweeps):
        targets.sweep()
    starts = targets.in_working_time(dispatcher.priorities.hours) / 1000
    return {problem.key(task): start for task, start in enumerate(starts)}


def searched(shop, steps, with_targets):
    search = PolicySearch(dispatcher_of(shop), np.random.default_rng(0), 1e12, with_targets=with_targets)
    for _ in range(steps):
        search.step()
    return search


def test_of_more_orders_than_fit_before_a_date_the_light_ones_are_given_up():
    # Twenty hours of work, and ten hours until all are due.
    jobs = [Job(f"J{n}", (Operation({"A": 60}),), due=600, weight=1 + 9 * (n % 2)) for n in range(20)]
    starts = targets_of(Instance((Machine("A"),), tuple(jobs)))
    light = [starts[job.name, 1] for job in jobs[::2]]
    heavy = [starts[job.name, 1] for job in jobs[1::2]]
    assert np.median(heavy) < 400 and np.median(light) > 700


def test_a_component_is_due_when_its_assembly_must_start():
    part = Job("Part", (Operation({"A": 100}),))
    assembly = Job("Assembly", (Operation({"B": 200}),), due=1000, after=("Part",))
    filler = Job("Long", (Operation({"C": 100}),) * 20)
    starts = targets_of(Instance(tuple(map(Machine, "ABC")), (part, assembly, filler)))
    # The assembly must start by 800, and keeps a margin of a few operations.
    assert 400 < starts["Assembly", 1] <= 800
    assert starts["Assembly", 1] - 300 < starts["Part", 1] < starts["Assembly", 1] - 80


def test_shifts_are_not_laid_out_up_to_a_release_that_is_centuries_away():
    machine = Machine("A", shifts=(Shift(DAYS[:5], "06:00", "14:00"),))
    soon = Job("Soon", (Operation({"A": 8}),), due=0)
    parked = Job("Parked", (Operation({"A": 8}),), release=datetime(2299, 1, 1))
    starts = targets_of(Instance((machine,), (soon, parked), time_unit="h", start=datetime(2027, 1, 11)), 2)
    assert starts["Soon", 1] < starts["Parked", 1] <= MOST_WEEKS * 40


@pytest.mark.parametrize("make", [random_plant, random_works])
def test_plans_by_targets_keep_every_rule_and_cost_what_the_simulation_says(make):
    tried = 0
    for seed in range(40):
        shop = with_due_dates(make(seed, jobs=6))
        arrays = arrays_of(shop, TARDINESS)
        if len(arrays.operations) and not len(arrays.shop.pinned):
            search = searched(shop, 12, with_targets=True)
            checked_schedule(arrays, search.plan())
            assert search.plan().cost <= search.cost, seed
            tried += 1
    assert tried > 20


def test_on_a_busy_plant_the_targets_beat_the_rule():
    plant = generate_plant(300, 1, version=1)
    by_targets = searched(plant, 50, with_targets=True)
    by_rule = searched(plant, 50, with_targets=False)
    assert by_targets.cost.tardiness < 0.8 * by_rule.cost.tardiness
    assert core.check(plant, checked_schedule(arrays_of(plant, TARDINESS), by_targets.plan())) == []


def test_a_job_that_has_waited_rides_while_the_vehicle_is_idle():
    # B is busy with First until 110. Urgent is fetched from 100 to 110, so Waiting must have ridden before.
    places = ("Stores", "A", "B")
    travel = tuple(tuple(0.0 if one == other else 10.0 for one in places) for other in places)
    jobs = (
        Job("First", (Operation({"B": 100}),), due=110, weight=9),
        Job("Urgent", (Operation({"A": 5}),), release=100, due=115),
        Job("Waiting", (Operation({"B": 50}),), due=160),
    )
    transport = Transport(places, travel, station="Stores", vehicles=1)
    dispatcher = dispatcher_of(Instance((Machine("A"), Machine("B")), jobs, transport=transport))
    assert dispatcher.simulate(dispatcher.default._replace(foresight=0.5, notice=0.001)).tardiness == 0
