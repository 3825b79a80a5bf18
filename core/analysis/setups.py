"""A schedule's setup time: setups between families, each just before its operation, and fixed times."""

from dataclasses import dataclass

from core.analysis.timeline import Timeline
from core.model.schedule import ScheduledOperation
from core.model.ticks import to_ticks, to_units


@dataclass(frozen=True, slots=True)
class SetupBar:
    job: str
    step: int
    """The operation that it prepares for."""
    machine: str
    start: float
    end: float
    length: float
    """Working time; less than end - start if it pauses."""
    family_before: str
    family_after: str


def setups_on(line: Timeline) -> list[SetupBar]:
    bars = []
    for machine, row in line.visits.items():
        hours = line.hours[machine]
        free = 0
        family = line.machines[machine].set_up_for
        for position, visit in enumerate(row if line.machines[machine].setups else ()):
            own = line.family(visit.key)
            # An actual start may have left less room than the setup was meant to take.
            length = min(line.setup(machine, position), hours.worked(visit.start) - hours.worked(free))
            if length > 0:
                start = hours.instant(hours.worked(visit.start) - length)
                times = to_units(start), to_units(hours.finish(start, length)), to_units(length)
                bars.append(SetupBar(*visit.key, machine, *times, family or "", own or ""))
            free = visit.end
            family = own
    return bars


def fixed_time(line: Timeline, bar: ScheduledOperation) -> int:
    """Ticks at the start of an operation that do not depend on its quantity, its tool's change included.

    In an oven there are none: its fixed time is the cycle itself.
    """
    operation = line.operation((bar.job, bar.step))
    if operation is None or bar.machine in line.shop.ovens:
        return 0
    return change_time(line, bar) + operation.fixed_on(bar.machine, line.machines[bar.machine].centre)


def change_time(line: Timeline, bar: ScheduledOperation) -> int:
    """Ticks at the very start of an operation in which its tool is mounted."""
    operation = line.operation((bar.job, bar.step))
    return line.shop.change_time(operation) if operation and bar.end > bar.start and not bar.tool_kept else 0


def worked_time(line: Timeline, bar: ScheduledOperation) -> int:
    """Ticks in which an operation advances: its tended part stands still while the worker is away."""
    start = to_ticks(bar.start)
    end = to_ticks(bar.end)
    alone = line.running_hours(bar).worked
    if bar.worker is None:
        return alone(end) - alone(start)
    released = line.tended_until(bar)
    together = line.shop.hours(bar.machine, bar.worker).worked
    return together(released) - together(start) + alone(end) - alone(released)
