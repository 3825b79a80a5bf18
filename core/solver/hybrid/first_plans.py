"""The hybrid's plans before any are bred: the very first, the best dispatched, and the first members."""

import numpy as np

from core.problem.rules import Rule
from core.solver.dispatch import greedy_plans
from core.solver.dispatch.greedy_plans import GreedyPlans, GreedySearch, GreedySettings
from core.solver.dispatch.policy_search import PolicySearch
from core.solver.dispatch.priorities import Dispatcher, Priorities
from core.solver.graph.arrays import ShopArrays
from core.solver.graph.candidates import Builder, Candidate
from core.solver.graph.shop import Ordering
from core.solver.local import tabu

DispatchSearch = PolicySearch | GreedySearch
DISPATCHING_SHARE = 0.1
DISPATCHING_SHARE_FOR_DUE_DATES = 0.45
"""Of a thread's work, what goes to dispatching where there is time to improve only a few plans."""
LONG_DISPATCHING_SHARE = 0.88
"""For due dates and many jobs, that of every second thread. Annealing may then gain much, or nothing."""
MANY_JOBS = 150
"""With so many jobs, each thread gets few tries at dispatching, so all go on from the best one."""
MEMBER_SHARE = 0.3
"""For due dates, what a population's first member gets in dispatching, beside the work of improving it."""
NOISE = 0.3
PACED_SHARE = 0.8
MOST_GREEDY_EVENTS = 30_000


def suits_greedy(arrays: ShopArrays) -> bool:
    """Whether the shop is plain and small enough for the greedy rule."""
    return arrays.rules.uses_only(greedy_plans.RULES) and len(arrays.events) <= MOST_GREEDY_EVENTS


def suits_targets(arrays: ShopArrays) -> bool:
    """Whether dispatching by the relaxation's targets leads the search.

    It decides which orders are late. But annealing chooses an oven's loads far better.
    """
    return arrays.objective.counts_tardiness and Rule.OVENS not in arrays.rules and len(arrays.operations) > 0


class FirstPlans:
    """Makes first plans for all threads, each of which brings its own dispatcher."""

    def __init__(self, arrays: ShopArrays) -> None:
        self._arrays = arrays
        self._priorities = Priorities(arrays)
        self.suits_pacing = arrays.rules.uses_only(tabu.RULES) and not len(arrays.shop.side_constraints)
        self.leads_the_search = suits_targets(arrays)
        self._greedy = GreedyPlans(arrays) if suits_greedy(arrays) else None

    def new_dispatcher(self) -> Dispatcher:
        """Makes a dispatcher for one thread."""
        return Dispatcher(self._arrays, self._priorities)

    def first(self) -> Candidate:
        """Gives the better plan of the two dispatching rules, at their default settings."""
        dispatcher = self.new_dispatcher()
        dispatcher.simulate(dispatcher.default)
        plans = [dispatcher.plan()]
        if self._greedy:
            plans.append(self._greedy.plan(dispatcher.builder, GreedySettings(), np.random.default_rng(0)))
        return min(plans, key=lambda plan: plan.cost)

    def paced(self, plan: Candidate) -> Candidate:
        """Gives a plan on the same machines, in which each job spreads its steps over the whole time.

        It is a long plan, since machines wait for jobs. Yet where jobs are about as long as machines are
        busy, a tabu search gets much further from it than from a plan in which no machine ever waits.
        """
        arrays = self._arrays
        problem = self._arrays.problem
        lengths = arrays.shop.modes["length"][plan.ordering.mode[arrays.operations]].astype(np.float64)
        done = np.concatenate([[0], np.cumsum(lengths)])
        before = done[problem.jobs.first_task[problem.tasks.job]]
        after = done[problem.jobs.first_task[problem.tasks.job + 1]]
        halfway = (done[:-1] + lengths / 2 - before) / np.maximum(1, after - before)
        order = arrays.operations[np.argsort(halfway, kind="stable")]
        return Builder(arrays).candidate(Ordering(order, plan.ordering.mode))

    def dispatching_share(self, number: int) -> float:
        """Of the work of thread `number`, the share that goes to its `dispatch_search`."""
        if not self.leads_the_search:
            return DISPATCHING_SHARE
        if number % 2 and len(self._arrays.shop.jobs) >= MANY_JOBS:
            return LONG_DISPATCHING_SHARE
        return DISPATCHING_SHARE_FOR_DUE_DATES

    def dispatch_search(
        self, dispatcher: Dispatcher, random: np.random.Generator, number: int, work: float
    ) -> DispatchSearch:
        """Starts a search for a good dispatched plan, for thread `number` with so much work in all."""
        if self._greedy and not number % 2:
            return GreedySearch(self._greedy, dispatcher.builder, random, DISPATCHING_SHARE * work)
        return PolicySearch(
            dispatcher, random, self.dispatching_share(number) * work, with_targets=self.leads_the_search
        )

    def member(
        self, dispatcher: Dispatcher, random: np.random.Generator, effort: float
    ) -> DispatchSearch | Candidate:
        """Gives a plan unlike the others, or a search that will give one."""
        if self._greedy:
            plan = self._greedy.plan(
                dispatcher.builder, GreedySettings(noise=NOISE).varied(random, 1.0), random
            )
            return self.paced(plan) if self.suits_pacing and random.random() < PACED_SHARE else plan
        work = MEMBER_SHARE * effort if self._arrays.objective.counts_tardiness else 0.0
        return PolicySearch(dispatcher, random, max(1.0, work), NOISE)
