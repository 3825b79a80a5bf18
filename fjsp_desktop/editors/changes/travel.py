"""Filling the travel matrix without typing it, and sizing the fleet."""

import math
from dataclasses import replace

from core.model.instance import Instance, Transport
from fjsp_desktop.editors.changes.places import travel_times


def mirrored(transport: Transport, *, from_above: bool) -> Transport:
    """Makes each way back as long as the way there, keeping the half above or below the diagonal."""
    old, places = travel_times(transport), transport.places

    def time(row: int, column: int) -> float:
        origin, destination = sorted((row, column), reverse=not from_above)
        return old.get(places[origin], {}).get(places[destination], 0)

    every = range(len(places))
    return replace(transport, times=tuple(tuple(time(row, column) for column in every) for row in every))


def from_positions(transport: Transport, speed: float, *, along_aisles: bool) -> Transport:
    """Every place must have a position. Aisles run along x and y."""

    def time(a: tuple[float, float], b: tuple[float, float]) -> float:
        distance = abs(a[0] - b[0]) + abs(a[1] - b[1]) if along_aisles else math.dist(a, b)
        return round(distance / speed, 3)

    points = [transport.positions[place] for place in transport.places]
    return replace(transport, speed=speed, times=tuple(tuple(time(a, b) for b in points) for a in points))


def resized_fleet(instance: Instance, vehicles: int | None) -> Instance:
    """Forgets where the AGVs that leave the fleet were standing."""
    if instance.transport is None:
        return instance
    starts = tuple(start for start in instance.transport.vehicle_starts if start.vehicle <= (vehicles or 0))
    return replace(instance, transport=replace(instance.transport, vehicles=vehicles, vehicle_starts=starts))
