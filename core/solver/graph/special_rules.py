"""The special rules: ovens, overlap, unattended work, shuttling AGVs, and tools' changes and repairs.

A shop with none of them has None for its `special_rules`. Each kernel function for them takes that value
first, and begins with `if special is None`. numba drops the rest of it before typing, so such a shop neither
compiles nor runs any of their code.
"""

import numpy as np

from core.problem.data import NEVER, NONE, Column, ProblemData
from core.problem.rules import Rule
from core.solver.graph.resources import Resources
from core.solver.graph.shop import (
    COPY,
    REPAIR,
    SPECIAL_EVENT,
    SPECIAL_MODE,
    SPECIAL_OPTION,
    Records,
    SpecialRules,
    before_in_job,
    table,
)

TOOL_RULES = Rule.TOOL_CHANGES | Rule.TOOL_REPAIRS
RULES = Rule.OVENS | Rule.OVERLAP | Rule.UNATTENDED | Rule.SHUTTLES | TOOL_RULES


def special_rules_of(
    problem: ProblemData, resources: Resources, operations: Column, jobs: Records, nodes: int
) -> SpecialRules | None:
    """Makes the arrays of the special rules, or None if the shop uses none.

    `operations` has each task's node.
    """
    if not problem.rules & RULES:
        return None
    tasks = problem.tasks
    modes = problem.modes
    options = problem.options
    events = table(SPECIAL_EVENT, nodes, rounds=1)
    events["size"][operations] = tasks.size
    events["family"][operations] = tasks.family
    events["is_sent"][operations] = tasks.is_sent
    events["sends"][operations] = problem.sends_ahead
    events["lead"][jobs["source"]] = problem.jobs.lead
    if problem.routes.fleet:
        trips = before_in_job(operations)
        events["rounds"][trips] = tasks.rounds
        events["is_sent"][trips] = tasks.is_sent
        goes_home = problem.jobs.home != problem.routes.nowhere
        events["rounds"][before_in_job(jobs["sink"][goes_home])] = problem.jobs.home_rounds[goes_home]
    hours = np.where(modes.unattended, resources.unattended[modes.machine], resources.of_modes)
    capacities = np.zeros(resources.count, np.int64)
    capacities[: len(problem.machines)] = [machine.capacity for machine in problem.machines]
    return SpecialRules(
        events,
        table(
            SPECIAL_MODE,
            len(modes.task),
            head=modes.head,
            tail=modes.tail,
            change=modes.change,
            running_hours=hours,
        ),
        table(SPECIAL_OPTION, len(options.worker), head=options.head, tail=options.tail),
        capacities,
        *_copies(problem, resources),
        has_tool_rules=bool(problem.rules & TOOL_RULES),
    )


def _copies(problem: ProblemData, resources: Resources) -> tuple[Records, Records]:
    """Makes the tables of the tools' copies and of their repairs."""
    copies = table(COPY, resources.count, mounted_on=NEVER)
    repairs: list[tuple[int, int]] = []
    for tool, first in zip(problem.tools, resources.first_copy.tolist(), strict=False):
        for copy, (machine, spans) in enumerate(zip(tool.mounted_on, tool.repairs, strict=True), first):
            copies[copy] = NEVER if machine == NONE else machine, len(repairs), len(spans)
            repairs += spans
    return copies, np.array(repairs, REPAIR)
