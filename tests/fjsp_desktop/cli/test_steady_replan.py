"""`fjsp replan` and `fjsp update` move only what the news calls for."""

from pathlib import Path

import pytest

from core import Schedule, ScheduledOperation
from core.formats.files import load_project, save_project
from core.model.project import Plan, Project
from fjsp_desktop.cli.main import main
from tests.support.mornings import imported
from tests.support.plans import plain_plan

FILES = Path(__file__).parents[2] / "erp-files"
HOURS = {"A": 3, "B": 3, "C": 2, "D": 2, "E": 2}
GRINDING = "Order,Op No,Machine,Hours\n" + "".join(
    f"{order},10,Grinder {at},{hours}\n" for order, hours in HOURS.items() for at in (1, 2)
)


@pytest.fixture
def fjsp(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        assert main([*map(str, arguments), "--generations", "2", "--save", "shop.json"]) == 0
        return load_project("shop.json")[0].plan.schedule, *capsys.readouterr()

    return run


def test_with_no_news_nothing_moves_unless_the_best_plan_is_asked_for(fjsp):
    plan = plain_plan()
    save_project(Project(plan.instance, plan=plan), "shop.json")
    schedule, out, _err = fjsp("replan", "shop.json", "--now", 1)
    assert set(schedule.operations) == set(plan.schedule.operations) and "moved 0" in out
    schedule, out, err = fjsp("replan", "shop.json", "--steadiness", 0)
    assert schedule.makespan == 40 and "1 on another machine" in err
    assert (out.count("Another machine"), out.count("Sooner")) == (1, 2)


def test_an_order_that_needs_no_grinding_leaves_the_grinders_alone(fjsp, tmp_path):
    project = imported(tmp_path, GRINDING + "F,10,Lathe,7\n")
    slots = [("A", 1, 0), ("C", 1, 3), ("D", 1, 5), ("E", 2, 0), ("B", 2, 2)]
    bars = [
        ScheduledOperation(job, 1, f"Grinder {at}", start, start + HOURS[job]) for job, at, start in slots
    ]
    schedule = Schedule(7, [*bars, ScheduledOperation("F", 1, "Lathe", 0, 7)])
    save_project(Project(project.instance, plan=Plan(project.instance, schedule)), "shop.json")
    Path("today.csv").write_text(GRINDING + "F,10,Lathe,7\nG,10,Lathe,1\n")
    new, _out, err = fjsp("update", "shop.json", "today.csv", "--now", 0)
    assert set(bars) <= set(new.operations) and new.makespan == 8
    assert "New: G" in err and "Operations: 1 new." in err


@pytest.mark.parametrize("command", [["update", "shop.json"], ["replan", "shop.json", "--with"]])
def test_a_dropped_step_leaves_17_hours(fjsp, command):
    fjsp("solve", FILES / "dropped-step-monday.csv")
    assert fjsp(*command, FILES / "dropped-step-tuesday.csv", "--now", 6)[0].makespan == 17


def test_an_import_that_drops_a_step_takes_back_what_was_assumed_of_the_others(fjsp):
    fjsp("solve", FILES / "dropped-step-monday.csv")
    fjsp("replan", "shop.json", "--now", 20)
    assert fjsp("replan", "shop.json", "--with", FILES / "dropped-step-tuesday.csv")[0].makespan == 31


@pytest.mark.parametrize("replans_first", [False, True])
def test_a_new_routing_does_not_rewrite_yesterday_in_either_order(fjsp, replans_first):
    routing = "Order,Op No,Machine,Hours\nA,10,{}\nB,10,Lathe,{}\nB,20,Mill,5\n".format
    Path("monday.csv").write_text(routing("Saw,4", 3))
    Path("tuesday.csv").write_text(routing("Mill,1", 1))
    fjsp("solve", "monday.csv")
    if replans_first:
        fjsp("replan", "shop.json", "--now", 6)
    schedule = fjsp("replan", "shop.json", "--with", "tuesday.csv", "--now", 6)[0]
    slots = {(bar.job, bar.machine, bar.start, bar.end) for bar in schedule.operations}
    assert slots == {("B", "Lathe", 0, 3), ("B", "Mill", 3, 8), ("A", "Mill", 8, 9)}


def test_a_saved_shop_is_refused_as_an_export(fjsp, capsys):
    fjsp("solve", FILES / "dropped-step-monday.csv")
    assert main(["update", "shop.json", "shop.json", "--now", "1"]) == 2
    assert "not an export" in capsys.readouterr().err


def test_a_steadiness_beyond_its_range_is_refused(capsys):
    with pytest.raises(SystemExit):
        main(["replan", "shop.json", "--steadiness", "nan"])
    assert "from 0 to 1" in capsys.readouterr().err
