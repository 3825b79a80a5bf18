"""Plan quality on folders of instances, against best-known values and CP-SAT.

A shop with due dates is solved for its weighted tardiness, and any other for its makespan. In each folder, by
name, the first, third and so on are for tuning. The others are held out, and also reported apart.
"""

import argparse
import csv
from collections import defaultdict
from pathlib import Path
from statistics import mean

import core
from core.analysis.figures import figures
from core.model.instance import Instance
from core.model.objective import MAKESPAN, TARDINESS, Objective
from core.model.schedule import Schedule

SOLVERS = ("hybrid", "cp-sat")
HALVES = ("tuning", "held-out")
Gaps = list[float | None]


def main() -> None:
    """Runs the benchmark that the command line asks for, and prints its figures."""
    options = _options()
    with options.bounds.open(newline="", encoding="utf-8-sig") as file:
        bounds = {(options.bounds.parent / row["file"]).resolve(): row for row in csv.DictReader(file)}
    gaps: dict[tuple[str, str], dict[str, Gaps]] = defaultdict(lambda: defaultdict(list))
    for path, half in _instances(options.folder):
        if options.half not in (None, half):
            continue
        known = bounds.get(path.resolve(), {})
        instance = core.load(path)
        goal = TARDINESS if any(job.due is not None for job in instance.jobs) else MAKESPAN
        line = f"{path.stem:<24} {half:<9} best known {known.get('upper') or '-':>7}"
        for solver in options.solvers:
            if solver == "cp-sat" and not _peer_can_model(instance):
                continue
            plan = _checked_plan(solver, instance, goal, options)
            value = goal.value(figures(instance, plan)) if plan else None
            if value is not None and value < float(known.get("lower") or 0):
                raise SystemExit(f"{path}: {solver} is below the lower bound, so one of them is wrong")
            if plan and options.plans and solver == "hybrid":
                options.plans.mkdir(parents=True, exist_ok=True)
                core.save(plan, options.plans / f"{path.stem}.json")
            if known.get("upper"):
                gap = None if value is None else 100 * (value / float(known["upper"]) - 1)
                gaps[path.parent.name, solver][half].append(gap)
            line += f"  {solver} {'no plan' if value is None else f'{value:.10g}':>7}"
        print(line, flush=True)

    print("\n| Set | Solver | Instances | Mean % above best known | Held out | At best known | No plan |")
    print("| --- " * 7 + "|")
    for (name, solver), halves in gaps.items():
        both = [gap for half in HALVES for gap in halves[half]]
        reached = sum(gap is not None and gap <= 1e-9 for gap in both)
        cells = name, solver, len(both), _mean(both), _mean(halves["held-out"]), reached, both.count(None)
        print(f"| {' | '.join(map(str, cells))} |")


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="searched at any depth for .fjs and .json files")
    parser.add_argument("bounds", type=Path, help="CSV of file, lower, upper; files relative to its folder")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=SOLVERS)
    parser.add_argument("--half", choices=HALVES, help="only this half of each set")
    parser.add_argument("--plans", type=Path, help="a folder to save our plans in")
    return parser.parse_args()


def _instances(folder: Path) -> list[tuple[Path, str]]:
    """Returns each file below the folder, and whether it is for tuning or held out."""
    sets = defaultdict(list)
    for path in sorted(each for each in folder.rglob("*") if each.suffix in (".fjs", ".json")):
        sets[path.parent].append(path)
    return [(path, HALVES[at % 2]) for paths in sets.values() for at, path in enumerate(paths)]


def _peer_can_model(instance: Instance) -> bool:
    from benchmarks.peers import can_model  # only this solver needs the `peers` extra

    return can_model(instance)


def _checked_plan(
    solver: str, instance: Instance, goal: Objective, options: argparse.Namespace
) -> Schedule | None:
    plan: Schedule | None
    if solver == "hybrid":
        limits = {"time_limit": options.seconds, "threads": options.threads, "seed": options.seed}
        plan = core.solve(instance, core.Settings(objective=goal.name, **limits)).schedule
    else:
        from benchmarks.peers import cp_sat

        plan = cp_sat(instance, options.seconds, options.threads, goal)
    if plan and (broken := core.check(instance, plan)):
        raise SystemExit(f"{solver} broke a rule: {broken[0]}")
    return plan


def _mean(gaps: Gaps) -> str:
    found = [gap for gap in gaps if gap is not None]
    return f"{mean(found):.2f}" if found else "-"


if __name__ == "__main__":
    main()
