"""Finds the column of a routing table that has the order. It groups the rows, in any language."""

from typing import NamedTuple

from core.formats.tables.fields import PROGRESS
from core.formats.tables.matching.headed_column import VAGUE, HeadedColumn
from core.formats.tables.matching.matcher import ColumnMatcher
from core.formats.tables.matching.packed_labels import holds_order_and_step, packed_labels
from core.formats.tables.matching.step_column import COUNTS_UP, step_vote
from core.formats.tables.matching.wide_layout import is_tidy, plain_machine_columns
from core.formats.tables.values.labels import natural_order
from core.formats.tables.vocabulary import key_of

_MANY_ROWS = 50
"""In fewer rows, one column follows from another by chance."""


def match_order(matcher: ColumnMatcher, machines: list[HeadedColumn]) -> None:
    """Gives the role "job" or "part" to the column that says whose each row is, or asks for it."""
    candidates = _order_candidates(matcher, machines)
    matcher.suggest("job", [*matcher.free("job", "order"), *candidates])
    if matcher.column_for("job", "label") or matcher.has_none("job"):
        if not matcher.column_for("job", "label"):
            matcher.choose("part", matcher.free("part"))
        return
    if headed := _headed_orders(matcher):
        rivals = [each for each in headed[1:] if each.rank == headed[0].rank]
        rivals = [
            each for each in rivals if each.meaning == headed[0].meaning and not each.groups_like(headed[0])
        ]
        rivals = [each for each in rivals if not each.counts_up_within(headed[0])]
        if rivals:
            matcher.ask("job", [headed[0], *rivals])
        else:
            matcher.roles[headed[0]] = "job"
    elif part := matcher.column_for("part") or next(iter(_headed_parts(matcher)), None):
        matcher.roles[part] = "part"
        finer = [each for each in candidates if each is not part and _splits_the_rows_of(matcher, each, part)]
        if finer:
            matcher.ask("job", list(dict.fromkeys([*finer, *candidates])), optional=True)
    elif not matcher.table.own:
        _order_by_cells(matcher, candidates)


def _headed_orders(matcher: ColumnMatcher) -> list[HeadedColumn]:
    """Beside "Job", "Order" is either the sequence of its steps or the order that it is made for."""
    jobs = matcher.free("job")
    orders = matcher.free("order")
    if not jobs or not orders or matcher.table.own:
        return jobs or orders
    job = jobs[0]
    order = orders[0]
    if order.counts_up_within(job) and not matcher.free("step"):
        return jobs
    if not job.rank.is_usual_word and order.rank.is_usual_word:
        return orders  # a lot or a batch, beside its order
    is_export = matcher.free("part", *PROGRESS) or matcher.column_for("part") or not order.rank.is_usual_word
    has_jobs_of_its_own = job.varies_within(order) and not order.varies_within(job)
    if is_export or has_jobs_of_its_own:
        return jobs
    matcher.roles[job] = "part"
    return orders


def _headed_parts(matcher: ColumnMatcher) -> list[HeadedColumn]:
    materials = [column for column in matcher.free("material") if key_of(column.name) == "material"]
    return matcher.free("part") or materials or matcher.free("routing")


def _order_candidates(matcher: ColumnMatcher, machines: list[HeadedColumn]) -> list[HeadedColumn]:
    """The columns whose cells could name orders, with the best first."""
    columns = [
        column
        for column in matcher.free(*VAGUE)
        if column.values and column not in machines and not column.has_marks
        if not (column.holds_dates or column.holds_ticks or column.holds_measurements)
        if not column.holds_lists_of_numbers or column.holds_slashed_codes
    ]
    columns.sort(key=lambda column: _order_vote(matcher, column, machines), reverse=True)
    if not is_tidy(matcher) and len(matcher.table.rows) >= _MANY_ROWS and not matcher.free("job", "order"):
        columns.sort(key=lambda column: _dependent_columns(matcher, column), reverse=True)
    return columns


def _dependent_columns(matcher: ColumnMatcher, column: HeadedColumn) -> int:
    """How many columns keep one value for each of its own, as an order's part, quantity and due date do.

    In a long export every class or planner has the steps 10, 20, 30 too, so those alone show no order.
    """
    if 10 * len(set(column.filled_down)) > 9 * len(column.filled_down) or column.share_filled < 0.9:
        return 0
    told = [each for each in matcher.columns if each is not column and each.depends_on(column)]
    is_of_step = any(each.meaning == "step" or (each.counts_in_tens and not each.meaning) for each in told)
    has_steps = any(each.counts_in_tens for each in matcher.columns if each not in (column, *told))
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


