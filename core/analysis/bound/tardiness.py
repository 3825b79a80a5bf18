"""Lower bounds on the weighted tardiness.

The stronger one is a Lagrangian relaxation (Luh and Hoitomt 1993). Machines may do any amount of work at
once, but their time has a price. Whatever the prices, a real plan pays no more than all the time is worth.
So its tardiness is at least what the orders pay in tardiness and prices, each at its cheapest, less that
worth. Prices are raised where work exceeds capacity, and lowered elsewhere.
"""

from math import ceil, gcd
from typing import NamedTuple

import numpy as np

from core.analysis.bound.makespan import time_grain
from core.analysis.bound.pool_hours import Floats, PoolHours
from core.analysis.bound.pools import Pooled, pooled
from core.analysis.bound.slots import Slots
from core.analysis.bound.trees import Trees
from core.model.cancellation import raise_if_cancelled
from core.model.memo import memoized
from core.model.ticks import TICKS_PER_UNIT, to_ticks
from core.problem.data import NEVER, Column, ProblemData
from core.problem.paths import JobPaths, job_paths

MOST_EXACT_MODES = 5_000
MOST_EXACT_MODES_WITH_PRICES = 200_000
"""In a larger shop, jobs are followed from pool to pool and not from machine to machine."""
MOST_PRICED_MODES = 40_000
MOST_LEVELS = 500
MOST_WEEKS = 1_000
"""Past any of these three limits, prices would take many seconds and are not tried."""
LARGEST_EXACT = 2**52
"""Rows of times are laid end to end in floats, which must still hold every tick."""
SECONDS_PER_CELL = 5e-8
SECONDS_PER_ROUND = 5e-4


