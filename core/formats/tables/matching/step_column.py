"""Finds the columns that number and name the steps. A step's number rises within each order."""

from collections import Counter

from core.formats.tables.matching.headed_column import HeadedColumn
from core.formats.tables.matching.matcher import ColumnMatcher
from core.formats.tables.matching.wide_layout import is_tidy
from core.formats.tables.values.labels import natural_order
from core.formats.tables.vocabulary import Evidence

COUNTS_UP = 3
_RISES = 2
_SHUFFLED = 1


def step_vote(step: HeadedColumn, owner: HeadedColumn) -> int:
    """Returns how well a column does as the steps of `owner`'s values, from 0 up to `COUNTS_UP`."""
    if not step.is_numbered or step.machine_likeness == 2 or not step.varies_within(owner):
        return 0
    if step.counts_up_within(owner):
        return COUNTS_UP
    if step.rises_within(owner):
        return _RISES
    return _SHUFFLED if step.counts_in_tens and _starts_alike(step, owner) else 0


def _starts_alike(step: HeadedColumn, owner: HeadedColumn) -> bool:
    """Whether most orders begin with the same number, and none has a number twice."""
    firsts = Counter(min(map(natural_order, texts)) for texts in step.by(owner))
    # Of a long table that is sorted by something else, only some steps of each order are in view.
    is_partial = len(owner.texts) < len(owner.table.rows) and not owner.is_grouped
    return (is_partial or 3 * max(firsts.values()) > 2 * firsts.total()) and not _repeats_within(step, owner)


def match_step(matcher: ColumnMatcher, owner: HeadedColumn | None, machines: list[HeadedColumn]) -> None:
    """Gives the role "step" to the column that orders each job's rows, or asks for it."""
    headed = [column for column in matcher.free("step", "operation") if column.is_numbered]
    headed.sort(key=lambda column: column.meaning != "step")
    if matcher.table.own:
        headed = matcher.free("step") or matcher.free("number") or headed
    # One that never changes within an order, as SAP's "Sequence", gives way to one that does.
    varying = [column for column in headed if owner and column.varies_within(owner)]
    unheaded = [
        each for each in matcher.free(None, "row", "job", "order", "priority") if each not in machines
    ]
    votes = {column: step_vote(column, owner) if owner else 0 for column in unheaded}
    rising = [column for column in unheaded if votes[column]]
    rising.sort(key=lambda each: (votes[each] == COUNTS_UP, each.counts_in_tens, votes[each]), reverse=True)
    matcher.suggest("step", [*(varying or headed), *rising])
    if headed and (varying or not rising or matcher.table.own):
        best, *others = headed if matcher.table.own else varying or headed
        rivals = [each for each in others if owner and varying and _orders_differently(best, each, owner)]
        if rivals and not matcher.table.own:
            matcher.ask("step", [best, *rivals])
            return
        matcher.roles[best] = "step"
        matcher.harmless.update(column for column in headed if column.evidence >= Evidence.WORDS)
    elif owner and rising:
        _step_by_cells(matcher, owner, rising, votes)
    elif named := matcher.free("step"):
        matcher.roles[named[0]] = "step"


def _step_by_cells(
    matcher: ColumnMatcher, owner: HeadedColumn, rising: list[HeadedColumn], votes: dict[HeadedColumn, int]
) -> None:
    best = rising[0]
    nameless = [column for column in rising if not column.header]
    counting = [column for column in rising if votes[column] == COUNTS_UP]
    if nameless and (counting or matcher.table.header_row or nameless[0].holds_words):
        first = min(nameless, key=lambda column: (column not in counting, column.at))
        matcher.roles[first] = "step"
    elif counting and not any(_orders_differently(best, each, owner) for each in counting[1:]):
        matcher.roles[best] = "step"
    elif counting or any(
        _may_hold_choices(column, owner) or column.meaning or votes[column] == _SHUFFLED for column in rising
    ):
        matcher.ask("step", rising, optional=True)


def _orders_differently(first: HeadedColumn, second: HeadedColumn, owner: HeadedColumn) -> bool:
    rows = zip(owner.filled_down, first.texts, second.texts, strict=True)
    keys = {(order, natural_order(a), natural_order(b)) for order, a, b in rows if a and b}
    by_first = sorted(keys)
    by_second = sorted(keys, key=lambda key: (key[0], key[2], key[1]))
    return by_first != by_second or len({key[:2] for key in keys}) < len(keys)


def _may_hold_choices(column: HeadedColumn, owner: HeadedColumn) -> bool:
    return not column.holds_numbers and _repeats_within(column, owner)


def _repeats_within(column: HeadedColumn, owner: HeadedColumn) -> bool:
    return any(len(set(texts)) < len(texts) for texts in column.by(owner))


def match_operation(matcher: ColumnMatcher, owner: HeadedColumn | None, machines: list[HeadedColumn]) -> None:
    """Finds the operations' names. With no step number, rows that share one are choices for one step."""
    if matcher.column_for("operation") or matcher.has_none("operation"):
        return
    named = [*matcher.free("operation"), *matcher.free("name"), *matcher.free("step")]
    if owner and not matcher.table.own:
        # To Odoo, a work order is one step of a manufacturing order.
        named += [
            column for column in matcher.free("order") if column.varies_within(owner) and column.holds_words
        ]
        steady = [each for each in named if each.meaning == "name" and not each.varies_within(owner)]
        named = [each for each in named if each not in steady or not owner.repeats]
    named = [column for column in named if matcher.table.own or not column.is_numbered or column.holds_words]
    if named:
        matcher.roles[named[0]] = "operation"
        return
    if owner is None or matcher.column_for("step", "number"):
        return
    has_where = machines or matcher.column_for("machine", "centre") or matcher.free("machine")
    worded = [each for each in matcher.free(None) if each.holds_words and each.varies_within(owner)]
    worded = [each for each in worded if each not in machines and not each.holds_states]
    choices = [column for column in worded if _repeats_within(column, owner)]
    if has_where and len(worded) == 1 and is_tidy(matcher) and (machines or not choices):
        matcher.roles[worded[0]] = "operation"
    elif has_where and choices and is_tidy(matcher) and not matcher.has_none("step"):
        matcher.ask("step", choices, optional=True)
