"""An operation's side constraints: its worker, its tool and its links to other jobs."""

import numpy as np

from core.problem.data import NONE, Column, ProblemData
from core.solver.graph.resources import Resources
from core.solver.graph.shop import LINK, TIE, Records, before_in_job, table


def tasks_with_holds(problem: ProblemData) -> tuple[Column, Column]:
    """Gives the tasks that may need a worker, and those that need a tool."""
    return np.unique(problem.modes.task[problem.modes.tended > 0]), np.flatnonzero(problem.tasks.tool != NONE)


def tie_tables(
    problem: ProblemData, resources: Resources, operations: Column, sinks: Column, first_hold: int
) -> tuple[Records, Records]:
    """Makes a shop's `ties` and `links`. The workers' bookings come first, then the tools'."""
    tended, tooled = tasks_with_holds(problem)
    arcs = problem.links
    if not (len(tended) or len(tooled) or len(arcs.task)):
        return table(TIE, 0), table(LINK, 0)
    holds = first_hold + np.arange(len(tended) + len(tooled))
    count = first_hold + len(holds) + resources.unoccupied + 1
    ties = table(TIE, count, owner=np.arange(count), worker_hold=count - 1, tool_hold=count - 1)
    ties["owner"][holds] = operations[np.concatenate([tended, tooled])]
    ties["worker_hold"][operations[tended]] = holds[: len(tended)]
    ties["tool_hold"][operations[tooled]] = holds[len(tended) :]
    ties["first_copy"][operations[tooled]] = resources.first_copy[problem.tasks.tool[tooled]]
    ties["copies"][operations[tooled]] = np.diff(resources.first_copy)[problem.tasks.tool[tooled]]

    waiting = operations[arcs.task]
    node = np.where(arcs.holds_trip & bool(problem.routes.fleet), before_in_job(waiting), waiting)
    last = before_in_job(sinks[arcs.job])
    links = table(LINK, len(node), last=last, node=node, operation=waiting, holds_trip=arcs.holds_trip)
    for side, key, first in (("awaited", node, 0), ("waiting", last, len(links))):
        ties[side] = np.bincount(key, minlength=count)
        ties[f"first_{side}"] = first + ties[side].cumsum() - ties[side]
    return ties, np.concatenate([links[np.argsort(key, kind="stable")] for key in (node, last)])
