"""Rows that share a name and are still apart: an order's lines, and operations with one step number."""

import re

from core.formats.sheets.cells import fold, text_of
from core.formats.tables.draft import Draft
from core.formats.tables.export_words import words_of
from core.formats.tables.facts import Routing
from core.formats.tables.table import Row, Table
from core.formats.tables.values.lists import names_in
from core.formats.tables.vocabulary import key_of, without_prefix
from core.i18n import _
from core.model.problems import Problem


def lines_of(table: Table, draft: Draft, routing: Routing) -> list[Routing]:
    """An order with several lines, assemblies or parts, each with its own steps, gives a job for each."""
    column = next((at for at in map(table.column, ("line", "part")) if at is not None), None)
    if column is None or table.own or "job" not in table.roles:
        return [routing]
    lines: dict[str, Routing] = {}
    labels = {id(row): label for label, row in routing.labelled}
    key = ""
    for row in routing.rows:
        key = text_of(row.cells[column]) or key
        line = lines.setdefault(fold(key), Routing(key))
        line.rows.append(row)
        line.labelled += [(labels[id(row)], row)] if id(row) in labels else []
    parts = [line for line in lines.values() if line.labelled]
    is_line = table.roles[column] == "line"
    is_assembly = is_line and re.match("assembly|asm", words_of(without_prefix(table.headers[column])))
    names = [
        routing.name if is_assembly and each.name == "0" else f"{routing.name} {each.name}" for each in parts
    ]
    distinct = sum(len(dict(line.labelled)) for line in parts) == len(dict(routing.labelled))
    if (len(parts) == 1 and not is_assembly and names[0] not in draft.jobs) or (
        parts[1:] and distinct and not is_line
    ):
        return [routing]
    for line, name in zip(parts, names, strict=True):
        line.name = draft.job_name(name)
    draft.lines[routing.name] = [line.name for line in parts]
    if routing.name in names and len(names) > 1:
        job = draft.jobs.setdefault(routing.name, {"name": routing.name})
        job["after"] = [line.name for line in parts if line.name != routing.name]
        draft.guesses.note(
            table.place(None, column), _("assembly 0 is taken to wait for the job's other assemblies")
        )
    return parts


def operations_in(
    table: Table, draft: Draft, routing: Routing, rows: list[Row], layout: str
) -> list[list[Row]]:
    """Rows that share a step number are choices, unless they are different operations, all needed."""
    if len(rows) < 2 or table.own or layout == "wide" or "step" not in table.roles:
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
        answer = draft.guesses.ask(key, label, options, problem, meanwhile="steps")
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
