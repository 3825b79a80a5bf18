"""Accounts for every column: one that is left out, and may change the plan, becomes a question."""

import re

from core.formats.guesses import Guesses, listed
from core.formats.sheets.cells import Cell, fold, is_mark, is_number, text_of
from core.formats.tables.detect.doubts import Doubt, doubts_of, rivals_of
from core.formats.tables.detect.meanings import Meanings, holds_dates, holds_states, holds_time_lists
from core.formats.tables.export_words import flag_of, is_centre, names_time, state_of, words_of
from core.formats.tables.roles import PROGRESS, ROLES, ROLES_OF
from core.formats.tables.table import Row, Table
from core.formats.tables.values.time_formats import format_code, format_in, is_time_unit
from core.formats.tables.vocabulary import is_broad, key_of, loose_meaning, meaning_of
from core.i18n import _
from core.model.problems import Problem

_TIMES = ("fixed", "teardown", "wait", "time")
_NUMBERS = ("time", "fixed", "quantity", "per", "done", "due", "count")
# By meaning, the roles that a column which may change the plan is likely to have.
_LIKELY = {
    **{
        role: (role,)
        for role in (
            *("unit", "format", "per", "status", "done", "remaining", "after", "next", "parent", "outside"),
            *("lead", "wait", "move", "teardown", "worker", "tool", "efficiency", "speed", "step", "line"),
        )
    },
    **dict.fromkeys(("time", "fixed", "labour", "days"), _TIMES),
    **dict.fromkeys(("capacity", "count"), ("count",)),
    "quantity": ("quantity", "per", "step_quantity"),
    "lot_size": ("per", "quantity"),
    "machine": ("machine",),
    "unread": (),
}
_IDENTIFIER = re.compile(r"\b(id|no|nr|num|number|code|key|index)$|编号|编码|代码|号$")


def account_for_columns(table: Table, said: Meanings, guesses: Guesses) -> None:
    settled = {at for role in ("time", "quantity") for at in rivals_of(table, said, role)}
    doubts = [doubt for doubt in doubts_of(table, said) if not _is_answered(table, doubt.column, guesses)]
    for doubt in doubts:
        ask_about_column(table, guesses, doubt)
    unused = [
        at
        for at in table.used_columns()
        if table.roles[at] in ("ignore", "detail")
        and at not in settled
        and not _is_answered(table, at, guesses)
    ]
    concerns = [concern for at in unused if (concern := _concern(table, said, at, guesses))]
    unheaded = [at for at in sorted(table.unheaded) if not _is_answered(table, at, guesses)]
    if not concerns and not unheaded:
        return
    key = f"other_columns:{table.name}"
    if guesses.given(key) is None and len(concerns) == 1 and not unheaded:
        ask_about_column(table, guesses, concerns[0])
    elif _confirmed(table, guesses, concerns, unheaded):
        for at in [*unheaded, *(doubt.column for doubt in concerns)]:
            guesses.remember(table.column_key(at), table.roles[at])


def ask_about_column(table: Table, guesses: Guesses, doubt: Doubt, row: Row | None = None) -> None:
    roles = [role for role in (*doubt.roles, "ignore") if role in (*ROLES_OF[table.kind], "ignore")]
    guesses.ask(
        table.column_key(doubt.column),
        table.heading(doubt.column),
        {role: _(ROLES[role]) for role in roles},
        Problem(table.place(row, doubt.column, doubt.rivals), doubt.why),
        meanwhile=table.roles[doubt.column],
    )


def doubt_or_fail(table: Table, guesses: Guesses, doubt: Doubt, row: Row) -> None:
    """For cells that do not fit their column's role: a question, or a fault once the role was chosen."""
    if table.own or _is_answered(table, doubt.column, guesses):
        table.fail(row, doubt.column, doubt.why)
    else:
        ask_about_column(table, guesses, doubt, row)


def _is_answered(table: Table, column: int, guesses: Guesses) -> bool:
    return guesses.given(table.column_key(column)) is not None


