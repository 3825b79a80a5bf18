"""Whether the floor still works to the plan that it was given."""

from core.model.calendar import Clock
from core.model.instance import Instance
from core.model.schedule import Schedule
from core.model.ticks import to_ticks

DAY_SECONDS = 24 * 3600


def has_left_plan(instance: Instance, handed_out: Schedule, steadiness: float) -> bool:
    """In a shop with variation: whether so much has strayed that nothing is in hand for a replan to keep.

    Of the work begun in the last day of work, that is over a quarter at the usual steadiness. An operation
    has strayed if it began on another machine, or earlier or later by over half its length.
    """
    if not instance.variation:
        return False
    clock = Clock(instance)
    bars = {(bar.job, bar.step): bar for bar in handed_out.operations}
    begun = []
    for job in instance.jobs:
        for step, operation in enumerate(job.operations, 1):
            bar = bars.get((job.name, step))
            if operation.actual and bar:
                start = clock.ticks(operation.actual.start)
                is_off = abs(start - to_ticks(bar.start)) > to_ticks(bar.end - bar.start) / 2
                begun.append((start, is_off or operation.actual.machine != bar.machine))
    since = max((start for start, _strayed in begun), default=0) - clock.ticks_in(DAY_SECONDS)
    recent = [has_strayed for start, has_strayed in begun if start > since]
    return recent.count(True) > steadiness**2 * len(recent)
