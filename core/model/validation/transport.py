"""What can be wrong with the travel matrix, the station and the fleet."""

from itertools import chain

from core.i18n import _
from core.model.floor import Floor
from core.model.instance import Transport
from core.model.limits import MAX_TIME, MAX_VEHICLES
from core.model.validation.findings import Findings, are_times


def check_transport(found: Findings, transport: Transport) -> None:
    """Checks the places, the travel times, the fleet and the floor's numbers."""
    found.names((("transport", "places", at), place) for at, place in enumerate(transport.places))
    for machine in found.instance.machines:
        if machine.name not in found.places:
            cause = _('the machine "{name}" is missing from the travel matrix')
            found.add(("transport", "places"), cause, name=machine.name)
    if transport.station is None and transport.return_to_station:
        found.add(("transport", "return_to_station"), _("jobs return to the station, but there is none"))
    if transport.station is not None and transport.station not in found.places:
        cause = _('the station "{name}" is missing from the travel matrix')
        found.add(("transport", "station"), cause, name=transport.station)
    if transport.vehicles is not None:
        found.count(("transport", "vehicles"), _("the number of vehicles"), transport.vehicles, MAX_VEHICLES)
    found.number(("transport", "handling"), _("the handling time"), transport.handling)
    _check_matrix(found, transport)
    _check_vehicle_starts(found, transport)
    for place, position in transport.positions.items():
        for axis, value in enumerate(position):
            what = _('the position of "{name}"').format(name=place)
            found.number(("transport", "positions", place, axis), what, value, -MAX_TIME)
    if transport.speed is not None:
        found.number(("transport", "speed"), _("the speed"), transport.speed)
    if transport.floor:
        _check_floor(found, transport.floor)


def _check_floor(found: Findings, floor: Floor) -> None:
    """Only its numbers. An aisle that leads nowhere stops no plan, so the floor view reports that."""
    path = ("transport", "agv_floor_plan")
    for name, position in floor.junctions.items():
        for axis, value in enumerate(position):
            what = _('the position of "{name}"').format(name=name)
            found.number((*path, "junctions", name, axis), what, value, -MAX_TIME)
    for at, aisle in enumerate(floor.aisles):
        if aisle.length is not None:
            found.number((*path, "aisles", at, "length"), _("the aisle's length"), aisle.length)
        if aisle.speed is not None:
            found.number((*path, "aisles", at, "speed"), _("the aisle's speed"), aisle.speed, 0.001)
    if battery := floor.battery:
        running = (*path, "battery", "running_time")
        found.number(running, _("the battery's running time"), battery.running_time, 0.001)
        charging = (*path, "battery", "charging_time")
        found.number(charging, _("the battery's charging time"), battery.charging_time)
    if picture := floor.picture:
        for key, value in (("left", picture.left), ("top", picture.top)):
            found.number((*path, "picture", key), _("the picture's position"), value, -MAX_TIME)
        found.number((*path, "picture", "width"), _("the picture's width"), picture.width, 0.001)


def _check_matrix(found: Findings, transport: Transport) -> None:
    places = transport.places
    size = len(transport.places)
    if len(transport.times) != size:
        cause = _("the travel matrix is not square: it has {rows} rows for {size} places")
        found.add(("transport", "times"), cause, rows=len(transport.times), size=size)
    elif all(len(row) == size for row in transport.times) and are_times([*chain(*transport.times)]):
        return
    missing = []
    for row, (origin, times) in enumerate(zip(places, transport.times, strict=False)):
        if len(times) != size:
            cause = _(
                'the travel matrix is not square: the row of "{name}" has {count} times for {size} places'
            )
            found.add(("transport", "times", row), cause, name=origin, count=len(times), size=size)
        for column, (goal, time) in enumerate(zip(places, times, strict=False)):
            if time is None:
                missing.append((row, column))
            elif type(time) not in (int, float) or not 0 <= time <= MAX_TIME:
                what = _('the travel time from "{a}" to "{b}"').format(a=origin, b=goal)
                found.number(("transport", "times", row, column), what, time)
    if missing:
        # One problem for all of them: a new matrix would otherwise bury every other problem.
        row, column = missing[0]
        cause = (
            _('{count:,} travel times are missing; the first is from "{a}" to "{b}"')
            if len(missing) > 1
            else _('the travel time from "{a}" to "{b}" is missing')
        )
        path = ("transport", "times", row, column)
        found.add(path, cause, count=len(missing), a=places[row], b=places[column])


def _check_vehicle_starts(found: Findings, transport: Transport) -> None:
    seen = set()
    for at, start in enumerate(transport.vehicle_starts):
        path = ("transport", "vehicle_starts", at)
        found.count((*path, "vehicle"), _("the AGV's number"), start.vehicle, MAX_VEHICLES)
        found.place((*path, "place"), start.place)
        found.number((*path, "free_from"), _("the time when the AGV is free"), start.free_from)
        if start.vehicle in seen:
            found.add(path, _("AGV {number} has more than one starting place"), number=start.vehicle)
        seen.add(start.vehicle)
