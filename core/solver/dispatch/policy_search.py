"""Searches for the best plan that dispatching can make. Each try is one simulation.

For due dates, the relaxation first gives each operation a target start. Then the rule's settings evolve, with
the targets and without. Last, each job gets a priority and a due date of its own: one such change moves a
whole order, and the rest of the shop closes up around it, which no move of single operations can do.
"""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from core.solver.dispatch.policy_strategy import PolicyStrategy
from core.solver.dispatch.priorities import FOR_TARGETS, Dispatcher, Policy, Values
from core.solver.graph.candidates import Candidate
from core.solver.graph.shop import NEVER, Cost, completions
from core.solver.relaxation.targets import TargetStarts

FIRST_SWEEPS = 24
SWEEPS_A_TRY = 3
SETTINGS_SHARE = 0.12
SETTINGS_SHARE_WITH_TARGETS = 0.7
"""Of the work, the most that goes by before single jobs are changed."""
MOST_GENERATIONS = 60
CLEAR_LEAD = 0.15
"""Over the generations so far: by what share the targets, or the due dates, must lead to go on alone."""
HEAT = 0.25
"""Over the number of jobs: by what share a try may be worse than the last, at first, and still be kept."""


class Try(NamedTuple):
    """What one simulation is run with: the arguments of `Dispatcher.simulate`."""

    policy: Policy
    bias: Values
    shift: Values
    targets: Values | None = None


