"""A shop as the integer arrays that kernels work on. Times are ticks.

Everything is a node. A job is a run of consecutive nodes: a source, its events, and a sink. Only the
accessors here and in `nodes` rely on that. The events are operations and, with a fleet, a trip before each
and one for the way home. Without a fleet, travel is just a lag between two nodes.

Machines, AGVs, workers and each copy of a tool are resources. A resource's nodes form a ring: a circular
linked list, which one more node, its anchor, closes. Between two of them a resource needs a gap: a setup, or
an empty trip. An operation is in its machine's ring itself, and in a worker's or a tool's through a further
node, a booking. Bookings are not events: they are timed with their operation.

The resource `unoccupied` stands for none: it has the operations of length 0, and the trips and bookings that
are not needed. Resources beyond it are bare calendars: outside work, and the hours that machines and workers
share.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.problem.data import NEVER as NEVER
from core.problem.data import NOT_PINNED as NOT_PINNED

Records = NDArray[Any]
Indices = NDArray[np.uint32]

MARKER, OPERATION, TRIP, BOOKING = range(4)
ANY = 2**32 - 1
"""As the mode of a trip or a booking: whichever resource can serve it soonest."""
UNDECIDED, JOIN, ALONE = range(3)
"""An operation's loading: whether it is to join the last load of its oven, or to begin a new one."""


def record(**fields: str) -> np.dtype[Any]:
    """Makes the layout of a table's row from its fields' numpy types."""
    return np.dtype(list(fields.items()), align=True)


def table(layout: np.dtype[Any], rows: int, /, **columns: Any) -> Records:
    """Makes so many records with these columns, and zero in all others."""
    records = np.zeros(rows, layout)
    for name, values in columns.items():
        records[name] = values
    return records


def before_in_job(nodes: Any) -> Any:
    """Gives the node before each of these in its job. It is for Python, and takes one node or an array."""
    return nodes - 1


def after_in_job(nodes: Any) -> Any:
    """Gives the node after each of these in its job. It is for Python, and takes one node or an array."""
    return nodes + 1


# Indices are unsigned, which spares every array access numba's test for a negative one.
NODE = record(
    end="i8",
    tail="i8",  # the longest way from its start to the end of the plan
    length="i8",
    lag="i8",  # wait and travel since the job's previous node
    gap="i8",  # setup or empty trip since the resource's previous node
    before="u4",
    after="u4",
    rank="u4",  # its position in the graph's order
    mode="u4",  # an operation's row of `modes`, a worker booking's of `options`, or else a resource
    resource="u2",
    place="u2",  # where it leaves the job
    entry="u2",  # the column of `gaps` that leads into it: its family, or where it picks up
    exit="u2",  # the row of `gaps` that leads out of it
)
# The nodes of a shop with `special_rules`.
SPECIAL_NODE = record(
    **{name: NODE[name].str for name in NODE.names or ()},
    joins="?",  # it is in one load with the node before it in its ring
    keeps_tool="?",  # its length is without the change
    kept_tool="?",  # `keeps_tool` before the annealer timed the node again
    # While a plan is built:
    is_awaited="?",  # something that waits for it has been timed
    loading="u1",
)
EVENT = record(
    pin="i8",
    earliest="i8",  # its pin, its release, or the end of a settled job that it waits for
    wait="i8",  # after the job's previous node
    first_mode="u4",
    mode_count="u4",
    job="u4",
    kind="u4",
)
MODE = record(
    length="i8",
    price="f8",
    tended="i8",
    first_option="u4",
    options="u2",
    machine="u2",
    resource="u2",
    family="u2",
)
OPTION = record(length="i8", hours="u4", resource="u2")
# What a node depends on beyond its job and its own ring. The last node stands for a booking that it lacks.
SIDE_CONSTRAINTS = record(
    owner="u4",  # a booking's operation; any other node's is itself
    worker_booking="u4",
    tool_booking="u4",
    first_copy="u4",  # the resources that are the copies of its tool
    copies="u4",
    first_awaited="u4",  # its rows of `links` as their `node`
    awaited="u4",
    first_waiting="u4",  # and as their `last`
    waiting="u4",
)
# `node` waits for the job that ends with `last`. It is `operation`, or the trip to it.
LINK = record(last="u4", node="u4", operation="u4", holds_trip="?")
JOB = record(due="i8", weight="f8", source="u4", sink="u4")
RESOURCE = record(
    gaps="i8",  # where its square of `gaps` begins
    gap_width="i8",
    has_calendar="?",
    week="i8",
    per_week="i8",  # the working time in a week of shifts
    shifts="u4",  # its first row of `spans` for a week's shifts
    shift_count="u4",
    stretches="u4",  # and for the calendar's stretches
    stretch_count="u4",
)
# A shift has `begin` and `end`, a stretch `begin`, `kind` and `offset`. `before` is the work before it.
SPAN = record(begin="i8", end="i8", before="i8", offset="i8", kind="i8")
SPECIAL_EVENT = record(
    size="i8",
    lead="i8",  # a source's: how long before its end the first pieces can leave it
    rounds="i8",  # a trip's loaded ways
    family="u4",  # operations of one family can share a load
    is_sent="?",  # pieces are sent ahead to this operation, or in place of this trip
    sends="?",
)
SPECIAL_MODE = record(head="i8", tail="i8", change="i8", running_hours="u4")
SPECIAL_OPTION = record(head="i8", tail="i8")
COPY = record(mounted_on="i8", first_repair="u4", repairs="u4")
REPAIR = record(begin="i8", end="i8")


