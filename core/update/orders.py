"""A shop's orders as an export knows them: with their lots joined, and their own fields."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from core.formats.report import ExportReport
from core.i18n import N_, _
from core.model.calendar import Clock
from core.model.instance import Instance, Job, Operation
from core.model.ticks import format_units, to_ticks, to_units
from core.model.wording import when
from core.update.digests import ORDER_FIELDS, OrderDigests, digest
from core.update.news import News, Topic

Waiting = TypeVar("Waiting", Job, Operation)
_TITLES = {
    "quantity": N_("Quantity"),
    "release": N_("Release"),
    "due": N_("Due"),
    "weight": N_("Priority"),
    "family": N_("Family"),
    "customer": N_("Customer"),
    "after": N_("Waits for"),
}


def orders_of(instance: Instance) -> dict[str, list[Job]]:
    """Each order's lots, or its one job."""
    orders: dict[str, list[Job]] = {}
    for job in instance.jobs:
        orders.setdefault(job.lot_of or job.name, []).append(job)
    return orders


def quantity_of(lots: Sequence[Job]) -> int:
    """Without the cancelled lots, unless the whole order is cancelled."""
    return sum(lot.quantity for lot in lots if not lot.cancelled) or sum(lot.quantity for lot in lots)


def weight_of(lots: Sequence[Job]) -> float:
    return to_units(sum(to_ticks(lot.weight) for lot in lots)) if lots[1:] else lots[0].weight


def import_base(instance: Instance) -> Instance:
    """The shop to read an export into: a job for each order, and no progress and no pins."""
    order_of = {job.name: [job.lot_of] for job in instance.jobs if job.lot_of}

    def bare(steps: Sequence[Operation], own: str = "") -> tuple[Operation, ...]:
        return tuple(relinked(replace(s, pin=None, actual=None, pieces_done=0), order_of, own) for s in steps)

    def joined(name: str, lots: list[Job]) -> Job:
        longest = max(lots, key=lambda lot: len(lot.operations))
        return replace(
            relinked(longest, order_of, name),
            name=name,
            lot_of=None,
            cancelled=False,
            quantity=quantity_of(lots),
            weight=weight_of(lots),
            operations=bare(longest.operations, name),
        )

    return replace(
        instance,
        jobs=tuple(joined(name, lots) for name, lots in orders_of(instance).items()),
        parts=tuple(replace(part, operations=bare(part.operations)) for part in instance.parts),
        now=None,
        frozen_until=None,
        fixed_trips=(),
    )


def relinked(record: Waiting, names: Mapping[str, Sequence[str]], own: str = "") -> Waiting:
    """Waiting for the jobs that each of its names stands for, but not for `own`."""
    after = tuple(dict.fromkeys(new for old in record.after for new in names.get(old, [old]) if new != own))
    return record if after == record.after else replace(record, after=after)


def changed_fields(
    shop: Instance, old: Job, new: Job, last: OrderDigests, report: ExportReport, news: list[News]
) -> dict[str, Any]:
    """Those in which the export's order differs from the shop's, unless the planner made the difference."""
    fields: dict[str, Any] = {
        name: getattr(new, name) for name in ("part", "details") if getattr(new, name) != getattr(old, name)
    }
    for name in (*ORDER_FIELDS, "after"):
        before, after = (_spelt(shop, name, getattr(job, name)) for job in (old, new))
        # The import drops links to finished orders, which hold nothing up.
        if before == after or (name == "after" and "after" not in report.order_fields):
            continue
        if last.get(name) == digest(getattr(new, name)):
            topic, text = Topic.KEPT, _("{field} stays {old}, as typed; the export still says {new}")
        else:
            topic, text = Topic.CHANGED, _("{field}: {old} → {new}")
            fields[name] = getattr(new, name)
        if (
            name != "after"
            or set(new.after) - set(old.after)
            or set(old.after) - set(new.after) - _over(report)
        ):
            news.append(News(topic, old.name, text.format(field=_(_TITLES[name]), old=before, new=after)))
    return fields


def _over(report: ExportReport) -> set[str]:
    return {name for name, order in report.orders.items() if order.state and not order.state.is_planned}


def _spelt(shop: Instance, name: str, value: Any) -> str:
    if value in (None, "", ()):
        return "–"
    if name in ("release", "due"):
        return when(shop, Clock(shop).ticks(value))
    if name == "after":
        return ", ".join(sorted(value))
    return value if isinstance(value, str) else format_units(value)
