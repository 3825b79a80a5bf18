"""Takes an AGV to a point by the route that arrives first, given the routes that are booked already.

This is context-aware routing (ter Mors et al. 2010). An AGV waits at a point, where it is in nobody's way, so
the earliest arrival at each point is all that the search needs to keep.
"""

from core.solver.compiler.cache import inline, int64, routine
from core.solver.dispatch.heap import push, remove
from core.solver.fleet.reservations import first_entry, first_free, reserve, reserve_arc
from core.solver.fleet.state import ALONE, BLOCKED, CHARGING, EMPTY, HANDLING, LOADED, NONE, Fleet


@inline
def drive_time(fleet: Fleet, origin: int, goal: int) -> int:
    """Gives the time from one point to another when no other AGV is in the way."""
    if origin == NONE:
        return int64(0)
    return fleet.drives[goal, origin]


@routine
def spend(fleet: Fleet, vehicle: int, kind: int, until: int, goal: int, arc: int, is_loaded: bool) -> int:
    """Records what an AGV does from when it is free until `until`. Gives the row of that move."""
    manager = fleet.manager[0]
    own = fleet.vehicles[vehicle]
    if manager["capacity"] and kind != BLOCKED and kind != CHARGING:
        own["charge"] -= until - own["free"]
    row = min(manager["moves"], len(fleet.moves) - 1)
    manager["moves"] += 1
    move = fleet.moves[row]
    move["vehicle"] = vehicle
    move["kind"] = kind
    move["begin"] = own["free"]
    move["end"] = until
    move["origin"] = own["point"]
    move["goal"] = goal
    move["arc"] = arc
    move["is_loaded"] = is_loaded
    move["charge"] = own["charge"]
    move["trip"] = NONE
    if own["job"] != NONE:
        move["trip"] = fleet.loads[own["job"]]["trip"]
        move["called"] = fleet.loads[own["job"]]["called"]
    own["free"] = until
    own["point"] = goal
    return row


@routine
def wait_until(fleet: Fleet, vehicle: int, time: int, arc: int, is_loaded: bool) -> None:
    """Records that an AGV is blocked, if it is."""
    own = fleet.vehicles[vehicle]
    if time > own["free"]:
        spend(fleet, vehicle, int64(BLOCKED), time, own["point"], arc, is_loaded)


@inline
def _search(fleet: Fleet, origin: int, goal: int, time: int, most_driving: int) -> None:
    """A* over arrival times. It leaves the route in the labels, from the goal backwards."""
    manager = fleet.manager[0]
    manager["searches"] += 1
    start = fleet.labels[origin]
    start["search"] = manager["searches"]
    start["arrival"] = time
    start["driven"] = 0
    start["is_settled"] = False
    size = push(fleet.frontier, int64(0), 0.0, origin)
    while size:
        point = int64(fleet.frontier[0]["item"])
        size = remove(fleet.frontier, size, int64(0))
        here = fleet.labels[point]
        if point == goal:
            return
        if here["is_settled"]:
            continue
        here["is_settled"] = True
        first = fleet.points[point]["first_arc"]
        for arc in range(first, first + fleet.points[point]["arcs"]):
            onward = fleet.arcs[arc]["goal"]
            driven = here["driven"] + fleet.arcs[arc]["time"]
            rest = fleet.drives[goal, onward]
            if driven + rest > most_driving:
                continue
            entered = first_entry(fleet, arc, here["arrival"])
            arrival = entered + fleet.arcs[arc]["time"]
            there = fleet.labels[onward]
            if there["search"] == manager["searches"] and (
                there["is_settled"] or there["arrival"] <= arrival
            ):
                continue
            there["search"] = manager["searches"]
            there["arrival"] = arrival
            there["driven"] = driven
            there["arc"] = arc
            there["entered"] = entered
            there["is_settled"] = False
            size = push(fleet.frontier, size, float(arrival + rest - time), onward)


@routine
def drive(fleet: Fleet, vehicle: int, goal: int, is_loaded: bool, most_driving: int) -> None:
    """Books the route. It may be a detour, but of no more driving than the battery allows."""
    own = fleet.vehicles[vehicle]
    origin = own["point"]
    kind = int64(LOADED if is_loaded else EMPTY)
    if origin in (NONE, goal):
        own["point"] = goal
        return
    if not len(fleet.arcs):
        spend(fleet, vehicle, kind, own["free"] + fleet.drives[goal, origin], goal, int64(NONE), is_loaded)
        return
    _search(fleet, origin, goal, own["free"], most_driving)
    point = goal
    while point != origin:
        before = fleet.arcs[fleet.labels[point]["arc"]]["origin"]
        fleet.labels[before]["onward"] = point
        point = before
    while point != goal:
        point = fleet.labels[point]["onward"]
        label = fleet.labels[point]
        wait_until(fleet, vehicle, label["entered"], label["arc"], is_loaded)
        reserve_arc(fleet, label["arc"], label["entered"])
        spend(fleet, vehicle, kind, label["arrival"], point, label["arc"], is_loaded)


@routine
def handle(fleet: Fleet, vehicle: int, is_loaded: bool) -> None:
    """Loads or unloads where the AGV stands, once the stop is free."""
    own = fleet.vehicles[vehicle]
    length = fleet.manager[0]["handling"]
    begin = own["free"]
    if length:
        stop = fleet.points[own["point"]]["stop"]
        begin = first_free(fleet, stop, int64(ALONE), begin, length)
        reserve(fleet, stop, int64(ALONE), begin, begin + length)
    wait_until(fleet, vehicle, begin, int64(NONE), is_loaded)
    spend(fleet, vehicle, int64(HANDLING), begin + length, own["point"], int64(NONE), is_loaded)
