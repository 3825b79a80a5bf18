"""Runs the shop in time order. A job waits in its queue, and gets a machine only when one comes free.

The clock only decides what is appended next. The graph times it, so every rule holds whatever is decided.
It serves dispatching, and with `is_floor` the floor simulator.
"""

from core.solver.compiler.cache import inline, int64, kernel, routine, uint32, uint64
from core.solver.dispatch.decisions import best_mode, most_urgent, next_working, queue_key
from core.solver.dispatch.heap import push, remove
from core.solver.dispatch.oven_loads import next_for_load
from core.solver.dispatch.state import Simulation
from core.solver.dispatch.tool_changes import change_spared
from core.solver.dispatch.trips import bring, note_needed, send_home, way_to_machine
from core.solver.fleet.calls import (
    deliver_next,
    has_turn,
    holds_back,
    next_called_off,
    note_start,
    takes_load,
)
from core.solver.fleet.state import FINE, NONE, Fleet
from core.solver.graph.building import (
    begin_plan,
    end_plan,
    fetch_home,
    has_only_trip_home,
    is_released,
    links_out_of,
    place_step,
    release_waiting,
)
from core.solver.graph.calendars import done_by
from core.solver.graph.nodes import (
    Graph,
    completion,
    gap_between,
    next_in_job,
    next_stop,
    previous_in_job,
    previous_stop,
)
from core.solver.graph.overlap import head_start
from core.solver.graph.queues import soonest_worker
from core.solver.graph.shop import MARKER, NEVER, OPERATION, TRIP, Records, Shop, SpecialRules

MACHINE_TURN = 0.5
"""Added to a machine's time on the agenda, so that it chooses after the jobs of that tick have arrived."""


@routine
def _plan_event(run: Simulation, time: float, item: int) -> None:
    run.rule[0]["agenda"] = push(run.agenda, run.rule[0]["agenda"], time, item)


@inline
def _call_machine(run: Simulation, machine: int, time: int) -> None:
    run.machines[machine]["is_idle"] = False
    _plan_event(run, time + MACHINE_TURN, int64(len(run.orders) + machine))


@routine
def _wake_one(shop: Shop, run: Simulation, queue: int, time: int) -> None:
    """Calls the queue's idle machine that works soonest, if it has one."""
    own = run.queues[queue]
    if own["all_are_called"]:
        return
    best = int64(-1)
    soonest = NEVER
    known = int64(-1)
    for server in run.servers[own["first_server"] : own["first_server"] + own["servers"]]:
        machine = server["machine"]
        if run.machines[machine]["is_idle"]:
            calendar = int64(shop.resources[machine]["stretches"])
            works = soonest if calendar == known else next_working(shop, machine, time)
            if works < soonest:
                best = int64(machine)
                soonest = works
            known = calendar
            if soonest == time:
                break
    if best >= 0:
        _call_machine(run, best, max(time, soonest - run.rule[0]["notice"]))
    else:
        # No machine falls idle again until the queue is empty.
        own["all_are_called"] = True


@inline
def _overlap(special: SpecialRules | None, shop: Shop, nodes: Records, node: int) -> int:
    """About how long before the step before it ends an operation can start, and never wait for pieces."""
    if special is None:
        return int64(0)
    mode = shop.events[node]["first_mode"]
    return min(
        head_start(special, shop, nodes, node), shop.modes[mode]["length"] - special.modes[mode]["tail"]
    )


@routine
def _announce(shop: Shop, graph: Graph, run: Simulation, job: int, time: int) -> None:
    """Puts on the agenda when the job is ready for its next operation, or to go home."""
    order = run.orders[job]
    nodes = graph.nodes
    node = order["next"]
    if shop.events[node]["kind"] == MARKER:
        last = previous_in_job(node)
        ready = nodes[previous_in_job(last)]["end"] + nodes[last]["lag"] if shop.vehicles else 0
        _plan_event(run, float(max(time, ready)), job)
        return
    order["is_blocked"] = not is_released(graph, node)
    if order["is_blocked"]:
        return
    stop = previous_stop(shop, node)
    ready = (
        nodes[stop]["end"]
        + shop.events[next_in_job(stop)]["wait"]
        - _overlap(shop.special_rules, shop, nodes, node)
    )
    ready = max(ready, shop.events[node]["earliest"])
    if len(shop.links):
        first = shop.side_constraints[next_in_job(stop)]["first_awaited"]
        constraints = shop.side_constraints[node]
        for link in shop.links[first : constraints["first_awaited"] + constraints["awaited"]]:
            ready = max(ready, completion(nodes, next_in_job(link["last"])))
    run.steps[node]["ready"] = ready
    joins_queue = ready + way_to_machine(shop, graph, run, node) - run.rule[0]["foresight"]
    _plan_event(run, float(max(time, joins_queue)), job)


