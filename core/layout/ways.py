"""Quickest ways along the aisles, the travel times that follow, and whether the matrix agrees."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.i18n import _, ngettext
from core.layout.positions import Array, Point, floor_points, speed_of, time_table
from core.model.floor import Aisle, Floor
from core.model.instance import Instance
from core.model.problems import InputError, Problem
from core.model.wording import duration


class Stretch(NamedTuple):
    """An open aisle in one direction."""

    origin: str
    destination: str
    metres: float
    time: float
    aisle: Aisle


class Tree(NamedTuple):
    """The quickest ways from one point."""

    times: dict[str, float]
    before: dict[str, str]


def quickest_ways(exits: Mapping[str, Mapping[str, float]], origin: str) -> Tree:
    """Runs Dijkstra's search. `exits` gives the time from each point to each of its neighbours."""
    tree = Tree({origin: 0}, {})
    heap: list[tuple[float, str]] = [(0, origin)]
    while heap:
        time, name = heappop(heap)
        if time > tree.times[name]:
            continue
        for other, step in exits[name].items():
            if time + step < tree.times.get(other, math.inf) - 1e-9:
                tree.times[other] = time + step
                tree.before[other] = name
                heappush(heap, (time + step, other))
    return tree


class Network:
    """A shop's floor as a graph. Without aisles, AGVs drive in straight lines."""

    def __init__(self, instance: Instance) -> None:
        transport = instance.transport
        assert transport is not None
        self.instance = instance
        self.transport = transport
        self.speed = speed_of(instance)
        self.places = transport.places
        self.points = floor_points(transport, self.speed)
        self.floor = transport.floor or Floor()
        drawn = self.floor.aisles
        self.unknown_ends = [
            end for aisle in drawn for end in (aisle.origin, aisle.destination) if end not in self.points
        ]
        self.aisles = [aisle for aisle in drawn if {aisle.origin, aisle.destination} <= self.points.keys()]
        self.chargers = [name for name in dict.fromkeys(self.floor.chargers) if name in self.points]
        self.exits: dict[str, dict[str, Stretch]] = {name: {} for name in self.points}
        """By its two ends, the quickest stretch between them."""
        for aisle in self.aisles:
            if not aisle.closed and aisle.origin != aisle.destination:
                self._open(aisle, aisle.origin, aisle.destination)
                if not aisle.one_way:
                    self._open(aisle, aisle.destination, aisle.origin)
        self._step_times = {
            name: {other: stretch.time for other, stretch in exits.items()}
            for name, exits in self.exits.items()
        }
        self._trees: dict[str, Tree] = {}

    @property
    def is_drawn(self) -> bool:
        """Whether anybody has said how far apart the places are, so that travel times follow from it."""
        return bool(self.aisles or (self.transport.positions and self.transport.speed))

    def length_of(self, aisle: Aisle) -> float:
        """Returns an aisle's metres: as given, or else the straight distance."""
        if aisle.length is not None:
            return aisle.length
        return math.dist(self.points[aisle.origin], self.points[aisle.destination])

    def way(self, origin: str, destination: str) -> list[str]:
        """Returns the points that an AGV passes, ends included. Where no aisles lead there, only the ends."""
        before = self._tree(origin).before
        if destination not in before:
            return [origin, destination]
        way = [destination]
        while way[-1] != origin:
            way.append(before[way[-1]])
        return way[::-1]

    def metres_along(self, way: Sequence[str]) -> float:
        """Returns the length of a way that passes these points."""
        return sum(self._leg(*ends)[0] for ends in pairwise(way))

    def along(self, way: Sequence[str], share: float) -> tuple[Point, float]:
        """Returns where an AGV is after this share of a way's time, and its heading in degrees from x."""
        legs = [(ends, self._leg(*ends)[1]) for ends in pairwise(way)]
        left = share * sum(time for _ends, time in legs)
        for ends, time in legs:
            if time and left <= time + 1e-9:
                (x, y), (to_x, to_y) = (self.points[end] for end in ends)
                heading = math.degrees(math.atan2(to_y - y, to_x - x))
                return (x + (to_x - x) * left / time, y + (to_y - y) * left / time), heading
            left -= time
        return self.points[way[-1]], 0

    def times(self, norm: int = 2) -> Array:
        """Returns the time from each place to each other, infinite where there is no way.

        Without aisles, `norm` is 2 for straight lines, and 1 for drives along x and then y.
        """
        if not self.aisles:
            spots = np.array([self.points[name] for name in self.places], float).reshape(-1, 2)
            return np.linalg.norm(spots[:, None] - spots, norm, axis=2) / self.speed
        rows = (self._tree(origin).times for origin in self.places)
        return np.array([[row.get(name, math.inf) for name in self.places] for row in rows])

    def _open(self, aisle: Aisle, origin: str, destination: str) -> None:
        metres = self.length_of(aisle)
        time = metres / min(self.speed, aisle.speed or math.inf)
        other = self.exits[origin].get(destination)
        if other is None or time < other.time:
            self.exits[origin][destination] = Stretch(origin, destination, metres, time, aisle)

    def _leg(self, origin: str, destination: str) -> tuple[float, float]:
        """The metres and the time, along the aisle or else in a straight line."""
        if stretch := self.exits[origin].get(destination):
            return stretch.metres, stretch.time
        metres = math.dist(self.points[origin], self.points[destination])
        return metres, metres / self.speed

    def _tree(self, origin: str) -> Tree:
        if origin not in self._trees:
            self._trees[origin] = quickest_ways(self._step_times, origin)
        return self._trees[origin]


