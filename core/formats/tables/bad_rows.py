"""A row that cannot be used is that row's problem: it is set aside, with its order, and the rest is read."""

import pickle
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

from core.formats.guesses import Guesses, QuestionError, listed
from core.formats.json.text import Json
from core.formats.sheets.cells import fold
from core.formats.source import MAX_PROBLEMS
from core.formats.tables.row_filter import kept_rows, row_values, without_rows
from core.formats.tables.table import CellPlace, Row, Table
from core.i18n import _, ngettext
from core.model.problems import InputError, Problem

T = TypeVar("T")
SKIP = "skip"
FILL = "fill"
_EXAMPLES = 3
_MOST_PASSES = 12


@dataclass(slots=True)
class LeftOut:
    """The jobs and parts whose rows are passed over in every table, by their folded names."""

    faulty: dict[str, str] = field(default_factory=dict)
    filtered: set[str] = field(default_factory=set)

    def __contains__(self, name: str) -> bool:
        return bool(self.faulty or self.filtered) and (
            fold(name) in self.faulty or fold(name) in self.filtered
        )


def is_filled(table: Table, column: int | None, guesses: Guesses) -> bool:
    """Whether the planner has chosen the harmless reading for this column's blanks."""
    key = _key(table, column)
    if guesses.given(key) != FILL:
        return False
    options = {FILL: _("Fill the blanks"), SKIP: _("Set them aside")}
    guesses.decide(key, _label(table, column), FILL, options)
    return True


def fail_blank(table: Table, row: Row, column: int | None, cause: str, fill: str) -> None:
    """Records a blank cell as a fault, with a harmless reading to offer, such as "Take the time as 0"."""
    place = table.place(row, column)
    place.fill = fill
    table.problems.append(Problem(place, cause))


def read_usable_rows(
    tables: list[Table], shop: Json, guesses: Guesses, read: Callable[[LeftOut], T]
) -> tuple[T, LeftOut]:
    """Calls `read`, which adds the tables to `shop`, until no row is at fault. Setting aside is asked."""
    all_rows = {table.name: table.rows for table in tables}
    try:
        left_out = LeftOut(filtered=_apply_filters(tables, guesses))
        return _read_until_sound(tables, shop, guesses, left_out, read), left_out
    finally:
        for table in tables:
            table.rows = all_rows[table.name]


def _apply_filters(tables: list[Table], guesses: Guesses) -> set[str]:
    """Returns the jobs that have lost all of their rows in some table."""
    gone: set[str] = set()
    for table in tables:
        rows = kept_rows(table, guesses)
        owner = table.column("job")
        if rows is table.rows:
            continue
        before = set() if owner is None else set(map(fold, row_values(table, owner)))
        table.rows = rows
        if owner is not None and table.kind != "progress":
            gone |= before - set(map(fold, row_values(table, owner)))
    return gone


def _read_until_sound(
    tables: list[Table], shop: Json, guesses: Guesses, left_out: LeftOut, read: Callable[[LeftOut], T]
) -> T:
    original = pickle.dumps(shop)  # a copy that is many times quicker to make than a deep one
    made = dict(guesses.made)
    notes = list(guesses.notes)
    early = {table.name: list(table.problems) for table in tables}
    by_name = {table.name: table for table in tables}
    faults: list[Problem] = []
    for _pass in range(_MOST_PASSES):
        for table in tables:
            present = {None, *(row.number for row in table.rows)} if early[table.name] else set()
            table.problems = [each for each in early[table.name] if _row_of(each) in present]
        try:
            result = read(left_out)
        except QuestionError:
            raise
        except InputError as error:
            found = list(error.problems)
            if not all(_is_of_a_row(problem, by_name) for problem in found) or guesses.has_open_fields():
                raise InputError([*found, *faults][:MAX_PROBLEMS]) from None
        else:
            _ask(faults, by_name, left_out, guesses)
            return result
        faults += found
        if not _set_aside(found, by_name, left_out):
            break
        shop.clear()
        shop.update(pickle.loads(original))
        guesses.made = dict(made)
        guesses.notes[:] = notes
    raise InputError(faults[:MAX_PROBLEMS])


