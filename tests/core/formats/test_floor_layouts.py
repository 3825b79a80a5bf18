"""openTCS and LIF layouts, on small ones made for these tests."""

import json
import math
from dataclasses import replace

import pytest

import core
from core.formats.importer import import_files
from core.model.floor import Battery, Floor
from core.model.instance import Instance, Job, Machine, Operation, Transport
from core.model.versions import format_version
from fjsp_desktop.cli.main import main

SHOP = Instance(
    (Machine("Saw"), Machine("Mill")),
    (Job("J", (Operation({"Saw": 5}), Operation({"Mill": 5}))),),
    time_unit="s",
)
# A triangle, driven A > B > C > A. The vehicle does 2 m/s, and 0.5 m/s backwards.
MODEL = """<?xml version="1.0" encoding="UTF-8"?>
<model version="7.0.0" name="Triangle">
 <point name="A" positionX="0" positionY="0"/>
 <point name="B" positionX="10000" positionY="0"/>
 <point name="C" positionX="10000" positionY="-8000"/>
 <path name="AB" sourcePoint="A" destinationPoint="B" length="12000" maxVelocity="1000"
  maxReverseVelocity="0"/>
 <path name="BC" sourcePoint="B" destinationPoint="C" length="8000" maxVelocity="4000" locked="false"/>
 <path name="CA" sourcePoint="C" destinationPoint="A" length="60000" maxVelocity="2000"/>
 <vehicle name="V" maxVelocity="2000" maxReverseVelocity="500"/>
 <locationType name="Plug"><allowedOperation name="CHARGE"/></locationType>
 <location name="SAW " type="Work"><link point="A"/></location>
 <location name="Mill" type="Work"><link point="B"/></location>
 <location name="Socket" type="Plug"><link point="C"/></location>
 <location name="Door" type="Work"/>
 <block name="Crossing" type="SINGLE_VEHICLE_ONLY"><member name="AB"/><member name="CA"/></block>
</model>"""


def read(tmp_path, text, answers=None, shop=SHOP):
    path = tmp_path / ("hall.xml" if isinstance(text, str) else "hall.json")
    path.write_text(text if isinstance(text, str) else json.dumps(text), encoding="utf-8")
    return import_files([path], answers, shop)


def times(reading):
    (_zero, there), (back, _zero) = reading.valid_instance().transport.times
    return there, back


def test_an_opentcs_path_takes_its_length_at_the_lower_speed(tmp_path):
    reading = read(tmp_path, MODEL)
    assert times(reading) == (12 / 1, 8 / 2 + 60 / 2)
    floor = reading.instance.transport.floor
    assert floor.chargers == ("Socket",)
    assert [aisle.blocks for aisle in floor.aisles] == [("Crossing",), (), ("Crossing",)]
    assert any("Door" in note for note in reading.guesses.notes)


def test_a_path_is_driven_backwards_only_if_it_may_be_and_never_when_locked(tmp_path):
    both_ways = MODEL.replace('maxReverseVelocity="0"', 'maxReverseVelocity="1000"')
    assert times(read(tmp_path, both_ways)) == (12, 12 / 0.5)
    assert times(read(tmp_path, both_ways.replace('"false"', '"true"'))) == (12, 24)
    locked = read(tmp_path, MODEL.replace('"false"', '"true"'))
    assert str(locked.error) == 'hall.xml: No aisle leads back from "Mill" to "Saw".'


def test_a_layout_keeps_the_fleet_and_is_saved_whole_in_any_unit(tmp_path):
    old = Transport(("Saw", "Mill"), ((0, 1), (1, 0)), vehicles=3, floor=Floor(battery=Battery(60, 10)))
    shop = read(tmp_path, MODEL, shop=replace(SHOP, time_unit="min", transport=old)).valid_instance()
    assert shop.transport.times == ((0, 0.2), (0.567, 0))
    assert (shop.transport.vehicles, shop.transport.floor.battery) == (3, Battery(60, 10))
    assert format_version(shop) == 1
    for name in ("shop.json", "shop.xlsx"):
        core.save(shop, tmp_path / name)
        assert core.load(tmp_path / name) == shop


