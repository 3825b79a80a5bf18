"""Orders, parts, dates, travel, shifts and setups, on other sheets or from a second file."""

from dataclasses import replace
from datetime import date, datetime, time

import pytest

from core.formats.files import load
from core.formats.importer import import_files
from core.model.instance import DAYS, Pin, Shift
from tests.support.imports import PLANNER_FILES, read, refusal, routings, text_file, workbook

SHOP = replace(load(PLANNER_FILES / "shop.json"), start=datetime(2027, 1, 11, 6))
PARTS = [
    ["Part No", "Op", "Description", "Lathe", "Mill"],
    ["Shaft", 10, "Turn", 3, 4],
    [None, 20, "Slot", "-", 2],
    ["Hub", 10, "Turn", 5, "-"],
]
ROUTINGS = "Job,Op,M1,M2\nJ1,1,4,-\nJ1,2,-,5\n"


def test_orders_get_their_parts_routing_and_unordered_parts_are_kept(tmp_path):
    orders = [
        ["Open orders"],
        [],
        ["Order No.", "Customer", "Part", "Qty", "Due date"],
        [101, "Acme", "shaft ", 10, date(2027, 1, 14)],
        [102, "Acme", "Shaft", "2", datetime(2027, 1, 12, 9, 30)],
    ]
    prices = [["Code", "Net", "Gross"], ["a", 1, 2], ["b", 3, 4]]
    sheets = {
        "Sheet1": orders,
        "Sheet2": PARTS,
        "Prices": prices,
        "Info": [["Plan start", datetime(2027, 1, 11, 6)], ["Time unit", "hours"]],
    }
    shop = read(workbook(tmp_path, sheets))
    assert [(job.name, job.part, job.quantity, job.due) for job in shop.jobs] == [
        ("101", "Shaft", 10, datetime(2027, 1, 14, 23, 59)),
        ("102", "Shaft", 2, datetime(2027, 1, 12, 9, 30)),
    ]
    assert routings(shop) == [[{1: 3, 2: 4}, {2: 2}]] * 2
    assert [step.name for step in shop.jobs[0].operations] == ["Turn", "Slot"]
    assert ([part.name for part in shop.parts], shop.time_unit, shop.start.hour) == (["Shaft", "Hub"], "h", 6)


def test_chinese_orders_name_routings_headed_as_jobs(tmp_path):
    sheets = {
        "工艺": [["工件", *PARTS[0][1:]], *PARTS[1:]],
        "订单": [["序号", "订单号", "工件", "数量", "优先级"], [1, "A", "Hub", 3, "高"]],
    }
    shop = read(workbook(tmp_path, sheets))
    assert [(job.name, job.part, job.quantity, job.weight) for job in shop.jobs] == [("A", "Hub", 3, 3)]
    assert {part.name for part in shop.parts} == {"Shaft", "Hub"}


def test_next_weeks_orders_replace_this_weeks_if_wanted(tmp_path):
    shop = read(workbook(tmp_path, {"Parts": PARTS}))
    orders = text_file(tmp_path, "Order,Part,Quantity\nA,Hub,2\nB,Hub,1\nB,Shaft,4\n")
    assert [job.name for job in read(orders, into=shop).jobs] == ["Shaft", "Hub", "A", "B Hub", "B Shaft"]
    assert routings(read(orders, into=shop, other_jobs="remove")) == [
        [{1: 5}],
        [{1: 5}],
        [{1: 3, 2: 4}, {2: 2}],
    ]


def test_a_changed_part_reaches_its_orders(tmp_path):
    shop = read(workbook(tmp_path, {"Parts": PARTS}))
    changed = read(text_file(tmp_path, "Part,Step,Machine,Time\nhub,1,mill,9\n"), into=shop)
    assert routings(changed) == [routings(shop)[0], [{2: 9}]]


def test_an_import_changes_only_what_the_file_gives(tmp_path):
    first = SHOP.jobs[0]
    pinned = replace(
        first, weight=5, operations=(replace(first.operations[0], pin=Pin("M1", 4)), *first.operations[1:])
    )
    shop = replace(SHOP, jobs=(pinned, *SHOP.jobs[1:]))
    merged = read(text_file(tmp_path, "JOB;Due (h);Weight\nj1;1,5;\n"), into=shop)
    assert merged == replace(shop, jobs=(replace(pinned, due=90), *SHOP.jobs[1:]))


