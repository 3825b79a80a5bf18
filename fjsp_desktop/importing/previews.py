"""The tables of a file as they were found, and the shop that was made of them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from itertools import islice
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QTableView

from core.formats.guesses import Guess
from core.formats.sheets.cells import Cell, column_letter, text_of
from core.formats.tables.fields import FIELDS, keys_of, plain_values, roles_of
from core.formats.tables.table import CellPlace, Row, Table
from core.formats.tables.vocabulary import header_for
from core.i18n import _
from core.model.instance import Instance, Job, Moment, Part
from core.model.ticks import format_piece_time, format_units
from fjsp_desktop.importing.guess_box import GuessBox

if TYPE_CHECKING:
    from core.formats.importer import Reading

MOST_COLUMNS = 150
MOST_STEPS = 2000
ROWS_SHOWN = 3
_ROOT = QModelIndex()
_MARK = QColor(255, 190, 0, 60)  # it shows through on a light and on a dark table
Index = QModelIndex | QPersistentModelIndex
Correct = Callable[[str, str], None]
Text = Callable[[int, int], str]
Marked = Callable[[int, int], bool]


class _Grid(QAbstractTableModel):
    def __init__(
        self, view: QTableView, across: Sequence[str], down: Sequence[str], text: Text, marked: Marked
    ) -> None:
        super().__init__(view)
        self._headers = {Qt.Orientation.Horizontal: across, Qt.Orientation.Vertical: down}
        self._text = text
        self._marked = marked

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self._headers[Qt.Orientation.Vertical])

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self._headers[Qt.Orientation.Horizontal])

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> str | QColor | None:
        if role == Qt.ItemDataRole.BackgroundRole and self._marked(index.row(), index.column()):
            return _MARK
        return self._text(index.row(), index.column()) if role == Qt.ItemDataRole.DisplayRole else None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> str | None:
        return self._headers[orientation][section] if role == Qt.ItemDataRole.DisplayRole else None


def table_preview(table: Table, guesses: Mapping[int, Guess], correct: Correct) -> QTableView:
    """Returns a view of a file's table, with a box over each column that says what it is read as."""
    return _cells(
        table, table.rows, list(guesses or range(len(table.headers)))[:MOST_COLUMNS], guesses, correct
    )


def cells_preview(reading: "Reading", place: str, correct: Correct | None) -> QTableView | None:
    """Returns a view of the few cells that a message is about, marked, beside their job and step."""
    if not isinstance(place, CellPlace):
        return None
    table = next((table for table in reading.tables if table.name == place.table), None)
    if table is None:
        return None
    about = [at for at in place.columns if at < len(table.headers)]
    labels = [at for at, role in enumerate(table.roles) if role in ("job", "label", "step")][:2]
    columns = sorted({*labels, *about}) if about and table.roles else table.used_columns()
    at = next((at for at, row in enumerate(table.rows) if row.number == place.row), None)
    if at is None:
        filled = (row for row in table.rows if not about or any(row.cells[column] != "" for column in about))
        rows = list(islice(filled, ROWS_SHOWN))
    else:
        rows = table.rows[max(0, at - 1) :][:ROWS_SHOWN]
    if not rows:
        return None
    guesses = {at: guess for at, guess in reading.columns(table).items() if at in about} if correct else {}

    def is_marked(row: Row, column: int) -> bool:
        return place.row in (None, row.number) and (column in about if about else place.row is not None)

    view = _cells(table, rows, columns[:MOST_COLUMNS], guesses, correct, is_marked)
    view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    view.setSelectionMode(QTableView.SelectionMode.NoSelection)
    view.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    heights = view.horizontalHeader().sizeHint().height() + view.verticalHeader().length()
    view.setFixedHeight(heights + view.horizontalScrollBar().sizeHint().height() + 2)
    return view


def _cells(
    table: Table,
    rows: Sequence[Row],
    columns: list[int],
    guesses: Mapping[int, Guess],
    correct: Correct | None,
    is_marked: Callable[[Row, int], bool] = lambda row, column: False,
) -> QTableView:
    top = [_("Read as")] if guesses else []

    def text(row: int, column: int) -> str:
        return _shown(rows[row - len(top)].cells[columns[column]]) if row >= len(top) else ""

    def marked(row: int, column: int) -> bool:
        return row >= len(top) and is_marked(rows[row - len(top)], columns[column])

    across = [table.headers[at][:40] or column_letter(at) for at in columns]
    view = _view(across, top + [str(row.number) for row in rows], text, marked)
    for column, at in enumerate(columns):
        if at in guesses and correct:
            # An open question about a column offers its likely roles; here every role can be chosen.
            roles = {role: _(FIELDS[role].label) for role in (*roles_of(table.kind), "ignore")}
            box = GuessBox(replace(guesses[at], options=roles))
            box.corrected.connect(correct)
            view.setIndexWidget(view.model().index(0, column), box)
            view.setRowHeight(0, box.sizeHint().height() + 2)
            needed = box.fontMetrics().horizontalAdvance(box.currentText() or box.placeholderText()) + 44
            view.setColumnWidth(column, max(view.columnWidth(column), needed))
    return view


