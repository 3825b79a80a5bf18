"""Tells what a table holds, from the fields that its columns have and from its name."""

from core.formats.sheets.cells import text_of
from core.formats.tables.export_words import is_machine_word
from core.formats.tables.fields import PROGRESS
from core.formats.tables.layout.headers import heads_matrix
from core.formats.tables.layout.reshaping import (
    has_jobs_across,
    has_steps_across,
    is_step_header,
    step_columns,
)
from core.formats.tables.matching.bills import is_bill
from core.formats.tables.matching.headed_column import HeadedColumn, headed_columns
from core.formats.tables.matching.matcher import Context
from core.formats.tables.matching.side_tables import shared_role
from core.formats.tables.matching.wide_layout import may_be_machine
from core.formats.tables.sheet_words import SHEETS
from core.formats.tables.table import Table
from core.formats.tables.values.labels import skeleton
from core.formats.tables.vocabulary import LABELS, Evidence, key_of, meaning_of, sheet_hint, stem_of

_ORDER_WORDS = {"quantity", "due", "release", "weight", "priority", "family"}
_ORDER_FACTS = {"status", "done", "remaining", "customer", "after", "parent"}
Meanings = set[str | None]


def guess_kind(table: Table) -> str | None:
    """Returns what the table holds, or None if nothing in the table itself tells."""
    named = sheet_hint(table.name)
    if table.kind == "shop":
        return "shop"
    if not table.rows or table.hidden:
        return "ignore"
    if table.own and named and key_of(table.name) in map(key_of, SHEETS[named].split(",")):
        return "routings" if named == "parts" else named
    hint = sheet_hint(table.title) or named
    if is_bill(table, hint):
        return "bills"
    if heads_matrix(table.headers, table.rows):
        of_families = {"family", "material"} & set(map(meaning_of, table.headers))
        return "setups" if "setups" in (hint, named) or of_families else "travel"
    if has_steps_across(table) or has_jobs_across(table) or step_columns(table):
        return "routings"
    columns = headed_columns(table)
    if len(columns) > 2 and all(is_step_header(each.header) and each.holds_numbers for each in columns[1:]):
        return "step_times"
    meant = {column.meaning for column in columns}
    if meant & LABELS:
        return _kind_with_jobs(columns, meant, hint)
    return _kind_without_jobs(table, columns, meant, hint) or _kind_by_cells(columns, meant, hint)


def _kind_with_jobs(columns: list[HeadedColumn], meant: Meanings, hint: str | None) -> str | None:
    owners = [column for column in columns if column.meaning in ("job", "order")]
    repeats = bool(owners) and all(column.repeats for column in owners)
    has_steps = bool(meant & {"step", "operation"})
    timed = meant & {"time", "fixed", "per"} or any(
        column.meaning is None and column.holds_numbers for column in columns
    )
    is_listing = bool(meant & _ORDER_WORDS) and not repeats
    if has_steps and owners and meant & set(PROGRESS) and not timed:
        return "orders" if is_listing else "progress"
    if "machine" in meant or {"machine", "time"} <= {stem_of(column.name) for column in columns}:
        return "routings"
    if has_steps:
        return "orders" if is_listing and not timed else "routings"
    if repeats and "time" in meant:
        return "routings"
    if owners and meant & _ORDER_FACTS and not timed:
        return "orders"
    return _kind_by_cells(columns, meant, hint)


def _kind_without_jobs(
    table: Table, columns: list[HeadedColumn], meant: Meanings, hint: str | None
) -> str | None:
    has_span = {"from", "to"} <= meant
    if has_span and (kind := _kind_of_spans(columns, meant, hint)):
        return kind
    names = {"name", "row"} & meant
    if "machine" in meant and (hint == "workers" or "worker" in meant) and (names or "worker" in meant):
        machine = next(column for column in columns if column.meaning == "machine")
        is_of_machines = hint == "machines" or meant & {"count", "speed", "efficiency", "outside"}
        if hint == "workers" or not (is_of_machines or _lists_workers(columns, machine)):
            return "workers"
    if "machine" not in meant and ("tool" in meant or (hint == "tools" and names)):
        return "tools" if meant & {"quantity", "count"} or hint == "tools" else None
    if "shifts" in meant and "machine" not in meant and hint == "shifts":
        return "shifts"
    dated = any(column.holds_dates for column in columns)
    if "holiday" in meant or (dated and hint == "downtime"):
        return "downtime"
    if "machine" in meant:
        return "routings" if "time" in meant else "machines"
    numeric = [column for column in columns if column.holds_numbers]
    if hint in ("travel", "setups") and len(numeric) > 1:
        return hint
    if not table.header_row and len(numeric) == len(columns) == len(table.rows) > 1:
        diagonal = [row.cells[column.at] for row, column in zip(table.rows, columns, strict=True)]
        if all(text_of(cell) in ("0", "-") for cell in diagonal):
            return "travel"
    return "machines" if hint == "machines" and "name" in meant else None


