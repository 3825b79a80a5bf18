"""Reads tables of workers and of tools."""

from core.formats.sheets.cells import is_mark
from core.formats.tables.draft import Draft
from core.formats.tables.readers.machines import whole_count
from core.formats.tables.readers.plain_fields import read_plain_fields
from core.formats.tables.table import Table
from core.formats.tables.values.lists import machines_in, names_in
from core.i18n import _


def read_workers(table: Table, draft: Draft) -> None:
    """Reads who can run which machines, from a table of workers or of machines."""
    if table.kind == "workers":
        table.require("worker", "machine")
    elif "worker" not in table.roles:
        return
    names: list[str] = []
    for row in table.rows:
        worker = table.cell(row, "worker")
        cell = table.cell(row, "machine")
        if table.kind == "machines":
            names = list(map(draft.worker_name, names_in(worker)))
        elif worker != "":
            names = [draft.worker_name(worker)]
        elif not names:
            table.fail(row, table.column("worker"), _("the cell is empty"))
        pieces = [cell] if draft.is_place(cell) or not isinstance(cell, str) else machines_in(cell)
        for piece in [piece for piece in pieces if not draft.is_place(piece)]:
            table.fail(row, table.column("machine"), _('there is no machine "{name}"'), name=piece)
        places = [place for piece in pieces if draft.is_place(piece) for place in draft.where(piece)]
        for name in names:
            known = draft.replaced_list(draft.workers.setdefault(name, {"name": name}), "machines", [])
            known += [place for place in places if table.own or place not in known]


def add_assigned_workers(draft: Draft) -> None:
    """Lets each worker whom a routing names on a machine work that machine."""
    for name, machines in draft.assigned.items():
        known = draft.workers.setdefault(name, {"name": name, "machines": []})["machines"]
        known += [m for m in machines if m not in known and draft.machines[m].get("centre") not in known]


def read_tools(table: Table, draft: Draft) -> None:
    """Adds the table's tools to the draft, with their counts and change times."""
    table.require("tool")
    for row in table.rows:
        if not (name := draft.tool_name(table.cell(row, "tool"))):
            table.fail(row, table.column("tool"), _("the cell is empty"))
            continue
        tool = draft.tools.setdefault(name, {"name": name})
        if not is_mark(table.cell(row, "count")):
            tool["count"] = whole_count(table, row, draft)
        read_plain_fields(table, draft, [row], "tool", tool)
