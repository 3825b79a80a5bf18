"""The paper's algorithm: how fast it breeds, and what each of its parts gains."""

import argparse
import time
from dataclasses import replace
from functools import partial
from pathlib import Path
from random import Random
from statistics import mean, median

import core
from core.model.settings import GeneticSettings, RateTable, Stage
from core.model.travel import Travel
from core.problem.derive import derive
from core.solver.genetic.islands import evolve
from core.solver.genetic.population import Selection
from core.solver.graph.candidates import Candidate
from core.solver.monitor import Monitor
from core.solver.run import Algorithm, new_monitor, run
from core.solver.studies.comparison import compare

FIXED_RATES = RateTable((Stage(1, 0.6, 0.01),))
SPEED_ROUNDS = 15


def plain_decodes_per_second(instance: core.Instance) -> float:
    """Times the paper's decoder in plain Python, on lists made beforehand and with no breeding."""
    rng = Random(0)
    names = [machine.name for machine in instance.machines]
    trips = Travel(instance)
    travel = [[trips.ticks(origin, goal) for goal in names] for origin in [*names, trips.station]]
    choices = [
        [[(names.index(name), op.length(name, job.quantity)) for name in op.times] for op in job.operations]
        for job in instance.jobs
    ]
    machine_genes = [[rng.randrange(len(options)) for options in job] for job in choices]
    job_genes = [job for job, steps in enumerate(choices) for _ in steps]
    rng.shuffle(job_genes)

    def decode() -> int:
        steps = [0] * len(choices)
        ready = [0] * len(choices)
        places = [-1] * len(choices)
        free = [0] * len(names)
        for job in job_genes:
            step = steps[job]
            machine, length = choices[job][step][machine_genes[job][step]]
            end = max(ready[job] + travel[places[job]][machine], free[machine]) + length
            steps[job] = step + 1
            ready[job] = end
            places[job] = machine
            free[machine] = end
        return max(ready)

    began = time.perf_counter()
    for _ in range(5000):
        decode()
    return 5000 / (time.perf_counter() - began)


def speed(instance: core.Instance) -> None:
    """Prints the individuals a second in plain Python, and compiled on one and on two threads."""

    def children_per_second(threads: int) -> float:
        settings = core.Settings(algorithm="iga", generations=3000, threads=threads)
        genetic = settings.genetic
        seconds = core.solve(instance, settings, rate_table=FIXED_RATES).seconds
        return 3000 * genetic.populations * genetic.population_size * 0.9 / seconds  # the elite are not bred

    # In turns, because a shared computer's speed drifts.
    rounds = [
        (plain_decodes_per_second(instance), children_per_second(1), children_per_second(2))
        for _ in range(SPEED_ROUNDS)
    ]
    print(f"plain Python, decoding alone: {median(row[0] for row in rounds):,.0f} a second")
    for at, name in enumerate(("breeding and decoding, one thread", "two threads"), 1):
        ratios = [row[at] / row[at - 1] for row in rounds]
        print(
            f"{name}: {median(row[at] for row in rounds):,.0f} a second, "
            f"{median(ratios):.2f} times the line above ({min(ratios):.2f} to {max(ratios):.2f})"
        )


def _variant(selection: Selection, populations: int, monitor: Monitor, start: Candidate | None) -> None:
    evolve(monitor, start, selection, populations)


def parts(instance: core.Instance, seeds: int) -> None:
    """Prints the mean makespan as the algorithm's parts are added one at a time."""
    settings = core.Settings(algorithm="iga")
    for row in compare(instance, settings, seeds):
        print(
            f"| {row.method} | {row.best:g} | {row.mean:.1f} | {row.spread:.1f} "
            f"| {row.convergence:.0f} | {row.seconds:.3f} |"
        )
    table = core.solve(instance, settings).rate_table
    scaled = GeneticSettings(scaled_fitness=True)
    for name, selection, populations, rates, genetic in (
        ("traditional", Selection(False, False), 1, None, settings.genetic),
        ("+ elite", Selection(True, False), 1, None, settings.genetic),
        ("+ terminal gene", Selection(True, True), 1, None, settings.genetic),
        ("+ second population", Selection(True, True), 2, None, settings.genetic),
        ("+ staged rates", Selection(True, True), 2, table, settings.genetic),
        ("+ scaled fitness", Selection(True, True), 2, table, scaled),
    ):
        algorithm = partial(_variant, selection, populations)
        values = [
            _run(algorithm, instance, replace(settings, seed=seed, genetic=genetic), rates).value
            for seed in range(seeds)
        ]
        print(f"| {name} | {mean(values):.1f} |")


def _run(
    algorithm: Algorithm, instance: core.Instance, settings: core.Settings, rates: RateTable | None
) -> core.Result:
    monitor = new_monitor(derive(instance), settings, time.perf_counter())
    monitor.rate_table = rates
    return run(algorithm, monitor)


def main() -> None:
    """Runs the benchmark that the command line asks for, and prints its figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=("speed", "parts"))
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--seeds", type=int, default=20)
    options = parser.parse_args()
    for path in options.files:
        print(path.stem)
        if options.what == "speed":
            speed(core.load(path))
        else:
            parts(core.load(path), options.seeds)


if __name__ == "__main__":
    main()
