"""What a change of its tool adds to an operation, as the simulation's decisions see it."""

from core.solver.compiler.cache import inline, int64, routine, uint32
from core.solver.graph.nodes import Graph
from core.solver.graph.queues import soonest_copy, soonest_worker
from core.solver.graph.shop import ANY, Shop, SpecialRules
from core.solver.graph.tools import mounted_copy, uses_tool


@inline
def change_spared(special: SpecialRules | None, shop: Shop, graph: Graph, node: int, mode: int) -> int:
    """Gives the time of the tool change if the mode's machine has that tool mounted now, and else 0."""
    if special is None:
        return int64(0)
    machine = shop.modes[mode]["resource"]
    if (
        machine >= shop.machines
        or mounted_copy(special, shop, graph.spare, node, graph.spare[machine]) == ANY
    ):
        return int64(0)
    return special.modes[mode]["change"]


@inline
def with_change(
    special: SpecialRules | None, shop: Shop, graph: Graph, node: int, mode: int, start: int
) -> tuple[int, int]:
    """Gives when its tool and a setter let an operation start, and the time of the tool change."""
    if special is None:
        return start, int64(0)
    if not uses_tool(special, shop, node):
        return start, int64(0)
    return _with_change(special, shop, graph, node, mode, start)


@routine
def _with_change(
    special: SpecialRules, shop: Shop, graph: Graph, node: int, mode: int, start: int
) -> tuple[int, int]:
    change = special.modes[mode]["change"] - change_spared(special, shop, graph, node, mode)
    start = soonest_copy(shop, graph, node, start, shop.modes[mode]["length"])[1]
    if change and shop.modes[mode]["options"]:
        start = soonest_worker(shop, graph, uint32(mode), start)[1]
    return start, change