def _row_of(problem: Problem) -> int | None:
    return problem.place.row if isinstance(problem.place, CellPlace) else None


def _is_of_a_row(problem: Problem, tables: dict[str, Table]) -> bool:
    """A matrix needs all of its rows, and a fault in our own workbook is better mended there."""
    place = problem.place
    if not isinstance(place, CellPlace) or place.row is None:
        return False
    table = tables[place.table]
    return bool(table.roles) and not table.own and table.kind != "travel"


def _set_aside(faults: list[Problem], tables: dict[str, Table], left_out: LeftOut) -> bool:
    """False if a table of work would have nothing left, since then it is the reading that is wrong."""
    for table in tables.values():
        places = [fault.place for fault in faults if isinstance(fault.place, CellPlace)]
        numbers = {place.row for place in places if place.table == table.name and place.row}
        if not numbers:
            continue
        owners = {table.owners[number] for number in numbers if number in table.owners}
        left_out.faulty |= {fold(name): name for name in sorted(owners)}
        table.rows = without_rows(table, numbers - table.owners.keys())
        if all(table.owners.get(row.number, "") in left_out for row in table.rows):
            return False
    return True


def _ask(faults: list[Problem], tables: dict[str, Table], left_out: LeftOut, guesses: Guesses) -> None:
    """One question for each column, so that a profile's answer does not cover a new kind of fault."""
    by_column: dict[str, list[tuple[CellPlace, Problem]]] = {}
    for fault in faults:
        assert isinstance(fault.place, CellPlace)
        column = next(iter(fault.place.columns), None)
        by_column.setdefault(_key(tables[fault.place.table], column), []).append((fault.place, fault))
    for key, found in by_column.items():
        place = found[0][0]
        table = tables[place.table]
        column = next(iter(place.columns), None)
        options = {SKIP: _("Set them aside")}
        if fill := next((each.fill for each, _fault in found if each.fill), None):
            options[FILL] = fill
        count = len({(each.table, each.row) for each, _fault in found})
        text = ngettext("{count} row cannot be used", "{count} rows cannot be used", count).format(
            count=count
        )
        examples = tuple(
            line for group in _by_cause([fault for _place, fault in found]) for line in _shown(group)
        )
        why = Problem(table.place(None, column), text)
        if guesses.given(key) == FILL:
            options.setdefault(FILL, _("Fill the blanks"))
        guesses.ask(key, _label(table, column), options, why, assume=SKIP, examples=examples)
        if guesses.made[key].value is not None:
            text = ngettext("{count} row is set aside", "{count} rows are set aside", count)
            guesses.note(why.place, text, count=count)
            for example in examples:
                guesses.note("", str(example))
    if names := list(left_out.faulty.values()):
        text = ngettext(
            "{count} order is not planned, as a row of it cannot be used: {names}",
            "{count} orders are not planned, as a row of each cannot be used: {names}",
            len(names),
        )
        guesses.note("", text, count=len(names), names=listed(names, MAX_PROBLEMS))


def _by_cause(faults: list[Problem]) -> list[list[Problem]]:
    groups: dict[str, list[Problem]] = {}
    for fault in faults:
        groups.setdefault(re.sub(r'"[^"]*"|“[^”]*”|[-\d.,]+', "", fault.cause), []).append(fault)
    return list(groups.values())


def _shown(faults: list[Problem]) -> list[Problem]:
    """The first few faults of one cause, and the rows of the others."""
    rows = [str(_row_of(fault)) for fault in faults[_EXAMPLES:]]
    if not rows:
        return faults
    text = ngettext(
        "The same in {count} more row: {rows}", "The same in {count} more rows: {rows}", len(rows)
    )
    return [*faults[:_EXAMPLES], Problem("", text.format(count=len(rows), rows=listed(rows, 30)))]


def _key(table: Table, column: int | None) -> str:
    return f"bad_rows:{table.kind} {'' if column is None else table.heading(column)}".strip()


def _label(table: Table, column: int | None) -> str:
    if column is None:
        return table.about(_("Unusable rows"))
    return _('Rows with an unusable "{column}"').format(column=table.heading(column))
