"""Guesses what a table holds, from its headers, its name and its cells."""

from core.formats.sheets.cells import is_mark, text_of
from core.formats.tables.detect.headers import LABELS, heads_matrix
from core.formats.tables.detect.meanings import column_meanings, is_step_header
from core.formats.tables.detect.reshaping import has_jobs_across, has_steps_across
from core.formats.tables.detect.roles import Context, guess_roles
from core.formats.tables.detect.routing_roles import step_columns
from core.formats.tables.export_words import is_machine_word
from core.formats.tables.header_words import SHEETS
from core.formats.tables.roles import PROGRESS
from core.formats.tables.table import Table
from core.formats.tables.values.labels import skeleton
from core.formats.tables.vocabulary import key_of, loose_meaning, meaning_of, sheet_hint, stem_of

DOUBTFUL = "doubtful"
_ORDER_WORDS = {"quantity", "due", "release", "weight", "priority", "family"}
_ORDER_FACTS = {"status", "done", "remaining", "customer", "after", "parent"}


def guess_kind(table: Table) -> str:
    named = sheet_hint(table.name)
    if table.kind == "shop":
        return "shop"
    if not table.rows or table.hidden:
        return "ignore"
    if table.own and named and key_of(table.name) in map(key_of, SHEETS[named].split(",")):
        return "routings" if named == "parts" else named
    hint = sheet_hint(table.title) or named
    said = {meaning_of(header) for header in table.headers}
    if heads_matrix(table.headers, table.rows):
        return "setups" if "setups" in (hint, named) or said & {"family", "material"} else "travel"
    if has_steps_across(table) or has_jobs_across(table) or step_columns(table):
        return "routings"
    meant, used = column_meanings(table), table.used_columns()
    if len(used) > 2 and all(is_step_header(table.headers[at]) and table.holds_times(at) for at in used[1:]):
        return "step_times"
    timed = "time" in meant or any(meant[at] is None and table.holds_times(at) for at in used)
    if not said & LABELS:
        if kind := _kind_of_helpers(meant[used[0]], said, set(meant), hint) or _kind_without_jobs(
            table, said, hint
        ):
            return kind
        if "machine" in meant and "time" in meant and not any(table.headers[at] for at in used[:2]):
            return "routings"
    elif (
        said & {"step", "operation"} and said & {"job", "order"} and set(PROGRESS) & set(meant) and not timed
    ):
        return "orders" if said & _ORDER_WORDS and not _repeats_jobs(table) else "progress"
    elif "machine" in meant or {"machine", "time"} <= set(map(stem_of, table.headers)):
        return "routings"
    elif said & {"step", "operation"}:
        listed = said & _ORDER_WORDS and not (said & {"job", "order"} and _repeats_jobs(table))
        return "orders" if listed and not timed else "routings"
    elif said & {"job", "order"} and _ORDER_FACTS & set(meant) and not timed:
        return "orders"
    return _kind_by_cells(table, said, hint)


def _repeats_jobs(table: Table) -> bool:
    jobs = next(table.filled(at) for at, h in enumerate(table.headers) if meaning_of(h) in ("job", "order"))
    return len(set(jobs)) < len(jobs)


def _kind_of_helpers(
    first: str | None, said: set[str | None], meant: set[str | None], hint: str | None
) -> str | None:
    """Workers and tools."""
    if "machine" in said and (first == "worker" or (hint == "workers" and first in ("name", "row"))):
        return None if {"from", "to"} <= said and hint in ("shifts", "downtime", "overtime") else "workers"
    if hint == "workers" and "worker" in meant and "machine" in said:
        return "workers"
    if "machine" not in said and (first == "tool" or (hint == "tools" and first in ("name", "row"))):
        return "tools" if meant & {"quantity", "count"} or hint == "tools" else None
    return None


def _kind_without_jobs(table: Table, said: set[str | None], hint: str | None) -> str | None:
    if {"from", "to"} <= said and said & {"time", "fixed", "ignore"} and not said & {"days"}:
        families = "fixed" in said or any("famil" in header.lower() for header in table.headers)
        if families or hint == "setups" or ("machine" in said and "time" in said and hint != "downtime"):
            return "setups"
        if "machine" not in said and hint not in ("downtime", "shifts", "overtime") and "shifts" not in said:
            return "travel"
    if {"from", "to"} <= said:
        if hint == "overtime" and "days" not in said:
            return "overtime"
        return "shifts" if said & {"days", "shifts"} or hint in ("shifts", "machines") else "downtime"
    if "shifts" in said and "machine" not in said and hint == "shifts":
        return "shifts"
    if "machine" in said:
        return None if "time" in said else "machines"
    numbers = sum(table.holds_times(at) for at in table.used_columns())
    if hint in ("travel", "setups") and numbers > 1:
        return hint
    if not table.header_row and numbers == len(table.used_columns()) == len(table.rows) > 1:
        first = table.used_columns()[0]
        if all(text_of(row.cells[first + at]) in ("0", "-") for at, row in enumerate(table.rows)):
            return "travel"
    return "machines" if hint == "machines" and "name" in said else None


def _kind_by_cells(table: Table, said: set[str | None], hint: str | None) -> str:
    """No header names a step or a machine, so it is orders, a wide matrix or something else."""
    used = table.used_columns()
    meant = column_meanings(table)
    unknown = [at for at in used[1:] if not meant[at] and not loose_meaning(table.headers[at])]
    timed = [at for at in unknown if table.holds_times(at)]
    shapes = {skeleton(table.headers[at]) for at in timed[-2:]}
    numbered = len(timed) > 1 and len(shapes) == 1 and "#" in min(shapes)
    marked = any(is_mark(cell) for at in timed for cell in table.filled(at))
    owners = [text_of(row.cells[used[0]]) for row in table.rows]
    repeated = len(set(owners)) < len(owners)
    gappy = any(row.cells[at] == "" for at in timed for row in table.rows)
    marked |= repeated and gappy and bool(said & {"job", "order"}) and "part" not in said
    if said & LABELS and len(timed) > 1 and all(is_machine_word(table.headers[at]) for at in timed):
        return "routings"
    ordering = bool((said | set(meant) | set(map(loose_meaning, table.headers))) & _ORDER_WORDS)
    if (
        (ordering or ("part" in said and said & {"job", "order"}))
        and not numbered
        and not (marked and timed[1:])
    ):
        return (
            "orders"
            if said & LABELS or hint == "orders" or "due" in said
            else DOUBTFUL
            if timed or "time" in said
            else "ignore"
        )
    if (
        not timed
        and "time" not in said
        and "total" not in meant
        and "time" not in map(loose_meaning, table.headers)
    ):
        return "ignore"
    if numbered and is_step_header(table.headers[timed[-1]]):
        return DOUBTFUL
    table.kind = "routings"
    stepped = {"step", "label", "operation"} & set(guess_roles(table, column_meanings(table), Context(set())))
    table.unheaded.clear()
    evident = (
        numbered or marked or (stepped and (repeated or "label" in stepped)) or (said & LABELS and repeated)
    )
    return "routings" if evident else DOUBTFUL


def is_list_of_pairs(table: Table) -> bool:
    said = {meaning_of(header) for header in table.headers}
    return {"from", "to"} <= said and not (table.own and table.kind == "travel" and _has_corner(table))


def _has_corner(table: Table) -> bool:
    return meaning_of(table.headers[0]) is None
