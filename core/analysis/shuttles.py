"""The single ways of a trip in which one AGV shuttles an order's loads."""

from dataclasses import replace

from core.analysis.timeline import Timeline
from core.model.schedule import Trip
from core.model.ticks import to_ticks, to_units

MOST_LOADS = 200
"""A trip with more is taken as one way."""


def loads_of(line: Timeline, trip: Trip) -> int:
    """How many AGV loads it moves; none if it is empty."""
    return 0 if trip.job is None else line.jobs[trip.job].loads_to(trip.step or 1)


def legs(line: Timeline, trip: Trip) -> list[Trip]:
    """Its loaded ways, and the empty ones back between them. Any other trip is its own only leg."""
    loads = loads_of(line, trip)
    if not line.travel.fleet or not 1 < loads <= MOST_LOADS:
        return [trip]
    time = to_ticks(trip.start)
    if to_ticks(trip.end) - time != line.travel.loaded(trip.origin, trip.destination, loads):
        return [trip]  # it was driven before the data changed
    there = line.travel.loaded(trip.origin, trip.destination)
    back = line.travel.ticks(trip.destination, trip.origin)
    empty = replace(trip, job=None, step=None, origin=trip.destination, destination=trip.origin)
    ways = []
    for way, length in ([(trip, there), (empty, back)] * loads)[:-1]:
        ways.append(replace(way, start=to_units(time), end=to_units(time + length)))
        time += length
    return ways
