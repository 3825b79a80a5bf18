"""Reads shifts, overtime and downtime, of machines and of workers."""

import re
from datetime import date, datetime, time

from core.formats.json.text import Json
from core.formats.sheets.cells import Cell, fold, is_mark, text_of
from core.formats.source import refuse
from core.formats.tables.draft import Draft
from core.formats.tables.readers.machines import rows_by_owner
from core.formats.tables.table import CellError, Row, Table
from core.formats.tables.values.dates import read_days, read_time_of_day
from core.formats.tables.values.lists import names_in
from core.formats.tables.values.moments import stored
from core.formats.text.dates import DAY_END, as_datetime
from core.i18n import _
from core.model.problems import Problem

_HOURS = re.compile(r"(\d\d?[:：]\d\d) ?[-–—~至] ?(\d\d?[:：]\d\d)")
_ROLES = ("shifts", "days", "from", "to")
Patterns = dict[str, list[Json]]


def read_all_shifts(tables: list[Table], draft: Draft) -> None:
    """Reads the shifts. Named ones go to whoever names them; if nobody does, they hold for every machine."""
    tables = [table for table in tables if table.kind == "shifts" or table.has_any(_ROLES)]
    named = [table for table in tables if "shift_name" in table.roles]
    patterns: Patterns = {}
    for table in named:
        name = ""
        for row in table.rows:
            name = fold(text_of(table.cell(row, "shift_name"))) or name
            patterns.setdefault(name, []).extend(_shifts_of(table, row, draft, {}))
        table.raise_problems()
    cells = {cell for table in tables for at in table.columns("shifts") for cell in table.filled(at)}
    referred = any(_by_name(cell, patterns) for cell in cells)
    for table in tables:
        if not (referred and table in named and not table.has_any(("machine", "worker"))):
            _read_shifts(table, draft, patterns)
            table.raise_problems()


def _read_shifts(table: Table, draft: Draft, patterns: Patterns) -> None:
    for row, owners in rows_by_owner(table, draft):
        if not (shifts := _shifts_of(table, row, draft, patterns)):
            continue
        for owner in owners:
            known = draft.replaced_list(owner, "shifts", [])
            known += [dict(shift) for shift in shifts if table.own or shift not in known]
        draft.has_shifts = True


def _shifts_of(table: Table, row: Row, draft: Draft, patterns: Patterns) -> list[Json]:
    if "shifts" not in table.roles:
        table.require("from", "to")
    if all(is_mark(table.cell(row, role)) for role in _ROLES):
        return []
    if {"from", "to"} <= set(table.roles):
        begin, end = (table.read(row, table.roles.index(role), read_time_of_day) for role in ("from", "to"))
        shifts: list[Json] = [{"from": begin, "to": end}]
    else:
        named = _by_name(table.cell(row, "shifts"), patterns)
        shifts = named or table.read(row, table.roles.index("shifts"), _shifts_in) or []
    for shift in shifts:
        if "days" not in shift and "days" in table.roles:
            shift["days"] = table.read(row, table.roles.index("days"), read_days)
        elif "days" not in shift:
            shift["days"] = _usual_days(table, row, draft)
    return shifts


def _usual_days(table: Table, row: Row, draft: Draft) -> list[str]:
    label = _("Shifts that name no days are worked")
    why = _("this shift names no days")
    options = {
        "Mon-Fri": _("Monday to Friday"),
        "Mon-Sat": _("Monday to Saturday"),
        "Mon-Sun": _("Every day"),
    }
    problem = Problem(table.place(row), why)
    answer = draft.guesses.ask("shift_days", label, options, problem, free=True, assume="Mon-Fri")
    try:
        return list(read_days(answer))
    except CellError as error:
        refuse(label, str(error))


def _by_name(cell: Cell, patterns: Patterns) -> list[Json]:
    whole = fold(text_of(cell))
    names = [whole] if whole in patterns else list(map(fold, names_in(text_of(cell).replace("/", ","))))
    return [shift for name in names for shift in patterns[name]] if set(names) <= patterns.keys() else []


def _shifts_in(cell: Cell) -> list[Json]:
    """Such as "Mon-Fri 06:00-14:00, 14:00-22:00; Sat 06:00-12:00"."""
    pieces = _HOURS.split(text_of(cell))
    shifts = []
    days = Json()
    if len(pieces) == 1 or pieces[-1].strip(" ,;"):
        cause = _('"{text}" is not a shift such as Mon-Fri 06:00-14:00, and no table of shifts has that name')
        raise CellError(cause, cell)
    for words, begin, end in zip(pieces[::3], pieces[1::3], pieces[2::3], strict=False):
        days = {"days": read_days(words)} if words.strip(" ,;，；、/") else days
        shifts.append(days | {"from": read_time_of_day(begin), "to": read_time_of_day(end)})
    return shifts


def read_spans(table: Table, draft: Draft) -> None:
    """Adds a table's downtime or overtime to what the shop has."""
    table.require("from")
    key = table.kind
    known = dict[int, set[tuple[object, ...]]]()
    # A span that ends when it begins shows that the table lists first and last days.
    lists_days = not table.own and any(table.cell(row, "from") == table.cell(row, "to") for row in table.rows)
    for row, owners in rows_by_owner(table, draft):
        if (span := _span(table, row, draft, lists_days)) is None:
            continue
        for owner in owners:
            if table.own:
                draft.replaced_list(owner, key, []).append(list(span))
                continue
            if id(owner) not in known:
                known[id(owner)] = set(map(tuple, owner.setdefault(key, [])))
            if span not in known[id(owner)]:
                known[id(owner)].add(span)
                owner[key].append(list(span))


def _span(table: Table, row: Row, draft: Draft, lists_days: bool) -> tuple[object, ...] | None:
    begin = end = draft.moments.read(table, row, table.roles.index("from"))
    has_end = table.cell(row, "to") != ""
    if has_end:
        end = draft.moments.read(table, row, table.roles.index("to"))
    is_whole_day = _is_midnight(begin) and (not has_end or (lists_days and _is_midnight(end)))
    if is_whole_day and isinstance(end, datetime):
        end = end.date()
    elif begin is not None and not has_end and not is_whole_day:
        table.fail(
            row, table.column("from"), _("nothing says when this ends; give a date alone for a whole day")
        )
    if begin is None or end is None:
        return None
    is_stop = table.kind == "downtime"
    if isinstance(end, date) and not isinstance(end, datetime) and end < date.max:
        text = (
            _("downtime that ends on a date with no time includes that day")
            if is_stop
            else _("overtime that ends on a date with no time includes that day")
        )
        if not is_whole_day:
            draft.guesses.note(table.place(), text)
        end = as_datetime(end, DAY_END)
    if isinstance(begin, date) and isinstance(end, date) and as_datetime(end) < as_datetime(begin):
        cause = (
            _("the downtime ends before it begins") if is_stop else _("the overtime ends before it begins")
        )
        table.fail(row, table.column("to"), cause)
    return stored(begin), stored(end)


def _is_midnight(moment: object) -> bool:
    return isinstance(moment, date) and as_datetime(moment).time() == time()


def add_busy_times(draft: Draft) -> None:
    """Gives a machine that becomes free only after the plan's start downtime until then."""
    for name, moment in draft.free_from.items():
        end = stored(moment)
        is_later = str(end) > draft.shop["start"] if isinstance(moment, date) else moment > 0
        if is_later and [0, end] not in (downtime := draft.machines[name].setdefault("downtime", [])):
            downtime.append([0, end])