def test_a_machine_of_another_name_is_asked_about_and_two_may_share_a_stop(tmp_path):
    renamed = MODEL.replace('name="Mill"', 'name="Cell 2"')
    [question] = read(tmp_path, renamed).guesses.questions()
    assert (question.key, list(question.options)) == ("location:Mill", ["SAW ", "Cell 2", "Socket"])
    assert times(read(tmp_path, renamed, {"location:Mill": "cell 2"})) == (12, 34)
    assert times(read(tmp_path, renamed, {"location:Mill": "Saw"})) == (0, 0)
    assert "no location" in str(read(tmp_path, renamed, {"location:Mill": "Cell 3"}).error)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("<model ", '<!DOCTYPE model [<!ENTITY a "b">]><model ', "entities or a DTD"),
        ("<model ", "<!DOCTYPE model><model ", "entities or a DTD"),
        ("</model>", "", "not valid XML"),
        ('length="8000"', 'length="NaN"', '"BC": "length" cannot be NaN'),
        ('length="8000"', "", '"length" is missing'),
        ('sourcePoint="B"', 'sourcePoint="X"', 'no point "X"'),
        ('<point name="C"', '<point name="B"', '"B" is listed twice'),
    ],
)
def test_a_bad_model_is_refused_with_its_cause(tmp_path, old, new, cause):
    assert cause in str(read(tmp_path, MODEL.replace(old, new)).error)


def lif(there=None, back=None, more=()):
    """Saw at N1 and Mill at N2 are 10 m apart, and N3 is 13 m from both."""

    def edge(start, end, properties):
        own = [{"vehicleTypeId": "Tug", **(properties or {})}]
        return {
            "edgeId": start + end,
            "startNodeId": start,
            "endNodeId": end,
            "vehicleTypeEdgeProperties": own,
        }

    spots = {"N1": (0, 0), "N2": ("10", 0), "N3": (5, 12)}
    nodes = [{"nodeId": name, "nodePosition": {"x": x, "y": y}} for name, (x, y) in spots.items()]
    nodes[2]["vehicleTypeNodeProperties"] = [
        {"vehicleTypeId": "Tug", "actions": [{"actionType": "startCharging"}]}
    ]
    stations = [
        {"stationId": "S1", "stationName": "Saw", "interactionNodeIds": ["N1"]},
        {"stationId": "Mill", "stationName": "Big machine", "interactionNodeIds": ["N2", "N3"]},
    ]
    edges = [edge("N1", "N2", there), edge("N2", "N1", back), *(edge(*each) for each in more)]
    return {"layouts": [{"nodes": nodes, "edges": edges[:1], "stations": stations}, {"edges": edges[1:]}]}


def test_a_lif_edge_takes_the_users_speed_up_to_its_limit(tmp_path):
    plain = read(tmp_path, lif())
    assert times(plain) == (10, 10)
    assert [aisle.one_way for aisle in plain.instance.transport.floor.aisles] == [False]
    assert plain.instance.transport.floor.chargers == ("N3",)
    assert times(read(tmp_path, lif({"maxSpeed": 0.5}, {"maxSpeed": 9}), {"agv_speed": "120"})) == (20, 5)


def test_a_lif_curve_is_measured_unless_it_misses_its_nodes(tmp_path):
    corners = [(0, 0, 1), (0, 5, math.sqrt(0.5)), (5, 5, 1), (10, 5, math.sqrt(0.5)), (10, 0, 1)]
    half_circle = {
        "degree": 2,
        "knotVector": [0, 0, 0, 0.5, 0.5, 1, 1, 1],
        "controlPoints": [{"x": x, "y": y, "weight": weight} for x, y, weight in corners],
    }
    reading = read(tmp_path, lif({"trajectory": half_circle}, {"trajectory": half_circle}))
    assert times(reading) == (round(5 * math.pi, 3), 10)
    assert any(note.endswith("straight: N2N1") for note in reading.guesses.notes)


def test_an_edge_for_empty_agvs_shortens_no_loaded_trip(tmp_path):
    only_empty = {"loadRestriction": {"unloaded": True, "loaded": False}}
    assert times(read(tmp_path, lif(only_empty, more=[("N1", "N3", {}), ("N3", "N2", {})]))) == (26, 10)
    only_way = read(tmp_path, lif(only_empty))
    assert times(only_way) == (10, 10)
    assert any(note.endswith("no other way: N1N2") for note in only_way.guesses.notes)


def test_a_layout_for_two_types_of_vehicle_asks_which(tmp_path):
    layout = lif(more=[("N1", "N3", {"vehicleTypeId": "Forklift"})])
    assert [question.key for question in read(tmp_path, layout).guesses.questions()] == ["agv_type"]
    assert len(read(tmp_path, layout, {"agv_type": "Tug"}).instance.transport.floor.aisles) == 1


def test_convert_takes_a_layout_with_a_shop_but_not_alone(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    core.save(SHOP, "shop.json")
    (tmp_path / "hall.xml").write_text(MODEL.replace('"Mill"', '"Cell 2"'))
    command = ["convert", "shop.json", "out.json", "--with", "hall.xml"]
    assert main(command) == 2
    assert "--location" in capsys.readouterr().err
    assert main([*command, "--location", "Mill=Cell 2", "--station", "Socket"]) == 0
    assert core.load("out.json").transport.times[2] == (30, 42, 0)
    assert main(["convert", "hall.xml", "alone.json"]) == 2
    assert "add it to a shop" in capsys.readouterr().err
