"""How soon each step could be done, and how much must follow it, if its job had the shop to itself."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from core.model.calendar import Calendar, Clock
from core.model.instance import Instance
from core.model.remaining import Remaining
from core.model.travel import Travel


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
    trip = cache(travel.ticks)

    def onward(values: dict[str | None, int], goal: str | None) -> int:
        if not travel.index:
            return min(values.values())
        return min([value + trip(place, goal) for place, value in values.items()])

    first_choice, machines, lengths, heads, tails = [0], [], [], [], []
    completion, driving = {}, 0
    for open_job in left.jobs:
        job, steps = open_job.job, []
        ends, driven = {open_job.place: open_job.ready}, {open_job.place: 0}
        for operation in job.operations[open_job.settled :]:
            pin = operation.pin
            pinned = clock.ticks(pin.start or 0) if pin else 0
            choices = {
                name: operation.length(name, job.quantity)
                for name in ([pin.machine] if pin else operation.times)
            }
            before, ends = ends, {}
            for name, length in choices.items():
                start = max(onward(before, name), pinned, left.machines[name][0] if length else 0)
                ends[name] = hours[number[name]].finish(start, length)
                machines.append(number[name])
                lengths.append(length)
                heads.append(start)
            if travel.fleet:
                driven = {name: onward(driven, name) for name in choices}
            first_choice.append(len(machines))
            steps.append(choices)
        completion[job.name] = onward(ends, travel.home)
        driving += onward(driven, travel.home) if travel.fleet else 0

        backwards, rest = [], {travel.home: 0}
        for choices in reversed(steps):
            after = {name: min([trip(name, goal) + time for goal, time in rest.items()]) for name in choices}
            backwards.append(after.values())
            rest = {name: length + after[name] for name, length in choices.items()}
        tails += [tail for step in reversed(backwards) for tail in step]
    machine, length_of, head, tail_of = np.array([machines, lengths, heads, tails], np.int64)
    return JobPaths(np.array(first_choice, np.int64), machine, length_of, head, tail_of, completion, driving)
