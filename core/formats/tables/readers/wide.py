"""Routings as a matrix: an operation a row, a machine a column."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import chain

from core.formats.guesses import NONE
from core.formats.sheets.cells import Cell, is_mark, text_of
from core.formats.tables.draft import Draft
from core.formats.tables.table import CellError, Row, Table
from core.formats.tables.vocabulary import claims_of, meaning_of, split_unit
from core.i18n import _
from core.model.problems import Problem

_BIG = re.compile(r"9{2,}8?|10{2,}|65535|32767|2147483647")
_FAR_ABOVE = 3


def wide_reader(table: Table, draft: Draft, rows: list[Row]) -> Callable[[Row], dict[str, float]]:
    """Adds the columns' machines to the draft, and returns what gives a row's times by machine."""
    columns = table.columns("times")
    headers = [_machine_name(table.headers[at]) or f"M{number}" for number, at in enumerate(columns, 1)]
    if not table.own:
        draft.number_machines(headers)
    names = [draft.machine(header)["name"] for header in headers]
    for at, name in enumerate(names):
        if name in names[:at]:
            table.fail(None, columns[at], _('duplicate name: "{name}" is used more than once'), name=name)
    for at, header in enumerate(table.headers):
        if header and table.roles[at] == "ignore" and not claims_of(header):
            draft.guesses.note(table.place(None, at), _("this column is left out, and is not a machine"))
    machines = [(at, name, draft.numbers.timer(table, at)) for at, name in zip(columns, names, strict=True)]
    cannot = _cannot_cells(table, draft, columns, rows)

    def read(row: Row) -> dict[str, float]:
        cells = row.cells
        return {
            name: table.read(row, at, timer) or 0
            for at, name, timer in machines
            if cells[at] not in cannot or cells[at] is False
        }

    return read


def _machine_name(header: str) -> str:
    """Without the unit, and without the word in "Time on M1"."""
    name = split_unit(header)[0] if split_unit(header)[1] != "other" else header
    for pattern in (r"(?P<word>\S+?)(?: on |[ _:])(?P<name>.+)", r"(?P<name>.+)[ _](?P<word>\S+)"):
        if (found := re.fullmatch(pattern, name)) and meaning_of(found["word"]) == "time":
            return found["name"]
    return name


def _cannot_cells(table: Table, draft: Draft, columns: list[int], rows: list[Row]) -> set[Cell]:
    """Every cell that stands for "cannot"."""
    used = [at for at in columns if any(row.cells[at] != "" for row in rows)]
    by_column = list(zip(*(row.cells for row in rows), strict=True))
    cells = Counter(chain.from_iterable(by_column[at] for at in used))
    marks = {cell for cell in cells if is_mark(cell)}
    values = {}
    counts = Counter[float]()
    for cell in cells.keys() - marks:
        try:
            values[cell] = draft.numbers.number(cell)
            counts[values[cell]] += cells[cell]
        except CellError:
            continue  # it is reported when its row is read
    candidates = [
        text_of(value) for value in sorted(counts) if value in (0, -1) or _BIG.fullmatch(text_of(value))
    ]
    key = f"cannot:{table.name}"
    label = table.about(_("What marks a machine that cannot do a step"))
    options = {NONE: _("A dash or a blank; no number")} | {text: text for text in candidates}
    guess = NONE if table.own else _likely_mark(counts)
    if marks and guess is None and not counts[0]:
        guess = NONE
    elif marks and guess != NONE:
        guess = None  # the table would have two ways to say "cannot"
    if guess is None:
        why = _('it is not clear whether {numbers} is a time or means "cannot"').format(
            numbers=" / ".join(candidates)
        )
        chosen = draft.guesses.ask(key, label, options, Problem(table.place(), why), free=True)
    else:
        chosen = draft.guesses.decide(key, label, guess, options, free=True, routine=guess == NONE)
    numbers = chosen.split("/")
    typed = set() if chosen == NONE else {chosen}
    return {"", *marks, *typed, *(cell for cell, value in values.items() if text_of(value) in numbers)}


def _likely_mark(counts: Counter[float]) -> str | None:
    """None if it is in doubt."""
    if counts[-1]:
        return "-1"
    top = max(counts, default=0)
    second = max((value for value in counts if value != top), default=top)
    big = _BIG.fullmatch(text_of(top)) is not None and top > second
    if big and counts[top] > 1 and top >= _FAR_ABOVE * second:
        if top == 100 or counts[0]:
            return None
        lower = _likely_mark(Counter({value: count for value, count in counts.items() if value != top}))
        return text_of(top) if lower in (None, NONE) else f"{lower}/{text_of(top)}"
    if counts[0]:
        return "0"
    common = counts[top] > 2 and counts[top] > counts.total() / 5
    return None if big and top != 100 and (common or top >= _FAR_ABOVE**2 * second) else NONE
