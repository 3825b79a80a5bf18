"""Makes a job of each line, assembly or part of an order that has its own steps."""

import re

from core.formats.sheets.cells import fold, text_of
from core.formats.tables.draft import Draft
from core.formats.tables.export_words import words_of
from core.formats.tables.facts import Routing
from core.formats.tables.table import Table
from core.formats.tables.vocabulary import without_prefix
from core.i18n import _


def lines_of(table: Table, draft: Draft, routing: Routing) -> list[Routing]:
    """Splits an order that has several lines, assemblies or parts, each with its own steps, into jobs."""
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
    is_single = len(parts) == 1 and not is_assembly and names[0] not in draft.jobs
    if is_single or (len(parts) > 1 and distinct and not is_line):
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
