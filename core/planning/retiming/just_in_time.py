"""Just in time: one last pass that starts work as late as the due dates allow."""

from dataclasses import replace

import numpy as np

from core.model.instance import Instance, with_fleet
from core.model.objective import TARDINESS
from core.model.schedule import Schedule
from core.model.ticks import to_ticks
from core.planning.retiming.slack import completions, latest_starts
from core.solver.finishing.checking import checked_build
from core.solver.finishing.warm_start import carry_over
from core.solver.graph.arrays import arrays_of
from core.solver.graph.candidates import Builder
from core.solver.graph.shop import NEVER, NOT_PINNED


def just_in_time(instance: Instance, schedule: Schedule, margin: float) -> Schedule:
    """No order finishes after the later of its finish so far and its due date less the margin.

    Machines, sequences, pins and begun or frozen work stay, and an order with no due date keeps its finish.
    What starts later than it could is marked as held, so that a drag does not pull it forward again.
    """
    arrays = arrays_of(with_fleet(instance, schedule.vehicles), TARDINESS)
    if not arrays.objective.counts_tardiness or not len(arrays.operations):
        return schedule
    builder = Builder(arrays)
    operations = arrays.operations
    due = arrays.shop.jobs["due"]
    nodes = builder.graph.nodes
    ordering, given = carry_over(arrays, schedule)
    builder.build(ordering)
    soonest = builder.starts()
    holds = np.zeros_like(given)
    holds[operations] = given[operations]
    builder.build(ordering, holds)
    finishes = completions(arrays, nodes)
    deadlines = np.where(due < NEVER, np.maximum(finishes, due - to_ticks(margin)), finishes)
    timed = nodes.copy()
    # The way back knows nothing of a tool's repairs. What they upset stays where it was, as if pinned.
    staying = replace(arrays, shop=arrays.shop._replace(events=arrays.shop.events.copy()))
    while True:
        latest = np.array(latest_starts(staying, timed, ordering.order, deadlines, set()))
        holds[operations] = np.maximum(given[operations], latest[operations])
        cost = builder.build(ordering, holds)
        if not cost.missed and (completions(arrays, nodes) <= deadlines).all():
            break
        is_free = staying.shop.events["pin"][operations] == NOT_PINNED
        is_upset = ((builder.starts() > holds) | (nodes["length"] != timed["length"]))[operations]
        if not is_free.any():
            return schedule
        upset = operations[is_free & is_upset] if (is_free & is_upset).any() else operations[is_free]
        staying.shop.events["pin"][upset] = given[upset]
    held = frozenset(operations[builder.starts()[operations] > soonest[operations]].tolist())
    return replace(checked_build(builder, cost, held), vehicles=schedule.vehicles)


def with_margin(instance: Instance, schedule: Schedule, margin: float | None) -> Schedule:
    """Just in time for this margin, whatever was held back before. None starts all as soon as it can."""
    soonest = as_soon_as_possible(instance, schedule)
    return soonest if margin is None else just_in_time(instance, soonest, margin)


def as_soon_as_possible(instance: Instance, schedule: Schedule) -> Schedule:
    """The same machines and sequences, with nothing held back."""
    arrays = arrays_of(with_fleet(instance, schedule.vehicles), TARDINESS)
    builder = Builder(arrays)
    cost = builder.build(carry_over(arrays, schedule).ordering)
    return replace(checked_build(builder, cost), vehicles=schedule.vehicles)
