"""From a schedule, which may be for other data, to the ordering closest to it."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.model.schedule import Schedule, ScheduledOperation
from core.model.ticks import to_ticks
from core.problem.data import Key, ProblemData
from core.problem.rules import Rule
from core.solver.finishing.copies import copies_in
from core.solver.graph.arrays import ShopArrays
from core.solver.graph.candidates import Candidate
from core.solver.graph.shop import (
    ALONE,
    ANY,
    JOIN,
    MARKER,
    NEVER,
    OPERATION,
    TRIP,
    UNDECIDED,
    Indices,
    Ordering,
    after_in_job,
)
from core.solver.graph.special_rules import TOOL_RULES


class WarmStart(NamedTuple):
    """An earlier schedule as the solver takes it."""

    ordering: Ordering
    starts: NDArray[np.int64]
    """Each node's in the schedule; 0 if it had none."""


def carry_over(arrays: ShopArrays, schedule: Schedule, guide: Candidate | None = None) -> WarmStart:
    """Gives the ordering that is closest to a schedule.

    New steps come last, on their fastest machine, or else when and where `guide` has them.
    """
    shop = arrays.shop
    has_fleet = bool(arrays.shop.vehicles)
    bars = {(bar.job, bar.step): bar for bar in schedule.operations}
    trips = {(trip.job, trip.step): (at, trip) for at, trip in enumerate(schedule.trips) if has_fleet}
    machines = shop.modes["machine"].tolist()
    lengths = shop.modes["length"].tolist()
    names = arrays.problem.jobs.names
    count = len(arrays.blank)
    mode = [ANY] * count
    starts = [0] * count
    keys = [(0, 0, 0)] * count
    new_starts = guide.starts.tolist() if guide else [NEVER] * count
    key = (0, 0, 0)
    awaited = defaultdict[int, list[int]](list)
    for node, last in shop.links[["node", "last"]].tolist():
        awaited[node].append(last)
    events = shop.events[: shop.first_booking]
    firsts = events["first_mode"].tolist()
    counts = events["mode_count"].tolist()
    jobs = events["job"].tolist()
    kinds = events["kind"].tolist()
    for node, kind in enumerate(kinds):
        name = names[jobs[node]], arrays.steps[node]
        key = max([key, *(keys[last] for last in awaited.get(node, ()))])
        if kind == MARKER:
            key = (-NEVER, 0, 0)
        elif kind == OPERATION:
            bar = bars.get(name)
            options = range(firsts[node], firsts[node] + counts[node])
            same = [at for at in options if bar and arrays.problem.routes.places[machines[at]] == bar.machine]
            mode[node] = same[0] if same else min(options, key=lengths.__getitem__)
            if bar:
                starts[node] = to_ticks(bar.start)
            if bar and bar.worker and arrays.problem.modes.tended[mode[node]]:
                mode[shop.side_constraints["worker_booking"][node]] = _same_worker(
                    arrays.problem, mode[node], bar
                )
            key = max(key, (starts[node], to_ticks(bar.end), 0) if bar else (new_starts[node], 0, 0))
            if guide and not bar:
                mode[node] = int(guide.ordering.mode[node])
        elif kind == TRIP and name in trips:
            at, trip = trips[name]
            if 1 <= trip.vehicle <= shop.vehicles:
                mode[node] = shop.machines + trip.vehicle - 1
            starts[node] = to_ticks(trip.start)
            key = max(key, (starts[node], to_ticks(trip.end), at))
        elif name not in bars and kinds[after_in_job(node)] == OPERATION:
            key = max(key, (new_starts[node], 0, 0))
        if kind == TRIP and Rule.OVENS in arrays.rules:
            # A trip sorts after every operation of the load that it leaves. Sooner, it would close that load.
            key = key[0], key[1], max(1, key[2])
        keys[node] = key
    if arrays.rules & TOOL_RULES:
        for task, copy in copies_in(arrays.problem, bars).items():
            constraints = shop.side_constraints[arrays.operations[task]]
            mode[constraints["tool_booking"]] = int(constraints["first_copy"]) + copy
    order = sorted(arrays.events.tolist(), key=keys.__getitem__)
    ordering = Ordering(np.array(order, np.uint32), np.array(mode, np.uint32))
    if Rule.OVENS in arrays.rules:
        ordering = ordering._replace(loading=_loading(arrays, order, bars))
    return WarmStart(ordering, np.array(starts, np.int64))


def _loading(arrays: ShopArrays, order: list[int], bars: dict[Key, ScheduledOperation]) -> Indices:
    """Operations that shared a machine and a start stay together. New ones are left to building."""
    loading = np.full(len(arrays.blank), UNDECIDED, np.uint32)
    operations = set(arrays.operations.tolist())
    loads = set()
    for node in order:
        bar = bars.get(arrays.key(node)) if node in operations else None
        if bar and bar.end > bar.start:
            loading[node] = JOIN if (bar.machine, bar.start) in loads else ALONE
            loads.add((bar.machine, bar.start))
    return loading


def _same_worker(problem: ProblemData, mode: int, bar: ScheduledOperation) -> int:
    """The bar's worker, unless that one can no longer do it, or meets the machine only in overtime."""
    option = problem.option_with(mode, bar.worker)
    return ANY if option is None or not problem.shared_hours(option).has_shifts else option
