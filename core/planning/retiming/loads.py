"""Keeps an oven's loads together while a plan's order is changed by hand."""

import numpy as np
from numpy.typing import NDArray

from core.solver.graph.arrays import ShopArrays
from core.solver.graph.shop import ALONE, JOIN, Indices, Ordering, Records

NO_LOAD = -1


class Loads:
    """The loads of a timed plan. Each goes by the number of its first node."""

    def __init__(self, arrays: ShopArrays, nodes: Records) -> None:
        self._arrays = arrays
        self.of_node: NDArray[np.int64] = np.full(len(nodes), NO_LOAD, np.int64)
        self.members: dict[int, list[int]] = {}
        self._on_oven: dict[int, list[int]] = {}
        extras = arrays.shop.special_rules
        if extras is None:
            return
        operations = arrays.operations[extras.capacities[nodes["resource"][arrays.operations]] > 0]
        for first in operations[~nodes["joins"][operations]].tolist():
            members = [first]
            while nodes["joins"][after := int(nodes["after"][members[-1]])]:
                members.append(after)
            self.members[first] = members
            self.of_node[members] = first
            self._on_oven.setdefault(int(nodes["resource"][first]), []).append(first)

    def is_oven(self, mode: int) -> bool:
        """Whether this way to do an operation puts it into a load."""
        shop = self._arrays.shop
        return shop.special_rules is not None and bool(
            shop.special_rules.capacities[shop.modes["resource"][mode]]
        )

    def with_room_for(self, node: int, mode: int) -> list[int]:
        """Returns the loads of the node's family, in that mode's oven, that have room for it."""
        shop = self._arrays.shop
        oven = int(shop.modes["resource"][mode])
        if shop.special_rules is None:
            return []
        events = shop.special_rules.events
        found = []
        for load in self._on_oven.get(oven, ()):
            others = [member for member in self.members[load] if member != node]
            fits = events["size"][[node, *others]].sum() <= shop.special_rules.capacities[oven]
            if others and fits and events["family"][load] == events["family"][node]:
                found.append(load)
        return found

    def after_moving(self, node: int, mode: int, load: int | None) -> NDArray[np.int64]:
        """Returns each node's load, once `node` has joined this one or, with None, is on its own."""
        loads = self.of_node.copy()
        if load is not None:
            loads[node] = load
        else:
            loads[node] = len(loads) if self.is_oven(mode) else NO_LOAD
        return loads

    def ordering(self, order: Indices, mode: Indices, loads: NDArray[np.int64]) -> Ordering:
        """Makes an ordering in which a load's nodes stay together, as far as none other comes between."""
        if self._arrays.shop.special_rules is None:
            return Ordering(order, mode)
        loading = np.full(len(mode), ALONE, np.uint32)
        ovens = self._arrays.shop.modes["resource"]
        last: dict[int, int] = {}
        for node in order[loads[order] != NO_LOAD].tolist():
            oven = int(ovens[mode[node]])
            if last.get(oven) == loads[node]:
                loading[node] = JOIN
            last[oven] = int(loads[node])
        return Ordering(order, mode, loading)
