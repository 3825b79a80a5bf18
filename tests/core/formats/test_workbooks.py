import csv
import io
import zipfile
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest
import xlrd

from core.formats.export.plan_files import save_plan_tables
from core.formats.export.template import save_template
from core.formats.files import load, losses, save
from core.model.instance import Instance, Job, Machine, Operation
from core.model.project import Plan
from core.model.schedule import Schedule, ScheduledOperation
from tests.support.imports import FIXTURES, minutes, read, refusal, routings, workbook, zipped
from tests.support.plans import rich_plan

ROWS = [["Job", "Op", "M1", "M2"], ["J1", 1, 4, 5], ["J1", "2", None, "7,5"]]


def test_a_merged_time_holds_for_every_machine_under_it(tmp_path):
    path = workbook(
        tmp_path,
        {"S": ROWS},
        finish=lambda book: (
            book.worksheets()[0].merge_range("C4:D4", 6) or book.worksheets()[0].write_row("A4", ["J2", 1])
        ),
    )
    assert routings(read(path)) == [[{1: 4, 2: 5}, {2: 7.5}], [{1: 6, 2: 6}]]


@pytest.mark.parametrize("name", ["error.xls", "error.ods"])
def test_an_error_cell_is_not_taken_for_a_blank(name):
    assert 'Row 2, column M2: the cell holds the error "#N/A"' in refusal(FIXTURES / name)


@pytest.mark.parametrize(("cell", "shown"), [("#N/A", "#N/A"), ("=1+1", "#FORMULA!")])
def test_nor_is_one_in_xlsx_or_a_formula_that_was_never_calculated(cell, shown, tmp_path):
    book = openpyxl.Workbook()
    for row in (ROWS[0], ["J1", 1, 4, cell]):
        book.active.append(row)
    book.save(tmp_path / "shop.xlsx")
    assert f'Row 2, column M2: the cell holds the error "{shown}"' in refusal(tmp_path / "shop.xlsx")


def test_a_hidden_sheet_is_left_out(tmp_path):
    path = workbook(tmp_path, {"New": ROWS, "Old": ROWS}, finish=lambda book: book.worksheets()[1].hide())
    assert len(read(path).jobs) == 1
    assert "already has a routing" in refusal(path, **{"sheet:Old": "routings"})


def test_huge_workbooks_are_refused_before_they_are_read(tmp_path):
    path = workbook(tmp_path, {"S": ROWS}, finish=lambda book: book.worksheets()[0].write("XFD1048576", 1))
    assert "cells" in refusal(path)
    with zipfile.ZipFile(path) as archive:
        members = {
            name: archive.read(name).replace(b"A1:XFD1048576", b"A1:D3") for name in archive.namelist()
        }
    path.write_bytes(zipped(members))
    assert "cells" in refusal(path)
    path.write_bytes(zipped({"xl/worksheets/sheet1.xml": bytes(101_000_000)}))
    assert "100 MB" in refusal(path)
    with zipfile.ZipFile(FIXTURES / "error.ods") as archive:
        content = archive.read("content.xml")
    path.write_bytes(
        zipped(
            {
                "content.xml": content.replace(
                    b"<table:table-row", b'<table:table-row table:number-rows-repeated="999999999"'
                )
            }
        )
    )
    assert "cells" in refusal(path)


def test_the_template_reads_and_takes_typed_rows(tmp_path):
    path = tmp_path / "template.xlsx"
    save_template(path)
    book = openpyxl.load_workbook(path)
    book["Jobs"].append(["A-103", "shaft", 2])
    book["Routings"].append(["a-102", 2, "Turn", "lathe / mill", "2 / 3"])
    book.save(path)
    shop = load(path)
    assert shop.jobs[2].operations == shop.parts[0].operations
    assert shop.jobs[1].operations[1].times == {"Lathe": 2, "Mill": 3}


def test_one_csv_table_holds_routings_and_orders(tmp_path):
    shop = rich_plan().instance
    with pytest.warns(UserWarning, match="cannot hold everything"):
        save(shop, tmp_path / "shop.csv")
    assert read(tmp_path / "shop.csv").jobs == shop.jobs
    assert {"Shifts", "Setups", "Downtime", "The plan's start"} < set(losses(shop, "shop.csv"))
    assert losses(shop, "shop.xlsx") == []


