"""Files that were once misread or wrongly refused: each is read right, asked about once, or named."""

import csv
import shlex

import pytest

from core.formats.files import load
from fjsp_desktop.cli.main import main
from tests.support.imports import MISREAD_FILES, minutes

with open(MISREAD_FILES / "expected.csv", encoding="utf-8") as file:
    CASES = {row["file"]: row for row in csv.DictReader(file)}
ANSWERS = {
    "lists-under-unknown-header.csv": ("--encoding", "gb18030"),
    "flow-shop.csv": ("--layout", "sequence"),
    "fixed-flag.csv": ("--column", "Fixed Time=once"),
    "unknown-machine-header.csv": ("--column", "F=ignore"),
    "duration-of-whole-order.csv": ("--basis", "lot"),
    "machine-id-as-job.csv": ("--steps", "choices"),
    "fleet-in-header.fjs": ("--last-number", "fleet"),
    "ignored-sheet-side-table.xlsx": ("--column", "lotSize_1=quantity", "--basis", "piece"),
    "order-with-two-parts.csv": ("--basis", "piece"),
    "shift-until-24.xlsx": ("--time-unit", "min"),
    "repeated-step-label.tsv": ("--steps", "rows"),
}
REFUSALS = {
    "not-a-workbook.docx": "this is a Word or other text document",
    "lists-without-jobs.csv": "nothing says which job each belongs to",
    "formula-stored-as-0.xlsx": 'Row 3, column Time: the cell holds the error "#FORMULA!"',
    "formula-with-prefix.xlsx": 'Row 2, column M2: the cell holds the error "#FORMULA!"',
    "nan-as-time.csv": 'Row 2, column Time: "NaN" stands where a time belongs',
}


@pytest.fixture
def convert(tmp_path, monkeypatch):
    monkeypatch.chdir(MISREAD_FILES)

    def run(name, *answer):
        out = tmp_path / "out.json"
        status = main(["convert", name, str(out), *shlex.split(CASES[name]["options"]), *answer])
        return load(out) if status == 0 else None

    return run


@pytest.mark.parametrize("name", sorted(CASES.keys() - ANSWERS.keys() - REFUSALS.keys()))
def test_it_is_read_right_unasked(name, convert):
    assert minutes(convert(name)) == CASES[name]["minutes"]


@pytest.mark.parametrize("name", ANSWERS)
def test_one_question_names_the_answer_that_reads_it_right(name, convert, capsys):
    assert convert(name) is None
    said = capsys.readouterr().err
    assert (
        said.count("Settle it with") == len(ANSWERS[name]) // 2
        and f"Settle it with {ANSWERS[name][0]}" in said
    )
    assert minutes(convert(name, *ANSWERS[name])) == CASES[name]["minutes"]


@pytest.mark.parametrize("name", REFUSALS)
def test_a_refusal_says_what_is_wrong(name, convert, capsys):
    assert convert(name) is None
    assert REFUSALS[name] in capsys.readouterr().err


def test_what_the_lengths_do_not_show(convert):
    assert convert("fleet-in-header.fjs", "--last-number", "fleet").transport.vehicles == 3
    assert [job.due for job in convert("due-40000.csv").jobs] == [20000, 30000, 40000]
    assert convert("shift-until-24.xlsx", "--time-unit", "min").machines[0].shifts[0].end == "24:00"
    assert [job.family for job in convert("setups-between-jobs.csv").jobs] == ["j1", "j2"]
    assert [machine.name for machine in convert("type-and-number.csv").machines] == ["310", "420"]
    paired = convert("paired-sheets.xlsx").jobs[0]
    assert [machine for step in paired.operations for machine in step.times] == ["M2", "M1", "M3"]
    taillard = convert("times-above-machines.txt").jobs[1]
    assert [machine for step in taillard.operations[:4] for machine in step.times] == ["M3", "M2", "M1", "M7"]


def test_a_letter_alone_names_a_column_of_the_steps_and_of_no_other_file(tmp_path):
    steps, holidays, out = tmp_path / "steps.csv", tmp_path / "holidays.csv", tmp_path / "out.json"
    steps.write_text("Bay,Job,Time (min)\nSaw,A,5\nMill,A,7\n")
    holidays.write_text("HolidayName,HolidayStart,HolidayEnd\nFair,2027-03-02,2027-03-03\n")
    answers = ["--column", "A=centre", "--start", "2027-03-01", "--shifts", "always"]
    assert main(["convert", str(steps), str(out), "--with", str(holidays), *answers]) == 0
    assert [machine.name for machine in load(out).machines] == ["Saw", "Mill"]


def test_an_empty_date_mask_is_no_date(tmp_path):
    steps, out = tmp_path / "steps.csv", tmp_path / "out.json"
    steps.write_text("Job,Machine,Time (min),Due date\nA,Saw,5,2027-03-02\nB,Saw,7,  /  /    \n")
    assert main(["convert", str(steps), str(out), "--start", "2027-03-01", "--shifts", "always"]) == 0
    assert [job.due is None for job in load(out).jobs] == [False, True]
