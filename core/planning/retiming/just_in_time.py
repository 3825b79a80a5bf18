"""Just in time: one last pass that starts work as late as the due dates allow."""

import numpy as np

from core.model.instance import Instance
from core.model.schedule import Schedule
from core.model.ticks import to_ticks
from core.planning.retiming.timed_plan import latest_starts, plan_arrays
from core.solver.graph.candidates import Builder
from core.solver.graph.shop import NEVER, NOT_PINNED, completions


def just_in_time(instance: Instance, schedule: Schedule, margin: float) -> Schedule:
    """Starts work as late as it can without finishing any order too late.

    No order finishes after the later of its finish so far and its due date less the margin. Machines,
    sequences, pins and begun or frozen work stay, and an order with no due date keeps its finish. What starts
    later than it could is marked as held, so that a drag does not pull it forward again.
    """
    plan = plan_arrays(instance, schedule)
    arrays = plan.arrays
    if not arrays.objective.counts_tardiness or not len(arrays.operations):
        return schedule
    builder = Builder(arrays)
    shop = arrays.shop
    operations = arrays.operations
    nodes = builder.graph.nodes
    ordering = plan.ordering
    given = plan.starts
    builder.build(ordering)
    soonest = builder.starts()
    not_before = np.zeros_like(given)
    not_before[operations] = given[operations]
    builder.build(ordering, not_before)
    finishes = completions(shop, nodes)
    due = shop.jobs["due"]
    deadlines = np.where(due < NEVER, np.maximum(finishes, due - to_ticks(margin)), finishes)
    timed = nodes.copy()
    # Latest starts take no account of a tool's repairs. What those upset stays where it was, as if pinned.
    with_more_pins = shop._replace(events=shop.events.copy())
    pins = with_more_pins.events["pin"]
    while True:
        latest = latest_starts(with_more_pins, timed, ordering.order, deadlines)
        not_before[operations] = np.maximum(given[operations], latest[operations])
        cost = builder.build(ordering, not_before)
        if not cost.missed and (completions(shop, nodes) <= deadlines).all():
            break
        is_free = pins[operations] == NOT_PINNED
        if not is_free.any():
            return schedule
        is_changed = (builder.starts() > not_before) | (nodes["length"] != timed["length"])
        is_upset = is_free & is_changed[operations]
        upset = operations[is_upset if is_upset.any() else is_free]
        pins[upset] = given[upset]
    held = frozenset(operations[builder.starts()[operations] > soonest[operations]].tolist())
    return plan.checked(builder, cost, held)


def with_margin(instance: Instance, schedule: Schedule, margin: float | None) -> Schedule:
    """Times a schedule just in time, whatever was held back before. With no margin, all starts soonest."""
    soonest = as_soon_as_possible(instance, schedule)
    return soonest if margin is None else just_in_time(instance, soonest, margin)


def as_soon_as_possible(instance: Instance, schedule: Schedule) -> Schedule:
    """Returns the schedule with the same machines and sequences, and with nothing held back."""
    plan = plan_arrays(instance, schedule)
    builder = Builder(plan.arrays)
    return plan.checked(builder, builder.build(plan.ordering))
