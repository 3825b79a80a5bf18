"""What the floor simulator says of a plan's orders. `core.planning.risk` works it out. Times are units."""

from collections.abc import Mapping
from dataclasses import dataclass

SAFE = 0.9
"""An order with a lower chance is at risk. Its safe finish is the one that it keeps with this chance."""


@dataclass(frozen=True, slots=True)
class OrderChance:
    """When an order finishes on paper and in the simulated runs, and its chance of being on time."""

    name: str
    due: float | None
    planned: float
    likely: float
    """Half the runs finish it by then."""
    safe: float
    """The share `SAFE` of the runs finish it by then."""
    chance: float | None
    """Of being on time; None with no due date."""
    is_late: bool
    """It is late on paper."""
    is_open: bool

    @property
    def is_at_risk(self) -> bool:
        """Whether it is on time on paper, but not safely so."""
        return self.chance is not None and self.chance < SAFE and not self.is_late


@dataclass(frozen=True, slots=True)
class Chances:
    """The chances of all orders of a plan."""

    jobs: Mapping[str, OrderChance]
    """Without those that are cancelled or on hold."""
    orders: Mapping[str, OrderChance]
    """The same, but an order's lots are taken together."""
    tardiness: float
    """The weighted tardiness to be expected."""
    runs: int

    @property
    def late_orders(self) -> float:
        """How many of the open orders are to be expected late."""
        return sum(1 - own.chance for own in self.orders.values() if own.is_open and own.chance is not None)

    @property
    def at_risk(self) -> list[OrderChance]:
        """The orders that are at risk, the least likely first."""
        orders = [order for order in self.orders.values() if order.is_at_risk]
        return sorted(orders, key=lambda order: order.chance or 0)


def chance_text(chance: float) -> str:
    """Returns the chance in percent, but never 0 or 100: no number of runs makes anything certain."""
    if chance > 0.99:
        return "> 99%"
    if chance < 0.01:
        return "< 1%"
    return f"{chance:.0%}"
