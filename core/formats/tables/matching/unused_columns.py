"""Accounts for the columns that no field wants. One that may change the plan becomes a question."""

import re

from core.formats.guesses import listed
from core.formats.sheets.cells import fold, is_number, text_of
from core.formats.tables.export_words import flag_of, is_centre, state_of
from core.formats.tables.fields import FIELDS, PROGRESS
from core.formats.tables.matching.column_questions import ColumnQuestion, ask_about_column
from core.formats.tables.matching.headed_column import HeadedColumn
from core.formats.tables.matching.matcher import SAME_FIELD, ColumnMatcher
from core.formats.tables.values.time_formats import format_code, format_in, is_time_unit
from core.formats.tables.vocabulary import key_of, meaning_of, names_time
from core.i18n import _
from core.model.problems import Problem

_NUMBERS = ("time", "fixed", "quantity", "per", "done", "due", "count")
_OF_ROUTINGS = ("time", "days", "step", "quantity", "machine")
_SUMMARIES = ("step", "machine", "time", "fixed", "lead", "days", "worker", "scrap")
"""Among the orders, these only say where an order is now, or sum up its routing."""
_DESCRIBING = (
    None,
    "inert",
    "measure",
    "name",
    "material",
    "order",
    "job",
    "part",
    "routing",
    "due",
    "scheduled",
)
_IDENTIFIER = re.compile(r"\b(id|no|nr|num|number|code|key|index)$|编号|编码|代码|号$")


def keep_order_details(matcher: ColumnMatcher) -> None:
    """Gives the role "detail" to the words and dates that describe an order, so that they stay with it."""
    owner = matcher.column_for("job", "part")
    kind = matcher.table.kind
    lists_orders = (
        kind == "routings" and matcher.column_for("job") and matcher.column_for("machine", "centre")
    )
    if owner is None or not (kind == "orders" or lists_orders):
        return
    for column in matcher.free(*_DESCRIBING):
        is_name = column.cells and column.meaning in ("order", "part")
        is_text = is_name or not all(map(is_number, column.cells))
        is_of_order = kind == "orders" or not (column.varies_within(owner) or column.holds_dates)
        if column.header and is_text and is_of_order and column not in matcher.in_question:
            matcher.roles[column] = "detail"


def ask_about_unused_columns(matcher: ColumnMatcher) -> None:
    """Asks one question for all of a table's unused columns that may matter. Each can be answered alone."""
    table = matcher.table
    guesses = matcher.guesses
    dealt_with = {*matcher.answered, *matcher.in_question, *matcher.harmless}
    unused = [
        each
        for each in matcher.columns
        if table.roles[each.at] in ("ignore", "detail") and each not in dealt_with
    ]
    questions = [question for column in unused if (question := _question_about(matcher, column))]
    key = f"other_columns:{table.name}"
    if len(questions) == 1 and guesses.given(key) is None:
        ask_about_column(table, guesses, questions[0])
    elif questions:
        names = listed([f'"{table.heading(question.column)}"' for question in questions], 30)
        cause = _("these columns are not read, but may change the plan: {columns}").format(columns=names)
        why = Problem(table.place(about=[question.column for question in questions]), cause)
        label = table.about(_("Columns not read"))
        if guesses.ask(key, label, {"ignore": _("Leave them out")}, why, assume="") == "ignore":
            for question in questions:
                guesses.remember(table.column_key(question.column), table.roles[question.column])


