"""The results per order. An order that was split into lots gets a row that sums them up.

Components are folded under their order.
"""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from core.analysis.figures import Figures, JobFigures
from core.analysis.order_states import OrderState, state_of_cancelled, state_of_lots
from core.i18n import ngettext
from core.model.components import top_orders
from core.model.instance import Instance, Job
from core.model.memo import memoized
from fjsp_desktop.common.moments import moment_units


class JobRow(NamedTuple):
    """A row of the table of jobs: a job, or the sum of an order's lots."""

    figures: JobFigures
    jobs: tuple[Job, ...]
    """One, or all the lots of an order."""
    lots: tuple["JobRow", ...] = ()
    is_planned: bool = True
    """False if it is on hold, or was cancelled before it began. Only its due date means anything then."""
    components: tuple["JobRow", ...] = ()
    mark: str = ""
    """What stands before its name: an arrow if it has components, or the indent of a component."""

    @property
    def name(self) -> str:
        return self.figures.name

    @property
    def late(self) -> bool:
        return self.figures.late

    @property
    def is_sum(self) -> bool:
        """Whether it sums up the lots of an order."""
        return bool(self.lots)

    @property
    def lot_of(self) -> str | None:
        """The order that it is a lot of, if any."""
        return None if self.is_sum else self.jobs[0].lot_of

    @property
    def title(self) -> str:
        """Its name as the table shows it, with its indent and its number of lots."""
        if not self.is_sum:
            return self.mark + self.name
        text = ngettext("{order} ({count} lot)", "{order} ({count} lots)", len(self.lots))
        return self.mark + text.format(order=self.name, count=len(self.lots))


@memoized(latest=1)
def order_rows(instance: Instance, totals: Figures) -> list[JobRow]:
    """Returns a row for each order: the late ones, worst first, then those on time, then the finished."""
    planned = {figures.name: figures for figures in totals.jobs}
    groups = defaultdict(list)
    for job in instance.jobs:
        row = JobRow(planned[job.name], (job,)) if job.name in planned else _unplanned(instance, job)
        is_lot = job.lot_of is not None
        groups[is_lot, job.order].append(row)
    every = [_sum_of(name, rows) if split else rows[0] for (split, name), rows in groups.items()]
    tops = top_orders(instance.jobs)
    components = defaultdict(list)
    for row in every:
        components[tops.get(row.jobs[0].name)].append(row)
    orders = [row._replace(components=tuple(components.get(row.name, ()))) for row in components[None]]
    return sorted(orders, key=_urgency)


def job_rows(instance: Instance, totals: Figures, unfolded: Collection[str] | None = None) -> list[JobRow]:
    """Returns each order followed by its lots, and by its components if it is in `unfolded`.

    For printing, pass None: the rows then have no arrows and no components.
    """
    rows = []
    for order in order_rows(instance, totals):
        if unfolded is None or not order.components:
            rows += [order, *order.lots]
        elif order.name in unfolded:
            rows += [order._replace(mark="▾ "), *order.lots]
            rows += [component._replace(mark="      ") for component in order.components]
        else:
            rows += [order._replace(mark="▸ "), *order.lots]
    return rows


def _urgency(row: JobRow) -> tuple[bool, float]:
    lateness = (row.figures.lateness or 0) if row.late else 0
    return row.figures.state.is_finished, -lateness


def _unplanned(instance: Instance, job: Job) -> JobRow:
    state = state_of_cancelled(job) if job.cancelled else OrderState.ON_HOLD
    due = None if job.due is None or job.cancelled else moment_units(job.due, instance)
    return JobRow(JobFigures(job.name, 0, 0, due, None, 0, 0, state), (job,), is_planned=False)


def _sum_of(name: str, lots: list[JobRow]) -> JobRow:
    """An order is as late as its latest lot, and has waited as long as the lot that waited longest."""
    state = state_of_lots(lot.figures.state for lot in lots)
    jobs = tuple(lot.jobs[0] for lot in lots)
    each = [lot.figures for lot in lots if lot.is_planned]
    if not each or state is OrderState.ON_HOLD:
        figures = replace(lots[0].figures, name=name, lateness=None, state=state)
        return JobRow(figures, jobs, tuple(lots), is_planned=False)
    latest = max(
        (row for row in each if row.due is not None), key=lambda row: row.lateness or 0, default=each[0]
    )
    figures = JobFigures(
        name,
        start=min(row.start for row in each),
        finish=max(row.finish for row in each),
        due=latest.due,
        lateness=latest.lateness,
        waiting=max(row.waiting for row in each),
        agv_waiting=max(row.agv_waiting for row in each),
        state=state,
        is_component=latest.is_component,
    )
    return JobRow(figures, jobs, tuple(lots))
