"""Reads a table of routings, in whichever layout."""

import re

from core.formats.guesses import translated
from core.formats.report import State, step_key
from core.formats.sheets.cells import fold, is_mark, text_of
from core.formats.source import check_size, refuse
from core.formats.tables.column import is_gap
from core.formats.tables.draft import Draft
from core.formats.tables.facts import ReadRouting, ReadStep, Routing, StepFacts
from core.formats.tables.fields import PROGRESS
from core.formats.tables.layout.reshaping import is_step_header, step_columns
from core.formats.tables.matching.wide_layout import are_machine_columns
from core.formats.tables.readers.choices import ChoiceReader, declare_machines, has_lists
from core.formats.tables.readers.links import link_steps
from core.formats.tables.readers.numbering import number_steps
from core.formats.tables.readers.operations import OperationReader, Reader
from core.formats.tables.readers.orders import store_order
from core.formats.tables.readers.outside import Outside
from core.formats.tables.readers.progress import read_order_state, read_step_facts
from core.formats.tables.readers.steps import find_routings, owner_role
from core.formats.tables.readers.wide import wide_reader
from core.formats.tables.table import Table
from core.i18n import N_, _
from core.model.problems import Problem

_OVER = (State.FINISHED, State.CANCELLED)
TABLE_LAYOUTS = {
    "wide": N_("Wide matrix: a column per machine"),
    "long": N_("A row per choice of machine"),
    "lists": N_("Parallel lists of machines and times"),
    "sequence": N_("A row per job, with its steps side by side"),
}


def read_routings(table: Table, draft: Draft) -> None:
    """Adds the table's jobs or parts, with their steps, to the draft."""
    layout = _layout(table, draft)
    by_columns = layout == "wide" or (layout == "sequence" and "times" in table.roles)
    table.require("times" if by_columns else "machine")
    found = find_routings(
        table, draft, layout, row_per_step=layout != "long" or table.roles.count("machine") > 1
    )
    outside = Outside(table, draft)
    readers: list[Reader]
    if by_columns:
        readers = [wide_reader(table, draft, [row for routing in found for _label, row in routing.labelled])]
    else:
        lists = layout == "lists" or (layout == "sequence" and has_lists(table, draft))
        declare_machines(table, draft, lists, outside.inside)
        readers = [ChoiceReader(table, draft, lists, at) for at in range(table.roles.count("machine"))]
    check_size(table.place(), operations=sum(len(routing.steps) for routing in found))
    if not found and not table.problems and not draft.left_out.faulty:
        refuse(table.place(), _("the table holds no operations"))
    if layout == "sequence":
        routings = [_side_by_side(table, routing, readers) for routing in found]
    else:
        reader = OperationReader(table, draft, readers, outside)
        number_steps(table, found)
        routings = [_row_by_row(table, draft, routing, reader) for routing in found]
    for routing, read in zip(found, routings, strict=True):
        _store(table, draft, routing, read.steps)
    link_steps(table, draft, routings)
    draft.routings += routings
    for at in table.columns("queue"):
        if any(not is_gap(cell) for cell in table.sample(at)):
            text = _("queue time is left out, as the plan makes its own queues")
            draft.guesses.note(table.place(None, at), text)


def _layout(table: Table, draft: Draft) -> str:
    key = f"layout:{table.name}"
    label = table.about(_("Layout"))
    options = translated(TABLE_LAYOUTS)
    columns = table.columns("times")
    stepped = table.has_any(("step", "label", "operation"))
    several = table.roles.count("machine") > 1
    captioned = any(map(is_step_header, re.findall(r"\w+ ?\d+", " ".join(table.captions))))
    if step_columns(table) or (several and captioned and not stepped):
        return draft.guesses.decide(key, label, "sequence", options)
    guess = "wide"
    if "machine" in table.roles:
        guess = "lists" if has_lists(table, draft) else "long"
    if question := _layout_question(table, draft, guess, stepped):
        why, likely = question
        offered = options if draft.guesses.given(key) else {layout: options[layout] for layout in likely}
        about = columns or table.columns("machine")
        guess = draft.guesses.ask(key, label, offered, Problem(table.place(about=about), why))
    if "time" in table.roles and not columns:
        table.require("machine")
    layout = draft.guesses.decide(key, label, guess, options, routine=True)
    if layout in ("long", "lists") and "machine" not in table.roles and len(columns) == 2:
        table.set_role(columns[0], "machine")
        table.set_role(columns[1], "time")
    return layout


