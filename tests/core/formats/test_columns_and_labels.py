"""Columns that compete for a role, and jobs and steps that have no column of their own."""

import pytest

from tests.support.imports import read, refusal, routings, text_file

SHOP = [[{1: 4, 2: 5}, {2: 7, 3: 9}], [{3: 6}, {1: 8}]]
STEPS = [(1, 1, "4,5,-"), (1, 2, "-,7,9"), (2, 1, "-,-,6"), (2, 2, "8,-,-")]


def wide(header, pattern):
    return "\n".join([header, *(pattern.format(*step) for step in STEPS)]) + "\n"


def long(header, pattern):
    rows = [
        pattern.format(f"J{job},{step}", f"M{machine}", time)
        for job, steps in enumerate(SHOP, 1)
        for step, times in enumerate(steps, 1)
        for machine, time in times.items()
    ]
    return "\n".join([header, *rows]) + "\n"


SEQUENCE = "A,M1(4)/M2(5),M2(7)/M3(9),\nB,M3(6),M1(8),-\n"
SAME = {
    "transport time": long("Job,Op,Machine,Transport time,Processing time", "{},{},60,{}"),
    "move time": long("Job,Op,Machine,Move time,Cutting time", "{},{},60,{}"),
    "运输时间": long("工件,工序,机器,运输时间,加工时间", "{},{},60,{}"),
    "work centre": long("Job,Op,Work centre,Machine,Time", "{},Cell,{},{}"),
    "batch": long("Batch,Job,Op,Machine,Time", "10,{},{},{}"),
    "plant": long("Plant,Material,Op,Machine,Time", "P1,{},{},{}"),
    "任务 as the step": long("工件,任务,机器,时间", "{},{},{}"),
    "best time": wide("Job,Op,M1,M2,M3,Best time", "J{},{},{},4"),
    "units under no label": wide(",,Lathe,Mill,Drill\n,,min,min,min", "J{},{},{}"),
    **{
        label: wide("Operation,M1,M2,M3", label + ",{}")
        for label in ("O({};{})", "工件{}工序{}", "Job {} Operation {}", "{}0{}", "{}{}")
    },
    "predecessor": wide("Job,Op,Predecessor,M1,M2,M3", "J{0},{1},{1},{2}").replace(",1,1,", ",1,-,"),
    "subscripts": "Op,M1,M2,M3\nO₁₁,4,5,-\nO₁₂,-,7,9\nO₂₁,-,-,6\nO₂₂,8,-,-\n",
    "letters": "Op,M1,M2,M3\nA1,4,5,-\nA2,-,7,9\nB1,-,-,6\nB2,8,-,-\n",
    "a skipped number": "Op,M1,M2,M3\nO11,4,5,-\nO13,-,7,9\nO21,-,-,6\nO22,8,-,-\n",
    "from zero": "Op,M1,M2,M3\nO00,4,5,-\nO01,-,7,9\nO10,-,-,6\nO11,8,-,-\n",
    "headings": "Op,M1,M2,M3\nShaft,,,\n10,4,5,-\n20,-,7,9\nGear,,,\n10,-,-,6\n20,8,-,-\n",
    **{
        header: f"{header}\n{SEQUENCE}"
        for header in ("Job,Op 1,Op 2,Op 3", "工件,工序1,工序2,工序3", ",O1,O2,O3")
    },
}


@pytest.mark.parametrize("kind", SAME)
def test_the_same_shop(kind, tmp_path):
    assert routings(read(text_file(tmp_path, SAME[kind]))) == SHOP


def test_labels_with_ten_jobs_of_ten_steps(tmp_path):
    rows = "".join(f"O{job}{step},{job},{step}\n" for job in range(1, 11) for step in range(1, 11))
    expected = [[{1: job, 2: step} for step in range(1, 11)] for job in range(1, 11)]
    assert routings(read(text_file(tmp_path, "Op,M1,M2\n" + rows))) == expected


def test_job_1_and_job_2_are_not_two_steps(tmp_path):
    shop = read(text_file(tmp_path, ",M1,M2\nJob 1,3,-\nJob 2,-,4\n"))
    assert [job.name for job in shop.jobs] == ["Job 1", "Job 2"]


