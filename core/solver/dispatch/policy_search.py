"""Searches for a good policy, and for a priority and a due date of each job's own.

Each try is one simulation. Changing a job's priority moves all of it at once, and the rest of the shop closes
up around it, which no move of single operations can do. That is what decides which orders are late.
"""

from typing import NamedTuple

import numpy as np

from core.solver.dispatch.priorities import Dispatcher, Policy, Values
from core.solver.graph.candidates import Candidate
from core.solver.graph.shop import NEVER, Cost, before_in_job

POLICY_SHARE = 0.12
"""Of the work, what goes to the policy alone, at the beginning."""
HEAT = 0.25
"""Over the number of jobs: by what share a try may be worse than the last, at first, and still be kept."""


class Try(NamedTuple):
    """What one simulation is run with: a policy, and each job's change of priority and of due date."""

    policy: Policy
    bias: Values
    shift: Values


class PolicySearch:
    """Anneals the policy and the jobs' priorities, with one simulation a step."""

    def __init__(
        self, dispatcher: Dispatcher, random: np.random.Generator, work: float, noise: float = 0
    ) -> None:
        """Plans for `work` in all. With `noise`, it sets out from random priorities."""
        self._dispatcher = dispatcher
        self._random = random
        self._arrays = dispatcher.builder.arrays
        jobs = len(self._arrays.shop.jobs)
        policy = dispatcher.default.varied(random, noise)
        self._current = self._best = Try(policy, noise * random.normal(size=jobs), np.zeros(jobs))
        self._work = work
        self.work_left = work
        self.cost = self._cost = Cost(NEVER, 0, NEVER)
        self._lateness = np.zeros(jobs)
        self._plan: Candidate | None = None

    def step(self) -> int:
        """Simulates one more try, and gives the work that it took."""
        done = min(1.0, 1 - self.work_left / self._work)
        new = self._current if self._cost.makespan == NEVER else self._changed(done)
        cost = self._dispatcher.simulate(*new)
        value = self._arrays.objective.value
        leeway = HEAT / len(new.bias) * (1 - done) * self._random.exponential()
        if done <= POLICY_SHARE:
            leeway = 0.0
        scale = 1 + leeway * (1 if self._arrays.objective.counts_tardiness else 0.1)
        if cost <= self._cost or (
            cost.missed == self._cost.missed and value(cost) < value(self._cost) * scale
        ):
            self._current = new
            self._cost = cost
            self._lateness = self._measured_lateness(cost)
        if cost < self.cost:
            self._best = new
            self.cost = cost
            self._plan = None
        self.work_left -= self._dispatcher.work
        return self._dispatcher.work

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

    def _changed(self, done: float) -> Try:
        random = self._random
        old = self._current
        late = self._lateness
        kind = random.random()
        jobs = len(late)
        if done < POLICY_SHARE or kind < 0.1:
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
        count = int(max(2, jobs / 15) ** random.random())
        nudge = np.bincount(random.integers(jobs, size=count), random.normal(size=count), jobs)
        if random.random() < 0.55:
            return old._replace(bias=old.bias + nudge * (0.3 if random.random() < 0.5 else 1))
        return old._replace(shift=old.shift + nudge * unit * (1 if random.random() < 0.5 else 4))

    def _measured_lateness(self, cost: Cost) -> Values:
        """Gives each job's lateness in working time. For the makespan, those that end last count as late."""
        jobs = self._arrays.shop.jobs
        nodes = self._dispatcher.builder.graph.nodes
        ends = nodes["end"][before_in_job(jobs["sink"])] + nodes["lag"][jobs["sink"]]
        due = (
            jobs["due"]
            if self._arrays.objective.counts_tardiness
            else cost.makespan - 2 * self._arrays.mean_length
        )
        return (ends - due) * self._dispatcher.priorities.duty
