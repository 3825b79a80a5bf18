"""Guesses, from their cells, the roles of the routing columns that no header explains."""

import re
from collections import defaultdict
from itertools import groupby

from core.formats.sheets.cells import is_mark, text_of
from core.formats.tables.detect.machine_columns import find_machine_columns
from core.formats.tables.detect.meanings import (
    Meanings,
    are_machine_columns,
    has_marks,
    holds_dates,
    holds_states,
    holds_time_lists,
    is_step_header,
    machine_likeness,
)
from core.formats.tables.export_words import is_centre
from core.formats.tables.roles import ROLES_OF
from core.formats.tables.table import Table
from core.formats.tables.values.labels import (
    labelled_rows,
    natural_order,
    numbering,
    skeleton,
    step_shape,
    unpack_labels,
)
from core.formats.tables.values.lists import PAIR
from core.formats.tables.vocabulary import loose_meaning, meaning_of, stem_of


def loose_roles(table: Table, roles: list[str], unknown: list[int]) -> None:
    """For headers that only contain a known word."""
    for at in list(unknown):
        meaning = loose_meaning(table.headers[at])
        fits = meaning not in ("time", "fixed", "quantity") or not holds_dates(table, at)
        if meaning in ROLES_OF[table.kind] and meaning not in roles and fits:
            roles[at] = meaning
            unknown.remove(at)


def step_columns(table: Table) -> list[int]:
    """Op 1, Op 2 and so on, over cells such as M1(3)."""
    steps = [at for at, header in enumerate(table.headers) if is_step_header(header)]
    paired = len(steps) > 1 and any(PAIR.search(text_of(cell)[:200]) for cell in table.filled(steps[0])[:5])
    return steps if paired else []


def routing_roles(table: Table, roles: list[str], unknown: list[int], said: Meanings) -> None:
    if steps := step_columns(table):
        for at in steps:
            roles[at] = "machine"
        if not {"job", "part"} & set(roles) and table.used_columns()[0] < steps[0]:
            roles[table.used_columns()[0]] = "job"
        loose_roles(table, roles, [at for at in unknown if roles[at] == "ignore"])
        return
    stems = {at: stem_of(table.headers[at]) for at in unknown}
    if "time" in stems.values() and "machine" in stems.values():  # "Machine 1", "Time 1", "Machine 2"
        for at, stem in stems.items():
            if stem in ("machine", "time"):
                roles[at] = stem
                unknown.remove(at)
    headed = [role != "ignore" for role in roles]
    _label_roles(table, roles, unknown)
    _unnamed_job(table, roles, unknown)
    _unnamed_steps(table, roles, unknown)
    lists = [at for at in unknown if holds_time_lists(table, at)]
    numeric = [at for at in unknown if table.holds_times(at) or at in lists]
    if "machine" not in roles:
        _find_machine(table, roles, unknown, numeric)
    if "machine" in roles:
        loose_roles(table, roles, [at for at in unknown if roles[at] == "ignore"])
        _find_time(table, roles, [at for at in numeric if roles[at] == "ignore"], said)
        _find_centre(table, roles, said)
    else:
        find_machine_columns(table, roles, unknown, numeric)
    if "step" not in roles and "operation" in roles and is_numbered(table, roles.index("operation")):
        roles[roles.index("operation")] = "step"
    for at, meaning in enumerate(said):
        named = meaning in ("name", "operation") or (meaning == "step" and not is_numbered(table, at))
        if named and roles[at] == "ignore" and "operation" not in roles:
            roles[at] = "operation"
    _find_packed_labels(table, roles)
    if "job" in roles and not headed[roles.index("job")]:
        _doubt_job(table, roles, said, [at for at in unknown if roles[at] == "ignore" and table.sample(at)])


