"""Reads orders: a job's part, quantity, dates, priority, family and texts."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date, datetime, time
from functools import partial
from typing import Any

from core.formats.json.text import Json
from core.formats.report import State
from core.formats.sheets.cells import Cell, Literal, fold, is_mark, text_of
from core.formats.tables.bad_rows import fail_blank, is_filled
from core.formats.tables.draft import Draft
from core.formats.tables.facts import OrderFacts, ReadStep
from core.formats.tables.fields import ORDER_FIELDS
from core.formats.tables.matching.column_questions import ColumnQuestion, ask_or_fail
from core.formats.tables.readers.plain_fields import read_plain_fields
from core.formats.tables.readers.progress import read_order_state
from core.formats.tables.table import CellError, Row, Table
from core.formats.tables.values.dates import is_no_date
from core.formats.tables.values.moments import stored
from core.formats.tables.values.time_formats import format_in
from core.formats.tables.values.words import read_state
from core.formats.tables.vocabulary import detail_title, meaning_of
from core.formats.text.dates import DUE_TIME, as_datetime
from core.i18n import _
from core.model.limits import MAX_NAME_LENGTH
from core.model.problems import Problem
from core.model.ticks import plain

_PRIORITIES = {
    **dict.fromkeys(("urgent", "veryhigh", "veryurgent", "rush", "critical", "紧急", "加急"), 10),
    **dict.fromkeys(("high", "高"), 3),
    **dict.fromkeys(("normal", "medium", "standard", "中", "普通", "正常", "一般"), 1),
    **dict.fromkeys(("low", "低"), 0.5),
}
Values = dict[Any, Row]
_NEVER = 9999
_MIDNIGHT = re.compile(r"[ T](0?0:00(:00(\.0+)?)?|12:00(:00)? ?AM)$", re.IGNORECASE)
_OF_STEPS = {"quantity": ("step_quantity", "per"), "weight": ("step",)}


def read_orders(table: Table, draft: Draft) -> None:
    """Adds a job to the draft for each row of a table of orders."""
    if "part" not in table.roles:
        table.require("job")
    role = "job" if "job" in table.roles else "part"
    copies = Counter[str]()
    rows = [
        row
        for row in table.rows
        if any(r not in ("ignore", "detail") and c != "" for r, c in zip(table.roles, row.cells, strict=True))
    ]
    distinct = {(fold(text_of(table.cell(row, role))), *_read_cells(table, row)) for row in rows}
    lines = Counter(cells[0] for cells in distinct)
    seen: set[tuple[str, str]] = set()
    repeats: dict[str, list[Cell]] = {}
    for row in rows:
        cell = table.cell(row, role)
        part = text_of(table.cell(row, "part"))
        if cell == "":
            if draft.guesses.given(f"blank_order:{table.name}") != "skip":
                table.fail(row, table.column(role), _("the row names no job"))
            continue
        name = table.owners[row.number] = draft.job_name(cell)
        if name in draft.left_out or repeats.get(name) == _read_cells(table, row):
            continue
        if role == "job":
            repeats[name] = _read_cells(table, row)
        copies[name] += 1
        if role == "part" and copies[name] > 1:
            name = f"{name} ({copies[name]})"
        elif (
            role == "job"
            and (name, part) not in seen
            and _is_line(table, draft, name, part, lines[fold(name)])
        ):
            seen.add((name, part))
            name = draft.job_name(f"{name} {part}")  # one order, a line for each of its parts
        elif copies[name] > 1 and role == "job":
            table.fail(
                row, table.column(role), _('duplicate name: "{name}" is used more than once'), name=name
            )
        for job in draft.lines.get(name, [name]):
            draft.ordered[job] = table.place(row)
            read_order_state(table, draft, job, [row])
            store_order(table, draft, job, [row], "job" if job == name else "line")


def _read_cells(table: Table, row: Row) -> list[Cell]:
    """Rows that agree in these repeat one order, as for each of its components."""
    return [
        cell for cell, role in zip(row.cells, table.roles, strict=True) if role not in ("ignore", "detail")
    ]


def find_closed_orders(table: Table, draft: Draft) -> None:
    """Notes the finished and cancelled orders first, so that no fault in their steps counts."""
    if "job" not in table.roles or "status" not in table.roles:
        return
    is_open: dict[str, bool] = {}
    for row in table.rows:
        name = fold(text_of(table.cell(row, "job")))
        states = [read_state(table, row, at, draft.guesses) for at in table.columns("status")]
        is_open[name] = is_open.get(name, False) or not {State.FINISHED, State.CANCELLED} & set(states)
    draft.closed |= {name for name in is_open if not is_open[name]}


def check_quantities(table: Table, draft: Draft) -> None:
    """Fails an order with no quantity beside orders of many pieces, rather than take it for one piece."""
    has_lots = any(draft.jobs[name].get("quantity", 1) != 1 for name in draft.counted if name in draft.jobs)
    if table.own or table.is_our_csv or not has_lots or _has_times_for_lots(draft):
        return
    column = table.column("quantity")
    ordered_parts = {fold(job["part"]) for job in draft.jobs.values() if "part" in job}
    rows = draft.order_rows.get(table.name, [])
    if column is None and any(fold(name) in ordered_parts for name, _row in rows):
        return  # these routings are the orders' parts
    for name, row in rows:
        if name in draft.counted or name in draft.former_parts:
            continue
        if column is not None:
            at = column
            cause = _("the cell is empty")
        elif name not in draft.ordered:
            at = table.owner_column() or 0
            cause = _('"{name}" is not among the orders, so it has no quantity')
        else:
            continue
        if not is_filled(table, at, draft.guesses):
            fail_blank(table, row, at, cause.format(name=name), _("Take the quantity as 1"))


def _has_times_for_lots(draft: Draft) -> bool:
    """Then the quantity changes no length. So it is too where each step gives its own."""
    return bool(draft.routings) and all(
        "step_quantity" in table.roles
        or draft.guesses.given(f"basis:{table.name}") == "lot"
        or any(format_in(table.headers[at]).basis == "lot" for at in table.columns("time"))
        for table in {routing.table.name: routing.table for routing in draft.routings}.values()
    )


def _is_line(table: Table, draft: Draft, name: str, part: str, rows: int) -> bool:
    return bool(part) and not table.own and (rows > 1 or f"{name} {part}" in draft.jobs)


def store_order(
    table: Table, draft: Draft, name: str, rows: list[Row], role: str, steps: Sequence[ReadStep] = ()
) -> None:
    """Enters what the rows say of a job, of a part, or of a "line": one of an order's several jobs."""
    state = draft.facts.get(name, OrderFacts()).state
    is_over = state in (State.FINISHED, State.CANCELLED) or (fold(name) in draft.closed and not steps)
    fields = {} if is_over else _order_fields(table, draft, rows, steps if role != "part" else ())
    if role == "part":
        part = draft.parts.setdefault(name, {"name": name})
        part |= {"family": fields.pop("family")} if "family" in fields else {}
        if not fields.keys() & {"quantity", "release", "due", "weight"}:
            read_plain_fields(table, draft, rows, "job", draft.for_orders.setdefault(name, {}))
            return
        name = draft.job_name(name)  # a quantity or a date makes it an order too
    job = draft.jobs.setdefault(name, {"name": name})
    if role == "line":
        own = {"part", "family"} | ({"quantity"} if name in draft.counted else set())
        fields = {key: value for key, value in fields.items() if key not in own or key not in job}
    read_plain_fields(table, draft, rows, "job", fields)
    if details := _details(table, rows):
        fields["order_details"] = job.get("order_details", {}) | details
    if "customer" in fields:
        fields["order_customer"] = fields.pop("customer")
    job |= fields
    draft.facts.setdefault(name, OrderFacts())
    draft.order_rows.setdefault(table.name, []).append((name, rows[0]))
    if "quantity" in fields:
        draft.counted.add(name)


