"""What a tried change to a plan does to the other orders."""

from typing import NamedTuple

from core.analysis.timeline import Timeline
from core.i18n import _
from core.model.news import News, Topic
from core.model.project import Plan
from core.model.ticks import to_units
from core.model.wording import duration


class Harm(NamedTuple):
    """An order that ends later than before, and after its due date if it has one. Times are units."""

    job: str
    finish: float
    delay: float
    lateness: float | None
    """None without a due date."""
    was_late: bool


def harm_done(before: Plan, after: Plan) -> tuple[Harm, ...]:
    """Orders that become late come first, and those with no due date last; then the most delayed."""
    old, new, found = Timeline(before.instance, before.schedule), Timeline(after.instance, after.schedule), []
    for job in before.instance.jobs:
        was, finish = old.completion(job), new.completion(job)
        due = None if job.due is None else old.clock.ticks(job.due)
        if was is None or finish is None or job.cancelled or finish <= max(was, due or 0):
            continue
        lateness = None if due is None else to_units(finish - due)
        was_late = due is not None and was > due
        found.append(Harm(job.name, to_units(finish), to_units(finish - was), lateness, was_late))
    return tuple(sorted(found, key=lambda harm: (harm.lateness is None, harm.was_late, -harm.delay)))


def late_news(before: Plan, after: Plan) -> tuple[News, ...]:
    """Names each unfinished order that is late in `after` and was not in `before`, the latest first."""
    was_late = _late_orders(before)
    lateness = _late_orders(after)
    names = sorted(lateness.keys() - was_late.keys(), key=lambda name: (-lateness[name], name))
    text = _("late by {time}")
    return tuple(
        News(Topic.LATE, name, text.format(time=duration(after.instance, to_units(lateness[name]))))
        for name in names
    )


def _late_orders(plan: Plan) -> dict[str, int]:
    """Ticks by which each is late. An order's lots count as one."""
    line = Timeline(plan.instance, plan.schedule)
    late: dict[str, int] = {}
    for job in plan.instance.jobs:
        finish = line.completion(job)
        if finish is None or finish <= line.now or job.due is None or job.cancelled:
            continue
        lateness = finish - line.clock.ticks(job.due)
        order = job.lot_of or job.name
        if lateness > late.get(order, 0):
            late[order] = lateness
    return late
