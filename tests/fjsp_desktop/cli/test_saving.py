"""A finished search survives a file that Excel has open, and a reader who has gone."""

import shutil
import sys
from pathlib import Path

import openpyxl
import pytest

import core
from core.formats.files import load_project
from fjsp_desktop.cli.main import main
from fjsp_desktop.cli.output_checks import check_outputs
from fjsp_desktop.common import resources
from tests.support.windows import ClosedPipe, OtherProgram

SHOP = str(resources.FOLDER / "samples" / "three-by-three.json")
QUICK = ["--generations", "1", "--threads", "1"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FJSP_STATE_DIR", str(tmp_path / "state"))
    Path("plan.xlsx").write_bytes(b"old")


def after_the_check(monkeypatch, event):
    monkeypatch.setattr(
        "fjsp_desktop.cli.main.check_outputs", lambda options: (check_outputs(options), event())
    )


def test_an_open_file_is_named_before_the_search(monkeypatch, capsys):
    OtherProgram(monkeypatch).hold("plan.xlsx")
    monkeypatch.setattr("fjsp_desktop.cli.solve.search_visibly", lambda *any, **more: pytest.fail("searched"))
    assert main(["solve", SHOP, "--out", "plan.xlsx"]) == 2
    said = capsys.readouterr().err
    assert said.startswith("--out plan.xlsx") and "close it in Excel" in said


@pytest.mark.parametrize("command", ["solve", "fleet", "replan"])
def test_a_file_opened_during_the_search_costs_nothing(monkeypatch, capsys, command):
    assert main(["solve", SHOP, *QUICK, "--save", "shop.json"]) == 0
    capsys.readouterr()
    excel = OtherProgram(monkeypatch)
    after_the_check(monkeypatch, lambda: excel.hold("plan.xlsx"))
    assert main([command, "shop.json", *QUICK, "--out", "plan.xlsx", "--save", "saved.json"]) == 2
    printed, said = capsys.readouterr()
    assert "makespan" in printed.lower() and "close it in Excel" in said and "plan (2).xlsx" in said
    assert Path("plan.xlsx").read_bytes() == b"old"
    assert "Jobs" in openpyxl.load_workbook("plan (2).xlsx").sheetnames
    assert load_project("saved.json")[0].plan


def test_the_plan_is_rescued_if_its_folder_has_gone(monkeypatch, capsys):
    Path("share").mkdir()
    after_the_check(monkeypatch, lambda: shutil.rmtree("share"))
    assert main(["solve", SHOP, *QUICK, "--out", "share/plan.json"]) == 2
    (rescued,) = Path("state").iterdir()
    assert rescued.name in capsys.readouterr().err and load_project(rescued)[0].plan


def test_a_closed_pipe_on_windows_changes_neither_files_nor_status(monkeypatch):
    with pytest.warns(UserWarning, match="cannot hold everything"):
        core.save(core.load(SHOP), "shop.csv")  # reading it prints guesses, before the search
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", ClosedPipe())
        patch.setattr(sys, "stderr", ClosedPipe())
        assert main(["solve", "shop.csv", *QUICK, "--out", "plan.json"]) == 0
        assert main(["check", "shop.csv", "plan.json"]) == 0
        assert main(["check", SHOP.replace("three", "six"), "plan.json"]) == 1
