"""Plans by the `greedy` rule, each with weights of its own, and a search for good weights."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.problem.rules import Rule
from core.solver.dispatch.greedy import Queue, Weights, balance, dispatch
from core.solver.graph.arrays import ShopArrays
from core.solver.graph.candidates import Builder, Candidate
from core.solver.graph.random import Rng, new_rng
from core.solver.graph.shop import Indices, after_in_job

RULES = Rule.TRAVEL | Rule.FLEET | Rule.SETUPS | Rule.CALENDARS | Rule.PINNED_STARTS
"""The rules that `greedy` supports. For due dates the simulation is far better."""
MOST_TRIES = 60
DISPATCH_WORK = 60_000_000
"""The most that one plan may take."""


class GreedySettings(NamedTuple):
    """The settings of the greedy rule. All are positive, so they vary by multiplying."""

    urgency: float = 0.1
    price_weight: float = 2.0
    gap: float = 1.0
    haste: float = 1.0
    """How much more an AGV's leaving soon counts than the operation's starting soon."""
    lead: float = 1.5
    """The time allowed for a job's remaining work, as a multiple of that work."""
    noise: float = 0.01
    balance: float = 0.5
    """Above 1, machines are chosen beforehand, for even loads."""

    def varied(self, random: np.random.Generator, spread: float) -> "GreedySettings":
        """Gives a copy with every setting changed at random."""
        return GreedySettings(
            *np.clip(self * np.exp(spread * random.normal(size=len(self))), 1e-3, 1e2).tolist()
        )


class GreedyPlans:
    """Makes plans for one shop by the greedy rule."""

    def __init__(self, arrays: ShopArrays) -> None:
        self._arrays = arrays
        shop = arrays.shop
        operations = arrays.operations
        modes = shop.modes
        owner = np.repeat(np.arange(len(operations)), shop.events["mode_count"][operations])
        self._cheapest = np.zeros(len(arrays.blank), np.uint32)
        by_price = np.lexsort((modes["price"], owner))
        self._cheapest[operations] = by_price[shop.events["first_mode"][operations]]
        self._lengths = np.zeros(shop.anchors)
        self._lengths[operations] = modes["length"][self._cheapest[operations]]

        jobs = shop.jobs[shop.events["job"]]
        done = np.cumsum(self._lengths)
        self._work_left = done[jobs["sink"]] - done + self._lengths
        horizon = float(self._lengths.sum()) / shop.machines + arrays.problem.past.begin
        self._horizon = horizon
        self._pinned_by = self._pin_deadlines(horizon)

        first_tasks = arrays.problem.jobs.first_task
        self._firsts = operations[first_tasks[:-1][np.diff(first_tasks) > 0]]
        calendar_work = 30 if shop.has_calendars else 0
        self._scoring = len(modes) * (6 + 2 * shop.vehicles + calendar_work)
        self.work = min(DISPATCH_WORK, self._scoring * len(shop.jobs) // 2) + 3000 * len(operations) + 300_000
        """About what one plan takes."""

    def plan(self, builder: Builder, settings: GreedySettings, random: np.random.Generator) -> Candidate:
        """Builds the plan that these settings give."""
        shop = self._arrays.shop
        rng = new_rng(int(random.integers(2**63)))
        latest = np.minimum(self._horizon - settings.lead * self._work_left, self._pinned_by)
        bias = settings.urgency * latest
        firsts = self._firsts[np.argsort(latest[self._firsts], kind="stable")]
        assigned = settings.balance > 1
        rule = Weights(
            settings.price_weight,
            settings.gap,
            settings.haste / (1 + settings.haste),
            settings.noise * self._arrays.mean_length,
            assigned,
        )
        window = max(8, DISPATCH_WORK // max(1, self._scoring))
        mode = self._balanced(rng) if assigned else self._cheapest
        dispatch(shop, builder.graph, rule, Queue(firsts, window, bias, mode), rng)
        return builder.as_built(builder.graph.order)

    def _balanced(self, rng: Rng) -> Indices:
        shop = self._arrays.shop
        operations = self._arrays.operations
        mode = self._cheapest.copy()
        chosen = shop.modes[mode[operations]]
        busy = self._arrays.blank["end"][shop.anchors : shop.anchors + shop.machines]
        loads = (np.bincount(chosen["machine"], chosen["length"], shop.machines) + busy).astype(np.float64)
        balance(shop, operations, mode, loads, self._arrays.mean_length, rng)
        return mode

    def _pin_deadlines(self, horizon: float) -> NDArray[np.float64]:
        """What leads up to a pinned start comes before all that can merely be late."""
        shop = self._arrays.shop
        deadlines = np.full(self._arrays.shop.anchors, np.inf)
        for node in shop.pinned[::-1].tolist():
            steps = slice(shop.jobs["source"][shop.events["job"][node]], after_in_job(node))
            before = self._work_left[steps] - self._work_left[node]
            deadlines[steps] = shop.events["pin"][node] - before - 20 * horizon
        return deadlines


class GreedySearch:
    """Tries one variation of the best settings after another."""

    def __init__(
        self, plans: GreedyPlans, builder: Builder, random: np.random.Generator, work: float
    ) -> None:
        self._plans = plans
        self._builder = builder
        self._random = random
        self.settings = GreedySettings()
        self._best = plans.plan(builder, GreedySettings(), random)
        self.cost = self._best.cost
        self.work_left = min(work, MOST_TRIES * plans.work)

    def step(self) -> int:
        """Tries one more variation, and gives the work that it took."""
        settings = self.settings.varied(self._random, self._random.choice([0.3, 0.7, 1.2]))
        plan = self._plans.plan(self._builder, settings, self._random)
        if plan.cost < self.cost:
            self.settings = settings
            self._best = plan
            self.cost = plan.cost
        self.work_left -= self._plans.work
        return self._plans.work

    def plan(self) -> Candidate:
        """Gives the best plan so far."""
        return self._best
