"""The shop and its orders.

These types hold whatever they are given, so that an editor can keep a half-typed shop;
`core.model.validation` says what is wrong with one. Every `extra` holds the keys of a file that this
version does not know, so that they survive a save.
"""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, replace
from datetime import datetime

from core.model.frozen import EMPTY, freeze, loads_old_pickles
from core.model.kinds import (
    DueDate,
    Extra,
    FamilyName,
    Instant,
    JobName,
    Moment,
    Number,
    PartName,
    PieceTime,
    PlaceName,
    Speed,
    Text,
    Time,
)
from core.model.schedule import Trip
from core.model.ticks import to_ticks

DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
SECONDS_PER_UNIT = {"s": 1, "min": 60, "h": 3600}
UNLIMITED = "unlimited"


@loads_old_pickles
@dataclass(frozen=True, slots=True)
class Shift:
    days: tuple[Text, ...]
    begin: Text
    """As HH:MM."""
    end: Text
    """As HH:MM, up to 24:00. On the next day if it is not after `begin`."""
    _: KW_ONLY
    extra: Extra = EMPTY

    def __post_init__(self) -> None:
        freeze(self, "days", "extra")


@loads_old_pickles
@dataclass(frozen=True, slots=True)
class Machine:
    name: PlaceName
    _: KW_ONLY
    shifts: tuple[Shift, ...] = ()
    downtime: tuple[tuple[Moment, Moment], ...] = ()
    setups: Mapping[FamilyName, Mapping[FamilyName, Time]] = EMPTY
    set_up_for: FamilyName | None = None
    """The family it ran last before time zero; its first operation then needs a setup like any other."""
    extra: Extra = EMPTY

    def __post_init__(self) -> None:
        freeze(self, "shifts", "downtime", "setups", "extra")


@loads_old_pickles
@dataclass(frozen=True, slots=True)
class Pin:
    machine: PlaceName
    start: Moment | None = None
    _: KW_ONLY
    extra: Extra = EMPTY


@loads_old_pickles
@dataclass(frozen=True, slots=True)
class Actual:
    """What really happened to an operation. It is a fact, so it need not fit the planned times."""

    machine: PlaceName
    start: Moment
    end: Moment | None = None
    """None while it runs. It then ends once its work is done by the calendar, and not before `now`."""
    _: KW_ONLY
    extra: Extra = EMPTY


@loads_old_pickles
@dataclass(frozen=True, slots=True)
class Operation:
    times: Mapping[PlaceName, PieceTime]
    """Time per piece on each machine that can do it."""
    _: KW_ONLY
    name: Text = ""
    fixed: Time = 0
    pin: Pin | None = None
    actual: Actual | None = None
    extra: Extra = EMPTY

    def __post_init__(self) -> None:
        freeze(self, "times")

    def length(self, machine: str, quantity: int) -> int:
        """Ticks of work on `machine`."""
        return to_ticks(self.fixed) + to_ticks(self.times[machine]) * quantity


@loads_old_pickles
@dataclass(frozen=True, slots=True)
class Part:
    """A routing entered once. Each job that names the part holds a copy of its operations."""

    name: PartName
    operations: tuple[Operation, ...]
    _: KW_ONLY
    family: FamilyName | None = None
    extra: Extra = EMPTY

    def __post_init__(self) -> None:
        freeze(self, "operations", "extra")


@loads_old_pickles
@dataclass(frozen=True, slots=True)
class Job:
    name: JobName
    operations: tuple[Operation, ...]
    _: KW_ONLY
    quantity: int = 1
    release: Moment = 0
    due: DueDate | None = None
    weight: Number = 1
    family: FamilyName | None = None
    part: PartName | None = None
    location: PlaceName | None = None
    """The place where it lies at time zero, if that is not the station or its first machine."""
    cancelled: bool = False
    """Only its operations with an `actual`, and its fixed trips, are in a schedule. It is never late."""
    extra: Extra = EMPTY

    def __post_init__(self) -> None:
        freeze(self, "operations", "extra")


@loads_old_pickles
@dataclass(frozen=True, slots=True)
class VehicleStart:
    """Where one AGV of a fleet stands at time zero, and from when it is free."""

    vehicle: int
    place: PlaceName
    free_from: Instant = 0
    extra: Extra = EMPTY


@loads_old_pickles
@dataclass(frozen=True, slots=True)
class Transport:
    places: tuple[PlaceName, ...]
    times: tuple[tuple[Time | None, ...], ...]
    """None is a time that has not been typed yet. A valid shop has none."""
    _: KW_ONLY
    station: PlaceName | None = None
    return_to_station: bool = False
    vehicles: int | None = None
    """None when an AGV is always at hand."""
    vehicle_starts: tuple[VehicleStart, ...] = ()
    positions: Mapping[PlaceName, tuple[Number, Number]] = EMPTY
    """Each place's x and y, kept with `speed` for filling the matrix. No rule reads them."""
    speed: Speed | None = None
    extra: Extra = EMPTY

    def __post_init__(self) -> None:
        freeze(self, "places", "times", "vehicle_starts", "positions", "extra")

    def given_times(self) -> set[float]:
        return {time for row in self.times for time in row if time is not None}


@loads_old_pickles
@dataclass(frozen=True, slots=True)
class Instance:
    machines: tuple[Machine, ...]
    jobs: tuple[Job, ...]
    _: KW_ONLY
    name: Text = ""
    time_unit: Text = "min"
    start: datetime | None = None
    transport: Transport | None = None
    parts: tuple[Part, ...] = ()
    now: Moment | None = None
    """The present. Only operations with an `actual`, and fixed trips, start before it."""
    frozen_until: Moment | None = None
    """Like `now`, but operations pinned to a start may also lie before it."""
    fixed_trips: tuple[Trip, ...] = ()
    """Trips that have begun or are frozen, in driving order. Every schedule holds them unchanged.

    Jobs and AGVs go on from where these leave them, so a job may need a second trip to the same step,
    and an empty trip may follow a fixed empty one.
    """
    extra: Extra = EMPTY

    def __post_init__(self) -> None:
        freeze(self, "machines", "jobs", "parts", "fixed_trips", "extra")


def with_fleet(instance: Instance, vehicles: int | str | None) -> Instance:
    """The same shop with so many AGVs, or with "unlimited". None leaves it as it is."""
    if vehicles is None or instance.transport is None:
        return instance
    count = None if vehicles == UNLIMITED else int(vehicles)
    return replace(instance, transport=replace(instance.transport, vehicles=count))
