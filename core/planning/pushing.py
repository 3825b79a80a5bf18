"""The least that can be done when data changes: keep every machine and every order, and push work later."""

from dataclasses import replace

from core.model.instance import Instance, with_fleet
from core.model.schedule import Schedule
from core.solver.finishing.checking import checked_build
from core.solver.finishing.warm_start import carry_over
from core.solver.graph.arrays import arrays_of
from core.solver.graph.candidates import Builder


def pushed(instance: Instance, schedule: Schedule) -> Schedule:
    """Nothing starts sooner than it did, and new work comes last. May raise PinsMissedError."""
    builder = Builder(arrays_of(with_fleet(instance, schedule.vehicles)))
    ordering, starts = carry_over(builder.arrays, schedule)
    starts[builder.shop.pinned] = 0
    cost = builder.build(ordering, starts)
    if cost.missed:
        cost = builder.build(builder.around_pins(ordering).ordering)
    return replace(checked_build(builder, cost), vehicles=schedule.vehicles)