def _question_about(matcher: ColumnMatcher, column: HeadedColumn) -> ColumnQuestion | None:
    table = matcher.table
    meaning = column.meaning
    if column.is_blank_or_zero or (table.header_row and not column.header):
        return None
    if column.vetoed and FIELDS[column.vetoed].tables and not matcher.column_for(column.vetoed):
        why = _('the header says "{field}", but the cells do not').format(
            field=_(FIELDS[column.vetoed].label)
        )
        return None if column.holds_ticks else ColumnQuestion(column.at, why, (column.vetoed,))
    if meaning is None:
        question = _by_cells(matcher, column)
        if question is None or _may_matter(matcher, column):
            return question
        owner = matcher.column_for("job")
        if owner and column.holds_dates and column.depends_on(owner):
            matcher.guesses.note(table.place(None, column.at), question.why)
        return None
    if (
        meaning in ("scheduled", "to")
        and table.kind in ("orders", "routings")
        and not _has_due_dates(matcher)
    ):
        is_end = re.search("end|finish|结束|完", column.words) and column.holds_dates
        return ColumnQuestion(column.at, _("these dates may be the due dates"), ("due",)) if is_end else None
    if meaning == "from" and table.kind == "machines":
        return ColumnQuestion(column.at, _("this may be when each machine becomes free"), ("free_from",))
    if meaning == "spent" and table.kind == "routings" and not _has_progress(matcher):
        return ColumnQuestion(
            column.at, _("work has been booked, but no column says which steps are finished"), ()
        )
    if meaning == "limit" and "times" not in table.roles:
        matcher.guesses.note(
            table.place(None, column.at), _("this is an upper limit, which a plan cannot keep to")
        )
    if meaning in ("time", "quantity", "machine", "step") and meaning in _chosen_fields(matcher):
        # The planner has chosen another column for it, but a second time may be the setup.
        if meaning == "time" and not matcher.column_for("fixed"):
            why = _("this column is not read, but may change the plan")
            matcher.guesses.note(table.place(None, column.at), why)
        return None
    likely = FIELDS[meaning].likely
    if likely is None or _is_harmless(matcher, column, meaning):
        if meaning in ("capacity", "efficiency", "labour", "spent"):
            matcher.guesses.note(table.place(None, column.at), _("this column is not used"))
        return None
    return ColumnQuestion(column.at, _("this column is not read, but may change the plan"), likely)


def _chosen_fields(matcher: ColumnMatcher) -> set[str]:
    return {SAME_FIELD.get(role, role) for role in matcher.answered.values()}


def _may_matter(matcher: ColumnMatcher, column: HeadedColumn) -> bool:
    """Once the planner has named the main fields, only a status or a quantity could still spoil the plan."""
    if not {"job", "step", "machine", "time"} <= _chosen_fields(matcher) or _looks_like_status(
        matcher, column
    ):
        return True
    owner = matcher.column_for("job", "label")
    is_for_lot = matcher.guesses.given(f"basis:{matcher.table.name}") == "lot"
    has_quantity = is_for_lot or matcher.column_for("quantity", "step_quantity")
    if owner is None or has_quantity or not column.holds_whole_numbers:
        return False
    lengths = {len(text_of(cell)) for cell in column.values}
    return len(lengths) > 1 and not column.varies_within(owner)


def _is_harmless(matcher: ColumnMatcher, column: HeadedColumn, meaning: str) -> bool:
    table = matcher.table
    texts = {text_of(cell) for cell in column.values if flag_of(cell) is not False}
    if table.kind not in ("routings", "orders") and meaning in _OF_ROUTINGS:
        return meaning != "time" or table.kind != "machines"
    if table.kind == "orders" and meaning in _SUMMARIES:
        return True
    if "times" in table.roles and key_of(column.header) in ("min", "minimum"):
        return True  # the least of the machines' times
    match meaning:
        case "efficiency":
            return texts <= {"1", "100", "100%", "100.0", "100.00"}
        case "capacity" | "count" | "per" | "lot_size" | "cavities" | "crew" if texts <= {"1", "1.0", "1.00"}:
            return True
        case "unread":
            return texts <= {"1", "1.0", "1.00"} and re.search("concurrent|per", column.words) is not None
        case "capacity":
            return table.kind != "machines" and names_time(column.name)
        case "count":
            return "times" in table.roles or (
                table.kind == "routings" and meaning_of(column.header) == "inert"
            )
        case "status":
            return all(state_of(cell) == "open" for cell in column.values)
        case "quantity":
            return texts == {"1"} or re.match("amount|count|units|sales", column.words) is not None
        case "labour":
            return _is_never_longer(matcher, column)
        case "outside":
            return matcher.column_for("outside") is not None and not column.holds_ticks
        case "machine":
            names_others = not is_centre(column.name) and _names(matcher, column, "machine")
            return not names_others and _follows(matcher, column, "machine")
        case "step":
            return not column.holds_numbers or _follows(matcher, column, "step")
    return False


