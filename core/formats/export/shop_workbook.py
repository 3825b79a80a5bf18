"""Writes a shop as a tidy workbook, which reads back without loss.

A column or a sheet for a rule that the shop does not use is left out, so a small shop's workbook stays small.
"""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, time
from typing import Any

from core.formats.export.setup_rows import setup_rows
from core.formats.export.workbook_text import detail_titles, further_keys, job_list, speller
from core.formats.json.instance import write_instance
from core.formats.sheets.cells import fold
from core.formats.sheets.writing import Choices, Page, Value, check_rows
from core.formats.tables.fields import FIELDS, keys_of, plain_values
from core.formats.tables.readers.parts import routing_of
from core.formats.tables.sheet_words import NO, SETTINGS, SHEETS, TENDING, UNLIMITED, WEEKDAYS, YES
from core.formats.tables.vocabulary import WORKBOOK_MARK, header_for, word_for
from core.i18n import _
from core.model.changes.order_book import OrderBook
from core.model.instance import (
    SECONDS_PER_UNIT,
    Instance,
    Job,
    Machine,
    Moment,
    Operation,
    Part,
    Tool,
    Transport,
    Worker,
    setup_matrices,
)
from core.model.limits import MAX_NAME_LENGTH
from core.model.versions import NEWEST_VERSION

Record = dict[str, Value]
"""A row, by the role of each column."""


_STEP = ("step", "operation", "machine", "time", "fixed")
_FURTHER_STEP = ("number", "per", "machine_fixed", "wait", "worker", "tool")
_OF_ROUTING = tuple(role for role, key in keys_of("operation").items() if not key.of_order)
_OF_ORDER = tuple(role for role, key in keys_of("operation").items() if key.of_order)
_ORDER = ("quantity", "release", "due", "weight", "family")


def shop_pages(instance: Instance, objective: str | None = None, to_fill_in: bool = False) -> list[Page]:
    """Returns the workbook's sheets. `objective` is the goal that was chosen for the shop, if any.

    With `to_fill_in`, unused sheets are there too, and so are unused columns, which are folded away.
    """
    return [page for page in _Pages(instance, to_fill_in, objective).pages() if page.rows or to_fill_in]


