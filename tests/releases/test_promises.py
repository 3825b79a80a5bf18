"""The two promises, against what each release recorded: its files open whole, and its programs run."""

import csv
import dataclasses
import inspect
import json
import shutil
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

import core
from core.formats.files import load_project, save_project
from tests.releases.record import flags, plain, run

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
OWN_KEYS = ["--other-columns", "ignore"]
"""The upgrade step for a file with keys of the user's own."""


@pytest.fixture(params=sorted(Path(__file__).parent.glob("*/record.json")), ids=lambda path: path.parent.name)
def record(request, tmp_path, monkeypatch):
    """The test runs in a copy of the release's folder."""
    monkeypatch.chdir(shutil.copytree(request.param.parent, tmp_path / "release"))
    return read_json("record.json")


def read_json(name):
    return json.loads(Path(name).read_bytes())


def assert_holds(value, recorded, place="it"):
    """Every recorded field has its recorded value. Fields added since must exist, and have their default."""
    if isinstance(recorded, dict) and "$type" in recorded:
        assert type(value).__name__ == recorded["$type"], place
        for name in recorded.keys() - {"$type"}:
            assert_holds(getattr(value, name), recorded[name], f"{place}.{name}")
        if dataclasses.is_dataclass(value):
            known = {name: getattr(value, name) for name in recorded.keys() - {"$type"}}
            assert plain(value) == plain(type(value)(**known)), place
            assert value == type(value)(**known), place
    elif isinstance(recorded, dict):
        assert list(value) == list(recorded), place
        for key in recorded:
            assert_holds(value[key], recorded[key], f"{place}[{key!r}]")
    elif isinstance(recorded, list):
        assert len(value) == len(recorded), place
        for at, item in enumerate(recorded):
            assert_holds(value[at], item, f"{place}[{at}]")
    else:
        assert plain(value) == recorded, place


def test_a_project_opens_whole_and_saves_back_the_same(record):
    for name, recorded in record["projects"].items():
        project, notes = load_project(name)
        assert notes == []
        assert_holds(project.instance, recorded, name)
        save_project(project, "again.json")
        assert read_json("again.json") == read_json(name), name


def test_a_schedule_opens_whole_and_saves_back_the_same(record):
    schedule = core.load_schedule("schedule.json")
    assert_holds(schedule, record["schedule"])
    assert core.check(core.load("shop.json"), schedule) == []
    core.save(schedule, "again.json")
    assert read_json("again.json") == read_json("schedule.json")


def test_a_shop_opens_whole_and_saves_back_the_same_in_every_format(record):
    for name, recorded in record["shops"].items():
        assert_holds(shop := core.load(name), recorded, name)
        core.save(shop, name)
        assert core.load(name) == shop, name


def test_the_public_names_accept_the_old_calls(record):
    for name, old in record["signatures"].items():
        assert name in core.__all__
        signature = inspect.signature(getattr(core, name))
        signature.bind(**{each["name"]: None for each in old})
        signature.bind(**{each["name"]: None for each in old if each["required"]})
        ordered = [each["name"] for each in old if each["kind"] == "POSITIONAL_OR_KEYWORD"]
        assert signature.bind_partial(*ordered).arguments == dict(zip(ordered, ordered, strict=True)), name


def test_the_commands_keep_their_flags(record):
    today = flags()
    for command, old in record["flags"].items():
        for flag, shape in old.items():
            now = today[command][flag]
            assert now["values"] == shape["values"], (command, flag)
            assert not now["choices"] or set(now["choices"]) >= set(shape["choices"] or [None]), flag


def test_the_commands_print_the_old_keys_in_the_old_order(record):
    def keys(text):
        return [line.split()[0] for line in text.partition("\n\n")[0].splitlines()]

    for each in record["printed"]:
        old = keys(each["text"])
        assert [key for key in keys(run([*each["command"], *OWN_KEYS])) if key in old] == old, each["command"]


def json_layout(name):
    schedule = read_json(name)
    rows = {(key, field) for key in ("operations", "trips") for row in schedule[key] for field in row}
    return {*schedule, *rows, schedule["format"], schedule["version"]}


def csv_layout(name):
    header, *rows = csv.reader(Path(name).read_text("utf-8-sig").splitlines())
    return header, {row[0] for row in rows}


def workbook_layout(name):
    """For each sheet, its columns with the kinds of value in them."""

    def kind(value):
        return next(kind for kind in (str, datetime, int | float) if isinstance(value, kind))

    return {
        sheet.title: {
            title: {kind(value) for value in values if value is not None}
            for title, *values in sheet.iter_cols(values_only=True)
        }
        for sheet in openpyxl.load_workbook(name)
    }


def test_out_writes_the_old_lists_and_columns(record):
    """Which machines, AGVs and columns are in use depends on the plan, so the lists are of the old plan."""
    from core.formats.export.plan_files import save_plan_tables
    from core.model.instance import with_fleet
    from core.model.project import Plan

    for shop, command in record["lists"].items():
        old = f"{Path(shop).stem}-out"
        run([*command, *OWN_KEYS, "--out", "new.json"])
        assert json_layout("new.json") >= json_layout(f"{old}.json")

        schedule = core.load_schedule(f"{old}.json")
        instance = with_fleet(core.load(shop), schedule.vehicles)
        for suffix in ("csv", "xlsx"):
            save_plan_tables(Plan(instance, dataclasses.replace(schedule, vehicles=None)), f"new.{suffix}")
        (header, lists), (old_header, old_lists) = csv_layout("new.csv"), csv_layout(f"{old}.csv")
        # With unlimited AGVs, the trips are now only under Transports.
        lanes = {name for name in old_lists if name.startswith("AGV") and not instance.transport.vehicles}
        assert set(header) >= set(old_header) - ({"AGV", "Trip", "Note"} if lanes else set())
        assert lists >= old_lists - lanes
        sheets, old_sheets = workbook_layout("new.xlsx"), workbook_layout(f"{old}.xlsx")
        for title in old_sheets.keys() - lanes:
            assert all(sheets[title][name] == kinds for name, kinds in old_sheets[title].items()), title
