"""Finds the work that a query names."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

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
    """An index of a layout's names, made on any thread so that a keystroke only has to compare them."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._operations = sorted(layout.plan.schedule.operations, key=lambda item: item.start)
        number = {(item.job, item.step): at for at, item in enumerate(self._operations)}

        def served(item: ScheduledOperation | Trip | None) -> int:
            """A trip belongs to the operation that it delivers to, and the way home to the last."""
            job, step = (item.job or "", item.step or 0) if item else ("", 0)
            return number.get((job, step), number.get((job, step - 1), -1))

        self._operation_of_bar = np.array([served(bar.item) for bar in layout.bars], np.intp)
        self._operation_of_bar[layout.kind <= Kind.WAIT] = -1
        self._names = self._index_names()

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

    def _index_names(self) -> dict[str, list[int]]:
        """Returns every name that an operation can be found by, with the operations that bear it."""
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
