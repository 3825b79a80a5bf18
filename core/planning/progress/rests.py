"""What is left of a running operation, as a step of the next period."""

from dataclasses import replace
from math import ceil, floor

from core.analysis.timeline import Timeline
from core.model.frozen import EMPTY
from core.model.instance import Operation
from core.model.schedule import ScheduledOperation
from core.model.ticks import to_ticks, to_units
from core.planning.changes.interruption import pieces_by_now

FINEST = 1e9
"""A time per piece is cut off at one over this, so that the whole length is not rounded up beyond its own."""


def with_length(operation: Operation, machine: str, length: float) -> Operation:
    """A begun step as one that takes just so long there, and waits for nothing. All other fields stay."""
    return replace(
        operation,
        times={machine: 0},
        fixed=length,
        fixed_by_machine=EMPTY,
        by_worker=EMPTY,
        per=1,
        whole_cycles=False,
        pieces_done=0,
        new_setup=False,
        pin=None,
        actual=None,
        after=(),
        release=None,
    )


def tended_rest(line: Timeline, bar: ScheduledOperation) -> int:
    """Ticks for which a running operation still needs its worker."""
    hours = line.shop.hours(bar.machine, bar.worker)
    return hours.worked(_released(line, bar)) - hours.worked(line.now)


def rest_of(line: Timeline, bar: ScheduledOperation) -> Operation:
    """It ends when the running operation does. Where a setter leaves, its fixed time is the tended part."""
    job = line.jobs[bar.job]
    operation = job.operations[bar.step - 1]
    quantity = job.quantity_of(operation)
    running = line.running_hours(bar)
    tended = tended_rest(line, bar)
    alone = running.worked(to_ticks(bar.end)) - running.worked(_released(line, bar))
    has_setter = line.shop.crews[bar.machine] and not line.shop.worker_stays(operation, bar.machine)
    rest = with_length(operation, bar.machine, to_units(tended + alone))
    # The next step counts on the pieces that are sent ahead, so their count must stay.
    done = pieces_by_now(line, bar.job, bar.step) if operation.send_ahead else 0
    if done >= quantity or not (has_setter or operation.send_ahead):
        return rest
    run = alone
    if not has_setter:
        centre = line.machines[bar.machine].centre
        run = min(tended + alone, operation.run_time(bar.machine, quantity - done, centre, bar.worker))
    fixed = tended + alone - run
    left = round(quantity - done, 3)
    time = to_units(run)
    if left != ceil(left):
        time = floor(FINEST * time * ceil(left) / left) / FINEST
    return replace(
        rest,
        times={bar.machine: time},
        per=ceil(left),
        fixed=to_units(fixed),
        pieces_done=done,
        new_setup=bool(done and fixed),
    )


def _released(line: Timeline, bar: ScheduledOperation) -> int:
    """When its worker leaves, or the present if none is needed any more."""
    return max(line.now, line.begun[bar.job, bar.step].released if bar.worker else 0)
