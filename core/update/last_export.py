"""Keeps what the last export said. An update tells by it what the ERP changed, and what the planner typed."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import TYPE_CHECKING

from core.formats.report import OrderReport
from core.model.instance import SECONDS_PER_UNIT, Instance, Job, Moment, Operation
from core.model.kinds import MOMENTS, TIMES, mapped
from core.model.last_export import ExportedOrder, LastExport
from core.model.precedence import awaited_by
from core.model.project import Project
from core.model.validation import validate
from core.planning.matching import match_steps
from core.update.fields import FieldMerger
from core.update.orders import (
    active_lots,
    has_ended,
    is_reported_done,
    key_of,
    orders_of,
    relinked_throughout,
    whole_orders,
    with_operations,
    without_progress,
)
from core.update.scrap import earlier_scrap, scrap_of

if TYPE_CHECKING:
    from core.formats.importer import Reading


def last_export_of(project: Project) -> LastExport:
    """Returns the last export, in the unit that the shop now has. It is empty if there has been none."""
    last = project.last_export
    unit = project.instance.time_unit
    if last is None or last.time_unit not in SECONDS_PER_UNIT:
        return LastExport(unit)
    if last.time_unit == unit:
        return last
    factor = SECONDS_PER_UNIT[last.time_unit] / SECONDS_PER_UNIT[unit]

    def scaled(time: Moment) -> Moment:
        return time if isinstance(time, datetime) else round(time * factor, 3)

    return replace(mapped(last, dict.fromkeys((*TIMES, *MOMENTS), scaled)), time_unit=unit)


def by_name(last: LastExport) -> dict[str, ExportedOrder]:
    """Returns the last export's orders by their names."""
    return {order.job.name: order for order in last.orders}


def exported_order(job: Job, order: OrderReport) -> ExportedOrder:
    """Returns what there is to remember of an order that has just been read."""
    values = with_operations(job, [without_progress(step) for step in job.operations])
    return ExportedOrder(values, has_status=order.state is not None, scrap=scrap_of(order))


def remembered(
    job: Job,
    order: OrderReport,
    last: ExportedOrder | None,
    lots: Sequence[Job],
    unlisted: Sequence[Operation],
    left: Sequence[Operation],
) -> ExportedOrder:
    """Returns what to remember of an order after an update, with the steps that may come back.

    `job` is today's version and `lots` are the shop's. `unlisted` is the last export's version of the steps
    that today's has no work in. `left` is the shop's version of those that have just left the plan.
    """
    today = exported_order(job, order)
    last = last or ExportedOrder(job)
    if not (last.scrap or last.set_aside or last.former_steps or unlisted or left):
        return today
    listed = {"", *map(key_of, job.operations)}
    away = [*last.set_aside, *(replace(step, actual=None) for step in left)]
    set_aside = {key_of(step): step for step in away if key_of(step) not in listed}
    open_steps = {key_of(step) for lot in lots for step in lot.operations if not is_reported_done(step)}
    may_return = (set_aside.keys() | open_steps) - listed
    former = {key_of(step): step for step in (*last.former_steps, *unlisted)}
    return replace(
        today,
        former_steps=tuple(step for key, step in former.items() if key in may_return),
        set_aside=tuple(set_aside.values()),
        scrap=earlier_scrap(order, last.scrap) | scrap_of(order),
    )


def remember_export(project: Project, reading: "Reading") -> Project:
    """Returns the project with an import on record as its last export.

    The product's own workbook is no export: what it holds was typed.
    """
    if reading.instance is None or all(table.own for table in reading.tables):
        return project
    report = reading.report
    last = last_export_of(project)
    jobs = [job for job in reading.instance.jobs if job.name in report.orders]
    orders = by_name(last) | {job.name: exported_order(job, report.orders[job.name]) for job in jobs}
    parts = {part.name: part for part in last.parts}
    parts |= {part.name: part for part in reading.instance.parts if part.name in report.parts}
    if not orders and not parts:
        return project
    digests = {name: own for name, own in project.export_digests.items() if name not in report.orders}
    last = replace(last, orders=tuple(orders.values()), parts=tuple(parts.values()))
    return replace(project, last_export=last, export_digests=digests)


