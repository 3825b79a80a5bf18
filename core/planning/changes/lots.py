"""Splits an order into lots that flow on their own, and joins them again.

A lot is an ordinary job whose `lot_of` names the order. Pieces count as being worked in the lots' order, so
the first lot keeps the order's recorded times, fixed trips and pinned starts.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, count, islice, pairwise
from typing import Any

from core.i18n import _
from core.model.calendar import Clock
from core.model.capabilities import capabilities_of
from core.model.instance import Actual, Instance, Job, Moment, Operation
from core.model.overlap import sent_to
from core.model.precedence import awaited_by
from core.model.schedule import Trip
from core.model.ticks import to_ticks, to_units
from core.planning.edits import job_named, refuse, valid


def even_quantities(quantity: float, lots: int) -> list[float]:
    """Divides a quantity into lots of whole pieces, the larger first. The last also has any fraction."""
    share, more = divmod(int(quantity), lots)
    quantities: list[float] = [share + 1 if at < more else share for at in range(lots)]
    if quantity != int(quantity):
        quantities[-1] = round(quantities[-1] + quantity % 1, 3)
    return quantities


def lots_of(instance: Instance, order: str) -> list[Job]:
    """Returns an order's lots that are not cancelled."""
    return [job for job in instance.jobs if job.lot_of == order and not job.cancelled]


def split_into_lots(instance: Instance, name: str, quantities: Sequence[float]) -> Instance:
    """Splits a job of a valid shop into lots. A lot that is split again gives more lots of its order."""
    job = job_named(instance, name)
    _check_split(instance, job, quantities)
    order = job.lot_of or job.name
    taken = {other.name for other in instance.jobs}
    unused = (lot for number in count(1) if (lot := f"{order}/{number}") not in taken)
    names = [name] if job.lot_of else []
    names += islice(unused, len(quantities) - len(names))
    steps = [_split_step(instance, job, position, quantities) for position in range(len(job.operations))]
    weights = weight_shares(job.weight, quantities)
    lots = [
        replace(
            job,
            name=names[at],
            lot_of=order,
            quantity=quantity,
            weight=weights[at],
            operations=tuple(step[at] for step in steps),
        )
        for at, quantity in enumerate(quantities)
    ]
    if instance.transport and (begun := job.operations[0].actual):
        lots = [lot if lot.operations[0].actual else replace(lot, location=begun.machine) for lot in lots]
    position = instance.jobs.index(job)
    jobs = (*instance.jobs[:position], *lots, *instance.jobs[position + 1 :])
    trips = tuple(replace(trip, job=names[0]) if trip.job == name else trip for trip in instance.fixed_trips)
    return valid(_relinked(replace(instance, jobs=jobs, fixed_trips=trips), {name: names}))


def join_lots(instance: Instance, order: str) -> Instance:
    """Makes an order's lots one job again, with their latest release and their earliest due date."""
    lots = lots_of(instance, order)
    ticks = Clock(instance).ticks
    _check_join(instance, order, lots)
    first = lots[0]
    names = {lot.name for lot in lots}
    others = [job for job in instance.jobs if job.name not in names]
    name = first.name if any(job.name == order for job in others) else order
    operations: list[Operation] = []
    for at in range(len(first.operations)):
        step = _joined_step(instance, order, lots, at, operations[-1] if operations else None)
        operations.append(replace(step, after=_outside(names, (lot.operations[at].after for lot in lots))))
    joined = replace(
        first,
        name=name,
        lot_of=order if any(job.lot_of == order for job in others) else None,
        quantity=_total(lot.quantity for lot in lots),
        weight=_total(lot.weight for lot in lots),
        release=max((lot.release for lot in lots), key=ticks),
        due=min((lot.due for lot in lots if lot.due is not None), key=ticks, default=None),
        after=_outside(names, (lot.after for lot in lots)),
        operations=tuple(operations),
    )
    jobs = (joined if job is first else job for job in instance.jobs if job is first or job.name not in names)

    def carrying_the_order(trip: Trip) -> Trip:
        if trip.job == first.name:
            return replace(trip, job=name)
        # The other lots' trips stay as empty ones, since their AGVs did drive there.
        return replace(trip, job=None, step=None) if trip.job in names else trip

    trips = map(carrying_the_order, instance.fixed_trips)
    changed = replace(instance, jobs=tuple(jobs), fixed_trips=tuple(trips))
    return valid(_relinked(changed, {lot: [name] for lot in names}))


