"""One order's way through an update: it is new, goes on, is held, finishes, leaves the plan or comes back."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from core.formats.report import OrderReport, State, StepReport
from core.i18n import _
from core.model.calendar import Clock
from core.model.instance import Job, Operation, Part
from core.model.last_export import ExportedOrder, LastExport
from core.model.news import News, Topic
from core.model.precedence import awaited_by
from core.model.project import Project
from core.model.wording import when
from core.planning.changes.events import release_warning
from core.planning.progress.corrections import is_reported
from core.update.fields import first_version
from core.update.last_export import by_name, exported
from core.update.lots import LotSteps, share_progress, share_quantities, share_sizes, with_order_fields
from core.update.migration import recovered, was_withdrawn
from core.update.orders import (
    Waiting,
    active_lots,
    has_ended,
    is_finished,
    is_reported_done,
    is_reported_finished,
    key_of,
    orders_of,
    whole_orders,
)
from core.update.parts import merged_routing
from core.update.questions import KEEP, NONE, Ask
from core.update.recorder import Recorder
from core.update.scrap import earlier_scrap, less_scrap, scrap_of, shortage_news
from core.update.steps import Export, Leaving, Routings, Step
from core.update.wording import order_news, step_title


class Sides:
    """The three sides of the merge, each by the order's name, and what all orders share."""

    def __init__(
        self,
        project: Project,
        last: LastExport,
        today: Mapping[str, Job],
        export: Export,
        recorder: Recorder,
        parts: Sequence[Part],
    ) -> None:
        self.last = by_name(last)
        self.digests = project.export_digests
        self.today = today
        self.mine = whole_orders(project.instance)
        self.lots = orders_of(recorder.timeline.instance)
        """With the progress that the plan assumes by now."""
        self.export = export
        self.recorder = recorder
        self.parts = {part.name: part for part in parts}
        self.exported_parts = {part.name: part for part in export.shop.parts}
        self.waiting: dict[str, dict[str, None]] = {}
        """By order, those that wait for it."""
        for job in (*self.mine.values(), *today.values()):
            for name in awaited_by(job):
                self.waiting.setdefault(name, {})[job.name] = None
        report = export.report
        self.lists_all = "orders" in report.tables or any(
            order.has_routing for order in report.orders.values()
        )
        """A table of progress alone need not list every order."""


