"""Reads classified tables into one shop, each kind after those that it refers to."""

from collections.abc import Callable
from functools import partial

from core.formats.guesses import Guesses, listed
from core.formats.json.text import Json
from core.formats.merging import OlderKeys
from core.formats.report import ExportReport
from core.formats.sheets.cells import fold
from core.formats.tables.bad_rows import LeftOut
from core.formats.tables.draft import Draft
from core.formats.tables.fields import ORDER_FIELDS, PROGRESS, keys_of
from core.formats.tables.readers.actual_machines import add_actual_machines
from core.formats.tables.readers.bills import read_bill, read_made_for
from core.formats.tables.readers.calendars import add_busy_times, read_all_shifts, read_spans
from core.formats.tables.readers.links import (
    read_order_links,
    release_from_absent_orders,
    set_waiting_orders_aside,
)
from core.formats.tables.readers.machines import read_machines
from core.formats.tables.readers.orders import check_quantities, find_closed_orders, read_orders
from core.formats.tables.readers.outside import free_from_calendars
from core.formats.tables.readers.parts import link_parts
from core.formats.tables.readers.processes import finish_processes
from core.formats.tables.readers.progress import (
    apply_progress,
    drop_closed_orders,
    order_reports,
    read_progress,
)
from core.formats.tables.readers.routings import read_routings
from core.formats.tables.readers.setups import read_all_setups
from core.formats.tables.readers.shop_settings import (
    choose_unit,
    read_more,
    read_settings,
    set_start,
    set_transport,
)
from core.formats.tables.readers.time_basis import finish_routings
from core.formats.tables.readers.travel import read_travel
from core.formats.tables.readers.workers import add_assigned_workers, read_tools, read_workers
from core.formats.tables.table import CellPlace, Table
from core.formats.tables.vocabulary import sheet_hint
from core.i18n import _

# By role, the fields of a job and of an operation that a column supplies.
_OF_ORDERS = {field: field for field in ORDER_FIELDS} | {"detail": "details", "step_quantity": "quantity"}
_OF_ORDERS |= {role: key.name for role, key in keys_of("job").items()}
_OF_STEPS = {
    **dict.fromkeys(("times", "machine"), "times"),
    **dict.fromkeys(("fixed", "teardown", "lead", "once"), "fixed"),
    **dict.fromkeys(("wait", "move"), "wait"),
    **dict.fromkeys(("done", "remaining"), "pieces_done"),
    **dict.fromkeys(("step", "number"), "number"),
    "operation": "name",
    "worker": "by_worker",
    "tool": "tool",
    "after": "after",
    **{role: key.name for role, key in keys_of("operation").items()},
}


def read_tables(
    tables: list[Table], shop: Json, guesses: Guesses, older_keys: OlderKeys, left_out: LeftOut
) -> ExportReport:
    """Adds the tables to `shop`, which is changed in place."""
    draft = Draft(shop, tables, guesses, left_out)

    def of(*kinds: str) -> list[Table]:
        return [table for table in tables if table.kind in kinds]

    def read(reader: Callable[[Table, Draft], None], chosen: list[Table]) -> None:
        for table in chosen:
            reader(table, draft)
            _forgive_unplanned_rows(table, draft)
            table.raise_problems()

    read(read_settings, of("shop"))
    choose_unit(tables, draft)
    read(read_machines, sorted(of("machines"), key=lambda table: "centre" not in table.roles))
    read(read_tools, of("tools"))
    known = set(draft.machines)
    read(find_closed_orders, of("orders"))
    # In the product's own workbook the Jobs sheet gives the jobs' order; elsewhere the routings do.
    read(read_orders, [table for table in of("orders") if table.own])
    read(read_routings, of("routings"))
    read(read_orders, [table for table in of("orders") if not table.own])
    read(read_progress, of("progress"))
    _note_new_machines(draft, known)
    _handle_unlisted_jobs(draft, has_orders=bool(draft.ordered) or any(map(_is_emptied_orders, tables)))
    read(check_quantities, of("orders", "routings"))
    finish_routings(draft)
    drop_closed_orders(draft)
    link_parts(draft)
    read(set_waiting_orders_aside, of("orders", "routings"))
    read(read_order_links, of("orders", "routings"))
    read(read_bill, of("bills"))
    read(read_made_for, of("orders", "routings"))
    apply_progress(draft)
    finish_processes(tables, draft)
    release_from_absent_orders(draft)
    read(read_workers, of("workers", "machines"))
    add_assigned_workers(draft)
    read(read_travel, of("travel"))
    read_all_shifts(of("machines", "workers", "shifts"), draft)
    read(read_spans, of("downtime", "overtime"))
    read_all_setups(of("setups"), draft)
    free_from_calendars(draft)
    set_start(draft)
    add_busy_times(draft)
    add_actual_machines(draft, known)
    set_transport(draft)
    draft.finish()
    read(partial(read_more, older_keys=older_keys), of("more"))
    return _report(tables, draft)