def _check_split(instance: Instance, job: Job, quantities: Sequence[float]) -> None:
    if job.cancelled:
        refuse(job.name, _("it is cancelled, so there is nothing to split"))
    if _is_finished(job.operations[-1]):
        refuse(job.name, _("it is finished, so there is nothing to split"))
    is_whole = job.quantity == int(job.quantity)
    if len(quantities) < 2 or any(
        pieces <= 0 or (is_whole and pieces != int(pieces)) for pieces in quantities
    ):
        refuse(job.name, _("a split needs two or more lots, each of one or more whole pieces"))
    if _total(quantities) != job.quantity:
        cause = _("the lots hold {pieces:,} pieces, but the order is for {quantity:,}")
        refuse(job.name, cause.format(pieces=_total(quantities), quantity=job.quantity))
    _check_not_frozen(instance, job)


def _check_join(instance: Instance, order: str, lots: Sequence[Job]) -> None:
    if not lots:
        refuse(order, _("it has no lots to join"))

    def routing(lot: Job) -> object:
        shared: dict[str, Any] = {"quantity": None, "size": 1, "pieces_done": 0, "new_setup": False}
        steps = [replace(step, pin=None, actual=None, after=(), **shared) for step in lot.operations]
        return lot.family, steps

    for lot in lots:
        _check_not_frozen(instance, lot)
        if routing(lot) != routing(lots[0]):
            cause = _('"{lot}" has another routing or family than "{first}", so they cannot be joined')
            refuse(order, cause.format(lot=lot.name, first=lots[0].name))


def _check_not_frozen(instance: Instance, job: Job) -> None:
    ticks = Clock(instance).ticks
    starts = (step.pin.start for step in job.operations if step.pin and not step.actual)
    if any(start is not None and ticks(start) < ticks(instance.frozen_until or 0) for start in starts):
        refuse(job.name, _("some of its steps are frozen; unfreeze the plan first"))


def _is_finished(step: Operation) -> bool:
    return step.actual is not None and step.actual.end is not None


def weight_shares(weight: float, quantities: Sequence[float]) -> list[float]:
    """Shares a weight out by quantity, exact to 0.001, so that the lots count as much as their order did."""
    edges = [round(to_ticks(weight) * pieces / sum(quantities)) for pieces in accumulate(quantities)]
    shares = [edge - before for before, edge in zip([0, *edges], edges, strict=False)]
    # With no weight at all, a small lot could be late for free.
    while 0 in shares and max(shares) > 1:
        shares[shares.index(max(shares))] -= 1
        shares[shares.index(0)] = 1
    return [to_units(share) for share in shares]


def _total(amounts: Iterable[float]) -> float:
    """Exact to 0.001, and an int if it is whole."""
    total = to_units(sum(map(to_ticks, amounts)))
    return int(total) if total == int(total) else total


def _step_quantities(step: Operation, quantities: Sequence[float]) -> Sequence[float]:
    """A step's own quantity is shared in proportion: in whole pieces, if each lot then gets some."""
    if step.quantity is None:
        return quantities
    edges = [0, *(round(step.quantity * pieces / sum(quantities)) for pieces in accumulate(quantities))]
    shares = [edge - before for before, edge in pairwise(edges)]
    is_whole = step.quantity == int(step.quantity) and all(shares)
    return shares if is_whole else weight_shares(step.quantity, quantities)


def _shares_size(instance: Instance, job: Job, position: int) -> bool:
    """Whether the lots share a step's size, which they do if it may go into an oven.

    A step with a tool, unattended work or pieces that are sent ahead may not. If it lists ovens, it is too
    large for them, and its lots have to stay so.
    """
    step = job.operations[position]
    if step.tool is not None or step.unattended or step.send_ahead or sent_to(job, position):
        return False
    ovens = [machine for machine in instance.machines if machine.capacity is not None]
    return any(oven.name in step.times or oven.centre in step.times for oven in ovens)


def _split_step(instance: Instance, job: Job, position: int, lots: Sequence[float]) -> list[Operation]:
    step = job.operations[position]
    quantities = _step_quantities(step, lots)
    sizes = [step.size for _lot in lots]
    if _shares_size(instance, job, position):
        sizes = weight_shares(step.size, lots)
    before = [0, *accumulate(quantities)]
    done = [
        max(0, min(pieces, _total([step.pieces_done, -before[at]]))) for at, pieces in enumerate(quantities)
    ]
    actuals = _split_actual(instance, job, step, quantities, done)
    later_pin = step.pin and replace(step.pin, start=None)
    return [
        replace(
            step,
            quantity=None if step.quantity is None else quantity,
            size=sizes[at],
            pieces_done=done[at],
            new_setup=step.new_setup and 0 < done[at] < quantity,
            actual=actuals[at],
            pin=later_pin if at else step.pin,
        )
        for at, quantity in enumerate(quantities)
    ]


