"""A table of machines that comes after the export: the machine that stood for a centre becomes its first."""

from collections.abc import Sequence
from dataclasses import replace

from core.formats.sheets.cells import fold, text_of
from core.formats.tables.table import Table
from core.model.changes.places import add_place, rename_places
from core.model.instance import Instance


def with_listed_machines(shop: Instance, tables: Sequence[Table]) -> Instance:
    """Turns each machine that stood for a centre into the first machine that a table lists for it.

    Its begun work, pins and travel times stay with that machine, and its steps go to the whole centre.
    """
    members = _members_by_centre(tables)
    known = {fold(machine.name) for machine in shop.machines}
    listed = {fold(name) for names in members.values() for name in names}
    standing = {
        machine.name: members[fold(machine.name)]
        for machine in shop.machines
        if fold(machine.name) in members.keys() - listed and machine.centre in (None, machine.name)
        if known.isdisjoint(map(fold, members[fold(machine.name)]))
    }
    if not standing:
        return shop
    machines = (replace(each, centre=each.name) if each.name in standing else each for each in shop.machines)
    shop = replace(shop, machines=tuple(machines))
    shop = rename_places(shop, {centre: names[0] for centre, names in standing.items()})
    for first, *others in standing.values():
        for name in others:
            if shop.transport:
                shop = replace(shop, transport=add_place(shop.transport, name, beside=first))
    return shop


def _members_by_centre(tables: Sequence[Table]) -> dict[str, list[str]]:
    members: dict[str, list[str]] = {}
    for table in tables:
        if table.kind == "machines" and "centre" in table.roles and "count" not in table.roles:
            for row in table.rows:
                centre, name = (text_of(table.cell(row, role)) for role in ("centre", "machine"))
                if centre and name:
                    members.setdefault(fold(centre), []).append(name)
    return members
