"""The tabu search on a large shop: it sweeps over the plan, one window of time after another."""

import numpy as np

from core.solver.graph.arrays import ShopArrays
from core.solver.graph.candidates import Builder, Candidate
from core.solver.graph.random import Rng
from core.solver.graph.shop import NEVER, Cost
from core.solver.hybrid.improver import Flag
from core.solver.hybrid.tabu_improver import TabuImprover
from core.solver.local import tabu
from core.solver.local.windows import slide

FIRST_WIDTH = 300
PER_MACHINE = 4
"""Operations in a window: at least so many, and so many for each machine."""
WINDOW_PATIENCE = 0.3
"""Idle iterations per operation after which the window moves on."""
STRIDE = 0.5
ENOUGH_GAIN = 0.001
WIDENING = 1.3
"""Windows grow by this factor after a sweep that shortened the plan by less than the share `ENOUGH_GAIN`."""
SLIDING_WORK = 40


def first_width(arrays: ShopArrays) -> int:
    """Gives the number of operations in a window of the first sweep."""
    return max(FIRST_WIDTH, PER_MACHINE * arrays.shop.machines)


def suits_windows(arrays: ShopArrays) -> bool:
    """Whether the shop has no side constraints, and is large enough to be searched in windows."""
    return not len(arrays.shop.side_constraints) and len(arrays.events) > 4 * first_width(arrays)


class WindowImprover(TabuImprover):
    """Sweeps each child in windows. Once they have grown to half the plan, it goes on as the plain search."""

    def __init__(self, arrays: ShopArrays, rng: Rng) -> None:
        super().__init__(arrays, rng)
        self._anchors = self.search.edges.copy()
        self._whole_patience = int(self._state["patience"])
        self._cost_builder = Builder(arrays)
        self._size = len(arrays.events)
        self._width = 0
        self._makespan = 0
        self._sweeps = 0
        self._cost: Cost | None = None

    def start(self, child: Candidate, heat: float) -> None:
        super().start(child, heat)
        self._width = first_width(self.builder.arrays)
        self._makespan = NEVER
        self._begin_sweep(child)

    def advance(self, work: int, work_left_in_run: float, stop: Flag) -> tuple[int, bool]:
        self._cost = None
        while 2 * self._width < self._size:
            work, is_done = tabu.search(self.builder.shop, self.builder.graph, self.search, work, stop)
            if not is_done:
                return work, False
            if self._state["high"] == self._size - 1:
                self._begin_sweep(self._cost_builder.candidate(self.best))
                work -= 10 * SLIDING_WORK * self._size
            else:
                self._open(min(self._state["low"] + int(STRIDE * self._width), self._state["high"]))
                work -= 30_000 + SLIDING_WORK * self._width
        return super().advance(work, work_left_in_run, stop)

    def best_cost(self) -> Cost:
        self._cost = self._cost or self._cost_builder.build(self.best)
        return self._cost

    def _begin_sweep(self, plan: Candidate) -> None:
        if plan.cost.makespan > (1 - ENOUGH_GAIN) * self._makespan:
            self._width = int(WIDENING * self._width)
        self._makespan = plan.cost.makespan
        self._cost = plan.cost
        state = self._state
        self.builder.build(plan.ordering)
        self.search.edges[:] = self._anchors
        state["low"] = 0
        state["high"] = self._size - 1
        state["best"] = NEVER
        state["patience"] = self._whole_patience
        # With no work to do, it only works out the tails and remembers the plan.
        tabu.search(self.builder.shop, self.builder.graph, self.search, 0, np.zeros(1, np.bool_))
        if 2 * self._width < self._size:
            state["high"] = -1
            state["patience"] = WINDOW_PATIENCE * self._width
            # The first window's width varies, so that no two sweeps cut the plan in the same places.
            self._sweeps += 1
            self._open(0, 0.5 + self._sweeps * 0.31 % 0.5)

    def _open(self, low: int, share: float = 1.0) -> None:
        high = min(self._size, low + int(share * self._width)) - 1
        slide(self.builder.shop, self.builder.graph, self.search, int(low), int(high))
