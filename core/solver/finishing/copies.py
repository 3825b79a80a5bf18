"""Which copy of its tool each operation of a schedule has. Its changes depend on that."""

from collections.abc import Mapping
from dataclasses import dataclass

from core.model.schedule import ScheduledOperation
from core.model.ticks import to_ticks
from core.problem.data import NONE, Key, ProblemData, ToolPool


@dataclass(slots=True)
class _Run:
    """Tasks that keep one copy on one machine."""

    tasks: list[int]
    start: int
    end: int
    mounted_on: int
    """The machine, if they go on with the copy that it has at the present."""


def copies_in(problem: ProblemData, bars: Mapping[Key, ScheduledOperation]) -> dict[int, int]:
    """Gives each task the number of a copy of its tool, where one is free for its whole run."""
    copies: dict[int, int] = {}
    free = [list(tool.free_from) for tool in problem.tools]
    for tool, run in sorted(
        _runs(problem, bars), key=lambda item: (item[1].mounted_on == NONE, item[1].start)
    ):
        pool = problem.tools[tool]
        suited = [
            copy for copy, time in enumerate(free[tool]) if time <= run.start and _suits(pool, copy, run)
        ]
        if suited:
            free[tool][suited[0]] = run.end
            copies |= dict.fromkeys(run.tasks, suited[0])
    return copies


def _suits(tool: ToolPool, copy: int, run: _Run) -> bool:
    is_away = any(begin < run.end and run.start < end for begin, end in tool.repairs[copy])
    return not is_away and run.mounted_on in (NONE, tool.mounted_on[copy])


def _runs(problem: ProblemData, bars: Mapping[Key, ScheduledOperation]) -> list[tuple[int, _Run]]:
    """Lists the runs of tasks that keep a tool, each with that tool's number."""
    machines = {machine.name: at for at, machine in enumerate(problem.machines)}
    planned = [(bars[key], task) for key, task in problem.task_of.items() if key in bars]
    runs = []
    last: dict[str, tuple[int, _Run]] = {}
    for bar, task in sorted(planned, key=lambda item: item[0].start):
        tool = int(problem.tasks.tool[task])
        if tool == NONE or bar.end == bar.start:
            continue
        if not (bar.tool_kept and bar.machine in last and last[bar.machine][0] == tool):
            mounted_on = machines.get(bar.machine, NONE) if bar.tool_kept else NONE
            last[bar.machine] = tool, _Run([], to_ticks(bar.start), 0, mounted_on)
            runs.append(last[bar.machine])
        run = last[bar.machine][1]
        run.tasks.append(task)
        run.end = to_ticks(bar.end)
    return runs
