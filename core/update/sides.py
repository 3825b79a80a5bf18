"""The three sides of the merge: the last export, the shop and today's export."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from core.formats.report import OrderReport
from core.model.instance import Job, Part
from core.model.last_export import ExportedOrder, LastExport
from core.model.precedence import awaited_by
from core.model.project import Project
from core.update.last_export import by_name
from core.update.orders import JobOrStep, key_of, orders_of, whole_orders, with_operations
from core.update.recorder import Recorder
from core.update.scrap import earlier_scrap, less_scrap
from core.update.steps import Export


class Sides:
    """Holds each side's orders by name, and all else that the merges of single orders share."""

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

    def completed(self, today: Job, order: OrderReport, last: ExportedOrder | None) -> Job:
        """Returns today's order with what the export no longer shows: earlier scrap, and links that ended."""
        if last is None:
            return today
        links = {key_of(step): step.after for step in last.job.operations if step.after and key_of(step)}
        if links:
            steps = [self._still_linked(step, links.get(key_of(step), ())) for step in today.operations]
            today = with_operations(today, steps)
        today = self._still_linked(today, last.job.after)
        return less_scrap(today, earlier_scrap(order, last.scrap))

    def _still_linked(self, record: JobOrStep, awaited_before: Sequence[str]) -> JobOrStep:
        """An export drops the link to an order that is over, but the shop may still have that order."""
        over: list[str] = [name for name in awaited_before if name not in self.today and name in self.mine]
        return replace(record, after=tuple(dict.fromkeys((*record.after, *over)))) if over else record
