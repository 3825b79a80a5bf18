"""Where a step can be done and in what time: a column for each machine, or a Where and a Time column."""

import re
from collections.abc import Mapping, Sequence
from itertools import chain, islice
from typing import TypeVar

from core.i18n import _
from core.model.changes.centres import centres, machines_and_centres
from core.model.instance import Instance, Operation
from core.model.ticks import format_piece_time
from fjsp_desktop.common.moments import parse_piece_time
from fjsp_desktop.editors.sheets.lists import format_names, parse_names
from fjsp_desktop.editors.sheets.named import piece_time_or_none
from fjsp_desktop.editors.sheets.sheet import Column, Kind
from fjsp_desktop.editors.sheets.steps import Step

Key = TypeVar("Key")
CANNOT = "–"
WIDEST_GRID = 10
STEPS_SAMPLED = 1000


def suits_list(instance: Instance) -> bool:
    """Tells whether the routings name work centres, or their grid would be wide and mostly dashes."""
    routings = chain((job.operations for job in instance.jobs), (part.operations for part in instance.parts))
    steps = list(islice(chain.from_iterable(routings), STEPS_SAMPLED))
    machines = {machine.name for machine in instance.machines}
    only_centres = set(centres(instance)) - machines
    if any(not only_centres.isdisjoint(step.times) for step in steps):
        return True
    filled = sum(len(step.times) for step in steps)
    return len(machines) > WIDEST_GRID and 2 * filled <= len(steps) * len(machines)


def grid_columns(instance: Instance, steps: Sequence[Operation]) -> list[Column[Step]]:
    """Returns a column for each centre and machine.

    A name that the shop lacks gets one too, so that its times can be cleared.
    """
    centre_of = {machine.name: machine.centre for machine in instance.machines}
    known = [name for name in centres(instance) if name not in centre_of] + list(centre_of)
    unknown = set(chain.from_iterable(step.times for step in steps)).difference(known)
    return [_grid_column(name, centre_of.get(name)) for name in (*known, *sorted(unknown))]


def list_columns(instance: Instance) -> list[Column[Step]]:
    """Returns the two columns of the list: where a step is done, and in what time."""
    known = machines_and_centres(instance)
    centre_of = {machine.name: machine.centre for machine in instance.machines}

    def write_where(step: Step, text: str) -> Step:
        return step.changed(times=_times_at(parse_names(text, known), step.item.times, centre_of))

    where_hint = _("A work centre, or machines with commas between them. Any one of them can do the step.")
    time_hint = _("Time per piece. Where the machines differ, give one for each, like 3 / 4.5.")
    return [
        Column(
            ("times",),
            _("Where"),
            lambda step: format_names(step.item.times),
            write_where,
            kind=Kind.NAMES,
            hint=where_hint,
            choices=known,
        ),
        Column(("time",), _("Time"), _read_time, _write_time, kind=Kind.NUMBER, hint=time_hint),
    ]


def with_time(times: Mapping[Key, float], name: Key, time: float | None) -> dict[Key, float]:
    """Returns the times with this one set, or taken out if it is None."""
    return {key: old for key, old in times.items() if key != name} if time is None else {**times, name: time}


def is_inherited(text: str) -> bool:
    """Tells whether a time is in brackets, and so is the centre's or the step's and not the machine's own."""
    return text.startswith("(") and text.endswith(")")


def _times_at(
    names: Sequence[str], old: Mapping[str, float], centre_of: Mapping[str, str | None]
) -> dict[str, float]:
    """Returns the times on these places.

    A new one gets its centre's, or else the longest that it replaces or joins.
    """
    dropped = [time for name, time in old.items() if name not in names]
    longest = max(dropped or old.values(), default=0)
    return {name: old.get(name, old.get(centre_of.get(name) or name, longest)) for name in names}


def _read_time(step: Step) -> str:
    times = list(step.item.times.values())
    return " / ".join(map(format_piece_time, times if len(set(times)) > 1 else times[:1]))


def _write_time(step: Step, text: str) -> Step:
    names = list(step.item.times)
    if not names and text:
        raise ValueError(_("First say where the step is done."))
    if not text:
        return step.changed(times={})
    times = [parse_piece_time(part) for part in re.split("[/;；]", text)]
    if len(times) not in (1, len(names)):
        message = _("Give one time, or one for each of {names}.")
        raise ValueError(message.format(names=format_names(names)))
    if len(times) == 1:
        return step.changed(times=dict.fromkeys(names, times[0]))
    return step.changed(times=dict(zip(names, times, strict=True)))


def _grid_column(name: str, centre: str | None) -> Column[Step]:
    centre = None if centre == name else centre

    def read(step: Step) -> str:
        times = step.item.times
        if name in times:
            return format_piece_time(times[name])
        return f"({format_piece_time(times[centre])})" if centre is not None and centre in times else CANNOT

    def write(step: Step, text: str) -> Step:
        time = None if is_inherited(text) else piece_time_or_none(text)
        if time is None and text and not is_inherited(text) and centre in step.item.times:
            message = _('Every machine of "{centre}" can do this step. Clear the time of the centre first.')
            raise ValueError(message.format(centre=centre))
        return step.changed(times=with_time(step.item.times, name, time))

    hint = _("Time per piece on {machine}. A dash means that it cannot do the step.").format(machine=name)
    return Column(("times", name), name, read, write, kind=Kind.NUMBER, hint=hint)
