"""Where a plan takes one tool out of a machine and puts another in."""

from bisect import bisect_left
from operator import attrgetter
from typing import NamedTuple

from core.analysis.setups import change_time
from core.analysis.timeline import Key, Timeline, Visit
from core.i18n import _
from core.model.instance import Tool
from core.model.ticks import to_ticks


class ToolChange(NamedTuple):
    """The change of tool with which an operation begins. Times are ticks."""

    taken_out: str | None
    """None if the machine holds no tool by then."""
    put_in: str
    length: int
    end: int

    @property
    def text(self) -> str:
        """The change in words, such as "M01 out, M04 in"."""
        if self.taken_out is None:
            return _("{tool} in").format(tool=self.put_in)
        return _("{former} out, {tool} in").format(former=self.taken_out, tool=self.put_in)


def tool_changes(timeline: Timeline) -> dict[Key, ToolChange]:
    """Returns the plan's changes of tools, by the operation that each is for."""
    mountable = {tool.name: tool for tool in timeline.instance.tools if tool.change}
    if not mountable:
        return {}
    changes = {}
    for machine, visits in timeline.visits.items():
        mounted = timeline.machines[machine].mounted
        since = 0
        for visit in visits:
            bar = timeline.bars[visit.key]
            tool = timeline.jobs[bar.job].operations[bar.step - 1].tool
            if tool and (length := change_time(timeline, bar)):
                is_gone = mounted in mountable and _was_fetched(
                    timeline, mountable[mounted], since, visit.start
                )
                if is_gone or mounted == tool:
                    mounted = None
                tended = timeline.tended_until(bar) > visit.start
                hours = timeline.shop.hours(machine, bar.worker) if tended else timeline.running_hours(bar)
                end = min(to_ticks(bar.end), hours.finish(visit.start, length))
                changes[visit.key] = ToolChange(mounted, tool, length, end)
            mounted = tool if tool in mountable and not timeline.machines[machine].unlimited else None
            since = visit.end
    return changes


def _was_fetched(timeline: Timeline, tool: Tool, begin: int, end: int) -> bool:
    """Whether a tool's only copy went to another machine, or for repair, between these times."""
    visits = timeline.tool_visits[tool.name]
    next_use = bisect_left(visits, begin, key=attrgetter("start"))
    starts = [visit.start for visit in (*visits[next_use : next_use + 1], *repairs_of(timeline, tool))]
    return tool.count == 1 and any(begin <= start < end for start in starts)


def repairs_of(timeline: Timeline, tool: Tool) -> list[Visit]:
    """Returns the spans in which a copy of the tool is away. Their keys name no job."""
    spans = ((timeline.clock.ticks(begin), timeline.clock.ticks(end)) for begin, end in tool.downtime)
    return [Visit(begin, end, ("", at)) for at, (begin, end) in enumerate(spans) if begin < end]
