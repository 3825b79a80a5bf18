"""Gives out the roles in a table of routings."""

import re

from core.formats.tables.fields import PROGRESS
from core.formats.tables.layout.reshaping import step_columns
from core.formats.tables.matching.machine_columns import plain_machine_columns
from core.formats.tables.matching.meanings import HeadedColumn
from core.formats.tables.matching.order_column import match_order
from core.formats.tables.matching.packed_labels import find_packed_labels
from core.formats.tables.matching.sheet import Sheet
from core.formats.tables.matching.step_column import match_operation, match_step
from core.formats.tables.matching.time_column import is_work_left, match_time, sums_up
from core.formats.tables.matching.where_column import match_where
from core.formats.tables.vocabulary import key_of, may_mean


def match_routings(sheet: Sheet) -> None:
    """Finds the order, step, machine and time, and then gives out the other roles by their headers."""
    across = step_columns(sheet.table)
    steps = [column for column in sheet.free() if column.at in across]
    sheet.roles.update(dict.fromkeys(steps, "machine"))
    machines = plain_machine_columns(sheet)
    match_order(sheet, machines)
    owner = sheet.holder("job", "part")
    if not sheet.holder("step", "number", "label") and not sheet.has_none("step"):
        match_step(sheet, owner, machines)
    match_operation(sheet, owner, machines)
    find_packed_labels(sheet)
    if not steps:
        match_where(sheet)
        if not sheet.holder("times"):
            match_time(sheet)
    if not sheet.table.own:
        _read_in_context(sheet)
    sheet.take_by_headers()


def _read_in_context(sheet: Sheet) -> None:
    """Some headers mean one thing or another, depending on the rest of the table and on the other tables."""
    kinds = sheet.context.kinds
    owner = sheet.holder("job", "part")
    time = sheet.holder("time")
    for meaning, kind in (("worker", "workers"), ("tool", "tools")):
        if kind not in kinds:
            _withhold(sheet, meaning)
    if "travel" in kinds:
        _withhold(sheet, "move")  # it may be the same trips again
    _withhold(sheet, "teardown")
    _mark_lot_size(sheet)
    _mark_components(sheet)
    take_remaining_as_quantity(sheet)
    if owner is not None:
        _interpret_material(sheet, owner)
        if time is None and "speeds" in kinds:
            for column in sheet.free("quantity"):
                column.meaning = "step_quantity" if column.varies_within(owner) else "quantity"
    for column in sheet.free("release"):
        if _numbers_a_delivery(sheet, column):
            column.meaning = "inert"
    _tell_material_date_from_release(sheet)
    if time is not None:
        _interpret_beside_time(sheet, time)


def _tell_material_date_from_release(sheet: Sheet) -> None:
    """Alone it is read as the release, which holds back the whole order only if it is the first step's."""
    dates = sheet.free("release")
    material = [column for column in dates if may_mean(column.name, "step_release")]
    if len(material) < len(dates) or sheet.holder("release"):
        for column in material:
            column.meaning = "step_release"


def _withhold(sheet: Sheet, meaning: str) -> None:
    """The column is not read unless the planner says so, which is asked."""
    sheet.withheld.update(sheet.free(meaning))


def _mark_lot_size(sheet: Sheet) -> None:
    """Beside another quantity, a routing's "Lot size" may be the pieces that its times are for."""
    counts = sheet.free("quantity", "step_quantity")
    is_ordered_elsewhere = "orders" in sheet.context.kinds and not sheet.holder("job")
    if len(counts) > 1 or is_ordered_elsewhere or sheet.holder("quantity", "step_quantity"):
        for column in counts:
            if re.match("(lot|batch)size|批量$", key_of(column.name)):
                column.meaning = "lot_size"


def _mark_components(sheet: Sheet) -> None:
    """A part that changes while the order, the step and its work stay is one that the step uses up."""
    job = sheet.holder("job")
    step = sheet.holder("step", "number", "operation")
    work = [column for column in (sheet.holder("machine", "centre"), sheet.holder("time")) if column]
    if job is None or step is None:
        return
    steps = list(zip(job.carried, step.texts, strict=True))
    is_same_work = len(set(zip(steps, *(column.texts for column in work), strict=True))) == len(set(steps))
    if not is_same_work:
        return
    for column in sheet.free("part", "material", "quantity", "unit"):
        if len(set(zip(steps, column.carried, strict=True))) > len(set(steps)):
            column.meaning = "inert"


def take_remaining_as_quantity(sheet: Sheet) -> None:
    """Takes the pieces that are left as the order's quantity, if no column has another count."""
    others = ("quantity", "step_quantity", "done")
    if not sheet.free(*others) and not sheet.holder(*others):
        for column in sheet.free("remaining"):
            column.meaning = "quantity"


def _interpret_material(sheet: Sheet, owner: HeadedColumn) -> None:
    """To SAP the material is the part. To a planner it is what the setups depend on."""
    has_part = bool(sheet.holder("part") or sheet.free("part"))
    for column in sheet.free("material"):
        if column.varies_within(owner):
            continue
        if not has_part and key_of(column.name) == "material" and sheet.free(*PROGRESS):
            column.meaning = "part"
        elif not sheet.free("family"):
            column.meaning = "family"


def _numbers_a_delivery(sheet: Sheet, column: HeadedColumn) -> bool:
    """A sales order has lines, and each line has releases 1, 2, 3."""
    has_lines = any(re.search(r"\bline\b", each.words) for each in sheet.columns)
    return has_lines and column.holds_whole_numbers and column.words in ("release", "rel")


def _interpret_beside_time(sheet: Sheet, time: HeadedColumn) -> None:
    if is_work_left(time):
        # The hours have been brought down already, and the pieces would do so again.
        for column in sheet.free("done", "remaining"):
            column.meaning = "inert"
    if may_mean(time.name, "time_per_person"):
        sheet.choose("crew", sheet.free("crew"))
    others = [column for column in sheet.free("time") if not column.says_nothing]
    if any(sums_up(sheet, time, other, with_setup=True) for other in others):
        sheet.harmless.update(others)
        for column in sheet.free("fixed"):
            column.meaning = "inert"  # the time holds the setup already
