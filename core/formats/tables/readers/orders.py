"""Reads orders: a job's part, quantity, dates, priority and family."""

from collections import Counter
from datetime import date, datetime, time
from functools import partial

from core.formats.json.text import Json
from core.formats.sheets.cells import Cell, Literal, fold, is_mark, text_of
from core.formats.tables.draft import Draft, stored
from core.formats.tables.table import ORDER_FIELDS, CellError, Row, Table
from core.formats.tables.vocabulary import meaning_of
from core.i18n import _

_PRIORITIES = {
    **dict.fromkeys(("urgent", "rush", "critical", "紧急", "加急"), 10),
    **dict.fromkeys(("high", "高"), 3),
    **dict.fromkeys(("normal", "medium", "standard", "中", "普通", "正常", "一般"), 1),
    **dict.fromkeys(("low", "低"), 0.5),
}
_NEVER = 9999


def read_orders(table: Table, draft: Draft) -> None:
    if "part" not in table.roles:
        table.require("job")
    role, copies = "job" if "job" in table.roles else "part", Counter[str]()
    rows = [
        row
        for row in table.rows
        if any(r != "ignore" and c != "" for r, c in zip(table.roles, row.cells, strict=True))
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
        elif role == "job" and part and not table.own and lines[fold(name)] > 1 and (name, part) not in seen:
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
        draft.ordered[name] = table.place(row)
        draft.jobs.setdefault(name, {"name": name}).update(read_order_fields(table, draft, [row]))


def read_order_fields(table: Table, draft: Draft, rows: list[Row]) -> Json:
    """What the rows of one job say about it. A blank cell says nothing."""
    fields: Json = {}
    for role in ORDER_FIELDS:
        if (column := table.column(role)) is None:
            continue
        given = {
            row.cells[column]: row for row in reversed(rows) if not _is_blank(row.cells[column], role, table)
        }
        for row in reversed(given.values()):
            value = _field(table, draft, row, column)
            if value is not None and fields.setdefault(role, value) != value:
                table.fail(row, column, _("another row of the same job holds a different value"))
    return fields


def _is_blank(cell: Cell, role: str, table: Table) -> bool:
    if role in ("part", "family") and (table.own or isinstance(cell, Literal) or text_of(cell).isalpha()):
        return cell == ""
    return cell == "" if role == "quantity" else is_mark(cell)


def _field(table: Table, draft: Draft, row: Row, column: int) -> object:
    role = table.roles[column]
    if role in ("part", "family"):
        return (draft.part_name if role == "part" else draft.family_name)(row.cells[column])
    if role == "quantity":
        return table.read(row, column, partial(_quantity, draft))
    if role == "weight":
        return table.read(row, column, partial(_weight, table, draft, column))
    moment = draft.moment(table, row, column)
    if isinstance(moment, date) and role == "due":
        if moment.year == _NEVER and not table.own:
            draft.guesses.note(
                table.place(None, column), _("a date in the year 9999 is taken as no due date")
            )
            return None
        if not isinstance(moment, datetime):
            options = {"end": _("The end of that day, 23:59"), "start": _("The start of that day, 00:00")}
            if draft.guesses.decide("due_time", _("A due date with no time means"), "end", options) == "end":
                moment = datetime.combine(moment, time(23, 59))
    return None if moment is None else stored(moment)


def _quantity(draft: Draft, cell: Cell) -> int:
    bare = cell.removesuffix("pcs").removesuffix("件").strip() if isinstance(cell, str) else cell
    value = draft.numbers.count(bare)
    if value < 1 or value % 1:
        raise CellError(_("the quantity must be a whole number of at least 1, not {text}"), cell)
    return int(value)


def _weight(table: Table, draft: Draft, column: int, cell: Cell) -> float:
    if word := _PRIORITIES.get(fold(text_of(cell))):
        text = _('"{word}" is read as the weight {weight}')
        draft.guesses.note(table.place(None, column), text, word=cell, weight=word)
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
