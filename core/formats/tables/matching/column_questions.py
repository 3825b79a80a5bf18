"""Finds the columns whose role is too uncertain to be guessed, and asks about each with its reason."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from core.formats.guesses import Guesses
from core.formats.sheets.cells import is_mark, is_number, text_of
from core.formats.tables.column import is_gap
from core.formats.tables.export_words import is_centre, is_machine_word
from core.formats.tables.fields import FIELDS, roles_of
from core.formats.tables.matching.matcher import ColumnMatcher
from core.formats.tables.matching.time_column import is_work_left
from core.formats.tables.table import Row, Table
from core.formats.tables.values.labels import numbering, skeleton
from core.formats.tables.values.time_formats import format_in, unit_column
from core.formats.tables.vocabulary import Evidence, key_of, names_time, split_unit
from core.i18n import _
from core.model.problems import Problem

_HIGHEST_PRIORITY = 10
_MOST_RELEASES = 20
_PER_PERSON = re.compile(r"\b(man|person) (hours?|hrs?)|per (person|man|head|operator)")
_PLAIN_WAIT = re.compile(
    r"((min|minimum|op|operation|est|std) )?(wait(ing)?|liegezeit|等待(时间)?)"
    r"( ?(after|time|in|s|secs?|seconds|mins?|minutes|h|hrs?|hours|d|days|分钟|小时|天))*"
)


class ColumnQuestion(NamedTuple):
    """A question about one column's role, with its reason and the roles to offer."""

    column: int
    why: str
    roles: tuple[str, ...]
    rivals: tuple[int, ...] = ()
    """Other columns that the question concerns."""


def ask_about_uncertain_roles(matcher: ColumnMatcher) -> None:
    """Asks about each column whose role may be wrong, unless it is answered or asked about already."""
    finders = [_mass_as_priority, _count_as_release, _weeks_as_times, _qualified_waits]
    if matcher.table.kind == "routings":
        finders += [_odd_machines, _numbers_as_machines, _ticks_as_times, _lead_beside_work, _two_units]
        finders += [_setup_in_total]
    _ask_between_dates(matcher)
    _ask_for_crew(matcher)
    dealt_with = {column.at for column in (*matcher.answered, *matcher.in_question)}
    for question in [question for find in finders for question in find(matcher)]:
        if question.column not in dealt_with:
            ask_about_column(matcher.table, matcher.guesses, question)


def ask_about_column(
    table: Table, guesses: Guesses, question: ColumnQuestion, row: Row | None = None
) -> None:
    """Asks which role the column has, and goes on with the one that it has now."""
    allowed = roles_of(table.kind)
    roles = [*(role for role in question.roles if role in allowed), "ignore"]
    guesses.ask(
        table.column_key(question.column),
        table.heading(question.column),
        {role: _(FIELDS[role].label) for role in roles},
        Problem(table.place(row, question.column, question.rivals), question.why),
        assume=table.roles[question.column],
    )


def ask_or_fail(table: Table, guesses: Guesses, question: ColumnQuestion, row: Row) -> None:
    """Asks about a column whose cells do not fit its role. Once the role was chosen, they are a fault."""
    if table.own or guesses.given(table.column_key(question.column)) is not None:
        table.fail(row, question.column, question.why)
    else:
        role = table.roles[question.column]
        ask_about_column(table, guesses, question._replace(roles=(*question.roles, role)), row)


def _odd_machines(matcher: ColumnMatcher) -> Iterator[ColumnQuestion]:
    """Among the machines' columns, one with no dash that is named unlike them or holds one value a job."""
    columns = [column for column, role in matcher.roles.items() if role == "times"]
    rows = [row for row in matcher.table.rows if any(row.cells[column.at] != "" for column in columns)]
    shapes = {column: skeleton(split_unit(column.header)[0]) for column in columns}
    dashed = [column for column in columns if column.has_marks]
    shape = max(sorted(shapes.values()), key=list(shapes.values()).count, default="")
    is_numbered = "#" in shape and list(shapes.values()).count(shape) > 1
    is_numbered &= not dashed or any(shapes[column] == shape for column in dashed)
    named = [
        column
        for column in columns
        if is_machine_word(column.header)
        or shapes[column] == "m#"
        or (is_numbered and shapes[column] == shape)
    ]
    others = [column for column in columns if column not in named and column.cells and not column.has_marks]
    if not named and len(dashed) < 2:
        full = [column for column in others if not any(is_gap(row.cells[column.at]) for row in rows)]
        are_alike = numbering(column.header for column in columns if column not in full)
        stand_out = len(rows) >= 4 and 2 * len(full) < len(columns)
        others = [
            each for each in full if stand_out and (are_alike or _goes_by_job(matcher.table, rows, each.at))
        ]
    for column in others:
        yield ColumnQuestion(column.at, _("this may be a machine, or no machine at all"), ("times",))


