"""From a timed graph back to the model."""

from heapq import heapify, heappop, heappush

import numpy as np

from core.model.schedule import Schedule, ScheduledOperation, Trip
from core.model.ticks import TICKS_PER_UNIT, to_ticks, to_units
from core.solver.graph.candidates import Builder
from core.solver.graph.shop import before_in_job, ready_times


def read_schedule(builder: Builder, makespan: int, held: frozenset[int] = frozenset()) -> Schedule:
    """Turns the plan in the builder's graph into a schedule, with the settled past before it."""
    arrays = builder.arrays
    nodes = builder.graph.nodes
    operations = arrays.operations
    places = arrays.problem.routes.places
    starts = builder.starts()
    names = arrays.problem.jobs.names
    jobs = arrays.problem.tasks.job.tolist()
    machines = nodes["place"][operations].tolist()
    begins = (starts[operations] / TICKS_PER_UNIT).tolist()
    ends = (nodes["end"][operations] / TICKS_PER_UNIT).tolist()
    kept = (
        set()
        if arrays.shop.special_rules is None
        else set(operations[nodes["keeps_tool"][operations]].tolist())
    )
    bars = [
        ScheduledOperation(
            names[job],
            arrays.steps[node],
            places[machine],
            start,
            end,
            node in held,
            worker=worker,
            tool_kept=node in kept,
        )
        for node, job, machine, start, end, worker in zip(
            operations.tolist(), jobs, machines, begins, ends, _workers(builder), strict=True
        )
    ]
    if arrays.problem.past.operations or len(arrays.problem.links.job):
        number = {job.name: at for at, job in enumerate(arrays.problem.instance.jobs)}
        bars = sorted([*arrays.problem.past.operations, *bars], key=lambda bar: (number[bar.job], bar.step))
    trips = _fleet_trips(builder, names) if arrays.shop.vehicles else _packed_trips(builder, names)
    return Schedule(to_units(makespan), tuple(bars), (*arrays.problem.instance.fixed_trips, *trips))


def _workers(builder: Builder) -> list[str | None]:
    """Gives the name of each task's worker, or None."""
    arrays = builder.arrays
    nodes = builder.graph.nodes
    problem = builder.arrays.problem
    if not problem.workers:
        return [None] * len(arrays.operations)
    modes = nodes["mode"][arrays.operations]
    options = problem.modes.first_option[modes]
    if (tended := problem.modes.tended[modes] > 0).any():
        options[tended] = nodes["mode"][
            builder.shop.side_constraints["worker_booking"][arrays.operations[tended]]
        ]
    counts = problem.modes.options[modes]
    if tended.any():
        # With its tool kept it may need nobody, unless it is pinned to them.
        is_spared = nodes["length"][builder.shop.side_constraints["worker_booking"][arrays.operations]] == 0
        counts[tended & is_spared & ~problem.tasks.names_worker] = 0
    named = zip(options.tolist(), counts.tolist(), strict=True)
    return [problem.worker_name(option) if count else None for option, count in named]


def _fleet_trips(builder: Builder, names: list[str]) -> list[Trip]:
    """Lists each AGV's trips. It drives to its next pickup as soon as it is free, and waits there."""
    arrays = builder.arrays
    shop = builder.shop
    nodes = builder.graph.nodes
    after = nodes["after"].tolist()
    entry = nodes["entry"].tolist()
    exit_ = nodes["exit"].tolist()
    end = nodes["end"].tolist()
    length = nodes["length"].tolist()
    gap = nodes["gap"].tolist()
    jobs = shop.events["job"].tolist()
    places = arrays.problem.routes.places
    trips = []
    for vehicle in range(1, shop.vehicles + 1):
        last = shop.anchors + shop.machines + vehicle - 1
        while (node := after[last]) < shop.anchors:
            origin = places[entry[node]]
            goal = places[exit_[node]]
            if exit_[last] not in (entry[node], len(places)):
                span = to_units(end[last]), to_units(end[last] + gap[node])
                trips.append(Trip(None, None, vehicle, places[exit_[last]], origin, *span))
            span = to_units(end[node] - length[node]), to_units(end[node])
            trips.append(Trip(names[jobs[node]], arrays.steps[node], vehicle, origin, goal, *span))
            last = node
    return trips


def _packed_trips(builder: Builder, names: list[str]) -> list[Trip]:
    """Lists the trips of a shop with no fleet.

    Each leaves when its job is ready, on the first AGV that is free.
    """
    arrays = builder.arrays
    shop = builder.shop
    nodes = builder.graph.nodes
    if arrays.problem.instance.transport is None:
        return []
    places = arrays.problem.routes.places
    goals = np.concatenate([arrays.operations, shop.jobs["sink"]]).astype(np.int64)
    origin = nodes["place"][before_in_job(goals)]
    goal = nodes["place"][goals]
    goals = goals[(origin != goal) & (origin < len(places)) & (goal < len(places)) & ~arrays.is_sent(goals)]
    leaves = ready_times(shop, nodes)
    lengths = nodes["lag"][: shop.anchors] - shop.events["wait"]
    goals = goals[np.lexsort((lengths[goals], leaves[goals]))]
    taken = {
        trip.vehicle: to_ticks(trip.end)
        for trip in sorted(arrays.problem.instance.fixed_trips, key=lambda t: t.end)
    }
    vehicles = max(taken, default=0)
    busy = [(taken.get(vehicle, 0), vehicle) for vehicle in range(1, vehicles + 1)]
    heapify(busy)
    free: list[int] = []
    trips = []
    columns = (
        goals,
        shop.events["job"][goals],
        nodes["place"][before_in_job(goals)],
        nodes["place"][goals],
        leaves[goals],
        lengths[goals],
    )
    for node, job, one, two, start, lag in np.column_stack(columns).tolist():
        while busy and busy[0][0] <= start:
            heappush(free, heappop(busy)[1])
        if free:
            vehicle = heappop(free)
        else:
            vehicles += 1
            vehicle = vehicles
        heappush(busy, (start + lag, vehicle))
        span = to_units(start), to_units(start + lag)
        trips.append(Trip(names[job], arrays.steps[node], vehicle, places[one], places[two], *span))
    return trips