class OrderMerge:
    """Making one lines up the order's steps. `record` then gives its `jobs`, `news` and `memory`."""

    def __init__(self, name: str, sides: Sides) -> None:
        self.name = name
        self.jobs: list[Job] = sides.lots.get(name, [])
        self.news: list[News] = []
        self.memory: ExportedOrder | None = sides.last.get(name)
        self.goes_by_plan = False
        self.keeps_digests = name in sides.digests
        self._sides = sides
        self._recorder = sides.recorder
        self._report = sides.export.report.orders.get(name)
        self._today = sides.today.get(name)
        self._was_exported = self.memory is not None or self.keeps_digests
        self._steps: LotSteps = {}
        if self._report and self._today:
            self._today = self._completed(self._today, self._report)
            self._recall(self._today)
        if self.jobs and self._report and not self._is_ended_early(self._report):
            self._line_up(self._report)

    @property
    def open_steps(self) -> int:
        """By the plan, and if an export has listed the order."""
        steps = [step for lot in active_lots(self.jobs) for step in lot.operations if not has_ended(step)]
        return len(steps) if self._was_exported else 0

    @property
    def was_listed_open(self) -> bool:
        """Whether the last export had it, with work left."""
        is_open = not all(is_finished(self._recorder.recorded[lot.name]) for lot in active_lots(self.jobs))
        return self._was_exported and is_open and not (self.memory and self.memory.is_missing)

    @property
    def has_vanished(self) -> bool:
        return self._report is None and self.was_listed_open and self._should_be_listed()

    @property
    def missing_steps(self) -> int:
        """Of the open ones, those that today's export lacks."""
        if self._report is None:
            return self.open_steps if self._should_be_listed() else 0
        return len(self.missing_from_routing)

    @property
    def missing_from_routing(self) -> list[Operation]:
        """The steps that today's export lacks, though it lists others of the order."""
        if self._report is None or not self._report.has_routing or not self._was_exported:
            return []
        steps = [step for own in self._steps.values() for step in own]
        return [step.routing for step in steps if step.leaving == Leaving.MISSING]

    @property
    def lacks_last_step(self) -> bool:
        known = ([step for step in own if step.last or step.today] for own in self._steps.values())
        return any(steps and steps[-1].leaving == Leaving.MISSING for steps in known)

    def record(self, keeps_missing: bool, removes_typed: bool) -> None:
        """`keeps_missing` is for work that is no longer listed, `removes_typed` for what never was."""
        if self._report is None:
            self._record_unlisted(keeps_missing, removes_typed)
        elif not self.jobs:
            self._record_new(self._report)
        elif self._is_ended_early(self._report):
            is_cancelled = self._report.state == State.CANCELLED
            self._withdraw(
                _("It is cancelled.") if is_cancelled else _("It is closed with steps unfinished.")
            )
        elif self._steps:
            self._record_steps(self._report, keeps_missing and self._report.has_routing)

    def _completed(self, today: Job, order: OrderReport) -> Job:
        """With what the export no longer shows: earlier scrap, and links to orders that are over."""
        if self.memory is None:
            return today
        last = self.memory.job

        def linked(record: Waiting, before: Sequence[str]) -> Waiting:
            over: list[str] = [
                name for name in before if name not in self._sides.today and name in self._sides.mine
            ]
            return replace(record, after=tuple(dict.fromkeys((*record.after, *over)))) if over else record

        links = {key_of(step): step.after for step in last.operations if key_of(step)}
        steps = tuple(linked(step, links.get(key_of(step), ())) for step in today.operations)
        today = linked(replace(today, operations=steps), last.after)
        return less_scrap(today, earlier_scrap(order, self.memory.scrap))

    def _recall(self, today: Job) -> None:
        """Brings back the jobs that an export withdrew, and what a file of the second release knew."""
        withdrawn = self.memory.withdrawn if self.memory else ()
        if self.keeps_digests:
            digests = self._sides.digests[self.name]
            if was_withdrawn(digests):
                withdrawn = tuple(lot.name for lot in self.jobs)
            self.memory = recovered(
                digests, self._sides.mine.get(self.name), today, self._sides.export.report
            )
            self.keeps_digests = False
            if self.memory:
                self._today = self._completed(today, self._sides.export.report.orders[self.name])
        if any(lot.cancelled and lot.name in withdrawn for lot in self.jobs):
            self._note(Topic.NEW, _("It is back in the export."))
            self.jobs = [replace(lot, cancelled=False) if lot.name in withdrawn else lot for lot in self.jobs]

    def _is_ended_early(self, order: OrderReport) -> bool:
        """Cancelled, or closed while its own steps say that they are not finished."""
        has_open_steps = any(step.state and step.state.is_open for step in order.steps)
        return order.state == State.CANCELLED or (order.state == State.FINISHED and has_open_steps)

    def _should_be_listed(self) -> bool:
        return self._sides.lists_all and self.name not in self._sides.export.unusable

    def _line_up(self, order: OrderReport) -> None:
        export = self._sides.export
        today = self._today
        if not active_lots(self.jobs):
            if today:
                self._note(Topic.KEPT, _("It was cancelled here, but the export still lists it."))
            return
        if today:
            mine = self._sides.mine[self.name]
            columns = export.report.order_fields
            last = self.memory.job if self.memory else first_version(mine, today, columns)
            merged = export.merger.merged(last, mine, today)
            self.news += order_news(export.shop, mine, today, merged, columns)
            changes = {name: getattr(merged.record, name) for name in merged.changed}
            self.jobs = with_order_fields(self.jobs, changes) if changes else self.jobs
        routings = Routings(export, order, today.operations if today else (), self.memory)
        self._steps = {
            lot.name: routings.steps(lot, self._recorder.recorded[lot.name]) for lot in active_lots(self.jobs)
        }
        self.news += routings.news

    def _record_steps(self, order: OrderReport, keeps_missing: bool) -> None:
        lined_up = [step for own in self._steps.values() for step in own]
        steps = {name: self._staying(own, keeps_missing) for name, own in self._steps.items()}
        if not all(steps.values()):
            self._withdraw(_("It has no step left to do."))
            return
        before = self.jobs
        if before[1:]:
            share_quantities(before, steps)
            share_sizes(before, steps)
            share_progress(before, self._recorder.recorded, steps, self._today.quantity if self._today else 0)
        if self._today and order.state and all(map(is_finished, active_lots(before))):
            last_steps = steps[active_lots(before)[-1].name]
            last_steps[-1] = replace(last_steps[-1], is_open=True)
        self.goes_by_plan = bool(self._today) and all(step.report.state is None for step in lined_up)
        self.jobs = [lot if lot.cancelled else self._recorder.job(lot, steps[lot.name]) for lot in before]
        was_finished = all(is_finished(self._recorder.recorded[lot.name]) for lot in active_lots(before))
        if not self._today and not was_finished and all(map(is_finished, active_lots(self.jobs))):
            is_cut = any(step.leaving for step in lined_up)
            self._note(
                Topic.FINISHED,
                _("Its other steps are finished.") if is_cut else _("All its steps are finished."),
            )
        self._note_hold(before)
        staying = [step for own in steps.values() for step in own]
        left = [
            step for step in lined_up if step.leaving and not any(step.routing is s.routing for s in staying)
        ]
        self._remember(order, [step.last for step in lined_up if step.last and not step.today], left)

    def _staying(self, steps: list[Step], keeps_missing: bool) -> list[Step]:
        staying = []
        for at, step in enumerate(steps, 1):
            title = step_title(step.routing, at)
            if step.leaving is None:
                staying.append(step)
            elif step.leaving == Leaving.CANCELLED:
                self._note(Topic.GONE, _("{step} is cancelled.").format(step=title))
            elif keeps_missing:
                self._note(
                    Topic.KEPT, _("{step} is no longer listed, but stays in the plan.").format(step=title)
                )
                staying.append(replace(step, is_open=True))
            else:
                self._note(
                    Topic.GONE, _("{step} is no longer listed, and leaves the plan.").format(step=title)
                )
        return staying

    def _record_new(self, order: OrderReport) -> None:
        today = self._today
        assert today is not None
        if self.memory and self._stays_deleted(self.memory.job, today):
            self.memory = exported(today, order)
            return
        self.memory = None
        shop = self._sides.export.shop
        text = _("Quantity {quantity:,}").format(quantity=today.quantity)
        if today.due is not None:
            text = _("{order}, due {time}").format(order=text, time=when(shop, Clock(shop).ticks(today.due)))
        self._note(Topic.NEW, f"{today.part}: {text}" if today.part else text)
        routings = Routings(self._sides.export, order, self._with_typed_routing(today, order), None)
        job = self._recorder.job(today, routings.new_steps())
        self.jobs = [job] if job.operations else []
        self._note_hold([])
        self._remember(order, [], [])

    def _with_typed_routing(self, today: Job, order: OrderReport) -> Sequence[Operation]:
        """A new order that has its part's routing gets what was typed in that."""
        own = self._sides.parts.get(today.part or "")
        if own is None or order.has_routing:
            return today.operations
        given = self._sides.exported_parts[own.name]
        return merged_routing(given.operations, own.operations, today.operations, self._sides.export.merger)

    def _stays_deleted(self, last: Job, today: Job) -> bool:
        """For an order that the shop has had: the planner deleted it, or the next period dropped it."""
        is_unchanged = (last.part, last.quantity, last.due) == (today.part, today.quantity, today.due)
        text = _("It was removed from the shop, but the export still lists it. Is it the same order?")
        options = {self.name: _("Yes, leave it out"), NONE: _("No, plan it")}
        likely = self.name if is_unchanged else NONE
        return self._recorder.interview.ask(Ask.SAME_ORDER, self.name, text, options, likely) == self.name

    def _record_unlisted(self, keeps_missing: bool, removes_typed: bool) -> None:
        lots = active_lots(self.jobs)
        if self._was_exported and self._should_be_listed():
            self.memory = replace(self._memory_or_own(), is_missing=True)
        if all(is_finished(self._recorder.recorded[lot.name]) for lot in lots):
            return
        may_leave = self._should_be_listed() and (self._was_exported or removes_typed)
        is_doubted = self._was_exported and self._recorder.interview.given(Ask.MISSING) == KEEP
        if may_leave and all(map(is_finished, lots)) and is_doubted:
            self.jobs = [lot if lot.cancelled else self._left_open(lot) for lot in self.jobs]
            self._note(Topic.KEPT, _("It is not in the export, but stays in the plan."))
        elif may_leave and all(map(is_finished, lots)):
            self._note(
                Topic.FINISHED, _("The export no longer lists it, and according to the plan it is finished.")
            )
        elif may_leave and (not keeps_missing or not self._was_exported):
            self._withdraw(_("The export no longer lists it, so it is taken out of the plan."))
        else:
            self.goes_by_plan = True
            if self.name in self._sides.export.unusable:
                self._note(Topic.KEPT, _("Its rows cannot be used, so it stays as it was."))
            elif self._sides.lists_all:
                self._note(Topic.KEPT, _("It is not in the export, but stays in the plan."))

    def _left_open(self, lot: Job) -> Job:
        """As far as the plan has it, but not finished."""
        last = len(lot.operations)
        steps = [
            Step(step, StepReport(""), at, is_open=at == last) for at, step in enumerate(lot.operations, 1)
        ]
        return self._recorder.job(lot, steps)

    def _withdraw(self, why: str) -> None:
        """What was reported stays on record, as does what was typed. Running work stops, with its count."""
        lots = active_lots(self.jobs)
        if not lots or all(is_reported_finished(self._recorder.recorded[lot.name]) for lot in lots):
            return
        is_awaited = self.name in self._sides.waiting
        warning = release_warning(self._recorder.timeline.instance, lots[0].name) if is_awaited else ""
        self._note(Topic.GONE, f"{why} {warning}".strip())
        self.jobs = [lot if lot.cancelled else self._stopped(lot) for lot in self.jobs]
        self.memory = replace(self._memory_or_own(), withdrawn=tuple(lot.name for lot in lots))

    def _stopped(self, lot: Job) -> Job:
        recorded = self._recorder.recorded[lot.name]
        routings = Routings(self._sides.export, self._report or OrderReport(self.name), (), self.memory)
        steps = []
        for position, operation in enumerate(lot.operations, 1):
            report = routings.listed(operation, position) or StepReport("")
            was_over = has_ended(recorded.operations[position - 1])
            if was_over and (report.state is None or is_reported(recorded, position)):
                report = StepReport(report.number)
            elif report.state != State.FINISHED:
                count = None if self.jobs[1:] else max(report.pieces_done or 0, operation.pieces_done)
                report = StepReport(report.number, state=State.HELD, pieces_done=count)
            steps.append(Step(operation, report, position))
        return self._recorder.job(replace(lot, cancelled=True), steps)

    def _memory_or_own(self) -> ExportedOrder:
        return self.memory or ExportedOrder(self._sides.mine[self.name])

    def _note_hold(self, before: Sequence[Job]) -> None:
        was_held = any(step.on_hold for lot in active_lots(before) for step in lot.operations)
        steps = [
            (step, at)
            for lot in active_lots(self.jobs)
            for at, step in enumerate(lot.operations, 1)
            if step.on_hold
        ]
        if steps and not was_held:
            text = _("It is not planned from {step} on.").format(step=step_title(*steps[0]))
            if waiting := self._sides.waiting.get(self.name):
                text += " " + _("These orders wait for it: {names}.").format(names=", ".join(waiting))
            self._note(Topic.HELD, text)
        elif was_held and not steps and not all(map(is_finished, active_lots(self.jobs))):
            self._note(Topic.CHANGED, _("It is no longer on hold."))
        elif steps and self._today and not any(step.on_hold for step in self._today.operations):
            self._note(Topic.KEPT, _("It stays on hold, as set here."))

    def _remember(self, order: OrderReport, unlisted: list[Operation], left: list[Step]) -> None:
        """`unlisted` is the last export's version of the steps that today's has no work in."""
        self.keeps_digests = False
        last = self.memory
        known = last.scrap if last else {}
        scrap = earlier_scrap(order, known) | scrap_of(order)
        job = self._today or replace(self._memory_or_own().job, operations=())
        if scrap and sum(scrap.values()) != sum(known.values()):
            self.news.append(shortage_news(self.name, job.quantity, scrap))
        listed = {key_of(step) for step in job.operations}
        away = [*(last.set_aside if last else ()), *(replace(step.routing, actual=None) for step in left)]
        set_aside = {key_of(step): step for step in away if key_of(step) not in ("", *listed)}
        steps = [step for lot in self.jobs for step in lot.operations]
        may_return = set_aside.keys() | {key_of(step) for step in steps if not is_reported_done(step)}
        former = {key_of(step): step for step in (*(last.former_steps if last else ()), *unlisted)}
        self.memory = replace(
            exported(job, order),
            former_steps=tuple(step for key, step in former.items() if key and key in may_return - listed),
            set_aside=tuple(set_aside.values()),
            scrap=scrap,
        )

    def _note(self, topic: Topic, text: str) -> None:
        self.news.append(News(topic, self.name, text))