@pytest.mark.parametrize(
    "spelling",
    [
        "2027-01-14 15:30",
        "2027-01-14T15:30:00",
        "2027/1/14 15:30",
        "14.01.2027 15:30",
        "14/01/2027 15:30",
        "1/14/2027 3:30 PM",
        "1/14/27 3:30pm",
        "14-Jan-2027 15:30",
        "Jan 14, 2027 3:30 PM",
        "Thursday, 14 January 2027 15:30",
        "2027年1月14日 15:30",
        "2027年1月14日15时30分",
        "2027/1/14 下午3:30",
        "2027.01.14 15:30",
        "46401.645833",
    ],
)
def test_date_spellings(spelling, tmp_path):
    shop = read(text_file(tmp_path, f'Job,Release\nJ1,"{spelling}"\n'), into=SHOP)
    assert shop.jobs[0].release == datetime(2027, 1, 14, 15, 30)


@pytest.mark.parametrize(("other", "month"), [("13/02/2027", 2), ("02/13/2027", 3)])
def test_one_date_settles_the_order_of_all(other, month, tmp_path):
    assert (
        read(text_file(tmp_path, f"Job,Due\nJ1,03/02/2027\nJ2,{other}\n"), into=SHOP).jobs[0].due.month
        == month
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Job,Due\nJ1,03/02/2027\n", "day or the month first"),
        ("Job,Due\nJ1,13/02/2027\nJ2,02/13/2027\n", "fit no one order"),
        ("Job,Due\nJ1,2027-02-30\n", 'Row 2, column Due: "2027-02-30" is not a date'),
        ("Job,Due\nJ1,2027-02-03T10:00+08:00\n", "time zone"),
        ("Job,Qty\nJ1,-2\n", "above 0"),
        ("Job,Qty\nJ1,2\nj1,3\n", "Row 3, column Job: duplicate name"),
        ("Job,Qty\nJ9,2\n", 'Row 2: there is no routing for "J9"'),
        ("Job,Part\nJ9,Gear\n", 'no routing for "Gear"'),
        (
            "Machine,From,To\nM1,2027-01-12 10:00,2027-01-12 08:00\n",
            "Row 2, column To: the downtime ends before",
        ),
        ("Machine,Days,From,To\nM1,,06:00,14:00\n", "Row 2, column Days: the shift has no days"),
        ("Machine,Days,From,To\nM9,Mon,06:00,14:00\n", 'there is no machine "M9"'),
        (",M1,M2,M3\nM1,0,1,2\nM2,1,0,2\n", 'not square: "M3"'),
    ],
)
def test_refusals(text, message, tmp_path):
    assert message in refusal(text_file(tmp_path, text), into=SHOP)


def test_a_date_without_a_plan_start_names_its_row(tmp_path):
    message = refusal(text_file(tmp_path, "Job,Due\nJ1,\nJ2,2027-01-14\n"), into=replace(SHOP, start=None))
    assert message.startswith("When should the plan start?")


@pytest.mark.parametrize(
    "text",
    [
        ",LU,M1,M2\nLU,0,1,2\nM1,1,0,3\nM2,2,3,0\n",
        "Travel times\nFrom/To,LU,M1,M2\nm2,2,3,-\nlu,-,1,2\nm1,1,-,3\n",
        "Machine,LU,M1,M2\nLU,,1,2\nM1,,,3\nM2,,,\n",
        "From,To,Time\nLU,M1,1\nLU,M2,2\nM1,M2,3\n",
        "起点,终点,运输时间(秒)\nLU,M1,60\n,M2,120\nM1,M2,180\n",
        ",,To,,\n,,LU,M1,M2\nFrom,LU,0,1,2\n,M1,1,0,3\n,M2,2,3,0\n",
        "0,1,2\n1,0,3\n2,3,0\n",
        "0 1 2\n1 0 3\n2 3 0\n",
    ],
)
def test_travel_from_a_second_file(text, tmp_path):
    transport = read(
        text_file(tmp_path, ROUTINGS), text_file(tmp_path, text, "second.txt"), time_unit="min"
    ).transport
    assert (transport.station, transport.places) == ("LU", ("LU", "M1", "M2"))
    assert transport.times == ((0, 1, 2), (1, 0, 3), (2, 3, 0))


