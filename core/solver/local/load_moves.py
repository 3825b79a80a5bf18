"""Draws a move of a whole load, or of operations between loads."""

from core.solver.compiler.cache import inline, int64, routine, uint32
from core.solver.graph.loads import first_of_load, is_same_family, last_of_load, room_in_load
from core.solver.graph.nodes import Graph
from core.solver.graph.random import Rng, below, uniform
from core.solver.graph.shop import Records, Shop, SpecialRules
from core.solver.local.annealing_state import Annealing
from core.solver.local.joint_steps import can_occupy, send_to_host, send_to_machine
from core.solver.local.oven_places import mate_of
from core.solver.local.reinsertion import last_ending_by

TO_OTHER_LOAD = 0.4
MERGING = 0.15
"""The shares that take the operation, or all of its load, to another load. The rest move its load."""
SWAPPING = 0.4
"""The chance that a load which goes to another oven sends a load from there the other way."""
LOADS_SEARCHED = 12


@routine
def draw_load_move(
    special: SpecialRules, shop: Shop, graph: Graph, annealing: Annealing, node: int, shift: int
) -> None:
    """Writes down the steps of a random move for an operation in an oven."""
    nodes = graph.nodes
    rng = annealing.rng
    event = shop.events[node]
    oven = int64(shop.modes[event["first_mode"] + below(rng, event["mode_count"])]["resource"])
    if not special.capacities[oven]:
        return
    near = first_of_load(
        nodes, last_ending_by(shop, graph, oven, nodes[node]["end"], int64(nodes[node]["rank"]))
    )
    later = below(rng, 2) > 0
    if later:
        near = nodes[last_of_load(nodes, near)]["after"]
    kind = uniform(rng)
    if kind < TO_OTHER_LOAD + MERGING:
        host = _load_of_family(special, shop, nodes, node, near, later, rng)
        if host < shop.anchors and kind < TO_OTHER_LOAD:
            _change_load(special, shop, nodes, annealing, node, host)
        elif host < shop.anchors:
            _send_load(shop, nodes, annealing, node, host, oven)
        return
    left = int64(nodes[node]["resource"])
    swaps = oven != left and near < shop.anchors and uniform(rng) < SWAPPING and can_occupy(shop, near, left)
    if swaps:
        shift = nodes[near]["end"] - nodes[node]["end"]
    send_to_machine(annealing, node, oven, shift)
    _send_load(shop, nodes, annealing, node, node, oven)
    if swaps:
        send_to_machine(annealing, near, left, -shift)
        _send_load(shop, nodes, annealing, near, near, left)


@inline
def _load_of_family(
    special: SpecialRules, shop: Shop, nodes: Records, node: int, other: int, later: bool, rng: Rng
) -> int:
    """The first operation of another load of the node's family, from `other` on; else the last node."""
    own = first_of_load(nodes, node)
    found = uint32(len(nodes) - 1)
    for _ in range(LOADS_SEARCHED):
        if other >= shop.anchors:
            break
        if other != own and is_same_family(special, other, node):
            found = other
            if below(rng, 3):
                break
        if later:
            other = nodes[last_of_load(nodes, other)]["after"]
        else:
            other = first_of_load(nodes, nodes[other]["before"])
    return found


@inline
def _change_load(
    special: SpecialRules, shop: Shop, nodes: Records, annealing: Annealing, node: int, host: int
) -> None:
    """Into the load that begins with `host`. If that is full, and now and then anyway, one of it leaves."""
    size = special.events[node]["size"]
    room = room_in_load(special, nodes, host)
    if size <= room and below(annealing.rng, 4):
        send_to_host(annealing, node, host, False)
        return
    leaver = member = host
    members = 1
    while nodes[nodes[member]["after"]]["joins"]:
        member = nodes[member]["after"]
        members += 1
        if not below(annealing.rng, members):
            leaver = member
    growth = size - special.events[leaver]["size"]
    if growth > room:
        return
    send_to_host(annealing, node, host, False)
    oven = int64(nodes[node]["resource"])
    mate = mate_of(special, nodes, node)
    if not can_occupy(shop, leaver, oven):
        oven = int64(nodes[leaver]["resource"])
    elif mate < shop.anchors and -growth <= room_in_load(special, nodes, first_of_load(nodes, node)):
        send_to_host(annealing, leaver, mate, False)
        return
    send_to_machine(annealing, leaver, oven, nodes[node]["end"] - nodes[leaver]["end"])


@inline
def _send_load(shop: Shop, nodes: Records, annealing: Annealing, node: int, host: int, oven: int) -> None:
    """As much of the node's load as can goes to the load of `host`, which is in that oven by then."""
    member = first_of_load(nodes, node)
    after = nodes[last_of_load(nodes, node)]["after"]
    while member != after:
        if member != host and can_occupy(shop, member, oven):
            send_to_host(annealing, member, host, True)
        member = nodes[member]["after"]
