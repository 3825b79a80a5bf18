"""Accounts for the columns that no field wants. One that may change the plan becomes a question."""

import re

from core.formats.guesses import listed
from core.formats.sheets.cells import fold, is_number, text_of
from core.formats.tables.export_words import flag_of, is_centre, state_of
from core.formats.tables.fields import FIELDS, PROGRESS
from core.formats.tables.matching.doubts import Doubt, ask_about_column
from core.formats.tables.matching.meanings import HeadedColumn
from core.formats.tables.matching.sheet import SAME_FIELD, Sheet
from core.formats.tables.values.time_formats import format_code, format_in, is_time_unit
from core.formats.tables.vocabulary import key_of, meaning_of, names_time
from core.i18n import _
from core.model.problems import Problem

_TIMES = ("fixed", "teardown", "wait", "time")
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


def keep_texts(sheet: Sheet) -> None:
    """Gives the role "detail" to the words and dates that describe an order, so that they stay with it."""
    owner = sheet.holder("job", "part")
    kind = sheet.table.kind
    lists_orders = kind == "routings" and sheet.holder("job") and sheet.holder("machine", "centre")
    if owner is None or not (kind == "orders" or lists_orders):
        return
    for column in sheet.free(*_DESCRIBING):
        is_name = column.cells and column.meaning in ("order", "part")
        is_text = is_name or not all(map(is_number, column.cells))
        is_of_order = kind == "orders" or not (column.varies_within(owner) or column.holds_dates)
        if column.header and is_text and is_of_order and column not in sheet.in_question:
            sheet.roles[column] = "detail"


def account_for_unread(sheet: Sheet) -> None:
    """Asks one question for all of a table's unused columns that may matter. Each can be answered alone."""
    table = sheet.table
    guesses = sheet.guesses
    dealt_with = {*sheet.answered, *sheet.in_question, *sheet.harmless}
    unused = [
        each
        for each in sheet.columns
        if table.roles[each.at] in ("ignore", "detail") and each not in dealt_with
    ]
    questions = [question for column in unused if (question := _question_about(sheet, column))]
    key = f"other_columns:{table.name}"
    if len(questions) == 1 and guesses.given(key) is None:
        ask_about_column(table, guesses, questions[0])
    elif questions:
        names = listed([f'"{table.heading(question.column)}"' for question in questions], 30)
        cause = _("these columns are not read, but may change the plan: {columns}").format(columns=names)
        why = Problem(table.place(about=[question.column for question in questions]), cause)
        label = table.about(_("Columns not read"))
        if guesses.ask(key, label, {"ignore": _("Leave them out")}, why, meanwhile="") == "ignore":
            for question in questions:
                guesses.remember(table.column_key(question.column), table.roles[question.column])


def _question_about(sheet: Sheet, column: HeadedColumn) -> Doubt | None:
    table = sheet.table
    meaning = column.meaning
    if column.says_nothing or (table.header_row and not column.header):
        return None
    if column.vetoed and FIELDS[column.vetoed].tables and not sheet.holder(column.vetoed):
        why = _('the header says "{field}", but the cells do not').format(
            field=_(FIELDS[column.vetoed].label)
        )
        return None if column.holds_ticks else Doubt(column.at, why, (column.vetoed,))
    if meaning is None:
        doubt = _by_cells(sheet, column)
        if doubt is None or _may_matter(sheet, column):
            return doubt
        owner = sheet.holder("job")
        if owner and column.holds_dates and column.is_told_by(owner):
            sheet.guesses.note(table.place(None, column.at), doubt.why)
        return None
    if meaning in ("scheduled", "to") and table.kind in ("orders", "routings") and not _has_due_dates(sheet):
        is_end = re.search("end|finish|结束|完", column.words) and column.holds_dates
        return Doubt(column.at, _("these dates may be the due dates"), ("due",)) if is_end else None
    if meaning == "from" and table.kind == "machines":
        return Doubt(column.at, _("this may be when each machine becomes free"), ("free_from",))
    if meaning == "spent" and table.kind == "routings" and not _has_progress(sheet):
        return Doubt(column.at, _("work has been booked, but no column says which steps are finished"), ())
    if meaning == "limit" and "times" not in table.roles:
        sheet.guesses.note(
            table.place(None, column.at), _("this is an upper limit, which a plan cannot keep to")
        )
    if meaning in ("time", "quantity", "machine", "step") and meaning in _chosen_fields(sheet):
        # The planner has chosen another column for it, but a second time may be the setup.
        if meaning == "time" and not sheet.holder("fixed"):
            why = _("this column is not read, but may change the plan")
            sheet.guesses.note(table.place(None, column.at), why)
        return None
    likely = FIELDS[meaning].likely
    if likely is None or _is_harmless(sheet, column, meaning):
        if meaning in ("capacity", "efficiency", "labour", "spent"):
            sheet.guesses.note(table.place(None, column.at), _("this column is not used"))
        return None
    return Doubt(column.at, _("this column is not read, but may change the plan"), likely)


