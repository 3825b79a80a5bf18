"""What ERP systems export: progress, work centres, outside steps, and the many ways to state a time."""

import csv
from dataclasses import replace
from datetime import datetime, time

import pytest

from core.formats.importer import import_files
from core.formats.report import State
from core.formats.summary import outcome, worked_example
from core.model.instance import DAYS, SECONDS_PER_UNIT, Actual, Pin, Shift
from tests.support.imports import ERP_FILES, SAMPLES, minutes, questions, read, refusal, text_file, workbook

with open(ERP_FILES / "expected.csv", encoding="utf-8") as file:
    EXPECTED = {row["file"]: float(row["minutes_left"]) for row in csv.DictReader(file)}
START = "2026-12-21T06:00"


@pytest.mark.parametrize("name", EXPECTED)
def test_the_work_that_is_left(name):
    asks = name == "whole-lot-hours.csv"
    assert len(questions(ERP_FILES / name)) == asks
    shop = read(ERP_FILES / name, **({"basis": "lot"} if asks else {}))
    waits = sum(step.wait for step in shop.jobs[0].operations) * SECONDS_PER_UNIT[shop.time_unit] / 60
    assert sum(map(float, minutes(shop).split(" | ")[0].split(" > "))) + waits == EXPECTED[name]


def test_mondays_export_needs_only_its_start():
    assert questions(SAMPLES / "monday.xlsx") == ["start"]
    reading = import_files([SAMPLES / "monday.xlsx"], {"start": START})
    shop = reading.valid_instance()
    machines = {machine.name: machine for machine in shop.machines}
    assert len([machine for machine in shop.machines if machine.centre and machine.shifts]) == 12
    assert (machines["LT-3"].centre, machines["LT-3"].shifts) == (
        "TURN",
        (Shift(DAYS[:5], "07:00", "15:30"),),
    )
    assert machines["HT-OUT"].unlimited and not machines["HT-OUT"].shifts and len(machines) == 13
    job = shop.jobs[0]
    assert [(step.number, step.pieces_done) for step in job.operations] == [
        ("20", 40),
        ("30", 0),
        ("40", 0),
        ("50", 0),
    ]
    assert (job.customer, job.details) == ("Cat Marine", {"Description": "Drive shaft"})
    assert shop.jobs[12].release == datetime(2026, 12, 28)
    assert len(shop.parts[0].operations) == 5
    assert any("queue time is left out" in note for note in reading.guesses.notes)
    assert "24 jobs, 100 operations" in outcome(shop) and "the busiest is 5X-1" in outcome(shop)
    assert worked_example(shop)[1].startswith("20 Turn on TURN: 1.5 + 40 × 0.2 = 9.5 h, 40 of 80 done")


def test_the_report_has_what_the_shop_leaves_out(tmp_path):
    sheets = {
        "Orders": [
            ["Order", "Qty", "Status"],
            ["A", 8, "Released"],
            ["B", 0, "Closed"],
            ["C", 2, "Cancelled"],
        ],
        "Steps": [
            ["Order", "Op", "Machine", "Hrs/pc", "Qty done", "Actual start", "Actual machine"],
            ["A", "0010", "Saw", 1, 8, datetime(2026, 12, 18, 7), "saw"],
            ["A", "0020", "Mill", 1, 3, "1900-01-01", None],
            ["A", "0030", "Mill", 1, 0, None, None],
            ["C", "0010", "Mill", 1, 0, None, None],
        ],
    }
    reading = import_files([workbook(tmp_path, sheets)])
    report = reading.report
    assert minutes(reading.valid_instance()) == "300 > 480"
    assert [order.state for order in map(report.orders.get, "ABC")] == [
        State.STARTED,
        State.FINISHED,
        State.CANCELLED,
    ]
    first, second, third = report.orders["A"].steps
    assert (first.number, first.state, first.machine, first.start) == (
        "0010",
        State.FINISHED,
        "Saw",
        datetime(2026, 12, 18, 7),
    )
    assert (second.state, second.pieces_done, second.start, third.state) == (
        State.STARTED,
        3,
        None,
        State.OPEN,
    )
    assert report.has_progress and report.tables == {"orders", "routings"}
    assert (report.order_fields, report.step_fields) == ({"quantity"}, {"number", "times", "pieces_done"})
    silent = import_files([ERP_FILES / "dropped-step-tuesday.csv"]).report
    assert not silent.has_progress
    assert [(step.number, step.state) for step in silent.orders["WO-1"].steps] == [("20", None), ("30", None)]


