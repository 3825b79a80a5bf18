"""Reads the text formats of research: FJSPLIB, the shared-time form and the classic job shop."""

import re
from collections.abc import Callable
from math import isqrt
from typing import NamedTuple

from core.formats.guesses import NONE, Guesses
from core.formats.json.text import Json
from core.formats.research.numbers import Line, Misfit, Numbers, numbered_lines
from core.formats.source import line_place, refuse
from core.i18n import N_, _, ngettext
from core.model.problems import InputError, Problem
from core.model.validation_limits import size_faults

TEXT_LAYOUTS = {
    "fjsplib": N_("FJSPLIB: pairs of machine and time"),
    "shared-time": N_("Shared time: an operation's machines, then one time"),
    "job-shop": N_("Classic job shop: one machine an operation"),
}
Routing = list[dict[int, float]]


class _Body(NamedTuple):
    jobs: list[Routing]
    travel: list[list[float]]


def read_research_text(text: str, name: str, guesses: Guesses) -> Json:
    head, *lines = numbered_lines(text, name, guesses)
    jobs, machines = _sizes(head)
    body = _choose(lines, jobs, machines, name, guesses)
    if len(head.values) > 3:
        guesses.note(line_place(head.number), _("only the first two numbers, jobs and machines, are used"))
    used = {machine for job in body.jobs for times in job for machine in times}
    first = int(
        guesses.decide("count_from", _("Machines are counted from"), "0" if 0 in used else "1", COUNTS)
    )
    if stray := [machine for machine in sorted(used) if not first <= machine < first + machines]:
        cause = _("machine {machine} does not exist: there are {count} machines, counted from {first}")
        job = next(at for at, job in enumerate(body.jobs, 1) if any(stray[0] in times for times in job))
        refuse(_('Job "{name}"').format(name=f"J{job}"), cause, machine=stray[0], count=machines, first=first)
    names = [f"M{number + 1}" for number in range(machines)]
    routings = [
        [{"times": {names[machine - first]: time for machine, time in times.items()}} for times in job]
        for job in body.jobs
    ]
    shop: Json = {
        "machines": [{"name": machine} for machine in names],
        "jobs": [{"name": f"J{at}", "operations": steps} for at, steps in enumerate(routings, 1)],
    }
    if body.travel:
        shop["transport"] = _transport(body.travel, names, guesses)
    return shop


COUNTS = {"0": "0", "1": "1"}


def _sizes(head: Line) -> tuple[int, int]:
    place, sizes = line_place(head.number), head.values[:2]
    if not 2 <= len(head.values) <= 4 or not all(type(size) is int and size > 0 for size in sizes):
        refuse(place, _("the first line must hold two to four numbers, starting with jobs and machines"))
    for fault in size_faults(int(sizes[0]), int(sizes[1])):
        refuse(place, fault)
    return int(sizes[0]), int(sizes[1])


def _choose(lines: list[Line], jobs: int, machines: int, name: str, guesses: Guesses) -> _Body:
    """Every number has to be accounted for, which almost always leaves one layout."""
    label, options = _("Layout"), {key: _(text) for key, text in TEXT_LAYOUTS.items()}
    given, is_fjs = guesses.given("layout"), name.lower().endswith(".fjs")
    layouts = [guesses.decide("layout", label, given, options)] if given else list(TEXT_LAYOUTS)
    fits: dict[str, _Body] = {}
    misfits: dict[str, Misfit] = {}
    for wrapped in (False, True):
        for layout in layouts:
            if fits and (is_fjs or (wrapped and layout == layouts[0])):
                break
            try:
                body = _body(Numbers(lines, wrapped), _JOBS[layout], jobs, machines)
            except Misfit as misfit:
                misfits.setdefault(layout, misfit)
                continue
            revisits = any(len({m for times in job for m in times}) != machines for job in body.jobs)
            if layout == "job-shop" and revisits and not given and (is_fjs or fits or wrapped):
                continue
            if body not in fits.values():
                fits[layout] = body
    if not fits:
        closest = next(iter(misfits)) if is_fjs else max(misfits, key=lambda layout: misfits[layout].line)
        guesses.decide("layout", label, closest, options)
        raise InputError([misfits[closest].problem])
    if len(fits) > 1:
        why = Problem(name, _("the numbers fit more than one layout"))
        guesses.ask("layout", label, {layout: options[layout] for layout in fits}, why)
    return fits[guesses.decide("layout", label, next(iter(fits)), options)]


