"""The feasibility check's rules for moving jobs and AGVs."""

from collections import Counter
from collections.abc import Iterator

from core.analysis.timeline import Timeline
from core.i18n import _
from core.model.overlap import sent_to
from core.model.problems import Problem
from core.model.schedule import Trip
from core.model.ticks import format_units, to_ticks, to_units


def vehicle_name(vehicle: int) -> str:
    return _("AGV {number}").format(number=vehicle)


def _fixed_trips_kept(timeline: Timeline) -> Iterator[Problem]:
    fixed = timeline.instance.fixed_trips
    if timeline.schedule.trips[: len(fixed)] != fixed:
        for trip in Counter(fixed) - Counter(timeline.schedule.trips):
            cause = _("its fixed trip at {time} is missing or changed").format(
                time=timeline.when(to_ticks(trip.start))
            )
            yield Problem(vehicle_name(trip.vehicle), cause)


def _jobs_are_carried(timeline: Timeline) -> Iterator[Problem]:
    unused = dict(timeline.carriages)
    for job in timeline.instance.jobs:
        place = job.location or timeline.travel.station
        for step in range(1, len(job.operations) + 2):
            bar = timeline.bars.get((job.name, step))
            going_home = step > len(job.operations)
            if not bar and (not going_home or job.cancelled or job.name in timeline.held):
                continue
            goal = bar.machine if bar else timeline.travel.home
            if (going_home or not job.operations[step - 1].actual) and not sent_to(job, step - 1):
                trips = unused.pop((job.name, step), [])
                ready = timeline.ready(job, step)
                if trips or timeline.travel.needs_trip(place, goal):
                    ready, causes = _carriage(timeline, ready, place, goal, trips)
                    for cause in causes:
                        yield Problem(timeline.step_name(job.name, step), cause)
                if bar and to_ticks(bar.start) < ready:
                    yield Problem(timeline.step_name(job.name, step), _("starts before the job is there"))
            place = goal
    for key, trips in unused.items():
        if not all(map(timeline.is_fixed, trips)):
            yield Problem(timeline.step_name(*key), _("has a trip that it does not need"))


def _carriage(
    timeline: Timeline, ready: int, place: str | None, goal: str | None, trips: list[Trip]
) -> tuple[int, list[str]]:
    """When the job arrives, and what is wrong with its trips."""
    planned = []
    for trip in trips:
        if timeline.is_fixed(trip):
            place = trip.destination
            ready = max(ready, to_ticks(trip.end))
        else:
            planned.append(trip)
    if not timeline.travel.needs_trip(place, goal):
        return ready, [_("has a trip that it does not need")] if planned else []
    if len(planned) != 1 or planned[0].origin != place or planned[0].destination != goal:
        return ready, [_("needs exactly one trip, from {origin} to {goal}").format(origin=place, goal=goal)]
    is_early = to_ticks(planned[0].start) < ready
    return to_ticks(planned[0].end), [_("its trip leaves before the job is ready")] if is_early else []


def _vehicles_drive(timeline: Timeline) -> Iterator[Problem]:
    transport = timeline.instance.transport
    starts = (
        {start.vehicle: start for start in transport.vehicle_starts}
        if transport and timeline.travel.fleet
        else {}
    )
    for vehicle, route in timeline.routes.items():
        start = starts.get(vehicle)
        place, free = (start.place, to_ticks(start.free_from)) if start else (timeline.travel.station, 0)
        was_empty = False
        for trip in route:
            is_fixed = timeline.is_fixed(trip)
            if not is_fixed:
                for cause in _trip(timeline, trip, place, free, was_empty):
                    yield Problem(
                        vehicle_name(vehicle), cause.format(time=timeline.when(to_ticks(trip.start)))
                    )
            place = trip.destination
            free = to_ticks(trip.end)
            was_empty = trip.job is None and not is_fixed


def _trip(timeline: Timeline, trip: Trip, place: str | None, free: int, was_empty: bool) -> Iterator[str]:
    """Causes with a {time} to fill in."""
    travel = timeline.travel
    start = to_ticks(trip.start)
    if not 1 <= trip.vehicle <= (travel.fleet or trip.vehicle):
        yield _("is not in the fleet, but has a trip at {time}")
    if trip.origin not in travel.index or trip.destination not in travel.index:
        yield _("the trip at {time} names a place that the travel times lack")
    elif to_ticks(trip.end) - start != (length := _length(timeline, trip)):
        yield _("the trip at {time} must take {length}").replace("{length}", format_units(to_units(length)))
    if start < timeline.begin:
        yield _("the trip at {time} lies in the past")
    elif start < free:
        yield _("the trip at {time} starts before the AGV is free")
    if travel.fleet and place not in (None, trip.origin):
        yield _("the trip at {time} starts where the AGV is not")
    if trip.job is None and (was_empty or not travel.fleet):
        yield _("the rules have no place for the empty trip at {time}")


def _length(timeline: Timeline, trip: Trip) -> int:
    if trip.job is None:
        return timeline.travel.ticks(trip.origin, trip.destination)
    loads = timeline.jobs[trip.job].loads_to(trip.step or 1) if trip.job in timeline.jobs else 1
    return timeline.travel.loaded(trip.origin, trip.destination, loads)


RULES = (_fixed_trips_kept, _jobs_are_carried, _vehicles_drive)
