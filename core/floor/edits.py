"""Changes to the floor. None of them touches the travel matrix, so none makes a plan out of date."""

import math
from dataclasses import dataclass, replace
from itertools import count, pairwise

from core.layout.positions import Point, Points
from core.layout.ways import Network
from core.model.floor import Aisle, HallPicture
from core.model.instance import Instance
from core.model.project import Plan, Project

TOUCHING = 0.01
"""Metres within which a point lies on an aisle."""


def with_floor_of(instance: Instance, source: Instance) -> Instance:
    """Returns `instance` with the floor of `source`, if both have the same places and unit."""
    own = instance.transport
    other = source.transport
    if not own or not other or (own.places, instance.time_unit) != (other.places, source.time_unit):
        return instance
    transport = replace(own, positions=other.positions, speed=other.speed, floor=other.floor)
    return instance if transport == own else replace(instance, transport=transport)


def with_floor(project: Project, instance: Instance) -> Project:
    """Returns the project with this shop. Its plans take the new floor too, and so stay up to date."""

    def moved(plan: Plan) -> Plan:
        shop = with_floor_of(plan.instance, instance)
        return plan if shop is plan.instance else replace(plan, instance=shop)

    plan = project.plan and moved(project.plan)
    return replace(project, instance=instance, plan=plan, kept_plans=tuple(map(moved, project.kept_plans)))