def _lists_workers(columns: list[HeadedColumn], machine: HeadedColumn) -> bool:
    """A table of machines has each once, and may name the same worker beside several."""
    worker = next((column for column in columns if column.meaning == "worker"), None)
    has_centres = sum(column.meaning == "machine" for column in columns) > 1
    return worker is not None and not machine.repeats and has_centres


def _kind_of_spans(columns: list[HeadedColumn], meant: Meanings, hint: str | None) -> str | None:
    ends = [column for column in columns if column.meaning in ("from", "to")]
    timed = meant & {"time", "fixed", "move", "inert"} and not any(column.holds_dates for column in ends)
    if timed and "days" not in meant:
        of_families = "fixed" in meant or any("famil" in column.words for column in columns)
        if of_families or hint == "setups" or ({"machine", "time"} <= meant and hint != "downtime"):
            return "setups"
        if not meant & {"machine", "shifts"} and hint not in ("downtime", "shifts", "overtime"):
            return "travel"
    if {"machine", "worker"} <= meant and hint not in ("shifts", "downtime", "overtime"):
        return None
    if hint == "overtime" and "days" not in meant:
        return "overtime"
    if any(column.holds_dates for column in ends):
        return "downtime"
    return "shifts" if meant & {"days", "shifts"} or hint in ("shifts", "machines") else "downtime"


def _kind_by_cells(columns: list[HeadedColumn], meant: Meanings, hint: str | None) -> str | None:
    """No header names a step or a machine, so it is orders, a column for each machine, or something else."""
    timed = [column for column in columns if column.holds_numbers and may_be_machine(column)]
    timed = [column for column in timed if column.meaning is None or column.has_marks]
    shapes = [skeleton(column.header) for column in timed]
    numbered = any("#" in shape and shapes.count(shape) > 1 for shape in shapes)
    if numbered and all(is_step_header(column.header) for column in timed):
        return None
    owners = [column for column in columns if column.meaning in ("job", "order")]
    gappy = [column for column in timed if "" in column.texts]
    marked = [column for column in timed if column.has_marks]
    if owners and owners[0].repeats and "part" not in meant:
        marked = marked or gappy
    named = meant & LABELS and len(timed) > 1 and all(is_machine_word(column.header) for column in timed)
    if named or numbered or (marked and len(timed) > 1):
        return "routings"
    if meant & _ORDER_WORDS or ("part" in meant and owners):
        is_headed = any(each.meaning == "due" and each.evidence == Evidence.WHOLE for each in columns)
        return "orders" if meant & LABELS or hint == "orders" or is_headed else None
    repeats = any(column.repeats for column in columns if column.meaning in LABELS)
    return "routings" if marked or (timed and repeats) else None


def lists_orders_of(table: Table, others: list[Table]) -> bool:
    """Whether it has a row for each order whose steps another table gives, with where the order is now."""
    owners = [column for column in headed_columns(table) if column.meaning in ("job", "order")]
    owner = next((column for column in owners if not column.repeats), None)
    if owner is None:
        return False
    return any(
        column.meaning in ("job", "order") and column.repeats and column.shares_most_with(owner.names)
        for other in others
        for column in headed_columns(other)
    )


def kinds_by_sharing(table: Table, context: Context) -> list[str]:
    """Returns what a table may hold, going by the names that it shares with the routings and by its dates."""
    columns = headed_columns(table)
    shared = {shared_role(column, context) for column in columns}
    dated = any(column.holds_dates for column in columns)
    if shared & {"job", "part"}:
        return ["orders", "progress", "routings"]
    if "machine" in shared:
        return ["downtime", "machines", "shifts"] if dated else ["machines", "shifts", "workers", "setups"]
    return ["downtime"] if dated else []


def is_list_of_pairs(table: Table) -> bool:
    """Whether travel times or setups are listed as from, to and time, and not as a matrix."""
    meant = {column.meaning for column in headed_columns(table)}
    has_corner = table.own and table.kind == "travel" and meaning_of(table.headers[0]) is None
    return {"from", "to"} <= meant and not has_corner and not heads_matrix(table.headers, table.rows)
