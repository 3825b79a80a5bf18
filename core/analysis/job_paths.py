"""How soon each step could be done, and how much must follow it, if its job had the shop to itself."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from operator import add

import numpy as np
from numpy.typing import NDArray

from core.model.calendar import Calendar, Clock
from core.model.instance import Instance
from core.model.remaining import Remaining
from core.model.travel import Travel

Places = tuple[str | None, ...]


@dataclass(frozen=True, slots=True)
class JobPaths:
    """Ticks. The arrays have an entry per choice of machine; operation i's begin at first_choice[i]."""

    first_choice: NDArray[np.int64]
    machine: NDArray[np.int64]
    length: NDArray[np.int64]
    head: NDArray[np.int64]
    """The earliest start."""
    tail: NDArray[np.int64]
    """The least time from its end to the job's completion."""
    completion: dict[str, int]
    driving: int
    """The least loaded driving that all jobs together need; counted only with a fleet."""


def job_paths(instance: Instance, left: Remaining, hours: list[Calendar]) -> JobPaths:
    travel, clock = Travel(instance), Clock(instance)
    number = {machine.name: at for at, machine in enumerate(instance.machines)}
    home = (travel.home,)

    @cache
    def trips(place: str | None, to_it: bool) -> Callable[[str | None], int]:
        return cache(partial(travel.ticks, goal=place) if to_it else partial(travel.ticks, place))

    def reach(times: list[int], known: Places, wanted: Places, forwards: bool = True) -> list[int]:
        """For each wanted place, the least of a known place's time plus the trip between the two."""
        if not travel.index:
            return [min(times)] * len(wanted)
        return [min(map(add, times, map(trips(place, forwards), known))) for place in wanted]

    first_choice, machines, lengths, heads, tails = [0], [], [], [], []
    completion, driving = {}, 0
    for open_job in left.jobs:
        job, steps = open_job.job, []
        places: Places = (open_job.place,)
        ends, driven = [open_job.ready], [0]
        for operation in job.operations[open_job.settled :]:
            pin = operation.pin
            pinned = clock.ticks(pin.start or 0) if pin else 0
            names = (pin.machine,) if pin else tuple(operation.times)
            works = [operation.length(name, job.quantity) for name in names]
            arrivals, ends = reach(ends, places, names), []
            for name, length, arrival in zip(names, works, arrivals, strict=True):
                start = max(arrival, pinned, left.machines[name][0] if length else 0)
                ends.append(hours[number[name]].finish(start, length))
                machines.append(number[name])
                heads.append(start)
            if travel.fleet:
                driven = reach(driven, places, names)
            lengths += works
            first_choice.append(len(machines))
            steps.append((names, works))
            places = names
        completion[job.name] = reach(ends, places, home)[0]
        driving += reach(driven, places, home)[0] if travel.fleet else 0

        backwards, rest, places = [], [0], home
        for names, works in reversed(steps):
            backwards.append(reach(rest, places, names, forwards=False))
            rest, places = list(map(add, works, backwards[-1])), names
        tails += [tail for step in reversed(backwards) for tail in step]
    machine, length_of, head, tail_of = np.array([machines, lengths, heads, tails], np.int64)
    return JobPaths(np.array(first_choice, np.int64), machine, length_of, head, tail_of, completion, driving)
