"""How many tries a second each part of the search for due dates makes, on generated plants of each size."""

import argparse
import time
from collections.abc import Callable

import numpy as np

from benchmarks.generate_plant import generate_plant
from core.model.objective import TARDINESS
from core.solver.compiler.warm_up import warm_up
from core.solver.dispatch.priorities import FOR_TARGETS, Dispatcher, Priorities
from core.solver.graph.arrays import arrays_of, set_prices
from core.solver.graph.random import new_rng
from core.solver.hybrid.annealing_improver import AnnealingImprover
from core.solver.hybrid.search_thread import GENTLE_HEAT
from core.solver.relaxation.targets import TargetStarts

ANNEALING_WORK = 1_000_000_000


def calls_a_second(action: Callable[[], object]) -> float:
    """Repeats an action for a second of processor time."""
    began = time.process_time()
    calls = 0
    while time.process_time() < began + 1:
        action()
        calls += 1
    return calls / (time.process_time() - began)


def print_row(orders: int, seed: int) -> None:
    """Measures one plant on one thread."""
    arrays = arrays_of(generate_plant(orders, seed), TARDINESS)
    set_prices(arrays)
    dispatcher = Dispatcher(arrays, Priorities(arrays))
    dispatcher.simulate(dispatcher.default)
    targets = TargetStarts(dispatcher.builder, arrays.problem.tasks.pinned_start, np.random.default_rng(0))
    sweeps = calls_a_second(targets.sweep)
    latest = targets.in_working_time(dispatcher.priorities.hours)
    simulations = calls_a_second(lambda: dispatcher.simulate(FOR_TARGETS, targets=latest))

    annealer = AnnealingImprover(arrays, new_rng(0))
    annealer.start(dispatcher.plan(), GENTLE_HEAT)
    began = time.process_time()
    annealer.advance(ANNEALING_WORK, ANNEALING_WORK, np.zeros(1, np.bool_))
    kept_moves = annealer.search.state[0]["accepted"] / (time.process_time() - began)
    operations = len(arrays.operations)
    cells = orders, operations, sweeps * orders, simulations, simulations * operations, kept_moves
    print(f"| {' | '.join(f'{cell:,.0f}' for cell in cells)} |", flush=True)


def main() -> None:
    """Runs the benchmark that the command line asks for, and prints its figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("orders", type=int, nargs="*", default=[60, 300, 900, 3000])
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    warm_up()
    print(
        "| Orders | Operations | Orders priced | Simulations | Operations dispatched | Kept annealing moves |"
    )
    for orders in options.orders:
        print_row(orders, options.seed)


if __name__ == "__main__":
    main()
