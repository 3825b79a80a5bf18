"""Gives each column of a table its role, from what its header means and from the other tables."""

import re
from dataclasses import dataclass, field

from core.formats.sheets.cells import fold, is_number, text_of
from core.formats.tables.detect.meanings import Meanings, holds_dates
from core.formats.tables.detect.routing_roles import counts_up, is_numbered, loose_roles, routing_roles
from core.formats.tables.export_words import is_centre
from core.formats.tables.roles import PROGRESS, ROLES_OF
from core.formats.tables.table import Table
from core.formats.tables.vocabulary import (
    is_alternative,
    is_broad,
    key_of,
    loose_meaning,
    meaning_of,
    without_prefix,
)

_STAND_INS = {
    "routings": {"priority": "weight", "name": "operation", "total": "time", "labour": "time"},
    "orders": {"priority": "weight", "from": "release", "to": "due", "material": "family"},
    "progress": {
        "operation": "step",
        "machine": "actual_machine",
        "from": "actual_start",
        "to": "actual_end",
    },
    "machines": {"name": "machine", "row": "machine", "quantity": "count"},
    "workers": {"name": "worker", "row": "worker"},
    "tools": {"name": "tool", "row": "tool", "quantity": "count"},
    "setups": {"fixed": "time"},
}
# An export often has these without meaning them as a rule of the plan, so they are asked about.
_ASKED_FIRST = ("teardown", "efficiency")


@dataclass(slots=True)
class Context:
    """What the other tables, and the open shop, have."""

    kinds: set[str]
    parts: set[str] = field(default_factory=set)
    machines: set[str] = field(default_factory=set)
    """The folded names in the routings' machine columns; `parts` likewise."""


def guess_roles(table: Table, meanings: Meanings, context: Context) -> list[str]:
    said = list(meanings)
    if "order" in said:
        _settle_order(table, said)
    if (
        "remaining" in said
        and not {"quantity", "step_quantity"} & set(said)
        and "done" not in said
        and table.kind != "progress"
    ):
        said[said.index("remaining")] = "quantity"
    if table.kind == "routings":
        _settle_routings(table, said, context)
    elif table.kind == "orders":
        _settle_material(table, said, context)
    elif table.kind == "machines":
        _settle_centre(table, said, context)
    elif table.kind == "shifts":
        _settle_shift_name(table, said)
    roles = _by_meaning(table, said)
    unknown = [at for at in table.used_columns() if said[at] is None]
    if table.kind == "routings":
        routing_roles(table, roles, unknown, said)
    else:
        loose_roles(table, roles, unknown)
    _stand_in(table, roles, said, ("total", "labour"))
    if table.kind == "orders" and "job" not in roles and "part" not in roles:
        named = [said.index(meaning) for meaning in ("name", "row") if meaning in said]
        for at in [*named, *unknown][:1]:
            roles[at] = "job"
    if table.kind in ("routings", "orders"):
        _keep_texts(table, roles, said)
    return roles


def mark_lot_size(table: Table, said: Meanings, context: Context) -> None:
    """Beside another quantity, a routing's "Lot size" may be the pieces that its times are for."""
    counts = [at for at, meaning in enumerate(said) if meaning in ("quantity", "step_quantity")]
    counts += [
        at
        for at, header in enumerate(table.headers)
        if said[at] is None and loose_meaning(header) == "quantity"
    ]
    ordered = "orders" in context.kinds and not {"job", "order"} & set(said)
    for at in counts if table.kind == "routings" and not table.own and (len(counts) > 1 or ordered) else ():
        if re.match("(lot|batch)size|批量$", key_of(table.headers[at])):
            said[at] = "lot_size"


def _by_meaning(table: Table, said: Meanings) -> list[str]:
    allowed, roles = ROLES_OF[table.kind], ["ignore"] * len(said)

    def rank(at: int) -> tuple[bool, ...]:
        header = without_prefix(table.headers[at])
        weak = said[at] == "step" and not is_numbered(table, at)
        broad = is_broad(header) or (said[at] == "machine" and is_centre(header))
        return is_alternative(header), meaning_of(header) is None, weak, broad

    for at in sorted(range(len(said)), key=rank):
        meaning = said[at]
        if meaning not in allowed or (meaning in _ASKED_FIRST and not table.own):
            continue
        repeats = meaning in ("unit", "status", "detail", "queue")
        if meaning not in roles or repeats or (table.kind == "routings" and _is_choice(table, at)):
            roles[at] = meaning
    _stand_in(table, roles, said, tuple(set(_STAND_INS.get(table.kind, ())) - {"total", "labour"}))
    return roles


def _stand_in(table: Table, roles: list[str], said: Meanings, meanings: tuple[str, ...]) -> None:
    for meaning, role in _STAND_INS.get(table.kind, {}).items():
        wide = role == "time" and "machine" not in roles
        if meaning in meanings and meaning in said and role not in roles and not wide:
            roles[said.index(meaning)] = role


def _settle_order(table: Table, said: Meanings) -> None:
    """Beside "Job", "Order" is either the sequence of its steps or the order that it is made for."""
    orders = [at for at, meaning in enumerate(said) if meaning == "order"]
    order = min(orders, key=lambda at: _order_rank(table.headers[at]))
    if "job" not in said:
        said[order] = "job"
        # To Odoo, a work order is one step of a manufacturing order.
        for at in orders if table.kind == "routings" and "operation" not in said else ():
            said[at] = "operation" if at != order and table.varies_within(order, at) else said[at]
    elif table.kind == "routings" and "step" not in said and counts_up(table, said.index("job"), order):
        said[order] = "step"
    elif "part" not in said and not set(PROGRESS) & set(said):
        said[said.index("job")], said[order] = "part", "job"


