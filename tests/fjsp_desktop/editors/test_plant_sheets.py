"""Work centres, workers, tools and links between jobs in the tables."""

from dataclasses import replace
from datetime import datetime

import pytest

from core.model.instance import DAYS, Actual, Instance, Job, Machine, Operation, Pin, Shift, Tool, Worker
from core.model.validation import validate
from core.planning.edits import change_operation
from fjsp_desktop.editors.changes.timebase import convert_unit
from fjsp_desktop.editors.grid import clipboard
from fjsp_desktop.editors.sheets import lists
from fjsp_desktop.editors.sheets.jobs import Jobs
from fjsp_desktop.editors.sheets.machines import Machines
from fjsp_desktop.editors.sheets.routings import JobRoutings, PartRoutings
from fjsp_desktop.editors.sheets.sheet import Refusal
from fjsp_desktop.editors.sheets.step_times import StepTimes
from fjsp_desktop.editors.sheets.tools import Tools
from fjsp_desktop.editors.sheets.where_columns import suits_list
from fjsp_desktop.editors.sheets.workers import Workers

TURN = Operation(
    {"Turning": 3, "L2": 4.5},
    number="10",
    per=100,
    fixed=6,
    wait=30,
    tool="Jig",
    fixed_by_machine={"Turning": 12},
    by_worker={"L1": {"A": 6}},
)
FIT = Operation({"Bench": 2}, number="10", after=["Shaft"])
PLANT = Instance(
    [
        Machine("L1", centre="Turning", shifts=[Shift(DAYS[:5], "06:00", "14:00")], overtime=[(600, 660)]),
        Machine("L2", centre="Turning"),
        Machine("Bench", centre="Bench"),
    ],
    [
        Job("Shaft", [TURN], quantity=50, customer="Dairy", details={"Drawing": "D-1"}),
        Job("Pump", [FIT]),
        Job("Crate", [Operation({"Bench": 1})], after=["Pump", "Shaft"]),
    ],
    start=datetime(2027, 1, 11, 6),
    workers=[Worker("A", ["Turning"]), Worker("B", ["L2", "Bench"])],
    tools=[Tool("Jig")],
)


def column(sheet, title):
    return [column.title for column in sheet.columns].index(title)


def put(sheet, rows, title, text):
    return sheet.write([(row, column(sheet, title), text) for row in rows])


def turn(shop):
    return shop.jobs[0].operations[0]


def as_list(shop):
    return JobRoutings(shop, True, True)


def test_a_plain_shop_has_none_of_the_columns(small_shop):
    titles = [[each.title for each in sheet(small_shop).columns] for sheet in (JobRoutings, Jobs, Machines)]
    assert titles == [["Job", "Operation", "Lathe", "Mill"], ["Job", "Operations"], ["Machine"]]
    assert not suits_list(small_shop) and suits_list(PLANT)
    assert suits_list(replace(small_shop, machines=(*small_shop.machines, *map(Machine, "abcdefghi"))))


@pytest.mark.parametrize("view", [True, False])
def test_a_step_is_copied_and_pasted_whole(view):
    sheet = JobRoutings(PLANT, False, view)
    columns = range(1, len(sheet.columns))
    for source, target, step in ((0, 2, TURN), (1, 0, FIT)):
        cells = clipboard.pasted(sheet, clipboard.copied(sheet, [source], columns), [target], [1])
        assert sheet.write(cells).jobs[target].operations == (step,)


def test_awkward_names_survive_a_list():
    names = ("Mill, big", '12" lathe', '"Old"', "a/b: c", " x", "车床、铣床")
    times = dict.fromkeys(names, 1.5)
    assert lists.parse_names(lists.format_names(names), ()) == names
    assert lists.parse_times(lists.format_times(times), ()) == times
    by_worker = dict.fromkeys(names, times)
    assert lists.parse_worker_times(lists.format_worker_times(by_worker), (), ()) == by_worker
    assert lists.parse_names("l1，l2;", ["L1", "L2"]) == ("L1", "L2")


