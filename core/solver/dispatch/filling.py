"""Fills the load that an oven has begun, with the most urgent work of its family that waits for it."""

import numpy as np

from core.solver.compiler.cache import inline, int64, uint32, uint64
from core.solver.dispatch.calling import bring
from core.solver.dispatch.choosing import score_of, working_clock
from core.solver.dispatch.heap import remove
from core.solver.dispatch.state import MOST_SCORED, Simulation
from core.solver.graph.building import place_step
from core.solver.graph.loads import first_of_load, is_same_family, room_in_load
from core.solver.graph.nodes import Graph
from core.solver.graph.running import start_of
from core.solver.graph.shop import JOIN, Extras, Shop

PATIENCE = 0.5
"""Of a load's length, how much later it may end for one more operation."""


@inline
def add_to_load(extras: Extras, shop: Shop, graph: Graph, run: Simulation, member: int, time: int) -> int:
    """Appends one more operation for the load of `member`, and gives it; or -1 if none suits."""
    nodes, rule = graph.nodes, run.rule[0]
    first = first_of_load(nodes, member)
    room, start, length = (
        room_in_load(extras, nodes, first),
        start_of(shop, nodes, first),
        nodes[first]["length"],
    )
    now = working_clock(shop, run, time)
    best_server, best_at, best_choice, lowest = int64(-1), int64(0), uint32(0), np.inf
    listed = int64(run.machines[nodes[first]["resource"]]["first_listed"])
    while listed >= 0:
        queue = run.queues[run.servers[listed]["queue"]]
        for at in range(min(queue["size"], MOST_SCORED)):
            node = run.waiting[uint64(queue["first"] + at)]["item"]
            if not is_same_family(extras, first, node) or extras.events[node]["size"] > room:
                continue
            choice = shop.events[node]["first_choice"] + run.servers[listed]["offset"]
            delay = max(0, run.steps[node]["ready"] - start) + max(0, shop.choices[choice]["length"] - length)
            score = score_of(shop, run, node, now) + rule["waiting"] * delay
            if score < lowest and delay <= PATIENCE * length:
                best_server, best_at, best_choice, lowest = listed, at, uint32(choice), score
        rule["steps"] += min(queue["size"], MOST_SCORED) // 4
        listed = int64(run.servers[listed]["next"])
    if best_server < 0:
        return int64(-1)
    queue = run.queues[run.servers[best_server]["queue"]]
    node = run.waiting[uint64(queue["first"] + best_at)]["item"]
    queue["size"] = remove(run.waiting[queue["first"] :], queue["size"], best_at)
    nodes[node]["loading"] = JOIN
    bring(shop, graph, run, node, best_choice, time)
    rule["rank"] = place_step(shop, graph, node, best_choice, int64(0), rule["rank"])
    return int64(node)
