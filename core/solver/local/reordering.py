"""Keeps a graph's order valid as its arcs change, touching only the stretch between their ends."""

from core.solver.compiler.cache import inline, int64, routine
from core.solver.graph.nodes import Graph, next_in_job, previous_in_job, side_neighbour, side_neighbour_count
from core.solver.graph.shop import Indices, Records, Shop, SpecialRules
from core.solver.local.load_arcs import awaited_count, awaited_node, has_marked_load_neighbour


@inline
def _put(nodes: Records, order: Indices, node: int, rank: int) -> None:
    order[rank] = node
    nodes[node]["rank"] = rank


@inline
def _has_marked_neighbour(
    special: SpecialRules | None,
    graph: Graph,
    side_constraints: Records,
    links: Records,
    node: int,
    later: bool,
) -> bool:
    """Whether a marked node comes just before it, or just after, by a worker, a tool, a link or a load."""
    is_marked = has_marked_load_neighbour(special, graph, side_constraints, links, node, later)
    if len(side_constraints):
        for number in range(side_neighbour_count(side_constraints, node, later)):
            is_marked |= (
                graph.marks[side_neighbour(side_constraints, links, graph.nodes, node, number, later)] > 0
            )
    return is_marked


@routine
def _push_back(
    special: SpecialRules | None,
    graph: Graph,
    side_constraints: Records,
    links: Records,
    node: int,
    blocker: int,
) -> bool:
    """Moves `node`, and all that waits for it, to just after `blocker`."""
    nodes = graph.nodes
    order = graph.order
    marks = graph.marks
    waiting = graph.spare
    first = int64(nodes[node]["rank"])
    last = int64(nodes[blocker]["rank"])
    marks[node] = 1
    waiting[0] = node
    count = 1
    for rank in range(first + 1, last + 1):
        other = order[rank]
        follows_marked = marks[previous_in_job(other)] | marks[nodes[other]["before"]]
        if follows_marked or _has_marked_neighbour(special, graph, side_constraints, links, other, False):
            marks[other] = 1
            waiting[count] = other
            count += 1
        else:
            _put(nodes, order, other, rank - count)
    acyclic = not marks[blocker]
    for at in range(count):
        marks[waiting[at]] = 0
        _put(nodes, order, waiting[at], last + 1 - count + at)
    return acyclic


@routine
def _pull_forward(
    special: SpecialRules | None,
    graph: Graph,
    side_constraints: Records,
    links: Records,
    node: int,
    blocked: int,
) -> bool:
    """Moves `node`, and all that it waits for, to just before `blocked`."""
    nodes = graph.nodes
    order = graph.order
    marks = graph.marks
    needed = graph.spare
    first = int64(nodes[blocked]["rank"])
    last = int64(nodes[node]["rank"])
    marks[node] = 1
    needed[0] = node
    count = 1
    for rank in range(last - 1, first - 1, -1):
        other = order[rank]
        precedes_marked = marks[next_in_job(other)] | marks[nodes[other]["after"]]
        if precedes_marked or _has_marked_neighbour(special, graph, side_constraints, links, other, True):
            marks[other] = 1
            needed[count] = other
            count += 1
        else:
            _put(nodes, order, other, rank + count)
    acyclic = not marks[blocked]
    for at in range(count):
        marks[needed[at]] = 0
        _put(nodes, order, needed[at], first + count - 1 - at)
    return acyclic


@inline
def mend_order(shop: Shop, graph: Graph, member: int) -> tuple[bool, int, int]:
    """Mends the order after an event or a booking was linked.

    Gives False if that made a cycle, and the ranks touched.
    """
    nodes = graph.nodes
    node = member
    before = nodes[node]["before"]
    after = nodes[node]["after"]
    if node >= shop.first_booking:
        node = shop.side_constraints[node]["owner"]
        before = shop.side_constraints[before]["owner"]
        after = shop.side_constraints[after]["owner"]
    rank = int64(nodes[node]["rank"])
    first = int64(nodes[after]["rank"])
    last = int64(nodes[before]["rank"])
    if before < shop.anchors and last > rank:
        return (
            _push_back(shop.special_rules, graph, shop.side_constraints, shop.links, node, before),
            rank,
            last,
        )
    if after < shop.anchors and first < rank:
        return (
            _pull_forward(shop.special_rules, graph, shop.side_constraints, shop.links, node, after),
            first,
            rank,
        )
    return True, rank, rank


@inline
def mend_load_order(special: SpecialRules, shop: Shop, graph: Graph, first: int) -> tuple[bool, int, int]:
    """Mends the order for the first operation of a load, which waits for all that the others wait for."""
    nodes = graph.nodes
    low = high = int64(nodes[first]["rank"])
    member = nodes[first]["after"]
    while nodes[member]["joins"]:
        for number in range(awaited_count(shop.side_constraints, member)):
            awaited = awaited_node(shop.side_constraints, shop.links, member, number)
            if nodes[first]["rank"] <= nodes[awaited]["rank"] < len(graph.order):
                high = max(high, int64(nodes[awaited]["rank"]))
                if awaited == first or not _push_back(
                    special, graph, shop.side_constraints, shop.links, first, awaited
                ):
                    return False, low, high
        member = nodes[member]["after"]
    return True, low, high


@routine
def sort_by_end(side_constraints: Records, nodes: Records, order: Indices) -> None:
    """Sorts the order by end, so that the stretch of it that a move touches stays short."""
    for rank in range(1, len(order)):
        node = order[rank]
        to = rank
        # A machine may run on alone long after its worker's next operation has ended.
        tended_before = (
            side_constraints[nodes[side_constraints[node]["worker_booking"]]["before"]]["owner"]
            if len(side_constraints)
            else node
        )
        while to and nodes[order[to - 1]]["end"] > nodes[node]["end"] and order[to - 1] != tended_before:
            _put(nodes, order, order[to - 1], to)
            to -= 1
        _put(nodes, order, node, to)
