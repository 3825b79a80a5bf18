"""Decides what each table is and what its columns hold: the guess, or the planner's answer."""

import re

from core.formats.guesses import Guesses, QuestionError, translated
from core.formats.json.text import Json
from core.formats.sheets.cells import fold, is_error, is_number
from core.formats.tables.fields import FIELDS, roles_of
from core.formats.tables.layout.joining import (
    gives_resources,
    is_named_for_machines,
    join_paired,
    join_resources,
    paired_kinds,
)
from core.formats.tables.layout.reshaping import reshape
from core.formats.tables.matching.bills import match_bill
from core.formats.tables.matching.column_questions import ask_about_uncertain_roles
from core.formats.tables.matching.headed_column import headed_columns
from core.formats.tables.matching.matcher import SAME_FIELD, ColumnMatcher, Context
from core.formats.tables.matching.routings import match_routings
from core.formats.tables.matching.side_tables import match_side_table
from core.formats.tables.matching.table_kinds import (
    guess_kind,
    is_list_of_pairs,
    kinds_by_sharing,
    lists_orders_of,
)
from core.formats.tables.matching.unused_columns import ask_about_unused_columns, keep_order_details
from core.formats.tables.sheet_words import KINDS
from core.formats.tables.table import Table
from core.formats.tables.vocabulary import LABELS, meaning_of, sheet_hint
from core.i18n import _
from core.model.problems import Problem
from core.model.setup_matrix import setup_matrix

_SHORTENED_NUMBER = re.compile(r"\d([.,]\d{1,5})?E\+\d\d")
# The roles whose cells are words. The readers of numbers and dates refuse an error cell themselves.
_WORDED = (
    "job",
    "part",
    "step",
    "label",
    "operation",
    "machine",
    "centre",
    "family",
    "status",
    "tool",
    "worker",
)
_HALVES = ("step_machines", "step_times", "resources")


def classify_tables(tables: list[Table], shop: Json, guesses: Guesses) -> None:
    """Gives each table its kind and each column its role. `shop` is the one that they are added to."""
    unclear = _decide_kinds(tables, shop, guesses)
    join_paired(tables, guesses)
    join_resources(tables, guesses)
    context = _context(tables, shop)
    # The routings go first, as their names show what the other tables are.
    matchers = [_decide_roles(table, context, guesses) for table in tables if table.kind == "routings"]
    for table in unclear:
        _decide_unclear_kind(table, tables, context, guesses)
    for table in tables:
        is_matrix = table.kind in ("travel", "setups") and not is_list_of_pairs(table)
        if roles_of(table.kind) and not table.roles and not is_matrix:
            matchers.append(_decide_roles(table, context, guesses))
    if any(matcher.is_incomplete for matcher in matchers):
        raise QuestionError(guesses.questions())


def _context(tables: list[Table], shop: Json) -> Context:
    kinds = {table.kind for table in tables} | {key for key in ("workers", "tools") if shop.get(key)}
    names = {
        role: {fold(row["name"]) for row in shop.get(f"{role}s", ())} for role in ("job", "part", "machine")
    }
    names["machine"] |= {fold(row["centre"]) for row in shop.get("machines", ()) if row.get("centre")}
    for table in [table for table in tables if table.kind == "machines"]:
        for column in headed_columns(table):
            if column.meaning == "machine":
                names["machine"] |= column.names
            elif column.meaning == "speed":
                kinds.add("speeds")
    sides = [table for table in tables if table.kind != "routings" and len(table.rows) > 1 and not table.own]
    keys = [column.names for table in sides for column in headed_columns(table) if not column.repeats]
    matrices = [setup_matrix(row["setups"]) for row in shop.get("machines", ()) if "setups" in row]
    families = {fold(name) for matrix in matrices for name in matrix.families}
    for table in [table for table in tables if table.kind == "setups"]:
        families |= {name for column in headed_columns(table) if column.holds_words for name in column.names}
    return Context(kinds, names, keys=keys, families=families)


