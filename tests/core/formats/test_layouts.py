"""One small shop, typed in many ways; and tables that must be refused rather than misread."""

import pytest

from core.formats.importer import import_files
from tests.support.imports import read, refusal, routings, text_file

SHOP = [[{1: 4, 2: 5}, {2: 7.5, 3: 9}], [{3: 6}, {1: 8}]]
BODY = "J1,1,4,5,-\nJ1,2,-,7.5,9\nJ2,1,-,-,6\nJ2,2,8,-,-\n"
WIDE = "Job,Operation,M1,M2,M3\n" + BODY
CHOICES = [
    ("J1", 1, "M1", 4),
    ("J1", 1, "M2", 5),
    ("J1", 2, "M2", 7.5),
    ("J1", 2, "M3", 9),
    ("J2", 1, "M3", 6),
    ("J2", 2, "M1", 8),
]


def long(header, pattern="{},{},{},{}"):
    return "\n".join([header, *(pattern.format(*choice) for choice in CHOICES)]) + "\n"


SAME = {
    **{
        f"cannot {mark}": WIDE.replace("-", mark)
        for mark in (
            "/",
            "x",
            "X",
            "×",
            "",
            "–",
            "--",
            "N/A",
            "0",
            "0.0",
            "99",
            "999",
            "1000",
            "9999",
            "-1",
            "∞",
        )
    },
    "upper case": WIDE.upper(),
    "spaces": WIDE.replace(",", "\xa0, "),
    "quoted": "\n".join('"' + line.replace(",", '","') + '"' for line in WIDE.split()),
    "excel's sep line": "sep=;\n" + WIDE.replace(",", ";"),
    "decimal commas and tabs": WIDE.replace(",", "\t").replace(".", ","),
    "spaces between": WIDE.replace(",", "   "),
    "spaces, job left blank": (
        "Job Op M1 M2 M3\nJ1  1  4  5  -\n    2  -  7.5 9\nJ2  1  -  -  6\n    2  8  -  -\n"
    ),
    "markdown": "|Job|Op|M1|M2|M3|\n|---|---|---|---|---|\n" + BODY.replace(",", "|").replace("J", "|J"),
    "titles": "Routings, week 2\nPlant:,North,Date:,2027-01-11\n\n" + WIDE,
    "empty rows and columns": "\n\n"
    + "\n,,,,,,,\n".join(",," + line.replace(",", ",,", 3) for line in WIDE.split()),
    "footnote": WIDE + "\nA dash means that the machine cannot do it\n",
    "totals": WIDE + "Total,,12,12.5,15\n",
    "999, with a total and a closing remark": WIDE.replace("-", "999") + "Total,,12,,\nEnd of list\n",
    "labels, with a closing remark": ",M1,M2,M3\nO11,4,5,0\nO12,0,7.5,9\nO21,0,0,6\nO22,8,0,0\nEnd of list\n",
    "machines left of the jobs": "M1,M2,Job,Op,M3\n4,5,J1,1,-\n-,7.5,J1,2,9\n-,-,J2,1,6\n8,-,J2,2,-\n",
    "a row of units": WIDE.replace("M3\n", "M3\n,,min,min,(min)\n"),
    "numbered names": (
        "Name,Operation,M1,M2,M3\nA,20 Mill,-,7.5,9\nA,5 Turn,4,5,-\nB,1 Saw,-,-,6\nB,2 Saw,8,-,-\n"
    ),
    "machines called like headers": "Job,Op,J,Tool,O\n" + BODY,
    "a machine with setup in its name": "Job,Op,Saw,Setup bench,Mill\n" + BODY,
    "no steps, a quantity": "Job,Qty,Saw,Mill,Drill\nJ1,1,4,5,\nJ1,1,,7.5,9\nJ2,1,,,6\nJ2,1,8,,\n",
    "steps under No.": "Job,No.,Op,M1,M2,M3\nA,2,Cut,-,7.5,9\nA,1,Saw,4,5,-\nB,2,Saw,8,-,-\nB,1,Cut,-,-,6\n",
    "two big marks": WIDE.replace("-", "999", 3).replace("-", "9999"),
    "summary columns": "Job,Op,M1,M2,M3,Min,Max\n" + BODY.replace("\n", ",1,9\n"),
    "a numbered matrix below": "Job,Op,1,2,3\n" + BODY + "\nFrom/To,1,2,3\n1,0,1,1\n2,1,0,1\n3,1,1,0\n",
    "page headers": WIDE.replace("J2,1", "Job,Operation,M1,M2,M3\nJ2,1"),
    "rows in any order": "Job,Step,M1,M2,M3\nJ1,10,-,7.5,9\nj2,20,8,-,-\nJ2,3,-,-,6\nJ1,9,4,5,-\n",
    "two header rows": "Job,Operation,Processing time,,\n,,M1,M2,M3\n" + BODY,
    "two header rows, labels below": ",,Machines,,\nJob,Operation,M1,M2,M3\n" + BODY,
    "two Chinese header rows": "工件,工序,可选择的加工机器,,\n,,1,2,3\n" + BODY,
    "numbered machines": "Job,Op,1,2,3\n" + BODY,
    "machines called Machine": "Job No.,Op No.,Machine 1,Machine 2,Machine 3\n" + BODY,
    "Chinese machines": "工件编号,工序号,机器1,机器2,机器3\n" + BODY,
    "bilingual": "工件 Job,工序 Operation,M1,M2,M3\n" + BODY,
    "unknown language": "Commessa,Fase,Tornio,Fresa,Trapano\n" + BODY,
    "no header": BODY,
    "no header, blanks": BODY.replace("-", ""),
    "numbers for jobs": "Job\tOp\tM1\tM2\tM3\n" + BODY.replace("J", "").replace("-", "0").replace(",", "\t"),
    "job on a row of its own": "Job,Op,M1,M2,M3\nJ1,,,,\n,1,4,5,-\n,2,-,7.5,9\nJ2,,,,\n,1,-,-,6\n,2,8,-,-\n",
    "named steps": (
        "Job,Operation,M1,M2,M3\nJ1,Turn,4,5,-\nJ1,Drill 8,-,7.5,9\nJ2,Drill 8,-,-,6\nJ2,Drill 5,8,-,-\n"
    ),
    "no steps": "Job,Lathe,Mill,Drill\nJ1,4,5,-\nJ1,-,7.5,9\nJ2,-,-,6\nJ2,8,-,-\n",
    "row numbers and notes": (
        "No.,Job,Op,M1,M2,M3,Remarks\n1,J1,1,4,5,-,ok\n2,J1,2,-,7.5,9,\n3,J2,1,-,-,6,2\n4,J2,2,8,-,-,\n"
    ),
    "Chinese step names": (
        "工件,工序,M1,M2,M3\nJ1,工序二,-,7.5,9\nJ1,工序一,4,5,-\nJ2,工序一,-,-,6\nJ2,工序十一,8,-,-\n"
    ),
    **{
        f"labels {shape}": f"{head},M1,M2,M3\n"
        + "".join(f'"{shape.format(line[1], line[3])}"{line[4:]}\n' for line in BODY.split())
        for head, shape in (
            ("Operation", "O{}{}"),
            ("", "O{},{}"),
            ("Op", "J{}-O{}"),
            ("", "J{}O{}"),
            ("Job", "j0{}0{}"),
            ("Job/Op", "J{}-{}"),
            ("工序", "O_{}_{}"),
        )
    },
    "transposed": "Machine,O11,O12,O21,O22\nM1,4,-,-,8\nM2,5,7.5,-,-\nM3,-,9,6,-\n",
    "long": long("job_id,op_id,machine_id,processing_time"),
    "long, other column order": long("Duration,Resource,Seq,Work order", "{3},{2},{1},{0}"),
    "long in Chinese": long("订单号,工序号,设备名称,单件工时(分钟)"),
    "long in German": long("Auftrag;Vorgang;Arbeitsplatz;Zeit", "{};{}0;{};{}").replace(".", ","),
    "long, unknown language": long("Commessa,Fase,Macchina,Tempo"),
    "long, no header": long(""),
    "long, from zero": long("job,operation,machine,time")
    .replace("M1", "0")
    .replace("M2", "1")
    .replace("M3", "2"),
    "long, units in cells": long("Job,Step,Machine,Time", "{},{},{},{} min"),
    "long, blanks repeat": (
        "Job,Step,Machine,Time\nJ1,1,M1,4\n,,M2,5\n,2,M2,7.5\n,,m3,9\nJ2,1,M3,6\n,2,M1,8\n"
    ),
    "long, by machine": (
        "Job,Step,Machine,Time\nJ1,1,M1,4\nJ2,2,M1,8\nJ1,2,M2,7.5\nJ1,1,M2,5\nJ1,2,M3,9\nJ2,1,M3,6\n"
    ),
    "long, named steps": (
        "Job,Operation,Machine,Time\nJ1,Turn,M1,4\nJ1,Turn,M2,5\nJ1,Mill,M2,7.5\n"
        "J1,Mill,M3,9\nJ2,Mill,M3,6\nJ2,Turn,M1,8\n"
    ),
    "lists with slashes": (
        "Job,Op,Eligible machines,Times\nJ1,1,M1/M2,4/5\nJ1,2,M2/M3,7.5/9\nJ2,1,M3,6\nJ2,2,M1,8\n"
    ),
    "lists in brackets": (
        'Job,Op,Machines,Times\nJ1,1,"[1,2]","[4,5]"\nJ1,2,"[2,3]","[7.5,9]"\nJ2,1,[3],[6]\nJ2,2,[1],[8]\n'
    ),
    "lists of names": (
        'Job,Op,Machines,Times\nJ1,1,"Big lathe, Mill","4, 5"\n'
        'J1,2,"Mill, Drill","7.5, 9"\nJ2,1,Drill,6\nJ2,2,Big lathe,8\n'
    ),
    "lists with spaces": "Job,Op,Machines,Times\nJ1,1,1 2,4 5\nJ1,2,2 3,7.5 9\nJ2,1,3,6\nJ2,2,1,8\n",
    "lists with decimal commas": (
        "Job;Op;Machines;Times\nJ1;1;M1, M2;4, 5\nJ1;2;M2, M3;7,5, 9\nJ2;1;M3;6\nJ2;2;M1;8\n"
    ),
    "lists in Chinese": (
        "工件,工序,可用设备,加工时间\nJ1,1,M1、M2,4、5\nJ1,2,M2，M3,7.5，9\nJ2,1,M3,6\nJ2,2,M1,8\n"
    ),
    "pairs in a cell": "Job,Op,Machines\nJ1,1,M1:4; M2:5\nJ1,2,M2(7.5)/M3(9)\nJ2,1,M3=6\nJ2,2,M1: 8\n",
    "pairs of columns": (
        "Job,Op,Machine 1,Time 1,Machine 2,Time 2\nJ1,1,M1,4,M2,5\nJ1,2,M2,7.5,M3,9\n"
        "J2,1,M3,6,,\nJ2,2,M1,8,-,-\n"
    ),
    "repeated columns": (
        "Job,Op,Machine,Time,Machine,Time\nJ1,1,M1,4,M2,5\nJ1,2,M2,7.5,M3,9\nJ2,1,M3,6,,\nJ2,2,M1,8,,\n"
    ),
    "alternative columns": (
        "Job,Op,Machine,Time,Alt. machine,Alt. time\nJ1,1,M1,4,M2,5\nJ1,2,M2,7.5,M3,9\n"
        "J2,1,M3,6,,\nJ2,2,M1,8,,\n"
    ),
    "fjsplib, four numbers": "2 3 1.5 2\n2 2 1 4 2 5 2 2 7.5 3 9\n2 1 3 6 1 1 8\n",
    "fjsplib, wrapped": "instance a1\n2 3\n2\n2 1 4 2 5\n2 2 7.5 3 9\n2\n1 3 6\n1 1 8\n",
}


