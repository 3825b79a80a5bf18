"""Reads the text formats of research, in the layout that accounts for every number."""

import re
from typing import NamedTuple

from core.formats.guesses import NONE, Guesses, translated
from core.formats.json.text import Json
from core.formats.research.layouts import READERS, Body
from core.formats.research.numbers import Line, Misfit, Numbers, numbered_lines
from core.formats.source import check_size, line_place, refuse
from core.i18n import N_, _
from core.model.limits import size_faults
from core.model.problems import InputError, Problem

TEXT_LAYOUTS = {
    "fjsplib": N_("FJSPLIB: pairs of machine and time"),
    "shared-time": N_("Shared time: an operation's machines, then one time"),
    "job-shop": N_("Classic job shop: one machine an operation"),
    "uneven": N_("Uneven job shop: any number of pairs of machine and time"),
    "taillard": N_("Taillard's job shop: the times above the machines"),
    "flow-shop": N_("Taillard's flow shop: a machine a row, a job a column"),
    "arcs": N_("Operations and arcs"),
}
_USUAL: tuple[str, ...] = ("fjsplib", "shared-time", "job-shop")
_COUNTS = {"0": "0", "1": "1"}
_TIMES_HEADING = re.compile(r"^\s*(processing )?times\s*:?\s*$", re.IGNORECASE | re.MULTILINE)


class ResearchShop(NamedTuple):
    """A shop that was read from research text, as the instance file's JSON."""

    shop: Json
    fleet: int | None
    """A number in the first line that nothing explains, and that may count the AGVs."""
    place: str


def read_research_text(text: str, name: str, guesses: Guesses) -> ResearchShop:
    """Reads the text in the layout that fits it. Raises InputError if none does."""
    headed = _TIMES_HEADING.search(text[:20_000]) is not None
    head, *lines = numbered_lines(text, name, None if headed else guesses)
    _check_sizes(head, headed)
    layout, body = _choose(lines, head, name, headed, guesses)
    used = {machine for job in body.jobs for times in job for machine in times}
    label = _("Machines are counted from")
    guess = "0" if 0 in used else "1"
    first = int(guesses.decide("count_from", label, guess, _COUNTS, routine=guess == "1"))
    if stray := [machine for machine in sorted(used) if not first <= machine < first + body.machines]:
        cause = _("machine {machine} does not exist: there are {count} machines, counted from {first}")
        job = next(at for at, job in enumerate(body.jobs, 1) if any(stray[0] in times for times in job))
        place = _('Job "{name}"').format(name=f"J{job}")
        refuse(place, cause, machine=stray[0], count=body.machines, first=first)
    names = [f"M{number + 1}" for number in range(body.machines)]
    jobs = [
        {
            "name": f"J{at + 1}",
            "after": [f"J{other + 1}" for other in body.after.get(at, ())],
            "operations": [{"times": {names[m - first]: time for m, time in times.items()}} for times in job],
        }
        for at, job in enumerate(body.jobs)
    ]
    shop: Json = {"machines": [{"name": machine} for machine in names], "jobs": jobs}
    if body.travel:
        shop["transport"] = _transport(body.travel, names, guesses)
    if layout == "flow-shop":
        guesses.note(
            name, _("the jobs may pass each other between machines, unlike in a permutation flow shop")
        )
    fleet = _spare_number(head, body) if layout in (*_USUAL, "uneven") else None
    return ResearchShop(shop, fleet, line_place(head.number))


def ask_about_fleet(research: ResearchShop, shop: Json, guesses: Guesses) -> None:
    """Asks whether the spare number counts the AGVs, once it is known that some file has travel times."""
    if research.fleet is None or shop.get("transport", {}).get("vehicles"):
        return
    if "transport" not in shop:
        guesses.note(research.place, _("only the first two numbers, jobs and machines, are used"))
        return
    options = {"fleet": _("The number of AGVs"), "ignore": _("Something else; an AGV is always at hand")}
    why = _("the last number, {number}, may be the number of AGVs").format(number=research.fleet)
    label = _("The first line's last number is")
    if guesses.ask("last_number", label, options, Problem(research.place, why), assume="fleet") == "fleet":
        shop["transport"]["vehicles"] = research.fleet


def _spare_number(head: Line, body: Body) -> int | None:
    """FJSPLIB's third number is the mean count of an operation's machines, often roughly."""
    choices = [len(times) for job in body.jobs for times in job]
    last = head.values[-1]
    is_mean = len(head.values) == 3 and abs(last - sum(choices) / len(choices)) < 1
    return last if len(head.values) > 2 and type(last) is int and last > 0 and not is_mean else None


