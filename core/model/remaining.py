"""Splits a shop into its fixed past and what is left to plan.

The solver and the lower bound see only what is left, so neither needs to know about progress, freezing,
holds or cancelled jobs.
"""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from core.model.calendar import Clock
from core.model.capabilities import Capabilities, capabilities_of, without_tool_change
from core.model.instance import Instance, Job, Operation
from core.model.memo import memoized
from core.model.mounted_tools import Mount, mounted_tools
from core.model.on_hold import held_jobs
from core.model.overlap import first_pieces_done, sent_to
from core.model.schedule import ScheduledOperation, Trip
from core.model.started_work import FixedOperation, begun_work, end_loads_together
from core.model.ticks import to_ticks, to_units


class Handover(NamedTuple):
    """When the first and the last pieces that a settled step sends ahead can leave it."""

    first: int
    last: int


@dataclass(frozen=True, slots=True)
class OpenJob:
    """A job with something left to plan, and where and when that can begin."""

    job: Job
    settled: int
    """How many of its operations are in the past."""
    place: str | None
    """Where it lies; None if it starts at whichever machine comes first."""
    ready: int
    planned: int
    """How many of its operations lie before any hold, the settled ones included."""
    handover: Handover | None = None
    """Set if its next step gets pieces sent ahead, and so may start before `ready`."""

    @property
    def is_held(self) -> bool:
        """Whether a hold keeps it from being complete."""
        return self.planned < len(self.job.operations)

    @property
    def to_plan(self) -> tuple[Operation, ...]:
        """The operations that are left to plan."""
        return self.job.operations[self.settled : self.planned]


@dataclass(frozen=True, slots=True)
class Remaining:
    """What is left to plan, and the state in which the past leaves each resource. Times are ticks."""

    begin: int
    """Nothing that is left may start before this."""
    operations: tuple[ScheduledOperation, ...]
    """The settled ones. The settled trips are the instance's `fixed_trips`."""
    jobs: tuple[OpenJob, ...]
    """Those with an operation, or the way home, still to do, also if it is on hold."""
    completed: dict[str, int]
    """When each other job ended. A job cancelled before it began is in neither."""
    end: int
    """When the last job ended, or came to its hold, of which nothing is left to plan."""
    machines: dict[str, tuple[int, str | None]]
    """When each came free, and the family that it is set up for."""
    vehicles: dict[int, tuple[int, str]]
    """When and where each AGV comes free, unless that is at zero and as the rules have it."""
    released: dict[tuple[str, int], int]
    """When its worker left, or will leave, each settled operation that has one."""
    tools: dict[str, list[int]]
    """The ends of the settled operations that hold each tool at `begin`."""
    mounted: dict[str, Mount]
    """By machine, the tool that it holds then, of those that take time to change."""


@memoized(latest=2)
def remaining(instance: Instance) -> Remaining:
    """Works out what has begun or is frozen in a valid shop, and what that leaves to plan."""
    clock = Clock(instance)
    shop = capabilities_of(instance)
    now = max(0, clock.ticks(instance.now or 0))
    frozen = max(0, clock.ticks(instance.frozen_until or 0))
    begin = max(now, frozen)
    transport = instance.transport
    station = transport.station if transport else None
    home = station if transport and transport.return_to_station else None
    machines = {machine.name: (0, machine.set_up_for) for machine in instance.machines}
    starts = transport.vehicle_starts if transport else ()
    vehicles = {start.vehicle: (to_ticks(start.free_from), start.place) for start in starts}
    last_trips: dict[tuple[str | None, int | None], Trip] = {}
    for trip in sorted(instance.fixed_trips, key=lambda trip: (trip.start, trip.end)):
        vehicles[trip.vehicle] = to_ticks(trip.end), trip.destination
        last_trips[trip.job, trip.step] = trip

    held = held_jobs(instance.jobs)
    fixed = dict(begun_work(instance))
    if frozen:
        fixed |= _frozen_work(instance, shop, held, frozen)
    settled = []
    open_jobs = []
    completed = {}
    released = {}
    tools: dict[str, list[int]] = {tool.name: [] for tool in instance.tools}
    end = 0
    for job in instance.jobs:
        planned = held.get(job.name, len(job.operations))
        place = job.location or station
        ready = max(0, clock.ticks(job.release))
        done = 0
        handover = None
        while past := fixed.get((job.name, done + 1)):
            operation = job.operations[done]
            place = past.machine
            ready = past.end + to_ticks(operation.wait)
            done += 1
            span = to_units(past.start), to_units(past.end)
            settled.append(
                ScheduledOperation(job.name, done, place, *span, worker=past.worker, tool_kept=past.tool_kept)
            )
            if past.worker is not None:
                released[job.name, done] = past.released
            is_latest = past.end > past.start and past.end >= machines[place][0]
            if is_latest and not shop.machines[place].unlimited:
                machines[place] = past.end, job.family_of(operation)
            if operation.tool and past.end > max(past.start, begin):
                tools[operation.tool].append(past.end)
            handover = None
            if done < planned and not job.cancelled and sent_to(job, done):
                handover = Handover(past.first_done + to_ticks(operation.wait), ready)
        carried = None if handover else last_trips.get((job.name, done + 1))
        if carried:
            place = carried.destination
            ready = max(ready, to_ticks(carried.end))
        if not job.cancelled and (done < len(job.operations) or home not in (None, place)):
            place = place if transport else None
            open_jobs.append(OpenJob(job, done, place, max(ready, begin), planned, handover))
        elif done or carried:
            completed[job.name] = ready
        if job.name in completed or (held.get(job.name) == done and (done or carried)):
            end = max(end, ready)
    mounted = mounted_tools(instance, fixed, begin)
    return Remaining(
        begin, tuple(settled), tuple(open_jobs), completed, end, machines, vehicles, released, tools, mounted
    )


def _frozen_work(
    instance: Instance, shop: Capabilities, held: dict[str, int], until: int
) -> dict[tuple[str, int], FixedOperation]:
    """The operations that are pinned to a start before `until`, and follow only begun or frozen ones."""
    clock = Clock(instance)
    frozen = {}
    loads = defaultdict(list)
    for job in instance.jobs:
        if job.cancelled:
            continue
        for step, operation in enumerate(job.operations[: held.get(job.name)], 1):
            if operation.actual:
                continue
            pin = operation.pin
            if not pin or pin.start is None or (start := clock.ticks(pin.start)) >= until:
                break
            operation = without_tool_change(operation, pin.tool_kept)
            work = shop.work(job, operation, pin.machine, pin.worker)
            released, end = shop.finish(pin.machine, pin.worker, start, work)
            first_done = end
            if operation.send_ahead:
                first_done = first_pieces_done(shop, job, operation, pin.machine, pin.worker, start)
            frozen[job.name, step] = FixedOperation(
                pin.machine, pin.worker, start, released, end, first_done, pin.tool_kept
            )
            if work.length and pin.machine in shop.ovens:
                loads[pin.machine, start].append((job.name, step))
    end_loads_together(frozen, loads.values())
    return frozen
