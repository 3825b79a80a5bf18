"""One table in which the progress of many operations is typed or pasted."""

from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QSortFilterProxyModel, Qt, Signal
from PySide6.QtGui import QFont, QGuiApplication, QKeyEvent, QKeySequence, QPalette
from PySide6.QtWidgets import QAbstractItemDelegate, QLineEdit, QTableView, QWidget

from core.analysis.timeline import Key
from core.formats.report import State, StepReport
from core.i18n import _
from core.model.instance import Job, Operation
from core.model.project import Project
from core.model.schedule import ScheduledOperation
from core.planning.matching import realigned
from core.project.outcome import Command
from core.project.present import record_progress
from core.update.progress_phrases import read_progress
from core.update.wording import progress_text, step_title
from fjsp_desktop.common.forms import PROBLEMS_SHOWN, FormDialog, refusal, resize_within_screen
from fjsp_desktop.common.moments import MomentEdit, format_moment, moment_units
from fjsp_desktop.gantt.paint.colours import theme_for
from fjsp_desktop.planning.context import PlanContext
from fjsp_desktop.planning.progress_commands import report_progress
from fjsp_desktop.planning.suggested_times import likely_present
from fjsp_desktop.results.table import ROOT, Index, Role

PROGRESS = 5
"""The column that can be typed in."""


class Row(NamedTuple):
    """An operation as the tables have it, with its bar in the plan."""

    job: Job
    operation: Operation
    bar: ScheduledOperation

    @property
    def quantity(self) -> float:
        """The pieces that this step is for."""
        return self.job.quantity_of(self.operation)


class Unread(NamedTuple):
    """An entry that could not be read, and why."""

    text: str
    reason: str


def ask_for_progress(context: PlanContext) -> None:
    """Opens the table, and records its entries and the present time as one undo step."""
    project = context.project
    hint = _(
        'Type "40 of 80", "finished", "running" or "not started" where the floor differs from the plan. '
        'Add "on Mill 2" for another machine. A pale entry is what the plan assumes.'
    )
    dialog = FormDialog(context.chart_area, _("Enter progress"), _("Record"), hint)
    now = MomentEdit(project.instance, likely_present(context))
    find = QLineEdit(clearButtonEnabled=True)
    now.setMaximumWidth(260)
    find.setPlaceholderText(_("An order, an operation or a machine"))
    model = ProgressModel(project, now.units())
    table = ProgressTable(model)
    dialog.form.addRow(_("&Present time"), now)
    dialog.form.addRow(_("&Find"), find)
    dialog.form.addRow(table)
    now.changed.connect(lambda: model.assume_until(now.units()))
    find.textChanged.connect(table.shown.setFilterFixedString)
    model.complained.connect(dialog.show_problem)
    resize_within_screen(dialog, 860, 600)
    table.setFocus()

    def read() -> Command:
        if complaint := model.complaint():
            raise refusal(complaint)
        return partial(record_progress, now=now.units(), entries=dict(model.entries))

    report_progress(context, context.ask(dialog, read))