@inline
def _announce_waiting(shop: Shop, graph: Graph, run: Simulation, job: int, time: int) -> None:
    """Announces the jobs that were blocked by this one."""
    first, end = links_out_of(shop, job)
    for link in shop.links[first:end]:
        other = int64(shop.events[link["node"]]["job"])
        if run.orders[other]["is_blocked"]:
            _announce(shop, graph, run, other, time)


@inline
def _call_off(fleet: Fleet | None, graph: Graph, run: Simulation, node: int, time: int) -> None:
    """Call when an operation begins. The raw parts that are now next for its machine leave the stores."""
    if fleet is None:
        return
    machine = int64(graph.nodes[node]["place"])
    note_start(fleet, machine)
    job = next_called_off(fleet, machine)
    while job != NONE:
        _plan_event(run, float(time), job)
        job = next_called_off(fleet, machine)


@inline
def _fleet_acts(fleet: Fleet | None, shop: Shop, graph: Graph, run: Simulation) -> bool:
    """Lets the fleet manager take a step, if that comes before the agenda's next event."""
    if fleet is None:
        return False
    if not has_turn(fleet, run):
        return False
    job = deliver_next(fleet, shop, graph, run)
    if job != NONE:
        now = (fleet.manager[0]["next_turn"] + FINE - 1) // FINE
        _plan_event(run, float(max(now, graph.nodes[fleet.loads[job]["trip"]]["end"])), job)
    return True


@inline
def _not_before(shop: Shop, graph: Graph, run: Simulation, mode: int, time: int) -> int:
    """A plan sets a machine up ahead of its job. A floor does so only once it has taken the job."""
    if not run.rule[0]["is_floor"]:
        return int64(0)
    resource = shop.modes[mode]["resource"]
    if resource >= shop.unoccupied:
        return time
    setup = gap_between(
        shop, resource, graph.nodes[graph.spare[resource]]["exit"], shop.modes[mode]["family"]
    )
    return done_by(shop, resource, time, setup)


@routine
def _start(shop: Shop, graph: Graph, run: Simulation, node: int, mode: int, time: int) -> None:
    """Starts an operation, and in an oven as many others as suit its load.

    Their jobs go on once the load is whole.
    """
    rule = run.rule[0]
    first_rank = rule["rank"]
    not_before = _not_before(shop, graph, run, mode, time)
    step = int64(node), int64(mode)
    while step[0] >= 0:
        operation = uint32(step[0])
        own_mode = uint32(step[1])
        bring(shop, graph, run, operation, own_mode, time)
        rule["rank"] = place_step(shop, graph, operation, own_mode, not_before, rule["rank"])
        note_needed(shop, graph, run, operation)
        step = next_for_load(shop.special_rules, shop, graph, run, operation, time)
    for event in graph.order[first_rank : rule["rank"]]:
        if shop.events[event]["kind"] == OPERATION:
            _call_off(run.fleet, graph, run, event, time)
            job = int64(shop.events[event]["job"])
            run.orders[job]["next"] = next_stop(shop, event)
            _announce(shop, graph, run, job, time)


@inline
def _goes_ahead(shop: Shop, run: Simulation, job: int) -> bool:
    """On a floor, an AGV takes a job to its only machine at once. Other jobs wait until a machine calls."""
    if not (run.rule[0]["is_floor"] and shop.vehicles) or run.orders[job]["is_brought"]:
        return False
    return run.queues[run.steps[run.orders[job]["next"]]["queue"]]["servers"] == 1


