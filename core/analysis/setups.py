"""Where the setups of a schedule lie: each just before its operation."""

from dataclasses import dataclass

from core.analysis.timeline import Timeline
from core.model.ticks import to_units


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
        hours, free, family = line.hours[machine], 0, line.machines[machine].set_up_for
        for position, visit in enumerate(row if line.machines[machine].setups else ()):
            job = line.jobs[visit.key[0]]
            # An actual start may have left less room than the setup was meant to take.
            length = min(line.setup(machine, position), hours.worked(visit.start) - hours.worked(free))
            if length > 0:
                start = hours.instant(hours.worked(visit.start) - length)
                times = to_units(start), to_units(hours.finish(start, length)), to_units(length)
                bars.append(SetupBar(*visit.key, machine, *times, family or "", job.family or ""))
            free, family = visit.end, job.family
    return bars
