"""Working a plan of 2,000 operations with every rule: drag previews, and replanning after a breakdown."""

import argparse
import time
from contextlib import suppress
from pathlib import Path
from random import Random
from statistics import mean, median

import core
from benchmarks.first_plan import FirstPlan
from benchmarks.shops import generated_shop
from core.analysis.figures import figures
from core.model.project import Plan
from core.planning.changes.events import add_breakdown
from core.planning.progress.recording import set_now
from core.planning.retiming.moves import Mover, MoveRefusedError
from core.planning.retiming.pushing import pushed
from fjsp_desktop.planning.move_preview import Moves
from fjsp_desktop.results.latest import is_small

REPAIR = 480
DAY = 1440


def previews(plan: Plan) -> None:
    """As the window makes them: with their text, and on a small plan with the outlines of later work."""
    moves = Moves(plan, figures(plan.instance, plan.schedule))
    rng = Random(0)
    times = []
    delays = []
    first = plan.schedule.operations[0]
    moves.effect(first, first.machine, first.start)
    for bar in rng.sample(plan.schedule.operations, min(300, len(plan.schedule.operations))):
        machine = rng.choice(moves.effect(bar, bar.machine, bar.start).machines)
        began = time.perf_counter()
        if moves.effect(bar, machine, bar.start + rng.uniform(-500, 3000), is_small(plan)).landing:
            times.append(1000 * (time.perf_counter() - began))
    print(f"{len(times)} drag previews: median {median(times):.1f} ms, slowest {max(times):.1f} ms")
    mover = Mover(plan)
    for bar in rng.sample(plan.schedule.operations, min(100, len(plan.schedule.operations))):
        with suppress(MoveRefusedError):
            makespan = mover.preview(bar.job, bar.step, bar.machine, bar.start + 2 * DAY).makespan
            delays.append((makespan - plan.schedule.makespan) / DAY)
    print(f"Dragged two days later, the makespan grows by {mean(delays):.1f} days, at most {max(delays):.1f}")


def gain_after_breakdown(plan: Plan, settings: core.Settings, rng: Random) -> float:
    """A machine breaks in the middle of an operation, in the first half of the plan."""
    bar = rng.choice([bar for bar in plan.schedule.operations if bar.end < plan.schedule.makespan / 2])
    first = FirstPlan()
    now = bar.start + 1
    shop = add_breakdown(set_now(plan.instance, plan.schedule, now), bar.machine, now, now + REPAIR)
    new = core.solve(shop, settings, start_from=plan.schedule, on_progress=first).value
    old, later = (
        settings.goal_for(shop).value(figures(shop, s)) for s in (plan.schedule, pushed(shop, plan.schedule))
    )
    print(f"| {settings.objective} | {old:,.0f} | {later:,.0f} | {new:,.0f} | {first.seconds:.2f} |")
    return 100 * (1 - new / later)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--breakdowns", type=int, default=3)
    parser.add_argument("--drag", type=Path, metavar="FILE", help="only the drag previews, on this shop")
    options = parser.parse_args()
    if options.drag:
        plant = core.load(options.drag)
        settings = core.Settings(objective="tardiness", time_limit=options.seconds, threads=2)
        previews(Plan(plant, core.solve(plant, settings).schedule))
        return
    shop = generated_shop(2000, 11, every_rule=True)
    rng = Random(0)
    print("| Objective | Before | Pushed later | Replanned | First plan, s |")
    for objective in ("makespan", "tardiness"):
        settings = core.Settings(objective=objective, time_limit=options.seconds, threads=2)
        plan = Plan(shop, core.solve(shop, settings).schedule)
        gains = [gain_after_breakdown(plan, settings, rng) for _ in range(options.breakdowns)]
        print(f"{objective}: mean gain {mean(gains):.1f}%, least {min(gains):.1f}%")
    previews(plan)


if __name__ == "__main__":
    main()
