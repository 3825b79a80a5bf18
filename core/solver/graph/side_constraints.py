"""An operation's side constraints: its worker, its tool and its links to other jobs."""

import numpy as np

from core.problem.data import NONE, Column, ProblemData
from core.solver.graph.resources import Resources
from core.solver.graph.shop import LINK, SIDE_CONSTRAINTS, Records, before_in_job, table


def tasks_with_bookings(problem: ProblemData) -> tuple[Column, Column]:
    """Gives the tasks that may need a worker, and those that need a tool."""
    is_tended = np.logical_or.reduceat(problem.modes.tended > 0, problem.tasks.first_mode[:-1])
    return np.flatnonzero(is_tended), np.flatnonzero(problem.tasks.tool != NONE)


def side_constraint_tables(
    problem: ProblemData, resources: Resources, operations: Column, sinks: Column, first_booking: int
) -> tuple[Records, Records]:
    """Makes a shop's `side_constraints` and `links`. The workers' bookings come first, then the tools'."""
    tended, tooled = tasks_with_bookings(problem)
    arcs = problem.links
    if not (len(tended) or len(tooled) or len(arcs.task)):
        return table(SIDE_CONSTRAINTS, 0), table(LINK, 0)
    bookings = first_booking + np.arange(len(tended) + len(tooled))
    count = first_booking + len(bookings) + resources.unoccupied + 1
    side_constraints = table(
        SIDE_CONSTRAINTS, count, owner=np.arange(count), worker_booking=count - 1, tool_booking=count - 1
    )
    side_constraints["owner"][bookings] = operations[np.concatenate([tended, tooled])]
    side_constraints["worker_booking"][operations[tended]] = bookings[: len(tended)]
    side_constraints["tool_booking"][operations[tooled]] = bookings[len(tended) :]
    side_constraints["first_copy"][operations[tooled]] = resources.first_copy[problem.tasks.tool[tooled]]
    side_constraints["copies"][operations[tooled]] = np.diff(resources.first_copy)[problem.tasks.tool[tooled]]

    waiting = operations[arcs.task]
    node = np.where(arcs.holds_trip & bool(problem.routes.fleet), before_in_job(waiting), waiting)
    last = before_in_job(sinks[arcs.job])
    links = table(LINK, len(node), last=last, node=node, operation=waiting, holds_trip=arcs.holds_trip)
    for side, key, first in (("awaited", node, 0), ("waiting", last, len(links))):
        side_constraints[side] = np.bincount(key, minlength=count)
        side_constraints[f"first_{side}"] = first + side_constraints[side].cumsum() - side_constraints[side]
    return side_constraints, np.concatenate([links[np.argsort(key, kind="stable")] for key in (node, last)])
