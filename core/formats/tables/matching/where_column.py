"""Finds the columns of a routing table that say where each step is done."""

import re

from core.formats.report import State
from core.formats.sheets.cells import is_mark, text_of
from core.formats.tables.export_words import is_centre, state_of
from core.formats.tables.matching.headed_column import HeadedColumn
from core.formats.tables.matching.matcher import ColumnMatcher
from core.formats.tables.matching.wide_layout import (
    TIDY_WIDTH,
    are_machine_columns,
    may_be_machine,
    plain_machine_columns,
    take_machine_columns,
)
from core.formats.tables.vocabulary import Evidence, is_alternative, key_of, meaning_of, stem_of

_MOST_MACHINES = 300
_FEW_CLASSES = 3
"""An export has many columns with so few values, such as A, B and C, and they seldom name machines."""


def match_where(matcher: ColumnMatcher) -> None:
    """Gives out the roles that say where each step is done: a machine, a centre, or a column per machine."""
    _take_numbered_pairs(matcher)
    _find_machine_time(matcher)
    if not matcher.column_for("machine", "centre"):
        _find_where(matcher)
    if where := matcher.column_for("machine", "centre"):
        matcher.take_alternatives("machine", where)
        _pair_with_centre(matcher)
    if matcher.column_for("times"):
        take_machine_columns(matcher)


def _take_numbered_pairs(matcher: ColumnMatcher) -> None:
    """ "Machine 1", "Time 1", "Machine 2", "Time 2"."""
    stems = {column: stem_of(column.name) for column in matcher.free() if re.search(r"\d", column.name)}
    if {"machine", "time"} <= set(stems.values()):
        matcher.roles.update({column: stem for column, stem in stems.items() if stem in ("machine", "time")})


def _find_machine_time(matcher: ColumnMatcher) -> None:
    """Beside "Work center", "Machine" over numbers is the machine's time, as "Setup" is a time."""
    machines = matcher.free("machine")
    centres = [column for column in machines if is_centre(column.name)] or matcher.column_for(
        "machine", "centre"
    )
    if centres and matcher.free("fixed", "labour", "per", "unit") and not matcher.free("time"):
        for column in machines:
            if column.holds_numbers and not is_centre(column.name):
                column.meaning = "time"


def _find_where(matcher: ColumnMatcher) -> None:
    layout = matcher.guesses.given(f"layout:{matcher.table.name}")
    plain = plain_machine_columns(matcher)
    headed = [column for column in matcher.free("machine") if column not in plain and column.values]
    candidates = _where_candidates(matcher, plain)
    matcher.suggest("machine", [*headed, *candidates])
    if typed := _typed_machine(matcher):
        matcher.roles[typed] = "machine"
    elif matcher.table.own and (own := matcher.free("machine") or matcher.free("centre")):
        matcher.roles[own[0]] = "machine"
    elif headed and not matcher.column_for("times"):
        _where_by_header(matcher, headed)
    elif layout == "wide" or matcher.column_for("times") or _is_wide(matcher, plain, candidates, layout):
        take_machine_columns(matcher)
    elif _is_evident(matcher, candidates):
        matcher.roles[candidates[0]] = "machine"
    else:
        matcher.ask("machine", candidates)


def _where_by_header(matcher: ColumnMatcher, headed: list[HeadedColumn]) -> None:
    """A machine goes before its work centre."""

    def claim(column: HeadedColumn) -> tuple[object, ...]:
        is_broad = is_centre(column.name) or key_of(column.name).startswith("resource")
        return not is_alternative(column.name), not column.holds_measurements, column.evidence, not is_broad

    headed.sort(key=claim, reverse=True)
    best = headed[0]
    equals = [each for each in headed[1:] if claim(each) == claim(best) and each.rank == best.rank]
    rivals = [each for each in equals if each.header != best.header and not each.groups_like(best)]
    if best.evidence < Evidence.WHOLE and not best.machine_likeness and not is_centre(best.name):
        rivals += [each for each in matcher.free(None) if each.holds_words and each.machine_likeness]
    if rivals:
        matcher.ask("machine", [best, *rivals])
    else:
        matcher.roles[best] = "machine"


def _typed_machine(matcher: ColumnMatcher) -> HeadedColumn | None:
    """A column that holds the words "Work Center" says what the column "No." stands for."""
    types = [column for column in matcher.free("material") if column.cells]
    for column in types:
        if all(meaning_of(cell) == "machine" for cell in column.cells):
            column.meaning = "inert"
            return next((each for each in matcher.free("row") if key_of(each.name) == "no"), None)
    return None


