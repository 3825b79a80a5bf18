"""The two local searches, as things that take a child and work on it a slice at a time."""

from math import log
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from core.solver.candidates import Builder, Candidate, blank_ordering
from core.solver.chance import Dice
from core.solver.hybrid.bandit import Bandit
from core.solver.hybrid.tuning import T
from core.solver.local import tabu
from core.solver.local.annealing import anneal
from core.solver.local.annealing_state import begin, new_annealing
from core.solver.shop import NEVER, Cost, Ordering
from core.solver.translation import Translation

Flag = NDArray[np.bool_]


class Improver(Protocol):
    best: Ordering
    effort: float
    """About the work that one child takes."""

    def start(self, child: Candidate, heat: float) -> None: ...

    def advance(self, work: int, work_left_in_run: float, stop: Flag) -> tuple[int, bool]:
        """Gives the work not used, and whether the child is done."""

    def best_cost(self) -> Cost: ...


class TabuImprover:
    def __init__(self, translation: Translation, dice: Dice) -> None:
        self.builder, shop, size = Builder(translation), translation.shop, len(translation.events)
        self.best = blank_ordering(translation)
        self.search = tabu.new_tabu(shop, self.best, dice)
        self._state = state = self.search.state[0]
        state["patience"] = max(200, T("patience", 5) * size)
        state["tenure"], state["tenure_per_step"] = T("tenure", 2), T("tps", 0.15)
        state["spread"], state["machine_tenure"] = T("spread", 1), T("mten", 1.5)
        state["ends"] = T("ends", 0)
        self._thrift = Bandit(T("arms", (0.1, 1.0, 3.0, 0.4)))
        self.effort = 2 * state["patience"] * (200 + 5 * size + 50 * size / shop.machines)

    def start(self, child: Candidate, heat: float) -> None:
        self.builder.build(child.ordering)
        self.search.pairs[:] = self.search.choices[:] = 0
        self._state["iteration"], self._state["best"] = 0, NEVER
        self._state["thrift"] = self._thrift.choose()

    def advance(self, work: int, work_left_in_run: float, stop: Flag) -> tuple[int, bool]:
        unused, done = tabu.search(self.builder.shop, self.builder.graph, self.search, work, stop)
        if done:
            self._thrift.learn(float(self._state["best"]))
        return unused, done

    def best_cost(self) -> Cost:
        return Cost(0, 0.0, max(int(self._state["best"]), self.builder.shop.settled_end))


class AnnealingImprover:
    def __init__(self, translation: Translation, dice: Dice) -> None:
        self.builder, self._mean_length = Builder(translation), translation.mean_length
        self.search = new_annealing(translation, self.builder.graph, dice)
        self.best, self._state = self.search.best, self.search.state[0]
        self.effort = T("effort", 100) * len(translation.events) ** 3 + 300_000
        self._work_left = self._heat = 0.0
        self._is_new = True

    def start(self, child: Candidate, heat: float) -> None:
        begin(self.search, child.ordering, self.builder.build(child.ordering))
        self._heat, self._work_left, self._is_new = heat, self.effort, True

    def advance(self, work: int, work_left_in_run: float, stop: Flag) -> tuple[int, bool]:
        self._work_left = max(1.0, min(self._work_left, work_left_in_run))
        if self._is_new:
            self._is_new = False
            sweeps = self._work_left / len(self.best.order) ** 2 / T("sweep", 10_000)
            damping = min(1, sweeps) ** T("spow", 0.5)
            self._heat, self._coldest = self._heat * damping, min(self._heat / 2, T("t1", 0.15)) * damping
            self._last_part = self._work_left * T("lastpart", 0.07)
        used = int(
            min(
                work,
                self._work_left,
                1 + self.effort / 4,
                max(self._work_left - self._last_part, self._last_part + 1),
            )
        )
        state, grain = self._state, self._weigh()
        state["temperature"], state["cooling"] = (
            grain * self._heat,
            log(self._coldest / self._heat) / self._work_left,
        )
        anneal(self.builder.shop, self.builder.graph, self.search, used, stop)
        self._heat, self._work_left = state["temperature"] / grain, self._work_left - used
        return work - used, self._work_left < 1

    def best_cost(self) -> Cost:
        state = self._state
        return Cost(int(state["best_missed"]), float(state["best_tardiness"]), int(state["best_makespan"]))

    def _weigh(self) -> float:
        """Sets the energy's weights for the plan as it now is, and gives the temperature to start at."""
        shop, state, nodes = (
            self.builder.shop,
            self._state,
            self.builder.graph.nodes[: self.builder.shop.anchors],
        )
        on_route = (nodes["resource"] >= shop.machines) & (nodes["resource"] < shop.machines + shop.vehicles)
        driving = float(nodes["length"][on_route].sum() + nodes["gap"][on_route].sum())
        span = state["best_makespan"] - self.builder.translation.left.begin
        use = min(1.0, driving / max(1, shop.vehicles * span))
        busy = np.bincount(nodes["resource"], nodes["length"] + nodes["gap"])[: shop.machines].max() / max(
            1, span
        )
        share = float(np.clip((use / max(busy, 1e-9) - T("uselow", 0.8)) / T("usewide", 0.5), 0, 1))
        for_jobs = shop.by_tardiness and state["best_tardiness"] > 0 and self._work_left > self._last_part + 1
        grain = self._mean_length * (T("gd", 0.6) if for_jobs else T("gm", 0.12))
        if driving:
            grain = (
                grain ** (1 - share)
                * (T("gv", 0.33) * (3 if for_jobs else 1) * driving / on_route.sum()) ** share
            )
        jobs = len(shop.jobs)
        state["pin_weight"] = 20 * (1 + 10 * jobs * shop.by_tardiness)
        state["tardiness_weight"] = (1 if for_jobs else 10) / (shop.jobs["weight"].mean() or 1)
        state["makespan_weight"] = T("mkw", 0.02) if for_jobs else 1
        state["completion_weight"] = T("cwt", 0.02) if for_jobs else T("cw", 0.04) / jobs
        state["driving_weight"] = (T("dw0", 0.6) * use * (1 - share) + T("dw", 0.7) * share + 1e-9) / max(
            1, shop.vehicles
        )
        state["load_weight"] = (T("lwd", 3) if for_jobs else T("lw", 0.2)) / shop.machines
        state["noise"] = T("pnoise", 1.2) * grain / 15
        return max(grain, 1e-3)
