"""The tabu search as an `Improver`."""

from itertools import cycle
from typing import Any

from core.solver.graph.arrays import ShopArrays
from core.solver.graph.candidates import Builder, Candidate, blank_ordering
from core.solver.graph.random import Rng
from core.solver.graph.shop import NEVER, Cost
from core.solver.hybrid.bandit import Bandit
from core.solver.hybrid.improver import Flag
from core.solver.local import extended_tabu, tabu

PATIENCE = 5
"""Idle iterations per operation after which a child is done."""
FLEXIBLE_PATIENCE = 3
"""The same where operations have a choice of machines. More children then gain more than longer searches."""
SPLICE_SHARE = 0.7
"""In such a shop. Blending mixes the parents' machines everywhere, and so undoes their packing."""
PRICE_WEIGHTS = (0.1, 1.0, 3.0, 0.4)
"""What a move's added priced work counts beside its makespan. Full shops need far more than others."""
MACHINE_TENURES = (1.5, 0.5, 3.0, 0.5, 2.0)
"""Children take them in turn. Shops with many machines to choose from need long ones, others short."""


def suits_tabu(arrays: ShopArrays) -> bool:
    """Whether a tabu search for the makespan supports all of the shop's rules."""
    return arrays.rules.uses_only(extended_tabu.RULES if len(arrays.shop.side_constraints) else tabu.RULES)


class TabuImprover:
    """Improves each child by a tabu search for the makespan."""

    def __init__(self, arrays: ShopArrays, rng: Rng, patience: int | None = None) -> None:
        self.builder = Builder(arrays)
        shop = arrays.shop
        size = len(arrays.events)
        self.best = blank_ordering(arrays)
        self._kind: Any = extended_tabu if len(shop.side_constraints) else tabu
        self.search = self._kind.new_tabu(shop, self.best, rng)
        self._state = self.search.state[0]
        self._price_weights = Bandit(PRICE_WEIGHTS)
        is_flexible = len(shop.modes) > len(arrays.operations)
        self.splice_share = SPLICE_SHARE if is_flexible else 0.0
        if patience is None:
            patience = FLEXIBLE_PATIENCE if is_flexible else PATIENCE
        self._machine_tenures = cycle(MACHINE_TENURES)
        self._state["patience"] = max(200, patience * size)
        self.effort = 2.0 * self._state["patience"] * (200 + 5 * size + 50 * size / shop.machines)

    def start(self, child: Candidate, heat: float) -> None:
        self.builder.build(child.ordering)
        self._kind.forget(self.search)
        self._state["iteration"] = 0
        self._state["best"] = NEVER
        self._state["price_weight"] = self._price_weights.choose()
        if self._kind is tabu:
            self._state["machine_tenure"] = next(self._machine_tenures)

    def advance(self, work: int, work_left_in_run: float, stop: Flag) -> tuple[int, bool]:
        unused, done = self._kind.search(self.builder.shop, self.builder.graph, self.search, work, stop)
        if done:
            self._price_weights.learn(float(self._state["best"]))
        return unused, done

    def best_cost(self) -> Cost:
        return Cost(0, 0.0, max(int(self._state["best"]), self.builder.shop.settled_end))
