"""Finds the work that a query names."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from core.model.schedule import ScheduledOperation, Trip
from fjsp_desktop.common.finding import Query, matching
from fjsp_desktop.gantt.layout.bars import Kind, Layout, Mask


@dataclass(frozen=True, eq=False)
class Found:
    """The bars and the operations that match a query."""

    bars: Mask
    operations: list[ScheduledOperation]
    """By start."""


class Search:
    """Finds work in one layout. Its index is made for the first query, as most plans are never searched."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout

    def find(self, query: Query) -> Found:
        """Returns the work that matches all of the query."""
        layout = self._layout
        hits = np.ones(len(self._operations), np.bool_)
        for term in query.terms:
            named = np.zeros_like(hits)
            named[[at for name in matching(term, self._names) for at in self._names[name]]] = True
            hits &= named
        if query.late_only or query.at_risk:
            late = {entry.job.name for entry in layout.jobs if query.late_only and entry.lateness}
            late |= {entry.job.name for entry in layout.jobs if query.at_risk and entry.is_at_risk}
            hits &= np.array([item.job in late for item in self._operations], np.bool_)
        # The extra entry is for the bars of no operation.
        bars = np.append(hits, False)[self._operation_of_bar]
        return Found(bars, [self._operations[at] for at in np.flatnonzero(hits).tolist()])

    @cached_property
    def _operations(self) -> list[ScheduledOperation]:
        return sorted(self._layout.plan.schedule.operations, key=lambda item: item.start)

    @cached_property
    def _operation_of_bar(self) -> NDArray[np.intp]:
        """Each bar's index in `_operations`, or -1."""
        layout = self._layout
        number = {(item.job, item.step): at for at, item in enumerate(self._operations)}

        def served(item: ScheduledOperation | Trip | None) -> int:
            """A trip belongs to the operation that it delivers to, and the way home to the last."""
            if item is None or item.job is None:
                return -1
            step = item.step or 0
            own = number.get((item.job, step))
            return number.get((item.job, step - 1), -1) if own is None else own

        indices = np.array([served(bar.item) for bar in layout.bars], np.intp)
        indices[layout.kind <= Kind.WAIT] = -1
        return indices

    @cached_property
    def _names(self) -> dict[str, list[int]]:
        """Every name that an operation can be found by, with the operations that bear it."""
        timeline = self._layout.timeline
        names = defaultdict(list)
        for at, item in enumerate(self._operations):
            job = timeline.jobs[item.job]
            step = job.operations[item.step - 1]
            centre = timeline.machines[item.machine].centre
            order = job.name, job.lot_of, job.part, job.customer, job.family, *job.details.values()
            for name in (*order, item.machine, centre, item.worker, step.tool, step.name, step.family):
                if name:
                    names[name].append(at)
        return names
