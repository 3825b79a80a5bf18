"""Shift presets, holidays, and copying one machine's or worker's rules to others."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from core.i18n import N_, _
from core.model.instance import DAYS, Instance, Machine, Moment, Shift

Span = tuple[Moment, Moment]
WEEKDAYS = DAYS[:5]
WORKING_DAYS = (Shift(WEEKDAYS, "00:00", "24:00"),)
"""The shifts of outside work whose lead time counts working days: each has 24 hours, and a weekend none."""
_EARLY = Shift(WEEKDAYS, "06:00", "14:00")
_LATE = Shift(WEEKDAYS, "14:00", "22:00")
_NIGHT = Shift(WEEKDAYS, "22:00", "06:00")


class Preset(NamedTuple):
    """A pattern of shifts that is offered by name."""

    title: str
    shifts: tuple[Shift, ...]

    def describe(self) -> str:
        """Returns its title and hours, in the user's language."""
        if not self.shifts:
            return _(self.title)
        hours = _("Mon–Fri {begin}–{end}").format(begin=self.shifts[0].begin, end=self.shifts[-1].end)
        return _(", ").join([_(self.title), hours])


SHIFT_PRESETS = {
    "always": Preset(N_("Always on"), ()),
    "one": Preset(N_("One shift"), (_EARLY,)),
    "two": Preset(N_("Two shifts"), (_EARLY, _LATE)),
    "three": Preset(N_("Three shifts"), (_EARLY, _LATE, _NIGHT)),
}
LEAD_DAYS = {
    "calendar": Preset(N_("Calendar days"), ()),
    "working": Preset(N_("Working days"), WORKING_DAYS),
}


def preset_of(shifts: Sequence[Shift], presets: dict[str, Preset] = SHIFT_PRESETS) -> str | None:
    """Returns the key of the preset that has just these shifts."""
    return next((key for key, preset in presets.items() if preset.shifts == tuple(shifts)), None)


def change_owners(instance: Instance, group: str, indices: Collection[int], **fields: Any) -> Instance:
    """Gives these machines or workers new values. `group` is "machines" or "workers"."""
    owners = (
        replace(old, **fields) if at in indices else old for at, old in enumerate(getattr(instance, group))
    )
    changes: dict[str, Any] = {group: tuple(owners)}
    return replace(instance, **changes)


def holidays(instance: Instance) -> list[Span]:
    """Returns the downtime that all of the shop's own machines share."""
    inside = [machine for machine in instance.machines if not machine.unlimited]
    if not inside:
        return []
    shared = set(inside[0].downtime).intersection(*(machine.downtime for machine in inside))
    return [span for span in inside[0].downtime if span in shared]


def add_holiday(instance: Instance, begin: Moment, end: Moment) -> Instance:
    """Stops every machine but outside work that counts calendar days."""
    return with_holidays(instance, [*holidays(instance), (begin, end)])


def with_holidays(instance: Instance, spans: Sequence[Span], former: Collection[Span] = ()) -> Instance:
    """Gives `spans` to each machine that keeps holidays, and takes away the other `former` ones."""

    def stopped(machine: Machine) -> Machine:
        keeps_holidays = not machine.unlimited or bool(machine.shifts)
        wanted = spans if keeps_holidays else ()
        kept = [span for span in machine.downtime if span in wanted or span not in former]
        downtime = (*kept, *(span for span in dict.fromkeys(wanted) if span not in kept))
        return machine if downtime == machine.downtime else replace(machine, downtime=downtime)

    return replace(instance, machines=tuple(map(stopped, instance.machines)))
