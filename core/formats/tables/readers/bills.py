"""Reads bills of materials, and what the orders say of their components."""

import re
from collections import defaultdict
from collections.abc import Iterator

from core.formats.guesses import listed
from core.formats.sheets.cells import is_mark, text_of
from core.formats.tables.draft import Draft
from core.formats.tables.table import Row, Table
from core.formats.tables.values.words import read_flag
from core.i18n import _
from core.model.ticks import plain


def read_bill(table: Table, draft: Draft) -> None:
    """Replaces the components of each part that the table lists. Two rows for one component add up."""
    table.require("component", "usage", "level" if "level" in table.roles else "assembly")
    bills: dict[str, dict[str, float]] = defaultdict(dict)
    with_parents = _by_level if "level" in table.roles else _by_parent
    for parent, row in with_parents(table, draft):
        component = draft.part_name(table.cell(row, "component"))
        if not component and table.cell(row, "usage") != "":
            table.fail(row, table.column("component"), _("the cell is empty"))
        elif component and (pieces := _pieces(table, draft, row)):
            bills[parent][component] = plain(round(bills[parent].get(component, 0) + pieces, 9))
    for name in bills.keys() & draft.parts.keys():
        draft.parts[name]["components"] = bills[name]
    if draft.own:
        return
    unrouted = [name for name in bills if name not in draft.parts]
    if unrouted:
        text = _("these products have no routing, so their components are left out: {names}")
        draft.guesses.note(table.place(), text, names=listed(unrouted))
    used = dict.fromkeys(name for parent in bills if parent in draft.parts for name in bills[parent])
    if bought := [name for name in used if name not in draft.parts]:
        text = _("these components have no routing, so they are taken as bought: {names}")
        draft.guesses.note(table.place(), text, names=listed(bought))


def _by_parent(table: Table, draft: Draft) -> Iterator[tuple[str, Row]]:
    """A blank parent is the one above."""
    parent = ""
    for row in table.rows:
        parent = draft.part_name(table.cell(row, "assembly")) or parent
        if parent:
            yield parent, row
        else:
            table.fail(row, table.column("assembly"), _("the cell is empty"))


def _by_level(table: Table, draft: Draft) -> Iterator[tuple[str, Row]]:
    """A row's parent is the last one of a lower level. A subassembly is spelt out wherever it is used."""
    above: list[tuple[int, str, int]] = []
    first_rows: dict[str, int] = {}
    for row in table.rows:
        text = text_of(table.cell(row, "level"))
        found = re.fullmatch(r"[\W_]*(\d{1,3})", text)
        if not found:
            table.fail(
                row, table.column("level"), _('"{text}" stands where a number belongs'), text=text[:60]
            )
            continue
        level = int(found[1])
        above = [each for each in above if each[0] < level]
        if above and first_rows.setdefault(above[-1][1], above[-1][2]) == above[-1][2]:
            yield above[-1][1], row
        above.append((level, draft.part_name(table.cell(row, "component")), row.number))


def _pieces(table: Table, draft: Draft, row: Row) -> float | None:
    """For one piece of the parent. None for a faulty cell, and 0 for a component that is not used."""
    usage = table.roles.index("usage")
    if row.cells[usage] == "":
        table.fail(row, usage, _("the cell is empty"))
        return None
    pieces = table.read(row, usage, draft.numbers.number)
    if pieces is None or is_mark(table.cell(row, "per")):
        return pieces
    return pieces / (table.read(row, table.roles.index("per"), draft.numbers.number) or 1)


def read_made_for(table: Table, draft: Draft) -> None:
    """Reads which order each component is made for, and notes the orders that need no new components."""
    for name, row in draft.order_rows.get(table.name, ()):
        owner = draft.job_name(table.cell(row, "made_for") or table.cell(row, "parent"))
        if name not in draft.jobs:
            draft.served.add(owner)
            continue
        if not is_mark(table.cell(row, "made_for")):
            draft.jobs[name]["made_for"] = owner
        ticked = table.column("served")
        if ticked is not None and read_flag(table, row, ticked, draft.guesses):
            draft.served.add(name)
        if any(other not in draft.jobs for other in draft.jobs[name].get("after", ())):
            draft.served.add(name)
