"""A few mornings each, through `fjsp`. The files `typed.json` were saved by the second release."""

import csv
import json
import shutil
from pathlib import Path

import pytest

from core.formats.files import load_project
from core.update.orders import has_ended

CASES = Path(__file__).parents[2] / "update-cases"
QUICK = ("--generations", "1", "--threads", "1")
HELD = ("--status", "On hold=held")


class Week:
    """One case's shop, from morning to morning."""

    def __init__(self, fjsp, case, saved):
        self.fjsp = fjsp
        self.folder = CASES / case
        self.said = ""
        if saved:
            shutil.copy(self.folder / "typed.json", "shop.json")
        else:
            self.run("solve", self.folder / "day0.csv", "--start", "2027-03-01T06:00")

    def run(self, *arguments, status=0):
        result = self.fjsp(*arguments, *QUICK, "--save", "shop.json")
        self.said = result[2]
        assert result[0] == status, self.said
        self.project = load_project("shop.json")[0]
        self.jobs = {job.name: job for job in self.project.instance.jobs}
        return self

    def day(self, number, now, *flags, status=0):
        export = self.folder / f"day{number}.csv"
        return self.run("update", "shop.json", export, "--now", now, *flags, status=status)

    def step(self, job, name):
        return next(step for step in self.jobs[job].operations if step.name == name)

    def bars(self):
        """By job and step's name: start and end."""
        return {
            (bar.job, self.jobs[bar.job].operations[bar.step - 1].name): (bar.start, bar.end)
            for bar in self.project.plan.schedule.operations
        }

    def running_on(self, machine):
        steps = [(job.name, step) for job in self.jobs.values() for step in job.operations if step.actual]
        return [name for name, step in steps if step.actual.machine == machine and not has_ended(step)]


@pytest.fixture
def week(fjsp):
    return lambda case, saved=False: Week(fjsp, case, saved)


def test_a_cancelled_order_is_not_finished_and_is_planned_when_it_returns(week):
    shop = week("cancelled-as-finished").day(1, 10)
    assert shop.jobs["A"].cancelled and set(shop.bars()) == {("B", "Mill")}
    shop.day(2, 20)
    assert shop.bars()["A", "Saw"] == (20, 120) and shop.bars()["A", "Turn"] == (120, 1120)


@pytest.mark.parametrize("now", [200, 2000])
def test_a_step_that_a_cut_file_lacks_is_never_finished(week, now):
    shop = week("truncated").day(1, now)
    assert not has_ended(shop.step("A", "Turn")) and "cut short" in shop.said
    assert shop.day(2, now).bars()["A", "Turn"][1] == now + 900


def test_an_order_that_left_the_export_frees_its_machine(week):
    shop = week("closed-early").day(1, 100).day(2, 300)
    assert shop.running_on("LATHE") == ["C"] and shop.bars() == {("C", "Turn"): (300, 350)}
    assert shop.step("A", "Turn").pieces_done == 2
    assert shop.day(3, 320).bars() == {("C", "Turn"): (300, 350)}


@pytest.mark.parametrize(
    ("case", "old", "new"), [("renamed-running", "A", "A2"), ("zeros-lost", "004711", "4711")]
)
def test_an_order_under_another_number_is_one_order(week, case, old, new):
    shop = week(case).day(1, 200).day(2, 300)
    assert set(shop.jobs) == {new, "B"} and shop.running_on("LATHE") == [new]
    assert shop.bars()[new, "Saw"] == (0, 100) and shop.bars()[new, "Turn"][0] == 100
    assert f"--same-order {old}=none" in shop.said


def test_the_planner_may_say_that_they_are_two_orders(week):
    shop = week("renamed-running").day(1, 200).day(2, 300, "--same-order", "A=none")
    assert shop.jobs["A"].cancelled and shop.running_on("LATHE") == ["A2"]


def test_a_reused_number_is_a_new_order_and_the_old_record_stays(week):
    shop = week("reused").day(1, 1440).day(2, 2880).day(3, 4320)
    assert shop.bars() == {
        ("B", "Mill"): (4320, 13320),
        ("A (earlier 1)", "Saw"): (0, 100),
        ("A (earlier 1)", "Turn"): (100, 1100),
        ("A", "Drill"): (4320, 4420),
        ("A", "Grind"): (4420, 4570),
    }


def test_renumbered_steps_go_by_their_names(week):
    shop = week("renumber").day(1, 200).day(2, 300)
    steps = [(step.number, step.name) for step in shop.jobs["A"].operations]
    assert steps == [("20", "Saw"), ("30", "Turn"), ("10", "Deburr")]
    assert shop.bars()["A", "Turn"] == (100, 1100) and shop.bars()["A", "Deburr"][0] >= 1100
    assert "--same-steps A=numbers" in shop.said


def test_an_assembly_waits_for_a_held_component(week):
    shop = week("assembly-hold").day(1, 110, *HELD)
    assert set(shop.bars()) == {("A", "Saw")} and not shop.jobs["A"].cancelled
    assert "On hold: A: It is not planned from 20 Turn on. These orders wait for it: X" in shop.said
    assert shop.day(2, 115).bars()["X", "Fit"] == (1115, 1125)


