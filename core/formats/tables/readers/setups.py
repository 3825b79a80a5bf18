"""Reads the setups between families, as a matrix or as a list of pairs."""

import re

from core.formats.guesses import listed
from core.formats.json.text import Json
from core.formats.sheets.cells import fold
from core.formats.tables.draft import Draft
from core.formats.tables.readers.machines import rows_by_owner
from core.formats.tables.readers.matrices import Pairs, read_matrix, read_pairs
from core.formats.tables.table import Row, Table
from core.i18n import _

_LONGEST_CAPTION = 300


def read_all_setups(tables: list[Table], draft: Draft) -> None:
    by_name = {name.casefold(): machine for name, machine in draft.machines.items()}
    families: set[str] = set()
    for table in tables:
        for machines, pairs in _listed(table, draft) if table.roles else [_matrix(table, draft, by_name)]:
            families.update(family for pair in pairs for family in pair)
            for machine in machines:
                setups: Json = draft.afresh(machine, "setups", {})
                for (before, after), time in pairs.items():
                    setups.setdefault(before, {})[after] = time
        table.raise_problems()
    if families and not draft.own:
        _take_names_as_families(draft, {fold(family): family for family in families})


def _matrix(table: Table, draft: Draft, by_name: dict[str, Json]) -> tuple[list[Json], Pairs]:
    """It is for the machines that its sheet, title or corner names, or else for all."""
    words = f"{table.name} {table.headers[table.used_columns()[0]]} {table.title}".casefold()[
        :_LONGEST_CAPTION
    ]
    begins = [found.start() for found in re.finditer(r"(?<![a-z0-9])\S", words)]
    ends = [found.end() for found in re.finditer(r"\S(?![a-z0-9])", words)]
    phrases = dict.fromkeys(words[begin:end] for begin in begins for end in ends if begin < end)
    machines = [by_name[phrase] for phrase in phrases if phrase in by_name]
    centres = [members for centre, members in draft.centres.items() if centre.casefold() in phrases]
    machines = machines or [draft.machines[name] for members in centres for name in members]
    machines = machines or [machine for machine in draft.machines.values() if not machine.get("unlimited")]
    names = listed([machine["name"] for machine in machines], 30)
    draft.guesses.note(table.place(), _("these setups are taken for: {machines}"), machines=names)
    return machines, read_matrix(table, draft, draft.family_name)[2]


def _listed(table: Table, draft: Draft) -> list[tuple[list[Json], Pairs]]:
    groups: dict[tuple[str, ...], list[Row]] = {}
    for row, machines in rows_by_owner(table, draft):
        groups.setdefault(tuple(machine["name"] for machine in machines), []).append(row)
    return [
        ([draft.machines[name] for name in group], read_pairs(table, rows, draft, draft.family_name))
        for group, rows in groups.items()
    ]


def _take_names_as_families(draft: Draft, families: dict[str, str]) -> None:
    """Where the setups name the jobs or their parts, each of those is a family of its own."""
    for job in [job for job in draft.jobs.values() if not job.get("family")]:
        if family := families.get(fold(job["name"])) or families.get(fold(job.get("part") or "")):
            job["family"] = family
            draft.guesses.note("", _("The setups name jobs or parts, so each of those is its own family."))