def _goes_by_job(table: Table, rows: list[Row], column: int) -> bool:
    if (owner := table.owner_column()) is None:
        return False
    within = [(a, b) for a, b in pairwise(rows) if b.cells[owner] in ("", a.cells[owner])]
    return len(within) > 2 and all(a.cells[column] == b.cells[column] for a, b in within)


def _numbers_as_machines(matcher: ColumnMatcher) -> Iterator[ColumnQuestion]:
    """Machines are not named like decimals, and one machine does not stand in two work centres."""
    machine = matcher.column_for("machine")
    if machine is None or not machine.holds_numbers:
        return
    if machine.holds_measurements:
        example = next(text for text in map(text_of, machine.values) if "." in text)
        why = _("numbers such as {text} look like times, not machines").format(text=example)
        yield ColumnQuestion(machine.at, why, ("machine", "time"))
        return
    for other in matcher.free("machine"):
        if is_centre(other.name) and other.varies_within(machine):
            why = _('the same number stands beside several of "{other}", so it may be no machine')
            yield ColumnQuestion(machine.at, why.format(other=other.header), ("machine", "time"), (other.at,))


def _ticks_as_times(matcher: ColumnMatcher) -> Iterator[ColumnQuestion]:
    fixed = matcher.column_for("fixed")
    if fixed and re.match(r"fixed\b|固定", fixed.words) and set(map(text_of, fixed.cells)) == {"0", "1"}:
        why = _("with only 0 and 1, this may be a tick box that makes the row's time hold for any quantity")
        if fixed not in matcher.answered:
            matcher.table.set_role(fixed.at, "once")
        yield ColumnQuestion(fixed.at, why, ("once", "fixed"))


def _two_units(matcher: ColumnMatcher) -> Iterator[ColumnQuestion]:
    table = matcher.table
    time = matcher.column_for("time")
    units = None if time is None else unit_column(table, time.at)
    if time is None or units is None or not (stated := format_in(time.header).unit):
        return
    if not {format_in(text_of(cell)).unit for cell in set(table.sample(units))} <= {stated, None}:
        why = _('these units differ from the one in the header "{other}"').format(other=time.header)
        yield ColumnQuestion(units, why, (table.roles[units],), (time.at,))


def _lead_beside_work(matcher: ColumnMatcher) -> Iterator[ColumnQuestion]:
    lead = matcher.column_for("lead")
    time = matcher.column_for("time")
    if lead is None or matcher.column_for("outside"):
        return

    def is_some(row: Row, at: int) -> bool:
        return not is_mark(row.cells[at]) and not (is_number(row.cells[at]) and is_gap(row.cells[at]))

    if any(is_some(row, lead.at) and (time is None or is_some(row, time.at)) for row in matcher.table.rows):
        why = _("steps have both a run time and a lead time, and nothing says which are done outside")
        yield ColumnQuestion(lead.at, why, ("lead", "wait"))


