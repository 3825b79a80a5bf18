"""Section 2: several populations evolve at the staged rates, and pass their best round a ring."""

from functools import partial

from core.model.settings import RateTable, Stage
from core.solver.genetic.encoding import encode
from core.solver.genetic.population import IMPROVED, TRADITIONAL, Population, Selection, steps_at
from core.solver.genetic.staged_rates import calibrate, rates_at
from core.solver.graph.candidates import Candidate
from core.solver.monitor import Monitor

LONGEST_STRIDE = 10
"""Generations bred between two reports at most."""


def improved_ga(monitor: Monitor, start: Candidate | None) -> None:
    """Runs the paper's algorithm, after calibrating its rates unless the monitor has a table."""
    monitor.rate_table = monitor.rate_table or calibrate(monitor)
    evolve(monitor, start, IMPROVED, monitor.settings.genetic.populations)


def traditional_ga(monitor: Monitor, start: Candidate | None) -> None:
    """Runs one population at fixed rates, with a plain roulette."""
    monitor.rate_table = None
    evolve(monitor, start, TRADITIONAL, 1)


def evolve(monitor: Monitor, start: Candidate | None, selection: Selection, count: int) -> None:
    """Breeds `count` populations until the run is over, at the monitor's rate table or the fixed rates."""
    genetic = monitor.settings.genetic
    table = monitor.rate_table or RateTable((Stage(1, genetic.crossover_rate, genetic.mutation_rate),))
    founders = [encode(monitor.arrays, start.ordering)] if start else []
    populations = [Population(monitor, selection, number, founders) for number in range(count)]
    results = [population.first for population in populations]
    generation = -1
    while True:
        for population in populations:
            population.offer_best()
        for row in zip(*(steps[["best", "mean"]].tolist() for steps in results), strict=False):
            generation += 1
            if not monitor.report(generation, row):
                return
        if monitor.stop[0]:
            return
        since_migration = generation % genetic.migration_interval
        if generation and not since_migration:
            migrate(populations)
        last = generation + min(LONGEST_STRIDE, genetic.migration_interval - since_migration)
        last = min(last, monitor.generations or last)
        steps = steps_at([rates_at(table, coming) for coming in range(generation + 1, last + 1)])
        results = monitor.in_parallel([partial(population.advance, steps) for population in populations])


def migrate(populations: list[Population]) -> None:
    """Copies each population's best individual into the next population of the ring."""
    if len(populations) > 1:
        emigrants = [population.emigrant() for population in populations]
        for at, population in enumerate(populations):
            population.take_in(emigrants[at - 1])
