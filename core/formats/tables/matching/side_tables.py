"""Gives out the roles in the tables beside the routings, which join them by what they share."""

import re

from core.formats.sheets.cells import fold, text_of
from core.formats.tables.export_words import is_centre
from core.formats.tables.fields import FIELDS, roles_of
from core.formats.tables.matching.headed_column import VAGUE, HeadedColumn
from core.formats.tables.matching.matcher import ColumnMatcher, Context
from core.formats.tables.matching.routings import take_remaining_as_quantity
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


def match_side_table(matcher: ColumnMatcher) -> None:
    """Gives out the roles in a table that is no routings and no bill, and asks for those that it needs."""
    kind = matcher.table.kind
    if kind in ("orders", "progress"):
        _match_orders(matcher)
    elif kind == "machines":
        _match_centre(matcher)
    elif kind == "shifts":
        _match_shift_name(matcher)
    elif kind == "downtime" and not matcher.free("from", "holiday"):
        matcher.choose("from", [column for column in matcher.free() if column.holds_dates])
    if not matcher.table.own and not matcher.free("machine") and "machine" in roles_of(kind):
        _join(matcher, "machine")
    if kind in ("machines", "workers") and not (matcher.free("from") and matcher.free("to")):
        matcher.withheld.update(matcher.free("from", "to"))
    if kind == "machines" and "routings" not in matcher.context.kinds:
        matcher.withheld.update(matcher.free("fixed", "teardown"))
    matcher.take_by_headers()
    needed = _NEEDED.get(kind, ())
    if kind == "orders" and not matcher.column_for("part"):
        matcher.choose("job", matcher.free("name") or matcher.free("row"))
        needed = ("job",)
    elif kind == "shifts" and not matcher.column_for("shifts"):
        needed = ("from", "to")
    for role in needed:
        if not matcher.column_for(role) and not (role == "machine" and matcher.column_for("centre")):
            _find_needed(matcher, role)


def shared_role(column: HeadedColumn, context: Context) -> str | None:
    """Returns "job", "part" or "machine" if the column names those of the routings, by header or by cells."""
    if role := context.headers.get(fold(column.header)):
        return role
    if column.counts_rows or column.holds_measurements:
        return None
    # Small numbers are shared by chance.
    if column.holds_numbers and all(len(text_of(cell)) < 3 for cell in column.values):
        return None
    return next((role for role, names in context.names.items() if column.shares_most_with(names)), None)


def _join(matcher: ColumnMatcher, role: str, *meanings: str) -> None:
    shared = [
        column for column in matcher.free(*VAGUE, *meanings) if shared_role(column, matcher.context) == role
    ]
    names = matcher.context.names[role]
    if shared and not matcher.column_for(role):
        matcher.roles[max(shared, key=lambda column: len(column.names & names))] = role


def _match_orders(matcher: ColumnMatcher) -> None:
    if not matcher.table.own:
        _join(matcher, "job", "job", "order")
    jobs = matcher.free("job")
    orders = matcher.free("order")
    names_parts = jobs and orders and not matcher.free("part") and not matcher.column_for("job", "part")
    job = matcher.column_for("job")
    if (
        job in matcher.roles
        and job not in matcher.answered
        and job.meaning == "job"
        and orders
        and job.repeats
    ):
        del matcher.roles[job]  # several orders for one routing
        jobs = [job]
        names_parts = not matcher.free("part")
    elif job and job not in matcher.answered and job.meaning == "job" and orders and not matcher.free("part"):
        names_parts = not matcher.free("status", "done", "remaining") and orders[0].rank.is_usual_word
        if names_parts:
            del matcher.roles[job]
            jobs = [job]
    if names_parts and matcher.table.kind == "orders":
        matcher.roles[jobs[0]] = "part"
        jobs = []
    matcher.choose("job", jobs or orders)
    if matcher.table.kind == "orders":
        take_remaining_as_quantity(matcher)
        if not matcher.table.own and not matcher.free("part"):
            _join(matcher, "part")
        if not matcher.table.own and not matcher.free("family"):
            # Whatever its header, such as "Colour", a column of the setups' names is the family.
            named = matcher.free(None, "inert", "material")
            known = matcher.context.families
            matcher.choose(
                "family", [each for each in named if 2 * len(each.names & known) > len(each.names)]
            )


def _match_centre(matcher: ColumnMatcher) -> None:
    """The centre is the column that is headed so, or whose repeated names the routings use."""
    if matcher.table.own or matcher.column_for("centre"):
        return
    used = matcher.context.names["machine"]
    named = matcher.free("machine")
    centres = [
        each
        for each in named
        if is_centre(each.name) or (len(named) > 1 and each.repeats and each.names & used)
    ]
    has_machines = len(centres) < len(named) or matcher.column_for("machine")
    if centres and (has_machines or (matcher.free("row", "name") and centres[0].repeats)):
        shared = [column for column in centres if column.names & used]
        headed = [each for each in centres if re.search("cent|wc|中心|arbeitsplatz", key_of(each.name))]
        for column in centres:
            column.meaning = "centre" if column in (shared or headed)[:1] else "inert"
    elif named or matcher.free("row", "name"):
        shared = [each for each in matcher.free(None, "material") if each.holds_words and each.names & used]
        matcher.choose("centre", shared[:1])
    if not (matcher.column_for("machine", "centre") or matcher.free("centre")):
        _match_centre_by_cells(matcher)


def _match_centre_by_cells(matcher: ColumnMatcher) -> None:
    """Under unknown headers, a name of the routings that stands beside several other names is a centre."""
    repeated = [each for each in matcher.free("machine", *VAGUE) if each.repeats]
    centres = [each for each in repeated if shared_role(each, matcher.context) == "machine"]
    machines = [each for each in matcher.free(None) if each.holds_words and not each.repeats]
    # A machine has several rows also where each gives one of its shifts.
    if not centres or not machines or matcher.free("from", "shifts"):
        return
    matcher.roles[centres[0]] = "centre"
    if len(matcher.columns) == 2:
        matcher.roles[machines[0]] = "machine"
    else:
        matcher.ask("machine", machines)


def _match_shift_name(matcher: ColumnMatcher) -> None:
    def is_clocked(column: HeadedColumn) -> bool:
        return any(re.search(r"\d[:：]\d\d", text_of(cell)) for cell in column.cells)

    for column in matcher.free("time"):
        if is_clocked(column):
            column.meaning = "shifts"
    names = matcher.free("shifts") or matcher.free("name") or matcher.free("row")
    matcher.choose("shift_name", [column for column in names if not is_clocked(column)][:1])


def _find_needed(matcher: ColumnMatcher, role: str) -> None:
    fitting = [column for column in matcher.free() if column.values and FIELDS[role].cells.fit(column)]
    if role in ("job", "machine", "worker", "tool"):
        fitting.sort(key=lambda column: (column.meaning is not None, not column.holds_words))
    unknown = [column for column in fitting if column.meaning is None]
    if len(fitting) == 1 and unknown:
        matcher.roles[unknown[0]] = role
    else:
        matcher.ask(role, fitting)