@pytest.mark.parametrize("shape", SAME)
def test_the_same_shop(shape, tmp_path):
    assert routings(read(text_file(tmp_path, SAME[shape], "shop.txt"))) == SHOP


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        *[
            (encoding, ("车床", "铣床", "钻床"))
            for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "gb18030")
        ],
        ("cp1252", ("Fräse", "Größe", "Säge – alt")),
        ("cp1252", ("Perçeuse", "Étau", "Tour à métaux")),
        ("cp1250", ("Piła", "Tokarka duża", "Wiertarka")),
        ("cp1251", ("Станок", "Фреза", "Сверло")),
        ("cp950", ("車床機台", "銑床", "鑽床")),
        ("cp932", ("旋盤", "フライス盤", "ボール盤")),
    ],
)
def test_encodings(encoding, names, tmp_path):
    answer = {} if encoding.startswith("utf") else {"encoding": encoding}
    shop = read(text_file(tmp_path, f"Job,Op,{','.join(names)}\n{BODY}", encoding=encoding), **answer)
    assert (tuple(machine.name for machine in shop.machines), routings(shop)) == (names, SHOP)


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("Job,Op,Machine,Time\nJ1,1,M1,0\nJ1,1,M2,999\nJ1,2,M2,999\n", {1: 0, 2: 999}),
        ("Job,Op,M1,M2\nJ1,1,999,12000\nJ1,2,999,14500\n", {1: 999, 2: 12000}),
        ("Job,Op,M1,M2\nJ1,1,1000,800\nJ1,2,950,1000\n", {1: 1000, 2: 800}),
        ("Job,Op,M1,M2\nJ1,1,99999,12000\nJ1,2,14500,99999\n", {2: 12000}),
        ("Job;Op;M1;M2\nJ1;1;1.250;7,5\nJ1;2;1;2\n", {1: 1250, 2: 7.5}),
        ('Job,Op,M1,M2\nJ1,1,"1,250",7.5\nJ1,2,1,2\n', {1: 1250, 2: 7.5}),
        ("Job,Op,M1 (min),M2 (h)\nJ1,1,0:01:30,2\nJ1,2,1,2\n", {1: 1.5, 2: 120}),
        ("Job,Op,Machine,Std hours\nJ1,1,Saw,30 min\n", {1: 0.5}),
        ('Job,Op,Machine,Time\nJ1,1,"Saw,Mill","3,5"\n', {1: 3, 2: 5}),
        ("Job,Op,Machines,Time\nJ1,1,M1/M2,4\n", {1: 4, 2: 4}),
        ('Job,Op,Machine,Time\nJ1,1,"Saw, large",4\n', {1: 4}),
    ],
)
def test_numbers_that_are_times(text, first, tmp_path):
    assert routings(read(text_file(tmp_path, text)))[0][0] == first


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (WIDE + "J1,2,1,1,1\n", "Row 6: this step is already given in row 3"),
        (WIDE.replace("7.5", "7,5"), "Row 3, column F: this number stands under no header"),
        (WIDE.replace("7.5", "-7"), "Row 3, column M2: a time cannot be negative"),
        (WIDE.replace("7.5", "1:30"), "may be hours or minutes"),
        (WIDE.replace("7.5", "#REF!"), 'the error "#REF!"'),
        (WIDE.replace("7.5", '"7.5'), "quotation mark"),
        (WIDE.replace("M3", "m1"), "duplicate name"),
        (WIDE.replace("J1,1", ",1"), "Row 2, column Job: the row names no job"),
        (WIDE.replace("J1,2", "J1,"), "Row 3, column Operation: the step has no number"),
        (WIDE.replace("J1,2", "J1,two"), '"two" is not numbered like the other steps'),
        (WIDE.replace("J2,1", "#N/A,1"), 'Row 4, column Job: the cell holds the error "#N/A"'),
        ("Job,Op,M1,M2\nJ1,1,0,999\nJ1,2,-,999\n", "whether 0 / 999 is a time"),
        (WIDE.replace("-", "100"), "whether 100 is a time"),
        ("Job,Op,M1,M2\nJ1,O11,4,5\n,O21,1,1\nJ2,O22,1,1\n", "a step of another job"),
        ("Job,Op,Machine,Time\nJ1,1,Lathe Mill,120 130\n", "not as many as the machines"),
        ("2,3\n1,2,1,3,2,4\n1,1,3,5\n", "not clear what this table holds"),
        (WIDE[:-5], "cut off"),
        ("Job,Op,Lathe,Mill\nJ1,1,4,-\nJ1,3,1,ask\nJ1,2,3,ask\n", 'column Mill: "ask"'),
        ("Job,Op,M1,M2\nJ1,1,0,5\nJ1,2,999,4\nJ1,3,3,999\n", "0 / 999 is a time"),
        ("Job;Op;M1;M2\nJ1;1;1.250;7\n", "decimal sign or a thousands separator"),
        ("Job,Op,M1,M2\n", "no table"),
        ("Name,Age\nAnn,31\nBo,45\n", "not clear what this table holds"),
        ("Job,Op 1,Op 2\nJ1,3,4\nJ2,5,6\n", "no table"),
        ("1,1,2,5\n1,2,1,6\n2,1,1,4\n", "may be two machines, or a machine and its time"),
        (long("Job,Step,Machine,Time") + "J1,1,M1,3\n", 'another time on "M1"'),
        (long("Job,Step,Machine,Time") + "J3,1,M1,\n", "Row 8, column Time: the cell is empty"),
        (long("Job,Step,Machine,Time (days)"), "not in seconds, minutes or hours"),
        ("Job,Operation,Machine,Time\nJ1,Turn,M1,4\nJ1,Mill,M2,5\nJ1,Turn,M3,6\n", '"Turn" comes again'),
        ('Job,Op,Machines,Times\nJ1,1,"1, 2, 3","4, 5"\n', "not as many as the machines"),
        ('Job,Op,Machines,Times\nJ1,1,"1,2,3","4,5"\n', "not as many as the machines"),
        ('Job,Op,Machines,Times\nJ1,1,"1,2","4,5"\nJ1,2,1,"4,5"\n', "one time or two"),
        ("Job;Op;Machines;Times\nJ1;1;M1/M2;7,5\n", "one time or two"),
        ("Job Op M1 M2\nJ1 1 4 5\nJ1 2 7\n", "write a dash in each empty cell"),
        ("2 2\n1 1 1 5\n", "ends after 1 of 2 jobs"),
        ("2 2\n2 1 0 5 1 1 3\n1 1 2 5\n", "machine 2 does not exist"),
        ("1 3\n1 1 1 5\n0 1\n1 0\n", "not a square travel matrix"),
        ("9999999999 9999999999\n1 1 1 5\n", "more than the limit"),
    ],
)
def test_refusals_name_the_place_and_cause(text, message, tmp_path):
    assert message in refusal(text_file(tmp_path, text, "shop.txt"))


def test_steps_side_by_side_are_asked_about(tmp_path):
    path = text_file(tmp_path, "Job,Machine 1,Time 1,Machine 2,Time 2\nJ1,M1,4,M2,5\nJ2,M2,6,,\n")
    assert "steps that follow each other" in refusal(path)
    assert routings(read(path, layout="sequence")) == [[{1: 4}, {2: 5}], [{2: 6}]]


def test_labels_of_more_than_nine_jobs(tmp_path):
    rows = [f"O{job}{step},{job},{step}" for job in range(1, 13) for step in (1, 2)]
    shop = read(text_file(tmp_path, "\n".join(["Operation,M1,M2", *rows, ""])))
    assert routings(shop) == [[{1: job, 2: 1}, {1: job, 2: 2}] for job in range(1, 13)]


def test_finer_times_are_rounded_and_that_is_said_but_not_a_time_per_piece(tmp_path):
    reading = import_files([text_file(tmp_path, "Job,Machine,Time,Setup time\nA,Saw,0.33333,0.33333\n")])
    step = reading.instance.jobs[0].operations[0]
    assert (step.times["Saw"], step.fixed) == (0.33333, 0.333)
    assert any("rounded" in line for line in reading.statements())
