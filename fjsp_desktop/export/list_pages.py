"""The shop floor's lists of what is still to do: per machine, worker and AGV, or of all transports."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from PySide6.QtCore import QSizeF

from core.analysis.trip_rules import vehicle_name
from core.formats.export.plan_tables import Dispatch, Drive, PlanTables, has_fleet
from core.i18n import _
from core.model.instance import Moment
from core.model.project import Plan
from core.model.ticks import format_units
from fjsp_desktop.common.moments import moment_units
from fjsp_desktop.export.load_columns import load_column, once_per_load
from fjsp_desktop.export.pages import Page
from fjsp_desktop.export.shared_pages import Table, shared_pages
from fjsp_desktop.export.tool_columns import tool_columns
from fjsp_desktop.gantt.layout.times import Times
from fjsp_desktop.results.columns import Column, used_columns


def list_pages(plan: Plan, body: QSizeF) -> Iterator[Page]:
    """Yields the pages of all the plan's lists."""
    return shared_pages(_("Dispatch lists"), _lists(plan), body)


def _lists(plan: Plan) -> Iterator[Table]:
    instance = plan.instance
    tables = PlanTables(plan)
    times = Times(plan.instance)
    now = moment_units(instance.now, instance) if instance.now else None

    def when(moment: Moment) -> str:
        return times.moment(moment_units(moment, instance))

    def table(title: str, columns: list[Column], rows: Sequence[Any]) -> Table:
        if now:
            title = _("{title}, from {time}").format(title=title, time=times.moment(now))
        # An empty list still gets a heading, of the columns that every shop has.
        used = used_columns(columns, rows) if rows else columns[:3]
        return Table(title, used, rows)

    machines = {machine.name: machine for machine in instance.machines}
    for name, work in tables.dispatch_lists().items():
        centre = machines[name].centre
        title = _("Outside work: {machine}") if machines[name].unlimited else _("Dispatch list: {machine}")
        place = name if centre in (None, name) else _("{title} ({unit})").format(title=name, unit=centre)
        columns = _dispatch_columns(times, when, Column(_("Worker"), lambda row: row.worker))
        yield table(title.format(machine=place), columns, _open(work))
    for name, work in tables.worker_lists().items():
        columns = _dispatch_columns(times, when, Column(_("Machine"), lambda row: row.machine.name))
        yield table(_("Work list: {worker}").format(worker=name), columns, _open(work))

    def coming(drives: list[Drive]) -> list[Drive]:
        return [row for row in drives if not now or moment_units(row.end, instance) > now]

    if has_fleet(plan):
        for vehicle, drives in tables.trip_lists().items():
            title = _("Trip list: {vehicle}").format(vehicle=vehicle_name(vehicle))
            yield table(title, _trip_columns(when), coming(drives))
    elif plan.schedule.trips:
        yield table(_("Transports"), _trip_columns(when), coming(tables.transports()))


def _open(work: list[Dispatch]) -> list[Dispatch]:
    return [row for row in work if row.routing.actual is None or row.routing.actual.end is None]


def _dispatch_columns(times: Times, when: Callable[[Moment], str], partner: Column) -> list[Column]:
    """`partner` is the worker on a machine's list, and the machine on a worker's."""
    return [
        once_per_load(Column(_("Start"), lambda row: row.start, when)),
        once_per_load(Column(_("End"), lambda row: row.end, when)),
        Column(_("Job"), lambda row: row.job.name),
        Column(_("Lot of"), lambda row: row.job.lot_of),
        Column(_("Step"), lambda row: row.routing.number or row.step),
        Column(_("Operation"), lambda row: row.operation or None),
        Column(_("Quantity"), lambda row: row.job.quantity_of(row.routing), format_units),
        Column(_("Transfer quantity"), lambda row: row.routing.send_ahead, format_units),
        Column(_("Size"), lambda row: row.routing.size if row.load else None, format_units),
        load_column(),
        once_per_load(Column(_("Family"), lambda row: row.job.family_of(row.routing))),
        once_per_load(Column(_("Setup before"), lambda row: row.setup, times.work)),
        partner,
        Column(
            _("Worker until"), lambda row: None if row.worker_until == row.end else row.worker_until, when
        ),
        *tool_columns(lambda row: row.routing.tool, times.work),
        Column(_("Wait after"), lambda row: row.routing.wait or None, times.duration),
        Column(_("Goes to"), lambda row: row.next_place),
        Column(_("State"), lambda row: _("Running") if row.routing.actual else None),
    ]


def _trip_columns(when: Callable[[Moment], str]) -> list[Column]:
    return [
        Column(_("Start"), lambda row: row.start, when),
        Column(_("End"), lambda row: row.end, when),
        Column(_("From"), lambda row: row.origin),
        Column(_("To"), lambda row: row.destination),
        Column(_("Carries"), lambda row: _("(empty)") if row.job is None else row.job),
        Column(_("AGV loads"), lambda row: row.loads),
    ]