class PolicySearch:
    """Call `step` for as long as there is `work_left`, which the caller may correct meanwhile."""

    def __init__(
        self,
        dispatcher: Dispatcher,
        random: np.random.Generator,
        work: float,
        noise: float = 0,
        with_targets: bool = False,
    ) -> None:
        """Plans for `work` in all. With `noise`, it sets out from random priorities."""
        self._dispatcher = dispatcher
        self._random = random
        self._arrays = dispatcher.builder.arrays
        jobs = len(self._arrays.shop.jobs)
        policy = dispatcher.default.varied(random, noise)
        self._first = Try(policy, noise * random.normal(size=jobs), np.zeros(jobs))
        self._current = self._best = self._first
        self._work_done = 0.0
        self.work_left = work
        self.cost = self._cost = Cost(NEVER, 0, NEVER)
        self._lateness = np.zeros(jobs)
        self._plan: Candidate | None = None
        self._steps = self._search(with_targets)

    def step(self) -> int:
        """Takes one more simulation or sweep, and gives the work that it took."""
        work = next(self._steps)
        self._work_done += work
        self.work_left -= work
        return work

    def plan(self) -> Candidate:
        """Gives the best plan so far."""
        if self._plan is None:
            self._dispatcher.simulate(*self._best)
            self._plan = self._dispatcher.plan()
        return self._plan

    def follow(self, other: "PolicySearch") -> None:
        """Goes on from where another search stands."""
        self._current = other._current
        self._cost = other._cost
        self._lateness = other._lateness

    @property
    def _progress(self) -> float:
        return self._work_done / (self._work_done + max(1.0, self.work_left))

    def _search(self, with_targets: bool) -> Iterator[int]:
        """The whole search, which pauses after each piece of work and gives its size."""
        self._simulate(self._first)
        yield self._dispatcher.work
        targets = None
        if with_targets and self.cost.tardiness:
            targets = self._new_targets()
            for _ in range(FIRST_SWEEPS // SWEEPS_A_TRY):
                yield from self._sweep(targets, SWEEPS_A_TRY)
                self._simulate_by(targets, FOR_TARGETS)
                yield self._dispatcher.work
        yield from self._evolve_settings(targets)
        while True:
            heat = HEAT / len(self._lateness) * (1 - self._progress)
            if not self._arrays.objective.counts_tardiness:
                heat /= 10
            self._simulate(self._changed(), leeway=heat * self._random.exponential())
            yield self._dispatcher.work

    def _new_targets(self) -> TargetStarts:
        dispatcher = self._dispatcher
        pinned_starts = self._arrays.problem.tasks.pinned_start
        if dispatcher.kept_start:
            pinned_starts = np.maximum(pinned_starts, dispatcher.kept_start.starts)
        return TargetStarts(dispatcher.builder, pinned_starts, self._random)

    def _sweep(self, targets: TargetStarts, times: int) -> Iterator[int]:
        for _ in range(times):
            targets.sweep()
            yield targets.work

    def _evolve_settings(self, targets: TargetStarts | None) -> Iterator[int]:
        """Runs a strategy by the targets and one by the due dates, until one of them clearly leads."""
        strategies: dict[TargetStarts | None, PolicyStrategy] = {}
        if targets:
            strategies[targets] = PolicyStrategy(FOR_TARGETS, self._random)
        strategies[None] = PolicyStrategy(self._first.policy, self._random)
        share = SETTINGS_SHARE_WITH_TARGETS if targets else SETTINGS_SHARE
        value = self._arrays.objective.value
        for generation in count(1):
            for guide, strategy in strategies.items():
                if guide:
                    yield from self._sweep(guide, SWEEPS_A_TRY)
                costs = []
                for policy in strategy.ask():
                    if self._progress > share or generation > MOST_GENERATIONS:
                        return
                    costs.append(self._simulate_by(guide, policy))
                    yield self._dispatcher.work
                strategy.tell(costs)
            leader = min(strategy.best_cost for strategy in strategies.values())
            limit = value(leader) * (1 + CLEAR_LEAD / generation**0.5)
            strategies = {guide: own for guide, own in strategies.items() if value(own.best_cost) <= limit}

    def _simulate_by(self, targets: TargetStarts | None, policy: Policy) -> Cost:
        """Tries a policy by the present targets, which learn from it, or else by the due dates."""
        if targets is None:
            return self._simulate(self._first._replace(policy=policy))
        latest = targets.in_working_time(self._dispatcher.priorities.hours)
        cost = self._simulate(self._first._replace(policy=policy, targets=latest))
        targets.learn(self._dispatcher.builder)
        return cost

    def _simulate(self, new: Try, leeway: float = 0) -> Cost:
        """Makes the try the current one, unless it is worse than that by more than this share."""
        cost = self._dispatcher.simulate(*new)
        value = self._arrays.objective.value
        is_tolerable = cost.missed == self._cost.missed and value(cost) < value(self._cost) * (1 + leeway)
        if cost <= self._cost or is_tolerable:
            self._current = new
            self._cost = cost
            self._lateness = self._measured_lateness(cost)
        if cost < self.cost:
            self._best = new
            self.cost = cost
            self._plan = None
        return cost

    def _changed(self) -> Try:
        """The current try with other settings, or with other priorities or due dates for some jobs."""
        random = self._random
        old = self._current
        late = self._lateness
        kind = random.random()
        jobs = len(late)
        if kind < 0.1:
            return old._replace(policy=old.policy.varied(random, (0.3, 0.7, 1.3)[random.integers(3)], 0.35))
        unit = self._arrays.mean_length
        if kind < 0.1 + min(0.3, jobs / 1500):
            # In a large shop a try must help many jobs at once: those a little late gain on early ones.
            chosen = (random.random(jobs) < random.uniform(0.02, 0.5)) & (late < 5 * unit)
            if random.random() < 0.6:
                change = random.uniform(0.2, 1) * np.clip(late, -3 * unit, 3 * unit)
                return old._replace(shift=old.shift - np.where(chosen, change, 0))
            change = random.uniform(0.1, 0.5) * np.sign(late)
            return old._replace(bias=old.bias - np.where(chosen, change, 0))
        changed = int(max(2, jobs / 15) ** random.random())
        nudge = np.bincount(random.integers(jobs, size=changed), random.normal(size=changed), jobs)
        if random.random() < 0.55:
            return old._replace(bias=old.bias + nudge * (0.3 if random.random() < 0.5 else 1))
        return old._replace(shift=old.shift + nudge * unit * (1 if random.random() < 0.5 else 4))

    def _measured_lateness(self, cost: Cost) -> Values:
        """Gives each job's lateness in working time. For the makespan, those that end last count as late."""
        jobs = self._arrays.shop.jobs
        ends = completions(self._arrays.shop, self._dispatcher.builder.graph.nodes)
        due = (
            jobs["due"]
            if self._arrays.objective.counts_tardiness
            else cost.makespan - 2 * self._arrays.mean_length
        )
        return (ends - due) * self._dispatcher.priorities.duty