def _body(numbers: Numbers, read_job: Callable[[Numbers, int], Routing], jobs: int, machines: int) -> _Body:
    routings, operations = [], 0
    for done in range(jobs):
        if not numbers.next_line():
            cause = _("the file ends after {done} of {jobs} jobs; it may have been cut off")
            numbers.fail(cause.format(done=done, jobs=jobs))
        routings.append(read_job(numbers, machines))
        if left := numbers.left_on_line():
            text = ngettext(
                "the line has {count} number too many", "the line has {count} numbers too many", left
            )
            numbers.fail(text.format(count=left))
        operations += len(routings[-1])
        for fault in size_faults(operations):
            refuse(_("Shop"), fault)
    rest = numbers.remaining_lines()
    size = isqrt(sum(len(line.values) for line in rest))
    if rest and (size not in (machines, machines + 1) or any(len(line.values) != size for line in rest)):
        numbers.next_line()
        cause = _("what follows the last job is not a square travel matrix for {count} machines")
        numbers.fail(cause.format(count=machines))
    if len(rest) != size:
        numbers.fail(_("the travel matrix is not square"))
    return _Body(routings, [line.values for line in rest])


def _flexible(numbers: Numbers, machines: int, shared: bool) -> Routing:
    routing = []
    for _step in range(numbers.count(_("the number of operations"))):
        choices = numbers.count(_("the number of machines that can do an operation"), machines)
        pairs = [(numbers.machine(machines), 0 if shared else numbers.time()) for _choice in range(choices)]
        times = dict.fromkeys(dict(pairs), numbers.time()) if shared else dict(pairs)
        if len(times) < choices:
            numbers.fail(_("an operation names the same machine twice"))
        routing.append(times)
    return routing


def _classic(numbers: Numbers, machines: int) -> Routing:
    return [{numbers.machine(machines): numbers.time()} for _step in range(machines)]


_JOBS: dict[str, Callable[[Numbers, int], Routing]] = {
    "fjsplib": lambda numbers, machines: _flexible(numbers, machines, shared=False),
    "shared-time": lambda numbers, machines: _flexible(numbers, machines, shared=True),
    "job-shop": _classic,
}


def _transport(times: list[list[float]], machines: list[str], guesses: Guesses) -> Json:
    if len(times) == len(machines):
        options = {NONE: _("None")} | {machine: machine for machine in machines}
        station = guesses.decide("station", _("Station"), NONE, options)
        return {"places": machines, "times": times, "station": None if station == NONE else station}
    options = {"first": _("The matrix's first row"), "last": _("The matrix's last row"), NONE: _("None")}
    row = guesses.decide("station", _("Station"), "first", options)
    places = [*machines, "LU"] if row == "last" else ["LU", *machines]
    return {"places": places, "times": times, "station": None if row == NONE else "LU"}


def looks_like_research_text(text: str, name: str) -> bool:
    """Two to four numbers alone on a line, with only numbers on the next, and no table's header above."""
    if name.lower().endswith(".fjs"):
        return True
    lines = [line for line in text[:20_000].split("\n") if line.strip() and not line.lstrip().startswith("#")]
    numeric = [
        bool(re.fullmatch(r"\s*(-?\d+([.,]\d+)?\s+)+", line.split("#")[0] + " ")) for line in lines[:12]
    ]
    if True not in numeric:
        return False
    at = numeric.index(True)
    widths = [len(line.split("#")[0].split()) for line in lines[at : at + 4]]
    header = lines[at - 1] if at else ""
    is_table = "\t" in header.strip() or len(header.split()) == widths[0] == min(widths) == max(widths)
    is_table |= lines[at].split()[0] == "0"  # a bare travel matrix
    return 2 <= widths[0] <= 4 and not is_table and not (at and name.lower().endswith((".csv", ".tsv")))
