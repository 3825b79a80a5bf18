"""Weighted tardiness on plants: the dispatching rule, and the search at several time limits."""

import argparse
from pathlib import Path
from statistics import mean

import core
from benchmarks.rules import dispatched
from core.analysis.figures import figures


def main() -> None:
    """Runs the benchmark that the command line asks for, and prints its figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--seconds", type=float, nargs="+", default=[1, 10, 100])
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2])
    parser.add_argument("--plans", type=Path, help="a folder to save the plans in")
    options = parser.parse_args()
    print(f"| Plant | Operations | Dispatching | {' | '.join(f'{each:g} s' for each in options.seconds)} |")
    for path in options.files:
        plant = core.load(path)
        by_rule = dispatched(plant)
        cells = [f"{len(by_rule.operations):,}", f"{figures(plant, by_rule).tardiness:,.0f}"]
        for seconds in options.seconds:
            values = []
            for seed in options.seeds:
                settings = core.Settings(objective="tardiness", time_limit=seconds, threads=2, seed=seed)
                result = core.solve(plant, settings)
                values.append(result.value)
                if options.plans:
                    options.plans.mkdir(parents=True, exist_ok=True)
                    core.save(result.schedule, options.plans / f"{path.stem}-{seconds:g}s-{seed}.json")
            cells.append(f"{mean(values):,.0f}")
        print(f"| {path.stem} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
