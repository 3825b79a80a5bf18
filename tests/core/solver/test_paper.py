"""The paper's worked chromosomes, and each of its operators."""

from collections import Counter
from dataclasses import replace

import numba
import numpy as np
import pytest

import core
from core.analysis.bound import Bound
from core.model.fingerprint import fingerprint
from core.model.instance import Instance, Job, Machine, Operation, Pin, Transport
from core.model.settings import GeneticSettings, RateTable, Stage
from core.solver.compiler.warm_up import warm_up
from core.solver.genetic import crossover, mutation, selection
from core.solver.genetic.encoding import SCORE
from core.solver.genetic.fitness import one_machine_time, total_time
from core.solver.genetic.islands import migrate
from core.solver.genetic.population import IMPROVED, TRADITIONAL, Population, steps_at
from core.solver.genetic.staged_rates import GRID, rates_at, stage_edges
from core.solver.graph.arrays import arrays_of
from core.solver.graph.candidates import Builder
from core.solver.graph.random import new_rng
from core.solver.graph.schedules import read_schedule
from core.solver.monitor import Monitor
from core.solver.studies.comparison import compare
from fjsp_desktop.common import resources
from tests.support.shops import random_shop

MACHINES = ("M1", "M2", "M3")
# Our own times, as the paper's tables are not at hand: job i takes i + m on machine m.
SHOP = Instance(
    [Machine(name) for name in MACHINES],
    [Job(f"J{i}", [Operation({f"M{m}": i + m for m in (1, 2, 3)})] * 3) for i in (1, 2, 3)],
    transport=Transport(MACHINES, [[0, 1, 2], [3, 0, 1], [2, 4, 0]]),
)


def from_python(routine):
    """Routines can be called only from compiled code."""
    return numba.njit(lambda *arguments: routine(*arguments))


def genes(text):
    return np.array([int(digit) - 1 for digit in text], np.uint32)


def scored(values=(), terminal=()):
    scores = np.zeros(len(values or terminal), SCORE)
    scores["value"], scores["terminal"] = values or 0, terminal or 0
    return scores


def population(shop=SHOP, kind=IMPROVED, stream=0, **genetic):
    warm_up()
    arrays = arrays_of(shop)
    monitor = Monitor(
        arrays, core.Settings(genetic=GeneticSettings(**genetic)), Bound(arrays.problem), 0, None, None
    )
    return Population(monitor, kind, stream)


def decoded(chromosome):
    machines, jobs, _terminal = chromosome.split()
    group, arrays = population(), arrays_of(SHOP)
    group.members.young.machines[:] = arrays.shop.events["first_mode"][arrays.operations] + genes(machines)
    group.members.young.jobs[:] = genes(jobs)
    group.members.record["makespan"] = 10**9
    group.advance(steps_at([(0, 0)]), first_born=True)
    builder = Builder(arrays)
    schedule = read_schedule(builder, builder.build(group.members.best).makespan)
    assert group.members.living.scores["makespan"][0] == schedule.makespan * 1000
    order = " ".join(f"O{job[1]}{step}" for job, step in map(arrays.key, group.members.best.order))
    return order, {
        f"O{bar.job[1]}{bar.step}": (bar.machine, bar.start, bar.end) for bar in schedule.operations
    }


def test_the_encoding_example():
    order, bars = decoded("123123123 121331223 001")
    assert order == "O11 O21 O12 O31 O32 O13 O22 O23 O33"
    assert [machine for machine, _start, _end in bars.values()] == [*MACHINES] * 3


def test_the_decoding_example_waits_for_the_agv_or_the_machine():
    order, bars = decoded("321321321 112233123 046")
    assert order == "O11 O12 O21 O22 O31 O32 O13 O23 O33"
    assert bars["O11"] == ("M3", 0, 4)
    assert bars["O12"] == ("M2", 8, 11)  # 4, and 4 from M3 to M2
    assert bars["O22"] == ("M2", 13, 17)  # O21 ends at 9; M2 is free sooner than the AGV comes
    assert bars["O33"] == ("M1", 27, 31)


def test_decoding_fills_no_gap():
    _order, bars = decoded("121222333 111222333 001")
    assert bars["O12"] == ("M2", 3, 6)
    assert decoded("321222333 111222333 001")[1]["O21"] == ("M2", 11, 15)  # though M2 is idle until 8


def test_cmax_and_tmax():
    arrays = arrays_of(SHOP)
    assert total_time(arrays) == 3 * (4 + 5 + 6) * 1000
    assert one_machine_time(arrays) == 3 * (4 + 5 + 6) * 1000  # all on M3
    steps = [Operation({"M1": 2, "M2": 9}), Operation({"M1": 8}), Operation({"M3": 7})]
    partly_flexible = arrays_of(replace(SHOP, jobs=[Job("J", steps)]))
    assert (one_machine_time(partly_flexible), total_time(partly_flexible)) == (10_000, 24_000)


