"""The members that a population starts with."""

import numpy as np

from core.solver.candidates import Builder, Candidate
from core.solver.chance import new_dice
from core.solver.hybrid.dispatching import Queue, Rule, balance, dispatch
from core.solver.hybrid.tuning import T
from core.solver.shop import NEVER, NOT_PINNED, Indices
from core.solver.translation import Translation

DISPATCH_WORK = 60_000_000
"""About how many nanoseconds one plan may take."""


class Founders:
    def __init__(self, translation: Translation) -> None:
        self._translation, shop = translation, translation.shop
        operations, choices = translation.operations, shop.choices
        owner = np.repeat(np.arange(len(operations)), shop.events["choices"][operations])
        self._cheapest = np.zeros(len(translation.blank), np.uint32)
        by_price = np.lexsort((choices["price"], owner))
        self._cheapest[operations] = by_price[shop.events["first_choice"][operations]]
        lengths = choices["length"][self._cheapest[operations]]
        self.mean_length = max(1.0, float(lengths.mean())) if len(lengths) else 1.0
        self._latest = self._latest_starts()
        firsts = shop.jobs["source"] + np.uint32(2 if shop.vehicles else 1)
        firsts = firsts[firsts < shop.jobs["sink"]]
        self._firsts = firsts[np.argsort(self._latest[firsts], kind="stable")]

    def plan(self, builder: Builder, random: np.random.Generator, plain: bool = False) -> Candidate:
        """By a rule with random weights, or by the `plain` one that suits most shops."""
        shop = self._translation.shop
        if plain:
            rule = Rule(0.1, 2.0, 1.0, 0.0, False)
        else:
            urgency, length, gap = np.exp(random.uniform(np.log([0.005, 0.5, 0.2]), np.log([1.0, 10.0, 4.0])))
            noise = self.mean_length * random.random() ** 2 * T("noise", 0.5)
            rule = Rule(urgency, length, gap, noise, bool(random.random() < 0.5))
        dice = new_dice(int(random.integers(2**63)))
        choice = self._balanced(dice) if rule.assigned else self._cheapest
        scored = len(self._translation.operations) if rule.assigned else len(shop.choices)
        effort = 6 + 2 * shop.vehicles + 30 * shop.has_calendars
        window = max(8, DISPATCH_WORK // max(1, scored * effort))
        dispatch(shop, builder.graph, rule, Queue(self._firsts.copy(), window, self._latest, choice), dice)
        return builder.as_built(builder.graph.order)

    def _balanced(self, dice: np.ndarray) -> Indices:
        shop, operations, choice = self._translation.shop, self._translation.operations, self._cheapest.copy()
        chosen = shop.choices[choice[operations]]
        busy = self._translation.blank["end"][shop.anchors : shop.anchors + shop.machines]
        loads = np.bincount(chosen["machine"], chosen["length"], shop.machines) + busy.astype(np.float64)
        balance(shop, operations, choice, loads, self.mean_length, dice)
        return choice

    def _latest_starts(self) -> np.ndarray:
        """When each operation should start for its job to end in time, with equal waits allowed for all."""
        translation, shop = self._translation, self._translation.shop
        lengths = np.zeros(len(translation.blank), np.int64)
        lengths[translation.operations] = shop.choices["length"][self._cheapest[translation.operations]]
        horizon = float(lengths.sum()) / max(1, shop.machines) + translation.left.begin
        dues = shop.jobs["due"][shop.jobs["due"] < NEVER]
        undated = max(horizon, float(dues.max())) if shop.by_tardiness else horizon
        latest, pins, work = np.zeros(len(lengths)), shop.events["pin"].tolist(), lengths.tolist()
        mean_weight = shop.jobs["weight"].mean() or 1
        for due, weight, source, sink in shop.jobs.tolist():
            time = float(due) if shop.by_tardiness and due < NEVER and weight else undated
            if shop.by_tardiness:
                time -= 4 * self.mean_length * np.log(max(weight / mean_weight, 1e-3))
            for node in range(sink - 1, source, -1):
                # What leads up to a pin comes before all that can merely be late.
                time = min(time, pins[node] - 4 * horizon) if pins[node] != NOT_PINNED else time - work[node]
                latest[node] = time
        return latest
