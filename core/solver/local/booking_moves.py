"""The annealer's moves of an operation's worker and tool: another one, or another place with the same."""

import numpy as np

from core.solver.compiler.cache import inline, int64, routine, uint32
from core.solver.graph.calendars import done_by
from core.solver.graph.nodes import Graph, assign_worker, in_ring, tended_with
from core.solver.graph.random import below, uniform
from core.solver.graph.shop import ANY, Records, Shop
from core.solver.graph.timing import job_ready
from core.solver.local.annealing_state import Annealing
from core.solver.local.tool_changes import place_to_keep_tool
from core.solver.local.trial import Trial, drop, lift, touch

WAITING_WEIGHT = 0.3
PUSHING_WEIGHT = 1.3
"""Without tails, what a place costs per tick that the node waits there, or pushes the next one later."""
RESOURCES_TRIED = 5
PLACES_TRIED = 3


@inline
def has_bookings(shop: Shop, nodes: Records, node: int) -> bool:
    """Whether an operation occupies a worker or a tool."""
    if not len(shop.side_constraints):
        return False
    constraints = shop.side_constraints[node]
    return in_ring(shop, nodes, constraints["worker_booking"]) or in_ring(
        shop, nodes, constraints["tool_booking"]
    )


@inline
def lift_bookings(shop: Shop, nodes: Records, trial: Trial, node: int) -> None:
    """Takes an operation off its worker and its tool."""
    for booking in (
        shop.side_constraints[node]["worker_booking"],
        shop.side_constraints[node]["tool_booking"],
    ):
        if booking < shop.anchors:
            lift(shop, nodes, trial, booking)
            nodes[booking]["resource"] = shop.unoccupied
            nodes[booking]["mode"] = ANY


@inline
def _last_ending_by(nodes: Records, anchor: int, time: int) -> int:
    """Searches the ring from its nearer end."""
    first = nodes[anchor]["after"]
    last = nodes[anchor]["before"]
    if time - nodes[first]["end"] > nodes[last]["end"] - time:
        while last != anchor and nodes[last]["end"] > time:
            last = nodes[last]["before"]
        return last
    while first != anchor and nodes[first]["end"] <= time:
        first = nodes[first]["after"]
    return nodes[first]["before"]


@routine
def drop_bookings(shop: Shop, graph: Graph, annealing: Annealing, node: int, ready: int, barred: int) -> bool:
    """Finds a worker and a tool for an operation that has its machine. False if only `barred` was left.

    Of a few workers, and a few places with each, it takes the one that seems to delay least. Now and
    then it tries only one, so that a slower worker gets a chance too.
    """
    nodes = graph.nodes
    own = graph.nodes[node]
    constraints = shop.side_constraints[node]
    rng = annealing.rng
    if not shop.events[node]["mode_count"] or not own["length"]:
        return True
    chosen = shop.modes[own["mode"]]
    start = max(ready, nodes[own["before"]]["end"] + own["gap"])
    for is_tool in (False, True):
        first = int64(constraints["first_copy"] if is_tool else chosen["first_option"])
        count = int64(constraints["copies"] if is_tool else chosen["options"])
        if not count:
            continue
        best = first
        best_before = barred
        lowest = np.inf
        turn = below(rng, count)
        most_tried = RESOURCES_TRIED if below(rng, 4) else 1
        for tried in range(min(count, most_tried)):
            mode = first + (turn + tried) % count
            resource = mode
            hours = int64(own["resource"])
            length = own["length"]
            if not is_tool:
                resource = int64(shop.options[mode]["resource"])
                hours = int64(shop.options[mode]["hours"])
                length = tended_with(shop, own["mode"], mode)
            before = _last_ending_by(nodes, uint32(shop.anchors + resource), start)
            for _ in range(PLACES_TRIED):
                end = done_by(shop, hours, max(start, nodes[before]["end"]), length)
                after = nodes[before]["after"]
                follower = nodes[after if not is_tool else shop.side_constraints[after]["owner"]]
                pushed = 0
                if after < shop.anchors:
                    pushed = max(0, end + follower["length"] - follower["end"])
                score = length + WAITING_WEIGHT * (end - length - start) + PUSHING_WEIGHT * pushed
                score += annealing.state[0]["noise"] * uniform(rng)
                if score < lowest and before != barred:
                    best = mode
                    best_before = before
                    lowest = score
                if after >= shop.anchors or (not pushed and before != barred):
                    break
                before = after
            annealing.trial.log[0]["steps"] += 12
        if is_tool:
            beside = place_to_keep_tool(shop.special_rules, shop, nodes, node)
            if beside != len(nodes) - 1 and beside != barred and below(rng, 16):
                best = int64(nodes[beside]["resource"])
                best_before = beside
        if best_before == barred:
            return False
        booking = constraints["tool_booking"] if is_tool else constraints["worker_booking"]
        nodes[booking]["mode"] = best
        if not is_tool:
            assign_worker(shop, nodes, node, best)
        drop(shop, nodes, annealing.trial, booking, best_before)
        start = max(start, nodes[best_before]["end"])
    return True


@inline
def move_bookings(shop: Shop, graph: Graph, annealing: Annealing, node: int) -> bool:
    """Gives an operation another worker or tool, or another place with one.

    It keeps its place on its machine.
    """
    nodes = graph.nodes
    constraints = shop.side_constraints[node]
    booking = constraints["worker_booking"]
    if not in_ring(shop, nodes, booking) or (
        in_ring(shop, nodes, constraints["tool_booking"]) and below(annealing.rng, 2)
    ):
        booking = constraints["tool_booking"]
    barred = nodes[booking]["before"]
    touch(nodes, annealing.trial, uint32(node))
    lift_bookings(shop, nodes, annealing.trial, uint32(node))
    return drop_bookings(shop, graph, annealing, uint32(node), job_ready(shop, nodes, node), barred)
