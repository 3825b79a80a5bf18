"""The fleet manager: the nearest free AGV takes the most urgent load."""

from core.solver.compiler.cache import inline, int64, routine
from core.solver.dispatch.heap import push, remove
from core.solver.fleet.charging import charge_at, charge_if_useful, check_battery, leave_charger, next_change
from core.solver.fleet.routing import drive, drive_time, handle
from core.solver.fleet.state import FINE, NONE, Fleet
from core.solver.graph.shop import NEVER


@routine
def request(fleet: Fleet, job: int, time: int) -> None:
    """Adds the job's load to those that wait. `time` is in ticks."""
    manager = fleet.manager[0]
    load = fleet.loads[job]
    load["called"] = time * FINE
    manager["waiting"] = push(fleet.waiting, manager["waiting"], fleet.urgency[load["trip"]], job)
    manager["next_turn"] = min(manager["next_turn"], time * FINE)


@inline
def _needed_after_pickup(fleet: Fleet, job: int) -> int:
    """The charge to bring a load from its stop to its goal, and then to reach a charger."""
    load = fleet.loads[job]
    way = drive_time(fleet, load["origin"], load["goal"])
    return 2 * fleet.manager[0]["handling"] + way + fleet.points[load["goal"]]["to_charger"]


@routine
def _can_carry(fleet: Fleet, vehicle: int, job: int, now: int) -> bool:
    if not fleet.manager[0]["capacity"]:
        return True
    way = drive_time(fleet, fleet.vehicles[vehicle]["point"], fleet.loads[job]["origin"])
    return way + _needed_after_pickup(fleet, job) <= charge_at(fleet, vehicle, now)


@inline
def _is_free(fleet: Fleet, vehicle: int, now: int) -> bool:
    own = fleet.vehicles[vehicle]
    return own["free"] <= now and not own["is_low"]


@routine
def _carry(fleet: Fleet, vehicle: int, job: int, now: int) -> None:
    """Books one round: to the load, and with it to its goal."""
    manager = fleet.manager[0]
    own = fleet.vehicles[vehicle]
    load = fleet.loads[job]
    leave_charger(fleet, vehicle, now)
    if own["job"] == NONE:
        manager["shuttling"] += 1
    own["job"] = job
    drive(fleet, vehicle, load["origin"], False, own["charge"] - _needed_after_pickup(fleet, job))
    handle(fleet, vehicle, False)
    kept = manager["handling"] + fleet.points[load["goal"]]["to_charger"]
    drive(fleet, vehicle, load["goal"], True, own["charge"] - kept)
    handle(fleet, vehicle, True)
    load["vehicle"] = vehicle
    load["delivered"] = own["free"]
    load["rounds"] -= 1
    if not load["rounds"]:
        own["job"] = NONE
        manager["shuttling"] -= 1


@inline
def _nearest_free(fleet: Fleet, job: int, now: int) -> int:
    """Finds the nearest free AGV with the charge for the job. If none has it, the free ones go to charge."""
    best = int64(NONE)
    nearest = int64(NEVER)
    for vehicle in range(len(fleet.vehicles)):
        if _is_free(fleet, vehicle, now) and _can_carry(fleet, vehicle, job, now):
            way = drive_time(fleet, fleet.vehicles[vehicle]["point"], fleet.loads[job]["origin"])
            if way < nearest:
                best = vehicle
                nearest = way
    if best == NONE:
        for vehicle in range(len(fleet.vehicles)):
            if _is_free(fleet, vehicle, now):
                fleet.vehicles[vehicle]["is_low"] = True
    return best


@routine
def send_next(fleet: Fleet) -> int:
    """Sends one AGV and gives the job that it fetches, or NONE. One that shuttles a job keeps to it."""
    manager = fleet.manager[0]
    now = manager["next_turn"]
    for vehicle in range(len(fleet.vehicles)):
        own = fleet.vehicles[vehicle]
        if manager["capacity"] and own["free"] <= now:
            check_battery(fleet, vehicle, now)
        job = own["job"]
        if job != NONE and _is_free(fleet, vehicle, now):
            if _can_carry(fleet, vehicle, job, now):
                _carry(fleet, vehicle, job, now)
                return job
            own["is_low"] = True
    if not manager["waiting"]:
        return int64(NONE)
    job = int64(fleet.waiting[0]["item"])
    vehicle = _nearest_free(fleet, job, now)
    if vehicle == NONE:
        return int64(NONE)
    manager["waiting"] = remove(fleet.waiting, manager["waiting"], int64(0))
    _carry(fleet, vehicle, job, now)
    return job


@routine
def end_turn(fleet: Fleet) -> None:
    """Lets the AGVs that have no load charge, and sets the time of the next turn."""
    manager = fleet.manager[0]
    now = manager["next_turn"]
    for vehicle in range(len(fleet.vehicles)):
        if manager["capacity"] and fleet.vehicles[vehicle]["free"] <= now:
            charge_if_useful(fleet, vehicle, now)
    next_turn = int64(NEVER)
    for vehicle in range(len(fleet.vehicles)):
        next_turn = min(next_turn, next_change(fleet, vehicle, now))
    manager["next_turn"] = next_turn
