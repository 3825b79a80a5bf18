"""The shop that tables are read into, kept in the shape of the instance file."""

import re
from collections.abc import Iterable
from datetime import date
from typing import Any

from core.formats.guesses import Guesses
from core.formats.json.text import Json
from core.formats.sheets.cells import Cell, Literal, fold, text_of
from core.formats.source import check_size, refuse
from core.formats.tables.bad_rows import LeftOut
from core.formats.tables.facts import OrderFacts, ReadRouting
from core.formats.tables.table import Row, Table
from core.formats.tables.values.dates import Dates
from core.formats.tables.values.moments import Moments
from core.formats.tables.values.numbers import Numbers
from core.i18n import _

_LISTS = ("machines", "jobs", "parts", "workers", "tools")


class Names:
    """Gives each name one spelling: the first stands for all that differ from it only in case or spacing."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._exact = set(names)
        self._resolved: dict[str, str] = {}
        self._folded = {fold(name): name for name in sorted(self._exact, reverse=True)}

    def __call__(self, cell: Cell) -> str:
        if type(cell) is str and cell in self._resolved:
            return self._resolved[cell]
        if isinstance(cell, Literal) and cell not in self._exact:
            self._exact.add(str(cell))
            self._resolved.pop(cell, None)
        name = cell if isinstance(cell, str) and cell in self._exact else text_of(cell)
        found = str(name) if name in self._exact else self._folded.setdefault(fold(name), name)
        if type(cell) is str and cell == name:
            self._resolved[cell] = found
        return found

    def known(self, text: str) -> bool:
        """Whether some spelling of this name has been seen."""
        return fold(text) in self._folded

    def alias(self, spelling: str, name: str) -> None:
        """Makes `spelling` stand for `name` too."""
        self._folded.setdefault(fold(spelling), self(name))


class Draft:
    """The shop while tables are read into it, with what the readers tell each other."""

    def __init__(self, shop: Json, tables: list[Table], guesses: Guesses, left_out: LeftOut) -> None:
        self.shop = shop
        self.left_out = left_out
        self.closed: set[str] = set()
        """The folded names of the finished and cancelled orders, whose faults do not count."""
        self.guesses = guesses
        self.numbers = Numbers(tables, guesses)
        self.dates = Dates(tables, guesses, shop.get("start"))
        self.moments = Moments(self.dates, self.numbers, guesses)
        self.own = any(table.own for table in tables)
        self.machines, self.jobs, self.parts, self.workers, self.tools = (
            {row["name"]: row for row in shop.get(key, ())} for key in _LISTS
        )
        listed = any(table.kind == "machines" or "times" in table.roles for table in tables)
        self.has_machines_in_order = listed or bool(self.machines)
        """Otherwise they are only in the order in which the routings happen to name them."""
        self.centres: dict[str, list[str]] = {}
        for machine in [machine for machine in self.machines.values() if machine.get("centre")]:
            self.centres.setdefault(machine["centre"], []).append(machine["name"])
        self.place_name = Names([*self.machines, *self.centres, *shop.get("transport", {}).get("places", ())])
        self.worker_name = Names(self.workers)
        self.tool_name = Names(self.tools)
        self.job_name = Names(self.jobs)
        self.part_name = Names(self.parts)
        families = [row.get("family") for row in (*self.jobs.values(), *self.parts.values())]
        families += [step.get("family") for job in self.jobs.values() for step in job.get("operations", ())]
        families += [family for machine in self.machines.values() for family in machine.get("setups", ())]
        self.family_name = Names(filter(None, families))
        self.routed: dict[tuple[str, str], str] = {}
        """Where each job or part got its routing in this import."""
        self.ordered: dict[str, str] = {}
        """Where each job was ordered in this import."""
        self.former_parts = {name: job.get("part") for name, job in self.jobs.items()}
        self.settings: Json = {}
        self.has_shifts = False
        self.has_travel = False
        self.unit_is_free = False
        self.rounding_noted = False
        self.routings: list[ReadRouting] = []
        self.facts: dict[str, OrderFacts] = {}
        """Of every order that the tables list."""
        self.order_rows: dict[str, list[tuple[str, Row]]] = {}
        """By table, each order's first row."""
        self.served: set[str] = set()
        """The orders whose components are finished or in stock."""
        self.counted: set[str] = set()
        """The jobs whose quantity the tables give."""
        self.lines: dict[str, list[str]] = {}
        """The jobs that an order with several lines was split into."""
        self.derived_parts: set[str] = set()
        """Parts that have no routing of their own, and got that of one of their jobs."""
        self.for_orders: dict[str, Json] = {}
        """By part, what its routing's rows say of each order for it."""
        self.copies: dict[str, list[str]] = {}
        """The machines that one row with a count stands for, within a larger centre."""
        self.speeds: dict[str, float] = {}
        """By machine, the time for one piece."""
        self.efficiencies: dict[str, float] = {}
        self.machine_setups: dict[str, float] = {}
        """By machine, the fixed time of each step there that gives none itself."""
        self.free_from: dict[str, float | date] = {}
        self.day_columns: dict[tuple[str, int], bool] = {}
        """By table and column, whether its dates all have the time 00:00, which then says nothing."""
        self.by_the_clock: set[str] = set()
        """Outside machines with a lead time."""
        self.assigned: dict[str, dict[str, None]] = {}
        """By worker, the machines on which the routings name them, in order."""
        self._replaced: set[tuple[int, str]] = set()

    def finish(self) -> None:
        """Writes the records that were read back into the shop."""
        if "name" in self.settings:
            self.shop.setdefault("name", str(self.settings["name"]))
        if "variation" in self.settings:
            self.shop["variation"] = self.settings["variation"]
        for key, rows in zip(
            _LISTS, (self.machines, self.jobs, self.parts, self.workers, self.tools), strict=True
        ):
            if rows or key in ("machines", "jobs"):
                self.shop[key] = list(rows.values())

    def replaced_list(self, record: Json, key: str, empty: object) -> Any:
        """Returns the record's list to add to. It is emptied first, as an import replaces it whole."""
        if (id(record), key) not in self._replaced:
            self._replaced.add((id(record), key))
            record[key] = empty
        return record[key]

    def is_place(self, cell: Cell) -> bool:
        """Whether the cell names a machine or a work centre that the draft has."""
        name = self.place_name(cell)
        return name in self.machines or name in self.centres or name in self.copies

    def is_known_place(self, text: str) -> bool:
        """Does as `is_place`, but takes no note of a new name's spelling."""
        return self.place_name.known(text) and self.is_place(text)

    def where(self, cell: Cell) -> list[str]:
        """Returns the keys of `times` that a name stands for. A new name becomes a machine."""
        name = self.place_name(cell)
        return self.copies.get(name) or [name if name in self.centres else self.machine(cell)["name"]]

    def members(self, cell: Cell) -> list[str]:
        """Returns the machines that a machine's or a centre's name stands for."""
        machines = []
        for name in self.where(cell):
            machines += [name] if name in self.machines else self.centres[name]
        return machines

    def put_in_centre(self, machine: Json, centre: str) -> None:
        """Moves a machine into a work centre, and drops a centre that this leaves empty."""
        if (former := machine.get("centre")) != centre:
            if former:
                self.centres[former].remove(machine["name"])
                self.centres = {name: members for name, members in self.centres.items() if members}
            machine["centre"] = centre
            self.centres.setdefault(centre, []).append(machine["name"])

    def machine(self, cell: Cell) -> Json:
        """Returns the machine of this name, which is added if it is new."""
        name = self.place_name(cell)
        if name not in self.machines:
            check_size(name, machines=len(self.machines) + 1)
            self.machines[name] = {"name": name}
        return self.machines[name]

    def number_machines(self, names: Iterable[str]) -> None:
        """Renames machines that are known only as 0, 1, 2 to M1, M2, M3. Codes such as 4010 stay."""
        texts = set(names)
        if not texts or not all(re.fullmatch(r"0|[1-9]\d{0,2}", text) for text in texts):
            return
        numbers = sorted(map(int, texts))
        if texts & (self.machines.keys() | self.centres.keys()) or numbers[-1] > 2 * len(numbers) + 2:
            return
        guess = str(min(1, numbers[0]))
        label = _("Machines are counted from")
        first = int(self.guesses.decide("count_from", label, guess, {"0": "0", "1": "1"}))
        if numbers[0] < first:
            refuse(label, _("there is a machine 0"))
        for number in numbers:
            self.place_name.alias(str(number), f"M{number + 1 - first}")
