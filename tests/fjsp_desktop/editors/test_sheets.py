from dataclasses import replace
from datetime import datetime

import pytest

from core.formats.files import load, load_project, save_project
from core.model.fingerprint import fingerprint
from core.model.instance import Actual, Instance, Job, Machine, Operation, Pin, Transport, VehicleStart
from core.model.problems import InputError
from core.model.project import Project
from core.model.schedule import Trip
from core.model.validation import validate
from fjsp_desktop.editors.changes.timebase import convert_unit, without_start
from fjsp_desktop.editors.changes.travel import from_positions, gaps_mirrored, mirrored
from fjsp_desktop.editors.grid import clipboard
from fjsp_desktop.editors.sheets.hours import Shifts
from fjsp_desktop.editors.sheets.jobs import Jobs
from fjsp_desktop.editors.sheets.machines import Machines
from fjsp_desktop.editors.sheets.routings import JobRoutings, PartRoutings
from fjsp_desktop.editors.sheets.setups import Setups
from fjsp_desktop.editors.sheets.sheet import Refusal
from fjsp_desktop.editors.sheets.travel import Travel

TURN = Operation({"Lathe": 3, "Mill": 5}, name="Turn", actual=Actual("Lathe", 4, 7))
SLOT = Operation({"Mill": 2}, name="Slot", pin=Pin("Mill", 30))
SHOP = Instance(
    [Machine("Lathe"), Machine("Mill")],
    [
        Job("Shaft", [TURN, SLOT], due=90, family="steel"),
        Job("Gear", [Operation({"Mill": 4})], family="alloy"),
    ],
    transport=Transport(
        ["LU", "Lathe", "Mill"],
        [[0, 4, 6], [5, 0, 2], [7, 3, 0]],
        station="LU",
        return_to_station=True,
        vehicles=1,
        vehicle_starts=[VehicleStart(1, "LU")],
        positions={"LU": (0, 0), "Lathe": (30, 0), "Mill": (30, 40)},
    ),
    now=8,
    fixed_trips=[Trip("Shaft", 1, 1, "LU", "Lathe", 0, 4), Trip("Shaft", 2, 1, "Lathe", "Mill", 7, 9)],
)


def put(sheet, row, title, text):
    return sheet.write([(row, [column.title for column in sheet.columns].index(title), text)])


def routes(shop):
    return {job.name: [step.name for step in job.operations] for job in shop.jobs}


def deliveries(shop):
    return [(trip.job, trip.step) for trip in shop.fixed_trips]


def test_renaming_a_machine_reaches_everything_that_names_it():
    shop = put(Machines(SHOP), 0, "Machine", "车床")
    assert repr(shop) == repr(SHOP).replace("Lathe", "车床")


def test_two_machines_can_swap_names_in_one_paste():
    shop = Machines(SHOP).write([(0, 0, "Mill"), (1, 0, "Lathe")])
    assert shop.jobs[0].operations[0].times == {"Mill": 3, "Lathe": 5}
    assert shop.jobs[0].operations[1].pin.machine == "Lathe"


def test_removing_a_machine_leaves_no_mention_of_it():
    shop, _rows = Machines(SHOP).remove([1])
    assert "Mill" not in repr(shop)
    assert shop.transport.times == ((0, 4), (5, 0))


def test_a_duplicated_machine_does_the_same_work_at_the_same_spot():
    shop, _rows = Machines(SHOP).duplicate([0])
    assert shop.jobs[0].operations[0].times["Lathe (2)"] == 3
    assert shop.transport.times[3] == (5, 0, 2, 0)


@pytest.mark.parametrize("name", ["Mill", "LU", " "])
def test_a_machine_cannot_take_a_used_or_empty_name(name):
    with pytest.raises(Refusal):
        put(Machines(SHOP), 0, "Machine", name)


@pytest.mark.parametrize(("sheet", "row"), [(Jobs, 0), (JobRoutings, 0), (JobRoutings, 1)])
def test_renaming_a_job_keeps_its_order_data_and_trips(sheet, row):
    assert repr(put(sheet(SHOP), row, "Job", "Axle")) == repr(SHOP).replace("Shaft", "Axle")


def test_the_trips_of_a_removed_job_become_empty_ones():
    assert deliveries(Jobs(SHOP).remove([0])[0]) == [(None, None)] * 2


def test_trips_follow_their_step_when_one_is_inserted():
    assert deliveries(JobRoutings(SHOP).insert(1)[0]) == [("Shaft", 1), ("Shaft", 3)]


