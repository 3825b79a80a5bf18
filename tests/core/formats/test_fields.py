"""Finding each field's column, the guesses that are questions, and the rows that are left out."""

import csv
from datetime import datetime
from random import Random

import pytest

import core
from core.formats.files import load_project, save_project
from core.formats.guesses import NONE
from core.formats.importer import import_files
from core.formats.profiles import save_profile
from core.formats.tables.column_choice import with_answer
from core.model.project import Project
from fjsp_desktop.cli.main import main
from tests.support.imports import imported, minutes, questions, read, refusal, text_file, workbook

START = "2027-03-01T06:00"


def foreign_export(path, seed):
    """Thirty orders under headers that mean nothing, among decoys. Gives the main headers and the minutes."""
    dice = Random(seed)
    centres = dice.choice([["Hermle", "Okuma", "Trumpf", "Zeiss", "Amada"], ["4010", "4020", "4110", "5200"]])
    rows, jobs = [], []
    for order in range(30):
        about = {"job": f"{7000 + 3 * order}", "client": dice.choice("ABC") * 4, "item": f"X-{order % 9}"}
        about |= {"plant": "P1", "issued": f"2027-02-{dice.randint(10, 28)}", "price": dice.randint(100, 900)}
        times = [dice.randint(3, 400) / 4 for _step in range(dice.randint(2, 5))]
        jobs.append(" > ".join(f"{time:g}" for time in times))
        for step, time in enumerate(times, 1):
            decoys = {
                "row": len(rows) + 1,
                "tick": dice.choice(["TRUE", "FALSE"]),
                "key": f"K{dice.random():.6f}",
            }
            rows.append(about | decoys | {"number": 10 * step, "centre": dice.choice(centres), "time": time})
    columns = dice.sample(list(rows[0]), len(rows[0]))
    headers = {column: "".join(dice.sample("bcfgjkvwxz", 6)) for column in columns}
    with open(path, "w", newline="") as file:
        csv.writer(file).writerows([headers.values(), *([row[each] for each in columns] for row in rows)])
    return headers, " | ".join(jobs)


@pytest.mark.parametrize("seed", range(12))
def test_the_cells_suggest_the_columns_and_four_options_are_enough(seed, tmp_path):
    path = tmp_path / "export.csv"
    headers, expected = foreign_export(path, seed)
    reading = import_files([path], {"other_columns": "ignore"})
    [table] = reading.tables
    first = {role: table.headers[table.column(role)] for role in ("job", "step", "machine", "time")}
    assert list(first.values()) == [headers[role] for role in ("job", "number", "centre", "time")]
    assert reading.guesses.questions(), "leaving columns out confirms no guess"
    options = [f"--column={headers[role]}={role}" for role in ("job", "number", "centre", "time")]
    assert main(["convert", str(path), str(tmp_path / "shop.json"), *options]) == 0
    assert minutes(core.load(tmp_path / "shop.json")) == expected


def test_a_tidy_table_in_an_unknown_language_needs_no_question(tmp_path):
    text = "Vrsta,Kesto,Alan,Mezo\nHermle,7.5,20,A\nOkuma,4,10,A\nOkuma,3,10,B\nHermle,9,20,B\n"
    assert minutes(read(text_file(tmp_path, text))) == "4 > 7.5 | 3 > 9"


@pytest.mark.parametrize("cells", [("TRUE", "FALSE"), ("2027-03-01", "2027-03-02")])
def test_the_cells_veto_a_header(cells, tmp_path):
    path = text_file(tmp_path, "Job,Op,Machine,Zx,Time\nA,1,{},Lathe,4\nA,2,{},Mill,5\n".format(*cells))
    reading = import_files([path], {"other_columns": "ignore"})
    assert [machine.name for machine in reading.valid_instance().machines] == ["Lathe", "Mill"]


def test_a_field_can_be_said_to_have_no_column(tmp_path):
    path = text_file(tmp_path, "Order,Seq,Machine,Time,Due\nA,2,Saw,4,9\nA,1,Mill,5,9\n")
    out = tmp_path / "shop.json"
    options = ["--column", "none=number", "--column", "none=due", "--other-columns", "ignore"]
    assert main(["convert", str(path), str(out), *options]) == 0
    assert minutes(core.load(out)) == "4 > 5" and core.load(out).jobs[0].due is None
    assert minutes(import_files([path], profile=load_project(out)[0].import_profile).instance) == "4 > 5"


