"""Long, wide exports under headers in an unknown language, among spare fields that mean nothing."""

import csv
from random import Random

import pytest

from tests.support.imports import imported, read, refusal, text_file

CENTRES = ["4110", "4120", "4200", "4310", "4400", "5100"]
MAIN = {"Työ": "job", "Vaihe": "number", "Ryhmä": "centre", "Kuorma": "time"}
CHOSEN = {f"column:{header}": role for header, role in MAIN.items()}


def export(folder, orders=60, number="70{:04}", sorted_by=None):
    dice = Random(1)
    rows = []
    for order in range(orders):
        about = {"Työ": number.format(order), "Nimike": f"P{dice.randrange(9)}"}
        about["Toimitus"] = f"2027-03-{dice.randint(10, 28)}"
        finished = dice.choice([0, 1, 2])
        for step in range(dice.randint(3, 6)):
            row = {"Vaihe": 10 + 10 * step, "Ryhmä": dice.choice(CENTRES), "Kuorma": dice.randint(1, 99) / 4}
            row["Tila"] = "Valmis" if step < finished else "Avoin"
            for at in range(0, 12, 3):
                row[f"Kenttä {at}"] = dice.choice(["AA", "BB", "CC"])
                row[f"Kenttä {at + 1}"] = dice.choice(["TRUE", "FALSE"])
                row[f"Kenttä {at + 2}"] = dice.choice(["NULL", dice.randrange(10**6)])
            rows.append(about | row)
    if sorted_by:
        rows.sort(key=lambda row: row[sorted_by])
    with open(folder / "shop.csv", "w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, sorted(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return folder / "shop.csv"


@pytest.mark.parametrize(
    "shape",
    [{}, {"number": "27/{:05}"}, {"sorted_by": "Ryhmä"}, {"sorted_by": "Ryhmä", "orders": 900}],
    ids=["plain", "slashed numbers", "sorted by centre", "longer than the sample"],
)
def test_the_cells_suggest_the_four_main_columns(tmp_path, shape):
    (table,) = imported([export(tmp_path, **shape)]).tables
    suggested = [table.headers[table.roles.index(role)] for role in ("job", "step", "machine", "time")]
    assert suggested == list(MAIN)
    assert "times" not in table.roles


def test_a_status_is_noticed_however_the_rows_are_sorted(tmp_path):
    assert "Tila" in refusal(export(tmp_path, sorted_by="Ryhmä"), **CHOSEN)


def test_dates_that_are_left_out_are_named(tmp_path):
    reading = imported([export(tmp_path)], CHOSEN | {"column:Tila": "ignore"})
    assert reading.error is None
    assert any("Toimitus" in str(note) and "due dates" in str(note) for note in reading.guesses.notes)


@pytest.mark.parametrize("header", ["Ryhmä", "Work centre", "Centro di lavoro"])
def test_machines_under_unknown_headers_join_their_centres(tmp_path, header):
    routings = text_file(tmp_path, "Job,Step,Work centre,Time\nA,1,Sorvi,5\nA,2,Saha,3\n")
    machines = text_file(tmp_path, f"Kone,{header}\nS1,Sorvi\nS2,Sorvi\nK1,Saha\n", "koneet.csv")
    shop = read(routings, machines, **{"sheet:koneet": "machines"})
    assert {machine.name: machine.centre for machine in shop.machines} == {
        "S1": "Sorvi",
        "S2": "Sorvi",
        "K1": "Saha",
    }


def test_an_abbreviation_is_no_list_of_times(tmp_path):
    path = text_file(tmp_path, "Job,Step,Machine,Time\nA,1,Saw,5\nA,2,Mill,n.d.\nB,1,Saw,4\n")
    assert '"n.d." stands where a time belongs' in refusal(path)


def test_orders_whose_numbers_a_spreadsheet_has_shortened_are_not_merged(tmp_path):
    path = text_file(
        tmp_path, "Job,Step,Machine,Time\n1.23457E+11,1,Saw,5\n1.23457E+11,1,Mill,6\nB,1,Saw,4\n"
    )
    assert "has shortened" in refusal(path)
    assert [job.name for job in read(path, bad_rows="skip").jobs] == ["B"]


def test_an_error_that_is_set_aside_is_no_list_of_machines(tmp_path):
    path = text_file(tmp_path, "Job,Step,Machine,Time\nA,1,#N/A,5\nB,1,Saw,4\n")
    assert [machine.name for machine in read(path, bad_rows="skip").machines] == ["Saw"]
