"""Exact time. The model holds units as floats; all arithmetic is done in whole ticks of 0.001."""

from fractions import Fraction

TICKS_PER_UNIT = 1000


def to_ticks(units: float) -> int:
    return round(units * TICKS_PER_UNIT)


def to_units(ticks: int) -> float:
    return ticks / TICKS_PER_UNIT


def format_units(units: float) -> str:
    """The shortest exact spelling: 80, 0.3, 12.125."""
    return f"{round(units, 3) + 0.0:.3f}".rstrip("0").rstrip(".")


def ticks_for(time: float, pieces: int, per: int) -> int:
    """Ticks for so many thousandths of a piece, at `time` for `per` pieces. Only the total is rounded up."""
    ticks: int | Fraction = to_ticks(time)
    if ticks / TICKS_PER_UNIT != time:
        ticks = Fraction(str(time)) * TICKS_PER_UNIT
    return -(-ticks * pieces // (per * TICKS_PER_UNIT))
