"""Reads a table of routings, in whichever layout."""

from collections.abc import Callable

from core.formats.json.text import Json
from core.formats.sheets.cells import Cell, is_mark, text_of
from core.formats.source import refuse
from core.formats.tables.detect.routing_roles import step_columns
from core.formats.tables.draft import Draft
from core.formats.tables.readers.choices import choice_reader, declare_machines, has_lists
from core.formats.tables.readers.orders import read_order_fields
from core.formats.tables.readers.parts import give_routing
from core.formats.tables.readers.steps import Routing, find_routings, owner_role
from core.formats.tables.readers.wide import wide_reader
from core.formats.tables.table import Row, Table
from core.i18n import N_, _
from core.model.problems import Problem
from core.model.validation_limits import size_faults

TABLE_LAYOUTS = {
    "wide": N_("Wide matrix: a column per machine"),
    "long": N_("A row per choice of machine"),
    "lists": N_("Parallel lists of machines and times"),
    "sequence": N_("A row per job, with its steps side by side"),
}
Reader = Callable[[Row], dict[str, float]]


def read_routings(table: Table, draft: Draft) -> None:
    layout = _layout(table, draft)
    table.require("times" if layout == "wide" else "machine")
    routings = find_routings(table, draft, row_per_step=layout != "long" or table.roles.count("machine") > 1)
    if layout == "wide":
        readers = [
            wide_reader(table, draft, [row for routing in routings for _label, row in routing.labelled])
        ]
    else:
        lists = layout == "lists" or (layout == "sequence" and has_lists(table, draft))
        declare_machines(table, draft, lists)
        readers = [choice_reader(table, draft, lists, at) for at in range(table.roles.count("machine"))]
    for fault in size_faults(sum(len(routing.steps) for routing in routings)):
        refuse(table.place(), fault)
    if not routings and not table.problems:
        refuse(table.place(), _("the table holds no operations"))
    fixed = draft.numbers.timer(table, table.column("fixed")) if "fixed" in table.roles else None
    for routing in routings:
        if layout == "sequence":
            steps = [{"times": times} for row in routing.rows for read in readers if (times := read(row))]
            if len(readers) == 1:  # one list names the machines in turn
                steps = [{"times": dict([pair])} for step in steps for pair in step["times"].items()]
        else:
            steps = [
                _operation(table, routing, step, _times(table, rows, readers, layout), fixed)
                for step, rows in enumerate(routing.steps)
            ]
        _store(table, draft, routing, steps)


def _layout(table: Table, draft: Draft) -> str:
    key, label = f"layout:{table.name}", table.about(_("Layout"))
    options = {layout: _(text) for layout, text in TABLE_LAYOUTS.items()}
    columns, stepped = table.columns("times"), {"step", "label", "operation"} & set(table.roles)
    if step_columns(table):
        return draft.guesses.decide(key, label, "sequence", options)
    owners = [cell for role in ("job", "part") for at in table.columns(role) for cell in table.filled(at)]
    one_row_each = 1 < len(table.rows) == len(set(owners))
    if not stepped and (table.roles.count("machine") > 1 or (one_row_each and has_lists(table, draft))):
        why = _("the machines of a row may be choices for one step, or steps that follow each other")
        return draft.guesses.ask(key, label, options, Problem(table.place(), why))
    unnamed = not table.header_row and len(columns) == 2
    if unnamed and all(text_of(row.cells[columns[0]]).isdecimal() for row in table.rows):
        why = _("with no header, the last two columns may be two machines, or a machine and its time")
        draft.guesses.ask(key, label, options, Problem(table.place(), why))
    if "time" in table.roles and not columns:
        table.require("machine")
    guess = "wide" if "machine" not in table.roles else "lists" if has_lists(table, draft) else "long"
    layout = draft.guesses.decide(key, label, guess, options)
    if layout != "wide" and guess == "wide" and len(columns) == 2:
        table.roles[columns[0]], table.roles[columns[1]] = "machine", "time"
    return layout


def _times(
    table: Table, rows: list[Row], readers: list[Reader], layout: str
) -> tuple[dict[str, float], bool]:
    """A step's times, and whether its cells were all sound."""
    times: dict[str, float] = {}
    before = len(table.problems)
    if layout == "wide" and len(rows) > 1:
        table.fail(rows[1], None, _("this step is already given in row {row}"), row=rows[0].number)
    for row in rows:
        for read in readers:
            for machine, time in read(row).items():
                if times.setdefault(machine, time) != time and len(table.problems) == before:
                    cause = _('this step already has another time on "{name}", from row {row} on')
                    table.fail(row, None, cause, name=machine, row=rows[0].number)
    return times, len(table.problems) == before


def _operation(
    table: Table,
    routing: Routing,
    step: int,
    read: tuple[dict[str, float], bool],
    fixed: Callable[[Cell], float] | None,
) -> Json:
    rows, (times, sound) = routing.steps[step], read
    operation: Json = {"times": times}
    if sound and not times:
        table.fail(
            rows[0], None, _('no machine can do step {step} of "{name}"'), step=step + 1, name=routing.name
        )
    named = table.column("operation")
    if (
        named is not None
        and (name := next((row.cells[named] for row in rows if row.cells[named] != ""), "")) != ""
    ):
        operation["name"] = str(text_of(name))
    if fixed and (column := table.column("fixed")) is not None:
        values = {table.read(row, column, fixed) or 0 for row in rows if not is_mark(row.cells[column])}
        if len(values) > 1:
            cause = _(
                "a step has one fixed time for all of its machines; make them equal or leave the column out"
            )
            table.fail(rows[-1], column, cause)
        operation["fixed"] = max(values, default=0)
    return operation


def _store(table: Table, draft: Draft, routing: Routing, steps: list[Json]) -> None:
    role = owner_role(table)
    if earlier := draft.routed.get((role, routing.name)):
        cause = _('"{name}" already has a routing at {place}; leave one of the tables out')
        table.fail(routing.rows[0], None, cause, name=routing.name, place=earlier)
    draft.routed[role, routing.name] = table.place(routing.rows[0])
    owner = (draft.parts if role == "part" else draft.jobs).setdefault(routing.name, {"name": routing.name})
    give_routing(owner, steps)
    fields = read_order_fields(table, draft, routing.rows)
    if role == "part":
        owner |= {"family": fields.pop("family")} if "family" in fields else {}
        if fields.keys() - {"part"}:  # a quantity or a date makes it an order too
            draft.jobs.setdefault(
                draft.job_name(routing.name), {"name": draft.job_name(routing.name)}
            ).update(fields)
    else:
        owner |= fields