@inline
def _job_arrives(shop: Shop, graph: Graph, run: Simulation, job: int, time: int) -> None:
    rule = run.rule[0]
    node = run.orders[job]["next"]
    if holds_back(run.fleet, shop, graph, run, job, time):
        return
    if takes_load(run.fleet, shop, graph, run, job, time):
        return
    if has_only_trip_home(shop, job):
        rule["rank"] = fetch_home(shop, graph, previous_in_job(node), rule["rank"])
        _announce_waiting(shop, graph, run, job, time)
    elif shop.events[node]["kind"] == MARKER:
        if shop.events[previous_in_job(node)]["kind"] == TRIP and not run.orders[job]["is_brought"]:
            send_home(shop, graph, run, job, time)
        release_waiting(shop, graph, job)
        _announce_waiting(shop, graph, run, job, time)
    elif _goes_ahead(shop, run, job):
        bring(shop, graph, run, node, run.steps[node]["mode"], time)
        run.orders[job]["is_brought"] = True
        has_arrived = graph.nodes[previous_in_job(node)]["end"] - _overlap(
            shop.special_rules, shop, graph.nodes, node
        )
        _plan_event(run, float(max(time, has_arrived)), job)
    elif not run.steps[node]["is_queued"]:
        mode = best_mode(shop, graph, run, node, int64(run.steps[node]["mode"]), time)[0]
        _start(shop, graph, run, node, mode, time)
    else:
        number = int64(run.steps[node]["queue"])
        queue = run.queues[number]
        queue["size"] = push(run.waiting[queue["first"] :], queue["size"], queue_key(shop, run, node), node)
        if queue["size"] == 1:
            queue["all_are_called"] = False
            # The queue was empty, so its machines may have taken it off their lists.
            for at in range(queue["first_server"], queue["first_server"] + queue["servers"]):
                server = run.servers[at]
                if not server["is_listed"]:
                    machine = run.machines[server["machine"]]
                    server["is_listed"] = True
                    server["next"] = machine["first_listed"]
                    machine["first_listed"] = at
        _wake_one(shop, run, number, time)


@inline
def _machine_chooses(shop: Shop, graph: Graph, run: Simulation, machine: int, time: int) -> None:
    rule = run.rule[0]
    free = next_working(shop, machine, max(time, graph.nodes[graph.spare[machine]]["end"]))
    if free - rule["notice"] > time:
        _call_machine(run, machine, free - rule["notice"])
    else:
        server, at, score = most_urgent(shop, graph, run, machine, time)
        if server < 0:
            run.machines[machine]["is_idle"] = True
            return
        queue = run.queues[run.servers[server]["queue"]]
        node = run.waiting[uint64(queue["first"] + at)]["item"]
        own = int64(shop.events[node]["first_mode"] + run.servers[server]["offset"])
        mode, start = best_mode(shop, graph, run, node, own, time)
        staffed = int64(0)
        if shop.modes[mode]["tended"] > change_spared(shop.special_rules, shop, graph, node, uint32(mode)):
            staffed = soonest_worker(shop, graph, uint32(mode), start)[1]
        if staffed > start and staffed - rule["notice"] > time:
            # It chooses again when the worker comes free, and before machines with less urgent jobs.
            turn = MACHINE_TURN + 0.4 * score / (10 + abs(score))
            _plan_event(run, staffed - rule["notice"] + turn, int64(len(run.orders) + machine))
            return
        queue["size"] = remove(run.waiting[queue["first"] :], queue["size"], at)
        _start(shop, graph, run, node, mode, time)
        _call_machine(run, machine, max(time, graph.nodes[graph.spare[machine]]["end"] - rule["notice"]))
    listed = int64(run.machines[machine]["first_listed"])
    looked_at = 0
    while listed >= 0 and looked_at < 8:
        if run.queues[run.servers[listed]["queue"]]["size"]:
            _wake_one(shop, run, int64(run.servers[listed]["queue"]), time)
        listed = int64(run.servers[listed]["next"])
        looked_at = looked_at + 1


@kernel
def simulate(shop: Shop, graph: Graph, run: Simulation) -> tuple[int, float, int]:
    """Dispatches the whole shop, leaves the plan in the graph, and gives its cost."""
    rule = run.rule[0]
    rule["agenda"] = rule["steps"] = 0
    rule["rank"] = rule["head"]
    if not rule["head"]:
        begin_plan(shop, graph)
    for machine in run.machines:
        machine["first_listed"] = -1
        machine["is_idle"] = True
    for server in run.servers:
        server["is_listed"] = False
    for job in range(len(shop.jobs)):
        order = run.orders[job]
        order["is_brought"] = False
        if not rule["head"]:
            order["next"] = next_stop(shop, shop.jobs[job]["source"])
            order["is_built"] = next_in_job(shop.jobs[job]["source"]) == shop.jobs[job]["sink"]
        if not order["is_built"]:
            _announce(shop, graph, run, int64(job), int64(0))
    while True:
        if _fleet_acts(run.fleet, shop, graph, run):
            continue
        if not rule["agenda"]:
            break
        time = int64(run.agenda[0]["key"])
        item = int64(run.agenda[0]["item"])
        rule["agenda"] = remove(run.agenda, rule["agenda"], int64(0))
        rule["steps"] += 8
        if item < len(run.orders):
            _job_arrives(shop, graph, run, item, time)
        else:
            _machine_chooses(shop, graph, run, item - len(run.orders), time)
    return end_plan(shop, graph, rule["rank"])