def test_a_blank_step_is_not_a_heading(tmp_path):
    text = "Op,M1,M2\nShaft,,\nOp 1,4,\nOp 2,,\nOp 3,,5\n"
    assert 'Row 4: no machine can do step 2 of "Shaft"' in refusal(text_file(tmp_path, text))


def test_a_rate_is_turned_into_a_time(tmp_path):
    shop = read(text_file(tmp_path, "Job,Qty,Op,Machine,Pieces per hour\nA,21,1,Saw,7\n"))
    assert (shop.time_unit, shop.jobs[0].operations[0].length("Saw", 21)) == ("h", 3000)


@pytest.mark.parametrize(
    ("text", "question"),
    [
        (wide("Job,Op,M1,M2,M3,Scrap", "J{0},{1},{2},{1}"), "no machine at all"),
        (wide("Job,Op,M1,M2,M3,Scrap", "J{0},{1},{2},{1}").replace("-", "999"), "no machine at all"),
        (long("Job,Op,Machine,Cutting time,Oven time", "{},{},{},1"), 'which column has "Time"'),
    ],
)
def test_a_doubtful_column_is_asked_about(text, question, tmp_path):
    path = text_file(tmp_path, text)
    assert question in refusal(path)
    answer = {"column:Scrap": "ignore", "column:Cutting time": "time"}
    assert routings(read(path, **answer)) == SHOP


def test_a_number_for_each_job_is_not_taken_for_a_machine(tmp_path):
    text = "Job,Op,Ident,Saw,Mill\nA,1,47,3,-\nA,2,47,-,2\nA,3,47,1,1\nB,1,48,3,-\nB,2,48,-,2\n"
    assert "no machine at all" in refusal(text_file(tmp_path, text))


def test_one_list_for_a_job_may_be_choices_or_steps(tmp_path):
    path = text_file(tmp_path, "Job,Machines,Times\nA,M1/M2,3/4\nB,M2/M1,1/2\n")
    assert "steps that follow each other" in refusal(path)
    assert routings(read(path, layout="sequence")) == [[{1: 3}, {2: 4}], [{2: 1}, {1: 2}]]
    assert routings(read(path, layout="lists")) == [[{1: 3, 2: 4}], [{2: 1, 1: 2}]]


@pytest.mark.parametrize(
    "header",
    [
        "Delivered qty,Order qty,Confirmed delivery",
        "Amount,Qty,Completion date",
        "Scrap qty,Planned qty,Due",
        "已交付数量,计划数量,要求完成日期",
    ],
)
def test_an_order_takes_the_columns_that_are_meant(header, tmp_path):
    orders = text_file(tmp_path, f"Job,{header}\nJ1,2,5,90\nJ2,3,6,80\n", "orders.csv")
    shop = read(text_file(tmp_path, SAME["batch"]), orders, basis="piece")
    assert [(job.quantity, job.due) for job in shop.jobs] == [(5, 90), (6, 80)]


@pytest.mark.parametrize(("corner", "there"), [("From\\To", 1), ("To\\From", 3)])
def test_the_corner_says_which_way_a_matrix_goes(corner, there, tmp_path):
    travel = text_file(tmp_path, f"{corner},M1,M2,M3\nM1,0,1,2\nM2,3,0,4\nM3,5,6,0\n", "travel.csv")
    assert read(text_file(tmp_path, SAME["batch"]), travel).transport.times[0][1] == there


def test_choosing_the_other_column_of_times_settles_the_question(tmp_path):
    path = text_file(tmp_path, long("Job,Op,Machine,Oven time,Cutting time", "{},{},1,{}"))
    assert routings(read(path, **{"column:Cutting time": "time"})) == SHOP


@pytest.mark.parametrize("labels", ["10 20 30", "Op10 Op11 Op20", "101 102 103", "Turn1 Turn2 Mill1"])
def test_the_steps_of_one_job_are_not_parted(labels, tmp_path):
    text = "Op,M1,M2\n" + "".join(f"{label},3,-\n" for label in labels.split())
    assert [len(job.operations) for job in read(text_file(tmp_path, text)).jobs] == [3]
