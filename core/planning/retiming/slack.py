"""How late each event of a timed plan may start, if every resource keeps its sequence."""

from collections import defaultdict
from collections.abc import Set

import numpy as np
from numpy.typing import NDArray

from core.analysis.demand import FAR, start_for
from core.model.calendar import Calendar
from core.problem.data import Column
from core.solver.graph.arrays import ShopArrays
from core.solver.graph.shop import (
    NEVER,
    NOT_PINNED,
    OPERATION,
    Indices,
    Records,
    after_in_job,
    before_in_job,
)


def owners(arrays: ShopArrays) -> NDArray[np.int64]:
    """By node: a hold's operation, and otherwise the node itself."""
    shop = arrays.shop
    return (
        shop.side_constraints["owner"][: shop.anchors]
        if len(shop.side_constraints)
        else np.arange(shop.anchors)
    ).astype(np.int64)


def latest_starts(
    arrays: ShopArrays,
    nodes: Records,
    order: Indices,
    deadlines: NDArray[np.int64],
    leaving: Set[int],
) -> list[int]:
    """By node, in ticks. A later start would move a pin, or complete a job after its deadline.

    The events that are `leaving` their places hold up nothing that stands before them.
    """
    shop = arrays.shop
    problem = arrays.problem
    after, gap, lag, length, choice, place = (
        nodes[field].tolist() for field in ("after", "gap", "lag", "length", "mode", "place")
    )
    kinds = shop.events["kind"].tolist()
    pins = shop.events["pin"].tolist()
    owner = owners(arrays).tolist()
    worker_hold = shop.side_constraints["worker_booking"].tolist()
    tool_hold = shop.side_constraints["tool_booking"].tolist()
    latest = [NEVER] * shop.anchors
    for sink, deadline in zip(shop.jobs["sink"].tolist(), deadlines.tolist(), strict=True):
        latest[sink] = deadline
    waiting = defaultdict(list)
    for node, last in shop.links[["node", "last"]].tolist():
        waiting[last].append(node)

    for member in range(shop.anchors):
        while after[member] < shop.anchors and owner[after[member]] in leaving:
            after[member] = after[after[member]]
            gap[after[member]] = 0

    senders = np.flatnonzero(problem.sends_ahead)
    receivers = dict(
        zip(*(arrays.operations[tasks].tolist() for tasks in (senders, senders + 1)), strict=True)
    )
    joins = [False] * len(nodes) if shop.special_rules is None else nodes["joins"].tolist()

    def next_in_ring(member: int) -> int:
        in_ring = member < shop.anchors and after[member] < shop.anchors
        return latest[owner[after[member]]] if in_ring else NEVER

    def running_hours(node: int) -> Calendar:
        machine = problem.machines[place[node]]
        return machine.longest_hours if problem.modes.unattended[choice[node]] else machine.calendar

    def option_of(node: int) -> int | None:
        return choice[worker_hold[node]] if problem.modes.tended[choice[node]] else None

    def work_of(node: int, of_modes: Column, of_options: Column) -> int:
        option = option_of(node)
        return int(max(of_modes[choice[node]], 0 if option is None else of_options[option]))

    def sending_limits(sender: int, receiver: int) -> tuple[int, int]:
        """The latest start and end that get its first and its last pieces there in time."""
        if not 0 <= latest[receiver] < FAR:
            return latest[receiver], latest[receiver]
        way = sum(lag[sender + 1 : receiver + 1]) + sum(length[sender + 1 : receiver])
        end = problem.finish(choice[receiver], option_of(receiver), latest[receiver])[1]
        tail = work_of(receiver, problem.modes.tail, problem.options.tail)
        head = work_of(sender, problem.modes.head, problem.options.head)
        option = option_of(sender)
        hours = running_hours(sender) if option is None else problem.shared_hours(option)
        return start_for(hours, latest[receiver] - way, head), start_for(
            running_hours(receiver), end, tail
        ) - way

    def latest_operation(node: int, end: int) -> int:
        shifts = problem.machines[place[node]].calendar
        start = NEVER
        if node in receivers:
            start, end = sending_limits(node, receivers[node])
        if joins[after[node]]:
            start = min(start, next_in_ring(node))
        else:
            end = min(end, start_for(shifts, next_in_ring(node), gap[after[node]]))
        if tool_hold:
            end = min(end, next_in_ring(tool_hold[node]))
        if (option := option_of(node)) is not None:
            hold = worker_hold[node]
            released = min(
                start_for(running_hours(node), end, length[node] - length[hold]), next_in_ring(hold)
            )
            return min(start, start_for(problem.shared_hours(option), released, length[hold]))
        start = min(start, start_for(running_hours(node), end, length[node]))
        # Unattended work still starts within a shift.
        return start_for(shifts, start + 1, 1) if length[node] and 0 <= start < FAR else start

    for node in order[::-1].tolist():
        following = after_in_job(node)
        end = min(latest[other] for other in (following, *waiting.get(node, ()))) - lag[following]
        if pins[node] != NOT_PINNED:
            latest[node] = pins[node]
        elif kinds[node] != OPERATION:
            latest[node] = min(end, next_in_ring(node) - gap[after[node]]) - length[node]
        else:
            latest[node] = latest_operation(node, end)
        member = after[node]
        while not joins[node] and joins[member]:  # a load starts as one
            latest[member] = latest[node]
            member = after[member]
    return latest


def completions(arrays: ShopArrays, nodes: Records) -> NDArray[np.int64]:
    """Of each open job."""
    sinks = arrays.shop.jobs["sink"]
    return np.asarray(nodes["end"][before_in_job(sinks)] + nodes["lag"][sinks], np.int64)
