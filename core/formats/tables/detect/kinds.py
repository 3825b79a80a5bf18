"""Tells what each table is and what its columns hold, and states that."""

from core.formats.guesses import Guesses
from core.formats.sheets.cells import ERRORS, column_letter, fold, is_mark, is_number, text_of
from core.formats.tables.detect.headers import LABELS, heads_matrix
from core.formats.tables.detect.reshaping import has_steps_across, reshape
from core.formats.tables.detect.roles import guess_roles
from core.formats.tables.detect.routing_roles import step_columns
from core.formats.tables.detect.uncertain_roles import doubtful_machines, doubtful_time
from core.formats.tables.table import KINDS, ROLES, ROLES_OF, Table
from core.formats.tables.values.labels import skeleton
from core.formats.tables.vocabulary import SHEETS, key_of, loose_meaning, meaning_of, sheet_hint, stem_of
from core.i18n import _
from core.model.problems import Problem

_NAMING = ("job", "part", "step", "label", "operation", "machine", "family")
_DOUBTFUL = "doubtful"
_ORDER_WORDS = {"quantity", "due", "release", "weight", "priority", "family"}


def classify(tables: list[Table], guesses: Guesses) -> None:
    guessed = [_kind(table) for table in tables]
    options = {kind: _(text) for kind, text in KINDS.items()}
    for table, kind in zip(tables, guessed, strict=True):
        key, label = f"sheet:{table.name}", _('The table "{table}" holds').format(table=table.name)
        if kind == _DOUBTFUL and "routings" not in guessed:
            why = _("it is not clear what this table holds, as no header names a job and its steps")
            table.kind = guesses.ask(key, label, options, Problem(table.place(), why))
        else:
            table.kind = guesses.decide(key, label, "ignore" if kind == _DOUBTFUL else kind, options)
        if table.kind == "routings":
            reshape(table)
        is_matrix = table.kind in ("travel", "setups") and not _is_list_of_pairs(table)
        if table.kind in ROLES_OF and not is_matrix:
            _settle_roles(table, guesses)


def _settle_roles(table: Table, guesses: Guesses) -> None:
    table.roles = guess_roles(table)
    options = {role: _(ROLES[role]) for role in (*ROLES_OF[table.kind], "ignore")}
    for at in table.used_columns():
        letter, header = column_letter(at), table.headers[at]
        key = column_key(table, at)
        guesses.given(key, f"column:{table.name}!{header}", f"column:{header}", f"column:{letter}")
        table.roles[at] = guesses.decide(key, table.heading(at), table.roles[at], options)
        if (
            table.roles[at] not in ("ignore", "times", "machine", "time")
            and table.roles[at] in table.roles[:at]
        ):
            _keep_one(table, at, guesses)
    if len(times := table.columns("time")) == 2 and table.roles.count("machine") < 2:
        _keep_one(table, times[1], guesses)
    for at, why in (doubtful_machines(table) | doubtful_time(table)).items():
        guesses.ask(column_key(table, at), table.heading(at), options, Problem(table.place(None, at), why))
    _refuse_strays(table, guesses)


def _refuse_strays(table: Table, guesses: Guesses) -> None:
    for at in [] if table.own else [at for at, role in enumerate(table.roles) if role in _NAMING]:
        for row in [row for row in table.rows if row.cells[at] in ERRORS][:3]:
            table.fail(
                row,
                at,
                _('the cell holds the error "{text}"; recalculate and save the workbook'),
                text=row.cells[at],
            )
    # A number under no header is what a decimal comma leaves in a comma-separated file.
    beyond = max((at for at, header in enumerate(table.headers) if header), default=len(table.headers))
    for at, role in enumerate(table.roles):
        stray = not table.headers[at] and table.header_row and (at > beyond or "times" in table.roles[:at])
        if stray and role == "ignore" and fold(column_key(table, at)) not in guesses.used:
            for row in [row for row in table.rows if is_number(row.cells[at])][:3]:
                table.fail(row, at, _("this number stands under no header"))


def _keep_one(table: Table, column: int, guesses: Guesses) -> None:
    """Of two columns with one role, the one that the planner chose wins."""
    role, earlier = table.roles[column], table.roles.index(table.roles[column])
    loser = earlier if guesses.given(column_key(table, column)) else column
    if guesses.given(column_key(table, loser)):
        table.fail(None, column, _('more than one column is chosen for "{role}"'), role=_(ROLES[role]))
    stated = guesses.made[column_key(table, loser)]
    table.roles[loser] = guesses.decide(stated.key, stated.label, "ignore", stated.options)


