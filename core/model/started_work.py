"""Works out when the work that has begun ends: as reported, or by what is left of it. Times are ticks."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from core.model.calendar import Clock
from core.model.capabilities import Capabilities, capabilities_of, without_tool_change
from core.model.instance import Instance, Job
from core.model.memo import memoized
from core.model.overlap import first_pieces_of_begun, sent_to, soonest_end
from core.model.ticks import to_ticks
from core.model.travel import Travel


class FixedOperation(NamedTuple):
    """An operation that has begun or is frozen, so that no plan can move it."""

    machine: str
    worker: str | None
    start: int
    released: int
    """When its worker leaves."""
    end: int
    first_done: int
    """When the pieces that it sends ahead are done; its end if it sends none."""
    tool_kept: bool


@memoized(latest=2)
def begun_work(instance: Instance) -> Mapping[tuple[str, int], FixedOperation]:
    """Returns each operation with an `actual`, by its job's name and its step, from 1."""
    shop = capabilities_of(instance)
    clock = Clock(instance)
    travel = Travel(instance)
    now = max(0, clock.ticks(instance.now or 0))
    begun = {}
    running_loads = defaultdict(list)
    for job in instance.jobs:
        for step, own in enumerate(_begun_steps(job, shop, clock, travel, now), 1):
            begun[job.name, step] = own
            actual = job.operations[step - 1].actual
            if own.machine in shop.ovens and actual and actual.end is None:
                running_loads[own.machine, own.start].append((job.name, step))
    end_loads_together(begun, running_loads.values())
    return begun


def end_loads_together(
    work: dict[tuple[str, int], FixedOperation], loads: Iterable[list[tuple[str, int]]]
) -> None:
    """Lets the operations of each oven load in `work` end with the longest of them."""
    for load in loads:
        end = max(work[key].end for key in load)
        for key in load:
            work[key] = work[key]._replace(end=end, first_done=end)


def _begun_steps(
    job: Job, shop: Capabilities, clock: Clock, travel: Travel, now: int
) -> Iterator[FixedOperation]:
    before = None
    for position, operation in enumerate(job.operations):
        actual = operation.actual
        if actual is None:
            return
        operation = without_tool_change(operation, actual.tool_kept)
        machine = actual.machine
        worker = actual.worker
        start = clock.ticks(actual.start)
        since = start
        if operation.pieces_done or actual.counted_at is not None:
            since = now if actual.counted_at is None else clock.ticks(actual.counted_at)
        work = shop.work(job, operation, machine, worker)
        has_setter = 0 < work.tended < work.length
        if actual.end is None or has_setter:
            released, end = shop.finish(machine, worker, since, work)
        if actual.end is not None:
            end = clock.ticks(actual.end)
        elif before and sent_to(job, position):
            on_the_way = to_ticks(job.operations[position - 1].wait) + travel.ticks(before.machine, machine)
            end = max(now, end, soonest_end(shop, job, position, machine, worker, before.end + on_the_way))
        else:
            end = max(now, end)
        if not has_setter:
            released = end if work.tended or shop.worker_stays(operation, machine) else start
        first_done = end
        if operation.send_ahead:
            first_done = first_pieces_of_begun(shop, job, operation, start, since, end)
        before = FixedOperation(machine, worker, start, min(released, end), end, first_done, actual.tool_kept)
        yield before
