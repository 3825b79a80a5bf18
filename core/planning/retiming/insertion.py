"""Fitting jobs into a plan as early as the other jobs' deadlines allow, one step at a time.

Every other operation keeps its machine, its worker and its place in their sequences, and may only be pushed
later. `gaps` proposes slots; each is then timed on the whole plan before it is taken.
"""

from bisect import bisect_left
from collections.abc import Collection, Iterator
from dataclasses import replace
from heapq import merge
from itertools import islice
from math import inf
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from core.analysis.timeline import Key, timeline_of
from core.model.components import top_orders
from core.model.instance import Instance, with_fleet
from core.model.schedule import Schedule
from core.planning.retiming.gaps import Gaps, Slot
from core.planning.retiming.loads import Loads
from core.planning.retiming.slack import completions, latest_starts, owners
from core.solver.finishing.checking import checked_build
from core.solver.finishing.warm_start import carry_over
from core.solver.graph.arrays import arrays_of
from core.solver.graph.candidates import Builder
from core.solver.graph.shop import (
    ALONE,
    MARKER,
    NEVER,
    NOT_PINNED,
    OPERATION,
    TRIP,
    UNDECIDED,
    Ordering,
    after_in_job,
    before_in_job,
)

MOST_TRIALS = 25
"""For one step. Nearly always the first slot that is proposed holds."""
MOST_STEPS_SPARED = 8
"""If `sparingly` moves no more steps than this, it tries each of them back in its place."""


