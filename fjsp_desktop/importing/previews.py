"""The tables of a file as they were found, and the shop that was made of them."""

from collections.abc import Callable, Mapping, Sequence
from itertools import islice

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QTableView

from core.formats.guesses import Guess
from core.formats.sheets.cells import column_letter, text_of
from core.formats.tables.table import Table
from core.i18n import _
from core.model.instance import Instance, Job, Moment, Part
from core.model.ticks import format_units
from fjsp_desktop.importing.guess_form import GuessBox

MOST_COLUMNS = 60
MOST_STEPS = 2000
_ROOT = QModelIndex()
Index = QModelIndex | QPersistentModelIndex


class _Grid(QAbstractTableModel):
    def __init__(
        self, view: QTableView, across: Sequence[str], down: Sequence[str], text: Callable[[int, int], str]
    ) -> None:
        super().__init__(view)
        self._headers = {Qt.Orientation.Horizontal: across, Qt.Orientation.Vertical: down}
        self._text = text

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self._headers[Qt.Orientation.Vertical])

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self._headers[Qt.Orientation.Horizontal])

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        return self._text(index.row(), index.column()) if role == Qt.ItemDataRole.DisplayRole else None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> str | None:
        return self._headers[orientation][section] if role == Qt.ItemDataRole.DisplayRole else None


def table_preview(
    table: Table, guesses: Mapping[int, Guess], correct: Callable[[str, str], None]
) -> QTableView:
    """Over each column stands what it is read as."""
    columns = list(guesses or range(len(table.headers)))[:MOST_COLUMNS]
    top = [_("Read as")] if guesses else []

    def text(row: int, column: int) -> str:
        return text_of(table.rows[row - len(top)].cells[columns[column]]) if row >= len(top) else ""

    across = [table.headers[at][:40] or column_letter(at) for at in columns]
    view = _view(across, top + [str(row.number) for row in table.rows], text)
    for column, at in enumerate(columns if guesses else ()):
        box = GuessBox(guesses[at])
        box.corrected.connect(correct)
        view.setIndexWidget(view.model().index(0, column), box)
        view.setRowHeight(0, box.sizeHint().height() + 2)
        needed = box.fontMetrics().horizontalAdvance(box.currentText()) + 44
        view.setColumnWidth(column, max(view.columnWidth(column), needed))
    return view


def shop_previews(instance: Instance) -> dict[str, QTableView]:
    owners: list[Job | Part] = [*instance.jobs, *instance.parts]
    every = ((owner.name, at, step) for owner in owners for at, step in enumerate(owner.operations, 1))
    steps = [
        [name, str(at), step.name, format_units(step.fixed) if step.fixed else "", _choices(step.times)]
        for name, at, step in islice(every, MOST_STEPS)
    ]
    jobs = [
        [
            job.name,
            job.part or "",
            str(job.quantity),
            _moment(job.release or None),
            _moment(job.due),
            format_units(job.weight),
            job.family or "",
        ]
        for job in instance.jobs[:MOST_STEPS]
    ]
    times = _("{title} ({unit})").format(title=_("Machines and times"), unit=instance.time_unit)
    return {
        _("Result: routings"): _rows([_("Job or part"), _("Step"), _("Operation"), _("Fixed"), times], steps),
        _("Result: jobs"): _rows(
            [_("Job"), _("Part"), _("Quantity"), _("Release"), _("Due"), _("Priority"), _("Family")], jobs
        ),
    }


def _choices(times: Mapping[str, float]) -> str:
    return "   ".join(
        f"{machine}: {format_units(time)}" for machine, time in islice(times.items(), MOST_COLUMNS)
    )


def _moment(moment: Moment | None) -> str:
    if moment is None:
        return ""
    return format_units(moment) if isinstance(moment, int | float) else moment.isoformat(" ", "minutes")


def _rows(titles: list[str], rows: list[list[str]]) -> QTableView:
    shown = [at for at in range(len(titles)) if any(row[at] for row in rows)]
    view = _view([titles[at] for at in shown], [""] * len(rows), lambda row, at: rows[row][shown[at]])
    view.verticalHeader().hide()
    view.horizontalHeader().setStretchLastSection(True)
    return view


def _view(across: Sequence[str], down: Sequence[str], text: Callable[[int, int], str]) -> QTableView:
    view = QTableView()
    view.setModel(_Grid(view, across, down, text))
    view.setTabKeyNavigation(False)
    view.setWordWrap(False)
    view.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
    measure = view.fontMetrics().horizontalAdvance
    for column, title in enumerate(across):
        texts = [title, *(text(row, column)[:60] for row in range(min(30, len(down))))]
        view.setColumnWidth(column, max(60, min(320, max(map(measure, texts)) + 24)))
    return view
