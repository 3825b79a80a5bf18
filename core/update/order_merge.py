"""One order's way through an update: it is new, goes on, is held, finishes, leaves the plan or comes back."""

from collections.abc import Sequence
from dataclasses import replace

from core.formats.report import OrderReport, State, StepReport
from core.i18n import _
from core.model.instance import Job, Operation
from core.model.last_export import ExportedOrder
from core.model.news import News, Topic
from core.planning.changes.events import release_warning
from core.update.fields import first_version
from core.update.last_export import exported_order, remembered
from core.update.lots import LotSteps, share_progress, share_quantities, share_sizes, with_order_fields
from core.update.migration import recovered, was_withdrawn
from core.update.orders import (
    active_lots,
    has_ended,
    is_finished,
    is_reported_finished,
    with_values,
)
from core.update.parts import merged_routing
from core.update.questions import KEEP, NONE, Ask
from core.update.scrap import shortage_news
from core.update.sides import Sides
from core.update.steps import Leaving, Routings, Step
from core.update.wording import hold_news, new_order_news, order_news, step_title


class OrderMerge:
    """Merges one order.

    Making it lines up the order's steps with the export's, so that missing work can be counted before
    anything is decided. `record` then sets its `jobs`, its `news`, and in `exported` what to remember of
    today's export.
    """

    def __init__(self, name: str, sides: Sides) -> None:
        self.name = name
        self.jobs: list[Job] = sides.lots.get(name, [])
        self.news: list[News] = []
        self.exported: ExportedOrder | None = sides.last.get(name)
        self.goes_by_plan = False
        self.keeps_digests = name in sides.digests
        self._sides = sides
        self._recorder = sides.recorder
        self._report = sides.export.report.orders.get(name)
        self._today = sides.today.get(name)
        self._was_exported = self.exported is not None or self.keeps_digests
        self._steps: LotSteps = {}
        if self._report and self._today:
            self._today = sides.completed(self._today, self._report, self.exported)
            self._bring_back(self._today)
        if self.jobs and self._report and not self._is_ended_early(self._report):
            self._line_up(self._report)

    @property
    def open_steps(self) -> int:
        """The steps that are open by the plan. It is 0 for an order that no export has listed."""
        steps = [step for lot in active_lots(self.jobs) for step in lot.operations if not has_ended(step)]
        return len(steps) if self._was_exported else 0

    @property
    def was_listed_open(self) -> bool:
        """Whether the last export had it, with work left."""
        is_open = not all(is_finished(self._recorder.recorded[lot.name]) for lot in active_lots(self.jobs))
        return self._was_exported and is_open and not (self.exported and self.exported.is_missing)

    @property
    def has_vanished(self) -> bool:
        """Whether the last export had it with work left, and today's should list it but does not."""
        return self._report is None and self.was_listed_open and self._should_be_listed()

    @property
    def missing_steps(self) -> int:
        """How many of its open steps today's export lacks."""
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
        """Whether the last step that exports have listed is missing, as in a file that is cut short."""
        known = ([step for step in own if step.last or step.today] for own in self._steps.values())
        return any(steps and steps[-1].leaving == Leaving.MISSING for steps in known)

    def record(self, keeps_missing: bool, removes_typed: bool) -> None:
        """Decides what becomes of the order and of its progress.

        With `keeps_missing`, work that is no longer listed stays in the plan. With `removes_typed`, an order
        that no export has listed leaves it.
        """
        if self._report is None:
            self._record_unlisted(keeps_missing, removes_typed)
        elif not self.jobs:
            self._record_new(self._report)
        elif self._is_ended_early(self._report):
            self.jobs = [with_values(lot, unlisted=False) for lot in self.jobs]
            is_cancelled = self._report.state == State.CANCELLED
            self._withdraw(
                _("It is cancelled.") if is_cancelled else _("It is closed with steps unfinished.")
            )
        elif self._steps:
            self._record_steps(self._report, keeps_missing and self._report.has_routing)

    def _bring_back(self, today: Job) -> None:
        """Brings back the jobs that an export withdrew, and what a file of the second release knew."""
        withdrawn = self.exported.withdrawn if self.exported else ()
        if self.keeps_digests:
            digests = self._sides.digests[self.name]
            if was_withdrawn(digests):
                withdrawn = tuple(lot.name for lot in self.jobs)
            self.exported = recovered(
                digests, self._sides.mine.get(self.name), today, self._sides.export.report
            )
            self.keeps_digests = False
            if self.exported:
                self._today = self._sides.completed(
                    today, self._sides.export.report.orders[self.name], self.exported
                )
        if any(lot.cancelled and lot.name in withdrawn for lot in self.jobs):
            self._note(Topic.NEW, _("It is back in the export."))
            self.jobs = [replace(lot, cancelled=False) if lot.name in withdrawn else lot for lot in self.jobs]

    def _is_ended_early(self, order: OrderReport) -> bool:
        """Whether it is cancelled, or closed while its own steps say that they are not finished."""
        has_open_steps = any(step.state and step.state.is_open for step in order.steps)
        return order.state == State.CANCELLED or (order.state == State.FINISHED and has_open_steps)

    def _should_be_listed(self) -> bool:
        return self._sides.lists_all and self.name not in self._sides.export.unusable

    def _line_up(self, order: OrderReport) -> None:
        """Merges the order's own fields, and pairs each lot's steps with the export's."""
        export = self._sides.export
        today = self._today
        if not active_lots(self.jobs):
            if today:
                self._note(Topic.KEPT, _("It was cancelled here, but the export still lists it."))
            return
        if today:
            mine = self._sides.mine[self.name]
            columns = export.report.order_fields
            last = self.exported.job if self.exported else first_version(mine, today, columns)
            merged = export.merger.merged(last, mine, today)
            self.news += order_news(export.shop, mine, today, merged, columns)
            changes = {name: getattr(merged.record, name) for name in merged.changed}
            self.jobs = with_order_fields(self.jobs, changes) if changes else self.jobs
        routings = Routings(export, order, today.operations if today else (), self.exported)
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
        if len(before) > 1:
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
        staying = {id(step.routing) for own in steps.values() for step in own}
        left = [step for step in lined_up if step.leaving and id(step.routing) not in staying]
        unlisted = [step.last for step in lined_up if step.last and not step.today]
        self._remember(order, unlisted, left)

    def _staying(self, steps: list[Step], keeps_missing: bool) -> list[Step]:
        """The steps that stay in the plan. Those that are cancelled or missing get their news."""
        staying = []
        for at, step in enumerate(steps, 1):
            if step.leaving is None:
                staying.append(step)
                continue
            title = step_title(step.routing, at)
            if step.leaving == Leaving.CANCELLED:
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
        if self.exported and self._stays_deleted(self.exported.job, today):
            self.exported = exported_order(today, order)
            return
        self.exported = None
        self.news.append(new_order_news(self._sides.export.shop, today))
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
        """Asks about an order that the planner deleted or the next period dropped, and is still listed."""
        is_unchanged = (last.part, last.quantity, last.due) == (today.part, today.quantity, today.due)
        text = _("It was removed from the shop, but the export still lists it. Is it the same order?")
        options = {self.name: _("Yes, leave it out"), NONE: _("No, plan it")}
        likely = self.name if is_unchanged else NONE
        return self._recorder.interview.ask(Ask.SAME_ORDER, self.name, text, options, likely) == self.name

    def _record_unlisted(self, keeps_missing: bool, removes_typed: bool) -> None:
        lots = active_lots(self.jobs)
        if self._was_exported and self._should_be_listed():
            self.exported = replace(self._exported_or_own(), is_missing=True)
        if all(is_finished(self._recorder.recorded[lot.name]) for lot in lots):
            return
        may_leave = self._should_be_listed() and (self._was_exported or removes_typed)
        is_kept_on_request = self._was_exported and self._recorder.interview.given(Ask.MISSING) == KEEP
        if may_leave and all(map(is_finished, lots)) and is_kept_on_request:
            self.jobs = [lot if lot.cancelled else self._left_open(lot) for lot in self.jobs]
            self._note(Topic.KEPT, _("It is not in the export, but stays in the plan."))
        elif may_leave and all(map(is_finished, lots)):
            self._note(
                Topic.FINISHED, _("The export no longer lists it, and according to the plan it is finished.")
            )
        elif may_leave and (not keeps_missing or not self._was_exported):
            self._withdraw(_("The export no longer lists it, so it is taken out of the plan."), unlisted=True)
        else:
            self.goes_by_plan = True
            if self.name in self._sides.export.unusable:
                self._note(Topic.KEPT, _("Its rows cannot be used, so it stays as it was."))
            elif self._sides.lists_all:
                self._note(Topic.KEPT, _("It is not in the export, but stays in the plan."))

    def _left_open(self, lot: Job) -> Job:
        """The lot as far on as the plan has it, but with its last step not finished."""
        last = len(lot.operations)
        steps = [
            Step(step, StepReport(""), at, is_open=at == last) for at, step in enumerate(lot.operations, 1)
        ]
        return self._recorder.job(lot, steps)

    def _withdraw(self, why: str, unlisted: bool = False) -> None:
        """Takes the order out of the plan. What was reported or typed stays, and running work stops."""
        lots = active_lots(self.jobs)
        if not lots or all(is_reported_finished(self._recorder.recorded[lot.name]) for lot in lots):
            return
        is_awaited = self.name in self._sides.waiting
        warning = release_warning(self._recorder.timeline.instance, lots[0].name) if is_awaited else ""
        self._note(Topic.GONE, f"{why} {warning}".strip())
        self.jobs = [lot if lot.cancelled else self._stopped(lot, unlisted) for lot in self.jobs]
        self.exported = replace(self._exported_or_own(), withdrawn=tuple(lot.name for lot in lots))

    def _stopped(self, lot: Job, unlisted: bool) -> Job:
        routings = Routings(self._sides.export, self._report or OrderReport(self.name), (), self.exported)
        steps = routings.stopped_steps(lot, self._recorder.recorded[lot.name], is_lot=len(self.jobs) > 1)
        return self._recorder.job(replace(lot, cancelled=True, unlisted=unlisted), steps)

    def _exported_or_own(self) -> ExportedOrder:
        return self.exported or ExportedOrder(self._sides.mine[self.name])

    def _note_hold(self, before: Sequence[Job]) -> None:
        self.news += hold_news(
            self.name, before, self.jobs, self._today, self._sides.waiting.get(self.name, ())
        )

    def _remember(self, order: OrderReport, unlisted: list[Operation], left: list[Step]) -> None:
        """Sets `exported`, and tells of new scrap. The arguments are as for `remembered`."""
        self.keeps_digests = False
        known_scrap = self.exported.scrap if self.exported else {}
        job = self._today or replace(self._exported_or_own().job, operations=())
        self.exported = remembered(
            job, order, self.exported, self.jobs, unlisted, [step.routing for step in left]
        )
        scrap = self.exported.scrap
        if scrap and sum(scrap.values()) != sum(known_scrap.values()):
            self.news.append(shortage_news(self.name, job.quantity, scrap))

    def _note(self, topic: Topic, text: str) -> None:
        self.news.append(News(topic, self.name, text))