def test_steps_match_by_number_in_the_open_shop():
    monday = read(ERP_FILES / "dropped-step-monday.csv")
    rough, finish, inspect = monday.jobs[0].operations
    steps = (
        replace(rough, actual=Actual("LT-1", 0, 6)),
        replace(finish, wait=2),
        replace(inspect, pin=Pin("CMM")),
    )
    shop = replace(monday, now=6, jobs=(replace(monday.jobs[0], operations=steps),))
    assert read(ERP_FILES / "dropped-step-tuesday.csv", into=shop) == shop


# The headers are the vendors' field names. The rows are made up: 10 pieces, 4 through the second step.
VENDORS = {
    "Business Central": (
        "Status,Prod. Order No.,Operation No.,Next Operation No.,Type,No.,Work "
        "Center No.,Description,Setup Time,"
        "Run Time,Wait Time,Move Time,Lot Size,Setup Time Unit of Meas. Code,Run Time Unit of Meas. Code,"
        "Concurrent Capacities,Send-Ahead Quantity,Input Quantity,Routing "
        "Status,Starting Date-Time,Unit Cost per\n"
        "Released,101,10,20,Work Center,100,100,Saw,5,2,0,0,1,MINUTES,MINUTES,1,0,10,Finished,2026-12-18 "
        "08:00,3\n"
        "Released,101,20,30,Machine Center,210,200,Turn,1,6,0,0,1,HOURS,MINUTES,1,0,10,Planned,2026-12-21 "
        "08:00,4\n"
        "Released,101,30,,Work Center,300,300,Mill,15,0.5,0,0,1,MINUTES,HOURS,1,0,10,Planned,2026-12-22 "
        "08:00,4\n",
        {"basis": "piece"},
        "120 > 315",
    ),
    "Epicor": (
        "Company,JobNum,AssemblySeq,OprSeq,OpCode,ResourceGrpID,RunQty,EstSetHours,ProdStandard,StdFormat,StdBasis,"
        "QtyCompleted,OpComplete,SubContract,DaysOut\n"
        "EP,J1,0,10,SAW,SAW,10,0.25,3,MP,E,10,True,False,0\n"
        "EP,J1,0,20,TRN,TURN,10,1,50,HP,C,4,False,False,0\n"
        "EP,J1,0,30,HT,,10,0,0,HP,E,0,False,True,2\n"
        "EP,J1,0,40,BAK,OVEN,10,0.5,3,HR,E,0,False,False,0\n"
        "EP,J1,1,10,SAW,SAW,20,0,2,PM,E,0,False,False,0\n",
        {},
        "180 > 2880 > 210 | 10",
    ),
    "ERPNext": (
        "ID,Item To Manufacture,Qty To Manufacture,Operation (Operations),Workstation (Operations),"
        "Time (Operations),Completed Qty (Operations),Status (Operations),Hour Rate (Operations)\n"
        "WO-1,Hub,10,Saw,Saw 1,30,10,Completed,20\n,,,Turn,Lathe,100,4,Work "
        "in Progress,35\n,,,Mill,Mill,45,0,Pending,35\n",
        {"basis": "lot"},
        "60 > 45",
    ),
    "Odoo": (
        "Work Order,Manufacturing Order,Work Center,Quantity,Quantity "
        "Produced,Expected Duration,Real Duration,Status\n"
        "Saw,MO/1,Saw,10,10,30,28,Finished\nTurn,MO/1,Lathe,10,4,100,41,In "
        "Progress\nMill,MO/1,Mill,10,0,45,0,Ready\n",
        {"basis": "lot"},
        "60 > 45",
    ),
    "SAP": (
        "ManufacturingOrder,ManufacturingOrderSequence,ManufacturingOrderOperation,MfgOrderOperationText,WorkCenter,"
        "OpPlannedTotalQuantity,OpTotalConfirmedYieldQty,OperationUnit,OperationIsDeleted,Base "
        "quantity,Machine time\n"
        "1000,0,0010,Saw,SAW,10,10,PC,,1,3\n1000,0,0020,Turn,TURN,10,4,PC,,5,50\n1000,0,0030,Mill,MILL,10,0,PC,X,1,9\n",
        {},
        "60",
    ),
    "Kingdee": (
        "生产订单,工序号,工序说明,工作中心,工序数量,基本批量,加工时间,加工时间单位,加工类型,合格数量,单价\n"
        "MO1,10,下料,锯床组,10,1,3,分钟,厂内加工,10,2\nMO1,20,车,车床组,10,2,1200,秒,厂内加工,4,5\n"
        "MO1,30,淬火,热处理,10,10,600,分钟,委外加工,0,9\n",
        {},
        "60 > 600",
    ),
}


