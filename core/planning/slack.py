"""How late each event of a timed plan may start, if every resource keeps its sequence."""

from collections import defaultdict
from collections.abc import Set

import numpy as np
from numpy.typing import NDArray

from core.analysis.demand import start_for
from core.solver.graph.arrays import ShopArrays
from core.solver.graph.shop import (
    NEVER,
    NOT_PINNED,
    OPERATION,
    Indices,
    Records,
    after_in_job,
    before_in_job,
)


def owners(arrays: ShopArrays) -> NDArray[np.int64]:
    """By node: a hold's operation, and otherwise the node itself."""
    shop = arrays.shop
    return (shop.ties["owner"][: shop.anchors] if len(shop.ties) else np.arange(shop.anchors)).astype(
        np.int64
    )


def latest_starts(
    arrays: ShopArrays, nodes: Records, order: Indices, deadlines: NDArray[np.int64], leaving: Set[int]
) -> list[int]:
    """By node, in ticks. A later start would move a pin, or complete a job after its deadline.

    The events that are `leaving` their places hold up nothing that stands before them.
    """
    shop, problem = arrays.shop, arrays.problem
    after, gap, lag, length, choice, place = (
        nodes[field].tolist() for field in ("after", "gap", "lag", "length", "choice", "place")
    )
    kinds, pins, owner = shop.events["kind"].tolist(), shop.events["pin"].tolist(), owners(arrays).tolist()
    worker_hold, tool_hold = shop.ties["worker_hold"].tolist(), shop.ties["tool_hold"].tolist()
    latest = [NEVER] * shop.anchors
    for sink, deadline in zip(shop.jobs["sink"].tolist(), deadlines.tolist(), strict=True):
        latest[sink] = deadline
    waiting = defaultdict(list)
    for node, last in shop.links[["node", "last"]].tolist():
        waiting[last].append(node)

    for member in range(shop.anchors):
        while after[member] < shop.anchors and owner[after[member]] in leaving:
            after[member] = after[after[member]]
            gap[after[member]] = 0

    def next_in_ring(member: int) -> int:
        in_ring = member < shop.anchors and after[member] < shop.anchors
        return latest[owner[after[member]]] if in_ring else NEVER

    for node in order[::-1].tolist():
        following = after_in_job(node)
        end = min(latest[other] for other in (following, *waiting.get(node, ()))) - lag[following]
        if pins[node] != NOT_PINNED:
            latest[node] = pins[node]
        elif kinds[node] != OPERATION:
            latest[node] = min(end, next_in_ring(node) - gap[after[node]]) - length[node]
        else:
            hours = problem.machines[place[node]].calendar
            end = min(end, start_for(hours, next_in_ring(node), gap[after[node]]))
            if tool_hold:
                end = min(end, next_in_ring(tool_hold[node]))
            if problem.modes.tended[choice[node]]:
                hold = worker_hold[node]
                released = min(start_for(hours, end, length[node] - length[hold]), next_in_ring(hold))
                latest[node] = start_for(problem.shared_hours(choice[hold]), released, length[hold])
            else:
                latest[node] = start_for(hours, end, length[node])
    return latest


def completions(arrays: ShopArrays, nodes: Records) -> NDArray[np.int64]:
    """Of each open job."""
    sinks = arrays.shop.jobs["sink"]
    return np.asarray(nodes["end"][before_in_job(sinks)] + nodes["lag"][sinks], np.int64)
