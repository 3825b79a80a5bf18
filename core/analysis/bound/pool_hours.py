"""The working time of all pools of machines, laid end to end on one axis and cut into periods.

With one axis, a single `np.interp` converts the times of tasks on any mix of pools.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from core.analysis.bound.pools import Pooled
from core.model.calendar import Calendar
from core.problem.data import Column

Floats = NDArray[np.float64]


class PoolHours:
    """Converts between ticks and positions on the axis, from time zero up to `end`.

    Each pool's time from its soonest start up to `priced_until` is cut into `periods`, and one more period
    takes the rest. Early ones are shorter, since most of the queueing that no plan can avoid comes early.
    """

    def __init__(self, shop: Pooled, heads: Column, priced_until: int, end: int, periods: int) -> None:
        problem = shop.problem
        self.end = end
        used = np.unique(problem.modes.machine)
        self._zeros = np.zeros(len(problem.machines), np.int64)
        self._zeros[used] = np.arange(len(used)) * (end + 1)
        begins = np.full(len(problem.machines), priced_until)
        np.minimum.at(begins, problem.modes.machine, heads)
        tables: dict[Calendar, tuple[Floats, Floats]] = {}
        times = []
        worked = []
        edges = []
        capacities = []
        for first in used.tolist():
            hours = problem.machines[first].longest_hours
            if hours not in tables:
                tables[hours] = _working_time_table(hours, end)
            times.append(self._zeros[first] + tables[hours][0])
            worked.append(self._zeros[first] + tables[hours][1])
            begin = hours.worked(int(begins[first]))
            own_edges = np.append(_period_edges(begin, hours.worked(priced_until), periods), end)
            edges.append(self._zeros[first] + own_edges)
            frees = [hours.worked(shop.free_from[at]) for at in shop.members[first]]
            capacities.append(np.diff(np.maximum.outer(frees, own_edges).sum(axis=0)))
        self._times = np.concatenate(times)
        self._worked = np.concatenate(worked)
        self._edges = np.array(edges)
        self.capacity = np.array(capacities)
        """By pool and period, the working time of all its machines together."""
        self.full_capacity = np.diff(self._edges) * [[len(shop.members[first])] for first in used.tolist()]
        """The same, as if no machine were still taken by earlier work."""

    def zero(self, machines: Column) -> Column:
        """The position of time zero on each of these machines."""
        return self._zeros[machines]

    def position(self, zero: Column, times: Floats | Column) -> Floats:
        """How far the pools with these `zero`s have worked by these times."""
        return np.interp(zero + np.clip(times, 0, self.end), self._times, self._worked)

    def latest_time(self, zero: Column, positions: Floats) -> Floats:
        """The last time at which the pools with these `zero`s have worked no further than these positions."""
        positions = np.clip(positions, zero, zero + self.end)
        at = np.searchsorted(self._worked, positions, "right") - 1
        return np.minimum(self._times[at] - zero + positions - self._worked[at], self.end)

    def paid_until(self, prices: Floats) -> Callable[[Floats], Floats]:
        """The function that gives what one machine's time costs up to a position, at these prices."""
        paid = np.zeros_like(self._edges)
        np.cumsum(prices * np.diff(self._edges), axis=1, out=paid[:, 1:])
        return lambda positions: np.interp(positions, self._edges.ravel(), paid.ravel())

    def load(self, ends: Floats, lengths: Floats, shares: Floats) -> Floats:
        """By pool and period, the machine time that is taken by work of these ends, lengths and shares."""
        edges = self._edges.ravel()
        events = np.concatenate([ends - lengths, ends])
        changes = np.concatenate([shares, -shares])
        following = np.minimum(np.searchsorted(edges, events), len(edges) - 1)
        running = np.bincount(following, changes, len(edges)).cumsum()
        in_part = np.bincount(following, changes * (edges[following] - events), len(edges))
        loads = running[:-1] * np.diff(edges) + in_part[1:]
        return np.append(loads, 0).reshape(self._edges.shape)[:, :-1]


def _working_time_table(hours: Calendar, end: int) -> tuple[Floats, Floats]:
    """The times at which work starts or stops, and the working time up to each."""
    times = sorted({0, end, *(edge for span in hours.working_spans(0, end) for edge in span)})
    return np.array(times, np.float64), np.array([hours.worked(time) for time in times], np.float64)


def _period_edges(begin: int, end: int, periods: int) -> Floats:
    return begin + (end - begin) * np.linspace(0, 1, periods + 1) ** 1.5