def _order_vote(matcher: ColumnMatcher, column: HeadedColumn, machines: list[HeadedColumn]) -> _Vote:
    headed = [
        each for each in (matcher.column_for("step", "number"), *matcher.free("step", "operation")) if each
    ]
    numbered = [each for each in headed if each.is_numbered]
    steps = numbered or [each for each in matcher.free(None, "row") if each not in machines]
    groups = column.repeats and len(set(column.filled_down)) > 1
    stepping = max((step_vote(step, column) for step in steps if step is not column), default=0)
    names_machines = (
        column.machine_likeness > 0 and not matcher.column_for("machine") and not matcher.free("machine")
    )
    if holds_order_and_step(column) and not headed and not machines and not names_machines:
        return _Vote(True, COUNTS_UP, True, True, len(column.texts))
    return _Vote(
        not (names_machines and not machines),
        stepping if groups or not (column.repeats or column.counts_rows) else 0,
        groups and column.is_grouped,
        not column.holds_numbers or groups,
        len(set(column.filled_down)) if groups and column.is_grouped else 0,
        column.filled_down == sorted(column.filled_down, key=natural_order),
    )


def _splits_the_rows_of(matcher: ColumnMatcher, column: HeadedColumn, part: HeadedColumn) -> bool:
    """Whether a part's rows fall into several runs of this column, as they do for several orders."""
    if not column.varies_within(part) or part.varies_within(column) or not column.is_grouped:
        return False
    is_serial = column.holds_words and column.is_numbered
    if column.machine_likeness or not (column.repeats or is_serial):
        return False
    step = next(iter(matcher.free("step", "operation")), None)
    if step is None:
        return not column.counts_up_within(part)
    steps_of_parts = set(zip(part.filled_down, step.texts, strict=True))
    return len(set(zip(column.filled_down, step.texts, strict=True))) > len(steps_of_parts)


def _order_by_cells(matcher: ColumnMatcher, candidates: list[HeadedColumn]) -> None:
    """No header names an order or a part."""
    table = matcher.table
    step = matcher.column_for("step", "number") or next(iter(matcher.free("step", "operation")), None)
    if step is None and (card := _route_card_steps(matcher, candidates)):
        matcher.roles[card] = "step"
        return
    has_choice = len(candidates) > 1
    nameless = [each for each in candidates if not each.header and not (has_choice and each.counts_rows)]
    if nameless:
        # With no header, its place is all that names a column.
        matcher.roles[min(nameless, key=lambda column: column.at)] = "job"
        return
    worded = [each for each in candidates if not each.holds_numbers]
    if (
        step
        and (step.is_grouped or packed_labels(step))
        and not any(_groups_steps(each, step) for each in candidates)
    ):
        return  # one route card, or labels such as O12
    machines = plain_machine_columns(matcher)
    votes = {column: _order_vote(matcher, column, machines) for column in candidates}
    best = candidates[0] if candidates else None
    if best is None:
        if step or len(table.rows) > 1:
            matcher.ask("job", matcher.free(), optional=True)
        return
    vote = votes[best]
    rivals = [each for each in candidates[1:] if votes[each][:3] == vote[:3]]
    if not best.holds_numbers and vote.steps < COUNTS_UP:
        rivals = [each for each in rivals if each.repeats or each in worded]
    is_alone = candidates == [best]
    stands_out = vote.is_grouped or is_alone or (worded == [best] and bool(machines))
    is_evident = vote.steps == COUNTS_UP or (stands_out and is_tidy(matcher))
    if is_evident and (len(best.values) > 1 or is_alone) and vote.names_no_machines and not rivals:
        matcher.roles[best] = "job"
    else:
        matcher.ask("job", candidates, optional=True)


def _route_card_steps(matcher: ColumnMatcher, candidates: list[HeadedColumn]) -> HeadedColumn | None:
    """With nothing that groups the rows, 10, 20, 30 are the steps of one order."""
    has_groups = any(each.repeats and each.is_grouped and len(each.values) > 1 for each in candidates)
    if len(matcher.table.rows) < 2 or has_groups:
        return None
    tens = [column for column in candidates if column.counts_in_tens and not column.repeats and column.header]
    return next((each for each in tens if each.texts == sorted(each.texts, key=natural_order)), None)


def _groups_steps(column: HeadedColumn, step: HeadedColumn) -> bool:
    """Whether it parts the steps into several orders, and is no more than a fact of each step."""
    several = len(set(column.filled_down)) > 1
    return several and column.is_grouped and step.varies_within(column) and not column.holds_numbers
