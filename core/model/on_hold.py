"""Which steps are left out of a plan because they, or what they wait for, are on hold."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from core.model.instance import Job


def held_jobs(jobs: Sequence[Job]) -> dict[str, int]:
    """Returns each job that a hold keeps from being complete, with how many of its steps are still planned.

    A cancelled job has released those that waited for it, so its holds count for nothing.
    """
    live = [job for job in jobs if not job.cancelled]
    stops = [(job.name, at) for job in live for at, step in enumerate(job.operations) if step.on_hold]
    if not stops:
        return {}
    waiting = defaultdict(list)
    for job in live:
        for awaited, at in _waits(job):
            waiting[awaited].append((job.name, at))
    held: dict[str, int] = {}
    while stops:
        name, at = stops.pop()
        held[name] = min(at, held.get(name, at))
        stops += waiting.pop(name, ())
    return held


def _waits(job: Job) -> Iterator[tuple[str, int]]:
    """The jobs that its steps wait for, each with the step's position. What has begun waits no more."""
    awaited = job.after
    for at, operation in enumerate(job.operations):
        if not operation.actual:
            yield from ((name, at) for name in (*awaited, *operation.after))
            awaited = ()