class _Effort(NamedTuple):
    """How finely prices are searched for and then proven. A cell is one slot of one mode."""

    rounds: int
    search_slots: int
    proof_slots: int
    periods: int

    @classmethod
    def for_modes(cls, modes: int) -> "_Effort":
        search_slots = min(160, max(24, 50_000 // modes))
        return cls(
            rounds=min(60, max(30, 150_000 // modes)),
            search_slots=search_slots,
            proof_slots=min(1_500, max(80, 500_000 // modes)),
            periods=min(32, max(12, search_slots // 4)),
        )


@memoized(latest=1)
def empty_shop_bound(problem: ProblemData) -> float:
    """The weighted tardiness if each job had the shop to itself."""
    return _without_queues(problem, MOST_EXACT_MODES)


def _without_queues(problem: ProblemData, most_exact_modes: int) -> float:
    followed = problem if len(problem.modes.task) <= most_exact_modes else pooled(problem).problem
    late = np.maximum(0, job_paths(followed).completion - problem.jobs.due).tolist()
    weights = map(to_ticks, problem.jobs.weight.tolist())
    return _in_units(problem, sum(weight * ticks for weight, ticks in zip(weights, late, strict=True)))


@memoized(latest=1)
def capacity_bound(problem: ProblemData) -> float:
    """A weighted tardiness that no plan can beat, since machines can only work so many hours."""
    least = _without_queues(problem, MOST_EXACT_MODES_WITH_PRICES)
    if not capacity_bound_seconds(problem):
        return least
    shop = pooled(problem)
    paths = job_paths(shop.problem)
    trees = Trees(shop.problem, paths)
    priced_until = _end_of_queues(shop, paths)
    # An order that begins when all is free again must still end within the time that is laid out.
    end = priced_until + int((paths.completion - problem.jobs.ready).max())
    latest_end = min(MOST_WEEKS * problem.machines[0].calendar.week, LARGEST_EXACT // len(trees.work))
    if len(trees.levels) > MOST_LEVELS or end > latest_end:
        return least
    effort = _Effort.for_modes(len(shop.problem.modes.task))
    hours = PoolHours(shop, paths.head, priced_until, end, effort.periods)
    prices = _prices(Slots(trees, hours, effort.search_slots), hours, _usual_price(problem), effort.rounds)
    paid = Slots(trees, hours, effort.proof_slots).least_cost(prices) + _tardiness_on_way_home(problem, paths)
    worth = float((prices * hours.capacity).sum())
    rounding_error = 1e-9 * (paid + worth)
    bound = (paid - worth - rounding_error) * TICKS_PER_UNIT
    grain = _tardiness_grain(problem)
    return max(least, _in_units(problem, ceil(bound / grain) * grain))


def capacity_bound_seconds(problem: ProblemData) -> float:
    """About how long `capacity_bound` takes. It is 0 where that can only be the bound of an empty shop."""
    if not len(problem.modes.task) or not _usual_price(problem):
        return 0
    modes = len(pooled(problem).problem.modes.task)
    if modes > MOST_PRICED_MODES:
        return 0
    effort = _Effort.for_modes(modes)
    # Laying slots out and proving the bound take about as long as four rounds.
    cells = modes * (effort.rounds * effort.search_slots + 4 * effort.proof_slots)
    return cells * SECONDS_PER_CELL + effort.rounds * SECONDS_PER_ROUND


def _tardiness_grain(problem: ProblemData) -> int:
    """A step that divides the least weighted tardiness, with both weights and times in ticks."""
    jobs = problem.jobs
    lateness = gcd(time_grain(problem), *jobs.due[jobs.due != NEVER].tolist())
    return lateness * gcd(*map(to_ticks, jobs.weight.tolist()))


def _in_units(problem: ProblemData, weighted_ticks: int) -> float:
    """The tardiness of the whole shop, from that of its open jobs with both weights and times in ticks."""
    return round(weighted_ticks / TICKS_PER_UNIT**2 + problem.past.tardiness, 6)


def _tardiness_on_way_home(problem: ProblemData, paths: JobPaths) -> float:
    """In ticks, the weighted tardiness of the jobs that have no task left, and so are in no tree."""
    jobs = problem.jobs
    tardiness = jobs.weight * np.maximum(0, paths.completion - jobs.due)
    return float(tardiness[np.diff(jobs.first_task) == 0].sum())


def _usual_price(problem: ProblemData) -> float:
    """What a machine's time would be worth if all orders were late and shared the machines evenly."""
    return float(problem.jobs.weight[problem.jobs.due != NEVER].sum()) / len(problem.machines)


def _end_of_queues(shop: Pooled, paths: JobPaths) -> int:
    """About when all pools have done their work, with a fifth to spare. It only steers the search."""
    problem = shop.problem
    modes = problem.modes
    work = 1.2 * problem.workloads / np.diff(problem.tasks.first_mode)[modes.task]
    latest_first = np.argsort(-paths.head)
    end = int(paths.completion.max())
    for first, members in shop.members.items():
        own = latest_first[modes.machine[latest_first] == first]
        still_to_come: Column = (work[own].cumsum() / len(members)).astype(np.int64)
        ends = problem.machines[first].longest_hours.finish_all(paths.head[own], still_to_come)
        end = int(ends.max(initial=end))
    return end


def _prices(slots: Slots, hours: PoolHours, usual_price: float, rounds: int) -> Floats:
    """By pool and period, prices that make the bound high: a subgradient search with shrinking steps."""
    prices = np.zeros_like(hours.capacity)
    mean_prices = np.zeros_like(prices)
    mean_excess = np.zeros_like(prices)
    for step in np.geomspace(1, 0.04, rounds).tolist():
        raise_if_cancelled()
        excess = (slots.cheapest_load(prices) - hours.capacity) / np.maximum(1, hours.full_capacity)
        # Like orders all choose the same period, and another in the next round, so rounds are averaged.
        mean_excess += 0.3 * (excess - mean_excess)
        # A price moves in proportion to itself, as good ones differ a hundredfold between shops.
        scale = 0.7 * prices + 0.1 * usual_price
        prices = np.maximum(0, prices + step * np.minimum(mean_excess, 3) * scale)
        prices[:, -1] = 0  # the last period has no end
        mean_prices += 0.3 * (prices - mean_prices)
    return mean_prices
