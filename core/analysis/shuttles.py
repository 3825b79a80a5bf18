"""The single ways of a trip in which one AGV shuttles an order's loads."""

from dataclasses import replace

from core.analysis.timeline import Timeline
from core.model.schedule import Trip
from core.model.ticks import to_ticks, to_units

MOST_LOADS = 200
"""A trip with more is taken as one way."""


def loads_of(timeline: Timeline, trip: Trip) -> int:
    """Returns how many AGV loads the trip moves, which is 0 if it is empty."""
    return 0 if trip.job is None else timeline.jobs[trip.job].loads_to(trip.step or 1)


def legs(timeline: Timeline, trip: Trip) -> list[Trip]:
    """Returns a shuttle's loaded ways and the empty ones between them. Any other trip is its own only leg."""
    loads = loads_of(timeline, trip)
    if not timeline.travel.fleet or not 1 < loads <= MOST_LOADS:
        return [trip]
    time = to_ticks(trip.start)
    if to_ticks(trip.end) - time != timeline.travel.loaded(trip.origin, trip.destination, loads):
        return [trip]  # it was driven before the data changed
    there = timeline.travel.loaded(trip.origin, trip.destination)
    back = timeline.travel.ticks(trip.destination, trip.origin)
    empty = replace(trip, job=None, step=None, origin=trip.destination, destination=trip.origin)
    ways = []
    round_trips = [(trip, there), (empty, back)] * (loads - 1)
    for way, length in [*round_trips, (trip, there)]:
        ways.append(replace(way, start=to_units(time), end=to_units(time + length)))
        time += length
    return ways
