"""From a schedule, which may be for other data, to the ordering closest to it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.model.schedule import Schedule, ScheduledOperation, Trip
from core.model.ticks import TICKS_PER_UNIT
from core.problem.data import NONE, Column, Key, ProblemData
from core.problem.paths import spread
from core.problem.rules import Rule
from core.solver.finishing.copies import copies_in
from core.solver.graph.arrays import ShopArrays
from core.solver.graph.candidates import Candidate
from core.solver.graph.shop import (
    ALONE,
    ANY,
    JOIN,
    NEVER,
    TRIP,
    UNDECIDED,
    Indices,
    Ordering,
    before_in_job,
)
from core.solver.graph.special_rules import TOOL_RULES


class WarmStart(NamedTuple):
    """An earlier schedule as the solver takes it."""

    ordering: Ordering
    starts: NDArray[np.int64]
    """Each node's in the schedule; 0 if it had none."""


def carry_over(arrays: ShopArrays, schedule: Schedule, guide: Candidate | None = None) -> WarmStart:
    """Gives the ordering that is closest to a schedule.

    New steps come last, on their fastest machine, or else when and where `guide` has them.
    """
    shop = arrays.shop
    bars = {(bar.job, bar.step): bar for bar in schedule.operations}
    mode = np.full(len(arrays.blank), ANY, np.uint32)
    times = _Times(len(arrays.blank))
    new_operations = _carry_operations(arrays, bars, mode, times)
    new_trips = _carry_trips(arrays, schedule, new_operations, mode, times)
    starts = np.where(times.is_timed, times.start, 0)
    new = np.concatenate([new_operations, new_trips])
    times.set(new, guide.starts[new] if guide else NEVER, 0)
    if guide:
        mode[new_operations] = guide.ordering.mode[new_operations]
    if arrays.rules & TOOL_RULES:
        for task, copy in copies_in(arrays.problem, bars).items():
            constraints = shop.side_constraints[arrays.operations[task]]
            mode[constraints["tool_booking"]] = int(constraints["first_copy"]) + copy
    ordering = Ordering(_in_order(arrays, times), mode)
    if Rule.OVENS in arrays.rules:
        ordering = ordering._replace(loading=_loading(arrays, ordering.order.tolist(), bars))
    return WarmStart(ordering, starts)


class _Times:
    """What the events are sorted by: their start, then their end, then a trip's place in the schedule."""

    def __init__(self, nodes: int) -> None:
        self.start = np.full(nodes, -NEVER, np.int64)
        self.end = np.zeros(nodes, np.int64)
        self.listed_at = np.zeros(nodes, np.int64)

    @property
    def is_timed(self) -> NDArray[np.bool_]:
        return self.start != -NEVER

    def set(self, nodes: Column, start: Column | int, end: Column | int) -> None:
        self.start[nodes] = start
        self.end[nodes] = end

    def take(self, nodes: Column, entries: Sequence[ScheduledOperation | Trip]) -> None:
        starts = np.array([entry.start for entry in entries], np.float64)
        ends = np.array([entry.end for entry in entries], np.float64)
        self.start[nodes] = np.rint(starts * TICKS_PER_UNIT)
        self.end[nodes] = np.rint(ends * TICKS_PER_UNIT)


def _carry_operations(
    arrays: ShopArrays, bars: dict[Key, ScheduledOperation], mode: Indices, times: _Times
) -> Column:
    """Gives each operation its bar's machine, worker and times, and returns those that have no bar."""
    problem = arrays.problem
    operations = arrays.operations.astype(np.int64)
    own_bars = list(map(bars.get, problem.task_of))
    has_bar = np.array([bar is not None for bar in own_bars], np.bool_)
    planned = [bar for bar in own_bars if bar is not None]
    times.take(operations[has_bar], planned)

    machine_number = {machine.name: at for at, machine in enumerate(problem.machines)}
    machines = np.full(len(operations), NONE, np.int64)
    machines[has_bar] = [machine_number.get(bar.machine, NONE) for bar in planned]
    modes = _modes_on(problem, machines)
    mode[operations] = modes

    worker_number: dict[str | None, int] = {worker.name: at for at, worker in enumerate(problem.workers)}
    workers = np.full(len(operations), NONE, np.int64)
    workers[has_bar] = [worker_number.get(bar.worker, NONE) for bar in planned]
    tended = np.flatnonzero((workers != NONE) & (problem.modes.tended[modes] > 0))
    if len(tended):
        bookings = arrays.shop.side_constraints["worker_booking"][operations[tended]]
        mode[bookings] = _options_with(arrays, modes[tended], workers[tended])
    return operations[~has_bar]


