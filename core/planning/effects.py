"""What a tried change to a plan does to the other orders."""

from typing import NamedTuple

from core.analysis.timeline import Timeline
from core.model.project import Plan
from core.model.ticks import to_units


class Harm(NamedTuple):
    """An order that ends later than before, and after its due date if it has one. Times are units."""

    job: str
    finish: float
    delay: float
    lateness: float | None
    """None without a due date."""
    was_late: bool


def harm_done(before: Plan, after: Plan) -> tuple[Harm, ...]:
    """Orders that become late come first, and those with no due date last; then the most delayed."""
    old, new, found = Timeline(before.instance, before.schedule), Timeline(after.instance, after.schedule), []
    for job in before.instance.jobs:
        was, finish = old.completion(job), new.completion(job)
        due = None if job.due is None else old.clock.ticks(job.due)
        if was is None or finish is None or job.cancelled or finish <= max(was, due or 0):
            continue
        lateness = None if due is None else to_units(finish - due)
        was_late = due is not None and was > due
        found.append(Harm(job.name, to_units(finish), to_units(finish - was), lateness, was_late))
    return tuple(sorted(found, key=lambda harm: (harm.lateness is None, harm.was_late, -harm.delay)))
