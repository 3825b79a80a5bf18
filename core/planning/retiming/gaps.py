"""The places in a timed plan where one more event fits, found without timing the plan again."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from core.planning.retiming.slack import owners
from core.solver.graph.arrays import ShopArrays
from core.solver.graph.shop import NEVER, Records, after_in_job, before_in_job


class Slot(NamedTuple):
    end: int
    position: int
    """In the plan's order, which the event joins before the one that stands there."""
    fits: bool
    """Nothing that it goes ahead of would have to start after its latest start."""
    choices: dict[int, int]
    """By node: the event's own choice, and those of its holds."""
    load: int | None = None
    """The oven's load that it joins."""


class _Queue(NamedTuple):
    """A resource's sequence, from its anchor on."""

    ranks: list[int]
    ends: list[int]
    exits: list[int]
    entries: list[int]
    latest: list[int]


class _Need(NamedTuple):
    """A resource that an event takes."""

    resource: int
    only_while_tended: bool = False
    entry: int = 0
    exit: int = 0
    after_gap: Callable[[int, int, int], int] = lambda time, _exit, _entry: time
    """When a setup or an empty trip that begins at this time is over."""


class Gaps:
    """For one event, which is left out of the queues that it stands in now."""

    def __init__(self, arrays: ShopArrays, nodes: Records, latest: list[int], node: int) -> None:
        self._arrays = arrays
        self._shop = arrays.shop
        self._problem = arrays.problem
        self._nodes = nodes
        self._latest = latest
        self._node = node
        self._owner = owners(arrays)
        self._queue = cache(self._read_queue)

    def for_operation(self, mode: int, ready: int, positions: range) -> Iterator[Iterator[Slot]]:
        """A run of slots, from early to late, for each worker and each copy of its tool."""
        problem = self._problem
        shop = self._shop
        node = self._node
        number = int(problem.modes.machine[mode])
        family = int(problem.modes.family[mode])
        machine = problem.machines[number]
        occupies = bool(problem.modes.length[mode])
        tie = shop.side_constraints[node] if len(shop.side_constraints) else None

        def set_up(time: int, before: int, after: int) -> int:
            return machine.calendar.finish(time, int(machine.setups[before, after]))

        own = [_Need(number, False, family, family, set_up)] if occupies and not machine.unlimited else []
        copies = range(tie["first_copy"], tie["first_copy"] + tie["copies"]) if tie and occupies else ()
        for option in problem.options_of(mode) if problem.modes.tended[mode] else [None]:
            for copy in copies or [None]:
                needs = [*own]
                choices = {node: mode}
                if tie and option is not None:
                    needs.append(_Need(int(shop.options["resource"][option]), only_while_tended=True))
                    choices[int(tie["worker_booking"])] = option
                if tie and copy is not None:
                    needs.append(_Need(copy))
                    choices[int(tie["tool_booking"])] = copy
                finish = partial(problem.finish, mode, option)
                yield self._sweep(needs, choices, finish, ready, positions)

    def for_trip(self, mode: int | None, ready: int, positions: range) -> Iterator[Iterator[Slot]]:
        """A run of slots for each AGV. `mode` is that of the operation after it; None is the way home."""
        routes = self._problem.routes
        shop = self._shop
        node = self._node
        origin = int(self._nodes["place"][before_in_job(node)])
        goal = routes.home if mode is None else int(self._problem.modes.machine[mode])
        length = int(routes.loaded[origin, goal])
        onward = {} if mode is None else {after_in_job(node): mode}

        def driven(time: int, one: int, other: int) -> int:
            return time + int(routes.empty[one, other])

        def finish(start: int) -> tuple[int, int]:
            return start + length, start + length

        if origin in (goal, routes.nowhere):
            yield self._sweep([], onward, finish, ready, positions)
            return
        for vehicle in range(shop.machines, shop.machines + shop.vehicles):
            need = _Need(vehicle, False, origin, goal, driven)
            yield self._sweep([need], {node: vehicle, **onward}, finish, ready, positions)

    def _sweep(
        self,
        needs: list[_Need],
        choices: dict[int, int],
        finish: Callable[[int], tuple[int, int]],
        ready: int,
        positions: range,
    ) -> Iterator[Slot]:
        queues = [self._queue(need.resource) for need in needs]
        # Going ahead of work that is over before the job is there would only hold that work up.
        unfinished = (
            queue.ranks[bisect_left(queue.ends, ready + 1, 1, len(queue.ends) - 1)] for queue in queues
        )
        position = min(max(min(unfinished, default=0), positions.start), positions[-1])
        while True:
            nexts = [bisect_left(queue.ranks, position) for queue in queues]
            rows = list(zip(needs, queues, nexts, strict=True))
            free = (need.after_gap(q.ends[at - 1], q.exits[at - 1], need.entry) for need, q, at in rows)
            released, end = finish(max([ready, *free]))
            blocking = [
                queue.ranks[at]
                for need, queue, at in rows
                if need.after_gap(released if need.only_while_tended else end, need.exit, queue.entries[at])
                > queue.latest[at]
            ]
            yield Slot(end, position, not blocking, choices)
            passed = max(blocking) if blocking else min((q.ranks[at] for _, q, at in rows), default=NEVER)
            if passed >= positions[-1]:
                return
            position = passed + 1

    def _read_queue(self, resource: int) -> _Queue:
        """Its last entry stands for the end of the plan."""
        nodes = self._nodes
        anchors = self._shop.anchors
        owner = self._owner
        members = np.flatnonzero((nodes["resource"][:anchors] == resource) & (owner != self._node))
        members = members[np.argsort(nodes["rank"][owner[members]])]
        ring = nodes[[anchors + resource, *members]]
        return _Queue(
            ranks=[-1, *nodes["rank"][owner[members]].tolist(), NEVER],
            ends=[*ring["end"].tolist(), NEVER],
            exits=[*ring["exit"].tolist(), 0],
            entries=[*ring["entry"].tolist(), 0],
            latest=[0, *(self._latest[member] for member in owner[members].tolist()), NEVER],
        )
