"""Makes an operation of a step's rows: its machines and times, fixed time, wait, worker and tool."""

import re
from collections.abc import Callable

from core.formats.json.text import Json
from core.formats.sheets.cells import Cell, is_mark, is_number, text_of
from core.formats.tables.draft import Draft
from core.formats.tables.export_words import words_of
from core.formats.tables.facts import ReadStep
from core.formats.tables.fields import WORK_LEFT
from core.formats.tables.readers.outside import Outside
from core.formats.tables.readers.plain_fields import read_plain_fields
from core.formats.tables.table import CellError, Row, Table
from core.formats.tables.values.lists import names_in
from core.formats.tables.values.time_formats import TimeColumn, TimeFormat
from core.formats.tables.values.words import read_flag
from core.i18n import _

Reader = Callable[[Row], dict[str, float]]
# Epicor's codes for the pieces that a standard is for.
_BASES = {"E": 1, "U": 1, "C": 100, "M": 1000, "T": 10_000}
# A half-full batch takes as long as a full one. A "base quantity" only scales the time.
_CYCLE = re.compile(r"\b(batch|cycle|load|cavities|shot)\b|每炉|模穴|穴数")


class OperationReader:
    def __init__(self, table: Table, draft: Draft, readers: list[Reader], outside: Outside) -> None:
        self._table = table
        self._draft = draft
        self._readers = readers
        self._outside = outside
        self._at = {role: table.roles.index(role) for role in table.roles}
        self._times: dict[str, list[TimeColumn]] = {
            role: [TimeColumn(table, at, draft.numbers) for at in table.columns(role)]
            for role in ("time", "fixed", "teardown", "machine_fixed", "wait", "move")
            if role in self._at
        }
        time = table.column("time")
        self._is_work_left = (
            time is not None and re.search(WORK_LEFT, words_of(table.headers[time])) is not None
        )
        per = table.column("per")
        self._has_whole_cycles = per is not None and _CYCLE.search(words_of(table.headers[per])) is not None
        self._noted: set[str] = set()

    def is_no_work(self, rows: list[Row]) -> bool:
        """Whether the rows name no machine and no time, as for something that is bought in."""
        table = self._table
        if table.own or "machine" not in self._at or "time" not in self._at or self._outside.has(rows[0]):
            return False
        places = [*table.columns("machine"), *table.columns("centre")]
        if not all(is_mark(row.cells[at]) for row in rows for at in places):
            return False
        times = [at for at, role in enumerate(table.roles) if role in ("time", "fixed", "wait", "lead")]
        return all(_is_zero(row.cells[at]) for row in rows for at in times)

    def has_no_work_left(self, rows: list[Row]) -> bool:
        """In a column of the hours that are left, a step that has run over shows 0 or less."""
        if not self._is_work_left or self._outside.has(rows[0]):
            return False
        cell = self._table.cell(rows[0], "time")
        is_over = is_number(cell) and (_is_zero(cell) or text_of(cell)[0] in "-−")
        return is_over and _is_zero(self._table.cell(rows[0], "fixed"))

    def note_once(self, text: str, row: Row) -> None:
        if text not in self._noted:
            self._noted.add(text)
            self._draft.guesses.note(self._table.place(), text, row=row.number)

    def read(self, rows: list[Row], label: str) -> ReadStep:
        table = self._table
        operation = Json(times={})
        step = ReadStep(rows, label, operation)
        setups = dict[str, float | None]()
        before = len(table.problems)
        for row in rows:
            setup = self._sum(row, "fixed", "teardown")
            for machine in self._add_choices(step, row, sound=len(table.problems) == before):
                if setups.get(machine) not in (None, setup) and setup is not None:
                    cause = _('this step already has another time on "{name}", from row {row} on')
                    table.fail(row, table.column("fixed"), cause, name=machine, row=rows[0].number)
                setups[machine] = setups.get(machine) if setup is None else setup
        self._add_fixed(step, setups)
        if name := self._first(rows, "operation"):
            operation["name"] = name
        if "wait" in self._at or "move" in self._at:
            waits = {wait for row in rows if (wait := self._sum(row, "wait", "move")) is not None}
            if len(waits) > 1:
                text = _("where a step's machines differ in their wait or move time, the longest holds")
                self._draft.guesses.note(table.place(), text)
            operation["wait"] = max(waits, default=0)
        if "tool" in self._at:
            operation["tool"] = self._tool(rows)
        if self._has_whole_cycles and step.per > 1:
            operation["whole_cycles"] = True
        read_plain_fields(table, self._draft, rows, "operation", operation)
        if not table.own:
            step.pieces = operation.get("quantity")
        return step

    def _add_choices(self, step: ReadStep, row: Row, sound: bool) -> list[str]:
        table = self._table
        times = step.operation["times"]
        if self._is_only_fixed(row):
            return self._add_machine_fixed(step, row, self._draft.where(table.cell(row, "machine")))
        if (lead := self._outside.lead(row)) is not None:
            found = lead
            per = 1
            once = True
        else:
            before = len(table.problems)
            found = {}
            for read in self._readers:
                for machine, time in read(row).items():
                    if found.setdefault(machine, time) != time and len(table.problems) == before:
                        self._conflict(step, row, machine)
            sound &= len(table.problems) == before
            found = self._outside.moved(row, found)
            per, once = self._basis(step, row)
        if "crew" in self._at and not _is_zero(table.cell(row, "crew")):
            crew = table.read(row, self._at["crew"], self._draft.numbers.number) or 1
            found = {machine: time / crew for machine, time in found.items()}
        worker = table.cell(row, "worker") if "worker" in self._at else ""
        workers = [] if worker == "" else [text_of(worker)] if table.own else names_in(worker)
        for machine, time in found.items():
            if once:
                step.once[machine] = time
                time = 0
            if workers:
                self._add_workers(step.operation, machine, workers, time / per)
            elif times.setdefault(machine, time / per if per > 1 else time) != time / per and sound:
                self._conflict(step, row, machine)
        return self._add_machine_fixed(step, row, list(found))

    def _conflict(self, step: ReadStep, row: Row, machine: str) -> None:
        cause = _('this step already has another time on "{name}", from row {row} on')
        self._table.fail(row, None, cause, name=machine, row=step.rows[0].number)

    def _basis(self, step: ReadStep, row: Row) -> tuple[int, bool]:
        """How many pieces the row's time is for, and whether it holds for any quantity."""
        table = self._table
        column = self._times.get("time", [])
        found = column[0].format(row) if column else TimeFormat()
        # A header that says "lot" is settled with the quantities; here only a row's own format counts.
        once = found.basis == "lot" and all(each.stated.basis != "lot" for each in column)
        once |= "once" in self._at and read_flag(table, row, self._at["once"], self._draft.guesses)
        per = found.per
        if "per" in self._at and found.basis != "rate" and not is_mark(table.cell(row, "per")):
            per = table.read(row, self._at["per"], self._pieces) or 1
        step.per = max(step.per, per)
        step.basis_known |= once or "per" in self._at or found.basis in ("piece", "rate") or table.own
        step.basis_known |= not column and "times" not in self._at and bool(self._draft.speeds)
        return per, once

    def _pieces(self, cell: Cell) -> int:
        count = _BASES.get(text_of(cell)) or self._draft.numbers.count(cell)
        if count < 0 or count % 1:
            raise CellError(_("the quantity must be a whole number of at least 1, not {text}"), cell)
        return int(count)

    def _add_workers(self, operation: Json, place: str, workers: list[str], time: float) -> None:
        draft = self._draft
        times = operation["times"]
        for machine in draft.centres.get(place, [place]):
            for worker in map(draft.worker_name, workers):
                operation.setdefault("by_worker", {}).setdefault(machine, {})[worker] = time
                draft.assigned.setdefault(worker, {})[machine] = None
        if draft.machines.get(place, {}).get("centre") not in times:
            times[place] = times.get(place, time) if self._table.own else min(times.get(place, time), time)

    def _is_only_fixed(self, row: Row) -> bool:
        """A row that gives one machine of a centre a fixed time of its own, and no other time."""
        table = self._table
        return "machine_fixed" in self._at and table.cell(row, "time") == "" != table.cell(
            row, "machine_fixed"
        )

    def _add_machine_fixed(self, step: ReadStep, row: Row, machines: list[str]) -> list[str]:
        if (time := self._sum(row, "machine_fixed")) is not None:
            step.operation.setdefault("fixed_by_machine", {}).update(dict.fromkeys(machines, time))
        return machines

    def _add_fixed(self, step: ReadStep, setups: dict[str, float | None]) -> None:
        """One setup time holds for all of a step's machines, also where only one row gives it."""
        if self._draft.machine_setups and not any(setups.values()):
            setups = {place: self._machine_setup(place) for place in setups}
        given = set(setups.values()) - {None}
        shared = max(filter(None, given), default=0) if len(given) < 2 else 0
        fixed = {m: (shared if setup is None else setup) + step.once.get(m, 0) for m, setup in setups.items()}
        if len(set(fixed.values())) > 1:
            step.operation["fixed_by_machine"] = fixed | step.operation.get("fixed_by_machine", {})
        elif fixed:
            step.operation["fixed"] = max(fixed.values())

    def _machine_setup(self, place: str) -> float:
        return max(self._draft.machine_setups.get(machine, 0) for machine in self._draft.members(place))

    def _sum(self, row: Row, *roles: str) -> float | None:
        """None if the row's cells are all blank."""
        if self._times.keys().isdisjoint(roles):
            return None
        times = [
            time
            for role in roles
            for each in self._times.get(role, ())
            if (time := each.read(row)) is not None
        ]
        return sum(times) if times else None

    def _first(self, rows: list[Row], role: str) -> str:
        at = self._at.get(role)
        return "" if at is None else next((str(text_of(r.cells[at])) for r in rows if r.cells[at] != ""), "")

    def _tool(self, rows: list[Row]) -> str | None:
        table = self._table
        draft = self._draft
        cells = [
            cell
            for row in rows
            if (cell := table.cell(row, "tool")) != "" and (table.own or not is_mark(cell))
        ]
        tools = list(dict.fromkeys(map(draft.tool_name, cells)))
        several = tools and tools[0] not in draft.tools and len(names_in(cells[0])) > 1
        if len(tools) > 1 or several:
            table.fail(rows[-1], self._at["tool"], _("a step can hold only one tool"))
        for tool in tools:
            draft.tools.setdefault(tool, {"name": tool})
        return tools[0] if tools else None


def _is_zero(cell: Cell) -> bool:
    return is_mark(cell) or not text_of(cell).strip("0.,:")
