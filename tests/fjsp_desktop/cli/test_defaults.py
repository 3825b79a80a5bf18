"""With no option given, a command or a program plans for the right goal and destroys nothing."""

import json
import os
import shutil
import time
from dataclasses import replace
from pathlib import Path

import pytest

import core
from core.formats.files import load_project
from core.formats.sheets.writing import Page, workbook_bytes
from fjsp_desktop.cli.main import main
from fjsp_desktop.editors.changes.timebase import convert_unit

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
    assert project.kept_plans == (replace(handed_out, name="Before solving 1", automatic=True),)


def test_a_time_per_piece_is_never_rounded_by_itself(run):
    assert "makespan 40\n" in run("solve round.json --save week.json")
    for name in ("again.json", "shop.xlsx", "shop.csv"):
        run(f"convert round.json {name}")
        assert "makespan 40\n" in run(f"solve {name}")


@pytest.mark.parametrize(
    ("each", "quantity", "length"), [(0.0004, 100_000, 40), (0.0004, 1, 0.001), (0.1 + 0.2, 1, 0.3)]
)
def test_only_the_whole_length_is_rounded_and_upwards(each, quantity, length):
    job = core.Job("Washer", [core.Operation({"Press": each})], quantity=quantity)
    assert core.solve(core.Instance([core.Machine("Press")], [job]), SETTINGS).value == length


def test_changing_the_unit_keeps_the_work():
    minutes = core.load(CASES / "unit-change.json")
    hours = convert_unit(minutes, "h")[0]
    assert core.solve(hours, SETTINGS).value == 55.001, "41.667 h and 13.334 h"
    assert convert_unit(hours, "min")[0] == minutes
    round_lot = replace(hours, jobs=[replace(hours.jobs[0], quantity=60_000)])
    assert core.solve(round_lot, SETTINGS).value == 25


def test_a_plan_that_no_longer_fits_is_kept_as_out_of_date(run):
    assert "out of date" in run("convert edited.json other.json")
    assert document("other.json")["plan"] == document("edited.json")["plan"]
    project = load_project("other.json")[0]
    assert project.plan_is_out_of_date
    assert len(project.plan.schedule.operations) == 4
    assert core.check(project.plan.instance, project.plan.schedule) == []
    run("solve other.json --save other.json")
    assert document("other.json")["kept_plans"][0]["schedule"] == document("edited.json")["plan"]["schedule"]
    run("replan edited.json --now 2 --save edited.json")
    assert not load_project("edited.json")[0].plan_is_out_of_date


@pytest.mark.parametrize(
    ("edit", "is_shown"),
    [
        (lambda shop: shop["jobs"].pop(), True),
        (lambda shop: shop["jobs"][0]["operations"].pop(), True),
        (lambda shop: shop["jobs"][0].update(quantity=977), True),
        (lambda shop: shop["machines"][0].update(downtime=[[0, 900]]), True),
        (lambda shop: shop["plan"]["schedule"]["operations"][0].update(start=9e6), False),
    ],
)
def test_whatever_is_edited_the_plan_is_saved_again_whole(run, edit, is_shown):
    shop = document(CASES.parent / "releases" / "99434d0" / "shop.json")
    operations = len(shop["plan"]["schedule"]["operations"])
    edit(shop)
    for job in shop["jobs"]:
        job.pop("after", None)
        for step in job["operations"]:
            step.pop("after", None)
    Path("shop.json").write_text(json.dumps(shop))
    run("convert shop.json other.json")
    assert document("other.json")["plan"] == shop["plan"]
    project = load_project("other.json")[0]
    assert project.plan_is_out_of_date
    assert len(project.plan.schedule.operations) == (operations if is_shown else 0)


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("typo.json", ["quanity", "due_date"]),
        ("typo-silent.json", ["unit", "maintenance", "pieces", "amount", "earliest_start", "setup_time"]),
        ("v1-after.json", ["after"]),
    ],
)
def test_unknown_keys_convert_whole_but_are_asked_about_before_planning(run, name, keys):
    run(f"convert {name} copy.json")
    run(f"convert {name} copy.xlsx")
    assert document("copy.json") == document(name)
    for line in (f"solve {name}", "solve copy.xlsx", f"compare {name}", f"promise {name} A 1"):
        question = run(line, status=2)
        assert all(f'"{key}"' in question for key in keys)
    with pytest.warns(UserWarning, match="the key"):
        shop = core.load(name)
    with pytest.raises(core.InputError, match=keys[0]):
        core.solve(shop, SETTINGS)


