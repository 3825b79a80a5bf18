"""Judges plans by the weighted tardiness to be expected on the floor, all on the same runs."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from core.solver.dispatch.priorities import usual_hours
from core.solver.graph.arrays import ShopArrays
from core.solver.graph.candidates import Candidate
from core.solver.graph.shop import NEVER
from core.solver.simulator.floor import FloorSimulator, Scenarios

MARGIN_RUNS = 12
DEVIATIONS = 1.0
"""An order's margin is so many standard deviations of its finish."""
MOST_MARGIN = 2.0
"""In standard deviations of as many mean operations as it has left. An order that strays further does so
because it waits behind others, which it will not once it is urgent."""


def run_work(arrays: ShopArrays) -> int:
    """About the nanoseconds that one run takes."""
    return 100_000 + 600 * len(arrays.events)


class Judge:
    """One thread's."""

    def __init__(self, scenarios: Scenarios) -> None:
        self._arrays = scenarios.arrays
        self._simulator = FloorSimulator(scenarios)
        self.runs = scenarios.runs

    def tardiness(self, plan: Candidate, runs: range) -> NDArray[np.float64]:
        """In each of these runs, as a `Cost` counts it."""
        jobs = self._arrays.shop.jobs
        return np.maximum(0, self._completions(plan, runs) - jobs["due"]) @ jobs["weight"]

    def with_margins(self, plan: Candidate) -> ShopArrays:
        """The shop with each order due sooner, by as much working time as its finish varies in this plan."""
        arrays, problem = self._arrays, self._arrays.problem
        hours = usual_hours(problem)
        ends = self._completions(plan, range(min(self.runs, MARGIN_RUNS)))
        deviation = np.vectorize(hours.worked)(ends).std(axis=0)
        of_own_steps = (
            problem.instance.variation * arrays.mean_length * np.sqrt(np.diff(problem.jobs.first_task))
        )
        margins = np.minimum(DEVIATIONS * deviation, MOST_MARGIN * of_own_steps).astype(np.int64)
        jobs = arrays.shop.jobs.copy()
        for job, (due, margin) in enumerate(zip(jobs["due"].tolist(), margins.tolist(), strict=True)):
            if 0 < due < NEVER and margin:
                jobs["due"][job] = hours.finish(0, max(0, hours.worked(due) - margin))
        return replace(arrays, shop=arrays.shop._replace(jobs=jobs))

    def best_of(self, plans: Sequence[Candidate], work: float, has_time: Callable[[], bool]) -> Candidate:
        """The least late, and of equals the first. The worse half drops out after each round of runs."""
        rounds = max(1, int(np.ceil(np.log2(len(plans)))))
        totals = dict.fromkeys(range(len(plans)), 0.0)
        done = 0
        while len(totals) > 1 and done < self.runs and has_time():
            more = max(2, int(work / rounds / len(totals) / run_work(self._arrays)))
            runs = range(done, min(self.runs, done + more))
            for at in totals:
                totals[at] += float(self.tardiness(plans[at], runs).sum())
            done = runs.stop
            ranked = sorted(totals, key=lambda at: (totals[at], at))
            totals = {at: totals[at] for at in ranked[: (len(ranked) + 1) // 2]}
        return plans[next(iter(totals))]

    def _completions(self, plan: Candidate, runs: range) -> NDArray[np.int64]:
        self._simulator.hand_out(plan.ordering, plan.starts)
        return np.array([self._simulator.run(run) for run in runs])
