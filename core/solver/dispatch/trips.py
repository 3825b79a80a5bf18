"""How a job gets to its machine in a simulation. Every trip that is decided goes through `call_vehicle`."""

from core.solver.compiler.cache import inline, int64, routine, uint32
from core.solver.dispatch.state import Simulation
from core.solver.graph.building import fetch, fetch_awaited
from core.solver.graph.nodes import Graph, gap_between, previous_in_job, previous_stop, travel
from core.solver.graph.shop import ANY, NEVER, Shop


@inline
def way_to_machine(shop: Shop, graph: Graph, run: Simulation, node: int) -> int:
    """Gives the travel before a job joins its queue. That is 0, except on a simulated floor with no fleet."""
    if shop.vehicles or not run.rule[0]["is_floor"]:
        return int64(0)
    origin = graph.nodes[previous_stop(shop, node)]["place"]
    return travel(shop, origin, shop.modes[run.steps[node]["mode"]]["machine"])


@inline
def _first_to_answer(shop: Shop, graph: Graph, origin: int, time: int) -> tuple[int, int]:
    """The AGV that is at `origin` first if it is called at `time`, and when."""
    best = int64(shop.machines)
    soonest = NEVER
    for vehicle in range(shop.machines, shop.machines + shop.vehicles):
        last = graph.nodes[graph.spare[vehicle]]
        is_there = max(time, last["end"]) + gap_between(shop, vehicle, last["exit"], origin)
        if is_there < soonest:
            best = vehicle
            soonest = is_there
    return best, soonest


@routine
def call_vehicle(shop: Shop, graph: Graph, run: Simulation, trip: int, goal: int, time: int) -> None:
    """Appends a trip. A plan has its AGV there in good time; on a floor, it sets out when it is called."""
    rule = run.rule[0]
    vehicle = int64(ANY)
    leaves = int64(0)
    if rule["is_floor"]:
        vehicle, leaves = _first_to_answer(shop, graph, graph.nodes[previous_in_job(trip)]["place"], time)
    rule["rank"] = fetch(shop, graph, trip, goal, uint32(vehicle), leaves, rule["rank"])


@inline
def bring(shop: Shop, graph: Graph, run: Simulation, node: int, mode: int, time: int) -> None:
    """Has the fleet carry a job to the machine of `mode`, unless it went there ahead."""
    order = run.orders[shop.events[node]["job"]]
    if shop.vehicles and not order["is_brought"]:
        run.rule[0]["rank"] = fetch_awaited(shop, graph, node, run.rule[0]["rank"])
        call_vehicle(shop, graph, run, previous_in_job(node), uint32(shop.modes[mode]["machine"]), time)
    order["is_brought"] = False