@pytest.mark.parametrize("vendor", VENDORS)
def test_vendors_field_names(vendor, tmp_path):
    text, answers, expected = VENDORS[vendor]
    path = text_file(tmp_path, text)
    assert [key.partition(":")[0] for key in questions(path)] == list(answers)
    assert minutes(read(path, **answers)) == expected


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("Run Hrs/Pc", "0.1", "42"),
        ("Std Hrs/100", "10", "42"),
        ("Pcs/Hr", "9", "46.667"),
        ("Cycle time (s)", "20", "2.33333"),
        ("Total run hours", "2", "120"),
        ("Time (min)", "0.0004", "0.003"),
    ],
)
def test_the_header_says_what_a_time_is_for(header, cell, expected, tmp_path):
    path = text_file(tmp_path, f"Job,Qty,Op,Machine,{header}\nA,7,10,Saw,{cell}\n")
    assert minutes(read(path, **({"shop_unit": "min"} if cell == "0.0004" else {}))) == expected


@pytest.mark.parametrize(("hours", "expected"), [((2, 4, 6, 8), "120 | 240"), ((2, 2, 2, 2), "1200 | 2400")])
def test_orders_of_one_part_show_what_the_hours_are_for(hours, expected, tmp_path):
    rows = "".join(f"W{at},Hub,{10 * at},10,Saw,{each}\n" for at, each in enumerate(hours, 1))
    assert minutes(read(text_file(tmp_path, "Order,Part,Qty,Op,Machine,Est Run Hrs\n" + rows))).startswith(
        expected
    )


def test_a_plain_time_beside_a_quantity_is_asked_about_unless_no_lot_is_so_short(tmp_path):
    text = "Job,Qty,Op,Machine,Time ({})\nA,300,10,Saw,4\n"
    assert [questions(text_file(tmp_path, text.format(unit))) for unit in ("s", "min")] == [
        [],
        ["basis:shop"],
    ]


def test_a_step_that_rounding_would_change_asks_for_a_finer_unit(tmp_path):
    path = text_file(tmp_path, "Job,Op,Machine,Time (h)\nA,1,Press,0.0025\n")
    assert questions(path) == ["shop_unit"]
    assert read(path, shop_unit="s").jobs[0].operations[0].times == {"Press": 9}


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Zx", ("3", "8")),
        ("Inspection minutes", ("3", "8")),
        ("Zx", ("h", "min")),
        ("Zx", ("Complete", "Open")),
        ("Zx", ("Y", "N")),
        ("Zx", ("Mill", "Saw")),
        ("Scrap %", ("5", "0")),
        ("Crew size", ("1", "2")),
        ("Operator", ("Ann", "Bo")),
        ("Labor time", ("9", "1")),
        ("Teardown", ("5", "0")),
        ("Actual hours", ("5", "0")),
        ("Zx", ("2026-12-01", "")),
    ],
)
def test_a_column_that_may_change_the_plan_is_a_question(header, cells, tmp_path):
    path = text_file(tmp_path, "Job,Op,Machine,Time,{}\nA,1,Saw,4,{}\nA,2,Mill,5,{}\n".format(header, *cells))
    assert questions(path) == ["column:shop!E"]
    assert minutes(read(path, other_columns="ignore")) == "4 > 5"


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Cost", ("3", "8")),
        ("Zx", ("0", "0")),
        ("Zx", ("blue", "red")),
        ("Crew size", ("1", "1")),
        ("UoM", ("EA", "EA")),
    ],
)
def test_one_that_cannot_is_not(header, cells, tmp_path):
    path = text_file(tmp_path, "Job,Op,Machine,Time,{}\nA,1,Saw,4,{}\nA,2,Mill,5,{}\n".format(header, *cells))
    assert minutes(read(path)) == "4 > 5"


