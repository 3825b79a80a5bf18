"""Exact time. The model holds units as floats; all arithmetic is done in whole ticks of 0.001."""

from decimal import Decimal
from fractions import Fraction
from math import ceil, isclose
from typing import Any

TICKS_PER_UNIT = 1000


def to_ticks(units: float) -> int:
    """Converts units to the nearest tick."""
    return round(units * TICKS_PER_UNIT)


def to_units(ticks: int) -> float:
    """Converts ticks to units."""
    return ticks / TICKS_PER_UNIT


def plain(value: Any) -> Any:
    """Turns a whole float into an int, so that 12.0 is written as 12. Any other value stays."""
    return int(value) if type(value) is float and value.is_integer() and abs(value) < 1e15 else value


def round_pieces(count: float) -> float:
    """Rounds a number of pieces to 0.001. A whole one becomes an int, which older file versions need."""
    return count if type(count) is int else plain(round(count, 3))


def format_units(units: float) -> str:
    """Returns the shortest exact spelling: 80, 0.3, 12.125."""
    if type(units) is int:
        return str(units)
    return f"{round(units, 3) + 0.0:.3f}".rstrip("0").rstrip(".")


def is_finer_than_a_tick(units: float) -> bool:
    """Whether it has more than three decimals. The error of a float, as in 0.1 + 0.2, does not count."""
    # Rounding to a number of decimals is slow, so the usual case goes first.
    if -1e12 < units < 1e12 and round(units * TICKS_PER_UNIT) / TICKS_PER_UNIT == units:
        return False
    return not isclose(round(units, 3), units, rel_tol=1e-14)


def format_piece_time(time: float) -> str:
    """Writes a time per piece, with six significant digits if it is finer than a tick."""
    if time >= 1000 or not is_finer_than_a_tick(time):
        return format_units(time)
    return f"{Decimal(f'{time:.6g}'):f}"


def in_proportion(amount: float, new: float, old: float) -> float:
    """Returns `amount` x `new` / `old`, rounded up to whole pieces, or to 0.001 if it is a fraction."""
    thousandths = ceil(Fraction(to_ticks(amount) * to_ticks(new), to_ticks(old)))
    return ceil(to_units(thousandths)) if amount == int(amount) else to_units(thousandths)


def ticks_for(time: float, pieces: int, per: int) -> int:
    """Returns the ticks for so many thousandths of a piece, at `time` for `per` pieces, rounded up."""
    ticks: int | Fraction = to_ticks(time)
    if is_finer_than_a_tick(time):
        ticks = Fraction(str(time)) * TICKS_PER_UNIT
    return -(-ticks * pieces // (per * TICKS_PER_UNIT))