@pytest.mark.parametrize(
    "text",
    [
        ROUTINGS + "\nTravel times\n,M1,M2\nM1,0,3\nM2,4,0\n\nJob,Qty\nJ1,7\n",
        "Job,Op,M1,M2,,,M1,M2,,Job,Qty\nJ1,1,4,-,,M1,0,3,,J1,7\nJ1,2,-,5,,M2,4,0,,,\n",
        "Job,Qty\nJ1,7\n\n,M1,M2\nM1,0,3\nM2,4,0\n\n" + ROUTINGS,
    ],
)
def test_several_tables_on_one_sheet(text, tmp_path):
    shop = read(text_file(tmp_path, text), basis="piece")
    assert (routings(shop), shop.jobs[0].quantity) == ([[{1: 4}, {2: 5}]], 7)
    assert (shop.transport.times, shop.transport.station) == (((0, 3), (4, 0)), None)


def test_the_station_is_asked_for_if_two_places_could_be_it(tmp_path):
    rows = "".join(f"{place},1,1,1,1\n" for place in ("North", "South", "M1", "M2"))
    paths = text_file(tmp_path, ROUTINGS), text_file(tmp_path, ",North,South,M1,M2\n" + rows, "t.csv")
    assert "any of them may be the station" in refusal(*paths)
    assert read(*paths, station="south").transport.station == "South"


def test_new_travel_times_keep_the_fleet_and_the_other_times(tmp_path):
    shop = replace(SHOP, transport=replace(SHOP.transport, vehicles=2))
    transport = read(text_file(tmp_path, "From,To,Time\nM1,M2,9\nM2,M1,8\n"), into=shop).transport
    assert (transport.vehicles, transport.station, transport.times[1]) == (2, "LU", (3, 0, 9, 4, 5))


def test_machine_tables(tmp_path):
    sheets = {
        "Machines": [["Machine", "Working hours"], ["M1", "Mon-Fri 6:00-14:00, 14:00-22:00"], ["M5", None]],
        "Nights": [["Machine", "Days", "Start", "End"], ["m2", "周六至周日", time(22), time(6)]],
        "Holidays": [["From", "To"], [date(2027, 1, 13), date(2027, 1, 13)]],
        "Changeover M3": [[None, "Steel", "Alloy"], ["steel", 0, 20], ["alloy", 10, None]],
        "Jobs": [["Job", "Family"], ["J1", "Steel"], ["J2", "STEEL"], ["J3", "Alloy"]],
    }
    shop = read(workbook(tmp_path, sheets), into=replace(SHOP, transport=None))
    first, second, third, fourth, fifth = shop.machines
    assert first.shifts == (Shift(DAYS[:5], "06:00", "14:00"), Shift(DAYS[:5], "14:00", "22:00"))
    assert second.shifts == (Shift(DAYS[5:], "22:00", "06:00"),)
    assert fifth.downtime == ((datetime(2027, 1, 13), datetime(2027, 1, 14)),)
    assert (third.setups, fourth.setups) == ({"Steel": {"Steel": 0, "Alloy": 20}, "Alloy": {"Steel": 10}}, {})
    assert shop.jobs[1].family == "Steel"


def test_order_columns_in_the_routing_table(tmp_path):
    text = "Order,Qty,Step,Machine,Setup (min),Run time (h)\nA,5,1,Saw,30,2\n,,2,Mill,,1\n"
    shop = read(text_file(tmp_path, text), basis="piece")
    assert (shop.time_unit, shop.jobs[0].quantity, shop.jobs[0].operations[0].fixed) == ("h", 5, 0.5)
    assert "different value" in refusal(text_file(tmp_path, text.replace(",,2", "A,6,2")))


def test_a_sheet_per_job(tmp_path):
    sheets = {
        name: [["Step", "M1", "M2"], [10, time, "-"], [20, "-", 2]]
        for name, time in (("Shaft", 3), ("Hub", 4))
    }
    shop = read(workbook(tmp_path, sheets))
    assert ([job.name for job in shop.jobs], routings(shop)) == (
        ["Shaft", "Hub"],
        [[{1: 3}, {2: 2}], [{1: 4}, {2: 2}]],
    )


def test_columns_that_are_left_out_are_stated(tmp_path):
    reading = import_files([text_file(tmp_path, "Job,Qty,Price\nJ1,2,7\n")], into=SHOP)
    assert "Left out = Price" in "\n".join(reading.statements())


def test_a_sheet_of_orders_with_only_its_header_is_not_passed_over_in_silence(tmp_path):
    sheets = {
        "Work Orders": [["Work Order", "Order Qty"]],
        "Routings": [["Work Order", "Op No", "Machine", "Run Min/Pc"], ["A", 10, "Saw", 2]],
    }
    notes = import_files([workbook(tmp_path, sheets)], {}).guesses.notes
    assert any("are not among the orders" in str(note) for note in notes)
