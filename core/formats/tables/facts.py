"""What has been read of steps and orders, and can be applied only once all the tables are in."""

from dataclasses import dataclass, field
from datetime import datetime

from core.formats.json.text import Json
from core.formats.report import State, StepReport
from core.formats.tables.table import Row, Table


@dataclass(slots=True)
class Routing:
    """The rows of one job or part."""

    name: str
    rows: list[Row] = field(default_factory=list)
    """All of its rows, for the order's own columns."""
    labelled: list[tuple[str, Row]] = field(default_factory=list)
    steps: list[list[Row]] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    """Of each step, as the table has it."""
    numbers: list[str] = field(default_factory=list)
    """Each step's operation number; blank if the table has none."""


@dataclass(slots=True)
class ReadStep:
    """An operation as it was read, with what is needed to finish its times later."""

    rows: list[Row]
    label: str
    operation: Json
    """Its times are for one piece, or for the lot while `basis_known` is false and the table says so."""
    basis_known: bool = False
    per: int = 1
    """The number of pieces that the file gave its times for."""
    pieces: float | None = None
    """Its own quantity, where that may differ from the order's."""
    once: dict[str, float] = field(default_factory=dict)
    """By machine, the part of the fixed time that is work, not setup: an oven's cycle, or a lead time."""


@dataclass(slots=True)
class ReadRouting:
    """The steps that one table gives for a job or a part."""

    table: Table
    role: str
    """"job" or "part"."""
    name: str
    steps: list[ReadStep]


@dataclass(slots=True)
class StepFacts:
    """What the tables have said so far of a step's progress. `StepReport` describes the fields."""

    number: str
    place: str = ""
    """Its first row, for messages."""
    step: ReadStep | None = None
    name: str = ""
    state: State | None = None
    status: str = ""
    pieces_done: float | None = None
    pieces_left: float | None = None
    machine: str | None = None
    start: datetime | None = None
    end: datetime | None = None
    scrap: float | None = None
    places: tuple[str, ...] = ()

    def report(self) -> StepReport:
        """Returns the facts in their final, frozen form."""
        progress = self.state, self.status, self.pieces_done, self.machine, self.start, self.end, self.scrap
        return StepReport(self.number, self.name, *progress, self.places)


@dataclass(slots=True)
class OrderFacts:
    """What the tables have said so far of an order's progress."""

    state: State | None = None
    status: str = ""
    pieces_done: float | None = None
    pieces_left: float | None = None
    steps: dict[str, StepFacts] = field(default_factory=dict)
    """By `step_key`."""
