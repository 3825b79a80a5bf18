"""A floor as the arrays that routing reads.

An AGV can wait, and let others pass, at a stop or where aisles meet. It cannot at a mere corner, so the
aisles between two such points form one arc. A narrow arc that can be driven both ways is a lane.
"""

from collections.abc import Hashable, Iterator
from itertools import pairwise

import numpy as np

from core.layout.ways import Network, Stretch, quickest_ways
from core.model.ticks import TICKS_PER_UNIT
from core.problem.data import Column
from core.solver.fleet.state import ALONE, ARC, CHARGER, CLAIM, FINE, POINT, RoadTables
from core.solver.graph.shop import NEVER, Records, table

NO_WAY = NEVER // 4


def fine(units: float) -> int:
    """Converts a time in units to the thousandths of a tick that a fleet counts in."""
    return round(units * TICKS_PER_UNIT * FINE)


class Roads:
    """Numbers a floor's points and arcs, and holds the tables that routing reads."""

    def __init__(self, network: Network, on_aisles: bool) -> None:
        """Off the aisles, AGVs take the travel matrix's times, and only a place can charge."""
        # The solver numbers the machines first.
        places = [*(machine.name for machine in network.instance.machines), *network.places]
        self.network = network
        self._resources: dict[Hashable, int] = {}
        chargers = [name for name in network.chargers if on_aisles or name in places]
        stops = list(dict.fromkeys([*places, *chargers]))
        self._corners = self._find_corners() - set(stops)
        junctions = [name for name in network.points if on_aisles and name not in self._corners]
        self.names = list(dict.fromkeys([*stops, *junctions]))
        """By point."""
        self._numbers = {name: at for at, name in enumerate(self.names)}
        self.ways = list(self._ways()) if on_aisles else []
        """By arc, the names of the points that it passes, both ends included."""
        arcs, claims = self._arcs()
        drives = self._drives_on_aisles(stops, arcs) if on_aisles else self._drives_by_matrix(stops)
        numbers = (self._numbers[name] for name in chargers)
        reached = [at for at in numbers if max(drives[at, 0], drives[0, at]) < NO_WAY]
        counts = np.bincount(arcs["origin"], minlength=len(self.names))
        points = table(
            POINT,
            len(self.names),
            first_arc=counts.cumsum() - counts,
            arcs=counts,
            stop=[self._resource(("stop", self._stop_of(name))) for name in self.names],
            to_charger=drives[reached].min(0) if reached and network.floor.battery else 0,
        )
        plugs = table(CHARGER, len(reached), point=reached)
        self.tables = RoadTables(points, arcs, claims, drives, plugs, len(self._resources))

    def _resource(self, key: Hashable) -> int:
        return self._resources.setdefault(key, len(self._resources))

    def _stop_of(self, name: str) -> str:
        """Places with no distance between them share a stop."""
        exits = self.network.exits[name].items() if self.ways else ()
        return min([name, *(other for other, stretch in exits if not stretch.metres)])

    def _is_narrow(self, one: str, other: str) -> bool:
        """Whether AGVs could meet between two neighbouring points, and not pass."""
        both = self.network.exits[one].get(other), self.network.exits[other].get(one)
        return all(stretch and not stretch.aisle.wide for stretch in both)

    def _find_corners(self) -> set[str]:
        neighbours = {name: set(exits) for name, exits in self.network.exits.items()}
        for name, exits in self.network.exits.items():
            for other in exits:
                neighbours[other].add(name)
        return {
            name
            for name, others in neighbours.items()
            if len(others) == 2 and len({self._is_narrow(name, other) for other in others}) == 1
        }

    def _ways(self) -> Iterator[tuple[str, ...]]:
        exits = self.network.exits
        for origin in self.names:
            for second in exits[origin]:
                way = [origin, second]
                while way[-1] in self._corners and (onward := exits[way[-1]].keys() - {way[-2]}):
                    way.append(onward.pop())
                if way[-1] not in self._corners and way[-1] != origin:
                    yield tuple(way)

    def _arcs(self) -> tuple[Records, Records]:
        """Gives the table of arcs, and that of their claims."""
        arcs = []
        claims: list[tuple[int, int, int, int]] = []
        for way in self.ways:
            stretches = [self.network.exits[one][other] for one, other in pairwise(way)]
            time = sum(fine(stretch.time) for stretch in stretches)
            first = len(claims)
            if time and self._is_narrow(way[0], way[1]):
                direction = 1 if way < way[::-1] else 2
                claims.append((self._resource(("lane", min(way, way[::-1]))), direction, 0, time))
            for block, (begin, end) in _block_spans(stretches).items():
                if begin < end:
                    claims.append((self._resource(("block", block)), ALONE, begin, end))
            arcs.append((self._numbers[way[0]], self._numbers[way[-1]], time, first, len(claims) - first))
        return np.array(arcs, ARC), np.array(claims, CLAIM)

    def _drives_on_aisles(self, stops: list[str], arcs: Records) -> Column:
        entries: dict[str, dict[str, float]] = {name: {} for name in self.names}
        for way, time in zip(self.ways, arcs["time"].tolist(), strict=True):
            entries[way[-1]][way[0]] = min(time, entries[way[-1]].get(way[0], NO_WAY))
        rows = (quickest_ways(entries, stop).times for stop in stops)
        return np.array([[row.get(name, NO_WAY) for name in self.names] for row in rows], np.int64)

    def _drives_by_matrix(self, stops: list[str]) -> Column:
        transport = self.network.transport
        rows = [transport.places.index(name) for name in stops]
        times = np.array(transport.times, float)[np.ix_(rows, rows)]
        np.fill_diagonal(times, 0)
        return np.ascontiguousarray((times.T * fine(1)).round(), np.int64)


def _block_spans(stretches: list[Stretch]) -> dict[str, tuple[int, int]]:
    """When an AGV that drives along these enters each block, and when it has left it."""
    spans: dict[str, tuple[int, int]] = {}
    time = 0
    for stretch in stretches:
        end = time + fine(stretch.time)
        for block in stretch.aisle.blocks:
            spans[block] = spans.get(block, (time, end))[0], end
        time = end
    return spans
