"""What an export never says: the shifts, the machines of a work centre, and the days of outside work."""

from dataclasses import replace
from datetime import datetime

import pytest

from core.formats.importer import import_files
from core.formats.working_hours import profile_with
from core.model.capabilities import Capabilities
from core.model.changes.work_centres import (
    hours_of_work,
    with_machine_count,
    with_work_centres,
    work_centres,
)
from core.model.changes.working_time import SHIFT_PRESETS, WORKING_DAYS, add_holiday
from core.model.instance import Instance, Job, Machine, Operation, Pin, Transport, Worker
from core.model.problems import InputError
from core.model.validation import validate
from fjsp_desktop.cli.main import main
from tests.support.imports import text_file

HEADER = "Job,Step,Work centre,Time (h),Outside,Lead days,Due\n"
MONDAY = "A,10,SAW,4,N,,2027-03-12\nA,20,PLATE,0,Y,4,2027-03-12\nB,10,MILL,6,N,,2027-03-15\n"
START = {"start": "2027-03-04T06:00"}
TWO = SHIFT_PRESETS["two"].shifts
HOLIDAY = datetime(2027, 3, 8), datetime(2027, 3, 9)


@pytest.fixture
def export(tmp_path):
    return lambda more="": text_file(tmp_path, HEADER + MONDAY + more)


def shifts(reading):
    return {machine.name: machine.shifts for machine in reading.valid_instance().machines}


def asked(reading):
    return [question.key for question in reading.guesses.questions()]


def test_due_dates_need_working_hours_and_the_profile_keeps_them(export, tmp_path, capsys):
    command = ["convert", str(export()), str(tmp_path / "shop.json"), "--start", START["start"]]
    assert main(command) == 2
    said = capsys.readouterr().err
    assert "--shifts always|one|two|three" in said and "table of machines" in said
    assert main([*command, "--shifts", "two"]) == 0
    first = import_files([export()], {**START, "shifts": "two"})
    assert shifts(first) == {"SAW": TWO, "PLATE": (), "MILL": TWO}
    assert shifts(import_files([export()], START, profile=first.profile)) == shifts(first)


def test_a_table_with_no_dates_is_not_asked_about_but_may_be_given_shifts(tmp_path):
    path = text_file(tmp_path, "Job,Step,Machine,Minutes,Due\nA,1,Saw,4,30\n")
    assert shifts(import_files([path])) == {"Saw": ()}
    assert asked(import_files([path], {"shifts": "two"})) == ["start"]
    assert shifts(import_files([path], {"shifts": "two", **START})) == {"Saw": TWO}


def test_a_table_of_machines_answers_for_those_that_it_lists(export, tmp_path):
    text = "Machine,Work centre,Shifts\nS1,SAW,Mon-Fri 06:00-22:00\n"
    assert (
        asked(import_files([export(), text_file(tmp_path, text + "M1,MILL,\n", "machines.csv")], START)) == []
    )
    reading = import_files([export(), text_file(tmp_path, text, "machines.csv")], START)
    assert "these work: MILL" in str(reading.error)


def test_a_centre_that_is_new_in_a_later_export_never_silently_works_all_hours(export):
    first = import_files([export()], {**START, "shifts": "two"})
    shop = add_holiday(first.instance, *HOLIDAY)
    later = export("C,10,LASER,2,N,,2027-03-15\n")
    laser = import_files([later], {}, shop, first.profile).valid_instance().machines[-1]
    assert (laser.name, laser.shifts, laser.downtime) == ("LASER", TWO, (HOLIDAY,))
    # The answer of the first day no longer describes a shop that has been given shifts since.
    stale = import_files([export()], {**START, "shifts": "always"}).profile
    later = export("C,10,LASER,2,N,,2027-03-15\n")
    for profile in (None, stale):
        [key] = asked(import_files([later], {}, shop, profile))
        assert shifts(import_files([later], {key: "same"}, shop, profile))["LASER"] == TWO


def test_a_machine_that_was_left_always_on_stays_so(export):
    first = import_files([export()], {**START, "shifts": "two"})
    saw, *others = first.instance.machines
    shop = replace(first.instance, machines=(replace(saw, shifts=()), *others))
    assert shifts(import_files([export()], {}, shop, first.profile))["SAW"] == ()