@dataclass
class Sketch:
    """A floor while it is being changed. `shop` gives the outcome."""

    network: Network
    points: Points
    aisles: list[Aisle]
    picture: HallPicture | None
    chargers: list[str]

    @classmethod
    def of(cls, network: Network) -> "Sketch":
        """Begins a sketch of this floor."""
        picture = network.floor.picture
        return cls(network, dict(network.points), list(network.aisles), picture, list(network.chargers))

    def shop(self) -> Instance:
        """Returns the shop with the floor as it is now. Junctions that no aisle meets are dropped."""
        transport = self.network.transport
        places = set(self.network.places)
        ends = {end for aisle in self.aisles for end in (aisle.origin, aisle.destination)} - places
        points = {name: (round(x, 3), round(y, 3)) for name, (x, y) in self.points.items()}
        floor = replace(
            self.network.floor,
            junctions={name: point for name, point in points.items() if name in ends},
            aisles=tuple(self.aisles),
            picture=self.picture,
            chargers=tuple(name for name in dict.fromkeys(self.chargers) if name in ends or name in places),
        )
        positions = {name: points[name] for name in transport.places}
        transport = replace(transport, positions=positions, floor=None if floor.is_blank else floor)
        return replace(self.network.instance, transport=transport)

    def point_at(self, spot: Point) -> str:
        """Returns the place or junction there. If there is none, a junction is added, and joins any aisle."""
        for name, point in self.points.items():
            if math.dist(point, spot) <= TOUCHING:
                return name
        name = next(name for number in count(1) if (name := f"#{number}") not in self.points)
        self.points[name] = spot
        self._join(name)
        return name

    def connect(self, origin: str, destination: str, one_way: bool = False) -> None:
        """Draws an aisle. It joins each aisle that it crosses and each point that it passes over."""
        start = self.points[origin]
        end = self.points[destination]
        crossings = [_crossing(start, end, *self._ends(aisle)) for aisle in self.aisles]
        for spot in filter(None, crossings):
            self.point_at(spot)
        passed = [name for name in self.points if name not in (origin, destination)]
        passed = [name for name in passed if _lies_on(self.points[name], start, end)]
        passed.sort(key=lambda name: math.dist(start, self.points[name]))
        if origin == destination:
            return
        for one, other in pairwise([origin, *passed, destination]):
            self.aisles = [
                aisle for aisle in self.aisles if {aisle.origin, aisle.destination} != {one, other}
            ]
            self.aisles.append(Aisle(one, other, one_way))

    def move(self, name: str, spot: Point) -> None:
        """Moves a point. It joins an aisle that it is dropped on, and a junction merges with a point."""
        others = (other for other, point in self.points.items() if math.dist(point, spot) <= TOUCHING)
        twin = next((other for other in others if other != name), None)
        self.points[name] = spot
        if twin is None or {name, twin} <= set(self.network.places):
            self._join(name)
            return
        gone, kept = (twin, name) if name in self.network.places else (name, twin)
        merged = []
        for aisle in self.aisles:
            origin, goal = (kept if end == gone else end for end in (aisle.origin, aisle.destination))
            if origin != goal and (joined := replace(aisle, origin=origin, destination=goal)) not in merged:
                merged.append(joined)
        self.aisles = merged
        self.chargers = [kept if charger == gone else charger for charger in self.chargers]

    def remove_aisles_at(self, name: str) -> None:
        """Removes every aisle that ends at this point."""
        self.aisles = [aisle for aisle in self.aisles if name not in (aisle.origin, aisle.destination)]

    def change(self, aisle: Aisle, new: Aisle | None) -> None:
        """Replaces an aisle by a new one, or removes it if that is None."""
        self.aisles = [kept for old in self.aisles if (kept := new if old == aisle else old)]

    def toggle_charger(self, name: str) -> None:
        """Makes a point a place that charges, or an ordinary one again."""
        if name in self.chargers:
            self.chargers.remove(name)
        else:
            self.chargers.append(name)

    def rescale(self, factor: float) -> None:
        """Scales the picture, and everything that was placed over it."""
        self.points = {name: (x * factor, y * factor) for name, (x, y) in self.points.items()}
        if old := self.picture:
            left, top, width = (round(value * factor, 3) for value in (old.left, old.top, old.width))
            self.picture = replace(old, left=left, top=top, width=max(width, 0.001))

    def _ends(self, aisle: Aisle) -> tuple[Point, Point]:
        return self.points[aisle.origin], self.points[aisle.destination]

    def _part(self, aisle: Aisle, origin: str, destination: str) -> Aisle:
        """A piece of an aisle, with its share of a given length."""
        part = replace(aisle, origin=origin, destination=destination)
        if aisle.length is None:
            return part
        share = math.dist(*self._ends(part)) / (math.dist(*self._ends(aisle)) or 1)
        return replace(part, length=round(aisle.length * share, 3))

    def _join(self, name: str) -> None:
        aisles = []
        for aisle in self.aisles:
            is_end = name in (aisle.origin, aisle.destination)
            if not is_end and _lies_on(self.points[name], *self._ends(aisle)):
                aisles += [self._part(aisle, aisle.origin, name), self._part(aisle, name, aisle.destination)]
            else:
                aisles.append(aisle)
        self.aisles = list(dict.fromkeys(aisles))


def nearest_on(spot: Point, start: Point, end: Point) -> Point:
    """Returns the point of a straight aisle that is nearest to `spot`."""
    x, y = spot
    from_x, from_y = start
    to_x, to_y = end
    across = to_x - from_x
    up = to_y - from_y
    share = ((x - from_x) * across + (y - from_y) * up) / (across**2 + up**2 or 1)
    share = min(1, max(0, share))
    return from_x + across * share, from_y + up * share


def _lies_on(spot: Point, start: Point, end: Point) -> bool:
    return math.dist(spot, nearest_on(spot, start, end)) <= TOUCHING


def _crossing(start: Point, end: Point, other_start: Point, other_end: Point) -> Point | None:
    one = complex(*end) - complex(*start)
    other = complex(*other_end) - complex(*other_start)
    turn = (one.conjugate() * other).imag
    if abs(turn) < 1e-9:
        return None
    share = ((complex(*other_start) - complex(*start)).conjugate() * other).imag / turn
    spot = complex(*start) + one * share
    point = spot.real, spot.imag
    return point if 0 <= share <= 1 and _lies_on(point, other_start, other_end) else None
