"""Which columns of a routing table have the order and its steps.

An order's column groups the rows, and a step's rises within each group. That holds in any language.
"""

import re
from collections import Counter

from core.formats.sheets.cells import text_of
from core.formats.tables.fields import PROGRESS
from core.formats.tables.matching.machine_columns import plain_machine_columns
from core.formats.tables.matching.meanings import HeadedColumn
from core.formats.tables.matching.sheet import Sheet
from core.formats.tables.values.labels import labelled_rows, natural_order, unpack_labels
from core.formats.tables.vocabulary import Evidence, key_of
from core.i18n import _
from core.model.problems import Problem

TIDY_WIDTH = 7
"""In a table of so few columns, the only one that fits a field has it. In a wider one, that may be chance."""
_VAGUE = (None, "name", "row", "material", "routing")
_MANY_ROWS = 50
"""In fewer rows, one column follows from another by chance."""
_COUNTS_UP = 3
_RISES = 2
_SHUFFLED = 1
_EVIDENT_LABEL = re.compile(r"[jJ]\d{4}|[oO]\d[\d,.]+|.+\d\W?[oO][pP]?\d+")


def match_order_and_step(sheet: Sheet) -> None:
    machines = plain_machine_columns(sheet)
    _match_order(sheet, machines)
    owner = sheet.holder("job", "part")
    if not sheet.holder("step", "number", "label") and not sheet.has_none("step"):
        _match_step(sheet, owner, machines)
    _match_operation(sheet, owner, machines)
    _find_packed_labels(sheet)


def _match_order(sheet: Sheet, machines: list[HeadedColumn]) -> None:
    candidates = _order_candidates(sheet, machines)
    sheet.suggest("job", [*sheet.free("job", "order"), *candidates])
    if sheet.holder("job", "label") or sheet.has_none("job"):
        if not sheet.holder("job", "label"):
            sheet.choose("part", sheet.free("part"))
        return
    if headed := _headed_orders(sheet):
        rivals = [each for each in headed[1:] if each.standing == headed[0].standing]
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
    if not job.standing[2] and order.standing[2]:
        return orders  # a lot or a batch, beside its order
    is_export = sheet.free("part", *PROGRESS) or sheet.holder("part") or not order.standing[2]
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
        for column in sheet.free(*_VAGUE)
        if column.values and column not in machines and not column.has_marks
        if not (column.holds_dates or column.holds_ticks or column.measures)
        if not column.holds_lists_of_numbers or column.holds_slashed_codes
    ]
    columns.sort(key=lambda column: _order_vote(sheet, column, machines), reverse=True)
    if not _is_tidy(sheet) and len(sheet.table.rows) >= _MANY_ROWS and not sheet.free("job", "order"):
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


def _order_vote(sheet: Sheet, column: HeadedColumn, machines: list[HeadedColumn]) -> tuple[int, ...]:
    headed = [each for each in (sheet.holder("step", "number"), *sheet.free("step", "operation")) if each]
    numbered = [each for each in headed if each.is_numbered]
    steps = numbered or [each for each in sheet.free(None, "row") if each not in machines]
    groups = column.repeats and len(set(column.carried)) > 1
    stepping = max((_step_vote(step, column) for step in steps if step is not column), default=0)
    names_machines = column.machine_likeness > 0 and not sheet.holder("machine") and not sheet.free("machine")
    if holds_order_and_step(column) and not headed and not machines and not names_machines:
        return (True, _COUNTS_UP, True, True, len(column.texts))
    return (
        not (names_machines and not machines),
        stepping if groups or not (column.repeats or column.counts_rows) else 0,
        groups and column.is_grouped,
        not column.holds_numbers or groups,
        len(set(column.carried)) if groups and column.is_grouped else 0,
        column.carried == sorted(column.carried, key=natural_order),
    )


def _step_vote(step: HeadedColumn, owner: HeadedColumn) -> int:
    if not step.is_numbered or step.machine_likeness == 2 or not step.varies_within(owner):
        return 0
    if step.counts_up_within(owner):
        return _COUNTS_UP
    if step.rises_within(owner):
        return _RISES
    return _SHUFFLED if step.counts_in_tens and _starts_alike(step, owner) else 0