def _split_actual(
    instance: Instance, job: Job, step: Operation, quantities: Sequence[float], done: Sequence[float]
) -> list[Actual | None]:
    """The first lot keeps the recorded span. Others get only its end, so no hour is counted twice."""
    actual = step.actual
    lots = len(quantities)
    if actual is None:
        return [None] * lots
    if actual.end is not None:
        return [actual, *[replace(actual, start=actual.end)] * (lots - 1)]
    machine = capabilities_of(instance).machines[actual.machine]
    if machine.unlimited or machine.capacity is not None:
        return [actual] * lots
    if not step.run_time(machine.name, job.quantity_of(step) + 1, machine.centre, actual.worker):
        cause = _('all its pieces are on "{machine}" together; split it once that step has finished')
        refuse(job.name, cause.format(machine=machine.name))
    running = next((at for at in range(lots) if done[at] < quantities[at]), lots - 1)
    counted = max(_count_time(instance, actual), actual.start, key=Clock(instance).ticks)
    has_change = any(tool.name == step.tool and tool.change for tool in instance.tools)
    actuals: list[Actual | None] = [None] * lots
    for at in range(running + 1):
        begun = replace(actual, start=counted, tool_kept=has_change) if at else actual
        actuals[at] = begun if at == running else replace(begun, end=counted, counted_at=None)
    return actuals


def _count_time(instance: Instance, actual: Actual) -> Moment:
    return (instance.now or 0) if actual.counted_at is None else actual.counted_at


def _joined_step(
    instance: Instance, order: str, lots: Sequence[Job], at: int, previous: Operation | None
) -> Operation:
    ticks = Clock(instance).ticks
    steps = [lot.operations[at] for lot in lots]
    first = replace(steps[0], pin=next((step.pin for step in steps if step.pin), None))
    quantities = [lot.quantity_of(step) for lot, step in zip(lots, steps, strict=True)]
    if any(step.quantity is not None for step in steps):
        first = replace(first, quantity=_total(quantities))
    if _shares_size(instance, lots[0], at):
        first = replace(first, size=_total(step.size for step in steps))
    first = replace(first, new_setup=any(step.new_setup for step in steps))
    actuals = [step.actual for step in steps if step.actual]
    if not actuals:
        return replace(first, pieces_done=_total(step.pieces_done for step in steps))
    running = [step for step in steps if step.actual and step.actual.end is None]
    is_fed = previous is None or _is_finished(previous)
    if previous and previous.send_ahead and previous.actual and not all(map(_is_finished, steps)):
        is_fed = True
    if not is_fed or len({step.actual for step in running}) > 1:
        refuse(order, _("its lots are at different points of the routing; join them once they are level"))
    start = min((actual.start for actual in actuals), key=ticks)
    if previous and previous.actual:
        ready = previous.actual.start if previous.send_ahead else previous.actual.end
        start = max(start, ready or 0, key=ticks)
    if all(map(_is_finished, steps)):
        last = max(actuals, key=lambda actual: ticks(actual.end or 0))
        actual = replace(last, start=start, end=max(last.end or 0, start, key=ticks))
        return replace(first, actual=actual, pieces_done=_total(step.pieces_done for step in steps))
    done = _total(
        quantity if _is_finished(step) else step.pieces_done
        for quantity, step in zip(quantities, steps, strict=True)
    )
    if not running:
        return replace(first, actual=None, pieces_done=done)
    going = next(actual for actual in actuals if actual.end is None)
    # With nothing counted on the running lot, the other lots' pieces were all there was when it started.
    counted_at = going.start if done and not running[0].pieces_done else going.counted_at
    return replace(first, actual=replace(going, start=start, counted_at=counted_at), pieces_done=done)


def _outside(lots: set[str], lists: Iterable[Sequence[str]]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for names in lists for name in names if name not in lots))


def _relinked(instance: Instance, successors: Mapping[str, Sequence[str]]) -> Instance:
    """Whatever waited for one of these jobs waits for all its successors."""

    def after(names: Sequence[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(new for name in names for new in successors.get(name, [name])))

    def steps(operations: Sequence[Operation]) -> tuple[Operation, ...]:
        return tuple(replace(step, after=after(step.after)) if step.after else step for step in operations)

    def relinked(job: Job) -> Job:
        if successors.keys().isdisjoint(awaited_by(job)):
            return job
        return replace(job, after=after(job.after), operations=steps(job.operations))

    parts = tuple(replace(part, operations=steps(part.operations)) for part in instance.parts)
    return replace(instance, jobs=tuple(map(relinked, instance.jobs)), parts=parts)
