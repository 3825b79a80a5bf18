"""`solve` wires the parts: model, arrays, one of the algorithms, and a checked schedule."""

import time
from collections.abc import Callable
from math import inf

from core.analysis.bound import lower_bound
from core.analysis.pin_conflicts import pin_conflicts
from core.model.instance import Instance
from core.model.problems import InputError, PinsMissedError
from core.model.schedule import Schedule
from core.model.settings import DEFAULT_TIME_LIMIT, RateTable, Settings
from core.model.validation import validate, validate_settings
from core.problem.data import ProblemData
from core.problem.derive import derive
from core.solver.compiler.warm_up import warm_up
from core.solver.finishing.checking import checked_schedule, missed_pins, suggesting_the_hybrid
from core.solver.finishing.left_shift import left_shift_trips
from core.solver.finishing.stability import steady
from core.solver.finishing.warm_start import carry_over
from core.solver.genetic.islands import improved_ga, traditional_ga
from core.solver.graph.arrays import to_arrays
from core.solver.graph.candidates import Builder, Candidate, blank_ordering
from core.solver.hybrid.evolution import hybrid
from core.solver.monitor import Monitor
from core.solver.outcome import Progress, Result

Algorithm = Callable[[Monitor, Candidate | None], None]
ALGORITHMS: dict[str, Algorithm] = {"hybrid": hybrid, "iga": improved_ga, "ga": traditional_ga}
STEADYING_SHARE = 0.08
"""Of the time limit, kept for taking back needless changes to the plan that a run starts from."""


def solve(
    instance: Instance,
    settings: Settings | None = None,
    *,
    start_from: Schedule | None = None,
    rate_table: RateTable | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    """The best plan found within the settings' limits. It has passed the feasibility check.

    `start_from` is a plan to improve, which may be for older data: the result is no worse than that plan
    carried over, and keeps to it where a change gains nothing. `rate_table` spares `iga` its calibration.
    `on_progress` is called each generation. `should_stop` is asked often, also from another thread.

    Raises InputError if the shop or the settings cannot be used, and PinsMissedError if no plan that keeps
    every pin was found.
    """
    settings = settings or Settings()
    if problems := [*validate_settings(settings), *validate(instance)]:
        raise InputError(problems)
    problem = derive(instance)
    if problems := pin_conflicts(problem):
        raise InputError(problems)
    warm_up()
    return run(
        ALGORITHMS[settings.algorithm], problem, settings, start_from, rate_table, on_progress, should_stop
    )


def run(
    algorithm: Algorithm,
    problem: ProblemData,
    settings: Settings,
    start_from: Schedule | None = None,
    rate_table: RateTable | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    """`solve` with any algorithm, for input that is known to be valid."""
    began = time.perf_counter()
    arrays = to_arrays(problem, settings.goal)
    builder = Builder(arrays)
    monitor = Monitor(arrays, settings, lower_bound(problem), began, on_progress, should_stop)
    monitor.rate_table = rate_table
    time_limit, start = monitor.time_limit or inf, None

    def has_time() -> bool:
        return monitor.seconds() < time_limit and not (should_stop and should_stop())

    if start_from:
        ordering = carry_over(arrays, start_from).ordering
        start = min(builder.candidate(ordering), builder.around_pins(ordering), key=lambda plan: plan.cost)
        monitor.offer(start)
        monitor.time_limit = monitor.time_limit and time_limit * (1 - STEADYING_SHARE)
    with monitor:
        if len(arrays.operations):
            algorithm(monitor, start)
        elif len(arrays.events):  # only trips home are left, which the paper has no genes for
            hybrid(monitor, start)
        else:
            monitor.offer(builder.candidate(blank_ordering(arrays)))
    best = monitor.best
    assert best is not None
    if best is not start:
        best = left_shift_trips(builder, best)
    if start and best is not start:
        work = 1e9 * STEADYING_SHARE * (DEFAULT_TIME_LIMIT if monitor.generations else time_limit)
        best = steady(builder, best, start, work, has_time)
    monitor.offer(best)
    if best.cost.missed and settings.algorithm != "hybrid":
        builder.build(best.ordering)
        raise PinsMissedError(suggesting_the_hybrid(missed_pins(builder)))
    return Result(
        schedule=checked_schedule(arrays, best),
        value=monitor.value(best.cost),
        bound=monitor.bound,
        optimal=monitor.bound_is_met(),
        generations=monitor.generation,
        seconds=monitor.seconds(),
        rate_table=monitor.rate_table,
        chromosome=monitor.chromosome,
    )
