"""The current plan and the kept ones, with their figures side by side."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QAbstractItemView, QHBoxLayout, QPushButton, QVBoxLayout

from core.analysis.figures import Figures, figures
from core.formats.export.plan_tables import has_fleet
from core.i18n import _
from core.model.project import Plan
from fjsp_desktop.common.finding import FindBar, Query, matching
from fjsp_desktop.gantt.layout.times import Times
from fjsp_desktop.planning import kept_plans
from fjsp_desktop.results.columns import Column
from fjsp_desktop.results.headlines import percent
from fjsp_desktop.results.latest_task import LatestTask, is_small
from fjsp_desktop.results.lazy_panel import LazyPanel
from fjsp_desktop.results.presenter import Presenter
from fjsp_desktop.results.table import RowTable


class Row(NamedTuple):
    """A plan with its figures, as a row of the table."""

    plan: Plan
    totals: Figures
    times: Times


class PlansPanel(LazyPanel):
    """Lists the plans, with buttons to keep, compare, restore, rename and delete one."""

    compared = Signal()
    """The differences from a kept plan were asked for."""

    def __init__(self, presenter: Presenter, keep: QAction) -> None:
        super().__init__(presenter)
        self._document = presenter.document
        self._keep = keep
        self._rows: list[Row] = []
        self._counting = LatestTask(self)
        self.table = RowTable(_("Plans"))
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.find_bar = FindBar(_("A plan's name"))
        self.find_bar.serve(self)
        self.keep = QPushButton(_("Keep this plan…"))
        self.differences = QPushButton(_("Show differences"))
        self.differences.setCheckable(True)
        self.back = QPushButton(_("Go back to it"))
        self.rename = QPushButton(_("Rename…"))
        self.discard = QPushButton(_("Delete"))
        buttons = QHBoxLayout()
        for button in (self.keep, self.differences, self.back, self.rename, self.discard):
            buttons.addWidget(button)
        buttons.insertSpacing(1, 14)
        buttons.addStretch()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 4, 4, 4)
        layout.setSpacing(4)
        layout.addLayout(buttons)
        layout.addWidget(self.table)
        layout.addWidget(self.find_bar)
        self.setFocusProxy(self.table)
        self.find_bar.changed.connect(self._find)
        self.find_bar.stepped.connect(self._step)
        self.keep.clicked.connect(keep.trigger)
        self.differences.clicked.connect(self._compare)
        self.back.clicked.connect(lambda: self._with_chosen(kept_plans.go_back))
        self.rename.clicked.connect(lambda: self._with_chosen(partial(kept_plans.ask_to_rename, self)))
        self.discard.clicked.connect(lambda: self._with_chosen(kept_plans.discard))
        self.table.selectionModel().selectionChanged.connect(self._enable)
        self._counting.done.connect(self._fill)
        keep.enabledChanged.connect(self._enable)

    def shut_down(self) -> None:
        """Cancels its background work."""
        self._counting.cancel()

    def _chosen(self) -> Plan | None:
        row = self.table.current_row()
        is_kept = row and any(row.plan is plan for plan in self._document.project.kept_plans)
        return row.plan if is_kept else None

    def _with_chosen(self, act: Callable[..., None]) -> None:
        if plan := self._chosen():
            act(self._document, plan)

    def _compare(self, on: bool) -> None:
        self.presenter.choose(baseline=self._chosen() if on else None, critical=False)
        if on:
            self.compared.emit()

    def refresh(self) -> None:
        """Works out the figures of any plan that is new, while the panel can be seen."""
        project = self._document.project
        plans = [plan for plan in (project.plan, *project.kept_plans) if plan]
        have_changed = [id(plan) for plan in plans] != [id(row.plan) for row in self._rows]
        if have_changed and (self.watched or not plans):
            self._counting.ask(partial(_count, plans, self._rows), all(map(is_small, plans)))
        self._enable()
        self.table.viewport().update()

    def _fill(self, rows: list[Row]) -> None:
        wanted = self._chosen()
        added = len(rows) > len(self._rows)
        self._rows = rows
        self.table.fill(self._columns(rows), rows)
        self._find(self.find_bar.query)
        if rows and (added or not wanted):
            wanted = self.presenter.options.baseline or rows[-1].plan
        for at, row in enumerate(self.table.source.rows):
            if row.plan is wanted:
                self.table.selectRow(at)
        self._enable()

    def _find(self, query: Query) -> None:
        def name(row: Row) -> str:
            return self.table.source.columns[0].text(row)

        names = {name(row) for row in self._rows}
        found = names.intersection(*(matching(term, names) for term in query.terms))
        self.table.show_only((lambda row: name(row) in found) if query.terms else None)
        self.find_bar.outcome.setText(_("Nothing found") if query.terms and not found else "")
        self._enable()

    def _step(self, step: int) -> None:
        if count := len(self.table.source.rows):
            self.table.selectRow((self.table.currentIndex().row() + step) % count)

    def _enable(self) -> None:
        chosen = self._chosen()
        baseline = self.presenter.options.baseline
        self.keep.setEnabled(self._keep.isEnabled())
        self.differences.setChecked(chosen is not None and chosen is baseline)
        self.differences.setEnabled(chosen is not None and self._document.project.plan is not None)
        self.back.setEnabled(chosen is not None and not self.presenter.runner.running)
        self.rename.setEnabled(chosen is not None)
        self.discard.setEnabled(chosen is not None)

    def _columns(self, rows: Sequence[Row]) -> list[Column]:
        current = next((row for row in rows if row.plan is self._document.project.plan), None)

        def beside_current(value: Callable[[Row], float]) -> Callable[[Row], str]:
            def text(row: Row) -> str:
                own = row.times.duration(value(row))
                if current is None or current is row or current.times.unit != row.times.unit:
                    return own
                return f"{own} ({row.times.difference(value(row) - value(current))})"

            return text

        def data(row: Row) -> str:
            return _("Same as now") if row.plan.instance == self._document.instance else _("Changed since")

        def timed(title: str, value: Callable[[Row], float]) -> Column:
            return Column(title, value, numeric=True, words=beside_current(value))

        columns = [
            Column(_("Plan"), lambda row: _("Current plan") if row is current else row.plan.name),
            timed(_("Makespan"), lambda row: row.totals.makespan),
        ]
        if any(job.due is not None for row in rows for job in row.totals.jobs):
            columns.append(Column(_("Late jobs"), lambda row: row.totals.late_jobs, numeric=True))
            columns.append(timed(_("Total lateness"), lambda row: row.totals.tardiness))
        columns.append(Column(_("Machine use"), lambda row: row.totals.machine_use, percent, True))
        if any(_agv_use(row) is not None for row in rows):
            columns.append(Column(_("AGV use"), _agv_use, percent, True))
        return [*columns, Column(_("Shop data"), data, numeric=True)]


def _agv_use(row: Row) -> float | None:
    return row.totals.agv_use if has_fleet(row.plan) else None


def _count(plans: list[Plan], known: list[Row]) -> list[Row]:
    rows = {id(row.plan): row for row in known}
    return [
        rows.get(id(plan)) or Row(plan, figures(plan.instance, plan.schedule), Times(plan.instance))
        for plan in plans
    ]
