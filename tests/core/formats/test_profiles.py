"""Answers are given once, and hold for the next file with those headers."""

import pytest

from core.formats.files import load, load_project
from core.formats.importer import import_files
from fjsp_desktop.cli.main import main
from tests.support.imports import imported, minutes, questions, text_file

MONDAY = "Job,Qty,Op,Machine,Est Run Hrs,Zx,Zy,Status\nA,10,10,Saw,2,0.5,7,Z1\nA,10,20,Mill,3,1,8,Z2\n"
TUESDAY = "Job,Op,Qty,Machine,Zx,Est Run Hrs,Zy,Status\nB,10,5,Saw,1,4,3,Z1\nB,20,5,Saw,2,4,3,Z2\n"
ANSWERS = {
    "basis": "lot",
    "time_unit": "h",
    "column:Zx": "fixed",
    "other_columns": "ignore",
    "status:Z1": "finished",
    "status:Z2": "open",
}


@pytest.fixture
def profile(tmp_path):
    reading = import_files([text_file(tmp_path, MONDAY, "monday.csv")], ANSWERS)
    assert minutes(reading.valid_instance()) == "240"
    return reading.profile


def test_another_file_with_those_headers_asks_nothing(profile, tmp_path):
    path = text_file(tmp_path, TUESDAY, "tuesday.csv")
    reading = import_files([path], profile=profile)
    assert minutes(reading.valid_instance()) == "360"
    assert minutes(import_files([path], profile=reading.profile).valid_instance()) == "360"
    assert len(reading.profile.tables) == 1


def test_a_new_answer_goes_before_the_profile(profile, tmp_path):
    corrections = {"basis": "piece", "column:Zy": "fixed"}
    reading = import_files([text_file(tmp_path, TUESDAY)], corrections, profile=profile)
    assert minutes(reading.valid_instance()) == "1380"


def test_changed_columns_are_named_and_a_new_one_is_asked_about(profile, tmp_path):
    reading = import_files([text_file(tmp_path, TUESDAY.replace("Zx", "Zq"))], profile=profile)
    assert reading.guesses.notes[:2] == [
        '"shop": these columns are new since the last import: Zq',
        '"shop": these columns of the last import are missing: Zx',
    ]
    assert [question.label for question in reading.guesses.questions()] == ["Zq"]


def test_a_file_with_other_headers_gets_none_of_the_answers(profile, tmp_path):
    path = text_file(tmp_path, "Order,Pieces,Step,Work center,Duration,Status\nA,3,1,Saw,5,Z1\n")
    assert set(questions(path, profile=profile)) == {"basis:shop", "status:Z1"}


def test_an_order_of_day_and_month_that_one_file_showed_holds_for_the_next(tmp_path):
    text, start = "Job,Op,Machine,Minutes,Status,Due\nA,1,Saw,4,Open,{}\n", {"start": "2027-01-01"}
    profile = imported([text_file(tmp_path, text.format("13/01/2027"))], start).profile
    later = text_file(tmp_path, text.format("03/02/2027"))
    assert import_files([later], start, profile=profile).valid_instance().jobs[0].due.month == 2
    assert questions(later, profile=profile) == ["start"]


def test_the_command_line_saves_takes_and_keeps_a_profile(tmp_path, capsys):
    monday, tuesday = (
        str(text_file(tmp_path, text, name)) for text, name in ((MONDAY, "m.csv"), (TUESDAY, "t.csv"))
    )
    shop, out, saved = (str(tmp_path / name) for name in ("shop.json", "out.json", "erp.json"))
    answers = ["--basis", "lot", "--time-unit", "h", "--column", "Zx=fixed", "--other-columns", "ignore"]
    answers += ["--status", "Z1=finished", "--status", "Z2=open"]
    assert main(["convert", monday, shop, *answers, "--save-profile", saved]) == 0
    assert "1 job, 1 operation, 2 machines" in capsys.readouterr().err
    assert main(["convert", tuesday, out]) == 2
    for source in (saved, shop):
        assert main(["convert", tuesday, out, "--profile", source]) == 0
        assert minutes(load(out)) == "360"
    assert main(["convert", shop, out, "--with", tuesday]) == 0
    assert minutes(load(out)) == "240 | 360" and load_project(out)[0].import_profile
    assert main(["convert", tuesday, out, "--profile", monday]) == 2
