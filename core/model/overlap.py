"""Pieces that are sent ahead: when the next step may start, and how soon it may end. Times are ticks."""

from dataclasses import replace

from core.model.capabilities import Capabilities
from core.model.instance import Job, Operation


def sent_to(job: Job, position: int) -> float | None:
    """Returns the pieces sent ahead to the step at this position, from 0, or None if it waits for all."""
    return job.operations[position - 1].send_ahead if 0 < position < len(job.operations) else None


def head_time(shop: Capabilities, job: Job, operation: Operation, machine: str, worker: str | None) -> int:
    """Returns the work on a step until the pieces that it sends ahead are done, from its very start."""
    centre = shop.machines[machine].centre
    pieces = min(operation.send_ahead or 0, job.quantity_of(operation)) - operation.pieces_done
    if pieces <= 0:
        return 0
    head = operation.fixed_on(machine, centre) + operation.run_time(machine, pieces, centre, worker)
    return head + shop.change_time(operation) if head else 0


def tail_time(shop: Capabilities, job: Job, position: int, machine: str, worker: str | None) -> int:
    """Returns the work that a step still needs once the last pieces have been sent to it."""
    operation = job.operations[position]
    pieces = min(sent_to(job, position) or 0, job.quantity_of(operation) - operation.pieces_done)
    return operation.run_time(machine, pieces, shop.machines[machine].centre, worker)


def first_pieces_done(
    shop: Capabilities, job: Job, operation: Operation, machine: str, worker: str | None, start: int
) -> int:
    """Returns when the pieces that a step sends ahead are done, if its work goes on from `start`."""
    head = head_time(shop, job, operation, machine, worker)
    work = shop.work(job, operation, machine, worker)
    return shop.finish(machine, worker, start, work._replace(length=head, tended=min(head, work.tended)))[1]


def first_pieces_of_begun(
    shop: Capabilities, job: Job, operation: Operation, start: int, counted: int, end: int
) -> int:
    """Does `first_pieces_done` for a step that has begun, whose pieces were counted at `counted`."""
    actual = operation.actual
    assert actual is not None
    has_sent = operation.pieces_done >= min(operation.send_ahead or 0, job.quantity_of(operation))
    if actual.end is None and not has_sent:
        return first_pieces_done(shop, job, operation, actual.machine, actual.worker, counted)
    whole = replace(operation, pieces_done=0)
    planned = first_pieces_done(shop, job, whole, actual.machine, actual.worker, start)
    return min(planned, counted if actual.end is None else end)


def soonest_end(
    shop: Capabilities, job: Job, position: int, machine: str, worker: str | None, last_arrival: int
) -> int:
    """Returns the soonest that a step can end, if its last pieces arrive at `last_arrival`."""
    hours = shop.running_hours(machine, shop.is_unattended(job.operations[position], machine))
    return hours.finish(last_arrival, tail_time(shop, job, position, machine, worker))
