"""The bars of one machine, AGV, worker, tool or job, before it is known which lane they go in."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from heapq import heappop, heappush
from itertools import islice, pairwise
from math import ceil
from typing import NamedTuple

from core.analysis.figures import Figures, components_complete, waited_after
from core.analysis.setups import SetupBar, setups_on
from core.analysis.shuttles import legs
from core.analysis.timeline import Key, Timeline, Visit
from core.analysis.tool_changes import repairs_of, tool_changes
from core.analysis.trip_rules import vehicle_name
from core.i18n import _
from core.model.calendar import Calendar
from core.model.instance import Job
from core.model.schedule import ScheduledOperation, Trip
from core.model.ticks import to_ticks, to_units
from fjsp_desktop.gantt.layout.bars import NO_JOB, WHOLE, Bar, Group, Kind, Lane, Slice
from fjsp_desktop.gantt.layout.folds import MOST_SHIFTS, Span
from fjsp_desktop.gantt.layout.ovens import oven_rows, slices

MOST_TRANSPORT_LANES = 100
"""With unlimited AGVs, every job may leave the station at once. Trips beyond these lanes share one more."""
MOST_ROWS = 8
"""A lane that stacks more bars than fit in so many rows makes them thinner."""


class Track(NamedTuple):
    """A lane, and the function that makes its bars."""

    lane: Lane
    bars: Callable[[int, int], Iterable[Bar]]
    """Takes the lane's index and its own first level there."""


