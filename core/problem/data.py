"""The problem: tasks, their modes, the arcs between them, resources, and the state that it starts from.

Times are ticks. A table is a class of arrays, with an entry per row.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.model.calendar import Calendar
from core.model.instance import Instance
from core.model.schedule import ScheduledOperation
from core.problem.rules import Rule

Column = NDArray[np.int64]
Key = tuple[str, int]
"""A job's name and a step, from 1."""

NEVER = 1 << 61
NOT_PINNED = -1


@dataclass(frozen=True, slots=True)
class Jobs:
    """Those with a task, or the way home, still to do."""

    names: list[str]
    first_task: Column
    """Job j has the tasks from first_task[j] up to first_task[j + 1], in its own order."""
    settled: Column
    """How many of its operations lie in the past."""
    ready: Column
    origin: Column
    """The place where it lies."""
    due: Column
    """NEVER if it has no due date."""
    weight: NDArray[np.float64]


@dataclass(frozen=True, slots=True)
class Tasks:
    """The operations that are still to plan."""

    job: Column
    step: Column
    first_mode: Column
    """Task t has the modes from first_mode[t] up to first_mode[t + 1], by machine."""
    pinned_start: Column


@dataclass(frozen=True, slots=True)
class Modes:
    """The ways to do a task. A pinned task has only one."""

    task: Column
    machine: Column
    length: Column
    family: Column
    """Its row and column in the machine's `setups`."""


@dataclass(frozen=True, slots=True)
class Resource:
    name: str
    calendar: Calendar
    free_from: int
    setups: Column
    """Working time between two families. Family 0 stands for all that need none."""
    set_up_for: int


@dataclass(frozen=True, slots=True)
class Vehicle:
    free_from: int
    place: int


@dataclass(frozen=True, slots=True)
class Routes:
    """The lags on a job's arcs. Machine m is place m; the place after the last is `nowhere`."""

    places: list[str]
    loaded: Column
    """From one place to another, with a job on board."""
    empty: Column
    station: int
    home: int
    """Where a job has to be brought when it is done."""
    fleet: int
    """0 where an AGV is always at hand."""
    vehicles: dict[int, Vehicle]
    """By number, those that do not simply start at the station."""

    @property
    def nowhere(self) -> int:
        """No distance from anywhere: the origin of a job that starts at its first machine."""
        return len(self.places)


@dataclass(frozen=True, slots=True)
class Past:
    begin: int
    """Nothing that is left may start before this."""
    operations: tuple[ScheduledOperation, ...]
    """The settled ones. The settled trips are the instance's `fixed_trips`."""
    begun: frozenset[Key]
    """Those of them that really happened, or are running. The others are frozen."""
    completed: dict[str, int]
    """When each job ended that has nothing left to do."""
    tardiness: float
    """Of those jobs: weighted, and in units."""


@dataclass(frozen=True)
class ProblemData:
    instance: Instance
    """For the feasibility check and for messages. Nothing is timed from it."""
    jobs: Jobs
    tasks: Tasks
    modes: Modes
    machines: tuple[Resource, ...]
    routes: Routes
    past: Past
    rules: Rule

    def key(self, task: int) -> Key:
        return self.jobs.names[self.tasks.job[task]], int(self.tasks.step[task])

    @cached_property
    def task_of(self) -> dict[Key, int]:
        names = map(self.jobs.names.__getitem__, self.tasks.job.tolist())
        return {key: task for task, key in enumerate(zip(names, self.tasks.step.tolist(), strict=True))}

    def modes_of(self, task: int) -> range:
        return range(self.tasks.first_mode[task], self.tasks.first_mode[task + 1])

    def mode_on(self, task: int, machine: str) -> int | None:
        modes, places = self.modes_of(task), self.routes.places
        return next((mode for mode in modes if places[self.modes.machine[mode]] == machine), None)

    def least_per_task(self, by_mode: NDArray[Any]) -> NDArray[Any]:
        return np.minimum.reduceat(by_mode, self.tasks.first_mode[:-1])

    @cached_property
    def machine_groups(self) -> tuple[list[frozenset[int]], Column]:
        """The distinct sets of machines that tasks can choose from, and each task's number among them."""
        machines, numbers = self.modes.machine.tolist(), dict[tuple[int, ...], int]()
        choices = (tuple(machines[first:end]) for first, end in pairwise(self.tasks.first_mode.tolist()))
        group_of = np.array([numbers.setdefault(group, len(numbers)) for group in choices], np.int64)
        return list(map(frozenset, numbers)), group_of
