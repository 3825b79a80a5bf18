"""Which job or part, and which of its steps, each row of a routing table belongs to."""

from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import Any

from core.formats.sheets.cells import fold, is_number, text_of
from core.formats.tables.draft import Draft
from core.formats.tables.facts import Routing
from core.formats.tables.readers.blank_orders import rows_with_orders
from core.formats.tables.readers.order_lines import lines_of
from core.formats.tables.readers.shared_step_numbers import operations_in
from core.formats.tables.table import Row, Table
from core.formats.tables.values.labels import (
    labelled_rows,
    natural_order,
    numbering,
    skeleton,
    step_shape,
    unpack_labels,
)
from core.formats.tables.vocabulary import claims_of
from core.i18n import _
from core.model.problems import Problem

_DITTO = {'"', "″", "〃", "”", "同上", "ditto", "-", "–", "—", "nan", "NaN"}


def owner_role(table: Table) -> str:
    """Returns "job" or "part", whichever the table's routings belong to."""
    return "part" if "part" in table.roles and not table.has_any(("job", "label")) else "job"


def find_routings(table: Table, draft: Draft, layout: str, row_per_step: bool) -> list[Routing]:
    """Groups the table's rows by job or part, and each one's rows into steps in their order."""
    routings: dict[str, Routing] = {}
    for name, label, row, has_work in _labelled_rows(table, draft, row_per_step):
        routing = routings.get(name) or routings.setdefault(name, Routing(name))
        routing.rows.append(row)
        if has_work:
            routing.labelled.append((label, row))
    for routing in routings.values():
        if not routing.labelled:
            draft.guesses.note_left_out(table.place(routing.rows[0]), routing.name)
    found = [
        line for routing in routings.values() if routing.labelled for line in lines_of(table, draft, routing)
    ]
    _check_labels_fit_jobs(table, found)
    if layout != "wide":
        _drop_repeats(table, draft, found)
    order = _step_order(table, draft, found, layout, row_per_step)
    for routing in found:
        labels = {id(row): label for label, row in routing.labelled}
        grouped = _grouped(table, routing, order, row_per_step)
        routing.steps = [
            step for rows in grouped for step in operations_in(table, draft, routing, rows, layout)
        ]
        routing.labels = [labels[id(rows[0])] for rows in routing.steps]
    return found


def _labelled_rows(table: Table, draft: Draft, row_per_step: bool) -> Iterator[tuple[str, str, Row, bool]]:
    role = owner_role(table)
    packed = table.column("label")
    names = draft.part_name if role == "part" else draft.job_name
    owner = table.column(role)
    step = next((at for at in map(table.column, ("label", "step", "operation")) if at is not None), None)
    work = table.columns("times", "machine", "time")
    rows = table.rows if packed is None else labelled_rows(table, packed)
    for row in table.rows[len(rows) :]:
        draft.guesses.note_left_out(table.place(row), table.cell(row, "label"))
    rows = rows_with_orders(table, draft.guesses, rows)
    unpacked = {} if packed is None else unpack_labels(filter(None, (text_of(r.cells[packed]) for r in rows)))
    if unpacked is None:
        table.fail(None, packed, _("these labels cannot be parted into job and step in just one way"))
        return
    name = names(table.name) if owner is None and packed is None else None
    label = ""
    if name and rows:
        draft.guesses.note(
            table.place(), _('no column names a job, so all rows are steps of "{name}"'), name=name
        )
    for row in rows:
        own_label = "" if step is None else text_of(row.cells[step])
        given = "" if owner is None else row.cells[owner]
        if own_label in unpacked:
            given = given if owner is not None else unpacked[own_label][0]
            own_label = str(unpacked[own_label][1])
        if given != "" and (table.own or given not in _DITTO):
            previous = name
            name = names(given)
            label = label if name == previous else ""
        label = own_label or ("" if row_per_step else label)
        has_work = bool(own_label) or any(row.cells[at] != "" for at in work)
        if name is None and has_work:
            table.fail(row, owner, _("the row names no job, and neither does any above it"))
        elif name is not None:
            table.owners[row.number] = name
            if name not in draft.left_out:
                yield name, label, row, has_work


def _check_labels_fit_jobs(table: Table, routings: list[Routing]) -> None:
    """A job's name printed beside its middle row would leave its first rows with the job above."""
    labels = [label for routing in routings for label in dict(routing.labelled)]
    if len(routings) < 2 or len(set(labels)) < len(labels) or numbering(labels) != "o#":
        return
    unpacked = unpack_labels(labels) or {}
    if len(dict(unpacked.values())) != len(routings):
        return
    for routing in routings:
        for label, row in routing.labelled:
            if unpacked[label][0] != unpacked[routing.labelled[0][0]][0]:
                cause = _('"{text}" looks like a step of another job than "{name}"')
                table.fail(row, table.column("step"), cause, text=label, name=routing.name)


