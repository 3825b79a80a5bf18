"""Rows with no order number: they go on with the order above, or are no work at all, as a machine's stop."""

from itertools import pairwise

from core.formats.guesses import Guesses, listed, translated
from core.formats.sheets.cells import fold, text_of
from core.formats.tables.table import Row, Table
from core.formats.tables.values.labels import natural_order
from core.i18n import N_, _, ngettext
from core.model.problems import Problem

_ANSWERS = {"above": N_("They belong to the order above"), "skip": N_("Set them aside")}
_OF_ORDERS = ("part", "quantity", "customer")


def rows_with_orders(table: Table, guesses: Guesses, rows: list[Row]) -> list[Row]:
    """Returns all the rows, or those with an order number if the others are to be set aside."""
    owner = table.owner_column()
    blank = [] if owner is None or table.own else [row for row in rows if row.cells[owner] == ""]
    if owner is None or not blank:
        return rows
    key = f"blank_order:{table.name}"
    label = table.about(_("Rows with no order number"))
    doubtful = _doubtful_row(table, rows, owner)
    if doubtful is None:
        answer = guesses.decide(key, label, "above", translated(_ANSWERS), routine=True)
    else:
        text = ngettext(
            "{count} row has no order number, and may or may not belong to the order above",
            "{count} rows have no order number, and may or may not belong to the order above",
            len(blank),
        )
        why = Problem(table.place(doubtful, owner), text.format(count=len(blank)))
        answer = guesses.ask(key, label, translated(_ANSWERS), why, assume="skip")
    if answer == "above":
        return rows
    text = ngettext(
        "{count} row has no order number, and is set aside: {rows}",
        "{count} rows have no order number, and are set aside: {rows}",
        len(blank),
    )
    guesses.note(table.place(), text, count=len(blank), rows=listed([str(row.number) for row in blank], 30))
    return [row for row in rows if row.cells[owner] != ""]


def _doubtful_row(table: Table, rows: list[Row], owner: int) -> Row | None:
    """A row with no order that does not read as the next one of the order above."""
    work = table.columns("times", "machine", "time")
    rows = [row for row in rows if row.cells[owner] != "" or any(row.cells[at] != "" for at in work)]
    blank = [row for row in rows if row.cells[owner] == ""]
    if not blank or rows[0].cells[owner] == "":
        return blank[0] if len(blank) < len(rows) and len(blank) > 1 else None
    # Whoever writes an order's number once does not write it on two rows in turn.
    if any(a.cells[owner] == b.cells[owner] != "" for a, b in pairwise(rows)):
        return blank[0]
    if not table.has_any(("step", "operation", "times")):
        return blank[0]
    facts = [at for at in table.columns(*_OF_ORDERS) if at != owner]
    head = rows[0]
    for above, row in pairwise(rows):
        if row.cells[owner] != "":
            head = row
        elif (facts and _differs(head, row, facts)) or _steps_back(table, above, row):
            return row
    return None


def _differs(head: Row, row: Row, columns: list[int]) -> bool:
    return any(fold(text_of(row.cells[at])) not in ("", fold(text_of(head.cells[at]))) for at in columns)


def _steps_back(table: Table, above: Row, row: Row) -> bool:
    before = text_of(table.cell(above, "step"))
    now = text_of(table.cell(row, "step"))
    return before.isdecimal() and now.isdecimal() and natural_order(now) < natural_order(before)
