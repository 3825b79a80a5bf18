"""Replanning in which a change to the work in hand must pay for itself. Later work is all but free.

Later work is dispatched anew behind the work in hand. The annealer then goes on from that plan or from the
earlier one, with a price on every change.
"""

from functools import partial
from itertools import cycle, islice

import numpy as np

from core.model.calendar import Clock
from core.model.schedule import Schedule
from core.model.ticks import to_ticks
from core.solver.dispatch.kept_start import KeptStart
from core.solver.dispatch.policy_search import PolicySearch
from core.solver.dispatch.priorities import Dispatcher, Priorities, usual_hours
from core.solver.graph.arrays import ShopArrays
from core.solver.graph.candidates import Builder, Candidate
from core.solver.graph.random import new_rng
from core.solver.graph.shop import Cost, Ordering, Records
from core.solver.hybrid.annealing_improver import AnnealingImprover
from core.solver.hybrid.budget import WorkBudget
from core.solver.hybrid.first_plans import MANY_JOBS, suits_targets
from core.solver.local.energy import difference_of
from core.solver.monitor import Monitor

IN_HAND_SECONDS = 16 * 3600
"""Of working time: two shifts."""
PRICE = 0.5
"""What a change of weight 1 must gain at a steadiness of one half.

It counts mean operations: of one job's lateness, or of one machine's share of the makespan.
"""
IN_HAND = 4.0
"""The weight of a change to the work in hand, in a plan that goes on beyond it.

It is only 1 for work that the news has delayed by more than a mean operation: its slot is lost anyway.
"""
LATER = 0.01
"""And that of a change to later work, which so is not rearranged for nothing."""
DISPATCHING_SHARE = 0.4
DISPATCHING_SHARE_FOR_MANY_JOBS = 0.8
"""Of the run, what goes to dispatching the later work anew."""
HEATS = (0.5, 2.0, 8.0)
"""Of the rounds, in turn. Across nights and weekends, a gain may take several moves that gain nothing."""
ROUND_WORK = 2_000
"""Times the square of the events. After so much, a search starts again from the best plan of all."""
RETURNS = 0.2


def price_of_change(arrays: ShopArrays, steadiness: float) -> float:
    """Gives what one change must gain at this steadiness, in the objective's ticks."""
    shop = arrays.shop
    scale = shop.jobs["weight"].mean() if shop.counts_tardiness else 1 / shop.machines
    return PRICE * arrays.mean_length * scale * (steadiness / max(1e-3, 1 - steadiness)) ** 2


def in_hand_until(arrays: ShopArrays) -> int:
    """Gives when the next two shifts end."""
    problem = arrays.problem
    clock = Clock(problem.instance)
    now = max(0, clock.ticks(problem.instance.now or 0))
    return usual_hours(problem).finish(now, clock.ticks_in(IN_HAND_SECONDS))


