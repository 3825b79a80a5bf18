"""Where is next week's bottleneck? This window stays open beside the chart, and follows the plan."""

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QHBoxLayout,
    QLabel,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from core.analysis.load import Cell, Load, Per, groupings, load
from core.analysis.timeline import Timeline, timeline_of
from core.i18n import N_, _
from core.model.project import Plan
from core.model.ticks import to_units
from fjsp_desktop.common.forms import resize_within_screen
from fjsp_desktop.common.messages import label
from fjsp_desktop.gantt.layout.times import Times, day_text
from fjsp_desktop.gantt.paint.painter import out_of_date_text
from fjsp_desktop.questions.groupings import offer_groupings
from fjsp_desktop.questions.load_grid import LoadGrid
from fjsp_desktop.questions.what_if_dialog import framed_table
from fjsp_desktop.results.columns import Column, used_columns
from fjsp_desktop.results.latest_task import LatestTask, is_small
from fjsp_desktop.results.presenter import Presenter

MOST_DAYS_AT_FIRST = 14
"""A longer plan opens by week."""
# The entries of the box of periods.
BY_DAY = 0
BY_WEEK = 1
_PLAN_KEY = N_("Hours planned / hours available. The darker part is setup; amber is at least 90% full.")
_DEMAND_KEY = N_(
    "Hours needed to meet the due dates / hours available. Red is over 100%. Overdue work counts in the "
    "first column. Orders with no due date are left out."
)


