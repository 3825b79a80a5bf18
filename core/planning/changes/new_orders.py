"""Makes a new order from a part or an earlier order, with the orders for its components."""

from dataclasses import replace
from itertools import count
from typing import Any

from core.i18n import _
from core.model.changes.components import follow_orders
from core.model.changes.order_book import OrderBook
from core.model.components import without_components
from core.model.frozen import EMPTY
from core.model.instance import Instance, Job, Moment
from core.model.kinds import Kind, values_of
from core.model.precedence import awaited_by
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
    family: str | None = None,
) -> Instance:
    """Adds an order, released now, with the routing of the part, or else the job or order, named `like`.

    It is the last job, and its components come before it. Without a `family` it has the `usual_family`.
    Raises InputError if there is no such thing, or the name or the quantity cannot be used.
    """
    name = free_order_name(instance) if name is None else name
    if any(job.lot_of == name for job in instance.jobs):
        refuse(name, _('duplicate name: "{name}" is used more than once').format(name=name))
    model = _model(instance, like)
    usual = sum(job.quantity for job in instance.jobs if job.order == model.order) or 1
    order = _copy(instance, model, name, usual if quantity is None else quantity)
    order = replace(order, due=due, weight=weight, family=family or usual_family(instance, like))
    added = valid(replace(instance, jobs=(*instance.jobs, order)))
    whole = follow_orders(instance, with_own_components(added, name, replace(model, quantity=usual))).instance
    return added if whole == added else valid(whole)


def with_own_components(instance: Instance, name: str, model: Job) -> Instance:
    """Gives the job `name`, a copy of `model`, its own copies of the jobs that the model waits for.

    Their quantities are in proportion. What its bill of materials lists is left to `follow_orders`.
    """
    book = OrderBook(instance)
    order = book.jobs[name]
    copies: dict[str, str] = {}

    def copy_awaited(job: Job, original: Job) -> None:
        bill = book.bill(job.order)
        wanted = [each for each in book.awaited(job.order) if not each.cancelled and each.part not in bill]
        for component in wanted:
            if component.name in copies:
                continue
            stem = component.part or component.name.removeprefix(f"{original.order}-")
            pieces = in_proportion(component.quantity, order.quantity, model.quantity)
            copy = replace(_copy(instance, component, f"{job.order}-{stem}", pieces), made_for=job.order)
            part = book.parts.get(component.part or "")
            if component.family == original.family and not (part and part.family):
                copy = replace(copy, family=job.family)
            copy = book.add(copy)
            copies[component.name] = copy.name
            copy_awaited(copy, component)
        names = {component.name: copies[component.name] for component in wanted}

        def own(awaited: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(names[other] for other in awaited if other in names)

        steps = tuple(replace(step, after=own(step.after)) for step in job.operations)
        book.change(job, after=own(job.after), operations=steps, components_by_hand=())

    copy_awaited(order, model)
    return book.instance()


def free_order_name(instance: Instance) -> str:
    """Returns a name for a new order that no job has."""
    taken = {name for job in instance.jobs for name in (job.name, job.order)}
    return next(name for n in count(1) if (name := _("New order {number}").format(number=n)) not in taken)


def usual_quantities(instance: Instance) -> dict[str, float]:
    """Lists what a new order can be like, with its last quantity: each part, and each order with none.

    The parts that orders name come before those that are only components.
    """
    orders: dict[str, float] = {}
    for job in instance.jobs:
        orders[job.order] = orders.get(job.order, 0) + job.quantity
    last = {job.part or job.order: orders[job.order] for job in without_components(instance.jobs)}
    usual = {part.name: 1.0 for part in instance.parts if part.operations} | last
    components = {name for part in instance.parts for name in part.components} - last.keys()
    return dict(sorted(usual.items(), key=lambda item: item[0] in components))


def usual_family(instance: Instance, like: str) -> str | None:
    """Returns the family of the part named `like`, or else that of the latest such order."""
    part = next((part for part in instance.parts if part.name == like), None)
    orders = [job for job in instance.jobs if job.part == like] if part else [_model(instance, like)]
    return (part.family if part else None) or (orders[-1].family if orders else None)


def known_families(instance: Instance) -> list[str]:
    """Returns all the families that the shop names, sorted."""
    return sorted(filter(None, values_of(instance, Kind.FAMILY)))


def _model(instance: Instance, like: str) -> Job:
    """A part with no bill of materials is made as its latest assembly was."""
    if part := next((part for part in instance.parts if part.name == like), None):
        assemblies = [job for job in instance.jobs if job.part == like and awaited_by(job)]
        return assemblies[-1] if assemblies and not part.components else Job("", (), part=like)
    named = [job for job in instance.jobs if job.name == like]
    found = named or [job for job in instance.jobs if like in (job.lot_of, job.part)]
    return found[-1] if found else refuse(like, _("there is no such part or job"))


def _copy(instance: Instance, model: Job, name: str, quantity: float) -> Job:
    """With its part's whole routing, since an order under way may no longer list its first steps."""
    part = next((part for part in instance.parts if part.name == model.part), None)
    routing = part.operations if part else model.operations
    after = model.after
    step_after = [operation.after for operation in model.operations]
    if len(routing) != len(step_after):
        after = tuple(awaited_by(model))
        step_after = [()] * len(routing)
    operations = []
    for step, awaited in zip(routing, step_after, strict=True):
        if step.quantity is not None and not part:
            step = replace(step, quantity=in_proportion(step.quantity, quantity, model.quantity))
        operations.append(replace(step, **OF_ONE_ORDER, after=awaited))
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
        after=after,
        location=None,
        cancelled=False,
        lot_of=None,
        made_for=None,
        held_with_order=False,
        customer="",
        details=EMPTY,
        extra=EMPTY,
    )