def test_cmax_is_raised_to_the_worst_of_the_first_generation():
    jobs = [Job(name, [Operation({machine: 5}) for machine in MACHINES]) for name in "AB"]
    members = population(Instance(SHOP.machines, jobs)).members
    assert members.method["ceiling"][0] == members.living.scores["makespan"].max() > 10_000


def test_the_elite_are_the_best():
    ranking = np.zeros(6, np.uint32)
    from_python(selection.keep_elite)(scored([9, 4, 7, 1, 8, 5]), ranking, 2)
    assert ranking[:2].tolist() == [3, 1]
    assert sorted(ranking) == list(range(6))


def test_the_roulette_follows_equation_12():
    spin, drawn = from_python(selection.spin_roulette), np.zeros(8000, np.uint32)
    entrants, scores = np.arange(1, 5, dtype=np.uint32), scored([0, 70, 90, 100, 130])
    spin(scores, entrants, 100.0, np.zeros(4), drawn, new_rng(1))
    assert np.bincount(drawn, minlength=5) / 8000 == pytest.approx([0, 0.75, 0.25, 0, 0], abs=0.02)
    spin(scores, entrants, 10.0, np.zeros(4), drawn, new_rng(1))
    assert np.bincount(drawn) / 8000 == pytest.approx([0, 0.25, 0.25, 0.25, 0.25], abs=0.02)


def test_the_highest_terminal_genes_are_dropped():
    drawn = np.array([0, 1, 2, 3, 1], np.uint32)
    from_python(selection.drop_highest_terminal)(scored(terminal=[2, 9, 1, 5]), drawn, 3)
    assert sorted(drawn[:2]) == [0, 2]


def test_the_terminal_gene_starts_at_one_and_follows_equation_13():
    group = population()
    scores = group.members.living.scores
    assert set(scores["terminal"]) == {1}
    group.advance(steps_at([(0.6, 0.01)]))
    assert scores["terminal"] == pytest.approx(1 + scores["makespan"] / 45_000)


def test_the_elite_pass_unchanged_but_only_in_the_improved_algorithm():
    def kept(kind):
        group = population(random_shop(1, 8, 5, 4, ()), kind)
        living = group.members.living
        tenth_best = np.sort(living.scores["value"])[9]
        elite = {row.tobytes() for row in living.jobs[living.scores["value"] <= tenth_best]}
        group.advance(steps_at([(0.5, 0.9)]))
        return len(elite & {row.tobytes() for row in living.jobs})

    assert (kept(IMPROVED), kept(TRADITIONAL)) == (10, 0)


@pytest.mark.parametrize("size", [100, 35])
def test_the_elite_also_breed(size):
    group = population(random_shop(1, 8, 5, 4, ()), population_size=size)
    living, tenth = group.members.living, size // 10
    # Their children are known by the terminal gene that they inherit.
    living.scores["value"][:tenth], living.scores["terminal"][:tenth] = 0, 1000
    group.advance(steps_at([(0.6, 0.01)]))
    assert (living.scores["terminal"][:tenth] > 1000).all()
    assert tenth / 2 < (living.scores["terminal"][tenth:] > 1000).sum() <= tenth


def test_the_machine_crossover_swaps_each_gene_by_chance():
    one, two, first, second = (np.full(6000, value, np.uint32) for value in (1, 2, 0, 0))
    from_python(crossover.cross_machines)(one, two, first, second, 0.3, new_rng(1))
    assert set(first + second) == {3}
    assert (first == 2).mean() == pytest.approx(0.3, abs=0.02)
    assert ((first[1:] == 2) & (first[:-1] == 2)).mean() == pytest.approx(0.09, abs=0.02)


def test_the_operation_crossover_keeps_jobs_in_place():
    first, second, kept = genes("1" * 9), genes("1" * 9), np.array([1, 0, 0], np.uint32)
    cross = from_python(crossover.cross_jobs)
    cross(genes("121331223"), genes("332211321"), first, second, kept, np.zeros(20, np.uint32))
    assert first.tolist() == genes("131321232").tolist()
    assert second.tolist() == genes("121331223").tolist()
    kept[:] = 1, 0, 1  # the paper's example keeps jobs 1 and 3
    cross(genes("121331223"), genes("332211321"), first, second, kept, np.zeros(20, np.uint32))
    assert first.tolist() == genes("121331223").tolist()
    assert second.tolist() == genes("323113221").tolist()


def test_the_machine_mutation_picks_another_able_machine():
    arrays = arrays_of(random_shop(1, 900, 6, 6, ()))
    events = arrays.shop.events[arrays.operations]
    machines = events["first_mode"].copy()
    from_python(mutation.mutate_machines)(arrays.shop.events, arrays.operations, machines, 0.3, new_rng(1))
    offsets = machines - events["first_mode"]
    assert (offsets < events["mode_count"]).all()
    assert (offsets[events["mode_count"] > 1] > 0).mean() == pytest.approx(0.3, abs=0.03)


