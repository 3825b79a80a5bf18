"""From a `ProblemData` to the arrays of `shop`."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from core.analysis.prices import machine_prices
from core.model.instance import Instance
from core.model.objective import MAKESPAN, Objective
from core.problem.data import NEVER, NOT_PINNED, Column, Key, ProblemData
from core.problem.derive import derive
from core.problem.rules import Rule
from core.solver.graph.resources import Resources, useful_fleet
from core.solver.graph.shop import (
    BOOKING,
    EVENT,
    JOB,
    MARKER,
    MODE,
    NODE,
    OPERATION,
    SPECIAL_NODE,
    TRIP,
    Indices,
    Records,
    Shop,
    after_in_job,
    table,
)
from core.solver.graph.side_constraints import side_constraint_tables, tasks_with_bookings
from core.solver.graph.special_rules import special_rules_of


@dataclass(frozen=True, slots=True)
class ShopArrays:
    """A problem as kernels take it, with the way back from nodes to tasks."""

    problem: ProblemData
    objective: Objective
    """What the search counts: the makespan also where no open job has a due date."""
    rules: Rule
    shop: Shop
    blank: Records
    """The nodes of a plan with nothing in it yet."""
    steps: list[int]
    """Each node's step in its job."""
    events: Indices
    operations: Indices
    """Each task's node. A mode's row in `shop.modes` is its own number."""
    mean_length: float
    """Of an operation on its fastest machine; at least 1."""

    def key(self, node: int) -> Key:
        """Gives a node's job name and step."""
        return self.problem.jobs.names[self.shop.events["job"][node]], self.steps[node]

    def is_sent(self, nodes: Indices | Column) -> NDArray[np.bool_]:
        """Whether pieces are sent ahead to each of these operations, or in place of each of these trips."""
        special = self.shop.special_rules
        return np.zeros(len(nodes), np.bool_) if special is None else special.events["is_sent"][nodes]


def arrays_of(instance: Instance, objective: Objective = MAKESPAN) -> ShopArrays:
    """Derives a valid instance's problem, and turns it into arrays."""
    return to_arrays(derive(instance), objective)


def to_arrays(problem: ProblemData, objective: Objective, mode_rows: Records | None = None) -> ShopArrays:
    """Lays a problem out as the arrays that kernels take.

    `mode_rows` are the `shop.modes` of a problem with the same modes. They are by far the largest table.
    """
    if not (problem.jobs.due < NEVER).any():
        objective = MAKESPAN
    events, jobs, steps = _chains(problem, objective)
    operations = np.flatnonzero(events["kind"] == OPERATION)
    modes = problem.modes
    numbers = Resources(problem, useful_fleet(problem, int((events["kind"] == TRIP).sum())))
    resources, gaps, spans = numbers.tables()
    first_booking = len(events)
    bookings = sum(map(len, tasks_with_bookings(problem)))
    side_constraints, links = side_constraint_tables(
        problem, numbers, operations, jobs["sink"].astype(np.int64), first_booking
    )
    events = np.concatenate([events, table(EVENT, bookings, pin=NOT_PINNED, kind=BOOKING)])
    if mode_rows is None:
        mode_rows = _mode_rows(problem, numbers)
    pinned = np.flatnonzero(events["pin"] != NOT_PINNED)
    shop = Shop(
        events=events,
        modes=mode_rows,
        jobs=jobs,
        resources=resources,
        gaps=gaps,
        spans=spans,
        options=numbers.options,
        side_constraints=side_constraints,
        links=links,
        pinned=pinned[np.argsort(events["pin"][pinned], kind="stable")].astype(np.uint32),
        places=problem.routes.nowhere + 1,
        machines=len(problem.machines),
        vehicles=numbers.vehicles,
        unoccupied=numbers.unoccupied,
        first_booking=first_booking,
        anchors=len(events),
        settled_end=problem.past.end,
        has_calendars=Rule.CALENDARS in problem.rules,
        has_earliest=bool(events["earliest"].any()),
        counts_tardiness=objective.counts_tardiness,
        special_rules=special_rules_of(
            problem, numbers, operations, jobs, len(events) + numbers.unoccupied + 1
        ),
    )
    fastest = problem.least_per_task(modes.length)
    return ShopArrays(
        problem,
        objective,
        problem.rules | Rule.DUE_DATES if objective.counts_tardiness else problem.rules,
        shop,
        _blank_nodes(problem, shop, numbers),
        steps,
        np.flatnonzero(events["kind"][:first_booking] != MARKER).astype(np.uint32),
        operations.astype(np.uint32),
        max(1.0, float(fastest.sum()) / max(1, len(fastest))),
    )


