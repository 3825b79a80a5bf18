"""Where each job and each AGV of a plan, or of a run on call, is at any moment. Times are ticks."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from itertools import accumulate, islice
from typing import NamedTuple

import numpy as np

from core.analysis.shuttles import legs
from core.analysis.timeline import Timeline, timeline_of
from core.floor.orders import ready_to_leave
from core.layout.positions import Point
from core.layout.ways import Network
from core.model.calendar import merge_spans
from core.model.fleet_run import Activity, FleetRun, Move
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
    """What a job or an AGV is doing."""

    WAITING = auto()
    """A job in a place's queue, or a parked AGV."""
    WORKING = auto()
    PAUSED = auto()
    """On its machine, outside working time."""
    MOVING = auto()
    HANDLING = auto()
    """This and the next two are for an AGV on call."""
    BLOCKED = auto()
    CHARGING = auto()
    GONE = auto()


STATES = {
    Activity.LOADED: State.MOVING,
    Activity.EMPTY: State.MOVING,
    Activity.HANDLING: State.HANDLING,
    Activity.BLOCKED: State.BLOCKED,
    Activity.CHARGING: State.CHARGING,
}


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
    move: Move | None = None
    """Of an AGV on call, which has no `trip`."""
    charge: float | None = None
    """The share of its battery that it has at the start."""

    def charge_at(self, time: int) -> float | None:
        """Returns the share of an AGV's battery that is left."""
        if self.charge is None or self.move is None or self.move.charge is None:
            return self.charge
        return self.charge + (self.move.charge - self.charge) * _share(time, self.move.begin, self.move.end)


class Snapshot(NamedTuple):
    """What every job and AGV on the floor is doing at one moment."""

    time: int
    jobs: list[Stay]
    vehicles: list[Stay]
    """With unlimited AGVs, one for each trip that is under way."""


class Replay:
    """Plays a plan, or a run of it on call, back on the floor.

    A job is there from its release, or with no station from its first step, until it is complete.
    """

    def __init__(self, plan: Plan, run: FleetRun | None = None) -> None:
        """With a `run` of the plan, it shows that."""
        self.run = run
        schedule = run.schedule if run else plan.schedule
        self.timeline = timeline = timeline_of(plan.instance, schedule)
        self.job_stays: list[Stay] = []
        for job in timeline.instance.jobs:
            self.job_stays += [*_closed(list(_job_stays(timeline, job))), *_overlapping_stays(timeline, job)]
        if run:
            self.vehicle_stays = list(_stays_on_call(timeline, run))
        elif timeline.travel.fleet:
            stays = (_closed(list(_vehicle_stays(timeline, number))) for number in _fleet(timeline))
            self.vehicle_stays = [stay for own in stays for stay in own]
        else:
            self.vehicle_stays = [stay for stay in self.job_stays if stay.trip]
        self._jobs = _Index(self.job_stays)
        self._vehicles = _Index(self.vehicle_stays)
        self.end = max([to_ticks(schedule.makespan), *(to_ticks(trip.end) for trip in schedule.trips)])
        self._handling = to_ticks(timeline.instance.transport.handling) if timeline.instance.transport else 0
        self._spans = self._active_spans()
        self._starts = [start for start, _end in self._spans]
        self._before = [0, *accumulate(end - start for start, end in self._spans)]
        self.length = self._before[-1]
        """How long the replay plays: the plan without its idle stretches."""

    def at(self, time: int) -> Snapshot:
        """Returns what every job and AGV is doing at this moment."""
        return Snapshot(time, self._jobs.at(time), self._vehicles.at(time))

    def way(self, stay: Stay, network: Network) -> Sequence[str]:
        """Returns the points along which a moving AGV drives."""
        if stay.move:
            return stay.move.way
        assert stay.trip is not None
        return network.way(stay.trip.origin, stay.trip.destination)

    def position(self, stay: Stay, time: int, network: Network) -> tuple[Point, float]:
        """Returns where a moving AGV is, and its heading. In a plan, half the handling is at each end."""
        if stay.move:
            begin = stay.move.begin
            end = stay.move.end
        else:
            assert stay.trip is not None
            standing = 0 if stay.job is None else self._handling / 2
            begin = to_ticks(stay.trip.start) + standing
            end = to_ticks(stay.trip.end) - standing
        return network.along(self.way(stay, network), _share(time, begin, end))

    def played(self, time: int) -> int:
        """Returns how far into the replay this moment of the plan is."""
        at = bisect_right(self._starts, time) - 1
        return 0 if at < 0 else min(self._before[at] + time - self._starts[at], self._before[at + 1])

    def time_after(self, played: int) -> int:
        """Returns the plan's moment after so much of the replay."""
        if played >= self.length:
            return self.end
        at = bisect_right(self._before, max(0, played)) - 1
        return self._starts[at] + max(0, played) - self._before[at]

    def _active_spans(self) -> list[tuple[int, int]]:
        """Outside work does not count: it often runs all night, and shows nothing."""
        machines = self.timeline.machines
        shortest = self.timeline.clock.ticks_in(SKIPPED_FROM)
        work = [s for s in self.job_stays if s.state is State.WORKING and not machines[s.place].unlimited]
        driving = [s for s in self.vehicle_stays if s.state not in (State.WAITING, State.CHARGING)]
        busy = [*work, *driving]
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


