"""Gives out the roles in a table of routings."""

import re

from core.formats.tables.fields import PROGRESS
from core.formats.tables.layout.reshaping import step_columns
from core.formats.tables.matching.headed_column import HeadedColumn
from core.formats.tables.matching.matcher import ColumnMatcher
from core.formats.tables.matching.order_column import match_order
from core.formats.tables.matching.packed_labels import find_packed_labels
from core.formats.tables.matching.step_column import match_operation, match_step
from core.formats.tables.matching.time_column import is_work_left, match_time, sums_up
from core.formats.tables.matching.where_column import match_where
from core.formats.tables.matching.wide_layout import plain_machine_columns
from core.formats.tables.vocabulary import key_of, may_mean


def match_routings(matcher: ColumnMatcher) -> None:
    """Finds the order, step, machine and time, and then gives out the other roles by their headers."""
    across = step_columns(matcher.table)
    steps = [column for column in matcher.free() if column.at in across]
    matcher.roles.update(dict.fromkeys(steps, "machine"))
    machines = plain_machine_columns(matcher)
    match_order(matcher, machines)
    owner = matcher.column_for("job", "part")
    if not matcher.column_for("step", "number", "label") and not matcher.has_none("step"):
        match_step(matcher, owner, machines)
    match_operation(matcher, owner, machines)
    find_packed_labels(matcher)
    if not steps:
        match_where(matcher)
        if not matcher.column_for("times"):
            match_time(matcher)
    if not matcher.table.own:
        _read_in_context(matcher)
    matcher.take_by_headers()


def _read_in_context(matcher: ColumnMatcher) -> None:
    """Some headers mean one thing or another, depending on the rest of the table and on the other tables."""
    kinds = matcher.context.kinds
    owner = matcher.column_for("job", "part")
    time = matcher.column_for("time")
    for meaning, kind in (("worker", "workers"), ("tool", "tools")):
        if kind not in kinds:
            _withhold(matcher, meaning)
    if "travel" in kinds:
        _withhold(matcher, "move")  # it may be the same trips again
    _withhold(matcher, "teardown")
    _mark_lot_size(matcher)
    _mark_components(matcher)
    take_remaining_as_quantity(matcher)
    if owner is not None:
        _interpret_material(matcher, owner)
        if time is None and "speeds" in kinds:
            for column in matcher.free("quantity"):
                column.meaning = "step_quantity" if column.varies_within(owner) else "quantity"
    for column in matcher.free("release"):
        if _numbers_a_delivery(matcher, column):
            column.meaning = "inert"
    _tell_material_date_from_release(matcher)
    if time is not None:
        _interpret_beside_time(matcher, time)


def _tell_material_date_from_release(matcher: ColumnMatcher) -> None:
    """Alone it is read as the release, which holds back the whole order only if it is the first step's."""
    dates = matcher.free("release")
    material = [column for column in dates if may_mean(column.name, "step_release")]
    if len(material) < len(dates) or matcher.column_for("release"):
        for column in material:
            column.meaning = "step_release"


def _withhold(matcher: ColumnMatcher, meaning: str) -> None:
    """The column is not read unless the planner says so, which is asked."""
    matcher.withheld.update(matcher.free(meaning))


def _mark_lot_size(matcher: ColumnMatcher) -> None:
    """Beside another quantity, a routing's "Lot size" may be the pieces that its times are for."""
    counts = matcher.free("quantity", "step_quantity")
    is_ordered_elsewhere = "orders" in matcher.context.kinds and not matcher.column_for("job")
    if len(counts) > 1 or is_ordered_elsewhere or matcher.column_for("quantity", "step_quantity"):
        for column in counts:
            if re.match("(lot|batch)size|批量$", key_of(column.name)):
                column.meaning = "lot_size"


def _mark_components(matcher: ColumnMatcher) -> None:
    """A part that changes while the order, the step and its work stay is one that the step uses up."""
    job = matcher.column_for("job")
    step = matcher.column_for("step", "number", "operation")
    work = [
        column for column in (matcher.column_for("machine", "centre"), matcher.column_for("time")) if column
    ]
    if job is None or step is None:
        return
    steps = list(zip(job.filled_down, step.texts, strict=True))
    is_same_work = len(set(zip(steps, *(column.texts for column in work), strict=True))) == len(set(steps))
    if not is_same_work:
        return
    for column in matcher.free("part", "material", "quantity", "unit"):
        if len(set(zip(steps, column.filled_down, strict=True))) > len(set(steps)):
            column.meaning = "inert"


def take_remaining_as_quantity(matcher: ColumnMatcher) -> None:
    """Takes the pieces that are left as the order's quantity, if no column has another count."""
    others = ("quantity", "step_quantity", "done")
    if not matcher.free(*others) and not matcher.column_for(*others):
        for column in matcher.free("remaining"):
            column.meaning = "quantity"


def _interpret_material(matcher: ColumnMatcher, owner: HeadedColumn) -> None:
    """To SAP the material is the part. To a planner it is what the setups depend on."""
    has_part = bool(matcher.column_for("part") or matcher.free("part"))
    for column in matcher.free("material"):
        if column.varies_within(owner):
            continue
        if not has_part and key_of(column.name) == "material" and matcher.free(*PROGRESS):
            column.meaning = "part"
        elif not matcher.free("family"):
            column.meaning = "family"


def _numbers_a_delivery(matcher: ColumnMatcher, column: HeadedColumn) -> bool:
    """A sales order has lines, and each line has releases 1, 2, 3."""
    has_lines = any(re.search(r"\bline\b", each.words) for each in matcher.columns)
    return has_lines and column.holds_whole_numbers and column.words in ("release", "rel")


def _interpret_beside_time(matcher: ColumnMatcher, time: HeadedColumn) -> None:
    if is_work_left(time):
        # The hours have been brought down already, and the pieces would do so again.
        for column in matcher.free("done", "remaining"):
            column.meaning = "inert"
    if may_mean(time.name, "time_per_person"):
        matcher.choose("crew", matcher.free("crew"))
    others = [column for column in matcher.free("time") if not column.is_blank_or_zero]
    if any(sums_up(matcher, time, other, with_setup=True) for other in others):
        matcher.harmless.update(others)
        for column in matcher.free("fixed"):
            column.meaning = "inert"  # the time holds the setup already
