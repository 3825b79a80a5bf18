"""A shop's orders as an export knows them: with their lots joined, and without pins and progress."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from core.formats.report import step_key
from core.model.instance import Instance, Job, Operation
from core.model.ticks import to_ticks, to_units

Waiting = TypeVar("Waiting", Job, Operation)


def order_name(job: Job) -> str:
    return job.lot_of or job.name


def orders_of(instance: Instance) -> dict[str, list[Job]]:
    """Each order's lots, or its one job."""
    orders: dict[str, list[Job]] = {}
    for job in instance.jobs:
        orders.setdefault(order_name(job), []).append(job)
    return orders


def active_lots(lots: Sequence[Job]) -> list[Job]:
    """Those that are not cancelled."""
    return [lot for lot in lots if not lot.cancelled]


def quantity_of(lots: Sequence[Job]) -> float:
    """Without the cancelled lots, unless the whole order is cancelled."""
    return round(sum(lot.quantity for lot in active_lots(lots) or lots), 3)


def weight_of(lots: Sequence[Job]) -> float:
    return to_units(sum(to_ticks(lot.weight) for lot in lots)) if lots[1:] else lots[0].weight


def has_ended(step: Operation) -> bool:
    """By a report, or only by the plan."""
    return step.actual is not None and step.actual.end is not None


def is_finished(job: Job) -> bool:
    return has_ended(job.operations[-1])


def is_reported_done(step: Operation) -> bool:
    return step.actual is not None and step.actual.end is not None and not step.actual.assumed


def is_reported_finished(job: Job) -> bool:
    return is_reported_done(job.operations[-1])


def key_of(step: Operation) -> str:
    """What a step goes by: its number, or else its name. Empty if it has only its position."""
    return step_key(step.number) if step.number else step.name.casefold()


def without_progress(step: Operation) -> Operation:
    """Without its pin and its progress."""
    if not (step.pin or step.actual or step.pieces_done or step.new_setup):
        return step
    return replace(step, pin=None, actual=None, pieces_done=0, new_setup=False)


def whole_orders(instance: Instance) -> dict[str, Job]:
    """One job for each order, with bare steps, that waits for orders and not for their lots."""
    order_of = {job.name: [job.lot_of] for job in instance.jobs if job.lot_of}
    orders = {}
    for name, lots in orders_of(instance).items():
        longest = max(lots, key=lambda lot: len(lot.operations))
        steps = [relinked(without_progress(step), order_of, name) for step in longest.operations]
        if lots[1:]:
            steps = [replace(step, quantity=None) for step in steps]
        orders[name] = replace(
            relinked(longest, order_of, name),
            name=name,
            lot_of=None,
            cancelled=False,
            quantity=quantity_of(lots),
            weight=weight_of(lots),
            operations=tuple(steps),
        )
    return orders


def relinked(record: Waiting, names: Mapping[str, Sequence[str]], own: str = "") -> Waiting:
    """Waiting for the jobs that each of its names stands for, but not for `own`."""
    after = tuple(dict.fromkeys(new for old in record.after for new in names.get(old, [old]) if new != own))
    return record if after == record.after else replace(record, after=after)


def relinked_throughout(job: Job, names: Mapping[str, Sequence[str]]) -> Job:
    """`relinked` for a job and for each of its steps."""
    steps = tuple(relinked(step, names) for step in job.operations)
    return relinked(job if steps == job.operations else replace(job, operations=steps), names)
