"""How long the day's questions take on a plan of 2,000 operations with every rule, or on a saved plan."""

import argparse
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from random import Random
from statistics import median

import core
from benchmarks.shops import generated_shop
from core.analysis.figures import figures
from core.analysis.load import Per, load
from core.analysis.timeline import Timeline
from core.formats.files import load_project
from core.model.project import Plan
from core.planning.what_if.promising import promise
from core.planning.what_if.remedies import remedies
from core.solver.compiler.warm_up import warm_up


def report(name: str, questions: list[Callable[[], object]]) -> None:
    seconds = []
    for question in questions:
        began = time.perf_counter()
        question()
        seconds.append(time.perf_counter() - began)
    if seconds:
        print(f"| {name} | {len(seconds)} | {median(seconds):.2f} | {max(seconds):.2f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, help="a shop saved with its plan")
    parser.add_argument("--orders", type=int, default=10)
    options = parser.parse_args()
    plan = load_project(options.file)[0].plan if options.file else None
    if plan is None:
        shop = generated_shop(2000, 11, every_rule=True)
        plan = Plan(shop, core.solve(shop, core.Settings(objective="tardiness", time_limit=3)).schedule)
    warm_up()
    models = Random(0).choices(plan.instance.jobs, k=options.orders)
    late = [row.name for row in figures(plan.instance, plan.schedule).jobs if row.late]
    late = Random(0).sample(late, min(len(late), options.orders))
    print(f"{len(plan.schedule.operations)} operations\n| Question | Asked | Median, s | Slowest, s |")
    report("Promise", [partial(promise, plan, job.name, round(job.quantity)) for job in models])
    report("Remedies", [partial(remedies, plan, job) for job in late])
    if plan.instance.start:
        report("Load by day", [partial(load, Timeline(plan.instance, plan.schedule), Per.MACHINE, False)])


if __name__ == "__main__":
    main()
