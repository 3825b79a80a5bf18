"""`fjsp risk` and `--just-in-time`."""

import csv
from pathlib import Path

import core
from core import Instance, Job, Machine, Operation
from core.formats.files import load_project

JOBS = [
    Job("tight", [Operation({"A": 100})], due=110),
    Job("roomy", [Operation({"B": 100})], due=2000),
    Job("undated", [Operation({"C": 100})]),
]


def solved(fjsp, *flags, variation=0.25):
    core.save(Instance([Machine(name) for name in "ABC"], JOBS, variation=variation), "shop.json", force=True)
    status, out, _err = fjsp("solve", "shop.json", "--generations", 1, "--save", "shop.json", *flags)
    assert status == 0
    return out


def table(name):
    return list(csv.DictReader(Path(name).read_text("utf-8-sig").splitlines()))


def test_the_table_has_a_row_for_each_order(fjsp):
    assert "at_risk 1" in solved(fjsp)
    assert fjsp("risk", "shop.json", "--seed", 3, "--out", "risk.csv")[0] == 0
    tight, roomy, undated = table("risk.csv")
    assert list(tight)[:6] == ["order", "due", "planned", "p50", "p90", "chance"]
    assert (tight["due"], tight["planned"], round(float(tight["chance"]), 1)) == ("110", "100", 0.7)
    assert (roomy["chance"], undated["due"], undated["chance"]) == ("1", "", "")
    out = fjsp("risk", "shop.json", "--at-risk")[1]
    assert "tight" in out and "roomy" not in out


def test_the_erp_gets_the_chances_only_with_variation(fjsp):
    solved(fjsp, "--planned-dates", "dates.csv")
    assert list(table("dates.csv")[0])[-3:] == ["chance", "p50", "p90"]
    assert "expected" not in solved(fjsp, "--planned-dates", "dates.csv", variation=0)
    assert "chance" not in table("dates.csv")[0]


def test_what_cannot_be_used_is_refused(fjsp):
    core.save(Instance([Machine(name) for name in "ABC"], JOBS), "shop.json")
    status, _out, err = fjsp("risk", "shop.json")
    assert status == 2 and "no plan" in err
    solved(fjsp)
    status, _out, err = fjsp("risk", "shop.json", "--variation", 25)
    assert status == 2 and "the variation" in err
    assert fjsp("solve", "shop.json", "--just-in-time", "nan")[0] == 2


def test_the_margin_is_saved_and_a_replan_keeps_it_until_it_is_changed(fjsp):
    def roomy_start(*flags):
        assert fjsp("replan", "shop.json", "--generations", 1, "--save", "shop.json", *flags)[0] == 0
        return load_project("shop.json")[0].plan.schedule.operations[1].start

    solved(fjsp, "--just-in-time", 60)
    assert roomy_start("--steadiness", 0) == 1840
    assert roomy_start("--just-in-time", 900, "--steadiness", 0.5) == 1000
    assert roomy_start("--just-in-time", "off") == 0
