"""The relaxed shop as arrays.

Times are in periods from the plan's beginning, with fractions. Work is in periods of one machine.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.model.calendar import Calendar
from core.problem.data import NEVER, NOT_PINNED, Column, ProblemData
from core.solver.graph.arrays import ShopArrays
from core.solver.graph.shop import Indices, Records, record, table
from core.solver.relaxation.periods import Periods, Values
from core.solver.relaxation.resources import pooled_resources

Table = NDArray[np.float64]

NO_SUCCESSOR = -1
WORK_STEPS = 4
"""How many columns `time_of_work` has for a period's work."""
SETUP_SHARE = 0.15
"""Of its mean setup and its change of tool, what a task is taken to need. Dispatching avoids the most."""
TRAVEL_SHARE = 0.7
"""Of the mean travel time, what a job is taken to need between steps. Dispatching prefers near machines."""

TASK = record(
    length="f8",
    release="f8",
    weight="f8",  # its job's, if it is the last of a job with a due date; else 0
    due="f8",  # on the clock of `completion`
    successor="i8",  # the row of the task that waits for it
    calendar="u4",
    lag="u4",  # its row of `work_by` and `completion`
    first_use="u4",
    uses="u4",
    is_pinned="?",  # to its release
    # The plan:
    ready="f8",
    earliest_work="f8",  # its calendar's work at the task's earliest end
    first_period="i8",
    start="f8",
    end="f8",
)
USE = record(share="f8", resource="u4", task="u4")
"""A task takes this share of one of the resource's members, for as long as it runs."""


class Relaxation(NamedTuple):
    """The relaxed shop, with its plan and its prices."""

    tasks: Records
    """Tree by tree. A tree is a job with its components, and each task comes before its successor."""
    first_task: Indices
    """By tree, and one more."""
    uses: Records
    work_at: Table
    """By calendar and period, the work before it."""
    time_of_work: Table
    """The inverse of that."""
    work_by: Table
    """By calendar and lag, and period: the work at a task's latest end, if its successor is to start then."""
    completion: Table
    """When its job is complete if the task ends then, on the real clock."""
    # By resource and period:
    capacity: Table
    load: Table
    multipliers: Table
    prices: Table
    """The multipliers, with the surcharge for the present loads."""
    # Scratch space, by period:
    costs: Table
    """For each task of a tree."""
    cost_by_start: Values
    hours_cost: Values


def new_relaxation(arrays: ShopArrays, periods: Periods, pinned_starts: Column) -> tuple[Relaxation, Column]:
    """Gives the relaxed shop with nothing planned, and the row that each of the problem's tasks has in it."""
    problem = arrays.problem
    tasks = problem.tasks
    successors = _successors(problem)
    order = np.argsort(_roots(successors), kind="stable")
    rows = np.argsort(order)

    calendars, calendar_of = _calendars(problem, periods)
    travel = TRAVEL_SHARE * problem.routes.loaded[:-1, :-1].mean()
    lags, lag_of = np.unique(np.column_stack([calendar_of, tasks.wait]), axis=0, return_inverse=True)
    work_by = np.empty((len(lags), periods.count + 1))
    completion = np.empty_like(work_by)
    for row, (calendar, wait) in enumerate(lags.tolist()):
        work_by[row] = periods.worked(calendars[calendar], periods.edges - wait - travel)
        completion[row] = periods.finished(calendars[calendar], work_by[row]) + wait + travel
    work_at = np.array([periods.worked(calendar, periods.edges) for calendar in calendars]) / periods.length

    resources = pooled_resources(problem, periods, [calendars[number] for number in calendar_of.tolist()])
    uses = table(USE, len(resources.task), share=resources.share, resource=resources.resource)
    uses["task"] = rows[resources.task]
    is_pinned = pinned_starts != NOT_PINNED
    release = np.maximum(tasks.earliest, problem.jobs.ready[tasks.job] + travel)
    records = table(
        TASK,
        len(rows),
        length=_lengths(problem) / periods.length,
        release=periods.at(np.where(is_pinned, pinned_starts, release)),
        weight=_weights(arrays),
        due=arrays.shop.jobs["due"][tasks.job] / periods.length,
        successor=np.where(successors == NO_SUCCESSOR, NO_SUCCESSOR, rows[successors]),
        calendar=calendar_of,
        lag=lag_of.ravel(),
        uses=np.bincount(resources.task, minlength=len(rows)),
        is_pinned=is_pinned,
    )[order]
    records["first_use"] = records["uses"].cumsum() - records["uses"]
    first_task = np.r_[0, np.flatnonzero(records["successor"] == NO_SUCCESSOR) + 1].astype(np.uint32)
    relaxation = Relaxation(
        tasks=records,
        first_task=first_task,
        uses=uses[np.argsort(uses["task"], kind="stable")],
        work_at=work_at,
        time_of_work=_inverse(work_at),
        work_by=work_by / periods.length,
        completion=completion / periods.length,
        capacity=resources.capacity,
        load=np.zeros_like(resources.capacity),
        multipliers=np.zeros_like(resources.capacity),
        prices=np.zeros_like(resources.capacity),
        costs=np.zeros((np.diff(first_task).max(), periods.count + 1)),
        cost_by_start=np.zeros(periods.count + 1),
        hours_cost=np.zeros(periods.count + 1),
    )
    return relaxation, rows


