"""Reads a file in VDMA's Layout Interchange Format. Its own examples break its schema, so this is lenient."""

import math
from typing import Any

import numpy as np

from core.formats.floors.curves import curve_points
from core.formats.floors.plant import Plant
from core.formats.guesses import Guesses
from core.formats.json.text import Json
from core.formats.source import refuse
from core.i18n import _
from core.model.floor import Aisle
from core.model.problems import Problem

NEAR = 0.25
"""Metres within which a curve must end at its nodes."""
MOST_CONTROL_POINTS = 500


def is_lif(document: Any) -> bool:
    """Whether parsed JSON is such a file, and not one of ours."""
    return isinstance(document, dict) and "layouts" in document and "format" not in document


def read_lif(document: Json, file: str, guesses: Guesses) -> Plant:
    """Reads the layout, or raises InputError. What is left out becomes a note."""
    plant = Plant(file, guesses)
    layouts = _records(plant, document, "layouts")
    nodes = [node for layout in layouts for node in _records(plant, layout, "nodes")]
    edges = [edge for layout in layouts for edge in _records(plant, layout, "edges")]
    plant.check_size(len(nodes), len(edges))
    vehicle_type = _vehicle_type(plant, edges)
    barred = _read_nodes(plant, nodes, vehicle_type)
    _read_edges(plant, edges, vehicle_type, barred)
    for layout in layouts:
        for station in _records(plant, layout, "stations"):
            _read_station(plant, station)
    if len(layouts) > 1:
        names = [_text(layout, "layoutName") or f"#{at}" for at, layout in enumerate(layouts, 1)]
        plant.note(_("these layouts are drawn over each other, and a lift takes no time: {names}"), names)
    guesses.note(file, _("heights, turning, kinds of load and the time for actions are left out"))
    return plant


def _records(plant: Plant, owner: Json, key: str) -> list[Json]:
    records = owner.get(key) or []
    if not isinstance(records, list) or not all(isinstance(record, dict) for record in records):
        refuse(plant.file, _('"{key}" must be a list of objects'), key=key)
    return records


def _record(owner: Json, key: str) -> Json:
    record = owner.get(key)
    return record if isinstance(record, dict) else {}


def _text(owner: Json, key: str) -> str:
    return "" if owner.get(key) is None else str(owner[key])


def _vehicle_type(plant: Plant, edges: list[Json]) -> str:
    properties = (each for edge in edges for each in _records(plant, edge, "vehicleTypeEdgeProperties"))
    types = list(dict.fromkeys(_text(each, "vehicleTypeId") for each in properties))
    if len(types) < 2:
        return "".join(types)
    why = Problem(plant.file, _("the layout is for several types of vehicle, and a fleet has one"))
    options = {name: name for name in types}
    return plant.guesses.ask("agv_type", _("Type of AGV"), options, why, assume=types[0])


def _properties(plant: Plant, owner: Json, key: str, vehicle_type: str) -> Json | None:
    """None if it is only for other types of vehicle."""
    listed = _records(plant, owner, key)
    if not listed:
        return {}
    return next((each for each in listed if vehicle_type in ("", _text(each, "vehicleTypeId"))), None)


def _read_nodes(plant: Plant, nodes: list[Json], vehicle_type: str) -> set[str]:
    """Gives those that this type of vehicle may not use."""
    barred = set()
    for node in nodes:
        name = plant.new_name(_text(node, "nodeId"), plant.points)
        position = _record(node, "nodePosition")
        x, y = (plant.number(name, axis, position.get(axis), may_be_negative=True) for axis in "xy")
        plant.points[name] = x, y
        own = _properties(plant, node, "vehicleTypeNodeProperties", vehicle_type)
        if own is None:
            barred.add(name)
        elif any(action.get("actionType") == "startCharging" for action in _records(plant, own, "actions")):
            plant.chargers.append(name)
    return barred


def _read_edges(plant: Plant, edges: list[Json], vehicle_type: str, barred: set[str]) -> None:
    for_others = []
    straightened = []
    for edge in edges:
        name = _text(edge, "edgeId")
        origin = plant.known_point(name, _text(edge, "startNodeId"))
        goal = plant.known_point(name, _text(edge, "endNodeId"))
        own = _properties(plant, edge, "vehicleTypeEdgeProperties", vehicle_type)
        if own is None or {origin, goal} & barred:
            for_others.append(name)
            continue
        length = None
        if trajectory := _record(own, "trajectory"):
            length = _curve_length(plant, name, trajectory, origin, goal)
            if length is None:
                straightened.append(name)
        speed = None if own.get("maxSpeed") is None else plant.number(name, "maxSpeed", own["maxSpeed"])
        restriction = _record(own, "loadRestriction")
        barred_states = [
            state for state in ("unloaded", "loaded") if restriction.get(state) in (False, "false")
        ]
        is_closed = speed == 0 or len(barred_states) == 2
        path = Aisle(origin, goal, True, closed=is_closed, length=length, speed=speed or None)
        plant.paths.append(path)
        if barred_states and not is_closed:
            plant.restricted[path] = name
    plant.note(_("edges for other types of vehicle are left out: {names}"), for_others)
    plant.note(_("these curves do not join their nodes, so they count as straight: {names}"), straightened)


def _curve_length(plant: Plant, edge: str, trajectory: Json, origin: str, goal: str) -> float | None:
    """None if it is no curve from the one node to the other."""
    controls = [
        (
            plant.number(edge, "x", point.get("x"), may_be_negative=True),
            plant.number(edge, "y", point.get("y"), may_be_negative=True),
            plant.number(edge, "weight", point.get("weight", 1)),
        )
        for point in _records(plant, trajectory, "controlPoints")
    ]
    knots = trajectory.get("knotVector")
    if not isinstance(knots, list) or len(controls) > MOST_CONTROL_POINTS:
        return None
    degree = int(plant.number(edge, "degree", trajectory.get("degree", 1)))
    points = curve_points(degree, [plant.number(edge, "knotVector", knot) for knot in knots], controls)
    if points is None:
        return None
    if math.dist(points[0], plant.points[origin]) > NEAR or math.dist(points[-1], plant.points[goal]) > NEAR:
        return None
    return round(float(np.linalg.norm(np.diff(points, axis=0), axis=1).sum()), 3)


def _read_station(plant: Plant, station: Json) -> None:
    identifier = _text(station, "stationId")
    name = _text(station, "stationName")
    if not name.strip() or name in plant.locations:
        name = identifier
    plant.new_name(name, plant.locations)
    nodes = station.get("interactionNodeIds")
    if not (isinstance(nodes, list) and nodes):
        refuse(plant.place(name), _('"{key}" is missing'), key="interactionNodeIds")
    plant.locations[name] = [plant.known_point(name, str(node)) for node in nodes]
    plant.aliases[identifier] = name
