"""`update`: from a project and an export to the project as it stands now, and the news."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from core.analysis.feasibility import check
from core.analysis.timeline import Timeline
from core.formats.importer import Reading
from core.formats.report import OrderReport, State
from core.i18n import _
from core.model.calendar import Clock
from core.model.instance import Instance, Job, Machine, Worker
from core.model.problems import InputError, PinsMissedError
from core.model.project import Plan, Project
from core.model.schedule import Schedule
from core.model.wording import when
from core.planning.catching_up import catch_up
from core.planning.edits import map_operations, refuse
from core.planning.events import release_warning
from core.planning.matching import realigned
from core.planning.pushing import pushed
from core.update import digests
from core.update.lots import shared_out, with_order_fields
from core.update.news import News, Topic, by_topic
from core.update.orders import changed_fields, import_base, orders_of, relinked
from core.update.records import Recorder
from core.update.repairs import repaired
from core.update.steps import Routings

Owner = TypeVar("Owner", Machine, Worker)


@dataclass(frozen=True, slots=True)
class Update:
    project: Project
    """Its plan is the old one, pushed later where it has to be, and out of date if a pin is in the way."""
    news: tuple[News, ...]
    notes: tuple[str, ...]
    """What was assumed for want of anything in the export."""


def update(
    project: Project, reading: Reading, now: float, *, overrule: bool = False, unlisted: str | None = None
) -> Update:
    """`reading` is the export, read into `import_base` of the project's shop.

    With `overrule`, the export also holds against reported progress. `unlisted` is "keep" or "remove"
    for all orders that it does not list; by default, only those that were typed by hand are kept.
    """
    if reading.valid_instance().start != project.instance.start and project.instance.start:
        refuse(_("Update"), _("an update cannot move the plan's start; start the next period instead"))
    if not reading.tables:
        refuse(_("Update"), _("this file is a whole shop, and not an export with tables of orders or steps"))
    merger = _Merger(project, reading, line_at(project, now), overrule, unlisted)
    instance = repaired(merger.instance(), merger.recorder)
    known = merger.digests_with(instance)
    result = replace(following(project, instance), import_profile=reading.profile, export_digests=known)
    return Update(result, by_topic([*merger.news, *merger.recorder.news]), merger.notes())


def line_at(project: Project, now: float) -> Timeline:
    """The shop at that time if all went by its plan, with that plan."""
    plan = project.plan or Plan(project.instance, Schedule(0, ()))
    try:
        instance = catch_up(plan, project.instance, now)
    except InputError:
        instance = _past_pins(plan, project.instance, now)
    return Timeline(instance, replace(realigned(plan, project.instance), vehicles=None))


def _past_pins(plan: Plan, instance: Instance, now: float) -> Instance:
    """A pin that a breakdown has overtaken must not block the news. `repaired` loosens it, and says so."""
    pins = {job.name: [step.pin for step in job.operations] for job in instance.jobs}
    free = map_operations(instance, lambda _job, _step, operation: replace(operation, pin=None))
    return map_operations(
        catch_up(plan, free, now),
        lambda job, step, own: own if own.actual else replace(own, pin=pins[job.name][step - 1]),
    )


def following(project: Project, instance: Instance) -> Project:
    """With this data, and the plan giving way to it."""
    if project.plan is None:
        return replace(project, instance=instance)
    schedule = realigned(project.plan, instance)
    try:
        if check(instance, schedule):
            plan = Plan(instance, pushed(instance, schedule), gave_way=True)
        else:
            plan = Plan(instance, schedule, gave_way=project.plan.gave_way)
    except PinsMissedError:
        plan = project.plan
    return replace(project, instance=instance, plan=plan)


class _Merger:
    def __init__(
        self, project: Project, reading: Reading, line: Timeline, overrule: bool, unlisted: str | None
    ) -> None:
        self._shop, self._report, self._line = reading.valid_instance(), reading.report, line
        self._base = {job.name: job for job in import_base(project.instance).jobs}
        self._wanted = {job.name: job for job in self._shop.jobs}
        self._last, self._unlisted, self._has_plan = (
            project.export_digests,
            unlisted,
            project.plan is not None,
        )
        self.digests = dict(digests.with_digests(project, reading).export_digests)
        self.recorder = Recorder(project.instance, line, self._shop, overrule)
        self.news: list[News] = []
        self._silent: list[str] = []
        self._present = digests.digest(line.now)
        orders = self._report.orders.values()
        self._lists_all = "orders" in self._report.tables or any(order.has_routing for order in orders)

    def instance(self) -> Instance:
        old, shop = self._line.instance, self._shop
        orders = {name: self._order(name, lots) for name, lots in orders_of(old).items()}
        orders |= {job.name: self._new(job) for job in shop.jobs if job.name not in orders}
        jobs = {job.name: job for own in orders.values() for job in own}
        names = {name: [job.name for job in own] for name, own in orders.items()}
        names |= {job.name: [] for job in old.jobs if job.name not in jobs}
        self.digests = {
            name: own for name, own in self.digests.items() if name in orders or name in self._report.orders
        }
        in_order = [jobs[name] for name in dict.fromkeys([*self._line.jobs, *jobs]) if name in jobs]
        return replace(
            shop,
            machines=self._with_calendars(shop.machines, old.machines),
            workers=self._with_calendars(shop.workers, old.workers),
            parts=tuple(
                replace(p, operations=tuple(relinked(s, names) for s in p.operations)) for p in shop.parts
            ),
            jobs=tuple(
                replace(relinked(job, names), operations=tuple(relinked(s, names) for s in job.operations))
                for job in in_order
            ),
            now=old.now,
            frozen_until=old.frozen_until,
            fixed_trips=old.fixed_trips,
        )

    def digests_with(self, instance: Instance) -> dict[str, digests.OrderDigests]:
        """Marks the orders in which the finished update has a started step on no machine."""
        known = dict(self.digests)
        for job in instance.jobs:
            name, started = job.lot_of or job.name, self.recorder.started.get(job.name, ())
            if name in known and not all(job.operations[at - 1].actual for at in started):
                known[name] = {**known[name], digests.UNPLACED: self._present}
        return known

    def notes(self) -> tuple[str, ...]:
        if not self._silent or not self._has_plan:
            return ()
        if not self._report.has_step_progress:
            return (_("The export says nothing of progress, so the work is taken to have gone as planned."),)
        text = _("The export gives no progress for these orders, so they are taken to be on plan: {names}")
        return (text.format(names=", ".join(self._silent[:12]) + " …" * (len(self._silent) > 12)),)

    def _new(self, job: Job) -> list[Job]:
        order = self._report.orders.get(job.name) or OrderReport(job.name)
        last = self._last.get(job.name, {})
        if digests.knows_steps(last) and order.state is None:
            self._note(
                Topic.KEPT, job.name, _("It has left the shop, and stays out, as the export gives no status.")
            )
            return []
        text = _("Quantity {quantity:,}").format(quantity=job.quantity)
        if job.due is not None:
            text = _("{order}, due {time}").format(
                order=text, time=when(self._shop, Clock(self._shop).ticks(job.due))
            )
        self._note(Topic.NEW, job.name, f"{job.part}: {text}" if job.part else text)
        new = self.recorder.job(job, Routings(order, job.operations, {}, self._report).steps(None))
        return [new] if new else []

    def _order(self, name: str, lots: list[Job]) -> list[Job]:
        order, wanted, last = self._report.orders.get(name), self._wanted.get(name), self._last.get(name, {})
        if order is None:
            return self._absent(name, lots)
        if order.state in (State.CANCELLED, State.HELD):
            is_held = order.state == State.HELD
            return self._withdrawn(name, lots, _("It is on hold.") if is_held else _("It is cancelled."))
        if digests.WITHDRAWN in last and wanted:
            self._note(Topic.NEW, name, _("It is back in the export."))
            lots = [replace(lot, cancelled=False) for lot in lots]
        if all(lot.cancelled for lot in lots):
            if wanted:
                self._note(Topic.KEPT, name, _("It was cancelled here, but the export still lists it."))
            return lots
        if wanted:
            lots = with_order_fields(
                lots, changed_fields(self._shop, self._base[name], wanted, last, self._report, self.news)
            )
        live = [lot for lot in lots if not lot.cancelled]
        routings = Routings(order, wanted.operations if wanted else (), last, self._report)
        steps = {lot.name: routings.steps(lot) for lot in live}
        self.news += routings.news
        if len(lots) > 1:
            shared_out(lots, self.recorder.recorded, steps, wanted.quantity if wanted else 0)
        if wanted and order.state and all(_is_finished(lot) for lot in live):
            steps[live[-1].name][-1] = replace(steps[live[-1].name][-1], is_open=True)
        if all(step.said.state is None for own in steps.values() for step in own):
            self._silent.append(name)
        is_repeated = last.get(digests.UNPLACED) == self._present
        jobs = [
            lot if lot.cancelled else self.recorder.job(lot, steps[lot.name], is_repeated) for lot in lots
        ]
        if not wanted and not all(_is_reported_finished(self.recorder.recorded[lot.name]) for lot in live):
            self._note(Topic.FINISHED, name, _("All its steps are finished."))
        return [job for job in jobs if job]

    def _absent(self, name: str, lots: list[Job]) -> list[Job]:
        live = [lot for lot in lots if not lot.cancelled]
        if all(_is_finished(self.recorder.recorded[lot.name]) for lot in live):
            return lots
        is_typed = bool(self._last) and name not in self._last
        if not self._lists_all or self._unlisted == "keep" or (is_typed and self._unlisted != "remove"):
            self._silent.append(name)
            if self._lists_all:
                self._note(Topic.KEPT, name, _("It is not in the export, but stays in the plan."))
            return lots
        if all(map(_is_finished, live)):
            self._note(Topic.FINISHED, name, _("It is no longer listed, and by the plan it is finished."))
            return lots
        return self._withdrawn(name, lots, _("It is no longer listed, and leaves the plan."))

    def _withdrawn(self, name: str, lots: list[Job], why: str) -> list[Job]:
        """What has been done stays on record. Work that only the plan has running frees its machine."""
        if all(lot.cancelled for lot in lots):
            self.digests[name] = self._last.get(name, {})
            return lots
        self.digests[name] = {digests.WITHDRAWN: ""}
        warnings = [release_warning(self._line.instance, lot.name) for lot in lots]
        self._note(Topic.GONE, name, " ".join(filter(None, [why, *warnings[:1]])))

        def cancelled(lot: Job) -> Job:
            steps = (
                replace(step, actual=None)
                if step.actual and step.actual.assumed and step.actual.end is None
                else step
                for step in lot.operations
            )
            return replace(lot, cancelled=True, operations=tuple(steps))

        return list(map(cancelled, lots))

    def _with_calendars(self, new: Sequence[Owner], old: Sequence[Owner]) -> tuple[Owner, ...]:
        """The shop's shifts stay. The export's downtime and overtime are added to the shop's."""
        known = {owner.name: owner for owner in old}
        owners: list[Owner] = []
        for owner in new:
            if (former := known.get(owner.name)) is None:
                self._note(Topic.NEW, owner.name, _("It is added to the shop."))
                owners.append(owner)
                continue
            if former.shifts != owner.shifts:
                self._note(
                    Topic.KEPT, owner.name, _("Its shifts stay as they are, though the export gives others.")
                )
            downtime = tuple(dict.fromkeys(former.downtime + owner.downtime))
            overtime = tuple(dict.fromkeys(former.overtime + owner.overtime))
            owners.append(replace(owner, shifts=former.shifts, downtime=downtime, overtime=overtime))
        return tuple(owners)

    def _note(self, topic: Topic, subject: str, text: str) -> None:
        self.news.append(News(topic, subject, text))


def _is_finished(job: Job) -> bool:
    return (actual := job.operations[-1].actual) is not None and actual.end is not None


def _is_reported_finished(job: Job) -> bool:
    return _is_finished(job) and not any(step.actual and step.actual.assumed for step in job.operations[-1:])
