"""Explanations, figures and the load view for ovens, overlap, material dates and holds."""

import csv
from collections import Counter
from dataclasses import replace

from core.analysis.explain import Explanation
from core.analysis.figures import figures
from core.analysis.lateness import Delay
from core.analysis.load import Per, load
from core.analysis.reasons import Reason
from core.analysis.shuttles import legs
from core.analysis.timeline import Timeline
from core.analysis.work_lists import work_lists
from core.formats.export.handouts import save_planned_dates, save_work_lists
from core.model.ticks import to_ticks
from tests.support.plants import plant_plan
from tests.support.solved import solved_works
from tests.support.works import shuttle_plan, works_plan


def test_each_rule_has_its_sentence():
    plan = works_plan()
    explanation = Explanation(plan.instance, plan.schedule)
    assert explanation.why("A", 1) == "A, step 1 waited for B, step 1, which goes into the same oven load."
    assert explanation.why("B", 1) == "B, step 1 waited for its material."
    assert (
        explanation.why("C", 2)
        == "C, step 2 cannot start sooner, because it would run out of pieces from C, step 1."
    )
    assert explanation.why_late("D") == "D, step 2 is on hold, so the order has no finish date."


def test_a_late_order_names_its_material_or_the_rest_of_its_load():
    plan = works_plan()
    explanation = Explanation(plan.instance, plan.schedule)
    assert explanation.lateness("A").delays == (Delay(Reason.LOAD, "Oven", 40_000),)
    assert explanation.lateness("B").delays == (Delay(Reason.MATERIAL, "", 40_000),)


def test_the_solver_leaves_no_start_unexplained():
    seen = Counter()
    for plan in map(solved_works, range(40)):
        explanation = Explanation(plan.instance, plan.schedule)
        for bar in plan.schedule.operations:
            wait = explanation.wait(bar)
            assert wait.until == to_ticks(bar.start)
            assert explanation.why(bar.job, bar.step)
            # The solver hands out a tool's copies one by one, so another copy may have been free.
            if not Timeline(plan.instance, plan.schedule).operation((bar.job, bar.step)).tool:
                seen[wait.reason] += 1
        assert explanation.bottleneck()
        assert all(explanation.why_late(job.name) for job in plan.instance.jobs)
    assert Reason.HELD not in seen
    assert {Reason.FIRST_PIECES, Reason.LAST_PIECES, Reason.LOAD, Reason.MATERIAL} <= set(seen)


def test_a_load_takes_its_oven_once_and_brings_its_unattended_hours():
    plan = works_plan()
    (cell,) = load(Timeline(plan.instance, plan.schedule), Per.MACHINE, weekly=False).rows["Oven"]
    assert (round(cell.planned, -1), round(cell.available, -1), cell.setup) == (120_000, 160_000, 0)
    oven = figures(plan.instance, plan.schedule).machines[0]
    assert (oven.loads, oven.fullness, oven.working) == (1, 0.7, 0.75)


def test_no_planned_load_exceeds_the_hours_available():
    for plan in map(solved_works, range(40)):
        if plan.instance.start:
            rows = load(Timeline(plan.instance, plan.schedule), Per.MACHINE, weekly=False).rows
            assert all(cell.planned <= cell.available for cells in rows.values() for cell in cells)


def test_a_shuttle_drives_back_between_its_loads():
    plan = shuttle_plan()
    line = Timeline(plan.instance, plan.schedule)
    (trip,) = plan.schedule.trips
    ways = [(way.job, way.origin, way.start, way.end) for way in legs(line, trip)]
    assert ways == [
        ("A", "In", 0, 4),
        (None, "Saw", 4, 6),
        ("A", "In", 6, 10),
        (None, "Saw", 10, 12),
        ("A", "In", 12, 16),
    ]
    (agv,) = figures(plan.instance, plan.schedule).vehicles
    assert (agv.trips, agv.loaded, agv.empty) == (3, 12 / 41, 4 / 41)
    assert legs(line, replace(trip, end=15)) == [replace(trip, end=15)]


def test_a_load_is_one_entry_on_a_list_and_has_a_name_for_the_erp(tmp_path):
    path = tmp_path / "lists.csv"
    save_work_lists(works_plan(), Per.MACHINE, None, path)
    (entry,) = [row for row in rows_of(path) if row["List"] == "Oven"]
    assert (entry["Order"], entry["Load full (%)"], entry["Run (min)"]) == ("A; B", "70", "120")
    save_planned_dates(works_plan(), path)
    loads = [(row["order"], row["load"]) for row in rows_of(path)]
    assert loads == [("A", "Oven #1"), ("B", "Oven #1"), ("C", ""), ("C", ""), ("D", "")]


def test_a_setters_entry_ends_when_the_setter_leaves():
    plan = plant_plan()
    line = Timeline(plan.instance, plan.schedule)
    first = work_lists(line, Per.WORKER, None)["Setter"][0]
    assert (first.end - first.start, first.run) == (first.setup, 0)
    assert first.end < first.bar.end


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