@pytest.mark.parametrize("days", [(1, 2), (2,)])
class TestWhatWasTypedInTheSecondRelease:
    """It stays also if the very first export changes something beside it."""

    def lived(self, week, case, days, times, *flags):
        shop = week(case, saved=True)
        for day in days:
            shop.day(day, times[day - 1], *flags)
        return shop

    def test_a_time_stays_when_the_component_finishes(self, week, days):
        shop = self.lived(week, "typed-time-lost", days, (50, 100))
        assert shop.bars()["X", "Fit"] == (100, 400) and not shop.project.export_digests

    def test_a_link_stays(self, week, days):
        shop = self.lived(week, "typed-link-lost", days, (50, 100))
        assert shop.bars()["X", "Fit"][0] == shop.bars()["Y", ""][1]

    def test_a_run_time_stays_when_the_setup_changes(self, week, days):
        step = self.lived(week, "typed-time-setup", days, (5, 6)).step("X", "Fit")
        assert (step.times, step.fixed) == ({"BENCH": 30}, 6)

    def test_all_survives_an_export_without_the_order(self, week, days):
        job = self.lived(week, "typed-wrongfile", days, (5, 6)).jobs["X"]
        assert (job.quantity, job.due, job.operations[0].times, job.cancelled) == (
            12,
            500,
            {"BENCH": 30},
            False,
        )

    def test_a_time_and_a_pin_survive_a_hold(self, week, days):
        step = self.lived(week, "typed-hold", days, (5, 6), *HELD).step("X", "Fit")
        assert (step.times, step.pin.machine, step.on_hold) == ({"BENCH": 30}, "BENCH", False)


def test_the_first_morning_has_running_work_scrap_and_a_hold(fjsp):
    flags = "--start", "2027-01-11T06:00", "--status", "On Hold=held", "--other-columns", "ignore"
    outputs = "--shifts", "always", "--save", "shop.json", "--out", "plan.csv"
    status, _out, said = fjsp("solve", CASES / "first-morning" / "day0.csv", *flags, *QUICK, *outputs)
    assert status == 0 and "150 short" in said
    project = load_project("shop.json")[0]
    hours = 60 if project.instance.time_unit == "min" else 1
    bars = {(bar.job, bar.step): bar for bar in project.plan.schedule.operations}
    assert (bars["A", 1].machine, bars["A", 1].start, bars["A", 1].end) == ("M1", 0, 15 * hours)
    assert bars["C", 1].end - bars["C", 1].start == 250 * 4.5 / 60 * hours
    assert ("D", 1) in bars and ("D", 2) not in bars and ("D", 3) not in bars
    rows = csv.DictReader(Path("plan.csv").read_text("utf-8-sig").splitlines())
    assert not any(row["End"] for row in rows if row["List"] == "Jobs" and row["Job"] == "D")


def test_a_part_keeps_a_finished_step_whose_cell_is_broken(fjsp):
    status, _out, said = fjsp("solve", CASES / "part-loses-step" / "day0.csv", *QUICK, "--save", "shop.json")
    assert status == 0 and "#DIV/0!" in said
    assert fjsp("promise", "shop.json", "SH-1", "10", "--save", "shop.json")[0] == 0
    assert "SAW" in load_project("shop.json")[0].instance.jobs[-1].operations[0].times


def test_with_no_news_nothing_moves(fjsp):
    shop = CASES / "no-news-moves" / "typed.json"
    flags = "--now", "150.397", "--objective", "makespan"
    assert "moved 0" in fjsp("replan", shop, *flags, *QUICK)[1]


def test_a_cancelled_last_step_has_no_bar(week):
    shop = week("last-cancelled").day(1, 200)
    assert set(shop.bars()) == {("A", "Saw"), ("B", "Mill")} and "20 Turn is cancelled" in shop.said


def test_a_promised_order_survives_the_first_update_of_a_typed_shop(week):
    shop = week("promise-dropped", saved=True).run("promise", "shop.json", "A", "1").day(1, 5)
    assert {job for job, _step in shop.bars()} == {"A", "New order 1"}


def test_an_open_question_stops_the_update_and_names_its_flags(week):
    shop = week("truncated").run("promise", "shop.json", "B", "10", "--name", "For Ann")
    Path("today.csv").write_text(
        (shop.folder / "day0.csv").read_text() + "WO 7,10,Mill,MILL,10,0,900,0,Open\n"
    )
    saved = json.loads(Path("shop.json").read_text())
    update = "update", "shop.json", "today.csv", "--now", "0"
    shop.run(*update, status=2)
    assert '--same-order "For Ann=WO 7"' in shop.said and '--same-order "For Ann=none"' in shop.said
    assert "not one of the answers" in shop.run(*update, "--same-order", "For Ann=B", status=2).said
    assert 'no "Nobody"' in shop.run(*update, "--running-on", "Nobody=MILL", status=2).said
    assert json.loads(Path("shop.json").read_text()) == saved
    assert set(shop.run(*update, "--same-order", "For Ann=WO 7").jobs) == {"A", "B", "WO 7"}
