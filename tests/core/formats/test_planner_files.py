import pytest

from core.formats.files import load
from fjsp_desktop.cli.main import main
from tests.support.imports import FIXTURES, PLANNER_FILES, ROUND_THE_CLOCK, routings

SHOP = load(PLANNER_FILES / "shop.json")


def convert(path, folder, *options):
    status = main(["convert", str(path), str(folder / "out.json"), *map(str, options)])
    return load(folder / "out.json") if status == 0 else status


@pytest.mark.parametrize(
    ("name", "stated"),
    [
        ("wide-dashes.csv", "Row 3"),
        ("wide-999.tsv", "cannot do a step: 999"),
        ("wide-zeros.csv", "cannot do a step: 0"),
        ("merged-cells.xlsx", "Station: 装卸站"),
        ("from-zero.txt", "counted from: 0"),
        ("matrix-below.dat", "first row"),
    ],
)
def test_each_file_holds_the_same_shop_and_states_its_guess(name, stated, tmp_path, capsys):
    assert routings(convert(PLANNER_FILES / name, tmp_path)) == routings(SHOP)
    assert stated in capsys.readouterr().err


@pytest.mark.parametrize(("name", "page"), [("long-semicolons.csv", "cp1252"), ("lists-gbk.csv", "gb18030")])
def test_a_code_page_is_suggested_as_an_option(name, page, tmp_path, capsys):
    assert convert(PLANNER_FILES / name, tmp_path) == 2
    assert f"Settle it with --encoding {page}\n" in capsys.readouterr().err
    assert routings(convert(PLANNER_FILES / name, tmp_path, "--encoding", page)) == routings(SHOP)


@pytest.mark.parametrize(
    "path",
    [
        PLANNER_FILES / "merged-cells.xlsx",
        PLANNER_FILES / "matrix-below.dat",
        FIXTURES / "shop.xls",
        FIXTURES / "shop.ods",
    ],
    ids=lambda path: path.name,
)
def test_travel_comes_with_its_station(path, tmp_path):
    shop = convert(path, tmp_path)
    assert routings(shop) == routings(SHOP)
    assert shop.transport.times == SHOP.transport.times
    assert shop.transport.places == (shop.transport.station, *(machine.name for machine in shop.machines))


def test_other_research_forms(tmp_path):
    classic = [[{1: 4}, {2: 3}, {3: 2}], [{2: 5}, {1: 2}, {3: 6}]]
    assert routings(convert(PLANNER_FILES / "classic-job-shop.txt", tmp_path)) == classic
    shared = [[{1: 14, 2: 14}, {3: 30, 4: 30}], [{3: 22, 4: 22}]]
    assert routings(convert(PLANNER_FILES / "shared-time.txt", tmp_path)) == shared


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("bad-leftover.fjs", "Line 3: the line has 2 numbers too many"),
        ("bad-no-machine.csv", 'Row 3: no machine can do step 2 of "J1"'),
        ("bad-word.csv", 'Row 3, column M1: "ask" stands where a time belongs'),
    ],
)
def test_bad_files_are_refused_and_nothing_is_written(name, message, tmp_path, capsys):
    assert convert(PLANNER_FILES / name, tmp_path) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_options_override_guesses(tmp_path):
    shop = convert(
        PLANNER_FILES / "wide-999.tsv",
        tmp_path,
        "--cannot",
        "none",
        "--column",
        "m4=ignore",
        "--time-unit",
        "h",
    )
    assert (shop.jobs[0].operations[0].times, shop.time_unit) == ({"M1": 12, "M2": 15, "M3": 999}, "h")
    assert (
        convert(PLANNER_FILES / "merged-cells.xlsx", tmp_path, "--station", "none").transport.station is None
    )
    assert (
        convert(PLANNER_FILES / "merged-cells.xlsx", tmp_path, "--sheet", "运输时间=ignore").transport is None
    )


def test_an_option_that_names_nothing_is_refused(tmp_path, capsys):
    assert convert(PLANNER_FILES / "wide-dashes.csv", tmp_path, "--column", "Nope=due") == 2
    assert '--column: there is no "Nope"' in capsys.readouterr().err


def test_a_question_names_the_option_that_settles_it(tmp_path, capsys):
    orders = tmp_path / "orders.csv"
    orders.write_text("Job,Due\nJ1,03/02/2027 10:00\n")
    given = [PLANNER_FILES / "shop.json", tmp_path, "--with", orders, *ROUND_THE_CLOCK]
    assert convert(*given) == 2
    assert "--date-order dmy|mdy" in capsys.readouterr().err
    assert convert(*given, "--date-order", "mdy") == 2
    assert "--start DATE" in capsys.readouterr().err
    shop = convert(*given, "--date-order", "mdy", "--start", "2027-01-11T06:00")
    assert (str(shop.start), str(shop.jobs[0].due)) == ("2027-01-11 06:00:00", "2027-03-02 10:00:00")


def test_losses_are_said(tmp_path, capsys):
    assert main(["convert", str(PLANNER_FILES / "shop.json"), str(tmp_path / "out.fjs")]) == 0
    assert "Travel times" in capsys.readouterr().err
    assert (tmp_path / "out.fjs").read_text().startswith("3 4 1.89\n3 2 1 12 2 15 2 2 7.5 3 9 2 3 6 4 4\n")