def _layout_question(
    table: Table, draft: Draft, guess: str, stepped: bool
) -> tuple[str, tuple[str, ...]] | None:
    """Why the layout is a question, and the layouts that it may be."""
    columns = table.columns("times")
    owners = [cell for role in ("job", "part") for at in table.columns(role)[:1] for cell in table.filled(at)]
    one_row_each = len(table.rows) == len(set(owners)) and not stepped
    in_turn = _("the machines of a row may be choices for one step, or steps that follow each other")
    has_one_list_each = one_row_each and guess == "lists" and len(table.rows) > 1
    if not stepped and (table.roles.count("machine") > 1 or has_one_list_each):
        return in_turn, ("sequence", "lists" if guess == "lists" else "long")
    if guess != "wide" or not columns or table.own:
        return None
    if one_row_each and any(sum(not is_gap(row.cells[at]) for at in columns) > 1 for row in table.rows):
        return in_turn, ("sequence", "wide")
    if (
        not table.header_row
        and len(columns) == 2
        and all(text_of(r.cells[columns[0]]).isdecimal() for r in table.rows)
    ):
        why = _("with no header, the last two columns may be two machines, or a machine and its time")
        return why, ("wide", "long")
    known = any(draft.is_place(table.headers[at]) for at in columns if table.headers[at])
    chosen = all(draft.guesses.given(table.column_key(at)) for at in columns)
    bare = not table.header_row and any(is_mark(row.cells[at]) for row in table.rows for at in columns)
    if not (known or chosen or bare or table.transposed or are_machine_columns(table, columns)):
        why = _("no header names a machine or a time, and nothing shows that these columns are machines")
        return why, ("wide", "long")
    return None


def _side_by_side(table: Table, routing: Routing, readers: list[Reader]) -> ReadRouting:
    choices = [(row, times) for row in routing.rows for read in readers if (times := read(row))]
    if len(readers) == 1:  # one list, or the machines' columns, name the steps in turn
        choices = [(row, {machine: time}) for row, times in choices for machine, time in times.items()]
    steps = [ReadStep([row], str(at), {"times": times}) for at, (row, times) in enumerate(choices, 1)]
    return ReadRouting(table, owner_role(table), routing.name, steps)


def _row_by_row(table: Table, draft: Draft, routing: Routing, reader: OperationReader) -> ReadRouting:
    role = owner_role(table)
    steps = []
    is_order = role == "job" or table.has_any(PROGRESS)
    order = read_order_state(table, draft, routing.name, routing.rows) if is_order else None
    is_closed = fold(routing.name) in draft.closed or (order is not None and order.state in _OVER)
    labelled = zip(routing.labels, routing.numbers, routing.steps, strict=True)
    for position, (label, number, rows) in enumerate(labelled, 1):
        if reader.is_no_work(rows):
            text = _("steps with no machine and no time are left out, as in row {row}")
            reader.note_once(text, rows[0])
            continue
        facts = read_step_facts(table, draft, rows, number or str(position))
        if reader.has_no_work_left(rows):
            reader.note_once(_("steps with no time left are taken as finished, as in row {row}"), rows[0])
            facts.state = State.FINISHED
        before = len(table.problems)
        step = reader.read(rows, label)
        if not step.operation["times"] and len(table.problems) == before:
            cause = _('no machine can do step {step} of "{name}"')
            table.fail(rows[0], None, cause, step=position, name=routing.name)
        step.operation["step_number"] = number
        if table.own and facts.pieces_done is not None and not facts.status:
            # The product's own column is the model's field, and drops no step.
            step.operation["pieces_done"] = facts.pieces_done
            facts = StepFacts(facts.number, facts.place, pieces_left=facts.pieces_left)
        is_flawed = len(table.problems) > before and (is_closed or facts.state in _OVER)
        if is_flawed:
            _note_flawed_part(table, draft, step, table.problems[before])
            del table.problems[before:]  # work that is over needs no machine or time
        if not is_flawed or step.operation["times"]:
            steps.append(step)
        if order:
            facts.step = step
            facts.name = step.operation.get("name", "")
            order.steps[step_key(facts.number)] = facts
    if order and (order.state in _OVER or all(each.state in _OVER for each in order.steps.values())):
        if not steps and order.state not in _OVER:
            order.state = State.FINISHED
        draft.closed.add(fold(routing.name))
    return ReadRouting(table, role, routing.name, steps)


def _note_flawed_part(table: Table, draft: Draft, step: ReadStep, fault: Problem) -> None:
    """The step is over for this order, but a promise or a rush order may get its routing."""
    if "part" not in table.roles:
        return
    if step.operation["times"]:
        text = _("{fault}. The step is over, but a new order for its part may lack that value")
    else:
        text = _("{fault}. The step is over, but a new order for its part may lack the step")
    draft.guesses.note(fault.place, text, fault=fault.cause)


def _store(table: Table, draft: Draft, routing: Routing, steps: list[ReadStep]) -> None:
    role = owner_role(table)
    name = routing.name
    if earlier := draft.routed.get((role, name)):
        cause = _('"{name}" already has a routing at {place}; leave one of the tables out')
        table.fail(routing.rows[0], None, cause, name=name, place=earlier)
    draft.routed[role, name] = table.place(routing.rows[0])
    store_order(table, draft, name, routing.rows, role, steps)
