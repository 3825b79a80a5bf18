"""The dispatch lists of a shift, a day or several days, as pages to print."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from pathlib import Path

from PySide6.QtCore import QSizeF

from core.analysis.load import Per
from core.analysis.timeline import Timeline, timeline_of
from core.analysis.work_lists import ListedWork, Period, rule_for, work_lists
from core.formats.export.handouts import save_work_lists
from core.i18n import _
from core.model.project import Plan
from core.model.ticks import format_units
from fjsp_desktop.common.moments import moment_units
from fjsp_desktop.export.load_columns import load_column, once_per_load
from fjsp_desktop.export.pages import Page
from fjsp_desktop.export.report import footer
from fjsp_desktop.export.shared_pages import Table, shared_pages
from fjsp_desktop.export.table_pages import table_pages
from fjsp_desktop.export.tool_columns import tool_columns
from fjsp_desktop.gantt.layout.times import Times, clock_text, day_text
from fjsp_desktop.gantt.paint.scene import plan_title
from fjsp_desktop.results.columns import Column, used_columns


@dataclass(frozen=True)
class Handout:
    """The dispatch lists of one period, one for each machine, work centre, worker or tool."""

    plan: Plan
    per: Per
    period: Period | None
    """None is the rest of the plan."""
    out_of_date: bool = False
    page_each: bool = False
    """Every list begins on a page of its own."""

    @cached_property
    def timeline(self) -> Timeline:
        """The plan's timeline."""
        return timeline_of(self.plan.instance, self.plan.schedule)

    @cached_property
    def lists(self) -> dict[str, list[ListedWork]]:
        """The work on each list, by the list's name."""
        return work_lists(self.timeline, self.per, self.period)

    @property
    def title(self) -> str:
        """The heading of the whole handout, with its period."""
        return self._dated(_("Dispatch lists"))

    def footer(self) -> str:
        """Returns the line at the foot of each page."""
        return footer(" · ".join(filter(None, (plan_title(self.plan), self.title))))

    def pages(self, body: QSizeF) -> list[Page]:
        """Lays the lists out on pages whose printable area is `body`."""
        if not self.lists:
            return [*table_pages(self.title, [Column(_("Order"), str)], [], body)]
        columns = self.columns()
        # Only an oven's list has columns for loads, and only the others have one for pieces sent ahead.
        work_of_kind: dict[bool, list[ListedWork]] = {False: [], True: []}
        for rows in self.lists.values():
            work_of_kind[_has_loads(rows)] += rows
        of_kind = {is_oven: used_columns(columns, work) for is_oven, work in work_of_kind.items()}
        tables = []
        for name, rows in self.lists.items():
            columns = of_kind[_has_loads(rows)]
            if self.per is Per.CENTRE:  # centres differ too much for one set of columns
                columns = used_columns(columns, rows)
            tables.append(Table(self._dated(name), columns, rows, rule_for(self.timeline, self.per, rows)))
        stacks = [[table] for table in tables] if self.page_each else [tables]
        return [page for stack in stacks for page in shared_pages(self.title, stack, body)]

    def save_tables(self, path: Path) -> None:
        """Writes the lists as a workbook or a CSV table."""
        warning = _("Out of date: the data has changed since this plan was made.") if self.out_of_date else ""
        save_work_lists(self.plan, self.per, self.period, path, warning)

    def columns(self) -> list[Column]:
        """Returns the columns that any of the lists needs."""
        instance = self.plan.instance
        times = Times(self.plan.instance)

        def when(units: float) -> str:
            if self.period and self._days <= 1:
                date = times.clock.date(units)
                if date.date() == self.period.begin.date():
                    return clock_text(date, times.unit == "s")
            return times.moment(units)

        def due(work: ListedWork) -> float | None:
            return None if work.job.due is None else moment_units(work.job.due, instance)

        def state(work: ListedWork) -> str | None:
            marks = [_("Running") if work.operation.actual else "", _("Late") if work.is_late else ""]
            return ", ".join(filter(None, marks)) or None

        def is_late(work: ListedWork) -> bool:
            return work.is_late

        # A work centre's list gives only the sequence, so planned ends would just take room.
        # Outside work keeps its end, which is when it comes back.
        def end(work: ListedWork) -> float | None:
            is_shared = self.per is Per.CENTRE and not self.timeline.machines[work.bar.machine].unlimited
            return None if is_shared else work.end

        columns = [
            once_per_load(Column(_("Start"), lambda work: work.start, when)),
            once_per_load(Column(_("End"), end, when)),
            Column(_("Order"), lambda work: work.job.name, alarming=is_late),
            Column(_("State"), state, alarming=is_late),
            Column(_("Part"), lambda work: work.job.part),
            Column(_("Description"), lambda work: work.description),
            once_per_load(Column(_("Family"), lambda work: work.family)),
            Column(_("Operation"), lambda work: f"{work.number} {work.operation.name}".strip()),
            Column(_("Pieces to do"), lambda work: work.pieces_left, format_units),
            Column(_("Transfer quantity"), lambda work: work.operation.send_ahead, format_units),
            Column(_("Size"), lambda work: work.operation.size if work.load else None, format_units),
            load_column(),
            once_per_load(Column(_("Setup"), lambda work: work.setup or None, times.work)),
            once_per_load(Column(_("Run"), lambda work: work.run or None, times.work)),
            Column(_("Due"), due, times.moment),
            Column(_("Customer"), lambda work: work.job.customer or None),
            once_per_load(
                Column(_("Machine"), lambda work: None if self.per is Per.MACHINE else work.bar.machine)
            ),
            Column(_("Worker"), lambda work: None if self.per is Per.WORKER else work.bar.worker),
            *tool_columns(lambda work: work.operation.tool, times.work),
            Column(_("Comes from"), lambda work: work.comes_from),
            Column(_("Goes to"), lambda work: work.goes_to),
        ]
        return used_columns(columns, [work for rows in self.lists.values() for work in rows])

    @property
    def _days(self) -> int:
        """How many whole days the period has, which is 0 for a shift."""
        if self.period is None or self.period.begin.time() != datetime.min.time():
            return 0
        return (self.period.end - self.period.begin).days

    def _dated(self, name: str) -> str:
        if self.period is None:
            return name
        begin = self.period.begin
        if self._days > 1:
            return f"{name} · {day_text(begin)} – {day_text(begin + timedelta(self._days - 1))}"
        return f"{name} · {day_text(begin)}" + ("" if self._days else f" {shift_text(self.period)}")


def _has_loads(rows: list[ListedWork]) -> bool:
    return any(work.load for work in rows)


def shift_text(period: Period) -> str:
    """Spells a shift's hours, such as 06:00 – 14:00."""
    return f"{clock_text(period.begin)} – {clock_text(period.end)}"
