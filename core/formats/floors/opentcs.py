"""Reads an openTCS plant model. Its lengths are mm, and its speeds mm/s."""

import re
from collections import defaultdict
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from core.formats.floors.plant import Plant
from core.formats.guesses import Guesses
from core.formats.source import refuse
from core.i18n import _
from core.model.floor import Aisle

_BEGINNING = re.compile(rb"\A\W*<(.*<)?(model[\s>]|!DOCTYPE\s+model)", re.DOTALL)
_CHARGING = re.compile("charg", re.IGNORECASE)
_NOT_CHARGING = re.compile("discharg", re.IGNORECASE)
MILLIMETRES = 1000


def is_opentcs(data: bytes) -> bool:
    """Whether the file begins as a plant model does."""
    return _BEGINNING.match(data[:5000].replace(b"\0", b"")) is not None


def read_opentcs(data: bytes, file: str, guesses: Guesses) -> Plant:
    """Reads the model, or raises InputError. What is left out becomes a note."""
    model = _parsed(data, file)
    plant = Plant(file, guesses)
    plant.check_size(len(model.findall("point")), len(model.findall("path")))
    for point in model.findall("point"):
        name = plant.new_name(point.get("name", ""), plant.points)
        plant.points[name] = _position(plant, point, "X"), _position(plant, point, "Y")
    _read_locations(plant, model)
    _read_paths(plant, model)
    text = _("the vehicles' number, sizes and energy levels, parking rules and curves' shapes are left out")
    guesses.note(file, text)
    return plant


def _parsed(data: bytes, file: str) -> Element:
    try:
        return fromstring(data, forbid_dtd=True)
    except DefusedXmlException:
        refuse(file, _("XML that declares entities or a DTD is not read; save the model again from openTCS"))
    except (ParseError, ValueError, LookupError) as error:
        refuse(file, _("this is not valid XML ({reason})"), reason=error)


def _position(plant: Plant, point: Element, axis: str) -> float:
    key = f"position{axis}"
    value = point.get(key, point.get(f"{axis.lower()}Position"))  # the second is from before version 7
    return plant.number(point.get("name", ""), key, value, may_be_negative=True) / MILLIMETRES


def _metres(plant: Plant, element: Element, key: str, default: str | None = None) -> float:
    return plant.number(element.get("name", ""), key, element.get(key, default)) / MILLIMETRES


def _is_locked(element: Element) -> bool:
    return element.get("locked", "").strip().lower() in ("true", "1")


def _read_locations(plant: Plant, model: Element) -> None:
    charging_types = set()
    for kind in model.findall("locationType"):
        for operation in kind.findall("allowedOperation"):
            name = operation.get("name", "")
            if _CHARGING.search(name) and not _NOT_CHARGING.search(name):
                charging_types.add(kind.get("name"))
    unusable = []
    for location in model.findall("location"):
        name = plant.new_name(location.get("name", ""), plant.locations)
        points = [plant.known_point(name, link.get("point", "")) for link in location.findall("link")]
        if not points or _is_locked(location):
            unusable.append(name)
            continue
        plant.locations[name] = points
        if location.get("type") in charging_types:
            plant.chargers += points
    plant.note(_("locations that are locked, or linked to no point, are left out: {names}"), unusable)


def _top_speed(plant: Plant, model: Element, key: str) -> float | None:
    """Of the slowest vehicle that can go that way. None if the model has no vehicles."""
    speeds = [_metres(plant, vehicle, key, "1000") for vehicle in model.findall("vehicle")]
    if len(set(speeds)) > 1:
        plant.guesses.note(plant.file, _("the vehicles differ in speed, so the slowest counts for all"))
    return min(filter(None, speeds), default=0) if speeds else None


def _blocks(plant: Plant, model: Element) -> dict[str, list[str]]:
    """By path or point, the blocks that it is a member of."""
    blocks = defaultdict(list)
    one_direction = []
    for at, block in enumerate(model.findall("block"), 1):
        name = block.get("name", f"#{at}")
        if block.get("type") == "SAME_DIRECTION_ONLY":
            one_direction.append(name)
        for member in block.findall("member"):
            member_name = member.get("name", "")
            for each in plant.locations.get(member_name, [member_name]):
                blocks[each].append(name)
    plant.note(_("blocks for one direction at a time admit only one AGV here: {names}"), one_direction)
    return blocks


def _read_paths(plant: Plant, model: Element) -> None:
    plant.top_speed = _top_speed(plant, model, "maxVelocity") or None
    top_reverse = _top_speed(plant, model, "maxReverseVelocity")
    blocks = _blocks(plant, model)
    with_devices = []
    for path in model.findall("path"):
        name = path.get("name", "")
        origin = plant.known_point(name, path.get("sourcePoint", ""))
        goal = plant.known_point(name, path.get("destinationPoint", ""))
        length = _metres(plant, path, "length")
        reverse = _metres(plant, path, "maxReverseVelocity", "0")
        if top_reverse is not None:
            reverse = min(reverse, top_reverse)
        own_blocks = tuple(dict.fromkeys([*blocks[name], *blocks[origin], *blocks[goal]]))
        for start, end, speed in (
            (origin, goal, _metres(plant, path, "maxVelocity")),
            (goal, origin, reverse),
        ):
            if speed:
                plant.paths.append(
                    Aisle(
                        start,
                        end,
                        True,
                        closed=_is_locked(path),
                        length=length,
                        speed=speed,
                        blocks=own_blocks,
                    )
                )
        if path.find("peripheralOperation") is not None:
            with_devices.append(name)
    plant.note(_("the time for doors and other devices is left out on: {names}"), with_devices)