class Inserter:
    """For a schedule that fits the instance, but may lack whole jobs or some of its overtime."""

    def __init__(self, instance: Instance, schedule: Schedule, keep_starts: bool) -> None:
        """With `keep_starts` nothing starts sooner than it did; otherwise only what is held back."""
        self._line = timeline_of(instance, schedule)
        self._arrays = arrays = arrays_of(with_fleet(instance, schedule.vehicles))
        self._shop = arrays.shop
        self._builder = Builder(arrays)
        self._first, starts = carry_over(arrays, schedule)
        # New work that joined a load before its turn could put that load off.
        self._first.loading[self._first.loading == UNDECIDED] = ALONE
        self._first_starts = starts
        nodes = zip(arrays.problem.task_of, arrays.operations.tolist(), strict=True)
        self._held = [node for key, node in nodes if (bar := self._line.bars.get(key)) and bar.held]
        self._first_holds = starts.copy() if keep_starts else np.zeros_like(starts)
        self._first_holds[self._held] = starts[self._held]
        self._first_holds[self._shop.pinned] = 0
        self._old_ends = [self._line.last_end(self._line.jobs[name]) for name in arrays.problem.jobs.names]
        self._new_events = self._events_in(np.array([end is None for end in self._old_ends], np.bool_))

    def ahead(self, jobs: Collection[str], harmless: bool) -> Schedule:
        """With these jobs as early as can be found. May raise PinsMissedError, as may the next two.

        If `harmless`, no other job ends after its due date, or later than it does now if that is later or
        it has no due date.
        """
        steps = self._steps_of(jobs)
        self._insert(steps, harmless)
        return self._schedule(steps)

    def into_idle_time(self, steps: Collection[Key]) -> Schedule:
        """With these steps as early as can be found, where no operation at all ends later for it."""
        self._insert(steps, harmless=True, only_idle_time=True)
        return self._schedule(steps)

    def soonest_end(self, jobs: Collection[str], target: Collection[str], harmless: bool) -> int:
        """In ticks, when the `target` jobs would end after `ahead`. It is quicker, as nothing is checked."""
        return self._end(self._steps_of(jobs), self._is_among(target), harmless)

    def sparingly(self, jobs: Collection[str], target: Collection[str], harmless: bool, due: int) -> Schedule:
        """Like `ahead`, but work leaves its place or time only to bring the `target` jobs' end forward.

        Nothing is moved just to end them before `due`, in ticks.
        """
        is_target = self._is_among(target)
        bars = self._line.bars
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
        self._insert(steps, harmless)
        self._hold_in_place(steps, is_target)
        return self._schedule(steps)

    def _is_among(self, jobs: Collection[str]) -> NDArray[np.bool_]:
        return np.array([name in jobs for name in self._arrays.problem.jobs.names], np.bool_)

    def _end(self, steps: Collection[Key], is_target: NDArray[np.bool_], harmless: bool) -> int:
        self._insert(steps, harmless)
        return int(completions(self._arrays, self._nodes)[is_target].max(initial=0))

    def _steps_of(self, jobs: Collection[str]) -> list[Key]:
        """Those still to plan. The way home counts as one more."""
        return list(dict.fromkeys(map(self._arrays.key, self._events_in(self._is_among(jobs)))))

    def _events_in(self, is_wanted: NDArray[np.bool_]) -> list[int]:
        """`is_wanted` is by job."""
        events = self._arrays.events
        return list(events[is_wanted[self._shop.events["job"][events]]].tolist())

    def _events_of(self, steps: Collection[Key]) -> list[int]:
        """The steps' operations and the trips to them, and all of each job that the schedule lacks."""
        wanted = set(steps)
        of_jobs = self._events_in(self._is_among({job for job, _step in wanted}))
        named = [node for node in of_jobs if self._arrays.key(node) in wanted]
        return sorted({*named, *self._new_events})

    def _insert(self, steps: Collection[Key], harmless: bool, only_idle_time: bool = False) -> None:
        problem = self._arrays.problem
        ends = self._old_ends
        self._waiting = np.zeros(len(self._first_holds), np.bool_)
        self._waiting[self._new_events] = True
        self._only_idle_time = only_idle_time
        chosen = self._events_of(steps)
        self._holds = self._first_holds.copy()
        self._holds[chosen] = 0
        self._builder.build(self._first, self._holds)
        self._keep(self._first)

        self._deadlines = np.full(len(ends), NEVER, np.int64)
        if only_idle_time:
            self._deadlines = completions(self._arrays, self._nodes)
            self._latest = self._starts.tolist()
        elif chosen:
            if harmless:
                due = np.where(problem.jobs.due < NEVER, problem.jobs.due, 0)
                allowed = np.maximum(due, np.array([NEVER if end is None else end for end in ends], np.int64))
                # A component may end later, as long as its order does not.
                allowed[self._is_among(top_orders(self._line.instance.jobs))] = NEVER
                self._deadlines = np.maximum(allowed, completions(self._arrays, self._nodes))
            order = self._ordering.order
            self._latest = latest_starts(self._arrays, self._nodes, order, self._deadlines, set(chosen))
        # Nodes are numbered along each job, and a job comes after those that it waits for.
        for node in chosen:
            self._place(node)

    def _hold_in_place(self, moved: Collection[Key], is_target: NDArray[np.bool_]) -> None:
        """Other work keeps its start, unless the target then ends later, or any job later than it did."""
        arrays = self._arrays
        events = self._arrays.events
        ends = completions(arrays, self._nodes)
        old_ends = np.array([end or 0 for end in self._old_ends], np.int64)
        deadlines = np.where(is_target, ends[is_target].max(initial=0), np.maximum(ends, old_ends))
        latest = np.array(latest_starts(arrays, self._nodes, self._ordering.order, deadlines, set()))
        staying = events[self._first_starts[events] <= latest[events]]
        holds = self._holds.copy()
        holds[staying] = self._first_starts[staying]
        holds[self._events_of(moved)] = 0
        holds[self._shop.pinned] = 0
        cost = self._builder.build(self._ordering, holds)
        if not cost.missed and (completions(arrays, self._builder.graph.nodes) <= deadlines).all():
            self._holds = holds

    def _schedule(self, moved: Collection[Key]) -> Schedule:
        cost = self._builder.build(self._ordering, self._holds)
        schedule = checked_build(self._builder, cost, frozenset(self._held) - set(self._events_of(moved)))
        return replace(schedule, vehicles=self._line.schedule.vehicles)

    def _keep(self, ordering: Ordering) -> None:
        """Takes what the builder holds, and puts new events at the end until their turn."""
        self._nodes, self._starts = self._builder.graph.nodes.copy(), self._builder.starts()
        keys = np.where(self._waiting, NEVER, self._releases())[ordering.order]
        order = ordering.order[np.argsort(keys, kind="stable")]
        self._ordering = self._builder.ordering(order)
        self._loads = Loads(self._arrays, self._nodes)
        self._nodes["rank"][order] = np.arange(len(order))

    def _releases(self) -> NDArray[np.int64]:
        """When each event first lets go of something.

        In this order every sequence holds, as it does by start. But a step can then also go ahead of work
        that would have begun just before it arrives.
        """
        nodes = self._nodes
        owner = owners(self._arrays)
        releases = nodes["end"][: len(self._starts)].astype(np.int64)
        holding = np.flatnonzero(nodes["resource"][: len(owner)] >= 0)
        np.minimum.at(releases, owner[holding], nodes["end"][holding])
        # Pieces that are sent ahead leave before their step ends, so such a step lets go at its start.
        events = self._arrays.events
        senders = before_in_job(events[self._arrays.is_sent(events)])
        releases[senders] = 0
        return np.maximum(releases, self._starts)

    def _place(self, node: int) -> None:
        if self._shop.events["pin"][node] != NOT_PINNED:
            return
        is_new = self._waiting[node]
        end = self._nodes["end"][node]
        slots = self._slots(node)
        self._waiting[node] = False
        for slot in islice(slots, MOST_TRIALS):
            if (slot.end >= end and not is_new) or self._take(node, slot):
                break
        # The next steps must not push this one back again.
        self._latest[node] = int(self._starts[node])

    def _take(self, node: int, slot: Slot) -> bool:
        order = self._ordering.order
        choice = self._ordering.mode.copy()
        choice[list(slot.choices)] = list(slot.choices.values())
        loads = self._loads.of_node
        if self._shop.events["kind"][node] == OPERATION:
            loads = self._loads.after_moving(node, int(choice[node]), slot.load)
        else:
            # A trip may have given the operation after it another machine.
            for other in slot.choices.keys() - {node}:
                if choice[other] != self._ordering.mode[other]:
                    loads = self._loads.after_moving(other, int(choice[other]), None)
        ordering = self._loads.ordering(np.insert(order[order != node], slot.position, node), choice, loads)
        cost = self._builder.build(ordering, self._holds)
        if cost.missed or (completions(self._arrays, self._builder.graph.nodes) > self._deadlines).any():
            return False
        operations = self._arrays.operations
        ends = self._builder.graph.nodes["end"][operations]
        if self._only_idle_time and (ends > self._nodes["end"][operations]).any():
            return False
        self._keep(ordering)
        return True

    def _slots(self, node: int) -> Iterator[Slot]:
        """Those that seem to fit, by their end."""
        events = self._shop.events
        following = after_in_job(node)
        if events["kind"][node] != TRIP:
            # With a fleet, the trip to it has settled its machine.
            modes = [int(self._nodes["mode"][node])] if self._shop.vehicles else self._modes(node)
            return self._operation_slots(node, modes, before_in_job(node))
        mode = None if events["kind"][following] == MARKER else int(self._nodes["mode"][following])
        if self._waiting[following]:
            best = next(self._operation_slots(following, self._modes(following), before_in_job(node)), None)
            mode = best.choices[following] if best else mode
        previous = before_in_job(node)
        if self._shop.special_rules is not None and self._shop.special_rules.events["is_sent"][node]:
            # Pieces that are sent ahead need no AGV, but the node must lead its operation.
            choices = {} if mode is None else {following: mode}
            return iter([Slot(0, self._positions(node, previous).start, True, choices)])
        ready = self._ready(node, previous, trip=0)
        gaps = Gaps(self._arrays, self._nodes, self._latest, node)
        return _fitting(list(gaps.for_trip(mode, ready, self._positions(node, previous))))

    def _operation_slots(self, node: int, modes: Collection[int], previous: int) -> Iterator[Slot]:
        """`previous` is the node that leaves the job where it sets out from."""
        problem = self._arrays.problem
        gaps = Gaps(self._arrays, self._nodes, self._latest, node)
        trips = problem.routes.loaded[self._nodes["place"][previous]]
        positions = self._positions(node, previous)
        runs: list[Iterator[Slot]] = []
        for mode in modes:
            ready = self._ready(node, previous, int(trips[problem.modes.machine[mode]]))
            if problem.tasks.is_sent[problem.modes.task[mode]]:
                # It may start so early that it ends just after its last pieces have come.
                ready -= int(problem.modes.length[mode] - problem.modes.tail[mode])
                ready = max(ready, int(self._starts[previous]))
            runs += gaps.for_operation(mode, ready, positions)
            runs.append(self._load_slots(node, mode, ready, positions))
        return _fitting(runs)

    def _load_slots(self, node: int, mode: int, ready: int, positions: range) -> Iterator[Slot]:
        """Places in an oven's loads that have room, and that need not wait for it, by their end."""
        slots = []
        for load in self._loads.with_room_for(node, mode):
            others = [member for member in self._loads.members[load] if member != node]
            position = max(positions.start, int(self._nodes["rank"][others].max()) + 1)
            if self._starts[load] >= ready and position in positions and not self._waiting[load]:
                end = self._arrays.problem.finish(mode, None, int(self._starts[load]))[1]
                slots.append(
                    Slot(max(end, int(self._nodes["end"][load])), position, True, {node: mode}, load)
                )
        return iter(sorted(slots, key=attrgetter("end")))

    def _modes(self, node: int) -> range:
        event = self._shop.events[node]
        return range(event["first_mode"], event["first_mode"] + event["mode_count"])

    def _ready(self, node: int, previous: int, trip: int) -> int:
        nodes = self._nodes
        events = self._shop.events
        links = self._shop.links
        ready = nodes["end"][previous] + events["wait"][after_in_job(previous)] + trip
        links = links[(links["node"] > previous) & (links["node"] <= node)]
        complete = nodes["end"][links["last"]] + nodes["lag"][after_in_job(links["last"])]
        return int(max(ready, events["earliest"][node], *(complete + trip * links["holds_trip"])))

    def _positions(self, node: int, previous: int) -> range:
        """From just after all that it waits for, up to where it stands."""
        links = self._shop.links
        ranks = self._nodes["rank"]
        awaited = [previous, *links["last"][links["node"] == node]]
        first = max((ranks[at] + 1 for at in awaited if self._shop.events["kind"][at] != MARKER), default=0)
        return range(int(first), int(ranks[node]) + 1)


def _fitting(runs: list[Iterator[Slot]]) -> Iterator[Slot]:
    """A run is followed only as far as it might still have the next earliest slot."""
    return (slot for slot in merge(*runs, key=attrgetter("end")) if slot.fits)
