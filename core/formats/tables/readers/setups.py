"""Reads the setups between families, as a matrix or as a list of pairs."""

import re
from collections import defaultdict
from itertools import groupby
from operator import itemgetter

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
    """Replaces the setups of each machine that the tables name. Machines that get the same share them."""
    by_name = {name.casefold(): machine for name, machine in draft.machines.items()}
    given: dict[str, list[Pairs]] = defaultdict(list)
    families: set[str] = set()
    for table in tables:
        groups = _listed(table, draft) if table.roles else [_matrix(table, draft, by_name)]
        for machines, pairs in groups:
            families.update(*pairs)
            for machine in machines:
                given[machine["name"]].append(pairs)
        table.raise_problems()
    matrices: dict[tuple[int, ...], Json] = {}
    for name, layers in given.items():
        key = tuple(map(id, layers))
        if key not in matrices:
            matrices[key] = _merged(layers)
        draft.machines[name]["setups"] = matrices[key]
    if families and not draft.own:
        _take_names_as_families(draft, {fold(family): family for family in families})


def _merged(layers: list[Pairs]) -> Json:
    """Where two give a time for the same pair, the later one holds."""
    setups: Json = defaultdict(dict)
    for pairs in layers:
        for (before, after), time in pairs.items():
            setups[before][after] = time
    return dict(setups)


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
    """A machine that is the "Same as" another gets that one's pairs, and then any of its own."""
    groups: dict[tuple[str, ...], list[Row]] = defaultdict(list)
    copies = []
    for machines, run in groupby(rows_by_owner(table, draft), key=itemgetter(1)):
        rows = [row for row, _machines in run]
        if "same_as" in table.roles:
            copies += [(row, machines) for row in rows if table.cell(row, "same_as") != ""]
            rows = [row for row in rows if table.cell(row, "same_as") == "" or table.cell(row, "to") != ""]
        if rows:
            groups[tuple(machine["name"] for machine in machines)] += rows
    pairs = {names: read_pairs(table, rows, draft, draft.family_name) for names, rows in groups.items()}
    copying = {machine["name"] for _row, machines in copies for machine in machines}
    found = []
    copied: set[tuple[str, tuple[str, ...]]] = set()
    for row, machines in copies:
        original = draft.place_name(table.cell(row, "same_as"))
        layers = {names: times for names, times in pairs.items() if original in names}
        if not layers or original in copying:
            cause = _('"{name}" must be a machine whose own rows give all of its setups')
            table.fail(row, table.column("same_as"), cause, name=original)
        found += [(machines, times) for times in layers.values()]
        copied.update((machine["name"], names) for machine in machines for names in layers)
    for names, times in pairs.items():
        # Rows for a whole centre came with the copy. A second time, they would undo the original's own.
        found.append(([draft.machines[name] for name in names if (name, names) not in copied], times))
    return found


def _take_names_as_families(draft: Draft, families: dict[str, str]) -> None:
    """Where the setups name the jobs or their parts, each of those is a family of its own."""
    for job in [job for job in draft.jobs.values() if not job.get("family")]:
        if family := families.get(fold(job["name"])) or families.get(fold(job.get("part") or "")):
            job["family"] = family
            draft.guesses.note("", _("The setups name jobs or parts, so each of those is its own family."))
