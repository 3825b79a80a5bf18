"""Everything that the window saves in one file."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from core.model.frozen import EMPTY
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
    extra: Mapping[str, Any] = EMPTY


@dataclass(frozen=True, slots=True)
class Project:
    instance: Instance
    _: KW_ONLY
    plan: Plan | None = None
    kept_plans: tuple[Plan, ...] = ()
    settings: Settings = field(default_factory=Settings)
    rate_table: RateTable | None = None

    @property
    def plan_is_out_of_date(self) -> bool:
        return self.plan is not None and self.plan.instance != self.instance

    def shops(self) -> list[Instance]:
        """Its data, and that of each plan that was made for other data."""
        plans = filter(None, (self.plan, *self.kept_plans))
        return [self.instance, *(plan.instance for plan in plans if plan.instance is not self.instance)]
