"""Where each job and each AGV of a plan is at any moment. Times are ticks."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from itertools import accumulate, islice
from typing import NamedTuple

import numpy as np

from core.analysis.timeline import Timeline
from core.floor.orders import ready_to_leave
from core.model.calendar import merge_spans
from core.model.instance import Job
from core.model.project import Plan
from core.model.schedule import ScheduledOperation, Trip
from core.model.ticks import to_ticks

FOR_EVER = 1 << 62
SKIPPED_FROM = 30 * 60
"""Seconds. A replay skips any longer stretch in which nothing is worked on or driven."""
MOST_PAUSES = 500
"""Of one operation. The rest of one that runs for years counts as worked."""
MOST_UNUSED_VEHICLES = 50


class State(Enum):
    WAITING = auto()
    """A job in a place's queue, or a parked AGV."""
    WORKING = auto()
    PAUSED = auto()
    """On its machine, outside working time."""
    MOVING = auto()
    GONE = auto()


class Stay(NamedTuple):
    """What a job or an AGV does from `start` until just before `end`."""

    start: int
    state: State
    place: str
    """On a trip, where that began."""
    job: str | None = None
    step: int | None = None
    trip: Trip | None = None
    vehicle: int | None = None
    """Only for an AGV of a fleet, or a job on one."""
    end: int = FOR_EVER


class Snapshot(NamedTuple):
    time: int
    jobs: list[Stay]
    vehicles: list[Stay]
    """With unlimited AGVs, one for each trip that is under way."""


class Replay:
    """A job is on the floor from its release until it is complete; with no station, from its first step."""

    def __init__(self, plan: Plan) -> None:
        self.line = line = Timeline(plan.instance, plan.schedule)
        self.job_stays = [stay for job in line.instance.jobs for stay in _closed(list(_job_stays(line, job)))]
        self.vehicle_stays = (
            [stay for number in _fleet(line) for stay in _closed(list(_vehicle_stays(line, number)))]
            if line.travel.fleet
            else [stay for stay in self.job_stays if stay.trip]
        )
        self._jobs, self._vehicles = _Index(self.job_stays), _Index(self.vehicle_stays)
        self.end = max([to_ticks(plan.schedule.makespan), *(to_ticks(t.end) for t in plan.schedule.trips)])
        self._handling = to_ticks(line.instance.transport.handling) if line.instance.transport else 0
        self._spans = self._active_spans()
        self._starts = [start for start, _end in self._spans]
        self._before = [0, *accumulate(end - start for start, end in self._spans)]
        self.length = self._before[-1]
        """How long the replay plays: the plan without its idle stretches."""

    def at(self, time: int) -> Snapshot:
        return Snapshot(time, self._jobs.at(time), self._vehicles.at(time))

    def driven(self, trip: Trip, time: int) -> float:
        """The share of its way. Half of the handling time is spent at each end."""
        standing = 0 if trip.job is None else self._handling / 2
        start, end = to_ticks(trip.start) + standing, to_ticks(trip.end) - standing
        return min(1, max(0, (time - start) / (end - start))) if end > start else float(time >= end)

    def played(self, time: int) -> int:
        """How far into the replay this moment of the plan is."""
        at = bisect_right(self._starts, time) - 1
        return 0 if at < 0 else min(self._before[at] + time - self._starts[at], self._before[at + 1])

    def time_after(self, played: int) -> int:
        """The plan's moment after so much of the replay."""
        if played >= self.length:
            return self.end
        at = bisect_right(self._before, max(0, played)) - 1
        return self._starts[at] + max(0, played) - self._before[at]

    def _active_spans(self) -> list[tuple[int, int]]:
        """Outside work does not count: it often runs all night, and shows nothing."""
        machines, shortest = self.line.machines, self.line.clock.ticks_in(SKIPPED_FROM)
        work = [s for s in self.job_stays if s.state is State.WORKING and not machines[s.place].unlimited]
        busy = [*work, *(stay for stay in self.vehicle_stays if stay.trip)]
        widened = merge_spans((max(0, stay.start), stay.end + shortest) for stay in busy if stay.end > 0)
        return [(start, end - shortest) for start, end in widened] or [(0, self.end)]


class _Index:
    def __init__(self, stays: Sequence[Stay]) -> None:
        self._stays = stays
        self._starts = np.array([stay.start for stay in stays], np.int64)
        self._ends = np.array([stay.end for stay in stays], np.int64)

    def at(self, time: int) -> list[Stay]:
        return [
            self._stays[at] for at in np.flatnonzero((self._starts <= time) & (time < self._ends)).tolist()
        ]


def _closed(stays: list[Stay]) -> list[Stay]:
    """Each ends where the next begins. Reported progress may overlap, and then the later step wins."""
    closed, end = [], FOR_EVER
    for stay in reversed(stays):
        if stay.start < end:
            if stay.state is not State.GONE:
                closed.append(stay._replace(end=end))
            end = stay.start
    return closed[::-1]


def _job_stays(line: Timeline, job: Job) -> Iterator[Stay]:
    if (complete := line.completion(job)) is None:
        return
    name = job.name
    if place := job.location or line.travel.station:
        yield Stay(ready_to_leave(line, job, 1), State.WAITING, place, name)
    for step in range(1, len(job.operations) + 2):
        for trip in line.carriages.get((name, step), ()):
            vehicle = trip.vehicle if line.travel.fleet else None
            yield Stay(to_ticks(trip.start), State.MOVING, trip.origin, name, step, trip, vehicle)
            yield Stay(to_ticks(trip.end), State.WAITING, trip.destination, name)
        if bar := line.bars.get((name, step)):
            for start, end in _worked_spans(line, bar):
                yield Stay(start, State.WORKING, bar.machine, name, step)
                yield Stay(end, State.PAUSED, bar.machine, name, step)
            yield Stay(to_ticks(bar.end), State.WAITING, bar.machine, name)
    yield Stay(complete, State.GONE, "", name)


def _worked_spans(line: Timeline, bar: ScheduledOperation) -> Iterator[tuple[int, int]]:
    """The first is empty, so that the job is on its machine even if it was begun outside working time."""
    start, end, alone = to_ticks(bar.start), to_ticks(bar.end), line.tended_until(bar)
    yield start, start
    together = line.shop.hours(bar.machine, bar.worker)
    for hours, begin, until in ((together, start, alone), (line.hours[bar.machine], alone, end)):
        if begin < until and hours.always_on:
            yield begin, until
        elif max(0, begin) < until:
            spans = hours.working_spans(max(0, begin), until)
            yield from islice(spans, MOST_PAUSES)
            yield from ((rest, until) for rest, _end in islice(spans, 1))


def _fleet(line: Timeline) -> list[int]:
    shown = min(line.travel.fleet or 0, len(line.routes) + MOST_UNUSED_VEHICLES)
    return sorted({*line.routes, *range(1, shown + 1)})


def _vehicle_stays(line: Timeline, number: int) -> Iterator[Stay]:
    assert line.instance.transport is not None
    starts = (start.place for start in line.instance.transport.vehicle_starts if start.vehicle == number)
    if place := next(starts, line.travel.station):
        yield Stay(0, State.WAITING, place, vehicle=number)
    for trip in line.routes.get(number, ()):
        yield Stay(to_ticks(trip.start), State.MOVING, trip.origin, trip.job, trip.step, trip, number)
        yield Stay(to_ticks(trip.end), State.WAITING, trip.destination, vehicle=number)
