"""Ovens, overlap, material dates and the like, in our own workbook and in an export."""

from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

from core.formats.files import load, save
from core.formats.tables.fields import FIELDS
from core.model.instance import Instance, Job, Machine, Operation, Part, Tool
from core.model.versions import format_version
from tests.support.imports import imported, minutes, questions, read, refusal, text_file, workbook
from tests.support.shops import random_works
from tests.support.works import moulding_plan

START = "2027-01-11T06:00"


@pytest.mark.parametrize("seed", range(12))
def test_a_workbook_holds_every_rule_in_its_columns(tmp_path, seed):
    shop = random_works(seed)
    save(shop, tmp_path / "shop.xlsx")
    assert load(tmp_path / "shop.xlsx") == shop
    book = openpyxl.load_workbook(tmp_path / "shop.xlsx")
    further = "".join(str(row) for row in book["More"].values) if "More" in book else ""
    assert [field.role for field in FIELDS.values() if field.key and f'"{field.key.name}"' in further] == []


def test_an_order_keeps_what_its_parts_routing_does_not_have(tmp_path):
    steps = (Operation({"Saw": 1}, send_ahead=5), Operation({"Mill": 2}, unattended=True))
    own = (steps[0], replace(steps[1], quantity=7.5, on_hold=True, release=0))
    jobs = (Job("A", steps, part="Pin", quantity=9), Job("B", own, part="Pin", quantity=9))
    shop = Instance((Machine("Saw"), Machine("Mill")), jobs, parts=(Part("Pin", steps),))
    save(shop, tmp_path / "shop.xlsx")
    assert load(tmp_path / "shop.xlsx") == shop


def test_an_older_shops_own_key_does_not_become_a_rule(tmp_path):
    shop = Instance((Machine("Saw"),), (Job("A", (Operation({"Saw": 1}, wait=1, extra={"size": "XL"}),)),))
    save(shop, tmp_path / "shop.xlsx")
    assert imported([tmp_path / "shop.xlsx"]).instance == shop


def test_an_export_gives_each_rule(tmp_path):
    routings = [
        ["Order", "Op", "Machine", "Time per piece (min)", "Qty", "Release date", "Material date"],
        ["A", 10, "Saw", 1, 40, "2027-01-11", None],
        ["A", 20, "Mill", 2, 40, "2027-01-11", "2027-01-13"],
        ["A", 30, "Furnace", 3, 40, "2027-01-11", None],
    ]
    further = [
        ["Send-Ahead Quantity", "Load weight (kg)", "Operation family", "Lights out", "Qty per pallet"],
        [10, None, None, "no", 25],
        [10, None, None, "yes", 25],
        [10, 120.5, "Carburise", None, 25],
    ]
    machines = [["Machine", "Oven capacity (kg)", "Unattended"], ["Saw"], ["Mill"], ["Furnace", 500, "x"]]
    rows = [first + second for first, second in zip(routings, further, strict=True)]
    reading = imported([workbook(tmp_path, {"Routings": rows, "Machines": machines})], {"start": START})
    shop = reading.valid_instance()
    saw, mill, furnace = shop.jobs[0].operations
    assert (saw.send_ahead, mill.send_ahead, furnace.send_ahead) == (10, None, None)
    assert (mill.release, mill.unattended) == (datetime(2027, 1, 13), True)
    assert (furnace.size, furnace.family) == (120.5, "Carburise")
    assert (shop.jobs[0].release, shop.jobs[0].per_trip) == (datetime(2027, 1, 11), 25)
    assert shop.machines[2] == Machine("Furnace", capacity=500, unattended=True)
    assert {"send_ahead", "size", "release", "unattended"} <= reading.report.step_fields
    assert "per_trip" in reading.report.order_fields


def test_columns_of_zeros_change_nothing(tmp_path):
    text = "Order,Op,Machine,Minutes,Send-Ahead Quantity,Lights out\nA,10,Saw,4,0,no\nA,20,Mill,5,0,no"
    assert format_version(read(text_file(tmp_path, text))) == 1


def test_a_negative_amount_names_its_cell(tmp_path):
    text = "Order,Op,Machine,Minutes,Transfer qty\nA,10,Saw,4,-5\nA,20,Mill,5,"
    assert "Row 2, column Transfer qty" in refusal(text_file(tmp_path, text))


def test_what_an_ovens_size_counts_is_asked(tmp_path):
    routings = [
        ["Order", "Machine", "Time per piece (min)", "Qty"],
        ["A", "Oven", 1, 300],
        ["B", "Oven", 1, 400],
    ]
    path = workbook(tmp_path, {"Routings": routings, "Machines": [["Machine", "Oven size"], ["Oven", 500]]})
    assert questions(path) == ["oven_counts"]
    assert [job.operations[0].size for job in read(path, oven_counts="pieces").jobs] == [300, 400]
    assert [job.operations[0].size for job in read(path, oven_counts="orders").jobs] == [1, 1]


def test_a_step_counts_its_own_pieces(tmp_path):
    text = """
        Order,Part,Op,Machine,Time per piece (min),Order qty,Operation qty,Qty completed
        A,Cart,10,Lathe,2,10,40,15
        A,Cart,20,Bench,5,10,10,0
    """
    shop = read(text_file(tmp_path, text))
    wheels, cart = shop.jobs[0].operations
    assert (wheels.times, wheels.quantity, wheels.pieces_done) == ({"Lathe": 2}, 40, 15)
    assert cart.quantity is None
    assert minutes(shop) == "50 > 50"
    # A new order for the part needs four wheels for each cart too.
    assert shop.parts[0].operations[0].times == {"Lathe": 8}


def test_a_parts_rows_give_its_orders_their_rules(tmp_path):
    parts = [
        ["Part", "Op", "Machine", "Time per piece (min)", "Transfer qty", "Pieces per pallet"],
        ["Pin", 10, "Saw", 1, 5, 50],
        ["Pin", 20, "Mill", 2, None, 50],
    ]
    orders = [["Order", "Part", "Qty"], ["A", "Pin", 80]]
    (job,) = read(workbook(tmp_path, {"Routings": parts, "Orders": orders})).jobs
    assert (job.per_trip, job.operations[0].send_ahead) == (50, 5)


def test_a_workbook_holds_a_tools_change_and_repairs(tmp_path):
    shop = replace(moulding_plan().instance, variation=0.25)
    save(shop, tmp_path / "shop.xlsx")
    assert load(tmp_path / "shop.xlsx") == shop
    book = openpyxl.load_workbook(tmp_path / "shop.xlsx")
    assert list(book["Tools"].values)[1:] == [("A", 1, 20), ("B", 1, 30)]
    assert list(book["Downtime"].values)[1] == (None, 0, 100, "B")


@pytest.mark.parametrize("header", ["Machine", "Mould"])
def test_a_tools_repair_stops_no_machine(tmp_path, header):
    sheets = {
        "Routings": [["Order", "Machine", "Minutes", "Mould"], ["A", "Press", 5, "M1"]],
        "Moulds": [["Mould", "Changeover (h)"], ["M1", 1.5]],
        "Downtime": [[header, "From", "To"], ["m1", "2027-01-13 08:00", "2027-01-13 20:00"]],
    }
    shop = read(workbook(tmp_path, sheets), start=START)
    repair = datetime(2027, 1, 13, 8), datetime(2027, 1, 13, 20)
    assert shop.tools == (Tool("M1", change=90, downtime=(repair,)),)
    assert shop.machines == (Machine("Press"),)
