"""Fills the load that an oven has begun, with the most urgent work of its family that waits for it."""

import numpy as np

from core.solver.compiler.cache import inline, int64, uint32, uint64
from core.solver.dispatch.decisions import score_of, working_clock
from core.solver.dispatch.heap import remove
from core.solver.dispatch.state import MOST_SCORED, Simulation
from core.solver.graph.loads import first_of_load, in_oven, is_same_family, room_in_load
from core.solver.graph.nodes import Graph
from core.solver.graph.shop import JOIN, Shop, SpecialRules
from core.solver.graph.working_hours import start_of

NOTHING = -1
PATIENCE = 0.5
"""Of a load's length, how much later it may end for one more operation."""


@inline
def next_for_load(
    special: SpecialRules | None, shop: Shop, graph: Graph, run: Simulation, member: int, time: int
) -> tuple[int, int]:
    """Takes one more operation for the load of `member` from its queue, and gives it with its mode."""
    if special is None:
        return int64(NOTHING), int64(NOTHING)
    nodes = graph.nodes
    rule = run.rule[0]
    if not in_oven(special, nodes, member):
        return int64(NOTHING), int64(NOTHING)
    first = first_of_load(nodes, member)
    room = room_in_load(special, nodes, first)
    start = start_of(shop, nodes, first)
    length = nodes[first]["length"]
    now = working_clock(shop, run, time)
    best_server = int64(-1)
    best_at = int64(0)
    best_mode = uint32(0)
    lowest = np.inf
    listed = int64(run.machines[nodes[first]["resource"]]["first_listed"])
    while listed >= 0:
        queue = run.queues[run.servers[listed]["queue"]]
        for at in range(min(queue["size"], MOST_SCORED)):
            node = run.waiting[uint64(queue["first"] + at)]["item"]
            if not is_same_family(special, first, node) or special.events[node]["size"] > room:
                continue
            mode = shop.events[node]["first_mode"] + run.servers[listed]["offset"]
            delay = max(0, run.steps[node]["ready"] - start) + max(0, shop.modes[mode]["length"] - length)
            score = score_of(shop, run, node, now) + rule["waiting"] * delay
            if score < lowest and delay <= PATIENCE * length:
                best_server = listed
                best_at = at
                best_mode = uint32(mode)
                lowest = score
        rule["steps"] += min(queue["size"], MOST_SCORED) // 4
        listed = int64(run.servers[listed]["next"])
    if best_server < 0:
        return int64(NOTHING), int64(NOTHING)
    queue = run.queues[run.servers[best_server]["queue"]]
    node = run.waiting[uint64(queue["first"] + best_at)]["item"]
    queue["size"] = remove(run.waiting[queue["first"] :], queue["size"], best_at)
    nodes[node]["loading"] = JOIN
    return int64(node), int64(best_mode)
