"""From a project and an export to the shop as it stands now, with the news and the questions."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeVar

from core.analysis.timeline import Timeline, timeline_of
from core.formats.guesses import listed
from core.formats.report import ExportReport, State
from core.i18n import _
from core.model.cancellation import raise_if_cancelled
from core.model.changes.components import follow_orders
from core.model.instance import Instance, Job, Machine, Part, Worker
from core.model.kinds import Kind, renamed
from core.model.last_export import LastExport
from core.model.news import News, Topic, by_topic
from core.model.project import Plan, Project
from core.model.schedule import Schedule
from core.planning.edits import refuse
from core.planning.matching import realigned
from core.planning.progress.catching_up import catch_up
from core.update.consistency import made_consistent
from core.update.fields import FieldMerger
from core.update.identity import Identities
from core.update.last_export import last_export_of
from core.update.missing import places_filtered_out, settle_missing
from core.update.order_merge import OrderMerge
from core.update.orders import (
    active_lots,
    is_finished,
    is_reported_finished,
    relinked,
    relinked_throughout,
)
from core.update.parts import merged_parts
from core.update.questions import Answers, Interview, Question
from core.update.recorder import Recorder
from core.update.renaming import with_orders_renamed, with_steps_renumbered
from core.update.renumbering import renumbered_steps
from core.update.sides import Sides
from core.update.steps import Export

if TYPE_CHECKING:
    from core.formats.importer import Reading

Owner = TypeVar("Owner", Machine, Worker)
ORDERS_NAMED = 12


@dataclass(frozen=True, slots=True)
class Merge:
    """What an export makes of a project, before the plan is fitted to it."""

    before: Project
    """The project as it was, with today's names and numbers, and with today's export on record."""
    instance: Instance
    """The shop as it stands now. An open question is taken to be answered so that nothing is dropped."""
    news: tuple[News, ...]
    questions: tuple[Question, ...]


def merge(
    project: Project,
    reading: "Reading",
    now: float,
    answers: Answers,
    *,
    overrule: bool = False,
    unlisted: str | None = None,
) -> Merge:
    """Merges an export into the project's data. `reading` is the export, read into `import_base`.

    With `overrule`, the export also holds against reported progress. `unlisted` is "keep" or "remove" for all
    orders that it does not list, those that were entered by hand included.
    """
    shop = reading.valid_instance()
    report = reading.report
    if project.instance.start and shop.start != project.instance.start:
        refuse(_("Update"), _("an update cannot move the plan's start; start the next period instead"))
    if not reading.tables:
        refuse(_("Update"), _("this file is a whole shop, and not an export with tables of orders or steps"))
    interview = Interview(answers)
    project, today = _identified(project, reading, now, interview)
    timeline = timeline_at(project, now)
    recorder = Recorder(project.instance, timeline, shop, overrule, interview)
    order_of = {job.name: job.lot_of for job in project.instance.jobs if job.lot_of}
    lists_finished = any(
        step.state == State.FINISHED for order in report.orders.values() for step in order.steps
    )
    filtered_out = places_filtered_out(timeline.instance, shop, report)
    merger = FieldMerger(shop, order_of)
    export = Export(shop, report, merger, lists_finished, reading.set_aside, filtered_out)
    last = last_export_of(project)
    parts, exported_parts = merged_parts(project.instance.parts, last.parts, export)

    sides = Sides(project, last, today, export, recorder, parts)
    orders = []
    for name in dict.fromkeys([*sides.lots, *today]):
        raise_if_cancelled()
        orders.append(OrderMerge(name, sides))
    keeps_missing = settle_missing(orders, export, interview, unlisted)
    # No export knows the components that were ordered here. They follow their orders.
    unknown = {job.order for job in timeline.instance.jobs if job.made_for} - {*report.orders, *sides.last}
    for order in orders:
        raise_if_cancelled()
        if order.name not in unknown:
            order.record(keeps_missing, removes_typed=unlisted == "remove")
    _end_with_their_orders(orders, unknown)

    news = [item for order in orders for item in order.news]
    assembled = _assembled(timeline.instance, shop, parts, orders, news)
    followed = follow_orders(timeline.instance, assembled, report.served)
    news += [News(Topic.FILE, "", note) for note in followed.notes]
    instance = made_consistent(followed.instance, recorder)
    if project.plan:
        news += _notes([order.name for order in orders if order.goes_by_plan], report)
    exported = tuple(order.exported for order in orders if order.exported)
    digests = {order.name: project.export_digests[order.name] for order in orders if order.keeps_digests}
    before = replace(
        project,
        import_profile=reading.profile,
        last_export=LastExport(shop.time_unit, exported, exported_parts),
        export_digests=digests,
    )
    return Merge(before, instance, by_topic([*news, *recorder.news]), tuple(interview.questions))


def timeline_at(project: Project, now: float) -> Timeline:
    """Returns the plan, over the shop as it would be at that time if all went by the plan."""
    plan = project.plan or Plan(project.instance, Schedule(0, ()))
    instance = catch_up(plan, project.instance, now)
    return timeline_of(instance, replace(realigned(plan, project.instance), vehicles=None))


def _identified(
    project: Project, reading: "Reading", now: float, interview: Interview
) -> tuple[Project, dict[str, Job]]:
    """The project with today's names and numbers, and the export's orders that have work left."""
    shop = reading.valid_instance()
    report = reading.report
    identities = Identities(project, shop, report, now, interview)
    names = identities.renamed(but_not=reading.set_aside)
    project = with_orders_renamed(project, names | identities.reused())
    # A table of progress alone leaves a renamed order's routing under its old name.
    carried = [renamed(job, Kind.JOB, names) for job in shop.jobs if job.name in names]
    listed_jobs = [renamed(job, Kind.JOB, names) for job in shop.jobs if job.name in report.orders]
    today = {job.name: job for job in (*carried, *listed_jobs) if not report.orders[job.name].is_over}
    return with_steps_renumbered(project, renumbered_steps(project, today, report, interview)), today


def _end_with_their_orders(orders: Sequence[OrderMerge], components: Collection[str]) -> None:
    """Cancels what is left of the components of an order that is reported as finished."""
    lots = {order.name: active_lots(order.jobs) for order in orders}
    finished = {name for name, own in lots.items() if own and all(map(is_reported_finished, own))}
    for order in orders:
        jobs = lots[order.name]
        if order.name in components and any(
            job.made_for in finished and not is_finished(job) for job in jobs
        ):
            order.jobs = [replace(job, cancelled=not is_finished(job)) for job in order.jobs]
            order.news.append(
                News(Topic.GONE, order.name, _("Its order is finished, so the rest of it leaves the plan."))
            )


def _assembled(
    old: Instance, shop: Instance, parts: Sequence[Part], orders: Sequence[OrderMerge], news: list[News]
) -> Instance:
    """The shop with the merged jobs in their old places. What waited for an order waits for its lots."""
    jobs = {job.name: job for order in orders for job in order.jobs}
    links = {order.name: [job.name for job in order.jobs] for order in orders}
    links |= {job.name: [job.name] for job in jobs.values() if job.name != job.order}
    in_order = [jobs[name] for name in dict.fromkeys([*(job.name for job in old.jobs), *jobs])]
    return replace(
        shop,
        machines=_with_calendars(shop.machines, old.machines, news),
        workers=_with_calendars(shop.workers, old.workers, news),
        parts=tuple(
            replace(part, operations=tuple(relinked(step, links) for step in part.operations))
            for part in parts
        ),
        jobs=tuple(relinked_throughout(job, links) for job in in_order),
        now=old.now,
        frozen_until=old.frozen_until,
        fixed_trips=old.fixed_trips,
    )


def _with_calendars(new: Sequence[Owner], old: Sequence[Owner], news: list[News]) -> tuple[Owner, ...]:
    """The shop's shifts stay, where it has any. The export's downtime and overtime are added."""
    known = {owner.name: owner for owner in old}
    owners: list[Owner] = []
    for owner in new:
        former = known.get(owner.name)
        if former is None:
            news.append(News(Topic.NEW, owner.name, _("It is added to the shop.")))
            owners.append(owner)
            continue
        shifts = former.shifts or owner.shifts
        if shifts != owner.shifts:
            news.append(
                News(
                    Topic.KEPT, owner.name, _("Its shifts stay as they are, though the export gives others.")
                )
            )
        downtime = tuple(dict.fromkeys(former.downtime + owner.downtime))
        overtime = tuple(dict.fromkeys(former.overtime + owner.overtime))
        owners.append(replace(owner, shifts=shifts, downtime=downtime, overtime=overtime))
    return tuple(owners)


def _notes(by_plan: list[str], report: ExportReport) -> list[News]:
    """What was assumed for want of anything in the export."""
    if not by_plan:
        return []
    if report.has_step_progress:
        text = _("The export gives no progress for these orders, so they are taken to be on plan: {names}")
        text = text.format(names=listed(by_plan, ORDERS_NAMED))
    else:
        text = _("The export says nothing of progress, so the work is taken to have gone as planned.")
    return [News(Topic.FILE, "", text)]
