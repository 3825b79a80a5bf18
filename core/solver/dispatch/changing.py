"""What a change of its tool adds to an operation, as the simulation's decisions see it."""

from core.solver.compiler.cache import inline, int64, routine, uint32
from core.solver.graph.nodes import Graph
from core.solver.graph.queues import soonest_copy, soonest_worker
from core.solver.graph.shop import ANY, Extras, Shop
from core.solver.graph.tools import mounted_copy, uses_tool


@inline
def change_spared(extras: Extras | None, shop: Shop, graph: Graph, node: int, choice: int) -> int:
    """Gives the time of the tool change if the mode's machine has that tool mounted now, and else 0."""
    if extras is None:
        return int64(0)
    machine = shop.choices[choice]["resource"]
    if machine >= shop.machines or mounted_copy(extras, shop, graph.spare, node, graph.spare[machine]) == ANY:
        return int64(0)
    return extras.choices[choice]["change"]


@inline
def with_change(
    extras: Extras | None, shop: Shop, graph: Graph, node: int, choice: int, start: int
) -> tuple[int, int]:
    """Gives when its tool and a setter let an operation start, and the time of the tool change."""
    if extras is None:
        return start, int64(0)
    if not uses_tool(extras, shop, node):
        return start, int64(0)
    return _with_change(extras, shop, graph, node, choice, start)


@routine
def _with_change(
    extras: Extras, shop: Shop, graph: Graph, node: int, choice: int, start: int
) -> tuple[int, int]:
    change = extras.choices[choice]["change"] - change_spared(extras, shop, graph, node, choice)
    start = soonest_copy(shop, graph, node, start, shop.choices[choice]["length"])[1]
    if change and shop.choices[choice]["options"]:
        start = soonest_worker(shop, graph, uint32(choice), start)[1]
    return start, change
