"""Plans as values: timed, costed, and safe to keep while the graph that made them moves on."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from core.solver.graph.arrays import ShopArrays
from core.solver.graph.building import build, read_starts
from core.solver.graph.nodes import Graph, new_graph
from core.solver.graph.shop import Cost, Indices, Ordering


@dataclass(frozen=True, slots=True)
class Candidate:
    ordering: Ordering
    """In order of start."""
    cost: Cost
    starts: NDArray[np.int64]
    """Each node's start."""
    before: Indices
    """Each node's predecessor on its resource."""


class Builder:
    """One thread's graph, and the ways in and out of it."""

    def __init__(self, arrays: ShopArrays) -> None:
        self.arrays, self.shop = arrays, arrays.shop
        self.graph: Graph = new_graph(arrays.blank, arrays.events)
        self._no_holds = np.zeros(len(arrays.blank), np.int64)

    def build(self, ordering: Ordering, not_before: NDArray[np.int64] | None = None) -> Cost:
        holds = self._no_holds if not_before is None else not_before
        return Cost(*build(self.shop, self.graph, ordering, holds, False))

    def candidate(self, ordering: Ordering) -> Candidate:
        cost, starts = self.build(ordering), self.starts()
        order = ordering.order[np.argsort(starts[ordering.order], kind="stable")]
        nodes = self.graph.nodes
        return Candidate(Ordering(order, nodes["choice"].copy()), cost, starts, nodes["before"].copy())

    def around_pins(self, ordering: Ordering) -> Candidate:
        """For an ordering that was made with no thought of pinned starts."""
        if not len(self.shop.pinned):
            return self.candidate(ordering)
        build(self.shop, self.graph, ordering, self._no_holds, True)
        return self.as_built(ordering.order)

    def as_built(self, order: Indices) -> Candidate:
        """What the graph holds after its events were appended in `order`, which pins may have upset."""
        by_start = order[np.argsort(self.starts()[order], kind="stable")]
        return self.candidate(Ordering(by_start, self.graph.nodes["choice"].copy()))

    def starts(self) -> NDArray[np.int64]:
        starts = np.zeros(len(self.graph.nodes), np.int64)
        read_starts(self.shop, self.graph.nodes, self.arrays.events, starts)
        return starts


def blank_ordering(arrays: ShopArrays) -> Ordering:
    """Room for a kernel to remember a plan in."""
    return Ordering(arrays.events.copy(), np.zeros(len(arrays.blank), np.uint32))
