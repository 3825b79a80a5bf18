"""The earliest place in a timed plan where one more event fits, found without timing the plan again."""

from typing import Any

from core.solver.compiler.cache import inline, int64, kernel, routine
from core.solver.graph.calendars import done_by
from core.solver.graph.nodes import gap_between, tended_with
from core.solver.graph.shop import NEVER, Records, Shop, record
from core.solver.insertion.slack import Ticks, owner_of

NOTHING = -1
# One way to serve the event: a mode of an operation, or an AGV for a trip.
CANDIDATE = record(
    ready="i8",
    length="i8",
    mode="i8",  # NOTHING for a trip
    resource="i8",
    hours="i8",  # the resource whose calendar holds while it needs no worker
    entry="i8",
    exit="i8",
)
Found = tuple[int, int, int, int, int]
"""A slot's end, its row of the candidates, its option, its copy of a tool, and its position in the order."""
BEFORE_ALL: Found = (-1, 0, 0, 0, 0)


@inline
def _next_member(shop: Shop, nodes: Records, member: int, node: int) -> int:
    """Gives the next node of a ring, passing over the event that is being placed."""
    after = int64(nodes[member]["after"])
    if after < shop.anchors and owner_of(shop, after) == node:
        return int64(nodes[after]["after"])
    return after


@inline
def _rank(shop: Shop, nodes: Records, member: int) -> int:
    return int64(nodes[owner_of(shop, member)]["rank"]) if member < shop.anchors else int64(NEVER)


@inline
def _is_held_up(shop: Shop, latest: Ticks, member: int, free: int) -> bool:
    return member < shop.anchors and free > latest[owner_of(shop, member)]


@routine
def _first_unfinished(shop: Shop, nodes: Records, anchor: int, node: int, time: int) -> int:
    """Gives the rank of the first event on a resource that is not over at `time`."""
    member = _next_member(shop, nodes, anchor, node)
    while member < shop.anchors and nodes[member]["end"] <= time:
        member = _next_member(shop, nodes, member, node)
    return _rank(shop, nodes, member)


@routine
def _neighbours(shop: Shop, nodes: Records, before: int, node: int, position: int) -> tuple[int, int]:
    """Goes on from `before` to the two nodes of its ring that a position in the order lies between."""
    after = _next_member(shop, nodes, before, node)
    while _rank(shop, nodes, after) < position:
        before = after
        after = _next_member(shop, nodes, before, node)
    return before, after


@routine
def _prepared(shop: Shop, resource: int, free: int, exit: int, entry: int) -> int:
    """Gives the end of the setup or empty trip that begins when a resource comes free."""
    if resource >= shop.unoccupied:
        return free
    return done_by(shop, resource, free, gap_between(shop, resource, exit, entry))


@routine
def _first_fit(
    shop: Shop,
    nodes: Records,
    latest: Ticks,
    node: int,
    candidate: Any,
    choice: tuple[int, int, int],
    positions: tuple[int, int],
    tried: Found,
    to_beat: int,
) -> tuple[int, int, int]:
    """Gives the end and the position of the first slot with one choice of candidate, option and copy.

    The third number is the lowest position that has the same neighbours on the machine. The end is NEVER
    if no slot ends before `to_beat`.
    """
    row, option, copy = choice
    first_position, last_position = positions
    resource = candidate["resource"]
    length = candidate["length"]
    tended = int64(0)
    # The ring of `unoccupied` is empty, and stands for a resource that is not needed.
    machine = shop.anchors + min(resource, shop.unoccupied)
    worker = tool = int64(shop.anchors + shop.unoccupied)
    if option != NOTHING:
        worker = shop.anchors + int64(shop.options[option]["resource"])
        tended = tended_with(shop, candidate["mode"], option)
        length = max(length, tended)
    if copy != NOTHING:
        tool = shop.anchors + copy
    # Going ahead of work that is over before the job is there would only hold that work up.
    position = int64(0) if resource >= shop.unoccupied and option == copy == NOTHING else last_position
    for anchor in (machine, worker, tool):
        position = min(position, _first_unfinished(shop, nodes, anchor, node, candidate["ready"]))
    position = min(max(position, first_position), last_position)
    while position <= last_position:
        machine, next_on_machine = _neighbours(shop, nodes, machine, node, position)
        worker, next_of_worker = _neighbours(shop, nodes, worker, node, position)
        tool, next_with_tool = _neighbours(shop, nodes, tool, node, position)
        before = nodes[machine]
        released = _prepared(shop, resource, before["end"], int64(before["exit"]), candidate["entry"])
        released = max(released, candidate["ready"], nodes[worker]["end"], nodes[tool]["end"])
        if option != NOTHING:
            released = done_by(shop, shop.options[option]["hours"], released, tended)
        end = done_by(shop, candidate["hours"], released, length - tended)
        if end >= to_beat:
            break
        free = _prepared(shop, resource, end, candidate["exit"], int64(nodes[next_on_machine]["entry"]))
        last_held_up = int64(NOTHING)
        first_after = int64(NEVER)
        for member, time in ((next_on_machine, free), (next_of_worker, released), (next_with_tool, end)):
            first_after = min(first_after, _rank(shop, nodes, member))
            if _is_held_up(shop, latest, member, time):
                last_held_up = max(last_held_up, _rank(shop, nodes, member))
        if last_held_up != NOTHING:
            position = last_held_up + 1
        elif (end, row, option, copy, position) <= tried:
            position = first_after + 1
        else:
            return end, position, _rank(shop, nodes, machine) + 1 if machine < shop.anchors else int64(0)
    return int64(NEVER), int64(0), int64(0)


@kernel
def find_slot(
    shop: Shop,
    nodes: Records,
    latest: Ticks,
    node: int,
    candidates: Records,
    positions: tuple[int, int],
    tried: Found,
) -> Found:
    """Gives the slot that ends first, of those after the one that was `tried`.

    Its end is NEVER if none is left. A slot lies within the first and the last of `positions`, and lets all
    that it goes ahead of keep its `latest` start.
    """
    nothing = int64(NOTHING)
    best = (int64(NEVER), nothing, nothing, nothing, nothing)
    for row in range(len(candidates)):
        candidate = candidates[row]
        first_option = first_copy = nothing
        options = copies = int64(1)
        if candidate["mode"] != NOTHING and len(shop.side_constraints):
            mode = shop.modes[candidate["mode"]]
            if mode["options"]:
                first_option = int64(mode["first_option"])
                options = int64(mode["options"])
            if candidate["length"] and shop.side_constraints[node]["copies"]:
                first_copy = int64(shop.side_constraints[node]["first_copy"])
                copies = int64(shop.side_constraints[node]["copies"])
        # No worker and no tool lets it end sooner, or on an earlier place, than its machine alone does.
        soonest = int64(0)
        within = positions
        if options * copies > 1:
            alone = (row, nothing, nothing)
            untried = (nothing, nothing, nothing, nothing, nothing)
            soonest, _position, lowest = _first_fit(
                shop, nodes, latest, node, candidate, alone, positions, untried, best[0]
            )
            within = (max(positions[0], lowest), positions[1])
        for option in range(first_option, first_option + options):
            for copy in range(first_copy, first_copy + copies):
                if soonest < best[0]:
                    choice = (row, option, copy)
                    end, position, _lowest = _first_fit(
                        shop, nodes, latest, node, candidate, choice, within, tried, best[0]
                    )
                    if end < best[0]:
                        best = (end, row, option, copy, position)
    return best