def _where_candidates(matcher: ColumnMatcher, plain: list[HeadedColumn]) -> list[HeadedColumn]:
    """A machine is one of a few dozen repeated names, and never a tick, a date or a decimal."""
    owner = matcher.column_for("job", "part")
    known = matcher.context.names["machine"]
    named = [each for each in (matcher.column_for("operation"),) if each and each not in matcher.answered]
    columns = [
        column
        for column in (*matcher.free(None, "name", "material", "operation", "row", "tool", "outside"), *named)
        if column not in plain and 0 < len(column.values) <= _MOST_MACHINES
        if column.holds_words or column.holds_whole_numbers or column.holds_lists_of_numbers
        if not column.holds_states and not column.counts_rows
    ]

    is_tidy = len(matcher.columns) <= TIDY_WIDTH

    def vote(column: HeadedColumn) -> tuple[object, ...]:
        varies = owner is None or not owner.repeats or column.varies_within(owner)
        length = sum(len(text_of(cell)) for cell in column.values) / len(column.values)
        is_known = column.shares_most_with(known) and column.holds_words
        is_known |= any(column.names <= names for names in matcher.context.keys) and len(column.values) > 1
        return (
            is_known,
            column.share_filled > 0.5,
            column.machine_likeness == 2,
            varies,
            2 * len(column.values) <= len(column.texts) or len(column.texts) < 10,
            is_tidy or len(column.values) > _FEW_CLASSES,
            column.holds_words or (not is_tidy and column.repeats and column.holds_codes),
            length < 16,
            column.machine_likeness,
        )

    return sorted(columns, key=vote, reverse=True)


def _is_wide(
    matcher: ColumnMatcher, plain: list[HeadedColumn], candidates: list[HeadedColumn], layout: str | None
) -> bool:
    """The layout of research files is no fallback for a table in which a column could name the machines."""
    numeric = [column for column in matcher.free() if column.holds_numbers and may_be_machine(column)]
    worded = [each for each in candidates if each not in matcher.roles and each.meaning is None]
    worded = [each for each in worded if each.holds_words or each.holds_lists_of_numbers]
    if not numeric or (layout in ("long", "lists") and matcher.table.header_row):
        return False
    if any(column.has_marks for column in plain) and len(numeric) > 1:
        return True
    if matcher.free("time") and len(plain) < 2:
        return False
    if not worded:
        is_tidy = len(matcher.columns) - len(numeric) <= TIDY_WIDTH
        return is_tidy or are_machine_columns(matcher.table, [column.at for column in numeric])
    return len(plain) > 1 and not any(column.machine_likeness for column in worded) and _are_named(plain)


def _are_named(columns: list[HeadedColumn]) -> bool:
    """Numbered headers such as "Field 7" and "Field 8" show less than "M1" or "Lathe" do."""
    return len(columns) > 2 or not all(re.fullmatch(r"[^\W\dmM]\D*\d+", column.header) for column in columns)


def _is_evident(matcher: ColumnMatcher, candidates: list[HeadedColumn]) -> bool:
    if not candidates or candidates[0] in matcher.roles or candidates[0].meaning is not None:
        return False
    best, *others = candidates
    known = matcher.context.names["machine"]
    if best.holds_words and best.shares_most_with(known):
        return not any(other.shares_most_with(known) for other in others)
    if best.machine_likeness == 2:
        return all(other.machine_likeness < 2 for other in others)
    unknown = [other for other in others if other.meaning is None]
    # Short numbers are more likely the times. Codes such as 4010 may be the machines.
    rivals = [other for other in unknown if other.holds_words or other.holds_codes]
    if best.holds_numbers and not (matcher.free("time") and not unknown and not best.header):
        return False
    return not rivals and (best.machine_likeness > 0 or len(matcher.columns) <= TIDY_WIDTH)


def _pair_with_centre(matcher: ColumnMatcher) -> None:
    """A step with no machine of its own goes to the work centre beside it."""
    machine = matcher.column_for("machine")
    centre = matcher.column_for("centre")
    headed = [column for column in matcher.free("machine") if column.values and not column.holds_measurements]
    if machine is None and centre is not None:
        whole = [each for each in headed if each.evidence == Evidence.WHOLE and not is_centre(each.name)]
        machine = next((each for each in whole if not _differs_by(centre, each)), None)
    elif machine is not None and centre is None and not matcher.table.own:
        centres = [column for column in headed if is_centre(column.name)]
        centre = next((column for column in centres if _has_open_rows(machine, column)), None)
    if machine is None or centre is None:
        return
    if (
        machine not in matcher.answered
        and _is_named_once_begun(matcher, machine)
        and not matcher.column_for("actual_machine")
    ):
        matcher.roles[machine] = "actual_machine"
    else:
        matcher.roles[machine] = "machine"
    matcher.roles[centre] = "centre"


def _differs_by(centre: HeadedColumn, machine: HeadedColumn) -> bool:
    """Whether one machine would stand in two centres."""
    pairs = {(name, group) for name, group in zip(machine.texts, centre.texts, strict=True) if name and group}
    return len(pairs) > len(dict(pairs))


def _has_open_rows(machine: HeadedColumn, centre: HeadedColumn) -> bool:
    return any(is_mark(row.cells[machine.at]) and row.cells[centre.at] != "" for row in machine.table.rows)


def _is_named_once_begun(matcher: ColumnMatcher, machine: HeadedColumn) -> bool:
    """Many an ERP names the machine only when work is booked on it. That is no part of the routing."""
    statuses = matcher.free("status")
    bookings = matcher.free("done", "actual_start", "actual_end")
    named = [row for row in matcher.table.rows if not is_mark(row.cells[machine.at])]
    return len(named) < len(matcher.table.rows) and all(
        any(state_of(row.cells[each.at]) in (State.STARTED, State.FINISHED) for each in statuses)
        or any(text_of(row.cells[each.at]).strip("0.,") for each in bookings)
        for row in named
    )