class LoadWindow(QDialog):
    """Shows the load of each resource by day or week, and the work in the selected cell."""

    step_chosen = Signal(str, int)

    def __init__(self, presenter: Presenter, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Where is the bottleneck?"))
        self._presenter = presenter
        self._plan: Plan | None = None
        self._timeline: Timeline | None = None
        self._shown_timeline: Timeline | None = None
        """The one that the grid shows, while the load of a newer plan is counted."""
        self._counting = LatestTask(self)
        self._counting.done.connect(self._fill_grid)
        self.per = QComboBox()
        self.period = QComboBox()
        self.grid = LoadGrid()
        self.bottleneck = label()
        self.caption = label()
        self.stale = label(out_of_date_text())
        self.work = framed_table(_("Work"))
        self.period.addItems([_("Day"), _("Week")])
        self.demand = QCheckBox(_("By &due date"))
        self.demand.setToolTip(_("Show when the work is needed, and not when it is planned"))
        self.key = label(hint=True)
        self.stale.setObjectName("refusal")
        self.bottleneck.setWordWrap(True)
        self._lay_out()
        self.per.currentIndexChanged.connect(self._show_load)
        self.period.currentIndexChanged.connect(self._show_load)
        self.demand.toggled.connect(self._show_load)
        self.grid.selectionModel().currentChanged.connect(self._show_work)
        self.work.row_chosen.connect(lambda bar: self.step_chosen.emit(bar.job, bar.step))
        presenter.changed.connect(self._follow)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._follow()

    def _lay_out(self) -> None:
        top = QHBoxLayout()
        lower = QWidget()
        split = QSplitter(Qt.Orientation.Vertical)
        for text, box in ((_("&For each"), self.per), (_("&Period"), self.period)):
            name = QLabel(text)
            top.addWidget(name)
            top.addWidget(box)
            name.setBuddy(box)
        top.addWidget(self.demand)
        top.addSpacing(12)
        top.addWidget(self.bottleneck, 1)
        below = QVBoxLayout(lower)
        below.setContentsMargins(0, 4, 0, 0)
        below.addWidget(self.caption)
        below.addWidget(self.work)
        split.addWidget(self.grid)
        split.addWidget(lower)
        split.setSizes([330, 220])
        layout = QVBoxLayout(self)
        layout.addLayout(top)
        layout.addWidget(self.stale)
        layout.addWidget(split, 1)
        layout.addWidget(self.key)
        resize_within_screen(self, 940, 620)

    def _follow(self) -> None:
        plan = self._presenter.document.project.plan
        if not self.isVisible():
            return
        self.stale.setVisible(self._presenter.out_of_date)
        if plan is None or plan.instance.start is None:
            self.close()
        elif plan is not self._plan:
            timeline = timeline_of(plan.instance, plan.schedule)
            if self._plan is None:
                days = (
                    timeline.clock.date(plan.schedule.makespan) - timeline.clock.date(to_units(timeline.now))
                ).days
                self.period.setCurrentIndex(BY_WEEK if days > MOST_DAYS_AT_FIRST else BY_DAY)
            self._plan = plan
            self._timeline = timeline
            has_due_dates = any(job.due is not None for job in plan.instance.jobs)
            self.demand.setVisible(has_due_dates)
            self.demand.setChecked(has_due_dates and self.demand.isChecked())
            offer_groupings(self.per, groupings(timeline), self.per.currentData() or Per.CENTRE)
            self._show_load()

    def _show_load(self) -> None:
        if self._timeline is None or self._plan is None:
            return
        timeline = self._timeline
        choices = self.per.currentData(), self.period.currentIndex() == BY_WEEK, self.demand.isChecked()
        self._counting.ask_instead(lambda: (timeline, load(timeline, *choices)), is_small(self._plan))

    def _fill_grid(self, counted: tuple[Timeline, Load]) -> None:
        """Selects where most hours are missing, or else the next bottleneck."""
        self._shown_timeline, hours = counted
        weekly = self.period.currentIndex() == BY_WEEK
        by_due_date = self.demand.isChecked()
        model = self.grid.source
        model.fill(hours, self._shown_timeline.instance)
        self.key.setText(_(_DEMAND_KEY if by_due_date else _PLAN_KEY))
        today_or_next_week = 1 if weekly else 0
        period = min(today_or_next_week, len(model.load.days) - 1)
        name, period = model.load.shortest() or (model.load.busiest(period), period)
        self.grid.setCurrentIndex(model.index(model.names.index(name) if name else 0, period))

    def _show_work(self, index: QModelIndex) -> None:
        timeline = self._shown_timeline
        model = self.grid.source
        if timeline is None or not index.isValid():
            return
        cell = model.cell(index)
        day = day_text(model.load.days[index.column()])
        period = _("Week of {day}").format(day=day) if self.period.currentIndex() == BY_WEEK else day
        if busiest := model.load.busiest(index.column()):
            text = _("{period}: the bottleneck is {name}, at {percent}%.")
            percent = round(100 * model.load.rows[busiest][index.column()].share)
            self.bottleneck.setText(text.format(period=period, name=busiest, percent=percent))
        else:
            self.bottleneck.setText(_("{period}: nothing is planned.").format(period=period))
        text = _("{name}: {planned} h of {available} h are planned, {setup} h of them for setup.")
        if self.demand.isChecked():
            text = _("{name}: {planned} h are needed, and {available} h are available.")
        hours = {key: model.hours(getattr(cell, key)) for key in ("planned", "available", "setup")}
        name = model.names[index.row()]
        text = text.format(name=name, **hours)
        if missing := model.load.missing(name, index.column()):
            text += " " + _("From now until the end of this period, it is {hours} h short.").format(
                hours=model.hours(missing)
            )
        self.caption.setText(text)
        bars = sorted((timeline.bars[key] for key in cell.work), key=lambda bar: bar.start)
        self.work.fill(used_columns(_work_columns(timeline, cell), bars), bars)


def _work_columns(timeline: Timeline, cell: Cell) -> list[Column]:
    times = Times(timeline.instance)

    def length(ticks: int) -> str:
        return times.work(to_units(ticks))

    return [
        Column(_("Operation"), lambda bar: timeline.step_name(bar.job, bar.step)),
        Column(_("Part"), lambda bar: timeline.jobs[bar.job].part),
        Column(_("Machine"), lambda bar: bar.machine),
        Column(_("Start"), lambda bar: bar.start, times.moment),
        Column(_("End"), lambda bar: bar.end, times.moment),
        Column(_("Setup"), lambda bar: cell.work[bar.job, bar.step].setup or None, length),
        Column(_("Run"), lambda bar: cell.work[bar.job, bar.step].run or None, length),
        Column(_("Worker"), lambda bar: bar.worker),
    ]
