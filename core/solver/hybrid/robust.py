"""The due-date search in a shop with variation, which aims at the tardiness to be expected.

The search sees each order due sooner, by the margin that the floor simulator says it needs. Its best plans
are then run on the same random lengths, and the one that does best there is taken.
"""

from math import inf

import numpy as np

from core.model.settings import DEFAULT_TIME_LIMIT
from core.solver.graph.candidates import Candidate
from core.solver.graph.shop import Cost
from core.solver.hybrid.evolution import hybrid
from core.solver.hybrid.first_plans import FirstPlans
from core.solver.monitor import Monitor
from core.solver.simulator.floor import Scenarios
from core.solver.simulator.judge import Judge, run_work

JUDGING_SHARE = 0.15
"""Of the time limit."""
FEWEST_RUNS = 4
MOST_RUNS = 256
MOST_FINALISTS = 32
RUNS_PER_FINALIST = 14
ALIKE = 0.002
"""Two plans whose tardiness differs by less than this share are taken to be much the same."""


def is_robust(monitor: Monitor) -> bool:
    """Whether the run's objective is an expectation."""
    arrays = monitor.arrays
    return bool(
        arrays.problem.instance.variation and arrays.objective.counts_tardiness and len(arrays.operations)
    )


def protect_due_dates(monitor: Monitor) -> Judge:
    """Gives the monitor's shop due dates with a margin, before the search.

    The judge that it gives keeps the real ones.
    """
    arrays = monitor.arrays
    runs = int(np.clip(_judging_work(monitor) / run_work(arrays) / 4, FEWEST_RUNS, MOST_RUNS))
    judge = Judge(Scenarios(arrays, runs, arrays.problem.instance.variation, monitor.settings.seed))
    monitor.arrays = judge.with_margins(FirstPlans(arrays).first())
    return judge


def robust_hybrid(judge: Judge, monitor: Monitor, start: Candidate | None) -> None:
    """Runs the hybrid, and then chooses among its plans and `start` by simulating them."""
    work = _judging_work(monitor)
    finalists = Finalists(
        int(np.clip(work / run_work(monitor.arrays) / RUNS_PER_FINALIST, 2, MOST_FINALISTS))
    )
    monitor.on_offer = finalists.admit
    time_limit = monitor.time_limit
    monitor.time_limit = time_limit and time_limit * (1 - JUDGING_SHARE)
    hybrid(monitor, start)
    monitor.time_limit = time_limit
    monitor.on_offer = None
    assert monitor.best is not None
    plans = [monitor.best, *(plan for plan in finalists.plans if plan is not monitor.best)]
    if start and start is not monitor.best:
        plans.insert(0, start)
    plans = [plan for plan in plans if plan.cost.missed == monitor.cost.missed]
    plans.sort(key=lambda plan: plan.cost)

    def has_time() -> bool:
        return monitor.seconds() < (time_limit or inf) and not monitor.is_stopped_by_caller()

    if not monitor.is_stopped_by_caller():
        monitor.settle_on(judge.best_of(plans, work, has_time))


class Finalists:
    """The best plans that were offered, no two of them alike."""

    def __init__(self, size: int) -> None:
        self._size = size
        self.plans: list[Candidate] = []

    def admit(self, plan: Candidate) -> None:
        """Keeps a plan if it beats those that are like it, and is among the best."""
        rivals = [other for other in self.plans if _is_alike(plan.cost, other.cost)]
        if all(plan.cost < rival.cost for rival in rivals):
            others = [other for other in self.plans if not _is_alike(plan.cost, other.cost)]
            self.plans = sorted([plan, *others], key=lambda each: each.cost)[: self._size]


def _is_alike(one: Cost, other: Cost) -> bool:
    if one.missed != other.missed:
        return False
    if not one.tardiness and not other.tardiness:
        return one.makespan == other.makespan
    return abs(one.tardiness - other.tardiness) <= ALIKE * one.tardiness


def _judging_work(monitor: Monitor) -> float:
    """With a generation limit it does not depend on the clock, so that the run can be repeated."""
    if monitor.generations:
        return 1e9 * JUDGING_SHARE * min(DEFAULT_TIME_LIMIT, monitor.generations / 10)
    return 1e9 * JUDGING_SHARE * (monitor.time_limit or DEFAULT_TIME_LIMIT)
