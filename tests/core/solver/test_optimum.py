"""Small shops whose best plan is known."""

import csv
from pathlib import Path

import pytest

import core
from core.analysis.bound import Bound
from core.analysis.figures import figures
from core.model.instance import Pin
from core.planning.edits import change_operation
from core.problem.derive import derive
from tests.support.brute_force import optimum
from tests.support.shops import random_plant, random_shop, random_works, with_due_dates

CASES = Path(__file__).parents[2] / "cases"
EXPECTED = [
    row | {"path": folder / row["file"]}
    for folder in (CASES, CASES.with_name("cases-2"), CASES.with_name("cases-3"))
    for row in csv.DictReader((folder / "expected.csv").read_text().splitlines())
]


@pytest.mark.parametrize("algorithm", ["hybrid", "iga", "ga"])
@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_each_rule_reaches_its_argued_optimum(case, algorithm):
    settings = core.Settings(algorithm=algorithm, objective=case["objective"], generations=5)
    result = core.solve(core.load(case["path"]), settings)
    assert result.value == float(case["optimum"])
    assert result.bound <= result.value


def assert_matches_brute_force(shop, objective):
    best = optimum(shop, objective)
    result = core.solve(shop, core.Settings(objective=objective, generations=6))
    assert figures(shop, result.schedule).rank(objective) == best
    bound = Bound(derive(shop))
    assert bound.makespan <= best[1]
    assert objective == "makespan" or bound.tardiness <= best[0]


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("rules", [(), ("travel", "zero", "decimals"), ("return", "orders")])
def test_the_tabu_search_matches_brute_force(seed, rules):
    assert_matches_brute_force(random_shop(seed, jobs=3, rules=rules), "makespan")


@pytest.mark.parametrize("seed", range(18))
@pytest.mark.parametrize("rules", [("fleet",), ("fleet", "station", "zero"), ("fleet", "return")])
def test_a_fleet_matches_brute_force(seed, rules):
    assert_matches_brute_force(random_shop(seed, jobs=3, steps=2, rules=rules), "makespan")


@pytest.mark.parametrize("seed", range(38))
@pytest.mark.parametrize("objective", ["makespan", "tardiness"])
def test_any_mix_of_rules_matches_brute_force(seed, objective):
    assert_matches_brute_force(random_shop(seed, jobs=3, steps=2), objective)


@pytest.mark.parametrize("seed", range(40))
def test_any_mix_with_the_rules_of_plants_matches_brute_force(seed):
    assert_matches_brute_force(random_plant(seed, jobs=3, steps=2), ("makespan", "tardiness")[seed % 2])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "rules",
    [
        None,
        ("ovens", "setups", "orders", "releases"),
        ("overlap", "unattended", "shifts", "setters"),
        ("tools", "changes", "repairs", "setters"),
    ],
)
def test_the_rules_of_format_version_3_match_brute_force(seed, rules):
    shop = random_works(seed, jobs=3, steps=2, rules=rules)
    assert_matches_brute_force(shop, ("makespan", "tardiness")[seed % 2])


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("rules", [("assemblies", "waits", "travel"), ("speeds", "assemblies")])
def test_the_tabu_search_with_ties_matches_brute_force(seed, rules):
    assert_matches_brute_force(random_plant(seed, jobs=3, steps=2, rules=rules), "makespan")


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("make", [random_shop, random_plant])
def test_a_pinned_start_matches_brute_force(seed, make):
    shop = make(seed, jobs=3, steps=2)
    bar = core.solve(shop, core.Settings(algorithm="ga", generations=1)).schedule.operations[seed % 3]
    shop = change_operation(shop, bar.job, bar.step, pin=Pin(bar.machine, bar.start + seed % 4))
    if optimum(shop):
        assert_matches_brute_force(shop, "makespan")
    else:
        with pytest.raises((core.InputError, core.PinsMissedError), match=bar.job):
            core.solve(shop, core.Settings(generations=3))


def test_a_search_with_time_to_spare_gives_the_bound_that_counts_queues():
    jobs = [core.Job(f"J{at}", [core.Operation({"A": 60})], due=60) for at in range(4)]
    shop = core.Instance([core.Machine("A")], jobs)
    result = core.solve(shop, core.Settings(time_limit=10), until_stalled=True)
    assert (result.value, result.bound, result.evolution.bound, result.optimal) == (360, 360, 360, True)
    assert core.solve(shop, core.Settings(generations=1)).bound == 0


def test_it_stops_early_once_the_bound_is_met():
    shop = random_shop(1, jobs=6, machines=1, rules=())
    result = core.solve(shop, core.Settings(generations=500))
    assert result.optimal
    assert result.generations < 5
    assert not core.solve(random_shop(3, 8, 6, 5, ("fleet",)), core.Settings(generations=1)).optimal


@pytest.mark.parametrize("seed", range(12))
def test_the_tabu_search_for_due_dates_matches_brute_force(seed):
    shop = with_due_dates(random_shop(seed, jobs=3, rules=("travel", "zero", "decimals")[: seed % 4]))
    assert_matches_brute_force(shop, "tardiness")