def _decide_kinds(tables: list[Table], shop: Json, guesses: Guesses) -> list[Table]:
    """Returns the tables of which nothing but the routings can tell."""
    guessed = _guessed_kinds(tables, guesses)
    has_routings = bool({"routings", *_HALVES} & set(guessed.values()) - {"step_times"})
    if not has_routings and not shop.get("jobs") and not shop.get("parts"):
        # A new shop needs routings, so the planner is asked for their fields in the likeliest table.
        likely = [
            table for table in tables if guessed[table.name] in (None, "orders") and _could_be_routings(table)
        ]
        if likely:
            guessed[max(likely, key=lambda table: len(table.rows) * len(table.headers)).name] = "routings"
    unclear = []
    for table in tables:
        kind = guessed[table.name]
        if kind is None and guesses.given(f"sheet:{table.name}") is None:
            unclear.append(table)
            continue
        expected = not table.rows or sheet_hint(table.name) == "ignore"
        routine = expected if kind == "ignore" else kind not in _HALVES
        table.kind = guesses.decide(
            f"sheet:{table.name}", _label(table), kind or "", translated(KINDS), routine=routine
        )
    return unclear


def _guessed_kinds(tables: list[Table], guesses: Guesses) -> dict[str, str | None]:
    paired = paired_kinds(tables)
    guessed = {table.name: paired.get(table.name) or guess_kind(table) for table in tables}
    grids = list(guessed.values()).count("step_times")
    routings = [table for table in tables if guessed[table.name] == "routings" and not table.own]
    for table in tables:
        kind = guessed[table.name]
        others = [other for other in routings if other is not table]
        if table.name != table.sheet and guesses.given(f"sheet:{table.sheet}") == "ignore":
            kind = "ignore"
        elif given := guesses.given(f"sheet:{table.name}"):
            kind = given if given in KINDS else kind
        elif _is_chosen_as_routings(table, guesses):
            kind = "routings"
        elif table in routings and gives_resources(table, tables):
            kind = "resources"
        elif table in routings and others and lists_orders_of(table, others):
            kind = "orders"
        elif table in routings and _is_beside(table, routings):
            kind = None
        elif kind == "step_times" and grids == 2 and is_named_for_machines(table):
            kind = "step_machines"
        elif kind == "step_times" and routings and not paired:
            kind = None
        guessed[table.name] = kind
    return guessed


def _is_beside(table: Table, routings: list[Table]) -> bool:
    """A table that names no job or step has routings only if no other table has a better claim to them."""

    def is_named(each: Table) -> bool:
        return any(column.meaning in LABELS - {"part"} for column in headed_columns(each))

    if len(routings) < 2 or is_named(table):
        return False
    first = next((each for each in routings if each.file == routings[0].file and is_named(each)), routings[0])
    has_parts = any(column.meaning == "part" and column.repeats for column in headed_columns(table))
    shares_parts = has_parts and not any(column.meaning == "name" for column in headed_columns(table))
    return table.headers != first.headers and not shares_parts


def _is_chosen_as_routings(table: Table, guesses: Guesses) -> bool:
    """Whether the planner has named its columns for the order, the place and the time."""
    keys = [key for at, name in enumerate(table.headers) for key in (table.column_key(at), f"column:{name}")]
    roles = {guesses.corrections.get(fold(key), "") for key in keys}
    return {"job", "machine", "time"} <= {SAME_FIELD.get(role, role) for role in roles}


def _could_be_routings(table: Table) -> bool:
    columns = headed_columns(table)
    has_numbers = any(column.holds_numbers or column.holds_lists_of_numbers for column in columns)
    has_names = any(column.holds_words for column in columns)
    is_named = bool(table.header_row) or has_names or all("" not in column.texts for column in columns)
    return len(columns) > 2 and has_numbers and is_named and sheet_hint(table.name) != "ignore"