def _starts_alike(step: HeadedColumn, owner: HeadedColumn) -> bool:
    """Whether most orders begin with the same number, and none has a number twice."""
    firsts = Counter(min(map(natural_order, texts)) for texts in step.by(owner))
    # Of a long table that is sorted by something else, only some steps of each order are in view.
    is_partial = len(owner.texts) < len(owner.table.rows) and not owner.is_grouped
    return (is_partial or 3 * max(firsts.values()) > 2 * firsts.total()) and not _repeats_within(step, owner)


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
        and (step.is_grouped or _labels_of(step))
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
    rivals = [each for each in candidates[1:] if votes[each][:3] == votes[best][:3]]
    if not best.holds_numbers and votes[best][1] < _COUNTS_UP:
        rivals = [each for each in rivals if each.repeats or each in worded]
    is_carried = votes[best][1] == _COUNTS_UP or (
        _is_tidy(sheet) and (votes[best][2] or candidates == [best])
    )
    is_carried |= _is_tidy(sheet) and worded == [best] and bool(machines)
    is_carried &= len(best.values) > 1 or candidates == [best]
    if is_carried and votes[best][0] and not rivals:
        sheet.roles[best] = "job"
    else:
        sheet.ask("job", candidates, optional=True)


def _route_card_steps(sheet: Sheet, candidates: list[HeadedColumn]) -> HeadedColumn | None:
    """With nothing that groups the rows, 10, 20, 30 are the steps of one order."""
    if len(sheet.table.rows) < 2 or any(
        each.repeats and each.is_grouped and each.values[1:] for each in candidates
    ):
        return None
    tens = [column for column in candidates if column.counts_in_tens and not column.repeats and column.header]
    return next((each for each in tens if each.texts == sorted(each.texts, key=natural_order)), None)


def _groups_steps(column: HeadedColumn, step: HeadedColumn) -> bool:
    """Whether it parts the steps into several orders, and is no more than a fact of each step."""
    several = len(set(column.carried)) > 1
    return several and column.is_grouped and step.varies_within(column) and not column.holds_numbers


def _match_step(sheet: Sheet, owner: HeadedColumn | None, machines: list[HeadedColumn]) -> None:
    headed = [column for column in sheet.free("step", "operation") if column.is_numbered]
    headed.sort(key=lambda column: column.meaning != "step")
    if sheet.table.own:
        headed = sheet.free("step") or sheet.free("number") or headed
    # One that never changes within an order, as SAP's "Sequence", gives way to one that does.
    varying = [column for column in headed if owner and column.varies_within(owner)]
    unheaded = [each for each in sheet.free(None, "row", "job", "order", "priority") if each not in machines]
    votes = {column: _step_vote(column, owner) if owner else 0 for column in unheaded}
    rising = [column for column in unheaded if votes[column]]
    rising.sort(key=lambda each: (votes[each] == _COUNTS_UP, each.counts_in_tens, votes[each]), reverse=True)
    sheet.suggest("step", [*(varying or headed), *rising])
    if headed and (varying or not rising or sheet.table.own):
        best, *others = headed if sheet.table.own else varying or headed
        rivals = [each for each in others if owner and varying and _orders_differently(best, each, owner)]
        if rivals and not sheet.table.own:
            sheet.ask("step", [best, *rivals])
            return
        sheet.roles[best] = "step"
        sheet.harmless.update(column for column in headed if column.evidence >= Evidence.WORDS)
    elif owner and rising:
        _step_by_cells(sheet, owner, rising, votes)
    elif named := sheet.free("step"):
        sheet.roles[named[0]] = "step"


def _step_by_cells(
    sheet: Sheet, owner: HeadedColumn, rising: list[HeadedColumn], votes: dict[HeadedColumn, int]
) -> None:
    best = rising[0]
    nameless = [column for column in rising if not column.header]
    counting = [column for column in rising if votes[column] == _COUNTS_UP]
    if nameless and (counting or sheet.table.header_row or nameless[0].holds_words):
        first = min(nameless, key=lambda column: (column not in counting, column.at))
        sheet.roles[first] = "step"
    elif counting and not any(_orders_differently(best, each, owner) for each in counting[1:]):
        sheet.roles[best] = "step"
    elif counting or any(
        _may_hold_choices(column, owner) or column.meaning or votes[column] == _SHUFFLED for column in rising
    ):
        sheet.ask("step", rising, optional=True)
    # Other numbers that merely rise say no more than the order of the rows.


def _orders_differently(first: HeadedColumn, second: HeadedColumn, owner: HeadedColumn) -> bool:
    rows = zip(owner.carried, first.texts, second.texts, strict=True)
    keys = {(order, natural_order(a), natural_order(b)) for order, a, b in rows if a and b}
    by_first = sorted(keys)
    by_second = sorted(keys, key=lambda key: (key[0], key[2], key[1]))
    return by_first != by_second or len({key[:2] for key in keys}) < len(keys)


