"""`solve` wires the parts: model, arrays, one of the algorithms, and a checked schedule."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import inf

import numpy as np

from core.analysis.adherence import has_left_plan
from core.analysis.bound import Bound
from core.analysis.bound.tardiness import capacity_bound, capacity_bound_seconds
from core.analysis.feasibility import is_feasible
from core.analysis.figures import figures
from core.analysis.pin_conflicts import pin_conflicts
from core.i18n import _
from core.model.instance import Instance
from core.model.problems import InputError, PinsMissedError, Problem
from core.model.schedule import Schedule
from core.model.settings import DEFAULT_TIME_LIMIT, RateTable, Settings
from core.model.unknown_keys import refuse_unknown_keys
from core.model.validation import validate, validate_settings
from core.model.validation.findings import number_fault
from core.problem.data import ProblemData
from core.problem.derive import derive
from core.problem.rules import Rule
from core.solver.compiler.needs import needs_of
from core.solver.compiler.warm_up import load_kernels
from core.solver.finishing.checking import checked_schedule, missed_pins, suggesting_the_hybrid
from core.solver.finishing.left_shift import left_shift_trips, unblock_routes
from core.solver.finishing.stability import earlier_plan, spare_tool_changes, take_back
from core.solver.finishing.warm_start import carry_over
from core.solver.genetic.islands import improved_ga, traditional_ga
from core.solver.graph.arrays import set_prices, to_arrays
from core.solver.graph.candidates import Builder, Candidate, blank_ordering
from core.solver.hybrid.evolution import hybrid
from core.solver.hybrid.first_plans import FirstPlans
from core.solver.hybrid.robust import is_robust, protect_due_dates, robust_hybrid
from core.solver.hybrid.steady import steady_replan
from core.solver.monitor import Monitor
from core.solver.outcome import Progress, Result

Algorithm = Callable[[Monitor, Candidate | None], None]
ALGORITHMS: dict[str, Algorithm] = {"hybrid": hybrid, "iga": improved_ga, "ga": traditional_ga}
FINISHING_SECONDS = 1e-5
"""For each event, kept of the time limit for making and checking the schedule."""
BOUND_SHARE = 0.04
"""Of the time limit, the most that a bound on tardiness may take."""
STEADYING_SHARE = 0.08
"""Of the time limit, kept for sparing changes of tools, and for taking back changes to an earlier plan."""


def solve(
    instance: Instance,
    settings: Settings | None = None,
    *,
    start_from: Schedule | None = None,
    rate_table: RateTable | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
    steadiness: float = 0,
    until_stalled: bool = False,
) -> Result:
    """Finds the best plan that it can within the settings' limits. The plan has passed the feasibility check.

    `start_from` is a plan to improve, which may be for older data: the result is no worse than that plan
    carried over, and keeps to it where a change gains nothing. With a `steadiness` above 0, each
    change of machine or order must pay for itself, whatever the algorithm; at 1, a plan that can still be run
    is left as it is. `rate_table` spares `iga` its calibration.
    `on_progress` is called each generation. `should_stop` is asked often, also from another thread.
    With `until_stalled`, the hybrid leaves a tiny shop before the time limit once it has stopped gaining.

    Raises InputError if the shop or the settings cannot be used, and PinsMissedError if no plan that keeps
    every pin was found.
    """
    refuse_unknown_keys(instance, settings)
    if fault := number_fault(_("the steadiness"), steadiness, 0, 1):
        raise InputError([Problem(_("Settings"), fault)])
    settings = settings or Settings()
    if start_from and instance.variation and steadiness:
        _refuse_invalid(instance, settings)
        steadiness = 0 if has_left_plan(instance, start_from, steadiness) else steadiness
    is_steady = bool(start_from and steadiness)
    monitor = prepare(instance, settings, on_progress, should_stop, is_steady)
    monitor.rate_table = rate_table
    monitor.may_stall = until_stalled
    algorithm = ALGORITHMS[settings.algorithm]
    if is_robust(monitor) and (is_steady or algorithm is hybrid):
        algorithm = partial(robust_hybrid, protect_due_dates(monitor))
    if start_from and steadiness and len(monitor.arrays.operations):
        return _replan(monitor, start_from, steadiness)
    return run(algorithm, monitor, start_from)


def _refuse_invalid(instance: Instance, settings: Settings) -> None:
    if problems := [*validate_settings(settings), *validate(instance)]:
        raise InputError(problems)


def prepare(
    instance: Instance,
    settings: Settings,
    on_progress: Callable[[Progress], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
    is_steady: bool = False,
) -> Monitor:
    """Checks the shop and the settings, and loads the kernels. Raises InputError."""
    began = time.perf_counter()
    _refuse_invalid(instance, settings)
    problem = derive(instance)
    if problems := pin_conflicts(problem):
        raise InputError(problems)
    return new_monitor(problem, settings, began, on_progress, should_stop, is_steady)


def new_monitor(
    problem: ProblemData,
    settings: Settings,
    began: float,
    on_progress: Callable[[Progress], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
    is_steady: bool = False,
) -> Monitor:
    """Prepares a run whose clock started at `began`. Loading the kernels does not count as its time."""
    arrays = to_arrays(problem, settings.goal_for(problem.instance))
    loading_began = time.perf_counter()
    load_kernels(
        arrays.shop.special_rules is not None, lambda: needs_of(arrays, settings.algorithm, is_steady)
    )
    began += time.perf_counter() - loading_began
    monitor = Monitor(arrays, settings, Bound(problem), began, on_progress, should_stop)
    if limit := monitor.time_limit:
        kept_back = FINISHING_SECONDS * len(arrays.events)
        if monitor.goal.counts_tardiness and not monitor.generations:
            seconds = capacity_bound_seconds(problem)
            monitor.tightens_bound = 0 < seconds <= BOUND_SHARE * limit
            kept_back += seconds if monitor.tightens_bound else 0
        monitor.time_limit = max(limit / 10, limit - kept_back)
    return monitor


def run(algorithm: Algorithm, monitor: Monitor, start_from: Schedule | None = None) -> Result:
    """Runs any algorithm on a prepared monitor, and finishes and checks its plan."""
    arrays = monitor.arrays
    builder = Builder(monitor.arrays)
    time_limit = monitor.time_limit or inf
    start = None
    if start_from:
        start = _carried_over(builder, start_from)
        monitor.offer(start)
    spares_changes = Rule.TOOL_CHANGES in arrays.rules and monitor.settings.algorithm == "hybrid"
    if monitor.time_limit:
        last_passes = [spares_changes, start is not None].count(True)
        monitor.time_limit *= 1 - STEADYING_SHARE * last_passes
    work = 1e9 * STEADYING_SHARE * (DEFAULT_TIME_LIMIT if monitor.generations else time_limit)

    def has_time() -> bool:
        return monitor.seconds() < time_limit and not monitor.is_stopped_by_caller()

    with monitor:
        if len(arrays.operations):
            algorithm(monitor, start)
        elif len(arrays.events):  # only trips home are left, which the paper has no genes for
            hybrid(monitor, start)
        else:
            monitor.offer(builder.candidate(blank_ordering(arrays)))
    best = monitor.best
    assert best is not None
    if best is not start and spares_changes and not is_robust(monitor):
        best = spare_tool_changes(builder, best, work, has_time)
    if best is not start and not monitor.is_stopped_by_caller():
        best = left_shift_trips(builder, best)
    if start_from and start and best is not start and not is_robust(monitor):
        earlier = earlier_plan(builder, start, _is_known(arrays.problem, start_from))
        best = take_back(builder, best, earlier, work, has_time)
    if best.cost.missed and monitor.settings.algorithm != "hybrid":
        builder.build(best.ordering)
        raise PinsMissedError(suggesting_the_hybrid(missed_pins(builder)))
    return _result(monitor, best)


def _replan(monitor: Monitor, start_from: Schedule, steadiness: float) -> Result:
    arrays = monitor.arrays
    builder = Builder(monitor.arrays)
    instance = monitor.arrays.problem.instance
    if start_from.vehicles is not None and steadiness == 1:
        start_from = replace(start_from, vehicles=None)
    if steadiness == 1 and is_feasible(instance, start_from):
        value = monitor.goal.value(figures(instance, start_from))
        return Result(
            schedule=start_from,
            value=value,
            bound=monitor.bound,
            optimal=value <= monitor.bound + 1e-7,
            generations=0,
            seconds=monitor.seconds(),
            rate_table=monitor.rate_table,
        )
    set_prices(arrays)
    start = unblock_routes(builder, _carried_over(builder, start_from))
    is_known = _is_known(arrays.problem, start_from)
    earlier = earlier_plan(builder, start, is_known)
    if not is_known.all():
        # New work at the end of every queue would be late for no reason.
        merged = _carried_over(builder, start_from, FirstPlans(arrays).first())
        start = min(start, merged, key=lambda plan: plan.cost)
    monitor.offer(start)
    with monitor:
        steady_replan(monitor, start, earlier, steadiness, start_from)
    assert monitor.best is not None
    return _result(
        monitor, monitor.best if monitor.best is start else left_shift_trips(builder, monitor.best)
    )


def _carried_over(builder: Builder, schedule: Schedule, guide: Candidate | None = None) -> Candidate:
    ordering = carry_over(builder.arrays, schedule, guide).ordering
    return min(builder.candidate(ordering), builder.around_pins(ordering), key=lambda plan: plan.cost)


def _is_known(problem: ProblemData, schedule: Schedule) -> np.ndarray:
    """By task, whether the schedule has it."""
    planned = {(bar.job, bar.step) for bar in schedule.operations}
    return np.array([key in planned for key in problem.task_of], np.bool_)


def _result(monitor: Monitor, best: Candidate) -> Result:
    monitor.offer(best)
    schedule = checked_schedule(monitor.arrays, best)
    value = monitor.value(best.cost)
    if monitor.tightens_bound and not monitor.bound_is_met() and not monitor.is_stopped_by_caller():
        monitor.bound = capacity_bound(monitor.arrays.problem)
    if is_robust(monitor):  # its cost counts the margins too
        value = figures(monitor.arrays.problem.instance, schedule).tardiness
    evolution = monitor.log.evolution(monitor.value(best.cost))
    return Result(
        schedule=schedule,
        value=value,
        bound=monitor.bound,
        optimal=monitor.bound_is_met() and not is_robust(monitor),
        generations=monitor.generation,
        seconds=monitor.seconds(),
        rate_table=monitor.rate_table,
        chromosome=monitor.chromosome,
        evolution=evolution and replace(evolution, bound=monitor.bound),
        stalled=monitor.has_stalled(),
    )
