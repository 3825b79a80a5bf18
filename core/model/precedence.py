"""Which jobs wait for which, by a job's `after` or an operation's."""

from collections.abc import Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter

from core.model.instance import Job


def awaited_by(job: Job) -> list[str]:
    """Returns the jobs that any part of it waits for."""
    return [*job.after, *(name for operation in job.operations for name in operation.after)]


def components_first(jobs: Sequence[Job]) -> list[int]:
    """Returns the jobs' positions, each after those that it waits for, and otherwise as they stand."""
    position = {job.name: at for at, job in enumerate(jobs)}
    order: dict[int, None] = {}
    waiting = list(reversed(range(len(jobs))))
    while waiting:
        at = waiting[-1]
        first = [position[name] for name in awaited_by(jobs[at]) if name in position]
        if first := [other for other in first if other not in order]:
            waiting += reversed(first)
        else:
            order[waiting.pop()] = None
    return list(order)


def cycle_among(jobs: Sequence[Job]) -> list[str]:
    """Returns jobs that wait for each other in a cycle, with the first again at the end, or else none."""
    return cycle_in({job.name: awaited for job in jobs if (awaited := awaited_by(job))})


def cycle_in(links: Mapping[str, Iterable[str]]) -> list[str]:
    """Returns names that link to each other in a cycle, with the first again at the end, or else none."""
    try:
        TopologicalSorter(links).prepare()
    except CycleError as error:
        return error.args[1][::-1]
    return []
