"""Tells different operations that share a step number from choices for one operation."""

import re

from core.formats.sheets.cells import fold, text_of
from core.formats.tables.draft import Draft
from core.formats.tables.facts import Routing
from core.formats.tables.table import Row, Table
from core.formats.tables.values.lists import names_in
from core.formats.tables.vocabulary import key_of
from core.i18n import _
from core.model.problems import Problem


def operations_in(
    table: Table, draft: Draft, routing: Routing, rows: list[Row], layout: str
) -> list[list[Row]]:
    """Splits rows that share a step number if they are different operations, and not choices for one."""
    if len(rows) < 2 or table.own or layout == "wide" or "step" not in table.roles:
        return [rows]
    if not table.has_any(("operation", "after")):
        return [rows]
    needed = _needed_together(table, routing, rows)
    by_name: dict[str, list[Row]] = {}
    name = ""
    for row in rows:
        name = fold(text_of(table.cell(row, "machine" if needed else "operation"))) or name
        by_name.setdefault(name, []).append(row)
    if len(by_name.keys() - {""}) < 2:
        return [rows]
    key = f"same_number:{table.name}"
    label = table.about(_("Different operations with one step number are"))
    options = {"steps": _("All done, one after the other"), "choices": _("Choices, of which one is done")}
    step = table.roles.index("step")
    name_column = table.columns("operation")
    # A place in a sequence may well be shared. An operation number should not be.
    if needed or re.match("sequence|stage|顺序", key_of(table.headers[step])):
        answer = draft.guesses.decide(key, label, "steps", options)
    else:
        why = _("this row has the step number of row {row}, but names another operation").format(
            row=rows[0].number
        )
        problem = Problem(table.place(list(by_name.values())[1][0], step, name_column), why)
        answer = draft.guesses.ask(key, label, options, problem, assume="steps")
    return list(by_name.values()) if answer == "steps" else [rows]


def _needed_together(table: Table, routing: Routing, rows: list[Row]) -> bool:
    """Whether a later step names several of these rows as its predecessors."""
    if "after" not in table.roles:
        return False
    words = [{fold(text_of(table.cell(row, role))) for role in ("machine", "operation")} for row in rows]
    for row in routing.rows:
        named = set(map(fold, names_in(table.cell(row, "after"))))
        if len({frozenset(named & each) for each in words} - {frozenset()}) > 1:
            return True
    return False
