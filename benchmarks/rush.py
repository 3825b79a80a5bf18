"""What a rush is said to cost: at once, after the promise's short search, and after a long one."""

import argparse
import time
from pathlib import Path
from random import Random

import core
from core.analysis.figures import figures
from core.formats.files import load_project
from core.model.project import Project
from core.planning.what_if.promising import promise
from core.project.plans import current_plan
from core.project.proposals import better_promise, short_settings
from core.project.searching import Search, solve
from core.solver.compiler.warm_up import warm_up


def planned(path: Path, seconds: float) -> Project:
    """Opens the file, and plans it for so many seconds unless it has a plan already."""
    project = load_project(path)[0]
    return project if project.plan else solve(project, Search(core.Settings(time_limit=seconds))).project


def main() -> None:
    """Runs the benchmark that the command line asks for, and prints its figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--orders", type=int, default=3, help="each is rushed again, in its own quantity")
    parser.add_argument("--seconds", type=float, default=30, help="for the plan, and for the long search")
    options = parser.parse_args()
    warm_up()
    print("| Plant | Weighted lateness | Added: quick | Short search | Seconds | Long search |")
    for path in options.files:
        project = planned(path, options.seconds)
        plan = current_plan(project)
        before = figures(plan.instance, plan.schedule).tardiness
        for job in Random(0).sample(plan.instance.jobs, options.orders):
            began = time.perf_counter()
            quick = promise(plan, job.name, job.quantity)
            short = better_promise(project, quick, Search(short_settings(core.Settings())))
            seconds = time.perf_counter() - began
            long = better_promise(project, quick, Search(core.Settings(time_limit=options.seconds)))
            added = [
                (answer.rushed or answer.earliest).cost.added_lateness for answer in (quick, short, long)
            ]
            cells = [
                f"{before:,.0f}",
                f"{added[0]:,.0f}",
                f"{added[1]:,.0f}",
                f"{seconds:.1f}",
                f"{added[2]:,.0f}",
            ]
            print(f"| {path.stem} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
