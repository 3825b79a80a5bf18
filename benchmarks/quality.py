"""Plan quality on a folder of instances, against best-known makespans and CP-SAT."""

import argparse
import csv
from collections import defaultdict
from pathlib import Path
from statistics import mean

import core
from core.model.instance import Instance
from core.model.schedule import Schedule
from core.model.ticks import format_units

SOLVERS = ("hybrid", "cp-sat")
Gaps = list[float | None]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="searched at any depth for .fjs and .json files")
    parser.add_argument("bounds", type=Path, help="CSV of file, lower, upper; files relative to its folder")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=SOLVERS)
    parser.add_argument("--plans", type=Path, help="a folder to save our plans in")
    options = parser.parse_args()

    with options.bounds.open(newline="", encoding="utf-8-sig") as file:
        bounds = {(options.bounds.parent / row["file"]).resolve(): row for row in csv.DictReader(file)}
    gaps: dict[str, dict[str, Gaps]] = defaultdict(lambda: defaultdict(list))
    for path in sorted(p for p in options.folder.rglob("*") if p.suffix in (".fjs", ".json")):
        known, instance = bounds.get(path.resolve(), {}), core.load(path)
        line = f"{path.stem:<22} best known {known.get('upper') or '-':>7}"
        for solver in options.solvers:
            if solver == "cp-sat" and instance.transport and instance.transport.vehicles:
                continue
            plan = _checked_plan(solver, instance, options)
            if plan and plan.makespan < float(known.get("lower") or 0):
                raise SystemExit(f"{path}: {solver} is below the lower bound, so one of them is wrong")
            if plan and options.plans and solver == "hybrid":
                options.plans.mkdir(parents=True, exist_ok=True)
                core.save(plan, options.plans / f"{path.stem}.json")
            if known.get("upper"):
                gap = 100 * (plan.makespan / float(known["upper"]) - 1) if plan else None
                gaps[path.parent.name][solver].append(gap)
            line += f"  {solver} {format_units(plan.makespan) if plan else 'no plan':>7}"
        print(line, flush=True)

    print("\n| Set | Solver | Instances | Mean % above best known | At best known | No plan |")
    print("| --- " * 6 + "|")
    for name, by_solver in gaps.items():
        for solver, column in by_solver.items():
            print(f"| {name} | {solver} | {_summary(column)} |")


def _checked_plan(solver: str, instance: Instance, options: argparse.Namespace) -> Schedule | None:
    plan: Schedule | None
    if solver == "hybrid":
        settings = core.Settings(time_limit=options.seconds, threads=options.threads, seed=options.seed)
        plan = core.solve(instance, settings).schedule
    else:
        from benchmarks.peers import cp_sat  # only this solver needs the `peers` extra

        plan = cp_sat(instance, options.seconds, options.threads)
    if plan and (broken := core.check(instance, plan)):
        raise SystemExit(f"{solver} broke a rule: {broken[0]}")
    return plan


def _summary(gaps: Gaps) -> str:
    found = [gap for gap in gaps if gap is not None]
    average = f"{mean(found):.2f}" if found else "-"
    return f"{len(gaps)} | {average} | {sum(gap <= 1e-9 for gap in found)} | {len(gaps) - len(found)}"


if __name__ == "__main__":
    main()
