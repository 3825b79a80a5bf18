"""Gives out the roles in the tables beside the routings, which join them by what they share."""

import re

from core.formats.sheets.cells import fold, text_of
from core.formats.tables.export_words import is_centre
from core.formats.tables.fields import FIELDS, roles_of
from core.formats.tables.matching.meanings import VAGUE, HeadedColumn
from core.formats.tables.matching.routings import take_remaining_as_quantity
from core.formats.tables.matching.sheet import Context, Sheet
from core.formats.tables.vocabulary import key_of

_NEEDED = {
    "progress": ("job", "step"),
    "machines": ("machine",),
    "workers": ("worker", "machine"),
    "tools": ("tool",),
    "overtime": ("from", "to"),
    "downtime": ("from",),
    "setups": ("from", "to", "time"),
    "travel": ("from", "to", "time"),
}


def match_side_table(sheet: Sheet) -> None:
    """Gives out the roles in a table that is no routings and no bill, and asks for those that it needs."""
    kind = sheet.table.kind
    if kind in ("orders", "progress"):
        _match_orders(sheet)
    elif kind == "machines":
        _match_centre(sheet)
    elif kind == "shifts":
        _match_shift_name(sheet)
    elif kind == "downtime" and not sheet.free("from", "holiday"):
        sheet.choose("from", [column for column in sheet.free() if column.holds_dates])
    if not sheet.table.own and not sheet.free("machine") and "machine" in roles_of(kind):
        _join(sheet, "machine")
    if kind in ("machines", "workers") and not (sheet.free("from") and sheet.free("to")):
        sheet.withheld.update(sheet.free("from", "to"))
    if kind == "machines" and "routings" not in sheet.context.kinds:
        sheet.withheld.update(sheet.free("fixed", "teardown"))
    sheet.take_by_headers()
    needed = _NEEDED.get(kind, ())
    if kind == "orders" and not sheet.holder("part"):
        sheet.choose("job", sheet.free("name") or sheet.free("row"))
        needed = ("job",)
    elif kind == "shifts" and not sheet.holder("shifts"):
        needed = ("from", "to")
    for role in needed:
        if not sheet.holder(role) and not (role == "machine" and sheet.holder("centre")):
            _find_needed(sheet, role)


def shared_role(column: HeadedColumn, context: Context) -> str | None:
    """Returns "job", "part" or "machine" if the column names those of the routings, by header or by cells."""
    if role := context.headers.get(fold(column.header)):
        return role
    if column.counts_rows or column.measures:
        return None
    # Small numbers are shared by chance.
    if column.holds_numbers and all(len(text_of(cell)) < 3 for cell in column.values):
        return None
    return next((role for role, names in context.names.items() if column.shares_most_with(names)), None)


def _join(sheet: Sheet, role: str, *meanings: str) -> None:
    shared = [
        column for column in sheet.free(*VAGUE, *meanings) if shared_role(column, sheet.context) == role
    ]
    names = sheet.context.names[role]
    if shared and not sheet.holder(role):
        sheet.roles[max(shared, key=lambda column: len(column.names & names))] = role


def _match_orders(sheet: Sheet) -> None:
    if not sheet.table.own:
        _join(sheet, "job", "job", "order")
    jobs = sheet.free("job")
    orders = sheet.free("order")
    names_parts = jobs and orders and not sheet.free("part") and not sheet.holder("job", "part")
    job = sheet.holder("job")
    if job in sheet.roles and job not in sheet.answered and job.meaning == "job" and orders and job.repeats:
        del sheet.roles[job]  # several orders for one routing
        jobs = [job]
        names_parts = not sheet.free("part")
    elif job and job not in sheet.answered and job.meaning == "job" and orders and not sheet.free("part"):
        names_parts = not sheet.free("status", "done", "remaining") and orders[0].rank.is_usual_word
        if names_parts:
            del sheet.roles[job]
            jobs = [job]
    if names_parts and sheet.table.kind == "orders":
        sheet.roles[jobs[0]] = "part"
        jobs = []
    sheet.choose("job", jobs or orders)
    if sheet.table.kind == "orders":
        take_remaining_as_quantity(sheet)
        if not sheet.table.own and not sheet.free("part"):
            _join(sheet, "part")
        if not sheet.table.own and not sheet.free("family"):
            # Whatever its header, such as "Colour", a column of the setups' names is the family.
            named = sheet.free(None, "inert", "material")
            known = sheet.context.families
            sheet.choose("family", [each for each in named if 2 * len(each.names & known) > len(each.names)])


def _match_centre(sheet: Sheet) -> None:
    """The centre is the column that is headed so, or whose repeated names the routings use."""
    if sheet.table.own or sheet.holder("centre"):
        return
    used = sheet.context.names["machine"]
    named = sheet.free("machine")
    centres = [
        each for each in named if is_centre(each.name) or (named[1:] and each.repeats and each.names & used)
    ]
    has_machines = len(centres) < len(named) or sheet.holder("machine")
    if centres and (has_machines or (sheet.free("row", "name") and centres[0].repeats)):
        shared = [column for column in centres if column.names & used]
        headed = [each for each in centres if re.search("cent|wc|中心|arbeitsplatz", key_of(each.name))]
        for column in centres:
            column.meaning = "centre" if column in (shared or headed)[:1] else "inert"
    elif named or sheet.free("row", "name"):
        shared = [each for each in sheet.free(None, "material") if each.holds_words and each.names & used]
        sheet.choose("centre", shared[:1])
    if not (sheet.holder("machine", "centre") or sheet.free("centre")):
        _match_centre_by_cells(sheet)


def _match_centre_by_cells(sheet: Sheet) -> None:
    """Under unknown headers, a name of the routings that stands beside several other names is a centre."""
    repeated = [each for each in sheet.free("machine", *VAGUE) if each.repeats]
    centres = [each for each in repeated if shared_role(each, sheet.context) == "machine"]
    machines = [each for each in sheet.free(None) if each.holds_words and not each.repeats]
    # A machine has several rows also where each gives one of its shifts.
    if not centres or not machines or sheet.free("from", "shifts"):
        return
    sheet.roles[centres[0]] = "centre"
    if len(sheet.columns) == 2:
        sheet.roles[machines[0]] = "machine"
    else:
        sheet.ask("machine", machines)


def _match_shift_name(sheet: Sheet) -> None:
    def is_clocked(column: HeadedColumn) -> bool:
        return any(re.search(r"\d[:：]\d\d", text_of(cell)) for cell in column.cells)

    for column in sheet.free("time"):
        if is_clocked(column):
            column.meaning = "shifts"
    names = sheet.free("shifts") or sheet.free("name") or sheet.free("row")
    sheet.choose("shift_name", [column for column in names if not is_clocked(column)][:1])


def _find_needed(sheet: Sheet, role: str) -> None:
    fitting = [column for column in sheet.free() if column.values and FIELDS[role].cells.fit(column)]
    if role in ("job", "machine", "worker", "tool"):
        fitting.sort(key=lambda column: (column.meaning is not None, not column.holds_words))
    unknown = [column for column in fitting if column.meaning is None]
    if len(fitting) == 1 and unknown:
        sheet.roles[unknown[0]] = role
    else:
        sheet.ask(role, fitting)
