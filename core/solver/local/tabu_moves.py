"""The tabu search's neighbourhood, and each move's estimated makespan.

An operation of the critical path moves to the best place on another machine (Mastrolilli and Gambardella
2000), or within its block: an inner one to either end, or an end inwards (Zhang et al. 2007). An estimate is
the longest path through the operations that moved, from the heads and tails before the move.
"""

from typing import NamedTuple

from core.solver.compiler.cache import inline, int64, routine, uint32, uint64
from core.solver.graph.nodes import arrival, job_tail, next_in_job, previous_in_job, travel
from core.solver.graph.random import Rng, below
from core.solver.graph.shop import NEVER, Indices, Ordering, Records, Shop, record

# Only the ranks from `low` to `high` move. Heads beyond them and tails before them are stale.
TABU_STATE = record(
    iteration="i8",
    improved_at="i8",
    best="i8",
    patience="i8",
    price_weight="f8",
    low="i8",
    high="i8",
    steps="i8",
    tardiness="f8",
    machine_tenure="f8",  # how many times as long as other moves a return to a machine is forbidden
)
MOVE = record(score="i8", ties="i8", node="u4", mode="u4", before="u4")
ALLOWED, FORBIDDEN = range(2)


class Tabu(NamedTuple):
    """The tabu lists and the working arrays of one search."""

    state: Records
    moves: Records
    """The best ALLOWED move found, and a FORBIDDEN one to fall back on."""
    pairs: Indices
    """Until which iteration one operation may not go before another. A hash table, to stay linear in size."""
    modes: Indices
    """Until which iteration an operation may not return to a machine."""
    path: Indices
    cursors: Indices
    edges: Indices
    """Each machine's last node before the window."""
    best: Ordering
    rng: Rng


class Run(NamedTuple):
    """Consecutive operations on a machine, summed up so that two runs join in constant time."""

    length: int
    end: int
    """When it ends, were the machine free all along."""
    tail: int
    """The longest way from its start that leaves through one of its jobs."""
    span: int
    """The longest path that both enters and leaves through its jobs."""


@inline
def pair_slot(pairs: Indices, first: int, second: int) -> int:
    """Hashes an ordered pair of nodes to its place in `pairs`."""
    return uint64((int64(first) * 40_503 + int64(second) * 2_654_435_761 >> 7) & (len(pairs) - 1))


@inline
def _single(nodes: Records, node: int) -> Run:
    ready = arrival(nodes, node)
    length = nodes[node]["length"]
    rest = job_tail(nodes, node)
    return Run(length, ready + length, length + rest, ready + length + rest)


@inline
def _joined(one: Run, two: Run) -> Run:
    return Run(
        one.length + two.length,
        max(one.end + two.length, two.end),
        max(one.tail, one.length + two.tail),
        max(max(one.span, two.span), one.end + two.tail),
    )


@inline
def _estimate(nodes: Records, before: int, run: Run, after: int) -> int:
    free = nodes[before]["end"]
    rest = nodes[after]["tail"]
    return max(max(run.span, free + run.tail), max(run.end, free + run.length) + rest)


@inline
def _cannot_reach(nodes: Records, origin: int, goal: int) -> bool:
    """True only if no path leads from one node to the other."""
    one = nodes[origin]
    two = nodes[goal]
    return origin != goal and (
        one["end"] > two["end"] - two["length"] or one["tail"] - one["length"] < two["tail"]
    )


@inline
def offer(tabu: Tabu, score: int, forbidden: bool, node: int, mode: int, before: int) -> None:
    """Keeps a move if it is the best allowed one so far.

    Chance decides among equals, and among forbidden moves.
    """
    move = tabu.moves[uint64(forbidden)]
    if not forbidden and score < move["score"]:
        move["score"] = score
        move["ties"] = 0
    move["ties"] += 1
    if move["ties"] == 1 or not below(tabu.rng, move["ties"]):
        move["node"] = node
        move["mode"] = mode
        move["before"] = before


@inline
def offer_shift(nodes: Records, tabu: Tabu, estimate: int, node: int, target: int, later: bool) -> None:
    """Offers the move in which `node` jumps over its neighbours up to `target`."""
    if estimate > tabu.moves[ALLOWED]["score"]:
        return
    state = tabu.state[0]
    other = node
    forbidden = False
    while estimate >= state["best"] and other != target and not forbidden:
        other = nodes[other]["after"] if later else nodes[other]["before"]
        slot = pair_slot(tabu.pairs, other, node) if later else pair_slot(tabu.pairs, node, other)
        forbidden = tabu.pairs[slot] > state["iteration"]
    offer(tabu, estimate, forbidden, node, nodes[node]["mode"], target if later else nodes[target]["before"])


