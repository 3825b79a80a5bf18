"""Each order with its components as a tree of tasks, whose root is the order's last task."""

from dataclasses import dataclass

import numpy as np

from core.analysis.bound.pool_hours import Floats
from core.problem.data import NEVER, NONE, Column, ProblemData
from core.problem.paths import JobPaths, spread


@dataclass(frozen=True, slots=True)
class Level:
    """The tasks that have the same number of others between them and their root."""

    tasks: Column
    parents: Column
    """For each task, the position of the one that follows it in the level before. Empty for the roots."""
    modes: Column
    owners: Column
    """For each mode, the position of its task in `tasks`."""
    first_mode: Column
    """For each task, the position of its first mode in `modes`."""

    def least(self, by_mode: Floats) -> Floats:
        """For each task, the least of its modes' rows."""
        if len(self.modes) == len(self.tasks):
            return by_mode
        return np.minimum.reduceat(by_mode, self.first_mode)

    def add_to_parents(self, by_task: Floats, by_parent: Floats) -> None:
        """Adds each task's row to that of the task that follows it."""
        # `np.add.at` is slow, so it takes only the tasks that share their parent with an earlier one.
        is_first = np.diff(self.parents, prepend=-1) > 0
        by_parent[self.parents[is_first]] += by_task[is_first]
        np.add.at(by_parent, self.parents[~is_first], by_task[~is_first])


class Trees:
    """The problem's tasks as trees, by level. A link that does not fit a tree is dropped.

    So a component is tied only to the first task that waits for it, and to none if it has its own due date.
    """

    def __init__(self, problem: ProblemData, paths: JobPaths) -> None:
        self.problem = problem
        self.paths = paths
        self.lag = problem.tasks.wait + _shortest_trips_onward(problem)
        """By task, the least time from its end to its successor's start, or to its job's completion."""
        self.levels = _levels(problem, _successors(problem))
        modes = problem.modes
        is_sent = problem.tasks.is_sent[modes.task]
        self.work = np.where(is_sent, np.minimum(modes.tail, modes.length), modes.length)
        """By mode, its work after the task before it has ended. That is less where pieces are sent ahead."""
        self.share = np.where(problem.occupies, 1.0, 0.0)
        """By mode, how much of its machine it takes."""
        in_oven = problem.capacities > 0
        self.share[in_oven] = problem.tasks.size[modes.task[in_oven]] / problem.capacities[in_oven]


def _successors(problem: ProblemData) -> Column:
    """By task, the one that follows it in its tree, or NONE for a root."""
    jobs = problem.jobs
    links = problem.links
    has_tasks = np.diff(jobs.first_task) > 0
    last_task = jobs.first_task[1:] - 1
    successors = np.arange(len(problem.tasks.job)) + 1
    successors[last_task[has_tasks]] = NONE
    is_tied = has_tasks[links.job] & (jobs.due[links.job] == NEVER)
    components, first_link = np.unique(links.job[is_tied], return_index=True)
    successors[last_task[components]] = links.task[is_tied][first_link]
    return successors


def _levels(problem: ProblemData, successors: Column) -> list[Level]:
    by_successor = np.argsort(successors, kind="stable")
    sorted_successors = successors[by_successor]
    mode_counts = np.diff(problem.tasks.first_mode)
    levels = []
    tasks = np.flatnonzero(successors == NONE)
    parents = tasks[:0]
    while len(tasks):
        counts = mode_counts[tasks]
        positions = np.arange(len(tasks))
        modes = spread(problem.tasks.first_mode[tasks], counts)
        levels.append(Level(tasks, parents, modes, np.repeat(positions, counts), counts.cumsum() - counts))
        first = np.searchsorted(sorted_successors, tasks)
        children = np.searchsorted(sorted_successors, tasks, "right") - first
        tasks = by_successor[spread(first, children)]
        parents = np.repeat(positions, children)
    return levels


def _shortest_trips_onward(problem: ProblemData) -> Column:
    """By task, the shortest trip to its job's next task, or home."""
    tasks = problem.tasks
    modes = problem.modes
    loaded = problem.routes.loaded
    if not loaded.any():
        return np.zeros_like(tasks.job)
    used, column = np.unique(modes.machine, return_inverse=True)
    nearest = problem.least_per_task(loaded[np.ix_(modes.machine, used)])
    trips = np.roll(problem.least_per_task(nearest[modes.task - 1, column]), -1)
    trips[problem.sends_ahead] = 0
    home = problem.least_per_task(loaded[modes.machine, problem.jobs.home[tasks.job[modes.task]]])
    is_last = np.diff(tasks.job, append=-1) != 0
    return np.where(is_last, home, trips)
