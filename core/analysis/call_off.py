"""When raw parts are called off from the stores, so that they do not lie at their first machine for hours."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from core.model.instance import Instance
from core.model.schedule import ScheduledOperation

AHEAD = 2
"""A raw part is called off once it is among the next so many on its machine's list."""
ROUND_TRIPS = 2
"""It is called off sooner if those would not leave an AGV the time to come and go so often."""


class CallOff(NamedTuple):
    """The moment at which a job's raw part may leave the stores for its first machine."""

    machine: str
    starts: int
    """So many operations must have begun there."""
    time: float
    """When they have, by the plan."""


def call_offs(instance: Instance, bars: Iterable[ScheduledOperation]) -> dict[str, CallOff]:
    """Returns the call-off of each job among these bars that need not leave the station at once."""
    transport = instance.transport
    if transport is None or transport.station is None:
        return {}
    rows = {place: at for at, place in enumerate(transport.places)}
    stores = rows[transport.station]
    jobs = {job.name: job for job in instance.jobs}
    lists = defaultdict(list)
    for bar in sorted(bars, key=lambda bar: bar.start):
        lists[bar.machine].append(bar)
    found = {}
    for machine, listed in lists.items():
        starts = [bar.start for bar in listed]
        there = transport.times[stores][rows[machine]] or 0
        back = transport.times[rows[machine]][stores] or 0
        for position, bar in enumerate(listed):
            if bar.step > 1 or machine == transport.station or jobs[bar.job].location:
                continue
            lead = (jobs[bar.job].loads_to(1) - 1 + ROUND_TRIPS) * (there + back + transport.handling)
            count = min(position - AHEAD + 1, bisect_left(starts, bar.start - lead))
            if count > 0:
                found[bar.job] = CallOff(machine, count, starts[count - 1])
    return found
