"""One thread's share of the hybrid: it breeds a child, improves it, and breeds the next."""

import numpy as np

from core.solver.graph.candidates import Builder, Candidate
from core.solver.graph.shop import Cost, Ordering
from core.solver.hybrid.improver import Improver
from core.solver.hybrid.initial_plans import InitialPlans, Recipe
from core.solver.hybrid.population import cross
from core.solver.monitor import Monitor

BREEDING_WORK = 300_000
SCOUTING_SHARE = 0.1
"""Of the work, spent on finding a good recipe where there is time to improve only a few plans."""
MOST_SCOUTS = 60
CHILD_HEAT = 0.8
INITIAL_NOISE = 0.3
VISITS = 0.5
"""The share of children whose second parent is from the neighbouring population."""


class SearchThread:
    def __init__(
        self,
        monitor: Monitor,
        initial_plans: InitialPlans,
        improver: Improver,
        number: int,
        total_work: float,
    ) -> None:
        self._monitor, self._initial_plans, self._builder = monitor, initial_plans, Builder(monitor.arrays)
        seed = monitor.settings.seed % 2**64
        self._random = np.random.default_rng([seed, number])
        self.improver = improver
        self.child: Candidate | None = None
        """The one in hand, at its best as far as that matters to the run."""
        self._is_improving, self._heat = False, 1.0
        self._recipe = Recipe()
        self._scouted: Cost | None = None
        few_plans = self.improver.effort > total_work / 2
        self._scouts = int(min(MOST_SCOUTS, SCOUTING_SHARE * total_work / initial_plans.work)) * few_plans

    def adopt(self, plan: Candidate, heat: float) -> None:
        """Makes it the first child, unless scouting finds a better one."""
        self.child, self._heat = plan, heat

    def work(
        self, home: list[Candidate], abroad: list[Candidate], vacancies: int, work: int, work_left: float
    ) -> list[Candidate]:
        """The children that it finished. `home` is its population; `abroad` is the next in the ring."""
        finished: list[Candidate] = []
        while work > 0 and not self._monitor.stop[0]:
            if self._scouts:
                self._scout()
                work -= self._initial_plans.work
                continue
            if not self._is_improving:
                if self.child is None and (len(finished) < vacancies or len(home) + len(finished) < 2):
                    self.child, self._heat = self._initial_plan(), 1.0
                elif self.child is None:
                    self.child, self._heat = self._breed(home + finished, abroad), CHILD_HEAT
                self.improver.start(self.child, self._heat)
                work, self._is_improving = max(1, work - BREEDING_WORK), True
            work, done = self.improver.advance(work, work_left + work, self._monitor.stop)
            if done or self.improver.best_cost() < self._monitor.cost:
                self.child = self._builder.candidate(Ordering(*map(np.copy, self.improver.best)))
            if done and self.child:
                finished.append(self.child)
                self.child, self._is_improving = None, False
        return finished

    def best_cost(self) -> Cost:
        """Of the child in hand, if there is one."""
        if self._is_improving:
            return self.improver.best_cost()
        return self.child.cost if self.child else self._monitor.cost

    def _scout(self) -> None:
        recipe = self._recipe.varied(self._random, self._random.choice([0.3, 0.7, 1.2]))
        plan = self._initial_plans.plan(self._builder, recipe, self._random)
        if self._scouted is None or plan.cost < self._scouted:
            self._recipe, self._scouted = recipe, plan.cost
        if self.child is None or plan.cost < self.child.cost:
            self.child = plan
        self._scouts -= 1

    def _initial_plan(self) -> Candidate:
        recipe = self._recipe._replace(noise=INITIAL_NOISE).varied(self._random, 1.0)
        return self._initial_plans.plan(self._builder, recipe, self._random)

    def _breed(self, home: list[Candidate], abroad: list[Candidate]) -> Candidate:
        one, two = (home[at] for at in self._random.choice(len(home), 2, replace=False))
        if abroad and self._random.random() < VISITS:
            two = abroad[self._random.integers(len(abroad))]
        return self._builder.around_pins(cross(self._monitor.arrays, one, two, self._random))
