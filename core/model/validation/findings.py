"""Collects problems, and holds the checks that every part of a shop shares."""

from collections.abc import Collection, Iterable
from datetime import datetime
from math import isfinite
from typing import Any

from core.i18n import N_, _
from core.model.calendar import Clock
from core.model.capabilities import capabilities_of
from core.model.instance import SECONDS_PER_UNIT, Instance
from core.model.limits import MAX_NAME_LENGTH, MAX_TIME
from core.model.problems import Problem
from core.model.ticks import TICKS_PER_UNIT

Path = tuple[str | int, ...]

_NAMED = {
    "jobs": N_('Job "{name}"'),
    "parts": N_('Part "{name}"'),
    "machines": N_('Machine "{name}"'),
    "workers": N_('Worker "{name}"'),
    "tools": N_('Tool "{name}"'),
}
_NAMELESS = {
    "jobs": N_("Job {row}"),
    "parts": N_("Part {row}"),
    "machines": N_("Machine {row}"),
    "workers": N_("Worker {row}"),
    "tools": N_("Tool {row}"),
}
_ROWS = {
    "operations": N_("{owner}, step {row}"),
    "shifts": N_("{owner}, shift {row}"),
    "downtime": N_("{owner}, downtime {row}"),
    "overtime": N_("{owner}, overtime {row}"),
}


def place_of(path: Path, name: object = "", number: object = "") -> str:
    """Says where a path leads, in a planner's words. `name` is that of its job, machine or the like.

    `number` is the operation number of the step that it leads into, if that has one.
    """
    if len(path) > 1 and path[0] in _NAMED and isinstance(path[1], int):
        pattern = (_NAMED if isinstance(name, str) and name.strip() else _NAMELESS)[str(path[0])]
        owner = _(pattern).format(name=str(name)[:80], row=path[1] + 1)
        if isinstance(number, str) and number:
            return _("{owner}, operation {number}").format(owner=owner, number=number[:80])
        if len(path) > 3 and path[2] in _ROWS and isinstance(path[3], int):
            return _(_ROWS[str(path[2])]).format(owner=owner, row=path[3] + 1)
        return owner
    if len(path) > 1 and path[0] == "fixed_trips" and isinstance(path[1], int):
        return _("Fixed trip {row}").format(row=path[1] + 1)
    return _("Transport") if path[:1] == ("transport",) else _("Shop")


def are_times(values: Collection[Any]) -> bool:
    """Whether all are plain numbers within the limit. It is quick, so look at each only if they are not."""
    return set(map(type, values)) <= {int, float} and all(0 <= time <= MAX_TIME for time in set(values))


def is_number(value: Any) -> bool:
    """Whether it is an int or a float, and no boolean."""
    return isinstance(value, int | float) and not isinstance(value, bool)


def number_fault(what: str, value: Any, least: float, most: float, whole: bool = False) -> str | None:
    """Returns why the value is no number within these limits, or None if it is one."""
    if not is_number(value) or (isinstance(value, float) and not isfinite(value)):
        text = _("{what} must be a finite number, not {value}")
    elif whole and (not isinstance(value, int) or value < least):
        text = _("{what} must be a whole number of at least {least:,}, not {value}")
    elif value < least:
        text = (
            _("{what} must be at least {least:,}, not {value}")
            if least
            else _("{what} cannot be negative, but is {value}")
        )
    elif value > most:
        text = _("{what} is {value}, above the limit of {most:,}")
    else:
        return None
    return text.format(what=what, value=str(value).removesuffix(".0")[:40], least=least, most=most)


class Findings:
    """The problems found in a shop so far, with the checks of single values."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.problems: list[Problem] = []
        self.machines = {machine.name for machine in instance.machines}
        self.shop = capabilities_of(instance)
        self.jobs = {job.name for job in instance.jobs}
        self.workers = {worker.name for worker in instance.workers}
        self.tools = {tool.name for tool in instance.tools}
        self.places = set(instance.transport.places) if instance.transport else set()
        self._clock = Clock(instance) if instance.time_unit in SECONDS_PER_UNIT else None

    def add(self, path: Path, cause: str, /, **fields: object) -> None:
        """Records a problem. `fields` are filled into `cause`."""
        owner = getattr(self.instance, str(path[0]))[path[1]] if len(path) > 1 and path[0] in _NAMED else None
        is_step = owner and len(path) > 3 and path[2] == "operations" and isinstance(path[3], int)
        number = owner.operations[path[3]].number if owner and is_step else ""
        place = place_of(path, owner.name if owner else "", number)
        self.problems.append(Problem(place, cause.format(**fields) if fields else cause, path))

    def number(self, path: Path, what: str, value: Any, least: float = 0, most: float = MAX_TIME) -> bool:
        """Checks a number, and returns whether it is sound."""
        if type(value) in (int, float) and least <= value <= most:
            return True
        return self._passes(path, number_fault(what, value, least, most))

    def count(self, path: Path, what: str, value: Any, most: int) -> bool:
        """Checks a whole number of at least 1, and returns whether it is sound."""
        return self._passes(path, number_fault(what, value, 1, most, whole=True))

    def moment(self, path: Path, what: str, value: Any, may_be_past: bool = False) -> int | None:
        """Checks a date or a time since zero, and returns its ticks if it is sound."""
        if not isinstance(value, datetime):
            sound = self.number(path, what, value, -MAX_TIME if may_be_past else 0)
            return self._clock.ticks(value) if sound and self._clock else None
        start = self.instance.start
        if start is None:
            self.add(path, _("{what} is a date, but the plan has no start; set the plan's start"), what=what)
        elif value.tzinfo:
            self.add(path, _("{what} has a time zone; dates are plain wall-clock time"), what=what)
        elif self._clock and isinstance(start, datetime) and not start.tzinfo:
            ticks = self._clock.ticks(value)
            if abs(ticks) > MAX_TIME * TICKS_PER_UNIT:
                self.add(path, _("{what} is too far from the plan's start"), what=what)
            elif ticks < 0 and not may_be_past:
                self.add(path, _("{what} is before the plan's start"), what=what)
            else:
                return ticks
        return None

    def text(self, path: Path, value: Any) -> bool:
        """Checks that a name is text and not too long, and returns whether it is."""
        if not isinstance(value, str):
            self.add(path, _("a name must be text, not {value}"), value=value)
        elif len(value) > MAX_NAME_LENGTH:
            self.add(path, _("a name may have at most {limit:,} characters"), limit=MAX_NAME_LENGTH)
        else:
            return True
        return False

    def names(self, named: Iterable[tuple[Path, str]]) -> None:
        """Checks that these names are text, not empty, and all different."""
        seen = set()
        for path, name in named:
            if not self.text(path, name):
                continue
            if not name.strip():
                self.add(path, _("the name is empty"))
            elif name in seen:
                self.add(path, _('duplicate name: "{name}" is used more than once'), name=name)
            seen.add(name)

    def machine_or_centre(self, path: Path, name: str) -> None:
        """Checks that the shop has a machine or a work centre of this name."""
        if name not in self.machines and name not in self.shop.centres:
            cause = (
                _('there is no machine or work centre "{name}"')
                if self.shop.centres or path[0] == "workers"
                else _('there is no machine "{name}"')
            )
            self.add(path, cause, name=name)

    def place(self, path: Path, name: str) -> None:
        """Checks that the travel matrix has this place."""
        if name not in self.places:
            self.add(path, _('the place "{name}" is missing from the travel matrix'), name=name)

    def _passes(self, path: Path, fault: str | None) -> bool:
        if fault:
            self.add(path, fault)
        return not fault
