"""When and where AGVs charge. Each always keeps enough to reach a charger, so none runs empty."""

import math

from core.solver.compiler.cache import inline, int64, routine
from core.solver.fleet.routing import drive, drive_time, spend, wait_until
from core.solver.fleet.state import CHARGING, NONE, Fleet
from core.solver.graph.shop import NEVER


@inline
def _time_to_reach(fleet: Fleet, charge: int, wanted: int) -> int:
    manager = fleet.manager[0]
    return int64(math.ceil(max(0, wanted - charge) / manager["capacity"] * manager["charging_time"]))


@routine
def charge_at(fleet: Fleet, vehicle: int, now: int) -> int:
    """Gives the running time that a standing AGV has left at `now`."""
    manager = fleet.manager[0]
    own = fleet.vehicles[vehicle]
    if own["charging"] == NONE:
        return own["charge"]
    if now >= own["free"] + _time_to_reach(fleet, own["charge"], manager["capacity"]):
        return manager["capacity"]
    gained = int64((now - own["free"]) / manager["charging_time"] * manager["capacity"])
    return min(manager["capacity"], own["charge"] + gained)


@routine
def leave_charger(fleet: Fleet, vehicle: int, now: int) -> None:
    """Frees a standing AGV for something else, whether it charges or not."""
    own = fleet.vehicles[vehicle]
    if own["charging"] != NONE:
        own["charge"] = charge_at(fleet, vehicle, now)
        fleet.moves[own["charging"]]["end"] = now
        fleet.moves[own["charging"]]["charge"] = own["charge"]
        fleet.chargers[own["charger"]]["user"] = NONE
    own["charging"] = NONE
    own["charger"] = NONE
    own["free"] = now


@inline
def check_battery(fleet: Fleet, vehicle: int, now: int) -> None:
    """Notes whether a standing AGV is low or has charged enough, and unplugs a full one."""
    manager = fleet.manager[0]
    own = fleet.vehicles[vehicle]
    charge = charge_at(fleet, vehicle, now)
    if own["charger"] != NONE and charge >= manager["recharged"]:
        own["is_low"] = False
    elif charge < manager["low"]:
        own["is_low"] = True
    if own["charger"] != NONE and charge == manager["capacity"]:
        leave_charger(fleet, vehicle, now)


@inline
def _best_charger(fleet: Fleet, vehicle: int) -> int:
    """For a low AGV, the one where it can begin soonest. An idle one takes only a charger that nobody has."""
    manager = fleet.manager[0]
    own = fleet.vehicles[vehicle]
    best = int64(NONE)
    soonest = int64(0)
    for charger in range(len(fleet.chargers)):
        way = drive_time(fleet, own["point"], fleet.chargers[charger]["point"])
        is_taken = False
        queue = int64(0)
        for other in fleet.vehicles:
            if other["charger"] == charger:
                is_taken = True
                if other["is_low"]:
                    queue += _time_to_reach(fleet, other["charge"], manager["recharged"])
        is_worth_it = own["is_low"] or (not is_taken and (way == 0 or own["charge"] < manager["top_up"]))
        if is_worth_it and way <= own["charge"] and (best == NONE or max(way, queue) < soonest):
            best = charger
            soonest = max(way, queue)
    return best


@inline
def _plug_in(fleet: Fleet, vehicle: int, now: int) -> None:
    """Starts charging an AGV that stands at its charger. One that only tops up gives way to a low one."""
    capacity = fleet.manager[0]["capacity"]
    own = fleet.vehicles[vehicle]
    charger = fleet.chargers[own["charger"]]
    if charger["user"] != NONE:
        if not own["is_low"]:
            leave_charger(fleet, vehicle, now)
            return
        if fleet.vehicles[charger["user"]]["is_low"]:
            return
        leave_charger(fleet, charger["user"], now)
    wait_until(fleet, vehicle, now, int64(NONE), False)
    full = now + _time_to_reach(fleet, own["charge"], capacity)
    own["charging"] = spend(fleet, vehicle, int64(CHARGING), full, own["point"], int64(NONE), False)
    fleet.moves[own["charging"]]["charge"] = capacity
    # It can be called away at any time.
    own["free"] = now
    charger["user"] = vehicle


@routine
def charge_if_useful(fleet: Fleet, vehicle: int, now: int) -> None:
    """Sends a standing AGV that has been given no load to a charger, if that is worth it."""
    own = fleet.vehicles[vehicle]
    if own["charger"] == NONE and (own["is_low"] or own["charge"] < fleet.manager[0]["capacity"]):
        own["charger"] = _best_charger(fleet, vehicle)
        if own["charger"] != NONE:
            own["free"] = now
            drive(fleet, vehicle, fleet.chargers[own["charger"]]["point"], False, own["charge"])
    if own["charger"] != NONE and own["charging"] == NONE and own["free"] <= now:
        _plug_in(fleet, vehicle, now)


@inline
def next_change(fleet: Fleet, vehicle: int, now: int) -> int:
    """Gives when an AGV next comes free, has charged enough, or is full."""
    manager = fleet.manager[0]
    own = fleet.vehicles[vehicle]
    if own["free"] > now:
        return own["free"]
    if own["charging"] == NONE:
        return int64(NEVER)
    wanted = manager["recharged"] if own["is_low"] else manager["capacity"]
    return max(now + 1, own["free"] + _time_to_reach(fleet, own["charge"], wanted))