def _order_rank(header: str) -> int:
    key = key_of(header)
    return 2 if re.match("sales|po", key) else 0 if re.match("manuf|prod|mfg|mo|生产", key) else 1


def _settle_routings(table: Table, said: Meanings, context: Context) -> None:
    _settle_owner(table, said)
    owner = next((said.index(meaning) for meaning in ("job", "part") if meaning in said), None)
    if table.own:
        if "step" not in said and "number" in said:
            said[said.index("number")] = "step"
        if "machine" not in said and "centre" in said:
            said[said.index("centre")] = "machine"
    for role, kind in (("worker", "workers"), ("tool", "tools")):
        if role in said and kind not in context.kinds and not table.own:
            said[said.index(role)] = "unread"
    if "move" in said and "travel" in context.kinds:
        said[said.index("move")] = "unread"  # it may be the same trips again
    if owner is None:
        return
    if "material" in said and not table.varies_within(owner, at := said.index("material")):
        is_export = "part" not in said and _is_material(table, at) and set(PROGRESS) & set(said)
        said[at] = "part" if is_export else "material" if "family" in said else "family"
    if "quantity" in said and "time" not in said and "machine" in said and "machines" in context.kinds:
        at = said.index("quantity")
        said[at] = "step_quantity" if table.varies_within(owner, at) else "quantity"
    _settle_step(table, said, owner)


def _settle_owner(table: Table, said: Meanings) -> None:
    """A vague header such as "Name" is the job's if it leads, and its cells repeat as a job's do."""
    if {"job", "part"} & set(said):
        return
    for at, header in enumerate(table.headers):
        if (said[at] == "material" and _is_material(table, at)) or re.fullmatch(
            "routing(no|id)?", key_of(header)
        ):
            said[at] = "part"
            return
    first = table.used_columns()[0]
    if said[first] in ("name", "material", "row") and len(set(table.filled(first))) < len(table.rows):
        said[first] = "part" if said[first] == "material" else "job"


def _is_material(table: Table, column: int) -> bool:
    return key_of(table.headers[column]) == "material"


def _settle_step(table: Table, said: Meanings, owner: int) -> None:
    """A column that never changes within a job, as SAP's "Sequence", gives way to one that does."""
    steps = [
        at for at, meaning in enumerate(said) if meaning in ("step", "operation") and is_numbered(table, at)
    ]
    varying = [at for at in steps if table.varies_within(owner, at)]
    for at in steps if varying and not table.own else ():
        said[at] = said[at] if at in varying else "inert"
    if "priority" in said and not steps and "step" not in said:
        at = said.index("priority")
        said[at] = "step" if table.varies_within(owner, at) and counts_up(table, owner, at) else "priority"


def _settle_material(table: Table, said: Meanings, context: Context) -> None:
    """Whatever its header, a column that names the routings' parts is the part."""
    for at in [] if "part" in said or "job" not in said else table.used_columns():
        names = {fold(text_of(cell)) for cell in table.sample(at)}
        if said[at] in ("material", None) and 2 * len(names & context.parts) > len(names):
            said[at] = "part"
            return


def _settle_centre(table: Table, said: Meanings, context: Context) -> None:
    """The centre is the column that is headed so, or whose repeated names the routings use."""
    if table.own:
        return
    named = [at for at, meaning in enumerate(said) if meaning == "machine"]
    machines = [at for at in named if not is_centre(table.headers[at])]
    centres = [at for at in named if at not in machines]
    ids = [at for at, meaning in enumerate(said) if meaning in ("row", "name") and centres and not machines]
    if centres and (machines or (ids and len(set(table.filled(centres[0]))) < len(table.filled(centres[0])))):
        used = [at for at in centres if context.machines & {fold(text_of(c)) for c in table.sample(at)}]
        headed = [at for at in centres if re.search("cent|wc|中心|arbeitsplatz", key_of(table.headers[at]))]
        for at in centres:
            said[at] = "centre" if at in (used or headed)[:1] else "inert"
        return
    for at in table.used_columns():
        names = [fold(text_of(cell)) for cell in table.sample(at) if not is_number(cell)]
        if said[at] in (None, "material") and context.machines & set(names):
            said[at] = "centre"
            return


def _settle_shift_name(table: Table, said: Meanings) -> None:
    for at, meaning in enumerate(said):
        clocked = any(re.search(r"\d[:：]\d\d", text_of(cell)) for cell in table.sample(at))
        if meaning in ("shifts", "name", "row") and not clocked and "shift_name" not in said:
            said[at] = "shift_name" if meaning == "shifts" or "shifts" not in said else meaning
        elif meaning == "time" and clocked:
            said[at] = "shifts"


def _keep_texts(table: Table, roles: list[str], said: Meanings) -> None:
    """Words and dates that describe an order stay with it."""
    owner = table.owner_column(roles)
    if table.kind == "routings" and ("job" not in roles or "machine" not in roles):
        return
    for at in table.used_columns():
        describes = said[at] in (
            None,
            "inert",
            "name",
            "material",
            "order",
            "job",
            "part",
            "due",
            "scheduled",
        )
        cells = table.sample(at)
        worded = any(not is_number(cell) for cell in cells) or (cells and said[at] in ("order", "part"))
        if roles[at] != "ignore" or not describes or not worded or not table.headers[at] or owner is None:
            continue
        if table.kind == "orders" or not (table.varies_within(owner, at) or holds_dates(table, at)):
            roles[at] = "detail"


def _is_choice(table: Table, column: int) -> bool:
    """Whether a second machine or time column is an alternative."""
    header = table.headers[column]
    repeated = header in table.headers[:column] or is_alternative(header)
    return repeated and meaning_of(header) in ("machine", "time")
