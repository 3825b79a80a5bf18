"""The tabu search for due dates as an `Improver`. The annealer then shortens the least late plans."""

from math import inf

from core.solver.compiler.simd import VECTOR_WIDTH
from core.solver.graph.arrays import ShopArrays
from core.solver.graph.candidates import Builder, Candidate
from core.solver.graph.random import Rng
from core.solver.graph.shop import Cost
from core.solver.hybrid.annealing_improver import AnnealingImprover
from core.solver.hybrid.improver import Flag
from core.solver.local import due_date_tabu, tabu

PATIENCE = 5
"""Idle iterations per operation after which a child is done."""
TIE_BREAKING_SHARE = 0.2
"""Of a child's work, what is added for its makespan if no child before it was less late."""


def suits_due_date_tabu(arrays: ShopArrays) -> bool:
    """Whether the objective is tardiness, in a shop that is plain and small enough for that search."""
    is_plain = arrays.rules.uses_only(due_date_tabu.RULES)
    return is_plain and arrays.objective.counts_tardiness and len(arrays.shop.jobs) <= VECTOR_WIDTH


class DueDateImprover:
    """Improves each child by the tabu search for due dates."""

    def __init__(self, arrays: ShopArrays, rng: Rng) -> None:
        self.builder = Builder(arrays)
        self._annealer = AnnealingImprover(arrays, rng)
        self.best = self._annealer.best
        size = len(arrays.events)
        self.search = tabu.new_tabu(arrays.shop, self.best, rng)
        self.job_tails = due_date_tabu.new_job_tails(arrays.shop, len(arrays.blank))
        self._state = self.search.state[0]
        self._cost_builder = Builder(arrays)
        self._state["patience"] = max(100, PATIENCE * size)
        self.effort = 2.0 * self._state["patience"] * (300 + 20 * size)
        self._is_annealing = False
        self._record = inf
        self.splice_share = 0.0

    def start(self, child: Candidate, heat: float) -> None:
        self.builder.build(child.ordering)
        tabu.forget(self.search)
        self.job_tails.offered[:] = 0
        self._state["iteration"] = 0
        self._state["tardiness"] = inf
        self._is_annealing = False

    def advance(self, work: int, work_left_in_run: float, stop: Flag) -> tuple[int, bool]:
        if not self._is_annealing:
            shop = self.builder.shop
            graph = self.builder.graph
            work, is_done = due_date_tabu.search(shop, graph, self.search, self.job_tails, work, stop)
            tardiness = float(self._state["tardiness"])
            if not is_done or tardiness > self._record:
                return work, is_done
            self._record = tardiness
            self._is_annealing = True
            child = self._cost_builder.candidate(self.best)
            if tardiness:
                self._annealer.start_breaking_ties(child, TIE_BREAKING_SHARE * self.effort)
            else:
                self._annealer.start(child, 1.0)
        return self._annealer.advance(max(1, work), work_left_in_run, stop)

    def best_cost(self) -> Cost:
        return self._cost_builder.build(self.best)
