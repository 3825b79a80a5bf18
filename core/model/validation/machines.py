"""What can be wrong with machines: centres, working hours and setups."""

import re
from collections.abc import Sequence

from core.i18n import _
from core.model.calendar import DAY
from core.model.instance import DAYS, SECONDS_PER_UNIT, TENDINGS, Machine, Shift, Worker
from core.model.kinds import Moment
from core.model.limits import LEAST_QUANTITY, MAX_NAME_LENGTH, MAX_OVERTIME_DAYS
from core.model.setup_matrix import SetupMatrix
from core.model.ticks import TICKS_PER_UNIT
from core.model.validation.findings import Findings, Path, are_times

_TIME_OF_DAY = re.compile(r"([01]?[0-9]|2[0-3]):[0-5][0-9]")


def check_machines(found: Findings) -> None:
    """Checks every machine, with its centre, hours and setups."""
    machines = found.instance.machines
    if not machines:
        found.add(("machines",), _("there are no machines"))
    found.names((("machines", at, "name"), machine.name) for at, machine in enumerate(machines))
    checked_setups = set()
    for at, machine in enumerate(machines):
        path = ("machines", at)
        check_hours(found, path, machine)
        if machine.centre is not None:
            _check_centre(found, (*path, "centre"), machine.name, machine.centre)
        if machine.tending not in TENDINGS:
            cause = _('tending must be "all" or "fixed", not "{text}"')
            found.add((*path, "tending"), cause, text=machine.tending)
        if machine.unlimited and machine.setups:
            cause = _("outside work takes any number of operations at once, so it cannot have setups")
            found.add((*path, "setups"), cause)
        if machine.capacity is not None:
            found.number((*path, "capacity"), _("the capacity"), machine.capacity, LEAST_QUANTITY)
            if machine.unlimited:
                cause = _("outside work takes any number of operations at once, so it has no capacity")
                found.add((*path, "capacity"), cause)
        if id(machine.setups) not in checked_setups:
            checked_setups.add(id(machine.setups))
            _check_setups(found, (*path, "setups"), machine.setup_matrix)
        if machine.mounted is not None and machine.mounted not in found.tools:
            found.add((*path, "mounted"), _('there is no tool "{name}"'), name=machine.mounted)
        if machine.set_up_for is not None:
            found.text((*path, "set_up_for"), machine.set_up_for)


def _check_setups(found: Findings, path: Path, matrix: SetupMatrix) -> None:
    """A fault in a shared matrix is reported for the first machine that still has it."""
    are_names = all(
        isinstance(name, str) and name.strip() and len(name) <= MAX_NAME_LENGTH for name in matrix.families
    )
    if are_names and are_times([time for row in matrix.values() for time in row.values()]):
        return
    for before, after, time in matrix.pairs():
        cell = (*path, before, after)
        found.names([(cell, before)])
        found.names([(cell, after)])
        found.number(cell, _('the setup from "{a}" to "{b}"').format(a=before, b=after), time)


def _check_centre(found: Findings, path: Path, machine: str, centre: str) -> None:
    found.names([(path, centre)])
    if centre in found.machines and centre != machine:
        cause = _('its work centre "{name}" has the name of another machine')
        found.add(path, cause, name=centre)


def check_hours(found: Findings, path: Path, owner: Machine | Worker) -> None:
    """Checks a machine's or a worker's shifts, downtime and overtime."""
    if owner.shifts and found.instance.start is None:
        found.add((*path, "shifts"), _("it has shifts, but the plan has no start; set the plan's start"))
    for row, shift in enumerate(owner.shifts):
        _check_shift(found, (*path, "shifts", row), shift)
    check_spans(found, (*path, "downtime"), owner.downtime)
    check_spans(found, (*path, "overtime"), owner.overtime)


def check_spans(found: Findings, path: Path, spans: Sequence[tuple[Moment, Moment]]) -> None:
    """Checks downtime or overtime, as the path's last key says."""
    year = MAX_OVERTIME_DAYS * DAY * TICKS_PER_UNIT / SECONDS_PER_UNIT.get(found.instance.time_unit, 1)
    is_overtime = path[-1] == "overtime"
    for row, (begin, end) in enumerate(spans):
        first = found.moment((*path, row, 0), _("the beginning"), begin, may_be_past=True)
        last = found.moment((*path, row, 1), _("the end"), end, may_be_past=True)
        if first is None or last is None:
            continue
        if last < first and is_overtime:
            found.add((*path, row, 1), _("the overtime ends before it begins"))
        elif last < first:
            found.add((*path, row, 1), _("the downtime ends before it begins"))
        elif is_overtime and last - first > year:
            found.add((*path, row, 1), _("the overtime lasts more than a year; make it a shift"))


def _check_shift(found: Findings, path: Path, shift: Shift) -> None:
    if not shift.days:
        found.add((*path, "days"), _("the shift has no days"))
    for day in shift.days:
        if day not in DAYS:
            found.add((*path, "days"), _('"{day}" is not a day; use {days}'), day=day, days=", ".join(DAYS))
    for key, text in (("from", shift.begin), ("to", shift.end)):
        if not _TIME_OF_DAY.fullmatch(str(text)) and (key, text) != ("to", "24:00"):
            found.add((*path, key), _('"{text}" is not a time of day such as 06:00'), text=text)
