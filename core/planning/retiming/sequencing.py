"""The order of events after one operation has been put somewhere else."""

import numpy as np

from core.planning.retiming.loads import NO_LOAD, Loads
from core.solver.graph.candidates import Builder
from core.solver.graph.shop import (
    ANY,
    MARKER,
    OPERATION,
    TRIP,
    Indices,
    Ordering,
    after_in_job,
    before_in_job,
)

NO_MACHINE = -1
MOST_PASSES = 4
"""How often starts are estimated. A load that waits for a newcomer delays work that was passed already."""


class Sequences:
    """The plan that a builder holds, as plain lists.

    A move keeps the order on every machine. AGVs, workers and tools give way instead: were their orders kept
    too, nearly everything would depend on everything before it, and few moves would be possible.
    """

    def __init__(self, builder: Builder, ordering: Ordering) -> None:
        nodes = builder.graph.nodes
        self._shop = builder.shop
        self.starts: list[int] = builder.starts().tolist()
        self._ends: list[int] = nodes["end"].tolist()
        self._kinds: list[int] = builder.shop.events["kind"].tolist()
        on_machine = nodes["resource"] < builder.shop.machines
        self._machines: list[int] = np.where(
            on_machine, nodes["resource"].astype(np.int64), NO_MACHINE
        ).tolist()
        self._order: list[int] = sorted(ordering.order.tolist(), key=self.starts.__getitem__)
        self._loads = Loads(builder.arrays, nodes)
        events = builder.arrays.events
        self._overlaps = {
            node: max(0, self._ends[before_in_job(node)] - self.starts[node])
            for node in events[builder.arrays.is_sent(events)].tolist()
        }
        """How long before the end of the step before it each node starts that gets pieces sent ahead."""
        self._modes = nodes["mode"].copy()
        self._has_shared_resources = bool(builder.shop.vehicles or len(builder.shop.side_constraints))
        self._awaited: dict[int, set[int]] = {}
        self._waiting: dict[int, set[int]] = {}
        for node, last in builder.shop.links[["node", "last"]].tolist():
            self._awaited.setdefault(node, set()).add(last)
            self._waiting.setdefault(last, set()).add(node)

    def load_at(self, node: int, mode: int, time: int) -> int | None:
        """Returns the load that is in the mode's oven at `time`, if the node can join it."""
        for load in self._loads.with_room_for(node, mode):
            if self.starts[load] <= time < self._ends[load]:
                return load
        return None

    def moved(self, node: int, mode: int, time: int, load: int | None = None) -> list[Ordering] | int:
        """Returns new orderings to choose from, or else the node that it depends on but would overtake."""
        passed = time if load is None else self._ends[load]
        length = int(self._shop.modes["length"][mode])
        resource = int(self._shop.modes["resource"][mode])
        machine = resource if resource < self._shop.machines else NO_MACHINE
        own = self._order.index(node)
        order = self._order[:own] + self._order[own + 1 :]
        low, high = self._places_on(machine, passed, order)
        if own < low:
            free, bound = self._split(order[own:low], node, +1)
            order[own:low] = [*free, node, *bound]
        elif own > high:
            free, bound = self._split(order[high:own][::-1], node, -1)
            if order[high] in bound:
                return order[high]
            order[high:own] = [*reversed(bound), node, *reversed(free)]
        else:
            order.insert(own, node)
        loads = self._loads.after_moving(node, mode, load)
        by_time = self._in_time_order(order, node, mode, machine, time, length, loads.tolist())
        orderings = (
            [by_time, self._as_before(order, by_time, node)] if self._has_shared_resources else [by_time]
        )
        return [self._loads.ordering(own.order, own.mode, loads) for own in orderings]

    def _places_on(self, machine: int, time: int, order: list[int]) -> tuple[int, int]:
        """The first and the last position between the machine's operations with middles around `time`."""
        low = 0
        if machine == NO_MACHINE:
            return low, len(order)
        for at, other in enumerate(order):
            if self._machines[other] == machine:
                if self.starts[other] + self._ends[other] > 2 * time:
                    return low, at
                low = at + 1
        return low, len(order)

    def _as_before(self, order: list[int], by_time: Ordering, node: int) -> Ordering:
        """Follows `by_time` up to the node. From there on, AGVs, workers and tools keep their work.

        Estimated starts know nothing of nights and weekends. Where they are far off, a worker or an AGV waits
        for work that is not ready, and holds up other work in turn, until days have become weeks.
        """
        head = by_time.order[: int(np.flatnonzero(by_time.order == node)[0]) + 1]
        is_new = np.zeros(len(self._modes), np.bool_)
        is_new[head] = True
        events = np.array(order, np.uint32)
        rest = events[~is_new[events]]
        is_new[after_in_job(node)] = True
        if len(self._shop.side_constraints):
            is_new[: len(self._shop.side_constraints)] = is_new[self._shop.side_constraints["owner"]]
        return Ordering(np.concatenate([head, rest]), np.where(is_new, by_time.mode, self._modes))

    def _split(self, stretch: list[int], node: int, direction: int) -> tuple[list[int], list[int]]:
        """Parts events into those that are independent of the node, and those that must stay on its side."""
        dependent = {node}
        machines = set()
        free = []
        bound = []
        in_job, links = (before_in_job, self._awaited) if direction > 0 else (after_in_job, self._waiting)
        for other in stretch:
            machine = self._machines[other]
            if (
                in_job(other) in dependent
                or machine in machines
                or not dependent.isdisjoint(links.get(other, ()))
            ):
                dependent.add(other)
                bound.append(other)
                if machine != NO_MACHINE:
                    machines.add(machine)
            else:
                free.append(other)
        return free, bound

    def _in_time_order(
        self, order: list[int], node: int, mode: int, machine: int, time: int, length: int, loads: list[int]
    ) -> Ordering:
        """Sorts by estimated start, so that each trip that moves joins the routes about when it is due."""
        starts = self.starts.copy()
        ends = self._ends.copy()
        machines = self._machines.copy()
        starts[node] = time
        ends[node] = time + length
        machines[node] = machine
        modes = self._modes.copy()
        rerouted = mode != modes[node]
        modes[node] = mode
        if len(self._shop.side_constraints):
            bookings = self._shop.side_constraints[node]
            modes[bookings["worker_booking"]] = modes[bookings["tool_booking"]] = ANY
        for trip in (before_in_job(node), after_in_job(node)):
            if (
                self._kinds[trip] == TRIP
                and trip not in self._overlaps
                and (rerouted or time < self.starts[node])
            ):
                duration = ends[trip] - starts[trip]
                wanted = time - duration if trip < node else time + length
                starts[trip] = min(starts[trip], wanted)
                ends[trip] = starts[trip] + duration
                modes[trip] = ANY
        for attempt in range(MOST_PASSES):
            members = self._push_later(order, starts, ends, machines, loads, modes)
            waiting = [own for own in members.values() if starts[own[0]] < starts[own[-1]]]
            if not waiting or attempt == MOST_PASSES - 1:
                break
            for own in waiting:
                start = starts[own[-1]]
                for member in own:
                    ends[member] += start - starts[member]
                    starts[member] = start
        # The trip to the moved operation goes ahead of others that are due at the same time.
        trip = before_in_job(node)
        is_new = self._kinds[trip] == TRIP and modes[trip] == ANY and trip not in self._awaited
        is_new = is_new and trip not in self._overlaps
        if is_new and (
            self._kinds[before_in_job(trip)] == MARKER or starts[before_in_job(trip)] < starts[trip]
        ):
            starts[trip] -= 1
        return Ordering(np.array(sorted(order, key=starts.__getitem__), np.uint32), modes)

    def _push_later(
        self,
        order: list[int],
        starts: list[int],
        ends: list[int],
        machines: list[int],
        loads: list[int],
        modes: Indices,
    ) -> dict[int, list[int]]:
        """Puts off each event until its job and its machine are there. Gives the members of each load."""
        free = [0] * (self._shop.machines + 1)
        members: dict[int, list[int]] = {}
        for event in order:
            before = before_in_job(event)
            machine = machines[event]
            ready = max(starts[before], ends[before] - self._overlaps.get(event, 0))
            if loads[event] in members:
                ready = max(ready, starts[members[loads[event]][-1]])
            else:
                ready = max(ready, free[machine])
            for last in self._awaited.get(event, ()):
                ready = max(ready, ends[last])
            if (delay := ready - starts[event]) > 0:
                starts[event] += delay
                ends[event] += delay
                if self._kinds[event] != OPERATION:
                    modes[event] = ANY
            if loads[event] != NO_LOAD:
                members.setdefault(loads[event], []).append(event)
            if machine != NO_MACHINE:
                free[machine] = max(free[machine], ends[event])
        return members
