"""A smaller problem for bounds, in which each pool of interchangeable machines is one choice."""

from collections.abc import Hashable
from dataclasses import dataclass, fields, replace

import numpy as np

from core.analysis.prices import work_hashes
from core.model.memo import memoized
from core.problem.data import Column, Modes, ProblemData


@dataclass(frozen=True, slots=True)
class Pooled:
    """A problem in which each task can end as soon as in the real one or sooner, and its pools' machines."""

    problem: ProblemData
    """Only the first machine of each pool has modes. It has the pool's shortest lengths and trips."""
    members: dict[int, list[int]]
    """By its first machine, the machines of each pool."""
    free_from: list[int]
    """When each machine really comes free."""


@memoized(latest=1)
def pooled(problem: ProblemData) -> Pooled:
    """Merges the machines that have the same hours and can do the same work. No tool counts as changed."""
    problem = problem.at_best
    members = _pools(problem)
    pool_of = np.arange(len(problem.routes.loaded))
    machines = list(problem.machines)
    for first, pool in members.items():
        pool_of[pool] = first
        machines[first] = replace(machines[first], free_from=min(machines[at].free_from for at in pool))
    free_from = [machine.free_from for machine in problem.machines]
    if len(members) == len(machines):
        return Pooled(problem, members, free_from)
    modes = _merged_modes(problem.modes, pool_of)
    first_mode = np.searchsorted(modes.task, np.arange(len(problem.tasks.job) + 1))
    routes = replace(
        problem.routes,
        loaded=_shortest_trips(problem.routes.loaded, members),
        empty=_shortest_trips(problem.routes.empty, members),
    )
    smaller = replace(
        problem,
        tasks=replace(problem.tasks, first_mode=first_mode),
        modes=modes,
        machines=tuple(machines),
        routes=routes,
    )
    return Pooled(smaller, members, free_from)


def _pools(problem: ProblemData) -> dict[int, list[int]]:
    modes = problem.modes
    hashes = work_hashes(problem.tasks.first_mode, modes.machine, modes.length, len(problem.machines))
    pools: dict[Hashable, list[int]] = {}
    for at, machine in enumerate(problem.machines):
        key: Hashable = at
        if machine.unattended_calendar is None:
            key = (machine.calendar, machine.unlimited, machine.capacity, hashes[at])
        pools.setdefault(key, []).append(at)
    return {pool[0]: pool for pool in pools.values()}


def _merged_modes(modes: Modes, pool_of: Column) -> Modes:
    """One mode for each task and pool, with the least of each time."""
    keys = modes.task * len(pool_of) + pool_of[modes.machine]
    order = np.argsort(keys, kind="stable")
    firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    columns = {field.name: getattr(modes, field.name)[order[firsts]] for field in fields(modes)}
    columns["machine"] = pool_of[columns["machine"]]
    for name in ("length", "head", "tail"):
        columns[name] = np.minimum.reduceat(getattr(modes, name)[order], firsts)
    return Modes(**columns)


def _shortest_trips(trips: Column, members: dict[int, list[int]]) -> Column:
    """The table of trips, in which each machine is as near to any place as the nearest of its pool."""
    shortest = trips.copy()
    for pool in members.values():
        shortest[pool] = shortest[pool].min(axis=0)
        shortest[:, pool] = shortest[:, pool].min(axis=1, keepdims=True)
    return shortest
