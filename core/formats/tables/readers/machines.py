"""Reads tables of machines: their work centres, how many there are, and which are outside."""

from collections import Counter
from functools import lru_cache

from core.formats.json.text import Json
from core.formats.sheets.cells import Cell, fold, is_mark, text_of
from core.formats.source import check_size
from core.formats.tables.draft import Draft
from core.formats.tables.readers.plain_fields import read_plain_fields
from core.formats.tables.sheet_words import TENDING
from core.formats.tables.table import CellError, Row, Table
from core.formats.tables.values.time_formats import TimeColumn, format_in
from core.formats.tables.values.words import read_flag
from core.formats.tables.vocabulary import meaning_of
from core.i18n import N_, _

_EVERY = ("all", "*", "allmachines", "全部", "所有")
_UNKNOWN = {
    "worker": N_('there is no worker "{name}"'),
    "tool": N_('there is no tool "{name}"'),
    "machine": N_('there is no machine "{name}"'),
}
_TENDINGS = {word: tending for tending, words in TENDING.items() for word in words.split(", ")}


def read_machines(table: Table, draft: Draft) -> None:
    """Adds the table's machines to the draft, with their centres and properties."""
    table.require("machine")
    if not table.own:
        draft.number_machines(map(text_of, table.filled(table.roles.index("machine"))))
    for row in table.rows:
        if (cell := table.cell(row, "machine")) != "":
            for machine in _declare(table, row, cell, draft):
                _describe(table, row, machine, draft)
    # Other tables may use a machine's long name in place of its code.
    for at, header in enumerate(table.headers):
        if meaning_of(header) in ("name", "machine", "row") and table.roles[at] != "centre":
            counts = Counter(table.filled(at))
            for row in table.rows:
                if counts[row.cells[at]] == 1 and (code := table.cell(row, "machine")) != "":
                    draft.place_name.alias(text_of(row.cells[at]), text_of(code))


def _declare(table: Table, row: Row, cell: Cell, draft: Draft) -> list[Json]:
    """A row stands for one machine, for several of a kind, or for a centre whose machines are known."""
    name = draft.place_name(cell)
    named_centre = table.cell(row, "centre")
    has_centre = named_centre != "" and (table.own or not is_mark(named_centre))
    centre = draft.place_name(named_centre) if has_centre else None
    if name in draft.centres and name not in draft.machines and not centre:
        return [draft.machines[member] for member in draft.centres[name]]
    outside = "outside" in table.roles and read_flag(table, row, table.roles.index("outside"), draft.guesses)
    count = 1 if outside or is_mark(table.cell(row, "count")) else whole_count(table, row, draft)
    check_size(table.place(row), machines=count)
    names = [name] if count == 1 else [f"{name} {number}" for number in range(1, count + 1)]
    if count > 1 and centre not in (None, name):
        draft.copies[name] = names
    machines = [draft.machine(each) for each in names]
    if centre or count > 1:
        for machine in machines:
            draft.put_in_centre(machine, centre or name)
    return machines


def _describe(table: Table, row: Row, machine: Json, draft: Draft) -> None:
    read_plain_fields(table, draft, [row], "machine", machine)
    if setups := [*table.columns("fixed"), *table.columns("teardown")]:
        times = (TimeColumn(table, at, draft.numbers).read(row) for at in setups)
        draft.machine_setups[machine["name"]] = sum(filter(None, times))
    for at, role in enumerate(table.roles):
        if role == "outside":
            machine["unlimited"] = read_flag(table, row, at, draft.guesses)
        elif role == "free_from" and not is_mark(row.cells[at]):
            if (moment := draft.moments.read(table, row, at)) is not None:
                draft.free_from[machine["name"]] = moment
        elif role not in ("tending", "speed", "efficiency") or is_mark(row.cells[at]):
            continue
        elif role == "tending":
            machine["tending"] = table.read(row, at, _tending)
        elif value := table.read(row, at, lambda cell: _positive(cell, draft)):
            if role == "speed":
                unit = format_in(table.headers[at]).unit
                draft.speeds[machine["name"]] = draft.numbers.in_shop_unit(1 / value, unit)
            else:
                draft.efficiencies[machine["name"]] = value / 100 if value > 2 else value


def _tending(cell: Cell) -> str:
    if fold(text_of(cell)) not in _TENDINGS:
        raise CellError(_('"{text}" stands where "all" or "fixed" belongs'), cell)
    return _TENDINGS[fold(text_of(cell))]


def _positive(cell: Cell, draft: Draft) -> float:
    value = draft.numbers.number(cell.removesuffix("%").strip() if isinstance(cell, str) else cell)
    if value <= 0:
        raise CellError(_("must be a number above 0, not {text}"), cell)
    return value


def whole_count(table: Table, row: Row, draft: Draft) -> int:
    """Returns the row's number of machines or tools. A faulty cell is recorded, and counts as 1."""

    def parse(cell: Cell) -> int:
        value = draft.numbers.count(cell)
        if value < 1 or value % 1:
            raise CellError(_("the quantity must be a whole number of at least 1, not {text}"), cell)
        return int(value)

    return table.read(row, table.roles.index("count"), parse) or 1


def rows_by_owner(table: Table, draft: Draft) -> list[tuple[Row, list[Json]]]:
    """Returns each row with the machines or the worker that it is about; in downtime, maybe a tool.

    A blank means those of the row above. With no such column, a row holds for every machine in the shop.
    """
    roles = {"workers": ["worker"], "machines": ["machine"]}.get(table.kind, ["worker", "machine", "tool"])
    columns = {role: table.roles.index(role) for role in roles if role in table.roles}
    inside = [machine for machine in draft.machines.values() if not machine.get("unlimited")]

    @lru_cache(maxsize=None, typed=True)
    def named(role: str, cell: Cell) -> list[Json] | None:
        if role == "worker":
            worker = draft.workers.get(draft.worker_name(cell))
            return [worker] if worker else None
        if role == "machine" and draft.is_place(cell):
            return [draft.machines[name] for name in draft.members(cell)]
        if table.kind == "downtime" and (absent := _absent(cell, role, draft)):
            return [absent]
        return inside if role == "machine" and fold(text_of(cell)) in _EVERY else None

    found = []
    owners = None if columns else inside
    for row in table.rows:
        role = "machine"
        cell: Cell = ""
        for each, column in columns.items():
            if (cell := row.cells[column]) != "":
                role = each
                owners = named(role, cell)
                break
        if owners is None:
            table.fail(row, table.column(role), _(_UNKNOWN[role]), name=text_of(cell))
        else:
            found.append((row, owners))
    return found


def _absent(cell: Cell, role: str, draft: Draft) -> Json | None:
    """A planner lists a mould's repair, or somebody's leave, under the machines too."""
    tool = draft.tools.get(draft.tool_name(cell))
    return tool or (draft.workers.get(draft.worker_name(cell)) if role == "machine" else None)
