"""How an update's news words steps, progress and changed fields."""

from collections.abc import Collection
from datetime import datetime
from typing import Any

from core.i18n import N_, _
from core.model.calendar import Clock
from core.model.instance import Instance, Job, Operation
from core.model.news import News, Topic
from core.model.ticks import format_units
from core.model.wording import when
from core.update.fields import Merged, is_given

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
    """Such as "20 Turn"."""
    if operation.number and not operation.name:
        return _("Operation {number}").format(number=operation.number)
    number = operation.number or _("Step {step}").format(step=step)
    return f"{number} {operation.name}".strip()


def progress_text(operation: Operation, quantity: float) -> str:
    """Such as "40 of 80 done". `quantity` is the job's."""
    if operation.actual and operation.actual.end is not None:
        return _("finished")
    if operation.pieces_done:
        pieces = operation.quantity or quantity
        return _("{done:,} of {quantity:,} done").format(done=operation.pieces_done, quantity=pieces)
    return _("running") if operation.actual else _("not started")


def order_news(
    shop: Instance, mine: Job, today: Job, merged: Merged[Job], columns: Collection[str]
) -> list[News]:
    """A line for each of the order's fields that changed, or stays as typed."""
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
    """Likewise for the step with this title. Of work that has begun, only changes are told."""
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
    for name in merged.kept:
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
