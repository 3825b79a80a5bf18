"""When each order would be done, and at what cost, if machines had no limit but a price for each period.

Each task has a row of candidate ends, which cut time into its *slots*. If a task ends in some slot, the task
before it must end by a slot that is known beforehand. So the cheapest choice of slots is a running minimum
along each branch of a tree.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.analysis.bound.pool_hours import Floats, PoolHours
from core.analysis.bound.trees import Level, Trees
from core.model.cancellation import raise_if_cancelled
from core.problem.data import Column


@dataclass(frozen=True, slots=True)
class _LevelSlots:
    """The slots of one level. Each table has a column for each slot, and most have a row for each mode."""

    ends: Floats
    """Where the mode ends at the latest, on the axis of `PoolHours`."""
    barred: Floats
    """Infinite where it cannot end that soon, and otherwise 0."""
    soonest: Floats
    length: Column
    share: Floats
    last_allowed: Column
    """By task and slot of its successor, its own last possible slot, as an index into a flattened table."""

    def charges(self, paid_until: Callable[[Floats], Floats], ends: Floats) -> Floats:
        """What each mode pays for its machine if it ends at these positions."""
        return self.share * (paid_until(ends) - paid_until(ends - self.length))


class Slots:
    """`count` slots for each task. They are narrowest around the last end at which its order is on time."""

    def __init__(self, trees: Trees, hours: PoolHours, count: int) -> None:
        problem = trees.problem
        modes = problem.modes
        self._trees = trees
        self._hours = hours
        self._zero = hours.zero(modes.machine)[:, None]
        self._soonest = hours.position(self._zero, trees.paths.head[:, None]) + modes.length[:, None]
        times = self._candidate_ends(count)
        self._root_ends = times[trees.levels[0].tasks]
        self._levels: list[_LevelSlots] = []
        successor_starts = None
        for level in trees.levels:
            raise_if_cancelled()
            own_times = times[level.tasks]
            last_allowed = np.zeros(0, np.int64)
            if successor_starts is not None:
                deadlines = successor_starts[level.parents] - trees.lag[level.tasks, None]
                last_allowed = self._slots_of(own_times, deadlines)
            ends, successor_starts = self._ends_and_starts(level, own_times)
            soonest = self._soonest[level.modes]
            slots = _LevelSlots(
                ends=np.maximum(ends, soonest),
                barred=np.where(ends < soonest, np.inf, 0),
                soonest=soonest,
                length=modes.length[level.modes, None],
                share=trees.share[level.modes, None],
                last_allowed=last_allowed,
            )
            self._levels.append(slots)

    def _ends_and_starts(self, level: Level, times: Floats) -> tuple[Floats, Floats]:
        """For tasks that end by these times: each mode's position then, and each task's latest start."""
        zero = self._zero[level.modes]
        by_mode = times[level.owners]
        ends = self._hours.position(zero, by_mode)
        starts = self._hours.latest_time(zero, ends - self._trees.work[level.modes, None])
        return ends, -level.least(-np.minimum(by_mode, starts))

    def _on_time_ends(self) -> Floats:
        """By task, its last end at which the order is on time, or no later than it has to be."""
        trees = self._trees
        problem = trees.problem
        jobs = problem.tasks.job[trees.levels[0].tasks]
        due = np.clip(problem.jobs.due[jobs], trees.paths.completion[jobs], self._hours.end)
        deadlines = due[:, None].astype(np.float64)
        ends = np.zeros((len(problem.tasks.job), 1))
        for level in trees.levels:
            if len(level.parents):
                deadlines = deadlines[level.parents]
            ends[level.tasks] = deadlines - trees.lag[level.tasks, None]
            _positions, deadlines = self._ends_and_starts(level, ends[level.tasks])
        return ends

    def _candidate_ends(self, count: int) -> Floats:
        """By task and slot, in ticks.

        All tasks have the same spacing in working time, so that little is lost from one to the next.
        """
        hours = self._hours
        first_modes = self._trees.problem.tasks.first_mode[:-1]
        zero = self._zero[first_modes]
        on_time = self._on_time_ends()
        middle = hours.position(zero, on_time)
        before = np.sqrt(np.maximum(0, middle - self._soonest[first_modes]))
        after = np.sqrt(hours.position(zero, np.array(hours.end)) - middle)
        step = max(1, (before + after).max() / (count - 2))
        steps = np.arange(count) - np.ceil(before / step)
        ends = hours.latest_time(zero, middle + np.sign(steps) * np.rint((steps * step) ** 2))
        ends = np.where(steps == 0, np.maximum(0, on_time), ends)
        ends[:, -1] = hours.end
        return np.maximum.accumulate(ends, axis=1)

    def _slots_of(self, ends: Floats, times: Floats) -> Column:
        """For each row's times, the first of that row's ends that is no sooner, as a flat index."""
        offsets = np.arange(len(ends))[:, None] * (self._hours.end + 1)
        return np.searchsorted((offsets + ends).ravel(), offsets + np.maximum(0, times))

    def _tardiness(self, ends: Floats) -> Floats:
        """The weighted tardiness, in ticks, if the roots end at these times."""
        trees = self._trees
        roots = trees.levels[0].tasks
        jobs = trees.problem.tasks.job[roots, None]
        completion = np.maximum(ends + trees.lag[roots, None], trees.paths.completion[jobs])
        return trees.problem.jobs.weight[jobs] * np.maximum(0, completion - trees.problem.jobs.due[jobs])

    def least_cost(self, prices: Floats) -> float:
        """What tardiness and machine time cost at least, wherever within its slot each task ends."""
        # The prices are split into a part that only rises with time and one that only falls. No charge is
        # below the first at the slot's beginning plus the second at its end.
        rising = np.maximum(0, np.diff(prices, prepend=0)).cumsum(axis=1)
        paid_rising = self._hours.paid_until(rising)
        paid_falling = self._hours.paid_until(prices - rising)
        costs = []
        for slots in self._levels:
            beginnings = np.hstack([slots.soonest, slots.ends[:, :-1]])
            charges = slots.charges(paid_rising, beginnings) + slots.charges(paid_falling, slots.ends)
            costs.append(np.maximum(0, charges) + slots.barred)
        before_all = np.full((len(self._root_ends), 1), -np.inf)
        tardiness = self._tardiness(np.hstack([before_all, self._root_ends]))
        within = (self._cheapest_by_slot(costs)[0] + tardiness[:, :-1]).min(axis=1)
        after_all = tardiness[:, -1]
        return float(np.minimum(within, after_all).sum())

    def cheapest_load(self, prices: Floats) -> Floats:
        """By pool and period, the load of the cheapest plan in which each task ends where a slot does."""
        paid_until = self._hours.paid_until(prices)
        costs = [slots.charges(paid_until, slots.ends) + slots.barred for slots in self._levels]
        cheapest = self._cheapest_by_slot(costs)
        chosen = (cheapest[0] + self._tardiness(self._root_ends)).argmin(axis=1)
        work = []
        for level, slots, cost, by_slot in zip(
            self._trees.levels, self._levels, costs, cheapest, strict=True
        ):
            if len(level.parents):
                least = by_slot.take(slots.last_allowed[np.arange(len(level.tasks)), chosen[level.parents]])
                chosen = (by_slot <= least[:, None]).argmax(axis=1)
            cells = np.arange(len(level.modes)), chosen[level.owners]
            modes = np.lexsort((cost[cells], level.owners))[level.first_mode]
            work.append([slots.ends[cells][modes], slots.length[modes, 0], slots.share[modes, 0]])
        return self._hours.load(*np.hstack(work))

    def _cheapest_by_slot(self, costs: list[Floats]) -> list[Floats]:
        """By level, task and slot, the least cost of the task and all before it, if it ends by that slot."""
        levels = self._trees.levels
        totals = [level.least(cost).copy() for level, cost in zip(levels, costs, strict=True)]
        for depth in reversed(range(len(levels))):
            np.minimum.accumulate(totals[depth], axis=1, out=totals[depth])
            if depth:
                by_successor_slot = totals[depth].take(self._levels[depth].last_allowed)
                levels[depth].add_to_parents(by_successor_slot, totals[depth - 1])
        return totals
