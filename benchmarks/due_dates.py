"""Weighted tardiness on generated shops: against PyJobShop, and with every rule against dispatching."""

import argparse

import core
from benchmarks.first_plan import FirstPlan
from benchmarks.peers import cp_sat
from benchmarks.rules import RULES, by_rule
from benchmarks.shops import generated_shop
from core.analysis.figures import figures
from core.solver.compiler.warm_up import warm_up


def tardiness(instance: core.Instance, schedule: core.Schedule | None) -> str:
    if schedule is None:
        return "no plan"
    if broken := core.check(instance, schedule):
        raise SystemExit(str(broken[0]))
    return f"{figures(instance, schedule).tardiness:,.0f}"


def ours(instance: core.Instance, seconds: float) -> str:
    first = FirstPlan()
    settings = core.Settings(objective="tardiness", time_limit=seconds, threads=2)
    schedule = core.solve(instance, settings, on_progress=first).schedule
    return f"{tardiness(instance, schedule)} | {first.seconds:.2f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, nargs="+", default=[11, 12])
    options = parser.parse_args()
    warm_up()
    shops = [(size, seed) for size in (200, 2000) for seed in options.seeds]
    print("Setups and due dates\n| Operations | Seed | hybrid | First plan, s | PyJobShop |")
    for size, seed in shops:
        shop = generated_shop(size, seed, travel=False, orders=True)
        peer = tardiness(shop, cp_sat(shop, options.seconds, 2, "tardiness"))
        print(f"| {size} | {seed} | {ours(shop, options.seconds)} | {peer} |", flush=True)
    print(f"Every rule\n| Operations | Seed | hybrid | First plan, s | {' | '.join(RULES)} |")
    for size, seed in shops:
        shop = generated_shop(size, seed, every_rule=True)
        rules = " | ".join(tardiness(shop, by_rule(shop, name)) for name in RULES)
        print(f"| {size} | {seed} | {ours(shop, options.seconds)} | {rules} |", flush=True)


if __name__ == "__main__":
    main()
