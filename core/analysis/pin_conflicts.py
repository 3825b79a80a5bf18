"""Pins that plainly cannot all be kept, found without a search."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import fields, replace
from functools import partial

import numpy as np

from core.analysis.timeline import Visit, beyond_capacity, step_name_in
from core.i18n import _
from core.model.memo import memoized
from core.model.problems import Problem
from core.model.ticks import to_ticks
from core.model.wording import when
from core.problem.data import NONE, NOT_PINNED, Column, Key, Modes, ProblemData
from core.problem.paths import job_paths
from core.problem.rules import Rule

Conflicts = Iterator[tuple[Key, str]]


@memoized(latest=1)
def pin_conflicts(problem: ProblemData) -> list[Problem]:
    """Returns a problem for each pinned start that plainly no plan can keep."""
    if Rule.PINNED_STARTS not in problem.rules and problem.instance.frozen_until is None:
        return []
    problem = problem.at_best
    pinned = np.flatnonzero(problem.tasks.pinned_start != NOT_PINNED).tolist()
    number = {job.name: at for at, job in enumerate(problem.instance.jobs)}
    return [
        Problem(
            step_name_in(problem.instance, job, step),
            cause,
            ("jobs", number[job], "operations", step - 1, "pin"),
        )
        for (job, step), cause in (*_too_soon(problem, pinned), *_overlaps(problem, pinned))
    ]


def _too_soon(problem: ProblemData, pinned: list[int]) -> Conflicts:
    """Pins that could not be kept even if the job had the shop to itself."""
    tasks = problem.tasks
    spell = partial(when, problem.instance)
    arrivals = _arrivals(problem, pinned)
    for before, task in zip([None, *pinned], pinned, strict=False):
        mode = tasks.first_mode[task]
        start = int(tasks.pinned_start[task])
        machine = problem.machines[problem.modes.machine[mode]]
        soonest = int(arrivals[task])
        other = ""
        if start < soonest and before is not None and tasks.job[before] == tasks.job[task]:
            other = step_name_in(problem.instance, *problem.key(before))
            cause = _("is pinned to {time}, but after the pin of {other} it cannot start before {soonest}")
        elif start < soonest:
            cause = _("is pinned to {time}, but cannot start before {soonest}")
        elif problem.modes.length[mode] and machine.calendar.next_working(start) != start:
            cause = _("is pinned to {time}, when {machine} does not work")
        elif problem.modes.tended[mode] and not any(
            problem.shared_hours(option).next_working(start) == start for option in problem.options_of(mode)
        ):
            cause = _("is pinned to {time}, when no worker who may do it on {machine} is there")
        else:
            continue
        values = {"time": spell(start), "soonest": spell(soonest), "other": other, "machine": machine.name}
        yield problem.key(task), cause.format(**values)


def _arrivals(problem: ProblemData, pinned: list[int]) -> Column:
    """By task, the soonest that its job can be at its machine. It is right only for the pinned ones."""
    tasks = problem.tasks
    links = problem.links
    matters = np.zeros(len(problem.jobs.names), np.bool_)
    matters[tasks.job[pinned]] = True
    # A component comes before its order, so one pass backwards finds all that the pinned jobs wait for.
    for component, task in zip(links.job[::-1].tolist(), links.task[::-1].tolist(), strict=True):
        if matters[tasks.job[task]]:
            matters[component] = True
    # Following every choice of machine is slow in a plant, so the other jobs keep only one.
    is_followed = matters[tasks.job][problem.modes.task]
    is_followed[tasks.first_mode[:-1]] = True
    followed = np.flatnonzero(is_followed)
    modes = Modes(**{field.name: getattr(problem.modes, field.name)[followed] for field in fields(Modes)})
    first_mode = np.searchsorted(followed, tasks.first_mode)
    smaller = replace(problem, tasks=replace(tasks, first_mode=first_mode), modes=modes)
    return job_paths(smaller, pins_hold=True).arrival[first_mode[:-1]]


def _overlaps(problem: ProblemData, pinned: list[int]) -> Conflicts:
    """Pins that clash on a machine, on a worker where there is no choice, or over the copies of a tool."""
    machines: dict[str, list[Visit]] = defaultdict(list)
    workers: dict[str, list[Visit]] = defaultdict(list)
    tools: dict[str, list[Visit]] = defaultdict(list)
    jobs = {job.name: job for job in problem.instance.jobs}
    for bar in problem.past.operations:
        key = (bar.job, bar.step)
        start = to_ticks(bar.start)
        machines[bar.machine].append(Visit(start, to_ticks(bar.end), key))
        if bar.worker is not None:
            workers[bar.worker].append(Visit(start, problem.past.released[key], key))
        if held := jobs[bar.job].operations[bar.step - 1].tool:
            tools[held].append(Visit(start, to_ticks(bar.end), key))
    for task in pinned:
        mode = problem.tasks.first_mode[task]
        start = int(problem.tasks.pinned_start[task])
        key = problem.key(task)
        options = problem.options_of(mode)
        released, end = problem.finish(mode, options[0] if len(options) == 1 else None, start)
        machines[problem.machines[problem.modes.machine[mode]].name].append(Visit(start, end, key))
        if len(options) == 1:
            workers[problem.worker_name(options[0])].append(Visit(start, released, key))
        if (tool := problem.tasks.tool[task]) != NONE:
            tools[problem.tools[tool].name].append(Visit(start, end, key))
    on_machine = _("is pinned to {time} on {name}, which {other} holds until {end}")
    with_another = _("is pinned to {time}, but {name} is taken by {other} until {end}")
    for oven in (own for own in problem.machines if own.capacity):
        machines[oven.name] = _loads(problem, oven.capacity, machines[oven.name])
    rows = [(own.name, machines[own.name], 1, on_machine) for own in problem.machines if not own.unlimited]
    rows += [(name, visits, 1, with_another) for name, visits in workers.items()]
    rows += [(own.name, tools[own.name], len(own.free_from), with_another) for own in problem.tools]
    spell = partial(when, problem.instance)
    for name, visits, capacity, cause in rows:
        for visit, holder in beyond_capacity(visits, capacity, problem.past.begun.__contains__):
            times = {"time": spell(visit.start), "end": spell(holder.end)}
            yield (
                visit.key,
                cause.format(name=name, other=step_name_in(problem.instance, *holder.key), **times),
            )


def _loads(problem: ProblemData, capacity: int, visits: list[Visit]) -> list[Visit]:
    """One visit, the longest, for each load of an oven. What cannot be in a load keeps a visit of its own."""
    jobs = {job.name: job for job in problem.instance.jobs}
    sizes: Counter[tuple[int, str | None]] = Counter()
    turns = []
    for visit in sorted(visits, key=lambda visit: -visit.end):
        job = jobs[visit.key[0]]
        operation = job.operations[visit.key[1] - 1]
        load = visit.start, job.family_of(operation) or None
        if visit.key in problem.past.begun or visit.end == visit.start:
            turns.append(visit)
            continue
        is_first = load not in sizes
        sizes[load] += to_ticks(operation.size)
        if is_first or sizes[load] > capacity:
            turns.append(visit)
    return turns
