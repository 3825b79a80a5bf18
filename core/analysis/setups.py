"""A schedule's setup time: setups between families, each just before its operation, and fixed times."""

from dataclasses import dataclass

from core.analysis.timeline import Timeline
from core.model.memo import memoized
from core.model.schedule import ScheduledOperation
from core.model.ticks import to_units


@dataclass(frozen=True, slots=True)
class SetupBar:
    """A setup between two families on a machine. Times are units."""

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


@memoized(latest=1)
def setups_on(timeline: Timeline) -> list[SetupBar]:
    """Returns the plan's setups between families, each as late as it can be."""
    bars = []
    for machine, row in timeline.visits.items():
        if not timeline.machines[machine].setups:
            continue
        hours = timeline.hours[machine]
        free = 0
        family = timeline.machines[machine].set_up_for
        for position, visit in enumerate(row):
            own = timeline.family(visit.key)
            length = timeline.setup(machine, position)
            if length:
                # An actual start may have left less room than the setup was meant to take.
                length = min(length, hours.worked(visit.start) - hours.worked(free))
            if length > 0:
                start = hours.instant(hours.worked(visit.start) - length)
                times = to_units(start), to_units(hours.finish(start, length)), to_units(length)
                bars.append(SetupBar(*visit.key, machine, *times, family or "", own or ""))
            free = visit.end
            family = own
    return bars


def fixed_time(timeline: Timeline, bar: ScheduledOperation) -> int:
    """Returns the ticks at an operation's start that do not depend on its quantity.

    They include the change of its tool. In an oven there are none: its fixed time is the cycle itself.
    """
    operation = timeline.operation((bar.job, bar.step))
    if operation is None or bar.machine in timeline.shop.ovens:
        return 0
    return change_time(timeline, bar) + operation.fixed_on(bar.machine, timeline.machines[bar.machine].centre)


def change_time(timeline: Timeline, bar: ScheduledOperation) -> int:
    """Returns the ticks at the very start of an operation in which its tool is mounted."""
    operation = timeline.operation((bar.job, bar.step))
    if operation is None or bar.end <= bar.start or bar.tool_kept:
        return 0
    return timeline.shop.change_time(operation)


def worked_time(timeline: Timeline, bar: ScheduledOperation) -> int:
    """Returns the ticks in which an operation advances, without its pauses."""
    return timeline.runs[bar.job, bar.step].worked
