"""Writes a plan's job summary, dispatch lists and trip lists as a workbook or as CSV."""

from pathlib import Path

from core.analysis.trip_rules import vehicle_name
from core.formats.atomic import write_atomically
from core.formats.export.plan_tables import PlanTables
from core.formats.sheets.writing import Page, Value, csv_bytes, workbook_bytes
from core.formats.source import FilePath, refuse
from core.i18n import _
from core.model.project import Plan

Record = dict[str, Value]


def save_plan_tables(plan: Plan, path: FilePath, out_of_date: bool = False) -> None:
    """A workbook has a sheet for each list. CSV is one table, whose first column names the list."""
    suffix, lists = Path(path).suffix.lower(), _lists(plan)
    warning = _("Out of date: the data has changed since this plan was made.") if out_of_date else ""
    if suffix == ".xlsx":
        write_atomically(path, workbook_bytes(_page(name, records, warning) for name, records in lists))
    elif suffix == ".csv":
        ordered = [*lists[1:], lists[0]]
        records = [{_("List"): name} | record for name, each in ordered for record in each]
        page = _page("", [record | {_("Note"): warning} for record in records], "")
        write_atomically(path, csv_bytes([page.header, *page.rows]))
    else:
        refuse(Path(path).name, _("a plan's lists can be saved as .xlsx or .csv"))


def _page(name: str, records: list[Record], warning: str) -> Page:
    """Without the columns that are empty throughout."""
    header = list(dict.fromkeys(key for record in records for key in record))
    header = [key for key in header if any(record.get(key) not in (None, "") for record in records)]
    rows = [[record.get(key) for key in header] for record in records]
    return Page(name, header or [_("Nothing is planned.")], rows, warning)


def _lists(plan: Plan) -> list[tuple[str, list[Record]]]:
    tables, unit = PlanTables(plan), plan.instance.time_unit

    def timed(title: str) -> str:
        return _("{title} ({unit})").format(title=title, unit=unit)

    def dated(title: str) -> str:
        return title if plan.instance.start else timed(title)

    start, end, job = dated(_("Start")), dated(_("End")), _("Job")
    summary: list[Record] = [
        {
            job: row.job.name,
            _("Part"): row.job.part,
            _("Quantity"): row.job.quantity,
            start: row.start,
            end: row.finish,
            dated(_("Due")): row.due,
            timed(_("Lateness")): row.lateness,
            timed(_("Waiting")): row.waiting,
        }
        for row in tables.job_summary()
    ]
    lists = [(_("Jobs"), summary)]
    for machine, work in tables.dispatch_lists().items():
        records: list[Record] = [
            {
                _("Machine"): machine,
                start: row.start,
                end: row.end,
                job: row.job.name,
                _("Part"): row.job.part,
                _("Step"): row.step,
                _("Operation"): row.operation,
                _("Quantity"): row.job.quantity,
                dated(_("Setup from")): row.setup_start,
                timed(_("Setup")): row.setup,
                _("Goes to"): row.next_place,
            }
            for row in work
        ]
        lists.append((machine, records))
    for vehicle, drives in tables.trip_lists().items():
        records = [
            {
                _("AGV"): vehicle,
                start: row.start,
                end: row.end,
                _("From"): row.origin,
                _("To"): row.destination,
                job: row.job,
                _("Trip"): _("Empty") if row.job is None else _("Loaded"),
            }
            for row in drives
        ]
        lists.append((vehicle_name(vehicle), records))
    return lists
