"""A change to a graph that can be timed, and then kept or taken back."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.solver.compiler.cache import inline, int64, routine, select, uint64
from core.solver.graph.loads import first_of_load
from core.solver.graph.nodes import Graph, detach, in_ring, job_tail, join, link, next_in_job
from core.solver.graph.shop import NEVER, Indices, Records, Shop, SpecialRules, record, table
from core.solver.local.paths import plain_end
from core.solver.local.reordering import mend_load_order, mend_order

LOG = record(touched="i8", timed="i8", first="i8", last="i8", steps="i8")


class Trial(NamedTuple):
    """The record of one change, from which it can be taken back."""

    log: Records
    """The lengths of the two lists below, the ranks that the change spans, and a count of work done."""
    touched: Indices
    originals: Records
    """The touched nodes as they were."""
    timed: Indices
    old_ends: NDArray[np.int64]
    order: Indices
    """The order as it was."""
    is_touched: NDArray[np.bool_]


def new_trial(graph: Graph) -> Trial:
    """Makes an empty record for changes to this graph."""
    nodes = len(graph.nodes)
    return Trial(
        table(LOG, 1, first=NEVER, last=-1),
        np.zeros(nodes, np.uint32),
        np.zeros(nodes, graph.nodes.dtype),
        np.zeros(nodes, np.uint32),
        np.zeros(nodes, np.int64),
        graph.order.copy(),
        np.zeros(nodes, np.bool_),
    )


@inline
def touch(nodes: Records, trial: Trial, node: int) -> None:
    """Saves a node as it is. Call it before changing the node."""
    if not trial.is_touched[node]:
        log = trial.log[0]
        at = uint64(log["touched"])
        trial.is_touched[node] = True
        trial.touched[at] = node
        trial.originals[at] = nodes[node]
        log["touched"] += 1


@routine
def connect(shop: Shop, nodes: Records, trial: Trial, first: int, second: int) -> None:
    """Makes two nodes neighbours in a ring, as a part of the trial."""
    touch(nodes, trial, first)
    touch(nodes, trial, second)
    join(shop, nodes, first, second)


@inline
def lift(shop: Shop, nodes: Records, trial: Trial, node: int) -> None:
    """Takes a node out of its ring, as a part of the trial."""
    touch(nodes, trial, node)
    if in_ring(shop, nodes, node):
        connect(shop, nodes, trial, nodes[node]["before"], nodes[node]["after"])
        detach(nodes, node)


@inline
def drop(shop: Shop, nodes: Records, trial: Trial, node: int, before: int) -> None:
    """Puts a lifted node into a ring after `before`, as a part of the trial."""
    touch(nodes, trial, before)
    touch(nodes, trial, nodes[before]["after"])
    link(shop, nodes, node, before)


@inline
def put_in_order(shop: Shop, graph: Graph, trial: Trial) -> bool:
    """Mends the order after the arcs have changed. False if they form a cycle."""
    log = trial.log[0]
    log["first"] = len(graph.order)
    log["last"] = 0
    if len(shop.side_constraints):
        for node in trial.touched[: log["touched"]]:
            touch(graph.nodes, trial, shop.side_constraints[node]["owner"])
    for node in trial.touched[: log["touched"]]:
        if node < shop.anchors and (
            node >= shop.first_booking or graph.nodes[node]["rank"] < len(graph.order)
        ):
            acyclic, first, last = mend_order(shop, graph, node)
            log["first"] = min(log["first"], first)
            log["last"] = max(log["last"], last)
            log["steps"] += last - first
            if not acyclic:
                return False
    return _put_loads_in_order(shop.special_rules, shop, graph, trial)


@inline
def _put_loads_in_order(special: SpecialRules | None, shop: Shop, graph: Graph, trial: Trial) -> bool:
    """The load of a node that has changed is timed again, from its first operation on."""
    if special is None:
        return True
    nodes = graph.nodes
    log = trial.log[0]
    for node in trial.touched[: log["touched"]]:
        touch(nodes, trial, first_of_load(nodes, node))
    for node in trial.touched[: log["touched"]]:
        if not nodes[node]["joins"] and nodes[nodes[node]["after"]]["joins"]:
            acyclic, first, last = mend_load_order(special, shop, graph, node)
            log["first"] = min(log["first"], first)
            log["last"] = max(log["last"], last)
            log["steps"] += last - first
            if not acyclic:
                return False
    return True


@routine
def time_span(nodes: Records, order: Indices, trial: Trial, limit: int) -> bool:
    """Times the ranks that the change spans, and all later ones unless a path through them exceeds `limit`.

    Tails beyond the span still hold, so most bad moves are found out without timing the rest.
    """
    log = trial.log[0]
    first = uint64(log["first"])
    last = uint64(log["last"])
    count = uint64(0)
    within = True
    for node in order[first : last + uint64(1)]:
        own = nodes[node]
        after = nodes[nodes[node]["after"]]
        trial.timed[count] = node
        trial.old_ends[count] = own["end"]
        count += uint64(1)
        own["end"] = plain_end(nodes, node)
        by_job = select(nodes[next_in_job(node)]["rank"] > last, job_tail(nodes, node), 0)
        by_resource = select(after["rank"] > last, after["gap"] + after["tail"], 0)
        if own["end"] + max(by_job, by_resource) > limit:
            within = False
            break
    if within:
        for node in order[last + uint64(1) :]:
            trial.timed[count] = node
            trial.old_ends[count] = nodes[node]["end"]
            count += uint64(1)
            nodes[node]["end"] = plain_end(nodes, node)
    log["timed"] = count
    log["steps"] += int64(count)
    return within


@routine
def end_trial(graph: Graph, trial: Trial, keep: bool) -> None:
    """Keeps the change or takes it back, and empties the record."""
    nodes = graph.nodes
    log = trial.log[0]
    if not keep:
        for at in range(log["timed"]):
            nodes[trial.timed[at]]["end"] = trial.old_ends[at]
    for at in range(log["touched"]):
        trial.is_touched[trial.touched[at]] = False
        if not keep:
            nodes[trial.touched[at]] = trial.originals[at]
    for rank in range(log["first"], log["last"] + 1):
        if keep:
            trial.order[rank] = graph.order[rank]
        else:
            graph.order[rank] = trial.order[rank]
            nodes[graph.order[rank]]["rank"] = rank
    log["touched"] = 0
    log["timed"] = 0
    log["first"] = NEVER
    log["last"] = -1
