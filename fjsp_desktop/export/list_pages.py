"""The shop floor's lists of what is still to do: one per machine, and one per AGV or of all transports."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from PySide6.QtCore import QSizeF

from core.analysis.trip_rules import vehicle_name
from core.formats.export.plan_tables import Dispatch, Drive, PlanTables, has_fleet
from core.i18n import _
from core.model.instance import Actual, Moment
from core.model.project import Plan
from fjsp_desktop.common.moments import moment_units
from fjsp_desktop.export.pages import Page
from fjsp_desktop.export.table_pages import table_pages
from fjsp_desktop.gantt.layout.times import Times
from fjsp_desktop.results.columns import Column


def list_pages(plan: Plan, body: QSizeF) -> Iterator[Page]:
    instance, tables, times = plan.instance, PlanTables(plan), Times(plan.instance)
    now = moment_units(instance.now, instance) if instance.now else None

    def when(moment: Moment) -> str:
        return times.moment(moment_units(moment, instance))

    def pages(title: str, columns: list[Column], rows: Sequence[Any]) -> Iterator[Page]:
        if now:
            title = _("{title}, from {time}").format(title=title, time=times.moment(now))
        used = [
            column for column in columns if not rows or any(column.value(row) is not None for row in rows)
        ]
        return table_pages(title, used, rows, body)

    for machine, work in tables.dispatch_lists().items():
        title = _("Dispatch list: {machine}").format(machine=machine)
        yield from pages(title, _dispatch_columns(times, when), [row for row in work if not _is_done(row)])

    def coming(drives: list[Drive]) -> list[Drive]:
        return [row for row in drives if not now or moment_units(row.end, instance) > now]

    if has_fleet(plan):
        for vehicle, drives in tables.trip_lists().items():
            title = _("Trip list: {vehicle}").format(vehicle=vehicle_name(vehicle))
            yield from pages(title, _trip_columns(when), coming(drives))
    elif plan.schedule.trips:
        yield from pages(_("Transports"), _trip_columns(when), coming(tables.transports()))


def _actual(row: Dispatch) -> Actual | None:
    return row.job.operations[row.step - 1].actual


def _is_done(row: Dispatch) -> bool:
    actual = _actual(row)
    return actual is not None and actual.end is not None


def _dispatch_columns(times: Times, when: Callable[[Moment], str]) -> list[Column]:
    return [
        Column(_("Start"), lambda row: row.start, when),
        Column(_("End"), lambda row: row.end, when),
        Column(_("Job"), lambda row: row.job.name),
        Column(_("Step"), lambda row: row.step),
        Column(_("Operation"), lambda row: row.operation or None),
        Column(_("Quantity"), lambda row: row.job.quantity),
        Column(_("Setup before"), lambda row: row.setup, times.duration),
        Column(_("Goes to"), lambda row: row.next_place),
        Column(_("State"), lambda row: _("Running") if _actual(row) else None),
    ]


def _trip_columns(when: Callable[[Moment], str]) -> list[Column]:
    return [
        Column(_("Start"), lambda row: row.start, when),
        Column(_("End"), lambda row: row.end, when),
        Column(_("From"), lambda row: row.origin),
        Column(_("To"), lambda row: row.destination),
        Column(_("Carries"), lambda row: _("(empty)") if row.job is None else row.job),
    ]