def _modes_on(problem: ProblemData, machines: Column) -> Column:
    """Gives each task's mode on its machine, or its fastest mode if that machine cannot do it."""
    first_mode = problem.tasks.first_mode
    matches = np.flatnonzero(problem.modes.machine == np.repeat(machines, np.diff(first_mode)))
    modes = np.full(len(machines), NONE, np.int64)
    modes[problem.modes.task[matches]] = matches
    for task in np.flatnonzero(modes == NONE).tolist():
        first = first_mode[task]
        modes[task] = first + problem.modes.length[first : first_mode[task + 1]].argmin()
    return modes


def _options_with(arrays: ShopArrays, modes: Column, workers: Column) -> Column:
    """Gives each mode's option with its worker.

    It is ANY if that worker can no longer do it, or meets the machine only in overtime.
    """
    problem = arrays.problem
    counts = problem.modes.options[modes]
    candidates = spread(problem.modes.first_option[modes], counts)
    matches = np.flatnonzero(problem.options.worker[candidates] == np.repeat(workers, counts))
    hours = arrays.shop.resources[arrays.shop.options["hours"][candidates[matches]]]
    matches = matches[~hours["has_calendar"] | (hours["per_week"] > 0)]
    options = np.full(len(modes), ANY, np.int64)
    options[np.searchsorted(counts.cumsum(), matches, "right")] = candidates[matches]
    return options


def _carry_trips(
    arrays: ShopArrays, schedule: Schedule, new_operations: Column, mode: Indices, times: _Times
) -> Column:
    """Gives each trip its AGV and times, and returns those to new operations that the schedule lacks."""
    shop = arrays.shop
    if not shop.vehicles:
        return new_operations[:0]
    nodes = np.flatnonzero(shop.events["kind"] == TRIP)
    names = arrays.problem.jobs.names
    listed = {(trip.job, trip.step): at for at, trip in enumerate(schedule.trips)}
    jobs = shop.events["job"][nodes].tolist()
    keys = [(names[job], arrays.steps[node]) for job, node in zip(jobs, nodes.tolist(), strict=True)]
    listed_at = np.array([listed.get(key, NONE) for key in keys], np.int64)
    is_listed = listed_at != NONE
    nodes = nodes[is_listed]
    trips = [schedule.trips[at] for at in listed_at[is_listed].tolist()]
    times.take(nodes, trips)
    times.listed_at[nodes] = listed_at[is_listed]
    vehicles = range(1, shop.vehicles + 1)
    mode[nodes] = [shop.machines + trip.vehicle - 1 if trip.vehicle in vehicles else ANY for trip in trips]
    to_new: Column = before_in_job(new_operations)
    return to_new[~times.is_timed[to_new]]


def _in_order(arrays: ShopArrays, times: _Times) -> Indices:
    """Sorts the events by their times, but none before what it waits for."""
    shop = arrays.shop
    events = shop.events[: shop.first_booking]
    start = times.start[: len(events)]
    end = times.end[: len(events)]
    # One number stands for the three that an event is sorted by.
    by_time = np.lexsort((end, start))
    is_later = (np.diff(start[by_time]) != 0) | (np.diff(end[by_time]) != 0)
    time_rank = np.zeros(len(events), np.int64)
    time_rank[by_time[1:]] = is_later.cumsum()
    places = int(times.listed_at.max(initial=0)) + 2
    keys = time_rank * places + times.listed_at[: len(events)]
    # Each job's keys are lifted above those of the jobs before it, so that a running maximum starts afresh.
    lift = events["job"].astype(np.int64) * (keys.max(initial=0) + places)
    leaves_load = (events["kind"] == TRIP) & (Rule.OVENS in arrays.rules)
    while True:
        raised = np.maximum.accumulate(keys + lift) - lift
        # A trip sorts after every operation of the load that it leaves. Sooner, it would close that load.
        raised[leaves_load & (raised % places == 0)] += 1
        np.maximum.at(raised, shop.links["node"], raised[shop.links["last"]])
        if np.array_equal(raised, keys):
            return arrays.events[np.argsort(keys[arrays.events], kind="stable")]
        keys = raised


def _loading(arrays: ShopArrays, order: list[int], bars: dict[Key, ScheduledOperation]) -> Indices:
    """Operations that shared a machine and a start stay together. New ones are left to building."""
    loading = np.full(len(arrays.blank), UNDECIDED, np.uint32)
    operations = set(arrays.operations.tolist())
    loads = set()
    for node in order:
        bar = bars.get(arrays.key(node)) if node in operations else None
        if bar and bar.end > bar.start:
            loading[node] = JOIN if (bar.machine, bar.start) in loads else ALONE
            loads.add((bar.machine, bar.start))
    return loading
