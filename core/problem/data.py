"""The problem: tasks, their modes, the arcs between them, resources, and the state that it starts from.

Times are ticks. A table is a class of arrays, with an entry per row.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.model.calendar import Calendar, Span
from core.model.instance import Instance
from core.model.schedule import ScheduledOperation
from core.problem.rules import Rule

Column = NDArray[np.int64]
Key = tuple[str, int]
"""A job's name and a step, from 1."""

NEVER = 1 << 61
NONE = -1
NOT_PINNED = -1


@dataclass(frozen=True, slots=True)
class Jobs:
    """The jobs that still have a task, or the way home, to do. Each comes after all that it waits for."""

    names: list[str]
    first_task: Column
    """Job j has the tasks from first_task[j] up to first_task[j + 1], in its own order."""
    settled: Column
    """How many of its operations lie in the past."""
    ready: Column
    lead: Column
    """How long before `ready` the first pieces can leave, where a settled step sends them ahead."""
    origin: Column
    """The place where it lies."""
    home: Column
    """The place to which it is brought when it is done. Nowhere for a job that stops at a hold."""
    home_rounds: Column
    """How often an AGV drives loaded to bring it there."""
    due: Column
    """NEVER if it has no due date, or stops at a hold."""
    weight: NDArray[np.float64]


@dataclass(frozen=True, slots=True)
class Tasks:
    """The operations that are still to plan."""

    job: Column
    step: Column
    first_mode: Column
    """Task t has the modes from first_mode[t] up to first_mode[t + 1], by machine."""
    pinned_start: Column
    earliest: Column
    """Its own release, or the end of a settled job that it waits for."""
    wait: Column
    """A lag on the arc to whatever follows it in its job."""
    tool: Column
    """The tool that it needs, or NONE."""
    names_worker: NDArray[np.bool_]
    """Whether its pin names a worker."""
    rounds: Column
    """How often an AGV drives loaded to bring the job to it."""
    is_sent: NDArray[np.bool_]
    """The step before it sends pieces ahead. They need no trip, and take the time of empty travel."""
    size: Column
    """What it takes of an oven's capacity. Both are in thousandths."""
    family: Column
    """Tasks with the same number can share a load."""


@dataclass(frozen=True, slots=True)
class Modes:
    """The ways to do a task. A pinned task has only one."""

    task: Column
    machine: Column
    length: Column
    """With the quickest worker."""
    family: Column
    """Its row and column in the machine's `setups`."""
    tended: Column
    """The first part of its length, for which it needs one of its options' workers."""
    first_option: Column
    options: Column
    """How many options it has.

    With no tended time, a single option is a worker who is named but not occupied.
    """
    head: Column
    """The work until the pieces that it sends ahead are done."""
    tail: Column
    """The work that it needs after the last pieces that are sent to it have arrived."""
    change: Column
    """What its length, tended time and head are shorter by if its tool is kept."""
    unattended: NDArray[np.bool_]
    """What is not tended goes by its machine's `unattended_calendar`."""


@dataclass(frozen=True, slots=True)
class Options:
    """The workers who can tend a mode. Modes on one machine share theirs, unless workers differ in speed."""

    machine: Column
    worker: Column
    length: Column
    """This worker's own, all of it tended; or NONE for the mode's."""
    head: Column
    tail: Column
    change: Column
    """Like `length`, these three are this worker's own, or NONE for the mode's."""


@dataclass(frozen=True, slots=True)
class Links:
    """The arcs from one job's completion to another's task, by task."""

    job: Column
    task: Column
    holds_trip: NDArray[np.bool_]
    """Whether the trip to the task waits for that job too."""


@dataclass(frozen=True, slots=True)
class Resource:
    """A machine or a worker."""

    name: str
    calendar: Calendar
    free_from: int
    setups: Column = field(default_factory=lambda: np.zeros((1, 1), np.int64))
    """Working time between two families. Family 0 stands for all that need none."""
    set_up_for: int = 0
    unlimited: bool = False
    """Whether it takes any number of tasks at once."""
    capacity: int = 0
    """Above 0 for an oven."""
    unattended_calendar: Calendar | None = None
    """Set if it has shifts, and a mode that runs on outside them."""

    @property
    def longest_hours(self) -> Calendar:
        """All the time in which any work can advance on it."""
        return self.unattended_calendar or self.calendar


@dataclass(frozen=True, slots=True)
class ToolPool:
    """The copies of one tool. Each tuple has an entry per copy."""

    name: str
    free_from: tuple[int, ...]
    mounted_on: tuple[int, ...]
    """The machine that holds it, or NONE."""
    repairs: tuple[list[Span], ...]


@dataclass(frozen=True, slots=True)
class Vehicle:
    """When and where an AGV comes free."""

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
    """The AGVs that do not simply start at the station, by number."""

    @property
    def nowhere(self) -> int:
        """No distance from anywhere: the origin of a job that starts at its first machine."""
        return len(self.places)


@dataclass(frozen=True, slots=True)
class Past:
    """What no search can change: the work that has happened, is running or is frozen."""

    begin: int
    """Nothing that is left may start before this."""
    operations: tuple[ScheduledOperation, ...]
    """The settled operations. The settled trips are the instance's `fixed_trips`."""
    begun: frozenset[Key]
    """Those of them that really happened, or are running. The others are frozen."""
    released: dict[Key, int]
    """When its worker leaves each of them that has one."""
    completed: dict[str, int]
    """When each job ended that has nothing left to do."""
    tardiness: float
    """The weighted tardiness of those jobs, in units."""
    end: int
    """The makespan is at least this, whatever is planned."""