def _setup_in_total(matcher: ColumnMatcher) -> Iterator[ColumnQuestion]:
    """Added to a total that holds it already, a setup would count twice."""
    time = matcher.column_for("time")
    setup = matcher.column_for("fixed")
    if time is None or setup is None or setup.is_blank_or_zero or re.search(r"\brun\b", time.words):
        return
    is_for_lot = matcher.guesses.given(f"basis:{matcher.table.name}") == "lot"
    totals = (
        r"\b(total|allowed|std|standard|planned|budget\w*)\b|总" if is_for_lot else r"\b(total|allowed)\b|总"
    )
    is_total = format_in(time.header).basis not in ("piece", "rate") and bool(re.search(totals, time.words))
    is_total = is_total or (is_work_left(time) and not is_work_left(setup))
    pairs = [(a, b) for a, b in zip(time.texts, setup.texts, strict=True) if _is_plain(a) and _is_plain(b)]
    is_same_unit = format_in(time.header).unit == format_in(setup.header).unit
    if is_total and (is_work_left(time) or not is_same_unit or all(float(a) >= float(b) for a, b in pairs)):
        why = _('"{other}" may hold this setup already; if it does, leave this column out')
        yield ColumnQuestion(setup.at, why.format(other=time.header), ("fixed",), (time.at,))


def _mass_as_priority(matcher: ColumnMatcher) -> Iterator[ColumnQuestion]:
    weight = matcher.column_for("weight")
    if weight is None or not weight.words.startswith("weight") or matcher.table.is_our_csv:
        return
    values = [float(text) for text in weight.texts if _is_plain(text)]
    is_qualified = key_of(weight.header) != "weight" or matcher.free("priority")
    if is_qualified or any(value > _HIGHEST_PRIORITY or value % 0.5 for value in values):
        yield ColumnQuestion(
            weight.at, _("this may be how much an order matters, or what it weighs"), ("weight",)
        )


def _count_as_release(matcher: ColumnMatcher) -> Iterator[ColumnQuestion]:
    release = matcher.column_for("release")
    if release is None or not release.holds_whole_numbers:
        return
    if names_time(release.name) or matcher.table.is_our_csv:
        return
    is_small = all(
        _is_plain(text) and 1 <= float(text) <= _MOST_RELEASES for text in filter(None, release.texts)
    )
    if is_small and re.search(r"\brel", release.words) and len(matcher.table.rows) > 1:
        why = _("this may be the time at which an order can start, or only the number of its release")
        yield ColumnQuestion(release.at, why, ("release",))


def _weeks_as_times(matcher: ColumnMatcher) -> Iterator[ColumnQuestion]:
    """Week 2712 would be due in 2,712 minutes."""
    for column in filter(None, (matcher.column_for("due"), matcher.column_for("release"))):
        if column.holds_numbers and re.search(r"\b(week|wk|kw|cw|semana|semaine)\b|woche|周", column.words):
            yield ColumnQuestion(column.at, _("weeks cannot be read; export dates, or leave them out"), ())


def _qualified_waits(matcher: ColumnMatcher) -> Iterator[ColumnQuestion]:
    """A further word, as in "Allowed wait" or "Wait before", can turn the meaning round."""
    wait = matcher.column_for("wait")
    if wait is not None and not wait.is_blank_or_zero and not _PLAIN_WAIT.fullmatch(wait.words):
        yield ColumnQuestion(
            wait.at, _("this may or may not be a wait that has to pass after the step"), ("wait",)
        )


def _ask_between_dates(matcher: ColumnMatcher) -> None:
    """A "Stock due" may be the material's date, while the order's stands under an unknown header."""
    due = matcher.column_for("due")
    if due is None or due in matcher.answered or due in matcher.in_question:
        return
    if due.evidence == Evidence.WHOLE or re.search(r"\b(order|job|wo|mo|cust\w*)\b", due.words):
        return
    others = [
        each for each in matcher.columns if each.holds_dates and each.meaning in (None, "customer", "due")
    ]
    others = [each for each in others if each is not due and each not in matcher.answered]
    if others:
        matcher.ask("due", [due, *others], optional=True)


def _ask_for_crew(matcher: ColumnMatcher) -> None:
    """A time for one person is shared by the crew."""
    time = matcher.column_for("time")
    if (
        time is None
        or matcher.column_for("crew")
        or not _PER_PERSON.search(time.words)
        or matcher.has_none("crew")
    ):
        return
    counts = [
        each for each in matcher.free("crew", None) if each.holds_whole_numbers and set(each.texts) != {"1"}
    ]
    if counts:
        matcher.ask("crew", counts, optional=True)


def _is_plain(text: str) -> bool:
    return re.fullmatch(r"\d*\.?\d+", text) is not None
