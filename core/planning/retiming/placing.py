"""Moves events of a timed plan to earlier slots, one at a time. Each is tried on the whole plan."""

from itertools import islice

import numpy as np

from core.model.cancellation import raise_if_cancelled
from core.planning.retiming.loads import Loads
from core.planning.retiming.slots import Slot, Slots
from core.planning.retiming.timed_plan import latest_starts, start_in
from core.problem.data import Column
from core.solver.graph.candidates import Builder
from core.solver.graph.shop import NEVER, NOT_PINNED, OPERATION, Ordering, before_in_job, completions

MOST_TRIALS = 25
"""How many slots are tried for one event. Nearly always the first slot that is proposed holds."""


class Placer:
    """Holds a plan in a builder's graph while its events are placed."""

    def __init__(
        self, builder: Builder, ordering: Ordering, not_before: Column, new_events: list[int]
    ) -> None:
        """The `new_events` stay at the end of the plan until their turn."""
        self._builder = builder
        self._shop = builder.shop
        self._nodes = builder.graph.nodes
        self._not_before = not_before
        self._is_unplaced = np.zeros(len(self._nodes), np.bool_)
        self._is_unplaced[new_events] = True
        events = builder.arrays.events
        self._senders = before_in_job(events[builder.arrays.is_sent(events)])
        builder.build(ordering, not_before)
        self._keep(ordering)

    def completions(self) -> Column:
        """Returns when each open job is complete in the plan as it stands."""
        return completions(self._shop, self._nodes)

    def place(self, events: list[int], deadlines: Column) -> None:
        """Puts each event as early as it can go without completing any job after its deadline."""
        if events:
            latest = latest_starts(self._shop, self._nodes, self.ordering.order, deadlines, events)
            self._place_all(events, deadlines, latest, only_idle_time=False)

    def place_in_idle_time(self, events: list[int]) -> None:
        """Puts each event as early as it can go without making any operation end later."""
        self._place_all(events, self.completions(), self._builder.starts(), only_idle_time=True)

    def _place_all(self, events: list[int], deadlines: Column, latest: Column, only_idle_time: bool) -> None:
        slots = Slots(self._builder, latest, self._is_unplaced)
        # Nodes are numbered along each job, and a job comes after those that it waits for.
        for node in sorted(events):
            raise_if_cancelled()
            if self._shop.events["pin"][node] != NOT_PINNED:
                continue
            to_beat = NEVER if self._is_unplaced[node] else self._nodes["end"][node]
            self._is_unplaced[node] = False
            for slot in islice(slots.of(node, self._loads), MOST_TRIALS):
                if slot.end >= to_beat or self._take(node, slot, deadlines, only_idle_time):
                    break
            # The next events must not push this one back again.
            latest[node] = start_in(self._builder, node)

    def _take(self, node: int, slot: Slot, deadlines: Column, only_idle_time: bool) -> bool:
        """Puts the event into this slot, unless that does harm. The plan then stays as it was."""
        # Records are copied many times quicker as bytes.
        saved = self._nodes.view(np.uint8).copy()
        ordering = self._with_slot(node, slot)
        cost = self._builder.build(ordering, self._not_before)
        is_harmful = cost.missed > 0 or (self.completions() > deadlines).any()
        if only_idle_time and not is_harmful:
            operations = self._builder.arrays.operations
            is_harmful = (self._nodes["end"] > saved.view(self._nodes.dtype)["end"])[operations].any()
        if is_harmful:
            self._nodes.view(np.uint8)[:] = saved
            return False
        self._keep(ordering)
        return True

    def _with_slot(self, node: int, slot: Slot) -> Ordering:
        order = self.ordering.order.copy()
        rank = self._nodes["rank"][node]
        order[slot.position + 1 : rank + 1] = self.ordering.order[slot.position : rank]
        order[slot.position] = node
        mode = self.ordering.mode.copy()
        mode[list(slot.modes)] = list(slot.modes.values())
        loads = self._loads.of_node
        if self._shop.events["kind"][node] == OPERATION:
            loads = self._loads.after_moving(node, int(mode[node]), slot.load)
        else:
            # A trip may have given the operation after it another machine.
            for other in slot.modes.keys() - {node}:
                if mode[other] != self.ordering.mode[other]:
                    loads = self._loads.after_moving(other, int(mode[other]), None)
        return self._loads.ordering(order, mode, loads)

    def _keep(self, built: Ordering) -> None:
        """Takes the plan that the builder holds, with its events in the order of their releases."""
        releases = self._releases()
        releases[self._is_unplaced] = NEVER
        order = built.order.take(np.argsort(releases.take(built.order), kind="stable"))
        self.ordering = self._builder.ordering(order)
        self._loads = Loads(self._builder.arrays, self._nodes)
        self._nodes["rank"][order] = np.arange(len(order))

    def _releases(self) -> Column:
        """When each event first lets go of something.

        In this order every sequence holds, as it does by start. But a step can then also go ahead of work
        that would have begun just before it arrives.
        """
        shop = self._shop
        releases: Column = self._nodes["end"].copy()
        bookings = self._nodes[shop.first_booking : shop.anchors]
        # Only the booking of a worker who tends has a length.
        is_tending = (bookings["length"] > 0) & (bookings["resource"] < shop.unoccupied)
        owners = shop.side_constraints["owner"][shop.first_booking : shop.anchors]
        releases[owners[is_tending]] = bookings["end"][is_tending]
        if len(self._senders):
            # Pieces that are sent ahead leave before their step ends, so such a step lets go at its start.
            releases[self._senders] = self._builder.starts()[self._senders]
        return releases