def column_key(table: Table, column: int) -> str:
    return f"column:{table.name}!{column_letter(column)}"


def _kind(table: Table) -> str:
    named = sheet_hint(table.name)
    if table.kind == "shop":
        return "shop"
    if not table.rows or table.hidden:
        return "ignore"
    if table.own and named and key_of(table.name) in map(key_of, SHEETS[named].split(",")):
        return "routings" if named == "parts" else named
    hint = sheet_hint(table.title) or named
    said = {meaning_of(header) for header in table.headers}
    if heads_matrix(table.headers, table.rows):
        return "setups" if "setups" in (hint, named) or said & {"family", "material"} else "travel"
    if has_steps_across(table) or step_columns(table):
        return "routings"
    if not said & LABELS:
        if kind := _kind_without_jobs(table, said, hint):
            return kind
    elif "machine" in said or {"machine", "time"} <= set(map(stem_of, table.headers)):
        return "routings"
    elif said & {"step", "operation"}:
        timed = "time" in said or any(
            not meaning_of(table.headers[at]) and table.holds_times(at) for at in table.used_columns()
        )
        return "orders" if said & _ORDER_WORDS and not timed else "routings"
    return _kind_by_cells(table, said, hint)


def _kind_without_jobs(table: Table, said: set[str | None], hint: str | None) -> str | None:
    if {"from", "to"} <= said and said & {"time", "fixed", "ignore"} and not said & {"days"}:
        families = "fixed" in said or any("famil" in header.lower() for header in table.headers)
        if families or hint == "setups" or ("machine" in said and "time" in said and hint != "downtime"):
            return "setups"
        if "machine" not in said and hint not in ("downtime", "shifts"):
            return "travel"
    if {"from", "to"} <= said:
        return "shifts" if "days" in said or hint in ("shifts", "machines") else "downtime"
    if "machine" in said:
        return None if "time" in said else "machines"
    numbers = sum(table.holds_times(at) for at in table.used_columns())
    if hint in ("travel", "setups") and numbers > 1:
        return hint
    if not table.header_row and numbers == len(table.used_columns()) == len(table.rows) > 1:
        first = table.used_columns()[0]
        if all(text_of(row.cells[first + at]) in ("0", "-") for at, row in enumerate(table.rows)):
            return "travel"
    return "machines" if hint == "machines" and "name" in said else None


def _kind_by_cells(table: Table, said: set[str | None], hint: str | None) -> str:
    """No header names a step or a machine, so it is orders, a wide matrix or something else."""
    used = table.used_columns()
    unknown = [
        at for at in used[1:] if not meaning_of(table.headers[at]) and not loose_meaning(table.headers[at])
    ]
    timed = [at for at in unknown if table.holds_times(at)]
    shapes = {skeleton(table.headers[at]) for at in timed[-2:]}
    numbered = len(timed) > 1 and len(shapes) == 1 and "#" in min(shapes)
    marked = any(is_mark(cell) for at in timed for cell in table.filled(at))
    owners = [text_of(row.cells[used[0]]) for row in table.rows]
    repeated = len(set(owners)) < len(owners)
    gappy = any(row.cells[at] == "" for at in timed for row in table.rows)
    marked |= repeated and gappy and bool(said & {"job", "order"}) and "part" not in said
    ordering = bool((said | set(map(loose_meaning, table.headers))) & _ORDER_WORDS)
    if (
        (ordering or ("part" in said and said & {"job", "order"}))
        and not numbered
        and not (marked and timed[1:])
    ):
        return "orders" if said & LABELS or hint == "orders" or "due" in said else "ignore"
    if not timed and "time" not in said:
        return "ignore"
    if numbered and meaning_of(min(shapes).replace("#", "")) in ("step", "operation"):
        return "ignore"
    table.kind = "routings"
    stepped = {"step", "label", "operation"} & set(guess_roles(table))
    evident = (
        numbered or marked or (stepped and (repeated or "label" in stepped)) or (said & LABELS and repeated)
    )
    return "routings" if evident else _DOUBTFUL


def _is_list_of_pairs(table: Table) -> bool:
    said = {meaning_of(header) for header in table.headers}
    return {"from", "to"} <= said and not (table.own and table.kind == "travel" and _has_corner(table))


def _has_corner(table: Table) -> bool:
    return meaning_of(table.headers[0]) is None