def _share(time: float, begin: float, end: float) -> float:
    """How much of a span has passed."""
    if end <= begin:
        return float(time >= end)
    return min(1, max(0, (time - begin) / (end - begin)))


def _closed(stays: list[Stay]) -> list[Stay]:
    """Each ends where the next begins. Reported progress may overlap, and then the later step wins."""
    closed = []
    end = FOR_EVER
    for stay in reversed(stays):
        if stay.start < end:
            if stay.state is not State.GONE:
                closed.append(stay._replace(end=end))
            end = stay.start
    return closed[::-1]


def _job_stays(timeline: Timeline, job: Job) -> Iterator[Stay]:
    if timeline.last_end(job) is None:
        return
    name = job.name
    if place := job.location or timeline.travel.station:
        yield Stay(ready_to_leave(timeline, job, 1), State.WAITING, place, name)
    for step in range(1, len(job.operations) + 2):
        for trip in timeline.carriages.get((name, step), ()):
            vehicle = trip.vehicle if timeline.travel.fleet else None
            yield Stay(to_ticks(trip.start), State.MOVING, trip.origin, name, step, trip, vehicle)
            yield Stay(to_ticks(trip.end), State.WAITING, trip.destination, name, step)
        if bar := timeline.bars.get((name, step)):
            for start, end in _worked_spans(timeline, bar):
                yield Stay(start, State.WORKING, bar.machine, name, step)
                yield Stay(end, State.PAUSED, bar.machine, name, step)
            yield Stay(to_ticks(bar.end), State.WAITING, bar.machine, name)
    if (complete := timeline.completion(job)) is not None:
        yield Stay(complete, State.GONE, "", name)


def _overlapping_stays(timeline: Timeline, job: Job) -> Iterator[Stay]:
    """A step that sends pieces ahead is still worked on after the next one has begun."""
    for step in range(1, len(job.operations)):
        if timeline.sent_ahead(job, step + 1):
            bar = timeline.bars[job.name, step]
            since = to_ticks(timeline.bars[job.name, step + 1].start)
            for start, end in _worked_spans(timeline, bar):
                if max(since, start) < end:
                    yield Stay(max(since, start), State.WORKING, bar.machine, job.name, step, end=end)


def _worked_spans(timeline: Timeline, bar: ScheduledOperation) -> Iterator[tuple[int, int]]:
    """The first is empty, so that the job is on its machine even if it was begun outside working time."""
    start = to_ticks(bar.start)
    end = to_ticks(bar.end)
    alone = timeline.tended_until(bar)
    yield start, start
    together = timeline.shop.hours(bar.machine, bar.worker)
    for hours, begin, until in ((together, start, alone), (timeline.running_hours(bar), alone, end)):
        if begin < until and hours.always_on:
            yield begin, until
        elif max(0, begin) < until:
            spans = hours.working_spans(max(0, begin), until)
            yield from islice(spans, MOST_PAUSES)
            yield from ((rest, until) for rest, _end in islice(spans, 1))


def _fleet(timeline: Timeline) -> list[int]:
    shown = min(timeline.travel.fleet or 0, len(timeline.routes) + MOST_UNUSED_VEHICLES)
    return sorted({*timeline.routes, *range(1, shown + 1)})


def _parking_place(timeline: Timeline, number: int) -> str | None:
    assert timeline.instance.transport is not None
    starts = (start.place for start in timeline.instance.transport.vehicle_starts if start.vehicle == number)
    return next(starts, timeline.travel.station)


def _vehicle_stays(timeline: Timeline, number: int) -> Iterator[Stay]:
    if place := _parking_place(timeline, number):
        yield Stay(0, State.WAITING, place, vehicle=number)
    for trip in timeline.routes.get(number, ()):
        for leg in legs(timeline, trip):
            yield Stay(to_ticks(leg.start), State.MOVING, leg.origin, leg.job, leg.step, leg, number)
        yield Stay(to_ticks(trip.end), State.WAITING, trip.destination, vehicle=number)


def _stays_on_call(timeline: Timeline, run: FleetRun) -> Iterator[Stay]:
    """Of the AGVs that do anything. Each stands at first where its first move begins."""
    moves = defaultdict(list)
    for move in run.moves:
        moves[move.vehicle].append(move)
    for number, own in moves.items():
        charge = None if own[0].charge is None else 1.0
        stays = []
        if _parking_place(timeline, number):
            stays.append(Stay(run.begin, State.WAITING, own[0].way[0], vehicle=number, charge=charge))
        for move in own:
            state = STATES[move.activity]
            job = move.job if move.is_loaded or state is State.HANDLING else None
            begin = round(move.begin)
            stays.append(
                Stay(begin, state, move.way[0], job, move.step, None, number, move=move, charge=charge)
            )
            charge = move.charge
            place = move.way[-1] if state is State.MOVING else move.way[0]
            stays.append(Stay(round(move.end), State.WAITING, place, vehicle=number, charge=charge))
        yield from _closed(stays)
