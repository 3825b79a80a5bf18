"""Filling the travel matrix without typing it, and sizing the fleet."""

import math
from collections.abc import Callable
from dataclasses import replace

from core.model.changes.places import travel_times
from core.model.instance import Instance, Transport


def mirrored(transport: Transport, *, from_above: bool) -> Transport:
    """Makes each way back as long as the way there, keeping the half above or below the diagonal."""
    return _with_ways_back(transport, lambda row, column: (row > column) == from_above)


def gaps_mirrored(transport: Transport) -> Transport:
    """Gives each missing time that of the way back, and changes no other."""
    return _with_ways_back(transport, lambda row, column: False)


def _with_ways_back(transport: Transport, is_replaced: Callable[[int, int], bool]) -> Transport:
    """Gives each missing time, and each that `is_replaced` picks, that of the way back if it has one."""
    old = travel_times(transport)
    places = transport.places

    def time(row: int, column: int) -> float | None:
        there = old.get(places[row], {}).get(places[column], 0 if row == column else None)
        back = old.get(places[column], {}).get(places[row])
        return back if back is not None and (there is None or is_replaced(row, column)) else there

    every = range(len(places))
    return replace(transport, times=tuple(tuple(time(row, column) for column in every) for row in every))


def from_positions(transport: Transport, speed: float, *, along_aisles: bool) -> Transport:
    """Fills the travel times from the places' positions, which must all be given.

    Aisles run along x and y.
    """

    def time(a: tuple[float, float], b: tuple[float, float]) -> float:
        distance = abs(a[0] - b[0]) + abs(a[1] - b[1]) if along_aisles else math.dist(a, b)
        return round(distance / speed, 3)

    points = [transport.positions[place] for place in transport.places]
    return replace(transport, speed=speed, times=tuple(tuple(time(a, b) for b in points) for a in points))


def resized_fleet(instance: Instance, vehicles: int | None) -> Instance:
    """Sets the number of AGVs, and forgets where those that leave the fleet were standing."""
    if instance.transport is None:
        return instance
    starts = tuple(start for start in instance.transport.vehicle_starts if start.vehicle <= (vehicles or 0))
    return replace(instance, transport=replace(instance.transport, vehicles=vehicles, vehicle_starts=starts))
