"""A schedule. Times are units since time zero; steps and vehicles count from 1."""

from dataclasses import KW_ONLY, dataclass, field

from core.model.frozen import EMPTY, freeze
from core.model.kinds import Extra, Instant, JobName, PlaceName, WorkerName


@dataclass(frozen=True, slots=True)
class ScheduledOperation:
    """Where and when one step of a job is done."""

    job: JobName
    step: int
    machine: PlaceName
    start: Instant
    end: Instant
    held: bool = False
    """The planner dropped it later than it could start, so moving other work does not pull it forward."""
    extra: Extra = field(default=EMPTY, compare=False)
    _: KW_ONLY
    worker: WorkerName | None = None
    tool_kept: bool = False
    """Its tool stays from the machine's operation before it, which spares it the change."""


@dataclass(frozen=True, slots=True)
class Trip:
    """One drive of an AGV, loaded or empty."""

    job: JobName | None
    """None on an empty trip."""
    step: int | None
    """The operation it delivers to. The way home is the last step plus one; an empty trip has None."""
    vehicle: int
    origin: PlaceName
    destination: PlaceName
    start: Instant
    end: Instant
    extra: Extra = field(default=EMPTY, compare=False)
    """Not compared, so that a fixed trip equals the same trip in a plan."""


@dataclass(frozen=True, slots=True)
class Schedule:
    """Every operation and trip of a plan."""

    makespan: float
    operations: tuple[ScheduledOperation, ...]
    trips: tuple[Trip, ...] = ()
    """Each vehicle's trips are in driving order."""
    _: KW_ONLY
    vehicles: int | str | None = None
    """The fleet it was made for, a count or "unlimited", where that is not the instance's own."""
    extra: Extra = EMPTY

    def __post_init__(self) -> None:
        freeze(self, "operations", "trips", "extra")
