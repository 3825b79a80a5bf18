"""What steadiness costs: a plant is planned for due dates, a machine breaks, and it is replanned."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from statistics import mean

import core
from core.analysis.changes import rearranged
from core.analysis.figures import figures
from core.model.instance import Instance
from core.model.project import Plan
from core.model.schedule import Schedule
from core.planning.events import add_breakdown
from core.planning.progress import set_now
from core.planning.pushing import pushed
from core.project.steadiness import steadiness_for

STEADINESS = (1, 0.75, 0.5, 0.25, 0)
"""The stops of the window's slider."""


def replanned(plan: Plan, shop: Instance, settings: core.Settings, wanted: float) -> Schedule:
    """As Replan does it."""
    steadiness = steadiness_for(plan, shop, wanted)
    return core.solve(shop, settings, start_from=plan.schedule, steadiness=steadiness).schedule


def print_row(title: str, cases: Sequence[tuple[Plan, Instance]], schedules: Sequence[Schedule]) -> None:
    shares, values, gains = [], [], []
    for (plan, shop), schedule in zip(cases, schedules, strict=True):
        values.append(figures(shop, schedule).tardiness)
        shares.append(rearranged(shop, plan.schedule, schedule).share)
        by_pushing = figures(shop, pushed(shop, plan.schedule)).tardiness
        gains.append(1 - values[-1] / by_pushing if by_pushing else 0)
    cells = f"{mean(shares):.1%}", f"{max(shares):.1%}", f"{mean(values):,.0f}", f"{mean(gains):.1%}"
    print(f"| {title} | {' | '.join(cells)} | {min(gains):.1%} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--machine", default="Lathe 1")
    parser.add_argument("--at", type=float, default=1560, help="the present, when the machine breaks")
    parser.add_argument("--repair", type=float, default=120, help="how long the machine is down")
    parser.add_argument("--seconds", type=float, default=10, help="for each plan and each replan")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2])
    parser.add_argument("--steadiness", type=float, nargs="+", default=STEADINESS)
    options = parser.parse_args()
    plant, base = core.load(options.file), core.Settings(objective="tardiness", threads=2)
    runs = [replace(base, time_limit=options.seconds, seed=seed) for seed in options.seeds]
    plans = [Plan(plant, core.solve(plant, settings).schedule) for settings in runs]
    quiet = [(plan, set_now(plant, plan.schedule, options.at)) for plan in plans]
    broken = [
        (plan, add_breakdown(shop, options.machine, options.at, options.at + options.repair))
        for plan, shop in quiet
    ]
    print("| Replan | Other machine or order | At most | Weighted tardiness | Gain on pushing | At least |")
    print("| --- | --- | --- | --- | --- | --- |")
    print_row("Pushing", broken, [pushed(shop, plan.schedule) for plan, shop in broken])
    rows = [(f"Steadiness {wanted:g}", broken, wanted) for wanted in options.steadiness]
    for title, cases, wanted in [
        *rows,
        (f"No breakdown, steadiness {base.steadiness:g}", quiet, base.steadiness),
    ]:
        pairs = zip(cases, runs, strict=True)
        print_row(title, cases, [replanned(plan, shop, settings, wanted) for (plan, shop), settings in pairs])


if __name__ == "__main__":
    main()
