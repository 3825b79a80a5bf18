"""Moments, lengths of time and lists of names in a planner's words, the same in sentences as in tables."""

from collections.abc import Iterable

from core.i18n import N_, _
from core.model.calendar import Clock
from core.model.instance import SECONDS_PER_UNIT, Instance
from core.model.ticks import format_units, to_units

NAMES_SHOWN = 5
_AMOUNTS = {"s": N_("{number} s"), "min": N_("{number} min"), "h": N_("{number} h")}


def duration(instance: Instance, units: float) -> str:
    """Spells a length of time on the clock: 45 min, 19 h 56 min, or from a day on 2 d 22 h.

    A shop with no calendar gets the exact number in its own unit.
    """
    minutes = _minutes(instance, units)
    if instance.start is None or minutes < 24 * 60:
        return work_duration(instance, units)
    days, hours = divmod(round(minutes / 60), 24)
    if not hours:
        return _("{days} d").format(days=days)
    return _("{days} d {hours} h").format(days=days, hours=hours)


def work_duration(instance: Instance, units: float) -> str:
    """Spells working time as `duration` does, but never in days, since a day of work is not 24 hours."""
    hours, minutes = divmod(_minutes(instance, units), 60)
    is_exact = not hours and (instance.time_unit != "h" or not minutes)
    if instance.start is None or is_exact:
        return _(_AMOUNTS[instance.time_unit]).format(number=format_units(units))
    if not hours:
        return _(_AMOUNTS["min"]).format(number=minutes)
    if not minutes:
        return _(_AMOUNTS["h"]).format(number=hours)
    return _("{hours} h {minutes} min").format(hours=hours, minutes=minutes)


def _minutes(instance: Instance, units: float) -> int:
    return round(units * SECONDS_PER_UNIT[instance.time_unit] / 60)


def rough_duration(instance: Instance, units: float) -> str:
    """Writes a length of time rounded as people do: 967 min, 12 min, 3.5 min, 0.25 min."""
    decimals = 2
    if units >= 1:
        decimals = 0 if units >= 10 else 1
    return duration(instance, round(units, decimals))


def when(instance: Instance, ticks: int) -> str:
    """Writes a moment: as a date if the shop has a start, with seconds if the shop counts in them."""
    if instance.start is None:
        return format_units(to_units(ticks))
    precision = "seconds" if instance.time_unit == "s" else "minutes"
    return Clock(instance).date(to_units(ticks)).isoformat(" ", precision)


def some_names(names: Iterable[str], most: int = NAMES_SHOWN) -> str:
    """Lists the first few names, and says how many more there are."""
    every = list(dict.fromkeys(names))
    shown = ", ".join(every[:most])
    more = len(every) - most
    return _("{names} and {count} more").format(names=shown, count=more) if more > 0 else shown
