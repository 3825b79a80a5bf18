"""One thread's share of the hybrid: it breeds a child, improves it, and breeds the next."""

import numpy as np

from core.solver.dispatch.policy_search import PolicySearch
from core.solver.graph.candidates import Candidate
from core.solver.graph.shop import Cost, Ordering
from core.solver.hybrid.first_plans import DispatchSearch, FirstPlans
from core.solver.hybrid.improver import Improver
from core.solver.hybrid.population import blend, splice
from core.solver.monitor import Monitor

BREEDING_WORK = 300_000
CHILD_HEAT = 0.8
GENTLE_HEAT = 0.4
"""At this, a spliced child or a plan that is to be improved keeps its outline."""
VISITS = 0.5
"""The share of children whose second parent is from the neighbouring population."""


class SearchThread:
    """Breeds and improves one child after another, a generation's work at a time."""

    def __init__(self, monitor: Monitor, first_plans: FirstPlans, improver: Improver, number: int) -> None:
        self._monitor = monitor
        self._first_plans = first_plans
        self.number = number
        self._dispatcher = first_plans.new_dispatcher()
        self._builder = self._dispatcher.builder
        self._random = np.random.default_rng([monitor.settings.seed % 2**64, number])
        self.improver = improver
        self.child: Candidate | None = None
        """The one in hand, at its best as far as that matters to the run."""
        self.dispatch_search: DispatchSearch | None = None
        """While it is set, the child is still being dispatched."""
        self._is_improving = False
        self._heat = 1.0
        self._waits_for_others = False
        self.dispatching_share = first_plans.dispatching_share(number)
        self._dispatches_until = 0.0
        """As a fraction of the run."""
        self._dispatched_heat = GENTLE_HEAT if first_plans.leads_the_search else 1.0

    def adopt(self, plan: Candidate, heat: float | None = None) -> None:
        """Makes this plan the next child."""
        self.child = plan
        self.dispatch_search = None
        self._waits_for_others = False
        self._heat = self._dispatched_heat if heat is None else heat

    def begin_dispatching(self, total_work: float) -> None:
        """Has the thread only dispatch, until it is given a plan to adopt."""
        self.dispatch_search = self._first_plans.dispatch_search(
            self._dispatcher, self._random, self.number, total_work
        )
        self._waits_for_others = True
        self._dispatches_until = self._monitor.fraction_after(self.dispatching_share)

    def work(
        self, home: list[Candidate], abroad: list[Candidate], vacancies: int, work: int, work_left: float
    ) -> list[Candidate]:
        """Works for a generation, and gives the children that it finished.

        `home` is its population, and `abroad` is the next in the ring.
        """
        finished: list[Candidate] = []
        if self._waits_for_others and isinstance(self.dispatch_search, PolicySearch):
            self.dispatch_search.work_left = self._monitor.share_until(self._dispatches_until) * (
                work + work_left
            )
        while work > 0 and not self._monitor.stop[0]:
            if self.dispatch_search and (self.dispatch_search.work_left > 0 or self._waits_for_others):
                work -= self.dispatch_search.step()
            elif self.dispatch_search:
                self.adopt(self.dispatch_search.plan())
            elif self.child is None:
                self._next_child(home + finished, abroad, is_vacant=len(finished) < vacancies)
            else:
                work = self._improve(self.child, work, work_left, finished)
        if self.dispatch_search and self.dispatch_search.cost < self._monitor.cost:
            self.child = self.dispatch_search.plan()
        return finished

    def best_cost(self) -> Cost:
        """Gives the cost of the child in hand, or with none that of the run's best plan."""
        if self._is_improving:
            return self.improver.best_cost()
        return self.child.cost if self.child else self._monitor.cost

    def _next_child(self, home: list[Candidate], abroad: list[Candidate], is_vacant: bool) -> None:
        if not is_vacant and len(home) >= 2:
            self._breed(home, abroad)
            return
        member = self._first_plans.member(self._dispatcher, self._random, self.improver.effort)
        if isinstance(member, Candidate):
            self.adopt(member, 1.0)
        else:
            self.dispatch_search = member

    def _improve(self, child: Candidate, work: int, work_left: float, finished: list[Candidate]) -> int:
        """Improves the child in hand, and gives the work not used."""
        if not self._is_improving:
            self.improver.start(child, self._heat)
            work = max(1, work - BREEDING_WORK)
            self._is_improving = True
        work, done = self.improver.advance(work, work_left + work, self._monitor.stop)
        if done or self.improver.best_cost() < self._monitor.cost:
            self.child = child = self._builder.candidate(Ordering(*map(np.copy, self.improver.best)))
        if done:
            finished.append(child)
            self.child = None
            self._is_improving = False
        return work

    def _breed(self, home: list[Candidate], abroad: list[Candidate]) -> None:
        one, two = (home[at] for at in self._random.choice(len(home), 2, replace=False))
        if abroad and self._random.random() < VISITS:
            two = abroad[self._random.integers(len(abroad))]
        crossover = blend
        heat = CHILD_HEAT
        if self.improver.splice_share and self._random.random() < self.improver.splice_share:
            crossover = splice
            heat = GENTLE_HEAT
        self.adopt(self._builder.around_pins(crossover(self._monitor.arrays, one, two, self._random)), heat)
