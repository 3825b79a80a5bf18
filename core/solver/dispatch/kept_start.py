"""The beginning of a plan, which dispatching keeps as it is and then goes on from."""

import numpy as np

from core.solver.dispatch.state import Simulation
from core.solver.graph.arrays import ShopArrays
from core.solver.graph.building import build
from core.solver.graph.candidates import Candidate
from core.solver.graph.nodes import Graph
from core.solver.graph.shop import MARKER, NOT_PINNED, TRIP, Shop, after_in_job, before_in_job


class KeptStart:
    """The events of a plan that come before some time, ready to be built again ahead of each simulation."""

    def __init__(self, arrays: ShopArrays, plan: Candidate, until: int) -> None:
        """Keeps the operations that start before `until`, their trips, and the trips home after them."""
        shop = arrays.shop
        kinds = shop.events["kind"][: shop.first_booking]
        is_kept = kinds == MARKER
        is_kept[arrays.operations] = plan.starts[arrays.operations] < until
        self.starts = np.where(is_kept[arrays.operations], plan.starts[arrays.operations], NOT_PINNED)
        """By task, its start if it is kept."""
        trips = np.flatnonzero(kinds == TRIP)
        goes_home = kinds[after_in_job(trips)] == MARKER
        is_kept[trips] = is_kept[np.where(goes_home, before_in_job(trips), after_in_job(trips))]
        order = plan.ordering.order
        self._ordering = plan.ordering._replace(order=order[is_kept[order]])
        self._no_delays = np.zeros(len(arrays.blank), np.int64)

        self._next = shop.jobs["sink"].copy()
        left = arrays.operations[~is_kept[arrays.operations]]
        np.minimum.at(self._next, shop.events["job"][left], left)
        self._is_built = self._next == shop.jobs["sink"]
        links = shop.links[: len(shop.links) // 2]
        is_open = ~self._is_built[shop.events["job"][links["last"]]]
        self._awaited = np.bincount(links["operation"][is_open], minlength=len(arrays.blank))

    def build(self, shop: Shop, graph: Graph, run: Simulation) -> None:
        """Leaves the graph and the simulation as if they had got so far."""
        run.rule["head"] = len(self._ordering.order)
        if len(self._ordering.order):
            build(shop, graph, self._ordering, self._no_delays, len(shop.pinned) > 0)
            graph.marks[:] = self._awaited
            run.orders["next"] = self._next
            run.orders["is_built"] = self._is_built