def test_the_plan_workbook_has_a_list_for_each_machine_and_agv_with_real_dates(tmp_path):
    plan = rich_plan()
    save_plan_tables(plan, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["Jobs", "车床", "Wash <b>", "AGV 1"]
    first, second = (
        dict(zip(next(book["车床"].values), row, strict=True)) for row in list(book["车床"].values)[1:]
    )
    assert (first["Start"], first["Job"], first["Goes to"]) == (
        datetime(2027, 1, 11, 6, 40),
        "法兰盘",
        "Wash <b>",
    )
    assert second["Setup (min)"] == 60
    assert book["AGV 1"].max_row == 1 + len(plan.schedule.trips)


@pytest.mark.parametrize("name", ["=1+1", "+a", "-b", "@c", "<r>d</r>", "{=e}"])
def test_names_stay_text(name, tmp_path):
    shop = Instance([Machine("a/b:[c]")], [Job(name, [Operation({"a/b:[c]": 2})])])
    plan = Plan(shop, Schedule(2, [ScheduledOperation(name, 1, "a/b:[c]", 0, 2)]))
    for suffix in ("xlsx", "csv"):
        save_plan_tables(plan, tmp_path / f"plan.{suffix}", out_of_date=True)
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Jobs"]
    assert sheet["A1"].value.startswith("Out of date")
    assert (sheet["A3"].value, sheet["A3"].data_type) == (name, "s")
    data = (tmp_path / "plan.csv").read_bytes()
    row = next(csv.DictReader(data.decode("utf-8-sig").splitlines()))
    assert data.startswith(b"\xef\xbb\xbf") and row["Note"].startswith("Out of date")
    assert row["Job"] == ("'" + name if name[0] in "=+-@" else name)


@pytest.mark.filterwarnings("ignore:.*the key")
def test_a_workbook_with_chinese_headers_reads_back(tmp_path, monkeypatch):
    shop = load(FIXTURES / "version-1.json")
    monkeypatch.setattr("core.formats.tables.vocabulary._", lambda text: "机器")
    save(shop, tmp_path / "shop.xlsx")
    assert "工艺路线" in openpyxl.load_workbook(tmp_path / "shop.xlsx").sheetnames
    assert load(tmp_path / "shop.xlsx") == shop


PLANT = Instance(
    [Machine("L1", centre="TURN"), Machine("L2", centre="TURN"), Machine("Kiln", unlimited=True)],
    [
        Job(
            "Pin",
            [
                Operation(
                    {"TURN": 10, "L2": 20}, per=3, fixed=5, fixed_by_machine={"L1": 7}, number="10", wait=2
                ),
                Operation({"Kiln": 0}, fixed=60, number="20"),
            ],
            quantity=3000,
        )
    ],
)


@pytest.mark.parametrize("name", ["shop.csv", "shop.fjs"])
def test_flat_formats_spell_out_centres_and_times_for_many_pieces(name, tmp_path):
    with pytest.warns(UserWarning, match="cannot hold everything"):
        save(PLANT, tmp_path / name)
    assert minutes(read(tmp_path / name)) == minutes(PLANT) == "10007/20005 > 60"
    lost = "\n".join(losses(PLANT, name))
    assert "Work centres" in lost and "Outside work" in lost
    assert ("Waits" in lost, "Operation numbers" in lost) == (name == "shop.fjs",) * 2


def test_only_the_rules_in_use_get_columns_and_version_2(tmp_path):
    def layout(shop):
        save(shop, tmp_path / "shop.xlsx")
        return {sheet.title: next(sheet.values) for sheet in openpyxl.load_workbook(tmp_path / "shop.xlsx")}

    small, plant = layout(Instance([Machine("Saw")], [Job("A", [Operation({"Saw": 1})])])), layout(PLANT)
    assert small == {
        "Shop": ("fjsp-workbook", "1"),
        "Machines": ("Machine",),
        "Jobs": ("Job", "Part", "Quantity", "Release", "Due", "Weight", "Family"),
        "Routings": ("Job", "Step", "Operation", "Machine", "Time", "Fixed"),
    }
    assert (plant.keys(), plant["Shop"][1]) == (small.keys(), "2")
    assert plant["Routings"][6:] == ("Operation number", "Per", "Fixed on this machine", "Wait")


@pytest.mark.filterwarnings("ignore:.*the key")
def test_an_unknown_key_of_version_1_does_not_become_a_rule(tmp_path):
    shop = Instance([Machine("Saw")], [Job("A", [Operation({"Saw": 1}, extra={"wait": 5})])])
    save(shop, tmp_path / "shop.xlsx")
    assert load(tmp_path / "shop.xlsx") == shop
    orders = workbook(tmp_path, {"S": [["Job", "Qty"], ["A", 2]]}, "orders.xlsx")
    assert read(orders, into=shop) == replace(shop, jobs=(replace(shop.jobs[0], quantity=2),))


def test_the_template_folds_away_what_a_small_shop_does_not_need(tmp_path):
    save_template(path := tmp_path / "template.xlsx")
    book = openpyxl.load_workbook(path)
    assert (
        book["Machines"].column_dimensions["B"].hidden and not book["Machines"].column_dimensions["A"].hidden
    )
    del book["Travel"]
    book["Machines"].append(["Hardener", "HEAT", "yes"])
    book["Routings"].append(
        ["A-102", 2, "Harden", "heat", 0, 600, None, None, None, 30, None, "Basket", "A-101"]
    )
    book["Workers"].append(["Ann", "Lathe"])
    book["Tools"].append(["Basket", 2])
    book["Overtime"].append([None, datetime(2027, 1, 16, 6), datetime(2027, 1, 16, 12), "Ann"])
    book.save(path)
    with pytest.warns(UserWarning, match="no travel times"):
        shop = load(path)
    assert shop.jobs[1].operations[1] == Operation(
        {"HEAT": 0}, name="Harden", fixed=600, wait=30, tool="Basket", after=["A-101"]
    )
    assert (shop.machines[2].unlimited, shop.tools[0].count, len(shop.workers[0].overtime)) == (True, 2, 1)


def test_an_xls_whose_streams_overlap_as_phpexcel_writes_them(tmp_path):
    data = bytearray((FIXTURES / "shop.xls").read_bytes())
    root, book = (data.index(name.encode("utf-16-le")) for name in ("Root Entry", "Workbook"))
    data[root + 116 : root + 124] = data[book + 116 : book + 124]  # first sector and size
    (tmp_path / "shop.xls").write_bytes(data)
    with pytest.raises(xlrd.compdoc.CompDocError, match="corruption"):
        xlrd.open_workbook(tmp_path / "shop.xls", logfile=io.StringIO())
    assert read(tmp_path / "shop.xls") == read(FIXTURES / "shop.xls")


def test_machines_whose_names_need_quoting_stay_apart(tmp_path):
    names = ["a\nb", "a b", "Saw", "saw"]
    shop = Instance([Machine(name) for name in names], [Job("A", [Operation(dict.fromkeys(names, 1))])])
    save(shop, tmp_path / "shop.xlsx")
    assert load(tmp_path / "shop.xlsx") == shop
