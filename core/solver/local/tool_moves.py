"""Draws a move of a run of operations that share a tool on one machine."""

from core.solver.compiler.cache import inline, int64, routine, uint32
from core.solver.graph.nodes import in_ring
from core.solver.graph.random import below
from core.solver.graph.shop import Records, Shop
from core.solver.local.annealing_state import LONGEST_RUN, Annealing
from core.solver.local.joint_steps import can_occupy, send_to_host, send_to_machine
from core.solver.local.tool_changes import has_same_tool

BOOKINGS_PASSED = 4


@routine
def draw_tool_move(shop: Shop, nodes: Records, annealing: Annealing, node: int, shift: int) -> None:
    """Draws a move of the node, and perhaps its run, next to other work with that tool or anywhere."""
    rng = annealing.rng
    event = shop.events[node]
    first = _end_of_run(shop, nodes, node, False) if below(rng, 3) else uint32(node)
    last = _end_of_run(shop, nodes, node, True) if below(rng, 3) else uint32(node)
    if below(rng, 2):
        machine = int64(shop.modes[event["first_mode"] + below(rng, event["mode_count"])]["resource"])
        if not can_occupy(shop, first, machine):
            return
        send_to_machine(annealing, first, machine, shift)
    else:
        later = below(rng, 2) > 0
        booking = shop.side_constraints[last if later else first]["tool_booking"]
        for _ in range(1 + below(rng, 1 + below(rng, BOOKINGS_PASSED))):
            booking = nodes[booking]["after"] if later else nodes[booking]["before"]
            if booking >= shop.anchors:
                return
        host = shop.side_constraints[booking]["owner"]
        machine = int64(nodes[host]["resource"])
        if not in_ring(shop, nodes, host) or not can_occupy(shop, first, machine):
            return
        host = nodes[host]["before"] if below(rng, 2) else host
        if host in (first, last):
            return
        send_to_host(annealing, first, host, False)
    member = host = first
    while member != last:
        member = nodes[member]["after"]
        if can_occupy(shop, member, machine):
            send_to_host(annealing, member, host, False)
            host = member


@inline
def _end_of_run(shop: Shop, nodes: Records, node: int, later: bool) -> int:
    end = uint32(node)
    for _ in range(LONGEST_RUN):
        neighbour = nodes[end]["after"] if later else nodes[end]["before"]
        if not has_same_tool(shop, end, neighbour):
            break
        end = neighbour
    return end