def _find_machine(table: Table, roles: list[str], unknown: list[int], numeric: list[int]) -> None:
    """No header names a machine. Unless the numbers' columns are machines, one column names them."""
    worded = [
        at for at in unknown if at not in numeric and table.sample(at) and not _is_other_fact(table, at)
    ]
    plain = [at for at in numeric if loose_meaning(table.headers[at]) in (None, "time")]
    wide = bool(plain) and are_machine_columns(table, plain)
    if "time" in roles and wide and len(plain) > 1:
        roles[roles.index("time")] = "ignore"  # such as "Min", beside the machines' own columns
    elif worded and ("time" in roles or (numeric and not wide)):
        # The operation's name was a guess too, and may be the machine.
        guessed = [
            at for at, role in enumerate(roles) if role == "operation" and not meaning_of(table.headers[at])
        ]
        likeness = {at: machine_likeness(table, at) for at in guessed + worded}
        best = [at for at, score in likeness.items() if score == max(likeness.values())]
        roles[best[-1]] = "machine"
        table.unheaded |= {best[-1]} if len(best) > 1 else set()
    elif "time" in roles and numeric:
        roles[numeric[-1]] = "machine"
        table.unheaded |= {numeric[-1]} if len(numeric) > 1 or table.headers[numeric[-1]] else set()


def _is_other_fact(table: Table, column: int) -> bool:
    return holds_dates(table, column) or holds_states(table.sample(column))


def _find_time(table: Table, roles: list[str], spare: list[int], said: Meanings) -> None:
    if "time" in roles or {"total", "labour"} & set(said) or not spare:
        return
    lists = [at for at in spare if holds_time_lists(table, at)]
    after = [at for at in spare if at > roles.index("machine")]
    roles[(lists or after or spare)[0]] = "time"
    table.unheaded |= {roles.index("time")} if len(spare) > 1 else set()


def _find_centre(table: Table, roles: list[str], said: Meanings) -> None:
    """A step with no machine of its own goes to the work centre beside it."""
    machine = roles.index("machine")
    for at in [at for at, meaning in enumerate(said) if meaning == "machine" and roles[at] == "ignore"]:
        open_rows = any(is_mark(row.cells[machine]) and row.cells[at] != "" for row in table.rows)
        if is_centre(table.headers[at]) and open_rows and "centre" not in roles:
            roles[at] = "centre"


def _doubt_job(table: Table, roles: list[str], said: Meanings, spare: list[int]) -> None:
    """A job column that no header names is sure only if no other column would do as well."""
    job = roles.index("job")
    step = roles.index("step") if "step" in roles else None
    if not table.headers[job] and table.header_row:
        return
    machine = roles.index("machine") if "machine" in roles else None
    if machine is not None and said[machine] is None:
        # With neither headed, job and machine may be the other way round.
        fits = step is not None and counts_up(table, job, step) and _is_grouped(table, job)
        if machine_likeness(table, job) >= machine_likeness(table, machine) and not fits:
            table.unheaded |= {job, machine}
    if step is not None and said[step] is None and not _is_grouped(table, job):
        table.unheaded |= {job, step} if table.header_row else set()
    if step is None or not _restarts(table, job, step):
        table.unheaded |= {job} if spare else set()
    elif any(_restarts(table, at, step) and table.varies_within(at, step) for at in spare):
        table.unheaded.add(job)


def _is_grouped(table: Table, column: int) -> bool:
    """Whether rows with the same cell stand together."""
    runs = [cell for cell, _rows in groupby(table.filled(column))]
    return len(runs) == len(set(runs))


def _restarts(table: Table, owner: int, step: int) -> bool:
    """Whether each of the owner's steps begin with the same label, or have labels that no other has."""
    steps = list(table.values_by(owner, step).values())
    firsts = {min(map(natural_order, map(text_of, labels))) for labels in steps}
    distinct = sum(len(set(labels)) for labels in steps) == len(set(table.filled(step)))
    return len(firsts) == 1 or distinct


