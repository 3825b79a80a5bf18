"""When a new order can be promised. Each answer comes with a checked plan that meets it."""

from dataclasses import dataclass, replace

from core.analysis.timeline import Timeline
from core.model.project import Plan
from core.model.schedule import Schedule
from core.model.ticks import to_units
from core.planning.effects import Harm, harm_done
from core.planning.insertion import Inserter
from core.planning.new_orders import RUSH_WEIGHT, add_order


@dataclass(frozen=True, slots=True)
class Offer:
    finish: float
    """In units. It is the new order's due date in `plan`."""
    plan: Plan
    harmed: tuple[Harm, ...]


@dataclass(frozen=True, slots=True)
class Promise:
    job: str
    components: tuple[str, ...]
    """The orders that are added with it, because it is an assembly."""
    earliest: Offer
    """It makes no other order later than its due date, or than it already is."""
    rushed: Offer | None
    """Ahead of all work that is neither begun nor pinned. None where that gains nothing."""


def promise(plan: Plan, like: str, quantity: float, name: str | None = None) -> Promise:
    """For so many of the part, or else of the job, named `like`, released at the plan's present.

    Raises InputError if there is no such thing, or the name or the quantity cannot be used.
    """
    instance = add_order(plan.instance, like, quantity, name or None)
    *components, order = instance.jobs[len(plan.instance.jobs) :]
    inserter, names = Inserter(instance, plan.schedule, keep_starts=True), [job.name for job in components]

    def offer(schedule: Schedule, weight: float) -> Offer:
        finish = to_units(Timeline(instance, schedule).completion(order) or 0)
        jobs = (*instance.jobs[:-1], replace(order, due=finish, weight=weight))
        offered = replace(plan, instance=replace(instance, jobs=jobs), schedule=schedule)
        return Offer(finish, offered, harm_done(plan, offered))

    earliest = offer(inserter.ahead({order.name, *names}, harmless=True), 1)
    rushed = offer(inserter.ahead({order.name, *names}, harmless=False), RUSH_WEIGHT)
    if rushed.finish < earliest.finish and not rushed.harmed:
        earliest = offer(rushed.plan.schedule, 1)
    return Promise(order.name, tuple(names), earliest, rushed if rushed.finish < earliest.finish else None)