def test_a_key_is_read_as_what_it_means(run):
    assert "--key quanity=quantity --key due_date=due" in run("solve typo.json", status=2)
    printed = run("solve typo.json --key quanity=quantity --key due_date=due")
    assert "makespan 100\nweighted_tardiness 50\n" in printed
    assert "makespan 15\n" in run("solve v1-after.json --key after=after --save week.json")
    assert document("week.json")["version"] == 2
    assert "is not one of" in run("solve typo.json --key quanity=colour", status=2)
    assert "another value" in run("solve typo.json --key quanity=due --key due_date=due", status=2)
    shop = core.load("typo.json", keys={"quanity": "quantity"}, other_keys="ignore")
    assert core.solve(shop, SETTINGS).value == 100


def test_the_users_own_keys_move_into_custom_and_are_not_asked_about_again(run):
    run("solve due.json --save week.json")
    shop = document("week.json")
    shop["jobs"][0] |= {"colour": "red", "custom": {"colour": "blue"}, "after_v1": 3}
    shop["settings"]["objectve"] = "makespan"
    Path("week.json").write_text(json.dumps(shop))
    assert '"objectve"' in run("replan week.json", status=2)
    run("convert week.json week.json --other-columns ignore")
    job = document("week.json")["jobs"][0]
    assert (job["custom"], job["after_v1"]) == ({"colour": "blue", "colour_": "red"}, 3)
    assert not load_project("week.json")[0].plan_is_out_of_date
    assert "key" not in run("replan week.json")


def test_a_later_versions_key_stays_a_question_when_the_file_gains_that_version(run):
    shop = load_project("v1-after.json")[0].instance
    with pytest.warns(UserWarning, match="after_unknown"):
        core.save(replace(shop, tools=[core.Tool("Jig")]), "newer.json")
    assert "--key after_unknown=after" in run("solve newer.json", status=2)


def test_a_workbook_cuts_no_text(run):
    shop = core.load("due.json")
    long = replace(shop, jobs=[replace(shop.jobs[0], details={"Note": "x" * 40_000})])
    core.save(long, "long.xlsx")
    assert core.load("long.xlsx") == long
    with pytest.raises(core.InputError, match="32,767"):
        workbook_bytes([Page("Jobs", ["Note"], [["😀" * 17_000]])])


def test_solving_over_a_file_keeps_the_settings_that_no_flag_names(run):
    settings = {"algorithm": "iga", "time_limit": 30, "seed": 7}
    Path("week.json").write_text(json.dumps(document("round.json") | {"settings": settings}))
    assert main(["solve", "week.json", "--save", "week.json"]) == 0
    assert document("week.json")["settings"] == settings


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="the time zone cannot be set")
def test_a_plan_is_in_wall_clock_time_also_in_the_night_that_clocks_change(run, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3")
        time.tzset()
        run("solve dst.json --planned-dates dates.csv")
    time.tzset()
    assert "2027-03-28 02:30" in Path("dates.csv").read_text("utf-8-sig")


def test_the_present_is_read_as_a_date_and_never_loses_its_zone(run):
    shop = document("due.json") | {"start": "2027-01-11T23:58"}
    Path("week.json").write_text(json.dumps(shop))
    run("solve week.json --save week.json")
    run("replan week.json --now 20270112 --save later.json")
    assert document("later.json")["now"] in (2, "2027-01-12T00:00")
    assert "zone" in run("replan week.json --now 2027-01-12T01:00Z", status=2)


@pytest.mark.parametrize("now", ["270112", "120127", "46399"])
def test_a_short_date_is_not_taken_for_months_that_have_passed(run, now):
    shop = document("due.json") | {"start": "2027-01-11T06:00", "time_unit": "h"}
    Path("week.json").write_text(json.dumps(shop))
    run("solve week.json --save week.json")
    assert "may be a date" in run(f"replan week.json --now {now}", status=2)