def test_a_step_moves_within_its_job_and_a_job_moves_whole():
    assert routes(JobRoutings(SHOP).move([1], -1)[0])["Shaft"] == ["Slot", "Turn"]
    shop, rows = JobRoutings(SHOP).move([1], 1)
    assert (shop.jobs, rows) == (SHOP.jobs[::-1], [1, 2])


def test_duplicating_a_whole_routing_makes_a_job_without_its_progress():
    shop, _rows = JobRoutings(SHOP).duplicate([0, 1])
    copy = shop.jobs[1]
    assert (copy.name, copy.due) == ("Shaft (2)", 90)
    assert not any(step.pin or step.actual for step in copy.operations)
    assert shop.fixed_trips == SHOP.fixed_trips


def test_a_pasted_block_with_merged_job_cells_makes_jobs():
    sheet = JobRoutings(replace(SHOP, jobs=(), fixed_trips=()))
    text = "A\tCut\t1,5\t-\r\n\tDrill\t\t2\r\nB\tCut\t0\t3\r\n"
    shop = sheet.write(clipboard.pasted(sheet, text, [0], [0]))
    assert routes(shop) == {"A": ["Cut", "Drill"], "B": ["Cut"]}
    times = [step.times for job in shop.jobs for step in job.operations]
    assert times == [{"Lathe": 1.5}, {"Mill": 2}, {"Lathe": 0, "Mill": 3}]


@pytest.mark.parametrize("sheet", [JobRoutings, Jobs, Machines, Travel])
def test_copying_a_table_and_pasting_it_back_changes_nothing(sheet):
    shop = put(Jobs(replace(SHOP, start=datetime(2027, 1, 11, 6))), 1, "Job", '=A1\t"x"')
    table = sheet(shop, True)
    text = clipboard.copied(table, range(len(table.rows)), range(len(table.columns)))
    assert "\n=" not in text
    assert table.write(clipboard.pasted(table, text, [0], [0])) == shop


@pytest.mark.parametrize("text", ["soon", "infinity", "1e99", "1,200"])
def test_what_is_not_clearly_a_time_is_refused_with_its_place(text):
    with pytest.raises(Refusal, match=f'Shaft · 2, Mill: "{text}"'):
        put(JobRoutings(SHOP), 1, "Mill", text)


@pytest.mark.parametrize("mark", ["--", "－", "―", "−", "／", "n/a", "无", "✗"])
def test_a_paste_takes_the_same_marks_for_cannot_as_an_import(mark):
    sheet = JobRoutings(SHOP)
    shop = sheet.write(clipboard.pasted(sheet, f"3\t{mark}\n", [0], [2]))
    assert shop.jobs[0].operations[0].times == {"Lathe": 3}


def test_a_pasted_dash_clears_a_due_date():
    assert put(Jobs(SHOP), 0, "Due", "—").jobs[0].due is None


def test_a_fault_in_a_row_that_the_table_lacks_is_named_by_the_pasted_block():
    sheet = JobRoutings(SHOP)
    with pytest.raises(Refusal, match="Row 2 of what was pasted, Mill"):
        sheet.write(clipboard.pasted(sheet, "A\tCut\t1\t2\nA\tDrill\t3\t4o\n", [3], [0]))
    with pytest.raises(Refusal, match="New row, Mill"):
        put(sheet, 3, "Mill", "4o")


def test_a_block_that_is_too_wide_is_refused():
    with pytest.raises(Refusal, match="Nothing was pasted"):
        clipboard.pasted(Machines(SHOP), "a\tb\n", [0], [0])


def test_orders_follow_their_part_unless_begun_or_edited():
    shop = put(Jobs(SHOP, True), 0, "Part", "S-1")
    for row in (2, 3):
        shop = put(Jobs(shop, True), row, "Part", "S-1")
    assert [job.family for job in shop.jobs[2:]] == ["steel", "steel"]
    shop = put(JobRoutings(shop), 5, "Lathe", "9")
    shop = put(PartRoutings(shop), 0, "Lathe", "1")
    assert [job.operations[0].times["Lathe"] for job in shop.jobs if job.part] == [3, 1, 9]
    shop = put(PartRoutings(shop), 0, "Part", "S-2")
    assert [job.part for job in shop.jobs] == ["S-2", None, "S-2", "S-2"]
    assert Jobs(shop).remove([0, 2, 3])[0].parts == shop.parts
    assert not any(job.part for job in PartRoutings(shop).remove([0, 1])[0].jobs)


