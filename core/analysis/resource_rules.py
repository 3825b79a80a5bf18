"""The feasibility check's rules for workers and tools."""

from collections.abc import Iterator
from itertools import pairwise

from core.analysis.timeline import Key, Timeline, beyond_capacity
from core.i18n import _
from core.model.problems import Problem


def _workers_do_one_thing(timeline: Timeline) -> Iterator[Problem]:
    for worker, visits in timeline.worker_visits.items():
        if all(first.end <= second.start for first, second in pairwise(visits)):
            continue
        for visit, other in beyond_capacity(visits, 1, timeline.has_begun):
            cause = _("{first} and {second} overlap")
            yield Problem(
                worker,
                cause.format(first=timeline.step_name(*other.key), second=timeline.step_name(*visit.key)),
            )


def _tools_suffice(timeline: Timeline) -> Iterator[Problem]:
    """Copies in use and copies away never exceed the count, as far as planned work is among them."""
    for tool in timeline.instance.tools:
        repairs = [
            (timeline.clock.ticks(begin), timeline.clock.ticks(end), None) for begin, end in tool.downtime
        ]
        spans: list[tuple[int, int, Key | None]] = [*repairs, *timeline.tool_visits[tool.name]]
        taken: list[tuple[int, Key | None]] = []
        for start, end, key in sorted(spans, key=lambda span: span[:2]):
            if start >= end:
                continue
            taken = [*(other for other in taken if other[0] > start), (end, key)]
            if len(taken) <= tool.count:
                continue
            planned = [other for _end, other in taken if other and not timeline.has_begun(other)]
            if planned:
                first = next(other for _end, other in taken if other != planned[-1])
                yield Problem(tool.name, _shortage(timeline, planned[-1], first))


def _shortage(timeline: Timeline, key: Key, holder: Key | None) -> str:
    if holder is None:
        return _("none is free for {step} while one is away").format(step=timeline.step_name(*key))
    cause = _("none is free for {second} until {first} ends")
    return cause.format(first=timeline.step_name(*holder), second=timeline.step_name(*key))


def _kept_tools_were_mounted(timeline: Timeline) -> Iterator[Problem]:
    if not timeline.instance.tools:
        return
    for name in dict.fromkeys(bar.machine for bar in timeline.bars.values() if bar.tool_kept):
        if name not in timeline.machines:
            continue
        mounted = timeline.machines[name].mounted
        for visit in timeline.visits[name]:
            operation = timeline.operation(visit.key)
            tool = operation.tool if operation else None
            is_there = tool is not None and tool == mounted and not timeline.machines[name].unlimited
            if timeline.bars[visit.key].tool_kept and not is_there and not timeline.has_begun(visit.key):
                yield Problem(timeline.step_name(*visit.key), _("keeps a tool that was not mounted"))
            mounted = tool


RULES = (_workers_do_one_thing, _tools_suffice, _kept_tools_were_mounted)
