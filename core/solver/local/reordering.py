"""Keeps a graph's order valid as its arcs change, touching only the stretch between their ends."""

from core.solver.compiler.cache import inline, int64, routine
from core.solver.graph.nodes import Graph, following, previous
from core.solver.graph.shop import Indices, Records


@inline
def _put(nodes: Records, order: Indices, node: int, rank: int) -> None:
    order[rank], nodes[node]["rank"] = node, rank


@routine
def _push_back(graph: Graph, node: int, blocker: int) -> bool:
    """Moves `node`, and all that waits for it, to just after `blocker`."""
    nodes, order, marks, waiting = graph.nodes, graph.order, graph.marks, graph.spare
    first, last = int64(nodes[node]["rank"]), int64(nodes[blocker]["rank"])
    marks[node], waiting[0], count = 1, node, 1
    for rank in range(first + 1, last + 1):
        other = order[rank]
        if marks[previous(other)] | marks[nodes[other]["before"]]:
            marks[other], waiting[count] = 1, other
            count += 1
        else:
            _put(nodes, order, other, rank - count)
    acyclic = not marks[blocker]
    for at in range(count):
        marks[waiting[at]] = 0
        _put(nodes, order, waiting[at], last + 1 - count + at)
    return acyclic


@routine
def _pull_forward(graph: Graph, node: int, blocked: int) -> bool:
    """Moves `node`, and all that it waits for, to just before `blocked`."""
    nodes, order, marks, needed = graph.nodes, graph.order, graph.marks, graph.spare
    first, last = int64(nodes[blocked]["rank"]), int64(nodes[node]["rank"])
    marks[node], needed[0], count = 1, node, 1
    for rank in range(last - 1, first - 1, -1):
        other = order[rank]
        if marks[following(other)] | marks[nodes[other]["after"]]:
            marks[other], needed[count] = 1, other
            count += 1
        else:
            _put(nodes, order, other, rank + count)
    acyclic = not marks[blocked]
    for at in range(count):
        marks[needed[at]] = 0
        _put(nodes, order, needed[at], first + count - 1 - at)
    return acyclic


@inline
def mend_order(graph: Graph, anchors: int, node: int) -> tuple[bool, int, int]:
    """Call after linking `node`. Gives False if that made a cycle, and the first and last rank touched."""
    nodes = graph.nodes
    before, after, rank = nodes[node]["before"], nodes[node]["after"], int64(nodes[node]["rank"])
    first, last = int64(nodes[after]["rank"]), int64(nodes[before]["rank"])
    if before < anchors and last > rank:
        return _push_back(graph, node, before), rank, last
    if after < anchors and first < rank:
        return _pull_forward(graph, node, after), first, rank
    return True, rank, rank


@routine
def sort_by_end(nodes: Records, order: Indices) -> None:
    """Keeps neighbours in time near each other, so that the stretch a move touches stays short."""
    for rank in range(1, len(order)):
        node, to = order[rank], rank
        while to and nodes[order[to - 1]]["end"] > nodes[node]["end"]:
            _put(nodes, order, order[to - 1], to)
            to -= 1
        _put(nodes, order, node, to)