def _check_sizes(head: Line, headed: bool) -> None:
    place = line_place(head.number)
    sizes = head.values[:2]
    if not 2 <= len(head.values) <= (8 if headed else 4) or not all(
        type(size) is int and size > 0 for size in sizes
    ):
        refuse(place, _("the first line must hold two to four numbers, starting with jobs and machines"))
    # The second of three numbers may count arcs.
    machines = 0 if len(head.values) == 3 else int(sizes[1])
    check_size(place, int(sizes[0]), machines)


def _choose(lines: list[Line], head: Line, name: str, headed: bool, guesses: Guesses) -> tuple[str, Body]:
    """Every number has to be accounted for, which almost always leaves one layout."""
    label = _("Layout")
    options = translated(TEXT_LAYOUTS)
    given = guesses.given("layout")
    is_fjs = name.lower().endswith(".fjs")
    usual = ("taillard", "flow-shop") if headed else _USUAL
    if given:
        usual = (guesses.decide("layout", label, given, options),)
    misfits: dict[str, Misfit] = {}
    fits: dict[str, Body] = {}
    for wrapped in (False, True):
        for layout in usual:
            if (fits and (is_fjs or (wrapped and layout == usual[0]))) or (wrapped and layout not in _USUAL):
                break
            if (body := _tried(layout, Numbers(lines, wrapped), head, misfits)) is None:
                continue
            revisits = any(len({m for times in job for m in times}) != body.machines for job in body.jobs)
            if layout == "job-shop" and revisits and not given and (is_fjs or fits or wrapped):
                continue
            if body not in fits.values():
                fits[layout] = body
    closest = (
        next(iter(misfits), "") if is_fjs else max(misfits, key=lambda each: misfits[each].line, default="")
    )
    if not fits and not (given or is_fjs or headed):
        rare = {each: _tried(each, Numbers(lines, False), head, {}) for each in READERS if each not in _USUAL}
        fits = {layout: body for layout, body in rare.items() if body}
        # A damaged file of a usual layout fits it for a while, and may fit a looser one by chance.
        is_loose = not fits.keys() & {"taillard", "arcs"}
        if fits and is_loose and _may_be_damaged(fits, misfits[closest], head, lines):
            problem = misfits[closest].problem
            why = _("{cause}; the numbers also fit a rarer layout").format(cause=problem.cause)
            guesses.ask(
                "layout", label, {layout: options[layout] for layout in fits}, Problem(problem.place, why)
            )
    if not fits:
        guesses.decide("layout", label, closest, options)
        raise InputError([misfits[closest].problem])
    if len(fits) > 1:
        why = _("the numbers fit more than one layout")
        guesses.ask("layout", label, {layout: options[layout] for layout in fits}, Problem(name, why))
    layout = guesses.decide("layout", label, next(iter(fits)), options, routine="fjsplib" in fits)
    return layout, fits[layout]


def _may_be_damaged(fits: dict[str, Body], closest: Misfit, head: Line, lines: list[Line]) -> bool:
    """Whether a usual layout fits more than half of the file, or a classic job shop all but one line."""
    if "flow-shop" in fits or closest.line > lines[len(lines) // 2].number:
        return True
    jobs = fits["uneven"].jobs if "uneven" in fits else []
    classic = [job for job in jobs if len(set().union(*job)) == len(job) == head.values[1]]
    return 0 < len(classic) == len(jobs) - 1


def _tried(layout: str, numbers: Numbers, head: Line, misfits: dict[str, Misfit]) -> Body | None:
    if layout != "arcs" and (faults := size_faults(machines=int(head.values[1]))):
        misfits.setdefault(layout, Misfit(head.number, faults[0]))
        return None
    try:
        return READERS[layout](numbers, head)
    except Misfit as misfit:
        misfits.setdefault(layout, misfit)
        return None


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
    """Whether a line has two to four numbers alone, with no table's header above it."""
    if name.lower().endswith(".fjs"):
        return True
    lines = [line for line in text[:20_000].split("\n") if line.strip() and not line.lstrip().startswith("#")]
    numeric = [
        bool(re.fullmatch(r"\s*(-?\d+([.,]\d+)?\s+)+", line.split("#")[0] + " ")) for line in lines[:12]
    ]
    if True not in numeric:
        return False
    at = numeric.index(True)
    if any(_TIMES_HEADING.match(line) for line in lines[at + 1 : at + 2]):
        return True
    widths = [len(line.split("#")[0].split()) for line in lines[at : at + 4]]
    header = lines[at - 1] if at else ""
    is_table = "\t" in header.strip() or len(header.split()) == widths[0] == min(widths) == max(widths)
    is_table |= bool(re.fullmatch(r"\s*[-=]+( +[-=]+)+\s*", header))
    is_table |= lines[at].split()[0] == "0"  # a bare travel matrix
    return 2 <= widths[0] <= 4 and not is_table and not (at and name.lower().endswith((".csv", ".tsv")))
