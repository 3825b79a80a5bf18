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
from core.model.ticks import to_units
from core.planning.changes.events import add_breakdown
from core.planning.progress.recording import set_now
from core.planning.retiming.pushing import pushed
from core.project.steadiness import steadiness_for
from core.solver.graph.arrays import arrays_of
from core.solver.hybrid.steady import in_hand_until

STEADINESS = (1, 0.75, 0.5, 0.25, 0)
"""The stops of the window's slider."""


def replanned(plan: Plan, shop: Instance, settings: core.Settings, wanted: float) -> Schedule:
    """Plans the changed shop from the old plan, as the Replan command does."""
    steadiness = steadiness_for(plan, shop, wanted)
    return core.solve(shop, settings, start_from=plan.schedule, steadiness=steadiness).schedule


def in_hand_changed(shop: Instance, before: Schedule, after: Schedule) -> float:
    """Returns the share of the next two shifts' operations that change their machine or sequence."""
    until = to_units(in_hand_until(arrays_of(shop)))
    in_hand = tuple(bar for bar in before.operations if bar.start < until)
    return rearranged(shop, replace(before, operations=in_hand), after).share


def print_row(title: str, cases: Sequence[tuple[Plan, Instance]], schedules: Sequence[Schedule]) -> None:
    """Prints how much the schedules differ from the plans before them, and how late they are."""
    shares = []
    values = []
    gains = []
    later = []
    for (plan, shop), schedule in zip(cases, schedules, strict=True):
        values.append(figures(shop, schedule).tardiness)
        shares.append(in_hand_changed(shop, plan.schedule, schedule))
        later.append(rearranged(shop, plan.schedule, schedule).share)
        by_pushing = figures(shop, pushed(shop, plan.schedule)).tardiness
        gains.append(1 - values[-1] / by_pushing if by_pushing else 0)
    cells = f"{mean(shares):.1%}", f"{max(shares):.1%}", f"{mean(later):.0%}", f"{mean(values):,.0f}"
    print(f"| {title} | {' | '.join(cells)} | {mean(gains):.0%} |", flush=True)


def main() -> None:
    """Runs the benchmark that the command line asks for, and prints its figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--machine", default="Lathe 1")
    parser.add_argument("--at", type=float, default=1560, help="the present, when the machine breaks")
    parser.add_argument("--repair", type=float, default=120, help="how long the machine is down")
    parser.add_argument("--seconds", type=float, default=10, help="for each plan and each replan")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2])
    parser.add_argument("--steadiness", type=float, nargs="+", default=STEADINESS)
    options = parser.parse_args()
    plant = core.load(options.file)
    base = core.Settings(objective="tardiness", threads=2)
    runs = [replace(base, time_limit=options.seconds, seed=seed) for seed in options.seeds]
    plans = [Plan(plant, core.solve(plant, settings).schedule) for settings in runs]
    quiet = [(plan, set_now(plant, plan.schedule, options.at)) for plan in plans]
    broken = [
        (plan, add_breakdown(shop, options.machine, options.at, options.at + options.repair))
        for plan, shop in quiet
    ]
    print("| Replan | Next two shifts | At most | Whole plan | Weighted tardiness | Gain on pushing |")
    print("| --- | --- | --- | --- | --- | --- |")
    print_row("Pushing", broken, [pushed(shop, plan.schedule) for plan, shop in broken])
    rows = [(f"Steadiness {wanted:g}", broken, wanted) for wanted in options.steadiness]
    rows.append((f"No breakdown, steadiness {base.steadiness:g}", quiet, base.steadiness))
    for title, cases, wanted in rows:
        pairs = zip(cases, runs, strict=True)
        print_row(title, cases, [replanned(plan, shop, settings, wanted) for (plan, shop), settings in pairs])


if __name__ == "__main__":
    main()
