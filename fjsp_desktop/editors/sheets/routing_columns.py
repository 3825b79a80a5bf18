"""The columns of a routing table."""

from collections.abc import Sequence
from itertools import chain
from operator import attrgetter

from core.formats.sheets.cells import is_mark
from core.i18n import _
from core.model.instance import Actual, Instance, Job, Part, Pin
from core.model.ticks import format_units
from fjsp_desktop.common.moments import format_moment, parse_number
from fjsp_desktop.editors.sheets.named import field
from fjsp_desktop.editors.sheets.sheet import Column, Kind
from fjsp_desktop.editors.sheets.steps import Step

CANNOT = "–"


def operation_columns(
    instance: Instance, owners: Sequence[Job | Part], everything: bool
) -> list[Column[Step]]:
    columns = [field("name", _("Operation"), str, str)]
    if everything or _any_has(owners, "fixed"):
        hint = _("Time that does not grow with the quantity, such as clamping or an oven cycle.")
        columns.append(field("fixed", _("Fixed"), blank_if_zero, number_or_zero, Kind.NUMBER, hint=hint))
    return columns + [_machine_column(machine.name) for machine in instance.machines]


def progress_columns(instance: Instance) -> list[Column[Step]]:
    """Pins and progress are set on the chart. Here they can be seen and cleared."""

    def show(mark: Pin | Actual | None) -> str:
        if mark is None or mark.start is None:
            return mark.machine if mark else ""
        return f"{mark.machine}, {format_moment(mark.start, instance)}"

    def clear(text: str) -> None:
        if text:
            raise ValueError(_("Set this on the chart. Here it can only be cleared."))

    return [
        field(name, title, show, clear)
        for name, title in (("pin", _("Pin")), ("actual", _("Started")))
        if _any_has(instance.jobs, name)
    ]


def blank_if_zero(number: float | None) -> str:
    return format_units(number) if number else ""


def number_or_zero(text: str) -> float:
    return number_or_none(text) or 0


def number_or_none(text: str) -> float | None:
    """None for an empty cell, and for every dash or mark that an import reads as one."""
    return None if is_mark(text) else parse_number(text)


def _any_has(owners: Sequence[Job | Part], name: str) -> bool:
    return any(map(attrgetter(name), chain.from_iterable(owner.operations for owner in owners)))


def _machine_column(machine: str) -> Column[Step]:
    def read(step: Step) -> str:
        time = step.item.times.get(machine)
        return CANNOT if time is None else format_units(time)

    def write(step: Step, text: str) -> Step:
        if (typed := number_or_none(text)) is None:
            return step.changed(
                times={name: time for name, time in step.item.times.items() if name != machine}
            )
        return step.changed(times={**step.item.times, machine: typed})

    hint = _("Time per piece on {machine}. A dash means that it cannot do the step.").format(machine=machine)
    return Column(("times", machine), machine, read, write, kind=Kind.NUMBER, hint=hint)
