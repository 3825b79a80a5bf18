"""Proposes the places in a timed plan where one of its events could go instead."""

from collections.abc import Iterator
from heapq import merge
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.planning.retiming.loads import Loads
from core.planning.retiming.timed_plan import wait_for_kernel
from core.problem.data import Column
from core.solver.graph.candidates import Builder
from core.solver.graph.shop import MARKER, NEVER, TRIP, Records, after_in_job, before_in_job, table
from core.solver.insertion.slots import BEFORE_ALL, CANDIDATE, NOTHING, Found, find_slot


class Slot(NamedTuple):
    """A place for an event, and the resources that it has there."""

    end: int
    """An estimate."""
    position: int
    """In the plan's order, which the event joins before the one that stands there."""
    modes: dict[int, int]
    """By node: the event's own, those of its bookings, and for a trip that of the operation after it."""
    load: int | None = None
    """The oven's load that it joins."""


class Slots:
    """Finds slots in a builder's plan that let every other event keep its `latest` start."""

    def __init__(self, builder: Builder, latest: Column, is_unplaced: NDArray[np.bool_]) -> None:
        wait_for_kernel(builder.shop, find_slot)
        self._builder = builder
        self._problem = builder.arrays.problem
        self._shop = builder.shop
        self._nodes = builder.graph.nodes
        self._latest = latest
        self._is_unplaced = is_unplaced

    def of(self, node: int, loads: Loads) -> Iterator[Slot]:
        """Yields an event's slots, from the one that ends first. The plan must be the same at each."""
        if self._shop.events["kind"][node] == TRIP:
            return self._for_trip(node, loads)
        # With a fleet, the trip to it has settled its machine.
        modes = (
            self._nodes["mode"][node : node + 1].astype(np.int64)
            if self._shop.vehicles
            else self._modes(node)
        )
        return self._for_operation(node, modes, before_in_job(node), loads)

    def _for_trip(self, node: int, loads: Loads) -> Iterator[Slot]:
        shop = self._shop
        routes = self._problem.routes
        previous = before_in_job(node)
        operation = after_in_job(node)
        onward = {}
        goal = routes.home
        if shop.events["kind"][operation] != MARKER:
            mode = int(self._nodes["mode"][operation])
            if self._is_unplaced[operation]:
                best = next(self._for_operation(operation, self._modes(operation), previous, loads), None)
                mode = best.modes[operation] if best else mode
            onward = {operation: mode}
            goal = int(self._problem.modes.machine[mode])
        positions = self._positions(node, previous)
        if shop.special_rules is not None and shop.special_rules.events["is_sent"][node]:
            # Pieces that are sent ahead need no AGV, but the node must lead its operation.
            yield Slot(0, positions[0], onward)
            return
        origin = int(self._nodes["place"][previous])
        is_needed = origin not in (goal, routes.nowhere)
        vehicles = shop.machines + np.arange(shop.vehicles) if is_needed else np.array([shop.unoccupied])
        candidates = table(
            CANDIDATE,
            len(vehicles),
            ready=self._ready(node, previous, np.zeros(1, np.int64)),
            length=routes.loaded[origin, goal],
            mode=NOTHING,
            resource=vehicles,
            hours=vehicles,
            entry=origin,
            exit=goal,
        )
        for end, row, _option, _copy, position in self._found(node, candidates, positions):
            yield Slot(end, position, {node: int(vehicles[row]), **onward} if is_needed else onward)

    def _for_operation(self, node: int, modes: Column, previous: int, loads: Loads) -> Iterator[Slot]:
        """`previous` is the node that leaves the job where it sets out from."""
        shop = self._shop
        problem = self._problem
        rows = shop.modes[modes]
        ready = self._ready(
            node, previous, problem.routes.loaded[self._nodes["place"][previous], rows["machine"]]
        )
        if problem.tasks.is_sent[problem.modes.task[modes[0]]]:
            # It may start so early that it ends just after its last pieces have come.
            ready -= rows["length"] - problem.modes.tail[modes]
            ready = np.maximum(ready, self._builder.starts()[previous])
        special = shop.special_rules
        candidates = table(
            CANDIDATE,
            len(modes),
            ready=ready,
            length=rows["length"],
            mode=modes,
            resource=rows["resource"],
            hours=rows["resource"] if special is None else special.modes["running_hours"][modes],
            entry=rows["family"],
            exit=rows["family"],
        )
        positions = self._positions(node, previous)
        on_its_own = self._on_its_own(node, candidates, positions)
        if not loads.members:
            return on_its_own
        in_loads = self._in_loads(node, candidates, positions, loads)
        return merge(on_its_own, in_loads, key=attrgetter("end"))

    def _on_its_own(self, node: int, candidates: Records, positions: tuple[int, int]) -> Iterator[Slot]:
        for end, row, option, copy, position in self._found(node, candidates, positions):
            modes = {node: int(candidates["mode"][row])}
            if option != NOTHING:
                modes[int(self._shop.side_constraints["worker_booking"][node])] = option
            if copy != NOTHING:
                modes[int(self._shop.side_constraints["tool_booking"][node])] = copy
            yield Slot(end, position, modes)

    def _in_loads(
        self, node: int, candidates: Records, positions: tuple[int, int], loads: Loads
    ) -> list[Slot]:
        """The places in ovens' loads that have room, and that need not wait for it, by their end."""
        first, last = positions
        starts = self._builder.starts()
        slots = []
        for mode, ready in candidates[["mode", "ready"]].tolist():
            for load in loads.with_room_for(node, mode):
                others = [member for member in loads.members[load] if member != node]
                position = max(first, int(self._nodes["rank"][others].max()) + 1)
                if starts[load] >= ready and position <= last and not self._is_unplaced[load]:
                    end = self._problem.finish(mode, None, int(starts[load]))[1]
                    slots.append(Slot(max(end, int(self._nodes["end"][load])), position, {node: mode}, load))
        return sorted(slots, key=attrgetter("end"))

    def _found(self, node: int, candidates: Records, positions: tuple[int, int]) -> Iterator[Found]:
        found = BEFORE_ALL
        while True:
            found = find_slot(self._shop, self._nodes, self._latest, node, candidates, positions, found)
            if found[0] == NEVER:
                return
            yield found

    def _modes(self, node: int) -> Column:
        event = self._shop.events[node]
        return np.arange(event["first_mode"], event["first_mode"] + event["mode_count"], dtype=np.int64)

    def _ready(self, node: int, previous: int, trips: Column) -> Column:
        """When the job can be there, after a trip of each of these lengths."""
        nodes = self._nodes
        events = self._shop.events
        ready: Column = nodes["end"][previous] + events["wait"][after_in_job(previous)] + trips
        ready = np.maximum(ready, events["earliest"][node])
        for waiting in range(after_in_job(previous), after_in_job(node)):
            for last, holds_trip in self._links_into(waiting):
                complete = nodes["end"][last] + nodes["lag"][after_in_job(last)]
                ready = np.maximum(ready, complete + trips if holds_trip else complete)
        return ready

    def _positions(self, node: int, previous: int) -> tuple[int, int]:
        """The first and the last: from just after all that it waits for, up to where it stands."""
        ranks = self._nodes["rank"]
        awaited = [previous, *(last for last, _holds_trip in self._links_into(node))]
        after = [int(ranks[other]) + 1 for other in awaited if self._shop.events["kind"][other] != MARKER]
        return max(after, default=0), int(ranks[node])

    def _links_into(self, node: int) -> list[tuple[int, bool]]:
        """The last node of each job that it waits for, and whether its trip waits too."""
        if not len(self._shop.links):
            return []
        constraints = self._shop.side_constraints[node]
        first = constraints["first_awaited"]
        return [
            (int(link["last"]), bool(link["holds_trip"]))
            for link in self._shop.links[first : first + constraints["awaited"]]
        ]
