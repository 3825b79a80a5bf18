"""Adjusts the relaxation's prices, and corrects it by what dispatching makes of its targets."""

import numpy as np

from core.model.calendar import Calendar
from core.problem.data import Column
from core.solver.graph.arrays import ShopArrays
from core.solver.graph.candidates import Builder
from core.solver.graph.shop import completions
from core.solver.relaxation.periods import Periods, Values
from core.solver.relaxation.resources import LEAST_CAPACITY
from core.solver.relaxation.sweep import CONGESTION, sweep
from core.solver.relaxation.tables import last_tasks, new_relaxation

HORIZON = 1.3
"""Times the length of a dispatched plan without its last hundredth, which may be years away."""
PRICE_STEP = 0.7
"""The share of a period's surcharge that stays in its price after a sweep."""
MEMORY = 0.7
"""A target is a running mean over the sweeps, in which the earlier ones have this share."""
FIRST_EFFICIENCY = 0.96
LEAST_EFFICIENCY = 0.5
MOST_EFFICIENCY = 0.98
"""The share of a resource's hours that is planned. A full plan would fall over into the next shift."""
EFFICIENCY_STEP = 0.3
WANTED_LEAD = 0.4
"""The periods by which a scarce resource should run ahead of its targets."""
FARTHEST_DRIFT = 10.0
"""In periods. A task further from its target says nothing about a resource's speed."""
HURRY_STEP = 0.4
HURRY_MEMORY = 0.97
MOST_HURRY_A_STEP = 2.0
CELL_WORK = 10
"""About the nanoseconds that a sweep takes for each task and period."""


class TargetStarts:
    """One thread's relaxation. Call `sweep` and `learn` in turn, and dispatch by its targets between them."""

    def __init__(self, builder: Builder, pinned_starts: Column, random: np.random.Generator) -> None:
        """The builder holds a dispatched plan. `pinned_starts` has each task's, or NOT_PINNED."""
        self._arrays: ShopArrays = builder.arrays
        self._random = random
        problem = self._arrays.problem
        begin = problem.past.begin
        end = np.quantile(builder.graph.nodes["end"][self._arrays.operations], 0.99)
        self._periods = Periods(problem, int(begin + HORIZON * (end - begin)), self._arrays.mean_length)
        self._plan, self._rows = new_relaxation(self._arrays, self._periods, pinned_starts)
        self._hours = self._plan.capacity.copy()
        self._efficiency = np.full(len(self._hours), FIRST_EFFICIENCY)
        self._mean_starts: Values | None = None
        self._hurry = np.zeros(len(problem.jobs.names))
        """By job, the periods by which its targets are brought forward."""
        self.work = CELL_WORK * len(self._rows) * self._periods.count
        """About the nanoseconds that a sweep takes."""

    def sweep(self) -> None:
        """Plans every job anew, and then raises the prices of overloaded periods and lowers the others."""
        plan = self._plan
        plan.capacity[:] = self._hours * self._efficiency[:, np.newaxis]
        sweep(plan, self._random.permutation(len(plan.first_task) - 1).astype(np.uint32))
        overload = np.where(self._hours > 10 * LEAST_CAPACITY, plan.load / plan.capacity - 1, 0)
        plan.multipliers[:] = np.maximum(0, plan.multipliers + PRICE_STEP * CONGESTION * overload)
        surcharge = CONGESTION * ((plan.load + 0.5) / plan.capacity - 1)
        plan.prices[:] = np.maximum(0, plan.multipliers + surcharge)
        starts = plan.tasks["start"]
        if self._mean_starts is None:
            self._mean_starts = starts.copy()
        self._mean_starts += (1 - MEMORY) * (starts - self._mean_starts)

    def in_working_time(self, hours: Calendar) -> Values:
        """Gives each task's target start, as the ticks that a calendar has worked by then."""
        assert self._mean_starts is not None
        hurry = self._hurry[self._arrays.problem.tasks.job]
        instants = self._periods.ticks(self._mean_starts[self._rows] - hurry)
        return hours.worked(self._arrays.problem.past.begin) + self._periods.worked(hours, instants)

    def learn(self, builder: Builder) -> None:
        """Learns from the plan in the builder, which was dispatched by the targets."""
        self._learn_efficiency(builder)
        self._learn_hurry(builder)

    def _learn_efficiency(self, builder: Builder) -> None:
        """A resource that falls behind its targets while it is scarce gets less capacity.

        That is how the relaxation comes to know what setups, AGVs and slower machines really cost.
        """
        assert self._mean_starts is not None
        plan = self._plan
        starts = np.empty(len(self._rows))
        starts[self._rows] = self._periods.at(builder.starts()[self._arrays.operations])
        resource = plan.uses["resource"]
        task = plan.uses["task"]
        planned = self._mean_starts[task]
        period = np.minimum(planned.astype(np.int64), self._periods.count - 1)
        weight = plan.multipliers[resource, period] * plan.uses["share"] * plan.tasks["length"][task]
        drift = np.clip(starts[task] - planned, -FARTHEST_DRIFT, FARTHEST_DRIFT) + WANTED_LEAD
        behind = np.bincount(resource, weight * drift, len(self._hours))
        elapsed = np.bincount(resource, weight * (planned + FARTHEST_DRIFT), len(self._hours))
        slowness = np.clip(behind / (elapsed + 1e-9), -0.1, 0.1)
        self._efficiency *= np.exp(-EFFICIENCY_STEP * slowness)
        self._efficiency = np.clip(self._efficiency, LEAST_EFFICIENCY, MOST_EFFICIENCY)

    def _learn_hurry(self, builder: Builder) -> None:
        """A job that is later than both its due date and its plan gets earlier targets."""
        problem = self._arrays.problem
        last = last_tasks(problem)
        numbers = problem.tasks.job[last]
        jobs = self._arrays.shop.jobs[numbers]
        ends = self._periods.at(completions(self._arrays.shop, builder.graph.nodes)[numbers])
        planned = self._plan.tasks[self._rows[last]]
        allowed = np.maximum(planned["end"], self._periods.at(jobs["due"]))
        excess = np.clip(ends - allowed, 0, MOST_HURRY_A_STEP)
        self._hurry *= HURRY_MEMORY
        self._hurry[numbers] += HURRY_STEP * excess * np.minimum(planned["weight"], 2)
