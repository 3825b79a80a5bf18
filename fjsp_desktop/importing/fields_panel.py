"""Asks which column has each of our fields: the main four, the others, and a filter on rows."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QPushButton, QWidget

from core.formats.guesses import NONE, Guess
from core.formats.sheets.cells import column_letter
from core.formats.tables.column_choice import examples, what_cells_show
from core.formats.tables.fields import FIELDS, roles_of
from core.formats.tables.matching.matcher import QUESTIONS, SAME_FIELD, field_key
from core.formats.tables.table import Table
from core.i18n import N_, _
from fjsp_desktop.common.messages import tooltip
from fjsp_desktop.importing.guess_box import GuessBox
from fjsp_desktop.importing.row_filter_box import RowFilterBox
from fjsp_desktop.importing.side_panel import SidePanel
from fjsp_desktop.importing.texts import heading, wrapped

if TYPE_CHECKING:
    from core.formats.importer import Reading

_WITHOUT = {
    "job": N_("None: the table is one order"),
    "step": N_("None: in the order of the rows"),
    "machine": N_("A column for each machine"),
    "time": N_("In the machines' cells or columns"),
}
_UNLISTED = ("ignore", "detail", "times", "number", "centre", "label", *QUESTIONS)
_USUAL = ("quantity", "due", "status", "part", "fixed")
_LONGEST_CHOICE = 44


def main_table(reading: "Reading") -> Table | None:
    """Returns the routings whose fields are shown: those with an open question, or else the first."""
    routings = [
        table for table in reading.tables if table.kind == "routings" and table.roles and not table.own
    ]
    asked = {question.key for question in reading.guesses.questions()}
    doubtful = (table for table in routings if any(field_key(table, role) in asked for role in QUESTIONS))
    return next(doubtful, routings[0] if routings else None)


class FieldsPanel(SidePanel):
    """The left side of the preview, with a drop-down list of columns for each field."""

    def __init__(self) -> None:
        super().__init__()
        self.page = QWidget()
        self.keys: set[str] = set()
        """Of the questions that it shows."""
        self._grid = QGridLayout()
        self._added: list[str] = []
        self._reading: Reading | None = None

    def show_reading(self, reading: "Reading") -> None:
        """Builds the panel anew for this reading, and keeps its scroll position."""
        self._reading = reading
        table = main_table(reading)
        position = self.verticalScrollBar().value()
        if old := self.takeWidget():
            old.deleteLater()
        self.page = QWidget()
        self.keys = set()
        self.setVisible(table is not None)
        if table is None:
            return
        self._grid = QGridLayout(self.page)
        self._grid.setContentsMargins(0, 0, 10, 0)
        self._grid.setVerticalSpacing(4)
        self._grid.setColumnStretch(1, 1)
        self._grid.addWidget(heading(table.about(_("Which column holds what?"))), 0, 0, 1, 2)
        for role in QUESTIONS:
            self._add_main_field(table, role, reading)
        self._add_other_fields(table, reading)
        rows = RowFilterBox(table, reading.guesses)
        rows.corrected.connect(self.corrected)
        self._add_row(heading(_("Rows"), wrap=False), rows)
        self._grid.setRowStretch(self._grid.rowCount(), 1)
        self.setWidget(self.page)
        self.verticalScrollBar().setValue(position)

    def _add_row(self, title: QWidget | None, widget: QWidget) -> None:
        row = self._grid.rowCount()
        if title:
            title.setMinimumHeight(self.fontMetrics().height() + 10)
            self._grid.addWidget(title, row, 0, Qt.AlignmentFlag.AlignTop)
        self._grid.addWidget(widget, row, 1)

    def _add_main_field(self, table: Table, role: str, reading: "Reading") -> None:
        column = _main_column(table, role)
        question = self._open_question(table, role, reading)
        # Where and Time are left to the layout only if the table has it so.
        without = _(_WITHOUT[role]) if role in ("job", "step") or column is None else ""
        box = self._column_box(table, role, column, without, is_open=question is not None)
        self._add_row(heading(_(QUESTIONS[role]), wrap=False), box)
        if question is not None:
            self._add_candidates(table, role, question)
        elif column is not None:
            shown = wrapped(what_cells_show(table, role, column))
            shown.setProperty("hint", True)
            self._add_row(None, shown)

    def _add_candidates(self, table: Table, role: str, question: Guess) -> None:
        alarm = wrapped(_("Which of these is it? The list above has every column."))
        alarm.setObjectName("refusal")
        self._add_row(None, alarm)
        for at in table.candidates.get(role, ()):
            text = f"{table.heading(at)}:  {examples(table, at)}"
            short = text if len(text) <= _LONGEST_CHOICE else text[: _LONGEST_CHOICE - 1] + "…"
            button = QPushButton(short.replace("&", "&&"), autoDefault=False)
            button.setStyleSheet("text-align: left; padding: 3px 8px")
            button.setMinimumWidth(1)
            button.setToolTip(tooltip(f"{text}\n{what_cells_show(table, role, at)}"))
            button.clicked.connect(partial(self._choose, question.key, column_letter(at)))
            self._add_row(None, button)

    def _add_other_fields(self, table: Table, reading: "Reading") -> None:
        read: list[tuple[str, int | None]] = [
            (role, at) for at, role in enumerate(table.roles) if role not in _UNLISTED
        ]
        read += [(role, None) for role in self._added if role not in table.roles]
        order = [*_USUAL, *roles_of(table.kind)]
        for role, column in sorted(read, key=lambda pair: order.index(pair[0])):
            question = self._open_question(table, role, reading)
            box = self._column_box(table, role, column, _("None"), is_open=question is not None)
            self._add_row(wrapped(_(FIELDS[role].label), wrap=False), box)
            if question is not None:
                self._add_candidates(table, role, question)
        taken = {*_UNLISTED, *(role for role, _column in read)}
        free = [role for role in dict.fromkeys(order) if role not in taken]
        more = GuessBox(
            Guess("more_fields", _("Add a field"), None, {each: _(FIELDS[each].label) for each in free})
        )
        more.setPlaceholderText(_("Add a field…"))
        more.corrected.connect(self._add_field)
        self._add_row(None, more)

    def _open_question(self, table: Table, role: str, reading: "Reading") -> Guess | None:
        key = field_key(table, role)
        self.keys.add(key)
        return next((question for question in reading.guesses.questions() if question.key == key), None)

    def _column_box(
        self, table: Table, role: str, column: int | None, without: str, is_open: bool
    ) -> GuessBox:
        """Returns a field's list of columns: the best candidates first, and then all in the table's order."""
        columns = dict.fromkeys([*table.candidates.get(role, ()), *table.used_columns()])
        options = {column_letter(at): table.heading(at) for at in columns}
        if without:
            options = {NONE: without} | options
        value = None
        if not is_open:
            value = NONE if column is None else column_letter(column)
        box = GuessBox(Guess(field_key(table, role), _(FIELDS[role].label), value, options), least_length=12)
        box.setMaxVisibleItems(20)
        box.describe_options({column_letter(at): partial(examples, table, at) for at in columns})
        box.corrected.connect(partial(self._change, table, column))
        return box

    def _change(self, table: Table, former: int | None, key: str, value: str) -> None:
        # The column that loses the role has been looked at, so nothing more is asked about it.
        if former is not None and (value == NONE or table.roles[former] in ("status", "unit", "teardown")):
            self.corrected.emit(table.column_key(former), "ignore")
        self.corrected.emit(key, value)

    def _choose(self, key: str, letter: str) -> None:
        self.corrected.emit(key, letter)

    def _add_field(self, _key: str, role: str) -> None:
        assert self._reading
        self._added.append(role)
        self.show_reading(self._reading)
        table = main_table(self._reading)
        if table and (box := self.page.findChild(GuessBox, field_key(table, role))):
            box.setFocus()


def _main_column(table: Table, field: str) -> int | None:
    roles = [field, *(role for role, main in SAME_FIELD.items() if main == field)]
    roles += {"job": ["part"], "step": ["label"]}.get(field, [])
    return next((at for at in map(table.column, roles) if at is not None), None)
