"""Routings in the layout of research papers, where each machine has a column of times."""

from collections import Counter
from collections.abc import Sequence

from core.formats.sheets.cells import is_mark, is_number, text_of
from core.formats.tables.column import Column, is_gap
from core.formats.tables.export_words import is_machine_word
from core.formats.tables.fields import PROGRESS
from core.formats.tables.matching.headed_column import HeadedColumn
from core.formats.tables.matching.matcher import ColumnMatcher
from core.formats.tables.table import Table
from core.formats.tables.values.labels import skeleton
from core.formats.tables.vocabulary import Evidence, split_unit

# No machine is called so, so these headers hold among the machines' columns too.
_NEVER_MACHINES = {
    *PROGRESS,
    "spent",
    "wait",
    "move",
    "queue",
    "per",
    "lead",
    "after",
    "next",
    "parent",
    "line",
}
TIDY_WIDTH = 7
"""In a table of so few columns, the only one that fits a field has it. In a wider one, that may be chance."""
_MOST_TEXTS = 5
"""A table with a column for each machine has no more columns of unknown text beside them."""
_ORDER_FACTS = {"quantity", "due", "release", "fixed", "customer", "inert", "measure", "limit", "step"}


def may_be_machine(column: HeadedColumn) -> bool:
    """Whether its header leaves it free to be a machine's name."""
    if column.meaning is None or (column.has_marks and column.meaning not in _NEVER_MACHINES):
        return column.meaning not in ("time", "fixed") or column.evidence < Evidence.WHOLE
    if column.evidence == Evidence.WHOLE or column.meaning in _NEVER_MACHINES:
        return False
    return column.meaning not in _ORDER_FACTS or (
        is_machine_word(column.header) and column.meaning != "inert"
    )


def plain_machine_columns(matcher: ColumnMatcher) -> list[HeadedColumn]:
    """Returns the columns that headers or dashes show to be machines, unless a column names the machines."""
    chosen = [column for column, role in matcher.roles.items() if role == "times"]
    named = [
        each for each in matcher.free("machine") if each.evidence == Evidence.WHOLE or not each.holds_numbers
    ]
    if matcher.column_for("machine", "centre") or (named and not chosen):
        return []
    numeric = [column for column in matcher.free() if _may_hold_times(column) and may_be_machine(column)]
    shapes = Counter(_shape(column.header) for column in numeric)
    known = matcher.context.names["machine"]
    # An export has empty numbers too, and spare fields such as "User 1" and "User 2".
    texts = [column for column in matcher.free(None) if column.values and not _may_hold_times(column)]
    is_export = len(texts) > _MOST_TEXTS and not chosen

    def is_plain(column: HeadedColumn) -> bool:
        shape = _shape(column.header)
        if column.header.casefold() in known or shape == "m#":
            return True
        if is_machine_word(column.header) and (len(numeric) > 1 or not matcher.free("time")):
            return True
        is_numbered = "#" in shape and shapes[shape] > 1 and not matcher.free("time")
        return not is_export and (column.has_marks or is_numbered)

    return chosen + [column for column in numeric if is_plain(column)]


def is_tidy(matcher: ColumnMatcher) -> bool:
    """Whether the table has few columns. However many machines' columns it has, they count as two."""
    machines = plain_machine_columns(matcher)
    return len(matcher.columns) - max(0, len(machines) - 2) <= TIDY_WIDTH


def _may_hold_times(column: HeadedColumn) -> bool:
    """Under a machine's name, words and errors are more likely faults than the names of machines."""
    has_times = any(is_number(cell) or is_mark(cell) for cell in column.cells)
    is_named = _shape(column.header) == "m#" or (has_times and is_machine_word(column.header))
    return column.holds_numbers or (is_named and column.meaning is None)


def take_machine_columns(matcher: ColumnMatcher) -> None:
    """Gives the role "times" to the machines' columns, whatever they hold, so that a word there fails."""
    shapes = {_shape(column.header) for column in plain_machine_columns(matcher)} & {"m#", "#"}
    for column in matcher.free():
        if not may_be_machine(column) or (matcher.table.header_row and not column.header):
            continue
        timed = any(
            is_number(cell) or is_mark(cell) or text_of(cell)[0] in "#0123456789" for cell in column.cells
        )
        named = _shape(column.header) in shapes or (is_machine_word(column.header) and not column.meaning)
        if (timed and not column.holds_dates) or named or not column.cells:
            matcher.roles[column] = "times"


def are_machine_columns(table: Table, columns: Sequence[int]) -> bool:
    """Whether anything shows that these columns of numbers are machines, and not other facts of a step."""
    headers = [split_unit(table.headers[at])[0] for at in columns]
    if len(headers) > 1 and sorted(headers) == [chr(ord("A") + at) for at in range(len(headers))]:
        return True
    labels = {skeleton(header) for at, header in enumerate(table.headers) if at not in columns} - {"m#"}
    shapes = [shape for shape in map(skeleton, headers) if "#" in shape and shape not in labels]
    if (
        len(set(shapes)) < len(shapes)
        or "m#" in shapes
        or 2 * sum(map(is_machine_word, headers)) >= len(headers)
    ):
        return True
    gaps = Counter(text for at in columns for text in _gaps_in(table, at))
    return any(count > 1 for count in gaps.values()) or any(Column(table, at).has_marks for at in columns)


def _gaps_in(table: Table, column: int) -> set[str]:
    return {text_of(row.cells[column]) for row in table.rows[:500] if is_gap(row.cells[column])}


def _shape(header: str) -> str:
    return skeleton(split_unit(header)[0])
