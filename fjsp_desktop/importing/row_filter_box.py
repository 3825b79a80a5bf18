"""Chooses the rows to import: all, or only those in which a column holds certain values."""

from collections import Counter

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QVBoxLayout, QWidget

from core.formats.guesses import Guess, Guesses
from core.formats.sheets.cells import fold
from core.formats.tables.column import Column
from core.formats.tables.row_filter import ALL_ROWS, SEPARATOR, filter_key, row_values, wanted_values
from core.formats.tables.table import Table
from core.i18n import _
from fjsp_desktop.importing.guess_box import GuessBox

MOST_VALUES = 40


class RowFilterBox(QWidget):
    """A list of the columns to filter by, and a tick box for each value of the chosen one."""

    corrected = Signal(str, str)

    def __init__(self, table: Table, guesses: Guesses) -> None:
        super().__init__()
        self._table = table
        self._ticks: dict[str, QCheckBox] = {}
        answers = {
            header: guess.value
            for header in table.headers
            if (guess := guesses.made.get(filter_key(header))) and guess.value and guess.value != ALL_ROWS
        }
        self._header = next(iter(answers), None)
        few = [
            header
            for at, header in enumerate(table.headers)
            if header and 1 < _count(table, at) <= MOST_VALUES
        ]
        text = _('Only where "{column}" is')
        options = {ALL_ROWS: _("All")} | {header: text.format(column=header) for header in (*answers, *few)}
        self.box = GuessBox(Guess("rows", _("Rows"), self._header or ALL_ROWS, options), least_length=12)
        self.box.corrected.connect(self._choose_column)
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(2)
        self._layout.addWidget(self.box)
        if self._header:
            self._add_ticks(self._header, wanted_values(answers[self._header]))

    def _counts(self, header: str) -> Counter[str]:
        return Counter(row_values(self._table, self._table.headers.index(header)))

    def _add_ticks(self, header: str, wanted: set[str]) -> None:
        for value, count in self._counts(header).most_common(2 * MOST_VALUES):
            tick = QCheckBox(f"{value[:40]} ({count})".replace("&", "&&"))
            self._ticks[value] = tick
            tick.setObjectName(f"rows:{value}")
            tick.setChecked(fold(value) in wanted)
            tick.clicked.connect(self._choose_values)
            self._layout.addWidget(tick)

    def _choose_column(self, _key: str, header: str) -> None:
        if self._header:
            self.corrected.emit(filter_key(self._header), ALL_ROWS)
        if header != ALL_ROWS:
            self.corrected.emit(filter_key(header), SEPARATOR.join(self._counts(header)) + SEPARATOR)

    def _choose_values(self) -> None:
        assert self._header
        chosen = [value for value, tick in self._ticks.items() if tick.isChecked()]
        self.corrected.emit(filter_key(self._header), SEPARATOR.join(chosen) + SEPARATOR)


def _count(table: Table, column: int) -> int:
    return len(set(Column(table, column).texts))