def test_an_answer_overturns_those_that_it_contradicts():
    answers = with_answer({"column:T!A": "centre", "column:U!A": "machine"}, "machine_column:T", "C")
    assert answers == {"column:U!A": "machine", "column:T!C": "machine"}
    answers = with_answer(with_answer({}, "due_column:T", NONE), "column:T!B", "due")
    assert with_answer(answers, "column:T!D", "due") == {"column:T!D": "due"}


@pytest.mark.parametrize(
    ("text", "key", "answer", "expected"),
    [
        ("Job,Step,Saw,Mill\nA,1,3,0\nA,2,0,4\nB,1,2,\n", "cannot", "0", "3 > 4 | 2"),
        ("Job,Machine,Min/pc,Quantity\nA,Saw,2,500\nB,Saw,2,\n", "bad_rows", "fill", "1000 | 2"),
        ("Job,Machine,Run time,Due\nA,Saw,0.5,2027-03-01 12:00\n", "time_unit", "h", "30"),
        ("Job,Machine,Setup,Run Hrs/Pc\nA,Saw,30,1\n", "time_unit", "min", "90"),
        ("Job,Machine,Time (min),Quantity\nA,Saw,120,20\n", "basis", "lot", "120"),
        ("Job,Machine,Time,Priority\nA,Saw,5,1\nB,Saw,6,3\n", "priority", "rank", "5 | 6"),
        (
            "Job,Machine,Hours,Insumo\nA,Saw,1,Nut\nA,Saw,1,Bolt\nA,Mill,2,Oil\n",
            "repeats",
            "once",
            "60 > 120",
        ),
        ("Job,Step,Machine,Time\nA,1,Saw/Drill,4\n", "layout", "lists", "4/4"),
        ("Job,Step,Machine,Setup hrs,Total hrs\nA,1,Saw,1,3\n", "column", "ignore", "180"),
        ("Job,Step,Machine,Time,Weight\nA,1,Saw,4,250\n", "column", "ignore", "4"),
    ],
)
def test_a_guess_that_changes_the_plan_is_asked_once(text, key, answer, expected, tmp_path):
    path = text_file(tmp_path, text)
    [question] = imported([path], {"start": START}).guesses.questions()
    assert question.key.partition(":")[0] == key and answer in question.options
    reading = imported([path], {"start": START, question.key: answer})
    assert minutes(reading.valid_instance()) == expected
    tomorrow = text_file(tmp_path, text, "tomorrow.csv")
    assert minutes(import_files([tomorrow], {"start": START}, profile=reading.profile).instance) == expected


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("Order,Machine,Weight [to],Hours\n1,K,4,5\n2,K,2,3", "column"),
        ("Job,WC,Hours,Customer Wants,Raw Stock Due\n1,C,1,2027-03-19,2027-03-02", "due_column"),
        ("Order,Machine,Minutes\n5001/10,S,6\n5001/20,F,31\n5002/10,S,9", "step_in_order"),
        ("Traveler,Item,Machine,Hours\nX1,Hub,Lathe,2\nX2,Hub,Lathe,4\nX3,Pin,Drill,1", "job_column"),
        ("Job,Machine,Hours,Sq\nA,Booth,1,35\nA,Saw,1,10\nB,Mill,2,25\nB,Saw,3,10", "step_column"),
        ("Job,Step,Machine,Minutes,Allowed wait (min)\nA,1,M,10,20", "column"),
        ("Job,Order Release,Machine,Hours\n1,1,Saw,2\n2,3,Saw,3", "column"),
        ("Order,Machine,Qty,Heads,Pcs/Man Hour\nS1,L1,800,4,100\nS2,L2,450,2,150", "crew_column"),
        ("Job,Machine,Hours,Due week\nA,Saw,1,2712", "column"),
        ("WO,Machine,Hours\n1,P1,2\n,P2,16\n2,P3,3.5\n,L3,16", "blank_order"),
    ],
)
def test_leaving_columns_out_settles_no_doubt(text, key, tmp_path):
    asked = questions(text_file(tmp_path, text), other_columns="ignore", start=START)
    assert [each.partition(":")[0] for each in asked] == [key]


def test_a_route_card_is_one_order_under_any_header(tmp_path):
    assert minutes(read(text_file(tmp_path, "Nr,Machine,Minutes\n10,SAW,30\n20,MILL,150\n"))) == "30 > 150"