def _by_cells(matcher: ColumnMatcher, column: HeadedColumn) -> ColumnQuestion | None:
    """For an unknown header."""
    kind = matcher.table.kind
    at = column.at
    why = _("this column is not read, but its cells look like {what}")
    values = [cell for cell in column.values if flag_of(cell) is not False]
    if values and all(is_time_unit(cell) or format_code(cell) for cell in values):
        return ColumnQuestion(at, why.format(what=_("units of time")), ("unit", "format"))
    if kind not in ("routings", "orders", "progress", "machines"):
        return None
    if kind != "machines" and _looks_like_status(matcher, column):
        return ColumnQuestion(at, why.format(what=_("a status")), ("status",))
    if column.holds_ticks:
        return ColumnQuestion(at, why.format(what=_("ticks")), ("outside", "status", "once"))
    if column.holds_dates:
        if kind == "routings" and "" in column.texts and not _has_progress(matcher):
            return ColumnQuestion(
                at, why.format(what=_("a status")), ("actual_end", "actual_start", "due", "release")
            )
        is_undated = kind != "machines" and not _has_due_dates(matcher)
        return ColumnQuestion(at, why.format(what=_("due dates")), ("due", "release")) if is_undated else None
    if column.holds_numbers or column.holds_lists_of_numbers:
        if _IDENTIFIER.search(column.words) or column.counts_rows:
            return None
        return ColumnQuestion(at, why.format(what=_("times or quantities")), _NUMBERS)
    if kind == "routings" and _names(matcher, column, "machine"):
        return ColumnQuestion(at, why.format(what=_("machines")), ("machine", "after"))
    if kind != "machines" and _names(matcher, column, "job"):
        return ColumnQuestion(at, why.format(what=_("other orders")), ("after", "parent"))
    return None


def _looks_like_status(matcher: ColumnMatcher, column: HeadedColumn) -> bool:
    owner = matcher.column_for("job")
    if owner is None or _has_progress(matcher) or "times" in matcher.table.roles:
        return column.holds_states
    return column.holds_states or column.passes_through_phases(owner, matcher.column_for("step", "number"))


def _has_due_dates(matcher: ColumnMatcher) -> bool:
    return "due" in matcher.table.roles or (
        matcher.table.kind == "routings" and "orders" in matcher.context.kinds
    )


def _has_progress(matcher: ColumnMatcher) -> bool:
    return matcher.column_for(*PROGRESS) is not None


def _main_column(matcher: ColumnMatcher, role: str) -> HeadedColumn | None:
    return matcher.column_for(role, *(other for other, main in SAME_FIELD.items() if main == role))


def _names(matcher: ColumnMatcher, column: HeadedColumn, role: str) -> bool:
    """Whether most of its cells name what the column with that role does, without merely repeating it."""
    main = _main_column(matcher, role)
    if main is None or main.texts == column.texts:
        return False
    firsts = [fold(re.split("[,;]", text_of(cell))[0]) for cell in column.values]
    return 2 * sum(name in main.names for name in firsts) >= len(firsts)


def _follows(matcher: ColumnMatcher, column: HeadedColumn, role: str) -> bool:
    """Whether the column with that role, and the order, already tell this one's cell."""
    main = _main_column(matcher, role)
    owner = matcher.column_for("job", "part")
    if main is None:
        return False
    seen: dict[tuple[str, str], str] = {}
    for at, (key, text) in enumerate(zip(main.texts, column.texts, strict=True)):
        if key and text and seen.setdefault((key, owner.filled_down[at] if owner else ""), text) != text:
            return False
    return True


def _is_never_longer(matcher: ColumnMatcher, labour: HeadedColumn) -> bool:
    """Labour within the machine's time does not lengthen a step."""

    time = matcher.column_for("time")
    if time is None or format_in(labour.header).unit != format_in(time.header).unit:
        return False
    return all(own <= whole for own, whole in zip(labour.amounts, time.amounts, strict=True))