def _details(table: Table, rows: list[Row]) -> dict[str, str]:
    details = {}
    for at in table.columns("detail"):
        cell = next((row.cells[at] for row in rows if row.cells[at] != ""), "")
        if cell != "":
            text = text_of(cell).removesuffix(" 00:00:00") if isinstance(cell, date) else str(text_of(cell))
            details[detail_title(table.headers[at]) or table.heading(at)] = text[:MAX_NAME_LENGTH]
    return details


def _order_fields(table: Table, draft: Draft, rows: list[Row], steps: Sequence[ReadStep]) -> Json:
    """What the rows of one job say about it. A blank cell says nothing."""
    fields: Json = {}
    for role in ORDER_FIELDS:
        if (column := table.column(role)) is None:
            continue
        values = _values(table, draft, rows, column)
        if role == "release" and steps and values and len({row.cells[column] for row in rows}) > 1:
            values = _first_step_release(table, draft, steps, column, values)
        elif role == "due" and steps and len(values) > 1:
            values = _last_step_due(table, draft, steps, column, values)
        elif role == "family" and steps and len(values) > 1 and not table.own:
            values = _step_families(table, draft, steps, column)
        for value, row in values.items():
            if fields.setdefault(role, value) != value:
                why = _("another row of the same job holds a different value")
                ask_or_fail(table, draft.guesses, ColumnQuestion(column, why, _OF_STEPS.get(role, ())), row)
    return fields


def _values(table: Table, draft: Draft, rows: list[Row], column: int) -> Values:
    """The different values in these rows, each with the first row that has it."""
    first_rows: dict[Cell, Row] = {}
    for row in rows:
        first_rows.setdefault(row.cells[column], row)
    values: Values = {}
    for cell, row in first_rows.items():
        is_given = not _is_blank(cell, table.roles[column], table)
        if is_given and (value := _field(table, draft, row, column)) is not None:
            values.setdefault(value, row)
    return values


