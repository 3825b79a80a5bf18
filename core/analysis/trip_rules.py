"""The feasibility check's rules for moving jobs and AGVs."""

from collections import Counter
from collections.abc import Iterator

from core.analysis.timeline import Timeline
from core.i18n import _
from core.model.instance import VehicleStart
from core.model.overlap import sent_to
from core.model.problems import Problem
from core.model.schedule import Trip
from core.model.ticks import format_units, to_ticks, to_units


def vehicle_name(vehicle: int) -> str:
    """Returns the name by which the user knows this AGV."""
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
    starts = {}
    if timeline.instance.transport and timeline.travel.fleet:
        starts = {start.vehicle: start for start in timeline.instance.transport.vehicle_starts}
    for vehicle in timeline.routes:
        start = starts.get(vehicle) or VehicleStart(vehicle, timeline.travel.station or "")
        for trip, cause in _route_faults(timeline, start):
            yield Problem(vehicle_name(vehicle), cause.format(time=timeline.when(to_ticks(trip.start))))


def _route_faults(timeline: Timeline, vehicle: VehicleStart) -> Iterator[tuple[Trip, str]]:
    """Each of an AGV's trips that breaks a rule, with a cause that has a {time} to fill in."""
    fleet = timeline.travel.fleet
    places = timeline.travel.index
    is_in_fleet = 1 <= vehicle.vehicle <= (fleet or vehicle.vehicle)
    place = vehicle.place
    free = to_ticks(vehicle.free_from)
    was_empty = False
    for trip in timeline.routes[vehicle.vehicle]:
        start = to_ticks(trip.start)
        end = to_ticks(trip.end)
        is_planned = not timeline.is_fixed(trip)
        if is_planned:
            if not is_in_fleet:
                yield trip, _("is not in the fleet, but has a trip at {time}")
            if trip.origin not in places or trip.destination not in places:
                yield trip, _("the trip at {time} names a place that the travel times lack")
            elif end - start != (length := _length(timeline, trip)):
                cause = _("the trip at {time} must take {length}")
                yield trip, cause.replace("{length}", format_units(to_units(length)))
            if start < timeline.begin:
                yield trip, _("the trip at {time} lies in the past")
            elif start < free:
                yield trip, _("the trip at {time} starts before the AGV is free")
            if fleet and place and place != trip.origin:
                yield trip, _("the trip at {time} starts where the AGV is not")
            if trip.job is None and (was_empty or not fleet):
                yield trip, _("the rules have no place for the empty trip at {time}")
        place = trip.destination
        free = end
        was_empty = is_planned and trip.job is None


def _length(timeline: Timeline, trip: Trip) -> int:
    if trip.job is None:
        return timeline.travel.ticks(trip.origin, trip.destination)
    loads = timeline.jobs[trip.job].loads_to(trip.step or 1) if trip.job in timeline.jobs else 1
    return timeline.travel.loaded(trip.origin, trip.destination, loads)


RULES = (_fixed_trips_kept, _jobs_are_carried, _vehicles_drive)
