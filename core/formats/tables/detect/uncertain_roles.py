"""The routing columns whose role is too doubtful to be guessed."""

import re
from itertools import pairwise

from core.formats.sheets.cells import Cell, is_mark, text_of
from core.formats.tables.table import Row, Table
from core.formats.tables.values.labels import numbering, skeleton
from core.formats.tables.vocabulary import is_not_work, loose_meaning, meaning_of
from core.i18n import _


def doubtful_machines(table: Table) -> dict[int, str]:
    """The only columns with no gap, if they are not numbered like the rest or hold one value for each job."""
    columns = table.columns("times")
    rows = [row for row in table.rows if any(row.cells[at] != "" for at in columns)]
    full = [at for at in columns if not any(_is_gap(row.cells[at]) for row in rows)]
    if len(rows) < 4 or 2 * len(full) >= len(columns):
        return {}
    shape = numbering(table.headers[at] for at in columns if at not in full)
    odd = [
        at for at in full if (shape and skeleton(table.headers[at]) != shape) or _goes_by_job(table, rows, at)
    ]
    alike = shape and any(skeleton(table.headers[at]) == shape for at in full)
    why = _("this may be a machine that can do every step, or no machine at all")
    return {} if alike else dict.fromkeys(odd, why)


def doubtful_time(table: Table) -> dict[int, str]:
    """The column of times, if one that is left out has as good a claim."""
    column = table.column("time")
    if table.kind != "routings" or column is None:
        return {}
    meaning = meaning_of(table.headers[column])
    for at in table.columns("ignore"):
        header = table.headers[at]
        as_good = meaning_of(header) == meaning and (meaning or loose_meaning(header)) == "time"
        if as_good and not is_not_work(header) and table.holds_times(at):
            return {column: _('either this or "{other}" may hold the times').format(other=table.heading(at))}
    return {}


def _is_gap(cell: Cell) -> bool:
    return is_mark(cell) or re.fullmatch("0|-1|9{2,}|10{3,}", text_of(cell)) is not None


def _goes_by_job(table: Table, rows: list[Row], column: int) -> bool:
    owner = next((table.roles.index(role) for role in ("job", "part") if role in table.roles), None)
    if owner is None:
        return False
    within = [(a, b) for a, b in pairwise(rows) if b.cells[owner] in ("", a.cells[owner])]
    return len(within) > 2 and all(a.cells[column] == b.cells[column] for a, b in within)
