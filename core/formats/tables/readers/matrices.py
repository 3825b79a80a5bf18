"""Times between pairs, given as a matrix or as a list of from, to and time."""

import re
from collections.abc import Callable

from core.formats.sheets.cells import Cell, is_mark
from core.formats.tables.draft import Draft
from core.formats.tables.table import Row, Table
from core.i18n import _

_TO_OVER_FROM = re.compile(r"(to|终点|到) ?\\ ?(from|起点|从)", re.IGNORECASE)

Pairs = dict[tuple[str, str], float]
Timer = Callable[[Cell], float]


def read_matrix(
    table: Table, draft: Draft, name: Callable[[Cell], str], timer: Timer | None = None
) -> tuple[list[str], list[str], Pairs]:
    """Returns the origins, the destinations, and the times that are given."""
    first, *columns = table.used_columns()
    is_one_word = all(row.cells[first] in (table.rows[0].cells[first], "") for row in table.rows)
    if is_one_word and columns and len(table.rows) > 1 and not table.own:
        first, *columns = columns  # the word "From", beside all the rows
    timer = timer or draft.numbers.timer(table, first)
    across = [name(table.headers[at]) for at in columns]
    down = []
    pairs = {}
    for index, at in enumerate(columns):
        if not table.headers[at]:
            table.fail(None, at, _("the matrix is not square: this column has no name"))
        elif across[index] in across[:index]:
            table.fail(None, at, _('duplicate name: "{name}" is used more than once'), name=across[index])
    for row in table.rows:
        origin = name(row.cells[first])
        if not origin:
            table.fail(row, None, _("the matrix is not square: this row has no name"))
        elif origin in down:
            table.fail(row, first, _('duplicate name: "{name}" is used more than once'), name=origin)
        down.append(origin)
        for at, goal in zip(columns, across, strict=True):
            if not is_mark(row.cells[at]):
                pairs[origin, goal] = table.read(row, at, timer) or 0
    table.raise_problems()
    if not table.own and _TO_OVER_FROM.fullmatch(table.headers[first]):
        draft.guesses.note(
            table.place(None, first), _('the columns are read as "from", and the rows as "to"')
        )
        return across, down, {(goal, origin): time for (origin, goal), time in pairs.items()}
    return down, across, pairs


def read_pairs(
    table: Table, rows: list[Row], draft: Draft, name: Callable[[Cell], str], timer: Timer | None = None
) -> Pairs:
    """Reads rows of from, to and time. A blank "from" is that of the row above."""
    table.require("from", "to", "time")
    from_column, to_column, column = map(table.roles.index, ("from", "to", "time"))
    origin = ""
    pairs = Pairs()
    timer = timer or draft.numbers.timer(table, column)
    for row in rows:
        origin = name(row.cells[from_column]) or origin
        goal = name(row.cells[to_column])
        if not origin or not goal:
            table.fail(row, to_column if origin else from_column, _("the cell is empty"))
        elif not is_mark(row.cells[column]) or row.cells[column] == "":
            time = table.read(row, column, timer) or 0
            if pairs.setdefault((origin, goal), time) != time:
                table.fail(
                    row, None, _('an earlier row gives another time from "{a}" to "{b}"'), a=origin, b=goal
                )
    return pairs
