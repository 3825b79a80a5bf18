"""The shop and its orders.

These types hold whatever they are given, so that an editor can keep a half-typed shop;
`core.model.validation` says what is wrong with one. Every `extra` holds the keys of a file that this
version does not know, so that they survive a save.
"""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from datetime import datetime
from itertools import chain

from core.model.floor import Floor
from core.model.frozen import EMPTY, freeze
from core.model.kinds import (
    DueDate,
    Extra,
    FamilyName,
    Instant,
    JobName,
    Moment,
    Number,
    Opaque,
    PartName,
    PieceTime,
    PlaceName,
    Speed,
    Text,
    Time,
    ToolName,
    WorkerName,
)
from core.model.schedule import Trip
from core.model.setup_matrix import NO_SETUPS, SetupMatrix, setup_matrix
from core.model.ticks import TICKS_PER_UNIT, ticks_for, to_ticks

DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
SECONDS_PER_UNIT = {"s": 1, "min": 60, "h": 3600}
UNLIMITED = "unlimited"
TENDINGS = ("all", "fixed")


@dataclass(frozen=True, slots=True)
class Shift:
    """Working hours that repeat each week on these days."""

    days: tuple[Text, ...]
    begin: Text
    """As HH:MM."""
    end: Text
    """As HH:MM, up to 24:00. On the next day if it is not after `begin`."""
    _: KW_ONLY
    extra: Extra = EMPTY

    def __post_init__(self) -> None:
        freeze(self, "days", "extra")


@dataclass(frozen=True, slots=True)
class Machine:
    """A machine, an oven or an outside supplier, with its working time and setups."""

    name: PlaceName
    _: KW_ONLY
    shifts: tuple[Shift, ...] = ()
    downtime: tuple[tuple[Moment, Moment], ...] = ()
    setups: Mapping[FamilyName, Mapping[FamilyName, Time]] = NO_SETUPS
    """By the family before and the family after. Machines with equal times hold the same object."""
    set_up_for: FamilyName | None = None
    """The family it ran last before time zero; its first operation then needs a setup like any other."""
    extra: Extra = EMPTY
    centre: PlaceName | None = None
    """Its work centre. Where a routing or a worker names the centre, that means each of its machines."""
    unlimited: bool = False
    """Outside work: it takes any number of operations at once."""
    tending: Text = "all"
    """How long a worker stays with an operation: "all" of it, or only its "fixed" time, which comes first."""
    overtime: tuple[tuple[Moment, Moment], ...] = ()
    """Added to its shifts. Downtime wins over it."""
    capacity: Number | None = None
    """Makes it an oven, washer or bath: it takes a load of one family whose sizes add up to at most this."""
    unattended: bool = False
    """Its operations start in working time, and then run on outside the shifts."""
    mounted: ToolName | None = None
    """The tool that it holds at time zero."""

    def __post_init__(self) -> None:
        freeze(self, "shifts", "downtime", "extra", "overtime")
        object.__setattr__(self, "setups", setup_matrix(self.setups))

    @property
    def setup_matrix(self) -> SetupMatrix:
        """Its `setups`, as the type that they are kept in."""
        return setup_matrix(self.setups)


@dataclass(frozen=True, slots=True)
class Worker:
    """A person, or a post that is staffed on several shifts."""

    name: WorkerName
    machines: tuple[PlaceName, ...]
    """Machines or centres. A machine that any worker lists needs one of them for each operation."""
    _: KW_ONLY
    shifts: tuple[Shift, ...] = ()
    downtime: tuple[tuple[Moment, Moment], ...] = ()
    overtime: tuple[tuple[Moment, Moment], ...] = ()
    extra: Extra = EMPTY

    def __post_init__(self) -> None:
        freeze(self, "machines", "shifts", "downtime", "overtime", "extra")


@dataclass(frozen=True, slots=True)
class Tool:
    """A fixture, die or gauge that an operation holds from its start to its end."""

    name: ToolName
    _: KW_ONLY
    count: int = 1
    change: Time = 0
    """The time to mount it. It adds to an operation's fixed time, unless the machine has the tool already."""
    downtime: tuple[tuple[Moment, Moment], ...] = ()
    """In each, one copy is away, as for repair."""
    extra: Extra = EMPTY

    def __post_init__(self) -> None:
        freeze(self, "downtime")


@dataclass(frozen=True, slots=True)
class Pin:
    """The machine, and perhaps the start and the worker, that the planner has fixed for an operation."""

    machine: PlaceName
    start: Moment | None = None
    _: KW_ONLY
    extra: Extra = EMPTY
    worker: WorkerName | None = None
    tool_kept: bool = False
    """Read only while it is frozen: it needs no tool change."""