def test_where_and_time_are_typed_apart():
    sheet = as_list(PLANT)
    assert put(sheet, [1], "Where", "l1, L2").jobs[1].operations[0].times == {"L1": 2, "L2": 2}
    assert sheet.warnings == []
    assert turn(put(sheet, [0], "Where", "L1, L2, Bench")).times == {"L1": 3, "L2": 4.5, "Bench": 3}
    assert sheet.warnings == ["Now give the time on L1, Bench."]
    assert turn(put(sheet, [0], "Time", "1,5 / 2")).times == {"Turning": 1.5, "L2": 2}
    for title, text in (("Time", "1/2/3"), ("Fixed by machine", "L1 20"), ("Time by worker", "A: 3")):
        with pytest.raises(Refusal, match=title):
            put(sheet, [0], title, text)


def test_the_grid_never_shows_a_dash_for_a_machine_that_its_centre_covers():
    sheet = JobRoutings(PLANT)
    assert [sheet.text(0, column(sheet, name)) for name in ("Turning", "L1", "L2")] == ["3", "(3)", "4.5"]
    with pytest.raises(Refusal, match="Every machine"):
        put(sheet, [0], "L1", "-")


@pytest.mark.parametrize(
    ("make", "row", "title", "text"),
    [
        (as_list, 1, "Where", "Nowhere"),
        (as_list, 1, "Time", "-1"),
        (as_list, 0, "Per", "0"),
        (as_list, 0, "Wait", "-1"),
        (as_list, 0, "Tool", "Die"),
        (as_list, 1, "Waits for", "Nothing"),
        (as_list, 0, "Waits for", "Shaft"),
        (as_list, 0, "Fixed by machine", "L9: 1"),
        (as_list, 0, "Time by worker", "L1 / B: 1"),
        (as_list, 0, "Pieces done", "51"),
        (Jobs, 2, "Waits for", "Nothing"),
        (Workers, 1, "Works on", "Nowhere"),
        (Tools, 0, "Count", "0"),
    ],
)
def test_a_problem_leads_to_its_cell(make, row, title, text):
    shop = put(make(PLANT), [row], title, text)
    [problem] = validate(shop)
    assert make(shop).locate(problem.path) == (row, column(make(shop), title))


@pytest.mark.parametrize("make", [Jobs, JobRoutings])
def test_jobs_that_wait_follow_a_rename_and_are_released_with_a_warning(make):
    shop = put(make(PLANT), [0], "Job", "Axle")
    assert (shop.jobs[1].operations[0].after, shop.jobs[2].after) == (("Axle",), ("Pump", "Axle"))
    sheet = make(PLANT)
    shop, _rows = sheet.remove([0])
    assert (shop.jobs[0].operations[0].after, shop.jobs[1].after) == ((), ("Pump",))
    assert sheet.warnings == ["No longer waiting for Shaft: Pump, Crate."]


def test_a_centre_is_renamed_or_dissolved_without_changing_any_routing():
    shop = Machines(PLANT).rename_centre("Turning", "Lathes")
    assert (turn(shop).times, turn(shop).fixed_by_machine) == ({"Lathes": 3, "L2": 4.5}, {"Lathes": 12})
    assert shop.workers[0].machines == ("Lathes",) and validate(shop) == []
    shop = put(Machines(PLANT), [0, 1], "Work centre", "")
    assert (turn(shop).times, shop.workers[0].machines) == ({"L1": 3, "L2": 4.5}, ("L1", "L2"))
    for row, title, text in ((0, "Machine", "Turning"), (0, "Work centre", "L2")):
        with pytest.raises(Refusal, match="both a machine and a work centre"):
            put(Machines(PLANT), [row], title, text)


def test_a_centres_last_machine_leaves_a_problem_and_not_another_routing():
    sheet = Machines(change_operation(PLANT, "Shaft", 1, times={"Turning": 3, "Bench": 9}))
    shop, _rows = sheet.remove([0, 1])
    assert (
        turn(shop).times == {"Turning": 3, "Bench": 9}
        and "No machine is left in Turning" in sheet.warnings[0]
    )
    assert JobRoutings(shop).text(0, column(JobRoutings(shop), "Turning")) == "3" and validate(shop)