def test_unknown_words_are_asked_about_together(tmp_path):
    path = text_file(
        tmp_path,
        "Job,Op,Machine,Time,Unit,Status\nA,1,Saw,4,STD,Z9\nA,2,Mill,5,min,Open\nB,1,Saw,1,h,On hold\n",
    )
    assert set(questions(path)) == {"status:Z9", "unit:STD"}
    shop = read(path, **{"status:z9": "open", "unit:STD": "h"})
    assert minutes(shop) == "240 > 5 | 60" and shop.jobs[1].operations[0].on_hold


def test_progress_in_a_file_of_its_own(tmp_path):
    routings = text_file(tmp_path, "Job,Qty,Op,Machine,Setup,Time\nA,5,10,Saw,9,4\nA,5,20,Mill,9,5\n")
    progress = text_file(tmp_path, "Order,Op No,Qty remaining\nA,0010,0\nA,0020,2\n", "progress.csv")
    shop = read(routings, basis="piece")
    assert minutes(read(routings, progress, basis="piece")) == minutes(read(progress, into=shop)) == "10"


def test_a_begun_step_whose_work_is_fixed_time_keeps_that(tmp_path):
    text = "Job,Qty,Op,Machine,Setup,Hrs/pc,Outside,Lead days,Qty done\nA,5,10,Plater,0,0,Y,1,2\n"
    assert minutes(read(text_file(tmp_path, text))) == "1440"


def test_a_centre_that_also_sends_work_out_stays_limited(tmp_path):
    text = (
        "Job,Op,Work center,Run hrs,Subcontract,Lead days\nA,1,GRIND,2,N,\nB,1,GRIND,0,Y,2\nC,1,GRIND,0,Y,\n"
    )
    path = text_file(tmp_path, text)
    assert questions(path) == ["lead_days"]
    shop = read(path, lead_days="3")
    assert [(machine.name, machine.unlimited) for machine in shop.machines] == [
        ("GRIND", False),
        ("GRIND (outside)", True),
    ]
    assert minutes(shop) == "120 | 2880 | 4320"


ROUTINGS = [
    ["Job", "Op", "Work centre", "Time"],
    ["A", 10, "TURN", 8],
    ["B", 10, "TURN", 4],
    ["B", 20, "Saw", 1],
]


@pytest.mark.parametrize(
    "machines",
    [
        [["Work centre", "No. of machines"], ["TURN", 2], ["Saw", 1]],
        [["Work centre", "Machine"], ["turn", "L1"], ["TURN", "L2"], [None, "Saw"]],
        [["Machine", "Zx"], ["L1", "TURN"], ["L2", "TURN"], ["Saw", None]],
    ],
)
def test_work_centres(machines, tmp_path):
    shop = read(workbook(tmp_path, {"Routings": ROUTINGS, "Resources": machines}))
    assert (minutes(shop), len(shop.machines)) == ("8/8 | 4/4 > 1", 3)


def test_capacity_and_efficiency_are_asked_about(tmp_path):
    centres = [["Work centre", "Capacity", "Efficiency %"], ["TURN", 2, 80], ["Saw", 1, 100]]
    path = workbook(tmp_path, {"Routings": ROUTINGS, "Centres": centres})
    assert questions(path) == ["other_columns:Centres"]
    assert (
        minutes(read(path, **{"column:Capacity": "count", "column:Efficiency %": "efficiency"}))
        == "10/10 | 5/5 > 1"
    )


