"""Finds the column of a routing table that has the order. It groups the rows, in any language."""

from typing import NamedTuple

from core.formats.tables.fields import PROGRESS
from core.formats.tables.matching.machine_columns import is_tidy, plain_machine_columns
from core.formats.tables.matching.meanings import VAGUE, HeadedColumn
from core.formats.tables.matching.packed_labels import holds_order_and_step, packed_labels
from core.formats.tables.matching.sheet import Sheet
from core.formats.tables.matching.step_column import COUNTS_UP, step_vote
from core.formats.tables.values.labels import natural_order
from core.formats.tables.vocabulary import key_of

_MANY_ROWS = 50
"""In fewer rows, one column follows from another by chance."""


def match_order(sheet: Sheet, machines: list[HeadedColumn]) -> None:
    """Gives the role "job" or "part" to the column that says whose each row is, or asks for it."""
    candidates = _order_candidates(sheet, machines)
    sheet.suggest("job", [*sheet.free("job", "order"), *candidates])
    if sheet.holder("job", "label") or sheet.has_none("job"):
        if not sheet.holder("job", "label"):
            sheet.choose("part", sheet.free("part"))
        return
    if headed := _headed_orders(sheet):
        rivals = [each for each in headed[1:] if each.rank == headed[0].rank]
        rivals = [
            each for each in rivals if each.meaning == headed[0].meaning and not each.groups_like(headed[0])
        ]
        rivals = [each for each in rivals if not each.counts_up_within(headed[0])]
        if rivals:
            sheet.ask("job", [headed[0], *rivals])
        else:
            sheet.roles[headed[0]] = "job"
    elif part := sheet.holder("part") or next(iter(_headed_parts(sheet)), None):
        sheet.roles[part] = "part"
        finer = [each for each in candidates if each is not part and _parts_the_rows_of(sheet, each, part)]
        if finer:
            sheet.ask("job", list(dict.fromkeys([*finer, *candidates])), optional=True)
    elif not sheet.table.own:
        _order_by_cells(sheet, candidates)


def _headed_orders(sheet: Sheet) -> list[HeadedColumn]:
    """Beside "Job", "Order" is either the sequence of its steps or the order that it is made for."""
    jobs = sheet.free("job")
    orders = sheet.free("order")
    if not jobs or not orders or sheet.table.own:
        return jobs or orders
    job = jobs[0]
    order = orders[0]
    if order.counts_up_within(job) and not sheet.free("step"):
        return jobs
    if not job.rank.is_usual_word and order.rank.is_usual_word:
        return orders  # a lot or a batch, beside its order
    is_export = sheet.free("part", *PROGRESS) or sheet.holder("part") or not order.rank.is_usual_word
    has_jobs_of_its_own = job.varies_within(order) and not order.varies_within(job)
    if is_export or has_jobs_of_its_own:
        return jobs
    sheet.roles[job] = "part"
    return orders


def _headed_parts(sheet: Sheet) -> list[HeadedColumn]:
    materials = [column for column in sheet.free("material") if key_of(column.name) == "material"]
    return sheet.free("part") or materials or sheet.free("routing")


def _order_candidates(sheet: Sheet, machines: list[HeadedColumn]) -> list[HeadedColumn]:
    """The columns whose cells could name orders, with the best first."""
    columns = [
        column
        for column in sheet.free(*VAGUE)
        if column.values and column not in machines and not column.has_marks
        if not (column.holds_dates or column.holds_ticks or column.measures)
        if not column.holds_lists_of_numbers or column.holds_slashed_codes
    ]
    columns.sort(key=lambda column: _order_vote(sheet, column, machines), reverse=True)
    if not is_tidy(sheet) and len(sheet.table.rows) >= _MANY_ROWS and not sheet.free("job", "order"):
        columns.sort(key=lambda column: _facts_told_by(sheet, column), reverse=True)
    return columns


def _facts_told_by(sheet: Sheet, column: HeadedColumn) -> int:
    """How many columns keep one value for each of its own, as an order's part, quantity and due date do.

    In a long export every class or planner has the steps 10, 20, 30 too, so those alone show no order.
    """
    if 10 * len(set(column.carried)) > 9 * len(column.carried) or column.share_filled < 0.9:
        return 0
    told = [each for each in sheet.columns if each is not column and each.is_told_by(column)]
    is_of_step = any(each.meaning == "step" or (each.counts_in_tens and not each.meaning) for each in told)
    has_steps = any(each.counts_in_tens for each in sheet.columns if each not in (column, *told))
    return 0 if is_of_step and not has_steps else len(told)