def last_tasks(problem: ProblemData) -> Column:
    """Gives the last task of each job that has one."""
    first_task = problem.jobs.first_task
    return first_task[1:][np.diff(first_task) > 0] - 1


def _successors(problem: ProblemData) -> Column:
    """The task that waits for each. Of several that wait for one job, only the first counts."""
    first_task = problem.jobs.first_task
    successors = np.arange(1, len(problem.tasks.job) + 1)
    successors[last_tasks(problem)] = NO_SUCCESSOR
    awaited, first_links = np.unique(problem.links.job, return_index=True)
    has_tasks = first_task[awaited + 1] > first_task[awaited]
    successors[first_task[awaited[has_tasks] + 1] - 1] = problem.links.task[first_links[has_tasks]]
    return successors


def _roots(successors: Column) -> Column:
    """The last task of each task's tree."""
    roots = np.where(successors == NO_SUCCESSOR, np.arange(len(successors)), successors)
    while (roots != roots[roots]).any():
        roots = roots[roots]
    return roots


def _calendars(problem: ProblemData, periods: Periods) -> tuple[list[Calendar], Column]:
    """The calendars that tasks go by, and each task's number among them.

    A task goes by its machine with the median hours, so that one machine's breakdown does not hold it up.
    """
    machines = problem.machines
    hours = [periods.worked(machine.calendar, periods.edges[-1:])[0] for machine in machines]
    groups, group_of = problem.machine_groups
    numbers: dict[Calendar, int] = {}
    by_group = []
    for group in groups:
        machine = machines[sorted(group, key=hours.__getitem__)[len(group) // 2]]
        by_group.append(
            [numbers.setdefault(own, len(numbers)) for own in (machine.calendar, machine.longest_hours)]
        )
    is_unattended = problem.least_per_task(problem.modes.unattended)
    return list(numbers), np.array(by_group)[group_of, is_unattended.astype(np.int64)]


def _lengths(problem: ProblemData) -> Values:
    """Each task's on its quickest machine, with an allowance for setups."""
    modes = problem.modes
    matrices = {id(machine.setups): machine.setups for machine in problem.machines}
    means = {key: setups.sum() / max(1, np.count_nonzero(setups)) for key, setups in matrices.items()}
    mean_setups = np.array([means[id(machine.setups)] for machine in problem.machines])
    allowance = SETUP_SHARE * (mean_setups[modes.machine] + modes.change)
    return problem.least_per_task(problem.at_best.modes.length + allowance)


def _weights(arrays: ShopArrays) -> Values:
    """By task, what its lateness costs; the mean job's weight is 1."""
    jobs = arrays.shop.jobs
    last = last_tasks(arrays.problem)
    of_jobs = np.where(jobs["due"] < NEVER, jobs["weight"], 0) / (jobs["weight"].mean() or 1)
    weights = np.zeros(len(arrays.operations))
    weights[last] = of_jobs[arrays.problem.tasks.job[last]]
    return weights


def _inverse(work_at: Table) -> Table:
    """By calendar, the time at which each step of work is reached."""
    times = np.arange(float(work_at.shape[1]))
    work = np.arange(int(work_at.max() * WORK_STEPS) + 2) / WORK_STEPS
    # Interpolation needs the work to grow in every period.
    return np.array([np.interp(work, own + 1e-9 * times, times) for own in work_at])
