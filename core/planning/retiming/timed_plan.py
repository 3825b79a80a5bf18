"""A schedule in the solver's arrays, and what can be read off a graph that has been timed."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from core.model.instance import Instance, with_fleet
from core.model.memo import memoized
from core.model.objective import TARDINESS
from core.model.schedule import Schedule
from core.problem.data import Column
from core.problem.derive import derive_with_other_hours
from core.solver.compiler.warm_up import examples_of, load_kernels
from core.solver.finishing.checking import checked_build
from core.solver.finishing.warm_start import carry_over
from core.solver.graph.arrays import ShopArrays, arrays_of, to_arrays
from core.solver.graph.building import read_starts
from core.solver.graph.candidates import Builder
from core.solver.graph.shop import NEVER, Cost, Indices, Ordering, Records, Shop
from core.solver.insertion.slack import find_latest_starts


@dataclass(frozen=True, slots=True)
class PlanArrays:
    """A schedule as the solver takes it. Many share it, so its arrays are copied before they are changed."""

    arrays: ShopArrays
    schedule: Schedule
    ordering: Ordering
    starts: Column
    """Each node's in the schedule; 0 if it has none."""
    held: frozenset[int]
    """The operations that the planner has put off."""

    def held_starts(self) -> Column:
        """Returns the start of each node that is held, and 0 for all others."""
        starts = np.zeros_like(self.starts)
        starts[list(self.held)] = self.starts[list(self.held)]
        return starts

    def with_hours_of(self, instance: Instance) -> "PlanArrays":
        """Returns the same plan in a shop whose own machines and workers have other overtime."""
        old = self.arrays
        problem = derive_with_other_hours(with_fleet(instance, self.schedule.vehicles), old.problem)
        return replace(self, arrays=to_arrays(problem, old.objective, old.shop.modes))

    def checked(self, builder: Builder, cost: Cost, held: frozenset[int] = frozenset()) -> Schedule:
        """Returns what the builder built last as a checked schedule, for this plan's fleet."""
        schedule = checked_build(builder, cost, held)
        if self.schedule.vehicles is None:
            return schedule  # A copy would be checked a second time.
        return replace(schedule, vehicles=self.schedule.vehicles)


@memoized(latest=2)
def plan_arrays(instance: Instance, schedule: Schedule) -> PlanArrays:
    """Puts a schedule into the arrays of a valid shop, whose data may have changed since."""
    arrays = arrays_of(with_fleet(instance, schedule.vehicles), TARDINESS)
    ordering, starts = carry_over(arrays, schedule)
    task_of = arrays.problem.task_of
    keys = [(bar.job, bar.step) for bar in schedule.operations if bar.held]
    held = frozenset(int(arrays.operations[task_of[key]]) for key in keys if key in task_of)
    return PlanArrays(arrays, schedule, ordering, starts, held)


def start_in(builder: Builder, node: int) -> int:
    """Returns one event's start in the builder's graph, without working out those of all others."""
    if builder.arrays.is_sent(np.array([node]))[0]:
        return int(builder.starts()[node])
    starts = np.zeros(node + 1, np.int64)
    read_starts(builder.shop, builder.graph.nodes, np.array([node], np.uint32), starts)
    return int(starts[node])


def latest_starts(
    shop: Shop, nodes: Records, order: Indices, deadlines: Column, leaving: list[int] | None = None
) -> Column:
    """Returns each node's latest start. A later one would move a pin, or complete a job after its deadline.

    The events that are `leaving` their places hold up nothing that stands before them.
    """
    wait_for_kernel(shop, find_latest_starts)
    latest = np.full(shop.anchors, NEVER, np.int64)
    latest[shop.jobs["sink"]] = deadlines
    is_leaving: NDArray[np.bool_] = np.zeros(shop.anchors, np.bool_)
    is_leaving[leaving or []] = True
    find_latest_starts(shop, nodes, order, is_leaving, latest)
    return latest


def wait_for_kernel(shop: Shop, kernel: object) -> None:
    """Returns once a kernel that no search needs is compiled for this kind of shop."""
    has_special_rules = shop.special_rules is not None
    load_kernels(has_special_rules, lambda: examples_of([kernel], has_special_rules))