def _forgive_unplanned_rows(table: Table, draft: Draft) -> None:
    """A fault in a row that is left out anyway is no fault."""

    def is_planned(place: str) -> bool:
        owner = table.owners.get(place.row or 0) if isinstance(place, CellPlace) else None
        return owner is None or not (owner in draft.left_out or fold(owner) in draft.closed)

    table.problems = [problem for problem in table.problems if is_planned(problem.place)]


def _note_new_machines(draft: Draft, known: set[str]) -> None:
    new = [
        name for name, machine in draft.machines.items() if name not in known and not machine.get("unlimited")
    ]
    if known and new:
        draft.guesses.note(
            "", _("These machines are new, and have been added: {names}"), names=listed(new, 30)
        )


def _is_emptied_orders(table: Table) -> bool:
    """An export with the wrong filter leaves only the header, and every job would be one piece."""
    return not table.rows and not table.own and sheet_hint(table.name) == "orders"


def _handle_unlisted_jobs(draft: Draft, has_orders: bool) -> None:
    routed = [name for role, name in draft.routed if role == "job"]
    stray = [name for name in routed if name not in draft.ordered and name not in draft.former_parts]
    parts = {job.get("part") for job in draft.jobs.values()}
    stray = [name for name in stray if fold(name) not in draft.closed]
    if has_orders and stray and not parts & set(routed) and not draft.own:
        text = _(
            "These jobs have steps but are not among the orders, which give them no quantity or date: {names}"
        )
        draft.guesses.note("", text, names=listed(stray))
    unlisted = [
        name for name in draft.former_parts if name not in draft.ordered and ("job", name) not in draft.routed
    ]
    unlisted = [name for name in unlisted if not draft.jobs.get(name, {}).get("made_for")]
    if draft.ordered and unlisted:
        label = _("Jobs that the file does not list")
        options = {"keep": _("Keep them"), "remove": _("Remove them")}
        if draft.guesses.decide("other_jobs", label, "keep", options) == "remove":
            for name in unlisted:
                del draft.jobs[name]


def _report(tables: list[Table], draft: Draft) -> ExportReport:
    def roles(*kinds: str) -> set[str]:
        return {role for table in tables if table.kind in kinds for role in table.roles}

    orders = order_reports(draft)
    order_fields = {_OF_ORDERS[role] for role in roles("orders", "routings") & _OF_ORDERS.keys()}
    if "after" in roles("orders") or "parent" in roles("orders", "routings"):
        order_fields.add("after")
    return ExportReport(
        orders,
        parts=frozenset(name for role, name in draft.routed if role == "part"),
        objective=draft.settings.get("objective"),
        served=frozenset(draft.served),
        tables=frozenset(table.kind for table in tables) - {"ignore"},
        order_fields=frozenset(order_fields),
        step_fields=frozenset(_OF_STEPS[role] for role in roles("routings", "progress") & _OF_STEPS.keys()),
        has_progress=bool(roles("orders", "routings", "progress") & set(PROGRESS)),
        has_step_progress=any(step.state for order in orders.values() for step in order.steps),
    )