@dataclass(frozen=True, slots=True)
class Actual:
    """What really happened to an operation. It is a fact, so it need not fit the planned times."""

    machine: PlaceName
    start: Moment
    end: Moment | None = None
    """None while it runs. It then ends once its work is done by the calendar, and not before `now`."""
    _: KW_ONLY
    extra: Extra = EMPTY
    worker: WorkerName | None = None
    counted_at: Moment | None = None
    """When a running operation's `pieces_done` were counted, if that was before `now`."""
    assumed: bool = False
    """Nobody reported it: it was taken from the plan when the present moved on."""
    start_reported: bool = False
    """With `assumed`: it was reported as running, and only its end was taken from the plan."""
    tool_kept: bool = False
    """Its tool was in the machine already, so its length has no change."""


@dataclass(frozen=True, slots=True)
class Operation:
    """One step of a routing: where it can be done, how long it takes, and how far it has got."""

    times: Mapping[PlaceName, PieceTime]
    """Time per piece on each machine, or in each centre, that can do it. A machine beats its centre."""
    _: KW_ONLY
    name: Text = ""
    fixed: Time = 0
    pin: Pin | None = None
    actual: Actual | None = None
    extra: Extra = EMPTY
    fixed_by_machine: Mapping[PlaceName, Time] = EMPTY
    """Replaces `fixed` on these machines or in these centres."""
    per: int = 1
    """Its times are for so many pieces."""
    wait: Time = 0
    """Clock time after it ends, in which the machine is free but the job cannot go on."""
    after: tuple[JobName, ...] = ()
    """Jobs that must be complete before it starts. Its trip may go earlier."""
    by_worker: Mapping[PlaceName, Mapping[WorkerName, PieceTime]] = EMPTY
    """On these machines only these workers can do it, each in a time of their own."""
    tool: ToolName | None = None
    pieces_done: Number = 0
    """With any done, it needs only the time of the rest, and no fixed time."""
    number: Text = ""
    """Its operation number, such as "10", which stays while steps before it come and go."""
    release: Moment | None = None
    """It starts no sooner, as when its material is due then. Its trip may go earlier."""
    quantity: Number | None = None
    """Replaces the job's for this step, as after scrap."""
    family: FamilyName | None = None
    """Replaces the job's for this step."""
    whole_cycles: bool = False
    """A cycle of `per` pieces takes its full time, however few are in it."""
    on_hold: bool = False
    """Neither it, nor its job's later steps, nor any step that waits for that job is planned."""
    new_setup: bool = False
    """It needs its fixed time although pieces are done, since it was taken off its machine."""
    size: Number = 1
    """What all of it takes of a machine's `capacity`."""
    unattended: bool = False
    """Once started in working time, it runs on outside the shifts. Only its fixed time needs a worker."""
    send_ahead: Number | None = None
    """The next step may start once so many pieces are done. They go by hand or conveyor, with no AGV."""

    def __post_init__(self) -> None:
        freeze(self, "times", "after", "fixed_by_machine", "by_worker")

    def length(
        self, machine: str, quantity: float, *, centre: str | None = None, worker: str | None = None
    ) -> int:
        """Returns the ticks of work on `machine`, which is in `centre`. `quantity` is the job's."""
        fixed = self.fixed_on(machine, centre) if self.fixed or self.fixed_by_machine else 0
        pieces = (quantity if self.quantity is None else self.quantity) - self.pieces_done
        return fixed + self.run_time(machine, pieces, centre, worker)

    def run_time(
        self, machine: str, pieces: float, centre: str | None = None, worker: str | None = None
    ) -> int:
        """Returns the ticks for so many pieces, without the fixed time."""
        time = self.times[machine if machine in self.times or centre is None else centre]
        if worker is not None and machine in self.by_worker:
            time = self.by_worker[machine].get(worker, time)
        thousandths = to_ticks(pieces)
        if self.whole_cycles:
            thousandths += -thousandths % (self.per * TICKS_PER_UNIT)
        return ticks_for(time, thousandths, self.per)

    def fixed_on(self, machine: str, centre: str | None = None) -> int:
        """Returns the ticks of fixed time on `machine`, which is in `centre`."""
        if self.pieces_done and not self.new_setup:
            return 0
        own = self.fixed_by_machine
        return to_ticks(own.get(machine, own.get(centre or machine, self.fixed)))


