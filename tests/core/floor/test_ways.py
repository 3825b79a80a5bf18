"""Shortest ways, the layout from a matrix, and changes to the floor."""

import math
from dataclasses import replace
from itertools import combinations

import pytest

import core
from core.floor.edits import Sketch, with_floor
from core.floor.tables import aisles_text, positions_text, with_tables
from core.formats.files import load_project, save_project
from core.layout.ways import Network, agreement, with_floor_times
from core.model.floor import Aisle, Floor, HallPicture
from core.model.instance import Instance, Job, Machine, Operation, Transport
from core.model.kinds import Kind, renamed
from core.model.problems import InputError
from core.model.project import Project
from core.model.validation import validate
from core.model.versions import format_version
from fjsp_desktop.common.resources import FOLDER
from tests.support.plans import rich_plan

LOOP = (Aisle("LU", "A", True), Aisle("A", "B", True), Aisle("B", "#1", True), Aisle("#1", "LU", True))
LOOP_AND_SPUR = (*LOOP, Aisle("B", "C"))


def hall(aisles=LOOP_AND_SPUR):
    """A one-way loop of 40 by 30 m, with a two-way spur of 20 m, driven at 20 m a minute.

    #1 <-- B <-> C
    v      ^
    LU --> A
    """
    transport = Transport(
        ["LU", "A", "B", "C"],
        [[1] * 4] * 4,
        positions={"LU": (0, 0), "A": (40, 0), "B": (40, 30), "C": (60, 30)},
        speed=20,
        floor=Floor(junctions={"#1": (0, 30)}, aisles=aisles),
    )
    return Instance([Machine(name) for name in "ABC"], [Job("J", [Operation({"A": 1})])], transport=transport)


def test_one_way_aisles_make_the_way_back_go_round():
    network = Network(hall())
    assert network.way("A", "LU") == ["A", "B", "#1", "LU"]
    assert network.along(network.way("A", "LU"), 0.5) == ((20, 30), 180)
    assert with_floor_times(network).transport.times == (
        (0, 2, 3.5, 4.5),
        (5, 0, 1.5, 2.5),
        (3.5, 5.5, 0, 1),
        (4.5, 6.5, 1, 0),
    )


def test_the_shorter_of_two_ways_is_taken():
    network = Network(hall((*LOOP, Aisle("B", "C"), Aisle("LU", "B"))))
    assert network.times()[1, 0] * network.speed == 30 + 50
    assert network.way("LU", "C") == ["LU", "B", "C"]


def test_it_says_when_the_floor_and_the_matrix_differ():
    shop = with_floor_times(Network(hall()))
    assert agreement(Network(shop)).message == ""
    (sketch := Sketch.of(Network(shop))).move("C", (80, 30))
    found = agreement(Network(sketch.shop()))
    assert found.differing == 6 and "LU to C is 4.5 min, but 5.5 min here" in found.message


@pytest.mark.parametrize(
    ("spur", "text"),
    [(Aisle("C", "B", True), '"C" cannot be reached'), (Aisle("B", "C", True), 'leads back from "C"')],
)
def test_a_place_that_is_cut_off_is_named(spur, text):
    network = Network(hall((*LOOP, spur)))
    assert agreement(network).cut_off == ("C",)
    with pytest.raises(InputError, match=text):
        with_floor_times(network)


def test_an_aisle_to_nowhere_is_reported_and_stops_no_plan():
    shop = hall((*LOOP, Aisle("B", "C"), Aisle("C", "Gone")))
    assert '"Gone"' in agreement(Network(shop)).message and validate(shop) == []


@pytest.mark.parametrize("time", [lambda a, b: abs(a - b), lambda a, b: 0, lambda a, b: None, lambda a, b: 1])
def test_any_matrix_gives_each_place_its_own_spot(time):
    for count in (0, 1, 2, 9):
        places = [f"P{at}" for at in range(count)]
        times = [[time(a, b) for b in range(count)] for a in range(count)]
        network = Network(Instance((), (), transport=Transport(places, times)))
        assert len(set(network.points.values())) == count
        assert agreement(network).differing == (count * (count - 1) if time(0, 1) is None else 0)


