"""The arrays of a simulation.

Operations that can choose from the same machines, such as those of a work centre, wait in one queue.
"""

from typing import NamedTuple

import numpy as np

from core.problem.data import NOT_PINNED
from core.solver.dispatch.heap import ENTRY
from core.solver.graph.arrays import ShopArrays
from core.solver.graph.shop import Indices, Records, record, table

RULE = record(
    # What a job's score grows by per tick of its slack, its setup, and the machine's waiting for it:
    slack="f8",
    setup="f8",
    waiting="f8",
    # What a tick of priced length, of setup and of travel counts in choosing a machine, beside its end:
    price="f8",
    changeover="f8",
    travel="f8",
    foresight="i8",  # how long before it is ready a job joins its queue
    notice="i8",  # how long before it comes free a machine chooses its next job
    clock="i8",  # the resource by whose working time slack is counted
    # The run in hand:
    agenda="i8",
    rank="i8",
    steps="i8",
)
# The lower its score, `base` plus its slack until `latest`, the sooner an operation is taken.
STEP = record(base="f8", latest="f8", ready="i8", queue="u4", is_queued="?")
ORDER = record(bias="f8", shift="f8", next="u4", is_blocked="?")
QUEUE = record(first="i8", size="i8", first_server="u4", servers="u4")
# A machine at one of its queues. Those of a machine whose queue may hold work form a linked list.
SERVER = record(machine="u4", queue="u4", next="i4", is_listed="?")
MACHINE = record(first_listed="i4", is_idle="?")
MOST_SCORED = 200
"""Of the jobs that wait for a machine. It keeps a decision's cost bounded however long the queues are."""


class Simulation(NamedTuple):
    rule: Records
    steps: Records
    """By node."""
    orders: Records
    """By job: what it adds to the `base` and the `latest` of its steps, and how far it has got."""
    queues: Records
    servers: Records
    machines: Records
    waiting: Records
    """Each queue's heap."""
    agenda: Records
    """When each job will be ready and each machine free. Machine m is item len(orders) + m."""
    stack: Indices


def new_simulation(arrays: ShopArrays) -> Simulation:
    problem, shop = arrays.problem, arrays.shop
    groups, group_of = problem.machine_groups
    steps = table(STEP, shop.holds)
    steps["queue"][arrays.operations] = group_of
    occupies = problem.least_per_task(problem.occupies)
    steps["is_queued"][arrays.operations] = occupies & (problem.tasks.pinned_start == NOT_PINNED)
    room, sizes = np.bincount(group_of), np.array([len(group) for group in groups], np.int64)
    machines = [machine for group in groups for machine in sorted(group)]
    return Simulation(
        rule=table(RULE, 1),
        steps=steps,
        orders=table(ORDER, len(shop.jobs)),
        queues=table(
            QUEUE, len(groups), first=room.cumsum() - room, first_server=sizes.cumsum() - sizes, servers=sizes
        ),
        servers=table(
            SERVER, len(machines), machine=machines, queue=np.repeat(np.arange(len(groups)), sizes)
        ),
        machines=table(MACHINE, shop.machines),
        waiting=table(ENTRY, len(group_of)),
        agenda=table(ENTRY, len(shop.jobs) + shop.machines),
        stack=np.zeros(MOST_SCORED + 2, np.uint32),
    )
