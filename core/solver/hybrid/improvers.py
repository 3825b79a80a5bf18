"""The two local searches, as things that take a child and work on it a slice at a time."""

from math import log
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from core.solver.candidates import Builder, Candidate, blank_ordering
from core.solver.chance import Dice
from core.solver.hybrid.tuning import T
from core.solver.local import tabu
from core.solver.local.annealing import anneal, new_annealing
from core.solver.shop import NEVER, Cost, Ordering
from core.solver.translation import Translation

Flag = NDArray[np.bool_]


class Improver(Protocol):
    best: Ordering
    effort: float
    """About the work that one child takes."""

    def start(self, child: Candidate, is_founder: bool) -> None: ...

    def advance(self, work: int, work_left_in_run: float, stop: Flag) -> tuple[int, bool]:
        """Gives the work not used, and whether the child is done."""

    def best_cost(self) -> Cost: ...


def new_improver(translation: Translation, mean_length: float, dice: Dice) -> Improver:
    if tabu.suits(translation.shop) and not T("sa", 0):
        return TabuImprover(translation, mean_length, dice)
    return AnnealingImprover(translation, mean_length, dice)


class TabuImprover:
    def __init__(self, translation: Translation, mean_length: float, dice: Dice) -> None:
        self.builder, shop, size = Builder(translation), translation.shop, len(translation.events)
        self.best = blank_ordering(translation)
        self.search = tabu.new_tabu(shop, self.best, dice)
        self._state = state = self.search.state[0]
        state["patience"] = max(T("minpat", 200), T("patience", 10) * size)
        state["tenure"], state["tenure_per_step"] = T("tenure", 2), T("tps", 0.15)
        state["spread"], state["machine_tenure"] = T("spread", 1), T("mten", 1)
        state["thrift"], state["ends"] = T("thrift", 0.1), T("ends", 0)
        self.effort = 2 * state["patience"] * (200 + 5 * size + 50 * size / shop.machines)

    def start(self, child: Candidate, is_founder: bool) -> None:
        self.builder.build(child.ordering)
        self.search.pairs[:] = self.search.choices[:] = 0
        self._state["iteration"], self._state["best"] = 0, NEVER

    def advance(self, work: int, work_left_in_run: float, stop: Flag) -> tuple[int, bool]:
        return tabu.search(self.builder.shop, self.builder.graph, self.search, work, stop)

    def best_cost(self) -> Cost:
        return Cost(0, 0.0, max(int(self._state["best"]), self.builder.shop.settled_end))


class AnnealingImprover:
    def __init__(self, translation: Translation, mean_length: float, dice: Dice) -> None:
        self.builder, self._mean_length = Builder(translation), mean_length
        self.best = blank_ordering(translation)
        graph, size = self.builder.graph, len(translation.events)
        self.search = new_annealing(graph, self.best, dice)
        self._state = self.search.state[0]
        self.effort = T("effort", 100) * size**3 + 300_000
        self._work_left = self._coldest = 0.0

    def start(self, child: Candidate, is_founder: bool) -> None:
        shop, state, nodes = self.builder.shop, self._state, self.builder.graph.nodes
        cost = self.builder.build(child.ordering)
        self.search.trial.order[:] = child.ordering.order
        self.best.order[:], self.best.choice[:] = child.ordering
        state["best_missed"], state["best_tardiness"], state["best_makespan"] = cost
        state["by_tails"] = not (shop.has_calendars or shop.by_tardiness or len(shop.pinned))

        trips = nodes[: shop.anchors][
            (nodes["resource"][: shop.anchors] >= shop.machines) & (nodes["length"][: shop.anchors] > 0)
        ]
        driving = float(trips["length"].sum() + trips["gap"].sum())
        use = min(
            1.0, driving / max(1, shop.vehicles * (cost.makespan - self.builder.translation.left.begin))
        )
        grain = self._mean_length
        if len(trips):
            grain = grain ** (1 - use ** T("usepow", 4)) * (driving / len(trips)) ** (use ** T("usepow", 4))
        jobs = len(shop.jobs)
        state["pin_weight"] = T("pinw", 20) * (1 + jobs * shop.by_tardiness)
        state["tardiness_weight"] = 1 / (shop.jobs["weight"].mean() or 1)
        state["makespan_weight"] = T("mkw", 0.02) if shop.by_tardiness else 1
        state["completion_weight"] = T("cwt", 0.02) if shop.by_tardiness else T("cw", 0.1) / jobs
        state["driving_weight"] = max(1e-9, T("dw", 1.0) * use ** T("dpow", 2) / max(1, shop.vehicles))
        state["load_weight"] = T("lw", 0.3) / shop.machines
        state["screening"] = T("screen", 1.0) if state["by_tails"] else T("screeng", 20.0)
        state["leniency"] = T("len", 1.0)
        state["critical"], state["route_moves"] = T("crit", 0.7), T("route", 0.85)
        state["machine_moves"], state["run_moves"], state["pair_moves"] = (
            T("mach", 0.6),
            T("run", 0.3),
            T("pair", 0.3),
        )
        state["reach"], state["places"] = (
            T("reach", 2.0) * self._mean_length,
            T("places", 8) if state["by_tails"] else T("placesg", 3),
        )
        state["gap_weight"], state["noise"] = T("gapw", 1.0), T("pnoise", 0.5) * grain / 15
        state["other_vehicle"] = T("otherv", 0.3)
        state["stretch"], state["exchange"], state["offset"] = (
            T("stretch", 10),
            T("exchange", 6),
            T("offset", 5),
        )
        state["temperature"] = grain * (T("t0", 0.25) if is_founder else T("t0c", 0.2))
        self._coldest, self._work_left = grain * T("t1", 0.04), self.effort

    def advance(self, work: int, work_left_in_run: float, stop: Flag) -> tuple[int, bool]:
        self._work_left = max(1.0, min(self._work_left, work_left_in_run))
        used = int(min(work, self._work_left))
        self._state["cooling"] = min(0, log(self._coldest / self._state["temperature"])) / self._work_left
        anneal(self.builder.shop, self.builder.graph, self.search, used, stop)
        self._work_left -= used
        return work - used, self._work_left < 1

    def best_cost(self) -> Cost:
        state = self._state
        return Cost(int(state["best_missed"]), float(state["best_tardiness"]), int(state["best_makespan"]))
