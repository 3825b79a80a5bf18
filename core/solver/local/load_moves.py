"""The annealer's moves of whole loads, and of operations between loads."""

from core.solver.compiler.cache import inline, int64, routine, uint32
from core.solver.graph.loads import first_of_load, in_oven, is_same_family, last_of_load, room_in_load
from core.solver.graph.nodes import Graph
from core.solver.graph.random import Rng, below, uniform
from core.solver.graph.shop import NEVER, Extras, Records, Shop
from core.solver.local.annealing_state import Annealing
from core.solver.local.oven_places import mate_of
from core.solver.local.reinsertion import choice_on, last_ending_by, reinsert, with_trips

LOAD_MOVES = 0.7
"""Of the moves of an operation in an oven, the share that are drawn here."""
TO_OTHER_LOAD, MERGING = 0.4, 0.15
"""Of those, the shares that take it, or all of its load, to another load. The rest move its load."""
SWAPPING = 0.4
"""The chance that a load which goes to another oven sends a load from there the other way."""
LOADS_SEARCHED = 12


@inline
def draws_load_move(extras: Extras | None, nodes: Records, node: int, rng: Rng) -> bool:
    return in_oven(extras, nodes, node) and uniform(rng) < LOAD_MOVES


@inline
def move_loads(
    extras: Extras | None, shop: Shop, graph: Graph, annealing: Annealing, node: int, shift: int
) -> bool:
    """For an operation in an oven. False if the move that was drawn cannot be made."""
    if extras is None:
        return False
    nodes, rng, event = graph.nodes, annealing.rng, shop.events[node]
    oven = int64(shop.choices[event["first_choice"] + below(rng, event["choices"])]["resource"])
    if not extras.capacities[oven]:
        return False
    kind = uniform(rng)
    if kind >= TO_OTHER_LOAD + MERGING:
        return _move_load(extras, shop, graph, annealing, uint32(node), oven, shift)
    host = _other_load(extras, shop, graph, uint32(node), oven, rng)
    if host >= shop.anchors:
        return False
    if kind < TO_OTHER_LOAD:
        return _change_load(extras, shop, graph, annealing, uint32(node), host)
    return _join_all(extras, shop, graph, annealing, first_of_load(nodes, node), host)


@routine
def _move(
    shop: Shop, graph: Graph, annealing: Annealing, node: int, machine: int, shift: int, host: int
) -> bool:
    """To a good place on the machine, or else into the load of `host` if that is an operation."""
    state = annealing.state[0]
    if host < shop.anchors:
        state["newcomer"], state["host"] = node, host
    first, last = with_trips(shop, int64(node), int64(node))
    is_moved = reinsert(shop, graph, annealing, (first, last, int64(node)), machine, shift)
    state["newcomer"] = NEVER
    return is_moved


@inline
def _join(shop: Shop, graph: Graph, annealing: Annealing, node: int, host: int) -> bool:
    nodes = graph.nodes
    shift = nodes[host]["end"] - nodes[node]["end"]
    return _move(shop, graph, annealing, uint32(node), int64(nodes[host]["resource"]), shift, uint32(host))


@inline
def _other_load(extras: Extras, shop: Shop, graph: Graph, node: int, oven: int, rng: Rng) -> int:
    """The first operation of a load of the node's family near it in time, or else the oven's anchor."""
    nodes = graph.nodes
    own = first_of_load(nodes, node)
    later = below(rng, 2) > 0
    other = first_of_load(
        nodes, last_ending_by(shop, graph, oven, nodes[node]["end"], int64(nodes[node]["rank"]))
    )
    if later:
        other = nodes[last_of_load(nodes, other)]["after"]
    found = uint32(shop.anchors + oven)
    for _ in range(LOADS_SEARCHED):
        if other >= shop.anchors:
            break
        if other != own and is_same_family(extras, other, node):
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
    extras: Extras, shop: Shop, graph: Graph, annealing: Annealing, node: int, host: int
) -> bool:
    """Into the load that begins with `host`. If that is full, and now and then anyway, one of it leaves."""
    nodes, rng = graph.nodes, annealing.rng
    size = extras.events[node]["size"]
    room = room_in_load(extras, nodes, host)
    if size <= room and below(rng, 4):
        return _join(shop, graph, annealing, node, host)
    leaver = member = host
    members = 1
    while nodes[nodes[member]["after"]]["joins"]:
        member = nodes[member]["after"]
        members += 1
        if not below(rng, members):
            leaver = member
    growth = size - extras.events[leaver]["size"]
    oven, mate = int64(nodes[node]["resource"]), mate_of(extras, nodes, node)
    shift = nodes[node]["end"] - nodes[leaver]["end"]
    if growth > room or not _join(shop, graph, annealing, node, host):
        return False
    choice = choice_on(shop, leaver, oven)
    if choice < 0 or shop.choices[choice]["resource"] != oven:
        oven = int64(nodes[leaver]["resource"])
    elif mate < shop.anchors and extras.events[leaver]["size"] <= room_in_load(
        extras, nodes, first_of_load(nodes, mate)
    ):
        return _join(shop, graph, annealing, leaver, mate)
    return _move(shop, graph, annealing, uint32(leaver), oven, shift, uint32(len(nodes) - 1))


@routine
def _join_all(extras: Extras, shop: Shop, graph: Graph, annealing: Annealing, first: int, host: int) -> bool:
    """Moves as much as it can of the load that begins with `first` to that of `host`. False if nothing."""
    nodes = graph.nodes
    oven = int64(nodes[host]["resource"])
    room = room_in_load(extras, nodes, first_of_load(nodes, host))
    member, is_last, has_moved = first, False, False
    while not is_last:
        after = nodes[member]["after"]
        is_last = not nodes[after]["joins"]
        choice = choice_on(shop, member, oven)
        if choice >= 0 and shop.choices[choice]["resource"] == oven and extras.events[member]["size"] <= room:
            room -= extras.events[member]["size"]
            if not _join(shop, graph, annealing, member, host):
                return False
            has_moved = True
        member = after
    return has_moved


@routine
def _carry_load(
    extras: Extras, shop: Shop, graph: Graph, annealing: Annealing, node: int, oven: int, shift: int
) -> bool:
    """The node goes to a good place in the oven, and the rest of its load follows it."""
    nodes = graph.nodes
    mate = mate_of(extras, nodes, node)
    if not _move(shop, graph, annealing, node, oven, shift, uint32(len(nodes) - 1)):
        return False
    if mate < shop.anchors:
        _join_all(extras, shop, graph, annealing, first_of_load(nodes, mate), node)
    return True


@inline
def _move_load(
    extras: Extras, shop: Shop, graph: Graph, annealing: Annealing, node: int, oven: int, shift: int
) -> bool:
    nodes, rng = graph.nodes, annealing.rng
    left = int64(nodes[node]["resource"])
    if not _carry_load(extras, shop, graph, annealing, node, oven, shift):
        return False
    if oven == left or uniform(rng) >= SWAPPING:
        return True
    other = (
        nodes[last_of_load(nodes, node)]["after"]
        if below(rng, 2)
        else nodes[first_of_load(nodes, node)]["before"]
    )
    if other >= shop.anchors:
        return True
    choice = choice_on(shop, other, left)
    if choice < 0 or shop.choices[choice]["resource"] != left:
        return True
    return _carry_load(extras, shop, graph, annealing, other, left, shift)
