"""The feasibility check's rules for workers and tools."""

from collections.abc import Iterator

from core.analysis.timeline import Key, Timeline, beyond_capacity
from core.i18n import _
from core.model.problems import Problem


def _workers_do_one_thing(line: Timeline) -> Iterator[Problem]:
    for worker, visits in line.worker_visits.items():
        for visit, other in beyond_capacity(visits, 1, line.has_begun):
            cause = _("{first} and {second} overlap")
            yield Problem(
                worker, cause.format(first=line.step_name(*other.key), second=line.step_name(*visit.key))
            )


def _tools_suffice(line: Timeline) -> Iterator[Problem]:
    """Copies in use and copies away never exceed the count, as far as planned work is among them."""
    for tool in line.instance.tools:
        repairs = [(line.clock.ticks(begin), line.clock.ticks(end), None) for begin, end in tool.downtime]
        spans: list[tuple[int, int, Key | None]] = [*repairs, *line.tool_visits[tool.name]]
        taken: list[tuple[int, Key | None]] = []
        for start, end, key in sorted(
            (span for span in spans if span[0] < span[1]), key=lambda span: span[:2]
        ):
            taken = [*(other for other in taken if other[0] > start), (end, key)]
            planned = [other for _end, other in taken if other and not line.has_begun(other)]
            if len(taken) > tool.count and planned:
                first = next(other for _end, other in taken if other != planned[-1])
                yield Problem(tool.name, _shortage(line, planned[-1], first))


def _shortage(line: Timeline, key: Key, holder: Key | None) -> str:
    if holder is None:
        return _("none is free for {step} while one is away").format(step=line.step_name(*key))
    cause = _("none is free for {second} until {first} ends")
    return cause.format(first=line.step_name(*holder), second=line.step_name(*key))


def _kept_tools_were_mounted(line: Timeline) -> Iterator[Problem]:
    for name, visits in line.visits.items():
        mounted = line.machines[name].mounted
        for visit in visits if line.instance.tools else ():
            operation = line.operation(visit.key)
            tool = operation.tool if operation else None
            is_there = tool is not None and tool == mounted and not line.machines[name].unlimited
            if line.bars[visit.key].tool_kept and not is_there and not line.has_begun(visit.key):
                yield Problem(line.step_name(*visit.key), _("keeps a tool that was not mounted"))
            mounted = tool


RULES = (_workers_do_one_thing, _tools_suffice, _kept_tools_were_mounted)