def steady_replan(
    monitor: Monitor, start: Candidate, earlier: Records, steadiness: float, handed_out: Schedule
) -> None:
    """Leaves the monitor with the plan whose objective and changes together cost least."""
    arrays = monitor.arrays
    budget = WorkBudget(monitor)
    price = price_of_change(arrays, steadiness)
    builder = Builder(arrays)

    def charged(cost: Cost, difference: float) -> tuple[float, ...]:
        return cost.missed, monitor.objective(cost) + round(price * difference), cost.makespan

    def charged_plan(plan: Candidate) -> tuple[float, ...]:
        return charged(builder.build(plan.ordering), difference_of(arrays.shop, builder.graph.nodes, earlier))

    def charged_search(improver: AnnealingImprover) -> tuple[float, ...]:
        return charged(improver.best_cost(), improver.search.state[0]["best_difference"])

    starts = [start]
    has_time = monitor.fraction(0) < 1  # preparing a large plant may use up a short limit
    if _weigh_by_shift(arrays, earlier, handed_out) and steadiness < 1 and has_time:
        starts.append(_with_later_work_anew(monitor, budget, start))
    best = min(starts, key=charged_plan)
    lowest = charged_plan(best)
    monitor.settle_on(best)

    improvers = [
        AnnealingImprover(arrays, new_rng(monitor.settings.seed, at)) for at in range(budget.threads)
    ]
    for improver, plan in zip(improvers, cycle(starts)):
        improver.search.earlier[:] = earlier
        improver.search.state["price"] = price
        improver.search.state["returns"] = RETURNS
        improver.effort = ROUND_WORK * len(arrays.events) ** 2 + 300_000
        improver.start(plan, HEATS[0])
    generation = monitor.generation
    heats = islice(cycle(HEATS), 1, None)
    while monitor.report(generation, [(monitor.objective(best.cost),) * 2]):
        left = budget.work_left(generation)
        results = monitor.in_parallel(
            [partial(own.advance, budget.work, left, monitor.stop) for own in improvers]
        )
        generation += 1
        leader = min(improvers, key=charged_search)
        if charged_search(leader) < lowest:
            lowest = charged_search(leader)
            best = builder.candidate(Ordering(*map(np.copy, leader.best)))
            monitor.settle_on(best)
        for improver, (_unused, is_done) in zip(improvers, results, strict=True):
            if is_done:
                improver.start(best, next(heats))


def _weigh_by_shift(arrays: ShopArrays, earlier: Records, handed_out: Schedule) -> bool:
    """Sets the weights of `earlier`. False, with nothing changed, if the whole plan is in hand."""
    until = in_hand_until(arrays)
    task_of = arrays.problem.task_of
    factors = np.full(len(arrays.operations), IN_HAND)
    hours = usual_hours(arrays.problem)
    ends = earlier["end"][arrays.operations].tolist()
    for bar in handed_out.operations:
        task = task_of.get((bar.job, bar.step))
        if task is None:
            continue
        if to_ticks(bar.start) >= until:
            factors[task] = LATER
        elif hours.worked(ends[task]) - hours.worked(to_ticks(bar.end)) > arrays.mean_length:
            factors[task] = 1
    if LATER not in factors:
        return False
    earlier["weight"][arrays.operations] *= factors
    if len(arrays.shop.side_constraints):
        earlier["weight"][arrays.shop.side_constraints["worker_booking"][arrays.operations]] *= factors
    return True


def _with_later_work_anew(monitor: Monitor, budget: WorkBudget, start: Candidate) -> Candidate:
    """The best plan that dispatching finds behind the work in hand."""
    arrays = monitor.arrays
    kept_start = KeptStart(arrays, start, in_hand_until(arrays))
    priorities = Priorities(arrays)
    share = DISPATCHING_SHARE
    if suits_targets(arrays) and len(arrays.shop.jobs) >= MANY_JOBS:
        share = DISPATCHING_SHARE_FOR_MANY_JOBS
    until = monitor.fraction_after(share)
    work = share * max(1.0, budget.work_left(0))
    randoms = (np.random.default_rng([monitor.settings.seed % 2**64, at]) for at in range(budget.threads))
    dispatch_searches = [
        PolicySearch(
            Dispatcher(arrays, priorities, kept_start), random, work, with_targets=suits_targets(arrays)
        )
        for random in randoms
    ]

    def advance(dispatch_search: PolicySearch) -> None:
        left = budget.work - dispatch_search.step()
        while left > 0 and dispatch_search.work_left > 0 and not monitor.stop[0]:
            left -= dispatch_search.step()

    while True:
        monitor.in_parallel([partial(advance, dispatch_search) for dispatch_search in dispatch_searches])
        go_on = monitor.report(monitor.generation + 1, [(monitor.objective(monitor.cost),) * 2])
        work = monitor.share_until(until) * budget.work_left(monitor.generation)
        if not go_on or work <= 0:
            break
        for dispatch_search in dispatch_searches:
            dispatch_search.work_left = work
    return min(dispatch_searches, key=lambda dispatch_search: dispatch_search.cost).plan()
