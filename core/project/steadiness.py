"""Whether anything has happened that a replan should answer. With no news, nothing moves."""

import numpy as np

from core.analysis.adherence import has_left_plan
from core.analysis.feasibility import is_feasible
from core.analysis.figures import figures
from core.model.instance import Instance, with_fleet
from core.model.objective import TARDINESS, Objective
from core.model.project import Plan
from core.model.ticks import to_units
from core.planning.matching import realigned
from core.project.plans import handed_out, same_orders_and_shop
from core.solver.finishing.warm_start import carry_over
from core.solver.graph.arrays import arrays_of
from core.solver.graph.candidates import Builder


def steadiness_for(plan: Plan, instance: Instance, wanted: float, goal: Objective = TARDINESS) -> float:
    """Returns the steadiness with which to replan `plan` on today's data, which must be valid."""
    if wanted and not has_news(plan, instance, goal):
        return 1
    # A plan that was pushed already shows what happened, so `solve` could not tell how far the floor strayed.
    return 0 if has_left_plan(instance, realigned(handed_out(plan), instance), wanted) else wanted


def has_news(plan: Plan, instance: Instance, goal: Objective) -> bool:
    """Whether the data has changed, or there is room that serves the goal. Progress as planned is none."""
    if plan.pushed_later:
        return True
    if not same_orders_and_shop(plan.instance, instance) or not is_feasible(instance, plan.schedule):
        return True
    arrays = arrays_of(with_fleet(instance, plan.schedule.vehicles), TARDINESS)
    start = carry_over(arrays, plan.schedule)
    holds = np.zeros_like(start.starts)
    for bar in plan.schedule.operations:
        if bar.held and (task := arrays.problem.task_of.get((bar.job, bar.step))) is not None:
            holds[arrays.operations[task]] = start.starts[arrays.operations[task]]
    cost = Builder(arrays).build(start.ordering, holds)
    totals = figures(instance, plan.schedule)
    tardiness = to_units(round(cost.tardiness)) + arrays.problem.past.tardiness
    is_less_late = goal.counts_tardiness and tardiness < totals.tardiness - 0.002
    return is_less_late or to_units(cost.makespan) < totals.makespan
