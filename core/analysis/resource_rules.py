"""The feasibility check's rules for workers and tools."""

from collections.abc import Iterator

from core.analysis.timeline import Timeline, beyond_capacity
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
    for tool in line.instance.tools:
        for visit, other in beyond_capacity(line.tool_visits[tool.name], tool.count, line.has_begun):
            cause = _("none is free for {second} until {first} ends")
            yield Problem(
                tool.name, cause.format(first=line.step_name(*other.key), second=line.step_name(*visit.key))
            )


RULES = (_workers_do_one_thing, _tools_suffice)