def set_prices(arrays: ShopArrays) -> None:
    """Prices each mode: its length, weighted by how scarce its machine is. The mean weight is 1."""
    problem = arrays.problem
    modes = arrays.shop.modes
    busy = np.array([machine.free_from for machine in problem.machines], np.int64)
    prices = machine_prices(problem.tasks.first_mode, problem.modes.machine, problem.workloads, busy)
    # A machine with room to spare costs nothing in the bound, yet a slow mode still delays its job.
    modes["price"] = modes["length"] * (0.9 * len(busy) * prices + 0.1)[modes["machine"]]


def _mode_rows(problem: ProblemData, resources: Resources) -> Records:
    modes = problem.modes
    return table(
        MODE,
        len(modes.task),
        length=modes.length,
        tended=modes.tended,
        first_option=modes.first_option,
        options=np.where(modes.tended > 0, modes.options, 0),
        machine=modes.machine,
        resource=resources.of_modes,
        family=modes.family,
    )


def _chains(problem: ProblemData, objective: Objective) -> tuple[Records, Records, list[int]]:
    """Lays each job out as its source, its events and its sink. Gives the events, the jobs and the steps."""
    jobs = problem.jobs
    tasks = problem.tasks
    routes = problem.routes
    stride = 2 if routes.fleet else 1
    sizes = np.diff(jobs.first_task) * stride + 2
    if routes.fleet:
        sizes[jobs.home != routes.nowhere] += 1
    sources = sizes.cumsum() - sizes
    job = np.repeat(np.arange(len(sizes)), sizes)
    sinks = sources + sizes - 1
    position = np.arange(len(job)) - sources[job]
    events = table(EVENT, len(job), pin=NOT_PINNED, job=job, kind=TRIP)
    events["kind"][sources] = events["kind"][sinks] = MARKER
    operations = sources[tasks.job] + (tasks.step - jobs.settled[tasks.job]) * stride
    events["kind"][operations] = OPERATION
    events["pin"][operations] = tasks.pinned_start
    events["first_mode"][operations] = tasks.first_mode[:-1]
    events["mode_count"][operations] = np.diff(tasks.first_mode)
    events["earliest"][operations] = np.maximum(tasks.pinned_start, tasks.earliest)
    events["wait"][after_in_job(operations)] = tasks.wait
    due = jobs.due if objective.counts_tardiness else NEVER
    rows = table(JOB, len(sizes), due=due, weight=jobs.weight, source=sources, sink=sinks)
    steps = jobs.settled[job] + (position + stride - 1) // stride
    return events, rows, steps.tolist()


def _blank_nodes(problem: ProblemData, shop: Shop, resources: Resources) -> Records:
    count = shop.anchors + shop.unoccupied + 1
    # Markers, bookings and anchors rank beyond every event.
    rank = (shop.events["kind"][: shop.first_booking] != MARKER).sum()
    blank = table(
        NODE if shop.special_rules is None else SPECIAL_NODE,
        count,
        before=count - 1,
        after=count - 1,
        rank=rank,
        resource=shop.unoccupied,
    )
    blank["end"][shop.jobs["source"]] = problem.jobs.ready
    blank["place"][shop.jobs["source"]] = problem.jobs.origin
    blank["place"][shop.jobs["sink"]] = problem.jobs.home
    blank["lag"][: shop.anchors] = shop.events["wait"]
    resources.set_anchors(blank[shop.anchors :], shop.anchors)
    return blank
