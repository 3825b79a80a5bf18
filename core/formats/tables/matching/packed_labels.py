"""Finds a column whose cells each name both an order and its step, as O12 and WO7-20 do."""

import re

from core.formats.sheets.cells import text_of
from core.formats.tables.matching.headed_column import HeadedColumn
from core.formats.tables.matching.matcher import ColumnMatcher
from core.formats.tables.matching.wide_layout import is_tidy
from core.formats.tables.values.labels import labelled_rows, unpack_labels
from core.i18n import _
from core.model.problems import Problem

_EVIDENT_LABEL = re.compile(r"[jJ]\d{4}|[oO]\d[\d,.]+|.+\d\W?[oO][pP]?\d+")


def packed_labels(column: HeadedColumn) -> list[str]:
    """Returns the column's cells if each holds both a job and a step, and else nothing."""
    rows = labelled_rows(column.table, column.at)
    labels = [text for row in rows if (text := text_of(row.cells[column.at]))]
    return labels if unpack_labels(labels) else []


def find_packed_labels(matcher: ColumnMatcher) -> None:
    """Gives the role "label" to a column whose cells name a job and its step, as O12 does."""
    job = matcher.column_for("job", "part")
    step = matcher.column_for("step", "number", "operation")
    column = None if job and step else job or step
    if job is not None and not matcher.column_for("step", "number") and matcher.roles[job] == "job":
        _ask_about_step_in_order(matcher, job)
    if column is None or matcher.table.own:
        return
    if column in (*matcher.answered, *matcher.in_question) or matcher.roles[column] == "part":
        return
    if job is None and matcher.has_none("job"):
        return
    labels = packed_labels(column)
    # Under "Job", A-1 and A-2 may as well be two jobs.
    is_plain_job = column is job and (column.meaning is not None or not is_tidy(matcher))
    if labels and (not is_plain_job or all(map(_EVIDENT_LABEL.fullmatch, labels))):
        matcher.roles[column] = "label"


def holds_order_and_step(column: HeadedColumn) -> bool:
    """Whether no two cells are alike, but they part into a few orders with their steps 1, 2, 3."""
    is_named = column.holds_words or column.holds_lists_of_numbers
    labels = {} if column.repeats or not is_named else unpack_labels(column.texts) or {}
    orders = {order for order, _step in labels.values()}
    return 1 < len(orders) < len(labels) and all(step < 1000 for _order, step in labels.values())


def _ask_about_step_in_order(matcher: ColumnMatcher, job: HeadedColumn) -> None:
    is_evident = all(map(_EVIDENT_LABEL.fullmatch, job.texts)) or (job.meaning is None and is_tidy(matcher))
    if matcher.table.own or (is_evident and job not in matcher.answered) or not holds_order_and_step(job):
        return
    why = _('"{text}" may be an order, or an order and its step').format(text=job.texts[0][:60])
    options = {"yes": _("Yes: it ends in the step's number"), "no": _("No: each row is an order")}
    key = f"step_in_order:{matcher.table.name}"
    label = matcher.table.about(_("The order's number holds the step"))
    problem = Problem(matcher.table.place(None, job.at), why)
    matcher.has_step_in_order = matcher.guesses.ask(key, label, options, problem, assume="yes") == "yes"
