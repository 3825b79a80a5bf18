"""How urgent each operation is: apparent tardiness cost with setups, or most work remaining.

The rule is that of Vepsalainen and Morton (1987), with the setup term of Lee, Bhaskaran and Pinedo (1997), as
a logarithm. A component inherits the due date and the weight of what waits for it.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.model.calendar import Calendar
from core.problem.data import NEVER, NOT_PINNED, ProblemData
from core.solver.dispatch.kept_start import KeptStart
from core.solver.dispatch.simulation import simulate
from core.solver.dispatch.state import new_simulation
from core.solver.graph.arrays import ShopArrays
from core.solver.graph.candidates import Builder, Candidate
from core.solver.graph.shop import Cost

Values = NDArray[np.float64]
PINNED_FIRST = 30.0
"""Taken off the score of what leads up to a pinned start, which matters more than any due date."""


class Policy(NamedTuple):
    """The settings of the dispatching rule.

    All are positive, so they vary by multiplying. Times count in mean operations.
    """

    look: float = 3.0
    """So much slack makes a job e times less urgent."""
    lead: float = 1.2
    """The time allowed for a job's remaining work, as a multiple of that work."""
    size: float = 0.45
    """The power of a job's remaining work by which its weight is divided."""
    brevity: float = 0.2
    """And that of the operation's own length."""
    setup: float = 0.4
    """So much setup makes a job e times less welcome, and so much `waiting` for it."""
    waiting: float = 0.2
    distance: float = 0.6
    """And so much travel to the machine."""
    foresight: float = 0.25
    """So long before it is ready, a job joins its queue, and a machine may then wait for it."""
    notice: float = 0.07
    """So long before it comes free, a machine chooses its next job."""
    price: float = 0.3
    """In choosing a machine, what its priced length counts beside its end; then its setup and the travel."""
    changeover: float = 0.5
    travel: float = 1.5
    detour: float = 0.6
    """In choosing an AGV, what empty driving counts beside the machine's waiting."""

    @classmethod
    def within_limits(cls, values: Values) -> "Policy":
        """Makes a policy of these values, each kept between a thousandth and a hundred."""
        return cls(*np.clip(values, 1e-3, 1e2).tolist())

    def varied(self, random: np.random.Generator, spread: float, share: float = 1.0) -> "Policy":
        """Gives a copy with about that share of its settings changed at random."""
        change = spread * random.normal(size=len(self))
        change[random.random(len(self)) >= share] = 0
        return Policy.within_limits(np.array(self) * np.exp(change))


FOR_MAKESPAN = Policy(
    look=4.0,
    lead=1.5,
    size=1e-3,
    brevity=1.3,
    foresight=0.01,
    notice=0.02,
    price=0.5,
    changeover=1.0,
    travel=0.5,
)
FOR_TARGETS = Policy(
    look=0.07,
    lead=0.008,
    size=0.35,
    brevity=0.5,
    setup=0.9,
    waiting=0.06,
    distance=2.0,
    foresight=0.55,
    notice=0.1,
    changeover=0.5,
    travel=0.9,
    detour=0.4,
)
"""Where each operation has a target start, which already allows for the rest of its job."""
HOME_DELAY = 2.0
"""In mean operations, the longest that a finished job waits for an AGV that has more urgent work."""


def usual_hours(problem: ProblemData) -> Calendar:
    """Gives the calendar that most machines have."""
    return Counter(machine.calendar for machine in problem.machines).most_common(1)[0][0]


