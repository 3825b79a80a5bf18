"""Shortest ways along the aisles, the travel times that follow, and whether the matrix agrees."""

import math
from dataclasses import dataclass, replace
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.floor.layout import Array, Point, floor_points, speed_of, time_table
from core.i18n import _, ngettext
from core.model.instance import Instance
from core.model.problems import InputError, Problem
from core.model.wording import duration


class _Tree(NamedTuple):
    """The shortest ways from one point."""

    metres: dict[str, float]
    before: dict[str, str]


class Network:
    """A shop's floor as a graph. Without aisles, AGVs drive in straight lines."""

    def __init__(self, instance: Instance) -> None:
        transport = instance.transport
        assert transport is not None
        self.instance, self.transport, self.speed = instance, transport, speed_of(instance)
        self.places, self.points = transport.places, floor_points(transport, self.speed)
        drawn = transport.floor.aisles if transport.floor else ()
        self.unknown_ends = [
            end for aisle in drawn for end in (aisle.origin, aisle.destination) if end not in self.points
        ]
        self.aisles = [aisle for aisle in drawn if {aisle.origin, aisle.destination} <= self.points.keys()]
        self._exits: dict[str, list[tuple[str, float]]] = {name: [] for name in self.points}
        for aisle in self.aisles:
            length = math.dist(self.points[aisle.origin], self.points[aisle.destination])
            self._exits[aisle.origin].append((aisle.destination, length))
            if not aisle.one_way:
                self._exits[aisle.destination].append((aisle.origin, length))
        self._trees: dict[str, _Tree] = {}

    @property
    def is_drawn(self) -> bool:
        """Whether anybody has said how far apart the places are, so that travel times follow from it."""
        return bool(self.aisles or (self.transport.positions and self.transport.speed))

    def way(self, origin: str, destination: str) -> list[str]:
        """The points that an AGV passes, both ends included. Where no aisles lead there, only the ends."""
        before = self._tree(origin).before
        if destination not in before:
            return [origin, destination]
        way = [destination]
        while way[-1] != origin:
            way.append(before[way[-1]])
        return way[::-1]

    def along(self, origin: str, destination: str, share: float) -> tuple[Point, float]:
        """Where an AGV is after this share of its way, and its heading in degrees from the x axis."""
        legs = list(pairwise(self.points[name] for name in self.way(origin, destination)))
        left = share * sum(math.dist(*leg) for leg in legs)
        for (x, y), (to_x, to_y) in legs:
            length = math.hypot(to_x - x, to_y - y)
            if length and left <= length + 1e-9:
                part, heading = left / length, math.degrees(math.atan2(to_y - y, to_x - x))
                return (x + (to_x - x) * part, y + (to_y - y) * part), heading
            left -= length
        return self.points[destination], 0

    def distances(self, norm: int = 2) -> Array:
        """Metres from place to place, infinite where there is no way. `norm` counts without aisles."""
        if not self.aisles:
            spots = np.array([self.points[name] for name in self.places], float).reshape(-1, 2)
            return np.linalg.norm(spots[:, None] - spots, norm, axis=2)
        trees = map(self._tree, self.places)
        return np.array([[tree.metres.get(name, math.inf) for name in self.places] for tree in trees])

    def _tree(self, origin: str) -> _Tree:
        if origin not in self._trees:
            tree, heap = _Tree({origin: 0}, {}), [(0.0, origin)]
            while heap:
                metres, name = heappop(heap)
                for other, length in self._exits[name] if metres <= tree.metres[name] else ():
                    if metres + length < tree.metres.get(other, math.inf) - 1e-9:
                        tree.metres[other], tree.before[other] = metres + length, name
                        heappush(heap, (metres + length, other))
            self._trees[origin] = tree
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


def agreement(network: Network) -> Agreement:
    if network.unknown_ends:
        text = _('An aisle ends at "{name}", which is neither a place nor a junction, so it is left out.')
        return replace(_compared(network), message=text.format(name=network.unknown_ends[0]))
    return _compared(network)


def with_floor_times(network: Network) -> Instance:
    """The shop with its matrix filled from the floor. Refused if a place is cut off."""
    metres, transport = network.distances(), network.transport
    if np.isinf(metres).any():
        raise InputError([Problem(_("Floor"), _cut_off(network, metres).message)])
    times = tuple(map(tuple, (metres / network.speed).round(3).tolist()))
    positions = {name: network.points[name] for name in network.places}
    filled = replace(transport, times=times, positions=positions, speed=network.speed)
    return replace(network.instance, transport=filled)


def _compared(network: Network) -> Agreement:
    metres, given = network.distances(), time_table(network.transport)
    if np.isinf(metres).any():
        return _cut_off(network, metres)
    np.fill_diagonal(given, 0)

    def differing(distances: Array) -> NDArray[np.intp]:
        # The relative part allows for what a change of the time unit has rounded.
        return np.argwhere(~np.isclose(distances / network.speed, given, rtol=1e-3, atol=1e-3))

    wrong = differing(metres)
    if np.isnan(given).any():
        return Agreement((), len(wrong), _("Travel times are missing. The floor can fill them."))
    # The Transport table can fill the matrix with drives along x and then y.
    if not (network.is_drawn and len(wrong) and (network.aisles or len(differing(network.distances(1))))):
        return Agreement()
    row, column = max(wrong.tolist(), key=lambda at: abs(metres[*at] / network.speed - given[*at]))
    text = ngettext(
        "{count:,} travel time differs from the floor: {origin} to {goal} is {given}, but {drawn} here.",
        "{count:,} travel times differ from the floor: {origin} to {goal} is {given}, but {drawn} here.",
        len(wrong),
    ).format(
        count=len(wrong),
        origin=network.places[row],
        goal=network.places[column],
        given=duration(network.instance, float(given[row, column])),
        drawn=duration(network.instance, float(metres[row, column]) / network.speed),
    )
    return Agreement((), len(wrong), text)


def _cut_off(network: Network, metres: Array) -> Agreement:
    """Seen from the largest group of places that can all reach each other."""
    reaches = np.isfinite(metres)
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