def test_workers_tools_and_named_shifts(tmp_path):
    sheets = {
        "Routings": [[*ROUTINGS[0], "Fixture"], [*ROUTINGS[1], "Jig"], *ROUTINGS[2:]],
        "Machines": [
            ["Machine", "Work centre", "Shift"],
            ["L1", "TURN", "Early + Late"],
            ["Saw", None, "Late"],
        ],
        "Shifts": [["Shift", "Start", "End"], ["Early", time(6), time(14)], ["Late", time(14), time(22)]],
        "Staff": [["Operator", "Machines", "Shift"], ["Ann", "TURN, Saw", "Late"]],
        "Fixtures": [["Fixture", "Qty"], ["Jig", 2]],
    }
    assert questions(workbook(tmp_path, sheets), start=START) == ["time_unit", "shift_days"]
    shop = read(workbook(tmp_path, sheets), start=START, time_unit="min", shift_days="Mon-Sat")
    assert shop.machines[0].shifts[0].days == DAYS[:6]
    assert [len(owner.shifts) for owner in (*shop.machines, *shop.workers)] == [2, 1, 1]
    assert (shop.workers[0].machines, shop.workers[0].shifts[0].begin) == (("TURN", "Saw"), "14:00")
    assert (shop.tools[0].count, shop.jobs[0].operations[0].tool) == (2, "Jig")
    sheets["Machines"][2][2] = "Night"
    assert '"Machines", row 3, column Shift: "Night" is not a shift' in refusal(
        workbook(tmp_path, sheets), start=START
    )


def test_a_time_for_each_worker(tmp_path):
    path = text_file(tmp_path, "Job,Op,Machine,Worker,Time\nA,1,Saw,Ann,4\nA,1,Saw,Bo,6\n")
    shop = read(path, **{"column:Worker": "worker"})
    assert shop.jobs[0].operations[0].by_worker == {"Saw": {"Ann": 4, "Bo": 6}}
    assert [worker.machines for worker in shop.workers] == [("Saw",), ("Saw",)]


def test_components_and_parent_orders(tmp_path):
    routings = [["Job", "Op", "Machine", "Time"], *([job, op, "Saw", 1] for job in "ABCD" for op in (10, 20))]
    orders = [
        ["Order", "Parent order", "Parent operation", "Predecessors", "Status"],
        ["A", "D", 20, None, "Open"],
        ["B", "D", None, None, "Open"],
        ["C", "D", None, None, "Closed"],
        ["D", None, None, "C", "Open"],
    ]
    assembly = read(workbook(tmp_path, {"Routings": routings, "Orders": orders})).jobs[-1]
    assert (assembly.after, [step.after for step in assembly.operations]) == (("B",), [(), ("A",)])


def test_predecessors_order_the_steps(tmp_path):
    text = "Job,Op,Machine,Time,Predecessor\nA,10,Saw,1,30\nA,20,Saw,2,\nA,30,Saw,3,20\nB,10,Saw,4,A\n"
    shop = read(text_file(tmp_path, text))
    assert (minutes(shop), shop.jobs[1].operations[0].after) == ("2 > 3 > 1 | 4", ("A",))
    assert "in a circle" in refusal(text_file(tmp_path, text.replace("2,\n", "2,10\n")))
    assert questions(text_file(tmp_path, text.replace("4,A", "4,Q"))) == ["column:shop!E"]


@pytest.mark.parametrize("change", [str.upper, str.lower, lambda text: text.replace(",SAW,", ",SAW\0\0,")])
def test_an_export_as_a_database_may_write_it(change, tmp_path):
    text = (ERP_FILES / "rate-formats.csv").read_text()
    assert minutes(read(text_file(tmp_path, change(text)))) == "1050 > 1320 > 120"


def test_an_alternative_may_stand_left_of_its_work_centre(tmp_path):
    text = "Job,Op,Alternative work center,Work center,Time\nA,1,Saw B,Saw A,4\nA,2,,Bench,5\n"
    assert minutes(read(text_file(tmp_path, text))) == "4/4 > 5"


def test_a_lot_size_beside_orders_is_no_order(tmp_path):
    routings = text_file(tmp_path, "Part,Op,Machine,Lot size,Run time\nHub,10,Saw,50,100\n")
    orders = text_file(tmp_path, "Order,Part,Qty\nW1,Hub,10\n", "orders.csv")
    assert questions(routings, orders) == ["column:shop!D"]
    assert minutes(read(routings, orders, **{"column:Lot size": "per"})) == "20"
