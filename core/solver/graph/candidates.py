"""Plans as values: timed, costed, and safe to keep while the graph that made them moves on."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from core.solver.compiler.warm_up import examples_of, load_kernels
from core.solver.graph.arrays import ShopArrays
from core.solver.graph.building import build, read_starts
from core.solver.graph.nodes import Graph, new_graph
from core.solver.graph.shop import ALONE, JOIN, TRIP, Cost, Indices, Ordering, before_in_job


@dataclass(frozen=True, slots=True)
class Candidate:
    """A timed plan with its cost."""

    ordering: Ordering
    """In order of start."""
    cost: Cost
    starts: NDArray[np.int64]
    """Each node's start."""
    before: Indices
    """Each node's predecessor on its resource."""


class Builder:
    """Owns one thread's graph: builds orderings in it, and reads plans out of it."""

    def __init__(self, arrays: ShopArrays) -> None:
        self.arrays = arrays
        self.shop = arrays.shop
        has_special_rules = self.shop.special_rules is not None
        load_kernels(has_special_rules, lambda: examples_of((build, read_starts), has_special_rules))
        self.graph: Graph = new_graph(arrays.blank, arrays.events)
        self._no_delays = np.zeros(len(arrays.blank), np.int64)
        trips = np.flatnonzero(self.shop.events["kind"] == TRIP)
        self._needless_trips = trips[arrays.is_sent(trips)]

    def build(self, ordering: Ordering, not_before: NDArray[np.int64] | None = None) -> Cost:
        """Times an ordering, with no node starting before its `not_before`, and gives the cost."""
        if not_before is None:
            not_before = self._no_delays
        return Cost(*build(self.shop, self.graph, ordering, not_before, False))

    def candidate(self, ordering: Ordering) -> Candidate:
        """Builds an ordering, and gives the plan as a value."""
        cost = self.build(ordering)
        starts = self.starts()
        by_start = self._by_start(ordering.order, starts)
        return Candidate(self.ordering(by_start), cost, starts, self.graph.nodes["before"].copy())

    def ordering(self, order: Indices) -> Ordering:
        """Combines an order with the machines, workers, AGVs and loads that the graph holds."""
        nodes = self.graph.nodes
        if self.shop.special_rules is None:
            return Ordering(order, nodes["mode"].copy())
        return Ordering(order, nodes["mode"].copy(), np.where(nodes["joins"], JOIN, ALONE).astype(np.uint32))

    def around_pins(self, ordering: Ordering) -> Candidate:
        """Builds an ordering that took no account of pinned starts, moving other work out of their way."""
        if not len(self.shop.pinned):
            return self.candidate(ordering)
        build(self.shop, self.graph, ordering, self._no_delays, True)
        return self.as_built(ordering.order)

    def as_built(self, order: Indices) -> Candidate:
        """Gives the graph's plan after its events were appended in `order`, which pins may have upset."""
        return self.candidate(self.ordering(self._by_start(order, self.starts())))

    def starts(self) -> NDArray[np.int64]:
        """Gives each node's start in the graph."""
        starts = np.zeros(len(self.graph.nodes), np.int64)
        read_starts(self.shop, self.graph.nodes, self.arrays.events, starts)
        # Where pieces are sent ahead, the trip's node must still come between the two operations.
        starts[self._needless_trips] = starts[before_in_job(self._needless_trips)]
        return starts

    def _by_start(self, order: Indices, starts: NDArray[np.int64]) -> Indices:
        """Sorts events by start.

        A load comes after others that start with it, as it may wait for work of length 0.
        """
        keys = 2 * starts[order]
        if self.shop.special_rules is not None:
            keys[self.shop.special_rules.capacities[self.graph.nodes["resource"][order]] > 0] += 1
        return order[np.argsort(keys, kind="stable")]


def blank_ordering(arrays: ShopArrays) -> Ordering:
    """Makes room for a kernel to remember a plan in."""
    nodes = len(arrays.blank)
    loading = np.zeros(0 if arrays.shop.special_rules is None else nodes, np.uint32)
    return Ordering(arrays.events.copy(), np.zeros(nodes, np.uint32), loading)
