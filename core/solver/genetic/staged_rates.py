"""Sections 2 and 3.5: pc and pm for each stage of a run (equations 10 and 11), found by trial."""

from functools import partial
from itertools import pairwise, product
from math import inf
from statistics import mean

import numpy as np

from core.model.fingerprint import fingerprint
from core.model.settings import DEFAULT_GENERATIONS, RateTable, Stage
from core.solver.genetic.encoding import Chromosomes
from core.solver.genetic.population import IMPROVED, TRADITIONAL, Population, steps_at
from core.solver.monitor import Monitor

GRID = tuple(product((0.2, 0.4, 0.6, 0.8), (0.002, 0.01, 0.03, 0.08)))
COPIES = 3
PLATEAU = 0.95
STREAM = 1_000_000
"""Where calibration's random streams begin, clear of the populations'."""


def rates_at(table: RateTable, generation: int) -> tuple[float, float]:
    """Gives pc and pm for a generation."""
    stage = next((s for s in reversed(table.stages) if s.first_generation <= generation), table.stages[0])
    return stage.crossover_rate, stage.mutation_rate


def stage_edges(curve: list[float], stages: int) -> list[int]:
    """Cuts the generations up to the plateau into equal stages: where each begins, and the last ends."""
    best = np.minimum.accumulate(curve)
    plateau = max(1, int(np.argmax(best[0] - best >= PLATEAU * (best[0] - best[-1]))))
    stages = min(stages, plateau)
    return [1 + stage * plateau // stages for stage in range(stages + 1)]


def calibrate(monitor: Monitor) -> RateTable | None:
    """Finds the best rates for each stage by trial.

    Gives None if it was stopped, or if half the time limit was too little for even one stage.
    """
    deadline = (monitor.time_limit or inf) / 2
    curve = _traditional_curve(monitor, deadline / 4)
    if monitor.stop[0]:
        return None
    copies = [Population(monitor, IMPROVED, STREAM + 1 + copy) for copy in range(COPIES)]
    current = _snapshot(copies[0])
    stages = []
    for first, end in pairwise(stage_edges(curve, monitor.settings.genetic.stages)):
        winner = _best_rates(monitor, copies, current, end - first, deadline)
        if winner is None:
            break
        rates, current = winner
        stages.append(Stage(first, *rates))
    if monitor.stop[0] or not stages:
        return None
    return RateTable(tuple(stages), fingerprint(monitor.arrays.problem.instance))


def _best_rates(
    monitor: Monitor, copies: list[Population], start: Chromosomes, generations: int, deadline: float
) -> tuple[tuple[float, float], Chromosomes] | None:
    """The pair whose copies end a stage with the shortest best tenth, and the population to go on from."""
    lowest = inf
    winner = None
    slowest = 0.0
    for rates in GRID:
        began = monitor.seconds()
        if monitor.stop[0] or began + slowest > deadline:
            return None
        for copy in copies:
            copy.become(start)
        steps = steps_at([rates] * generations)
        monitor.in_parallel([partial(copy.advance, steps) for copy in copies])
        if (score := mean(copy.best_tenth() for copy in copies)) < lowest:
            lowest = score
            winner = (rates, _snapshot(min(copies, key=Population.best_tenth)))
        slowest = max(slowest, monitor.seconds() - began)
    return winner


def _traditional_curve(monitor: Monitor, deadline: float) -> list[float]:
    genetic = monitor.settings.genetic
    population = Population(monitor, TRADITIONAL, STREAM)
    step = steps_at([(genetic.crossover_rate, genetic.mutation_rate)])
    curve = []
    done = population.first
    population.offer_best()
    while len(done):
        curve.append(float(done[0]["best"]))
        population.offer_best()
        go_on = monitor.report(len(curve) - 1, done[["best", "mean"]].tolist(), calibrating=True)
        if (
            not go_on
            or len(curve) > (monitor.generations or DEFAULT_GENERATIONS)
            or monitor.seconds() > deadline
        ):
            break
        done = population.advance(step)
    return curve


def _snapshot(population: Population) -> Chromosomes:
    return Chromosomes(*(segment.copy() for segment in population.members.living))