def _confirmed(table: Table, guesses: Guesses, concerns: list[Doubt], unheaded: list[int]) -> bool:
    """One question for all of a table's open columns. Each can also be answered by itself."""
    reasons = []
    if unheaded:
        pairs = [f'"{table.heading(at)}" = {_(ROLES[table.roles[at]])}' for at in unheaded]
        reasons.append(
            _("the headers are unknown, so these are guesses: {columns}").format(columns=listed(pairs))
        )
    if concerns:
        names = [f'"{table.heading(doubt.column)}"' for doubt in concerns]
        text = _("these columns are not read, but may change the plan: {columns}")
        reasons.append(text.format(columns=listed(names, 30)))
    about = sorted({*unheaded, *(doubt.column for doubt in concerns)})
    why = Problem(table.place(about=about), _("; ").join(reasons))
    answer = _("That is right; leave the others out") if unheaded else _("Leave them out")
    key, label = f"other_columns:{table.name}", table.about(_("Open columns"))
    return guesses.ask(key, label, {"ignore": answer}, why, meanwhile="") == "ignore"


def _concern(table: Table, said: Meanings, at: int, guesses: Guesses) -> Doubt | None:
    cells = [cell for cell in dict.fromkeys(table.sample(at)) if not _is_nothing(cell)]
    meaning = said[at]
    if not cells or not (table.headers[at] or not table.header_row):
        return None
    if meaning is None:
        return _by_cells(table, at, cells)
    if meaning in ("scheduled", "to") and table.kind == "orders" and "due" not in table.roles:
        is_end = re.search("end|finish|结束|完", words_of(table.headers[at]))
        return Doubt(at, _("these dates may be the due dates"), ("due",)) if is_end else None
    if meaning == "spent" and table.kind == "routings" and not _has_progress(table):
        return Doubt(at, _("work has been booked, but no column says which steps are finished"), ())
    if meaning not in _LIKELY or _is_harmless(table, at, meaning, cells):
        if meaning in ("capacity", "efficiency", "labour", "spent"):
            guesses.note(table.place(None, at), _("this column is not used"))
        return None
    return Doubt(at, _("this column is not read, but may change the plan"), _LIKELY[meaning])


def _is_harmless(table: Table, at: int, meaning: str, cells: list[Cell]) -> bool:
    header, texts = table.headers[at], set(map(text_of, cells))
    if table.kind not in ("routings", "orders") and meaning in (
        "time",
        "days",
        "step",
        "quantity",
        "machine",
    ):
        return meaning != "time" or table.kind != "machines"
    if table.kind == "orders" and meaning in ("step", "machine", "time", "lead", "days", "worker"):
        return True  # where the order is now, or sums of its routing
    if "times" in table.roles and key_of(header) in ("min", "minimum"):
        return True  # the least of the machines' times
    match meaning:
        case "efficiency":
            return texts <= {"1", "100", "100%", "100.0", "100.00"}
        case "capacity" | "count" | "per" | "lot_size" | "unread" if texts <= {"1", "1.0", "1.00"}:
            return meaning != "unread" or bool(
                re.search("crew|concurrent|operators|workers|per|人数", words_of(header))
            )
        case "count":
            return "times" in table.roles or (table.kind == "routings" and meaning_of(header) == "ignore")
        case "status":
            return all(state_of(cell) == "open" for cell in cells)
        case "quantity":
            return (
                (is_broad(header) and "size" not in header.lower())
                or texts == {"1"}
                or _repeats(table, at, "quantity")
            )
        case "labour":
            return _never_longer(table, at)
        case "machine":
            return (is_centre(header) or not _names_machines(table, cells)) and _follows(table, at, "machine")
        case "step":
            return not all(map(is_number, cells)) or _follows(table, at, "step")
    return False


