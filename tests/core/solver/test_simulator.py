"""The floor simulator: its runs keep every rule, and follow the lists as a floor does."""

from dataclasses import replace
from math import ceil

import numpy as np
import pytest

from core.analysis.feasibility import check
from core.model.instance import Instance, Job, Machine, Operation
from core.model.objective import TARDINESS
from core.model.ticks import to_ticks
from core.planning.edits import map_operations
from core.solver.dispatch.kept_start import KeptStart
from core.solver.dispatch.priorities import Dispatcher, Policy, Priorities
from core.solver.finishing.checking import checked_schedule
from core.solver.graph.arrays import arrays_of
from core.solver.graph.shop import Ordering
from core.solver.hybrid.first_plans import FirstPlans
from core.solver.simulator.floor import FloorSimulator, Scenarios
from tests.support.shops import random_plant, random_works, with_due_dates

SHOPS = [(make, seed) for make in (random_plant, random_works) for seed in range(40)]


def dispatched(shop):
    arrays = arrays_of(shop, TARDINESS)
    return arrays, FirstPlans(arrays).first()


def with_whole_times(_job, _step, operation):
    """With these and whole factors, the check has nothing to round when it multiplies by the quantity."""

    def whole(times):
        return {name: ceil(time) * operation.per for name, time in times.items()}

    by_worker = {machine: whole(crew) for machine, crew in operation.by_worker.items()}
    return replace(operation, times=whole(operation.times), by_worker=by_worker)


def stretched(shop, arrays, factors):
    """The shop with a run's lengths, as the check reads them. A floor keeps a pinned start as a release."""

    def real(job, step, operation):
        task = arrays.problem.task_of.get((job.name, step))
        if task is None:
            return operation
        factor = factors[task]
        if operation.pin and operation.pin.start is not None:
            operation = replace(
                operation, release=operation.pin.start, pin=replace(operation.pin, start=None)
            )
        return replace(
            operation,
            fixed=operation.fixed * factor,
            fixed_by_machine={name: time * factor for name, time in operation.fixed_by_machine.items()},
            times={name: time * factor for name, time in operation.times.items()},
            by_worker={
                machine: {worker: time * factor for worker, time in crew.items()}
                for machine, crew in operation.by_worker.items()
            },
        )

    by_tool = dict(zip(arrays.problem.tasks.tool.tolist(), factors, strict=True))
    tools = [replace(tool, change=tool.change * by_tool.get(at, 1)) for at, tool in enumerate(shop.tools)]
    return replace(map_operations(shop, real), tools=tools)


def test_with_no_variation_each_machines_list_gives_the_plan():
    compared = 0
    for make, seed in SHOPS:
        arrays, plan = dispatched(with_due_dates(make(seed, jobs=6)))
        if not plan.cost.missed:
            simulator = FloorSimulator(Scenarios(arrays, 1), per_machine=True)
            simulator.hand_out(plan.ordering, plan.starts)
            simulator.run(0)
            assert simulator.schedule() == checked_schedule(arrays, plan), seed
            compared += 1
    assert compared > 50


@pytest.mark.parametrize("per_machine", [False, True])
def test_every_run_passes_the_check_with_its_own_lengths(per_machine):
    for make, seed in SHOPS:
        shop = with_due_dates(map_operations(make(seed, jobs=6), with_whole_times))
        arrays, plan = dispatched(shop)
        scenarios = Scenarios(arrays, 2)
        scenarios.factors = np.random.default_rng(seed).choice([1.0, 2.0, 3.0], scenarios.factors.shape)
        for at, tool in enumerate(shop.tools):
            if tool.change:  # the check knows only one time of change for each tool
                scenarios.factors[:, arrays.problem.tasks.tool == at] = 2 + at
        simulator = FloorSimulator(scenarios, per_machine)
        simulator.hand_out(plan.ordering, plan.starts)
        for run, factors in enumerate(scenarios.factors):
            simulator.run(run)
            assert check(stretched(shop, arrays, factors), simulator.schedule()) == [], (make.__name__, seed)


def test_dispatching_goes_on_from_the_head_of_a_plan():
    for make, seed in SHOPS:
        arrays, plan = dispatched(with_due_dates(make(seed, jobs=6)))
        if len(arrays.shop.pinned) or not len(arrays.operations):
            continue
        until = int(np.median(plan.starts[arrays.operations])) + 1
        dispatcher = Dispatcher(arrays, Priorities(arrays), KeptStart(arrays, plan, until))
        dispatcher.simulate(Policy(look=0.1, size=3))
        other = dispatcher.plan()
        checked_schedule(arrays, other)
        kept = arrays.operations[plan.starts[arrays.operations] < until]
        assert (other.before[kept] == plan.before[kept]).all(), seed


def lived(shop, starts, machines=None):
    """Each job's bar on a floor whose lists have these starts. Every job has one operation."""
    arrays = arrays_of(shop)
    choice = np.zeros(len(arrays.blank), np.uint32)
    choice[arrays.operations] = arrays.problem.tasks.first_mode[:-1]
    planned = np.zeros(len(arrays.blank), np.int64)
    planned[arrays.operations] = [to_ticks(start) for start in starts]
    simulator = FloorSimulator(Scenarios(arrays, 1))
    simulator.hand_out(Ordering(arrays.events, choice), planned)
    simulator.run(0)
    return {bar.job: (bar.machine, bar.start) for bar in simulator.schedule().operations}


def job(name, times, **more):
    return Job(name, (Operation(times),), **more)


def test_a_free_machine_takes_the_first_job_on_the_list_that_is_there():
    jobs = job("late", {"M": 10}, release=5), job("third", {"M": 10}), job("second", {"M": 10})
    starts = lived(Instance((Machine("M"),), jobs), [5, 25, 15])
    assert starts == {"second": ("M", 0), "late": ("M", 10), "third": ("M", 20)}


@pytest.mark.parametrize(("planned", "first"), [(239, "same"), (241, "other")])
def test_a_changeover_counts_as_four_hours_later(planned, first):
    machine = Machine("M", setups={"a": {"b": 7}}, set_up_for="a")
    jobs = job("other", {"M": 10}, family="b"), job("same", {"M": 10}, family="a")
    starts = lived(Instance((machine,), jobs), [0, planned])
    assert min(starts, key=starts.get) == first


def test_a_machine_is_set_up_only_once_the_job_is_there():
    machine = Machine("M", setups={"a": {"b": 7}}, set_up_for="a")
    assert lived(Instance((machine,), (job("J", {"M": 1}, family="b", release=20),)), [20])["J"] == ("M", 27)


@pytest.mark.parametrize(
    ("centres", "times", "second"),
    [
        (("C", "C"), {"A": 10, "B": 12}, ("B", 0)),
        (("C", "D"), {"A": 10, "B": 10}, ("A", 10)),
        ((None, None), {"A": 10, "B": 10}, ("B", 0)),
        ((None, None), {"A": 10, "B": 12}, ("A", 10)),
    ],
)
def test_only_machines_of_one_centre_or_just_alike_share_a_list(centres, times, second):
    machines = tuple(Machine(name, centre=centre) for name, centre in zip("AB", centres, strict=True))
    assert lived(Instance(machines, (job("one", times), job("two", times))), [0, 10])["two"] == second