@inline
def _block_moves(nodes: Records, tabu: Tabu, first: int, last: int, at_front: bool, at_back: bool) -> None:
    """Only a new first or last operation shortens a block, and only where the path comes or goes by a job."""
    before = nodes[first]["before"]
    after = nodes[last]["after"]
    head = _single(nodes, first)
    node = nodes[first]["after"]
    passed = head
    skipped = _single(nodes, node)
    while at_front or node == last:
        own = _single(nodes, node)
        if _cannot_reach(nodes, next_in_job(first), node):
            estimate = _estimate(nodes, before, _joined(skipped, head), nodes[node]["after"])
            offer_shift(nodes, tabu, estimate, first, node, True)
        if nodes[node]["before"] != first and _cannot_reach(nodes, first, previous_in_job(node)):
            estimate = _estimate(nodes, before, _joined(own, passed), nodes[node]["after"])
            offer_shift(nodes, tabu, estimate, node, first, False)
        if node == last:
            break
        node = nodes[node]["after"]
        passed = _joined(passed, own)
        skipped = _joined(skipped, _single(nodes, node))

    if not at_back or nodes[first]["after"] == last:
        return
    rear = _single(nodes, last)
    node = nodes[last]["before"]
    passed = rear
    skipped = _single(nodes, node)
    while node != first or not at_front:
        own = _single(nodes, node)
        if _cannot_reach(nodes, node, previous_in_job(last)):
            estimate = _estimate(nodes, nodes[node]["before"], _joined(rear, skipped), after)
            offer_shift(nodes, tabu, estimate, last, node, False)
        if nodes[node]["after"] != last and _cannot_reach(nodes, next_in_job(node), last):
            estimate = _estimate(nodes, nodes[node]["before"], _joined(passed, own), after)
            offer_shift(nodes, tabu, estimate, node, last, True)
        if node == first:
            break
        node = nodes[node]["before"]
        passed = _joined(own, passed)
        skipped = _joined(_single(nodes, node), skipped)


@inline
def _machine_moves(shop: Shop, nodes: Records, tabu: Tabu, node: int) -> None:
    state = tabu.state[0]
    event = shop.events[node]
    own = nodes[node]
    came = nodes[previous_in_job(node)]
    goes = nodes[next_in_job(node)]
    price = shop.modes[own["mode"]]["price"]
    high = state["high"]
    for mode in range(event["first_mode"], event["first_mode"] + event["mode_count"]):
        chosen = shop.modes[mode]
        machine = chosen["machine"]
        length = chosen["length"]
        ready = came["end"] + travel(shop, came["place"], machine)
        rest = travel(shop, machine, goes["place"]) + goes["tail"]
        extra = int64(state["price_weight"] * (chosen["price"] - price))
        if mode == own["mode"] or ready + length + rest + extra > tabu.moves[ALLOWED]["score"]:
            continue
        # Whatever ends by the time the job's previous step does cannot depend on this one.
        before = tabu.cursors[machine]
        after = nodes[before]["after"]
        while nodes[after]["rank"] <= high and nodes[after]["end"] <= came["end"]:
            before = after
            after = nodes[after]["after"]
        tabu.cursors[machine] = best_before = before
        estimate = NEVER if length else ready + rest
        while length:
            through = max(ready, nodes[before]["end"]) + max(rest, nodes[after]["tail"]) + length
            if through < estimate:
                estimate = through
                best_before = before
            if nodes[after]["tail"] <= goes["tail"] or nodes[after]["rank"] > high:
                break
            before = after
            after = nodes[after]["after"]
        if estimate + extra <= tabu.moves[ALLOWED]["score"]:
            forbidden = tabu.modes[mode] > state["iteration"] and estimate >= state["best"]
            offer(tabu, estimate + extra, forbidden, node, uint32(mode), best_before)


@routine
def find_moves(shop: Shop, nodes: Records, tabu: Tabu, steps: int) -> None:
    """Fills `tabu.moves` from the critical path in `tabu.path`, which has so many steps."""
    path = tabu.path
    for move in tabu.moves:
        move["score"] = NEVER
        move["ties"] = 0
    first = steps - 1
    for at in range(steps - 1, -1, -1):
        if at == 0 or nodes[path[at]]["after"] != path[at - 1]:
            if first > at:
                at_front = arrival(nodes, path[first]) > nodes[nodes[path[first]]["before"]]["end"]
                at_back = job_tail(nodes, path[at]) >= max(1, nodes[nodes[path[at]]["after"]]["tail"])
                _block_moves(nodes, tabu, path[first], path[at], at_front, at_back)
            first = at - 1
    if len(shop.modes) == len(path):  # no operation has a second machine
        return
    for machine in range(shop.machines):
        tabu.cursors[machine] = tabu.edges[machine]
    for at in range(steps - 1, -1, -1):
        if shop.events[path[at]]["mode_count"] > 1:
            _machine_moves(shop, nodes, tabu, path[at])