def _decide_unclear_kind(table: Table, tables: list[Table], context: Context, guesses: Guesses) -> None:
    """It is asked about if it has anything to do with the shop, or if the planner added its file for it."""
    key = f"sheet:{table.name}"
    options = translated(KINDS)
    likely = kinds_by_sharing(table, context)
    names_jobs = any(meaning_of(header) in LABELS for header in table.headers)
    is_whole_file = all(other.kind == "ignore" for other in tables if other.file == table.file)
    hint = sheet_hint(table.name)
    if hint == "ignore" or not (likely or names_jobs or is_whole_file or hint):
        table.kind = guesses.decide(key, _label(table), "ignore", options, routine=hint == "ignore")
        return
    if names_jobs or "orders" in likely:
        why = _("this table names jobs or steps, but it is not clear what it says of them")
    else:
        why = _("it is not clear what this table holds")
    offered = {kind: options[kind] for kind in (*likely, "routings", "ignore")} if likely else options
    table.kind = guesses.ask(key, _label(table), offered, Problem(table.place(), why), assume="ignore")


def _label(table: Table) -> str:
    return _('The table "{table}" holds').format(table=table.name)


def _decide_roles(table: Table, context: Context, guesses: Guesses) -> ColumnMatcher:
    if table.kind == "routings":
        reshape(table)
    matcher = ColumnMatcher(table, context, guesses)
    if table.kind == "routings":
        match_routings(matcher)
    elif table.kind == "bills":
        match_bill(matcher)
    else:
        match_side_table(matcher)
    keep_order_details(matcher)
    options = {role: _(FIELDS[role].label) for role in (*roles_of(table.kind), "ignore")}

    for column in matcher.columns:
        key = table.column_key(column.at)
        role = matcher.roles.get(column, "ignore")
        table.set_role(column.at, guesses.decide(key, table.heading(column.at), role, options))
    _fill_main_roles(table)
    if matcher.has_step_in_order:
        table.set_role(table.roles.index("job"), "label")
    if not table.own:
        ask_about_uncertain_roles(matcher)
    ask_about_unused_columns(matcher)
    _refuse_strays(table, guesses)
    if table.kind == "routings":
        _add_names(matcher, context)
    return matcher


def _add_names(matcher: ColumnMatcher, context: Context) -> None:
    """Keeps the routings' jobs, parts and machines, by which the other tables are recognised."""
    for column, role in matcher.roles.items():
        role = SAME_FIELD.get(role, role)
        if role in context.names:
            context.names[role] |= column.names
            if column.header:
                context.headers[fold(column.header)] = role


def _fill_main_roles(table: Table) -> None:
    """By itself, an operation number is the step and a work centre is the place."""
    for role, main in (("number", "step"), ("centre", "machine")):
        if role in table.roles and main not in table.roles:
            table.set_role(table.roles.index(role), main)
            table.keeps_numbers |= role == "number" and not table.own
    if len(table.columns("time")) > 1 and len(table.columns("machine")) < 2:
        cause = _('more than one column is chosen for "{role}"')
        table.fail(None, table.columns("time")[1], cause, role=_(FIELDS["time"].label))


def _refuse_shortened_numbers(table: Table, column: int) -> None:
    """A spreadsheet saves a long number as 1.23457E+11, under which several orders would become one."""
    cause = _('"{text}" is a long number that a spreadsheet has shortened; export this column as text')
    for row in table.rows:
        cell = row.cells[column]
        if isinstance(cell, str) and _SHORTENED_NUMBER.fullmatch(cell):
            table.fail(row, column, cause, text=cell)


def _refuse_strays(table: Table, guesses: Guesses) -> None:
    cause = _('the cell holds the error "{text}"; recalculate and save the workbook')
    for at, role in enumerate(table.roles):
        if role == "times" and is_error(table.headers[at]):
            table.fail(None, at, cause, text=table.headers[at])
        if role in _WORDED and not table.own and (errors := set(filter(is_error, set(table.filled(at))))):
            for row in [row for row in table.rows if row.cells[at] in errors]:
                table.fail(row, at, cause, text=row.cells[at])
        if role in ("job", "part") and not table.own:
            _refuse_shortened_numbers(table, at)
    # A number under no header is what a decimal comma leaves in a comma-separated file.
    beyond = max((at for at, header in enumerate(table.headers) if header), default=len(table.headers))
    for at, role in enumerate(table.roles):
        stray = not table.headers[at] and table.header_row and (at > beyond or "times" in table.roles[:at])
        if stray and role == "ignore" and guesses.given(table.column_key(at)) is None:
            for row in [row for row in table.rows if is_number(row.cells[at])]:
                table.fail(row, at, _("this number stands under no header"))