def _are_comparable(values: Values) -> bool:
    """Dates are kept as text that sorts as they do, and times since the start as numbers."""
    return len({isinstance(value, str) for value in values}) == 1


def _last_step_due(
    table: Table, draft: Draft, steps: Sequence[ReadStep], column: int, values: Values
) -> Values:
    """A step's rows may be deliveries, of which the first counts. The order is due when its last step is."""
    by_step = [
        min(own)
        for step in steps
        if _are_comparable(values) and (own := _values(table, draft, step.rows, column))
    ]
    if not by_step:
        return values
    text = _("where an order has several due dates, it is due at the first delivery of its last step")
    draft.guesses.note(table.place(None, column), text)
    return {max(by_step): values[max(by_step)]}


def _first_step_release(
    table: Table, draft: Draft, steps: Sequence[ReadStep], column: int, values: Values
) -> Values:
    """The date of a later step, as for its material, holds back that step alone."""
    if not _are_comparable(values):
        return values
    first, *later = (max(_values(table, draft, step.rows, column), default=None) for step in steps)
    stepless = {value: row for value, row in values.items() if value not in later}
    for step, release in zip(steps[1:], later, strict=True):
        if release is not None and (first is None or release > first):
            step.operation.setdefault("release", release)
    return stepless if first is None else {first: values[first]}


def _step_families(table: Table, draft: Draft, steps: Sequence[ReadStep], column: int) -> Values:
    for step in steps:
        if family := next(iter(_values(table, draft, step.rows, column)), None):
            step.operation.setdefault("family", family)
    return {}


def _is_blank(cell: Cell, role: str, table: Table) -> bool:
    if role in ("part", "family", "customer") and (
        table.own or isinstance(cell, Literal) or text_of(cell).isalpha()
    ):
        return cell == ""
    if role == "quantity":
        return cell == "" or text_of(cell).upper() == "NULL"
    return is_mark(cell) or (not table.own and is_no_date(cell))


def _field(table: Table, draft: Draft, row: Row, column: int) -> object:
    role = table.roles[column]
    if role in ("part", "family"):
        return (draft.part_name if role == "part" else draft.family_name)(row.cells[column])
    if role == "customer":
        return str(text_of(row.cells[column]))
    if role == "quantity":
        return table.read(row, column, partial(_quantity, draft))
    if role == "weight":
        return table.read(row, column, partial(_weight, table, draft, column))
    moment = draft.moments.read(table, row, column)
    if isinstance(moment, date) and role == "due":
        if moment.year == _NEVER and not table.own:
            draft.guesses.note(
                table.place(None, column), _("a date in the year 9999 is taken as no due date")
            )
            return None
        if isinstance(moment, datetime) and moment.time() == time() and _holds_days(table, draft, column):
            moment = moment.date()
        if not isinstance(moment, datetime):
            options = {"end": _("The end of that day, 23:59"), "start": _("The start of that day, 00:00")}
            if draft.guesses.decide("due_time", _("A due date with no time means"), "end", options) == "end":
                moment = as_datetime(moment, DUE_TIME)
    return None if moment is None else stored(moment)


def _holds_days(table: Table, draft: Draft, column: int) -> bool:
    """A database writes 00:00 after every date."""
    if (table.name, column) not in draft.day_columns:
        texts = [text_of(cell) for cell in table.sample(column) if not is_mark(cell)]
        at_midnight = all(_MIDNIGHT.search(text) for text in texts)
        draft.day_columns[table.name, column] = at_midnight and len(texts) > 1 and not table.own
    return draft.day_columns[table.name, column]


def _quantity(draft: Draft, cell: Cell) -> float:
    bare = cell.removesuffix("pcs").removesuffix("件").strip() if isinstance(cell, str) else cell
    value = draft.numbers.count(bare)
    if value <= 0:
        raise CellError(_("must be a number above 0, not {text}"), cell)
    return plain(value)


def _weight(table: Table, draft: Draft, column: int, cell: Cell) -> float:
    if word := _PRIORITIES.get(fold(text_of(cell))):
        text = _("urgent is read as the weight 10, high as 3, normal as 1 and low as 0.5")
        draft.guesses.note(table.place(None, column), text)
        return word
    value = draft.numbers.number(cell)
    if meaning_of(table.headers[column]) == "weight" or table.own:
        return value
    options = {
        "weight": _("A higher number matters more"),
        "rank": _("1 matters most; the weight is 1 / number"),
    }
    if "priority" not in draft.guesses.made:
        if len(set(table.filled(column))) > 1 or draft.former_parts:
            why = Problem(
                table.place(None, column), _("either the highest number or the lowest may matter most")
            )
            draft.guesses.ask("priority", _("Priority"), options, why, assume="weight")
        else:
            draft.guesses.decide("priority", _("Priority"), "weight", options, routine=True)
    if draft.guesses.made["priority"].value != "rank":
        return value
    if value < 1:
        raise CellError(_("a rank must be at least 1, not {text}"), cell)
    return round(1 / value, 3)
