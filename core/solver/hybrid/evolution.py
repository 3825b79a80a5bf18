"""The hybrid's generations. In each, every thread does a fixed amount of work, by its `WorkBudget`."""

from functools import partial
from statistics import fmean

import numpy as np

from core.solver.dispatch.policy_search import PolicySearch
from core.solver.graph.arrays import set_prices
from core.solver.graph.candidates import Candidate
from core.solver.graph.random import new_rng
from core.solver.hybrid.annealing_improver import AnnealingImprover
from core.solver.hybrid.budget import WorkBudget
from core.solver.hybrid.due_date_improver import DueDateImprover, suits_due_date_tabu
from core.solver.hybrid.first_plans import MANY_JOBS, FirstPlans
from core.solver.hybrid.fleet_relaxation import RelaxedFleetImprover, without_fleet
from core.solver.hybrid.improver import Improver
from core.solver.hybrid.population import Population
from core.solver.hybrid.search_thread import GENTLE_HEAT, SearchThread
from core.solver.hybrid.tabu_improver import TabuImprover, suits_tabu
from core.solver.hybrid.window_improver import WindowImprover, suits_windows
from core.solver.monitor import Monitor

POPULATIONS = 2
LARGEST_POPULATION = 30


def hybrid(monitor: Monitor, start: Candidate | None) -> None:
    """Searches until the run is over, and leaves the best plan with the monitor.

    `start` is a plan to improve.
    """
    set_prices(monitor.arrays)
    first_plans = FirstPlans(monitor.arrays)
    first = first_plans.first()
    monitor.offer(first)
    curves = [(monitor.objective(monitor.cost), monitor.objective(monitor.cost))] * POPULATIONS
    if not monitor.report(0, curves):
        return

    budget = WorkBudget(monitor)
    total_work = budget.work_left(0)
    searchers = [
        SearchThread(monitor, first_plans, improver, number)
        for number, improver in enumerate(_improvers(monitor, first, budget.threads, total_work))
    ]
    dispatching = []
    if searchers[0].improver.effort > total_work / 2:
        dispatching = searchers
        for searcher in searchers:
            searcher.begin_dispatching(total_work)
    else:
        _hand_out(searchers[:2], first_plans, first, start)
    children = budget.threads * total_work / searchers[0].improver.effort
    size = int(np.clip(0.6 * children**0.5, 2, LARGEST_POPULATION))
    populations = [Population(size) for _ in range(POPULATIONS)]

    generation = 0
    go_on = True
    while go_on:
        work_left = max(0.0, budget.work_left(generation) - budget.work)
        tasks = []
        for number, searcher in enumerate(searchers):
            home = populations[number % POPULATIONS]
            abroad = populations[(number + 1) % POPULATIONS]
            shares = home.members, abroad.members, home.vacancies, budget.work, work_left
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
        if dispatching:
            dispatching = _coordinate_dispatching(monitor, dispatching, first_plans, first, start)
        go_on = monitor.report(generation, curves)


def _coordinate_dispatching(
    monitor: Monitor,
    dispatching: list[SearchThread],
    plans: FirstPlans,
    first: Candidate,
    start: Candidate | None,
) -> list[SearchThread]:
    """Gives the threads that go on dispatching. The others take the best plan that was dispatched."""
    searches = {searcher: searcher.dispatch_search for searcher in dispatching if searcher.dispatch_search}
    leader = min(searches.values(), key=lambda search: search.cost)
    # Threads that were to stop at the same time wait for each other.
    unfinished = {searcher.dispatching_share for searcher, search in searches.items() if search.work_left > 0}
    finished = [searcher for searcher in dispatching if searcher.dispatching_share not in unfinished]
    if finished:
        _hand_out(finished, plans, leader.plan() if leader.cost < first.cost else first, start)
    if len(monitor.arrays.shop.jobs) >= MANY_JOBS:
        for search in searches.values():
            if isinstance(search, PolicySearch) and isinstance(leader, PolicySearch):
                search.follow(leader)
    return [searcher for searcher in dispatching if searcher not in finished]


def _hand_out(
    searchers: list[SearchThread], plans: FirstPlans, dispatched: Candidate, start: Candidate | None
) -> None:
    """Gives each thread its first child.

    A plan to improve goes to the first, and to others if nothing beats it.

    Where it suits the shop, every second thread starts from a paced plan instead.
    """
    for searcher in searchers:
        if start and not searcher.number:
            searcher.adopt(start, GENTLE_HEAT)
        elif searcher.number % 2 and plans.suits_pacing:
            searcher.adopt(plans.paced(dispatched))
        else:
            searcher.adopt(start if start and start.cost < dispatched.cost else dispatched)


def _improvers(monitor: Monitor, first: Candidate, count: int, total_work: float) -> list[Improver]:
    arrays = monitor.arrays
    rng = [new_rng(monitor.settings.seed, number) for number in range(count)]
    if suits_tabu(arrays):
        kind = WindowImprover if suits_windows(arrays) else TabuImprover
        return [kind(arrays, own) for own in rng]
    if suits_due_date_tabu(arrays):
        return [DueDateImprover(arrays, own) for own in rng]
    relaxed = None
    # With due dates every delay counts, so fitting the trips in would lose more than relaxing gains.
    if not arrays.objective.counts_tardiness:
        relaxed = without_fleet(arrays, first, monitor.least_makespan)
    improvers: list[Improver] = []
    for number, own in enumerate(rng):
        if relaxed and number % 2:
            improvers.append(RelaxedFleetImprover(arrays, relaxed, own))
            continue
        annealer = AnnealingImprover(arrays, own)
        if not relaxed:
            annealer.fit_runs_to(total_work)
        improvers.append(annealer)
    return improvers