def test_the_operation_mutation_swaps_positions():
    mutate, jobs = from_python(mutation.mutate_jobs), np.arange(20_000, dtype=np.uint32)
    mutate(jobs, 0.0, new_rng(1))
    assert (jobs == np.arange(20_000)).all()
    mutate(jobs, 0.02, new_rng(1))
    assert Counter(jobs.tolist()) == Counter(range(20_000))
    assert (jobs != np.arange(20_000)).mean() == pytest.approx(0.04, abs=0.006)


def test_each_population_sends_its_best_to_the_next():
    groups = [population(random_shop(1, 8, 5, 4, ()), stream=stream) for stream in range(3)]
    bests = [group.emigrant()[1].tobytes() for group in groups]
    migrate(groups)
    holds = [
        [best in {row.tobytes() for row in group.members.living.jobs} for best in bests] for group in groups
    ]
    assert holds == [[True, False, True], [True, True, False], [False, True, True]]


def test_stages_divide_the_way_to_the_plateau():
    curve = [100 - 2.5 * generation for generation in range(21)] + [51, 50] * 20
    assert stage_edges(curve, 4) == [1, 5, 10, 15, 20]  # 95% of the gain is made in generation 19
    assert stage_edges([7] * 10, 4) == [1, 2]
    table = RateTable((Stage(1, 0.2, 0.01), Stage(5, 0.8, 0.03)))
    assert [rates_at(table, generation)[0] for generation in (1, 4, 5, 500)] == [0.2, 0.2, 0.8, 0.8]


def test_a_calibrated_table_is_reused():
    shop, settings, reports = random_shop(1, 14, 6, 5, ("travel",)), core.Settings(algorithm="iga"), []
    first = core.solve(shop, settings)
    assert {(stage.crossover_rate, stage.mutation_rate) for stage in first.rate_table.stages} <= set(GRID)
    assert first.rate_table.fingerprint == fingerprint(shop) != fingerprint(replace(shop, jobs=shop.jobs[1:]))
    again = core.solve(shop, settings, rate_table=first.rate_table, on_progress=reports.append)
    assert again.schedule == first.schedule
    assert not any(report.calibrating for report in reports)


def test_the_comparison_has_a_row_and_a_curve_per_method():
    rows = compare(random_shop(1, 30, 6, 5, ("travel",)), core.Settings(generations=20), seeds=3)
    assert [(row.runs, len(row.curve)) for row in rows] == [(3, 21)] * 3
    assert all(row.best <= row.mean <= row.curve[-1] + 1e-9 and row.convergence <= 20 for row in rows)
    assert rows[2].mean < rows[0].mean


def test_the_improved_algorithm_nears_the_optimum_of_the_six_by_six_sample():
    shop = core.load(resources.FOLDER / "samples" / "six-by-six.json")
    traditional, calibrated, saved = compare(shop, core.Settings(threads=1), seeds=8)
    assert 48 <= calibrated.mean <= 56 < traditional.mean
    assert 48 <= saved.mean <= 56


@pytest.mark.parametrize("algorithm", ["iga", "ga"])
def test_the_best_chromosome_decodes_to_the_value_found(algorithm):
    result = core.solve(SHOP, core.Settings(algorithm=algorithm, generations=5))
    best = result.chromosome
    _order, bars = decoded(" ".join("".join(map(str, part)) for part in (best.machines, best.jobs, [1])))
    assert max(end for _machine, _start, end in bars.values()) == best.value == result.value
    assert 1 <= best.terminal <= 1 + 5 * 2


def test_a_chromosome_numbers_jobs_as_the_shop_lists_them():
    shop = replace(SHOP, jobs=[replace(SHOP.jobs[0], cancelled=True), *SHOP.jobs[1:]])
    best = core.solve(shop, core.Settings(algorithm="ga", generations=1)).chromosome
    assert sorted(best.jobs) == [2, 2, 2, 3, 3, 3]


@pytest.mark.parametrize("algorithm", ["iga", "ga", "hybrid"])
def test_a_genetic_algorithm_that_misses_a_pin_suggests_the_hybrid(algorithm):
    jobs = [Job(f"J{t}", [Operation({"M1": 4}), Operation({"M2": 1}, pin=Pin("M2", t))]) for t in (4, 5)]
    with pytest.raises(core.PinsMissedError) as refusal:
        core.solve(Instance(SHOP.machines, jobs), core.Settings(algorithm=algorithm, generations=2))
    (problem,) = refusal.value.problems
    assert ("Try the hybrid" in problem.cause) == (algorithm != "hybrid")