class _Vote(NamedTuple):
    """How well a column's cells do as the orders. The higher goes first."""

    names_no_machines: bool
    steps: int
    """The best `step_vote` that another column gets within it."""
    is_grouped: bool
    is_named: bool
    groups: int
    is_sorted: bool = False


def _order_vote(sheet: Sheet, column: HeadedColumn, machines: list[HeadedColumn]) -> _Vote:
    headed = [each for each in (sheet.holder("step", "number"), *sheet.free("step", "operation")) if each]
    numbered = [each for each in headed if each.is_numbered]
    steps = numbered or [each for each in sheet.free(None, "row") if each not in machines]
    groups = column.repeats and len(set(column.carried)) > 1
    stepping = max((step_vote(step, column) for step in steps if step is not column), default=0)
    names_machines = column.machine_likeness > 0 and not sheet.holder("machine") and not sheet.free("machine")
    if holds_order_and_step(column) and not headed and not machines and not names_machines:
        return _Vote(True, COUNTS_UP, True, True, len(column.texts))
    return _Vote(
        not (names_machines and not machines),
        stepping if groups or not (column.repeats or column.counts_rows) else 0,
        groups and column.is_grouped,
        not column.holds_numbers or groups,
        len(set(column.carried)) if groups and column.is_grouped else 0,
        column.carried == sorted(column.carried, key=natural_order),
    )


def _parts_the_rows_of(sheet: Sheet, column: HeadedColumn, part: HeadedColumn) -> bool:
    """Whether a part's rows fall into several runs of this column, as they do for several orders."""
    if not column.varies_within(part) or part.varies_within(column) or not column.is_grouped:
        return False
    is_serial = column.holds_words and column.is_numbered
    if column.machine_likeness or not (column.repeats or is_serial):
        return False
    step = next(iter(sheet.free("step", "operation")), None)
    if step is None:
        return not column.counts_up_within(part)
    steps_of_parts = set(zip(part.carried, step.texts, strict=True))
    return len(set(zip(column.carried, step.texts, strict=True))) > len(steps_of_parts)


def _order_by_cells(sheet: Sheet, candidates: list[HeadedColumn]) -> None:
    """No header names an order or a part."""
    table = sheet.table
    step = sheet.holder("step", "number") or next(iter(sheet.free("step", "operation")), None)
    if step is None and (card := _route_card_steps(sheet, candidates)):
        sheet.roles[card] = "step"
        return
    nameless = [each for each in candidates if not each.header and not (each.counts_rows and candidates[1:])]
    if nameless:
        # With no header, its place is all that names a column.
        sheet.roles[min(nameless, key=lambda column: column.at)] = "job"
        return
    worded = [each for each in candidates if not each.holds_numbers]
    if (
        step
        and (step.is_grouped or packed_labels(step))
        and not any(_groups_steps(each, step) for each in candidates)
    ):
        return  # one route card, or labels such as O12
    machines = plain_machine_columns(sheet)
    votes = {column: _order_vote(sheet, column, machines) for column in candidates}
    best = candidates[0] if candidates else None
    if best is None:
        if step or len(table.rows) > 1:
            sheet.ask("job", sheet.free(), optional=True)
        return
    vote = votes[best]
    rivals = [each for each in candidates[1:] if votes[each][:3] == vote[:3]]
    if not best.holds_numbers and vote.steps < COUNTS_UP:
        rivals = [each for each in rivals if each.repeats or each in worded]
    is_alone = candidates == [best]
    stands_out = vote.is_grouped or is_alone or (worded == [best] and bool(machines))
    is_evident = vote.steps == COUNTS_UP or (stands_out and is_tidy(sheet))
    if is_evident and (len(best.values) > 1 or is_alone) and vote.names_no_machines and not rivals:
        sheet.roles[best] = "job"
    else:
        sheet.ask("job", candidates, optional=True)


def _route_card_steps(sheet: Sheet, candidates: list[HeadedColumn]) -> HeadedColumn | None:
    """With nothing that groups the rows, 10, 20, 30 are the steps of one order."""
    has_groups = any(each.repeats and each.is_grouped and len(each.values) > 1 for each in candidates)
    if len(sheet.table.rows) < 2 or has_groups:
        return None
    tens = [column for column in candidates if column.counts_in_tens and not column.repeats and column.header]
    return next((each for each in tens if each.texts == sorted(each.texts, key=natural_order)), None)


def _groups_steps(column: HeadedColumn, step: HeadedColumn) -> bool:
    """Whether it parts the steps into several orders, and is no more than a fact of each step."""
    several = len(set(column.carried)) > 1
    return several and column.is_grouped and step.varies_within(column) and not column.holds_numbers
