"""Writes a plan's job summary, dispatch lists and trip lists as a workbook or as CSV."""

from functools import cache
from itertools import chain
from typing import NamedTuple

from core.analysis.oven_loads import percent_full
from core.analysis.trip_rules import vehicle_name
from core.formats.export.plan_tables import Dispatch, PlanTables, has_fleet
from core.formats.sheets.writing import Page, Value, is_csv, save_pages
from core.formats.source import FilePath
from core.i18n import _
from core.model.instance import Job
from core.model.project import Plan
from core.model.ticks import to_units

Record = dict[str, Value]


class Listing(NamedTuple):
    """One list, with a record for each row."""

    name: str
    records: list[Record]


def save_plan_tables(plan: Plan, path: FilePath, out_of_date: bool = False) -> None:
    """Writes a workbook with a sheet for each list, or one CSV table whose first column names the list.

    Only a workbook repeats the operations in a list per worker.

    With unlimited AGVs, the last list holds all transports.
    """
    as_csv = is_csv(path)
    lists = _Lists(plan)
    fleet = has_fleet(plan)
    work = lists.machines()
    if fleet:
        work += lists.vehicles()
    transports = [lists.transports()] if plan.schedule.trips and not fleet else []
    warning = _("Out of date: the data has changed since this plan was made.") if out_of_date else ""
    if as_csv:
        pages = [_one_page([*work, lists.jobs(), *transports], warning)]
    else:
        pages = [_page(each, warning) for each in (lists.jobs(), *work, *transports, *lists.workers())]
    save_pages(path, pages)


def _one_page(listings: list[Listing], warning: str) -> Page:
    first = _("List")
    note = _("Note")
    records: list[Record] = [
        {first: each.name, **record, note: warning} for each in listings for record in each.records
    ]
    return _page(Listing("", records), "")


def _page(listing: Listing, warning: str) -> Page:
    """Without the columns that are empty throughout. Remarks come last, so that they shift no column."""
    records = listing.records
    remarks = (_("Operation number"), _("Lot of"), _("Customer"), _("Note"))
    keys = sorted(dict.fromkeys(chain.from_iterable(records)), key=lambda key: key in remarks)
    header = [key for key in keys if {record.get(key) for record in records} - {None, ""}]
    rows = [list(map(record.get, header)) for record in records]
    return Page(listing.name, header or [_("Nothing is planned.")], rows, warning)


class _Lists:
    def __init__(self, plan: Plan) -> None:
        self._instance = plan.instance
        self._tables = PlanTables(plan)
        self._timed = cache(self._with_unit)
        self._start = self._dated(_("Start"))
        self._end = self._dated(_("End"))

    def jobs(self) -> Listing:
        records: list[Record] = [
            {
                _("Job"): row.job.name,
                _("Part"): row.job.part,
                _("Quantity"): row.job.quantity,
                self._start: row.start,
                self._end: row.finish,
                self._dated(_("Due")): row.due,
                self._timed(_("Lateness")): row.lateness,
                self._timed(_("Waiting")): row.waiting,
                **self._about_order(row.job),
            }
            for row in self._tables.job_summary()
        ]
        for job in self._tables.held_jobs():
            about: Record = {_("Job"): job.name, _("Part"): job.part, _("Quantity"): job.quantity}
            records.append(about | {_("State"): _("On hold")} | self._about_order(job))
        return Listing(_("Jobs"), records)

    def machines(self) -> list[Listing]:
        return [
            Listing(name, [*map(self._work, rows)]) for name, rows in self._tables.dispatch_lists().items()
        ]

    def workers(self) -> list[Listing]:
        return [Listing(name, [*map(self._work, rows)]) for name, rows in self._tables.worker_lists().items()]

    def vehicles(self) -> list[Listing]:
        listings = []
        for vehicle, drives in self._tables.trip_lists().items():
            records: list[Record] = [
                {
                    _("AGV"): vehicle,
                    self._start: row.start,
                    self._end: row.end,
                    _("From"): row.origin,
                    _("To"): row.destination,
                    _("Job"): row.job,
                    _("Trip"): _("Empty") if row.job is None else _("Loaded"),
                    _("AGV loads"): row.loads,
                }
                for row in drives
            ]
            listings.append(Listing(vehicle_name(vehicle), records))
        return listings

    def transports(self) -> Listing:
        records: list[Record] = [
            {
                self._start: row.start,
                self._end: row.end,
                _("From"): row.origin,
                _("To"): row.destination,
                _("Job"): row.job,
                _("Step"): row.step,
                _("AGV loads"): row.loads,
            }
            for row in self._tables.transports()
        ]
        return Listing(_("Transports"), records)

    def _work(self, row: Dispatch) -> Record:
        record: Record = {
            _("Machine"): row.machine.name,
            self._start: row.start,
            self._end: row.end,
            _("Job"): row.job.name,
            _("Part"): row.job.part,
            _("Step"): row.step,
            _("Operation"): row.operation,
            _("Quantity"): row.job.quantity_of(row.routing),
            self._dated(_("Setup from")): row.setup_start,
            self._timed(_("Setup")): row.setup,
            _("Goes to"): row.next_place,
            _("Operation number"): row.routing.number,
            _("Work centre"): row.machine.centre,
            _("Outside work"): _("Yes") if row.machine.unlimited else None,
            _("Worker"): row.worker,
            self._dated(_("Worker until")): row.worker_until,
            _("Tool"): row.routing.tool,
            self._timed(_("Wait after")): row.routing.wait or None,
            _("Tool out"): row.change.taken_out if row.change else None,
            self._timed(_("Tool change")): to_units(row.change.length) if row.change else None,
            _("Family"): row.job.family_of(row.routing),
            _("Oven load"): row.load_number,
            _("Size in the oven"): row.routing.size if row.load else None,
            _("Load full (%)"): percent_full(row.load) if row.load else None,
            _("Transfer quantity"): row.routing.send_ahead,
        }
        return record | self._about_order(row.job)

    def _about_order(self, job: Job) -> Record:
        return {_("Lot of"): job.lot_of, _("Customer"): job.customer}

    def _with_unit(self, title: str) -> str:
        return _("{title} ({unit})").format(title=title, unit=self._instance.time_unit)

    def _dated(self, title: str) -> str:
        return title if self._instance.start else self._timed(title)
