"""Gives the orders that an import has read their components."""

from dataclasses import replace

from core.formats.guesses import Guesses
from core.formats.report import ExportReport
from core.model.changes.components import follow_orders
from core.model.instance import Instance
from core.model.problems import InputError
from core.model.validation import validate


def with_components(
    shop: Instance, into: Instance | None, report: ExportReport, guesses: Guesses
) -> Instance:
    """Adds orders for the components of the orders that were read. `shop` is what became of `into`.

    Orders that came in a whole shop's file stay as given.
    """
    if not report.tables:
        return shop
    known = {job.name: job for job in shop.jobs if job.name not in report.orders}

    # With no open shop, a bill from a table is new to every order.
    parts = () if "bills" in report.tables else shop.parts
    if into:
        known |= {job.name: job for job in into.jobs}
        parts = into.parts
    followed = follow_orders(replace(shop, jobs=tuple(known.values()), parts=parts), shop, report.served)
    guesses.notes += followed.notes
    if followed.instance is not shop and (problems := validate(followed.instance)):
        raise InputError(problems)
    return followed.instance
