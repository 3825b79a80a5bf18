"""Tells an export that should update a planned shop from a file that is merely imported into it."""

from typing import TYPE_CHECKING

from core.formats.report import OrderReport, is_before, step_key
from core.model.instance import Instance, Job

if TYPE_CHECKING:
    from core.formats.importer import Reading


def tells_of_progress(reading: "Reading", instance: Instance) -> bool:
    """Whether a file says how far the shop has got.

    It may do so in a column, by no longer listing an order's first step, or by a routing that clashes with
    the record. Merely imported, such a file would leave what the plan assumed standing beside it.
    """
    if all(table.own for table in reading.tables):
        return False
    orders = reading.report.orders
    clashes = bool(reading.instance and reading.error)
    return reading.report.has_progress or any(
        _drops_first_step(orders[name], job) or (clashes and job.operations[0].actual)
        for job in instance.jobs
        if (name := job.lot_of or job.name) in orders
    )


def _drops_first_step(order: OrderReport, job: Job) -> bool:
    first = step_key(job.operations[0].number or "")
    return bool(order.steps) and all(is_before(first, step_key(step.number)) for step in order.steps)
