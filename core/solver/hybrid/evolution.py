"""The hybrid's generations.

In a generation each thread does a fixed amount of work; a child that needs more goes on in the next. Work is
counted, in units of about a nanosecond, and not timed, and threads meet only between generations. So the
result does not depend on how threads are scheduled.
"""

from functools import partial
from statistics import fmean

import numpy as np

from core.solver.graph.arrays import set_prices
from core.solver.graph.candidates import Builder, Candidate
from core.solver.graph.random import new_rng
from core.solver.hybrid.annealing_improver import AnnealingImprover
from core.solver.hybrid.drafting import DraftingImprover, without_fleet
from core.solver.hybrid.improver import Improver
from core.solver.hybrid.initial_plans import InitialPlans, Recipe
from core.solver.hybrid.population import Population
from core.solver.hybrid.search_thread import SearchThread
from core.solver.hybrid.tabu_improver import TabuImprover
from core.solver.local import tabu
from core.solver.monitor import Monitor

POPULATIONS = 2
GENERATION_WORK = 60_000_000
REPEATABLE_THREADS = 4
"""With a generation limit, the number of searchers may not depend on the threads."""
LARGEST_POPULATION = 30
GENTLE_HEAT = 0.4
"""At this, a plan that is to be improved keeps its outline."""


def hybrid(monitor: Monitor, start: Candidate | None) -> None:
    arrays = monitor.arrays
    set_prices(arrays)
    initial_plans = InitialPlans(arrays)
    first = initial_plans.plan(Builder(arrays), Recipe(), np.random.default_rng(0))
    monitor.offer(first)
    curves = [(monitor.objective(monitor.cost), monitor.objective(monitor.cost))] * POPULATIONS
    if not monitor.report(0, curves):
        return

    count = REPEATABLE_THREADS if monitor.generations else max(POPULATIONS, monitor.threads)
    pace = _Pace(monitor, min(GENERATION_WORK, 2_000_000 + 20_000 * len(arrays.events) ** 2), count)
    total_work = pace.work_left(0)
    searchers = [
        SearchThread(monitor, initial_plans, improver, number, total_work)
        for number, improver in enumerate(_improvers(monitor, first, count))
    ]
    searchers[0].adopt(start or first, GENTLE_HEAT if start else 1.0)
    if start:
        searchers[1].adopt(start, 1.0)
    children = count * total_work / searchers[0].improver.effort
    size = int(np.clip(0.6 * children**0.5, 2, LARGEST_POPULATION))
    populations = [Population(size) for _ in range(POPULATIONS)]

    generation, go_on = 0, True
    while go_on:
        work_left, tasks = max(0.0, pace.work_left(generation) - pace.work), []
        for number, searcher in enumerate(searchers):
            home, abroad = (populations[at % POPULATIONS] for at in (number, number + 1))
            shares = home.members, abroad.members, home.vacancies, pace.work, work_left
            tasks.append(partial(searcher.work, *shares))
        broods = monitor.in_parallel(tasks)
        generation += 1
        for at, population in enumerate(populations):
            brood = [child for children in broods[at::POPULATIONS] for child in children]
            population.admit(brood, monitor.fraction(generation))
            in_hand = [searcher.child for searcher in searchers[at::POPULATIONS] if searcher.child]
            for candidate in (*brood, *in_hand):
                monitor.offer(candidate)
            costs = [member.cost for member in population.members]
            costs = costs or [searcher.best_cost() for searcher in searchers[at::POPULATIONS]]
            values = [monitor.objective(cost) for cost in costs]
            best = min(curves[at][0], *values)
            curves[at] = best, max(best, fmean(values))
        go_on = monitor.report(generation, curves)


def _improvers(monitor: Monitor, first: Candidate, count: int) -> list[Improver]:
    arrays = monitor.arrays
    rng = [new_rng(monitor.settings.seed, number) for number in range(count)]
    if arrays.rules.uses_only(tabu.RULES):
        return [TabuImprover(arrays, own) for own in rng]
    relaxed = without_fleet(arrays, first, monitor.least_makespan)
    return [
        DraftingImprover(arrays, relaxed, own) if relaxed and number % 2 else AnnealingImprover(arrays, own)
        for number, own in enumerate(rng)
    ]


class _Pace:
    """How much work a searcher has left, which the annealer must know to finish cooling in time."""

    def __init__(self, monitor: Monitor, work: int, searchers: int) -> None:
        self._monitor, self.work = monitor, work
        self._began, self._nominal = monitor.seconds(), 1e9 * min(1, monitor.threads / searchers)

    def work_left(self, generation: int) -> float:
        monitor = self._monitor
        if monitor.generations:
            fraction = monitor.fraction(generation)
            return self.work * (generation * (1 - fraction) / fraction if generation else monitor.generations)
        now = monitor.seconds()
        rate = generation * self.work / (now - self._began) if generation > 2 else self._nominal
        return rate * max(0.0, (monitor.time_limit or 0) - now)
