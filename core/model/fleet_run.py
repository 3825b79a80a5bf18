"""What the AGVs did in one run of a plan, when they were sent on call."""

from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from core.model.schedule import Schedule


class Activity(IntEnum):
    """What an AGV spends its time on."""

    LOADED = 0
    EMPTY = 1
    HANDLING = 2
    BLOCKED = 3
    """Waiting for an aisle, a stop or a charger."""
    CHARGING = 4
    IDLE = 5


class Move(NamedTuple):
    """A stretch of one AGV's time. Times are ticks, with fractions. It is idle between its moves."""

    vehicle: int
    activity: Activity
    begin: float
    end: float
    way: tuple[str, ...]
    """The points that it drives along, or that it waits to drive along; or else the one where it stands."""
    job: str | None = None
    """That it fetches or carries."""
    step: int | None = None
    is_loaded: bool = False
    called: float = 0
    """When the job asked for an AGV."""
    charge: float | None = None
    """The share of its battery that is left at the end."""


@dataclass(frozen=True, slots=True)
class FleetRun:
    """One simulated run of a plan, with every move of its AGVs."""

    schedule: Schedule
    """As it went. A trip lasts from its first loading to its last unloading. Empty ones are left out."""
    moves: tuple[Move, ...]
    """Each AGV's are in order."""
    vehicles: int
    begin: int
    """The tick from which the run goes on."""