def _may_hold_choices(column: HeadedColumn, owner: HeadedColumn) -> bool:
    return not column.holds_numbers and _repeats_within(column, owner)


def _repeats_within(column: HeadedColumn, owner: HeadedColumn) -> bool:
    return any(len(set(texts)) < len(texts) for texts in column.by(owner))


def _match_operation(sheet: Sheet, owner: HeadedColumn | None, machines: list[HeadedColumn]) -> None:
    """With no step number, rows that name the same operation are choices, so its name matters."""
    if sheet.holder("operation") or sheet.has_none("operation"):
        return
    named = [*sheet.free("operation"), *sheet.free("name"), *sheet.free("step")]
    if owner and not sheet.table.own:
        # To Odoo, a work order is one step of a manufacturing order.
        named += [
            column for column in sheet.free("order") if column.varies_within(owner) and column.holds_words
        ]
        steady = [each for each in named if each.meaning == "name" and not each.varies_within(owner)]
        named = [each for each in named if each not in steady or not owner.repeats]
    named = [column for column in named if sheet.table.own or not column.is_numbered or column.holds_words]
    if named:
        sheet.roles[named[0]] = "operation"
        return
    if owner is None or sheet.holder("step", "number"):
        return
    has_where = machines or sheet.holder("machine", "centre") or sheet.free("machine")
    worded = [each for each in sheet.free(None) if each.holds_words and each.varies_within(owner)]
    worded = [each for each in worded if each not in machines and not each.holds_states]
    choices = [column for column in worded if _repeats_within(column, owner)]
    if has_where and len(worded) == 1 and _is_tidy(sheet) and (machines or not choices):
        sheet.roles[worded[0]] = "operation"
    elif has_where and choices and _is_tidy(sheet) and not sheet.has_none("step"):
        sheet.ask("step", choices, optional=True)


def _labels_of(column: HeadedColumn) -> list[str]:
    """Its cells, if each holds both a job and a step."""
    rows = labelled_rows(column.table, column.at)
    labels = [text for row in rows if (text := text_of(row.cells[column.at]))]
    return labels if unpack_labels(labels) else []


def _find_packed_labels(sheet: Sheet) -> None:
    """O12 names job 1 and its step 2."""
    job = sheet.holder("job", "part")
    step = sheet.holder("step", "number", "operation")
    column = step if job is None else job if step is None else None
    if job is not None and not sheet.holder("step", "number") and sheet.roles[job] == "job":
        _ask_about_step_in_order(sheet, job)
    if (
        column is None
        or column in (*sheet.answered, *sheet.in_question)
        or sheet.roles[column] == "part"
        or sheet.table.own
    ):
        return
    if job is None and sheet.has_none("job"):
        return
    labels = _labels_of(column)
    # Under "Job", A-1 and A-2 may as well be two jobs.
    is_plain_job = column is job and (column.meaning is not None or not _is_tidy(sheet))
    if labels and (not is_plain_job or all(map(_EVIDENT_LABEL.fullmatch, labels))):
        sheet.roles[column] = "label"


def holds_order_and_step(column: HeadedColumn) -> bool:
    """No two rows are alike, but the cells part into a few orders, each with its steps 1, 2, 3."""
    is_named = column.holds_words or column.holds_lists_of_numbers
    labels = {} if column.repeats or not is_named else unpack_labels(column.texts) or {}
    orders = {order for order, _step in labels.values()}
    return 1 < len(orders) < len(labels) and all(step < 1000 for _order, step in labels.values())


def _ask_about_step_in_order(sheet: Sheet, job: HeadedColumn) -> None:
    is_evident = all(map(_EVIDENT_LABEL.fullmatch, job.texts)) or (job.meaning is None and _is_tidy(sheet))
    if sheet.table.own or (is_evident and job not in sheet.answered) or not holds_order_and_step(job):
        return
    why = _('"{text}" may be an order, or an order and its step').format(text=job.texts[0][:60])
    options = {"yes": _("Yes: it ends in the step's number"), "no": _("No: each row is an order")}
    key = f"step_in_order:{sheet.table.name}"
    label = sheet.table.about(_("The order's number holds the step"))
    problem = Problem(sheet.table.place(None, job.at), why)
    sheet.has_step_in_order = sheet.guesses.ask(key, label, options, problem, meanwhile="yes") == "yes"


def _is_tidy(sheet: Sheet) -> bool:
    machines = plain_machine_columns(sheet)
    return len(sheet.columns) - max(0, len(machines) - 2) <= TIDY_WIDTH
