"""One reader of dates and one of numbers: a text is read right, asked about or refused."""

from datetime import date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.formats.text.dates import DAY_END, DUE_TIME, date_readings, read_moment
from core.formats.text.numbers import read_number
from tests.support.imports import imported, questions, read, refusal, text_file, workbook

START = "2027-03-01T06:00"


def orders(folder, *dues, name="shop.csv"):
    rows = "".join(f"{name[0]}{at};10;Saw;5;{due}\n" for at, due in enumerate(dues))
    return text_file(folder, "Job;Step;Machine;Time (h);Due date\n" + rows, name)


def due_days(shop):
    return [str(job.due.date()) for job in shop.jobs]


@pytest.mark.parametrize(
    "text",
    [
        "martes, 13 de abril de 2027",
        "mar., 13 abr. 2027",
        "mardi 13 avril 2027",
        "Di, 13. April 2027",
        "terça-feira, 13 de abril de 2027",
        "April 13th, 2027",
        "13-APR-27",
        "13APR2027",
        "20270413",
        "13042027",
        "2027年4月13日 (星期二)",
    ],
)
def test_a_date_means_the_same_in_a_file_and_typed(text, tmp_path):
    due = datetime(2027, 4, 13, 23, 59)
    if text == "13042027":
        assert read(orders(tmp_path, text), start=START, date_numbers="dates").jobs[0].due == due
    else:
        assert read(orders(tmp_path, text), start=START).jobs[0].due == read_moment(text, DUE_TIME) == due


def test_a_weekday_is_never_taken_for_a_month(tmp_path):
    assert "is not a date" in refusal(orders(tmp_path, "marți, 13 huhtikuuta 2027"), start=START)


@pytest.mark.parametrize(
    ("dues", "answers", "days"),
    [
        (("270301", "270302"), {"date_numbers": "dates", "date_order": "ymd"}, ["2027-03-01", "2027-03-02"]),
        (("010327", "130327"), {"date_numbers": "dates", "date_order": "dmy"}, ["2027-03-01", "2027-03-13"]),
        (("05.03", "02.04"), {"date_numbers": "dates", "date_order": "dmy"}, ["2027-03-05", "2027-04-02"]),
        (("28/12", "5/10"), {"date_order": "dmy"}, ["2026-12-28", "2027-10-05"]),
        (("27.03.05", "27.03.08"), {"date_order": "ymd"}, ["2027-03-05", "2027-03-08"]),
    ],
)
def test_a_short_date_is_a_question_and_its_answer_is_kept(dues, answers, days, tmp_path):
    path = orders(tmp_path, *dues)
    asked = questions(path, start=START)
    assert asked and set(asked) <= answers.keys()
    reading = imported([path], {"start": START, **answers})
    assert due_days(reading.valid_instance()) == days
    assert due_days(imported([path], {"start": START}, profile=reading.profile).valid_instance()) == days


def test_short_dates_that_a_workbook_stores_as_numbers(tmp_path):
    header = ["Job", "Step", "Machine", "Time (h)", "Due date"]
    for dues in ((10327, 151027), (1.03, 15.1)):
        path = workbook(
            tmp_path, {"Orders": [header, ["A", 10, "Saw", 5, dues[0]], ["B", 10, "Saw", 5, dues[1]]]}
        )
        assert "date_numbers" in questions(path, start=START)
        shop = read(path, start=START, date_numbers="dates", date_order="dmy")
        assert due_days(shop) == ["2027-03-01", "2027-10-15"]


@pytest.mark.parametrize("due", ["202709", "127060"])
def test_a_week_or_a_day_of_the_year_is_no_time_since_the_start(due, tmp_path):
    assert "date_numbers" in questions(orders(tmp_path, due), start=START)
    assert "is not a date" in refusal(orders(tmp_path, due), start=START, date_numbers="dates")


def test_times_since_the_start_stay_times(tmp_path):
    assert [job.due for job in read(orders(tmp_path, "7.5", "12.25", "480")).jobs] == [7.5, 12.25, 480]
    assert read(orders(tmp_path, "270301"), date_numbers="times").jobs[0].due == 270301


def test_one_files_order_of_dates_proves_nothing_of_another(tmp_path):
    first = orders(tmp_path, "13/04/2027", name="a.csv")
    second = orders(tmp_path, "04/05/2027", name="b.csv")
    assert questions(first, second, start=START) == ["date_order"]
    assert due_days(read(first, second, start=START, date_order="mdy")) == ["2027-04-13", "2027-04-05"]


@pytest.mark.parametrize(
    ("text", "moment"),
    [
        ("20270112", datetime(2027, 1, 12)),
        ("202701121030", datetime(2027, 1, 12, 10, 30)),
        ("2027-01-12T10", datetime(2027, 1, 12, 10)),
        ("12.01.2027 24:00", datetime(2027, 1, 13)),
        ("January 12 2027 at 3:30 pm", datetime(2027, 1, 12, 15, 30)),
        ("Di, 12.01.2027 15:30 Uhr", datetime(2027, 1, 12, 15, 30)),
        ("46401", 46401),
        ("-7,5", -7.5),
    ],
)
def test_typed_moments(text, moment):
    assert read_moment(text) == moment


def test_only_a_date_with_no_time_is_moved_in_its_day():
    assert read_moment("2027-01-12", DAY_END) == datetime(2027, 1, 13)
    assert read_moment("2027-01-12 00:00", DUE_TIME) == datetime(2027, 1, 12)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("2027-01-12T01:00Z", "time zone"),
        ("2027-01-12T01+01", "time zone"),
        ("2027-01-12 01:00:00 -05:00", "time zone"),
        ("03/02/2027", "2027-02-03 or 2027-03-02"),
        ("20271312", "not a date"),
        ("1,250", "thousands or a decimal"),
    ],
)
def test_typed_text_in_doubt_is_refused(text, reason):
    with pytest.raises(ValueError, match=reason):
        read_moment(text)


@settings(max_examples=200, derandomize=True)
@given(st.text("0123456789 -/.:,TZapm年月日", max_size=22), st.dates(date(2000, 1, 1), date(2099, 1, 1)))
def test_any_text_is_read_or_refused_and_the_true_order_is_among_the_readings(text, day):
    try:
        assert isinstance(read_moment(text, DAY_END), int | float | datetime)
    except ValueError as error:
        assert '"' in str(error)
    assert date_readings(f"{day:%d/%m/%Y}")["dmy"] == date_readings(f"{day:%m-%d-%y}")["mdy"] == day


@pytest.mark.parametrize(
    ("text", "number"),
    [("1 250,5", 1250.5), ("1,250.5", 1250.5), ("０.０００４", 0.0004), ("−3", -3), ("1.250", 1.25)],
)
def test_typed_numbers(text, number):
    assert read_number(text) == number


def test_a_point_that_may_mark_thousands_is_a_question(tmp_path):
    text = "Job\tStep\tMachine\tTime per piece (min)\tQuantity\nA\t10\tSaw\t{}\t{}\nB\t10\tSaw\t3\t250\n"
    path = text_file(tmp_path, text.format("2", "1.000"))
    assert questions(path) == ["decimal"]
    assert [read(path, decimal=sign).jobs[0].quantity for sign in ("comma", "point")] == [1000, 1]
    assert read(text_file(tmp_path, text.format("2,5", "1.000"))).jobs[0].quantity == 1000
    assert questions(text_file(tmp_path, text.format("1.200", "4"))) == ["decimal"]
    assert questions(text_file(tmp_path, text.format("1.125", "4"))) == []
