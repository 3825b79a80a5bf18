"""What an export said, apart from the shop that was made of it.

The shop holds only the work that is left. Updating a shop from a later export also needs what was finished
or closed, and which facts came from the file, so that it can leave alone those that were typed by hand.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from functools import lru_cache


class State(StrEnum):
    """How far an order or a step has got, in rising order: where two columns differ, the later holds."""

    OPEN = "open"
    STARTED = "started"
    HELD = "held"
    FINISHED = "finished"
    CANCELLED = "cancelled"

    @property
    def is_open(self) -> bool:
        """Whether the work is still to be done, now or after a hold."""
        return self in (State.OPEN, State.STARTED, State.HELD)


@dataclass(frozen=True, slots=True)
class StepReport:
    """What an export said of one step."""

    number: str
    """As the file wrote it, or its position from 1 if the file has no numbers. Compare by `step_key`."""
    name: str = ""
    state: State | None = None
    """None if the file says nothing of this step's progress."""
    status: str = ""
    """The file's own word."""
    pieces_done: float | None = None
    machine: str | None = None
    """Where it ran or runs, if the file says so."""
    start: datetime | None = None
    end: datetime | None = None
    scrap: float | None = None
    """The pieces that were lost here, and not made again. None if the file has no column for them."""
    places: tuple[str, ...] = ()
    """The machines or centres that its routing names."""


@dataclass(frozen=True, slots=True)
class OrderReport:
    """What an export said of one order."""

    name: str
    """The job's name in the shop. An order that is closed, cancelled or all finished has no job there."""
    state: State | None = None
    """None if the file says nothing of its progress. Finished also if all of its listed steps are."""
    status: str = ""
    pieces_done: float | None = None
    """Pieces that are through all steps."""
    steps: tuple[StepReport, ...] = ()
    """In routing order, finished ones included. Empty if the file lists no steps for the order itself."""
    has_routing: bool = False
    """The file gave this order's own steps with their times, and not only a part or progress."""

    @property
    def is_over(self) -> bool:
        """Whether it is finished or cancelled."""
        return self.state is not None and not self.state.is_open


@dataclass(frozen=True, slots=True)
class ExportReport:
    """What an export said of all its orders, and which facts it has columns for."""

    orders: Mapping[str, OrderReport] = field(default_factory=dict)
    """Every order that the tables list, by name."""
    parts: frozenset[str] = frozenset()
    """The parts whose routings the tables give."""
    served: frozenset[str] = frozenset()
    """The orders whose components the tables give as finished or in stock."""
    objective: str | None = None
    """The goal that a table of settings names."""
    tables: frozenset[str] = frozenset()
    """The kinds of table that were read: "routings", "orders", "machines", "shifts" and so on."""
    order_fields: frozenset[str] = frozenset()
    """The fields of `Job` for which there was a column, such as "quantity", "due" and "customer"."""
    step_fields: frozenset[str] = frozenset()
    """Likewise for `Operation`, such as "times", "fixed", "wait" and "pieces_done"."""
    has_progress: bool = False
    """Whether any column tells a status, pieces done or actual dates, of orders or of steps."""
    has_step_progress: bool = False
    """Whether any tells that of steps."""


@lru_cache(4096)
def step_key(number: str) -> str:
    """Returns what operation numbers are compared by. 0010 is 10, since a spreadsheet drops the zeros."""
    return number.strip().casefold().lstrip("0") or "0"


def is_before(number: str, other: str) -> bool:
    """Whether one `step_key` comes before another. False unless both are numbers."""
    return number.isdecimal() and other.isdecimal() and int(number) < int(other)