class _Pages:
    def __init__(self, instance: Instance, to_fill_in: bool, objective: str | None) -> None:
        self._objective = objective
        self._instance = instance
        self._to_fill_in = to_fill_in
        self._shop = write_instance(instance)
        machines = instance.machines
        jobs = instance.jobs
        places = instance.transport.places if instance.transport else ()
        families = [owner.family for owners in (jobs, instance.parts) for owner in owners]
        families += [
            step.family for owners in (jobs, instance.parts) for o in owners for step in o.operations
        ]
        families += [name for matrix in setup_matrices(instance) for name in matrix.families]
        self._place = speller([*(m.name for m in machines), *(m.centre for m in machines), *places])
        self._family = speller(families)
        self._text = speller(())
        self._job = speller(job.name for job in jobs)
        self._part = speller(name for part in instance.parts for name in (part.name, *part.components))
        self._worker = speller(worker.name for worker in instance.workers)
        self._tool = speller(tool.name for tool in instance.tools)
        self._book = OrderBook(instance)
        self._folded_jobs = {fold(job.name) for job in jobs}
        self._titles = detail_titles(self._shop)

    def pages(self) -> list[Page]:
        instance = self._instance
        page = self._page
        owners: list[Machine | Worker] = [*instance.machines, *instance.workers]
        details = tuple(f"{header_for('detail')}: {title}" for title in self._titles)
        of_machines = ("centre", "outside", "tending", *keys_of("machine"))
        of_orders = ("after", "customer", "made_for", "served", *keys_of("job"), *details)
        of_routings = (*_FURTHER_STEP, "after", "done", *_OF_ROUTING, *_OF_ORDER)
        downtime = self._spans("downtime", [*owners, *instance.tools])
        more = list(further_keys(self._shop, self._is_in_cells))
        return [
            self._settings(),
            page("machines", ("machine",), of_machines, map(self._machine, instance.machines)),
            page("orders", ("job", "part", *_ORDER), of_orders, map(self._order, instance.jobs)),
            page("routings", ("job", *_STEP), of_routings, self._own_routings()),
            page("parts", ("part", *_STEP, "family"), (*_FURTHER_STEP, *_OF_ROUTING), self._part_routings()),
            page("bills", ("assembly", "component", "usage"), (), self._bills()),
            self._travel(),
            page("shifts", ("machine", "days", "from", "to"), ("worker",), self._shifts(owners)),
            page("downtime", ("machine", "from", "to"), ("worker", "tool"), downtime),
            page("setups", ("machine", "from", "to", "time"), ("same_as",), self._setups()),
            page("overtime", ("machine", "from", "to"), ("worker",), self._spans("overtime", owners)),
            page("workers", ("worker", "machine"), (), self._workers()),
            page("tools", ("tool", "count"), tuple(keys_of("tool")), map(self._tool_record, instance.tools)),
            Page(word_for(SHEETS["more"]), [_("Record"), _("Name"), _("Step"), _("Further keys")], more),
        ]

    def _page(
        self, kind: str, usual: Sequence[str], further: Sequence[str], records: Iterable[Record]
    ) -> Page:
        rows = list(records)
        used = [role for role in further if any(row.get(role) is not None for row in rows)]
        folded = [role for role in further if role not in used and self._to_fill_in]
        roles = [*usual, *used, *folded]
        header = [role if ": " in role else header_for(role) for role in roles]
        choices = [Choices(words, at) for at, role in enumerate(roles) if (words := _choices(role))]
        cells = [list(map(row.get, roles)) for row in rows]
        return Page(word_for(SHEETS[kind]), header, cells, folded=len(folded), choices=choices)

    def _settings(self) -> Page:
        instance = self._instance
        transport = self._instance.transport
        settings: Record = {
            "name": self._text(instance.name),
            "time_unit": instance.time_unit,
            "start": instance.start,
        }
        if transport:
            settings |= {
                "station": self._place(transport.station),
                "vehicles": transport.vehicles or word_for(UNLIMITED),
            }
            settings["return_to_station"] = word_for(YES if transport.return_to_station else NO)
            if transport.handling or self._to_fill_in:
                settings["handling"] = transport.handling or None
        if instance.variation:
            settings["variation"] = instance.variation
        if self._objective:
            settings["objective"] = self._objective
        version = NEWEST_VERSION if self._to_fill_in else self._shop["version"]
        rows: list[list[Value]] = [[word_for(SETTINGS[key]), value] for key, value in settings.items()]
        choices = [Choices(words, 1, at) for at, key in enumerate(settings, 1) if (words := _choices(key))]
        return Page(word_for(SHEETS["shop"]), [WORKBOOK_MARK, str(version)], rows, choices=choices)

    def _travel(self) -> Page:
        transport = self._instance.transport or Transport((), ())
        names = [self._place(name) or "" for name in transport.places]
        rows: list[list[Value]] = [[name, *row] for name, row in zip(names, transport.times, strict=True)]
        return Page(word_for(SHEETS["travel"]), [_("From \\ To"), *names], rows)

    def _plain(self, record: str, owner: Machine | Job | Operation | Tool) -> Record:
        """The cells of the fields that stand for one key each. A default is left blank."""
        cells: Record = plain_values(record, owner)
        for role in cells:
            if keys_of(record)[role].value == "tick":
                cells[role] = word_for(YES)
            elif keys_of(record)[role].value == "family":
                cells[role] = self._family(str(cells[role]))
        return cells

    def _machine(self, machine: Machine) -> Record:
        return {
            "machine": self._place(machine.name),
            "centre": self._place(machine.centre),
            "outside": word_for(YES) if machine.unlimited else None,
            "tending": None if machine.tending == "all" else word_for(TENDING[machine.tending]),
            **self._plain("machine", machine),
        }

    def _order(self, job: Job) -> Record:
        record: Record = {
            "job": self._job(job.name),
            "part": self._part(job.part),
            "quantity": job.quantity,
            "release": job.release or None,
            "due": _exact(job.due),
            "weight": job.weight,
            "family": self._family(job.family),
            "after": job_list(job.after, self._job, self._folded_jobs),
            "customer": self._text(job.customer),
            "made_for": self._job(job.made_for),
            "served": word_for(YES) if self._lacks_components(job) else None,
            **self._plain("job", job),
        }
        if self._is_in_cells("job", "order_details", dict(job.details)):
            for title, text in job.details.items():
                record[f"{header_for('detail')}: {title}"] = self._text(text)
        return record

    def _lacks_components(self, job: Job) -> bool:
        """Unless the workbook says so, reading it back would order them again."""
        return bool(self._book.bill(job.order).keys() - self._book.components(job.order).keys())

    def _bills(self) -> Iterator[Record]:
        for part in self._instance.parts:
            for name, pieces in part.components.items():
                yield {"assembly": self._part(part.name), "component": self._part(name), "usage": pieces}

    def _own_routings(self) -> Iterator[Record]:
        """A job that follows its part's routing needs no rows."""
        routings = {row["name"]: routing_of(row) for row in self._shop.get("parts", ())}
        of_order = (
            [keys_of("operation")[role].name for role in _OF_ORDER] if self._shop["version"] > 2 else []
        )
        for job, row in zip(self._instance.jobs, self._shop["jobs"], strict=True):
            is_own = any(step.after or step.pieces_done for step in job.operations)
            is_own = is_own or any(key in step for step in row["operations"] for key in of_order)
            if is_own or job.part not in routings or routing_of(row) != routings[job.part]:
                yield from (step | {"job": self._job(job.name)} for step in self._steps(job))

    def _part_routings(self) -> Iterator[Record]:
        for part in self._instance.parts:
            yield from (
                step | {"part": self._part(part.name), "family": self._family(part.family)}
                for step in self._steps(part)
            )

    def _steps(self, owner: Job | Part) -> Iterator[Record]:
        for position, step in enumerate(owner.operations, 1):
            shared: Record = {
                "step": position,
                "operation": self._text(step.name),
                "fixed": step.fixed or None,
                "number": self._text(step.number),
                "per": step.per if step.per != 1 else None,
                "wait": step.wait or None,
                "tool": self._tool(step.tool),
                "after": job_list(step.after, self._job, self._folded_jobs) if step.after else None,
                "done": step.pieces_done or None,
                **self._plain("operation", step),
            }
            yield from (shared | choice for choice in self._choices(step))

    def _choices(self, step: Operation) -> Iterator[Record]:
        """A row for each machine or centre, and then one for each worker with a time of their own."""
        for place in {**step.times, **step.fixed_by_machine}:
            yield {
                "machine": self._place(place),
                "time": step.times.get(place),
                "machine_fixed": step.fixed_by_machine.get(place),
            }
        for machine, times in step.by_worker.items():
            for worker, length in times.items():
                yield {"machine": self._place(machine), "time": length, "worker": self._worker(worker)}

    def _owner(self, owner: Machine | Worker | Tool) -> Record:
        if isinstance(owner, Tool):
            return {"tool": self._tool(owner.name)}
        if isinstance(owner, Worker):
            return {"worker": self._worker(owner.name)}
        return {"machine": self._place(owner.name)}

    def _workers(self) -> Iterator[Record]:
        for worker in self._instance.workers:
            for name in worker.machines or ("",):
                yield self._owner(worker) | {"machine": self._place(name)}

    def _tool_record(self, tool: Tool) -> Record:
        return self._owner(tool) | {"count": tool.count} | self._plain("tool", tool)

    def _shifts(self, owners: Iterable[Machine | Worker]) -> Iterator[Record]:
        for owner in owners:
            for shift in owner.shifts:
                yield self._owner(owner) | {"days": _days(shift.days), "from": shift.begin, "to": shift.end}

    def _spans(self, kind: str, owners: Iterable[Machine | Worker | Tool]) -> Iterator[Record]:
        """`kind` is "downtime" or "overtime"."""
        for owner in owners:
            for begin, end in getattr(owner, kind):
                yield self._owner(owner) | {"from": begin, "to": _exact(end)}

    def _setups(self) -> Iterator[Record]:
        listed = setup_rows(self._instance.machines)
        check_rows(word_for(SHEETS["setups"]), sum(len(each.pairs) for each in listed))
        for machine, same_as, pairs in listed:
            name = self._place(machine)
            if same_as:
                yield {"machine": name, "same_as": self._place(same_as)}
            for before, after, length in pairs:
                yield {
                    "machine": name,
                    "from": self._family(before),
                    "to": self._family(after),
                    "time": length,
                }

    def _is_in_cells(self, kind: str, key: str, value: Any) -> bool:
        """For a key that has a column: whether this value of it reads back from there."""
        match key:
            case "shifts":
                return all(len(shift) <= 3 for shift in value)
            case "setups" | "by_worker":
                return all(value.values())
            case "after":
                return job_list(value, self._job, self._folded_jobs) is not None
            case "order_details":
                return isinstance(value, dict) and all(
                    title in self._titles and isinstance(text, str) and 0 < len(text) <= MAX_NAME_LENGTH
                    for title, text in value.items()
                )
            case "order_customer" | "step_number":
                return isinstance(value, str) and value != ""
        return kind == "step" or value != ""


def _days(days: Sequence[str]) -> str:
    return ", ".join(word_for(WEEKDAYS[day]) if day in WEEKDAYS else day for day in days)


def _choices(role: str) -> list[str]:
    """The words that a column or a setting takes, if they are few."""
    key = FIELDS[role].key if role in FIELDS else None
    if role in ("outside", "served", "return_to_station") or (key and key.value == "tick"):
        return [word_for(YES), word_for(NO)]
    if role == "tending":
        return [word_for(words) for words in TENDING.values()]
    return list(SECONDS_PER_UNIT) if role == "time_unit" else []


def _exact(moment: Moment | None) -> Value:
    """A date cell at midnight cannot be told from a bare date, which would be read as the end of that day."""
    if isinstance(moment, datetime) and moment.time() == time():
        return moment.isoformat(" ", "minutes")
    return moment
