"""Cuts a plan's time into periods in which the machines, all together, work equally long."""

from collections import Counter
from collections.abc import Iterable
from functools import cache

import numpy as np
from numpy.typing import NDArray

from core.model.calendar import Calendar
from core.problem.data import Column, ProblemData

Values = NDArray[np.float64]

PERIODS_PER_OPERATION = 3
FEWEST_PERIODS = 16
MOST_PERIODS = 200
MOST_WEEKS = 260
"""Of shifts. Listing them all up to a date such as 2999, which parks an order, would take many seconds."""


class Periods:
    """Converts between ticks, periods and the work of each calendar."""

    def __init__(self, problem: ProblemData, horizon: int, mean_length: float) -> None:
        """The periods reach from the plan's beginning to `horizon`, in ticks, or `MOST_WEEKS` at most."""
        self._begin = problem.past.begin
        self._horizon = max(horizon, self._begin + 1)
        shop = problem.instance
        if any(machine.shifts for machine in shop.machines) or any(worker.shifts for worker in shop.workers):
            self._horizon = min(self._horizon, self._begin + MOST_WEEKS * problem.machines[0].calendar.week)
        self._curve = cache(self._work_curve)
        machines = Counter(machine.calendar for machine in problem.machines)
        self._times = np.unique(np.concatenate([self._curve(calendar)[0] for calendar in machines]))
        work = sum(count * self.worked(calendar, self._times) for calendar, count in machines.items())
        # Time never quite stands still, so that each period has one beginning.
        self._work = work / len(problem.machines) + 1e-6 * (self._times - self._begin)
        count = PERIODS_PER_OPERATION * self._work[-1] / mean_length
        self.count = int(np.clip(count, FEWEST_PERIODS, MOST_PERIODS))
        self.length = float(self._work[-1]) / self.count
        """The ticks that the mean machine works in a period."""
        self.edges = self.ticks(np.arange(self.count + 1.0))

    def ticks(self, periods: Values) -> Values:
        """The instants after so many periods."""
        return np.interp(periods * self.length, self._work, self._times)

    def at(self, ticks: Values | Column) -> Values:
        """How many periods have passed at these instants."""
        return np.interp(ticks, self._times, self._work) / self.length

    def worked(self, calendar: Calendar, ticks: Values) -> Values:
        """The ticks that a calendar works from the beginning up to these instants."""
        return np.interp(ticks, *self._curve(calendar))

    def finished(self, calendar: Calendar, work: Values) -> Values:
        """When a calendar has worked so many ticks."""
        times, worked = self._curve(calendar)
        return np.interp(work - 0.5, worked, times)

    def capacity(self, members: Iterable[tuple[Calendar, int]]) -> Values:
        """The work that a resource can do in each period, in periods.

        Each of its members has a calendar, and an instant from which it is free.
        """
        work = np.zeros(self.count + 1)
        for (calendar, free_from), count in Counter(members).items():
            work += count * self.worked(calendar, np.maximum(self.edges, free_from))
        return np.diff(work) / self.length

    def _work_curve(self, calendar: Calendar) -> tuple[Values, Values]:
        """The instants at which work begins and ends, and the work before each."""
        spans = np.array(list(calendar.working_spans(self._begin, self._horizon)), np.float64).reshape(-1, 2)
        lengths = spans[:, 1] - spans[:, 0]
        after = lengths.cumsum()
        work = np.column_stack([after - lengths, after])
        return np.r_[self._begin, spans.ravel(), self._horizon], np.r_[0, work.ravel(), lengths.sum()]