def test_a_workbook_keeps_the_goal_that_was_chosen(tmp_path):
    shop = text_file(tmp_path, "Job,Machine,Time,Due\nA,Saw,4,9\n")
    chosen = Project(read(shop), settings=core.Settings(objective="makespan"))
    save_project(chosen, tmp_path / "shop.json")
    assert main(["convert", str(tmp_path / "shop.json"), str(tmp_path / "shop.xlsx")]) == 0
    core.save(core.load(tmp_path / "shop.xlsx"), tmp_path / "again.xlsx")
    assert main(["convert", str(tmp_path / "again.xlsx"), str(tmp_path / "again.json")]) == 0
    assert load_project(tmp_path / "again.json")[0].settings.objective == "makespan"


def test_distances_need_a_speed(tmp_path):
    text = (
        "Job,Step,Machine,Time (min)\nA,10,Saw,5\nA,20,Mill,5\n\nDistances\n,Saw,Mill\nSaw,0,120\nMill,90,0\n"
    )
    path = text_file(tmp_path, text)
    assert questions(path) == ["agv_speed"]
    assert read(path, agv_speed="60").transport.times == ((0, 2), (1.5, 0))
    assert read(path, agv_speed="none").transport.times == ((0, 120), (90, 0))


def test_a_bare_travel_matrix_needs_an_order_of_the_machines(tmp_path):
    routings = text_file(tmp_path, "Job,Step,Machine,Time\nA,1,Saw,5\nA,2,Mill,5\n")
    assert "write their names" in refusal(routings, text_file(tmp_path, "0,1\n2,0\n", "travel.csv"))


def test_a_program_answers_by_a_profile_or_directly(tmp_path):
    path = text_file(tmp_path, "Job,Machine,Time (min),Quantity\nA,Saw,120,20\n")
    with pytest.raises(core.InputError, match="'basis:shop': 'lot'"):
        core.load(path)
    assert minutes(core.load(path, answers={"basis": "lot"})) == "120"
    save_profile(import_files([path], {"basis": "lot"}).profile, tmp_path / "erp.json")
    with pytest.warns(UserWarning, match="whole quantity"):
        assert minutes(core.load(path, profile=tmp_path / "erp.json")) == "120"


def test_a_step_repeated_for_its_components_is_one_step(tmp_path):
    text = (
        "Order,Op,Machine,Hours,Component,Qty per\nA,10,Saw,1,Nut,4\nA,10,Saw,1,Bolt,2\nA,20,Mill,2,Oil,1\n"
    )
    assert minutes(read(text_file(tmp_path, text))) == "60 > 120"


BAD = "Order,Op,Machine,Hours\nA,10,Saw,1\nB,10,Saw,2\n,20,Mill,\n,30,Saw,3\nC,10,Mill,4\n"


def test_a_bad_row_is_set_aside_with_its_order_once_that_is_confirmed(tmp_path):
    path = text_file(tmp_path, BAD)
    reading = import_files([path])
    assert reading.instance is None and minutes(reading.provisional) == "60 | 240"
    skipped = import_files([path], {"bad_rows": "skip"})
    assert (minutes(skipped.instance), skipped.set_aside) == ("60 | 240", {"B"})
    assert "Row 4, column Hours: the cell is empty" in skipped.guesses.notes
    assert minutes(read(path, bad_rows="fill")) == "60 | 120 > 0 > 180 | 240"


def test_a_profile_does_not_cover_a_new_kind_of_fault(tmp_path):
    profile = import_files([text_file(tmp_path, BAD)], {"bad_rows": "skip"}).profile
    assert questions(text_file(tmp_path, BAD + "D,10,Saw,\n"), profile=profile) == []
    assert questions(text_file(tmp_path, BAD + "D,10,,1\n"), profile=profile) == ["bad_rows:routings Machine"]


def test_many_bad_rows_are_grouped_by_cause(tmp_path, capsys):
    rows = [f"W{at},10,Saw,{['1', '', 'tbd'][at % 3]}" for at in range(900)]
    path = text_file(tmp_path, "\n".join(["Order,Op,Machine,Hours", *rows]))
    command = ["convert", str(path), str(tmp_path / "shop.json")]
    assert main(command) == 2
    said = capsys.readouterr().err
    assert "600 rows cannot be used" in said and said.count("The same in 297 more rows") == 2
    assert said.count("Settle it with --bad-rows") == 1
    assert main([*command, "--bad-rows", "skip"]) == 0
    assert len(core.load(tmp_path / "shop.json").jobs) == 300


