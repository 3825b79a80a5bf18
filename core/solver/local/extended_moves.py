"""The neighbourhood of the tabu search with workers and links.

An operation of the critical path is lifted off its machine and its worker, and the heads and tails of their
other work are corrected. It is then tried with every machine and worker, at the places in both rings that
cannot make a cycle (after Mastrolilli and Gambardella 2000). A move is forbidden if it undoes a recent
change of order or of resource.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.solver.compiler.cache import inline, int64, uint32
from core.solver.graph.nodes import completion, next_in_job, previous_in_job, travel
from core.solver.graph.random import Rng, below
from core.solver.graph.shop import ANY, NEVER, Indices, Ordering, Records, Shop, record
from core.solver.local.extended_paths import earliest_end, longest_tail, set_end, set_tail
from core.solver.local.tabu_moves import ALLOWED, pair_slot

STATE = record(
    iteration="i8",
    improved_at="i8",
    best="i8",
    patience="i8",
    price_weight="f8",
    makespan="i8",
    steps="i8",
)
MOVE = record(score="i8", ties="i8", node="u4", mode="u4", option="u4", before="u4", booking_before="u4")
CORRECTION = record(end="i8", tail="i8", node="u4")
MOST_CORRECTED = 64
"""In each direction, on each ring."""


class ExtendedTabu(NamedTuple):
    """The tabu list and the working arrays of one search."""

    state: Records
    moves: Records
    """The best ALLOWED move found, and a FORBIDDEN one to fall back on."""
    pairs: Indices
    """Until which iteration two nodes may not be neighbours, or an operation return to a resource. Hashed."""
    path: Indices
    cursors: Indices
    """By resource, where the last search of its ring began."""
    least: NDArray[np.int64]
    """By worker, the least head and tail of the operation in hand; -1 if not known yet."""
    corrections: Records
    best: Ordering
    rng: Rng


class Gap(NamedTuple):
    """The place of a lifted operation in its job."""

    done: int
    """When all that it waits for has ended. Nothing that ends by then can depend on it."""
    onward: int
    """The longest tail of what waits for it. Nothing with a longer one can depend on that."""
    ready: int
    rest: int


@inline
def _lift(shop: Shop, nodes: Records, tabu: ExtendedTabu, node: int, booking: int) -> int:
    """Lifts an operation and its booking, which keep their own `before` and `after`.

    Counts the corrections made.
    """
    for member in (node, booking):
        if nodes[member]["resource"] < shop.unoccupied:
            before = nodes[member]["before"]
            after = nodes[member]["after"]
            nodes[before]["after"] = after
            nodes[after]["before"] = before
    count = 0
    for member in (node, booking):
        for later in (True, False):
            other = nodes[member]["after"] if later else nodes[member]["before"]
            for _ in range(MOST_CORRECTED):
                if other >= shop.anchors:
                    break
                owner = shop.side_constraints[other]["owner"]
                was = tabu.corrections[count]
                was["node"] = owner
                was["end"] = nodes[owner]["end"]
                was["tail"] = nodes[owner]["tail"]
                if later:
                    set_end(shop, nodes, owner, earliest_end(shop, nodes, owner))
                else:
                    set_tail(shop, nodes, owner, longest_tail(shop, nodes, owner))
                if was["end"] == nodes[owner]["end"] and was["tail"] == nodes[owner]["tail"]:
                    break
                count += 1
                other = nodes[other]["after"] if later else nodes[other]["before"]
    return count


@inline
def _put_back(shop: Shop, nodes: Records, tabu: ExtendedTabu, node: int, booking: int, count: int) -> None:
    for at in range(count - 1, -1, -1):
        was = tabu.corrections[at]
        set_end(shop, nodes, was["node"], was["end"])
        set_tail(shop, nodes, was["node"], was["tail"])
    for member in (node, booking):
        if nodes[member]["resource"] < shop.unoccupied:
            nodes[nodes[member]["before"]]["after"] = nodes[nodes[member]["after"]]["before"] = member


@inline
def _search_ring(shop: Shop, nodes: Records, tabu: ExtendedTabu, resource: int, gap: Gap) -> int:
    """Sets the resource's cursor to the first safe place, and gives the least head and tail at any."""
    before = tabu.cursors[resource]
    while before < shop.anchors and nodes[before]["end"] > gap.done:
        before = nodes[before]["before"]
    after = nodes[before]["after"]
    while after < shop.anchors and nodes[after]["end"] <= gap.done:
        before = after
        after = nodes[after]["after"]
    tabu.cursors[resource] = before
    least = NEVER
    while True:
        least = min(least, max(gap.ready, nodes[before]["end"]) + max(gap.rest, nodes[after]["tail"]))
        if nodes[after]["tail"] <= gap.onward or nodes[after]["end"] + gap.rest >= least:
            return least
        before = after
        after = nodes[after]["after"]


@inline
def _is_forbidden(shop: Shop, nodes: Records, tabu: ExtendedTabu, member: int, before: int) -> bool:
    """Whether the move of an operation or its booking, to follow `before`, would undo a recent one."""
    own = nodes[member]
    pairs = tabu.pairs
    now = tabu.state[0]["iteration"]
    if before == own["before"]:
        return False
    if nodes[before]["resource"] != own["resource"]:
        return pairs[pair_slot(pairs, member, -1 - int64(nodes[before]["resource"]))] > now
    later = nodes[before]["end"] > nodes[own["before"]]["end"]
    other = before
    while other != own["before"]:
        if not later:
            other = nodes[other]["after"]
        if pairs[pair_slot(pairs, other, member) if later else pair_slot(pairs, member, other)] > now:
            return True
        if later:
            other = nodes[other]["before"]
    return False