def _step_order(table: Table, draft: Draft, routings: list[Routing], layout: str, row_per_step: bool) -> str:
    options = {
        "numbers": _("In the order of their numbers"),
        "rows": _("In the order of the rows"),
        "names": _("Rows with the same name are one step"),
        "choices": _("All the rows of a job are choices for one step"),
    }
    key = f"steps:{table.name}"
    title = table.about(_("Steps"))
    labelled = [pair for routing in routings for pair in routing.labelled if pair[0]]
    shape = numbering(label for label, _row in labelled)
    # Such as "10 Turn", "20 Mill".
    prefixes = {skeleton(label).partition("#")[:2] for label in dict(labelled)}
    prefixed = len(prefixes) == 1 and min(prefixes)[1] and ("step" in table.roles or not min(prefixes)[0])
    if prefixed or (shape and table.has_any(("step", "label"))):
        if layout == "wide" and (why := _repeated_step(table, routings)) and not draft.guesses.given(key):
            return draft.guesses.ask(key, title, {"rows": options["rows"]}, why, assume="rows")
        order = draft.guesses.decide(key, title, "numbers", options, routine=True)
        if order == "numbers" and not prefixed:
            cause = _('"{text}" is not numbered like the other steps')
            for label, row in labelled:
                if step_shape(label) != shape:
                    table.fail(row, table.column("step"), cause, text=label[:60])
        return order
    if row_per_step:
        return draft.guesses.decide(key, title, "rows", options, routine=True)
    for routing in routings:
        seen = set()
        last = None
        for label, row in routing.labelled:
            if label and fold(label) != last and fold(label) in seen:
                text = _(
                    '"{name}" comes again, either as a later step or as another choice for the earlier one'
                )
                return draft.guesses.ask(
                    key, title, options, Problem(table.place(row), text.format(name=label))
                )
            last = fold(label)
            seen.add(last)
    if not labelled and _goes_by_machine(table, routings) and not draft.guesses.given(key):
        text = _(
            "the rows go machine by machine and no column gives a step, "
            "so a job's rows may be steps or choices"
        )
        likely = {order: options[order] for order in ("choices", "rows")}
        return draft.guesses.ask(
            key, title, likely, Problem(table.place(about=table.columns("machine")), text)
        )
    return draft.guesses.decide(key, title, "rows", options, routine=True)


def _drop_repeats(table: Table, draft: Draft, routings: list[Routing]) -> None:
    """An export may repeat a step for each component or delivery. With no step column, that is a question."""
    is_named = any(claims_of(table.headers[at]) for at in table.columns("operation"))
    if is_named or table.has_any(("step", "label")):
        return
    work = table.columns("machine", "time", "fixed")
    repeats = [
        second
        for routing in routings
        for first, second in pairwise(row for _label, row in routing.labelled)
        if all(first.cells[at] == second.cells[at] for at in work)
    ]
    if not repeats:
        return
    key = f"repeats:{table.name}"
    label = table.about(_("A row that repeats the one above is"))
    options = {"once": _("The same step"), "each": _("A further step")}
    why = Problem(
        table.place(repeats[0]), _("this row repeats the order, the machine and the time of the one above")
    )
    if draft.guesses.ask(key, label, options, why, assume="once") == "once":
        dropped = set(map(id, repeats))
        for routing in routings:
            routing.labelled = [(label, row) for label, row in routing.labelled if id(row) not in dropped]


def _repeated_step(table: Table, routings: list[Routing]) -> Problem | None:
    for routing in routings:
        seen: dict[object, Row] = {}
        for label, row in routing.labelled:
            if label and (first := seen.setdefault(natural_order(label), row)) is not row:
                why = _("this step is already given in row {row}").format(row=first.number)
                return Problem(table.place(row, about=table.columns("step")), why)
    return None


def _goes_by_machine(table: Table, routings: list[Routing]) -> bool:
    """Whether each machine's rows stand together, and the jobs' rows do not."""
    owners = {id(row): routing.name for routing in routings for row in routing.rows}
    rows = [row for row in table.rows if id(row) in owners]
    jobs = [name for name, _rows in groupby(owners[id(row)] for row in rows)]
    machines = [name for name, _rows in groupby(table.cell(row, "machine") for row in rows)]
    return len(jobs) > len(set(jobs)) and len(machines) == len(set(machines))


def _grouped(table: Table, routing: Routing, order: str, row_per_step: bool) -> list[list[Row]]:
    if order == "choices":
        return [[row for _label, row in routing.labelled]]
    steps: dict[Any, list[Row]] = {}
    is_wide = "times" in table.roles
    previous = None
    key: object = None
    for at, (label, row) in enumerate(routing.labelled):
        if order == "numbers":
            if not label or (label[0] in "-−" and is_number(label)):
                table.fail(row, table.column("step"), _("the step has no number"))
            key = natural_order(label)
        elif order == "names":
            key = fold(label)
        else:
            if row_per_step or not label or fold(label) != previous:
                key = at
            previous = fold(label)
        rows = steps.setdefault(key, [])
        rows.append(row)
        if is_wide and len(rows) == 2:
            table.fail(row, None, _("this step is already given in row {row}"), row=rows[0].number)
    return [steps[key] for key in sorted(steps)] if order == "numbers" else list(steps.values())
