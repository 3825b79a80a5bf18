"""What can be wrong with machines: shifts, downtime and setups."""

import re

from core.i18n import _
from core.model.instance import DAYS, Shift
from core.model.validation_findings import Findings, Path

_TIME_OF_DAY = re.compile(r"([01]?[0-9]|2[0-3]):[0-5][0-9]")


def check_machines(found: Findings) -> None:
    machines = found.instance.machines
    if not machines:
        found.add(("machines",), _("there are no machines"))
    found.names((("machines", at, "name"), machine.name) for at, machine in enumerate(machines))
    for at, machine in enumerate(machines):
        path = ("machines", at)
        if machine.shifts and found.instance.start is None:
            found.add((*path, "shifts"), _("it has shifts, but the plan has no start; set the plan's start"))
        for row, shift in enumerate(machine.shifts):
            _check_shift(found, (*path, "shifts", row), shift)
        for row, (begin, end) in enumerate(machine.downtime):
            first = found.moment((*path, "downtime", row, 0), _("the beginning"), begin, may_be_past=True)
            last = found.moment((*path, "downtime", row, 1), _("the end"), end, may_be_past=True)
            if first is not None and last is not None and last < first:
                found.add((*path, "downtime", row, 1), _("the downtime ends before it begins"))
        for before, times in machine.setups.items():
            for after, time in times.items():
                cell = (*path, "setups", before, after)
                found.names([(cell, before)])
                found.names([(cell, after)])
                found.number(cell, _('the setup from "{a}" to "{b}"').format(a=before, b=after), time)
        if machine.set_up_for is not None:
            found.text((*path, "set_up_for"), machine.set_up_for)


def _check_shift(found: Findings, path: Path, shift: Shift) -> None:
    if not shift.days:
        found.add((*path, "days"), _("the shift has no days"))
    for day in shift.days:
        if day not in DAYS:
            found.add((*path, "days"), _('"{day}" is not a day; use {days}'), day=day, days=", ".join(DAYS))
    for key, text in (("from", shift.begin), ("to", shift.end)):
        if not _TIME_OF_DAY.fullmatch(str(text)) and (key, text) != ("to", "24:00"):
            found.add((*path, key), _('"{text}" is not a time of day such as 06:00'), text=text)