def test_a_plain_shop_shows_no_column_for_an_unused_rule(small_shop):
    assert [column.title for column in Jobs(small_shop).columns] == ["Job", "Operations"]
    assert [column.title for column in Machines(small_shop).columns] == ["Machine"]
    assert [column.title for column in JobRoutings(small_shop).columns] == [
        "Job",
        "Operation",
        "Lathe",
        "Mill",
    ]


def test_places_can_be_reordered_and_the_station_removed_but_not_a_machine():
    assert Travel(SHOP).move([0], 1)[0].transport.times == ((0, 5, 2), (4, 0, 6), (3, 7, 0))
    transport = Travel(SHOP).remove([0])[0].transport
    assert (transport.station, transport.return_to_station, transport.vehicle_starts) == (None, False, ())
    with pytest.raises(Refusal, match="Lathe"):
        Travel(SHOP).remove([1])


def test_the_matrix_is_mirrored_or_filled_from_positions():
    assert mirrored(SHOP.transport, from_above=True).times == ((0, 4, 6), (4, 0, 2), (6, 2, 0))
    assert mirrored(SHOP.transport, from_above=False).times == ((0, 5, 7), (5, 0, 3), (7, 3, 0))
    assert from_positions(SHOP.transport, 10, along_aisles=True).times[0] == (0, 3, 7)
    assert from_positions(SHOP.transport, 10, along_aisles=False).times[0] == (0, 3, 5)


@pytest.mark.parametrize(("sheet", "name"), [(Machines, "M3"), (Travel, "P4")])
def test_a_new_place_has_no_travel_times_until_they_are_typed(sheet, name):
    shop, _rows = sheet(SHOP).insert(len(sheet(SHOP).rows))
    assert shop.transport.times[3] == (None, None, None, 0)
    (problem,) = validate(shop)
    assert problem.cause == f'6 travel times are missing; the first is from "LU" to "{name}"'
    assert Travel(shop).locate(problem.path) == (0, 4)
    shop = Travel(shop).write([(3, 1, "0"), (3, 2, "8"), (3, 3, "9")])
    filled = gaps_mirrored(shop.transport)
    assert filled.times == ((0, 4, 6, 0), (5, 0, 2, 8), (7, 3, 0, 9), (0, 8, 9, 0))
    assert mirrored(shop.transport, from_above=True).times[3] == (0, 8, 9, 0)
    assert validate(replace(shop, transport=filled)) == []


def test_a_cleared_travel_time_stays_missing_through_a_save_and_a_change_of_unit(tmp_path):
    shop = Travel(SHOP).write([(1, 3, ""), (1, 2, "-")])
    assert convert_unit(shop, "s")[0].transport.times[1] == (300, 0, None)
    assert fingerprint(shop) != fingerprint(put(Travel(SHOP), 1, "Mill", "0"))
    save_project(Project(shop), tmp_path / "draft.json")
    assert load_project(tmp_path / "draft.json")[0].instance == shop
    with pytest.raises(InputError, match='from "Lathe" to "Mill" is missing'):
        load(tmp_path / "draft.json")


def test_shifts_and_setups_are_typed():
    shop = put(Shifts(put(Shifts(SHOP, 1), 0, "From", "730"), 1), 0, "Sat", "x")
    (shift,) = shop.machines[1].shifts
    assert (shift.begin, shift.days[-1]) == ("07:30", "sat")
    assert put(Setups(SHOP, 1), 0, "steel", "15").machines[1].setups == {"alloy": {"steel": 15}}


def test_converting_the_unit_scales_every_time_and_counts_the_rounded():
    seconds, rounded = convert_unit(SHOP, "s")
    assert (seconds.now, seconds.jobs[0].operations[1].pin.start, seconds.fixed_trips[1].end) == (
        480,
        1800,
        540,
    )
    assert (rounded, convert_unit(seconds, "min")[0]) == (0, SHOP)
    assert convert_unit(SHOP, "h")[1] > 0


def test_a_clock_time_kept_in_hours_is_the_same_in_minutes():
    hours = replace(SHOP, time_unit="h", start=datetime(2027, 1, 11, 6), now=8.983)
    assert convert_unit(hours, "min")[0].now == 8 * 60 + 59


def test_dates_become_numbers_when_the_start_goes():
    dated = put(Jobs(replace(SHOP, start=datetime(2027, 1, 11, 6))), 0, "Due", "2027/1/11 8:30")
    assert without_start(dated).jobs[0].due == 150
