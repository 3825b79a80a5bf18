"""Separators, cells that are no plain value, and the limits on a sheet."""

import re
import zipfile
from datetime import datetime, timedelta

import pytest
import xlsxwriter

from core.formats.guesses import Guesses
from core.formats.sheets.delimited import read_delimited
from core.formats.sheets.workbooks import read_workbook
from core.formats.source import MAX_COLUMNS, MAX_ROWS
from core.model.problems import InputError
from tests.support.imports import minutes, questions, read, refusal, text_file, workbook, zipped

TABLE = "Job|Op|Machine|Time\nA|1|Big saw|4\nA|2|Mill|5\n"


@pytest.mark.parametrize("sign", "`^~¦\x1f，")
def test_an_unusual_separator_is_found(sign, tmp_path):
    assert minutes(read(text_file(tmp_path, TABLE.replace("|", sign)))) == "4 > 5"


@pytest.mark.parametrize("sign", "#]\\:")
def test_any_one_sign_can_be_named(sign, tmp_path):
    path = text_file(tmp_path, TABLE.replace("|", sign).replace("Mill", '"Mill"'))
    assert minutes(read(path, delimiter=sign)) == "4 > 5"
    assert "neither a single sign" in refusal(path, delimiter=sign * 2)


@pytest.mark.parametrize("sign", "`,;\t")
@pytest.mark.parametrize(
    "count",
    [
        "(2 rows affected)",
        "(2 行受影响)",
        "2 rows selected.",
        "(2 rows)\n\nCompletion time: 2027-01-02T08:00:00",
    ],
)
def test_a_database_tools_dashes_and_count_are_no_rows(sign, count, tmp_path):
    text = TABLE.replace("\n", "\n---|--|-------|----\n", 1) + f"\n{count}\n"
    assert minutes(read(text_file(tmp_path, text.replace("|", sign)))) == "4 > 5"


def test_a_sign_within_the_cells_is_no_separator(tmp_path):
    text = "Job;Op;Machine;Time;Remarks, if any\nA;1;Saw;4,5;big, new\nA;2;Mill;5;old, slow, dear\n"
    assert minutes(read(text_file(tmp_path, text))) == "4.5 > 5"


def test_a_separator_in_doubt_is_a_question(tmp_path):
    path = text_file(
        tmp_path,
        "Week 2; hall A, B\n"
        + "Job;Op;Machine;Time, min\nA;1;Saw, big, new;4\nA;2;Mill, old, slow, dear;5\n",
    )
    assert questions(path) == ["delimiter:shop.csv"]
    assert minutes(read(path, delimiter="semicolon")) == "4 > 5"


def with_cell(path, reference, xml):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    members[sheet], count = re.subn(f'<c r="{reference}".*?</c>'.encode(), xml.encode(), members[sheet])
    assert count == 1
    path.write_bytes(zipped(members))
    return path


@pytest.mark.parametrize(
    "xml",
    [
        '<c r="C2" t="e"><v>#CALC!</v></c>',
        "<c r='C2' t='e'><v>#N/A</v></c>",
        '<c r="C2" t="e"><v>#GETTING_DATA</v></c>',
        '<c r="C2" t="e"><v></v></c>',
        '<c r="C2" t="e"/>',
    ],
)
@pytest.mark.parametrize("header", [["Machine", "Time"], ["M1", "M2"]])
def test_an_error_cell_is_neither_a_name_nor_a_blank(xml, header, tmp_path):
    value = "Saw" if "Machine" in header else 3
    rows = [["Job", "Op", *header], ["A", 1, value, 4], ["A", 2, value, 5], ["B", 1, value, 5]]
    assert "holds the error" in refusal(with_cell(workbook(tmp_path, {"Routings": rows}), "C2", xml))


@pytest.mark.parametrize("error", ["#BEZUG!", "#NV", "#¡VALOR!", "#ИМЯ?", "Err:502", "########"])
def test_an_error_saved_as_text_in_any_language(error, tmp_path):
    assert "holds the error" in refusal(text_file(tmp_path, TABLE.replace("Mill", error)))


@pytest.mark.parametrize("is_1904", [False, True])
@pytest.mark.parametrize("shown_as", ["hh:mm", 20, "h:mm AM/PM", '[$-409]h"h"mm', "[h]:mm"])
def test_a_cell_shown_as_a_clock_keeps_its_value(is_1904, shown_as, tmp_path):
    moment = datetime(2027, 1, 14, 15, 30)
    with xlsxwriter.Workbook(tmp_path / "clock.xlsx", {"date_1904": is_1904}) as book:
        sheet = book.add_worksheet()
        clock = book.add_format({"num_format": shown_as})
        sheet.write_row(0, 0, [0.25, 25 / 24, -0.25, 0.9999999999999999, moment], clock)
        sheet.write(0, 5, moment, book.add_format({"num_format": "dd.mm.yyyy hh:mm"}))
    [row] = read_workbook((tmp_path / "clock.xlsx").read_bytes(), "clock.xlsx")[0].rows
    assert row == [*(timedelta(hours=hours) for hours in (6, 25, -6, 24)), moment, moment]


def test_too_many_rows_or_columns_are_refused_but_empty_ones_do_not_count(tmp_path):
    with pytest.raises(InputError, match="300,000 rows"):
        read_delimited("A,1,Saw,4\n" * (MAX_ROWS + 1), "long.csv", Guesses())
    assert "2,500 columns" in refusal(text_file(tmp_path, ("M," * MAX_COLUMNS + "M\n") * 3))
    assert "2,500 columns" in refusal(workbook(tmp_path, {"Wide": [["M"] * (MAX_COLUMNS + 1)]}))
    assert minutes(read(text_file(tmp_path, TABLE + "|||\n" * (MAX_ROWS + 1)))) == "4 > 5"


def test_a_negative_time_in_an_open_document_stays_negative():
    cell = '<table:table-cell office:value-type="time" office:time-value="-PT06H00M00S"/>'
    content = f"<table:table><table:table-row>{cell}</table:table-row></table:table>"
    [sheet] = read_workbook(zipped({"content.xml": content}), "shop.ods")
    assert sheet.rows == [[timedelta(hours=-6)]]
