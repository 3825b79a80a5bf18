"""For a planner who chooses each field's column: what the cells show, and what a choice replaces."""

from collections import Counter
from collections.abc import Mapping

from core.formats.guesses import FIELD_SUFFIX, NONE, field_of, listed
from core.formats.sheets.cells import is_mark, text_of
from core.formats.tables.column import Column
from core.formats.tables.fields import FIELDS
from core.formats.tables.matching.matcher import SAME_FIELD
from core.formats.tables.table import Table
from core.formats.tables.values.time_formats import format_in
from core.i18n import N_, _, ngettext

_UNITS = {"s": N_("seconds"), "min": N_("minutes"), "h": N_("hours"), "d": N_("days")}
_BASES = {"piece": N_("for each piece"), "lot": N_("for the whole order"), "rate": N_("as a rate")}


def with_answer(corrections: Mapping[str, str], key: str, value: str) -> dict[str, str]:
    """Returns the corrections with one more, less those that it overturns.

    A field's question is answered by a column's letter, which is kept as that column's role.
    """
    kind, _colon, subject = key.partition(":")
    role = field_of(key)
    table = subject.rpartition("!")[0] if kind == "column" else subject
    columns = {each: chosen for each, chosen in corrections.items() if each.startswith(f"column:{table}!")}
    stale = []
    if kind in ("sheet", "header_row"):
        stale = [*columns, *(each for each in corrections if field_of(each) and each.endswith(f":{table}"))]
    elif role:
        stale = [each for each, chosen in columns.items() if SAME_FIELD.get(chosen, chosen) == role]
        if value != NONE:
            stale.append(key)
            key = f"column:{table}!{value}"
            value = role
    elif kind == "column" and not FIELDS[value].repeats:
        stale = [f"{value}{FIELD_SUFFIX}:{table}", *(each for each in columns if columns[each] == value)]
    return {each: chosen for each, chosen in corrections.items() if each not in stale} | {key: value}


def examples(table: Table, column: int) -> str:
    """Returns a column's first few values."""
    values = Column(table, column).values[:4]
    return listed([text_of(cell).removesuffix(" 00:00:00")[:20] for cell in values], 3)


def what_cells_show(table: Table, role: str, column: int) -> str:
    """Says in a few words how well the column would do as a main field."""
    owner = table.owner_column()
    if role == "job":
        return _of_orders(table, column)
    if role == "step" and owner is not None and Column(table, column).rises_within(Column(table, owner)):
        return _("rises within each order: {examples}").format(examples=examples(table, column))
    if role == "time":
        return _of_times(table, column)
    count = len(Column(table, column).names)
    text = ngettext("{count} value: {examples}", "{count} different: {examples}", count)
    return text.format(count=count, examples=examples(table, column))


def _of_orders(table: Table, column: int) -> str:
    rows = Counter[str]()
    name = ""
    for row in table.rows:
        name = text_of(row.cells[column]) or name
        rows[name] += 1
    least = min(rows.values(), default=0)
    most = max(rows.values(), default=0)
    span = str(most) if least == most else _("{least} to {most}").format(least=least, most=most)
    text = ngettext("{count} different, in {rows} row each", "{count} different, in {rows} rows each", most)
    return text.format(count=len(rows), rows=span)


def _of_times(table: Table, column: int) -> str:
    stated = format_in(table.headers[column])
    words = [_(each) for each in (_UNITS.get(stated.unit or ""), _BASES.get(stated.basis or "")) if each]
    shown = [_(", ").join(words)] if words else []
    shown.append(examples(table, column))
    if blank := sum(is_mark(row.cells[column]) for row in table.rows):
        shown.append(ngettext("{count} row has none", "{count} rows have none", blank).format(count=blank))
    return _("; ").join(shown)
