"""Pins that plainly cannot all be kept, found without a search."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

import numpy as np

from core.analysis.timeline import Visit, step_name
from core.i18n import _
from core.model.problems import Problem
from core.model.ticks import to_ticks
from core.model.wording import when
from core.problem.data import NOT_PINNED, Key, ProblemData
from core.problem.paths import job_paths
from core.problem.rules import Rule

Conflicts = Iterator[tuple[Key, str]]


def pin_conflicts(problem: ProblemData) -> list[Problem]:
    if Rule.PINNED_STARTS not in problem.rules and problem.instance.frozen_until is None:
        return []
    pinned = np.flatnonzero(problem.tasks.pinned_start != NOT_PINNED).tolist()
    number = {job.name: at for at, job in enumerate(problem.instance.jobs)}
    return [
        Problem(step_name(job, step), cause, ("jobs", number[job], "operations", step - 1, "pin"))
        for (job, step), cause in (*_too_soon(problem, pinned), *_overlaps(problem, pinned))
    ]


def _too_soon(problem: ProblemData, pinned: list[int]) -> Conflicts:
    """Pins that could not be kept even if the job had the shop to itself."""
    tasks, spell = problem.tasks, partial(when, problem.instance)
    arrival = job_paths(problem, pins_hold=True).arrival
    for before, task in zip([None, *pinned], pinned, strict=False):
        mode, start = tasks.first_mode[task], int(tasks.pinned_start[task])
        machine, soonest = problem.machines[problem.modes.machine[mode]], int(arrival[mode])
        other = ""
        if start < soonest and before is not None and tasks.job[before] == tasks.job[task]:
            other = step_name(*problem.key(before))
            cause = _("is pinned to {time}, but after the pin of {other} it cannot start before {soonest}")
        elif start < soonest:
            cause = _("is pinned to {time}, but cannot start before {soonest}")
        elif problem.modes.length[mode] and machine.calendar.next_working(start) != start:
            cause = _("is pinned to {time}, when {machine} does not work")
        else:
            continue
        fields = {"time": spell(start), "soonest": spell(soonest), "other": other, "machine": machine.name}
        yield problem.key(task), cause.format(**fields)


def _overlaps(problem: ProblemData, pinned: list[int]) -> Conflicts:
    held: dict[str, list[Visit]] = defaultdict(list)
    for bar in problem.past.operations:
        held[bar.machine].append(Visit(to_ticks(bar.start), to_ticks(bar.end), (bar.job, bar.step)))
    for task in pinned:
        mode, start = problem.tasks.first_mode[task], int(problem.tasks.pinned_start[task])
        machine = problem.machines[problem.modes.machine[mode]]
        end = machine.calendar.finish(start, int(problem.modes.length[mode]))
        held[machine.name].append(Visit(start, end, problem.key(task)))
    spell = partial(when, problem.instance)
    for name, visits in held.items():
        free, last = 0, None
        for visit in sorted(visit for visit in visits if visit.end > visit.start):
            if last and visit.start < free and visit.key not in problem.past.begun:
                cause = _("is pinned to {time} on {machine}, which {other} holds until {end}")
                times = {"time": spell(visit.start), "end": spell(free)}
                yield visit.key, cause.format(machine=name, other=step_name(*last), **times)
            if visit.end > free:
                free, last = visit.end, visit.key
