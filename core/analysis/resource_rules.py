"""The feasibility check's rules for workers and tools."""

from collections.abc import Iterator
from heapq import heappop, heappush

from core.analysis.timeline import Key, Timeline, Visit, step_name
from core.i18n import _
from core.model.problems import Problem


def _workers_do_one_thing(line: Timeline) -> Iterator[Problem]:
    for worker, visits in line.worker_visits.items():
        for visit, other in _beyond_capacity(line, visits, 1):
            cause = _("{first} and {second} overlap")
            yield Problem(worker, cause.format(first=step_name(*other), second=step_name(*visit.key)))


def _tools_suffice(line: Timeline) -> Iterator[Problem]:
    for tool in line.instance.tools:
        for visit, other in _beyond_capacity(line, line.tool_visits[tool.name], tool.count):
            cause = _("none is free for {second} until {first} ends")
            yield Problem(tool.name, cause.format(first=step_name(*other), second=step_name(*visit.key)))


def _beyond_capacity(line: Timeline, visits: list[Visit], capacity: int) -> Iterator[tuple[Visit, Key]]:
    """Each planned visit that finds no room, with the one that would have to end first."""
    running: list[tuple[int, Key]] = []
    for visit in sorted(visits, key=lambda visit: (visit.start, not line.has_begun(visit.key))):
        while running and running[0][0] <= visit.start:
            heappop(running)
        if len(running) >= capacity and not line.has_begun(visit.key):
            yield visit, running[0][1]
        heappush(running, (visit.end, visit.key))


RULES = (_workers_do_one_thing, _tools_suffice)