class SpecialRules(NamedTuple):
    """Further columns of a shop's tables, for the special rules."""

    events: Records
    modes: Records
    options: Records
    capacities: NDArray[np.int64]
    """By resource; 0 unless it is an oven."""
    copies: Records
    """By resource, for those that are a copy of a tool. `mounted_on` is a machine, or NEVER."""
    repairs: Records
    has_tool_rules: bool
    """Some tool takes time to change, or goes for repair."""


class Shop(NamedTuple):
    """All that a kernel knows of a shop. No search changes it."""

    events: Records
    """What never changes about each node."""
    modes: Records
    jobs: Records
    resources: Records
    gaps: NDArray[np.int64]
    """Square tables, row by row: loaded travel, empty travel, then each distinct setup matrix."""
    spans: Records
    options: Records
    side_constraints: Records
    """Empty in a shop with no workers, tools or links."""
    links: Records
    pinned: Indices
    """The operations pinned to a start, by start."""
    places: int
    """Machine m is place m. The last is nowhere, no distance from anywhere."""
    machines: int
    vehicles: int
    """0 without a fleet. Vehicle v is resource machines + v."""
    unoccupied: int
    first_booking: int
    """The nodes from this one up to the anchors are bookings."""
    anchors: int
    """Resource r's anchor is node anchors + r."""
    settled_end: int
    """When the jobs that need no more planning ended."""
    has_calendars: bool
    has_earliest: bool
    counts_tardiness: bool
    special_rules: SpecialRules | None


class Ordering(NamedTuple):
    """A plan without its times: each resource serves its events in this order, each as early as it can."""

    order: Indices
    mode: Indices
    """Each node's `mode`."""
    loading: Indices = np.zeros(0, np.uint32)
    """Each node's. If it is empty, building decides which operations share a load."""


class Cost(NamedTuple):
    """What a plan costs, compared field by field. It leaves out the tardiness of jobs that are over."""

    missed: int
    """By how much pinned starts are missed, in all."""
    tardiness: float
    """0 where the objective is the makespan."""
    makespan: int


def completions(shop: Shop, nodes: Records) -> NDArray[np.int64]:
    """Gives when each open job is complete, in a graph that has been timed."""
    sinks = shop.jobs["sink"]
    return np.asarray(nodes["end"][before_in_job(sinks)] + nodes["lag"][sinks], np.int64)


def ready_times(shop: Shop, nodes: Records) -> NDArray[np.int64]:
    """Gives for each node of a timed graph when its job could set out for it."""
    ends = nodes["end"]
    ready = ends[before_in_job(np.arange(shop.anchors))] + shop.events["wait"]
    links = shop.links[shop.links["holds_trip"]]
    np.maximum.at(ready, links["node"], ends[links["last"]] + nodes["lag"][after_in_job(links["last"])])
    return ready