@dataclass(frozen=True, slots=True)
class Agreement:
    """How the floor and the travel matrix compare."""

    cut_off: tuple[str, ...] = ()
    """Places that AGVs cannot drive to, or cannot leave."""
    differing: int = 0
    """Travel times that are not what the floor gives."""
    message: str = ""
    """Empty when all is well."""

    @property
    def mismatch(self) -> str:
        """The message, if the travel times are not the floor's."""
        return self.message if self.differing or self.cut_off else ""


def agreement(network: Network) -> Agreement:
    """Compares the floor with the travel matrix, and finds places that are cut off."""
    if network.unknown_ends:
        text = _('An aisle ends at "{name}", which is neither a place nor a junction, so it is left out.')
        return replace(_compared(network), message=text.format(name=network.unknown_ends[0]))
    return _compared(network)


def with_floor_times(network: Network) -> Instance:
    """Returns the shop with its matrix filled from the floor. Refused if a place is cut off."""
    drawn = network.times()
    if np.isinf(drawn).any():
        raise InputError([Problem(_("Floor"), _cut_off(network, drawn).message)])
    times = tuple(map(tuple, drawn.round(3).tolist()))
    positions = {name: network.points[name] for name in network.places}
    filled = replace(network.transport, times=times, positions=positions, speed=network.speed)
    return replace(network.instance, transport=filled)


def _compared(network: Network) -> Agreement:
    drawn = network.times()
    if np.isinf(drawn).any():
        return _cut_off(network, drawn)
    given = time_table(network.transport)
    np.fill_diagonal(given, 0)

    def differing(times: Array) -> NDArray[np.intp]:
        # The relative part allows for what a change of the time unit has rounded.
        return np.argwhere(~np.isclose(times, given, rtol=1e-3, atol=1e-3))

    wrong = differing(drawn)
    if np.isnan(given).any():
        return Agreement((), len(wrong), _("Travel times are missing. The floor can fill them."))
    # The Transport table can fill the matrix with drives along x and then y.
    if not (network.is_drawn and len(wrong) and (network.aisles or len(differing(network.times(1))))):
        return Agreement()
    row, column = max(wrong.tolist(), key=lambda at: abs(drawn[*at] - given[*at]))
    text = ngettext(
        "{count:,} travel time differs from the floor: {origin} to {goal} is {given}, but {drawn} here.",
        "{count:,} travel times differ from the floor: {origin} to {goal} is {given}, but {drawn} here.",
        len(wrong),
    ).format(
        count=len(wrong),
        origin=network.places[row],
        goal=network.places[column],
        given=duration(network.instance, float(given[row, column])),
        drawn=duration(network.instance, float(drawn[row, column])),
    )
    return Agreement((), len(wrong), text)


def _cut_off(network: Network, times: Array) -> Agreement:
    """Seen from the largest group of places that can all reach each other."""
    reaches = np.isfinite(times)
    hub = int(np.argmax((reaches & reaches.T).sum(1)))
    outside = np.flatnonzero(~(reaches[hub] & reaches[:, hub])).tolist()
    text = (
        _('No aisle leads back from "{name}" to "{hub}".')
        if reaches[hub, outside[0]]
        else _('"{name}" cannot be reached from "{hub}".')
    ).format(name=network.places[outside[0]], hub=network.places[hub])
    if more := len(outside) - 1:
        others = ngettext("{count} more place is cut off.", "{count} more places are cut off.", more)
        text += " " + others.format(count=more)
    return Agreement(tuple(network.places[at] for at in outside), 0, text)
