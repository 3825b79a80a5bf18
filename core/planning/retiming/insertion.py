"""Fitting jobs into a plan as early as the other jobs' deadlines allow, one step at a time.

Every other operation keeps its machine, its worker and its place in their sequences, and may only be pushed
later.
"""

from bisect import bisect_left
from collections.abc import Collection
from copy import copy
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.analysis.timeline import Key, timeline_of
from core.model.components import top_orders
from core.model.instance import Instance
from core.model.schedule import Schedule
from core.planning.retiming.placing import Placer
from core.planning.retiming.timed_plan import PlanArrays, latest_starts, plan_arrays
from core.problem.data import Column
from core.solver.graph.candidates import Builder
from core.solver.graph.shop import ALONE, NEVER, UNDECIDED, Ordering, after_in_job, completions

MOST_STEPS_SPARED = 8
"""If `sparingly` moves no more steps than this, it tries each of them back in its place."""


class _Inserted(NamedTuple):
    """The plan after some events have been placed."""

    events: list[int]
    ordering: Ordering
    not_before: Column
    completions: Column


class Inserter:
    """Moves work ahead in a schedule that fits the instance, but may lack whole jobs.

    Each method that returns a schedule may raise PinsMissedError. If it is to be `harmless`, no other job
    ends after its due date, or later than it does now if that is later or it has no due date.
    """

    def __init__(self, instance: Instance, schedule: Schedule, keep_starts: bool) -> None:
        """With `keep_starts` nothing starts sooner than it did. Otherwise only held work keeps its start."""
        plan = plan_arrays(instance, schedule)
        self._use(plan)
        names = plan.arrays.problem.jobs.names
        self._job_number = {name: at for at, name in enumerate(names)}
        # New work that joined a load before its turn could put that load off.
        loading = np.where(plan.ordering.loading == UNDECIDED, ALONE, plan.ordering.loading)
        self._first = plan.ordering._replace(loading=loading.astype(np.uint32))
        self._not_before = plan.starts.copy() if keep_starts else plan.held_starts()
        self._not_before[self._shop.pinned] = 0
        timeline = timeline_of(instance, schedule)
        self._bars = timeline.bars
        ends = [timeline.last_end(timeline.jobs[name]) for name in names]
        self._new_events = self._events_of_jobs(
            [name for name, end in zip(names, ends, strict=True) if end is None]
        )
        self._old_ends = np.array([NEVER if end is None else end for end in ends], np.int64)
        due = plan.arrays.problem.jobs.due
        self._harmless_ends = np.maximum(np.where(due < NEVER, due, 0), self._old_ends)
        # A component may end later, as long as its order does not.
        self._harmless_ends[self._is_among(top_orders(instance.jobs))] = NEVER

    def with_hours_of(self, instance: Instance) -> "Inserter":
        """Returns one for a shop that differs only in overtime. That is much quicker than a new one."""
        other = copy(self)
        other._use(self._plan.with_hours_of(instance))
        return other

    def ahead(self, jobs: Collection[str], harmless: bool) -> Schedule:
        """Returns the schedule with these jobs as early as can be found."""
        return self._schedule(self._insert(self._steps_of(jobs), harmless))

    def into_idle_time(self, steps: Collection[Key]) -> Schedule:
        """Returns the schedule with these steps as early as can be found where no operation ends later."""
        events = self._events_of(steps)
        not_before = self._freed(events)
        placer = Placer(self._builder, self._first, not_before, self._new_events)
        placer.place_in_idle_time(events)
        return self._schedule(_Inserted(events, placer.ordering, not_before, placer.completions()))

    def soonest_end(self, jobs: Collection[str], target: Collection[str], harmless: bool) -> int:
        """Returns when the `target` jobs would end after `ahead`, in ticks. It makes no schedule."""
        return self._end(self._steps_of(jobs), self._is_among(target), harmless)

    def sparingly(self, jobs: Collection[str], target: Collection[str], harmless: bool, due: int) -> Schedule:
        """Like `ahead`, but work leaves its place or time only to bring the `target` jobs' end forward.

        Nothing is moved just to end them before `due`, in ticks.
        """
        is_target = self._is_among(target)
        bars = self._bars
        steps = self._steps_of(jobs)
        steps.sort(key=lambda step: bars[step].start if step in bars else inf)
        enough = max(due, self._end(steps, is_target, harmless))

        def suffice(fewer: list[Key]) -> bool:
            return self._end(fewer, is_target, harmless) <= enough

        # The first steps often gain nothing, because the order then only waits longer for a later one.
        counts = range(1, len(steps) + 1)
        steps = steps[bisect_left(counts, True, key=lambda count: not suffice(steps[count:])) :]
        if len(steps) <= MOST_STEPS_SPARED:
            for step in steps[1:]:
                others = [other for other in steps if other != step]
                if suffice(others):
                    steps = others
        return self._schedule(self._with_others_in_place(self._insert(steps, harmless), is_target))

    def _use(self, plan: PlanArrays) -> None:
        self._plan = plan
        self._shop = plan.arrays.shop
        self._builder = Builder(plan.arrays)
        self._known: dict[tuple[tuple[int, ...], bool], _Inserted] = {}

    def _is_among(self, jobs: Collection[str]) -> NDArray[np.bool_]:
        is_among = np.zeros(len(self._job_number), np.bool_)
        is_among[[self._job_number[name] for name in jobs if name in self._job_number]] = True
        return is_among

    def _events_of_jobs(self, jobs: Collection[str]) -> list[int]:
        rows = self._shop.jobs[self._is_among(jobs)]
        return [node for row in rows for node in range(after_in_job(row["source"]), row["sink"])]

    def _steps_of(self, jobs: Collection[str]) -> list[Key]:
        """Those still to plan. The way home counts as one more."""
        return list(dict.fromkeys(map(self._plan.arrays.key, self._events_of_jobs(jobs))))

    def _events_of(self, steps: Collection[Key]) -> list[int]:
        """The steps' operations and the trips to them, and all of each job that the schedule lacks."""
        wanted = set(steps)
        of_jobs = self._events_of_jobs({job for job, _step in wanted})
        named = [node for node in of_jobs if self._plan.arrays.key(node) in wanted]
        return sorted({*named, *self._new_events})

    def _freed(self, events: list[int]) -> Column:
        """The time before which each node must not start, if these events may start at any."""
        not_before = self._not_before.copy()
        not_before[events] = 0
        return not_before

    def _end(self, steps: Collection[Key], is_target: NDArray[np.bool_], harmless: bool) -> int:
        return int(self._insert(steps, harmless).completions[is_target].max(initial=0))

    def _insert(self, steps: Collection[Key], harmless: bool) -> _Inserted:
        events = self._events_of(steps)
        question = (tuple(events), harmless)
        if question not in self._known:
            not_before = self._freed(events)
            placer = Placer(self._builder, self._first, not_before, self._new_events)
            deadlines = np.full_like(self._old_ends, NEVER)
            if harmless:
                deadlines = np.maximum(self._harmless_ends, placer.completions())
            placer.place(events, deadlines)
            self._known[question] = _Inserted(events, placer.ordering, not_before, placer.completions())
        return self._known[question]

    def _with_others_in_place(self, inserted: _Inserted, is_target: NDArray[np.bool_]) -> _Inserted:
        """Other work keeps its start, unless the target then ends later, or any job later than it did."""
        nodes = self._builder.graph.nodes
        ends = inserted.completions
        old_ends = np.where(self._old_ends < NEVER, self._old_ends, 0)
        deadlines = np.where(is_target, ends[is_target].max(initial=0), np.maximum(ends, old_ends))
        self._builder.build(inserted.ordering, inserted.not_before)
        latest = latest_starts(self._shop, nodes, inserted.ordering.order, deadlines)
        events = self._plan.arrays.events
        staying = events[self._plan.starts[events] <= latest[events]]
        not_before = inserted.not_before.copy()
        not_before[staying] = self._plan.starts[staying]
        not_before[inserted.events] = 0
        not_before[self._shop.pinned] = 0
        cost = self._builder.build(inserted.ordering, not_before)
        if cost.missed or (completions(self._shop, nodes) > deadlines).any():
            return inserted
        return inserted._replace(not_before=not_before)

    def _schedule(self, inserted: _Inserted) -> Schedule:
        cost = self._builder.build(inserted.ordering, inserted.not_before)
        return self._plan.checked(self._builder, cost, self._plan.held.difference(inserted.events))
