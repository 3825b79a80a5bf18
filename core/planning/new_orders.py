"""Makes a new order from a part or an earlier order, with the orders for its components."""

from dataclasses import replace
from itertools import count
from typing import Any

from core.analysis.components import with_components
from core.i18n import _
from core.model.frozen import EMPTY
from core.model.instance import Instance, Job, Moment
from core.model.links import awaited_by
from core.model.ticks import in_proportion
from core.planning.edits import refuse, valid

RUSH_WEIGHT = 10
OF_ONE_ORDER: dict[str, Any] = {
    "pin": None,
    "actual": None,
    "pieces_done": 0,
    "new_setup": False,
    "release": None,
    "on_hold": False,
}
"""The fields of a step that no copy of its order gets, with their defaults."""


def add_order(
    instance: Instance,
    like: str,
    quantity: float | None = None,
    name: str | None = None,
    *,
    due: Moment | None = None,
    weight: float = 1,
) -> Instance:
    """Adds an order, released now, with the routing of the part, or else the job or order, named `like`.

    It is the last job. Before it come its components: those of the part's latest order that has any, in
    proportion. Raises InputError if there is no such thing, or the name or the quantity cannot be used.
    """
    name = free_order_name(instance) if name is None else name
    model = _model(instance, like)
    lots = [job for job in instance.jobs if model.lot_of and job.lot_of == model.lot_of] or [model]
    model_quantity = sum(job.quantity for job in lots)
    quantity = model_quantity if quantity is None else quantity
    components = with_components(instance.jobs, model)[1:]
    names = {job.name: f"{name} / {job.name}" for job in components}
    copies = [
        _copy(instance, job, names[job.name], in_proportion(job.quantity, quantity, model_quantity), names)
        for job in components
    ]
    order = replace(_copy(instance, model, name, quantity, names), due=due, weight=weight)
    return valid(replace(instance, jobs=(*instance.jobs, *copies, order)))


def free_order_name(instance: Instance) -> str:
    """A name for a new order that no job has."""
    taken = {job.name for job in instance.jobs}
    return next(name for n in count(1) if (name := _("New order {number}").format(number=n)) not in taken)


def usual_quantities(instance: Instance) -> dict[str, float]:
    """What a new order can be like: each part, and each order that has none, with its last quantity."""
    orders: dict[str, float] = {}
    for job in instance.jobs:
        orders[job.lot_of or job.name] = orders.get(job.lot_of or job.name, 0) + job.quantity
    last = {job.part or job.lot_of or job.name: orders[job.lot_of or job.name] for job in instance.jobs}
    return {part.name: 1.0 for part in instance.parts} | last


def _model(instance: Instance, like: str) -> Job:
    if any(part.name == like for part in instance.parts):
        assemblies = [job for job in instance.jobs if job.part == like and awaited_by(job)]
        return assemblies[-1] if assemblies else Job("", (), part=like)
    named = [job for job in instance.jobs if job.name == like]
    found = named or [job for job in instance.jobs if like in (job.lot_of, job.part)]
    return found[-1] if found else refuse(like, _("there is no such part or job"))


def _copy(instance: Instance, model: Job, name: str, quantity: float, names: dict[str, str]) -> Job:
    """With its part's whole routing, since an order under way may no longer list its first steps."""
    part = next((part for part in instance.parts if part.name == model.part), None)
    routing = part.operations if part else model.operations
    after = model.after
    step_after = [operation.after for operation in model.operations]
    if len(routing) != len(step_after):
        after = tuple(awaited_by(model))
        step_after = [()] * len(routing)

    def renamed(awaited: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(names[other] for other in awaited if other in names))

    operations = []
    for step, awaited in zip(routing, step_after, strict=True):
        if step.quantity is not None and not part:
            step = replace(step, quantity=in_proportion(step.quantity, quantity, model.quantity))
        operations.append(replace(step, **OF_ONE_ORDER, after=renamed(awaited)))
    # How it is made carries over. What only describes the earlier order does not.
    return replace(
        model,
        name=name,
        operations=tuple(operations),
        quantity=quantity,
        release=instance.now or 0,
        due=None,
        weight=1,
        family=model.family or (part.family if part else None),
        after=renamed(after),
        location=None,
        cancelled=False,
        lot_of=None,
        customer="",
        details=EMPTY,
        extra=EMPTY,
    )