def _chosen_fields(sheet: Sheet) -> set[str]:
    return {SAME_FIELD.get(role, role) for role in sheet.answered.values()}


def _may_matter(sheet: Sheet, column: HeadedColumn) -> bool:
    """Once the planner has named the main fields, only a status or a quantity could still spoil the plan."""
    if not {"job", "step", "machine", "time"} <= _chosen_fields(sheet) or _looks_like_status(sheet, column):
        return True
    owner = sheet.holder("job", "label")
    is_for_lot = sheet.guesses.given(f"basis:{sheet.table.name}") == "lot"
    has_quantity = is_for_lot or sheet.holder("quantity", "step_quantity")
    if owner is None or has_quantity or not column.holds_whole_numbers:
        return False
    lengths = {len(text_of(cell)) for cell in column.values}
    return len(lengths) > 1 and not column.varies_within(owner)


def _is_harmless(sheet: Sheet, column: HeadedColumn, meaning: str) -> bool:
    table = sheet.table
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
            return _is_never_longer(sheet, column)
        case "outside":
            return sheet.holder("outside") is not None and not column.holds_ticks
        case "machine":
            names_others = not is_centre(column.name) and _names(sheet, column, "machine")
            return not names_others and _follows(sheet, column, "machine")
        case "step":
            return not column.holds_numbers or _follows(sheet, column, "step")
    return False


def _by_cells(sheet: Sheet, column: HeadedColumn) -> Doubt | None:
    """For an unknown header."""
    kind = sheet.table.kind
    at = column.at
    why = _("this column is not read, but its cells look like {what}")
    values = [cell for cell in column.values if flag_of(cell) is not False]
    if values and all(is_time_unit(cell) or format_code(cell) for cell in values):
        return Doubt(at, why.format(what=_("units of time")), ("unit", "format"))
    if kind not in ("routings", "orders", "progress", "machines"):
        return None
    if kind != "machines" and _looks_like_status(sheet, column):
        return Doubt(at, why.format(what=_("a status")), ("status",))
    if column.holds_ticks:
        return Doubt(at, why.format(what=_("ticks")), ("outside", "status", "once"))
    if column.holds_dates:
        if kind == "routings" and "" in column.texts and not _has_progress(sheet):
            return Doubt(at, why.format(what=_("a status")), ("actual_end", "actual_start", "due", "release"))
        is_undated = kind != "machines" and not _has_due_dates(sheet)
        return Doubt(at, why.format(what=_("due dates")), ("due", "release")) if is_undated else None
    if column.holds_numbers or column.holds_lists_of_numbers:
        if _IDENTIFIER.search(column.words) or column.counts_rows:
            return None
        return Doubt(at, why.format(what=_("times or quantities")), _NUMBERS)
    if kind == "routings" and _names(sheet, column, "machine"):
        return Doubt(at, why.format(what=_("machines")), ("machine", "after"))
    if kind != "machines" and _names(sheet, column, "job"):
        return Doubt(at, why.format(what=_("other orders")), ("after", "parent"))
    return None


def _looks_like_status(sheet: Sheet, column: HeadedColumn) -> bool:
    owner = sheet.holder("job")
    if owner is None or _has_progress(sheet) or "times" in sheet.table.roles:
        return column.holds_states
    return column.holds_states or column.passes_through_phases(owner, sheet.holder("step", "number"))


def _has_due_dates(sheet: Sheet) -> bool:
    return "due" in sheet.table.roles or (sheet.table.kind == "routings" and "orders" in sheet.context.kinds)


def _has_progress(sheet: Sheet) -> bool:
    return sheet.holder(*PROGRESS) is not None


def _holder(sheet: Sheet, role: str) -> HeadedColumn | None:
    return sheet.holder(role, *(other for other, main in SAME_FIELD.items() if main == role))


def _names(sheet: Sheet, column: HeadedColumn, role: str) -> bool:
    """Whether most of its cells name what the column with that role does, without merely repeating it."""
    holder = _holder(sheet, role)
    if holder is None or holder.texts == column.texts:
        return False
    firsts = [fold(re.split("[,;]", text_of(cell))[0]) for cell in column.values]
    return 2 * sum(name in holder.names for name in firsts) >= len(firsts)


def _follows(sheet: Sheet, column: HeadedColumn, role: str) -> bool:
    """Whether the column with that role, and the order, already tell this one's cell."""
    holder = _holder(sheet, role)
    owner = sheet.holder("job", "part")
    if holder is None:
        return False
    seen: dict[tuple[str, str], str] = {}
    for at, (key, text) in enumerate(zip(holder.texts, column.texts, strict=True)):
        if key and text and seen.setdefault((key, owner.carried[at] if owner else ""), text) != text:
            return False
    return True


def _is_never_longer(sheet: Sheet, labour: HeadedColumn) -> bool:
    """Labour within the machine's time does not lengthen a step."""

    time = sheet.holder("time")
    if time is None or format_in(labour.header).unit != format_in(time.header).unit:
        return False
    return all(own <= whole for own, whole in zip(labour.amounts, time.amounts, strict=True))
