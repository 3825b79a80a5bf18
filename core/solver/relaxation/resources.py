"""The resources that get a price: sets of machines, pools of workers, and tools."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.model.calendar import Calendar
from core.problem.data import NONE, Column, ProblemData
from core.solver.relaxation.periods import Periods, Values

FEWEST_TASKS = 8
"""A set of machines with fewer tasks of its own is priced only as a part of its work centre."""
LEAST_CAPACITY = 1e-3
"""What a resource is taken to do in a period off, so that a load can be divided by it."""


class Resources(NamedTuple):
    """Each resource's capacity by period, and a row for each use that a task makes of one."""

    capacity: Values
    task: Column
    resource: Column
    share: Values


class _Pool(NamedTuple):
    members: list[tuple[Calendar, int]]
    """Each one's calendar, and when it comes free."""
    tasks: Column
    shares: Values | float = 1.0


def pooled_resources(problem: ProblemData, periods: Periods, calendars: Sequence[Calendar]) -> Resources:
    """Lists the resources and their uses. `calendars` has the one that each task goes by."""
    pools = [*_machine_pools(problem), *_worker_pools(problem), *_tool_pools(problem, calendars)]
    pools = pools or [_Pool([], np.zeros(0, np.int64))]
    return Resources(
        capacity=np.array([periods.capacity(pool.members) for pool in pools]) + LEAST_CAPACITY,
        task=np.concatenate([pool.tasks for pool in pools]),
        resource=np.repeat(np.arange(len(pools)), [len(pool.tasks) for pool in pools]),
        share=np.concatenate([np.broadcast_to(pool.shares, len(pool.tasks)) for pool in pools]),
    )


def _machine_pools(problem: ProblemData) -> list[_Pool]:
    """Each work centre, and each smaller set of machines that many tasks are confined to."""
    groups, group_of = problem.machine_groups
    queued = np.flatnonzero(problem.least_per_task(problem.occupies))
    tasks_of = _tasks_by(group_of, queued)
    centre_of = {machine: frozenset([machine]) for machine in range(len(problem.machines))}
    for number in tasks_of:
        group = groups[number]
        if not group <= centre_of[min(group)]:
            centre = group.union(*{centre_of[machine] for machine in group})
            centre_of.update(dict.fromkeys(centre, centre))

    sets: dict[frozenset[int], list[Column]] = {}
    for number, tasks in tasks_of.items():
        group = groups[number]
        centre = centre_of[min(group)]
        sets.setdefault(centre, []).append(tasks)
        if group != centre and len(tasks) >= FEWEST_TASKS:
            sets[group] = [tasks]

    # In an oven, a task takes only its share of a load.
    shares = problem.least_per_task(problem.workloads / np.maximum(1, problem.modes.length))
    pools = []
    for numbers, parts in sets.items():
        machines = [problem.machines[number] for number in numbers]
        tasks = np.concatenate(parts)
        pools.append(_Pool([(own.longest_hours, own.free_from) for own in machines], tasks, shares[tasks]))
    return pools


def _worker_pools(problem: ProblemData) -> list[_Pool]:
    """Each set of workers who can tend a task's first machine."""
    modes = problem.modes
    first_modes = problem.tasks.first_mode[:-1]
    shares = modes.tended[first_modes] / np.maximum(1, modes.length[first_modes])
    sets: dict[tuple[int, ...], list[Column]] = {}
    for tasks in _tasks_by(modes.first_option[first_modes], np.flatnonzero(shares)).values():
        workers = problem.options.worker[problem.options_of(first_modes[tasks[0]])]
        sets.setdefault(tuple(workers.tolist()), []).append(tasks)
    pools = []
    for numbers, parts in sets.items():
        members = [
            (problem.workers[number].calendar, problem.workers[number].free_from) for number in numbers
        ]
        tasks = np.concatenate(parts)
        pools.append(_Pool(members, tasks, shares[tasks]))
    return pools


def _tool_pools(problem: ProblemData, calendars: Sequence[Calendar]) -> list[_Pool]:
    """Each tool, whose copies are taken to work the hours of its first task."""
    pools = []
    for tool, tasks in _tasks_by(problem.tasks.tool, np.flatnonzero(problem.tasks.tool != NONE)).items():
        pools.append(_Pool([(calendars[tasks[0]], free) for free in problem.tools[tool].free_from], tasks))
    return pools


def _tasks_by(keys: Column, tasks: Column) -> dict[int, Column]:
    """These tasks, split by their keys."""
    tasks = tasks[np.argsort(keys[tasks], kind="stable")]
    distinct, firsts = np.unique(keys[tasks], return_index=True)
    return dict(zip(distinct.tolist(), np.split(tasks, firsts)[1:], strict=True))
