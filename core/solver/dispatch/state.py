"""The arrays of a simulation.

Operations that can choose from the same machines, such as those of a work centre, wait in one queue.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.problem.data import NOT_PINNED, Column, ProblemData
from core.solver.dispatch.heap import ENTRY
from core.solver.fleet.state import Fleet
from core.solver.graph.arrays import ShopArrays
from core.solver.graph.shop import Indices, Records, record, table

RULE = record(
    # What a job's score grows by per tick of its slack, its setup, the machine's waiting, and its travel:
    slack="f8",
    setup="f8",
    waiting="f8",
    distance="f8",
    any_setup="f8",  # and once, if it needs a setup at all
    # What a tick of priced length, of setup and of travel counts in choosing a machine, beside its end:
    price="f8",
    changeover="f8",
    travel="f8",
    detour="f8",  # what a tick of empty driving counts in placing a trip, beside the trip's being late
    foresight="i8",  # how long before it is ready a job joins its queue
    notice="i8",  # how long before it comes free a machine chooses its next job
    longest_delay="i8",  # of a trip home that is in no hurry
    clock="i8",  # the resource by whose working time slack is counted
    # On a floor, nothing is done before it is decided, and a machine does itself the work that it takes.
    is_floor="?",
    head="i8",  # so many events have been built already; the orders' `next` are set
    # The run in hand:
    agenda="i8",
    rank="i8",
    steps="i8",
)
# The lower its score, `base` plus its slack until `latest`, the sooner an operation is taken.
# `mode` is the first that is weighed for one that is not queued. On a floor, it is the planned one.
# A trip has only `needed_by`: until then it can be put off without delaying anything.
STEP = record(base="f8", latest="f8", ready="i8", needed_by="i8", queue="u4", mode="u4", is_queued="?")
ORDER = record(bias="f8", shift="f8", next="u4", is_blocked="?", is_brought="?", is_built="?")
QUEUE = record(first="i8", room="i8", size="i8", first_server="u4", servers="u4", all_are_called="?")
# A machine at one of its queues. Those of a machine whose queue may hold work form a linked list.
# `offset` says which of a waiting operation's modes the machine is.
SERVER = record(machine="u4", queue="u4", offset="u4", next="i4", is_listed="?")
MACHINE = record(first_listed="i4", is_idle="?")
MOST_SCORED = 200
"""Of the jobs that wait for a machine. It keeps a decision's cost bounded however long the queues are."""
MOST_MACHINES_WEIGHED = 32
"""Of those that could take a job instead. It does the same however large a work centre is."""


class Simulation(NamedTuple):
    """The settings and the working arrays of one thread's simulation."""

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
    fleet: Fleet | None = None
    """AGVs that a fleet manager sends. Only a simulation that has them compiles their code."""


class Queues(NamedTuple):
    """Each set of machines that operations can choose from, split by work centre."""

    queues: Records
    servers: Records
    of_mode: Column
    """The queue in which an operation waits for this mode."""


def new_queues(problem: ProblemData, centres: Sequence[int]) -> Queues:
    """Makes a queue for each set of machines and work centre.

    `centres` has the number of each machine's centre.
    """
    groups, group_of = problem.machine_groups
    servers: list[tuple[int, int, int]] = []
    queue_at: list[int] = []
    room: list[int] = []
    for group, tasks in zip(groups, np.bincount(group_of).tolist(), strict=True):
        numbers: dict[int, int] = {}
        for offset, machine in enumerate(sorted(group)):
            queue = numbers.setdefault(centres[machine], len(room) + len(numbers))
            servers.append((queue, machine, offset))
            queue_at.append(queue)
        room += [tasks] * len(numbers)
    queues, machines, offsets = np.array(sorted(servers), np.int64).reshape(-1, 3).T
    sizes = np.bincount(queues)
    first_of_group = np.cumsum([0, *map(len, groups)])
    task = problem.modes.task
    offset_of_mode = np.arange(len(task)) - problem.tasks.first_mode[task]
    return Queues(
        table(
            QUEUE,
            len(room),
            first=np.cumsum(room) - room,
            room=room,
            first_server=sizes.cumsum() - sizes,
            servers=sizes,
        ),
        table(SERVER, len(machines), machine=machines, queue=queues, offset=offsets),
        np.array(queue_at, np.int64)[first_of_group[group_of[task]] + offset_of_mode],
    )


def new_simulation(arrays: ShopArrays, queues: Queues | None = None) -> Simulation:
    """Makes the arrays for simulating a shop.

    By default, an operation waits for any machine that can do it.
    """
    problem = arrays.problem
    shop = arrays.shop
    queues = queues or new_queues(problem, [0] * shop.machines)
    first_modes = problem.tasks.first_mode[:-1]
    steps = table(STEP, shop.first_booking)
    steps["queue"][arrays.operations] = queues.of_mode[first_modes]
    steps["mode"][arrays.operations] = first_modes
    occupies = problem.least_per_task(problem.occupies)
    steps["is_queued"][arrays.operations] = occupies & (problem.tasks.pinned_start == NOT_PINNED)
    return Simulation(
        rule=table(RULE, 1),
        steps=steps,
        orders=table(ORDER, len(shop.jobs)),
        queues=queues.queues.copy(),
        servers=queues.servers.copy(),
        machines=table(MACHINE, shop.machines),
        waiting=table(ENTRY, int(queues.queues["room"].sum())),
        agenda=table(ENTRY, len(shop.jobs) + shop.machines),
        stack=np.zeros(MOST_SCORED + 2, np.uint32),
    )
