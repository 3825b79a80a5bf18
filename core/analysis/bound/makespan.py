"""A lower bound on the makespan: the longest job, or the work that must fit into some resources' hours."""

from collections import Counter
from collections.abc import Iterator
from math import ceil, gcd

import numpy as np

from core.analysis.prices import machine_prices
from core.model.calendar import Calendar, Clock
from core.model.cancellation import raise_if_cancelled
from core.model.kinds import Kind, values_of
from core.model.memo import memoized
from core.model.ticks import to_ticks, to_units
from core.problem.data import NONE, ProblemData
from core.problem.paths import JobPaths, job_paths
from core.problem.rules import Rule

MOST_GROUPS = 200
MOST_CREWS = 20
ALWAYS = Calendar(1, [(0, 1)])


@memoized(latest=1)
def makespan_bound(problem: ProblemData) -> float:
    """A makespan that no plan can beat, in units."""
    problem = problem.at_best
    paths = job_paths(problem)
    bounds = [0, problem.past.end, *paths.completion.tolist(), _vehicle_load(problem, paths)]
    if len(problem.modes.task):
        raise_if_cancelled()
        bounds.append(_priced_load(problem, paths))
        raise_if_cancelled()
        bounds += _group_loads(problem, paths)
        bounds += _crew_loads(problem, paths)
        bounds += _tool_loads(problem, paths)
    grain = time_grain(problem)
    return to_units(-(-max(bounds) // grain) * grain)


def _group_loads(problem: ProblemData, paths: JobPaths) -> list[int]:
    """Work that only a group of machines can do must fit on them, between its heads and its tails."""
    all_groups, group_of = problem.machine_groups
    counts = np.bincount(group_of)
    groups = [all_groups[at] for at in np.argsort(-counts, kind="stable")[:MOST_GROUPS].tolist()]
    groups.append(frozenset(range(len(problem.machines))))
    groups += [group for group in all_groups if len(group) == 1]
    least, head, tail = map(problem.least_per_task, (problem.workloads, paths.head, paths.tail))
    tasks_of = np.split(np.argsort(group_of, kind="stable"), counts.cumsum())
    number = {group: at for at, group in enumerate(all_groups)}
    bounds = []
    for group in set(groups):
        if len(group) == 1 and group in number:
            inside = tasks_of[number[group]]
        else:
            inside = np.flatnonzero(np.array(list(map(group.issuperset, all_groups)))[group_of])
        inside = inside[least[inside] > 0]
        if len(inside):
            hours = [problem.machines[at].longest_hours for at in group]
            bounds.append(_fit(least[inside], head[inside], tail[inside], hours))
    return bounds


def _crew_loads(problem: ProblemData, paths: JobPaths) -> Iterator[int]:
    """Tended work that only a group of workers can do must fit into their hours."""
    modes = problem.modes
    workers = problem.options.worker.tolist()
    if not modes.tended.any():
        return
    least, head, tail = map(problem.least_per_task, (modes.tended, paths.head, paths.tail))
    firsts, crew_of = np.unique(modes.first_option, return_inverse=True)
    counts = np.zeros_like(firsts)
    np.maximum.at(counts, crew_of, modes.options)
    crews = [frozenset(workers[a : a + n]) for a, n in zip(firsts.tolist(), counts.tolist(), strict=True)]
    common = [crew for crew, _count in Counter(crews).most_common(MOST_CREWS)]
    for group in {*common, frozenset(workers)}:
        is_inside = problem.least_per_task(np.array(list(map(group.issuperset, crews)))[crew_of])
        if len(inside := np.flatnonzero(is_inside & (least > 0))):
            yield _fit(
                least[inside], head[inside], tail[inside], [problem.workers[w].calendar for w in group]
            )


def _tool_loads(problem: ProblemData, paths: JobPaths) -> Iterator[int]:
    """The work that needs a tool must fit on its copies."""
    least, head, tail = map(problem.least_per_task, (problem.modes.length, paths.head, paths.tail))
    users = np.flatnonzero((problem.tasks.tool != NONE) & (least > 0))
    for tool in np.unique(problem.tasks.tool[users]).tolist():
        inside = users[problem.tasks.tool[users] == tool]
        yield _fit(least[inside], head[inside], tail[inside], [ALWAYS] * len(problem.tools[tool].free_from))


def _fit(work: np.ndarray, head: np.ndarray, tail: np.ndarray, hours: list[Calendar]) -> int:
    """The least makespan in which resources with these hours can do these tasks' work."""
    total = int(work.sum())
    machines = min(len(hours), len(work))
    # With k machines in use, k operations go first and k go last, each after its head or before its tail.
    ends = np.cumsum(np.sort(head)[:machines]) + np.cumsum(np.sort(tail)[:machines]) + total
    bound = int((-(-ends // np.arange(1, machines + 1))).min())
    for first, last in ((head, tail), (tail, head)):
        order = np.argsort(-first, kind="stable")
        subsets = first[order] - (-np.cumsum(work[order]) // machines) + np.minimum.accumulate(last[order])
        bound = max(bound, int(subsets.max()))
    if all(calendar.always_on for calendar in hours):
        return bound
    begin = int(head.min())
    needed = total + sum(calendar.worked(begin) for calendar in hours)
    low = begin
    high = hours[0].finish(begin, total)
    while low < high:
        middle = (low + high) // 2
        if sum(calendar.worked(middle) for calendar in hours) >= needed:
            high = middle
        else:
            low = middle + 1
    return max(bound, low + int(tail.min()))


def _priced_load(problem: ProblemData, paths: JobPaths) -> int:
    """The busiest machine has at least the mean load, weighted by any prices."""
    modes = problem.modes
    count = len(problem.machines)
    never = np.iinfo(np.int64).max // 4
    head = np.full(count, never)
    tail = np.full(count, never)
    np.minimum.at(head, modes.machine, paths.head)
    np.minimum.at(tail, modes.machine, paths.tail)
    # A machine that stays unused pays no head or tail, so each is capped by what holds anyway.
    idle = np.minimum(head + tail, paths.completion.max())
    prices = machine_prices(problem.tasks.first_mode, modes.machine, problem.workloads, idle)
    cheapest = problem.least_per_task(problem.workloads * prices[modes.machine])
    return ceil((cheapest.sum() + idle @ prices) * (1 - 1e-9))


def _vehicle_load(problem: ProblemData, paths: JobPaths) -> int:
    """The fleet must drive every job's shortest route, and get back to the station to fetch from it."""
    routes = problem.routes
    driving = paths.driving
    if not driving:
        return 0
    if len(problem.machines) <= routes.station < routes.nowhere == routes.home:
        fetches = int((problem.jobs.origin == routes.station).sum()) - routes.fleet
        way_back = np.delete(routes.empty[:, routes.station], [routes.station, routes.nowhere]).min()
        driving += max(0, fetches) * int(way_back)
    return problem.past.begin - (-driving // routes.fleet)


def time_grain(problem: ProblemData) -> int:
    """A step in ticks that divides every time, so that all times of a best plan are multiples of it."""
    if Rule.OVERLAP in problem.rules:
        return 1  # a step may have to end one tick into a shift
    instance = problem.instance
    times = list(map(Clock(instance).ticks, values_of(instance, Kind.TIME, Kind.MOMENT)))
    times += [to_ticks(bar.end) for bar in problem.past.operations]
    for calendar in {own.calendar for own in (*problem.machines, *problem.workers)}:
        if calendar.shift_before[-1] < calendar.week:
            times += [calendar.week, *(edge for span in calendar.shift_spans for edge in span)]
    lengths = np.concatenate([problem.modes.length, np.maximum(0, problem.options.length)])
    return gcd(int(np.gcd.reduce(lengths, initial=0)), *times) or 1