def test_setting_aside_reaches_the_other_tables(tmp_path):
    sheets = {
        "Routings": [["Order", "Op", "Machine", "Min/pc"], *([name, 10, "Saw", 1] for name in "ABCDE")],
        "Orders": [
            ["Order", "Qty", "Parent order", "Status"],
            ["A", 2, None, "Open"],
            ["B", "many", "C", "Open"],
            ["C", 4, None, "Open"],
            ["D", 5, None, "Closed"],
            ["E", 6, None, "Open"],
        ],
        "Downtime": [["Machine", "From", "To"], ["Lathe", 0, 5], [None, 7, 9], ["Saw", 1, 2]],
    }
    sheets["Routings"][4][3] = "#REF!"  # its order is closed, so this is no fault
    reading = import_files([workbook(tmp_path, sheets)], {"bad_rows": "skip"})
    assert (minutes(reading.valid_instance()), reading.set_aside) == ("2 | 6", {"B", "C"})
    assert reading.instance.machines[0].downtime == ((1, 2),)


def test_when_no_row_is_usable_the_reading_is_refused_with_a_way_on(tmp_path, capsys):
    path = text_file(tmp_path, "Order,Op,Machine,Hours,Zx\nA,10,Saw,-1,2\n")
    assert (
        main(["convert", str(path), str(tmp_path / "a.json"), "--bad-rows", "skip", "--column", "Zx=ignore"])
        == 2
    )
    assert "name its role with --column" in capsys.readouterr().err


def test_a_filter_keeps_only_some_rows_and_is_kept_in_the_profile(tmp_path):
    text = "Order,Op,Machine,Hours,Area\nA,10,Saw,1,North\n,20,Mill,2,\nB,10,Saw,,South\nC,10,Saw,4,East\n"
    reading = import_files([text_file(tmp_path, text)], {"only:Area": "north,East"})
    assert minutes(reading.valid_instance()) == "60 > 120 | 240"
    again = import_files([text_file(tmp_path, text, "again.csv")], profile=reading.profile)
    assert minutes(again.valid_instance()) == "60 > 120 | 240"
    assert "the column has: North" in refusal(text_file(tmp_path, text), **{"only:Area": "West"})


def test_a_filter_on_the_orders_takes_their_steps_too(tmp_path):
    routings = text_file(tmp_path, "Order,Op,Machine,Min/pc\nA,10,Saw,1\nB,10,Saw,2\n")
    orders = text_file(tmp_path, "Order,Qty,Planner\nA,3,JK\nB,4,LM\n", "orders.csv")
    assert minutes(read(routings, orders, **{"only:Planner": "LM"})) == "8"


def test_an_added_file_is_never_dropped_with_a_note(tmp_path):
    routings = text_file(tmp_path, "Job,Op,Machine,Hours\nA,1,Saw,4\n")
    days = text_file(tmp_path, "Paiva,Syy\n2027-03-02,Kevat\n2027-03-05,Muu\n", "vapaat.csv")
    [question] = import_files([routings, days], {"other_columns": "ignore"}).guesses.questions()
    assert next(iter(question.options)) == "downtime"
    shop = read(routings, days, start=START, **{question.key: "downtime"})
    assert shop.machines[0].downtime[0] == (datetime(2027, 3, 2), datetime(2027, 3, 3))


def test_a_database_writes_midnight_after_a_day(tmp_path):
    text = "Job,Machine,Hours,Due\nA,Saw,4,2027-03-04 00:00:00\nB,Saw,5,2027-03-05 00:00:00\n"
    holidays = "Name,Holiday start,Holiday end\nFair,2027-03-02 00:00:00,2027-03-02 00:00:00\n"
    shop = read(text_file(tmp_path, text), text_file(tmp_path, holidays, "days.csv"), start=START)
    assert shop.jobs[0].due == datetime(2027, 3, 4, 23, 59)
    assert shop.machines[0].downtime == ((datetime(2027, 3, 2), datetime(2027, 3, 3)),)


def test_a_status_in_letters_is_asked_about_even_once_the_main_fields_are_named(tmp_path):
    path = text_file(tmp_path, "Aa,Bb,Cc,Dd,Ee\nA,1,Saw,4,C\nA,2,Mill,5,O\n")
    roles = {
        f"column:{header}": role
        for header, role in zip("ABCD", ("job", "number", "centre", "time"), strict=True)
    }
    assert questions(path, **roles) == ["column:shop!E"]