def _by_cells(table: Table, at: int, cells: list[Cell]) -> Doubt | None:
    """For an unknown header."""
    header = table.headers[at]
    why = _("this column is not read, but its cells look like {what}")
    if all(is_time_unit(cell) or format_code(cell) for cell in cells):
        return Doubt(at, why.format(what=_("units of time")), ("unit", "format"))
    if table.kind not in ("routings", "orders", "progress", "machines") and not names_time(header):
        return None
    if table.kind != "machines" and holds_states(cells):
        return Doubt(at, why.format(what=_("a status")), ("status",))
    if all(flag_of(cell) for cell in cells) and not all(map(is_number, cells)):
        return Doubt(at, why.format(what=_("ticks")), ("outside", "status", "once"))
    if holds_dates(table, at):
        if (
            table.kind == "routings"
            and any(row.cells[at] == "" for row in table.rows)
            and not _has_progress(table)
        ):
            return Doubt(at, why.format(what=_("a status")), ("actual_end", "actual_start", "due", "release"))
        undated = table.kind != "machines" and "due" not in table.roles
        return Doubt(at, why.format(what=_("due dates")), ("due", "release")) if undated else None
    if (
        table.holds_times(at)
        or holds_time_lists(table, at)
        or all(re.fullmatch(r"[\d.,:]+ ?[a-z%]{0,4}", text_of(c)) for c in cells)
    ):
        if (
            _IDENTIFIER.search(words_of(header))
            or loose_meaning(header) == "ignore"
            or _counts_rows(table, at)
        ):
            return None
        what = _("times") if names_time(header) else _("times or quantities")
        return Doubt(at, why.format(what=what), _TIMES if names_time(header) else _NUMBERS)
    if table.kind == "routings" and _names_machines(table, cells):
        return Doubt(at, why.format(what=_("machines")), ("machine", "after"))
    if table.kind != "machines" and _names_jobs(table, at, cells):
        return Doubt(at, why.format(what=_("other orders")), ("after", "parent"))
    return None


def _has_progress(table: Table) -> bool:
    return bool(set(PROGRESS) & set(table.roles))


def _is_nothing(cell: Cell) -> bool:
    return flag_of(cell) is False or (is_number(cell) and not text_of(cell).strip("0.,")) or cell == "0%"


def _counts_rows(table: Table, at: int) -> bool:
    texts = [text_of(cell) for cell in table.sample(at)]
    return len(texts) > 3 and any(texts == [str(n + first) for n in range(len(texts))] for first in (0, 1))


def _repeats(table: Table, at: int, role: str) -> bool:
    return all(row.cells[at] == table.cell(row, role) for row in table.rows)


def _follows(table: Table, at: int, role: str) -> bool:
    """Whether the column with that role, and the job, already tell this one's cell."""
    seen: dict[tuple[Cell, ...], Cell] = {}
    for row in table.rows:
        key = table.cell(row, role), table.cell(row, "job" if "job" in table.roles else "part")
        if row.cells[at] != "" and key[0] != "" and seen.setdefault(key, row.cells[at]) != row.cells[at]:
            return False
    return True


def _never_longer(table: Table, at: int) -> bool:
    """Labour within the machine's time does not lengthen a step."""

    def value(cell: Cell) -> float:
        plain = text_of(cell).replace(",", ".")
        return float(plain) if re.fullmatch(r"\d+\.?\d*", plain) else 0 if is_mark(cell) else float("nan")

    time = table.column("time")
    alike = time is not None and format_in(table.headers[at]).unit == format_in(table.headers[time]).unit
    return alike and all(value(row.cells[at]) <= value(table.cell(row, "time")) for row in table.rows)


def _names_machines(table: Table, cells: list[Cell]) -> bool:
    machines = {fold(text_of(cell)) for at in table.columns("machine")[:1] for cell in table.sample(at)}
    return 2 * sum(fold(text_of(cell)) in machines for cell in cells) >= len(cells)


def _names_jobs(table: Table, at: int, cells: list[Cell]) -> bool:
    if "job" not in table.roles or _repeats(table, at, "job"):
        return False
    jobs = {fold(text_of(cell)) for cell in table.filled(table.roles.index("job"))}
    return 2 * sum(fold(re.split("[,;]", text_of(cell))[0]) in jobs for cell in cells) > len(cells)
