"""What a plan is judged by."""

from dataclasses import dataclass
from typing import Protocol

from core.i18n import N_


class Totals(Protocol):
    """A plan's figures, its cost in the search, or the lower bound."""

    @property
    def tardiness(self) -> float:
        """The weighted time by which orders are late."""

    @property
    def makespan(self) -> float:
        """When the last job is complete."""


@dataclass(frozen=True, slots=True)
class Objective:
    """A goal by which plans are compared."""

    name: str
    """As in files and on the command line."""
    label: str
    counts_tardiness: bool
    """Weighted tardiness comes first, and the makespan only breaks ties."""

    def value(self, totals: Totals) -> float:
        """Returns the figure that this goal goes by."""
        return totals.tardiness if self.counts_tardiness else totals.makespan

    def rank(self, totals: Totals) -> tuple[float, float]:
        """Returns a key that sorts the better plan first."""
        return totals.tardiness if self.counts_tardiness else 0, totals.makespan


MAKESPAN = Objective("makespan", N_("Finish everything soonest"), counts_tardiness=False)
TARDINESS = Objective("tardiness", N_("Meet due dates"), counts_tardiness=True)
OBJECTIVES = {objective.name: objective for objective in (MAKESPAN, TARDINESS)}