class Priorities:
    """What every policy's scores are made of, by task."""

    def __init__(self, arrays: ShopArrays) -> None:
        problem = arrays.problem
        jobs = arrays.shop.jobs
        tasks = arrays.problem.tasks
        self.hours = hours = usual_hours(problem)
        self.clock = next(at for at, machine in enumerate(problem.machines) if machine.calendar is hours)
        self.duty = hours.shift_before[-1] / hours.week
        """The share of the week in which the shop works."""
        lengths = problem.least_per_task(problem.modes.length).astype(np.float64)
        done = np.concatenate([[0], np.cumsum(lengths + self.duty * tasks.wait)])
        self.work_left = done[problem.jobs.first_task[1:]][tasks.job] - done[:-1]
        self.length = np.log(lengths / arrays.mean_length + 0.05)
        self.size = np.log(self.work_left / arrays.mean_length + 0.05)

        dated = (jobs["due"] < NEVER) & (jobs["weight"] > 0)
        due = np.array([hours.worked(time) for time in np.where(dated, jobs["due"], 0).tolist()], np.float64)
        # With no due date, a job's slack must never run out: more work left is then always more urgent.
        due[~dated] = max(due.max(initial=0), hours.worked(problem.past.begin)) + 4 * done[-1]
        weight = np.where(dated, jobs["weight"], 0.0)
        after = np.zeros(len(jobs))
        for job, task in zip(
            problem.links.job[::-1].tolist(), problem.links.task[::-1].tolist(), strict=True
        ):
            waiting = tasks.job[task]
            if due[waiting] - self.work_left[task] - after[waiting] < due[job] - after[job]:
                due[job] = due[waiting]
                after[job] = self.work_left[task] + after[waiting]
            weight[job] += weight[waiting] / 2
        self.work_left += after[tasks.job]
        self.due = due[tasks.job]
        self.base = -np.log(np.maximum(weight / (weight.mean() or 1), 1e-3))[tasks.job]
        for task in np.flatnonzero(tasks.pinned_start != NOT_PINNED)[::-1].tolist():
            steps = slice(problem.jobs.first_task[tasks.job[task]], task)
            self.due[steps] = hours.worked(int(tasks.pinned_start[task])) + self.work_left[task]
            self.base[steps] = -PINNED_FIRST


class Dispatcher:
    """Runs one thread's simulations."""

    def __init__(
        self, arrays: ShopArrays, priorities: Priorities, kept_start: KeptStart | None = None
    ) -> None:
        """With a `kept_start`, every plan begins with that."""
        self.kept_start = kept_start
        self.builder = Builder(arrays)
        self.priorities = priorities
        self._arrays = arrays
        self._run = new_simulation(arrays)
        self._policy: Policy | None = None
        self._targets: Values | None = None
        self.default = Policy() if arrays.objective.counts_tardiness else FOR_MAKESPAN

    def simulate(
        self,
        policy: Policy,
        bias: Values | float = 0.0,
        shift: Values | float = 0.0,
        targets: Values | None = None,
    ) -> Cost:
        """Dispatches the shop, leaves the plan in the builder and gives its cost.

        `bias` adds to each job's score, and `shift` moves its due date. With `targets`, in the working
        time of the usual hours, each operation is due at its own target.
        """
        if policy is not self._policy or targets is not self._targets:
            self._adopt(policy, targets)
        self._run.orders["bias"] = bias
        self._run.orders["shift"] = shift
        if self.kept_start:
            self.kept_start.build(self.builder.shop, self.builder.graph, self._run)
        return Cost(*simulate(self.builder.shop, self.builder.graph, self._run))

    @property
    def work(self) -> int:
        """About the nanoseconds that the last simulation took."""
        per_event = 500 if self._arrays.shop.has_calendars else 250
        return 50_000 + 12 * int(self._run.rule["steps"][0]) + per_event * len(self._arrays.events)

    def plan(self) -> Candidate:
        """Gives the plan of the last simulation."""
        return self.builder.as_built(self.builder.graph.order)

    def _adopt(self, policy: Policy, targets: Values | None) -> None:
        self._policy = policy
        self._targets = targets
        own = self.priorities
        unit = self._arrays.mean_length
        rule = self._run.rule[0]
        steps = self._run.steps
        operations = self._arrays.operations
        steps["base"][operations] = own.base + policy.size * own.size + policy.brevity * own.length
        due = own.due
        if targets is not None:
            due = np.where(own.base == -PINNED_FIRST, 0, targets)
        steps["latest"][operations] = due - policy.lead * own.work_left
        rule["slack"] = 1 / (unit * policy.look)
        rule["setup"] = 1 / (unit * policy.setup)
        rule["waiting"] = 1 / (unit * policy.waiting)
        rule["distance"] = 1 / (unit * policy.distance)
        rule["detour"] = policy.detour
        rule["longest_delay"] = unit * HOME_DELAY
        rule["price"] = policy.price
        rule["changeover"] = policy.changeover
        rule["travel"] = policy.travel
        rule["foresight"] = unit * policy.foresight
        rule["notice"] = unit * policy.notice
        rule["clock"] = own.clock
