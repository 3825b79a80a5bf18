"""The arcs that loads and pieces sent ahead add to a graph.

The first operation of a load waits for whatever the others wait for. An operation that gets pieces ahead
depends on how the step before it runs, and not only on when that ends.
"""

from core.solver.compiler.cache import inline, int64, uint32
from core.solver.graph.loads import first_of_load
from core.solver.graph.nodes import Graph, next_in_job, next_stop, previous_in_job
from core.solver.graph.shop import Records, Shop, SpecialRules


@inline
def awaited_count(side_constraints: Records, node: int) -> int:
    """Counts the nodes that `awaited_node` gives."""
    return 1 + (int64(side_constraints[node]["awaited"]) if len(side_constraints) else 0)


@inline
def awaited_node(side_constraints: Records, links: Records, node: int, number: int) -> int:
    """Gives the node before this one in its job (0), or the last of a job that it waits for."""
    if not number:
        return previous_in_job(node)
    return links[side_constraints[node]["first_awaited"] + uint32(number - 1)]["last"]


@inline
def _waiting_count(side_constraints: Records, node: int) -> int:
    return 1 + (int64(side_constraints[node]["waiting"]) if len(side_constraints) else 0)


@inline
def _waiting_load(side_constraints: Records, links: Records, nodes: Records, node: int, number: int) -> int:
    """The first of the load of the node after it in its job (0), or of a node that waits for its job."""
    if not number:
        return first_of_load(nodes, next_in_job(node))
    return first_of_load(nodes, links[side_constraints[node]["first_waiting"] + uint32(number - 1)]["node"])


@inline
def has_marked_load_neighbour(
    special: SpecialRules | None,
    graph: Graph,
    side_constraints: Records,
    links: Records,
    node: int,
    later: bool,
) -> bool:
    """Whether a marked node comes just before it, or just after, because of a load."""
    if special is None:
        return False
    nodes = graph.nodes
    is_marked = False
    if later:
        for number in range(_waiting_count(side_constraints, node)):
            is_marked |= graph.marks[_waiting_load(side_constraints, links, nodes, node, number)] > 0
    elif not nodes[node]["joins"]:
        member = nodes[node]["after"]
        while nodes[member]["joins"]:
            for number in range(awaited_count(side_constraints, member)):
                is_marked |= graph.marks[awaited_node(side_constraints, links, member, number)] > 0
            member = nodes[member]["after"]
    return is_marked


@inline
def mark(graph: Graph, node: int) -> int:
    """Marks an event to be timed in its turn. Gives 1 if it was not marked already."""
    is_new = graph.nodes[node]["rank"] < len(graph.order) and not graph.marks[node]
    if is_new:
        graph.marks[node] = 1
    return int64(is_new)


@inline
def mark_further_arcs(special: SpecialRules | None, shop: Shop, graph: Graph, node: int) -> int:
    """Marks all that these arcs lead to from a node, and counts those that were not marked already."""
    if special is None:
        return int64(0)
    marked = int64(0)
    for number in range(_waiting_count(shop.side_constraints, node)):
        marked += mark(graph, _waiting_load(shop.side_constraints, shop.links, graph.nodes, node, number))
    if special.events[node]["sends"]:
        marked += mark(graph, next_stop(shop, node))
    return marked
