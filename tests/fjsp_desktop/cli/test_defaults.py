"""With no option given, a command or a program plans for the right goal and destroys nothing."""

import json
import os
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import core
from core.formats.files import load_project
from fjsp_desktop.cli.main import main

CASES = Path(__file__).parents[2] / "default-cases"
QUICK = "--generations 3 --threads 1"
SETTINGS = core.Settings(generations=3, threads=1)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command among copies of the cases, and gives all that it printed."""
    monkeypatch.chdir(shutil.copytree(CASES, tmp_path / "cases"))

    def run(line, status=0):
        searches = line.split()[0] in ("solve", "replan", "fleet", "promise", "update")
        actual = main(f"{line} {QUICK if searches else ''}".split())
        printed = "".join(capsys.readouterr())
        assert actual == status, printed
        return printed

    return run


def document(name):
    return json.loads(Path(name).read_bytes())


def saved_goal(name):
    return document(name).get("settings", {}).get("objective")


def test_due_dates_are_the_goal_and_a_derived_goal_is_not_saved(run):
    assert "late_jobs 0" in run("solve due.json --save week.json")
    assert saved_goal("week.json") is None
    assert "weighted_tardiness 5\n" in run("replan week.json --rush Rush Urgent 1 6 --save week.json")
    assert saved_goal("week.json") is None


def test_an_older_file_with_a_plan_and_no_goal_is_replanned_for_its_due_dates(run):
    run("solve due.json --objective makespan --save week.json")
    Path("week.json").write_text(json.dumps(document("week.json") | {"settings": {}}))
    assert "weighted_tardiness 11\n" in run("replan week.json --rush Rush Urgent 1 6")


@pytest.mark.parametrize("goal", ["makespan", "tardiness"])
@pytest.mark.parametrize("command", ["solve {}", "replan {}", "fleet {}", "promise {} U1 1"])
def test_a_chosen_goal_is_saved_and_stays(run, command, goal):
    run("solve fleet-due.json --save week.json")
    run(f"{command.format('week.json')} --objective {goal} --save week.json")
    assert saved_goal("week.json") == goal
    run(f"{command.format('week.json')} --save again.json")
    assert saved_goal("again.json") == goal


def test_the_fleet_is_sized_for_the_files_goal(run):
    assert "of unlimited: 3" in run("fleet fleet-due.json")
    assert "of unlimited: 1" in run("fleet fleet-due.json --objective makespan")


def test_a_program_plans_for_the_files_goal(run):
    assert core.solve(core.load("due.json"), SETTINGS).value == 0
    run("solve due.json --objective makespan --save week.json")
    shop = core.load("week.json")
    assert core.solve(shop, SETTINGS).value == 12
    assert core.solve(replace(shop, name="Copy"), SETTINGS).value == 12
    assert core.solve(shop, replace(SETTINGS, objective="tardiness")).value == 0


@pytest.mark.parametrize(
    ("line", "victim"),
    [
        ("convert master.xlsx master.xlsx --other-columns ignore", "master.xlsx"),
        ("convert due.json week.json", "week.json"),
        ("solve due.json --out week.json", "week.json"),
        ("solve due.json --out due.json", "due.json"),
        ("solve due.json --out linked.json", "due.json"),
        ("solve fleet-due.json --transport-orders week.json", "week.json"),
        ("solve due.json --save-profile week.json", "week.json"),
        ("convert due.json other.json --save-profile due.json", "due.json"),
        ("replan week.json --plan plan.json --out plan.json", "plan.json"),
        ("solve due.json --with orders.csv --planned-dates orders.csv", "orders.csv"),
        ("update week.json orders.csv --now 0 --out orders.csv", "orders.csv"),
    ],
)
def test_no_output_destroys_an_input_or_a_saved_plan(run, line, victim):
    run("solve due.json --save week.json --out plan.json")
    os.link("due.json", "linked.json")
    Path("orders.csv").write_text("Order,Quantity\nStock,2\nUrgent,1\n")
    before = Path(victim).read_bytes()
    assert "--force" in run(line, status=2)
    assert Path(victim).read_bytes() == before


def test_what_may_be_replaced(run):
    run("convert due.json due.json")
    run("solve due.json --save week.json")
    run("solve fleet-due.json --save week.json")
    run("convert week.json copy.json")
    run("convert week.json copy.json")
    run("convert due.json week.json --force")
    assert "plan" in document("copy.json")
    assert "plan" not in document("week.json")


def test_a_program_that_saves_what_it_loaded_loses_nothing(run):
    run("solve due.json --objective makespan --save week.json")
    before = document("week.json")
    shop = core.load("week.json")
    core.save(shop, "week.json")
    assert document("week.json") == before

    fewer = replace(shop, jobs=shop.jobs[:1])
    core.save(fewer, "fewer.json")
    assert "Urgent" not in Path("fewer.json").read_text()
    core.save(fewer, "week.json")
    project = load_project("week.json")[0]
    assert project.plan_is_out_of_date
    assert project.plan.instance == shop


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_program_destroys_no_plan_and_no_spreadsheet(run):
    run("solve due.json --save week.json")
    Path("table.csv").write_text("Job,Machine,Time\nA,Saw,3\n\n")
    shop = core.load("due.json")
    schedule = core.solve(shop, SETTINGS).schedule
    for data, name in ((shop, "week.json"), (schedule, "week.json"), (core.load("table.csv"), "table.csv")):
        before = Path(name).read_bytes()
        with pytest.raises(core.InputError, match="force=True"):
            core.save(data, name)
        assert Path(name).read_bytes() == before
    core.save(shop, "week.json", force=True)
    assert "plan" not in document("week.json")


def test_solving_over_a_file_keeps_the_plan_that_was_handed_out(run):
    run("solve due.json --objective makespan --save week.json")
    handed_out = load_project("week.json")[0].plan
    for _ in range(2):
        run("solve week.json --objective tardiness --save week.json")
    project = load_project("week.json")[0]
    assert project.plan.schedule != handed_out.schedule
    assert project.kept_plans == (replace(handed_out, name="Before solving 1"),)
