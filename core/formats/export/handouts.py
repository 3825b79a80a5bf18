"""Writes a day's dispatch lists, and the flat table of planned dates that goes back to an ERP."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime

from core.analysis.chances import Chances, OrderChance
from core.analysis.load import Per
from core.analysis.oven_loads import load_number, percent_full
from core.analysis.timeline import OvenLoad, Timeline, timeline_of
from core.analysis.work_lists import ListedWork, Period, planned_work, rule_for, work_lists
from core.formats.sheets.writing import Page, Value, is_csv, save_pages
from core.formats.source import FilePath
from core.i18n import _
from core.model.instance import Instance, Moment
from core.model.project import Plan
from core.model.ticks import format_units, to_units

PLANNED_DATES: tuple[str, ...] = (
    *("order", "operation_number", "operation", "part", "work_centre", "machine", "worker"),
    *("quantity_left", "setup_start", "start", "end", "due"),
)
"""A program reads these, so they are never translated or left out."""
ORDER_CHANCE = ("chance", "p50", "p90")
"""They follow in a shop with variation."""
CHANCES = ("order", "due", "planned", "p50", "p90", "chance", "at_risk")


def save_planned_dates(plan: Plan, path: FilePath, chances: Chances | None = None) -> None:
    """Writes a row for each operation of each order. The ERP knows no lots, so they share their rows."""
    timeline = timeline_of(plan.instance, plan.schedule)
    position = {name: at for at, name in enumerate(timeline.jobs)}
    steps = defaultdict(list)
    for work in sorted(planned_work(timeline), key=lambda work: (position[work.job.name], work.bar.step)):
        steps[work.job.lot_of or work.job.name, work.number].append(work)
    rows = [[order, number, *_planned(timeline, lots)] for (order, number), lots in steps.items()]
    header = PLANNED_DATES
    if timeline.loads:
        header += ("load",)
        for row, lots in zip(rows, steps.values(), strict=True):
            row.append(_joined(_load_name(timeline, lot.load) for lot in lots if lot.load))
    if chances:
        header += ORDER_CHANCE
        rows = [[*row, *_order_chance(timeline, chances.orders.get(str(row[0])))] for row in rows]
    save_pages(path, [Page("planned_dates", header, rows)])


def save_chances(instance: Instance, chances: Chances, path: FilePath, only: list[str] | None = None) -> None:
    """Writes a row for each order, or for `only` these. An order on hold has only its name."""
    orders = dict.fromkeys(job.order for job in instance.jobs if not job.cancelled) if only is None else only
    rows: list[list[Value]] = []
    for name in orders:
        if own := chances.orders.get(name):
            rows.append([name, own.due, own.planned, own.likely, own.safe, own.chance, int(own.is_at_risk)])
        else:
            rows.append([name, *[None] * (len(CHANCES) - 1)])
    save_pages(path, [Page("risk", CHANCES, rows)])


def _order_chance(timeline: Timeline, own: OrderChance | None) -> list[Value]:
    return (
        [own.chance, _when(timeline, own.likely), _when(timeline, own.safe)]
        if own
        else [None] * len(ORDER_CHANCE)
    )


def save_work_lists(plan: Plan, per: Per, period: Period | None, path: FilePath, warning: str = "") -> None:
    """Writes a workbook with a sheet for each list, or one CSV table whose first column names the list."""
    timeline = timeline_of(plan.instance, plan.schedule)
    unit = plan.instance.time_unit
    lengths = [_("{title} ({unit})").format(title=title, unit=unit) for title in (_("Setup"), _("Run"))]
    header = [_("Start"), _("End"), _("Order"), _("Part"), _("Operation number"), _("Operation")]
    header += [_("Quantity left"), *lengths, _("Due"), _("Customer"), _("Machine"), _("Worker"), _("Tool")]
    header += [_("Family"), _("Description"), _("Comes from"), _("Goes to"), _("Late")]
    if timeline.loads:
        header.append(_("Load full (%)"))
    if _changes_tools(timeline):
        header += [_("Tool out"), _("{title} ({unit})").format(title=_("Tool change"), unit=unit)]
    pages = []
    for name, rows in work_lists(timeline, per, period).items():
        on_top = f"{warning} {rule_for(timeline, per, rows)}".strip()
        pages.append(Page(name, header, [_entry(timeline, entry) for entry in _entries(rows)], on_top))
    if is_csv(path) or not pages:
        note = {_("Note"): warning} if warning else {}
        flat = [[page.name, *row, *note.values()] for page in pages for row in page.rows]
        pages = [Page(_("List"), [_("List"), *header, *note], flat)]
    save_pages(path, pages)


def _planned(timeline: Timeline, lots: list[ListedWork]) -> list[Value]:
    first = min(lots, key=lambda lot: lot.bar.start)
    dues = [lot.job.due for lot in lots if lot.job.due is not None]
    return [
        first.operation.name,
        first.job.part,
        _joined(timeline.machines[lot.bar.machine].centre for lot in lots),
        _joined(lot.bar.machine for lot in lots),
        _joined(lot.bar.worker for lot in lots),
        round(sum(lot.pieces_left for lot in lots), 3),
        _when(timeline, min(lot.start for lot in lots)),
        _when(timeline, first.bar.start),
        _when(timeline, max(lot.bar.end for lot in lots)),
        _when(timeline, max(dues, key=timeline.clock.ticks, default=None)),
    ]


def _load_name(timeline: Timeline, load: OvenLoad) -> str:
    return f"{load.machine} #{load_number(timeline, load)}"


def _entries(rows: list[ListedWork]) -> list[list[ListedWork]]:
    """An oven's load is one entry."""
    entries: list[list[ListedWork]] = []
    for work in rows:
        if work.continues and entries:
            entries[-1].append(work)
        else:
            entries.append([work])
    return entries


def _entry(timeline: Timeline, works: list[ListedWork]) -> list[Value]:
    """Where the orders of a load differ, a cell has the value of each, in turn."""
    rows = [_listed(timeline, work) for work in works]
    cells = rows[0]
    if len(rows) > 1:
        columns = zip(*rows, strict=True)
        cells = [values[0] if len(set(values)) == 1 else "; ".join(map(_text, values)) for values in columns]
    if timeline.loads:
        cells.append(percent_full(works[0].load) if works[0].load else None)
    if _changes_tools(timeline):
        change = works[0].change
        cells += [change.taken_out, to_units(change.length)] if change else [None, None]
    return cells


def _changes_tools(timeline: Timeline) -> bool:
    return any(tool.change for tool in timeline.instance.tools)


def _text(value: Value) -> str:
    if isinstance(value, datetime):
        return value.isoformat(" ", "minutes")
    if isinstance(value, int | float):
        return format_units(value)
    return str(value or "–")


def _listed(timeline: Timeline, work: ListedWork) -> list[Value]:
    bar = work.bar
    job = work.job
    return [
        *(
            _when(timeline, work.start),
            _when(timeline, work.end),
            job.name,
            job.part,
            work.number,
            work.operation.name,
        ),
        *(work.pieces_left, work.setup, work.run, _when(timeline, job.due), job.customer),
        *(bar.machine, bar.worker, work.operation.tool),
        *(work.family, work.description, work.comes_from, work.goes_to),
        _("Late") if work.is_late else None,
    ]


def _joined(names: Iterable[str | None]) -> str:
    return "; ".join(dict.fromkeys(filter(None, names)))


def _when(timeline: Timeline, moment: Moment | None) -> Value:
    return (
        timeline.clock.date(moment) if timeline.instance.start and isinstance(moment, int | float) else moment
    )