class ProgressModel(QAbstractTableModel):
    """The plan's operations by start, except those that were reported as finished."""

    complained = Signal(str)

    def __init__(self, project: Project, now: float) -> None:
        super().__init__()
        assert project.plan is not None
        self._shop = project.instance
        self._now = now
        jobs = {job.name: job for job in self._shop.jobs if not job.cancelled}
        bars = sorted(realigned(project.plan, self._shop).operations, key=lambda bar: bar.start)
        rows = (
            Row(jobs[bar.job], jobs[bar.job].operations[bar.step - 1], bar) for bar in bars if bar.job in jobs
        )
        self.rows = [row for row in rows if not _is_reported_finished(row.operation)]
        self.entries: dict[Key, StepReport] = {}
        self._unread: dict[Key, Unread] = {}
        """They stay in their cells until they are mended, so that none is lost while typing on."""
        self._titles = (
            _("Job"),
            _("Operation"),
            _("Machine"),
            _("Planned start"),
            _("Quantity"),
            _("Progress"),
        )

    def assume_until(self, now: float) -> None:
        """Shows the work before `now` as done according to the plan."""
        self._now = now
        self.dataChanged.emit(self.index(0, PROGRESS), self.index(len(self.rows) - 1, PROGRESS))

    def complaint(self) -> str:
        """Says why the first few unreadable entries cannot be read."""
        return "\n".join([own.reason for own in self._unread.values()][:PROBLEMS_SHOWN])

    def first_open_row(self) -> int:
        """Returns the first row whose operation ends after the present on record."""
        since = moment_units(self._shop.now or 0, self._shop)
        return next((at for at, row in enumerate(self.rows) if row.bar.end > since), 0)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self._titles)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        return (
            self._titles[section]
            if orientation == Qt.Orientation.Horizontal and role == Role.DisplayRole
            else None
        )

    def flags(self, index: Index) -> Qt.ItemFlag:
        """Lets only the progress column be edited."""
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if index.column() == PROGRESS else flags

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        """Gives a cell's text. What was typed is bold, what is assumed is pale, and a fault is red."""
        row = self.rows[index.row()]
        bar = row.bar
        entry = self.entries.get((row.bar.job, row.bar.step))
        if index.column() != PROGRESS:
            texts = (
                bar.job,
                step_title(row.operation, bar.step),
                (entry and entry.machine) or bar.machine,
                format_moment(round(bar.start, 3), self._shop),
                f"{row.quantity:,}",
            )
            return texts[index.column()] if role == Role.DisplayRole else None
        if unread := self._unread.get((bar.job, bar.step)):
            if role == Role.ForegroundRole:
                return theme_for(QGuiApplication.palette()).alarm
            return unread.text if role in (Role.DisplayRole, Role.EditRole) else None
        if role == Role.DisplayRole or (role == Role.EditRole and entry):
            return _entry_text(entry, row.quantity) if entry else self._assumed_text(row)
        if role == Role.ForegroundRole and not entry:
            return QGuiApplication.palette().color(QPalette.ColorRole.PlaceholderText)
        if role == Role.FontRole and entry:
            font = QFont()
            font.setBold(True)
            return font
        return "" if role == Role.EditRole else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        """Reads a typed entry, and keeps it even if it cannot be read."""
        row = self.rows[index.row()]
        key = (row.bar.job, row.bar.step)
        text = str(value).strip()
        self.entries.pop(key, None)
        self._unread.pop(key, None)
        try:
            if text:
                self.entries[key] = read_progress(text, row.quantity)
        except ValueError as error:
            place = f"{row.bar.job}, {step_title(row.operation, row.bar.step)}"
            self._unread[key] = Unread(text, f"{place}: {error}")
        self.complained.emit(self.complaint())
        self.dataChanged.emit(self.index(index.row(), 0), index)
        return True

    def _assumed_text(self, row: Row) -> str:
        if row.bar.end <= self._now and (row.operation.actual or row.bar.start < self._now):
            return _("finished")
        is_running = row.bar.start < self._now and not row.operation.pieces_done
        return _("running") if is_running else progress_text(row.operation, row.quantity)


def _is_reported_finished(operation: Operation) -> bool:
    actual = operation.actual
    return actual is not None and actual.end is not None and not actual.assumed


def _entry_text(entry: StepReport, quantity: float) -> str:
    """Spells an entry so that `read_progress` reads it back."""
    if entry.state == State.STARTED and entry.pieces_done is not None:
        text = _("{done:,} of {quantity:,} done").format(done=entry.pieces_done, quantity=quantity)
    elif entry.state == State.STARTED:
        text = _("running")
    else:
        text = _("finished") if entry.state == State.FINISHED else _("not started")
    return (
        _("{progress} on {machine}").format(progress=text, machine=entry.machine) if entry.machine else text
    )


class ProgressTable(QTableView):
    """Shows a `ProgressModel` with a spreadsheet's keys: type, Enter, Delete and paste."""

    def __init__(self, model: ProgressModel) -> None:
        super().__init__()
        self.shown = QSortFilterProxyModel(self, filterKeyColumn=-1, dynamicSortFilter=False)
        self.shown.setFilterCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.shown.setSourceModel(model)
        model.setParent(self)
        self.setModel(self.shown)
        self.setAccessibleName(_("Progress"))
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setResizeContentsPrecision(100)
        header.setStretchLastSection(True)
        for column in range(PROGRESS):
            self.setColumnWidth(
                column, min(220, max(self.sizeHintForColumn(column), header.sectionSizeHint(column)) + 16)
            )
        self.setCurrentIndex(self.shown.index(model.first_open_row(), PROGRESS))

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Goes down a row after Enter."""
        super().closeEditor(editor, hint)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:
            self._go_down()

    def _go_down(self) -> None:
        row = min(self.currentIndex().row() + 1, self.shown.rowCount() - 1)
        self.setCurrentIndex(self.shown.index(row, PROGRESS))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter goes down a row, as in a spreadsheet, and does not close the dialog."""
        row = self.currentIndex().row()
        shown = self.shown
        if event.matches(QKeySequence.StandardKey.Paste):
            lines = QGuiApplication.clipboard().text().splitlines()
            for at, text in zip(range(max(0, row), shown.rowCount()), lines, strict=False):
                shown.setData(shown.index(at, PROGRESS), text)
        elif event.key() == Qt.Key.Key_Delete:
            for index in self.selectedIndexes():
                shown.setData(shown.index(index.row(), PROGRESS), "")
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if self.state() != self.State.EditingState:
                self._go_down()
        else:
            if event.text().isprintable() and event.text():
                self.setCurrentIndex(shown.index(row, PROGRESS))
            super().keyPressEvent(event)
