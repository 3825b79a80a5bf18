"""The columns whose role is too doubtful to be guessed, each with its reason and its likely roles."""

import re
from itertools import pairwise
from typing import NamedTuple

from core.formats.sheets.cells import is_mark, is_number, text_of
from core.formats.tables.detect.meanings import Meanings, has_marks, is_gap
from core.formats.tables.export_words import is_centre, is_machine_word
from core.formats.tables.table import Row, Table
from core.formats.tables.values.labels import numbering, skeleton
from core.formats.tables.values.time_formats import format_in, unit_column
from core.formats.tables.vocabulary import is_broad, key_of, loose_meaning, meaning_of, split_unit
from core.i18n import _


class Doubt(NamedTuple):
    column: int
    why: str
    roles: tuple[str, ...]
    rivals: tuple[int, ...] = ()
    """Other columns that may have the role instead. The answer settles them too."""


def doubts_of(table: Table, said: Meanings) -> list[Doubt]:
    found = [*_rivals(table, said, "quantity")] if table.kind in ("routings", "orders") else []
    if table.kind == "routings":
        found += [*_odd_machines(table), *_rivals(table, said, "time"), *_numbers_as_machines(table)]
        found += [*_ticks_as_times(table), *_lead_beside_work(table), *_two_units(table)]
    return [] if table.own else found


def rivals_of(table: Table, said: Meanings, role: str) -> list[int]:
    """The columns that are left out, though their headers have as good a claim to the role."""
    column = table.column(role)
    if column is None:
        return []

    def claim(at: int) -> tuple[str | None, bool, bool]:
        header = table.headers[at]
        return said[at] or loose_meaning(header), meaning_of(header) is None, is_broad(header)

    return [
        at
        for at in table.columns("ignore")
        if claim(at) == claim(column)
        and claim(at)[0] == role
        and table.holds_times(at)
        and any(row.cells[at] != row.cells[column] for row in table.rows)
    ]


def _rivals(table: Table, said: Meanings, role: str) -> list[Doubt]:
    if not (rivals := rivals_of(table, said, role)):
        return []
    why = (
        _('either this or "{other}" may hold the times')
        if role == "time"
        else _('either this or "{other}" may hold the quantities')
    )
    return [Doubt(table.roles.index(role), why.format(other=table.heading(rivals[0])), (role,), (*rivals,))]


def _odd_machines(table: Table) -> list[Doubt]:
    """Among the machines' columns, one with no dash that is named unlike them or holds one value a job."""
    columns = table.columns("times")
    rows = [row for row in table.rows if any(row.cells[at] != "" for at in columns)]
    full = [at for at in columns if not any(is_gap(row.cells[at]) for row in rows)]
    shapes = [skeleton(split_unit(table.headers[at])[0]) for at in columns]
    shape = max(shapes, key=shapes.count, default="")
    dashed = {own for at, own in zip(columns, shapes, strict=True) if has_marks(table, at)}
    numbered = "#" in shape and shapes.count(shape) > 1 and (shape in dashed or not dashed)
    named = [
        at
        for at, own in zip(columns, shapes, strict=True)
        if is_machine_word(table.headers[at]) or own == "m#" or (numbered and own == shape)
    ]
    others = [at for at in columns if at not in named and table.filled(at) and not has_marks(table, at)]
    odd = others if named or sum(has_marks(table, at) for at in columns) > 1 else []
    if len(rows) >= 4 and 2 * len(full) < len(columns):
        alike = numbering(table.headers[at] for at in columns if at not in full)
        odd += [
            at for at in full if at in others and at not in odd and (alike or _goes_by_job(table, rows, at))
        ]
    why = _("this may be a machine, or no machine at all")
    return [Doubt(at, why, ("times",)) for at in odd]


def _goes_by_job(table: Table, rows: list[Row], column: int) -> bool:
    if (owner := table.owner_column()) is None:
        return False
    within = [(a, b) for a, b in pairwise(rows) if b.cells[owner] in ("", a.cells[owner])]
    return len(within) > 2 and all(a.cells[column] == b.cells[column] for a, b in within)


def _numbers_as_machines(table: Table) -> list[Doubt]:
    """Machines are not named like decimals, and one machine does not stand in two work centres."""
    if (column := table.column("machine")) is None or not table.holds_times(column):
        return []
    texts = [text_of(cell) for cell in table.sample(column)]
    # 1.2 may be a list of two machines, and 10.01 a code; only a time has a 0 before its point.
    decimals = [text for text in texts if re.fullmatch(r"\d+\.\d+", text)]
    if decimals and (len(set(map(len, texts))) > 1 or any(text.startswith("0.") for text in decimals)):
        why = _("numbers such as {text} look like times, not machines").format(text=decimals[0])
        return [Doubt(column, why, ("machine", "time"))]
    for at, header in enumerate(table.headers):
        if (
            at != column
            and meaning_of(header) == "machine"
            and is_centre(header)
            and table.varies_within(column, at)
        ):
            why = _('the same number stands beside several of "{other}", so it may be no machine')
            return [Doubt(column, why.format(other=table.heading(at)), ("machine", "time"), (at,))]
    return []


def _ticks_as_times(table: Table) -> list[Doubt]:
    column = table.column("fixed")
    if column is None or key_of(table.headers[column]) not in ("fixed", "fixedtime", "固定时间"):
        return []
    if {text_of(cell) for cell in table.filled(column)} != {"0", "1"}:
        return []
    why = _("with only 0 and 1, this may be a tick box that makes the row's time hold for any quantity")
    return [Doubt(column, why, ("once", "fixed"))]


def _two_units(table: Table) -> list[Doubt]:
    time = table.column("time")
    units = None if time is None else unit_column(table, time)
    if time is None or units is None or not (stated := format_in(table.headers[time]).unit):
        return []
    if {format_in(text_of(cell)).unit for cell in set(table.sample(units))} <= {stated, None}:
        return []
    why = _('these units differ from the one in the header "{other}"').format(other=table.heading(time))
    return [Doubt(units, why, (table.roles[units],), (time,))]


def _lead_beside_work(table: Table) -> list[Doubt]:
    lead, time = table.column("lead"), table.column("time")
    if lead is None or "outside" in table.roles:
        return []

    def is_some(row: Row, at: int) -> bool:
        return not is_mark(row.cells[at]) and not (is_number(row.cells[at]) and is_gap(row.cells[at]))

    if any(is_some(row, lead) and (time is None or is_some(row, time)) for row in table.rows):
        why = _("steps have both a run time and a lead time, and nothing says which are done outside")
        return [Doubt(lead, why, ("lead", "wait"))]
    return []