def test_the_sample_agrees_with_its_floor_and_its_matrix_alone_gives_a_like_one():
    shop = core.load(FOLDER / "samples" / "machining-shop.json")
    assert with_floor_times(Network(shop)) == shop
    points = Network(replace(shop, transport=replace(shop.transport, positions={}, floor=None))).points
    apart = {time: [] for time in shop.transport.given_times()}
    for (a, one), (b, other) in combinations(enumerate(points.values()), 2):
        apart[shop.transport.times[a][b]].append(math.dist(one, other))
    assert max(apart[1.5]) < min(apart[5]) and max(apart[3]) < min(apart[8])


def test_a_new_aisle_joins_those_that_it_crosses():
    sketch = Sketch.of(Network(hall()))
    sketch.connect(sketch.point_at((20, -10)), sketch.point_at((20, 40)))
    assert Network(sketch.shop()).times()[1, 0] * 20 == pytest.approx(30 + 20 + 20 + 30)
    assert Network(sketch.shop()).times()[2, 1] * 20 == pytest.approx(20 + 30 + 20)


def test_the_floor_follows_a_renamed_or_removed_place():
    assert Aisle("Mill", "C") in renamed(hall(), Kind.PLACE, {"B": "Mill"}).transport.floor.aisles
    assert renamed(hall(), Kind.PLACE, {"C": None}).transport.floor.aisles == LOOP


def test_a_changed_floor_keeps_the_plan_and_is_saved_in_version_1(tmp_path):
    plan = rich_plan()
    sketch = Sketch.of(Network(plan.instance))
    sketch.connect("LU", sketch.point_at((1.5, -2)), one_way=True)
    sketch.picture = HallPicture("AAAA" * 30_000, 0, 0, 50)
    project = with_floor(Project(plan.instance, plan=plan, kept_plans=(plan,)), sketch.shop())
    assert not project.plan_is_out_of_date and format_version(project.instance) == 1
    save_project(project, tmp_path / "shop.json")
    assert load_project(tmp_path / "shop.json") == (project, [])
    assert (tmp_path / "shop.json").stat().st_size < 200_000, "the picture is saved once"
    core.save(project.instance, tmp_path / "shop.xlsx")
    assert core.load(tmp_path / "shop.xlsx").transport == project.instance.transport


def test_tables_are_read_as_written_and_as_a_spreadsheet_pastes_them():
    network = Network(hall())
    assert with_tables(network, positions_text(network), aisles_text(network)) == hall()
    pasted = with_tables(network, "Place\tx\ty\nC\t61,5\t30\nGate\t0\t9\n", "From\tTo\nGate\tC\tyes\nA, B")
    assert pasted.transport.positions["C"] == (61.5, 30)
    assert pasted.transport.floor == Floor(
        junctions={"Gate": (0, 9)}, aisles=(Aisle("Gate", "C", True), Aisle("A", "B"))
    )


def test_headers_say_which_column_is_which_and_in_what_unit():
    positions = "Hall 2\nNote;Y (mm);X (mm);Name\nnew;\N{MINUS SIGN}2 500;61000;c"
    pasted = with_tables(Network(hall()), positions, "Width,To,From,Two-way\n2,A,B,no\n2,c,B,yes")
    assert pasted.transport.positions["C"] == (61, -2.5)
    assert pasted.transport.floor.aisles == (Aisle("B", "A", True), Aisle("B", "C"))


@pytest.mark.parametrize(
    ("positions", "aisles", "text"),
    [
        ("A\t1.250\t2,5", "", "two ways"),
        ("A\t1\t2\nB\tnan\t2", "", 'Positions, row 2.*"nan"'),
        ("A\t1,500\t2", "", "thousands or a decimal"),
        ("Lathe\t1\t2", "", '"Lathe" is not a place'),
        ("", "A\tD", 'Aisles, row 1.*"D" has no position'),
        ("", "A\tB\tperhaps", '"perhaps"'),
    ],
)
def test_a_bad_row_is_named(positions, aisles, text):
    with pytest.raises(InputError, match=text):
        with_tables(Network(hall()), positions, aisles)
