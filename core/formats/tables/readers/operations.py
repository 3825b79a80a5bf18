"""Makes an operation of a step's rows: its machines and times, fixed time, wait, worker and tool."""

import re
from collections.abc import Callable, Collection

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
_NO_FORMAT = TimeFormat()
# Epicor's codes for the pieces that a standard is for.
_BASES = {"E": 1, "U": 1, "C": 100, "M": 1000, "T": 10_000}
# A half-full batch takes as long as a full one. A "base quantity" only scales the time.
_CYCLE = re.compile(r"\b(batch|cycle|load|cavities|shot)\b|每炉|模穴|穴数")


class OperationReader:
    """Reads the steps of one table. `readers` give a row's times by machine."""

    def __init__(self, table: Table, draft: Draft, readers: list[Reader], outside: Outside) -> None:
        self._table = table
        self._draft = draft
        self._readers = readers
        self._outside = outside
        self._at = {role: table.roles.index(role) for role in table.roles}

        def time_columns(*roles: str) -> list[TimeColumn]:
            return [TimeColumn(table, at, draft.numbers) for role in roles for at in table.columns(role)]

        self._run_times = time_columns("time")
        self._setups = time_columns("fixed", "teardown")
        self._machine_setups = time_columns("machine_fixed")
        self._waits = time_columns("wait", "move")
        self._places = table.columns("machine", "centre")
        self._is_for_lots = any(each.stated.basis == "lot" for each in self._run_times)
        goes_by_speeds = bool(draft.speeds) and not table.has_any(("time", "times"))
        self._is_basis_known = table.own or "per" in self._at or goes_by_speeds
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
        for at in self._places:
            for row in rows:
                if not is_mark(row.cells[at]):
                    return False
        times = table.columns("time", "fixed", "wait", "lead")
        return all(_is_zero(row.cells[at]) for row in rows for at in times)

    def has_no_work_left(self, rows: list[Row]) -> bool:
        """Whether a column of the hours that are left shows 0 or less, as for a step that has run over."""
        if not self._is_work_left or self._outside.has(rows[0]):
            return False
        cell = self._table.cell(rows[0], "time")
        is_over = is_number(cell) and (_is_zero(cell) or text_of(cell)[0] in "-−")
        return is_over and _is_zero(self._table.cell(rows[0], "fixed"))

    def note_once(self, text: str, row: Row) -> None:
        """Adds a note for the first row that it applies to. `text` has a field for that `row`."""
        if text not in self._noted:
            self._noted.add(text)
            self._draft.guesses.note(self._table.place(), text, row=row.number)

    def read(self, rows: list[Row], label: str) -> ReadStep:
        """Makes one operation of a step's rows."""
        table = self._table
        operation: Json = {"times": {}}
        step = ReadStep(rows, label, operation)
        setups: dict[str, float | None] = {}
        before = len(table.problems)
        for row in rows:
            setup = _sum(row, self._setups) if self._setups else None
            for machine in self._add_choices(step, row, sound=len(table.problems) == before):
                if setup is None:
                    setups.setdefault(machine)
                    continue
                if setups.get(machine) not in (None, setup):
                    self._conflict(step, row, machine, table.column("fixed"))
                setups[machine] = setup
        self._add_fixed(step, setups)
        if "operation" in self._at and (name := self._name(rows)):
            operation["name"] = name
        if self._waits:
            waits = {wait for row in rows if (wait := _sum(row, self._waits)) is not None}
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

    def _add_choices(self, step: ReadStep, row: Row, sound: bool) -> Collection[str]:
        """Returns the row's machines. Unless the step's rows are `sound` so far, a conflict says nothing."""
        table = self._table
        times = step.operation["times"]
        if self._machine_setups and self._is_only_fixed(row):
            return self._add_machine_fixed(step, row, self._draft.where(table.cell(row, "machine")))
        is_outside = self._outside.has(row)
        if is_outside and (lead := self._outside.lead(row)) is not None:
            found = lead
            per = 1
            once = True
        else:
            before = len(table.problems)
            found = self._readers[0](row)
            for read in self._readers[1:]:
                for machine, time in read(row).items():
                    if found.setdefault(machine, time) != time and len(table.problems) == before:
                        self._conflict(step, row, machine)
            sound = sound and len(table.problems) == before
            if is_outside:
                found = self._outside.moved(found)
            per, once = self._basis(step, row)
        if "crew" in self._at and not _is_zero(table.cell(row, "crew")):
            crew = table.read(row, self._at["crew"], self._draft.numbers.number) or 1
            found = {machine: time / crew for machine, time in found.items()}
        workers = self._workers(row) if "worker" in self._at else None
        for machine, time in found.items():
            if once:
                step.once[machine] = time
                time = 0
            if workers:
                self._add_workers(step.operation, machine, workers, time / per)
            elif times.setdefault(machine, time / per if per > 1 else time) != time / per and sound:
                self._conflict(step, row, machine)
        return self._add_machine_fixed(step, row, found) if self._machine_setups else found

    def _workers(self, row: Row) -> list[str]:
        cell = self._table.cell(row, "worker")
        if cell == "":
            return []
        return [text_of(cell)] if self._table.own else names_in(cell)

    def _conflict(self, step: ReadStep, row: Row, machine: str, column: int | None = None) -> None:
        cause = _('this step already has another time on "{name}", from row {row} on')
        self._table.fail(row, column, cause, name=machine, row=step.rows[0].number)

    def _basis(self, step: ReadStep, row: Row) -> tuple[int, bool]:
        """How many pieces the row's time is for, and whether it holds for any quantity."""
        table = self._table
        _unit, basis, per = self._run_times[0].format(row) if self._run_times else _NO_FORMAT
        # A header that says "lot" is dealt with once the quantities are in. Here only a row's format counts.
        once = basis == "lot" and not self._is_for_lots
        if "once" in self._at and read_flag(table, row, self._at["once"], self._draft.guesses):
            once = True
        if "per" in self._at and basis != "rate" and not is_mark(table.cell(row, "per")):
            per = table.read(row, self._at["per"], self._pieces) or 1
        if per > step.per:
            step.per = per
        if once or self._is_basis_known or basis in ("piece", "rate"):
            step.basis_known = True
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
        """Whether the row gives one machine of a centre a fixed time of its own, and no other time."""
        return self._table.cell(row, "time") == "" and self._table.cell(row, "machine_fixed") != ""

    def _add_machine_fixed(self, step: ReadStep, row: Row, machines: Collection[str]) -> Collection[str]:
        if (time := _sum(row, self._machine_setups)) is not None:
            step.operation.setdefault("fixed_by_machine", {}).update(dict.fromkeys(machines, time))
        return machines

    def _add_fixed(self, step: ReadStep, setups: dict[str, float | None]) -> None:
        """One setup time holds for all of a step's machines, also where only one row gives it."""
        if self._draft.machine_setups and not any(setups.values()):
            setups = {place: self._machine_setup(place) for place in setups}
        given = set(setups.values()) - {None}
        if setups and len(given) < 2 and not step.once:
            step.operation["fixed"] = (given.pop() if given else None) or 0
            return
        shared = max(filter(None, given), default=0) if len(given) < 2 else 0
        fixed = {m: (shared if setup is None else setup) + step.once.get(m, 0) for m, setup in setups.items()}
        if len(set(fixed.values())) > 1:
            step.operation["fixed_by_machine"] = fixed | step.operation.get("fixed_by_machine", {})
        elif fixed:
            step.operation["fixed"] = max(fixed.values())

    def _machine_setup(self, place: str) -> float:
        return max(self._draft.machine_setups.get(machine, 0) for machine in self._draft.members(place))

    def _name(self, rows: list[Row]) -> str:
        at = self._at["operation"]
        for row in rows:
            if row.cells[at] != "":
                return str(text_of(row.cells[at]))
        return ""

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


def _sum(row: Row, columns: list[TimeColumn]) -> float | None:
    """None if the row's cells are all blank."""
    total = None
    for column in columns:
        if (time := column.read(row)) is not None:
            total = (total or 0) + time
    return total


def _is_zero(cell: Cell) -> bool:
    return is_mark(cell) or not text_of(cell).strip("0.,:")
