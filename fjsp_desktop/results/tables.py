"""Which tables of results a plan has. The window and the printed report show the same ones."""

from collections.abc import Callable, Collection, Sequence
from typing import Any, NamedTuple

from core.analysis.figures import Figures
from core.formats.export.plan_tables import has_fleet
from core.i18n import N_, _
from core.model.project import Plan
from core.model.schedule import ScheduledOperation
from fjsp_desktop.gantt.layout.bars import Layout
from fjsp_desktop.gantt.layout.times import Times
from fjsp_desktop.results import columns
from fjsp_desktop.results.orders import job_rows

TITLES = {
    "jobs": N_("Jobs"),
    "machines": N_("Machines"),
    "centres": N_("Centres"),
    "workers": N_("Workers"),
    "tools": N_("Tools"),
    "vehicles": N_("AGVs"),
    "transports": N_("Transports"),
}


class Table(NamedTuple):
    """The content of one table of results."""

    title: str
    columns: list[columns.Column]
    rows: Sequence[Any]


def row_filters(layout: Layout, found: Sequence[ScheduledOperation]) -> dict[str, Callable[[Any], bool]]:
    """Returns a test for each table's rows: whether a row has to do with any operation that was found."""
    jobs = {item.job for item in found}
    machines = {item.machine for item in found}
    centres = {layout.timeline.machines[name].centre for name in machines}
    workers = {item.worker for item in found}
    tools = {layout.routing(item).tool for item in found} if layout.plan.instance.tools else set()
    return {
        "jobs": lambda row: any(job.name in jobs for own in (row, *row.components) for job in own.jobs),
        "machines": lambda row: row.name in machines,
        "centres": lambda row: row.name in centres,
        "workers": lambda row: row.name in workers,
        "tools": lambda row: row.name in tools,
        "vehicles": lambda row: any(trip.job in jobs for trip in layout.timeline.routes.get(row.vehicle, ())),
        "transports": lambda trip: trip.job in jobs,
    }


def result_tables(plan: Plan, totals: Figures, unfolded: Collection[str] | None = None) -> dict[str, Table]:
    """Returns the plan's tables by the keys of `TITLES`, leaving out what the shop does not have."""
    times = Times(plan.instance)
    jobs = job_rows(plan.instance, totals, unfolded)
    # Centres of one machine each would only repeat the machines.
    pooling = sum(row.centre is not None for row in totals.machines) > len(totals.centres)
    centres = totals.centres if pooling else ()
    trips = [] if has_fleet(plan) else [trip for trip in plan.schedule.trips if trip.job]
    contents: dict[str, tuple[list[columns.Column], Sequence[Any]]] = {
        "jobs": (columns.job_columns(times, jobs, totals.chances), jobs),
        "machines": (columns.machine_columns(times, totals.machines, _("Machine")), totals.machines),
        "centres": (columns.machine_columns(times, centres, _("Work centre")), centres),
        "workers": (columns.worker_columns(times), totals.workers),
        "tools": (columns.tool_columns(totals.tools), totals.tools),
        "vehicles": (columns.vehicle_columns(), totals.vehicles),
        "transports": (columns.transport_columns(times), sorted(trips, key=lambda trip: trip.start)),
    }
    return {
        key: Table(_(TITLES[key]), heads, rows)
        for key, (heads, rows) in contents.items()
        if rows or key == "jobs"
    }
