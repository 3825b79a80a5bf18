"""The shop that tables are read into, kept in the shape of the instance file."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta

from core.formats.guesses import Guesses
from core.formats.json.codec import write_moment
from core.formats.json.text import Json
from core.formats.sheets.cells import Cell, Literal, fold, is_number, text_of
from core.formats.source import refuse
from core.formats.tables.table import CellError, Row, Table
from core.formats.tables.values.dates import Dates, as_datetime
from core.formats.tables.values.numbers import Numbers
from core.formats.tables.vocabulary import split_unit
from core.i18n import _
from core.model.problems import Problem
from core.model.validation_limits import size_faults

_SERIAL_DATES = (36526, 73051)  # the years 2000 to 2099, as spreadsheets count days


class Names:
    """The first spelling of a name stands for all that differ from it only in case or spacing."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._exact = set(names)
        self._folded = {fold(name): name for name in sorted(self._exact, reverse=True)}

    def __call__(self, cell: Cell) -> str:
        name = text_of(cell)
        if isinstance(name, Literal) or name in self._exact:
            return str(name)
        return self._folded.setdefault(fold(name), name)

    def alias(self, spelling: str, name: str) -> None:
        self._folded.setdefault(fold(spelling), self(name))


class Draft:
    def __init__(self, shop: Json, tables: list[Table], guesses: Guesses) -> None:
        self.shop = shop
        self.guesses = guesses
        self.numbers = Numbers(tables, guesses)
        self.dates = Dates(tables, guesses)
        self.machines, self.jobs, self.parts = (
            {row["name"]: row for row in shop.get(key, ())} for key in ("machines", "jobs", "parts")
        )
        self.place_name = Names([*self.machines, *shop.get("transport", {}).get("places", ())])
        self.job_name, self.part_name = Names(self.jobs), Names(self.parts)
        families = [row.get("family") for row in (*self.jobs.values(), *self.parts.values())]
        families += [family for machine in self.machines.values() for family in machine.get("setups", ())]
        self.family_name = Names(filter(None, families))
        self.routed: dict[tuple[str, str], str] = {}
        """Where each job or part got its routing in this import."""
        self.ordered: dict[str, str] = {}
        """Where each job was ordered in this import."""
        self.former_parts = {name: job.get("part") for name, job in self.jobs.items()}
        self.settings: Json = {}
        self.first_shift = ""
        self.replaced: set[tuple[str, str]] = set()
        self.first_date: tuple[datetime, str] | None = None

    def machine(self, cell: Cell) -> Json:
        name = self.place_name(cell)
        if name not in self.machines:
            for fault in size_faults(machines=len(self.machines) + 1):
                refuse(name, fault)
            self.machines[name] = {"name": name}
        return self.machines[name]

    def number_machines(self, names: Iterable[str]) -> None:
        """Machines known only as 0, 1, 2 become M1, M2, M3. Codes such as 4010 stay as they are."""
        texts = set(names)
        if not texts or not all(re.fullmatch(r"0|[1-9]\d{0,2}", text) for text in texts):
            return
        numbers = sorted(map(int, texts))
        if texts & self.machines.keys() or numbers[-1] > 2 * len(numbers) + 2:
            return
        guess, label = str(min(1, numbers[0])), _("Machines are counted from")
        first = int(self.guesses.decide("count_from", label, guess, {"0": "0", "1": "1"}))
        if numbers[0] < first:
            refuse(label, _("there is a machine 0"))
        for number in numbers:
            self.place_name.alias(str(number), f"M{number + 1 - first}")

    def moment(self, table: Table, row: Row, column: int) -> float | date | None:
        """Units since time zero, or a date."""
        place, header = table.place(row, column), table.headers[column]

        def parse(cell: Cell) -> float | date:
            if (
                isinstance(cell, timedelta)
                or not is_number(cell)
                or re.fullmatch(r"\d+\.\d\d?\.\d+", str(cell))
            ):
                return self.dates.read(cell, place)
            try:
                value = self.numbers.number(cell)
            except CellError:
                return self.dates.read(cell, place)
            if (unit := split_unit(header)[1]) == "other":
                raise CellError(_('"{text}" is not a date such as 2027-01-11 14:00'), cell)
            if table.own or unit:
                return self.numbers.in_shop_unit(value, unit)
            return self._date_or_time(value, place)

        moment = table.read(row, column, parse)
        if isinstance(moment, date) and (not self.first_date or as_datetime(moment) < self.first_date[0]):
            self.first_date = as_datetime(moment), place
        return moment

    def _date_or_time(self, value: float, place: str) -> float | date:
        compact = re.fullmatch(r"20\d\d[01]\d[0-3]\d|99991231", text_of(value))
        if compact or _SERIAL_DATES[0] <= value < _SERIAL_DATES[1]:
            label = _("Numbers such as {number} are").format(number=text_of(value))
            options = {"dates": _("Dates"), "times": _("Times since the plan's start")}
            if self.numbers.plain_unit == "s" and not compact:
                why = Problem(place, _("this number may be a spreadsheet's date or a time in seconds"))
                self.guesses.ask("date_numbers", label, options, why)
            if self.guesses.decide("date_numbers", label, "dates", options) == "dates":
                if compact:
                    return self.dates.read(value, place)
                moment = datetime(1899, 12, 30) + timedelta(minutes=round(value * 1440))
                return moment if value % 1 else moment.date()
        return self.numbers.in_shop_unit(value)


def stored(moment: float | date) -> object:
    return write_moment(as_datetime(moment) if isinstance(moment, date) else moment)
