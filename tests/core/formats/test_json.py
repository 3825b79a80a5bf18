import json
import os
import re
import subprocess
import sys
from dataclasses import fields, is_dataclass, replace

import pytest

from core.analysis.feasibility import check
from core.formats.files import load, load_project, load_schedule, save, save_project
from core.model.instance import Instance, Job, Operation
from core.model.problems import InputError
from core.model.project import Project
from tests.support.imports import FIXTURES
from tests.support.plans import plain_plan, rich_plan

SAVED = FIXTURES / "version-1.json"
SAVED_2 = FIXTURES / "version-2.json"
SAVED_3 = FIXTURES / "version-3.json"
SMALL = (
    '{"format": "fjsp-instance", "version": 1, "machines": [{"name": "M"}], '
    '"jobs": [{"name": "J", "operations": [{"times": {"M": 2}}]}]}'
)


def written(folder, text):
    (folder / "shop.json").write_text(text)
    return folder / "shop.json"


@pytest.mark.parametrize("saved", [SAVED, SAVED_2, SAVED_3])
def test_a_project_of_each_version_opens_and_saves_as_it_was(tmp_path, saved):
    project, notes = load_project(saved)
    save_project(project, tmp_path / "again.json")
    assert notes == []
    assert json.loads((tmp_path / "again.json").read_bytes()) == json.loads(saved.read_bytes())


def test_those_projects_use_every_field_of_the_model():
    every, used, values = set(), set(), [load_project(saved)[0] for saved in (SAVED, SAVED_2, SAVED_3)]
    for value in values:
        values += value if isinstance(value, tuple) else ()
        for field in fields(value) if is_dataclass(value) else ():
            key, item = (type(value).__name__, field.name), getattr(value, field.name)
            every.add(key)
            used |= {key} if item != field.default else set()
            values.append(item)
    assert every - used == {("Instance", "loaded_from"), ("Plan", "as_saved")}


def test_a_plan_stores_only_the_data_that_differs(tmp_path):
    plan, path = plain_plan(), tmp_path / "shop.json"
    shaft, gear, hub = plan.instance.jobs
    project = Project(replace(plan.instance, jobs=(shaft, replace(gear, due=None), hub), now=3), plan=plan)
    save_project(project, path)
    data = json.loads(path.read_bytes())["plan"]["data"]
    assert (data.keys(), data["jobs"][::2]) == ({"jobs", "now"}, ["Shaft", "Hub"])
    assert load_project(path) == (project, [])


def test_a_plan_that_no_longer_fits_is_left_out_with_a_warning(tmp_path):
    plan, path = plain_plan(), tmp_path / "shop.json"
    save_project(Project(plan.instance, plan=plan), path)
    project, notes = load_project(written(tmp_path, path.read_text().replace('"Lathe": 20', '"Lathe": 21')))
    assert project.plan_is_out_of_date and "no longer fits" in notes[0]


def test_a_half_typed_shop_opens_only_as_a_draft(tmp_path):
    project = Project(Instance([], [Job("", [Operation({})], quantity=0.5)]), plan=rich_plan())
    save_project(project, tmp_path / "shop.json")
    assert load_project(tmp_path / "shop.json") == (project, [])
    with pytest.raises(InputError, match="no machine can do"):
        load(tmp_path / "shop.json")


@pytest.mark.parametrize("vehicles", [None, 3, "unlimited"])
def test_a_schedule_keeps_its_fleet(vehicles, tmp_path):
    schedule = replace(rich_plan().schedule, vehicles=vehicles)
    save(schedule, tmp_path / "plan.json")
    assert load_schedule(tmp_path / "plan.json") == schedule
    assert json.loads((tmp_path / "plan.json").read_bytes()).get("vehicles", 0) == {None: 0, 3: 3}.get(
        vehicles
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "the file is empty"),
        (SMALL[:70], "cut off"),
        (SMALL.replace(", ", " ", 1), "line 1, column 28"),
        (SMALL.replace('"version": 1', '"version": 4'), "version 4, newer"),
        (SMALL.replace('"J"', '"J", "quantity": 2.5'), 'whole numbers, unless the file says "version": 3'),
        (SMALL.replace("fjsp-instance", "fjsp-schedule"), "a schedule, not a shop"),
        (
            SMALL.replace("2}", '"2"}'),
            r'Job "J", step 1 \(jobs\[0\].operations\[0\].times.M\): a number belongs',
        ),
        (SMALL.replace("2}", "NaN}"), 'step 1: the time on "M" must be a finite number'),
        (SMALL.replace("2}", '2, "M": 3}'), '"M" appears twice'),
        (SMALL.replace("times", "tiems"), '"times" is missing; is "tiems" misspelt'),
        (SMALL.replace('"J"', '"\\ud800"'), "half of a Unicode"),
        ("[" * 100_000, "nested deeper"),
        (SMALL[:-1] + ', "x": ' + "[" * 99 + "]" * 99 + "}", "nested deeper"),
    ],
    ids=lambda value: value[:25],
)
def test_refusals(text, message, tmp_path):
    with pytest.raises(InputError, match=message):
        load(written(tmp_path, text))


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    for path, message in ((tmp_path / "gone.xlsx", "no such file"), (tmp_path, "cannot be read")):
        with pytest.raises(InputError, match=message):
            load(path)


@pytest.mark.parametrize(
    ("key", "meant"), [("quantiy", "quantity"), ("due_date", "due"), ("Weight", "weight")]
)
def test_a_misspelt_key_is_kept_and_warned_of(key, meant, tmp_path):
    with pytest.warns(UserWarning, match=f'did you mean "{meant}"'):
        shop = load(written(tmp_path, SMALL.replace('"J",', f'"J", "{key}": 5,')))
    assert shop.jobs[0].extra == {key: 5}


def test_a_failed_save_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    path = written(tmp_path, SMALL)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"No space left.*shop\.json"):
        save(plain_plan().instance, path)
    assert (path.read_text(), list(tmp_path.iterdir())) == (SMALL, [path])


@pytest.mark.skipif(os.name != "posix", reason="links and modes")
def test_a_save_follows_a_link_and_keeps_permissions(tmp_path):
    path, link = written(tmp_path, SMALL), tmp_path / "link.json"
    path.chmod(0o640)
    link.symlink_to(path)
    save(plain_plan().instance, link)
    assert link.is_symlink() and load(path).name == "Plain" and path.stat().st_mode & 0o777 == 0o640


def test_json_needs_no_spreadsheet_library():
    code = "import sys, core.formats.files; print({'python_calamine', 'xlsxwriter', 'xlrd'} & {*sys.modules})"
    result = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, cwd=FIXTURES.parents[3]
    )
    assert result.stdout == "set()\n"


def test_the_manuals_example_is_a_shop_with_a_feasible_plan(tmp_path):
    page = (FIXTURES.parents[3] / "docs" / "file-formats.md").read_text(encoding="utf-8")
    examples = re.findall(r"```json\n(.*?)```", page, re.DOTALL)
    shop, *plants, schedule = [example for example in examples if '"format"' in example]
    assert [bool(load(written(tmp_path, plant)).jobs) for plant in plants] == [True, True]
    assert check(load(written(tmp_path, shop)), load_schedule(written(tmp_path, schedule))) == []
