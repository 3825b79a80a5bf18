"""Everything that the window saves in one file."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from core.model.evolution import Evolution
from core.model.fleet_study import FleetStudy
from core.model.frozen import EMPTY, freeze
from core.model.instance import Instance
from core.model.last_export import LastExport
from core.model.objective import Objective
from core.model.schedule import Schedule
from core.model.settings import RateTable, Settings


@dataclass(frozen=True, slots=True)
class Plan:
    """A schedule with the data that it was made for."""

    instance: Instance
    schedule: Schedule
    _: KW_ONLY
    name: str = ""
    pushed_later: bool = False
    """It was only fitted to new data, so a replan still has that news to answer."""
    handed_out: "Plan | None" = None
    """With `pushed_later`: the plan as it was before, which is the one that the floor knows."""
    automatic: bool = False
    """A command kept it unasked, and drops it again once it is old."""
    evolution: Evolution | None = None
    """Of the search that found it."""
    extra: Mapping[str, Any] = EMPTY
    as_saved: "Plan | None" = field(default=None, repr=False)
    """The plan in the file, if the data that it was made for is lost. `instance` then only stands in."""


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
    """A shop with its plans, its settings and what is known of its exports."""

    instance: Instance
    _: KW_ONLY
    plan: Plan | None = None
    kept_plans: tuple[Plan, ...] = ()
    settings: Settings = field(default_factory=Settings)
    rate_table: RateTable | None = None
    fleet_study: FleetStudy | None = None
    import_profile: ImportProfile | None = None
    last_export: LastExport | None = None
    export_digests: Mapping[str, Mapping[str, str]] = EMPTY
    """What the second release kept of an order's last export, until an export lists that order again."""

    @property
    def goal(self) -> Objective:
        """What its plans are judged by."""
        return self.settings.goal_for(self.instance)

    @property
    def plan_is_out_of_date(self) -> bool:
        """Whether the data has changed since the plan was made."""
        return self.plan is not None and self.plan.instance != self.instance

    def shops(self) -> list[Instance]:
        """Returns its data, and that of each plan that was made for other data."""

        def has_own_data(plan: Plan) -> bool:
            return plan.instance is not self.instance and plan.as_saved is None

        plans = filter(None, (self.plan, self.plan and self.plan.handed_out, *self.kept_plans))
        return [self.instance, *(plan.instance for plan in plans if has_own_data(plan))]


@dataclass(frozen=True, slots=True)
class Origin:
    """The file that a program loaded a shop from, and all that it held."""

    path: str
    project: Project
