"""Reads orders: a job's part, quantity, dates, priority, family and texts."""

from collections import Counter
from datetime import date, datetime
from functools import partial

from core.formats.json.text import Json
from core.formats.sheets.cells import Cell, Literal, fold, is_mark, text_of
from core.formats.tables.detect.accounting import doubt_or_fail
from core.formats.tables.detect.doubts import Doubt
from core.formats.tables.draft import Draft
from core.formats.tables.facts import OrderFacts
from core.formats.tables.readers.progress import read_order_state
from core.formats.tables.roles import ORDER_FIELDS
from core.formats.tables.table import CellError, Row, Table
from core.formats.tables.values.dates import is_no_date
from core.formats.tables.values.moments import stored
from core.formats.tables.vocabulary import detail_title, meaning_of
from core.formats.text.dates import DUE_TIME, as_datetime
from core.i18n import _
from core.model.validation_limits import MAX_NAME_LENGTH

_PRIORITIES = {
    **dict.fromkeys(("urgent", "veryhigh", "veryurgent", "rush", "critical", "紧急", "加急"), 10),
    **dict.fromkeys(("high", "高"), 3),
    **dict.fromkeys(("normal", "medium", "standard", "中", "普通", "正常", "一般"), 1),
    **dict.fromkeys(("low", "低"), 0.5),
}
_NEVER = 9999
_OF_STEPS = {"quantity": ("step_quantity", "per")}


def read_orders(table: Table, draft: Draft) -> None:
    if "part" not in table.roles:
        table.require("job")
    role, copies = "job" if "job" in table.roles else "part", Counter[str]()
    rows = [
        row
        for row in table.rows
        if any(r not in ("ignore", "detail") and c != "" for r, c in zip(table.roles, row.cells, strict=True))
    ]
    lines = Counter(fold(text_of(table.cell(row, role))) for row in rows)
    seen: set[tuple[str, str]] = set()
    for row in rows:
        cell, part = table.cell(row, role), text_of(table.cell(row, "part"))
        if cell == "":
            table.fail(row, table.column(role), _("the row names no job"))
            continue
        name = draft.job_name(cell)
        copies[name] += 1
        if role == "part" and copies[name] > 1:
            name = f"{name} ({copies[name]})"
        elif (
            role == "job"
            and _is_line(table, draft, name, part, lines[fold(name)])
            and (name, part) not in seen
        ):
            seen.add((name, part))
            name = draft.job_name(f"{name} {part}")  # one order, a line for each of its parts
        elif copies[name] > 1 and role == "job":
            table.fail(
                row, table.column(role), _('duplicate name: "{name}" is used more than once'), name=name
            )
        if (
            "quantity" in table.roles
            and table.cell(row, "quantity") == ""
            and name not in draft.former_parts
            and not table.own
        ):
            draft.guesses.note(table.place(row), _("no quantity is given, so it is taken as 1"))
        for job in draft.lines.get(name, [name]):
            draft.ordered[job] = table.place(row)
            read_order_state(table, draft, job, [row])
            store_order(table, draft, job, [row], "job" if job == name else "line")


def _is_line(table: Table, draft: Draft, name: str, part: str, rows: int) -> bool:
    return bool(part) and not table.own and (rows > 1 or f"{name} {part}" in draft.jobs)


def store_order(table: Table, draft: Draft, name: str, rows: list[Row], role: str) -> None:
    """Enters what the rows say of a job, of a part, or of a "line": one of an order's several jobs."""
    state = draft.facts.get(name, OrderFacts()).state
    fields = _order_fields(table, draft, rows) if state is None or state.is_planned else {}
    if role == "part":
        part = draft.parts.setdefault(name, {"name": name})
        part |= {"family": fields.pop("family")} if "family" in fields else {}
        if not fields.keys() & {"quantity", "release", "due", "weight"}:
            return
        name = draft.job_name(name)  # a quantity or a date makes it an order too
    job = draft.jobs.setdefault(name, {"name": name})
    if role == "line":
        own = {"part", "family"} | ({"quantity"} if name in draft.counted else set())
        fields = {key: value for key, value in fields.items() if key not in own or key not in job}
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


def _order_fields(table: Table, draft: Draft, rows: list[Row]) -> Json:
    """What the rows of one job say about it. A blank cell says nothing."""
    fields: Json = {}
    for role in ORDER_FIELDS:
        if (column := table.column(role)) is None:
            continue
        given = {row.cells[column]: row for row in reversed(rows)}
        for row in [row for cell, row in reversed(given.items()) if not _is_blank(cell, role, table)]:
            value = _field(table, draft, row, column)
            if value is not None and fields.setdefault(role, value) != value:
                doubt = Doubt(
                    column, _("another row of the same job holds a different value"), _OF_STEPS.get(role, ())
                )
                doubt_or_fail(table, draft.guesses, doubt, row)
    return fields


def _is_blank(cell: Cell, role: str, table: Table) -> bool:
    if role in ("part", "family", "customer") and (
        table.own or isinstance(cell, Literal) or text_of(cell).isalpha()
    ):
        return cell == ""
    return cell == "" if role == "quantity" else is_mark(cell) or (not table.own and is_no_date(cell))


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
        if not isinstance(moment, datetime):
            options = {"end": _("The end of that day, 23:59"), "start": _("The start of that day, 00:00")}
            if draft.guesses.decide("due_time", _("A due date with no time means"), "end", options) == "end":
                moment = as_datetime(moment, DUE_TIME)
    return None if moment is None else stored(moment)


def _quantity(draft: Draft, cell: Cell) -> int:
    bare = cell.removesuffix("pcs").removesuffix("件").strip() if isinstance(cell, str) else cell
    value = draft.numbers.count(bare)
    if value < 1 or value % 1:
        raise CellError(_("the quantity must be a whole number of at least 1, not {text}"), cell)
    return int(value)


def _weight(table: Table, draft: Draft, column: int, cell: Cell) -> float:
    if word := _PRIORITIES.get(fold(text_of(cell))):
        text = _("urgent is read as the weight 10, high as 3, normal as 1 and low as 0.5")
        draft.guesses.note(table.place(None, column), text)
        return word
    value = draft.numbers.number(cell)
    if meaning_of(table.headers[column]) != "priority" or table.own:
        return value
    options = {
        "weight": _("A higher number matters more"),
        "rank": _("1 matters most; the weight is 1 / number"),
    }
    if draft.guesses.decide("priority", _("Priority"), "weight", options) == "weight":
        return value
    if value < 1:
        raise CellError(_("a rank must be at least 1, not {text}"), cell)
    return round(1 / value, 3)
