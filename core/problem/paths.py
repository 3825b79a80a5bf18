"""How soon each task could be done, and how much must follow it, if its job had the shop to itself.

Tasks that have as many others before them form a level, and each level is worked out at once, in numpy.
"""

from dataclasses import dataclass

import numpy as np

from core.problem.data import NOT_PINNED, Column, ProblemData
from core.problem.rules import Rule

MOST_PAIRS = 30_000_000
"""Of modes of consecutive tasks. A shop with more is followed as if its trips took no time."""
PAIRS_AT_ONCE = 200_000
"""More would leave the processor's cache, and raise the peak of memory."""


@dataclass(frozen=True, slots=True)
class JobPaths:
    """Each job's quickest way through an empty shop, in ticks."""

    arrival: Column
    """Per mode, the soonest that the job can be at the machine."""
    head: Column
    """Per mode, the earliest start."""
    tail: Column
    """Per mode, the least time from its end to the end of the plan."""
    completion: Column
    """Per job."""
    driving: int
    """The least loaded driving that all jobs together need; counted only with a fleet."""


def spread(first: Column, counts: Column) -> Column:
    """Joins the ranges that begin at `first` and have `counts` numbers into one array."""
    return np.repeat(first - (counts.cumsum() - counts), counts) + np.arange(counts.sum())


class _Stops:
    """Where jobs can be on their way: every mode, then each job's origin, then each job's home.

    A stage is the stops of one task, or one origin or home.
    """

    def __init__(self, problem: ProblemData) -> None:
        jobs = problem.jobs
        tasks = problem.tasks
        modes = problem.modes
        job_count = len(jobs.names)
        task_count = len(tasks.job)
        mode_count = len(modes.task)
        self.place = np.concatenate([modes.machine, jobs.origin, jobs.home])
        self.first = np.concatenate([tasks.first_mode[:-1], mode_count + np.arange(2 * job_count)])
        self.count = np.concatenate([np.diff(tasks.first_mode), np.ones(2 * job_count, np.int64)])
        origins = task_count + np.arange(job_count)
        self.homes = origins + job_count
        self.origin_stops = self.first[origins]
        self.home_stops = self.first[self.homes]

        first_task = jobs.first_task[:-1]
        end = jobs.first_task[1:]
        has_tasks = end > first_task
        self.before = np.arange(len(self.first)) - 1
        self.after = np.arange(len(self.first)) + 1
        self.before[first_task[has_tasks]] = origins[has_tasks]
        self.after[end[has_tasks] - 1] = self.homes[has_tasks]
        self.before[self.homes] = np.where(has_tasks, end - 1, origins)
        pairs = self.count[:task_count] @ self.count[self.before[:task_count]]
        self._travel = problem.routes.loaded if pairs <= MOST_PAIRS and problem.routes.loaded.any() else None
        self._empty = problem.routes.empty
        self._has_plain_trips = not problem.rules & (Rule.OVERLAP | Rule.SHUTTLES)
        # By stage, for the move to it.
        self._rounds = np.concatenate([tasks.rounds, np.ones(job_count, np.int64), jobs.home_rounds])
        self._is_sent = np.concatenate([tasks.is_sent, np.zeros(2 * job_count, np.bool_)])

    def of(self, stages: Column) -> Column:
        return spread(self.first[stages], self.count[stages])

    def least(self, times: Column, stages: Column) -> Column:
        count = self.count[stages]
        return np.minimum.reduceat(times[self.of(stages)], count.cumsum() - count)

    def reach(self, times: Column, stages: Column, forwards: bool = True, by_agv: bool = False) -> Column:
        """For each stop of the stages, the least of a neighbouring stop's time plus the trip between them.

        With `by_agv`, pieces that are sent ahead take no time.
        """
        others = (self.before if forwards else self.after)[stages]
        own = self.count[stages]
        if self._travel is None:
            return np.repeat(self.least(times, others), own)
        if len(stages) > 1 and own @ self.count[others] > PAIRS_AT_ONCE:
            halves = np.array_split(stages, 2)
            return np.concatenate([self.reach(times, half, forwards, by_agv) for half in halves])
        first = np.repeat(self.first[others], own)
        count = np.repeat(self.count[others], own)
        neighbours = spread(first, count)
        here = np.repeat(self.place[self.of(stages)], count)
        there = self.place[neighbours]
        origin, goal = (there, here) if forwards else (here, there)
        trips = self._travel[origin, goal]
        if not self._has_plain_trips:
            stage = np.repeat(np.repeat(stages if forwards else others, own), count)
            trips += (self._rounds[stage] - 1) * (trips + self._empty[goal, origin])
            trips = np.where(self._is_sent[stage], 0 if by_agv else self._empty[origin, goal], trips)
        return np.minimum.reduceat(times[neighbours] + trips, count.cumsum() - count)


