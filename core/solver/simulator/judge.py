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
HOPES = (0.65, 0.85)
"""The shares of orders within reach at which a shop has no room to protect them, and all that it needs.

Where many orders are late anyway, saving one costs the others too much. These numbers and those below are
empirical: judge a change to them with `benchmarks.month`.
"""
MARGINS = (0.5, 2.2)
"""In standard deviations of an order's finish: with no room, and with all."""
MOST_DEVIATION = 2.2
"""In standard deviations of as many mean operations as it has left. An order that strays further does so
because it waits behind others, which it will not once it is urgent."""
ON_TIME_BONUS = 2.0
"""In mean weights, the most that an order gains for being within reach, from the usual variation on."""
USUAL_VARIATION = 0.25
WITHIN_REACH = 3.0
"""In mean operations, the lateness at which that bonus has fallen to a third."""


def run_work(arrays: ShopArrays) -> int:
    """Estimates the nanoseconds that one run takes."""
    return 100_000 + 600 * len(arrays.events)


class Judge:
    """Compares plans on one thread, by simulating each on the same scenarios."""

    def __init__(self, scenarios: Scenarios) -> None:
        self._arrays = scenarios.arrays
        self._simulator = FloorSimulator(scenarios)
        self.runs = scenarios.runs

    def tardiness(self, plan: Candidate, runs: range) -> NDArray[np.float64]:
        """Gives the plan's weighted tardiness in each of these runs, as a `Cost` counts it."""
        jobs = self._arrays.shop.jobs
        return np.maximum(0, self._completions(plan, runs) - jobs["due"]) @ jobs["weight"]

    def with_margins(self, plan: Candidate) -> ShopArrays:
        """Gives the shop as the search is to see it, going by this plan's runs.

        Each order is due sooner, by as much working time as its finish varies. One that can be on time weighs
        more, or the search would give its margin away for any gain on an order that is late anyway.
        """
        arrays = self._arrays
        problem = self._arrays.problem
        variation = problem.instance.variation
        hours = usual_hours(problem)
        worked = np.vectorize(hours.worked)
        jobs = arrays.shop.jobs.copy()
        dated = np.flatnonzero(jobs["due"] < NEVER)
        ends = worked(self._completions(plan, range(min(self.runs, MARGIN_RUNS)))[:, dated])
        due = worked(np.maximum(0, jobs["due"][dated]))

        hope = np.exp(-np.maximum(0, ends - due).mean(axis=0) / (WITHIN_REACH * arrays.mean_length))
        room = float(np.interp(hope.mean(), HOPES, (0, 1)))

        of_own_steps = variation * arrays.mean_length * np.sqrt(np.diff(problem.jobs.first_task)[dated])
        deviations = np.minimum(ends.std(axis=0), MOST_DEVIATION * of_own_steps)
        margins = (np.interp(room, (0, 1), MARGINS) * deviations).astype(np.int64)
        for job, work, margin in zip(dated.tolist(), due.tolist(), margins.tolist(), strict=True):
            if margin and work:
                jobs["due"][job] = hours.finish(0, max(0, work - margin))

        bonus = ON_TIME_BONUS * room * min(1, variation / USUAL_VARIATION)
        weights = jobs["weight"][dated]
        jobs["weight"][dated] = np.where(weights > 0, weights + bonus * weights.mean() * hope, 0)
        return replace(arrays, shop=arrays.shop._replace(jobs=jobs))

    def best_of(self, plans: Sequence[Candidate], work: float, has_time: Callable[[], bool]) -> Candidate:
        """Picks the least late plan, and of equals the first.

        The worse half drops out after each round of runs.
        """
        rounds = max(1, int(np.ceil(np.log2(len(plans)))))
        totals = dict.fromkeys(range(len(plans)), 0.0)
        done = 0
        while len(totals) > 1 and done < self.runs and (not done or has_time()):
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
