"""Who has which lane, block or stop, and when. What is booked is never moved, so nobody can deadlock."""

from core.solver.compiler.cache import inline, int64, routine
from core.solver.fleet.state import ALONE, NONE, Fleet


@routine
def first_free(fleet: Fleet, resource: int, direction: int, begin: int, length: int) -> int:
    """Finds the earliest time from `begin` on at which the resource can be had for so long."""
    at = fleet.first_reservation[resource]
    while at != NONE:
        booked = fleet.reservations[at]
        shares = direction != ALONE and booked["direction"] == direction
        if not shares and booked["begin"] < begin + length and begin < booked["end"]:
            begin = booked["end"]
        at = booked["next"]
    return begin


@routine
def reserve(fleet: Fleet, resource: int, direction: int, begin: int, end: int) -> None:
    """Books the resource, keeping its bookings sorted by their beginning, and forgets those that are over."""
    manager = fleet.manager[0]
    row = manager["reservations"]
    manager["reservations"] += 1
    if row >= len(fleet.reservations):
        return
    after = fleet.first_reservation[resource]
    while after != NONE and fleet.reservations[after]["end"] <= manager["next_turn"]:
        after = fleet.reservations[after]["next"]
    fleet.first_reservation[resource] = after
    before = int64(NONE)
    while after != NONE and fleet.reservations[after]["begin"] < begin:
        before = after
        after = fleet.reservations[after]["next"]
    booked = fleet.reservations[row]
    booked["begin"] = begin
    booked["end"] = end
    booked["direction"] = direction
    booked["next"] = after
    if before == NONE:
        fleet.first_reservation[resource] = row
    else:
        fleet.reservations[before]["next"] = row


@inline
def first_entry(fleet: Fleet, arc: int, time: int) -> int:
    """Finds the earliest time from `time` on at which an AGV can drive through an arc without stopping."""
    own = fleet.arcs[arc]
    tried = int64(NONE)
    while tried != time:
        tried = time
        for claim in fleet.claims[own["first_claim"] : own["first_claim"] + own["claims"]]:
            length = claim["end"] - claim["begin"]
            begin = first_free(fleet, claim["resource"], claim["direction"], time + claim["begin"], length)
            time = begin - claim["begin"]
    return time


@inline
def reserve_arc(fleet: Fleet, arc: int, time: int) -> None:
    """Books all that an AGV needs which enters the arc at `time`."""
    own = fleet.arcs[arc]
    for claim in fleet.claims[own["first_claim"] : own["first_claim"] + own["claims"]]:
        reserve(fleet, claim["resource"], claim["direction"], time + claim["begin"], time + claim["end"])