@pytest.mark.parametrize(("days", "end"), [("calendar", 4 + 96), ("working", 4 + 96 + 48 + 24)])
def test_four_days_outside_are_four_days(days, end, export):
    """Sawn by Thursday 10:00. Working days pass over the weekend and Monday's holiday."""
    first = import_files([export()], {**START, "shifts": "two", "outside_days": days})
    shop = import_files([export()], {}, add_holiday(first.instance, *HOLIDAY), first.profile).valid_instance()
    can = Capabilities(shop)
    job = shop.jobs[0]
    assert can.hours("PLATE").finish(4000, can.work(job, job.operations[1], "PLATE").length) == end * 1000


def test_tomorrows_orders_use_all_that_was_said_of_the_centres(export):
    first = import_files([export()], {**START, "shifts": "always"})
    saw, mill, plate = work_centres(first.instance)
    assert hours_of_work(first.instance) == {"SAW": 4, "PLATE": 96, "MILL": 6}
    centres = [
        replace(saw, count=3, shifts=TWO),
        plate,
        replace(mill, outside=True, shifts=WORKING_DAYS, lead_days=2),
    ]
    shop = with_work_centres(first.instance, centres)
    later = export("C,10,SAW,2,N,,2027-03-15\nC,20,MILL,1,N,,2027-03-15\nC,30,LASER,1,N,,2027-03-15\n")
    reading = import_files([later], {}, shop, profile_with(first.profile, centres))
    can = Capabilities(reading.valid_instance())
    sawing, milling, _cutting = reading.instance.jobs[-1].operations
    assert can.machines_for(sawing) == ["SAW 1", "SAW 2", "SAW 3"]
    assert milling.length("MILL", 1) == 48_000
    assert (shifts(reading)["MILL"], shifts(reading)["LASER"]) == (WORKING_DAYS, TWO)


SHOP = Instance(
    [Machine("Saw", downtime=[(0, 5)]), Machine("Mill")],
    [Job("A", [Operation({"Saw": 3}, pin=Pin("Saw")), Operation({"Mill": 2, "Saw": 9})])],
    transport=Transport(["Saw", "Mill"], [[0, 4], [6, 0]]),
    workers=[Worker("Ann", ["Saw"])],
)


def test_a_new_machine_gets_its_centres_work_workers_and_place_but_no_breakdown():
    shop = with_machine_count(SHOP, "Saw", 3)
    assert validate(shop) == []
    assert [(machine.name, machine.downtime) for machine in shop.machines[:3]] == [
        ("Saw 1", ((0, 5),)),
        ("Saw 2", ()),
        ("Saw 3", ()),
    ]
    assert shop.jobs[0].operations[0] == Operation({"Saw": 3}, pin=Pin("Saw 1"))
    assert Capabilities(shop).crews["Saw 3"] == ("Ann",)
    assert shop.transport.times[shop.transport.places.index("Saw 3")][1] == 4


def test_a_lower_count_spares_the_machines_that_have_work():
    shop = with_machine_count(SHOP, "Saw", 3)
    first, second = shop.jobs[0].operations
    shop = replace(shop, jobs=[Job("A", [first, replace(second, pin=Pin("Saw 3"))])])
    fewer = with_machine_count(shop, "Saw", 2)
    assert [machine.name for machine in fewer.machines] == ["Saw 1", "Saw 3", "Mill"] and not validate(fewer)
    with pytest.raises(InputError, match="Saw 1, Saw 3 have work"):
        with_machine_count(shop, "Saw", 1)


def test_a_table_of_machines_may_come_after_the_export(tmp_path):
    text = "Order,Op,Work centre,Qty,Min/pc,Qty done\nA,10,SAW,9,1,4\nA,20,MILL,9,2,0\nB,10,SAW,5,1,0\n"
    bare = import_files([text_file(tmp_path, text)]).valid_instance()
    table = text_file(tmp_path, "Machine,Work centre\nS1,SAW\nS2,SAW\nMILL,MILL\n", "machines.csv")
    shop = import_files([table], into=bare).valid_instance()
    assert [(each.name, each.centre) for each in shop.machines] == [
        ("S1", "SAW"),
        ("MILL", "MILL"),
        ("S2", "SAW"),
    ]
    assert shop.jobs[0].operations[0].actual.machine == "S1"
    assert list(shop.jobs[1].operations[0].times) == ["SAW"]
    assert "solve it first" in str(import_files([table], into=bare, is_update=True).error)
