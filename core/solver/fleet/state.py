"""The arrays of a fleet on call. Its times are in thousandths of a tick, since a path may be very short.

Points are numbered from the shop's places on, so place p is point p. The chargers come next.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.model.fleet_run import Activity
from core.solver.dispatch.heap import ENTRY
from core.solver.graph.shop import Records, Shop, record, table

FINE = 1000
"""A fleet's times in one tick."""
NONE = -1
ALONE = 0
"""The direction of a claim that shares its resource with nobody."""
LOADED = Activity.LOADED.value
EMPTY = Activity.EMPTY.value
HANDLING = Activity.HANDLING.value
BLOCKED = Activity.BLOCKED.value
CHARGING = Activity.CHARGING.value

POINT = record(
    first_arc="i8",
    arcs="i8",
    stop="i8",  # the resource that loading and unloading here need
    to_charger="i8",  # the drive to the nearest
)
# From one point where an AGV can wait to the next.
ARC = record(origin="i8", goal="i8", time="i8", first_claim="i8", claims="i8")
# An arc needs a lane or a block from `begin` until `end` after it is entered.
CLAIM = record(resource="i8", direction="i8", begin="i8", end="i8")
RESERVATION = record(begin="i8", end="i8", direction="i8", next="i8")
# What a search for a route knows of a point. It holds only if `search` is the number of this search.
LABEL = record(search="i8", arrival="i8", driven="i8", arc="i8", entered="i8", onward="i8", is_settled="?")
VEHICLE = record(
    point="i8",  # where it is at `free`; NONE until its first pickup in a shop with no station
    free="i8",
    charge="i8",  # the running time that it has left at `free`
    job="i8",  # whose loads it is shuttling
    charger="i8",  # that it is at or drives to, in order to charge
    charging="i8",  # its row of `moves`, while it charges
    is_low="?",  # it takes no load until it has charged
)
CHARGER = record(point="i8", user="i8")
# A job's next trip.
LOAD = record(
    trip="i8",
    origin="i8",
    goal="i8",
    rounds="i8",  # the loaded ways that are still to be driven
    called="i8",
    vehicle="i8",
    delivered="i8",
)
# A raw part stays in the stores until its machine has begun so many operations.
CALL_OFF = record(machine="i8", starts="i8", next="i8", is_held="?")
MACHINE = record(starts="i8", first_raw="i8")
# `arc` is the one that is driven or waited for. `charge` is what is left at the end.
MOVE = record(
    vehicle="i8",
    kind="i8",
    begin="i8",
    end="i8",
    origin="i8",
    goal="i8",
    arc="i8",
    trip="i8",
    called="i8",
    is_loaded="?",
    charge="i8",
)
MANAGER = record(
    handling="i8",  # at each end of a trip
    capacity="i8",  # a full battery's running time; 0 with no battery
    charging_time="i8",
    low="i8",  # below this charge an AGV goes to charge, whatever is waiting
    recharged="i8",  # and it stays until it has this
    top_up="i8",  # below this an idle one drives to a free charger
    # The run in hand:
    next_turn="i8",
    waiting="i8",
    shuttling="i8",
    searches="i8",
    # These go on counting when their tables are full. The run is then repeated with larger ones.
    reservations="i8",
    moves="i8",
)


class RoadTables(NamedTuple):
    """What a `Fleet` takes from the floor."""

    points: Records = table(POINT, 0)
    arcs: Records = table(ARC, 0)
    claims: Records = table(CLAIM, 0)
    drives: NDArray[np.int64] = np.zeros((0, 0), np.int64)
    chargers: Records = table(CHARGER, 0)
    resources: int = 0


class Fleet(NamedTuple):
    """The floor's tables and the working arrays of one run."""

    manager: Records
    points: Records
    arcs: Records
    """Empty if no aisles are known. AGVs then drive directly, and never meet."""
    claims: Records
    drives: NDArray[np.int64]
    """By place or charger, the quickest drive to it from each point."""
    first_reservation: NDArray[np.int64]
    """By resource. Its reservations form a linked list."""
    reservations: Records
    labels: Records
    frontier: Records
    """The heap of a search for a route."""
    vehicles: Records
    chargers: Records
    loads: Records
    """By job, as is the next."""
    call_offs: Records
    machines: Records
    urgency: NDArray[np.float64]
    """By trip. The lowest goes first."""
    waiting: Records
    """The heap of the jobs that wait for an AGV."""
    moves: Records
    """What the AGVs did."""


def new_fleet(shop: Shop, roads: RoadTables, room: int) -> Fleet:
    """Makes a fleet's arrays, with `room` for so many moves and as many reservations."""
    return Fleet(
        manager=table(MANAGER, 1),
        points=roads.points,
        arcs=roads.arcs,
        claims=roads.claims,
        drives=roads.drives,
        first_reservation=np.full(roads.resources, NONE, np.int64),
        reservations=table(RESERVATION, room),
        labels=table(LABEL, len(roads.points)),
        frontier=table(ENTRY, len(roads.arcs) + 1),
        vehicles=table(VEHICLE, shop.vehicles),
        chargers=roads.chargers.copy(),
        loads=table(LOAD, len(shop.jobs)),
        call_offs=table(CALL_OFF, len(shop.jobs)),
        machines=table(MACHINE, shop.machines),
        urgency=np.zeros(shop.anchors),
        waiting=table(ENTRY, len(shop.jobs)),
        moves=table(MOVE, room),
    )
