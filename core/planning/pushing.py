"""The least that can be done when data changes: keep every machine and every order, and push work later."""

from dataclasses import replace

from core.analysis.timeline import step_name_in
from core.model.instance import Instance, with_fleet
from core.model.problems import InputError, PinsMissedError
from core.model.schedule import Schedule
from core.planning.pins import unpin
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


def without_missed_pins(instance: Instance, schedule: Schedule) -> tuple[Instance, list[str]]:
    """Unpins the steps that `pushed` cannot start on time, and names them."""
    pinned = {
        step_name_in(instance, job.name, step): (job.name, step)
        for job in instance.jobs
        for step, operation in enumerate(job.operations, 1)
        if operation.pin
    }
    names: list[str] = []
    while missed := [name for name in _missed(instance, schedule) if name in pinned]:
        for name in dict.fromkeys(missed):
            instance = unpin(instance, *pinned.pop(name))
            names.append(name)
    return instance, names


def _missed(instance: Instance, schedule: Schedule) -> list[str]:
    try:
        pushed(instance, schedule)
    except PinsMissedError as error:
        return [problem.place for problem in error.problems]
    except InputError:
        pass  # No pin is to blame, and whoever goes on with this data gets the reason.
    return []