def _shown(cell: Cell) -> str:
    return text_of(cell).removesuffix(" 00:00:00") if isinstance(cell, date) else text_of(cell)


def shop_previews(instance: Instance) -> dict[str, QTableView]:
    """Returns views of the imported routings, jobs and machines, by the titles of their tabs."""
    owners: list[Job | Part] = [*instance.jobs, *instance.parts]
    every = ((owner.name, at, step) for owner in owners for at, step in enumerate(owner.operations, 1))
    steps = [
        [
            name,
            step.number or str(at),
            step.name,
            _choices(step.fixed_by_machine) or (format_units(step.fixed) if step.fixed else ""),
            str(step.per) if step.per > 1 else "",
            format_units(step.pieces_done) if step.pieces_done else "",
            format_units(step.wait) if step.wait else "",
            *_plain_cells("operation", step),
            _choices(step.times),
        ]
        for name, at, step in islice(every, MOST_STEPS)
    ]
    machines = [
        [
            machine.name,
            machine.centre or "",
            _("Yes") if machine.unlimited else "",
            "; ".join(f"{shift.begin}–{shift.end}" for shift in machine.shifts),
            *_plain_cells("machine", machine),
        ]
        for machine in instance.machines
    ]
    jobs = [
        [
            job.name,
            job.part or "",
            format_units(job.quantity),
            _moment(job.release or None),
            _moment(job.due),
            format_units(job.weight),
            job.family or "",
            job.customer,
            ", ".join(job.after),
            *_plain_cells("job", job),
        ]
        for job in instance.jobs[:MOST_STEPS]
    ]
    times = _("{title} ({unit})").format(title=_("Machines and times"), unit=instance.time_unit)
    step_titles = [
        _("Job or part"),
        _("Step"),
        _("Operation"),
        _("Fixed"),
        _("For pieces"),
        _("Pieces done"),
        _("Wait"),
        *_plain_titles("operation"),
        times,
    ]
    job_titles = [
        _("Job"),
        _("Part"),
        _("Quantity"),
        _("Release"),
        _("Due"),
        _("Priority"),
        _("Family"),
        _("Customer"),
        _("Waits for"),
        *_plain_titles("job"),
    ]
    views = {_("Result: routings"): _rows(step_titles, steps), _("Result: jobs"): _rows(job_titles, jobs)}
    if any(any(row[1:]) for row in machines):
        views[_("Result: machines")] = _rows(
            [_("Machine"), _("Work centre"), _("Outside work"), _("Shifts"), *_plain_titles("machine")],
            machines,
        )
    return views


def _plain_titles(record: str) -> list[str]:
    return [header_for(role) for role in keys_of(record)]


def _plain_cells(record: str, owner: object) -> list[str]:
    shows: dict[str, Callable[[Any], str]] = {
        "tick": lambda _tick: _("Yes"),
        "moment": _moment,
        "family": str,
    }
    values = plain_values(record, owner)
    return [
        shows.get(key.value, format_units)(values[role]) if role in values else ""
        for role, key in keys_of(record).items()
    ]


def _choices(times: Mapping[str, float]) -> str:
    return "   ".join(
        f"{machine}: {format_piece_time(time)}" for machine, time in islice(times.items(), MOST_COLUMNS)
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


def _view(
    across: Sequence[str], down: Sequence[str], text: Text, marked: Marked = lambda row, column: False
) -> QTableView:
    view = QTableView()
    view.setModel(_Grid(view, across, down, text, marked))
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 8)
    view.setTabKeyNavigation(False)
    view.setWordWrap(False)
    view.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
    measure = view.fontMetrics().horizontalAdvance
    for column, title in enumerate(across):
        texts = [title, *(text(row, column)[:60] for row in range(min(30, len(down))))]
        view.setColumnWidth(column, max(60, min(320, max(map(measure, texts)) + 24)))
    return view