@dataclass(frozen=True)
class ProblemData:
    """All that is left to plan of a shop, in ticks and numbers."""

    instance: Instance
    """For the feasibility check and for messages. Nothing is timed from it."""
    jobs: Jobs
    tasks: Tasks
    modes: Modes
    options: Options
    links: Links
    machines: tuple[Resource, ...]
    workers: tuple[Resource, ...]
    tools: tuple[ToolPool, ...]
    routes: Routes
    past: Past
    rules: Rule

    def key(self, task: int) -> Key:
        """Gives a task's job name and step."""
        return self.jobs.names[self.tasks.job[task]], int(self.tasks.step[task])

    @cached_property
    def task_of(self) -> dict[Key, int]:
        """Each task's number, by its job name and step."""
        names = map(self.jobs.names.__getitem__, self.tasks.job.tolist())
        return {key: task for task, key in enumerate(zip(names, self.tasks.step.tolist(), strict=True))}

    def modes_of(self, task: int) -> range:
        """Gives the numbers of a task's modes."""
        return range(self.tasks.first_mode[task], self.tasks.first_mode[task + 1])

    def mode_on(self, task: int, machine: str) -> int | None:
        """Finds the task's mode on the machine of that name, if it has one."""
        modes = self.modes_of(task)
        places = self.routes.places
        return next((mode for mode in modes if places[self.modes.machine[mode]] == machine), None)

    def options_of(self, mode: int) -> range:
        """Gives the numbers of a mode's options."""
        return range(self.modes.first_option[mode], self.modes.first_option[mode] + self.modes.options[mode])

    def option_with(self, mode: int, worker: str | None) -> int | None:
        """Finds the mode's option with the worker of that name, if it has one."""
        return next((at for at in self.options_of(mode) if self.worker_name(at) == worker), None)

    def worker_name(self, option: int) -> str:
        """Gives the name of an option's worker."""
        return self.workers[self.options.worker[option]].name

    def shared_hours(self, option: int) -> Calendar:
        """Gives the calendar in which an option's machine and worker are both working."""
        machine = self.machines[self.options.machine[option]]
        worker = self.workers[self.options.worker[option]]
        return self._intersection(machine.calendar, worker.calendar)

    @cached_property
    def _intersection(self) -> Callable[[Calendar, Calendar], Calendar]:
        return cache(Calendar.shared_with)

    def finish(self, mode: int, option: int | None, start: int) -> tuple[int, int]:
        """Gives when the worker can leave a mode that begins at `start`, and when the mode ends."""
        length = int(self.modes.length[mode])
        tended = 0
        released = start
        if option is not None and self.modes.tended[mode]:
            own = int(self.options.length[option])
            if own == NONE:
                tended = int(self.modes.tended[mode])
            else:
                length = own
                tended = own
            released = self.shared_hours(option).finish(start, tended)
        machine = self.machines[self.modes.machine[mode]]
        hours = machine.longest_hours if self.modes.unattended[mode] else machine.calendar
        return released, hours.finish(released, length - tended)

    @property
    def at_best(self) -> "ProblemData":
        """The same problem with no time for changing tools. Its lengths are lower bounds."""
        # Were it to keep itself, only the garbage collector could free its arrays.
        return self._without_tool_changes or self

    @cached_property
    def _without_tool_changes(self) -> "ProblemData | None":
        modes = self.modes
        options = self.options
        if not modes.change.any():
            return None
        shorter = {
            name: np.maximum(0, getattr(modes, name) - modes.change) for name in ("length", "tended", "head")
        }
        own_lengths = np.where(options.length == NONE, NONE, options.length - options.change)
        return replace(
            self,
            modes=replace(modes, change=np.zeros_like(modes.change), **shorter),
            options=replace(options, length=own_lengths),
        )

    @cached_property
    def sends_ahead(self) -> NDArray[np.bool_]:
        """Whether each task sends pieces ahead to another task."""
        sends = np.zeros_like(self.tasks.is_sent)
        sends[:-1] = self.tasks.is_sent[1:] & (self.tasks.job[:-1] == self.tasks.job[1:])
        return sends

    @cached_property
    def occupies(self) -> NDArray[np.bool_]:
        """Whether each mode keeps other work off its machine."""
        return (self.modes.length > 0) & ~np.array([m.unlimited for m in self.machines])[self.modes.machine]

    @cached_property
    def capacities(self) -> Column:
        """The capacity of each mode's oven, or 0 for a mode that is in no load."""
        return np.where(self.occupies, np.array([m.capacity for m in self.machines])[self.modes.machine], 0)

    @cached_property
    def workloads(self) -> Column:
        """What each mode takes of its machine's time. In an oven, that is its share of a full load."""
        workloads = np.where(self.occupies, self.modes.length, 0)
        in_oven = self.capacities > 0
        shares = self.tasks.size[self.modes.task[in_oven]] / self.capacities[in_oven]
        workloads[in_oven] = np.floor(workloads[in_oven] * shares)
        return workloads

    def least_per_task(self, by_mode: NDArray[Any]) -> NDArray[Any]:
        """Reduces a value per mode to the least of each task's modes."""
        return np.minimum.reduceat(by_mode, self.tasks.first_mode[:-1])

    @cached_property
    def machine_groups(self) -> tuple[list[frozenset[int]], Column]:
        """The distinct sets of machines that tasks can choose from, and each task's number among them."""
        machines = self.modes.machine.tolist()
        numbers = dict[tuple[int, ...], int]()
        choices = (tuple(machines[first:end]) for first, end in pairwise(self.tasks.first_mode.tolist()))
        group_of = np.array([numbers.setdefault(group, len(numbers)) for group in choices], np.int64)
        return list(map(frozenset, numbers)), group_of
