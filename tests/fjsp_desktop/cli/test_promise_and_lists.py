import csv
from pathlib import Path

import pytest
from openpyxl import load_workbook

from core import PinsMissedError, Problem
from core.analysis.feasibility import check
from core.analysis.figures import figures
from core.formats.files import load_project, save_project
from core.model.project import Project
from tests.support.plans import numbered_plan, plain_plan


@pytest.fixture(autouse=True)
def shops(tmp_path):
    for name, plan in (("shop.json", numbered_plan()), ("plain.json", plain_plan())):
        save_project(Project(plan.instance, plan=plan), tmp_path / name)


@pytest.mark.parametrize(("flags", "finish"), [((), 29), (("--rushed",), 4)])
def test_the_saved_plan_meets_the_promise(fjsp, flags, finish):
    before = Path("shop.json").read_bytes()
    status, out, _err = fjsp("promise", "shop.json", "Shaft", 1, "--quick", "--save", "new.json", *flags)
    assert status == 0 and Path("shop.json").read_bytes() == before
    assert "earliest 29\nearliest_date 2027-01-12T13:00:00\nrushed 4\n" in out
    assert "delayed_by_rushing 2\n" in out
    project, _warnings = load_project("new.json")
    new = figures(project.instance, project.plan.schedule).jobs[-1]
    assert (check(project.instance, project.plan.schedule), new.finish, new.due) == ([], finish, finish)


def test_a_promise_says_which_answer_it_gives_and_starts_at_the_present(fjsp):
    _status, out, err = fjsp("promise", "shop.json", "Shaft", 1, "--generations", 2)
    assert "just pushed back" in err and "answer searched\n" in out and "delayed_by_rushing 1\n" in out
    # At 6 the lathe is in the middle of WO-2, until 25.
    _status, out, _err = fjsp("promise", "shop.json", "Shaft", 1, "--now", 6, "--by", 20)
    assert "rushed 29\n" in out and "requested_met no\n" in out


def test_the_load_by_due_date_lists_the_missing_hours(fjsp):
    _status, out, _err = fjsp("load", "shop.json", "--by", "day", "--demand")
    assert out.splitlines()[1].split() == ["Lathe", "2027-01-11", "9", "8", "1"]


def test_news_is_saved_though_no_plan_keeps_the_pins(fjsp, monkeypatch):
    def miss(*_arguments, **_options):
        raise PinsMissedError([Problem("WO-2", "is pinned")])

    monkeypatch.setattr("core.solver.run.solve", miss)
    status, _out, err = fjsp("replan", "shop.json", "--now", 3, "--cancel", "WO-1", "--save", "new.json")
    saved = load_project("new.json")[0]
    assert status == 3 and "no new plan" in err
    assert saved.instance.now == 3 and saved.instance.jobs[0].cancelled and saved.plan_is_out_of_date


def test_the_lists_of_a_shift_and_the_planned_dates(fjsp):
    shift = "--lists-day", "2027-01-12", "--lists-shift", "08:00-09:00"
    files = "--lists", "lists.xlsx", "--planned-dates", "dates.csv"
    assert fjsp("promise", "shop.json", "Shaft", 1, *shift, *files)[0] == 0
    (sheet,) = load_workbook("lists.xlsx")
    header, row = sheet.values
    assert (sheet.title, header[7:9]) == ("Lathe", ("Setup (h)", "Run (h)"))
    assert (row[2:9], row[10]) == (("WO-2", "Shaft", "10", "Turn", 3, 1, 3), "Acme")
    rows = csv.DictReader(Path("dates.csv").read_text("utf-8-sig").splitlines())
    assert len({(row["order"], row["operation_number"]) for row in rows}) == 6


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("promise", "shop.json", "Nut", 1), "Nut: there is no such part"),
        (("promise", "shop.json", "Shaft", 0), "above 0"),
        (("solve", "shop.json", "--lists", "a.csv", "--lists-per", "worker"), "has no workers"),
        (("solve", "shop.json", "--lists", "a.csv", "--lists-day", "Monday"), "is not a date"),
        (("solve", "shop.json", "--lists", "a.csv", "--lists-shift", "early"), "must be hours"),
        (("replan", "plain.json", "--lists", "a.csv", "--lists-day", "2027-01-12"), "no plan start"),
    ],
)
def test_what_cannot_be_answered_is_refused(fjsp, arguments, message):
    status, out, err = fjsp(*arguments)
    assert (status, out) == (2, "") and message in err
