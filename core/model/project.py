"""Everything that the window saves in one file."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from core.model.frozen import EMPTY, freeze
from core.model.instance import Instance
from core.model.schedule import Schedule
from core.model.settings import RateTable, Settings


@dataclass(frozen=True, slots=True)
class Plan:
    """A schedule with the data that it was made for."""

    instance: Instance
    schedule: Schedule
    _: KW_ONLY
    name: str = ""
    gave_way: bool = False
    """It was only pushed later to fit what has happened, so a replan still has that news to answer."""
    extra: Mapping[str, Any] = EMPTY


@dataclass(frozen=True, slots=True)
class TableProfile:
    """How one table of an export was read. The next table with much the same headers is read alike."""

    headers: tuple[str, ...]
    _: KW_ONLY
    name: str = ""
    answers: Mapping[str, str] = EMPTY
    """About the whole table, such as its layout."""
    columns: Mapping[str, str] = EMPTY
    """By header, the role that the planner chose."""
    extra: Mapping[str, Any] = EMPTY

    def __post_init__(self) -> None:
        freeze(self, "headers", "answers", "columns")


@dataclass(frozen=True, slots=True)
class ImportProfile:
    """The planner's answers to an import's questions."""

    tables: tuple[TableProfile, ...] = ()
    answers: Mapping[str, str] = EMPTY
    """Those for all tables, such as the order in dates and what each status means."""
    _: KW_ONLY
    extra: Mapping[str, Any] = EMPTY

    def __post_init__(self) -> None:
        freeze(self, "tables", "answers")


@dataclass(frozen=True, slots=True)
class Project:
    instance: Instance
    _: KW_ONLY
    plan: Plan | None = None
    kept_plans: tuple[Plan, ...] = ()
    settings: Settings = field(default_factory=Settings)
    rate_table: RateTable | None = None
    import_profile: ImportProfile | None = None
    export_digests: Mapping[str, Mapping[str, str]] = EMPTY
    """By order, what the last export said of it: see `core.update.digests`."""

    @property
    def plan_is_out_of_date(self) -> bool:
        return self.plan is not None and self.plan.instance != self.instance

    def shops(self) -> list[Instance]:
        """Its data, and that of each plan that was made for other data."""
        plans = filter(None, (self.plan, *self.kept_plans))
        return [self.instance, *(plan.instance for plan in plans if plan.instance is not self.instance)]
