"""Find in the shop's tables. It goes from row to row and hides none, so a paste lands where it is seen to."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from typing import Any

from PySide6.QtCore import QItemSelectionModel, QObject

from core.i18n import _
from fjsp_desktop.common.finding import FindBar, Query, matching
from fjsp_desktop.editors.grid.view import SheetView
from fjsp_desktop.editors.sheets.sheet import Cell, Kind, Sheet


class SheetIndex:
    """Knows which cells of a sheet hold each name."""

    def __init__(self, sheet: Sheet[Any]) -> None:
        self.sheet = sheet
        self._cells: dict[str, list[Cell]] = defaultdict(list)
        named = [at for at, column in enumerate(sheet.columns) if column.kind in (Kind.TEXT, Kind.NAMES)]
        for row in range(len(sheet.rows)):
            if sheet.titled_rows:
                self._cells[sheet.row_name(row)].append((row, 0))
            for at in named:
                for name in sheet.text(row, at).split(", "):
                    self._cells[name].append((row, at))

    def find(self, query: Query) -> list[Cell]:
        """Returns a cell for each row that matches every term: the one that holds the last term."""
        found: dict[int, int] | None = None
        for term in query.terms:
            cells = dict(cell for name in matching(term, self._cells) for cell in self._cells[name])
            found = {row: at for row, at in cells.items() if found is None or row in found}
        return sorted((found or {}).items())


class Finder(QObject):
    """Moves a table's cursor from match to match of the find bar."""

    def __init__(self, bar: FindBar) -> None:
        super().__init__(bar)
        self._bar = bar
        self._view: SheetView | None = None
        self._index: SheetIndex | None = None
        bar.changed.connect(self._start_over)
        bar.stepped.connect(self._go)

    def look_in(self, view: SheetView | None) -> None:
        """Chooses the table to search."""
        self._view = view
        self._bar.outcome.clear()

    def _start_over(self) -> None:
        self._go(0)

    def _go(self, step: int) -> None:
        """Goes to the first match if `step` is 0, and else to the one after or before the current row."""
        view = self._view
        query = self._bar.query
        outcome = self._bar.outcome
        cells = self._find(view.table.sheet, query) if view and query.terms else []
        if not view or not cells:
            outcome.setText(_("Nothing found") if query.terms else "")
            return
        row = view.currentIndex().row()
        rows = [cell[0] for cell in cells]
        if step > 0:
            at = bisect_right(rows, row) % len(cells)
        elif step < 0:
            at = (bisect_left(rows, row) - 1) % len(cells)
        else:
            at = 0
        index = view.table.index(*cells[at])
        view.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        view.scrollTo(index, view.ScrollHint.PositionAtCenter)
        outcome.setText(_("{number} of {count}").format(number=at + 1, count=len(cells)))

    def _find(self, sheet: Sheet[Any], query: Query) -> list[Cell]:
        if self._index is None or self._index.sheet is not sheet:
            self._index = SheetIndex(sheet)
        return self._index.find(query)
