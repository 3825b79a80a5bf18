"""A run's record, chromosomes that are typed, and the early end of a tiny shop's search."""

import json
from dataclasses import replace

import pytest

import core
from core.formats.files import load_project, save_project
from core.model.instance import with_fleet
from core.model.project import Plan, Project
from core.solver.genetic.decoding import decode_typed
from core.solver.genetic.notation import segments
from fjsp_desktop.common.resources import FOLDER
from tests.core.solver.test_paper import SHOP

SIX = core.load(FOLDER / "samples" / "six-by-six.json")
GA = core.Settings(algorithm="ga")


@pytest.mark.parametrize("algorithm", ["hybrid", "iga", "ga"])
def test_a_run_survives_saving(algorithm, tmp_path):
    result = core.solve(SIX, core.Settings(algorithm=algorithm, generations=4))
    save_project(
        Project(SIX, plan=Plan(SIX, result.schedule, evolution=result.evolution)), tmp_path / "a.json"
    )
    evolution = load_project(tmp_path / "a.json")[0].plan.evolution
    assert evolution == result.evolution and evolution.chromosome == result.chromosome
    assert (evolution.algorithm, evolution.points[-1].generation) == (algorithm, result.generations)
    assert [point.seconds for point in evolution.points] == [p.seconds for p in result.evolution.points]


def test_a_damaged_curve_does_not_cost_the_plan(tmp_path):
    result = core.solve(SHOP, GA)
    save_project(Project(SHOP, plan=Plan(SHOP, result.schedule)), path := tmp_path / "a.json")
    saved = json.loads(path.read_text())
    saved["plan"]["evolution"] = "mine"
    path.write_text(json.dumps(saved))
    plan = load_project(path)[0].plan
    assert plan.schedule == result.schedule and plan.evolution is None


def test_a_long_run_keeps_its_first_generations_and_few_later_ones():
    points = core.solve(SHOP, replace(GA, generations=2000)).evolution.points
    generations = [point.generation for point in points]
    assert generations[:201] == list(range(201)) and generations[-1] == 2000 and len(points) < 450


def test_the_papers_example_is_decoded_from_text():
    result = decode_typed(SHOP, GA, "321321321", "1 1 2 2 3 3 1 2 3", "046")
    bars = {(bar.job, bar.step): (bar.machine, bar.start, bar.end) for bar in result.schedule.operations}
    first_job = SHOP.jobs[0].name
    assert [bars[first_job, 1], bars[first_job, 2]] == [("M3", 0, 4), ("M2", 8, 11)]
    assert result.value == 31
    assert segments(result.evolution.chromosome) == ("321321321", "112233123", "046")


@pytest.mark.parametrize(
    "shop", [SIX, replace(SHOP, jobs=[replace(SHOP.jobs[0], cancelled=True), *SHOP.jobs[1:]])]
)
def test_a_best_chromosome_typed_back_gives_its_plan(shop):
    result = core.solve(shop, replace(GA, generations=3))
    assert decode_typed(shop, GA, *segments(result.chromosome)).schedule == result.schedule


@pytest.mark.parametrize(
    ("machines", "jobs", "terminal", "reason"),
    [
        ("32132132", "112233123", "", "there are 8, but the shop has 9"),
        ("324321321", "112233123", "", "gene 3 is 4, but step 3 of"),
        ("321321321", "112233122", "", "job 2 needs 3 of them"),
        ("321321321", "11223312x", "", "is not a number"),
        ("321321321", "112233123", "-1", "Terminal gene"),
    ],
)
def test_a_wrong_chromosome_is_refused_with_its_gene(machines, jobs, terminal, reason):
    with pytest.raises(core.InputError, match=reason):
        decode_typed(SHOP, GA, machines, jobs, terminal)


def test_a_tiny_shop_is_left_once_it_has_stopped_gaining():
    shop = with_fleet(replace(SIX, jobs=[replace(job, operations=job.operations[:4]) for job in SIX.jobs]), 1)
    result = core.solve(shop, core.Settings(time_limit=10), until_stalled=True)
    assert result.stalled and not result.optimal and result.generations < 200
    assert result.generations > 3 * result.evolution.points[-2].generation - 3
