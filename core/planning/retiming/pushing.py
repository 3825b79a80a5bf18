"""The least that can be done when data changes: keep every machine and every order, and push work later."""

from dataclasses import replace

from core.analysis.timeline import Key
from core.model.instance import Instance
from core.model.memo import memoized
from core.model.problems import InputError, PinsMissedError
from core.model.schedule import Schedule
from core.planning.edits import change_operation, operation_at
from core.planning.pins import unpin


@memoized(latest=1)
def pushed(instance: Instance, schedule: Schedule) -> Schedule:
    """Fits a schedule to changed data by only putting work off. New work comes last.

    Raises PinsMissedError if that moves a pinned start.
    """
    # The solver is imported on first use, so that the window starts sooner.
    from core.planning.retiming.timed_plan import plan_arrays
    from core.solver.graph.candidates import Builder

    plan = plan_arrays(instance, schedule)
    builder = Builder(plan.arrays)
    not_before = plan.starts.copy()
    not_before[builder.shop.pinned] = 0
    cost = builder.build(plan.ordering, not_before)
    if cost.missed:
        cost = builder.build(builder.around_pins(plan.ordering).ordering)
    return plan.checked(builder, cost)


def loosen_missed_pins(instance: Instance, schedule: Schedule, *, keep_machine: bool = True) -> Instance:
    """Frees the start of each pinned step that `pushed` cannot start on time."""
    while missed := overtaken_pins(instance, schedule):
        for job, step in missed:
            pin = operation_at(instance, job, step).pin
            instance = unpin(instance, job, step)
            if pin and keep_machine:
                instance = change_operation(instance, job, step, pin=replace(pin, start=None, worker=None))
    return instance


def overtaken_pins(instance: Instance, schedule: Schedule) -> list[Key]:
    """Returns the pinned steps that `pushed` cannot start on time."""
    if not any(step.pin and step.pin.start is not None for job in instance.jobs for step in job.operations):
        return []
    try:
        pushed(instance, schedule)
    except PinsMissedError as error:
        paths = [problem.path for problem in error.problems]
        return [(instance.jobs[int(path[1])].name, int(path[3]) + 1) for path in paths]
    except InputError:
        pass  # No pin is to blame, and whoever goes on with this data gets the reason.
    return []
