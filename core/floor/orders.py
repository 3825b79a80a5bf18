"""A plan's loaded trips as transport orders: one flat list for a fleet manager."""

import json
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from core.analysis.timeline import Timeline, timeline_of
from core.formats.atomic import write_atomically
from core.formats.json.codec import write_moment
from core.formats.sheets.writing import Value, csv_bytes
from core.model.instance import Job
from core.model.project import Plan
from core.model.schedule import Trip
from core.model.ticks import to_ticks, to_units

COLUMNS = (
    *("id", "job", "step", "from", "to"),
    *("ready", "pickup", "delivery", "latest_delivery", "needed_by"),
    *("vehicle", "status"),
)
"""For programs to read, so they are not translated."""


@dataclass(frozen=True, slots=True)
class TransportOrder:
    """One loaded trip, with the span of time in which it has to be driven. Times are ticks."""

    id: str
    """The job and step, which stay the same when the shop is planned again."""
    trip: Trip
    ready: int
    latest_delivery: int
    """Up to then it delays nothing, also when the same AGV goes on to its next orders."""
    needed_by: int
    """The same, if other AGVs can take over those orders."""
    vehicle: int | None
    """None with unlimited AGVs."""
    status: str
    """One of "planned", "fixed" (begun or frozen) and "done"."""

    @property
    def waited(self) -> int:
        """The ticks that the job lay ready before its pickup."""
        return to_ticks(self.trip.start) - self.ready


def transport_orders(timeline: Timeline) -> list[TransportOrder]:
    """Returns an order for each loaded trip, in the order of their pickups."""
    trips = sorted((t for t in timeline.schedule.trips if t.job is not None), key=lambda t: (t.start, t.end))
    fixed = set(timeline.instance.fixed_trips)
    deadlines = _Deadlines(timeline)
    limits = [deadlines.of(trip, trip in fixed) for trip in reversed(trips)][::-1]
    orders = []
    seen = Counter[str]()
    arrived = dict[str, int]()
    for trip, (latest, needed) in zip(trips, limits, strict=True):
        job = timeline.jobs[trip.job or ""]
        start = to_ticks(trip.start)
        end = to_ticks(trip.end)
        name = f"{job.name}#{trip.step}"
        seen[name] += 1
        ready = max(ready_to_leave(timeline, job, trip.step or 1), arrived.get(name, 0))
        ready = min(start, ready if trip in fixed else max(ready, timeline.begin))
        arrived[name] = end
        status = "planned"
        if trip in fixed:
            status = "done" if end <= timeline.now else "fixed"
        orders.append(
            TransportOrder(
                name if seen[name] == 1 else f"{name}.{seen[name]}",
                trip,
                ready,
                latest,
                needed,
                trip.vehicle if timeline.travel.fleet else None,
                status,
            )
        )
    return orders


def ready_to_leave(timeline: Timeline, job: Job, step: int) -> int:
    """Returns when a job can leave for a step: after the one before, its wait, and any components."""
    components = [timeline.jobs[name] for name in job.after] if step == _first_open_step(job) else []
    ends = (timeline.completion(other) or 0 for other in components if not other.cancelled)
    return max([timeline.ready(job, step), *ends])


def save_transport_orders(plan: Plan, path: Path) -> None:
    """Writes the orders as JSON if the name says so, or else as CSV. Times are dates if there is a start."""
    timeline = timeline_of(plan.instance, plan.schedule)
    rows = [_row(timeline, order) for order in transport_orders(timeline)]
    if path.suffix.lower() == ".json":
        records = (dict(zip(COLUMNS, map(write_moment, row), strict=True)) for row in rows)
        lines = ",\n ".join(json.dumps(record, ensure_ascii=False) for record in records)
        write_atomically(path, f"[{lines}]\n".encode(errors="backslashreplace"))
    else:
        write_atomically(path, csv_bytes([COLUMNS, *rows]))


def _row(timeline: Timeline, order: TransportOrder) -> list[Value]:
    trip = order.trip
    times = [to_units(order.ready), trip.start, trip.end]
    times += [to_units(order.latest_delivery), to_units(order.needed_by)]
    moments = [timeline.clock.date(time) if timeline.instance.start else time for time in times]
    return [
        order.id,
        trip.job,
        trip.step,
        trip.origin,
        trip.destination,
        *moments,
        order.vehicle,
        order.status,
    ]


def _first_open_step(job: Job) -> int | None:
    """The step that a job's `after` holds back."""
    return next((step for step, operation in enumerate(job.operations, 1) if not operation.actual), None)


class _Successor(NamedTuple):
    """An operation that waits for another job, with its trip if that must wait too."""

    start: int
    trip: Trip | None


class _Deadlines:
    """A backward pass over the loaded trips, with every operation held where the plan has it."""

    def __init__(self, timeline: Timeline) -> None:
        self._timeline = timeline
        self._latest_pickups: dict[Trip, int] = {}
        self._next_trips: dict[int, Trip] = {}
        self._waiting: dict[str, list[_Successor]] = {}
        for job in timeline.instance.jobs:
            for step, operation in enumerate(job.operations, 1):
                if (bar := timeline.bars.get((job.name, step))) and not operation.actual:
                    start = to_ticks(bar.start)
                    trips = timeline.carriages.get((job.name, step), [])
                    for name in operation.after:
                        self._waiting.setdefault(name, []).append(_Successor(start, None))
                    if job.after and step == _first_open_step(job):
                        first = _Successor(start, trips[-1] if trips else None)
                        for name in job.after:
                            self._waiting.setdefault(name, []).append(first)

    def of(self, trip: Trip, is_fixed: bool) -> tuple[int, int]:
        """Its latest delivery, and when it is needed. Ask for the plan's last trip first."""
        timeline = self._timeline
        end = to_ticks(trip.end)
        latest = needed = max(end, self._needed(trip))
        if timeline.travel.fleet and (following := self._next_trips.get(trip.vehicle)):
            empty = timeline.travel.ticks(trip.destination, following.origin)
            latest = max(end, min(needed, self._latest_pickup(following) - empty))
        self._next_trips[trip.vehicle] = trip
        self._latest_pickups[trip] = to_ticks(trip.start) + (0 if is_fixed else latest - end)
        return latest, needed

    def _latest_pickup(self, trip: Trip) -> int:
        return self._latest_pickups.get(trip, to_ticks(trip.start))

    def _needed(self, trip: Trip) -> int:
        timeline = self._timeline
        key = (trip.job or "", trip.step or 0)
        trips = timeline.carriages[key]
        if trip != trips[-1]:
            return self._latest_pickup(trips[trips.index(trip) + 1])
        if bar := timeline.bars.get(key):
            return to_ticks(bar.start)
        # The way home completes the job, which must not end the plan later, be later, or hold up an assembly.
        job = timeline.jobs[key[0]]
        limits = [to_ticks(timeline.schedule.makespan)]
        if job.due is not None and not job.cancelled:
            limits.append(timeline.clock.ticks(job.due))
        for other in self._waiting.get(job.name, ()):
            limits.append(other.start if other.trip is None else self._latest_pickup(other.trip))
        return min(limits)
