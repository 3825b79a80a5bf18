"""Fitting jobs into a plan as early as the other jobs' deadlines allow, one step at a time.

Every other operation keeps its machine, its worker and its place in their sequences, and may only be pushed
later. `gaps` proposes slots; each is then timed on the whole plan before it is taken.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from heapq import merge
from itertools import islice
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from core.analysis.timeline import Timeline
from core.model.instance import Instance, with_fleet
from core.model.schedule import Schedule
from core.planning.gaps import Gaps, Slot
from core.planning.slack import completions, latest_starts, owners
from core.solver.finishing.checking import checked_build
from core.solver.finishing.warm_start import carry_over
from core.solver.graph.arrays import arrays_of
from core.solver.graph.candidates import Builder
from core.solver.graph.shop import MARKER, NEVER, NOT_PINNED, TRIP, Ordering, after_in_job, before_in_job

MOST_TRIALS = 25
"""For one step. Nearly always the first slot that is proposed holds."""


class Inserter:
    """For a schedule that fits the instance, but may lack whole jobs or some of its overtime."""

    def __init__(self, instance: Instance, schedule: Schedule, keep_starts: bool) -> None:
        """With `keep_starts` nothing starts sooner than it did; otherwise only what is held back."""
        self._line = Timeline(instance, schedule)
        self._arrays = arrays = arrays_of(with_fleet(instance, schedule.vehicles))
        self._shop, self._builder = arrays.shop, Builder(arrays)
        self._first, starts = carry_over(arrays, schedule)
        nodes = zip(arrays.problem.task_of, arrays.operations.tolist(), strict=True)
        self._held = [node for key, node in nodes if (bar := self._line.bars.get(key)) and bar.held]
        self._first_holds = starts.copy() if keep_starts else np.zeros_like(starts)
        self._first_holds[self._held] = starts[self._held]
        self._first_holds[self._shop.pinned] = 0

    def retimed(self) -> Schedule:
        """With every sequence as it is. Raises PinsMissedError, as does `ahead`."""
        return self.ahead((), harmless=False)

    def ahead(self, jobs: Collection[str], harmless: bool) -> Schedule:
        """With these jobs as early as can be found.

        If `harmless`, no other job ends after its due date, or later than it does now if that is later or
        it has no due date.
        """
        shop, problem, line = self._shop, self._arrays.problem, self._line
        ends = [line.last_end(line.jobs[name]) for name in problem.jobs.names]
        is_new = np.array([end is None for end in ends], np.bool_)
        is_chosen = np.array([name in jobs for name in problem.jobs.names], np.bool_)
        events = self._arrays.events
        self._waiting = np.zeros(len(self._first_holds), np.bool_)
        self._waiting[events] = is_new[shop.events["job"][events]]
        chosen = events[is_chosen[shop.events["job"][events]]]
        self._holds = self._first_holds.copy()
        self._holds[chosen] = 0
        self._builder.build(self._first, self._holds)
        self._keep(self._first)

        self._deadlines = np.full(len(ends), NEVER, np.int64)
        if harmless:
            due = np.where(problem.jobs.due < NEVER, problem.jobs.due, 0)
            allowed = np.maximum(due, np.array([NEVER if end is None else end for end in ends], np.int64))
            self._deadlines = np.maximum(allowed, completions(self._arrays, self._nodes))
        if len(chosen):
            order, leaving = self._ordering.order, set(chosen.tolist())
            self._latest = latest_starts(self._arrays, self._nodes, order, self._deadlines, leaving)
        # Nodes are numbered along each job, and a job comes after those that it waits for.
        for node in chosen.tolist():
            self._place(node)
        cost = self._builder.build(self._ordering, self._holds)
        schedule = checked_build(self._builder, cost, frozenset(self._held) - set(chosen.tolist()))
        return replace(schedule, vehicles=line.schedule.vehicles)

    def _keep(self, ordering: Ordering) -> None:
        """Takes what the builder holds, and puts new events at the end until their turn."""
        self._nodes, self._starts = self._builder.graph.nodes.copy(), self._builder.starts()
        keys = np.where(self._waiting, NEVER, self._releases())[ordering.order]
        order = ordering.order[np.argsort(keys, kind="stable")]
        self._ordering = Ordering(order, self._nodes["choice"].copy())
        self._nodes["rank"][order] = np.arange(len(order))

    def _releases(self) -> NDArray[np.int64]:
        """When each event first lets go of something.

        In this order every sequence holds, as it does by start. But a step can then also go ahead of work
        that would have begun just before it arrives.
        """
        nodes, owner = self._nodes, owners(self._arrays)
        releases = nodes["end"][: len(self._starts)].astype(np.int64)
        holding = np.flatnonzero(nodes["resource"][: len(owner)] >= 0)
        np.minimum.at(releases, owner[holding], nodes["end"][holding])
        return np.maximum(releases, self._starts)

    def _place(self, node: int) -> None:
        if self._shop.events["pin"][node] != NOT_PINNED:
            return
        is_new, end = self._waiting[node], self._nodes["end"][node]
        slots = self._slots(node)
        self._waiting[node] = False
        for slot in islice(slots, MOST_TRIALS):
            if (slot.end >= end and not is_new) or self._take(node, slot):
                break
        # The next steps must not push this one back again.
        self._latest[node] = int(self._starts[node])

    def _take(self, node: int, slot: Slot) -> bool:
        order, choice = self._ordering.order, self._ordering.choice.copy()
        choice[list(slot.choices)] = list(slot.choices.values())
        ordering = Ordering(np.insert(order[order != node], slot.position, node), choice)
        cost = self._builder.build(ordering, self._holds)
        if cost.missed or (completions(self._arrays, self._builder.graph.nodes) > self._deadlines).any():
            return False
        self._keep(ordering)
        return True

    def _slots(self, node: int) -> Iterator[Slot]:
        """Those that seem to fit, by their end."""
        events, following = self._shop.events, after_in_job(node)
        if events["kind"][node] != TRIP:
            # With a fleet, the trip to it has settled its machine.
            modes = [int(self._nodes["choice"][node])] if self._shop.vehicles else self._modes(node)
            return self._operation_slots(node, modes, before_in_job(node))
        mode = None if events["kind"][following] == MARKER else int(self._nodes["choice"][following])
        if self._waiting[following]:
            best = next(self._operation_slots(following, self._modes(following), before_in_job(node)), None)
            mode = best.choices[following] if best else mode
        previous = before_in_job(node)
        ready, gaps = self._ready(node, previous, trip=0), Gaps(self._arrays, self._nodes, self._latest, node)
        return _fitting(list(gaps.for_trip(mode, ready, self._positions(node, previous))))

    def _operation_slots(self, node: int, modes: Collection[int], previous: int) -> Iterator[Slot]:
        """`previous` is the node that leaves the job where it sets out from."""
        problem, gaps = self._arrays.problem, Gaps(self._arrays, self._nodes, self._latest, node)
        trips, positions = (
            problem.routes.loaded[self._nodes["place"][previous]],
            self._positions(node, previous),
        )
        runs: list[Iterator[Slot]] = []
        for mode in modes:
            ready = self._ready(node, previous, int(trips[problem.modes.machine[mode]]))
            runs += gaps.for_operation(mode, ready, positions)
        return _fitting(runs)

    def _modes(self, node: int) -> range:
        event = self._shop.events[node]
        return range(event["first_choice"], event["first_choice"] + event["choices"])

    def _ready(self, node: int, previous: int, trip: int) -> int:
        nodes, events, links = self._nodes, self._shop.events, self._shop.links
        ready = nodes["end"][previous] + events["wait"][after_in_job(previous)] + trip
        links = links[(links["node"] > previous) & (links["node"] <= node)]
        complete = nodes["end"][links["last"]] + nodes["lag"][after_in_job(links["last"])]
        return int(max(ready, events["earliest"][node], *(complete + trip * links["holds_trip"])))

    def _positions(self, node: int, previous: int) -> range:
        """From just after all that it waits for, up to where it stands."""
        links, ranks = self._shop.links, self._nodes["rank"]
        awaited = [previous, *links["last"][links["node"] == node]]
        first = max((ranks[at] + 1 for at in awaited if self._shop.events["kind"][at] != MARKER), default=0)
        return range(int(first), int(ranks[node]) + 1)


def _fitting(runs: list[Iterator[Slot]]) -> Iterator[Slot]:
    """A run is followed only as far as it might still have the next earliest slot."""
    return (slot for slot in merge(*runs, key=attrgetter("end")) if slot.fits)