def _label_roles(table: Table, roles: list[str], unknown: list[int]) -> None:
    """Where no header names the job or the step, they are the leading columns."""
    labelled = [at for at, role in enumerate(roles) if role in ("step", "operation", "machine")]
    if not {"job", "part"} & set(roles) and unknown and unknown[0] < min(labelled, default=len(roles)):
        headers = [table.headers[at] for at in unknown[:2]]
        if not (
            headers[0] and table.holds_times(unknown[0]) and len(set(map(skeleton, headers))) < len(headers)
        ):
            roles[unknown.pop(0)] = "job"
    elif (
        not {"job", "part", "step", "operation"} & set(roles)
        and {"machine", "time"} <= set(roles)
        and unknown
    ):
        roles[unknown.pop(0)] = "job"
    owner = next((roles.index(role) for role in ("job", "part") if role in roles), None)
    if owner is None or not unknown or {"step", "operation"} & set(roles):
        return
    column, siblings = unknown[0], [skeleton(table.headers[at]) for at in unknown[:2]]
    if table.headers[column] and len(siblings) > len(set(siblings)):
        return
    if table.holds_times(column) or holds_time_lists(table, column):
        if counts_up(table, owner, column) or (table.header_row and not table.headers[column]):
            roles[unknown.pop(0)] = "step"
    elif (
        table.filled(column)
        and (len(unknown) > 2 or "machine" in roles)
        and not _is_other_fact(table, column)
    ):
        if "machine" not in roles and machine_likeness(table, column) == 2:
            return
        if "machine" in roles and not table.varies_within(owner, column):
            return
        roles[unknown.pop(0)] = "operation"


def _unnamed_job(table: Table, roles: list[str], unknown: list[int]) -> None:
    """Where the steps start afresh further down, the job is the column within which they count up."""
    step = next((roles.index(role) for role in ("step", "operation") if role in roles), None)
    if step is None or {"job", "part"} & set(roles):
        return
    for at in [] if _is_grouped(table, step) else unknown:
        if not has_marks(table, at) and _restarts(table, at, step) and counts_up(table, at, step):
            roles[at] = "job"
            unknown.remove(at)
            table.unheaded |= {at} if table.holds_times(at) else set()
            return


def _unnamed_steps(table: Table, roles: list[str], unknown: list[int]) -> None:
    """A column such as "No." numbers the steps, if it starts afresh for each job."""
    owner = next((roles.index(role) for role in ("job", "part") if role in roles), None)
    if (
        owner is None
        or "step" in roles
        or ("operation" in roles and is_numbered(table, roles.index("operation")))
    ):
        return
    numbers = [
        at for at, header in enumerate(table.headers) if meaning_of(header) in ("row", "job") and at != owner
    ]
    before = [at for at in unknown if "operation" in roles[at:] or "machine" in roles[at:]]
    several = len(table.values_by(owner, owner)) > 1 and len(table.rows) > 3
    before += [
        at for at in unknown if several and table.varies_within(owner, at) and not has_marks(table, at)
    ]
    for at in [at for at in numbers + before if counts_up(table, owner, at)][:1]:
        roles[at] = "step"
        unknown[:] = [other for other in unknown if other != at]


def _find_packed_labels(table: Table, roles: list[str]) -> None:
    present = [role for role in ("job", "part", "step", "operation") if role in roles]
    if present and (present[0] in ("step", "operation") or present == ["job"]):
        column = roles.index(present[0])
        labels = [text for row in labelled_rows(table, column) if (text := text_of(row.cells[column]))]
        # Under "Job", A-1 and A-2 are far more likely two jobs.
        plain_jobs = present == ["job"] and meaning_of(table.headers[column]) is not None
        evident = all(re.fullmatch(r"[jJ]\d{4}|[oO]\d[\d,.]+|.+\d\W?[oO][pP]?\d+", label) for label in labels)
        if (evident or not plain_jobs) and unpack_labels(labels):
            roles[column] = "label"


def is_numbered(table: Table, column: int) -> bool:
    """Among named steps, "Drill 8" may be the commonest name, so only bare numbers may have exceptions."""
    labels = list(map(text_of, table.sample(column)))
    shape = numbering(labels)
    return shape == "#" or (shape is not None and all(step_shape(label) == shape for label in labels))


def counts_up(table: Table, owner: int, column: int) -> bool:
    """Whether each job's values are 1, 2, 3 or 10, 20, 30."""
    steps, job = defaultdict(set), ""
    for row in table.rows:
        job, text = text_of(row.cells[owner]) or job, text_of(row.cells[column])
        if is_mark(text) or not text.isdecimal() or len(text) > 9:
            return False
        steps[job].add(int(text))
    return any(
        all(found == {stride * (at + first) for at in range(len(found))} for found in steps.values())
        for stride, first in ((1, 1), (10, 1), (1, 0))
    )
