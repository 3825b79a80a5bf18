"""Shift presets, holidays, and copying one machine's or worker's rules to others."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from core.i18n import N_
from core.model.instance import DAYS, Instance, Moment, Shift

WEEKDAYS = DAYS[:5]
_EARLY = Shift(WEEKDAYS, "06:00", "14:00")
_LATE = Shift(WEEKDAYS, "14:00", "22:00")
_NIGHT = Shift(WEEKDAYS, "22:00", "06:00")
SHIFT_PRESETS: dict[str, tuple[Shift, ...]] = {
    N_("Always on"): (),
    N_("One shift"): (_EARLY,),
    N_("Two shifts"): (_EARLY, _LATE),
    N_("Three shifts"): (_EARLY, _LATE, _NIGHT),
}


def change_owners(instance: Instance, group: str, indices: Collection[int], **fields: Any) -> Instance:
    """`group` is "machines" or "workers"."""
    owners = (
        replace(old, **fields) if at in indices else old for at, old in enumerate(getattr(instance, group))
    )
    changes: dict[str, Any] = {group: tuple(owners)}
    return replace(instance, **changes)


def add_holiday(instance: Instance, begin: Moment, end: Moment) -> Instance:
    machines = (
        old if (begin, end) in old.downtime else replace(old, downtime=(*old.downtime, (begin, end)))
        for old in instance.machines
    )
    return replace(instance, machines=tuple(machines))