def test_a_machine_is_renamed_and_duplicated_with_its_workers():
    shop = put(Machines(PLANT), [0], "Machine", "Old")
    assert turn(shop).by_worker == {"Old": {"A": 6}} and validate(shop) == []
    shop = put(Machines(PLANT), [2], "Machine", "Bench 1")
    assert shop.jobs == PLANT.jobs and shop.machines[2].centre == "Bench" and validate(shop) == []
    shop, _rows = Machines(PLANT).duplicate([0, 1, 2])
    assert turn(shop).by_worker["L1 (2)"] == {"A": 6} and turn(shop).times["L2 (2)"] == 4.5
    assert [machine.name for machine in shop.machines if machine.centre == "Bench"] == ["Bench 1", "Bench 2"]
    assert {"L2 (2)", "Bench"} < set(shop.workers[1].machines) and validate(shop) == []


def test_a_worker_is_renamed_everywhere_and_never_removed_silently():
    marked = change_operation(
        PLANT, "Shaft", 1, pin=Pin("L1", worker="A"), actual=Actual("L1", 0, worker="A")
    )
    step = turn(put(Workers(marked), [0], "Worker", "Z"))
    assert (step.pin.worker, step.actual.worker, step.by_worker) == ("Z", "Z", {"L1": {"Z": 6}})
    assert turn(Workers(PLANT).duplicate([0])[0]).by_worker == {"L1": {"A": 6, "A (2)": 6}}
    sheet = Workers(PLANT)
    shop, _rows = sheet.remove([0])
    assert [problem.cause for problem in validate(shop)] == ['there is no worker "A"']
    assert sheet.warnings[0] == "Now planned as needing no worker: L1." and "Shaft" in sheet.warnings[1]


def test_a_tool_is_renamed_and_removed():
    sheet = Tools(PLANT)
    assert turn(put(sheet, [0], "Tool", "Vice")).tool == "Vice"
    assert turn(sheet.remove([0])[0]).tool is None and sheet.warnings == [
        "Steps of Shaft no longer need Jig."
    ]


def test_a_copy_keeps_everything_but_progress():
    shop, _rows = Jobs(change_operation(PLANT, "Shaft", 1, pieces_done=5)).duplicate([0])
    assert shop.jobs[1] == replace(PLANT.jobs[0], name="Shaft (2)")


def test_an_order_follows_its_part_and_keeps_its_own_components():
    shop = put(Jobs(put(Jobs(PLANT, True), [0], "Part", "S"), True), [1], "Part", "P")
    assert [part.operations for part in shop.parts] == [(TURN,), (replace(FIT, after=()),)]
    shop = put(PartRoutings(shop), [1], "Wait", "5")
    assert shop.jobs[1].operations == (replace(FIT, wait=5),)
    shop, _rows = PartRoutings(PartRoutings(shop).insert(2)[0]).remove([1])
    assert shop.jobs[1].after == ("Shaft",)


def test_another_unit_reaches_the_new_times():
    shop, rounded = convert_unit(PLANT, "h")
    step = turn(shop)
    assert (step.wait, step.fixed_by_machine, step.by_worker) == (0.5, {"Turning": 0.2}, {"L1": {"A": 0.1}})
    assert (step.per, shop.machines[0].overtime, rounded) == (100, ((10, 11),), 0)


def test_a_steps_times_by_machine_and_worker_as_a_table():
    sheet = StepTimes(PLANT)
    cells = [[sheet.row_name(row), *(sheet.text(row, at) for at in range(4))] for row in range(3)]
    assert cells == [
        ["Turning", "3", "12", "–", "–"],
        ["L1", "(3)", "(12)", "6", "–"],
        ["L2", "4.5", "(12)", "(4.5)", "(4.5)"],
    ]
    assert turn(put(sheet, [2], "B", "4")) == replace(TURN, by_worker={"L1": {"A": 6}, "L2": {"B": 4}})
