"""The annealer's moves of several jobs' operations at once: of an oven's load, or of a run of one tool.

A move is first written down as a list of steps, each of which reinserts one operation.
"""

from core.solver.compiler.cache import inline, int64
from core.solver.graph.loads import can_join, first_of_load, in_oven
from core.solver.graph.nodes import Graph, in_ring
from core.solver.graph.random import Rng, uniform
from core.solver.graph.shop import NEVER, Records, Shop, SpecialRules
from core.solver.graph.tools import uses_tool
from core.solver.local.annealing_state import Annealing
from core.solver.local.joint_steps import NO_HOST
from core.solver.local.load_moves import draw_load_move
from core.solver.local.reinsertion import reinsert, with_trips
from core.solver.local.tool_moves import draw_tool_move

LOAD_MOVES = 0.7
TOOL_MOVES = 0.4
"""Of the moves of an operation in an oven, and of one with a tool, the shares that are drawn here."""


@inline
def draws_joint_move(special: SpecialRules | None, shop: Shop, nodes: Records, node: int, rng: Rng) -> bool:
    """Draws whether the node's next move is to be a joint one."""
    if special is None:
        return False
    if in_oven(special, nodes, node):
        return uniform(rng) < LOAD_MOVES
    return uses_tool(special, shop, node) and in_ring(shop, nodes, node) and uniform(rng) < TOOL_MOVES


@inline
def move_jointly(
    special: SpecialRules | None, shop: Shop, graph: Graph, annealing: Annealing, node: int, shift: int
) -> bool:
    """Draws and makes a joint move. Gives False if it cannot be made."""
    if special is None:
        return False
    nodes = graph.nodes
    state = annealing.state[0]
    state["steps"] = 0
    if in_oven(special, nodes, node):
        draw_load_move(special, shop, graph, annealing, node, shift)
    else:
        draw_tool_move(shop, nodes, annealing, node, shift)
    has_moved = False
    for step in annealing.steps[: state["steps"]]:
        node = step["node"]
        host = step["host"]
        machine = step["machine"]
        shift = step["shift"]
        if host != NO_HOST:
            if step["if_it_fits"] and not can_join(special, nodes, first_of_load(nodes, host), node):
                continue
            state["newcomer"] = node
            state["host"] = host
            machine = int64(nodes[host]["resource"])
            shift = nodes[host]["end"] - nodes[node]["end"]
        first, last = with_trips(shop, int64(node), int64(node))
        has_moved = reinsert(shop, graph, annealing, (first, last, int64(node)), machine, shift)
        state["newcomer"] = NEVER
        if not has_moved:
            break
    return has_moved
