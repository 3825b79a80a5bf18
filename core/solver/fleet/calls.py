"""Where the simulation meets the fleet: a job asks for an AGV, and its trip is appended once it has one."""

from core.solver.compiler.cache import inline, int64, routine, uint32
from core.solver.dispatch.state import Simulation
from core.solver.fleet.manager import end_turn, request, send_next
from core.solver.fleet.state import FINE, NONE, Fleet
from core.solver.graph.building import NOT_FETCHED, fetch, has_only_trip_home
from core.solver.graph.nodes import Graph, previous_in_job, route_trip
from core.solver.graph.shop import MARKER, NEVER, TRIP, Shop, SpecialRules


@inline
def holds_back(fleet: Fleet | None, shop: Shop, graph: Graph, run: Simulation, job: int, time: int) -> bool:
    """Whether a job is a raw part that has not been called off, or waits for a job that is not home yet."""
    if fleet is None:
        return False
    order = run.orders[job]
    if _awaits_trip_home(shop, graph, order["next"], time):
        order["is_blocked"] = True
        return True
    call_off = fleet.call_offs[job]
    is_held: bool = call_off["starts"] > fleet.machines[call_off["machine"]]["starts"]
    call_off["is_held"] = is_held
    return is_held


@inline
def _awaits_trip_home(shop: Shop, graph: Graph, node: int, time: int) -> bool:
    """A plan fetches a job that only has to go home when another needs it. On call it takes its turn."""
    if not len(shop.links) or shop.events[node]["kind"] == MARKER:
        return False
    constraints = shop.side_constraints[node]
    for link in shop.links[
        shop.side_constraints[previous_in_job(node)]["first_awaited"] : constraints["first_awaited"]
        + constraints["awaited"]
    ]:
        end = graph.nodes[link["last"]]["end"]
        if has_only_trip_home(shop, shop.events[link["last"]]["job"]) and (end == NOT_FETCHED or end > time):
            return True
    return False


@inline
def note_start(fleet: Fleet, machine: int) -> None:
    """Counts an operation that begins."""
    fleet.machines[machine]["starts"] += 1


@inline
def next_called_off(fleet: Fleet, machine: int) -> int:
    """Gives a raw part that was held back and that the machine now calls for, or NONE."""
    own = fleet.machines[machine]
    while own["first_raw"] != NONE and fleet.call_offs[own["first_raw"]]["starts"] <= own["starts"]:
        job = int64(own["first_raw"])
        own["first_raw"] = fleet.call_offs[job]["next"]
        if fleet.call_offs[job]["is_held"]:
            return job
    return int64(NONE)


@inline
def _rounds(special: SpecialRules | None, trip: int) -> int:
    if special is None:
        return int64(1)
    return int64(special.events[trip]["rounds"])


@inline
def takes_load(fleet: Fleet | None, shop: Shop, graph: Graph, run: Simulation, job: int, time: int) -> bool:
    """Whether a job that is ready needs a trip. If so, it now waits for an AGV."""
    if fleet is None:
        return False
    node = run.orders[job]["next"]
    trip = previous_in_job(node)
    if shop.events[trip]["kind"] != TRIP or run.orders[job]["is_brought"]:
        return False
    goal = int64(graph.nodes[node]["place"])
    if shop.events[node]["kind"] != MARKER:
        goal = int64(shop.modes[run.steps[node]["mode"]]["machine"])
    if not route_trip(shop, graph.nodes, trip, goal):
        return False
    load = fleet.loads[job]
    load["trip"] = trip
    load["origin"] = graph.nodes[trip]["entry"]
    load["goal"] = goal
    load["rounds"] = _rounds(shop.special_rules, uint32(trip))
    request(fleet, job, time)
    return True


@inline
def has_turn(fleet: Fleet, run: Simulation) -> bool:
    """Whether the manager acts next. It does so after the jobs and machines of the same tick."""
    manager = fleet.manager[0]
    if run.rule[0]["agenda"]:
        return manager["next_turn"] < int64(run.agenda[0]["key"]) * FINE
    return manager["waiting"] + manager["shuttling"] > 0 and manager["next_turn"] < NEVER


@routine
def deliver_next(fleet: Fleet, shop: Shop, graph: Graph, run: Simulation) -> int:
    """Sends one AGV, or else ends the turn. Gives the job whose arrival is now known, or NONE."""
    job = send_next(fleet)
    if job == NONE:
        end_turn(fleet)
        return job
    load = fleet.loads[job]
    if load["rounds"]:
        return int64(NONE)
    rule = run.rule[0]
    trip = uint32(load["trip"])
    run.orders[job]["is_brought"] = True
    # In the graph a trip keeps its planned length, so it is put where it ends on time.
    leaves = (load["delivered"] + FINE // 2) // FINE - graph.nodes[trip]["length"]
    vehicle = uint32(shop.machines + load["vehicle"])
    rule["rank"] = fetch(shop, graph, trip, uint32(load["goal"]), vehicle, leaves, rule["rank"])
    return job
