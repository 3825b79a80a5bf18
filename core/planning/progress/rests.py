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
    """Returns a begun step as one that takes just so long on this machine, and waits for nothing."""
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


def tended_rest(timeline: Timeline, bar: ScheduledOperation) -> int:
    """Returns the ticks for which a running operation still needs its worker."""
    hours = timeline.shop.hours(bar.machine, bar.worker)
    return hours.worked(_released(timeline, bar)) - hours.worked(timeline.now)


def rest_of(timeline: Timeline, bar: ScheduledOperation) -> Operation:
    """Returns what is left of a running operation as a step, which ends when the operation does.

    Where a setter leaves before the end, the step's fixed time is the part that is still tended.
    """
    job = timeline.jobs[bar.job]
    operation = job.operations[bar.step - 1]
    quantity = job.quantity_of(operation)
    running = timeline.running_hours(bar)
    tended = tended_rest(timeline, bar)
    alone = running.worked(to_ticks(bar.end)) - running.worked(_released(timeline, bar))
    has_setter = timeline.shop.crews[bar.machine] and not timeline.shop.worker_stays(operation, bar.machine)
    rest = with_length(operation, bar.machine, to_units(tended + alone))
    # The next step counts on the pieces that are sent ahead, so their count must stay.
    done = pieces_by_now(timeline, bar.job, bar.step) if operation.send_ahead else 0
    if done >= quantity or not (has_setter or operation.send_ahead):
        return rest
    run = alone
    if not has_setter:
        centre = timeline.machines[bar.machine].centre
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


def _released(timeline: Timeline, bar: ScheduledOperation) -> int:
    """When its worker leaves, or the present if none is needed any more."""
    return max(timeline.now, timeline.begun[bar.job, bar.step].released if bar.worker else 0)
