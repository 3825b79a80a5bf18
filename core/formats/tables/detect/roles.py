"""Guesses what each column of a table holds, from its header."""

import re

from core.formats.tables.detect.routing_roles import counts_up, loose_roles, routing_roles
from core.formats.tables.table import ROLES_OF, Table
from core.formats.tables.vocabulary import is_broad, is_not_work, loose_meaning, meaning_of

_STAND_INS = {
    "routings": {"priority": "weight", "name": "operation", "material": "family"},
    "orders": {"priority": "weight", "from": "release", "to": "due", "material": "family"},
    "machines": {"name": "machine", "row": "machine"},
    "setups": {"fixed": "time"},
}


def guess_roles(table: Table) -> list[str]:
    said = [meaning_of(header) for header in table.headers]
    for at, header in enumerate(table.headers):
        timed = (said[at] or loose_meaning(header)) == "time" or "per " in header.lower()
        if table.kind == "routings" and timed and is_not_work(header):
            said[at] = "ignore"
    if "order" in said:
        _settle_order(table, said)
    if table.kind == "routings" and not {"job", "part"} & set(said):
        _settle_owner(table, said)
    allowed, roles = ROLES_OF[table.kind], ["ignore"] * len(said)
    for at, meaning in sorted(enumerate(said), key=lambda column: is_broad(table.headers[column[0]])):
        if meaning in allowed and (
            meaning not in roles or (table.kind == "routings" and _is_choice(table, at))
        ):
            roles[at] = meaning
    for meaning, role in _STAND_INS.get(table.kind, {}).items():
        if meaning in said and role not in roles:
            roles[said.index(meaning)] = role
    unknown = [at for at in table.used_columns() if said[at] is None]
    if table.kind == "routings":
        routing_roles(table, roles, unknown)
    else:
        loose_roles(table, roles, unknown)
    if table.kind == "orders" and "job" not in roles:
        named = [said.index(meaning) for meaning in ("name", "row") if meaning in said]
        for at in [] if "part" in roles else [*named, *unknown][:1]:
            roles[at] = "job"
    return roles


def _settle_order(table: Table, said: list[str | None]) -> None:
    """Beside "Job", "Order" is either the sequence of its steps or the order that it is made for."""
    order = said.index("order")
    if "job" not in said:
        said[order] = "job"
    elif table.kind == "routings" and "step" not in said and counts_up(table, said.index("job"), order):
        said[order] = "step"
    elif "part" not in said:
        said[said.index("job")], said[order] = "part", "job"


def _settle_owner(table: Table, said: list[str | None]) -> None:
    """A vague header such as "Name" is the job's if it leads, and its cells repeat as a job's do."""
    first = table.used_columns()[0]
    if "material" in said and len(set(table.filled(first))) == 1 < len(
        set(table.filled(said.index("material")))
    ):
        first = said.index("material")  # after a column such as "Plant"
    if said[first] in ("name", "material", "row") and len(set(table.filled(first))) < len(table.rows):
        said[first] = "part" if said[first] == "material" else "job"


def _is_choice(table: Table, column: int) -> bool:
    """Whether a second machine or time column is an alternative."""
    header = table.headers[column]
    repeated = header in table.headers[:column] or re.match("alt|备选", header, re.IGNORECASE)
    return bool(repeated) and meaning_of(header) in ("machine", "time")
