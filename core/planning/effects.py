"""What a tried change to a plan does to the other orders."""

from typing import NamedTuple

from core.analysis.changes import rearranged
from core.analysis.order_states import state_of
from core.analysis.timeline import step_name, timeline_of
from core.i18n import _, ngettext
from core.model.components import without_components
from core.model.instance import Instance
from core.model.memo import memoized
from core.model.news import News, Topic
from core.model.project import Plan
from core.model.ticks import to_units
from core.model.wording import duration
from core.planning.matching import match_steps


class Harm(NamedTuple):
    """An order that ends later than before, and after its due date if it has one. Times are units."""

    job: str
    finish: float
    delay: float
    lateness: float | None
    """None without a due date."""
    was_late: bool

    @property
    def becomes_late(self) -> bool:
        """Whether it was on time before the change, and is not after it."""
        return self.lateness is not None and not self.was_late


class Cost(NamedTuple):
    """What a change does to the orders that were there before it, in all."""

    late_before: int
    late_after: int
    added_lateness: float
    """Weighted, in units. Below zero if they gain."""
    rearranged: int
    """Operations that have another machine, or another place in its sequence."""

    def text(self, instance: Instance) -> str:
        """Describes it as part of a sentence."""
        sign = "−" if self.added_lateness < 0 else "+"
        change = sign + duration(instance, round(abs(self.added_lateness), 3))
        parts = []
        if self.late_before or self.late_after:
            text = _("late orders {before} → {after}, total lateness {change}")
            parts.append(text.format(before=self.late_before, after=self.late_after, change=change))
        text = ngettext(
            "{count:,} operation on another machine or in another place",
            "{count:,} operations on another machine or in another place",
            self.rearranged,
        )
        if self.rearranged:
            parts.append(text.format(count=self.rearranged))
        return _("; ").join(parts) or _("no order is late")


def cost_of(before: Plan, after: Plan) -> Cost:
    """Works out what a change costs the orders of `before`. Those that only `after` has do not count."""
    weights = {job.name: job.weight for job in before.instance.jobs}
    old = _lateness(before)
    new = {job: ticks for job, ticks in _lateness(after).items() if job.name in weights}
    added = sum(weights[job.name] * ticks for job, ticks in new.items())
    added -= sum(weights[job.name] * ticks for job, ticks in old.items())
    return Cost(
        len({job.order for job in old}),
        len({job.order for job in new}),
        to_units(round(added)),
        rearranged(after.instance, before.schedule, after.schedule).total,
    )


def harm_done(before: Plan, after: Plan) -> tuple[Harm, ...]:
    """Lists the orders that a change harms.

    Those that become late come first, and those with no due date last. Among equals, the most delayed leads.
    """
    old = timeline_of(before.instance, before.schedule)
    new = timeline_of(after.instance, after.schedule)
    found = []
    for job in without_components(before.instance.jobs):
        was = old.completion(job)
        finish = new.completion(job)
        if finish == was:
            continue
        due = None if job.due is None else old.clock.ticks(job.due)
        if was is None or finish is None or job.cancelled or finish <= max(was, due or 0):
            continue
        lateness = None if due is None else to_units(finish - due)
        was_late = due is not None and was > due
        found.append(Harm(job.name, to_units(finish), to_units(finish - was), lateness, was_late))
    return tuple(sorted(found, key=lambda harm: (harm.lateness is None, harm.was_late, -harm.delay)))


def late_news(before: Plan, after: Plan) -> tuple[News, ...]:
    """Names each unfinished order that is late in `after` and was not in `before`, the latest first."""
    was_late = {job.order for job in _lateness(before)}
    lateness: dict[str, int] = {}
    for job, ticks in _lateness(after).items():
        lateness[job.order] = max(ticks, lateness.get(job.order, 0))
    names = sorted(lateness.keys() - was_late, key=lambda name: (-lateness[name], name))
    text = _("late by {time}")
    return tuple(
        News(Topic.LATE, name, text.format(time=duration(after.instance, to_units(lateness[name]))))
        for name in names
    )


def loosened_pins(before: Instance, after: Instance) -> tuple[News, ...]:
    """Names each step that has not begun, and whose pin `after` has lost or loosened."""
    old = {job.name: job for job in before.jobs if any(step.pin for step in job.operations)}
    news = []
    for job in after.jobs:
        if job.name not in old or job.cancelled:
            continue
        for was, position in match_steps(old[job.name].operations, job.operations).items():
            step = job.operations[position - 1]
            if step.actual or old[job.name].operations[was - 1].pin in (None, step.pin):
                continue
            text = _("{step}: its pin cannot be kept, and is removed")
            if step.pin:
                text = _("{step}: its pin cannot be kept, and now only keeps it on {machine}")
            machine = step.pin and step.pin.machine
            news.append(
                News(Topic.PIN, job.name, text.format(step=step_name(job, position), machine=machine))
            )
    return tuple(news)


class _Late(NamedTuple):
    name: str
    order: str
    """An order's lots count as one."""


@memoized(latest=3)
def _lateness(plan: Plan) -> dict[_Late, int]:
    """Ticks by which each unfinished job is late, if it is."""
    timeline = timeline_of(plan.instance, plan.schedule)
    late = {}
    for job in without_components(plan.instance.jobs):
        finish = timeline.completion(job)
        if finish is None or job.due is None or job.cancelled or state_of(timeline, job).is_finished:
            continue
        if (ticks := finish - timeline.clock.ticks(job.due)) > 0:
            late[_Late(job.name, job.lot_of or job.name)] = ticks
    return late
