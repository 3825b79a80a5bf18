"""The members that a population starts with, each made by a dispatching rule with weights of its own."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.problem.rules import Rule
from core.solver.dispatch.priorities import Dispatcher, Priorities
from core.solver.graph.arrays import ShopArrays
from core.solver.graph.candidates import Builder, Candidate
from core.solver.graph.random import Rng, new_rng
from core.solver.graph.shop import NEVER, Indices, after_in_job
from core.solver.hybrid.dispatching import Queue, Weights, balance, dispatch

RULES = Rule.TRAVEL | Rule.FLEET | Rule.SETUPS | Rule.CALENDARS | Rule.PINNED_STARTS | Rule.DUE_DATES
DISPATCH_WORK = 60_000_000
"""The most that one plan may take."""


class Recipe(NamedTuple):
    """All are positive, so that one recipe leads to another by multiplying."""

    urgency: float = 0.1
    thrift: float = 2.0
    gap: float = 1.0
    haste: float = 1.0
    """How much more an AGV's leaving soon counts than the operation's starting soon."""
    lead: float = 1.5
    """The time allowed for a job's remaining work, as a multiple of that work."""
    favour: float = 4.0
    """How many mean operations sooner a job is wanted for being e times as important."""
    brevity: float = 0.2
    noise: float = 0.01
    balance: float = 0.5
    """Above 1, machines are chosen beforehand, for even loads."""

    def varied(self, random: np.random.Generator, spread: float) -> "Recipe":
        return Recipe(*np.clip(self * np.exp(spread * random.normal(size=len(self))), 1e-3, 1e2).tolist())


class InitialPlans:
    def __init__(self, arrays: ShopArrays) -> None:
        self._arrays, shop, self._priorities = arrays, arrays.shop, Priorities(arrays)
        operations, choices = arrays.operations, shop.choices
        owner = np.repeat(np.arange(len(operations)), shop.events["choices"][operations])
        self._cheapest = np.zeros(len(arrays.blank), np.uint32)
        by_price = np.lexsort((choices["price"], owner))
        self._cheapest[operations] = by_price[shop.events["first_choice"][operations]]
        self._lengths = np.zeros(shop.anchors)
        self._lengths[operations] = choices["length"][self._cheapest[operations]]

        jobs, done = shop.jobs[shop.events["job"]], np.cumsum(self._lengths)
        self._work_left = done[jobs["sink"]] - done + self._lengths
        horizon = float(self._lengths.sum()) / shop.machines + arrays.problem.past.begin
        dated = (jobs["due"] < NEVER) & (jobs["weight"] > 0)
        self._dues = np.where(dated, jobs["due"], jobs["due"].max(where=dated, initial=int(horizon)))
        weights = np.maximum(jobs["weight"] / (shop.jobs["weight"].mean() or 1), 1e-3)
        self._weights = np.where(dated, weights, 1.0)
        self._pinned_by = self._pin_deadlines(horizon)

        first_tasks = arrays.problem.jobs.first_task
        self._firsts = operations[first_tasks[:-1][np.diff(first_tasks) > 0]]
        self._scoring = len(choices) * (6 + 2 * shop.vehicles + 30 * shop.has_calendars)
        self.work = min(DISPATCH_WORK, self._scoring * len(shop.jobs) // 2) + 3000 * len(operations) + 300_000
        """About what one plan takes."""

    def plan(self, builder: Builder, recipe: Recipe, random: np.random.Generator) -> Candidate:
        if not self._arrays.rules.uses_only(RULES):
            dispatcher = Dispatcher(self._arrays, self._priorities)
            bias = recipe.noise * random.normal(size=len(self._arrays.shop.jobs))
            dispatcher.simulate(dispatcher.default.varied(random, 2 * recipe.noise), bias)
            return dispatcher.plan()
        shop, rng = self._arrays.shop, new_rng(int(random.integers(2**63)))
        latest = (
            self._dues
            - recipe.lead * self._work_left
            - recipe.favour * self._arrays.mean_length * np.log(self._weights)
        )
        latest = np.minimum(latest, self._pinned_by)
        bias = (
            recipe.urgency * latest + recipe.brevity * shop.counts_tardiness * self._lengths / self._weights
        )
        firsts = self._firsts[np.argsort(latest[self._firsts], kind="stable")]
        assigned = recipe.balance > 1
        rule = Weights(
            recipe.thrift,
            recipe.gap,
            recipe.haste / (1 + recipe.haste),
            recipe.noise * self._arrays.mean_length,
            assigned,
        )
        window = max(8, DISPATCH_WORK // max(1, self._scoring))
        choice = self._balanced(rng) if assigned else self._cheapest
        dispatch(shop, builder.graph, rule, Queue(firsts, window, bias, choice), rng)
        return builder.as_built(builder.graph.order)

    def _balanced(self, rng: Rng) -> Indices:
        shop, operations, choice = self._arrays.shop, self._arrays.operations, self._cheapest.copy()
        chosen = shop.choices[choice[operations]]
        busy = self._arrays.blank["end"][shop.anchors : shop.anchors + shop.machines]
        loads = (np.bincount(chosen["machine"], chosen["length"], shop.machines) + busy).astype(np.float64)
        balance(shop, operations, choice, loads, self._arrays.mean_length, rng)
        return choice

    def _pin_deadlines(self, horizon: float) -> NDArray[np.float64]:
        """What leads up to a pinned start comes before all that can merely be late."""
        shop, deadlines = self._arrays.shop, np.full(self._arrays.shop.anchors, np.inf)
        for node in shop.pinned[::-1].tolist():
            steps = slice(shop.jobs["source"][shop.events["job"][node]], after_in_job(node))
            before = self._work_left[steps] - self._work_left[node]
            deadlines[steps] = shop.events["pin"][node] - before - 20 * horizon
        return deadlines