class Tracks:
    """Makes the tracks of one plan."""

    def __init__(self, timeline: Timeline) -> None:
        self._timeline = timeline
        self._index = {name: at for at, name in enumerate(timeline.jobs)}
        self._changes = tool_changes(timeline)
        self._has_shuttles = any(job.per_trip for job in timeline.instance.jobs)
        self._earliest = min([0, *(run.start for run in timeline.runs.values())])
        self._latest = max((run.end for run in timeline.runs.values()), default=0)
        self._edges: dict[Calendar, list[float]] = {}
        """Where each calendar's working time begins and ends, as far as the plan goes."""

    def machines(self) -> dict[str, Track]:
        """Returns a track for each machine, by its name."""
        timeline = self._timeline
        tracks = {}
        setups = defaultdict(list)
        work = defaultdict(list)
        for setup in setups_on(timeline):
            setups[setup.machine].append(setup)
        for item in timeline.schedule.operations:
            work[item.machine].append(item)
        for name, machine in timeline.machines.items():
            levels = _stacked(timeline.visits[name]) if machine.unlimited else {}
            lane = _lane(Group.MACHINE, name, timeline.hours[name], levels)
            if name in timeline.loads:
                lane = replace(lane, rows=oven_rows(timeline.loads[name]))
            tracks[name] = Track(lane, partial(self._machine_bars, lane, setups[name], work[name], levels))
        return tracks

    def vehicles(self, totals: Figures) -> Iterator[Track]:
        """Yields a track for each AGV. Unlimited AGVs have as many as their trips need."""
        timeline = self._timeline

        def track(title: str, route: list[Trip], overlapping: bool = False) -> Track:
            lane = Lane(Group.VEHICLE, title, overlapping=overlapping)
            return Track(lane, partial(self._vehicle_bars, title, route))

        if timeline.travel.fleet:
            yield from (
                track(vehicle_name(r.vehicle), timeline.routes.get(r.vehicle, [])) for r in totals.vehicles
            )
            return
        routes = sorted(timeline.routes.items())
        yield from (track(vehicle_name(number), route) for number, route in routes[:MOST_TRANSPORT_LANES])
        if rest := [trip for _number, route in routes[MOST_TRANSPORT_LANES:] for trip in route]:
            title = _("{count:,} more").format(count=len(rest))
            yield track(title, sorted(rest, key=lambda trip: trip.start), overlapping=True)

    def workers(self) -> Iterator[Track]:
        """Yields a track for each worker, with the parts of operations that they tend."""
        for name, visits in self._timeline.worker_visits.items():
            lane = Lane(Group.WORKER, name, self._timeline.shop.worker_hours[name])
            yield Track(lane, partial(self._worker_bars, lane, visits))

    def tools(self) -> Iterator[Track]:
        """Yields a track for each tool, in which its copies are stacked."""
        for tool in self._timeline.instance.tools:
            name = tool.name
            visits = sorted([*self._timeline.tool_visits[name], *repairs_of(self._timeline, tool)])
            levels = _stacked(visits)
            yield Track(_lane(Group.TOOL, name, None, levels), partial(self._tool_bars, name, visits, levels))

    def jobs(self) -> Iterator[Track]:
        """Yields a track for each job, which accounts for all its time. Steps that overlap are stacked."""
        for name, job in self._timeline.jobs.items():
            levels = _stacked(self._visits(job)) if any(step.send_ahead for step in job.operations) else {}
            yield Track(_lane(Group.JOB, name, None, levels), partial(self._job_bars, job, levels))

    def _visits(self, job: Job) -> list[Visit]:
        bars = (self._timeline.bars.get((job.name, step + 1)) for step in range(len(job.operations)))
        return sorted(
            Visit(to_ticks(bar.start), to_ticks(bar.end), (bar.job, bar.step)) for bar in bars if bar
        )

    def _job_bars(self, job: Job, levels: dict[Key, int], lane: int, _level: int) -> Iterator[Bar]:
        timeline = self._timeline
        name = job.name
        ready = to_units(max(timeline.release(job), components_complete(timeline, job)))
        for step in range(1, len(job.operations) + 2):
            operation = timeline.bars.get((name, step))
            items: list[ScheduledOperation | Trip] = [*timeline.carriages.get((name, step), ())]
            if operation:
                items.append(operation)
            for item in items:
                if item.start > ready:
                    yield Bar(Kind.WAIT, lane, ready, item.start, lane, item, owner=name)
                if isinstance(item, Trip):
                    bars = [Bar(Kind.LOADED, lane, item.start, item.end, lane, item)]
                else:
                    bars = self._operation_bars(item, lane, levels.get((name, step), 0))
                yield from bars
                ready = max(bar.end for bar in bars)
        if name in timeline.held and ready < timeline.schedule.makespan:
            yield Bar(Kind.HOLD, lane, ready, timeline.schedule.makespan, lane)

    def _machine_bars(
        self,
        own: Lane,
        setups: list[SetupBar],
        work: list[ScheduledOperation],
        levels: dict[Key, int],
        lane: int,
        level: int,
    ) -> Iterator[Bar]:
        yield from _downtime(own, lane, level)
        for setup in setups:
            item = self._timeline.bars[setup.job, setup.step]
            job = self._index[setup.job]
            for start, end in self._pieces(self._timeline.hours[own.title], setup.start, setup.end):
                yield Bar(Kind.SETUP, lane, start, end, job, item, setup, level)
        in_loads: dict[Key, Slice] = {}
        for load in self._timeline.loads.get(own.title, ()):
            first = self._timeline.bars[load.keys[0]]
            yield Bar(Kind.OVEN, lane, first.start, to_units(load.end), NO_JOB, first, level=level)
            in_loads |= slices(self._timeline, load)
        for item in work:
            key = item.job, item.step
            yield from self._operation_bars(item, lane, level + levels.get(key, 0), in_loads.get(key, WHOLE))

    def _operation_bars(
        self, item: ScheduledOperation, lane: int, level: int, part: Slice = WHOLE
    ) -> list[Bar]:
        timeline = self._timeline
        key = item.job, item.step
        job = self._index[item.job]
        run = timeline.runs[key]
        released = to_units(run.released) if item.worker else item.start
        pieces = [(item.start, item.end)] if run.is_unbroken else self._worked_pieces(item, released)
        bars = []
        for start, end in pieces:
            kind = Kind.WORK if end > start else Kind.VISIT
            tended = min(end, released) if released > start else 0.0
            bars.append(Bar(kind, lane, start, end, job, item, None, level, tended, "", part))
        if len(pieces) > 1:
            for before, after in pairwise(pieces):
                bars.append(Bar(Kind.PAUSE, lane, before[1], after[0], job, item, None, level, slice=part))
        if change := self._changes.get(key):
            mounted = to_units(change.end)
            for start, end in pieces:
                if start < mounted:
                    bars.append(Bar(Kind.CHANGE, lane, start, min(end, mounted), job, item, None, level))
        if wait := waited_after(timeline, timeline.jobs[item.job], item.step):
            bars.append(Bar(Kind.DWELL, lane, item.end, to_units(run.end + wait), job, item, None, level))
        return bars

    def _worked_pieces(self, item: ScheduledOperation, released: float) -> list[Span]:
        """Its tended part needs the hours of machine and worker, and the rest only the machine's."""
        alone = self._timeline.running_hours(item)
        if released <= item.start:
            return self._pieces(alone, item.start, item.end)
        tended = self._pieces(self._timeline.shop.hours(item.machine, item.worker), item.start, released)
        if released >= item.end:
            return tended
        untended = self._pieces(alone, released, item.end, exact=True)
        if tended[-1][1] < untended[0][0]:
            return tended + untended
        return [*tended[:-1], (tended[-1][0], untended[0][1]), *untended[1:]]

    def _pieces(self, hours: Calendar, start: float, end: float, exact: bool = False) -> list[Span]:
        """Returns the stretches worked. The outer ends stay as given, as actual times need not fit the hours.

        With `exact`, the first one begins only when the calendar works.
        """
        if hours.always_on:
            return [(start, end)]
        if hours not in self._edges:
            spans = hours.working_spans(self._earliest, self._latest)
            self._edges[hours] = [to_units(edge) for span in islice(spans, MOST_SHIFTS) for edge in span]
        known = self._edges[hours]
        # Working time begins at the even edges, and ends at the odd ones.
        first = bisect_right(known, start)
        last = bisect_left(known, end)
        if first >= last:
            return [(start, end)]
        if first % 2 == 0:
            start = known[first] if exact else start
            first += 1
        if last % 2 == 0:
            last -= 1
        edges = [start, *known[first:last], end]
        return list(zip(edges[::2], edges[1::2], strict=True))

    def _vehicle_bars(self, title: str, route: list[Trip], lane: int, level: int) -> Iterator[Bar]:
        free = 0.0
        between = Kind.WAIT if self._timeline.travel.fleet else Kind.FREE
        for trip in route:
            if trip.start > free:
                yield Bar(between, lane, free, trip.start, NO_JOB, trip, None, level, 0, title)
            ways = legs(self._timeline, trip) if self._has_shuttles else (trip,)
            for way in ways:
                if way.job is not None:
                    yield Bar(Kind.LOADED, lane, way.start, way.end, self._index[way.job], trip, None, level)
                elif way.end > way.start:
                    yield Bar(Kind.EMPTY, lane, way.start, way.end, NO_JOB, trip, None, level)
            free = trip.end

    def _worker_bars(self, own: Lane, visits: list[Visit], lane: int, level: int) -> Iterator[Bar]:
        yield from _downtime(own, lane, level)
        for visit in visits:
            item = self._timeline.bars[visit.key]
            job = self._index[item.job]
            released = to_units(visit.end)
            if self._timeline.runs[visit.key].is_unbroken:
                yield Bar(Kind.USE, lane, item.start, released, job, item, None, level, 0, own.title)
                continue
            pieces = self._pieces(self._timeline.shop.hours(item.machine, own.title), item.start, released)
            for start, end in pieces:
                yield Bar(Kind.USE, lane, start, end, job, item, level=level, owner=own.title)
            for before, after in pairwise(pieces):
                yield Bar(Kind.PAUSE, lane, before[1], after[0], job, item, level=level, owner=own.title)

    def _tool_bars(
        self, name: str, visits: list[Visit], levels: dict[Key, int], lane: int, level: int
    ) -> Iterator[Bar]:
        for visit in visits:
            item = self._timeline.bars.get(visit.key)
            own = level + levels[visit.key]
            since = to_units(visit.start)
            if item is None:
                yield Bar(Kind.DOWNTIME, lane, since, to_units(visit.end), level=own, owner=name)
                continue
            if since < item.start:  # it stays in its machine
                yield Bar(Kind.WAIT, lane, since, item.start, NO_JOB, item, level=own, owner=name)
            yield Bar(
                Kind.USE, lane, item.start, item.end, self._index[item.job], item, level=own, owner=name
            )


def _lane(group: Group, title: str, hours: Calendar | None, levels: dict[Key, int]) -> Lane:
    count = max(levels.values(), default=0) + 1
    return Lane(group, title, hours, levels=count, rows=min(MOST_ROWS, ceil(count * 2 / 3)))


def _stacked(visits: list[Visit]) -> dict[Key, int]:
    """Gives each visit a level: the highest that is free when it starts."""
    levels: dict[Key, int] = {}
    busy: list[tuple[int, int]] = []
    free: list[int] = []
    for visit in visits:
        while busy and busy[0][0] <= visit.start:
            heappush(free, heappop(busy)[1])
        levels[visit.key] = heappop(free) if free else len(busy)
        heappush(busy, (visit.end, levels[visit.key]))
    return levels


def _downtime(own: Lane, lane: int, first: int) -> Iterator[Bar]:
    if own.hours is None:
        return
    for begin, end in own.hours.downtime:
        for level in range(first, first + own.levels):
            yield Bar(Kind.DOWNTIME, lane, to_units(begin), to_units(end), level=level, owner=own.title)