def job_paths(problem: ProblemData, pins_hold: bool = False, *, only_forwards: bool = False) -> JobPaths:
    """Follows each job through an empty shop.

    With `pins_hold`, a pinned task starts on time even where it cannot, so that no fault is passed on.
    `only_forwards` saves two thirds of the work, and leaves `tail` and `driving` at zero.
    """
    problem = problem.at_best
    stops = _Stops(problem)
    tasks = problem.tasks
    modes = problem.modes
    ends = np.zeros(len(stops.place), np.int64)
    driven = np.zeros_like(ends)
    rest = np.zeros_like(ends)
    arrival = np.zeros(len(modes.task), np.int64)
    head = np.zeros_like(arrival)
    tail = np.zeros_like(arrival)
    overlaps = Rule.OVERLAP in problem.rules
    firsts = ends.copy() if overlaps else ends  # when a stop's first pieces can leave it, and not its last
    firsts[stops.origin_stops] = problem.jobs.ready - problem.jobs.lead
    ends[stops.origin_stops] = problem.jobs.ready
    is_sent = tasks.is_sent[modes.task]
    sends = problem.sends_ahead[modes.task]
    free = np.array([machine.free_from for machine in problem.machines], np.int64)
    pins = tasks.pinned_start[modes.task]
    waits = tasks.wait[modes.task]
    links = problem.links
    not_before = np.maximum(pins, np.where(modes.length > 0, free[modes.machine], 0))
    earliest = tasks.earliest.copy()
    depth = _depths(problem)
    finish = _Finish(problem)
    levels = _by_depth(depth, depth)
    linked = _by_depth(depth[links.task], depth)
    for level, arcs in zip(levels, linked, strict=True):
        if len(arcs):
            complete = stops.reach(ends, stops.homes[links.job[arcs]])
            holds_trip = links.holds_trip[arcs]
            np.maximum.at(earliest, links.task[arcs], complete)
            origins = stops.origin_stops[tasks.job[links.task[arcs]]]
            for times in (ends, firsts):
                np.maximum.at(times, origins[holds_trip], complete[holds_trip])
        own = stops.of(level)
        arrival[own] = np.maximum(stops.reach(firsts, level), earliest[modes.task[own]])
        head[own] = np.maximum(arrival[own], not_before[own])
        if pins_hold:
            head[own] = np.where(pins[own] == NOT_PINNED, head[own], pins[own])
        ends[own] = finish(own, head[own], modes.length) + waits[own]
        if overlaps:
            last_done = finish(own, stops.reach(ends, level), modes.tail) + waits[own]
            is_held_back = is_sent[own] & ((pins[own] == NOT_PINNED) | (not pins_hold))
            ends[own] = np.where(is_held_back, np.maximum(ends[own], last_done), ends[own])
            firsts[own] = np.where(sends[own], finish(own, head[own], modes.head) + waits[own], ends[own])
        if problem.routes.fleet and not only_forwards:
            driven[own] = stops.reach(driven, level, by_agv=True)
    completion = stops.reach(ends, stops.homes)
    if only_forwards:
        return JobPaths(arrival, head, tail, completion, 0)
    for level, arcs in zip(reversed(levels), reversed(linked), strict=True):
        own = stops.of(level)
        tail[own] = stops.reach(rest, level, forwards=False) + waits[own]
        rest[own] = tail[own] + np.where(is_sent[own], modes.tail[own], modes.length[own])
        if len(arcs):
            np.maximum.at(rest, stops.home_stops[links.job[arcs]], stops.least(rest, links.task[arcs]))
    driving = int(stops.reach(driven, stops.homes).sum()) if problem.routes.fleet else 0
    return JobPaths(arrival, head, tail, completion, driving)


def _depths(problem: ProblemData) -> Column:
    """How many tasks lie before each, along the longest chain of arcs."""
    first_task = problem.jobs.first_task
    job_of = problem.tasks.job
    depth = np.arange(len(job_of)) - first_task[job_of]
    for job, task in zip(problem.links.job.tolist(), problem.links.task.tolist(), strict=True):
        if first_task[job] < first_task[job + 1]:
            later = depth[first_task[job + 1] - 1] + 1 - depth[task]
            depth[task : first_task[job_of[task] + 1]] += max(0, later)
    return depth


def _by_depth(depths: Column, all_depths: Column) -> list[Column]:
    """The positions in `depths` of each level."""
    counts = np.bincount(depths, minlength=all_depths.max(initial=-1) + 1)
    return np.split(np.argsort(depths, kind="stable"), counts.cumsum())[:-1]


class _Finish:
    """Works out when work on given modes ends, by their machines' calendars."""

    def __init__(self, problem: ProblemData) -> None:
        machines = problem.machines
        modes = problem.modes
        self._calendars = list(dict.fromkeys(own for m in machines for own in (m.calendar, m.longest_hours)))
        numbers = {calendar: at for at, calendar in enumerate(self._calendars)}
        attended = np.array([numbers[m.calendar] for m in machines])[modes.machine]
        unattended = np.array([numbers[m.longest_hours] for m in machines])[modes.machine]
        self._numbers = np.where(modes.unattended, unattended, attended)

    def __call__(self, modes: Column, starts: Column, work: Column) -> Column:
        """`work` has an entry for every mode of the problem."""
        numbers = self._numbers[modes]
        lengths = work[modes]
        ends = starts.copy()
        for number in np.unique(numbers).tolist():
            own = numbers == number
            ends[own] = self._calendars[number].finish_all(starts[own], lengths[own])
        return ends
