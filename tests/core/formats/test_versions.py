"""When a file has version 2, and what becomes of keys that version 1 did not know."""

import json
from dataclasses import replace

import pytest

import core
from core.formats.files import load_project, save_project
from core.formats.json.key_answers import open_keys
from core.model.project import Plan, Project

OLD = {
    "format": "fjsp-instance",
    "version": 1,
    "machines": [{"name": "M", "centre": "Hall 3"}],
    "jobs": [{"name": "J", "operations": [{"times": {"M": 2}, "wait": 99, "step_number": 10}]}],
}


@pytest.fixture
def path(tmp_path):
    (tmp_path / "shop.json").write_text(json.dumps(OLD))
    return tmp_path / "shop.json"


def test_in_version_1_the_new_keys_stay_unknown_and_are_kept(path):
    project = load_project(path)[0]
    assert project.instance.jobs[0].operations[0].wait == 0
    assert {"centre", "wait"} <= {unknown.key for unknown in open_keys(project)}
    assert save_project(project, path) == []
    assert json.loads(path.read_text()) == OLD


def test_they_are_renamed_with_a_warning_when_the_file_becomes_version_2(path):
    shop = replace(load_project(path)[0].instance, tools=[core.Tool("Jig")])
    with pytest.warns(UserWarning, match='is saved as "(wait|centre)_unknown"'):
        core.save(shop, path)
    again = load_project(path)[0].instance
    assert json.loads(path.read_text())["version"] == 2
    assert (again.machines[0].centre, again.machines[0].extra) == (None, {"centre_unknown": "Hall 3"})
    assert again.jobs[0].operations[0].extra == {"wait_unknown": 99, "step_number": 10}


def shop_with(**step):
    return core.Instance([core.Machine("M")], [core.Job("J", [core.Operation({"M": 2}, **step)], quantity=2)])


@pytest.mark.parametrize(("step", "version"), [({}, 1), ({"number": "10"}, 1), ({"pieces_done": 1}, 2)])
def test_only_a_key_that_changes_a_plan_makes_it_version_2(path, step, version):
    core.save(shop_with(**step), path)
    assert json.loads(path.read_text())["version"] == version
    assert core.load(path) == shop_with(**step)


def test_so_does_such_a_key_in_a_kept_plan(path):
    schedule = core.Schedule(5, [core.ScheduledOperation("J", 1, "M", 0, 4)])
    project = Project(shop_with(), kept_plans=(Plan(shop_with(wait=1), schedule, name="Cooling"),))
    save_project(project, path)
    assert json.loads(path.read_text())["version"] == 2
    assert load_project(path) == (project, [])
