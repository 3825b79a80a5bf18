"""Simulated annealing on the graph of operations and trips, for every rule and both objectives."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.solver.compiler.cache import inline, int64, kernel, routine
from core.solver.graph.loads import gather_loads
from core.solver.graph.nodes import Graph, along_job, completion, next_in_job, previous_in_job, remember
from core.solver.graph.random import Rng, below, exponential, other_than, uniform
from core.solver.graph.shop import NEVER, TRIP, Records, Shop
from core.solver.graph.timing import cost_of
from core.solver.graph.working_hours import start_of
from core.solver.local.annealing_state import LONGEST_RUN, Annealing
from core.solver.local.booking_moves import has_bookings, move_bookings
from core.solver.local.energy import added_difference, added_usage_cost, energy_of
from core.solver.local.gradients import first_estimate, note_ends, time_changes, update_gradients
from core.solver.local.joint_moves import draws_joint_move, move_jointly
from core.solver.local.paths import last_sink, trace_path, update_tails
from core.solver.local.reinsertion import KEEP_MACHINE, mode_on, neighbour_operation, reinsert, with_trips
from core.solver.local.reordering import sort_by_end
from core.solver.local.route_moves import relabel, swap_between_routes, swap_in_route
from core.solver.local.tool_changes import changes_added, restore_tools
from core.solver.local.trial import end_trial, put_in_order, time_span

SORT_INTERVAL = 32
PATH_LIFE = 64


@routine
def _draw_path_end(shop: Shop, nodes: Records, rng: Rng) -> int:
    """Draws the node after a missed pin, or else a late job's sink, or else the last job's."""
    chosen = last_sink(shop.jobs, nodes, rng)
    count = 0
    for node in shop.pinned:
        if start_of(shop, nodes, node) > shop.events[node]["pin"]:
            count += 1
            if not below(rng, count):
                chosen = next_in_job(node)
    if count or not shop.counts_tardiness:
        return chosen
    weight = 0.0
    for job in shop.jobs:
        if completion(nodes, job["sink"]) > job["due"]:
            weight += job["weight"]
            if uniform(rng) * weight < job["weight"]:
                chosen = job["sink"]
    return chosen


@inline
def _propose_reinsertion(shop: Shop, graph: Graph, annealing: Annealing, node: int) -> bool:
    state = annealing.state[0]
    rng = annealing.rng
    event = shop.events[node]
    first = last = seed = int64(node)
    machine = KEEP_MACHINE
    job = shop.jobs[event["job"]]
    shift = int64(state["reach"] * (exponential(rng) - 2 * exponential(rng)))
    was = annealing.earlier[node]
    own = graph.nodes[node]
    if was["weight"] and uniform(rng) < state["returns"]:
        if was["before"] == own["before"] and was["mode"] == own["mode"]:
            return False
        machine = int64(shop.modes[was["mode"]]["machine"])
        shift = was["end"] - own["end"]
        first, last = with_trips(shop, first, last)
    elif draws_joint_move(shop.special_rules, shop, graph.nodes, node, rng):
        return move_jointly(shop.special_rules, shop, graph, annealing, node, shift)
    elif has_bookings(shop, graph.nodes, node) and uniform(rng) < state["booking_moves"]:
        return move_bookings(shop, graph, annealing, node)
    elif event["mode_count"] > 1 and uniform(rng) < state["machine_moves"]:
        mode = other_than(rng, event["first_mode"], event["mode_count"], own["mode"])
        machine = int64(shop.modes[mode]["machine"])
        if uniform(rng) < state["pair_moves"]:
            other = neighbour_operation(shop, node, below(rng, 2) == 0)
            first = min(first, other)
            last = max(last, other)
        first, last = with_trips(shop, first, last)
    elif graph.nodes[node]["resource"] >= shop.unoccupied and not len(shop.side_constraints):
        return False
    elif uniform(rng) < state["run_moves"]:
        extent = 1 + below(rng, 1 + below(rng, LONGEST_RUN))
        first = max(int64(next_in_job(job["source"])), along_job(seed, -below(rng, extent + 1)))
        last = min(int64(previous_in_job(job["sink"])), along_job(first, extent))
    left = int64(own["place"])
    if not reinsert(shop, graph, annealing, (first, last, seed), machine, shift):
        return False
    # On a busy machine there is room only if a new neighbour leaves for the old one.
    if machine == KEEP_MACHINE or uniform(rng) >= state["swap_moves"]:
        return True
    other = int64(own["after"] if below(rng, 2) else own["before"])
    if other >= shop.anchors or machine == left or mode_on(shop, other, left) < 0:
        return True
    first, last = with_trips(shop, other, other)
    return reinsert(shop, graph, annealing, (first, last, other), left, shift)


@inline
def _is_best(shop: Shop, state: Any, cost: tuple[int, float, int]) -> bool:
    """Whether this plan beats the best.

    Changes add their price to the objective, and else only break ties.
    """
    charge = state["price"] * (state["difference"] - state["best_difference"])
    tardiness = cost[1]
    makespan = float(cost[2])
    if shop.counts_tardiness:
        tardiness += charge
    else:
        makespan += charge
    best = (
        state["best_missed"],
        state["best_tardiness"],
        float(state["best_makespan"]),
        state["best_difference"],
    )
    return (cost[0], tardiness, makespan, state["difference"]) < best


@kernel
def anneal(shop: Shop, graph: Graph, annealing: Annealing, work: int, stop: NDArray[np.bool_]) -> None:
    """Anneals the plan in the graph for about so many nanoseconds' worth of work."""
    nodes = graph.nodes
    order = graph.order
    trial = annealing.trial
    rng = annealing.rng
    state = annealing.state[0]
    log = trial.log[0]
    cost = cost_of(shop, nodes)
    energy = energy_of(shop, nodes, state, cost)
    steps = 0
    path_age = PATH_LIFE
    moved = len(order) - 1
    is_new = True
    while True:
        is_over = work <= 0 or stop[0]
        if moved >= 0 and (state["accepted"] % state["refresh"] == 0 or is_over or is_new):
            if _is_best(shop, state, cost):
                state["best_missed"], state["best_tardiness"], state["best_makespan"] = cost
                state["best_difference"] = state["difference"]
                remember(shop, graph, annealing.best)
                gather_loads(shop.special_rules, nodes, order, annealing.best)
            if state["by_tails"]:
                update_tails(nodes, order, moved)
                log["steps"] += moved
            else:
                update_gradients(shop, graph, annealing.gradients, state, cost[2])
                log["steps"] += (4 if shop.has_calendars else 2) * len(order)
        if moved >= 0:
            if state["accepted"] % SORT_INTERVAL == 0:
                sort_by_end(shop.side_constraints, nodes, order)
                for rank in range(len(order)):
                    trial.order[rank] = order[rank]
            state["accepted"] += 1
            path_age = path_age + PATH_LIFE // 4
            moved = -1
            is_new = False
        if is_over:
            return
        if path_age >= PATH_LIFE:
            last = previous_in_job(_draw_path_end(shop, nodes, rng))
            steps = trace_path(shop, nodes, last, int64(0), rng, annealing.path)
            done = 4 * (log["steps"] + steps + 2 * len(shop.jobs)) + 100 * PATH_LIFE
            work = work - done
            path_age = 0
            log["steps"] = 0
            state["temperature"] *= np.exp(state["cooling"] * done)
        path_age += 1

        allowance = state["temperature"] * exponential(rng)
        is_critical = steps > 0 and uniform(rng) < state["critical"]
        node = annealing.path[below(rng, steps)] if is_critical else order[below(rng, len(order))]
        screen = state["screening"] * allowance
        state["driving"] = int64(min(screen / (state["driving_weight"] + 1e-9), NEVER))
        state["makespan"] = cost[2] + int64(allowance * 2) if state["by_tails"] else NEVER
        on_route = shop.events[node]["kind"] == TRIP and nodes[node]["resource"] != shop.unoccupied
        swapped = False
        if on_route and uniform(rng) < state["route_moves"]:
            swapped = shop.vehicles > 1 and below(rng, 3) > 0
            if swapped:
                changed = swap_between_routes(shop, graph, trial, node, state, rng)
            else:
                changed = swap_in_route(shop, nodes, trial, node, state, rng)
            if not changed:
                continue
        else:
            changed = _propose_reinsertion(shop, graph, annealing, node)
        log["steps"] += 8 * log["touched"]

        tool_changes = changes_added(shop.special_rules, shop, nodes, trial) if changed else 0
        added = added_usage_cost(shop, nodes, state, trial) + state["change_weight"] * tool_changes
        keep = changed and added <= screen
        difference = added_difference(shop, nodes, annealing.earlier, trial) if state["steadiness"] else 0.0
        if state["counts_changes"]:
            difference += tool_changes
        added += state["steadiness"] * difference
        if keep and state["margin"] < NEVER:
            keep = (
                first_estimate(shop, graph, trial, annealing.gradients) + added <= allowance + state["margin"]
            )
        keep = keep and put_in_order(shop, graph, trial)
        if keep and state["by_tails"]:
            keep = time_span(nodes, order, trial, cost[2] + int64(np.floor(allowance - added)))
        elif keep:
            keep = time_changes(shop, graph, trial, annealing.gradients, allowance - added)
        if keep:
            new_cost = cost_of(shop, nodes)
            new_energy = energy_of(shop, nodes, state, new_cost)
            log["steps"] += len(shop.jobs) + 8 * len(shop.pinned)
            keep = new_energy + added <= energy + allowance
            if keep:
                cost = new_cost
                energy = new_energy
                moved = log["last"]
                state["difference"] += difference
                if not state["by_tails"]:
                    note_ends(nodes, trial, annealing.gradients)
                if swapped:
                    relabel(shop, nodes)
        if not keep:
            restore_tools(shop.special_rules, shop, nodes, trial)
        end_trial(graph, trial, keep)
