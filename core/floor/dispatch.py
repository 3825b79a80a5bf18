"""Lets idle AGVs fetch waiting jobs sooner, with every operation left where it is.

The search only cares that a job arrives in time, so it may leave one lying for days beside an idle AGV.
A fleet study would count that as waiting for a vehicle.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from core.analysis.feasibility import check
from core.analysis.timeline import Timeline
from core.floor.orders import transport_orders
from core.model.instance import Instance
from core.model.remaining import remaining
from core.model.schedule import Schedule, Trip
from core.model.ticks import to_ticks, to_units

MOST_TRIES = 3_000_000
"""Gaps between trips that are tried, shared evenly among the waiting jobs. It bounds a large plan's cost."""
_START = attrgetter("start")


class _Leg(NamedTuple):
    """A loaded trip, in ticks. Each route opens with one that has no trip, for where its AGV comes free."""

    start: int
    end: int
    origin: str | None
    destination: str | None
    trip: Trip | None = None


def with_prompt_pickups(instance: Instance, schedule: Schedule) -> Schedule:
    """No trip gets later. Where the outcome would break a rule, the schedule is returned as it is."""
    line = Timeline(instance, schedule)
    if not line.travel.fleet:
        return schedule
    starts, routes = remaining(line.instance).vehicles, {}
    for vehicle in range(1, line.travel.fleet + 1):
        free, place = starts.get(vehicle, (0, line.travel.station))
        routes[vehicle] = [_Leg(-1, max(free, line.begin), None, place)]
    waiting = []
    for order in transport_orders(line):
        if order.status == "planned":
            trip = order.trip
            leg = _Leg(to_ticks(trip.start), to_ticks(trip.end), trip.origin, trip.destination, trip)
            routes[trip.vehicle].append(leg)
            waiting += [(order.ready, leg, trip.vehicle)] if order.waited else []
    gaps = max(8, MOST_TRIES // (len(waiting) * len(routes) or 1))
    for ready, leg, vehicle in sorted(waiting, key=lambda entry: entry[0]):
        _hasten(line, routes, routes[vehicle], leg, ready, gaps)
    driven = (trip for vehicle, route in routes.items() for trip in _trips(line, vehicle, route))
    result = replace(schedule, trips=(*instance.fixed_trips, *driven))
    ends = map(Timeline(instance, result).completion, instance.jobs)
    result = replace(result, makespan=to_units(max(filter(None, ends), default=0)))
    return schedule if check(instance, result) else result


def _hasten(
    line: Timeline, routes: dict[int, list[_Leg]], own: list[_Leg], leg: _Leg, ready: int, gaps: int
) -> None:
    """Moves `leg` into the earliest gap that holds it, of the first `gaps` in each route after `ready`."""
    drive, length = line.travel.ticks, leg.end - leg.start

    def reaches(end: int, place: str | None, route: list[_Leg], at: int) -> bool:
        return at == len(route) or end + drive(place, route[at].origin) <= route[at].start

    position = own.index(leg, bisect_left(own, leg.start, key=_START))
    # The direct drive may take longer than the one by way of this trip.
    if not reaches(own[position - 1].end, own[position - 1].destination, own, position + 1):
        return
    del own[position]
    best, best_route, best_position = leg.start, own, position
    for route in routes.values():
        first = bisect_right(route, ready, key=_START)
        for at in range(first, min(first + gaps, len(route) + 1)):
            if route[at - 1].end >= best:
                break
            start = max(ready, route[at - 1].end + drive(route[at - 1].destination, leg.origin))
            if start < best and reaches(start + length, leg.destination, route, at):
                best, best_route, best_position = start, route, at
    best_route.insert(best_position, leg._replace(start=best, end=best + length))


def _trips(line: Timeline, vehicle: int, route: list[_Leg]) -> Iterator[Trip]:
    for before, leg in pairwise(route):
        assert leg.trip is not None
        if before.destination is not None and before.destination != leg.origin:
            arrives = before.end + line.travel.ticks(before.destination, leg.origin)
            span = to_units(before.end), to_units(arrives)
            yield Trip(None, None, vehicle, before.destination, leg.trip.origin, *span)
        yield replace(leg.trip, vehicle=vehicle, start=to_units(leg.start), end=to_units(leg.end))
