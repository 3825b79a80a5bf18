"""A fleet study's verdict, and its life in a project."""

import json
from dataclasses import replace

import pytest

import core
from core.floor.run_figures import whole_percentages
from core.floor.verdict import caveats, overwork_note
from core.formats.files import load_project, save_project
from core.model.fleet_study import FleetPoint, FleetStudy, RunFigures
from core.model.floor import Aisle, Battery
from core.model.instance import with_fleet
from core.model.project import Project
from core.model.schedule import Schedule
from core.planning.what_if.fleet import size_fleet
from core.project import fleet
from fjsp_desktop.cli.main import main
from tests.support.floors import drawn_shop
from tests.support.shops import random_shop

QUICK = core.Settings(generations=1, threads=1)
IDLE = RunFigures(shares=(0, 0, 0, 0, 0, 1))
CORRIDOR = drawn_shop(["AB", "BA"], {"A": (0, 0), "B": (10, 0)}, [Aisle("A", "B", wide=True)], vehicles=1)


def study(values, unlimited, **options):
    """A value is one figure on call, or one for each series."""
    samples = [value if isinstance(value, tuple) else (value,) for value in (*values, unlimited)]
    sizes = [*range(1, len(samples)), None]
    points = (
        FleetPoint(size, Schedule(1, ()), 1, own, IDLE) for size, own in zip(sizes, samples, strict=True)
    )
    return FleetStudy(tuple(points), **options)


@pytest.mark.parametrize(("threshold", "size"), [(0.02, 3), (0.1, 2), (0, 4)])
def test_the_threshold_decides_what_is_enough(threshold, size):
    assert study([200, 110, 102, 100], 100, threshold=threshold).recommended.vehicles == size


def test_where_unlimited_is_never_late_a_fleet_must_not_be():
    assert study([50, 1, 0], 0, objective="tardiness").recommended.vehicles == 3


def test_the_curve_is_level_once_three_more_vehicles_bring_nothing():
    assert study([200, 110, 110, 110], 100).level_from is None
    assert study([200, 110, 110, 110, 109.9], 100).level_from.vehicles == 2


def test_a_fleet_that_never_rests_is_enough_only_if_no_job_waits_for_it():
    found = study([101, 100], 100)
    for wait, size in ((0, 1), (30, 2)):
        busy = replace(found.points[0], figures=RunFigures(shares=(0.5, 0.45, 0, 0, 0, 0.05), mean_wait=wait))
        judged = replace(found, points=(busy, *found.points[1:]))
        assert judged.recommended.vehicles == size
        assert ("idle for less than 10%" in overwork_note(judged)) == (size == 2)


def test_series_that_disagree_or_drained_batteries_cast_doubt():
    assert caveats(study([(150, 190), (101, 111)], (100, 110))) == ""
    assert "a fleet of 2 is a close call" in caveats(study([(150, 190), (100, 103)], (100, 100)))
    clear = study([101], 100)
    drained = replace(clear.points[0], figures=replace(IDLE, final_charge=0.4))
    assert "end at 40%" in caveats(replace(clear, points=(drained, clear.points[1])))


def test_figures_are_rounded_so_that_they_add_up():
    assert whole_percentages([0.334, 0.333, 0.333]) == [34, 33, 33]
    assert [study([], 1, availability=0.85).to_buy(count) for count in (3, 6, 17)] == [4, 8, 20]


def test_the_verdict_goes_by_the_runs_on_call_and_not_by_the_plan():
    """A plan has its one AGV back at the stores in good time. On call, it sets out at the release."""
    shop = drawn_shop(["A", "A"], {"S": (0, 0), "A": (10, 0)}, [Aisle("S", "A")], station="S")
    found = size_fleet(replace(shop, jobs=(shop.jobs[0], replace(shop.jobs[1], release=50))), QUICK)
    rows = [(point.vehicles, point.planned, point.on_call) for point in found.points]
    assert rows == [(1, 61, 71), (2, 61, 61), (3, 61, 61), (None, 61, 61)]
    assert (found.enough_on_paper.vehicles, found.recommended.vehicles) == (1, 2)


def test_a_shop_with_variation_is_run_many_times_and_judged_by_its_goal():
    shop = random_shop(1, rules=("station", "orders"))
    steady = size_fleet(shop, QUICK, threshold=-1)
    assert steady.objective == "tardiness" and steady.sized[-1].vehicles == steady.level_from.vehicles + 3
    varied = size_fleet(replace(shop, variation=0.3), QUICK, most=1)
    assert (steady.runs, varied.runs) == (4, 40)
    assert len(set(varied.points[0].samples)) == 4
    assert all(core.check(shop, point.schedule) == [] for point in steady.points)


def test_a_study_is_saved_and_goes_out_of_date_with_the_shop_or_the_floor(tmp_path):
    found = size_fleet(CORRIDOR, QUICK)
    path = tmp_path / "shop.json"
    save_project(Project(CORRIDOR, fleet_study=found), path)
    project, notes = load_project(path)
    assert (project.fleet_study, notes) == (found, [])
    opened = fleet.open_fleet_plan(project, found.recommended).project
    assert opened.instance == with_fleet(CORRIDOR, 2) and fleet.is_current(found, opened.instance)
    for outcome in (
        fleet.set_speed(opened, 2),
        fleet.set_handling(opened, 1),
        fleet.set_pieces_per_trip(opened, 1),
        fleet.set_battery(opened, Battery(99, 9), ("A",)),
    ):
        assert not fleet.is_current(found, outcome.project.instance)
    assert fleet.set_speed(opened, 2).project.instance.transport.times == ((0, 5), (5, 0))

    document = json.loads(path.read_bytes())
    document["agv_fleet_study"]["points"][0]["samples"] = []
    path.write_text(json.dumps(document))
    project, [note] = load_project(path)
    assert project.fleet_study is None and "damaged" in note


def test_travel_times_that_differ_from_the_floor_are_asked_about(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shop = replace(CORRIDOR, transport=replace(CORRIDOR.transport, times=((0, 3), (3, 0))))
    with pytest.raises(core.InputError, match="differ from the floor"):
        size_fleet(shop, QUICK)
    core.save(shop, "shop.json")
    command = ["fleet", "shop.json", "--generations", "1", "--threads", "1"]
    assert main(command) == 2
    assert "--travel-times floor|keep" in capsys.readouterr().err
    for answer, makespan in (("keep", 5), ("floor", 12)):
        assert main([*command, "--travel-times", answer, "--save", f"{answer}.json"]) == 0
        project = load_project(f"{answer}.json")[0]
        assert project.fleet_study.recommended.on_call == makespan
        assert project.fleet_study.on_aisles == (answer == "floor")
        assert fleet.is_current(project.fleet_study, project.instance)
