"""Each order's chance of being on time, and its likely and safe finish, from many runs of the floor."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from core.analysis.chances import Chances, OrderChance
from core.analysis.timeline import timeline_of
from core.model.calendar import Clock
from core.model.instance import Instance, Job, with_fleet
from core.model.objective import TARDINESS
from core.model.project import Plan
from core.model.ticks import to_ticks, to_units
from core.problem.data import Column
from core.solver.finishing.warm_start import carry_over
from core.solver.graph.arrays import arrays_of
from core.solver.simulator.floor import FloorSimulator, Scenarios

OPERATIONS_RUN = 400_000
"""In all runs together, which makes 200 runs of 2,000 operations."""
FEWEST_RUNS = 40
MOST_RUNS = 1000


def chances_of(plan: Plan, seed: int = 0, runs: int | None = None, per_machine: bool = False) -> Chances:
    """Runs a feasible plan many times with varied lengths. The same seed gives the same chances."""
    timeline = timeline_of(plan.instance, plan.schedule)
    runs = runs or int(np.clip(OPERATIONS_RUN // max(1, len(timeline.bars)), FEWEST_RUNS, MOST_RUNS))
    jobs = [job for job in plan.instance.jobs if not job.cancelled and job.name not in timeline.held]
    planned = {job.name: timeline.completion(job) or 0 for job in jobs}
    ends = {name: np.full(runs, end) for name, end in planned.items()}
    if plan.instance.variation:
        simulator = handed_to_floor(plan, runs, seed, per_machine)
        ends |= simulator.scenarios.running.completions
        ends |= dict(zip(simulator.scenarios.arrays.problem.jobs.names, simulator.run_all().T, strict=True))

    # Where the 50th and the 90th percentile stand among the sorted runs.
    percentiles = np.quantile(np.arange(runs), (0.5, 0.9), method="higher").astype(np.int64)

    def chance(name: str, lots: list[Job]) -> OrderChance:
        finishes = np.max([ends[lot.name] for lot in lots], axis=0)
        likely, safe = np.sort(finishes)[percentiles].tolist()
        dues = {lot.name: timeline.clock.ticks(lot.due) for lot in lots if lot.due is not None}
        is_on_time = np.all([ends[lot] <= due for lot, due in dues.items()], axis=0)
        return OrderChance(
            name=name,
            due=to_units(max(dues.values())) if dues else None,
            planned=to_units(max(planned[lot.name] for lot in lots)),
            likely=to_units(likely),
            safe=to_units(safe),
            chance=float(is_on_time.mean()) if dues else None,
            is_late=any(planned[lot] > due for lot, due in dues.items()),
            is_open=bool(finishes.max() > timeline.now),
        )

    def tardiness(job: Job) -> float:
        return 0 if job.due is None else np.maximum(0, ends[job.name] - timeline.clock.ticks(job.due)).mean()

    orders = defaultdict(list)
    for job in jobs:
        orders[job.order].append(job)
    held = {timeline.jobs[name].order for name in timeline.held}
    by_job = {job.name: chance(job.name, [job]) for job in jobs}
    by_order = {
        name: by_job[name] if [lot.name for lot in lots] == [name] else chance(name, lots)
        for name, lots in orders.items()
        if name not in held
    }
    return Chances(by_job, by_order, to_units(round(sum(job.weight * tardiness(job) for job in jobs))), runs)


def chances_if_varied(plan: Plan) -> Chances | None:
    """Returns the plan's chances, or None for a shop with no variation."""
    return chances_of(plan) if plan.instance.variation else None


def handed_to_floor(plan: Plan, runs: int, seed: int = 0, per_machine: bool = False) -> FloorSimulator:
    """Returns a simulator that works by this plan's lists. An order that was put off is not begun early."""
    instance = _thawed(with_fleet(plan.instance, plan.schedule.vehicles))
    arrays = arrays_of(instance, TARDINESS)
    simulator = FloorSimulator(Scenarios(arrays, runs, instance.variation, seed), per_machine)
    task_of = arrays.problem.task_of
    put_off = [(bar.job, 1) for bar in plan.schedule.operations if bar.held and bar.step == 1]
    held: Column = arrays.operations[[task_of[key] for key in put_off if key in task_of]].astype(np.int64)
    simulator.hand_out(*carry_over(arrays, plan.schedule), held)
    return simulator


def _thawed(instance: Instance) -> Instance:
    """Frozen work is only pinned: its lengths vary like any other's."""
    if instance.frozen_until is None:
        return instance
    now = Clock(instance).ticks(instance.now or 0)
    begun = tuple(trip for trip in instance.fixed_trips if to_ticks(trip.start) < now)
    return replace(instance, frozen_until=None, fixed_trips=begun)
