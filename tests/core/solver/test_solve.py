"""What `solve` promises, whatever the algorithm."""

import threading
from dataclasses import replace

import pytest

import core
from core.analysis.changes import changes
from core.analysis.figures import figures
from core.model.instance import Instance, Job, Machine, Operation, Pin, with_fleet
from core.planning.edits import change_operation
from tests.support.shops import RULES, random_plant, random_shop

ALGORITHMS = ["hybrid", "iga", "ga"]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("seed", range(20))
def test_any_mix_of_rules_gives_a_feasible_plan_above_the_bound(algorithm, seed):
    shop = (random_shop if seed < 8 else random_plant)(seed, jobs=6, steps=4, machines=4)
    objective = ("makespan", "tardiness")[seed % 2]
    result = core.solve(shop, core.Settings(algorithm=algorithm, objective=objective, generations=1))
    assert core.check(shop, result.schedule) == []
    assert result.bound <= result.value == getattr(figures(shop, result.schedule), objective)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("rules", [("station",), RULES])
def test_the_seed_decides_the_plan_and_the_threads_do_not(algorithm, rules):
    shop = random_shop(6, jobs=9, steps=12, machines=6, rules=rules)

    def plan(**settings):
        return core.solve(shop, core.Settings(algorithm=algorithm, generations=2, **settings)).schedule

    assert plan(threads=1, seed=7) == plan(threads=3, seed=7, time_limit=1000) != plan(threads=1, seed=8)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_each_generation_is_reported_and_the_best_never_worsens(algorithm):
    shop, reports = random_shop(2, 8, 5, 4, ("fleet",)), []
    result = core.solve(shop, core.Settings(algorithm=algorithm, generations=7), on_progress=reports.append)
    reports = [report for report in reports if not report.calibrating]
    assert [report.generation for report in reports] == list(range(8))
    assert {len(report.best) for report in reports} == {1 if algorithm == "ga" else 2}
    assert all(
        best <= mean for report in reports for best, mean in zip(report.best, report.mean, strict=True)
    )
    values = [report.value for report in reports]
    assert values == sorted(values, reverse=True)
    assert reports[2].schedule().makespan == values[2]
    assert result.value == values[-1]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("reports_before_stop", [0, 2])
def test_a_stop_keeps_the_best_plan_and_leaves_no_thread(algorithm, reports_before_stop):
    shop, reports, threads = random_shop(2, 8, 5, 4, ("fleet",)), [], threading.active_count()
    result = core.solve(
        shop,
        core.Settings(algorithm=algorithm, time_limit=600),
        on_progress=reports.append,
        should_stop=lambda: len(reports) >= reports_before_stop,
    )
    assert core.check(shop, result.schedule) == []
    assert all(result.value <= report.value for report in reports)
    assert threading.active_count() == threads


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("seed", range(6))
def test_improving_never_gives_a_worse_plan(algorithm, seed):
    shop = random_shop(seed, 7, 4, 4)
    good = core.solve(shop, core.Settings(generations=2)).schedule
    again = core.solve(
        shop, core.Settings(algorithm=algorithm, generations=1, seed=9), start_from=good
    ).schedule
    assert again.makespan < good.makespan or changes(good, again) == []


@pytest.mark.parametrize("seed", range(12))
def test_a_plan_for_quite_other_data_is_carried_over(seed):
    old = core.solve(random_shop(seed, 5, 4, 4), core.Settings(algorithm="ga", generations=1)).schedule
    shop = with_fleet(random_shop(seed + 100, 6, 3, 3), 1 + seed % 2)
    assert core.check(shop, core.solve(shop, core.Settings(generations=1), start_from=old).schedule) == []


def test_improving_changes_only_what_gains_something():
    # Moving one long job to B halves the makespan. The short jobs, on C and D, could go anywhere.
    long = [Job(f"L{n}", [Operation({"A": 50, "B": 50})]) for n in range(2)]
    short = [Job(f"S{n}", [Operation({"C": 2, "D": 1})]) for n in range(8)]
    shop = Instance([Machine(name) for name in "ABCD"], long + short)
    bars = [core.ScheduledOperation(f"L{n}", 1, "A", 50 * n, 50 * n + 50) for n in range(2)]
    bars += [core.ScheduledOperation(f"S{n}", 1, "C", 14 - 2 * n, 16 - 2 * n) for n in range(8)]
    old = core.Schedule(100, bars)
    new = core.solve(shop, core.Settings(generations=2), start_from=old).schedule
    assert new.makespan == 50
    assert {change.job for change in changes(old, new)} <= {"L0", "L1"}


def two_jobs_on_one_machine(*starts):
    jobs = [
        Job(f"J{n}", [Operation({"A": 4}), Operation({"B": 1}, pin=Pin("B", t))])
        for n, t in enumerate(starts)
    ]
    return Instance([Machine("A"), Machine("B")], jobs)


def test_a_plain_conflict_names_both_pins():
    with pytest.raises(core.InputError, match=r"J1, step 2.*J0, step 2"):
        core.solve(two_jobs_on_one_machine(9, 9.5))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_pins_that_the_search_cannot_keep_are_named(algorithm):
    with pytest.raises(
        core.PinsMissedError, match=r"J1, step 2: is pinned to 5, but could not start before 8"
    ):
        core.solve(two_jobs_on_one_machine(4, 5), core.Settings(algorithm=algorithm, generations=2))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("seed", range(8))
def test_work_goes_around_pins(algorithm, seed):
    shop = random_shop(seed, 8, 4, 4)
    for bar in core.solve(shop, core.Settings(algorithm="ga", generations=1)).schedule.operations[::5]:
        shop = change_operation(
            shop, bar.job, bar.step, pin=Pin(bar.machine, bar.start if bar.step == 1 else None)
        )
    result = core.solve(
        shop, core.Settings(algorithm=algorithm, generations=3 if algorithm == "hybrid" else 20)
    )
    assert core.check(shop, result.schedule) == []


def test_unusable_input_is_refused_before_any_search():
    shop = random_shop(1)
    with pytest.raises(core.InputError, match="J1"):
        core.solve(replace(shop, jobs=shop.jobs + shop.jobs[:1]))
    with pytest.raises(core.InputError, match="simplex"):
        core.solve(shop, core.Settings(algorithm="simplex"))
