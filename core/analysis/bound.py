"""Lower bounds: no schedule has a shorter makespan, or less weighted tardiness.

Each one relaxes the shop. None assumes that travel times are symmetric or obey the triangle inequality.
"""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from math import ceil, gcd

import numpy as np

from core.analysis.job_paths import JobPaths, job_paths
from core.analysis.prices import machine_prices
from core.model.calendar import Calendar, Clock, calendars
from core.model.instance import Instance
from core.model.remaining import Remaining, remaining
from core.model.ticks import TICKS_PER_UNIT, to_ticks, to_units
from core.model.travel import Travel

MOST_GROUPS = 200


@dataclass(frozen=True, slots=True)
class Bound:
    makespan: float
    tardiness: float


def lower_bound(instance: Instance) -> Bound:
    left, hours, clock = remaining(instance), list(calendars(instance).values()), Clock(instance)
    paths = job_paths(instance, left, hours)
    ends = left.completed | paths.completion
    tardiness = sum(
        to_ticks(job.weight) * max(0, ends[job.name] - clock.ticks(job.due))
        for job in instance.jobs
        if job.due is not None and not job.cancelled
    )
    makespan = max(0, *ends.values(), _vehicle_load(instance, left, paths))
    if len(paths.machine):
        makespan = max(makespan, _priced_load(paths, hours), *_group_loads(paths, hours))
    grain = _grain(instance, left, paths, hours)
    return Bound(to_units(-(-makespan // grain) * grain), tardiness / TICKS_PER_UNIT**2)


def _group_loads(paths: JobPaths, hours: list[Calendar]) -> list[int]:
    """Work that only a group of machines can do must fit on them, between its heads and its tails."""
    starts = paths.first_choice[:-1]
    machines = paths.machine.tolist()
    choices = [frozenset(machines[a:b]) for a, b in pairwise(paths.first_choice.tolist())]
    counts = Counter(choices)
    number = {group: at for at, group in enumerate(counts)}
    kind = np.array([number[group] for group in choices])
    groups = [group for group, _ in counts.most_common(MOST_GROUPS)]
    groups += [frozenset(range(len(hours))), *(group for group in counts if len(group) == 1)]
    least, head, tail = (
        np.minimum.reduceat(values, starts) for values in (paths.length, paths.head, paths.tail)
    )
    bounds = []
    for group in set(groups):
        inside = np.flatnonzero(np.array(list(map(group.issuperset, counts)))[kind] & (least > 0))
        if len(inside):
            bounds.append(_fit(least[inside], head[inside], tail[inside], [hours[at] for at in group]))
    return bounds


def _fit(work: np.ndarray, head: np.ndarray, tail: np.ndarray, hours: list[Calendar]) -> int:
    total, machines = int(work.sum()), min(len(hours), len(work))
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
    low, high = begin, hours[0].finish(begin, total)
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if sum(c.worked(middle) for c in hours) >= needed else (middle + 1, high)
    return max(bound, low + int(tail.min()))


def _priced_load(paths: JobPaths, hours: list[Calendar]) -> int:
    count, never = len(hours), np.iinfo(np.int64).max // 4
    head, tail = np.full(count, never), np.full(count, never)
    np.minimum.at(head, paths.machine, paths.head)
    np.minimum.at(tail, paths.machine, paths.tail)
    # A machine that stays unused pays no head or tail, so each is capped by what holds anyway.
    idle = np.minimum(head + tail, max(paths.completion.values()))
    prices = machine_prices(paths.first_choice, paths.machine, paths.length, idle)
    cheapest = np.minimum.reduceat(paths.length * prices[paths.machine], paths.first_choice[:-1])
    return ceil((cheapest.sum() + idle @ prices) * (1 - 1e-9))


def _vehicle_load(instance: Instance, left: Remaining, paths: JobPaths) -> int:
    """The fleet must drive every job's shortest route, and get back to the station to fetch from it."""
    travel = Travel(instance)
    if not travel.fleet or not paths.driving:
        return 0
    driving, station = paths.driving, travel.station
    if station and not travel.home and station not in {machine.name for machine in instance.machines}:
        fetches = sum(job.place == station for job in left.jobs) - travel.fleet
        way_back = min(travel.ticks(place, station) for place in travel.index if place != station)
        driving += max(0, fetches) * way_back
    return left.begin - (-driving // travel.fleet)


def _grain(instance: Instance, left: Remaining, paths: JobPaths, hours: list[Calendar]) -> int:
    """A step that divides every time, so that an optimal makespan is a multiple of it."""
    clock, transport = Clock(instance), instance.transport
    times = [left.begin, *left.completed.values(), *(job.ready for job in left.jobs)]
    times += [free for free, _ in (*left.machines.values(), *left.vehicles.values())]
    for machine, calendar in zip(instance.machines, hours, strict=True):
        shifts = [*calendar.shift_spans, (0, calendar.week)] if machine.shifts else []
        times += [edge for span in shifts + calendar.downtime for edge in span]
    times += [to_ticks(t) for m in instance.machines for row in m.setups.values() for t in row.values()]
    times += [clock.ticks(op.pin.start or 0) for job in instance.jobs for op in job.operations if op.pin]
    times += map(to_ticks, transport.given_times() if transport else ())
    return gcd(int(np.gcd.reduce(paths.length, initial=0)), *times) or 1
