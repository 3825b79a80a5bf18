"""Each tool's copies: when each comes free, where it is mounted, and when it is away."""

from collections import Counter

from core.model.calendar import Clock, Span, merge_spans
from core.model.instance import Instance, Tool
from core.model.remaining import Remaining
from core.problem.data import NONE, ToolPool


def tool_pools(instance: Instance, left: Remaining) -> tuple[ToolPool, ...]:
    """Describes the copies of each tool.

    Copies that are in use come last, and repairs go to the first ones, so that the two seldom meet.
    """
    machines = {machine.name: at for at, machine in enumerate(instance.machines)}
    pools = []
    for tool in instance.tools:
        mounts = [(own.since, machines[name]) for name, own in left.mounted.items() if own.tool == tool.name]
        other_ends = Counter(left.tools[tool.name]) - Counter(since for since, _machine in mounts)
        copies = [(0, NONE)] * tool.count + mounts + [(end, NONE) for end in other_ends.elements()]
        # If more are in use than there are, a copy is free only once the excess has ended.
        free_from, mounted_on = zip(*sorted(copies)[-tool.count :], strict=True)
        pools.append(ToolPool(tool.name, free_from, mounted_on, _repairs(tool, Clock(instance))))
    return tuple(pools)


def _repairs(tool: Tool, clock: Clock) -> tuple[list[Span], ...]:
    """Gives each copy's repairs.

    The first is away whenever any is, the second whenever two are, and so on.
    """
    changes: Counter[int] = Counter()
    for begin, end in tool.downtime:
        changes[max(0, clock.ticks(begin))] += 1
        changes[max(0, clock.ticks(end))] -= 1
    repairs: list[list[Span]] = [[] for _copy in range(tool.count)]
    away = since = 0
    for time, change in sorted(changes.items()):
        for spans in repairs[:away]:
            spans.append((since, time))
        away += change
        since = time
    return tuple(map(merge_spans, repairs))
