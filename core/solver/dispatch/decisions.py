"""A simulation's two decisions: which job a free machine takes, and which machine a job would rather have."""

import numpy as np

from core.solver.compiler.cache import inline, int64, uint32, uint64
from core.solver.dispatch.state import MOST_MACHINES_WEIGHED, MOST_SCORED, Simulation
from core.solver.dispatch.tool_changes import change_spared, with_change
from core.solver.graph.calendars import done_by, worked
from core.solver.graph.nodes import Graph, gap_between, previous_stop, travel
from core.solver.graph.queues import soonest_copy
from core.solver.graph.shop import Shop


@inline
def next_working(shop: Shop, resource: int, time: int) -> int:
    """Gives the first time from `time` on at which the resource works."""
    return done_by(shop, resource, time, int64(1)) - 1


@inline
def queue_key(shop: Shop, run: Simulation, node: int) -> float:
    """Gives an operation's key in its queue's heap.

    The key, less the slack weight times the present, is a lower bound on the score. So most of a queue needs
    no scoring.
    """
    step = run.steps[node]
    order = run.orders[shop.events[node]["job"]]
    return step["base"] + order["bias"] + run.rule[0]["slack"] * (step["latest"] + order["shift"])


@inline
def working_clock(shop: Shop, run: Simulation, time: int) -> int:
    """Converts a time to the working time of most machines, in which slack is counted."""
    clock = shop.resources[run.rule[0]["clock"]]
    return worked(shop.spans, clock, time) if clock["has_calendar"] else time


@inline
def score_of(shop: Shop, run: Simulation, node: int, now: int) -> float:
    """Scores a waiting operation: the lower, the more urgent. `now` is by the `working_clock`."""
    step = run.steps[node]
    order = run.orders[shop.events[node]["job"]]
    slack = max(0.0, step["latest"] + order["shift"] - now)
    return step["base"] + order["bias"] + run.rule[0]["slack"] * slack


@inline
def most_urgent(shop: Shop, graph: Graph, run: Simulation, machine: int, time: int) -> tuple[int, int, float]:
    """Finds the machine's next job.

    Gives the server of its queue, or -1, its place in that queue, and its score.
    """
    rule = run.rule[0]
    last = graph.nodes[graph.spare[machine]]
    now = working_clock(shop, run, time)
    best = int64(-1)
    best_at = int64(0)
    lowest = np.inf
    scored = 0
    before = int64(-1)
    listed = int64(run.machines[machine]["first_listed"])
    while listed >= 0 and scored < MOST_SCORED:
        server = run.servers[listed]
        queue = run.queues[server["queue"]]
        if not queue["size"]:
            server["is_listed"] = False
            if before < 0:
                run.machines[machine]["first_listed"] = server["next"]
            else:
                run.servers[before]["next"] = server["next"]
        else:
            before = listed
        run.stack[0] = 0
        depth = 1 if queue["size"] else 0
        while depth and scored < MOST_SCORED:
            depth -= 1
            at = int64(run.stack[depth])
            entry = run.waiting[uint64(queue["first"] + at)]
            if entry["key"] - rule["slack"] * now >= lowest:
                continue
            for child in (2 * at + 2, 2 * at + 1):
                if child < queue["size"]:
                    run.stack[depth] = child
                    depth += 1
            node = entry["item"]
            scored = scored + 1
            step = run.steps[node]
            event = shop.events[node]
            score = score_of(shop, run, node, now)
            way = int64(0)
            if not rule["is_floor"]:
                way = travel(shop, graph.nodes[previous_stop(shop, node)]["place"], machine)
            score += rule["distance"] * way
            if score >= lowest:
                continue
            mode = uint32(event["first_mode"] + server["offset"])
            chosen = shop.modes[mode]
            setup = gap_between(shop, machine, last["exit"], chosen["family"])
            start = step["ready"] + way
            if len(shop.side_constraints) and shop.side_constraints[node]["copies"]:
                start = soonest_copy(shop, graph, node, start, chosen["length"])[1]
            start, change = with_change(shop.special_rules, shop, graph, node, mode, max(start, time))
            waiting = max(0, start - max(time, last["end"]) - setup)
            score += rule["setup"] * (setup + change) + rule["waiting"] * waiting
            if setup or change:
                score += rule["any_setup"]
            if score < lowest:
                best = listed
                best_at = at
                lowest = score
        listed = int64(server["next"])
    rule["steps"] += scored
    return best, best_at, lowest


@inline
def best_mode(shop: Shop, graph: Graph, run: Simulation, node: int, first: int, time: int) -> tuple[int, int]:
    """Gives the operation's mode that ends soonest, all costs counted, and its start. `first` wins ties.

    On a floor, nobody weighs the machines: it is `first`.
    """
    rule = run.rule[0]
    event = shop.events[node]
    nodes = graph.nodes
    origin = nodes[previous_stop(shop, node)]["place"]
    ready = run.steps[node]["ready"]
    best = first
    best_start = int64(0)
    lowest = np.inf
    count = int64(event["mode_count"])
    tries = count
    if rule["is_floor"]:
        tries = int64(1)
    elif run.steps[node]["is_queued"]:
        tries = min(count, MOST_MACHINES_WEIGHED)
    for turn in range(tries):
        mode = first + turn
        if mode >= event["first_mode"] + count:
            mode -= count
        chosen = shop.modes[uint64(mode)]
        resource = chosen["resource"]
        trip = travel(shop, origin, chosen["machine"])
        start = max(time, ready + trip)
        setup = int64(0)
        if resource < shop.unoccupied:
            last = nodes[graph.spare[resource]]
            setup = gap_between(shop, resource, last["exit"], chosen["family"])
            start = max(start, last["end"] + setup)
        start, change = with_change(shop.special_rules, shop, graph, node, uint32(mode), start)
        cost = rule["price"] * chosen["price"] + rule["changeover"] * (setup + change) + rule["travel"] * trip
        cost -= change_spared(shop.special_rules, shop, graph, node, uint32(mode))
        if start + chosen["length"] + cost < lowest:
            start = next_working(shop, resource, start)
            if start + chosen["length"] + cost < lowest:
                best = mode
                best_start = start
                lowest = start + chosen["length"] + cost
    rule["steps"] += tries // 2
    return best, best_start
