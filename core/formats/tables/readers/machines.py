"""Reads tables of machines, shifts, downtime and setups."""

import re
from collections import Counter
from datetime import date, datetime, timedelta
from typing import Any

from core.formats.json.text import Json
from core.formats.sheets.cells import Cell, fold, is_mark, text_of
from core.formats.tables.draft import Draft, stored
from core.formats.tables.readers.matrices import Pairs, read_matrix, read_pairs
from core.formats.tables.table import CellError, Row, Table
from core.formats.tables.values.dates import as_datetime, read_days, read_time_of_day
from core.formats.tables.vocabulary import meaning_of
from core.i18n import _
from core.model.instance import DAYS

_EVERY = ("all", "*", "allmachines", "全部", "所有")
_HOURS = re.compile(r"(\d\d?[:：]\d\d) ?[-–—~至] ?(\d\d?[:：]\d\d)")


def declare_listed_machines(table: Table, draft: Draft) -> None:
    table.require("machine")
    names = list(map(text_of, table.filled(table.roles.index("machine"))))
    if not table.own:
        draft.number_machines(names)
    for name in names:
        draft.machine(name)
    # Other tables may use a machine's long name in place of its code.
    others = [
        at for at, header in enumerate(table.headers) if meaning_of(header) in ("name", "machine", "row")
    ]
    for at in others:
        counts = Counter(table.filled(at))
        for row in table.rows:
            if counts[row.cells[at]] == 1 and (code := table.cell(row, "machine")) != "":
                draft.place_name.alias(text_of(row.cells[at]), text_of(code))


def read_shifts(table: Table, draft: Draft) -> None:
    if table.kind == "machines" and not {"shifts", "days", "from", "to"} & set(table.roles):
        return
    if "shifts" not in table.roles:
        table.require("from", "to")
    for row, machines in _rows_by_machine(table, draft):
        if all(is_mark(table.cell(row, role)) for role in ("shifts", "days", "from", "to")):
            continue
        if {"from", "to"} <= set(table.roles):
            begin, end = (
                table.read(row, table.roles.index(role), read_time_of_day) for role in ("from", "to")
            )
            shifts: list[Json] = [{"from": begin, "to": end}]
        else:
            shifts = table.read(row, table.roles.index("shifts"), _shifts_in) or []
        for shift in shifts:
            if "days" not in shift and "days" in table.roles:
                shift["days"] = table.read(row, table.roles.index("days"), read_days)
            elif "days" not in shift:
                draft.guesses.note(table.place(), _("shifts that name no days are taken as Monday to Friday"))
                shift["days"] = list(DAYS[:5])
        for machine in machines:
            _fresh(draft, machine, "shifts", []).extend(shifts)
        draft.first_shift = draft.first_shift or table.place(row)


def read_downtime(table: Table, draft: Draft) -> None:
    """It is added to what the shop has."""
    table.require("from", "to")
    for row, machines in _rows_by_machine(table, draft):
        begin, end = (draft.moment(table, row, table.roles.index(role)) for role in ("from", "to"))
        if begin is None or end is None:
            continue
        if isinstance(end, date) and not isinstance(end, datetime) and end < date.max:
            draft.guesses.note(
                table.place(), _("downtime that ends on a date with no time includes that day")
            )
            end += timedelta(days=1)
        span = [stored(begin), stored(end)]
        if isinstance(begin, date) and isinstance(end, date) and as_datetime(end) < as_datetime(begin):
            table.fail(row, table.column("to"), _("the downtime ends before it begins"))
        for machine in machines:
            if table.own:
                _fresh(draft, machine, "downtime", []).append(span)
            elif span not in machine.get("downtime", ()):
                machine.setdefault("downtime", []).append(span)


def read_setups(table: Table, draft: Draft) -> None:
    if not table.roles:
        words = f" {table.name} {table.title} {table.headers[table.used_columns()[0]]} ".casefold()
        named = [
            m
            for name, m in draft.machines.items()
            if re.search(rf"(?<![a-z0-9]){re.escape(name.casefold())}(?![a-z0-9])", words)
        ]
        machines = named or list(draft.machines.values())
        names = ", ".join(machine["name"] for machine in machines)
        draft.guesses.note(table.place(), _("these setups are taken for: {machines}"), machines=names)
        _store_setups(draft, machines, read_matrix(table, draft, draft.family_name)[2])
        return
    groups: dict[tuple[str, ...], list[Row]] = {}
    for row, machines in _rows_by_machine(table, draft):
        groups.setdefault(tuple(machine["name"] for machine in machines), []).append(row)
    for group, rows in groups.items():
        _store_setups(
            draft, [draft.machines[name] for name in group], read_pairs(table, rows, draft, draft.family_name)
        )


def _store_setups(draft: Draft, machines: list[Json], pairs: Pairs) -> None:
    for machine in machines:
        setups = _fresh(draft, machine, "setups", {})
        for (before, after), time in pairs.items():
            setups.setdefault(before, {})[after] = time


def _fresh(draft: Draft, machine: Json, key: str, empty: object) -> Any:
    """An import replaces a machine's shifts or setups whole."""
    if (key, machine["name"]) not in draft.replaced:
        draft.replaced.add((key, machine["name"]))
        machine[key] = empty
    return machine[key]


def _rows_by_machine(table: Table, draft: Draft) -> list[tuple[Row, list[Json]]]:
    """A blank machine is that of the row above. With no such column, a row holds for every machine."""
    found, name = [], None if "machine" in table.roles else "*"
    for row in table.rows:
        name = draft.place_name(table.cell(row, "machine")) or name
        if name in draft.machines:
            found.append((row, [draft.machines[name]]))
        elif name and fold(name) in _EVERY:
            found.append((row, list(draft.machines.values())))
        else:
            table.fail(row, table.column("machine"), _('there is no machine "{name}"'), name=name or "")
    return found


def _shifts_in(cell: Cell) -> list[Json]:
    """Such as "Mon-Fri 06:00-14:00, 14:00-22:00; Sat 06:00-12:00"."""
    pieces, shifts, days = _HOURS.split(text_of(cell)), [], Json()
    if len(pieces) == 1 or pieces[-1].strip(" ,;"):
        raise CellError(_('"{text}" is not a shift such as Mon-Fri 06:00-14:00'), cell)
    for words, begin, end in zip(pieces[::3], pieces[1::3], pieces[2::3], strict=False):
        days = {"days": read_days(words)} if words.strip(" ,;，；、/") else days
        shifts.append(days | {"from": read_time_of_day(begin), "to": read_time_of_day(end)})
    return shifts
