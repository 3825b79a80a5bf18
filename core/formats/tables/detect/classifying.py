"""Settles what each table is and what its columns hold: the guess, or the planner's answer."""

from core.formats.guesses import Guesses, translated
from core.formats.json.text import Json
from core.formats.sheets.cells import column_letter, fold, is_error, is_number, text_of
from core.formats.tables.detect.accounting import account_for_columns
from core.formats.tables.detect.headers import LABELS
from core.formats.tables.detect.joining import (
    gives_resources,
    is_named_for_machines,
    join_paired,
    join_resources,
    paired_kinds,
)
from core.formats.tables.detect.kinds import DOUBTFUL, guess_kind, is_list_of_pairs
from core.formats.tables.detect.meanings import column_meanings
from core.formats.tables.detect.reshaping import reshape
from core.formats.tables.detect.roles import Context, guess_roles, mark_lot_size
from core.formats.tables.roles import KINDS, REPEATABLE, ROLES, ROLES_OF
from core.formats.tables.table import Table
from core.formats.tables.vocabulary import meaning_of, sheet_hint
from core.i18n import _
from core.model.problems import Problem

_NAMING = ("job", "part", "step", "label", "operation", "machine", "family")


def classify(tables: list[Table], shop: Json, guesses: Guesses) -> None:
    """`shop` is the one that the tables are added to."""
    _settle_kinds(tables, guesses)
    join_paired(tables, guesses)
    join_resources(tables, guesses)
    kinds = {table.kind for table in tables} | {key for key in ("workers", "tools") if shop.get(key)}
    context = Context(kinds, {fold(part["name"]) for part in shop.get("parts", ())})
    # The routings go first, as their names show what the other tables' columns are.
    for table in sorted(tables, key=lambda table: table.kind != "routings"):
        if table.kind == "routings":
            reshape(table)
        is_matrix = table.kind in ("travel", "setups") and not is_list_of_pairs(table)
        if table.kind in ROLES_OF and not is_matrix:
            _settle_roles(table, context, guesses)
        if table.kind == "routings":
            for names, role in ((context.parts, "part"), (context.machines, "machine")):
                names.update(
                    fold(text_of(cell)) for at in table.columns(role) for cell in set(table.filled(at))
                )


def _settle_kinds(tables: list[Table], guesses: Guesses) -> None:
    paired, options = paired_kinds(tables), translated(KINDS)
    guessed = [paired.get(table.name) or guess_kind(table) for table in tables]
    for at, table in enumerate(tables):
        if guessed[at] == "routings" and not table.own and gives_resources(table, tables):
            guessed[at] = "resources"
        elif (
            guessed[at] == "step_times" and guessed.count("step_times") == 2 and is_named_for_machines(table)
        ):
            guessed[at] = "step_machines"
    has_routings = "routings" in guessed or bool(paired)
    for table, kind in zip(tables, guessed, strict=True):
        key, label = f"sheet:{table.name}", _('The table "{table}" holds').format(table=table.name)
        if table.name != table.sheet and guesses.given(f"sheet:{table.sheet}") == "ignore":
            kind = "ignore"
        elif kind == "step_times" and has_routings and not paired:
            kind = DOUBTFUL
        names_jobs = any(meaning_of(header) in LABELS for header in table.headers)
        if kind == DOUBTFUL and (not has_routings or (names_jobs and sheet_hint(table.name) != "ignore")):
            why = (
                _("this table names jobs or steps, but it is not clear what it says of them")
                if has_routings
                else _("it is not clear what this table holds, as no header names a job and its steps")
            )
            meanwhile = "ignore" if has_routings else None
            table.kind = guesses.ask(key, label, options, Problem(table.place(), why), meanwhile=meanwhile)
            continue
        kind = "ignore" if kind == DOUBTFUL else kind
        expected = not table.rows or sheet_hint(table.name) == "ignore"
        routine = expected if kind == "ignore" else kind not in ("step_machines", "step_times", "resources")
        table.kind = guesses.decide(key, label, kind, options, routine=routine)


def _settle_roles(table: Table, context: Context, guesses: Guesses) -> None:
    said, used = column_meanings(table), table.used_columns()
    options = {role: _(ROLES[role]) for role in (*ROLES_OF[table.kind], "ignore")}
    for at in used:
        header = table.headers[at]
        names = f"column:{table.name}!{header}", f"column:{header}", f"column:{column_letter(at)}"
        guesses.given(table.column_key(at), *names)
    mark_lot_size(table, said, context)
    table.roles = guess_roles(table, _with_answers(table, said, guesses), context)
    for at in used:
        role = table.roles[at] = guesses.decide(
            table.column_key(at), table.heading(at), table.roles[at], options
        )
        if role not in REPEATABLE and role in table.roles[:at]:
            _keep_one(table, at, guesses)
    if table.roles.count("machine") < 2:
        while len(times := table.columns("time")) > 1 and not table.problems:
            _keep_one(table, times[1], guesses)
    account_for_columns(table, said, guesses)
    _refuse_strays(table, guesses)


def _with_answers(table: Table, said: list[str | None], guesses: Guesses) -> list[str | None]:
    """A chosen role counts as the column's meaning, so that the guesses for the others make way for it."""
    answered = list(said)
    for at in range(len(said)):
        chosen = guesses.given(table.column_key(at))
        if chosen in ("ignore", "detail"):
            answered[at] = "inert"
        elif chosen == "times":
            answered[at] = None
        elif chosen in ROLES_OF[table.kind]:
            answered[at] = chosen
    return answered


def _keep_one(table: Table, column: int, guesses: Guesses) -> None:
    """Of two columns with one role, the one that the planner chose wins."""
    role, earlier = table.roles[column], table.roles.index(table.roles[column])

    def weight(at: int) -> int:
        return guesses.is_corrected(table.column_key(at)) + (guesses.given(table.column_key(at)) is not None)

    loser = earlier if weight(earlier) < weight(column) else column
    if guesses.is_corrected(table.column_key(loser)):
        table.fail(None, column, _('more than one column is chosen for "{role}"'), role=_(ROLES[role]))
        return
    stated = guesses.made[table.column_key(loser)]
    guesses.remember(stated.key, "ignore")
    table.roles[loser] = guesses.decide(stated.key, stated.label, "ignore", stated.options)


def _refuse_strays(table: Table, guesses: Guesses) -> None:
    for at in [] if table.own else [at for at, role in enumerate(table.roles) if role in _NAMING]:
        for row in [row for row in table.rows if is_error(row.cells[at])][:3]:
            cause = _('the cell holds the error "{text}"; recalculate and save the workbook')
            table.fail(row, at, cause, text=row.cells[at])
    # A number under no header is what a decimal comma leaves in a comma-separated file.
    beyond = max((at for at, header in enumerate(table.headers) if header), default=len(table.headers))
    for at, role in enumerate(table.roles):
        stray = not table.headers[at] and table.header_row and (at > beyond or "times" in table.roles[:at])
        if stray and role == "ignore" and guesses.given(table.column_key(at)) is None:
            for row in [row for row in table.rows if is_number(row.cells[at])][:3]:
                table.fail(row, at, _("this number stands under no header"))
