"""Moves the tabu search's window along a large plan.

A window is a stretch of the graph's order. Heads before it and tails after it stay as they are, so a step
within it is exact, and costs no more in a large shop than in a small one.
"""

from core.solver.compiler.cache import kernel
from core.solver.graph.nodes import Graph, assign, in_ring, link, next_in_job, set_lag, unlink
from core.solver.graph.shop import NEVER, Shop
from core.solver.local.paths import update_ends
from core.solver.local.tabu_moves import Tabu


@kernel
def slide(shop: Shop, graph: Graph, tabu: Tabu, low: int, high: int) -> None:
    """Puts the window's best back, and opens the next: it begins within this one, and ends no sooner."""
    nodes = graph.nodes
    order = graph.order
    state = tabu.state[0]
    for node in order[state["low"] : state["high"] + 1]:
        unlink(shop, nodes, node)
    for machine in range(shop.machines):
        tabu.cursors[machine] = tabu.edges[machine]
    for rank in range(state["low"], state["high"] + 1):
        node = order[rank] = tabu.best.order[rank]
        nodes[node]["rank"] = rank
        assign(shop, nodes, node, tabu.best.mode[node])
        set_lag(shop, nodes, node)
        set_lag(shop, nodes, next_in_job(node))
        if in_ring(shop, nodes, node):
            machine = nodes[node]["resource"]
            link(shop, nodes, node, tabu.cursors[machine])
            tabu.cursors[machine] = node
            if rank < low:
                tabu.edges[machine] = node
    update_ends(nodes, order[: high + 1], state["low"])
    state["low"] = low
    state["high"] = high
    state["best"] = NEVER
