"""The annealer as an `Improver`: it fits each child's cooling to the work that there is."""

from math import inf, log, sqrt

from core.solver.graph.arrays import ShopArrays
from core.solver.graph.candidates import Builder, Candidate
from core.solver.graph.random import Rng
from core.solver.graph.shop import Cost
from core.solver.hybrid.improver import Flag
from core.solver.local.annealing import anneal
from core.solver.local.annealing_state import begin, new_annealing
from core.solver.local.energy import difference_of
from core.solver.local.weights import set_weights

LAST_HEAT = 0.15
LAST_HEAT_BY_TARDINESS = 0.07
AMPLE_WORK = 10_000.0
"""Times the square of the events. A search with less work starts cooler, or it could not finish cooling."""
TIE_BREAKING_SHARE = 0.07
"""Where the objective is tardiness, the last of a child's work goes to its makespan."""
SHORT_RUN = 0.03
"""The work of a short run, as a share of a full one's."""
SHORTEST_RUN = 3_000_000
"""With less work than this, breeding would take much of a child's time."""
ENOUGH_FULL_RUNS = 6
"""A search with the time for so many full runs gains more from hundreds of short ones."""


class AnnealingImprover:
    """Improves each child by one run of simulated annealing."""

    def __init__(self, arrays: ShopArrays, rng: Rng) -> None:
        self.builder = Builder(arrays)
        self.search = new_annealing(arrays, self.builder.graph, rng)
        self.best = self.search.best
        self._state = self.search.state[0]
        self.effort = 100.0 * len(arrays.events) ** 3 + 300_000
        self.splice_share = 0.0
        self._ample_work = AMPLE_WORK * len(arrays.events) ** 2
        self._work_left = 0.0
        self._heat = 0.0
        self._last_heat = 0.0
        self._tie_breaking_work = 0.0

    def fit_runs_to(self, total_work: float) -> None:
        """Changes to short runs on spliced children, if the shop has a fleet and there is time for many.

        A full run forgets its parents' routes. A short, cool one only repairs the seam, so good stretches of
        routes add up over the generations.
        """
        suits_splicing = self.builder.shop.vehicles and self._state["by_tails"]
        short_run = SHORT_RUN * self.effort
        if suits_splicing and short_run >= SHORTEST_RUN and total_work >= ENOUGH_FULL_RUNS * self.effort:
            self.effort = short_run
            self._ample_work = short_run
            self.splice_share = 1.0

    def start(self, child: Candidate, heat: float) -> None:
        cost = self.builder.build(child.ordering)
        nodes = self.builder.graph.nodes
        begin(self.search, child.ordering, cost, difference_of(self.builder.shop, nodes, self.search.earlier))
        self._heat = heat
        self._last_heat = 0.0
        self._work_left = self.effort

    def start_breaking_ties(self, child: Candidate, work: float) -> None:
        """Only shortens a plan that is as little late as another search could make it."""
        self.start(child, 2 * LAST_HEAT)
        self._last_heat = LAST_HEAT / 2
        self._work_left = work
        self._tie_breaking_work = inf

    def advance(self, work: int, work_left_in_run: float, stop: Flag) -> tuple[int, bool]:
        self._work_left = max(1.0, min(self._work_left, work_left_in_run))
        if not self._last_heat:
            self._plan_cooling()
        main_work = self._work_left - self._tie_breaking_work
        used = max(1, int(min(work, self.effort / 4, main_work if main_work >= 1 else self._work_left)))
        state = self._state
        for_due_dates = (
            self.builder.arrays.objective.counts_tardiness and state["best_tardiness"] > 0 and main_work >= 1
        )
        full_heat = set_weights(self.builder.arrays, self.builder.graph.nodes, state, for_due_dates)
        in_energy = state["tardiness_weight" if self.builder.shop.counts_tardiness else "makespan_weight"]
        state["steadiness"] = state["price"] * in_energy
        state["temperature"] = full_heat * self._heat
        state["cooling"] = min(0, log(self._last_heat / self._heat)) / self._work_left
        anneal(self.builder.shop, self.builder.graph, self.search, used, stop)
        self._heat = max(self._last_heat, state["temperature"] / full_heat)
        self._work_left -= used
        return work - used, self._work_left < 1

    def best_cost(self) -> Cost:
        state = self._state
        return Cost(int(state["best_missed"]), float(state["best_tardiness"]), int(state["best_makespan"]))

    def _plan_cooling(self) -> None:
        by_tardiness = self.builder.arrays.objective.counts_tardiness
        damping = sqrt(min(1, self._work_left / self._ample_work))
        self._last_heat = damping * min(self._heat / 2, LAST_HEAT_BY_TARDINESS if by_tardiness else LAST_HEAT)
        self._heat *= damping
        self._tie_breaking_work = TIE_BREAKING_SHARE * self._work_left if by_tardiness else 0.0
