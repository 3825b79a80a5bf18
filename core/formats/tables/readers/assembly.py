"""Reads classified tables into one shop, each kind after those that it refers to."""

from collections.abc import Callable

from core.formats.guesses import Guesses
from core.formats.json.text import Json
from core.formats.tables.draft import Draft
from core.formats.tables.readers.machines import (
    declare_listed_machines,
    read_downtime,
    read_setups,
    read_shifts,
)
from core.formats.tables.readers.orders import read_orders
from core.formats.tables.readers.parts import link_parts
from core.formats.tables.readers.routings import read_routings
from core.formats.tables.readers.shop_settings import (
    read_more,
    read_settings,
    settle_start,
    settle_transport,
    settle_unit,
)
from core.formats.tables.readers.travel import read_travel
from core.formats.tables.table import Table
from core.i18n import _


def read_tables(tables: list[Table], shop: Json, guesses: Guesses) -> Json:
    """`shop` is what is there already, and is changed in place."""
    draft = Draft(shop, tables, guesses)

    def read(reader: Callable[[Table, Draft], None], *kinds: str, own: bool | None = None) -> None:
        for table in tables:
            if table.kind in kinds and own in (None, table.own):
                reader(table, draft)
                table.raise_problems()

    read(read_settings, "shop")
    settle_unit(tables, draft)
    read(declare_listed_machines, "machines")
    listed = set(draft.machines)
    # In the product's own workbook the Jobs sheet gives the jobs' order; elsewhere the routings do.
    read(read_orders, "orders", own=True)
    read(read_routings, "routings")
    read(read_orders, "orders", own=False)
    if listed and (new := [name for name in draft.machines if name not in listed]):
        guesses.note("", _("These machines are new, and have been added: {names}"), names=", ".join(new))
    _drop_unlisted_jobs(draft)
    link_parts(draft)
    read(read_travel, "travel")
    read(read_shifts, "machines", "shifts")
    read(read_downtime, "downtime")
    read(read_setups, "setups")
    settle_start(draft)
    settle_transport(draft)
    if "name" in draft.settings:
        shop.setdefault("name", str(draft.settings["name"]))
    for key, rows in (("machines", draft.machines), ("parts", draft.parts), ("jobs", draft.jobs)):
        shop[key] = list(rows.values())
    read(read_more, "more")
    return shop


def _drop_unlisted_jobs(draft: Draft) -> None:
    unlisted = [
        name for name in draft.former_parts if name not in draft.ordered and ("job", name) not in draft.routed
    ]
    if draft.ordered and unlisted:
        label, options = (
            _("Jobs that the file does not list"),
            {"keep": _("Keep them"), "remove": _("Remove them")},
        )
        if draft.guesses.decide("other_jobs", label, "keep", options) == "remove":
            for name in unlisted:
                del draft.jobs[name]
