"""What the ERP's exports have said so far. Whatever differs from it in the shop was typed."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass

from core.model.frozen import EMPTY, freeze
from core.model.instance import Job, Operation, Part
from core.model.kinds import Extra, JobName, Number, Text


@dataclass(frozen=True, slots=True)
class ExportedOrder:
    """What the exports have said of one order."""

    job: Job
    """Its values and its open steps, as the last export that listed it gave them."""
    _: KW_ONLY
    has_status: bool = False
    """That export said how far it had got."""
    is_missing: bool = False
    """A later export did not list it."""
    withdrawn: tuple[JobName, ...] = ()
    """Its jobs that an export cancelled. They return when the order does."""
    former_steps: tuple[Operation, ...] = ()
    """The export's version of steps that it has stopped listing, and may list again."""
    set_aside: tuple[Operation, ...] = ()
    """The shop's version of steps that left the plan, with what was typed in them."""
    scrap: Mapping[Text, Number] = EMPTY
    """The pieces lost, by operation number. An export may stop listing the step that lost them."""
    extra: Extra = EMPTY

    def __post_init__(self) -> None:
        freeze(self, "withdrawn", "former_steps", "set_aside", "scrap")


@dataclass(frozen=True, slots=True)
class LastExport:
    """The orders and parts as the exports last gave them."""

    time_unit: Text
    """The shop's unit when it was read."""
    orders: tuple[ExportedOrder, ...] = ()
    parts: tuple[Part, ...] = ()
    """The routings that it gave for parts."""
    _: KW_ONLY
    extra: Extra = EMPTY

    def __post_init__(self) -> None:
        freeze(self, "orders", "parts")
