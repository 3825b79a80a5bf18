"""Finds the column of a routing table that says how long each step takes."""

import re

from core.formats.sheets.cells import text_of
from core.formats.tables.fields import WORK_LEFT
from core.formats.tables.matching.headed_column import HeadedColumn
from core.formats.tables.matching.matcher import ColumnMatcher
from core.formats.tables.matching.wide_layout import (
    TIDY_WIDTH,
)
from core.formats.tables.values.lists import PAIR
from core.formats.tables.values.time_formats import format_in
from core.formats.tables.vocabulary import Evidence, is_alternative

_FEW_UNKNOWN = 4


def match_time(matcher: ColumnMatcher) -> None:
    """Gives the role "time" to the column of run times, or asks for it."""
    time = matcher.column_for("time") or _find_time(matcher)
    if time is None:
        return
    matcher.suggest("time", [time, *_time_candidates(matcher)])
    matcher.harmless.update(
        column for column in matcher.free("time", "labour") if _follows_from(matcher, column)
    )
    if list(matcher.roles.values()).count("machine") > 1:
        matcher.take_alternatives("time", time)


def _find_time(matcher: ColumnMatcher) -> HeadedColumn | None:
    where = matcher.column_for("machine", "centre")
    has_pairs = where is not None and any(PAIR.search(text_of(cell)[:200]) for cell in where.values[:5])
    headed = _headed_times(matcher)
    unheaded = [column for column in _time_candidates(matcher) if column not in headed]
    unknown = [column for column in unheaded if column.meaning is None and not column.vetoed]
    if not headed and (
        (has_pairs and not unknown) or "speeds" in matcher.context.kinds or matcher.has_none("time")
    ):
        return None
    if headed and _is_sure(matcher, headed, unknown):
        matcher.roles[headed[0]] = "time"
    elif not headed and len(unknown) == 1 and len(matcher.free(None)) <= _FEW_UNKNOWN:
        matcher.roles[unknown[0]] = "time"
    else:
        matcher.ask("time", [*headed, *unheaded])
    return matcher.column_for("time")


def _is_sure(matcher: ColumnMatcher, headed: list[HeadedColumn], unknown: list[HeadedColumn]) -> bool:
    """Whether the best claim to be the time has no rival."""
    best, *others = headed
    if best.meaning == "time_per_person" or _is_of_order(matcher, best):
        return False
    if any(_is_rival(matcher, best, other) for other in others):
        return False
    is_export = len(matcher.columns) > TIDY_WIDTH
    return best.evidence > Evidence.HINT or not any(
        is_export or column.holds_measurements for column in unknown
    )


def _headed_times(matcher: ColumnMatcher) -> list[HeadedColumn]:
    """A time for one piece is the most useful, as lots and new orders can follow from it."""
    columns = matcher.free("time") or matcher.free("labour") or matcher.free("time_per_person")

    def claim(column: HeadedColumn) -> tuple[object, ...]:
        basis = format_in(column.header).basis
        return (
            column.rank.is_first_choice,
            column.rank.has_values,
            not _is_of_order(matcher, column),
            basis in ("piece", "rate"),
            basis != "lot",
            column.evidence,
        )

    return sorted(columns, key=claim, reverse=True)


def _is_of_order(matcher: ColumnMatcher, column: HeadedColumn) -> bool:
    """Whether each order repeats one figure on all of its steps, as it would its total."""
    owner = matcher.column_for("job", "part")
    where = matcher.column_for("machine", "centre")
    if owner is None or where is None or len(matcher.columns) <= TIDY_WIDTH:
        return False
    if column.varies_within(owner) or len(column.values) < 3:
        return False
    return sum(len(set(places)) > 1 for places in where.by(owner)) > 2


def _time_candidates(matcher: ColumnMatcher) -> list[HeadedColumn]:
    """A time is a number that varies, also within an order."""
    owner = matcher.column_for("job", "part")
    columns = [
        column
        for column in matcher.free("time", "labour", "speed", "time_per_person", "days", "unread", None)
        if column.holds_numbers or column.holds_lists_of_numbers or column.vetoed == "time"
        if not column.is_blank_or_zero and not column.counts_rows
    ]

    def vote(column: HeadedColumn) -> tuple[bool, ...]:
        varies = owner is None or column.varies_within(owner)
        is_headed = "time" in (column.meaning, column.vetoed)
        return is_headed, len(column.values) > 1, not column.holds_codes, column.holds_measurements, varies

    return sorted(columns, key=vote, reverse=True)


def _is_rival(matcher: ColumnMatcher, best: HeadedColumn, other: HeadedColumn) -> bool:
    """Whether the other column has as good a claim to be the time, and would give another plan."""
    if other.is_blank_or_zero or other.header == best.header or is_alternative(other.name):
        return False
    if _follows_from(matcher, other, best):
        return False
    return other.evidence > Evidence.HINT or best.evidence == Evidence.HINT


def is_work_left(column: HeadedColumn) -> bool:
    """Whether the header says that the column has what is left, as "Hours to go" does."""
    return re.search(WORK_LEFT, column.words) is not None


def _follows_from(matcher: ColumnMatcher, total: HeadedColumn, time: HeadedColumn | None = None) -> bool:
    """Whether a column is only the run time again, perhaps times the quantity and with the setup added."""
    time = time or matcher.column_for("time")
    return time is not None and any(sums_up(matcher, total, time, with_setup) for with_setup in (False, True))


def sums_up(matcher: ColumnMatcher, total: HeadedColumn, time: HeadedColumn, with_setup: bool) -> bool:
    """Whether each row's total is its run time, for one piece or for all, with or without its setup."""
    setup = _likely_column(matcher, "fixed")
    quantity = _likely_column(matcher, "quantity", "step_quantity")
    if with_setup and (setup is None or setup.is_blank_or_zero):
        return False
    setups = setup.amounts if with_setup and setup else [0.0] * len(total.amounts)

    def fits(quantities: list[float]) -> bool:
        rows = zip(total.amounts, setups, quantities, time.amounts, strict=True)
        return all(
            abs(given - (fixed + pieces * each)) <= 0.011 + 0.005 * given
            for given, fixed, pieces, each in rows
        )

    return fits([1.0] * len(total.amounts)) or (quantity is not None and fits(quantity.amounts))


def _likely_column(matcher: ColumnMatcher, *roles: str) -> HeadedColumn | None:
    return matcher.column_for(*roles) or next(iter(matcher.free(*roles)), None)
