"""Steps that are done outside the shop, in a lead time and any number at once."""

from core.formats.sheets.cells import is_mark, text_of
from core.formats.source import refuse
from core.formats.tables.draft import Draft
from core.formats.tables.table import CellError, Row, Table
from core.formats.tables.values.time_formats import TimeColumn
from core.formats.tables.values.words import read_flag
from core.i18n import _
from core.model.problems import Problem


class Outside:
    """The rows of one table whose steps are done outside."""

    def __init__(self, table: Table, draft: Draft) -> None:
        self._table = table
        self._draft = draft
        flag = table.column("outside")
        lead = table.column("lead")
        self._lead = None if lead is None else TimeColumn(table, lead, draft.numbers)
        self._rows: set[int] = set()
        if flag is not None:
            self._rows = {id(row) for row in table.rows if read_flag(table, row, flag, draft.guesses)}
        elif self._lead:
            self._rows = {id(row) for row in table.rows if self._lead.read(row)}
        self.inside = [row for row in table.rows if id(row) not in self._rows]
        self._shared = {draft.place_name(self._named(row)) for row in self.inside} if self._rows else set()

    def has(self, row: Row) -> bool:
        """Whether the row's step is done outside."""
        return id(row) in self._rows

    def lead(self, row: Row) -> dict[str, float] | None:
        """Returns an outside step's machine and lead time, or None if the row's own times hold."""

        lead = self._lead.read(row) if self._lead else None
        if not lead and text_of(self._table.cell(row, "time")).strip("0.,-"):
            return None
        machine = self._machine(self._draft.place_name(self._named(row)))
        self._draft.by_the_clock.add(machine)
        return {machine: lead or self._missing_lead(row)}

    def moved(self, times: dict[str, float]) -> dict[str, float]:
        """Returns an outside step's times, with each machine replaced by its outside one."""
        return {self._machine(name): time for name, time in times.items()}

    def _named(self, row: Row) -> str:
        cells = (self._table.cell(row, role) for role in ("machine", "centre"))
        return next((text_of(cell) for cell in cells if not is_mark(cell)), "")

    def _machine(self, name: str) -> str:
        """A work centre that also works inside the shop gets a twin for what is sent out."""
        draft = self._draft
        known = draft.machines.get(name, {})
        if not name:
            name = _("Outside")
        elif not known.get("unlimited") and (name in self._shared or name in draft.centres):
            name = _("{name} (outside)").format(name=name)
        machine = draft.machine(name)
        machine["unlimited"] = True
        return str(machine["name"])

    def _missing_lead(self, row: Row) -> float:
        label = _("Days for outside work that gives no lead time")
        numbers = self._draft.numbers
        place = self._table.place(row, self._table.column("outside"))
        why = Problem(place, _("this step is done outside, but no time is given for it"))
        options = {days: days for days in ("1", "3", "5", "10")}
        days = self._draft.guesses.ask("lead_days", label, options, why, free=True, assume="1")
        try:
            return numbers.in_shop_unit(numbers.number(days), "d")
        except CellError as error:
            refuse(label, str(error))


def free_from_calendars(draft: Draft) -> None:
    """Takes the shifts off outside machines with a lead time. Counted in shifts, three days become nine.

    Shifts of whole days stay: they make it count working days.
    """
    for name in sorted(draft.by_the_clock):
        shifts = draft.machines[name].get("shifts", ())
        if any((shift["from"], shift["to"]) != ("00:00", "24:00") for shift in shifts):
            del draft.machines[name]["shifts"]
            text = _("its shifts are left out, as the lead time of outside work passes by the clock")
            draft.guesses.note(_('Machine "{name}"').format(name=name), text)