@dataclass(frozen=True, slots=True)
class Part:
    """A routing entered once. Each job that names the part holds a copy of its operations."""

    name: PartName
    operations: tuple[Operation, ...]
    _: KW_ONLY
    family: FamilyName | None = None
    extra: Extra = EMPTY
    components: Mapping[PartName, Number] = EMPTY
    """Its bill of materials: the pieces of each for one of its own. One with no routing is bought."""

    def __post_init__(self) -> None:
        freeze(self, "operations", "extra", "components")


@dataclass(frozen=True, slots=True)
class Job:
    """An order, or one lot of it: a chain of operations for so many pieces."""

    name: JobName
    operations: tuple[Operation, ...]
    _: KW_ONLY
    quantity: Number = 1
    """Pieces, or a fraction for metres or kilograms. It is exact to 0.001."""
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
    after: tuple[JobName, ...] = ()
    """Jobs, such as an assembly's components, that must be complete before anything of this one starts."""
    lot_of: Text | None = None
    """The order that was split into this lot and others. No rule reads it, nor the next two."""
    customer: Text = ""
    details: Mapping[Text, Text] = EMPTY
    """Further text about the order, by column title."""
    per_trip: Number | None = None
    """The pieces that an AGV carries at once."""
    made_for: JobName | None = None
    """The order that it is a component of, and whose quantity, hold and cancellation it follows."""
    components_by_hand: tuple[PartName, ...] = ()
    """Its components whose orders were changed or removed by hand, and so follow its quantity no more."""
    held_with_order: bool = False
    """Its first hold is only that of the order that it is made for, and is lifted with that."""
    unlisted: bool = False
    """It is `cancelled` only because an export no longer lists it. No rule reads this."""

    def __post_init__(self) -> None:
        freeze(self, "operations", "extra", "after", "details", "components_by_hand")
        if self.unlisted and not self.cancelled:
            object.__setattr__(self, "unlisted", False)

    @property
    def order(self) -> str:
        """The order that it is, or is a lot of."""
        return self.lot_of or self.name

    def quantity_of(self, operation: Operation) -> float:
        """Returns the step's own quantity, or else the job's."""
        return self.quantity if operation.quantity is None else operation.quantity

    def family_of(self, operation: Operation) -> str | None:
        """Returns the step's own family, or else the job's."""
        return operation.family or self.family

    def loads_to(self, step: int) -> int:
        """Returns the AGV loads for the move to a step, from 1. The way home is the last step plus one."""
        if self.per_trip is None:
            return 1
        pieces = self.quantity_of(self.operations[min(step, len(self.operations)) - 1])
        return -(-to_ticks(pieces) // to_ticks(self.per_trip))


@dataclass(frozen=True, slots=True)
class VehicleStart:
    """Where one AGV of a fleet stands at time zero, and from when it is free."""

    vehicle: int
    place: PlaceName
    free_from: Instant = 0
    extra: Extra = EMPTY


@dataclass(frozen=True, slots=True)
class Transport:
    """The travel times between places, and the AGVs that drive them."""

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
    handling: Time = 0
    """For loading and unloading, added to each loaded trip."""
    floor: Floor | None = None

    def __post_init__(self) -> None:
        freeze(self, "places", "times", "vehicle_starts", "positions", "extra")

    def given_times(self) -> set[float]:
        """Returns the different travel times that have been typed."""
        return {time for time in set(chain.from_iterable(self.times)) if time is not None}


@dataclass(frozen=True, slots=True)
class Instance:
    """A shop with its orders, and all else that a plan is made from."""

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
    workers: tuple[Worker, ...] = ()
    tools: tuple[Tool, ...] = ()
    variation: Number = 0
    """The standard deviation of an operation's real length, as a share of the planned one."""
    loaded_from: Opaque = field(default=None, compare=False, repr=False)
    """Set by `core.load`: the `Origin` that lets `solve` use the file's goal, and `save` keep its plans."""

    def __post_init__(self) -> None:
        freeze(self, "machines", "jobs", "parts", "fixed_trips", "extra", "workers", "tools")


def with_fleet(instance: Instance, vehicles: int | str | None) -> Instance:
    """Returns the same shop with so many AGVs, or with "unlimited". None leaves it as it is."""
    if vehicles is None or instance.transport is None:
        return instance
    count = None if vehicles == UNLIMITED else int(vehicles)
    return replace(instance, transport=replace(instance.transport, vehicles=count))


def setup_matrices(instance: Instance) -> list[SetupMatrix]:
    """Returns the machines' setup matrices, each only once."""
    return list({id(each.setups): each.setup_matrix for each in instance.machines if each.setups}.values())