@inline
def _try_places(
    shop: Shop,
    nodes: Records,
    tabu: ExtendedTabu,
    node: int,
    mode: int,
    option: int,
    length: int,
    extra: int,
    gap: Gap,
) -> None:
    """Offers each safe place with this mode and option.

    They give that `length`, and add `extra` to the score.
    """
    state = tabu.state[0]
    booking = shop.side_constraints[node]["worker_booking"]
    nobody = uint32(len(nodes) - 1)
    before = tabu.cursors[shop.modes[mode]["machine"]] if length else nobody
    booking_before = nobody if option == ANY else tabu.cursors[shop.options[option]["resource"]]
    while True:
        after = nodes[before]["after"]
        booking_after = nodes[booking_before]["after"]
        start = max(gap.ready, max(nodes[before]["end"], nodes[booking_before]["end"]))
        tail = max(nodes[after]["tail"], nodes[booking_after]["tail"])
        estimate = start + length + max(gap.rest, tail)
        score = estimate + extra
        state["steps"] += 1
        stays = mode == nodes[node]["mode"] and before == nodes[node]["before"]
        if score <= tabu.moves[ALLOWED]["score"] and not (
            stays and booking_before == nodes[booking]["before"]
        ):
            forbidden = estimate >= state["best"] and (
                _is_forbidden(shop, nodes, tabu, node, before)
                or _is_forbidden(shop, nodes, tabu, booking, booking_before)
            )
            move = tabu.moves[uint32(forbidden)]
            if not forbidden and score < move["score"]:
                move["score"] = score
                move["ties"] = 0
            move["ties"] += 1
            if move["ties"] == 1 or not below(tabu.rng, move["ties"]):
                move["node"] = node
                move["mode"] = mode
                move["option"] = option
                move["before"] = before
                move["booking_before"] = booking_before
        if tail <= gap.onward or start + length + gap.rest + extra > tabu.moves[ALLOWED]["score"]:
            return
        # Passing the one with the longer tail is safe: the other cannot lead to it.
        if nodes[after]["tail"] == tail:
            before = after
        if nodes[booking_after]["tail"] == tail:
            booking_before = booking_after


@inline
def offer_moves(shop: Shop, nodes: Records, tabu: ExtendedTabu, node: int) -> None:
    """Lets every move of one operation compete for `tabu.moves`."""
    state = tabu.state[0]
    event = shop.events[node]
    constraints = shop.side_constraints[node]
    own = nodes[node]
    came = nodes[previous_in_job(node)]
    goes = nodes[next_in_job(node)]
    done = came["end"]
    leaves = came["end"] + event["wait"]
    starts = int64(0)
    for link in shop.links[
        constraints["first_awaited"] : constraints["first_awaited"] + constraints["awaited"]
    ]:
        complete = completion(nodes, next_in_job(link["last"]))
        done = max(done, nodes[link["last"]]["end"])
        starts = max(starts, complete)
        if link["holds_trip"]:
            leaves = max(leaves, complete)
    count = _lift(shop, nodes, tabu, node, constraints["worker_booking"])
    for worker in range(shop.machines, shop.unoccupied):
        tabu.least[worker] = -1
    old = shop.modes[own["mode"]]
    price = old["price"] + (own["length"] - old["length"])
    for mode in range(int64(event["first_mode"]), int64(event["first_mode"] + event["mode_count"])):
        chosen = shop.modes[mode]
        ready = max(starts, leaves + travel(shop, came["place"], chosen["machine"]))
        rest = shop.events[next_in_job(node)]["wait"] + travel(shop, chosen["machine"], goes["place"])
        gap = Gap(done, goes["tail"], ready, rest + goes["tail"])
        extra = int64(state["price_weight"] * (chosen["price"] - price))
        through = gap.ready + gap.rest
        if chosen["length"] and through + chosen["length"] + extra <= tabu.moves[ALLOWED]["score"]:
            through = _search_ring(shop, nodes, tabu, chosen["machine"], gap)
        if through + chosen["length"] + extra > tabu.moves[ALLOWED]["score"]:
            continue
        for number in range(max(1, chosen["options"])):
            option = int64(ANY)
            length = chosen["length"]
            least = through
            if chosen["options"]:
                option = int64(chosen["first_option"]) + number
                length = max(length, shop.options[option]["length"])
            added = extra + int64(state["price_weight"] * (length - chosen["length"]))
            if chosen["options"] and least + length + added <= tabu.moves[ALLOWED]["score"]:
                worker = shop.options[option]["resource"]
                if tabu.least[worker] < 0:
                    on_any_machine = Gap(done, gap.onward, max(starts, leaves), gap.onward)
                    tabu.least[worker] = _search_ring(shop, nodes, tabu, worker, on_any_machine)
                least = max(least, tabu.least[worker])
            if least + length + added <= tabu.moves[ALLOWED]["score"]:
                _try_places(shop, nodes, tabu, node, mode, option, length, added, gap)
        state["steps"] += 4 + chosen["options"]
    _put_back(shop, nodes, tabu, node, constraints["worker_booking"], count)
    state["steps"] += 10 + 3 * count
