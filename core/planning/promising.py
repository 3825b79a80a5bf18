"""When a new order can be promised. Each answer comes with a checked plan that meets it."""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count
from math import ceil

from core.analysis.components import with_components
from core.analysis.timeline import Timeline
from core.i18n import _
from core.model.instance import Instance, Job
from core.model.links import awaited_by
from core.model.project import Plan
from core.model.schedule import Schedule
from core.model.ticks import to_units
from core.planning.edits import refuse, valid
from core.planning.effects import Harm, harm_done
from core.planning.insertion import Inserter

RUSH_WEIGHT = 10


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


def promise(plan: Plan, like: str, quantity: int, name: str | None = None) -> Promise:
    """For so many of the part, or else of the job, named `like`, released at the plan's present.

    Raises InputError if there is no such thing, or the name or the quantity cannot be used.
    """
    order, *components = new_orders(plan.instance, like, quantity, name)
    instance = valid(replace(plan.instance, jobs=(*plan.instance.jobs, *components, order)))
    inserter, names = Inserter(instance, plan.schedule, keep_starts=True), [job.name for job in components]

    def offer(schedule: Schedule, weight: float) -> Offer:
        finish = to_units(Timeline(instance, schedule).completion(order) or 0)
        jobs = (*instance.jobs[:-1], replace(order, due=finish, weight=weight))
        offered = Plan(replace(instance, jobs=jobs), schedule)
        return Offer(finish, offered, harm_done(plan, offered))

    earliest = offer(inserter.ahead({order.name, *names}, harmless=True), 1)
    rushed = offer(inserter.ahead({order.name, *names}, harmless=False), RUSH_WEIGHT)
    if rushed.finish < earliest.finish and not rushed.harmed:
        earliest = offer(rushed.plan.schedule, 1)
    return Promise(order.name, tuple(names), earliest, rushed if rushed.finish < earliest.finish else None)


def free_order_name(instance: Instance) -> str:
    taken = {job.name for job in instance.jobs}
    return next(name for n in count(1) if (name := _("New order {number}").format(number=n)) not in taken)


def new_orders(instance: Instance, like: str, quantity: int, name: str | None) -> list[Job]:
    """The order, and then its components: those of the part's latest order that has any, in proportion."""
    name = name or free_order_name(instance)
    if any(part.name == like for part in instance.parts):
        earlier = (job for job in reversed(instance.jobs) if job.part == like and awaited_by(job))
        model = next(earlier, Job("", (), part=like))
    elif found := [job for job in instance.jobs if job.name == like] or [
        job for job in instance.jobs if like in (job.lot_of, job.part)
    ]:
        model = found[-1]
    else:
        refuse(like, _("there is no such part or job"))
    lots = [job for job in instance.jobs if model.lot_of and job.lot_of == model.lot_of] or [model]
    scale = Fraction(quantity) / sum(job.quantity for job in lots)
    _model, *components = with_components(instance.jobs, model)
    names = {job.name: f"{name} / {job.name}" for job in components}
    copies = [_copy(instance, job, names[job.name], ceil(job.quantity * scale), names) for job in components]
    return [_copy(instance, model, name, quantity, names), *copies]


def _copy(instance: Instance, model: Job, name: str, quantity: int, names: dict[str, str]) -> Job:
    """With its part's whole routing, since an order under way may no longer list its first steps."""
    part = next((part for part in instance.parts if part.name == model.part), None)
    routing = part.operations if part else model.operations
    after, step_after = model.after, [operation.after for operation in model.operations]
    if len(routing) != len(step_after):
        after, step_after = tuple(awaited_by(model)), [()] * len(routing)

    def renamed(awaited: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(names[other] for other in awaited if other in names))

    return Job(
        name,
        tuple(
            replace(operation, pin=None, actual=None, pieces_done=0, after=renamed(awaited))
            for operation, awaited in zip(routing, step_after, strict=True)
        ),
        quantity=quantity,
        release=instance.now or 0,
        family=model.family or (part.family if part else None),
        part=model.part,
        after=renamed(after),
    )
