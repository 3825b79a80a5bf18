"""Look-alikes of real ERP exports: each is read right, or asks and offers the true answer."""

import csv
import shlex
from datetime import datetime
from pathlib import Path
from random import Random

import pytest

from core.formats.files import load
from core.model.instance import Shift
from fjsp_desktop.cli.main import main
from tests.support.imports import minutes

FOLDER = Path(__file__).parents[2] / "export-files"
with open(FOLDER / "expected.csv", encoding="utf-8") as file:
    CASES = {row["file"].removesuffix(".csv"): row for row in csv.DictReader(file)}
# What the question offers, and the options that answer it.
ANSWERS = {
    "machine-ids-as-labels": ("--steps choices|rows", "--steps choices"),
    "foreign-order-list": ('--column "Nº Ord.Serviço=job"', '--column "Nº Ord.Serviço=job"'),
    "order-and-step-in-one-cell": ("--step-in-order yes|no", "--step-in-order yes"),
    "downtime-row-without-order": ("--blank-order above|skip", "--blank-order skip"),
    "side-table-blocks-import": ("free_from|ignore", "--column StartTime=free_from"),
    "tick-with-prefix": ("once|fixed", "--column F=once"),
    "description-as-machine": ("--column Process=machine", "--column Process=machine"),
    "rate-per-person": ('--column "Person hour rate=time"', '--column "Person hour rate=time"'),
}
UNREADABLE = "numbers-as-machines"
DATED = ("mass-as-priority", "material-date-as-due", "several-due-dates", "due-date-per-step")


@pytest.fixture
def convert(tmp_path, monkeypatch):
    monkeypatch.chdir(FOLDER)

    def run(name, answer=None, path=None):
        answer = ANSWERS.get(name, ("", ""))[1] if answer is None else answer
        options = shlex.split(f"{CASES[name]['options']} {answer}")
        if name in DATED:
            options += ["--shifts", "always", "--start", "2027-03-01T06:00"]
        out = tmp_path / "out.json"
        return load(out) if main(["convert", str(path or f"{name}.csv"), str(out), *options]) == 0 else None

    return run


@pytest.mark.parametrize("name", sorted(CASES.keys() - {UNREADABLE}))
def test_it_is_read_right(name, convert, capsys):
    if name in ANSWERS:
        assert convert(name, answer="") is None
        assert ANSWERS[name][0] in capsys.readouterr().err
    assert minutes(convert(name)) == CASES[name]["minutes"]


def test_numbers_are_not_taken_for_machines(convert, capsys):
    assert convert(UNREADABLE) is None
    assert "--column CANRUN_TOOL=machine" in capsys.readouterr().err


@pytest.mark.parametrize("name", sorted(CASES.keys() - {UNREADABLE, "database-dump", "foreign-order-list"}))
def test_the_order_of_the_columns_does_not_count(name, convert, tmp_path):
    rows = list(csv.reader((FOLDER / f"{name}.csv").read_text("utf-8").splitlines()))
    by_letter = {"--column E=": 4, "--column F=": 5}
    fixed = [
        at for option, at in by_letter.items() if option in CASES[name]["options"] + str(ANSWERS.get(name))
    ]
    expected = convert(name)
    for seed in range(2):
        order = [at for at in range(len(rows[0])) if at not in fixed]
        Random(seed).shuffle(order)
        for at in fixed:
            order.insert(at, at)
        with open(tmp_path / f"{name}.csv", "w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([row[at] for at in order] for row in rows)
        assert convert(name, path=tmp_path / f"{name}.csv") == expected


def machines(shop):
    return [machine.name for machine in shop.machines]


def test_the_machines(convert):
    shop = convert("centre-or-vendor")
    assert [machine.name for machine in shop.machines if machine.unlimited] == ["ZINC WORKS"]
    assert sorted(machines(shop)) == ["CUT-1", "MILL-4", "TURN-2", "ZINC WORKS"]
    assert machines(convert("guess-accepted-by-ignore")) == ["Schere", "Presse", "Werkbank", "Drehbank"]
    assert machines(convert("centre-role-alone")) == ["Cutting", "Folding"]
    assert machines(convert("description-as-machine")) == ["Turning", "Milling"]
    assert [list(step.times) for step in convert("machine-only-when-started").parts[0].operations] == [
        ["TURN"],
        ["GRIND"],
    ]


def test_the_orders_dates_and_weights(convert):
    assert [job.weight for job in convert("mass-as-priority").jobs] == [1, 1]
    assert [job.due.day for job in convert("material-date-as-due").jobs] == [19, 26]
    assert [job.due.day for job in convert("several-due-dates").jobs] == [12, 15]
    assert [job.due.day for job in convert("due-date-per-step").jobs] == [17, 16]
    assert [job.release for job in convert("release-number-as-time").jobs] == [0, 0]
    [job] = convert("earliest-start-of-a-step").jobs
    assert job.release == 0
    assert [step.release for step in job.operations] == [None, datetime(2027, 3, 15, 8), None]


def test_a_longest_wait_is_no_wait(convert, capsys):
    assert {step.wait for job in convert("longest-wait-as-wait").jobs for step in job.operations} == {0}
    assert "upper limit" in capsys.readouterr().err


def test_the_side_tables(convert):
    assert convert("setup-list-left-out").machines[0].setups == {"A": {"B": 45}, "B": {"A": 110}}
    days = [(datetime(2027, 3, day), datetime(2027, 3, day + 1)) for day in (2, 15)]
    assert [list(machine.downtime) for machine in convert("holiday-list").machines] == [days, days]
    press, oven = convert("calendar-taken-for-machines").machines
    assert press.shifts == (Shift(("mon",), "07:00", "11:00"), Shift(("mon",), "12:00", "16:00"))
    assert oven.shifts == (Shift(("mon",), "06:00", "14:00"),)