def import_base(project: Project) -> Instance:
    """Returns the shop to read an export into, with its orders as the last export had them.

    What today's export leaves blank thus reads as unchanged, and no typed value is taken for the ERP's.
    """
    instance = project.instance
    own = whole_orders(instance)
    jobs = dict(own)
    for name, order in by_name(last_export_of(project)).items():
        if name in own and order.job.operations:
            jobs[name] = _as_import_base(order, own)
    base = replace(instance, jobs=tuple(jobs.values()), now=None, frozen_until=None, fixed_trips=())
    # A machine or a part that an older export named may since have been removed.
    names = list(jobs)
    for problem in validate(base):
        if len(problem.path) > 1 and problem.path[0] == "jobs":
            name = names[int(problem.path[1])]
            jobs[name] = own[name]
    return replace(base, jobs=tuple(map(_without_holds, jobs.values())))


def _as_import_base(order: ExportedOrder, orders: dict[str, Job]) -> Job:
    job = order.job
    if order.scrap:
        job = replace(job, operations=tuple(replace(step, quantity=None) for step in job.operations))
    return relinked_throughout(job, {name: [] for name in awaited_by(job) if name not in orders})


def _without_holds(job: Job) -> Job:
    if not any(step.on_hold for step in job.operations):
        return job
    return replace(job, operations=tuple(replace(step, on_hold=False) for step in job.operations))


def with_last_export_aligned(project: Project, before: Instance, *, is_next_period: bool = False) -> Project:
    """Changes the last export as a command has changed the shop, which was `before`.

    The command is a return to older data, or the next period. Its changes would otherwise look typed, and
    would stay against the next export.
    """
    old_orders = whole_orders(before)
    new_orders = whole_orders(project.instance)
    old_lots = orders_of(before)
    new_lots = orders_of(project.instance)
    merger = FieldMerger(project.instance)
    last = last_export_of(project)
    orders = []
    for name, order in by_name(last).items():
        # An export with no statuses goes on listing finished work, which must not come back.
        keeps_dropped = is_next_period and not order.has_status
        if name not in old_orders or (name not in new_orders and keeps_dropped):
            orders.append(order)
        elif name in new_orders:
            if is_next_period:
                order = _in_next_period(order, old_lots[name], new_lots[name])
            else:
                order = _with_steps_aligned(order, old_orders[name], new_orders[name], merger)
                job = merger.merged(old_orders[name], order.job, new_orders[name]).record
                order = replace(order, job=job)
            if active_lots(old_lots[name]) and not active_lots(new_lots[name]):
                order = replace(order, withdrawn=tuple(lot.name for lot in new_lots[name]))
            orders.append(order)
    digests = {
        name: own if old_orders.get(name) == new_orders.get(name) else dict.fromkeys(own, "")
        for name, own in project.export_digests.items()
        if name in new_orders or is_next_period
    }
    last_export = project.last_export and replace(last, orders=tuple(orders))
    return replace(project, last_export=last_export, export_digests=digests)


def _in_next_period(order: ExportedOrder, old: list[Job], new: list[Job]) -> ExportedOrder:
    """The order without the finished steps that were dropped, and with running ones set aside whole."""
    carried = {key_of(step) for lot in new for step in lot.operations}
    dropped = {key_of(step) for lot in old for step in lot.operations} - carried
    whole = {
        key_of(step): without_progress(step)
        for lot in old
        for step in lot.operations
        if step.actual and not has_ended(step)
    }
    # A step that is cut down a second time is already set aside whole.
    whole |= {key_of(step): step for step in order.set_aside}
    order = replace(order, set_aside=tuple(step for key, step in whole.items() if key))
    if not order.has_status:
        return order

    def left(steps: tuple[Operation, ...]) -> tuple[Operation, ...]:
        return tuple(step for step in steps if key_of(step) not in dropped)

    job = replace(order.job, operations=left(order.job.operations))
    return replace(order, job=job, former_steps=left(order.former_steps))


def _with_steps_aligned(order: ExportedOrder, old: Job, new: Job, merger: FieldMerger) -> ExportedOrder:
    if old.operations == new.operations:
        return order
    in_old = match_steps(order.job.operations, old.operations)
    in_new = match_steps(old.operations, new.operations)
    steps = []
    for position, step in enumerate(order.job.operations, 1):
        at = in_old.get(position)
        if at is None:
            steps.append(step)
        elif at in in_new:
            was = old.operations[at - 1]
            now = new.operations[in_new[at] - 1]
            step = merger.merged(was, step, now).record
            steps.append(step if was.on_hold == now.on_hold else replace(step, on_hold=now.on_hold))
    returned = [step for at, step in enumerate(new.operations, 1) if at not in in_new.values()]
    job = replace(order.job, operations=tuple(steps))
    return replace(order, job=job, former_steps=(*order.former_steps, *returned))
