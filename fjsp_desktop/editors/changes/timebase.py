"""Changing the time unit, and giving up the plan's start."""

from dataclasses import replace
from datetime import datetime
from decimal import ROUND_DOWN, Context
from math import isclose

from core.model.calendar import Clock
from core.model.instance import SECONDS_PER_UNIT, Instance, Moment
from core.model.kinds import MOMENTS, Change, Kind, mapped
from fjsp_desktop.common.moments import moment_units


def convert_unit(instance: Instance, unit: str) -> tuple[Instance, int]:
    """Returns the same shop counted in `unit`, and how many of its times had to be rounded."""
    factor = SECONDS_PER_UNIT[instance.time_unit] / SECONDS_PER_UNIT[unit]
    rounded = 0

    def scaled(time: Moment) -> Moment:
        nonlocal rounded
        if isinstance(time, datetime):
            return time
        result = round(time * factor, 3)
        if abs(result - time * factor) > 1e-7:
            rounded += 1
        return result

    def on_the_clock(moment: Moment) -> Moment:
        """Converts by the clock: 06:59 is kept as 0.983 h after 06:00, and must become 59 min, not 58.98."""
        if isinstance(moment, datetime) or instance.start is None or instance.time_unit != "h":
            return scaled(moment)
        date = Clock(instance).date(moment)
        return scaled(moment) if date.second else moment_units(date, in_new_unit)

    in_new_unit = replace(instance, time_unit=unit)
    changes: dict[Kind, Change] = {
        Kind.TIME: scaled,
        Kind.PIECE_TIME: lambda time: _piece_time(time * factor),
        **dict.fromkeys(MOMENTS, on_the_clock),
    }
    converted = replace(
        mapped(instance, changes | {Kind.SPEED: lambda speed: speed / factor}), time_unit=unit
    )
    return converted, rounded


def _piece_time(time: float) -> float:
    """Removes the error of a float, or of an earlier change of unit, from a time per piece.

    An endless fraction is cut off, far below what any quantity could show. Lengths are rounded up, so one
    that was rounded up itself would make 60 pieces of 1/60 h take 1.001 h.
    """
    short = float(f"{time:.10g}")
    if isclose(short, time, rel_tol=1e-13):
        return short
    return float(Context(prec=15, rounding=ROUND_DOWN).create_decimal(repr(time)))


def without_start(instance: Instance) -> Instance:
    """Removes the plan's start, and turns every date into a time since zero."""

    def counted(moment: Moment) -> float:
        return moment_units(moment, instance) if isinstance(moment, datetime) else moment

    return replace(mapped(instance, dict.fromkeys(MOMENTS, counted)), start=None)
