import json
import os
import subprocess
import sys

import pytest

import core
from core.formats.files import load_project
from fjsp_desktop.common import resources

SAMPLES = resources.FOLDER / "samples"
SMALL = SAMPLES / "six-by-six.json"


def test_solve_then_check(fjsp, tmp_path):
    status, out, _err = fjsp("solve", SMALL, "--generations", 1, "--vehicles", 1, "--out", "plan.json")
    plan = json.loads((tmp_path / "plan.json").read_text())
    assert (status, plan["vehicles"]) == (0, 1)
    assert f"makespan {plan['makespan']}\n" in out
    assert fjsp("check", SMALL, "plan.json")[:2] == (0, f"status feasible\nmakespan {plan['makespan']}\n")
    plan["operations"][0]["end"] += 1
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    status, out, _err = fjsp("check", SMALL, "plan.json")
    assert status == 1
    assert "J1, step 1: works for" in out


def test_a_shop_saved_for_another_fleet_has_that_fleet(fjsp, tmp_path):
    assert fjsp("solve", SMALL, "--generations", 1, "--vehicles", 2, "--save", "shop.json")[0] == 0
    project = load_project(tmp_path / "shop.json")[0]
    assert (project.instance.transport.vehicles, project.plan.schedule.vehicles) == (2, None)
    assert not project.plan_is_out_of_date


def test_replan_refuses_the_plan_of_another_shop(fjsp):
    fjsp("solve", SMALL, "--algorithm", "ga", "--out", "plan.json")
    status, _out, err = fjsp("replan", SAMPLES / "week.json", "--plan", "plan.json", "--now", 5)
    assert (status, err) == (2, "plan.json: has none of this shop's jobs\n")


def test_a_closed_pipe_costs_neither_the_files_nor_the_status(tmp_path):
    def status(*arguments):
        reader, writer = os.pipe()
        os.close(reader)
        command = [sys.executable, "-u", "-m", "fjsp_desktop.cli", *map(str, arguments)]
        with os.fdopen(writer) as pipe:
            return subprocess.run(command, stdout=pipe, check=False).returncode

    assert status("solve", SMALL, "--algorithm", "ga", "--out", tmp_path / "plan.json") == 0
    assert core.check(core.load(SMALL), core.load_schedule(tmp_path / "plan.json")) == []
    assert status("check", SAMPLES / "three-by-three.json", tmp_path / "plan.json") == 1


def test_a_chart_is_drawn_with_no_display(tmp_path):
    environment = {
        k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    }
    command = [
        sys.executable,
        "-m",
        "fjsp_desktop.cli",
        "solve",
        SMALL,
        "--generations=1",
        "--gantt",
        tmp_path / "a.png",
    ]
    subprocess.run(command, env=environment, cwd=resources.FOLDER.parent, check=True)
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "missing.json"], "missing.json"),
        (["solve", SMALL, "--vehicles", 0], "at least 1"),
        (["solve", SMALL, "--time-limit", "nan"], "above 0"),
        (["solve", SMALL, "--gantt", "chart.bmp"], ".png, .svg, .pdf"),
        (["solve", SMALL, "--out", "no/folder/plan.json"], "no file can be written there"),
        (["solve", SMALL, "--out", "a.json", "--save", "a.json"], "would overwrite"),
        (["check", SMALL, SMALL], "six-by-six.json"),
        (["replan", SMALL], "holds no plan"),
    ],
)
def test_unusable_input_ends_with_status_2(fjsp, arguments, message):
    status, out, err = fjsp(*arguments)
    assert (status, out) == (2, "")
    assert message in err


def test_missed_pins_end_with_status_3(fjsp):
    jobs = [
        core.Job(f"J{t}", [core.Operation({"A": 4}), core.Operation({"B": 1}, pin=core.Pin("B", t))])
        for t in (4, 5)
    ]
    core.save(core.Instance([core.Machine("A"), core.Machine("B")], jobs), "pins.json")
    status, out, err = fjsp("solve", "pins.json", "--generations", 1)
    assert (status, out) == (3, "")
    assert "J5, step 2: is pinned to 5" in err


def test_the_rate_table_is_saved_and_flagged_once_the_shop_changes(fjsp):
    assert fjsp("solve", SMALL, "--algorithm", "iga", "--generations", 10, "--save", "shop.json")[0] == 0
    assert load_project("shop.json")[0].rate_table.stages
    assert fjsp("solve", "shop.json", "--algorithm", "iga")[2] == ""
    assert "has changed" in fjsp("solve", "shop.json", "--algorithm", "iga", "--vehicles", 1)[2]


def test_compare(fjsp):
    status, out, _err = fjsp("compare", SMALL, "--seeds", 2, "--generations", 10)
    assert (status, len(out.splitlines())) == (0, 4)
    assert "saved table" in out


def test_fleet(fjsp):
    status, out, _err = fjsp(
        "fleet", SAMPLES / "three-by-three.json", "--generations", 1, "--out", "plan.json"
    )
    assert status == 0
    assert f"within 2% of unlimited: {core.load_schedule('plan.json').vehicles}" in out


def test_replan(fjsp):
    assert fjsp("solve", SAMPLES / "week.json", "--generations", 1, "--save", "monday.json")[0] == 0
    status, out, err = fjsp(
        *("replan", "monday.json", "--generations", 1, "--now", "2027-01-12T09:00", "--save", "tuesday.json"),
        *("--breakdown", "Lathe 1", "2027-01-12T09:00", "2027-01-12T15:00", "--cancel", "4124 Pump housing"),
        *("--rush", "Rush", "Pulley", 4, "2027-01-13T14:00"),
    )
    assert status == 0
    assert "Rush, step 1" in out
    before, after = (load_project(name)[0].plan for name in ("monday.json", "tuesday.json"))
    assert core.check(after.instance, after.schedule) == []
    assert {bar for bar in before.schedule.operations if bar.end <= 27 * 60} <= set(after.schedule.operations)
    finished = sum(bool(op.actual and op.actual.end) for job in after.instance.jobs for op in job.operations)
    assert f"The present time moves forward by 1 d 3 h. {finished} more operations count as finished." in err
    assert "cannot go back" in fjsp("replan", "tuesday.json", "--now", 5)[2]
    assert "is not a date such as" in fjsp("replan", "tuesday.json", "--now", "noon")[2]
