"""A shop's orders as an export knows them: with their lots joined, and without pins and progress."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from core.formats.report import step_key
from core.model.instance import Instance, Job, Operation
from core.model.ticks import to_ticks, to_units

JobOrStep = TypeVar("JobOrStep", Job, Operation)


def with_values(record: JobOrStep, **values: Any) -> JobOrStep:
    """Returns a copy with these values, or the record itself if it has them, which is far quicker."""
    for name, value in values.items():
        if getattr(record, name) != value:
            return replace(record, **values)
    return record


def with_operations(job: Job, operations: Sequence[Operation]) -> Job:
    """Returns the job with these operations."""
    return with_values(job, operations=tuple(operations))


def orders_of(instance: Instance) -> dict[str, list[Job]]:
    """Returns each order's lots, or its one job, by the order's name."""
    orders: dict[str, list[Job]] = {}
    for job in instance.jobs:
        orders.setdefault(job.order, []).append(job)
    return orders


def active_lots(lots: Sequence[Job]) -> list[Job]:
    """Returns the lots that are not cancelled."""
    return [lot for lot in lots if not lot.cancelled]


def quantity_of(lots: Sequence[Job]) -> float:
    """Returns an order's quantity. Cancelled lots count only if the whole order is cancelled."""
    return round(sum(lot.quantity for lot in active_lots(lots) or lots), 3)


def weight_of(lots: Sequence[Job]) -> float:
    """Returns the weight that an order's lots have together."""
    if len(lots) == 1:
        return lots[0].weight
    return to_units(sum(to_ticks(lot.weight) for lot in lots))


def has_ended(step: Operation) -> bool:
    """Whether the step is finished, by a report or only by the plan."""
    return step.actual is not None and step.actual.end is not None


def is_finished(job: Job) -> bool:
    """Whether the job's last step is finished, by a report or only by the plan."""
    return has_ended(job.operations[-1])


def is_reported_done(step: Operation) -> bool:
    """Whether the step's end was reported, and not just assumed."""
    return step.actual is not None and step.actual.end is not None and not step.actual.assumed


def is_reported_finished(job: Job) -> bool:
    """Whether the end of the job's last step was reported."""
    return is_reported_done(job.operations[-1])


def key_of(step: Operation) -> str:
    """Returns what identifies a step: its number, or else its name. It is empty if it has neither."""
    return step_key(step.number) if step.number else step.name.casefold()


def without_progress(step: Operation) -> Operation:
    """Returns the step without its pin and its progress."""
    if not (step.pin or step.actual or step.pieces_done or step.new_setup):
        return step
    return replace(step, pin=None, actual=None, pieces_done=0, new_setup=False)


def whole_orders(instance: Instance) -> dict[str, Job]:
    """Returns one job for each order, without progress, that waits for orders and not for their lots."""
    order_of = {job.name: [job.lot_of] for job in instance.jobs if job.lot_of}
    orders = {}
    for name, lots in orders_of(instance).items():
        longest = max(lots, key=lambda lot: len(lot.operations))
        steps = [relinked(without_progress(step), order_of, name) for step in longest.operations]
        if len(lots) > 1:
            steps = [replace(step, quantity=None) for step in steps]
        orders[name] = with_values(
            relinked(longest, order_of, name),
            name=name,
            lot_of=None,
            cancelled=False,
            quantity=quantity_of(lots),
            weight=weight_of(lots),
            operations=tuple(steps),
        )
    return orders


def relinked(record: JobOrStep, names: Mapping[str, Sequence[str]], own: str = "") -> JobOrStep:
    """Returns the record with each name in its `after` replaced by those in `names`, less `own`."""
    if not record.after:
        return record
    awaited = [new for old in record.after for new in names.get(old, [old])]
    return with_values(record, after=tuple(name for name in dict.fromkeys(awaited) if name != own))


def relinked_throughout(job: Job, names: Mapping[str, Sequence[str]]) -> Job:
    """Returns the job with `relinked` applied to itself and to each of its steps."""
    return relinked(with_operations(job, [relinked(step, names) for step in job.operations]), names)
