"""The words in which an update tells of steps, progress, holds and changed fields."""

from collections.abc import Collection, Sequence
from datetime import datetime
from typing import Any

from core.i18n import N_, _
from core.model.calendar import Clock
from core.model.instance import Instance, Job, Operation
from core.model.news import News, Topic
from core.model.ticks import format_units
from core.model.wording import when
from core.update.fields import Merged, is_given
from core.update.orders import active_lots, is_finished

_TITLES = {
    "quantity": N_("Quantity"),
    "release": N_("Release"),
    "due": N_("Due"),
    "weight": N_("Priority"),
    "family": N_("Family"),
    "customer": N_("Customer"),
    "part": N_("Part"),
    "after": N_("Waits for"),
    "name": N_("Name"),
    "fixed": N_("Fixed time"),
    "wait": N_("Wait"),
    "tool": N_("Tool"),
}
_TIMING = ("times", "fixed_by_machine", "by_worker")
_NO_NEWS = ("details", "extra", "custom", "location")


def step_title(operation: Operation, step: int) -> str:
    """Returns a step's number and name, such as "20 Turn"."""
    if operation.number and not operation.name:
        return _("Operation {number}").format(number=operation.number)
    number = operation.number or _("Step {step}").format(step=step)
    return f"{number} {operation.name}".strip()


def progress_text(operation: Operation, quantity: float) -> str:
    """Returns how far a step is, such as "40 of 80 done". `quantity` is the job's."""
    if operation.actual and operation.actual.end is not None:
        return _("finished")
    if operation.pieces_done:
        pieces = operation.quantity or quantity
        return _("{done:,} of {quantity:,} done").format(done=operation.pieces_done, quantity=pieces)
    return _("running") if operation.actual else _("not started")


def new_order_news(shop: Instance, order: Job) -> News:
    """Returns the line that tells of a new order, with its part, quantity and due date."""
    text = _("Quantity {quantity:,}").format(quantity=order.quantity)
    if order.due is not None:
        text = _("{order}, due {time}").format(order=text, time=when(shop, Clock(shop).ticks(order.due)))
    return News(Topic.NEW, order.name, f"{order.part}: {text}" if order.part else text)


def hold_news(
    order: str, before: Sequence[Job], after: Sequence[Job], today: Job | None, waiting: Collection[str]
) -> list[News]:
    """Returns a line if the order's lots are newly held, no longer held, or held against today's export."""
    was_held = any(step.on_hold for lot in active_lots(before) for step in lot.operations)
    held = [
        (step, at) for lot in active_lots(after) for at, step in enumerate(lot.operations, 1) if step.on_hold
    ]
    if held and not was_held:
        text = _("It is not planned from {step} on.").format(step=step_title(*held[0]))
        if waiting:
            text += " " + _("These orders wait for it: {names}.").format(names=", ".join(waiting))
        return [News(Topic.HELD, order, text)]
    if was_held and not held and not all(map(is_finished, active_lots(after))):
        return [News(Topic.CHANGED, order, _("It is no longer on hold."))]
    if held and today and not any(step.on_hold for step in today.operations):
        return [News(Topic.KEPT, order, _("It stays on hold, as set here."))]
    return []


def order_news(
    shop: Instance, mine: Job, today: Job, merged: Merged[Job], columns: Collection[str]
) -> list[News]:
    """Returns a line for each of the order's fields that changed, or stays as typed."""
    lines = _lines(shop, mine, today, merged, columns)
    return [News(topic, mine.name, text) for topic, text in lines]


def step_news(
    shop: Instance,
    order: str,
    title: str,
    mine: Operation,
    today: Operation,
    merged: Merged[Operation],
    columns: Collection[str],
) -> list[News]:
    """Returns such lines for the step with this title. Of work that has begun, only changes are told."""
    lines = _lines(shop, mine, today, merged, columns)
    return [
        News(topic, order, _("{step}: {news}").format(step=title, news=text))
        for topic, text in lines
        if topic == Topic.CHANGED or not mine.actual
    ]


def _lines(
    shop: Instance, mine: Any, today: Any, merged: Merged[Any], columns: Collection[str]
) -> list[tuple[Topic, str]]:
    # A step's quantity comes of scrap, which has news of its own.
    silent = (*_NO_NEWS, "quantity") if isinstance(mine, Operation) else _NO_NEWS
    lines = []
    for name in merged.changed:
        if name in silent:
            continue
        template = _("other machines or times") if name in _TIMING else _("{field}: {old} → {new}")
        text = template.format(**_spelt(shop, name, mine, merged.record))
        if name in merged.overwritten:
            text = _("{change}, in place of what was typed").format(change=text)
        lines.append((Topic.CHANGED, text))
    for name in merged.left_as_typed:
        # Lots share their order's size, and that is no typing.
        if name in (*silent, "size") or not is_given(today, name, columns):
            continue
        template = (
            _("machines and times stay as typed")
            if name in _TIMING
            else _("{field} stays {old}, as typed; the export still says {new}")
        )
        lines.append((Topic.KEPT, template.format(**_spelt(shop, name, merged.record, today))))
    return lines


def _spelt(shop: Instance, name: str, old: Any, new: Any) -> dict[str, str]:
    def spelt(value: Any) -> str:
        if value in (None, "", ()):
            return "–"
        if name in ("release", "due") or isinstance(value, datetime):
            return when(shop, Clock(shop).ticks(value))
        if isinstance(value, bool):
            return _("Yes") if value else _("No")
        if isinstance(value, tuple):
            return ", ".join(sorted(map(str, value)))
        return format_units(value) if isinstance(value, int | float) else str(value)

    return {"field": _title(name), "old": spelt(getattr(old, name)), "new": spelt(getattr(new, name))}


def _title(name: str) -> str:
    from core.formats.tables.fields import FIELDS  # on first use, so that the window starts sooner

    labels = {field.key.name: field.label for field in FIELDS.values() if field.key} | _TITLES
    return _(labels[name]) if name in labels else name
