"""Large shops: time to the first plan, keeping to the limit, memory, and time per tabu iteration."""

import argparse
import resource
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

import core
from benchmarks.first_plan import FirstPlan
from benchmarks.shops import generated_shop
from core.solver.compiler.warm_up import warm_up
from core.solver.dispatch.greedy_plans import GreedyPlans, GreedySettings
from core.solver.graph.arrays import arrays_of, set_prices
from core.solver.graph.candidates import Builder
from core.solver.graph.random import new_rng
from core.solver.hybrid.tabu_improver import TabuImprover
from core.solver.local.tabu import RULES


def microseconds_per_iteration(instance: core.Instance) -> str:
    """Times one step of the tabu search, or returns a dash if that cannot plan this shop."""
    arrays = arrays_of(instance)
    if not arrays.rules.uses_only(RULES):
        return "-"
    set_prices(arrays)
    initial_plans = GreedyPlans(arrays)
    tabu = TabuImprover(arrays, new_rng(0))
    tabu.start(initial_plans.plan(Builder(arrays), GreedySettings(), np.random.default_rng(0)), True)
    began = time.perf_counter()
    tabu.advance(200_000_000, 0, np.zeros(1, np.bool_))
    return f"{1e6 * (time.perf_counter() - began) / tabu.search.state[0]['iteration']:.1f}"


def measure(name: str, seconds: float) -> None:
    """Solves a file, or a generated shop of so many operations, and prints its row of the table."""
    instance = generated_shop(int(name)) if name.isdecimal() else core.load(name)
    warm_up()
    first = FirstPlan()
    result = core.solve(instance, core.Settings(time_limit=seconds, threads=2), on_progress=first)
    took = time.perf_counter() - first.began
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(
        f"| {Path(name).stem} | {len(result.schedule.operations)} | {result.bound:g} | {first.makespan:g} "
        f"| {first.seconds:.2f} | {result.value:g} | {took:.2f} | {megabytes:.0f} "
        f"| {microseconds_per_iteration(instance)} |"
    )


def main() -> None:
    """Runs the benchmark that the command line asks for, and prints its figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shops", nargs="+", help="files, or numbers of operations to generate")
    parser.add_argument("--seconds", type=float, default=10)
    options = parser.parse_args()
    if len(options.shops) == 1:
        measure(options.shops[0], options.seconds)
        return
    print(
        "| Shop | Operations | Bound | First plan | after s | Last | after s | Peak MB | µs a step |",
        flush=True,
    )
    for shop in options.shops:  # a process each, for its own peak memory
        subprocess.run(
            [sys.executable, "-m", "benchmarks.scale", shop, "--seconds", str(options.seconds)], check=True
        )


if __name__ == "__main__":
    main()
