"""The layouts of research files. Each turns the lines of numbers into jobs, or raises `Misfit`."""

from collections.abc import Callable
from functools import partial
from math import isqrt
from typing import NamedTuple

from core.formats.research.numbers import Line, Numbers
from core.formats.source import check_size
from core.i18n import _, ngettext

Routing = list[dict[int, float]]


class Body(NamedTuple):
    """What the numbers after a research file's first line hold."""

    machines: int
    jobs: list[Routing]
    travel: list[list[float]]
    after: dict[int, list[int]]
    """By job, counted from 0, the jobs that it waits for."""


def _by_job(read_job: Callable[[Numbers, int], Routing], numbers: Numbers, head: Line) -> Body:
    jobs = int(head.values[0])
    machines = int(head.values[1])
    routings = []
    operations = 0
    for done in range(jobs):
        _next_line(numbers, done, jobs)
        routings.append(read_job(numbers, machines))
        _end_line(numbers)
        operations += len(routings[-1])
        check_size(_("Shop"), operations)
    return Body(machines, routings, _travel(numbers, machines), {})


def _next_line(numbers: Numbers, done: int, jobs: int) -> None:
    if not numbers.next_line():
        cause = _("the file ends after {done} of {jobs} jobs; it may have been cut off")
        numbers.fail(cause.format(done=done, jobs=jobs))


def _end_line(numbers: Numbers) -> None:
    if left := numbers.left_on_line():
        text = ngettext("the line has {count} number too many", "the line has {count} numbers too many", left)
        numbers.fail(text.format(count=left))


def _travel(numbers: Numbers, machines: int) -> list[list[float]]:
    rest = numbers.remaining_lines()
    size = isqrt(sum(len(line.values) for line in rest))
    if rest and (size not in (machines, machines + 1) or any(len(line.values) != size for line in rest)):
        numbers.next_line()
        cause = _("what follows the last job is not a square travel matrix for {count} machines")
        numbers.fail(cause.format(count=machines))
    if len(rest) != size:
        numbers.fail(_("the travel matrix is not square"))
    return [line.values for line in rest]


def _flexible(numbers: Numbers, machines: int, shared: bool = False) -> Routing:
    return [
        _choices(numbers, machines, shared) for _step in range(numbers.count(_("the number of operations")))
    ]


def _choices(numbers: Numbers, machines: int, shared: bool) -> dict[int, float]:
    choices = numbers.count(_("the number of machines that can do an operation"), machines)
    pairs = [(numbers.machine(machines), 0 if shared else numbers.time()) for _choice in range(choices)]
    times = dict.fromkeys(dict(pairs), numbers.time()) if shared else dict(pairs)
    if len(times) < choices:
        numbers.fail(_("an operation names the same machine twice"))
    return times


def _classic(numbers: Numbers, machines: int) -> Routing:
    return [{numbers.machine(machines): numbers.time()} for _step in range(machines)]


def _uneven(numbers: Numbers, machines: int) -> Routing:
    numbers.drop_end_marks()
    routing = [{numbers.machine(machines): numbers.time()}]
    while numbers.left_on_line():
        routing.append({numbers.machine(machines): numbers.time()})
    return routing


def _matrix(numbers: Numbers, rows: int, columns: int, read: Callable[[], float]) -> list[list[float]]:
    check_size(_("Shop"), rows * columns)
    matrix = []
    for done in range(rows):
        _next_line(numbers, done, rows)
        matrix.append([read() for _column in range(columns)])
        _end_line(numbers)
    return matrix


def _taillard(numbers: Numbers, head: Line) -> Body:
    jobs = int(head.values[0])
    machines = int(head.values[1])
    times = _matrix(numbers, jobs, machines, numbers.time)
    routes = _matrix(numbers, jobs, machines, partial(numbers.machine, machines))
    if any(len(set(route)) < machines for route in routes):
        numbers.fail(_("a job of this layout must visit each machine once"))
    _refuse_more(numbers, head)
    pairs = (zip(route, lengths, strict=True) for route, lengths in zip(routes, times, strict=True))
    return Body(machines, [[{int(machine): time} for machine, time in job] for job in pairs], [], {})


def _flow_shop(numbers: Numbers, head: Line) -> Body:
    jobs = int(head.values[0])
    machines = int(head.values[1])
    times = _matrix(numbers, machines, jobs, numbers.time)
    _refuse_more(numbers, head)
    return Body(
        machines, [[{at: row[job]} for at, row in enumerate(times, 1)] for job in range(jobs)], [], {}
    )


def _refuse_more(numbers: Numbers, head: Line) -> None:
    if rest := numbers.remaining_lines():
        numbers.next_line()
        if len(rest[0].values) == len(head.values) and rest[0].values[:2] == head.values[:2]:
            numbers.fail(_("another instance begins here; keep one instance to a file"))
        numbers.fail(_("there are numbers after the last job"))


def _arcs(numbers: Numbers, head: Line) -> Body:
    """Each unbranched run of operations becomes a job, and the other arcs make jobs wait for each other."""
    count, arcs, machines = (int(value) for value in (*head.values, 0)[:3])
    check_size(_("Shop"), count, machines)
    before: list[list[int]] = [[] for _operation in range(count)]
    behind: list[list[int]] = [[] for _operation in range(count)]
    for done in range(arcs):
        _next_line(numbers, done, arcs)
        first = numbers.machine(count - 1)
        second = numbers.machine(count - 1)
        _end_line(numbers)
        behind[first].append(second)
        before[second].append(first)
    operations = []
    for done in range(count):
        _next_line(numbers, done, count)
        operations.append(_choices(numbers, machines, shared=False))
        _end_line(numbers)
    _refuse_more(numbers, head)
    follower = {
        at: behind[at][0] for at in range(count) if len(behind[at]) == 1 == len(before[behind[at][0]])
    }
    chains = [[at] for at in sorted(set(range(count)) - set(follower.values()))]
    for chain in chains:
        while chain[-1] in follower:
            chain.append(follower[chain[-1]])
    if sum(map(len, chains)) < count:
        numbers.fail(_("the arcs run in a circle"))
    job_of = {chain[-1]: job for job, chain in enumerate(chains)}
    after = {job: sorted({job_of[at] for at in before[chain[0]]}) for job, chain in enumerate(chains)}
    return Body(machines, [[operations[at] for at in chain] for chain in chains], [], after)


READERS: dict[str, Callable[[Numbers, Line], Body]] = {
    "fjsplib": partial(_by_job, _flexible),
    "shared-time": partial(_by_job, partial(_flexible, shared=True)),
    "job-shop": partial(_by_job, _classic),
    "taillard": _taillard,
    "flow-shop": _flow_shop,
    "arcs": _arcs,
    "uneven": partial(_by_job, _uneven),
}
