"""Gives a shop the floor of a layout, and the travel times that follow from it."""

from collections.abc import Collection
from dataclasses import replace

from core.formats.floors.matching import Matcher
from core.formats.floors.plant import Plant
from core.formats.guesses import QuestionError
from core.formats.source import refuse
from core.formats.text.numbers import read_number
from core.i18n import _
from core.layout.ways import Network, agreement, quickest_ways, with_floor_times
from core.model.floor import Aisle, Floor
from core.model.instance import SECONDS_PER_UNIT, Instance, Transport
from core.model.ticks import format_units

USUAL_SPEED = 1.0
"""Metres a second."""


def with_plant(shop: Instance, plant: Plant) -> Instance:
    """Returns the shop with this floor and its travel times. Raises InputError if a place is cut off.

    The fleet, the handling time and the battery stay.
    """
    old = shop.transport or Transport((), ())
    matcher = Matcher(plant)
    station = matcher.station(shop)
    centres = {machine.name: machine.centre for machine in shop.machines}
    places = tuple(dict.fromkeys([*old.places, *centres, *filter(None, [station])]))
    found = {place: matcher.point_of(place, centres.get(place)) for place in places}
    seconds = SECONDS_PER_UNIT.get(shop.time_unit, 1)
    speed = _speed(plant, old.speed / seconds if old.speed else None)
    stops = {place: point for place, point in found.items() if point}
    if len(stops) < len(places):
        raise QuestionError(plant.guesses.questions())

    names = _names(plant, stops)
    paths = _without_restricted(plant, [*stops.values(), *plant.chargers])
    aisles = [_in_shop(aisle, names, seconds) for aisle in _paired(paths)]
    for place, point in stops.items():
        if names[point] != place:
            aisles.append(Aisle(place, names[point], wide=True, length=0))
    floor = Floor(
        junctions={names[point]: spot for point, spot in plant.points.items() if names[point] not in stops},
        aisles=tuple(aisles),
        chargers=tuple(dict.fromkeys(names[point] for point in plant.chargers)),
        battery=old.floor.battery if old.floor else None,
    )
    transport = replace(
        old,
        places=places,
        times=(),
        station=station,
        return_to_station=old.return_to_station and station is not None,
        positions={place: plant.points[point] for place, point in stops.items()},
        speed=round(speed * seconds, 9),
        floor=floor,
    )
    network = Network(replace(shop, transport=transport))
    if (agreed := agreement(network)).cut_off:
        refuse(plant.file, agreed.message)
    _say_what_is_kept(
        plant, floor, replaces_floor=bool(old.floor and (old.floor.aisles or old.floor.picture))
    )
    return with_floor_times(network)


def _speed(plant: Plant, own: float | None) -> float:
    """Metres a second: the file's, or else the shop's. The planner gives it in metres a minute."""
    label = _("The AGVs' speed in metres a minute")
    speed = plant.top_speed or own or USUAL_SPEED
    usual = format_units(round(60 * speed, 3))
    answer = plant.guesses.decide("agv_speed", label, usual, {usual: usual}, free=True)
    if answer == usual:
        return speed
    try:
        typed = read_number(answer)
    except ValueError:
        typed = 0
    if typed <= 0:
        refuse(label, _("must be a number above 0, not {text}"), text=answer)
    return typed / 60


def _names(plant: Plant, stops: dict[str, str]) -> dict[str, str]:
    """Each point's name in the shop: that of its first place, or of its location, or else its own."""
    names = {point: place for place, point in reversed(stops.items())}
    locations = {points[0]: name for name, points in reversed(plant.locations.items())}
    taken = set(stops)
    for point in plant.points:
        if point not in names:
            name = locations.get(point, point)
            while name in taken:
                name += "'"
            names[point] = name
            taken.add(name)
    return names


def _without_restricted(plant: Plant, needed: list[str]) -> list[Aisle]:
    """One travel time serves loaded and empty AGVs, so a path for only one of them is closed if it can be."""
    closed: set[Aisle] = set()

    def reached(without: Collection[Aisle]) -> set[str]:
        onward: dict[str, dict[str, float]] = {point: {} for point in plant.points}
        back: dict[str, dict[str, float]] = {point: {} for point in plant.points}
        for path in plant.paths:
            if not path.closed and path not in without:
                onward[path.origin][path.destination] = 1
                back[path.destination][path.origin] = 1
        there, _before = quickest_ways(onward, needed[0])
        home, _before = quickest_ways(back, needed[0])
        return set(needed) & there.keys() & home.keys()

    whole = reached(())
    if reached(plant.restricted) == whole:
        closed.update(plant.restricted)
    for path in plant.restricted:
        if path not in closed and reached({*closed, path}) == whole:
            closed.add(path)
    text = _("edges for only empty or only loaded AGVs are closed: {names}")
    plant.note(text, [name for path, name in plant.restricted.items() if path in closed])
    text = _("edges for only empty or only loaded AGVs are open to all, as there is no other way: {names}")
    plant.note(text, [name for path, name in plant.restricted.items() if path not in closed])
    return [replace(path, closed=True) if path in closed else path for path in plant.paths]


def _paired(paths: list[Aisle]) -> list[Aisle]:
    """Two paths that differ only in direction become one two-way aisle."""
    aisles: dict[Aisle, Aisle] = {}
    for path in paths:
        back = replace(path, origin=path.destination, destination=path.origin)
        if back in aisles:
            aisles[back] = replace(back, one_way=False)
        else:
            aisles.setdefault(path, path)
    return list(aisles.values())


def _in_shop(aisle: Aisle, names: dict[str, str], seconds: float) -> Aisle:
    speed = round(aisle.speed * seconds, 9) if aisle.speed else None
    return replace(aisle, origin=names[aisle.origin], destination=names[aisle.destination], speed=speed)


def _say_what_is_kept(plant: Plant, floor: Floor, replaces_floor: bool) -> None:
    text = _(
        "the travel times are filled from this floor. Aisles: {aisles:,}, of which one-way: {one_way:,}, "
        "closed: {closed:,}. Blocks: {blocks:,}. Chargers: {chargers:,}"
    )
    plant.guesses.note(
        plant.file,
        text,
        aisles=len(floor.aisles),
        one_way=len([aisle for aisle in floor.aisles if aisle.one_way]),
        closed=len([aisle for aisle in floor.aisles if aisle.closed]),
        blocks=len({block for aisle in floor.aisles for block in aisle.blocks}),
        chargers=len(floor.chargers),
    )
    if replaces_floor:
        plant.guesses.note(plant.file, _("it replaces the floor that was drawn, and its picture"))
