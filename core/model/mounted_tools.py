"""Which tool each machine still holds at the present, so that its next operation needs no change."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from core.model.calendar import Clock, Span
from core.model.instance import Instance
from core.model.started_work import FixedOperation


class Mount(NamedTuple):
    """The tool that a machine holds."""

    tool: str
    since: int
    """The end of the machine's last operation, in ticks."""


def mounted_tools(
    instance: Instance, past: Mapping[tuple[str, int], FixedOperation], begin: int
) -> dict[str, Mount]:
    """Returns the tool that each machine holds at `begin`, of those that take time to change.

    A machine has the tool of its last operation, unless that copy was needed elsewhere or went for repair.
    """
    tools = {tool.name: tool for tool in instance.tools if tool.change}
    if not tools:
        return {}
    clock = Clock(instance)
    taken = defaultdict(list)
    for tool in tools.values():
        taken[tool.name] = [(clock.ticks(first), clock.ticks(last)) for first, last in tool.downtime]
    jobs = {job.name: job for job in instance.jobs}
    last = {
        machine.name: Mount(machine.mounted or "", 0)
        for machine in instance.machines
        if not machine.unlimited
    }
    for (job, step), work in sorted(past.items(), key=lambda item: (item[1].end, item[1].start)):
        if work.end > work.start:
            name = jobs[job].operations[step - 1].tool or ""
            is_kept = work.tool_kept and work.machine in last
            taken[name].append(
                (min(work.start, last[work.machine].since) if is_kept else work.start, work.end)
            )
            if work.machine in last:
                last[work.machine] = Mount(name, work.end)
    mounted = {}
    for machine, mount in sorted(last.items(), key=lambda item: -item[1].since):
        if (
            mount.tool in tools
            and _most_at_once(taken[mount.tool], mount.since, begin) < tools[mount.tool].count
        ):
            taken[mount.tool].append((mount.since, begin))
            mounted[machine] = mount
    return mounted


def _most_at_once(spans: Iterable[Span], begin: int, end: int) -> int:
    """Between these two times."""
    inside = [(max(first, begin), last) for first, last in spans if max(first, begin) < min(last, end)]
    return max((sum(first <= time < last for first, last in inside) for time, _last in inside), default=0)
